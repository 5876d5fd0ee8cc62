/* Incumbents: each is proven on the model with its integers fixed, and then lowers the cutoff. */
#include "derive/narrow.h"
#include "findings/derived.h"
#include "integer/budgets.h"
#include "integer/state.h"
#include "search/search.h"
#include "witness/polyhedral.h"

#include <string.h>

vc_code vc_search_fully(const vc_mip *mip, vc_findings *findings, const vc_effort *effort) {
    vc_effort sharper = *effort;
    sharper.digits++;
    VC_TRY(vc_tolerate(vc_search(findings, &sharper, NULL)));
    return mip->request->exact && !vc_findings_has_no_optimum(findings)
               ? vc_tolerate(vc_prove_exact_optimum(findings, effort, NULL))
               : VC_OK;
}

/* With a step, the objective has only integer variables, and its value is the nearest on the grid
 * of a bound that is rounded upward. */
static void value_on_grid(const vc_mip *mip, mpq_ptr value) {
    const vc_model *model = mip->program.model;
    mpq_t entry;
    mpq_t scratch;
    mpq_inits(entry, scratch, NULL);
    vc_number_to_mpq(model->constant, value);
    for (int k = 0; k < model->c.count; k++) {
        mpq_set_d(entry, mip->incumbent[model->c.index[k]]);
        vc_add_product(value, model->c.value[k], entry, scratch);
    }
    mpq_clears(entry, scratch, NULL);
}

/* The gap that the digits allow below an upper bound. */
static void allowed_gap(const vc_mip *mip, double upper, mpq_ptr gap) {
    mpz_t power;
    mpz_init(power);
    mpz_ui_pow_ui(power, 10, (unsigned long)mip->effort->digits);
    mpq_set_d(gap, mip->request->exact ? 0 : GAP_SHARE * fmax(1, fabs(upper)));
    if (mip->effort->digits < 2) {
        mpq_div_2exp(gap, gap, 1); /* the gap is relative to the mean of the two bounds */
    }
    mpq_div_2exp(gap, gap, mpz_sizeinbase(power, 2));
    mpz_clear(power);
}

void vc_adopt_upper_bound(vc_mip *mip) {
    const vc_claim *best = vc_ledger_best(mip->findings->ledger, VC_GOAL_UPPER);
    if (!best) {
        return;
    }
    mip->incumbent_value = mpq_get_d(best->bound);
    double step = vc_tree_step(mip->tree);
    mpq_t cutoff;
    mpq_t gap;
    mpq_inits(cutoff, gap, NULL);
    allowed_gap(mip, mip->incumbent_value, gap);
    mpq_sub(cutoff, best->bound, gap);
    double limit = mpq_get_d(cutoff);
    if (step > mpq_get_d(gap)) {
        mpq_set(cutoff, best->bound);
        value_on_grid(mip, gap);
        if (mpq_cmp(gap, cutoff) < 0 && mpq_get_d(gap) > mip->incumbent_value - step / 2) {
            mpq_set(cutoff, gap);
        }
        limit = mpq_get_d(cutoff) - step + fmin(step / 2, 1e-6 * step + 1e-10 * fabs(limit));
    }
    vc_tree_cut_off(mip->tree, cutoff);
    mip->limit = fmin(mip->limit, limit);
    mip->is_over = mip->is_over || mip->seeks_any_point;
    mpq_clears(cutoff, gap, NULL);
}

/* Whether these integers are met for the first time. */
static bool is_new(vc_worker *worker, const double *x) {
    vc_mip *mip = worker->mip;
    uint64_t hash = 0;
    for (int j = 0; j < worker->program->columns; j++) {
        if (worker->program->integer[j]) {
            uint64_t bits = 0;
            memcpy(&bits, &x[j], sizeof bits);
            hash = (hash ^ bits) * 0x9e3779b97f4a7c15U;
            hash ^= hash >> 29;
        }
    }
    pthread_mutex_lock(&mip->proving);
    size_t k = 0;
    while (k < mip->tried_count && mip->tried[k] != hash) {
        k++;
    }
    bool is_first =
        k == mip->tried_count &&
        vc_worked(worker, vc_reserve(&mip->tried, &mip->tried_capacity, k + 1, sizeof hash));
    if (is_first) {
        mip->tried[mip->tried_count++] = hash;
    }
    pthread_mutex_unlock(&mip->proving);
    return is_first;
}

/* Whether the upper bound is within a tenth of the allowed gap of the point's own value. */
static bool is_sharp(const vc_worker *worker, const vc_findings *found, double value) {
    const vc_claim *best = vc_ledger_best(found->ledger, VC_GOAL_UPPER);
    return best && !worker->mip->request->exact && worker->effort.digits <= 11 &&
           mpq_get_d(best->bound) - value <=
               pow(10, -worker->effort.digits - 1) * fmax(1, fabs(value));
}

/* One run of the interior-point method. It shows most points to be useless, and gives planes. */
static bool is_promising(vc_worker *worker, const vc_model *fixed) {
    vc_solver *solver = NULL;
    vc_pair pair = {0};
    vc_ipm_summary summary = {.outcome = VC_IPM_STALLED};
    vc_ipm_request request = {.log10_tolerance = -fmin(worker->effort.digits + 2, 10),
                              .cutoff = INFINITY};
    if (vc_worked(worker, vc_solver_new(fixed, &worker->effort, &solver, NULL)) &&
        vc_worked(worker, vc_solver_run(solver, &request, &summary)) && worker->mip->uses_lp &&
        vc_worked(worker, vc_solver_points(solver, VC_POINT_LAST, &pair)) && pair.y.value) {
        vc_share_supports(worker, pair.y.value, summary.outcome != VC_IPM_PRIMAL_INFEASIBLE);
    }
    vc_pair_clear(&pair);
    vc_solver_free(solver);
    double limit = worker->mip->limit;
    return summary.outcome != VC_IPM_PRIMAL_INFEASIBLE &&
           (summary.log10_error > -3 || vc_suggests_ray(&summary) ||
            summary.progress.dual_objective < limit + 1e-9 * fmax(1, fabs(limit)));
}

static vc_code search_fixed(vc_worker *worker, vc_findings *found, const vc_point *x) {
    const vc_effort *effort = &worker->effort;
    if (worker->program->has_cones || found->model->quadratic_count > 0) {
        VC_TRY(is_promising(worker, found->model) ? VC_OK : VC_UNPROVEN);
        return vc_search_fully(worker->mip, found, effort);
    }
    double value = vc_program_objective(worker->program, x->value);
    VC_TRY(vc_tolerate(vc_findings_offer_point(found, effort, VC_GOAL_UPPER, false, x)));
    if (!is_sharp(worker, found, value)) {
        VC_TRY(vc_tolerate(vc_prove_point_on_box_faces(found, effort, VC_GOAL_UPPER, x)));
    }
    return is_sharp(worker, found, value) ? VC_OK : vc_search_fully(worker->mip, found, effort);
}

/* The findings' estimate is the incumbent, as exactly as it is known. */
static vc_code keep_point(vc_mip *mip, const vc_findings *found, const double *x) {
    const vc_claim *claim = vc_ledger_best(found->ledger, VC_GOAL_UPPER);
    bool is_direct = claim->step_count == 0 && claim->witness.point.size == mip->program.columns;
    const vc_point hint = {mip->program.columns, mip->incumbent, NULL};
    vc_point *point = &mip->findings->estimate.x;
    vc_pair_clear(&mip->findings->estimate);
    VC_TRY(vc_point_copy(is_direct                 ? &claim->witness.point
                         : found->estimate.x.value ? &found->estimate.x
                                                   : &hint,
                         point));
    VC_TRY(mip->request->exact ? vc_point_make_exact(point) : VC_OK);
    for (int j = 0; j < point->size; j++) {
        int role = is_direct && claim->witness.role ? claim->witness.role[j] : VC_STAYS;
        if (mip->program.integer[j] || role == VC_AT_LOWER || role == VC_AT_UPPER) {
            vc_number value = mip->program.integer[j]
                                  ? vc_number_of(x[j])
                                  : vc_space_end(&found->model->variables, j, role == VC_AT_UPPER);
            point->value[j] = value.value;
            if (point->exact) {
                vc_number_to_mpq(value, point->exact[j]);
            }
        }
        mip->incumbent[j] = point->value[j];
    }
    return VC_OK;
}

static bool carry(vc_worker *worker, vc_derived *derived, const double *x) {
    vc_mip *mip = worker->mip;
    pthread_mutex_lock(&mip->proving);
    bool improved = vc_worked(worker, vc_derived_carry(derived, VC_GOAL_UPPER));
    if (improved) {
        memcpy(mip->incumbent, x, (size_t)worker->program->columns * sizeof *x);
        vc_adopt_upper_bound(mip);
        vc_worked(worker, keep_point(mip, &derived->findings, x));
    }
    pthread_mutex_unlock(&mip->proving);
    return improved;
}

bool vc_try_point(vc_worker *worker, const double *x) {
    const vc_program *program = worker->program;
    vc_point point = {0};
    bool is_usable = vc_worked(worker, vc_point_init(&point, program->columns, false));
    for (int j = 0; is_usable && j < program->columns; j++) {
        point.value[j] = program->integer[j] ? rint(x[j]) + 0.0 : x[j];
        is_usable = fabs(x[j]) < VC_LARGEST_MAGNITUDE;
    }
    vc_operation step = {0};
    vc_model *fixed = NULL;
    vc_effort finishing = vc_effort_finishing(&worker->effort);
    vc_derived derived = {worker->mip->findings, &finishing, .steps = &step, .step_count = 1};
    bool improved =
        is_usable && is_new(worker, point.value) &&
        vc_worked(worker, vc_fix_integers(program->model, point.value, &step, &fixed, NULL)) &&
        vc_worked(worker, vc_derived_open(&derived, fixed)) &&
        vc_worked(worker, search_fixed(worker, &derived.findings, &point)) &&
        carry(worker, &derived, point.value);
    vc_derived_close(&derived);
    vc_model_free(fixed);
    vc_operation_clear(&step);
    vc_point_clear(&point);
    return improved;
}
