#include "commands/tolerance/signs.h"

#include "commands/tolerance/budgets.h"
#include "commands/tolerance/choose.h"
#include "model/coordinates.h"

#include <math.h>
#include <string.h>

static bool has_long(const vc_number *numbers, int count) {
    for (int k = 0; k < count; k++) {
        int exponent = 0;
        double head = ldexp(frexp(numbers[k].value, &exponent), SHORT_BITS);
        const vc_rational *exact = numbers[k].exact;
        if (exact ? mpz_sizeinbase(mpq_numref(exact->rational), 2) > SHORT_BITS &&
                        mpz_cmp_ui(mpq_denref(exact->rational), 1) != 0
                  : head != floor(head) && numbers[k].value != floor(numbers[k].value)) {
            return true;
        }
    }
    return false;
}

static bool has_long_end(const vc_space *space) {
    for (const vc_block *box = space->blocks; box < space->blocks + space->block_count; box++) {
        if (box->kind == VC_SET_BOX &&
            (has_long(box->lower, box->size) || has_long(box->upper, box->size))) {
            return true;
        }
    }
    return false;
}

bool vc_looks_rounded(const vc_model *model) {
    for (int k = 0; k < model->quadratic_count; k++) {
        if (has_long(model->quadratics[k].value, model->quadratics[k].count)) {
            return true;
        }
    }
    return has_long(model->a.value, model->a.start[model->a.columns]) ||
           has_long(model->b.value, model->b.count) || has_long(model->c.value, model->c.count) ||
           has_long_end(&model->rows) || has_long_end(&model->variables);
}

/* NULL unless the best claim has one in the model's own coordinates. */
static const vc_point *own_point(const vc_findings *findings, vc_goal goal) {
    const vc_claim *claim = vc_ledger_best(findings->ledger, goal);
    return claim && claim->step_count == 0 &&
                   claim->witness.point.size == vc_unknown_count(findings->model, goal) &&
                   claim->witness.point.value
               ? &claim->witness.point
               : NULL;
}

static double largest(const vc_point *point) {
    double most = 0;
    for (int k = 0; point->value && k < point->size; k++) {
        most = fmax(most, fabs(point->value[k]));
    }
    return most;
}

bool vc_has_steep_ray(const vc_findings *findings) {
    const vc_point *ray = own_point(findings, VC_GOAL_RAY);
    const vc_sparse *c = &findings->model->c;
    double slope = 0;
    double cost = 0;
    for (int k = 0; ray && k < c->count; k++) {
        slope += c->value[k].value * ray->value[c->index[k]];
        cost = fmax(cost, fabs(c->value[k].value));
    }
    return ray && -slope > CLEAR_MARGIN * cost * largest(ray);
}

/* The terms of the bound L of claim/witness.h, which cancel too well for doubles. */
typedef struct {
    mpq_t sum, factor, term;
    double magnitude;
} farkas_sum;

static void add_term(farkas_sum *s, vc_number number, int sign) {
    if (isfinite(number.value)) {
        vc_number_to_mpq(number, s->term);
        mpq_mul(s->term, s->term, s->factor);
        (sign > 0 ? mpq_add : mpq_sub)(s->sum, s->sum, s->term);
        s->magnitude += fabs(mpq_get_d(s->term));
    }
}

static void add_least(farkas_sum *s, const vc_space *space, int coordinate) {
    if (vc_space_block(space, coordinate)->kind == VC_SET_BOX) {
        add_term(s, vc_space_end(space, coordinate, mpq_sgn(s->factor) < 0), 1);
    }
}

static void set_reduced_cost(farkas_sum *s, const vc_matrix *a, const vc_point *y, int j) {
    mpq_t entry;
    mpq_init(entry);
    mpq_set_ui(s->factor, 0, 1);
    for (int k = a->start[j]; k < a->start[j + 1]; k++) {
        vc_number_to_mpq(a->value[k], entry);
        vc_point_get(y, a->index[k], s->term);
        mpq_mul(entry, entry, s->term);
        mpq_sub(s->factor, s->factor, entry);
    }
    mpq_clear(entry);
}

/* `*relative` is the tolerance that the proof outlasts. */
static double farkas_margin(const vc_findings *findings, double *relative) {
    const vc_model *model = findings->model;
    const vc_point *y = own_point(findings, VC_GOAL_INFEASIBLE);
    *relative = 0;
    if (!y || vc_model_has_quadratic_rows(model) || vc_model_has_empty_box(model)) {
        return NAN;
    }
    farkas_sum s = {.magnitude = 0};
    mpq_inits(s.sum, s.factor, s.term, NULL);
    double norm = 0;
    for (int i = 0; i < model->rows.size; i++) {
        int entry = vc_sparse_find(&model->b, i);
        vc_point_get(y, i, s.factor);
        add_least(&s, &model->rows, i);
        add_term(&s, entry >= 0 ? model->b.value[entry] : vc_number_of(0), -1);
        norm = hypot(norm, y->value[i]);
        s.magnitude += fabs(y->value[i]);
    }
    double magnitude = s.magnitude;
    for (int j = 0; j < model->variables.size; j++) {
        if (vc_space_block(&model->variables, j)->kind == VC_SET_BOX) {
            set_reduced_cost(&s, &model->a, y, j);
            add_least(&s, &model->variables, j);
        }
    }
    double margin = mpq_get_d(s.sum);
    mpq_clears(s.sum, s.factor, s.term, NULL);
    *relative = margin / magnitude;
    return margin > 0 ? margin / norm : NAN;
}

double vc_infeasible_by(const vc_findings *findings) {
    double relative = 0;
    return farkas_margin(findings, &relative);
}

/* Nearly dependent equations, a face of rounded data, or a point far beyond the data. */
static bool is_frail(const vc_findings *findings, vc_goal goal) {
    const vc_claim *claim = vc_ledger_best(findings->ledger, goal);
    for (int k = 0; k < claim->step_count; k++) {
        if (strcmp(claim->steps[k].name, "combine") == 0 ||
            strcmp(claim->steps[k].name, "shear") == 0) {
            return true;
        }
    }
    double size = largest(&claim->witness.point);
    return (claim->step_count > 0 || claim->evidence_count > 0 ||
            (size > FAR_SIZE && size > SIZE_ROOM * vc_choose_size(findings->model))) &&
           (size > ABSURD_SIZE || vc_looks_rounded(findings->model));
}

bool vc_may_hang_on_rounding(const vc_findings *findings) {
    if (vc_findings_has(findings, VC_GOAL_INFEASIBLE)) {
        double relative = 0;
        farkas_margin(findings, &relative);
        return !(relative > CLEAR_MARGIN);
    }
    if (vc_findings_has(findings, VC_GOAL_RAY)) {
        return !vc_has_steep_ray(findings) || !vc_findings_has(findings, VC_GOAL_UPPER);
    }
    return !vc_findings_has_both_bounds(findings) || is_frail(findings, VC_GOAL_UPPER) ||
           is_frail(findings, VC_GOAL_LOWER);
}

/* The gradient of the Lagrangian. */
static void set_reduced_costs(const vc_model *model, const double *x, const double *y, double *d) {
    for (int k = 0; k < model->c.count; k++) {
        d[model->c.index[k]] = model->c.value[k].value;
    }
    for (int j = 0; j < model->variables.size; j++) {
        for (int k = model->a.start[j]; k < model->a.start[j + 1]; k++) {
            d[j] -= model->a.value[k].value * y[model->a.index[k]];
        }
    }
    for (int t = 0; t < model->quadratic_count; t++) {
        const vc_quadratic *q = &model->quadratics[t];
        for (int k = 0; k < q->count; k++) {
            double entry = q->value[k].value * (q->row == VC_OBJECTIVE_ROW ? 1 : -y[q->row]);
            d[q->first[k]] += entry * x[q->second[k]];
            d[q->second[k]] += q->first[k] != q->second[k] ? entry * x[q->first[k]] : 0;
        }
    }
}

/* The size times the derivative of the value by it. With no `y`, any limit that is met counts. */
static double size_effect(const vc_model *model, const double *x, const double *y) {
    const vc_model *written = model->origin;
    double size = mpq_get_d(model->variant->size);
    double *d = y ? VC_NEW(double, model->variables.size) : NULL;
    double effect = 0;
    if (d) {
        set_reduced_costs(model, x, y, d);
    }
    for (int j = 0; j < model->variables.size; j++) {
        if (fabs(x[j]) >= size / 2 && vc_space_block(&model->variables, j)->kind == VC_SET_BOX &&
            isinf(vc_space_end(&written->variables, j, x[j] > 0).value)) {
            effect += d ? fmax(0, -d[j] * x[j]) : INFINITY;
        }
    }
    for (int i = written->rows.size; y && i < model->rows.size; i++) {
        effect += fabs(y[i]) * vc_space_end(&model->rows, i, true).value;
    }
    free(d);
    return effect;
}

bool vc_size_decides(const vc_findings *findings) {
    const vc_model *model = findings->model;
    const vc_claim *upper = vc_ledger_best(findings->ledger, VC_GOAL_UPPER);
    if (!model->variant || mpq_sgn(model->variant->size) == 0 || !upper) {
        return false;
    }
    const vc_point *x = own_point(findings, VC_GOAL_UPPER);
    const vc_point *y = own_point(findings, VC_GOAL_LOWER);
    x = findings->estimate.x.value || !x ? &findings->estimate.x : x;
    y = y ? y : &findings->estimate.y;
    /* A bound that is not tight has multipliers that are not optimal. */
    double value = mpq_get_d(upper->bound);
    const vc_claim *lower = vc_ledger_best(findings->ledger, VC_GOAL_LOWER);
    double doubt = lower ? value - mpq_get_d(lower->bound) : 0;
    return x->value && size_effect(model, x->value, y->value) >
                           VC_SAME_VALUE * fmax(1, fabs(value)) + 2 * doubt;
}
