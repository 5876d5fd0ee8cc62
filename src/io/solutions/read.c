/* Recognises the format of a solution file. */
#include "formats/mat_file.h"
#include "io/solutions/scan.h"

#include <string.h>

vc_answer vc_answer_empty(const char *format) {
    return (vc_answer){.format = format, .value = NAN, .dual_value = NAN};
}

void vc_answer_clear(vc_answer *answer) {
    vc_pair_clear(&answer->points);
    vc_point_clear(&answer->written);
}

static bool holds(vc_span text, const char *mark) {
    return vc_take_through(&text, mark);
}

/* Tests of a file whose reader is at its first line. */

static bool is_coin(vc_scan *scan) {
    return holds(scan->reader.line, "objective value");
}

static bool is_sdpa(vc_scan *scan) {
    return holds(scan->reader.line, "xVec") || holds(scan->reader.line, "phase.value") ||
           holds(scan->reader.unread, "xVec") || holds(scan->reader.unread, "phase.value");
}

static bool is_csdp(vc_scan *scan) {
    double number = 0;
    return vc_to_real(vc_take_word(&scan->reader.line), &number);
}

static bool is_mosek(vc_scan *scan) {
    return holds(scan->reader.unread, "SOLUTION STATUS");
}

static bool is_xpress_csv(vc_scan *scan) {
    return vc_take_prefix(&scan->reader.line, "1,\"");
}

/* A name and a number, perhaps after comments. */
static bool is_bare_list(vc_scan *scan) {
    double number = 0;
    vc_reader *reader = &scan->reader;
    if (vc_take_prefix(&reader->line, "#") && !vc_next_line(reader, "#")) {
        return false;
    }
    vc_span name = vc_take_word(&reader->line);
    const vc_space *variables = &scan->model->variables;
    bool is_name = !vc_to_real(name, &number);
    for (int j = 0; !is_name && variables->names && j < variables->size; j++) {
        is_name = variables->names[j] && vc_is_keyword(name, variables->names[j]);
    }
    return *name.first == '=' || (is_name && vc_to_real(vc_trimmed(reader->line), &number));
}

static bool is_gurobi_plain(vc_scan *scan) {
    return holds(scan->reader.line, "# Objective value") ||
           holds(scan->reader.unread, "# Objective value");
}

/* The first that fits is taken: its first line has the `start`, and it passes the test. */
static const struct {
    const char *name, *start;
    bool (*fits)(vc_scan *);
    vc_code (*read)(vc_scan *);
    bool knows_no_cones;
} formats[] = {{"Vericone", "vericone-solution", NULL, vc_scan_own, false},
               {"HiGHS", "Model status", NULL, vc_scan_highs_plain, true},
               {"HiGHS", "Columns", NULL, vc_scan_highs_table, true},
               {"SCIP", "solution status:", NULL, vc_scan_scip, false},
               {"SCIP", "objective value:", NULL, vc_scan_scip, false},
               {"Gurobi", "#", is_gurobi_plain, vc_scan_gurobi_plain, false},
               {"Gurobi", "{", NULL, vc_scan_gurobi_json, false},
               {"CPLEX", "<", NULL, vc_scan_cplex, false},
               {"QSopt_ex", "status =", NULL, vc_scan_qsopt, true},
               {"MOSEK", "NAME", is_mosek, vc_scan_mosek, false},
               {"MOSEK", "PROBLEM STATUS", NULL, vc_scan_mosek, false},
               {"Xpress", "NAME", NULL, vc_scan_xpress_slx, false},
               {"Xpress", "", is_xpress_csv, vc_scan_xpress_csv, false},
               {"Xpress", "Problem Statistics", NULL, vc_scan_xpress_table, false},
               {"MIPLIB", "", is_bare_list, vc_scan_miplib, false},
               {"GLPK", "c ", NULL, vc_scan_glpk_plain, true},
               {"GLPK", "s ", NULL, vc_scan_glpk_plain, true},
               {"GLPK", "Problem:", NULL, vc_scan_glpk_table, true},
               {"Clp or Cbc", "", is_coin, vc_scan_coin, true},
               {"SDPA", "", is_sdpa, vc_scan_sdpa, false},
               {"CSDP or DSDP", "", is_csdp, vc_scan_csdp, false}};

static vc_code scan_text(vc_scan *scan) {
    vc_reader first = scan->reader;
    if (!vc_next_line(&first, "*\"")) {
        return vc_malformed(&first, "the solution file is empty");
    }
    for (size_t k = 0; k < sizeof formats / sizeof *formats; k++) {
        vc_scan probe = {.reader = first, .model = scan->model};
        if (!vc_take_prefix(&(vc_span){first.line.first, first.line.end}, formats[k].start) ||
            (formats[k].fits && !formats[k].fits(&probe))) {
            continue;
        }
        scan->answer->format = formats[k].name;
        if (formats[k].knows_no_cones) {
            vc_span text = scan->reader.unread;
            scan->answer->sense = holds(text, "(MINimum)") - holds(text, "(MAXimum)");
            if (vc_model_has_cone(scan->model)) {
                return vc_foreign(scan, "it is in the format of %s, and the problem has cones",
                                  formats[k].name);
            }
        }
        return formats[k].read(scan);
    }
    return vc_malformed(&first,
                        "the format is not recognised: no solution file of HiGHS, GLPK, Clp, Cbc, "
                        "SCIP, Gurobi, CPLEX, MOSEK, Xpress, QSopt_ex, MIPLIB, CSDP, SDPA, DSDP, "
                        "SeDuMi or Vericone starts with '%s'",
                        VC_SHOW(vc_take_word(&first.line)));
}

static vc_code scan_content(vc_scan *scan, vc_bytes storage[2]) {
    vc_reader *reader = &scan->reader;
    VC_TRY(vc_unpack(reader->name, &reader->unread, &storage[0], reader->error));
    if (vc_is_mat(reader->unread)) {
        scan->answer->format = "SeDuMi";
        return vc_scan_mat(scan);
    }
    VC_TRY(vc_decode(reader->name, &reader->unread, &storage[1], reader->error));
    return scan_text(scan);
}

vc_code vc_answer_read(const vc_model *model, const char *path, vc_answer *out, vc_error *error) {
    *out = vc_answer_empty(NULL);
    const char *name = strcmp(path, "-") == 0 ? "standard input" : path;
    vc_scan scan = {.reader = {.name = name, .error = error}, .model = model, .answer = out};
    vc_bytes storage[3] = {0};
    vc_code code = vc_read_bytes(path, name, &storage[2], error);
    if (code == VC_OK) {
        scan.reader.unread = storage[2].length > 0 ? vc_span_of(&storage[2]) : vc_span_text("");
        code = scan_content(&scan, storage);
    }
    if (code == VC_OK && scan.listed) {
        code = vc_complete_point(model, &out->points.x);
        code = vc_reader_check(&scan.reader,
                               code == VC_OK ? vc_complete_point(model, &out->written) : code);
    }
    free(scan.listed);
    for (int k = 0; k < 3; k++) {
        free(storage[k].data);
    }
    vc_names_clear(&scan.names[VC_VARIABLES]);
    vc_names_clear(&scan.names[VC_ROWS]);
    return code;
}
