#include "check/check.h"

#include "check/evaluation.h"
#include "check/tree.h"
#include "derive/resolve.h"
#include "field/witness.h"

#include <math.h>

typedef struct {
    vc_evaluation system;
    bool strict;
    mpq_ptr bound;
    vc_range range;
    mpq_t end, term, least;
} proof;

static vc_code refuse(const proof *p, bool is_row, int coordinate, const char *cause) {
    char name[128];
    vc_model_name(p->system.model, is_row, coordinate, name, sizeof name);
    return vc_fail(p->system.error, VC_UNPROVEN, "%s %s: %s", is_row ? "row" : "variable", name,
                   cause);
}

/* Whether the range respects one end of a box, or of its recession cone for a ray. */
static bool respects(proof *p, vc_number end, int side, bool strict) {
    if (isinf(end.value)) {
        return side * end.value > 0;
    }
    vc_number_to_mpq(p->system.goal == VC_GOAL_RAY ? vc_number_of(0) : end, p->end);
    vc_range_end(p->term, &p->range, side);
    int room = side < 0 ? mpq_cmp(p->term, p->end) : mpq_cmp(p->end, p->term);
    return strict ? room > 0 : room >= 0;
}

static vc_code check_box(proof *p, bool is_row, const vc_block *box) {
    for (int k = 0; k < box->size; k++) {
        bool strict = p->strict && vc_number_compare(box->lower[k], box->upper[k]) != 0;
        vc_evaluation_coordinate(&p->system, is_row, box->start + k, &p->range);
        if (!respects(p, box->lower[k], -1, strict) || !respects(p, box->upper[k], 1, strict)) {
            return refuse(p, is_row, box->start + k, "not proven within its bounds");
        }
    }
    return VC_OK;
}

/* Adds to the bound the least product of a multiplier in the range and a number in the box. That is
 * concave in the multiplier, so the ends of the range decide. False if it is not finite. */
static bool add_least_product(proof *p, vc_number lower, vc_number upper, const vc_range *offset) {
    for (int side = -1; side <= 1; side += 2) {
        vc_range_end(p->term, &p->range, side);
        int sign = mpq_sgn(p->term);
        if (sign != 0) {
            vc_number end = sign > 0 ? lower : upper;
            if (isinf(end.value)) {
                return false;
            }
            vc_number_to_mpq(end, p->end);
            mpq_sub(p->end, p->end, offset->middle);
            (sign > 0 ? mpq_sub : mpq_add)(p->end, p->end, offset->radius);
            mpq_mul(p->term, p->term, p->end);
        }
        if (side < 0 || mpq_cmp(p->term, p->least) < 0) {
            mpq_set(p->least, p->term);
        }
    }
    mpq_add(p->bound, p->bound, p->least);
    return true;
}

/* Adds inf d.x or inf y.(s - b) over a space. A cone's multiplier is in the dual cone, so the
 * infimum is at its apex. */
static vc_code add_support(proof *p, bool is_row, vc_range *offset) {
    const vc_model *model = p->system.model;
    const vc_space *space = is_row ? &model->rows : &model->variables;
    for (int i = 0; i < space->size; i++) {
        const vc_block *block = vc_space_block(space, i);
        bool box = block->kind == VC_SET_BOX;
        int entry = is_row ? vc_sparse_find(&model->b, i) : -1;
        if (!box && entry < 0) {
            continue;
        }
        vc_number_to_mpq(entry < 0 ? vc_number_of(0) : model->b.value[entry], offset->middle);
        vc_mpq_set_double(offset->radius, entry < 0 ? 0 : vc_radius_at(model->b.radius, entry));
        vc_mpq_shift(offset->radius, offset->radius, -model->finer_bits);
        vc_evaluation_coordinate(&p->system, is_row, i, &p->range);
        if (!add_least_product(p, box ? block->lower[i - block->start] : vc_number_of(0),
                               box ? block->upper[i - block->start] : vc_number_of(0), offset)) {
            return refuse(p, is_row, i, "its multiplier may press on an infinite bound");
        }
    }
    return VC_OK;
}

/* The cones of a space, and for a primal goal its boxes too. */
static vc_code check_sets(proof *p, bool is_row) {
    const vc_space *space = is_row ? &p->system.model->rows : &p->system.model->variables;
    bool primal = vc_goal_is_primal(p->system.goal);
    for (int k = 0; k < space->block_count; k++) {
        const vc_block *block = &space->blocks[k];
        VC_TRY(vc_poll(p->system.stop));
        if (block->kind == VC_SET_BOX) {
            VC_TRY(primal ? check_box(p, is_row, block) : VC_OK);
            continue;
        }
        vc_code code = vc_check_cone(&p->system, is_row, block, p->strict);
        if (code == VC_UNPROVEN) {
            return refuse(p, is_row, block->start,
                          primal ? "the block that starts here is not proven inside its cone"
                                 : "the multiplier of the block that starts here is not proven "
                                   "inside the dual cone");
        }
        VC_TRY(code);
    }
    return VC_OK;
}

static vc_code finish_primal(proof *p) {
    vc_evaluation *system = &p->system;
    for (int image = system->model->rows.size; image < system->image_count; image++) {
        vc_evaluation_image(system, image, &p->range);
        if (mpq_sgn(p->range.middle) != 0 || mpq_sgn(p->range.radius) != 0) {
            return vc_fail(system->error, VC_UNPROVEN, "a quadratic may curve along the ray");
        }
    }
    vc_evaluation_image(system, system->image_count, &p->range);
    vc_range_end(p->bound, &p->range, 1);
    if (system->goal == VC_GOAL_RAY && mpq_sgn(p->bound) >= 0) {
        return vc_fail(system->error, VC_UNPROVEN, "the ray is not proven to improve");
    }
    return VC_OK;
}

static vc_code finish_dual(proof *p) {
    vc_evaluation *system = &p->system;
    VC_TRY(vc_check_convexity(system));
    vc_number_to_mpq(system->goal == VC_GOAL_LOWER ? system->model->constant : vc_number_of(0),
                     p->bound);
    vc_range work;
    vc_range_init(&work);
    vc_evaluation_add_form(system, &system->hessian, &work);
    vc_range_end(p->term, &work, 1);
    mpq_sub(p->bound, p->bound, p->term);
    vc_code code = add_support(p, false, &work);
    if (code == VC_OK) {
        code = add_support(p, true, &work);
    }
    vc_range_clear(&work);
    if (code == VC_OK && system->goal == VC_GOAL_INFEASIBLE && mpq_sgn(p->bound) <= 0) {
        return vc_fail(system->error, VC_UNPROVEN, "the Farkas bound is not proven positive");
    }
    return code;
}

static vc_code prove(proof *p) {
    VC_TRY(vc_check_equations(&p->system));
    VC_TRY(check_sets(p, false));
    VC_TRY(check_sets(p, true));
    return vc_goal_is_primal(p->system.goal) ? finish_primal(p) : finish_dual(p);
}

static vc_code check_witness(const vc_model *model, vc_goal goal, bool strict,
                             const vc_witness *witness, const vc_stop *stop, mpq_ptr bound,
                             vc_error *error) {
    if (goal == VC_GOAL_INFEASIBLE && vc_model_has_empty_box(model)) {
        return VC_OK;
    }
    proof p = {.strict = strict && goal == VC_GOAL_UPPER, .bound = bound};
    vc_range_init(&p.range);
    mpq_inits(p.end, p.term, p.least, NULL);
    vc_code code = vc_evaluation_init(&p.system, model, goal, witness, error);
    p.system.stop = stop;
    if (code == VC_OK) {
        code = prove(&p);
    }
    vc_evaluation_clear(&p.system);
    vc_range_clear(&p.range);
    mpq_clears(p.end, p.term, p.least, NULL);
    return code;
}

vc_code vc_check_witness(const vc_model *model, vc_goal goal, bool strict,
                         const vc_witness *witness, mpq_ptr bound, vc_error *error) {
    return check_witness(model, goal, strict, witness, NULL, bound, error);
}

vc_code vc_check_claim(void *stop, const vc_model *problem, const vc_certificate *certificate,
                       const vc_claim *claim, vc_error *error) {
    VC_TRY(vc_poll(stop));
    if (vc_claim_has_tree(claim)) {
        return vc_check_tree(stop, problem, claim, error);
    }
    vc_resolved resolved;
    mpq_t bound;
    mpq_init(bound);
    vc_code code = vc_claim_resolve_until(problem, certificate, claim, stop, &resolved, error);
    if (code == VC_OK && vc_claim_is_explicit(claim)) {
        code = vc_field_prove(resolved.model, resolved.goal, resolved.negated, claim, stop, bound,
                              error);
    } else if (code == VC_OK) {
        code = check_witness(resolved.model, resolved.goal, claim->strict, &claim->witness, stop,
                             bound, error);
        (resolved.negated ? mpq_neg : mpq_set)(bound, bound);
    }
    int excess = mpq_cmp(bound, claim->bound);
    mpq_clear(bound);
    vc_resolved_clear(&resolved);
    VC_TRY(code);
    if ((claim->goal == VC_GOAL_UPPER && excess > 0) ||
        (claim->goal == VC_GOAL_LOWER && excess < 0)) {
        return vc_fail(error, VC_UNPROVEN, "the bound claimed is tighter than the witness proves");
    }
    return VC_OK;
}

vc_code vc_check_certificate(const vc_model *problem, const vc_certificate *certificate,
                             vc_error *error) {
    if (certificate->claim_count == 0) {
        return vc_fail(error, VC_UNPROVEN, "the certificate claims nothing");
    }
    for (int k = 0; k < certificate->claim_count; k++) {
        vc_error cause = {""};
        vc_code code = vc_check_claim(NULL, problem, certificate, certificate->claims[k], &cause);
        if (code != VC_OK) {
            return vc_fail(error, code, "claim %d: %s", k + 1,
                           cause.message[0] ? cause.message : vc_code_text(code));
        }
    }
    return VC_OK;
}
