/* Vericone's own solution file. Of an irrational entry it takes the decimal, and it needs no
 * factors. */
#include "io/solutions/scan.h"

#include <string.h>

enum { LONGEST_DOUBLE = 24 }; /* the characters of "%.17g" */

static vc_code expect_key(vc_scan *scan, const char *key) {
    VC_TRY(vc_scan_line(scan));
    return vc_take_prefix(&scan->reader.line, key)
               ? VC_OK
               : vc_malformed(&scan->reader, "a line that starts with '%s' is missing", key);
}

static vc_code read_header(vc_scan *scan, bool *has_fields) {
    static const vc_status_word statuses[] = {{"optimal", VC_CLAIMS_OPTIMAL},
                                              {"infeasible", VC_CLAIMS_INFEASIBLE},
                                              {"unbounded", VC_CLAIMS_UNBOUNDED},
                                              {"dual_infeasible", VC_CLAIMS_NO_OPTIMUM},
                                              {0}};
    vc_reader *reader = &scan->reader;
    VC_TRY(expect_key(scan, "vericone-solution"));
    *has_fields = vc_is_keyword(vc_trimmed(reader->line), "2");
    if (!*has_fields && !vc_is_keyword(vc_trimmed(reader->line), "1")) {
        return vc_refuse(reader, VC_UNSUPPORTED,
                         "only solution files of version 1 and 2 are supported");
    }
    char digest[65];
    VC_TRY(vc_reader_check(reader, vc_model_digest(scan->model, digest)));
    VC_TRY(expect_key(scan, "problem"));
    if (!vc_take_prefix(&reader->line, digest)) {
        return vc_foreign(scan, "its digest is not the problem's, %s", digest);
    }
    VC_TRY(expect_key(scan, "status"));
    vc_scan_status(scan, reader->line, statuses);
    scan->answer->states_claim = scan->answer->claim != VC_CLAIMS_NOTHING;
    return VC_OK;
}

/* The first entry that says more than a double makes the point exact. */
static vc_code store(vc_scan *scan, vc_point *point, int index, vc_span word) {
    size_t length = vc_span_length(word);
    if (!point->exact && length <= LONGEST_DOUBLE && !memchr(word.first, '/', length)) {
        return vc_scan_real(scan, word, &point->value[index]);
    }
    vc_pool pool = {0};
    vc_number number = vc_number_of(0);
    vc_code code = vc_number_from_text(&pool, word.first, length, &number);
    code = (code == VC_OK || code == VC_LIMIT) && !point->exact ? vc_point_make_exact(point) : code;
    if (code == VC_OK) {
        vc_number_to_mpq(number, point->exact[index]);
        point->value[index] = number.value;
    }
    vc_pool_clear(&pool);
    if (code == VC_BAD_INPUT || code == VC_UNPROVEN) {
        return vc_malformed(&scan->reader, "an exact point holds a text that is no finite number");
    }
    return vc_reader_check(&scan->reader, code == VC_LIMIT ? VC_OK : code);
}

vc_code vc_scan_own(vc_scan *scan) {
    static const char *const sections[] = {"X", "RAY", "Y", "FARKAS", NULL};
    static const char *const exact_lines[] = {"FIELD", "MATRIX", "PIVOT", "COLUMN", NULL};
    vc_reader *reader = &scan->reader;
    vc_point *point = NULL;
    bool has_fields = false;
    VC_TRY(read_header(scan, &has_fields));
    for (;;) {
        VC_TRY(vc_scan_line(scan));
        vc_span key = vc_take_word(&reader->line);
        vc_span value = vc_trimmed(reader->line);
        int section = vc_keyword_index(key, sections);
        int number = 0;
        if (vc_is_keyword(key, "END")) {
            bool is_bare =
                !scan->answer->points.y.value && scan->answer->claim <= VC_CLAIMS_FEASIBLE;
            scan->answer->scope = is_bare ? VC_SCOPE_UNSTATED : VC_SCOPE_RELAXED;
            return VC_OK;
        }
        if (has_fields && point && vc_keyword_index(key, exact_lines) >= 0) {
            continue;
        }
        if (vc_is_keyword(key, "ESTIMATE")) {
            VC_TRY(vc_scan_real(scan, value, &scan->answer->value));
        } else if (section >= 0) {
            vc_space_id space = section < 2 ? VC_VARIABLES : VC_ROWS;
            VC_TRY(vc_parse_size(reader, value, "the number of entries", 0, &number));
            VC_TRY(vc_scan_expect_size(scan, space, number));
            VC_TRY(vc_scan_start(scan, space));
            point = space == VC_ROWS ? &scan->answer->points.y : &scan->answer->points.x;
        } else if (point) {
            VC_TRY(vc_parse_integer(reader, key, "the index", 0, point->size - 1, &number));
            vc_span rest = value;
            vc_span decimal = vc_take_word(&rest);
            bool is_irrational = has_fields && vc_is_keyword(vc_take_word(&rest), "=");
            VC_TRY(store(scan, point, number, is_irrational ? decimal : value));
        } else {
            return vc_malformed(reader, "'%s' is no section of a solution file", VC_SHOW(key));
        }
    }
}
