/* The solution files of HiGHS: its raw and sparse styles, and its pretty tables. */
#include "io/solutions/scan.h"

static const vc_status_word statuses[] = {{"Optimal", VC_CLAIMS_OPTIMAL},
                                          {"Infeasible", VC_CLAIMS_INFEASIBLE},
                                          {"Unbounded", VC_CLAIMS_UNBOUNDED},
                                          {"Primal infeasible or unbounded", VC_CLAIMS_NO_OPTIMUM},
                                          {0}};

/* HiGHS has multipliers only where it solved a continuous problem. */
static void set_scope(vc_answer *answer) {
    answer->scope = answer->points.y.value ? VC_SCOPE_RELAXED : VC_SCOPE_INTEGER;
}

/* A list that follows "# Columns" or "# Rows". A negative count is that of the nonzero entries. */
static vc_code read_list(vc_scan *scan, vc_space_id space, bool wanted) {
    vc_reader *reader = &scan->reader;
    int count = 0;
    vc_span word = vc_take_word(&reader->line);
    VC_TRY(vc_parse_size(reader, word, "the number of entries", -VC_MAX_COORDINATES, &count));
    bool sparse = *word.first == '-' || vc_take_prefix(&reader->line, "sparse");
    if (space == VC_VARIABLES && !sparse) {
        VC_TRY(vc_scan_expect_size(scan, space, count));
    }
    VC_TRY(wanted ? vc_scan_start(scan, space) : VC_OK);
    for (int k = 0; k < abs(count); k++) {
        int index = k;
        VC_TRY(vc_scan_line(scan));
        if (sparse) {
            VC_TRY(vc_parse_size(reader, vc_take_last_word(&reader->line), "the index", 0, &index));
        }
        vc_span value = vc_take_last_word(&reader->line);
        VC_TRY(vc_scan_find(scan, space, reader->line, index, &index));
        VC_TRY(wanted ? vc_scan_store(scan, space, index, value) : VC_OK);
    }
    return VC_OK;
}

vc_code vc_scan_highs_plain(vc_scan *scan) {
    vc_reader *reader = &scan->reader;
    VC_TRY(vc_scan_line(scan));
    VC_TRY(vc_scan_line(scan));
    vc_scan_status(scan, reader->line, statuses);
    bool dual = false;
    while (vc_next_line(reader, "") && !vc_take_prefix(&reader->line, "# Basis")) {
        if (vc_take_prefix(&reader->line, "# Dual")) {
            dual = true;
        } else if (!dual && scan->answer->claim == VC_CLAIMS_NOTHING &&
                   vc_take_prefix(&reader->line, "Feasible")) {
            scan->answer->claim = VC_CLAIMS_FEASIBLE;
        } else if (vc_take_prefix(&reader->line, "Objective_bound")) {
            VC_TRY(vc_scan_real(scan, vc_trimmed(reader->line), &scan->answer->dual_value));
        } else if (vc_take_prefix(&reader->line, "Objective ")) {
            VC_TRY(vc_scan_real(scan, vc_trimmed(reader->line), &scan->answer->value));
        } else if (vc_take_prefix(&reader->line, "# Columns")) {
            VC_TRY(read_list(scan, VC_VARIABLES, !dual));
        } else if (vc_take_prefix(&reader->line, "# Rows")) {
            VC_TRY(read_list(scan, VC_ROWS, dual));
        }
    }
    set_scope(scan->answer);
    return VC_OK;
}

enum { PRIMAL_AT = 42, DUAL_AT = 55, DUAL_END = 68 };

/* A value is blank where HiGHS has none. */
static vc_code read_table_entry(vc_scan *scan, vc_space_id space) {
    vc_span line = scan->reader.line;
    vc_span value = space == VC_ROWS ? vc_columns_of(line, DUAL_AT, DUAL_END)
                                     : vc_columns_of(line, PRIMAL_AT, DUAL_AT);
    int index = 0;
    VC_TRY(vc_parse_size(&scan->reader, vc_take_word(&line), "the index", 0, &index));
    VC_TRY(vc_scan_find(scan, space, vc_take_last_word(&line), index, &index));
    return vc_span_is_empty(value) ? VC_OK : vc_scan_store(scan, space, index, value);
}

vc_code vc_scan_highs_table(vc_scan *scan) {
    vc_reader *reader = &scan->reader;
    vc_space_id space = VC_VARIABLES;
    int columns = 0;
    VC_TRY(vc_scan_line(scan));
    for (;;) {
        VC_TRY(vc_scan_line(scan));
        if (vc_take_prefix(&reader->line, "Rows")) {
            VC_TRY(vc_scan_expect_size(scan, VC_VARIABLES, columns));
            space = VC_ROWS;
        } else if (vc_take_prefix(&reader->line, "Model status:")) {
            vc_scan_status(scan, reader->line, statuses);
        } else if (vc_take_prefix(&reader->line, "Objective value:")) {
            set_scope(scan->answer);
            return vc_scan_real(scan, vc_trimmed(reader->line), &scan->answer->value);
        } else if (!vc_take_prefix(&reader->line, "Index")) {
            VC_TRY(read_table_entry(scan, space));
            columns += space == VC_VARIABLES;
        }
    }
}
