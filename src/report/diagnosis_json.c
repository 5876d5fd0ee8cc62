/* The diagnosis as JSON. docs/guide/classify.md lists the keys. */
#include "commands/tolerance/choose.h"
#include "commands/tolerance/margin.h"
#include "report/report.h"

#include "model/cone.h"

#include <math.h>

enum { DIGITS = 9 };

const char *vc_trend_name(vc_trend trend) {
    static const char *const names[] = {"untested", "converges", "diverges ever more slowly",
                                        "diverges at a steady pace"};
    return names[trend];
}

static json_t *letter(unsigned single_case) {
    char text = vc_case_letter(single_case);
    return json_stringn(&text, 1);
}

/* These return NULL when memory is short, as Jansson's constructors do. */

static json_t *letters(unsigned cases) {
    json_t *array = json_array();
    for (unsigned bit = 1; bit <= cases; bit *= 2) {
        array = cases & bit ? vc_json_appended(array, letter(bit)) : array;
    }
    return array;
}

static json_t *decimal(const vc_known *known, bool round_up) {
    return json_string(vc_known_decimal(known, DIGITS, round_up).text);
}

static json_t *distance(const vc_system_facts *side) {
    return json_pack("{s:o, s:o}", "lower", decimal(&side->distance_lower, false), "upper",
                     decimal(&side->distance_upper, true));
}

static json_t *norm_bound(const vc_facts *facts, vc_system system) {
    return vc_facts_has_no_points(facts, system) ? json_string("inf")
                                                 : decimal(&facts->of[system].norm, false);
}

vc_code vc_norm_bounds_json(const vc_facts *facts, json_t *object) {
    return vc_json_set(object, "rho",
                       json_pack("{s:o, s:o, s:o}", "primal", norm_bound(facts, VC_SYSTEM_PROBLEM),
                                 "dual", norm_bound(facts, VC_SYSTEM_DUAL), "optimal",
                                 norm_bound(facts, VC_SYSTEM_PAIR)));
}

typedef struct {
    int index;
    double value;
} entry;

static int by_weight(const void *left, const void *right) {
    const entry *a = left;
    const entry *b = right;
    int order = (fabs(a->value) < fabs(b->value)) - (fabs(a->value) > fabs(b->value));
    return order != 0 ? order : a->index - b->index;
}

/* Sorts and frees the entries, which may be NULL. */
static json_t *named_list(const vc_model *model, bool is_row, entry *entries, int count,
                          const char *key) {
    json_t *array = entries ? json_array() : NULL;
    if (array) {
        qsort(entries, (size_t)count, sizeof *entries, by_weight);
    }
    for (int k = 0; array && k < count; k++) {
        vc_error name;
        vc_model_name(model, is_row, entries[k].index, name.message, sizeof name.message);
        array = vc_json_appended(
            array, json_pack("{s:o, s:i, s:o}", "name", vc_json_text(name.message), "index",
                             entries[k].index, key, vc_json_number(entries[k].value)));
    }
    free(entries);
    return array;
}

static json_t *carriers(const vc_model *model, bool is_row, const double *weights) {
    int size = is_row ? model->rows.size : model->variables.size;
    entry *entries = VC_NEW(entry, size);
    int count = 0;
    for (int k = 0; entries && k < size; k++) {
        entries[count] = (entry){k, weights[k]};
        count += weights[k] > 0;
    }
    return named_list(model, is_row, entries, count, "weight");
}

static json_t *conflict(const vc_model *model, const vc_conflict *found) {
    if (!found->weights[VC_ROWS] || !found->weights[VC_VARIABLES]) {
        return json_null();
    }
    return json_pack("{s:o, s:o}", "rows", carriers(model, true, found->weights[VC_ROWS]),
                     "variables", carriers(model, false, found->weights[VC_VARIABLES]));
}

/* As the user reads them: the right-hand side is -b, and the objective has the user's sense. The
 * norm counts an off-diagonal entry of b twice, and one of c, which is already doubled, by half. */
static json_t *changes(const vc_model *model, bool is_row, const vc_combination *change,
                       double *norm) {
    entry *entries = VC_NEW(entry, change->count);
    for (int k = 0; entries && k < change->count; k++) {
        int index = change->terms[k].index;
        double value = mpq_get_d(change->terms[k].value);
        bool is_paired = vc_space_is_off_diagonal(is_row ? &model->rows : &model->variables, index);
        entries[k] = (entry){index, is_row || model->maximise ? -value : value};
        *norm = hypot(*norm, value * (!is_paired ? 1 : is_row ? M_SQRT2 : M_SQRT1_2));
    }
    return named_list(model, is_row, entries, change->count, "change");
}

static json_t *repair(const vc_model *model, const vc_operation *subject) {
    if (!subject) {
        return json_null();
    }
    double norm = 0;
    json_t *rows = changes(model, true, &subject->arguments[0], &norm);
    json_t *variables = changes(model, false, &subject->arguments[1], &norm);
    return json_pack("{s:o, s:o, s:o}", "norm", vc_json_number(norm), "right_hand_side", rows,
                     "objective", variables);
}

static json_t *evidence(const vc_drs_evidence *found) {
    if (found->cases == 0) {
        return json_null();
    }
    return json_pack("{s:i, s:s, s:s, s:s, s:o}", "iterations", found->iterations, "feasibility",
                     vc_trend_name(found->trends[VC_TEST_FEASIBILITY]), "boundedness",
                     vc_trend_name(found->trends[VC_TEST_BOUNDEDNESS]), "solution",
                     vc_trend_name(found->trends[VC_TEST_SOLUTION]), "cases",
                     letters(found->cases));
}

static json_t *state(const vc_facts *facts, vc_system side) {
    return json_string(vc_state_name(vc_facts_state(facts, side)));
}

vc_code vc_nearness_json(const vc_findings *findings, const vc_facts *facts, json_t *object) {
    double near = INFINITY;
    for (vc_system side = VC_SYSTEM_PROBLEM; side <= VC_SYSTEM_DUAL; side++) {
        const vc_known *distance = &facts->of[side].distance_upper;
        if (facts->well_posed && facts->of[side].infeasible && distance->known) {
            near = vc_rounded(distance->value, true);
            break;
        }
    }
    bool proven = near <= VC_USUAL_TOLERANCE;
    near = proven ? near : INFINITY;
    /* A tolerance is itself a margin. */
    if (facts->well_posed && !proven && !vc_variant_is_tolerant(findings->model->variant)) {
        VC_TRY(vc_find_thin_margin(findings, &near));
    }
    return isfinite(near) ? vc_json_set(object, "near_another_case",
                                        json_pack("{s:f, s:b}", "distance", near, "proven", proven))
                          : VC_OK;
}

vc_code vc_diagnosis_json(const vc_model *model, const vc_facts *facts,
                          const vc_diagnosis *diagnosis, json_t *object) {
    const char *posedness = facts->well_posed  ? "well-posed"
                            : facts->ill_posed ? "ill-posed"
                                               : "unknown";
    VC_TRY(vc_json_set(object, "cases", letters(facts->cases)));
    VC_TRY(
        vc_json_set(object, "likely", diagnosis->likely ? letter(diagnosis->likely) : json_null()));
    VC_TRY(vc_json_set(object, "primal", state(facts, VC_SYSTEM_PROBLEM)));
    VC_TRY(vc_json_set(object, "dual", state(facts, VC_SYSTEM_DUAL)));
    VC_TRY(vc_json_set(object, "sigma_p", distance(&facts->of[VC_SYSTEM_PROBLEM])));
    VC_TRY(vc_json_set(object, "sigma_d", distance(&facts->of[VC_SYSTEM_DUAL])));
    VC_TRY(vc_json_set(object, "posedness", json_string(posedness)));
    VC_TRY(vc_norm_bounds_json(facts, object));
    VC_TRY(vc_json_set(object, "conflict", conflict(model, &diagnosis->conflict)));
    VC_TRY(vc_json_set(object, "repair", repair(model, facts->repair)));
    return vc_json_set(object, "evidence", evidence(&diagnosis->evidence));
}
