#include "report/describe_verdict.h"

#include "commands/tolerance/choose.h"
#include "model/cone.h"
#include "report/report.h"
#include "theorem/assumptions.h"

#include <math.h>
#include <string.h>

enum { NAME_SIZE = 300 };

static const char *const verdict_names[] = {"undecided", "confirmed", "refuted"};
static const char *const claim_names[] = {"nothing",    "optimal",   "feasible",
                                          "infeasible", "unbounded", "infeasible or unbounded"};

/* The constraint that a look finds most violated. */
static void name_violated(const vc_model *model, const vc_look *look, char *out) {
    if (vc_cone_of(look->block->kind)->has_order) {
        vc_matrix_name(model, look->is_row, look->block->start, out, NAME_SIZE);
        return;
    }
    char name[NAME_SIZE - 50];
    vc_model_name(model, look->is_row, look->coordinate, name, sizeof name);
    const vc_space *space = look->is_row ? &model->rows : &model->variables;
    const char *noun = look->is_row ? "row " : "variable ";
    snprintf(out, NAME_SIZE, "%s%s%s", look->block->kind == VC_SET_BOX ? "" : "the cone at ",
             space->names && space->names[look->coordinate] ? noun : "", name);
}

static json_t *look_as_json(const vc_model *model, const vc_look *look) {
    if (!look->present) {
        return json_null();
    }
    char name[NAME_SIZE];
    if (look->block) {
        name_violated(model, look, name);
    }
    return json_pack("{s:o, s:o, s:o, s:b, s:i}", "objective",
                     vc_json_number(model->maximise ? -look->value : look->value), "violation",
                     vc_json_number(look->violation), "violated",
                     look->block ? vc_json_text(name) : json_null(), "negated", look->negated,
                     "not_finite", look->not_finite);
}

static void print_look(const vc_model *model, const vc_look *look, bool dual, FILE *out) {
    fprintf(out, "  %-12s ", dual ? "multipliers" : "point");
    if (!look->present) {
        fputs("none\n", out);
        return;
    }
    fprintf(out, "objective %.12g; ", model->maximise ? -look->value : look->value);
    if (look->block) {
        char name[NAME_SIZE];
        name_violated(model, look, name);
        fprintf(out, "worst violation %.1e, %s ", look->violation,
                !dual          ? "of"
                : look->is_row ? "in the multiplier of"
                               : "in the reduced cost of");
        vc_print_safely(out, name);
    } else {
        fputs("no violation", out);
    }
    if (look->not_finite > 0) {
        fprintf(out, "; %d not finite, and taken as 0", look->not_finite);
    }
    fprintf(out, "%s\n", look->negated ? "; read with the opposite sign" : "");
}

static const json_t *answer_to(const json_t *object, vc_aspect aspect) {
    if (aspect < VC_VALUE_AS_WRITTEN || aspect > VC_POINT_WITHIN_TOLERANCE) {
        return aspect == VC_OVERALL ? json_object_get(object, "overall") : NULL;
    }
    return json_object_get(
        json_object_get(object, aspect < VC_POINT_AS_WRITTEN ? "value" : "point"),
        aspect % 2 ? "as_written" : "within_tolerance");
}

vc_verdict vc_verdict_in(const json_t *object, vc_aspect aspect) {
    const char *name = json_string_value(json_object_get(answer_to(object, aspect), "verdict"));
    for (vc_verdict verdict = VC_CONFIRMED; name && verdict <= VC_REFUTED; verdict++) {
        if (strcmp(name, verdict_names[verdict]) == 0) {
            return verdict;
        }
    }
    return VC_UNDECIDED;
}

/* The reason is left out if it is the one that `before` has given. */
static void print_judgement(const json_t *judgement, const json_t *before, FILE *out) {
    fprintf(out, "%s%s", vc_json_string_at(judgement, "verdict"),
            json_is_true(json_object_get(judgement, "assumed")) ? " under the assumptions" : "");
    if (!json_equal(json_object_get(judgement, "reason"), json_object_get(before, "reason"))) {
        fputs(": ", out);
        vc_print_safely(out, vc_json_string_at(judgement, "reason"));
    }
}

void vc_print_verdicts(const json_t *object, FILE *out) {
    const json_t *before = answer_to(object, VC_OVERALL);
    const json_t *claim = json_object_get(object, "claim");
    if (!before) {
        return;
    }
    fputs("Verdict: ", out);
    print_judgement(before, NULL, out);
    fprintf(out, ".\n  The solver %s%s: %s",
            json_is_true(json_object_get(claim, "inferred")) ? "implies" : "claims",
            json_is_true(json_object_get(claim, "integer"))      ? ", of the integer problem"
            : json_is_true(json_object_get(claim, "relaxation")) ? ", of the relaxation"
                                                                 : "",
            vc_json_string_at(claim, "status"));
    if (json_is_number(json_object_get(claim, "value"))) {
        fprintf(out, ", with the value %.15g", json_number_value(json_object_get(claim, "value")));
    }
    for (vc_aspect aspect = VC_VALUE_AS_WRITTEN; answer_to(object, aspect); aspect++) {
        const json_t *judgement = answer_to(object, aspect);
        char scope[40] = "as written";
        if (aspect % 2 == 0) {
            snprintf(scope, sizeof scope, "within %g",
                     json_number_value(json_object_get(judgement, "tolerance")));
        }
        fprintf(out, "\n  %s %-13s ", aspect < VC_POINT_AS_WRITTEN ? "value" : "point", scope);
        print_judgement(judgement, before, out);
        before = judgement;
    }
    if (!json_object_get(object, "tolerance") &&
        vc_verdict_in(object, VC_VALUE_AS_WRITTEN) != VC_CONFIRMED &&
        vc_verdict_in(object, VC_VALUE_WITHIN_TOLERANCE) == VC_CONFIRMED) {
        fputs("\n  If the data is rounded, give a --tolerance, such as 1e-6, to allow for that.",
              out);
    }
    if (json_is_string(json_object_get(object, "hint"))) {
        fprintf(out, "\nHint, not proven: %s.", vc_json_string_at(object, "hint"));
    }
    fputs("\n\n", out);
}

/* Adds the key, unless it is NULL. */
static json_t *judgement_as_json(const vc_judgement *judgement, const char *key, double number) {
    json_t *object =
        json_pack("{s:s, s:o, s:b}", "verdict", verdict_names[judgement->verdict], "reason",
                  vc_json_text(judgement->reason.message), "assumed", judgement->assumed);
    if (key && vc_json_set(object, key, json_real(number)) != VC_OK) {
        json_decref(object);
        return NULL;
    }
    return object;
}

static vc_code add_parts(const vc_job *job, const vc_verdicts *verdicts) {
    const vc_point_judgement *point = &verdicts->review->point;
    json_t *details = job->result->details;
    bool is_tolerant = vc_variant_is_tolerant(job->findings->model->variant);
    double tolerance = is_tolerant ? job->options->tolerance : VC_USUAL_TOLERANCE;
    VC_TRY(vc_json_set(details, "overall", judgement_as_json(&verdicts->overall, NULL, 0)));
    VC_TRY(vc_json_set(details, "value",
                       json_pack("{s:o, s:o}", "as_written",
                                 judgement_as_json(&verdicts->written, NULL, 0), "within_tolerance",
                                 judgement_as_json(&verdicts->within, "tolerance", tolerance))));
    if (!verdicts->review->has_point) {
        return vc_json_set(details, "point", json_null());
    }
    return vc_json_set(details, "point",
                       json_pack("{s:o, s:o, s:s?}", "as_written",
                                 judgement_as_json(&point->written, NULL, 0), "within_tolerance",
                                 judgement_as_json(&point->within, "tolerance", point->tolerance),
                                 "objective", point->objective));
}

vc_code vc_describe_verdict(const vc_job *job, const vc_verdicts *verdicts) {
    const vc_model *model = vc_model_as_written(job->findings->model);
    const vc_inspection *look = &verdicts->review->look;
    const vc_assertion *said = &look->said;
    const vc_judgement *judgement = &verdicts->review->judgement;
    const char *hint = verdicts->hint.message;
    json_t *details = job->result->details;
    VC_TRY(vc_json_set(details, "verdict", json_string(verdict_names[judgement->verdict])));
    VC_TRY(vc_json_set(details, "reason", vc_json_text(judgement->reason.message)));
    VC_TRY(vc_json_set(details, "verdict_assumed", json_boolean(judgement->assumed)));
    VC_TRY(vc_json_set(details, "hint", hint[0] ? json_string(hint) : json_null()));
    VC_TRY(vc_json_set(details, "correct_digits", json_integer(judgement->digits)));
    VC_TRY(add_parts(job, verdicts));
    VC_TRY(vc_json_set(details, "claim",
                       json_pack("{s:s, s:o, s:b, s:b, s:b}", "status", claim_names[said->claim],
                                 "value", vc_json_number(said->value), "inferred", look->inferred,
                                 "integer", said->about_integers, "relaxation",
                                 model->integer && !said->about_integers)));
    fprintf(job->text, "The solution (%s), by estimate:\n", verdicts->format);
    print_look(model, &look->primal, false, job->text);
    print_look(model, &look->dual, true, job->text);
    return vc_json_set(details, "solution",
                       json_pack("{s:s, s:o, s:o}", "format", verdicts->format, "primal",
                                 look_as_json(model, &look->primal), "dual",
                                 look_as_json(model, &look->dual)));
}
