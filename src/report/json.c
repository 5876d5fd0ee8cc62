/* A result as JSON. docs/reference/cli.md lists the keys. */
#include "report/report.h"
#include "report/snap.h"
#include "report/tolerance.h"
#include "theorem/assumptions.h"

#include <string.h>

vc_code vc_json_set(json_t *object, const char *key, json_t *value) {
    return json_object_set_new(object, key, value) == 0 ? VC_OK : VC_NO_MEMORY;
}

json_t *vc_json_appended(json_t *array, json_t *value) {
    if (json_array_append_new(array, value) != 0) {
        json_decref(array);
        return NULL;
    }
    return array;
}

json_t *vc_json_text(const char *text) {
    json_t *string = json_string(text);
    char *plain = string ? NULL : strdup(text);
    if (plain) {
        for (char *c = plain; *c; c++) {
            *c = (unsigned char)*c < 0x80 ? *c : '?';
        }
        string = json_string(plain);
        free(plain);
    }
    return string;
}

json_t *vc_json_number(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

static json_t *words_of(const char *text) {
    json_t *words = json_array();
    for (size_t length = 0; words && *text; text += length + (text[length] == ' ')) {
        length = strcspn(text, " ");
        if (json_array_append_new(words, json_stringn(text, length)) != 0) {
            json_decref(words);
            return NULL;
        }
    }
    return words;
}

static bool is_settled(const vc_result *result) {
    vc_status status = vc_result_status(result);
    return status == VC_OPTIMAL || status == VC_INFEASIBLE || status == VC_UNBOUNDED;
}

bool vc_has_integers(const vc_model *model) {
    for (int j = 0; model->integer && j < model->variables.size; j++) {
        if (model->integer[j]) {
            return true;
        }
    }
    return false;
}

static json_t *assumptions(const vc_result *result) {
    const vc_certificate *certificate = vc_ledger_certificate(result->findings.ledger);
    json_t *list = json_array();
    for (int k = 0; k < certificate->assumption_count; k++) {
        vc_error text;
        if (vc_rests_on(result->findings.model, &result->proven.statement.conclusion,
                        &certificate->assumptions[k], &text)) {
            list = vc_json_appended(list, vc_json_text(text.message));
        }
    }
    return list;
}

static json_t *choices(const vc_model *model) {
    json_t *list = json_array();
    for (vc_choice choice = 0; choice < VC_CHOICE_COUNT; choice++) {
        if (vc_reading_has(model->reading, choice)) {
            list = vc_json_appended(list, json_string(vc_choice_word(choice)));
        }
    }
    return list;
}

static json_t *lines(const char *text) {
    json_t *list = json_array();
    for (const char *line = text; line && *line; line = strchr(line, '\n') + 1) {
        char *copy = strndup(line, strcspn(line, "\n"));
        list = vc_json_appended(list, copy ? vc_json_text(copy) : NULL);
        free(copy);
    }
    return list;
}

/* What more effort could bring. */
static const char *advice(const vc_result *result) {
    if (result->stopped) {
        return "The run was stopped early; more time may prove more.";
    }
    if (result->verdict != VC_UNDECIDED) {
        return "The bounds are as tight as these points allow; solve may narrow them.";
    }
    if (result->findings.nonconvex) {
        return "No bound that needs convexity is claimed.";
    }
    if (result->findings.model->formula_count > 0) {
        return "Irrational data allows no exact steps: equations must be independent, "
               "and the problem and its dual need an interior.";
    }
    if (vc_model_is_family(result->findings.model)) {
        return "The bounds cover the whole family; smaller radii would narrow them.";
    }
    return "More precision (--max-bits) or a priori bounds may prove more; classify may say why "
           "the problem is hard.";
}

static json_t *why_missing(const vc_result *result, bool primal) {
    const vc_findings *findings = &result->findings;
    const vc_obstacle *obstacle = &findings->obstacles[primal ? VC_GOAL_UPPER : VC_GOAL_LOWER];
    vc_ipm_outcome outcome = findings->summary.outcome;
    const char *cause = obstacle->reason.message;
    if (!primal && vc_result_status(result) == VC_DUAL_INFEASIBLE) {
        return json_string(
            "none exists unless the problem is infeasible, since there is an improving ray");
    }
    if (outcome == VC_IPM_PRIMAL_INFEASIBLE || outcome == VC_IPM_DUAL_INFEASIBLE) {
        cause = outcome == VC_IPM_PRIMAL_INFEASIBLE ? "by estimate, the problem is infeasible"
                                                    : "by estimate, the dual is infeasible";
    } else if (obstacle->kind == VC_OBSTACLE_NONE) {
        cause = result->stopped ? "the run was stopped first" : "there was none to try";
    }
    char reason[2 * sizeof(vc_error)];
    snprintf(reason, sizeof reason, "no %sfeasible point gave one: %s", primal ? "" : "dual ",
             cause);
    return vc_json_text(reason);
}

static vc_code add_missing(const vc_result *result, json_t *object) {
    const vc_conclusion *conclusion = &result->proven.statement.conclusion;
    json_t *missing = json_object();
    VC_TRY(vc_json_set(object, "missing", missing));
    for (int upper = 0; upper < 2 && !is_settled(result); upper++) {
        if (upper ? conclusion->upper.infinite : conclusion->lower.infinite) {
            VC_TRY(vc_json_set(missing, upper ? "upper" : "lower",
                               why_missing(result, upper != result->findings.model->maximise)));
        }
    }
    return VC_OK;
}

static json_t *nonconvexity(const vc_findings *findings) {
    const vc_point *point = &findings->curvature;
    bool is_proven = vc_curves_wrongly(findings->model, findings->curvature_row, point);
    json_t *direction = json_array();
    char name[256];
    mpq_t value;
    mpq_init(value);
    for (int j = 0; is_proven && j < point->size; j++) {
        if (vc_point_get(point, j, value) && mpq_sgn(value) != 0) {
            char *text = vc_rational_text(value);
            vc_model_name(findings->model, false, j, name, sizeof name);
            direction = vc_json_appended(direction, json_pack("{s:i, s:o, s:s}", "index", j, "name",
                                                              vc_json_text(name), "value", text));
            free(text);
        }
    }
    mpq_clear(value);
    vc_curvature_name(findings, name, sizeof name);
    return json_pack("{s:i, s:o, s:o}", "row", findings->curvature_row, "name", vc_json_text(name),
                     "direction", direction);
}

static vc_code fill(const vc_result *result, json_t *object) {
    const vc_model *model = result->findings.model;
    const vc_statement *proven = &result->proven.statement;
    bool relaxation = (vc_has_integers(model) && !proven->integer) ||
                      vc_reading_has(model->reading, VC_READ_RANK_RELAXED);
    const char *dual_bound = proven->of_dual[0] ? "lower" : proven->of_dual[1] ? "upper" : NULL;
    VC_TRY(vc_json_set(object, "status", json_string(vc_status_name(proven->conclusion.status))));
    VC_TRY(vc_json_set(object, "lower", json_string(proven->text[0])));
    VC_TRY(vc_json_set(object, "upper", json_string(proven->text[1])));
    VC_TRY(vc_json_set(object, "gap", vc_json_number(proven->conclusion.gap)));
    VC_TRY(proven->exact ? vc_json_set(object, "exact", json_string(proven->exact)) : VC_OK);
    VC_TRY(vc_tolerance_json(result, object));
    VC_TRY(proven->polynomial
               ? vc_json_set(object, "minimal_polynomial", words_of(proven->polynomial))
               : VC_OK);
    VC_TRY(vc_json_set(object, "estimate", vc_json_number(result->estimate)));
    VC_TRY(vc_json_set(object, "sense", json_string(model->maximise ? "maximise" : "minimise")));
    VC_TRY(vc_json_set(object, "relaxation", json_boolean(relaxation)));
    bool irrational = model->formula_count > 0;
    VC_TRY(vc_json_set(object, "family", json_boolean(vc_model_is_family(model) && !irrational)));
    VC_TRY(vc_json_set(object, "irrational", json_boolean(irrational)));
    VC_TRY(vc_json_set(object, "conditional", json_boolean(proven->conditional)));
    VC_TRY(vc_json_set(object, "dual_bound", dual_bound ? json_string(dual_bound) : json_null()));
    VC_TRY(vc_json_set(object, "assumptions", assumptions(result)));
    VC_TRY(vc_json_set(object, "reading", choices(model)));
    VC_TRY(vc_json_set(object, "warnings", lines(model->notes)));
    VC_TRY(vc_snapped_json(result->proven.problem, object));
    VC_TRY(json_object_update(object, result->details) == 0 ? VC_OK : VC_NO_MEMORY);
    if (result->findings.nonconvex) {
        VC_TRY(vc_json_set(object, "nonconvex", nonconvexity(&result->findings)));
    }
    VC_TRY(add_missing(result, object));
    json_t *notes = lines(result->findings.log);
    notes = is_settled(result) ? notes : vc_json_appended(notes, json_string(advice(result)));
    VC_TRY(vc_json_set(object, "notes", notes));
    VC_TRY(vc_json_set(object, "stopped", json_boolean(result->stopped)));
    return vc_json_set(object, "seconds",
                       json_pack("{s:f, s:f, s:f}", "read", result->read_seconds, "solve",
                                 result->solve_seconds, "verify", result->verify_seconds));
}

static vc_code print_json(FILE *out, const void *object, vc_error *error) {
    (void)error;
    return json_dumpf(object, out, JSON_ENSURE_ASCII) == 0 ? VC_OK : VC_NO_MEMORY;
}

vc_code vc_describe(vc_result *result) {
    json_t *object = json_object();
    vc_code code = object ? fill(result, object) : VC_NO_MEMORY;
    code = code == VC_OK ? vc_print_to_text(&result->json, print_json, object, NULL) : code;
    vc_described described = {result, object};
    code =
        code == VC_OK ? vc_print_to_text(&result->report, vc_print_report, &described, NULL) : code;
    json_decref(object);
    return code;
}
