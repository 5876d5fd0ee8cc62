/* Gurobi's JSON solutions. Releases before 10 write each number as a string. */
#include "io/solutions/scan.h"

#include <jansson.h>

typedef struct {
    char text[32];
} numeral;

/* The shortest text that gives the double back. Empty for what is no number. */
static vc_span text_of(const json_t *number, numeral *storage) {
    if (!json_is_number(number)) {
        return vc_span_text(json_is_string(number) ? json_string_value(number) : "");
    }
    double value = json_number_value(number);
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(storage->text, sizeof storage->text, "%.*g", digits, value);
        if (strtod(storage->text, NULL) == value) {
            break;
        }
    }
    return vc_span_text(storage->text);
}

/* Leaves `out` alone if the key is absent. */
static vc_code read_number(vc_scan *scan, const json_t *object, const char *key, double *out) {
    numeral storage;
    const json_t *number = json_object_get(object, key);
    return number ? vc_scan_real(scan, text_of(number, &storage), out) : VC_OK;
}

static vc_code read_entries(vc_scan *scan, const json_t *list, bool are_rows) {
    for (size_t k = 0; k < json_array_size(list); k++) {
        numeral storage;
        const json_t *entry = json_array_get(list, k);
        const json_t *value = json_object_get(entry, are_rows ? "Pi" : "X");
        const char *name =
            json_string_value(json_object_get(entry, are_rows ? "ConstrName" : "VarName"));
        if (!are_rows && !name) {
            return vc_malformed(&scan->reader,
                                "entry %zu of Vars has no VarName; write the "
                                "solution of a model that has no tags",
                                k + 1);
        }
        if (!are_rows) {
            VC_TRY(vc_scan_variable(scan, vc_span_text(name), -1, text_of(value, &storage)));
        } else if (value && name) {
            VC_TRY(vc_scan_marginal(scan, vc_span_text(name), (int)k, text_of(value, &storage)));
        }
    }
    return VC_OK;
}

static vc_code read_document(vc_scan *scan, const json_t *document) {
    enum { OPTIMAL = 2, INFEASIBLE, NO_OPTIMUM, UNBOUNDED };
    vc_answer *answer = scan->answer;
    const json_t *info = json_object_get(document, "SolutionInfo");
    const json_t *variables = json_object_get(document, "Vars");
    double status = NAN;
    VC_TRY(read_number(scan, info, "Status", &status));
    if (isnan(status)) {
        return vc_malformed(&scan->reader,
                            "this JSON is no solution of Gurobi: it has no SolutionInfo.Status");
    }
    VC_TRY(read_number(scan, info, "ObjVal", &answer->value));
    VC_TRY(read_number(scan, info, "ObjBound", &answer->dual_value));
    bool is_integer = json_object_get(info, "NodeCount") || !isnan(answer->dual_value);
    answer->scope = is_integer ? VC_SCOPE_INTEGER : VC_SCOPE_UNSTATED;
    answer->states_claim = true;
    answer->claim = status == OPTIMAL         ? VC_CLAIMS_OPTIMAL
                    : status == INFEASIBLE    ? VC_CLAIMS_INFEASIBLE
                    : status == NO_OPTIMUM    ? VC_CLAIMS_NO_OPTIMUM
                    : status == UNBOUNDED     ? VC_CLAIMS_UNBOUNDED
                    : is_integer && variables ? VC_CLAIMS_FEASIBLE
                                              : VC_CLAIMS_NOTHING;
    VC_TRY(variables ? vc_scan_start(scan, VC_VARIABLES) : VC_OK); /* zeros may be left out */
    VC_TRY(read_entries(scan, variables, false));
    return read_entries(scan, json_object_get(document, "Constrs"), true);
}

vc_code vc_scan_gurobi_json(vc_scan *scan) {
    vc_reader *reader = &scan->reader;
    json_error_t failure;
    json_t *document = json_loadb(reader->unread.first, vc_span_length(reader->unread),
                                  JSON_DECODE_INT_AS_REAL | JSON_REJECT_DUPLICATES, &failure);
    if (!document) {
        reader->line_number = failure.line > 0 ? failure.line : 0;
        return json_error_code(&failure) == json_error_out_of_memory
                   ? vc_reader_check(reader, VC_NO_MEMORY)
                   : vc_malformed(reader, "this is no JSON: %s",
                                  VC_SHOW(vc_span_text(failure.text)));
    }
    vc_code code = read_document(scan, document);
    json_decref(document);
    return code;
}
