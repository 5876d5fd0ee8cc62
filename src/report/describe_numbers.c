/* A result's bounds and points. */
#include "report/describe.h"

#include <math.h>
#include <mpfr.h>
#include <string.h>

static double rounded(const vc_end *end, mpfr_rnd_t direction) {
    if (end->infinite) {
        return end->infinite * INFINITY;
    }
    MPFR_DECL_INIT(value, 53);
    mpfr_set_q(value, end->value, direction);
    return mpfr_get_d(value, direction);
}

static char *rational_text(mpq_srcptr value) {
    size_t size = mpz_sizeinbase(mpq_numref(value), 10) + mpz_sizeinbase(mpq_denref(value), 10) + 3;
    char *text = malloc(size);
    if (text) {
        mpq_get_str(text, 10, value);
    }
    return text;
}

char *vc_entry_text(const vc_point *point, int index) {
    mpq_t value;
    mpq_init(value);
    vc_point_get(point, index, value);
    char *text = rational_text(value);
    mpq_clear(value);
    return text;
}

/* The IPM's objective, moved inside the proven bounds. */
static double estimate(const vc_result *result) {
    const vc_findings *findings = &result->findings;
    const vc_progress *progress = &findings->summary.progress;
    vc_ipm_outcome outcome = findings->summary.outcome;
    vc_status status = result->conclusion.status;
    if (status == VC_OPTIMAL) {
        return result->lower / 2 + result->upper / 2;
    }
    bool has_optimum = status != VC_INFEASIBLE && status != VC_UNBOUNDED &&
                       status != VC_DUAL_INFEASIBLE && outcome != VC_IPM_PRIMAL_INFEASIBLE &&
                       outcome != VC_IPM_DUAL_INFEASIBLE;
    double value = progress->primal_objective / 2 + progress->dual_objective / 2;
    if (!has_optimum || progress->bits == 0 || isnan(value)) {
        return status == VC_BOUNDED ? result->lower / 2 + result->upper / 2 : NAN;
    }
    return fmin(fmax(findings->model->maximise ? -value : value, result->lower), result->upper);
}

vc_code vc_describe_bounds(vc_result *result) {
    const vc_conclusion *conclusion = &result->conclusion;
    result->concluded = true;
    VC_TRY(vc_conclude(result->findings.model, vc_ledger_certificate(result->findings.ledger),
                       result->digits, &result->conclusion));
    result->lower = rounded(&conclusion->lower, MPFR_RNDD);
    result->upper = rounded(&conclusion->upper, MPFR_RNDU);
    result->estimate = estimate(result);
    result->lower_text = vc_end_text(&conclusion->lower, vc_printed_digits(result->digits), false);
    result->upper_text = vc_end_text(&conclusion->upper, vc_printed_digits(result->digits), true);
    bool coincide = !conclusion->lower.infinite && !conclusion->upper.infinite &&
                    mpq_equal(conclusion->lower.value, conclusion->upper.value);
    result->exact_value = coincide ? rational_text(conclusion->lower.value) : NULL;
    return result->lower_text && result->upper_text && (result->exact_value || !coincide)
               ? VC_OK
               : VC_NO_MEMORY;
}

static void put_on_ends(const vc_model *model, const unsigned char *role, vc_point *x) {
    for (int j = 0; role && j < x->size; j++) {
        if (role[j] != VC_AT_LOWER && role[j] != VC_AT_UPPER) {
            continue;
        }
        vc_number end = vc_space_end(&model->variables, j, role[j] == VC_AT_UPPER);
        x->value[j] = end.value;
        if (x->exact) {
            vc_number_to_mpq(end, x->exact[j]);
        }
    }
}

/* The point of the claim where it is in the problem's own coordinates, or else the estimate. */
static vc_code choose_point(const vc_result *result, vc_goal goal, vc_point *estimate,
                            vc_point *out) {
    const vc_model *model = result->findings.model;
    const vc_claim *claim = vc_ledger_best(result->findings.ledger, goal);
    bool superseded =
        result->conclusion.status != VC_OPTIMAL && estimate->value && vc_goal_is_bound(goal);
    int size = vc_goal_is_primal(goal) ? model->variables.size : model->rows.size;
    if (!claim || claim->step_count > 0 || claim->witness.point.size < size || superseded) {
        *out = *estimate;
        *estimate = (vc_point){0};
        return VC_OK;
    }
    const vc_point *point = &claim->witness.point;
    vc_point head = {size, point->value, point->exact};
    vc_point_clear(estimate);
    VC_TRY(vc_point_copy(&head, out));
    VC_TRY(result->exact ? vc_point_make_exact(out) : VC_OK);
    if (goal == VC_GOAL_UPPER) {
        put_on_ends(model, claim->witness.role, out);
    }
    return VC_OK;
}

vc_code vc_describe_points(vc_result *result) {
    vc_status status = result->conclusion.status;
    vc_pair *estimate = &result->findings.estimate;
    bool ray = status == VC_UNBOUNDED || status == VC_DUAL_INFEASIBLE;
    if (status != VC_INFEASIBLE) {
        VC_TRY(choose_point(result, ray ? VC_GOAL_RAY : VC_GOAL_UPPER, &estimate->x,
                            &result->points.x));
    }
    if (!ray) {
        vc_goal goal = status == VC_INFEASIBLE ? VC_GOAL_INFEASIBLE : VC_GOAL_LOWER;
        VC_TRY(choose_point(result, goal, &estimate->y, &result->points.y));
    }
    return VC_OK;
}
