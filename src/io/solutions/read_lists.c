/* Files that list names with values: those of SCIP, Gurobi (.sol), MIPLIB and QSopt_ex. All but
 * Gurobi leave out the variables that are 0. */
#include "io/solutions/scan.h"

/* Takes a label off the line, and reads the objective's value after it. */
static bool take_value(vc_scan *scan, const char *label, vc_code *code) {
    vc_span *line = &scan->reader.line;
    if (!vc_take_prefix(line, label)) {
        return false;
    }
    vc_take_prefix(line, "=");
    *code = vc_scan_real(scan, vc_trimmed(*line), &scan->answer->value);
    *code = *code == VC_OK ? vc_scan_start(scan, VC_VARIABLES) : *code;
    return true;
}

/* A name and a value, which SCIP follows with the cost in brackets. */
static vc_code read_entry(vc_scan *scan) {
    vc_span name = scan->reader.line;
    vc_span rest = name;
    name.end = vc_take_through(&rest, "(obj:") ? rest.first - sizeof "(obj:" + 1 : name.end;
    vc_span value = vc_take_last_word(&name);
    return vc_span_is_empty(vc_trimmed(name))
               ? vc_malformed(&scan->reader, "a line needs a name and a number")
               : vc_scan_variable(scan, name, -1, value);
}

static void expect_integer_solution(vc_answer *answer) {
    answer->scope = VC_SCOPE_INTEGER;
    answer->has_no_rays = true;
}

vc_code vc_scan_scip(vc_scan *scan) {
    static const vc_status_word statuses[] = {{"optimal", VC_CLAIMS_OPTIMAL},
                                              {"infeasible or unbounded", VC_CLAIMS_NO_OPTIMUM},
                                              {"infeasible", VC_CLAIMS_INFEASIBLE},
                                              {"unbounded", VC_CLAIMS_UNBOUNDED},
                                              {0}};
    vc_reader *reader = &scan->reader;
    vc_answer *answer = scan->answer;
    vc_code code = VC_OK;
    expect_integer_solution(answer);
    while (code == VC_OK && vc_next_line(reader, "")) {
        if (vc_take_prefix(&reader->line, "solution status:")) {
            vc_scan_status(scan, reader->line, statuses);
        } else if (take_value(scan, "objective value:", &code)) {
            answer->claim = answer->claim == VC_CLAIMS_NOTHING ? VC_CLAIMS_FEASIBLE : answer->claim;
        } else if (!vc_take_prefix(&reader->line, "no solution available")) {
            code = read_entry(scan);
        }
    }
    return code;
}

vc_code vc_scan_gurobi_plain(vc_scan *scan) {
    vc_reader *reader = &scan->reader;
    vc_code code = VC_OK;
    expect_integer_solution(scan->answer);
    while (code == VC_OK && vc_next_line(reader, "")) {
        if (!take_value(scan, "# Objective value", &code) && !vc_take_prefix(&reader->line, "#")) {
            code = read_entry(scan);
        }
    }
    return code == VC_OK ? vc_scan_expect_all(scan) : code;
}

vc_code vc_scan_miplib(vc_scan *scan) {
    vc_reader *reader = &scan->reader;
    vc_code code = VC_OK;
    expect_integer_solution(scan->answer);
    while (code == VC_OK && vc_next_line(reader, "#")) {
        if (vc_take_prefix(&reader->line, "=infeas=")) {
            scan->answer->states_claim = true;
            scan->answer->claim = VC_CLAIMS_INFEASIBLE;
        } else if (!take_value(scan, "=obj=", &code)) {
            code = read_entry(scan);
        }
    }
    return code;
}

vc_code vc_scan_qsopt(vc_scan *scan) {
    static const vc_status_word statuses[] = {{"OPTIMAL", VC_CLAIMS_OPTIMAL},
                                              {"INFEASIBLE", VC_CLAIMS_INFEASIBLE},
                                              {"UNBOUNDED", VC_CLAIMS_UNBOUNDED},
                                              {0}};
    static const char *const sections[] = {"VARS:", "PI:", "REDUCED COST:", "SLACK:", NULL};
    enum { HEADING = -1, VARIABLES, MULTIPLIERS };
    vc_reader *reader = &scan->reader;
    vc_code code = VC_OK;
    for (int section = HEADING; code == VC_OK && vc_next_line(reader, "");) {
        int next = vc_keyword_index(vc_trimmed(reader->line), sections);
        if (next >= 0) {
            section = next;
            code = section == MULTIPLIERS ? vc_scan_start(scan, VC_ROWS) : VC_OK;
        } else if (section == HEADING) {
            if (vc_take_prefix(&reader->line, "status =")) {
                vc_scan_status(scan, reader->line, statuses);
            }
            take_value(scan, "Value", &code);
        } else {
            vc_span value = vc_take_last_word(&reader->line);
            code = !vc_is_keyword(vc_take_last_word(&reader->line), "=")
                       ? vc_malformed(reader, "a line needs the form 'name = number'")
                   : section == VARIABLES   ? vc_scan_variable(scan, reader->line, -1, value)
                   : section == MULTIPLIERS ? vc_scan_marginal(scan, reader->line, -1, value)
                                            : VC_OK;
        }
    }
    return code;
}
