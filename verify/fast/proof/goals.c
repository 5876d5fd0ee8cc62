/* What each goal asks of the enclosures: membership of sets, and a bound. */
#include "fast/proof/state.h"

/* A bound from doubles is good enough when its enclosure is this narrow, relative to its size.
 * Where the point moves, its radius causes most of the width, and rationals would not remove it. */
#define NARROW 0x1p-46
#define NARROW_WITH_RADIUS 0x1p-38

/* The variables or the rows, with the enclosure that is tested against their sets. */
typedef struct {
    bool is_row;
    const vc_space *space;
    vc_enclosure point;
} side;

static side side_of(vc_proof *proof, bool is_row) {
    bool is_image = is_row == vc_goal_is_primal(proof->goal);
    return (side){is_row, is_row ? &proof->model->rows : &proof->model->variables,
                  is_image ? vc_proof_images(proof) : vc_proof_unknowns(proof)};
}

static vc_code refuse(vc_proof *proof, const side *s, int coordinate, bool is_cone) {
    char name[256];
    vc_model_name(proof->model, s->is_row, coordinate, name, sizeof name);
    proof->obstacle->is_row = s->is_row;
    proof->obstacle->coordinate = coordinate;
    if (vc_goal_is_primal(proof->goal)) {
        return vc_proof_fail(proof, VC_OBSTACLE_SET,
                             is_cone ? "the cone that starts at %s is not proven to hold the point"
                                     : "%s is not proven within its bounds",
                             name);
    }
    return vc_proof_fail(proof, VC_OBSTACLE_SET,
                         is_cone ? "the multipliers from %s on are not proven in the dual cone"
                                 : "the multiplier of %s is not proven to have the right sign",
                         name);
}

static vc_code check_cones(vc_proof *proof, const side *s) {
    for (int b = 0; b < s->space->block_count; b++) {
        const vc_block *block = &s->space->blocks[b];
        vc_cone_query query = {block, &s->point, !vc_goal_is_primal(proof->goal), proof->strict,
                               &proof->effort};
        vc_code code = block->kind == VC_SET_BOX ? VC_OK : vc_cone_contains(&query);
        VC_TRY(code == VC_UNPROVEN ? refuse(proof, s, block->start, true) : code);
    }
    return VC_OK;
}

static bool box_contains(const vc_proof *proof, const side *s, vc_box box, int k, vc_ball *ball) {
    if (vc_box_contains(box, s->point.mid[k], s->point.radius[k], proof->strict)) {
        return true;
    }
    s->point.refine(s->point.context, k, ball);
    return vc_box_contains_ball(box, ball, proof->strict);
}

static vc_code check_boxes(vc_proof *proof, const side *s, vc_ball *ball) {
    for (int b = 0; b < s->space->block_count; b++) {
        const vc_block *block = &s->space->blocks[b];
        int end = block->kind == VC_SET_BOX ? block->start + block->size : 0;
        for (int k = block->start; k < end; k++) {
            vc_box box = vc_block_box(block, k);
            box = proof->goal == VC_GOAL_RAY ? vc_box_recession(box) : box;
            if (!box_contains(proof, s, box, k, ball)) {
                return refuse(proof, s, k, false);
            }
        }
    }
    return VC_OK;
}

/* The images Qx of a ray, which follow the rows. */
static vc_code check_products(vc_proof *proof, const side *rows, vc_ball *ball) {
    int first = proof->model->rows.size;
    for (int k = first; k < proof->image_count; k++) {
        if (!box_contains(proof, rows, (vc_box){vc_number_of(0), vc_number_of(0)}, k, ball)) {
            proof->obstacle->coordinate = (k - first) % proof->model->variables.size;
            return vc_proof_fail(proof, VC_OBSTACLE_SET,
                                 "a quadratic is not proven constant along the ray");
        }
    }
    return VC_OK;
}

static vc_form linear_form(const vc_sparse *vector) {
    return (vc_form){.count = vector->count,
                     .index = vector->index,
                     .value = vector->value,
                     .radius = vector->radius};
}

/* A total in two parts. With `exactly`, all of it goes to the ball. */
typedef struct {
    bool exactly;
    vc_sum sum;
    vc_ball ball;
    vc_ball term;
} total;

/* Adds factor * form, where a factor of NULL is 1. */
static void add_form(vc_proof *proof, const vc_form *form, mpq_srcptr factor, total *t) {
    vc_sum sum = t->exactly ? (vc_sum){0} : vc_form_sum(proof, form);
    if (t->exactly || !vc_sum_is_finite(sum)) {
        vc_form_ball(proof, form, &t->term);
    } else {
        vc_ball_set_sum(&t->term, sum);
    }
    if (factor) {
        mpq_mul(t->term.centre, t->term.centre, factor);
        mpq_mul(t->term.radius, t->term.radius, factor);
        mpq_abs(t->term.radius, t->term.radius);
    }
    mpq_add(t->ball.centre, t->ball.centre, t->term.centre);
    mpq_add(t->ball.radius, t->ball.radius, t->term.radius);
}

/* The upper end of the total is at least the objective, or c.x for a ray. */
static vc_code add_objective(vc_proof *proof, total *t) {
    vc_form form = linear_form(&proof->model->c);
    if (proof->goal == VC_GOAL_UPPER) {
        form.constant = proof->model->constant;
        form.quadratic = vc_row_quadratic(proof->model, VC_OBJECTIVE_ROW);
    }
    add_form(proof, &form, NULL, t);
    return VC_OK;
}

/* Whether doubles show that the term is exactly 0, so that rationals would add nothing. */
static bool infimum_is_zero(vc_box box, double mid, double radius) {
    return (mid == 0 && radius == 0) || (mid >= radius && box.lower.value == 0) ||
           (mid <= -radius && box.upper.value == 0);
}

static bool add_infimum(const side *s, vc_box box, int k, vc_exact_sum *exact, total *t) {
    double mid = s->point.mid[k];
    double radius = s->point.radius[k];
    if (infimum_is_zero(box, mid, radius) ||
        (!t->exactly && vc_box_add_infimum(box, mid, radius, &t->sum))) {
        return true;
    }
    s->point.refine(s->point.context, k, &t->term);
    return vc_box_add_exact_infimum(box, &t->term, exact);
}

static vc_code add_infima(vc_proof *proof, bool is_row, total *t) {
    side s = side_of(proof, is_row);
    vc_exact_sum exact;
    vc_exact_sum_init(&exact);
    vc_code code = VC_OK;
    for (int b = 0; b < s.space->block_count; b++) {
        const vc_block *block = &s.space->blocks[b];
        int end = block->kind == VC_SET_BOX ? block->start + block->size : 0;
        for (int k = block->start; code == VC_OK && k < end; k++) {
            if (!add_infimum(&s, vc_block_box(block, k), k, &exact, t)) {
                code = refuse(proof, &s, k, false);
            }
        }
    }
    vc_exact_sum_take(&exact, t->term.centre);
    mpq_add(t->ball.centre, t->ball.centre, t->term.centre);
    vc_exact_sum_clear(&exact);
    return code;
}

/* Adds -w'Hw/2. */
static void add_curvature(vc_proof *proof, total *t) {
    mpq_t factor;
    mpq_init(factor);
    for (int k = 0; k < proof->model->quadratic_count; k++) {
        const vc_quadratic *q = &proof->model->quadratics[k];
        mpq_set_si(factor, proof->goal == VC_GOAL_LOWER ? -1 : 0, 1);
        if (q->row != VC_OBJECTIVE_ROW) {
            vc_point_get(&proof->witness->point, q->row, factor);
        }
        if (mpq_sgn(factor) != 0) {
            add_form(proof, &(vc_form){.quadratic = q}, factor, t);
        }
    }
    mpq_clear(factor);
}

/* The lower end of the total is at most L, provided that the cones' terms are 0. */
static vc_code add_lagrangian(vc_proof *proof, total *t) {
    VC_TRY(add_infima(proof, false, t));
    VC_TRY(add_infima(proof, true, t));
    vc_form form = linear_form(&proof->model->b);
    if (proof->goal == VC_GOAL_LOWER) {
        form.constant = proof->model->constant;
    }
    add_form(proof, &form, NULL, t);
    add_curvature(proof, t);
    return VC_OK;
}

static bool has_right_sign(vc_goal goal, mpq_srcptr bound) {
    return (goal != VC_GOAL_RAY || mpq_sgn(bound) < 0) &&
           (goal != VC_GOAL_INFEASIBLE || mpq_sgn(bound) > 0);
}

/* Sets `bound` unless doubles overflow. `*settled` says that rationals would gain little. */
static vc_code evaluate_bound(vc_proof *proof, bool exactly, mpq_ptr bound, bool *settled) {
    bool primal = vc_goal_is_primal(proof->goal);
    total t = {.exactly = exactly};
    vc_ball_init(&t.ball);
    vc_ball_init(&t.term);
    vc_code code = primal ? add_objective(proof, &t) : add_lagrangian(proof, &t);
    *settled = false;
    if (code == VC_OK && vc_sum_is_finite(t.sum)) {
        vc_ball_set_sum(&t.term, t.sum);
        mpq_add(t.ball.centre, t.ball.centre, t.term.centre);
        mpq_add(t.ball.radius, t.ball.radius, t.term.radius);
        (primal ? vc_ball_upper : vc_ball_lower)(&t.ball, bound);
        double mid = 0;
        double radius = 0;
        vc_ball_enclose(&t.ball, &mid, &radius);
        double narrow = mpfr_zero_p(proof->radius) ? NARROW : NARROW_WITH_RADIUS;
        *settled = radius <= narrow * fabs(mid) && has_right_sign(proof->goal, bound);
    }
    vc_ball_clear(&t.ball);
    vc_ball_clear(&t.term);
    return code;
}

static vc_code find_bound(vc_proof *proof, mpq_ptr bound) {
    bool settled = false;
    if (!proof->witness->point.exact) {
        VC_TRY(evaluate_bound(proof, false, bound, &settled));
    }
    if (!settled) {
        VC_TRY(evaluate_bound(proof, true, bound, &settled));
    }
    if (!has_right_sign(proof->goal, bound)) {
        return vc_proof_fail(proof, VC_OBSTACLE_SIGN, "%s",
                             proof->goal == VC_GOAL_RAY
                                 ? "the ray is not proven to improve"
                                 : "the Farkas bound is not proven positive");
    }
    return VC_OK;
}

static vc_code check_primal_boxes(vc_proof *proof, const side *variables, const side *rows) {
    vc_ball ball;
    vc_ball_init(&ball);
    vc_code code = check_boxes(proof, variables, &ball);
    code = code == VC_OK ? check_boxes(proof, rows, &ball) : code;
    code = code == VC_OK ? check_products(proof, rows, &ball) : code;
    vc_ball_clear(&ball);
    return code;
}

/* The cones come last, as they cost the most. */
vc_code vc_proof_conclude(vc_proof *proof, mpq_ptr bound) {
    side variables = side_of(proof, false);
    side rows = side_of(proof, true);
    if (vc_goal_is_primal(proof->goal)) {
        VC_TRY(check_primal_boxes(proof, &variables, &rows));
    }
    VC_TRY(find_bound(proof, bound));
    VC_TRY(check_cones(proof, &variables));
    return check_cones(proof, &rows);
}
