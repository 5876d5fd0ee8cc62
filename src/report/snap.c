#include "report/snap.h"

#include "io/problems/write.h"
#include "model/cone.h"
#include "report/report.h"

#include <string.h>

enum { NAME_SIZE = 256, MOST_SHOWN = 5, MOST_CAUSES = 20, LONGEST_SHOWN = 24 };

static json_t *name_of(const vc_model *model, bool is_row, int coordinate) {
    char name[NAME_SIZE];
    if (coordinate < 0) {
        return json_null();
    }
    vc_model_name(model, is_row, coordinate, name, sizeof name);
    return vc_json_text(name);
}

static vc_code print_exactly(FILE *out, const void *value, vc_error *error) {
    (void)error;
    return vc_print_rational(value, out);
}

static json_t *exact_text(mpq_srcptr value) {
    char *text = NULL;
    if (vc_print_to_text(&text, print_exactly, value, NULL) == VC_LIMIT) {
        text = vc_rational_text(value);
    }
    json_t *string = json_string(text);
    free(text);
    return string;
}

static bool has_right_sides(const vc_model *model) {
    return model->format != VC_FORMAT_CBF && model->format != VC_FORMAT_NONE;
}

static const char *part_name(const vc_model *model, vc_spot at) {
    static const char *const names[] = {[VC_PART_QUADRATIC] = "quadratic coefficient",
                                        [VC_PART_LOWER] = "lower end",
                                        [VC_PART_UPPER] = "upper end",
                                        [VC_PART_WEIGHT] = "weight"};
    return at.part != VC_PART_LINEAR               ? names[at.part]
           : at.first >= 0                         ? "coefficient"
           : at.row >= 0 && has_right_sides(model) ? "right-hand side"
                                                   : "constant";
}

/* Undoes the signs and the doubling of a reader. */
static void as_in_file(const vc_model *model, vc_spot at, vc_number number, mpq_ptr out) {
    vc_number_to_mpq(number, out);
    bool is_linear = at.part == VC_PART_LINEAR;
    if (at.row < 0 ? model->maximise : is_linear && at.first < 0 && has_right_sides(model)) {
        mpq_neg(out, out);
    }
    if (is_linear && at.first >= 0 && model->format != VC_FORMAT_NONE &&
        vc_space_is_off_diagonal(&model->variables, at.first)) {
        mpq_div_2exp(out, out, 1);
    }
}

static json_t *change_json(const vc_model *model, const vc_entry *entry) {
    static const char *const reasons[] = {
        [VC_SNAP_SIMPLE] = "simple",   [VC_SNAP_NOISE] = "noise",
        [VC_SNAP_REPEAT] = "repeat",   [VC_SNAP_DEPENDENCY] = "dependency",
        [VC_SNAP_BALANCE] = "balance", [VC_SNAP_CONVEXITY] = "convexity"};
    vc_spot at = entry->place;
    bool is_set = at.part != VC_PART_LINEAR && at.part != VC_PART_QUADRATIC;
    int row = !is_set ? at.row : at.row == VC_ROWS ? at.first : -1;
    json_t *variables = json_array();
    for (int k = at.part == VC_PART_QUADRATIC ? 0 : 1; k < 2; k++) {
        if (is_set ? at.row == VC_VARIABLES : at.first >= 0) {
            variables =
                vc_json_appended(variables, name_of(model, false, k ? at.first : at.second));
        }
    }
    mpq_t from;
    mpq_t to;
    mpq_inits(from, to, NULL);
    as_in_file(model, at, entry->written, from);
    as_in_file(model, at, entry->value, to);
    json_t *texts[] = {exact_text(from), exact_text(to)};
    mpq_sub(to, to, from);
    json_t *change =
        json_pack("{s:s, s:o, s:o, s:o, s:o, s:f, s:s}", "part", part_name(model, at), "row",
                  name_of(model, true, row), "variables", variables, "from", texts[0], "to",
                  texts[1], "by", mpq_get_d(to), "reason", reasons[entry->reason]);
    mpq_clears(from, to, NULL);
    return change;
}

static json_t *dependency_json(const vc_model *model, const vc_broken *broken) {
    bool is_equation = broken->kind == VC_GRID_EQUATIONS;
    bool is_matrix =
        broken->kind == VC_GRID_MATRIX_ROWS || broken->kind == VC_GRID_MATRIX_VARIABLES;
    bool is_row = is_matrix ? broken->group < model->rows.size : is_equation;
    json_t *names = json_array();
    json_t *multipliers = json_array();
    for (int t = 0; t < broken->terms.count; t++) {
        int k = broken->terms.terms[t].index;
        if (is_matrix) {
            k = broken->group - (is_row ? 0 : model->rows.size) + vc_packed_index(k, k);
        }
        names = vc_json_appended(names, name_of(model, is_row, k));
        multipliers =
            vc_json_appended(multipliers, vc_json_number(mpq_get_d(broken->terms.terms[t].value)));
    }
    const char *kind = is_equation                          ? "rows"
                       : is_matrix                          ? "matrix"
                       : broken->kind == VC_GRID_QUADRATICS ? "quadratic"
                                                            : "variables";
    return json_pack("{s:s, s:o, s:o, s:o}", "kind", kind, "names", names, "multipliers",
                     multipliers, "miss", vc_json_number(broken->miss));
}

static json_t *dependencies_json(const vc_snapping *snapping, int most) {
    json_t *list = json_array();
    for (int k = 0; k < snapping->broken_count && k < most; k++) {
        list = vc_json_appended(list, dependency_json(snapping->sheet.model, &snapping->broken[k]));
    }
    return list;
}

/* The changes that restore a structure come first, then those that mend a broken dependency. */
static json_t *changes_json(const vc_sheet *sheet, int most, int *count) {
    json_t *list = json_array();
    *count = 0;
    for (int rank = 0; rank < 3; rank++) {
        for (int k = 0; k < sheet->count; k++) {
            const vc_entry *entry = &sheet->entries[k];
            int own = entry->reason >= VC_SNAP_DEPENDENCY ? 0 : entry->breaks ? 1 : 2;
            if (own == rank && vc_entry_is_changed(entry) && ++*count <= most) {
                list = vc_json_appended(list, change_json(sheet->model, entry));
            }
        }
    }
    return list;
}

vc_code vc_rounding_cause(const vc_model *model, const vc_effort *effort, json_t **out) {
    *out = NULL;
    vc_snapping snapping;
    vc_code code = vc_snap(model, effort, true, &snapping);
    int count = 0;
    json_t *changes = code == VC_OK ? changes_json(&snapping.sheet, MOST_CAUSES, &count) : NULL;
    if (count > 0) {
        *out =
            json_pack("{s:o, s:O, s:i}", "dependencies", dependencies_json(&snapping, MOST_CAUSES),
                      "changes", changes, "change_count", count);
        code = *out ? VC_OK : VC_NO_MEMORY;
    }
    json_decref(changes);
    vc_snapping_clear(&snapping);
    return code == VC_NO_MEMORY ? code : VC_OK;
}

json_t *vc_snapping_json(const vc_snapping *snapping, const char *path, bool restated,
                         bool stopped) {
    int count = 0;
    return json_pack("{s:o, s:{s:o, s:o, s:b, s:b}}", "snapped",
                     changes_json(&snapping->sheet, snapping->sheet.count, &count), "snap", "file",
                     path ? vc_json_text(path) : json_null(), "dependencies",
                     dependencies_json(snapping, snapping->broken_count), "restated", restated,
                     "stopped", stopped);
}

vc_code vc_snapped_json(const vc_problem *problem, json_t *object) {
    while (problem && !problem->snapping) {
        problem = problem->parent;
    }
    if (!problem) {
        return VC_OK;
    }
    json_t *keys = json_loads(problem->snapping, 0, NULL);
    int failure = json_object_update(object, keys);
    json_decref(keys);
    return failure ? VC_NO_MEMORY : VC_OK;
}

static void print_string(const char *before, const json_t *string, FILE *out) {
    fputs(before, out);
    vc_print_safely(out, json_string_value(string));
}

static void print_dependency(const json_t *dependency, FILE *out) {
    const char *kind = vc_json_string_at(dependency, "kind");
    const json_t *names = json_object_get(dependency, "names");
    size_t count = json_array_size(names);
    fprintf(out, "  %s",
            strcmp(kind, "matrix") == 0      ? "The matrices' lines through"
            : strcmp(kind, "quadratic") == 0 ? "A quadratic's lines for"
            : strcmp(kind, "rows") == 0      ? "The rows"
                                             : "The free variables");
    for (size_t k = 0; k < count && k < MOST_SHOWN; k++) {
        print_string(k == 0 ? " " : k + 1 < count ? ", " : " and ", json_array_get(names, k), out);
    }
    if (count > MOST_SHOWN) {
        fprintf(out, " and %zu more", count - MOST_SHOWN);
    }
    fprintf(out, " miss a dependency by %.0e.\n",
            json_number_value(json_object_get(dependency, "miss")));
}

/* Exactly if that is short. */
static void print_number(const char *before, const char *text, FILE *out) {
    vc_pool pool = {0};
    vc_number number;
    if (strlen(text) > LONGEST_SHOWN &&
        vc_number_from_text(&pool, text, strlen(text), &number) == VC_OK) {
        fprintf(out, "%s%.18Lg", before,
                (long double)number.value + (number.exact ? number.exact->tail : 0));
    } else {
        fprintf(out, "%s%s", before, text);
    }
    vc_pool_clear(&pool);
}

static void print_change(const json_t *change, FILE *out) {
    const json_t *row = json_object_get(change, "row");
    const json_t *variables = json_object_get(change, "variables");
    const char *part = vc_json_string_at(change, "part");
    fprintf(out, "    %s", part);
    for (size_t k = 0; k < json_array_size(variables); k++) {
        print_string(k == 0 ? " of " : " * ", json_array_get(variables, k), out);
    }
    const char *link = json_array_size(variables) > 0 ? " in " : " of ";
    if (json_is_string(row)) {
        print_string(link, row, out);
    } else if (strstr(part, "coefficient") || strcmp(part, "constant") == 0) {
        fprintf(out, "%sthe objective", link);
    }
    print_number(": ", vc_json_string_at(change, "from"), out);
    print_number(" -> ", vc_json_string_at(change, "to"), out);
    fprintf(out, " (%s, %+.0e)\n", vc_json_string_at(change, "reason"),
            json_number_value(json_object_get(change, "by")));
}

static void print_dependencies(const json_t *list, FILE *out) {
    for (size_t k = 0; k < json_array_size(list) && k < MOST_SHOWN / 2; k++) {
        print_dependency(json_array_get(list, k), out);
    }
    if (json_array_size(list) > MOST_SHOWN / 2) {
        fputs("  The JSON has more such dependencies.\n", out);
    }
}

static void print_changes(const json_t *list, size_t count, FILE *out) {
    for (size_t k = 0; k < count && k < MOST_SHOWN; k++) {
        print_change(json_array_get(list, k), out);
    }
    if (count > MOST_SHOWN) {
        fprintf(out, "    and %zu more\n", count - MOST_SHOWN);
    }
}

void vc_print_rounding_cause(const json_t *cause, FILE *out) {
    if (cause) {
        print_dependencies(json_object_get(cause, "dependencies"), out);
        fputs("  These numbers look rounded; --snap FILE changes them:\n", out);
        print_changes(json_object_get(cause, "changes"),
                      (size_t)json_integer_value(json_object_get(cause, "change_count")), out);
    }
}

void vc_print_snapped(const json_t *object, FILE *out) {
    const json_t *snap = json_object_get(object, "snap");
    const json_t *changes = json_object_get(object, "snapped");
    size_t count = json_array_size(changes);
    if (!snap) {
        return;
    }
    fputs("  This is about the snapped problem", out);
    if (json_is_string(json_object_get(snap, "file"))) {
        print_string(" in ", json_object_get(snap, "file"), out);
    }
    fputs(count > 0 ? ", not the one as written.\n" : ", in which no number is changed.\n", out);
    if (json_is_true(json_object_get(snap, "restated"))) {
        fputs("  Its format needs other rows or variables, or another order of them.\n", out);
    }
    if (json_is_true(json_object_get(snap, "stopped"))) {
        fputs("  Snapping was stopped early; more time may change more.\n", out);
    }
    print_dependencies(json_object_get(snap, "dependencies"), out);
    if (count > 0) {
        fprintf(out, "  %zu %s changed:\n", count, count == 1 ? "number is" : "numbers are");
        print_changes(changes, count, out);
    }
}
