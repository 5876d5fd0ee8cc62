#include "report/describe_verdict.h"

#include "model/cone.h"
#include "theorem/assumptions.h"

#include <math.h>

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

static void print_verdict(const vc_job *job, const char *format, const vc_review *review,
                          const char *hint) {
    const vc_model *model = job->findings->model;
    const vc_assertion *said = &review->look.said;
    FILE *out = job->text;
    fprintf(out, "The solver %s%s: %s", review->look.inferred ? "implies" : "claims",
            said->about_integers ? ", of the integer problem"
            : model->integer     ? ", of the relaxation"
                                 : "",
            claim_names[said->claim]);
    if (!isnan(said->value)) {
        fprintf(out, ", with the value %.15g", said->value);
    }
    fprintf(out, "\nVerdict: %s%s: ", verdict_names[review->judgement.verdict],
            review->judgement.assumed ? " under the assumptions" : "");
    vc_print_safely(out, review->judgement.reason.message);
    if (hint[0]) {
        fprintf(out, ".\nHint, not proven: %s", hint);
    }
    fprintf(out, ".\n\nThe solution (%s), by estimate:\n", format);
    print_look(model, &review->look.primal, false, out);
    print_look(model, &review->look.dual, true, out);
}

vc_code vc_describe_verdict(const vc_job *job, const char *format, const vc_review *review,
                            const char *hint) {
    const vc_model *model = job->findings->model;
    const vc_inspection *look = &review->look;
    const vc_judgement *judgement = &review->judgement;
    json_t *details = job->result->details;
    print_verdict(job, format, review, hint);
    VC_TRY(vc_json_set(details, "verdict", json_string(verdict_names[judgement->verdict])));
    VC_TRY(vc_json_set(details, "reason", vc_json_text(judgement->reason.message)));
    VC_TRY(vc_json_set(details, "verdict_assumed", json_boolean(judgement->assumed)));
    VC_TRY(vc_json_set(details, "hint", hint[0] ? json_string(hint) : json_null()));
    VC_TRY(vc_json_set(details, "correct_digits", json_integer(judgement->digits)));
    VC_TRY(vc_json_set(details, "claim",
                       json_pack("{s:s, s:o, s:b, s:b}", "status", claim_names[look->said.claim],
                                 "value", vc_json_number(look->said.value), "inferred",
                                 look->inferred, "integer", look->said.about_integers)));
    return vc_json_set(details, "solution",
                       json_pack("{s:s, s:o, s:o}", "format", format, "primal",
                                 look_as_json(model, &look->primal), "dual",
                                 look_as_json(model, &look->dual)));
}
