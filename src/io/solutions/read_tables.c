/* The tables of MOSEK (.sol, .bas and .int) and of Xpress (.slx, .asc and .prt). */
#include "io/solutions/scan.h"

/* Takes a name, which may hold blanks, and the two capitals of the basis status that follow it. */
static vc_code take_name(vc_scan *scan, vc_span *name) {
    static const char *const statuses[] = {"BS", "SB", "LL", "UL", "EQ", "UN", "**", "??", NULL};
    vc_span *line = &scan->reader.line;
    *name = vc_take_word(line);
    for (vc_span word; word = vc_take_word(line), !vc_span_is_empty(word); name->end = word.end) {
        if (vc_keyword_index(word, statuses) >= 0) {
            return VC_OK;
        }
    }
    return vc_malformed(&scan->reader, "a line needs a name, a basis status and numbers");
}

/* The word after `skipped` more. */
static vc_span take_later_word(vc_span *line, int skipped) {
    for (int k = 0; k < skipped; k++) {
        vc_take_word(line);
    }
    return vc_take_word(line);
}

static bool take_field(vc_span *line, const char *label) {
    vc_span rest = *line;
    bool found = vc_take_prefix(&rest, label) && vc_take_prefix(&rest, ":");
    *line = found ? vc_trimmed(rest) : *line;
    return found;
}

static vc_code read_mosek_heading(vc_scan *scan) {
    static const vc_status_word of_problem[] = {
        {"PRIMAL_INFEASIBLE_OR_UNBOUNDED", VC_CLAIMS_NO_OPTIMUM},
        {"PRIMAL_INFEASIBLE", VC_CLAIMS_INFEASIBLE},
        {"PRIMAL_AND_DUAL_INFEASIBLE", VC_CLAIMS_INFEASIBLE},
        {"DUAL_INFEASIBLE", VC_CLAIMS_NO_OPTIMUM},
        {0}};
    static const vc_status_word of_solution[] = {{"OPTIMAL", VC_CLAIMS_OPTIMAL},
                                                 {"INTEGER_OPTIMAL", VC_CLAIMS_OPTIMAL},
                                                 {"PRIMAL_FEASIBLE", VC_CLAIMS_FEASIBLE},
                                                 {"PRIMAL_AND_DUAL_FEASIBLE", VC_CLAIMS_FEASIBLE},
                                                 {0}};
    vc_span *line = &scan->reader.line;
    vc_answer *answer = scan->answer;
    if (take_field(line, "PROBLEM STATUS")) {
        vc_scan_status(scan, *line, of_problem);
    } else if (answer->claim == VC_CLAIMS_NOTHING && take_field(line, "SOLUTION STATUS")) {
        vc_take_prefix(line, "NEAR_");
        vc_scan_status(scan, *line, of_solution);
    } else if (take_field(line, "PRIMAL OBJECTIVE") || take_field(line, "OBJECTIVE")) {
        return vc_scan_real(scan, *line, &answer->value);
    } else if (take_field(line, "DUAL OBJECTIVE")) {
        answer->scope = VC_SCOPE_RELAXED;
        return vc_scan_real(scan, *line, &answer->dual_value);
    }
    return VC_OK;
}

/* The marginal cost is the difference of the multipliers of the two ends. */
static vc_code read_mosek_row(vc_scan *scan, int place) {
    vc_span name;
    double of_lower = 0;
    double of_upper = 0;
    VC_TRY(take_name(scan, &name));
    vc_span first = take_later_word(&scan->reader.line, 3);
    if (vc_span_is_empty(first) || !scan->model->rows.names) {
        return VC_OK; /* CBF's rows are in another order there */
    }
    VC_TRY(vc_scan_real(scan, first, &of_lower));
    VC_TRY(vc_scan_real(scan, vc_take_word(&scan->reader.line), &of_upper));
    char text[32];
    snprintf(text, sizeof text, "%.17g", of_lower - of_upper);
    return vc_scan_marginal(scan, name, place, vc_span_text(text));
}

/* Each matrix starts at its entry (0, 0). `block` is the index of the model's current one. */
static vc_code read_mosek_matrix_entry(vc_scan *scan, int *block) {
    const vc_space *space = &scan->model->variables;
    vc_span name = vc_take_word(&scan->reader.line);
    int i = 0;
    int j = 0;
    VC_TRY(vc_scan_size(scan, "the row", &i));
    VC_TRY(vc_scan_size(scan, "the column", &j));
    for (bool moves = i + j == 0 || *block < 0; moves;) {
        moves = ++*block < space->block_count && space->blocks[*block].kind != VC_SET_SEMIDEFINITE;
    }
    if (*block >= space->block_count || i >= space->blocks[*block].order || j > i) {
        return vc_foreign(scan, "the problem has no entry (%d,%d) in a matrix '%s'", i, j,
                          VC_SHOW(name));
    }
    return vc_scan_variable(scan, name, space->blocks[*block].start + vc_packed_index(i, j),
                            vc_take_word(&scan->reader.line));
}

vc_code vc_scan_mosek(vc_scan *scan) {
    static const char *const sections[] = {"CONSTRAINTS", "VARIABLES", "SYMMETRIC MATRIX VARIABLES",
                                           NULL};
    enum { OTHER = -1, ROWS, VARIABLES, MATRICES };
    vc_reader *reader = &scan->reader;
    int section = OTHER;
    int block = -1;
    scan->answer->scope = VC_SCOPE_INTEGER;
    while (vc_next_line(reader, "")) {
        vc_span name = vc_trimmed(reader->line);
        int place = 0;
        if (!vc_is_digit(*name.first)) {
            section = vc_take_prefix(&name, "INDEX") ? section : vc_keyword_index(name, sections);
            VC_TRY(read_mosek_heading(scan));
            continue;
        }
        VC_TRY(vc_scan_size(scan, "the index", &place));
        if (section == VARIABLES) {
            VC_TRY(take_name(scan, &name));
            VC_TRY(vc_scan_variable(scan, name, place, vc_take_word(&reader->line)));
        } else if (section != OTHER) {
            VC_TRY(section == ROWS ? read_mosek_row(scan, place)
                                   : read_mosek_matrix_entry(scan, &block));
        }
    }
    bool needs_point = scan->listed || vc_claims_point(scan->answer->claim);
    return needs_point ? vc_scan_expect_all(scan) : VC_OK;
}

/* Xpress gives every row of an integer problem the marginal cost 0. */
static vc_code read_xpress_entry(vc_scan *scan, bool is_variable, vc_span name, vc_span value) {
    double marginal = 0;
    scan->answer->scope = VC_SCOPE_UNSTATED;
    scan->answer->has_no_rays = true;
    if (is_variable) {
        return vc_scan_variable(scan, name, -1, value);
    }
    VC_TRY(vc_scan_real(scan, value, &marginal));
    return marginal == 0 ? VC_OK : vc_scan_marginal(scan, name, -1, value);
}

vc_code vc_scan_xpress_slx(vc_scan *scan) {
    vc_reader *reader = &scan->reader;
    vc_next_line(reader, "*");
    for (;;) {
        VC_TRY(vc_scan_line(scan));
        vc_span kind = vc_take_word(&reader->line);
        vc_span value = vc_take_last_word(&reader->line);
        if (vc_is_keyword(kind, "ENDATA")) {
            return vc_scan_expect_all(scan);
        }
        if (vc_is_keyword(kind, "C") || vc_is_keyword(kind, "D")) {
            VC_TRY(read_xpress_entry(scan, vc_is_keyword(kind, "C"), reader->line, value));
        } else if (!vc_is_keyword(kind, "S") && !vc_is_keyword(kind, "R") && *kind.first != '*') {
            return vc_malformed(reader,
                                "the format is not recognised: no line of an Xpress solution "
                                "starts with '%s'",
                                VC_SHOW(kind));
        }
    }
}

/* Takes a field, and the comma after it. */
static vc_span take_csv_field(vc_span *line) {
    bool is_quoted = vc_take_prefix(line, "\"");
    vc_span field = *line;
    field.end = vc_take_through(line, is_quoted ? "\"" : ",") ? line->first - 1 : line->end;
    line->first = field.end == line->end ? line->end : line->first;
    if (is_quoted) {
        vc_take_prefix(line, ",");
    }
    return vc_trimmed(field);
}

vc_code vc_scan_xpress_csv(vc_scan *scan) {
    enum { NAME = 1, KIND = 2, ACTIVITY = 4, MARGINAL = 8, FIELDS };
    while (vc_next_line(&scan->reader, "")) {
        vc_span fields[FIELDS];
        for (int k = 0; k < FIELDS; k++) {
            fields[k] = take_csv_field(&scan->reader.line);
        }
        bool is_variable = vc_is_keyword(fields[KIND], "C");
        VC_TRY(read_xpress_entry(scan, is_variable, fields[NAME],
                                 fields[is_variable ? ACTIVITY : MARGINAL]));
    }
    return vc_scan_expect_all(scan);
}

vc_code vc_scan_xpress_table(vc_scan *scan) {
    static const vc_status_word statuses[] = {{"Optimal solution found", VC_CLAIMS_OPTIMAL},
                                              {"Problem is infeasible", VC_CLAIMS_INFEASIBLE},
                                              {"Problem is unbounded", VC_CLAIMS_UNBOUNDED},
                                              {0}};
    vc_reader *reader = &scan->reader;
    while (vc_next_line(reader, "")) {
        vc_span line = reader->line;
        vc_span kind = vc_take_word(&reader->line);
        double number = 0;
        if (vc_span_length(kind) == 1 && vc_to_real(vc_take_word(&reader->line), &number)) {
            vc_span name;
            bool is_variable = *kind.first == 'C';
            VC_TRY(take_name(scan, &name));
            VC_TRY(read_xpress_entry(scan, is_variable, name,
                                     take_later_word(&reader->line, is_variable ? 0 : 2)));
        } else if (vc_take_prefix(&line, "Objective function value is")) {
            VC_TRY(vc_scan_real(scan, vc_trimmed(line), &scan->answer->value));
        } else if (scan->answer->claim == VC_CLAIMS_NOTHING) {
            vc_scan_status(scan, line, statuses);
        }
    }
    return vc_scan_expect_all(scan);
}
