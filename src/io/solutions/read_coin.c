/* The solution files of Clp and Cbc. They list variables, and may leave out those that are 0. With
 * "printingOptions all" or "rows", the rows and their multipliers come first. */
#include "io/solutions/scan.h"
#include "theorem/verdict.h"

#include <limits.h>

typedef struct {
    int index;
    vc_span name, value, marginal;
} coin_entry;

static vc_code split(vc_reader *reader, coin_entry *entry) {
    vc_span line = reader->line;
    vc_take_prefix(&line, "**");
    VC_TRY(vc_parse_integer(reader, vc_take_word(&line), "the index", 0, INT_MAX, &entry->index));
    entry->marginal = vc_take_last_word(&line);
    entry->value = vc_take_last_word(&line);
    entry->name = vc_trimmed(line);
    return vc_span_is_empty(entry->name)
               ? vc_malformed(reader, "a line needs an index, a name and two numbers")
               : VC_OK;
}

/* How many entries come before the indices start again, or 0 if they never do. */
static vc_code count_leading_rows(vc_reader reader, int *count) {
    *count = 0;
    for (int seen = 0, previous = -1; *count == 0 && vc_next_line(&reader, ""); seen++) {
        coin_entry entry;
        VC_TRY(split(&reader, &entry));
        *count = entry.index <= previous ? seen : 0;
        previous = entry.index;
    }
    return VC_OK;
}

static vc_code read_entry(vc_scan *scan, bool is_row, bool may_be_row) {
    coin_entry entry;
    int index = -1;
    VC_TRY(split(&scan->reader, &entry));
    if (!is_row) {
        VC_TRY(vc_scan_look_up(scan, VC_VARIABLES, entry.name, entry.index, &index));
    }
    if (index < 0 && may_be_row) {
        VC_TRY(vc_scan_look_up(scan, VC_ROWS, entry.name, entry.index, &index));
        is_row = index >= 0;
    }
    vc_space_id space = is_row ? VC_ROWS : VC_VARIABLES;
    VC_TRY(vc_scan_find(scan, space, entry.name, entry.index, &index));
    return vc_scan_store(scan, space, index, is_row ? entry.marginal : entry.value);
}

vc_code vc_scan_coin(vc_scan *scan) {
    static const vc_status_word statuses[] = {
        {"Optimal (within gap", VC_CLAIMS_FEASIBLE}, {"Optimal", VC_CLAIMS_OPTIMAL},
        {"Infeasible", VC_CLAIMS_INFEASIBLE},        {"Integer infeasible", VC_CLAIMS_INFEASIBLE},
        {"Unbounded", VC_CLAIMS_UNBOUNDED},          {0}};
    vc_reader *reader = &scan->reader;
    VC_TRY(vc_scan_line(scan));
    vc_scan_status(scan, reader->line, statuses);
    vc_span heading = reader->line;
    bool is_padded = vc_take_through(&(vc_span){heading.first, heading.end}, "value  ");
    /* Where Cbc has no integer point, it says so before the dash. */
    if (!is_padded && scan->model->integer && vc_take_prefix(&heading, "Stopped on time -")) {
        scan->answer->claim = VC_CLAIMS_FEASIBLE;
    }
    VC_TRY(vc_scan_real(scan, vc_take_last_word(&reader->line), &scan->answer->value));
    VC_TRY(vc_scan_start(scan, VC_VARIABLES));
    int rows = 0;
    VC_TRY(count_leading_rows(*reader, &rows));
    for (int k = 0; vc_next_line(reader, ""); k++) {
        VC_TRY(read_entry(scan, k < rows, rows == 0));
    }
    /* Clp ignores integer marks, and pads its value with blanks. Only an old Cbc pads it too. */
    bool is_relaxed = is_padded && !vc_take_prefix(&heading, "Integer") &&

                      vc_first_fraction(scan->model, &scan->answer->points.x) >= 0;
    scan->answer->scope = is_relaxed ? VC_SCOPE_RELAXED : VC_SCOPE_INTEGER;
    return VC_OK;
}
