/* The paper compares norms with thresholds that depend on the problem's scale. We compare the way
 * travelled in the last half of the iterations with that in the quarter before: where z grows like
 * k^p, their ratio is 2^p. */
#include "drs/flowchart.h"

#include "drs/budgets.h"
#include "vericone/classify.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

/* Of z, of the point in the sets, and of its objective. */
enum { WATCHED = 3 };

typedef struct {
    double earlier, later, size;
} journey;

static vc_trend trend_of(journey way) {
    if (way.later <= VC_DRS_NEGLIGIBLE * way.size || way.later < VC_DRS_CREEP_RATIO * way.earlier) {
        return VC_TREND_CONVERGES;
    }
    return way.later < VC_DRS_DRIFT_RATIO * way.earlier ? VC_TREND_CREEPS : VC_TREND_DRIFTS;
}

static void record(const double *now, int size, double *before, journey *way) {
    cblas_daxpy(size, -1, now, 1, before, 1);
    *way = (journey){way->later, cblas_dnrm2(size, before, 1), cblas_dnrm2(size, now, 1)};
    memcpy(before, now, (size_t)size * sizeof *before);
}

static vc_code watch(vc_iteration *it, const vc_effort *effort, int iterations, double *before,
                     journey ways[WATCHED]) {
    int size = it->splitting->scaled.size;
    double objective_before = 0;
    for (int share = 4; share > 0; share /= 2) {
        while (it->iteration < iterations / share) {
            VC_TRY(vc_should_stop(effort) ? VC_STOPPED : vc_iteration_advance(it));
        }
        double objective = vc_iteration_measure(it).primal_objective;
        record(it->z, size, before, &ways[0]);
        record(it->cone, size, before + size, &ways[1]);
        record(&objective, 1, &objective_before, &ways[2]);
    }
    ways[1].size = ways[0].size;
    return VC_OK;
}

/* Diverging multipliers of T2 are nearly a Farkas certificate, and points of T3 nearly a ray. */
static vc_code keep_estimate(vc_drs *drs, const vc_iteration *it, vc_drs_test test,
                             vc_trend trend) {
    vc_pair pair;
    VC_TRY(vc_iteration_points(it, trend == VC_TREND_DRIFTS ? VC_READ_STEP : VC_READ_CONE, &pair));
    vc_ipm_summary summary = {.outcome = test == VC_TEST_FEASIBILITY ? VC_IPM_PRIMAL_INFEASIBLE
                                                                     : VC_IPM_DUAL_INFEASIBLE,
                              .progress = vc_iteration_measure(it)};
    vc_findings_estimate(drs->findings, &pair, &summary);
    return VC_OK;
}

static vc_code offer_outcome(vc_drs *drs, const vc_iteration *it, vc_drs_test test,
                             vc_trend trend) {
    bool primal = test == VC_TEST_FEASIBILITY;
    vc_goal feasible = primal ? VC_GOAL_UPPER : VC_GOAL_LOWER;
    const vc_ledger *ledger = drs->findings->ledger;
    if (test == VC_TEST_SOLUTION || vc_ledger_best(ledger, feasible) ||
        vc_ledger_best(ledger, VC_GOAL_INFEASIBLE)) {
        return VC_OK;
    }
    if (trend == VC_TREND_CONVERGES) {
        return vc_drs_offer(drs, it, feasible);
    }
    VC_TRY(keep_estimate(drs, it, test, trend));
    return trend == VC_TREND_DRIFTS
               ? vc_drs_offer(drs, it, primal ? VC_GOAL_INFEASIBLE : VC_GOAL_RAY)
               : VC_OK;
}

static vc_code run_test(vc_drs *drs, vc_drs_test test, vc_drs_evidence *evidence) {
    vc_operator op = {.right_hand_side = test != VC_TEST_BOUNDEDNESS,
                      .objective = test != VC_TEST_FEASIBILITY};
    journey ways[WATCHED] = {{0}};
    vc_iteration it;
    vc_code code = vc_iteration_init(&drs->splitting, op, false, &it);
    double *before = VC_NEW(double, 2 * (size_t)drs->splitting.scaled.size);
    if (code == VC_OK) {
        code = before ? watch(&it, drs->effort, evidence->iterations, before, ways) : VC_NO_MEMORY;
    }
    if (code == VC_OK) {
        evidence->trends[test] = trend_of(ways[0]);
        evidence->point_converges = trend_of(ways[1]) == VC_TREND_CONVERGES;
        evidence->objective_converges = trend_of(ways[2]) == VC_TREND_CONVERGES;
        code = offer_outcome(drs, &it, test, evidence->trends[test]);
    }
    free(before);
    vc_iteration_clear(&it);
    return code;
}

/* 0 while the tests so far leave it open. */
static unsigned follow_flowchart(const vc_drs_evidence *evidence) {
    const vc_trend *trends = evidence->trends;
    if (trends[VC_TEST_FEASIBILITY] != VC_TREND_CONVERGES) {
        return trends[VC_TEST_FEASIBILITY] == VC_TREND_DRIFTS ? VC_CASE_F : VC_CASE_G;
    }
    if (trends[VC_TEST_BOUNDEDNESS] == VC_TREND_DRIFTS) {
        return VC_CASE_D;
    }
    if (trends[VC_TEST_SOLUTION] == VC_TREND_UNTESTED) {
        return 0;
    }
    if (trends[VC_TEST_SOLUTION] == VC_TREND_CONVERGES) {
        return VC_CASE_A;
    }
    if (evidence->point_converges) {
        return VC_CASE_B;
    }
    bool dual_feasible = trends[VC_TEST_BOUNDEDNESS] == VC_TREND_CONVERGES;
    return VC_CASE_B | VC_CASE_C | (dual_feasible ? 0 : VC_CASE_E);
}

/* Where the paper cannot tell, the objective's own trend often does. */
static unsigned guess(const vc_drs_evidence *evidence) {
    if ((evidence->cases & (evidence->cases - 1)) == 0) {
        return evidence->cases;
    }
    if (!(evidence->cases & VC_CASE_E)) {
        return VC_CASE_C;
    }
    return evidence->objective_converges ? VC_CASE_B : VC_CASE_E;
}

vc_code vc_drs_examine(vc_drs *drs, int iterations, vc_drs_test last, vc_drs_evidence *out) {
    *out = (vc_drs_evidence){.iterations = iterations};
    for (vc_drs_test test = 0; test <= last && out->cases == 0; test++) {
        VC_TRY(run_test(drs, test, out));
        out->cases = follow_flowchart(out);
    }
    out->likely = guess(out);
    return VC_OK;
}
