/* A result as JSON. docs/guide/usage.md lists the keys. */
#include "report/describe.h"

#include <math.h>
#include <string.h>

static vc_code append(json_t *array, json_t *value) {
    return json_array_append_new(array, value) == 0 ? VC_OK : VC_NO_MEMORY;
}

static vc_code add_assumptions(const vc_result *result, json_t *object) {
    const vc_certificate *certificate = vc_ledger_certificate(result->findings.ledger);
    json_t *list = json_array();
    VC_TRY(vc_json_set(object, "assumptions", list));
    for (int k = 0; k < certificate->assumption_count; k++) {
        vc_error text;
        if (vc_rests_on(result, &certificate->assumptions[k], &text)) {
            VC_TRY(append(list, vc_json_text(text.message)));
        }
    }
    return VC_OK;
}

static vc_code add_notes(const vc_result *result, json_t *object) {
    json_t *list = json_array();
    VC_TRY(vc_json_set(object, "notes", list));
    for (const char *line = result->findings.log; line && *line; line = strchr(line, '\n') + 1) {
        vc_error text;
        vc_explain(&text, "%.*s", (int)strcspn(line, "\n"), line);
        VC_TRY(append(list, vc_json_text(text.message)));
    }
    const char *advice = vc_advice(result);
    return advice ? append(list, json_string(advice)) : VC_OK;
}

static vc_code add_missing(const vc_result *result, json_t *object) {
    json_t *missing = json_object();
    VC_TRY(vc_json_set(object, "missing", missing));
    for (int upper = 0; upper < 2; upper++) {
        vc_error buffer;
        const char *reason = vc_missing_reason(result, upper, &buffer);
        if (reason) {
            VC_TRY(vc_json_set(missing, upper ? "upper" : "lower", vc_json_text(reason)));
        }
    }
    return VC_OK;
}

static vc_code add_direction(const vc_findings *findings, json_t *direction) {
    const vc_point *point = &findings->curvature;
    for (int j = 0; point->value && j < point->size; j++) {
        if (point->value[j] == 0) {
            continue;
        }
        char name[256];
        vc_model_name(findings->model, false, j, name, sizeof name);
        char *value = vc_entry_text(point, j);
        json_t *entry = value ? json_pack("{s:i, s:o, s:s}", "index", j, "name", vc_json_text(name),
                                          "value", value)
                              : NULL;
        free(value);
        VC_TRY(append(direction, entry));
    }
    return VC_OK;
}

static vc_code add_nonconvexity(const vc_findings *findings, json_t *object) {
    if (!findings->nonconvex) {
        return VC_OK;
    }
    char name[256];
    vc_curvature_name(findings, name, sizeof name);
    json_t *nonconvex = json_object();
    VC_TRY(vc_json_set(object, "nonconvex", nonconvex));
    VC_TRY(vc_json_set(nonconvex, "row", json_integer(findings->curvature_row)));
    VC_TRY(vc_json_set(nonconvex, "name", vc_json_text(name)));
    json_t *direction = json_array();
    VC_TRY(vc_json_set(nonconvex, "direction", direction));
    return add_direction(findings, direction);
}

static vc_code fill(const vc_result *result, json_t *object) {
    const vc_model *model = result->findings.model;
    VC_TRY(vc_json_set(object, "status", json_string(vc_status_name(result->conclusion.status))));
    VC_TRY(vc_json_set(object, "lower", json_string(result->lower_text)));
    VC_TRY(vc_json_set(object, "upper", json_string(result->upper_text)));
    VC_TRY(vc_json_set(object, "gap", vc_json_number(result->conclusion.gap)));
    if (result->exact_value) {
        VC_TRY(vc_json_set(object, "exact", json_string(result->exact_value)));
    }
    VC_TRY(vc_json_set(object, "estimate", vc_json_number(result->estimate)));
    VC_TRY(vc_json_set(object, "sense", json_string(model->maximise ? "maximise" : "minimise")));
    VC_TRY(vc_json_set(object, "relaxation", json_boolean(vc_has_integers(model))));
    VC_TRY(vc_json_set(object, "family", json_boolean(vc_model_is_family(model))));
    VC_TRY(add_assumptions(result, object));
    VC_TRY(json_object_update(object, result->details) == 0 ? VC_OK : VC_NO_MEMORY);
    VC_TRY(add_nonconvexity(&result->findings, object));
    VC_TRY(add_missing(result, object));
    VC_TRY(add_notes(result, object));
    VC_TRY(vc_json_set(object, "stopped", json_boolean(result->stopped)));
    return vc_json_set(object, "seconds",
                       json_pack("{s:f, s:f, s:f}", "read", result->read_seconds, "solve",
                                 result->solve_seconds, "verify", result->verify_seconds));
}

vc_code vc_describe_json(vc_result *result) {
    json_t *object = json_object();
    vc_code code = object ? fill(result, object) : VC_NO_MEMORY;
    size_t length = code == VC_OK ? json_dumpb(object, NULL, 0, JSON_ENSURE_ASCII) : 0;
    result->json = length > 0 ? VC_NEW(char, length + 1) : NULL;
    if (!result->json || json_dumpb(object, result->json, length, JSON_ENSURE_ASCII) != length) {
        code = VC_NO_MEMORY;
    }
    json_decref(object);
    return code;
}
