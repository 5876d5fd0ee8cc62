/* Variables 0 and 1 are free. Along e0 + e1 no quadratic curves, and every one-sided row gains
 * slack, which gives an interior and, with the right cost, a ray. */
#include "standard/planted_qcqp.h"

#include "api/drafting.h"

#include <math.h>
#include <stdbool.h>

enum { MOST = 12 };

typedef struct {
    test_random *random;
    vc_draft *draft;
    int size;
    double x[MOST];
    double gradient[MOST]; /* of the objective at x, as the multipliers so far require */
} plan;

static void draw_vector(const plan *p, double along_ray, double *out) {
    for (int j = 1; j < p->size; j++) {
        out[j] = random_between(p->random, 0, 3) ? random_between(p->random, -4, 4) : 0;
    }
    out[0] = along_ray - out[1];
}

static double dot(const plan *p, const double *left, const double *right) {
    double sum = 0;
    for (int j = 0; j < p->size; j++) {
        sum += left[j] * right[j];
    }
    return sum;
}

/* Adds sign |Fx|^2 / 2 to a row, and its gradient to `gradient`. Returns its value. */
static double add_squares(const plan *p, int64_t row, int sign, int rank, double *gradient) {
    double value = 0;
    for (int r = 0; r < rank; r++) {
        double f[MOST] = {0};
        draw_vector(p, 0, f);
        double image = dot(p, f, p->x);
        value += sign * image * image / 2;
        for (int64_t i = 0; i < p->size; i++) {
            gradient[i] += sign * image * f[i];
            for (int64_t j = 0; j <= i; j++) {
                vc_draft_add_quadratic(p->draft, row, 1, &i, &j, &(double){sign * f[i] * f[j]},
                                       NULL);
            }
        }
    }
    return value;
}

static void add_variable(plan *p, int j) {
    enum { FREE, LOWER, UPPER, BOTH, FIXED };
    int kind = j < 2 ? FREE : random_between(p->random, FREE, FIXED);
    bool active = kind == FIXED || (kind != FREE && random_between(p->random, 0, 1));
    p->x[j] = random_between(p->random, -3, 3);
    p->gradient[j] = active * (kind == UPPER ? -1 : 2);
    double lower = kind == FREE || kind == UPPER ? -INFINITY : p->x[j] - !active;
    double upper = kind == FREE || kind == LOWER ? INFINITY : p->x[j] + (kind == BOTH || !active);
    draft_variable(p->draft, lower, upper);
}

/* `side` is 1 for a lower end, -1 for an upper end, and 0 for an equation. */
static void add_row(plan *p, int side, int rank, bool active) {
    int64_t row = draft_row(p->draft, side < 0 ? -INFINITY : 0, side > 0 ? INFINITY : 0);
    double a[MOST] = {0};
    draw_vector(p, side, a);
    for (int j = 0; j < p->size; j++) {
        draft_entry(p->draft, row, j, a[j]);
    }
    double value = dot(p, a, p->x);
    value += add_squares(p, row, -side, rank, a);
    draft_entry(p->draft, row, VC_CONSTANT, (active ? 0 : 3 * side) - value);
    double multiplier = active * (side < 0 ? -1 : 1) * random_between(p->random, 1, 3);
    for (int j = 0; j < p->size; j++) {
        p->gradient[j] += multiplier * a[j];
    }
}

vc_problem *planted_qcqp(test_random *random, qcqp_answer answer, double *optimum) {
    plan p = {.random = random, .draft = vc_draft_new(), .size = random_between(random, 4, MOST)};
    for (int j = 0; j < p.size; j++) {
        add_variable(&p, j);
    }
    if (random_between(random, 0, 1)) {
        add_row(&p, 0, 0, true);
    }
    for (int k = random_between(random, 1, 6); k > 0; k--) {
        add_row(&p, random_between(random, 0, 1) ? 1 : -1,
                k % 2 * random_between(random, 1, p.size), k == 1 || random_between(random, 0, 1));
    }

    /* Asking for less than the optimum leaves no feasible point. */
    int64_t row = answer == QCQP_INFEASIBLE ? draft_row(p.draft, -INFINITY, 0) : VC_OBJECTIVE;
    double curved[MOST] = {0};
    *optimum = add_squares(&p, row, 1, random_between(random, 0, p.size), curved);
    if (answer == QCQP_UNBOUNDED) {
        p.gradient[0] = -1 - p.gradient[1];
    }
    for (int j = 0; j < p.size; j++) {
        draft_entry(p.draft, row, j, p.gradient[j] - curved[j]);
        *optimum += (p.gradient[j] - curved[j]) * p.x[j];
    }
    if (answer == QCQP_INFEASIBLE) {
        draft_entry(p.draft, row, VC_CONSTANT, 1 - *optimum);
        draft_entry(p.draft, VC_OBJECTIVE, 0, 1);
    }
    vc_problem *problem = NULL;
    assert_int_equal(vc_draft_finish(p.draft, &problem, NULL), VC_OK);
    return problem;
}
