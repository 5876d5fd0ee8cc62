/* The IPM on structured semidefinite programs whose answers are known in closed form. */
#include "ipm/ipm.h"
#include "ipm/planted_program.h"
#include "model/builder.h"

#include <math.h>
#include <string.h>

typedef struct {
    vc_clock clock;
    vc_effort effort;
    vc_model *program;
    vc_ipm *ipm;
    vc_ipm_summary summary;
} trial;

/* A program with free variables and one block, whose first row is 0. */
static vc_builder *one_block(int variables, int order) {
    vc_builder *builder = vc_builder_new();
    vc_builder_box(builder, VC_VARIABLES, variables, vc_number_of(-INFINITY),
                   vc_number_of(INFINITY));
    vc_builder_cone(builder, VC_ROWS, VC_SET_SEMIDEFINITE, order, 0, NULL);
    return builder;
}

static void put(vc_builder *builder, int column, int i, int j, double value) {
    vc_builder_add(builder, vc_packed_index(i, j), column, vc_number_of(value));
}

static void cost(vc_builder *builder, int column, double value) {
    vc_builder_add(builder, VC_OBJECTIVE_ROW, column, vc_number_of(value));
}

static vc_code begin(trial *t, vc_builder *builder, vc_error *error) {
    *t = (trial){0};
    t->effort = vc_effort_default(&t->clock);
    t->effort.threads = 2;
    assert_int_equal(vc_builder_finish(builder, &t->program, NULL), VC_OK);
    return vc_ipm_new(t->program, &t->effort, &t->ipm, error);
}

static void end(trial *t) {
    vc_ipm_free(t->ipm);
    vc_model_free(t->program);
}

/* Raises the precision, as the search does, for as long as the method stalls. */
static void solve(trial *t, double digits, int most_bits) {
    vc_ipm_request request = {
        .log10_tolerance = -digits, .cutoff = INFINITY, .seek_interior = true};
    for (int bits = 53; bits > 0 && bits <= most_bits; bits = vc_ipm_precision(bits + 1)) {
        assert_int_equal(vc_ipm_set_precision(t->ipm, bits, NULL), VC_OK);
        assert_int_equal(vc_ipm_run(t->ipm, &request, &t->summary), VC_OK);
        if (t->summary.outcome != VC_IPM_STALLED) {
            break;
        }
    }
}

static void assert_interior_optimum(const trial *t, double optimum, double tolerance) {
    vc_point x;
    vc_point z;
    mpq_t value;
    mpq_init(value);
    assert_int_equal(t->summary.outcome, VC_IPM_SOLVED);
    assert_int_equal(vc_ipm_point(t->ipm, VC_POINT_INTERIOR, &x, &z), VC_OK);
    assert_non_null(x.value);
    assert_non_null(z.value);
    assert_true(program_slack_is_interior(t->program, &x, 1));
    assert_true(program_multiplier_is_interior(t->program, &z));
    assert_true(program_dual_residual(t->program, &z, 1) <= tolerance);
    program_primal_value(t->program, &x, value);
    assert_true(fabs(mpq_get_d(value) - optimum) <= tolerance);
    program_dual_value(t->program, &z, value);
    assert_true(fabs(mpq_get_d(value) - optimum) <= tolerance);
    mpq_clear(value);
    vc_point_clear(&x);
    vc_point_clear(&z);
}

/* The max-cut relaxation of two interleaved cycles, of even and of odd length, and a lone node. */
enum { EVEN = 40, ODD = 41, NODES = EVEN + ODD + 1 };

static vc_builder *cut_of_cycles(void) {
    vc_builder *builder = one_block(NODES, NODES);
    for (int i = 0; i < NODES; i++) {
        cost(builder, i, 1);
        put(builder, i, i, i, 1);
    }
    for (int i = 0; i < EVEN + ODD; i++) {
        int next = i + 2 < EVEN + ODD ? i + 2 : i % 2;
        put(builder, VC_CONSTANT_COLUMN, i, i, -0.5);
        put(builder, VC_CONSTANT_COLUMN, i, next, 0.25);
    }
    return builder;
}

static void reorders_a_sparse_block_and_puts_it_back(void **state) {
    (void)state;
    trial t;
    assert_int_equal(begin(&t, cut_of_cycles(), NULL), VC_OK);
    solve(&t, 9, 53);
    assert_interior_optimum(&t, EVEN + ODD * (1 + cos(M_PI / ODD)) / 2, 1e-7);
    assert_true(t.summary.progress.iteration <= 20);
    end(&t);
}

/* Minimises x0 + 2^-80 x1 subject to x0 x1 >= 1. The dual's interior is 2^-80 thin, and the optimum
 * lies far beyond where doubles give out. The rotation keeps scaling from undoing that. */
static void finds_a_thin_interior_with_more_precision(void **state) {
    (void)state;
    vc_builder *builder = one_block(2, 2);
    cost(builder, 0, 1);
    cost(builder, 1, 0x1p-80);
    for (int column = 0; column < 2; column++) {
        put(builder, column, 0, 0, 1);
        put(builder, column, 1, 0, column == 0 ? 1 : -1);
        put(builder, column, 1, 1, 1);
    }
    put(builder, VC_CONSTANT_COLUMN, 0, 0, 2);
    put(builder, VC_CONSTANT_COLUMN, 1, 1, -2);
    trial t;
    assert_int_equal(begin(&t, builder, NULL), VC_OK);
    solve(&t, 25, 256);
    assert_int_equal(t.summary.outcome, VC_IPM_SOLVED);
    assert_true(fabs(t.summary.progress.primal_objective - 0x1p-39) <= 1e-24);
    vc_point z;
    assert_int_equal(vc_ipm_point(t.ipm, VC_POINT_INTERIOR, NULL, &z), VC_OK);
    assert_non_null(z.exact);
    mpq_t value;
    mpq_init(value);
    program_dual_value(t.program, &z, value);
    assert_true(fabs(mpq_get_d(value) - 0x1p-39) <= 1e-24);
    mpq_clear(value);
    vc_point_clear(&z);
    end(&t);
}

/* The slack is B + x0 diag(1, second) + x1 (E01 + E10), with B = [-1 1; 1 -1]. */
static vc_builder *two_by_two(double second, double weight) {
    vc_builder *builder = one_block(2, 2);
    cost(builder, 0, weight);
    put(builder, 0, 0, 0, 1);
    put(builder, 0, 1, 1, second);
    put(builder, 1, 1, 0, 1);
    put(builder, VC_CONSTANT_COLUMN, 0, 0, -1);
    put(builder, VC_CONSTANT_COLUMN, 1, 0, 1);
    put(builder, VC_CONSTANT_COLUMN, 1, 1, -1);
    return builder;
}

static void finds_rays_on_either_side(void **state) {
    (void)state;
    trial t;
    vc_point ray;
    assert_int_equal(begin(&t, two_by_two(-1, 1), NULL), VC_OK);
    solve(&t, 9, 53);
    assert_int_equal(t.summary.outcome, VC_IPM_PRIMAL_INFEASIBLE);
    assert_int_equal(vc_ipm_point(t.ipm, VC_POINT_LAST, NULL, &ray), VC_OK);
    assert_true(program_multiplier_is_interior(t.program, &ray));
    assert_true(program_dual_residual(t.program, &ray, 0) <= 1e-10);
    vc_point_clear(&ray);
    end(&t);

    assert_int_equal(begin(&t, two_by_two(1, -1), NULL), VC_OK);
    solve(&t, 9, 53);
    assert_int_equal(t.summary.outcome, VC_IPM_DUAL_INFEASIBLE);
    assert_int_equal(vc_ipm_point(t.ipm, VC_POINT_LAST, &ray, NULL), VC_OK);
    assert_true(program_slack_is_interior(t.program, &ray, 0));
    vc_point_clear(&ray);
    end(&t);
}

/* The Schur complement of so many variables would take two terabytes. */
static void refuses_what_cannot_fit_in_memory(void **state) {
    (void)state;
    enum { VARIABLES = 500000 };
    vc_builder *builder = one_block(VARIABLES, 2);
    for (int j = 0; j < VARIABLES; j++) {
        put(builder, j, 1, 0, 1);
    }
    trial t;
    vc_error error;
    assert_int_equal(begin(&t, builder, &error), VC_LIMIT);
    assert_non_null(strstr(error.message, "2000."));
    end(&t);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reorders_a_sparse_block_and_puts_it_back),
        cmocka_unit_test(finds_a_thin_interior_with_more_precision),
        cmocka_unit_test(finds_rays_on_either_side),
        cmocka_unit_test(refuses_what_cannot_fit_in_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
