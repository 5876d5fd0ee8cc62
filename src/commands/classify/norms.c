/* Polik and Terlaky's approximate Farkas theorem. Multipliers y that miss being a certificate by a
 * vector v, and have the value L, show that each feasible point has a norm of at least L / |v|.
 * That is the lower bound of the subject "norm" with the multipliers (y, |v|, v) / |v|. */
#include "commands/classify/stages.h"

#include "cones/cone.h"

#include <cblas.h>
#include <math.h>

/* Puts multipliers of a block into its dual set, by `margin` times their size if that is a cone. */
static vc_code make_dual(const vc_block *block, double margin, vc_cone_work *work, double *m) {
    if (block->kind == VC_SET_BOX) {
        for (int k = 0; k < block->size; k++) {
            m[k] = isfinite((m[k] > 0 ? block->lower : block->upper)[k].value) ? m[k] : 0;
        }
        return VC_OK;
    }
    vc_block dual = *block;
    dual.kind = vc_dual_kind(block->kind);
    double depth = margin * cblas_dnrm2(block->size, m, 1);
    for (int k = 0; k < block->size; k++) {
        m[k] *= vc_block_doubling(block, block->start + k) ? M_SQRT1_2 : 1;
    }
    VC_TRY(vc_project_cone(&dual, work, m));
    for (int k = 0; k < block->size; k++) {
        m[k] *= vc_block_doubling(block, block->start + k) ? M_SQRT2 : 1;
        m[k] += depth * vc_cone_centre(block, k);
    }
    return VC_OK;
}

/* For the blocks within the first `count` coordinates. With no margin, cones stay as they are. */
static vc_code make_all_dual(const vc_space *space, int count, double margin, double *m) {
    vc_cone_work work = {0};
    vc_code code = VC_OK;
    for (int n = 0; code == VC_OK && n < space->block_count && space->blocks[n].start < count;
         n++) {
        const vc_block *b = &space->blocks[n];
        if (b->kind == VC_SET_BOX || margin > 0) {
            code = make_dual(b, margin, &work, m + b->start);
        }
    }
    vc_cone_work_clear(&work);
    return code;
}

/* The exact v: the part of -A'y that is not in the variables' dual sets. */
static vc_code find_miss(const vc_model *model, const vc_point *y, double margin, vc_point *v) {
    const vc_matrix *a = &model->a;
    VC_TRY(vc_point_init(v, a->columns, true));
    mpq_t sum;
    mpq_t scratch;
    mpq_inits(sum, scratch, NULL);
    for (int j = 0; j < a->columns; j++) {
        mpq_set_ui(sum, 0, 1);
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            vc_add_product(sum, a->value[k], y->exact[a->index[k]], scratch);
        }
        mpq_neg(sum, sum);
        vc_point_set(v, j, sum);
    }
    vc_code code = make_all_dual(&model->variables, a->columns, fmax(margin, 1e-15), v->value);
    for (int j = 0; code == VC_OK && j < a->columns; j++) {
        code = vc_mpq_set_double(scratch, v->value[j]) ? VC_OK : VC_UNPROVEN;
        mpq_sub(sum, v->exact[j], scratch);
        bool is_kept = v->value[j] != 0 && vc_space_block(&model->variables, j)->kind == VC_SET_BOX;
        if (is_kept) {
            mpq_set_ui(sum, 0, 1);
        }
        vc_point_set(v, j, sum);
    }
    mpq_clears(sum, scratch, NULL);
    return code;
}

/* Completes y, whose rows from `head` on are still 0, to multipliers of the subject. */
static vc_code complete(const vc_model *model, int head, const vc_point *v, vc_point *y) {
    double length = 0;
    for (int j = 0, row = head + 1; row < y->size; j++) {
        int copies = 1 + vc_space_is_off_diagonal(&model->variables, j);
        for (int k = 0; k < copies; k++, row++) {
            mpq_div_2exp(y->exact[row], v->exact[j], (mp_bitcnt_t)copies - 1);
            length = hypot(length, v->value[j] / copies);
        }
    }
    mpq_t factor;
    mpq_t entry;
    mpq_inits(factor, entry, NULL);
    bool is_finite = length > 0 && vc_mpq_set_double(factor, (1 - 1e-9) / length);
    for (int i = 0; is_finite && i < y->size; i++) {
        mpq_mul(entry, y->exact[i], factor);
        if (i == head) {
            mpq_set_ui(entry, 1, 1);
        }
        vc_point_set(y, i, entry);
    }
    mpq_clears(factor, entry, NULL);
    return is_finite ? VC_OK : VC_UNPROVEN;
}

static vc_code offer_with_margin(vc_trial *trial, const vc_point *guess, double margin) {
    const vc_model *model = trial->model;
    int head = model->rows.blocks[model->rows.block_count - 1].start;
    vc_point y;
    vc_point v = {0};
    VC_TRY(vc_point_init(&y, model->rows.size, false));
    cblas_dcopy(head < guess->size ? head : guess->size, guess->value, 1, y.value, 1);
    vc_code code = make_all_dual(&model->rows, head, margin, y.value);
    code = code == VC_OK ? vc_point_make_exact(&y) : code;
    code = code == VC_OK ? find_miss(model, &y, margin, &v) : code;
    code = code == VC_OK ? complete(model, head, &v, &y) : code;
    code = code == VC_OK ? vc_trial_offer(trial, VC_GOAL_LOWER, &y) : code;
    vc_point_clear(&y);
    vc_point_clear(&v);
    return code;
}

/* `guess` holds multipliers of the system's leading rows, or is absent. */
static vc_code offer_guess(vc_trial *trial, const vc_point *guess) {
    static const double margins[] = {0, 1e-15, 1e-13, 1e-10};
    vc_code code = guess->value && trial->model->quadratic_count == 0 ? VC_UNPROVEN : VC_OK;
    for (size_t k = 0; code == VC_UNPROVEN && k < sizeof margins / sizeof *margins; k++) {
        code = offer_with_margin(trial, guess, margins[k]);
    }
    return vc_tolerate(code);
}

static vc_code bound_norm(vc_inquiry *inquiry, vc_system system, const vc_point *guess,
                          bool may_search) {
    vc_trial trial;
    vc_code code = vc_trial_open(inquiry, (vc_subject){system, VC_ASK_NORM}, NULL, &trial);
    trial.effort.digits = VC_NORM_DIGITS;
    bool is_aside = inquiry->facts.of[system].feasible && !vc_is_small(inquiry->findings->model);
    if (trial.effort.max_bits == 0) {
        trial.effort.max_bits = is_aside ? 53 : VC_PAIR_BITS;
    }
    code = code == VC_OK ? offer_guess(&trial, guess) : code;
    if (code == VC_OK && may_search) {
        code = vc_trial_search(&trial, vc_search_directly);
        code = code == VC_OK ? offer_guess(&trial, &trial.derived.findings.estimate.y) : code;
    }
    const vc_claim *bound = code == VC_OK ? vc_trial_best(&trial, VC_GOAL_LOWER) : NULL;
    /* Where points are known to exist, only a huge bound tells the user anything. */
    bool tells =
        bound && mpq_get_d(bound->bound) > (inquiry->facts.of[system].feasible ? VC_HUGE_NORM : 0);
    return vc_trial_finish(&trial, code, (unsigned)tells << VC_GOAL_LOWER);
}

static bool is_of_interest(const vc_system_facts *facts, const vc_point *estimate) {
    return !facts->infeasible &&
           (!facts->feasible || cblas_dnrm2(estimate->size, estimate->value, 1) > VC_HUGE_NORM);
}

/* A point of the problem is a multiplier of the dual's leading rows, once its matrices are doubled.
 */
static vc_code bound_dual_norm(vc_inquiry *inquiry, bool may_search) {
    const vc_point *x = &inquiry->findings->estimate.x;
    vc_point guess = {0};
    VC_TRY(x->value ? vc_point_init(&guess, x->size, false) : VC_OK);
    for (int j = 0; j < guess.size; j++) {
        guess.value[j] =
            ldexp(x->value[j], vc_space_is_off_diagonal(&inquiry->findings->model->variables, j));
    }
    vc_code code = bound_norm(inquiry, VC_SYSTEM_DUAL, &guess, may_search);
    vc_point_clear(&guess);
    return code;
}

vc_code vc_bound_norms(vc_inquiry *inquiry, bool may_search) {
    const vc_findings *findings = inquiry->findings;
    const vc_facts *facts = &inquiry->facts;
    if (vc_coordinate_count(findings->model) > VC_NORM_COORDINATES ||
        vc_has_added_coordinates(findings->model)) {
        return VC_OK;
    }
    if (is_of_interest(&facts->of[VC_SYSTEM_PROBLEM], &findings->estimate.x)) {
        VC_TRY(bound_norm(inquiry, VC_SYSTEM_PROBLEM, &findings->estimate.y, may_search));
    }
    if (facts->convex && !facts->of[VC_SYSTEM_PROBLEM].infeasible &&
        is_of_interest(&facts->of[VC_SYSTEM_DUAL], &findings->estimate.y)) {
        VC_TRY(bound_dual_norm(inquiry, may_search));
    }
    vc_point absent = {0};
    bool may_lack_optimum = (facts->cases & VC_CASE_A) && facts->cases != VC_CASE_A;
    return may_search && may_lack_optimum && findings->model->quadratic_count == 0
               ? bound_norm(inquiry, VC_SYSTEM_PAIR, &absent, true)
               : VC_OK;
}
