/* The sparse and batched matrix operations of an iteration, against plain dense ones. */
#include "ipm/generic/newton.h"
#include "ipm/generic/slack.h"
#include "ipm/planted_program.h"
#include "linalg/generic/matrices.h"

/* A program, with a random interior point at which its cones are scaled. */
typedef struct {
    test_random random;
    vc_model *program;
    vc_form *form;
    vc_team *team;
    vc_data data;
    vc_cones cones;
    vc_iterate *point;
} fixture;

static void unpack(const vc_shape *shape, const real *rows, real *matrix) {
    int64_t n = shape->order;
    vc_zero(n * n, matrix);
    for (int k = 0; k < shape->size; k++) {
        matrix[shape->first[k] + shape->second[k] * n] = rows[k];
    }
    vc_mirror_lower(shape->order, matrix, shape->order);
}

/* Diagonal dominance makes both matrices definite. */
static void perturb(fixture *f, const vc_shape *shape) {
    int n = shape->order;
    real *noise = random_reals(&f->random, n * n);
    real *z = f->point->z + shape->tail;
    vc_axpy(shape->size, real_of(0.9 / n), noise, f->point->s + shape->start);
    vc_axpy((int64_t)n * n, real_of(0.9 / n), noise, z);
    vc_mirror_lower(n, z, n);
    for (int k = 0; k < shape->size; k++) {
        int i = shape->first[k];
        int j = shape->second[k];
        f->point->z[shape->start + k] = real_scale(z[i + j * n], i == j ? 1 : 2);
    }
    free(noise);
}

static void begin(fixture *f, program_recipe recipe) {
    double optimum = 0;
    f->random = (test_random){recipe.columns};
    f->program = planted_program(&f->random, &recipe, &optimum);
    assert_int_equal(vc_form_new(f->program, &f->form), VC_OK);
    assert_int_equal(vc_team_new(2, &f->team), VC_OK);
    assert_int_equal(vc_data_init(&f->data, f->form), VC_OK);
    assert_int_equal(vc_cones_init(&f->cones, f->form, f->team), VC_OK);
    f->point = vc_iterate_new(f->form);
    f->point->tau = f->point->kappa = real_of(1);
    for (int k = VC_SHAPE_NONNEGATIVE; k < f->form->shape_count; k++) {
        f->cones.cones[k].methods->unit(&f->form->shapes[k], f->point);
        if (k >= f->form->vector_shapes) {
            perturb(f, &f->form->shapes[k]);
        }
    }
    assert_true(vc_cones_scale(&f->cones, f->point));
}

static void end(fixture *f) {
    vc_iterate_hold(&f->point, NULL);
    vc_cones_clear(&f->cones);
    vc_data_clear(&f->data);
    vc_team_free(f->team);
    vc_form_free(f->form);
    vc_model_free(f->program);
}

/* A ring with `chords` random chords, in an order that leaves fill. */
static vc_shape ring(test_random *random, int order, int chords) {
    vc_shape shape = {.order = order, .first = VC_NEW(int, order *(order + 1))};
    shape.second = shape.first + order * (order + 1) / 2;
    for (int i = 0; i < order; i++) {
        for (int j = 0; j <= i; j++) {
            if (i - j <= 1 || i - j == order - 1 ||
                random_between(random, 1, order * order / 2) <= chords) {
                shape.first[shape.size] = i;
                shape.second[shape.size++] = j;
            }
        }
    }
    return shape;
}

static void multiply(int n, const real *a, const real *b, double beta, real *c) {
    vc_gemm(NULL, VC_PLAIN, VC_PLAIN, n, n, n, real_of(1), a, n, b, n, real_of(beta), c, n);
}

static void assert_factor_solves(test_random *random, const vc_shape *shape, vc_team *team) {
    int n = shape->order;
    real *rows = random_reals(random, shape->size);
    real *x = random_reals(random, n * n);
    real *slack = VC_NEW(real, 3 * n * n);
    real *inverse = slack + (int64_t)n * n;
    real *product = inverse + (int64_t)n * n;
    vc_slack_factor *factor = NULL;
    assert_int_equal(vc_slack_factor_new(shape, team, &factor), VC_OK);
    assert_false(vc_slack_factorise(factor, rows));
    for (int k = 0; k < shape->size; k++) {
        rows[k] = shape->first[k] == shape->second[k] ? real_of(1) : real_scale(rows[k], 1.0 / n);
    }
    assert_true(vc_slack_factorise(factor, rows));
    unpack(shape, rows, slack);
    multiply(n, x, slack, 0, product);
    vc_slack_divide(factor, product);
    assert_all_close(n * n, product, x, 64);

    vc_slack_invert(factor, inverse);
    multiply(n, x, inverse, 0, product);
    multiply(n, product, slack, 0, inverse);
    assert_all_close(n * n, inverse, x, 64);

    vc_symv(n, real_of(1), slack, n, x, real_of(0), product);
    vc_slack_solve_forward(factor, product);
    vc_slack_solve_backward(factor, product);
    assert_all_close(n, product, x, 64);
    vc_slack_factor_free(factor);
    free(rows);
    free(x);
    free(slack);
}

static void assert_products_match(test_random *random, const vc_shape *shape, vc_team *team) {
    int n = shape->order;
    real *rows = random_reals(random, shape->size);
    real *left = random_reals(random, n * n);
    real *product = random_reals(random, n * n);
    real *expected = copy_of(n * n, product);
    real *matrix = VC_NEW(real, n * n);
    vc_slack_product *sparse = NULL;
    assert_int_equal(vc_slack_product_new(shape, team, &sparse), VC_OK);
    unpack(shape, rows, matrix);
    for (int keep = 1; keep >= 0; keep--) {
        vc_slack_multiply(sparse, left, rows, keep, product);
        multiply(n, left, matrix, keep, expected);
        assert_all_close(n * n, product, expected, 4 * n);
    }
    vc_slack_gather(sparse, left, matrix, rows);
    for (int k = 0; k < shape->size; k++) {
        int i = shape->first[k];
        int j = shape->second[k];
        real mirror = i == j ? real_of(0) : expected[j + i * n];
        assert_close(rows[k], real_add(expected[i + j * n], mirror), 8 * n);
    }
    vc_slack_product_free(sparse);
    free(rows);
    free(left);
    free(product);
    free(expected);
    free(matrix);
}

static void sparse_slacks_act_as_dense_ones(void **state) {
    (void)state;
    static const int cases[][2] = {{9, 0}, {37, 600}, {70, 0}, {75, 25}};
    test_random random = {3};
    vc_team *team = NULL;
    assert_int_equal(vc_team_new(2, &team), VC_OK);
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        vc_shape shape = ring(&random, cases[k][0], cases[k][1]);
        assert_factor_solves(&random, &shape, team);
        assert_products_match(&random, &shape, team);
        free(shape.first);
    }
    vc_team_free(team);
}

/* out = A'GAx */
static void apply_cones(fixture *f, const real *x, real *out) {
    const vc_form *form = f->form;
    real *rows = VC_NEW(real, 2 * form->rows);
    vc_data_add_product(&f->data, x, rows);
    for (int k = form->vector_shapes; k < form->shape_count; k++) {
        vc_cone *cone = &f->cones.cones[k];
        cone->methods->multiply(cone, f->point, rows, rows + form->rows);
    }
    vc_zero(form->columns, out);
    vc_data_add_transposed(&f->data, 1, rows + form->rows, out);
    free(rows);
}

static void assert_schur_complement(fixture *f, int together) {
    int m = f->form->columns;
    vc_schur *schur = NULL;
    assert_int_equal(vc_schur_new(&f->data, &f->cones, 2, &schur), VC_OK);
    real *matrix = VC_NEW(real, m * m);
    for (int j = 0; j < m; j += together) {
        vc_schur_add_columns(schur, f->point, j, together < m - j ? together : m - j, j % 2,
                             matrix + (int64_t)j * m, m);
    }
    real *x = random_reals(&f->random, 3 * m);
    real *expected = x + m;
    real *product = expected + m;
    apply_cones(f, x, expected);
    vc_symv(m, real_of(1), matrix, m, x, real_of(0), product);
    assert_all_close(m, product, expected, 100 * real_to_double(vc_norm_inf(m, expected)));
    free(x);
    free(matrix);
    vc_schur_free(schur);
}

static void schur_complement_is_the_scaled_product(void **state) {
    (void)state;
    static const program_recipe recipes[] = {
        {.columns = 21, .block_count = 1, .block_order = 20, .density = 1},
        {.columns = 2, .block_count = 1, .block_order = 90, .density = 1},
        {.columns = 45, .block_count = 1, .block_order = 40, .density = 0.004},
        {.columns = 40, .block_count = 1, .block_order = 30, .density = 0.05},
        {.columns = 70, .inequalities = 3, .block_count = 9, .block_order = 5, .density = 0.05}};
    for (size_t k = 0; k < sizeof recipes / sizeof *recipes; k++) {
        fixture f;
        begin(&f, recipes[k]);
        assert_schur_complement(&f, 1);
        assert_schur_complement(&f, 7);
        assert_schur_complement(&f, 32);
        end(&f);
    }
}

/* A factor so wrong in one unknown that plain refinement diverges. */
typedef struct {
    vc_kkt base;
    vc_kkt *sound;
} spoilt_kkt;

static void solve_badly(vc_kkt *kkt, real *vector) {
    vc_kkt *sound = ((spoilt_kkt *)kkt)->sound;
    vector[1] = real_scale(vector[1], 5);
    sound->solve(sound, vector);
    vector[1] = real_scale(vector[1], 5);
}

static void refinement_overcomes_a_spoilt_factor(void **state) {
    (void)state;
    fixture f;
    begin(&f, (program_recipe){.columns = 60, .block_count = 1, .block_order = 14, .density = 0.3});
    vc_newton *newton = NULL;
    assert_int_equal(vc_newton_new(&f.data, f.team, &newton, NULL), VC_OK);
    assert_true(vc_cones_scale(&newton->cones, f.point));
    vc_measure(&f.data, f.point, &newton->residuals);
    assert_true(vc_newton_linearise(newton, f.point, false));
    spoilt_kkt spoilt = {*newton->kkt, newton->kkt};
    spoilt.base.solve = solve_badly;
    newton->kkt = &spoilt.base;

    vc_clock clock = {0};
    vc_effort effort = vc_effort_default(&clock);
    vc_newton_goal goal = {.reduction = {1, 1}};
    vc_newton_solve(newton, &goal);
    vc_newton_refine(newton, &goal, (double[]){-11, -11}, &effort);
    real *errors = copy_of(f.form->columns, newton->residuals.dual);
    vc_data_add_transposed(&f.data, -1, newton->direction->z, errors);
    assert_true(real_log10(vc_norm_inf(f.form->columns, errors)) < -10);
    free(errors);
    newton->kkt = spoilt.sound;
    vc_newton_free(newton);
    end(&f);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sparse_slacks_act_as_dense_ones),
        cmocka_unit_test(schur_complement_is_the_scaled_product),
        cmocka_unit_test(refinement_overcomes_a_spoilt_factor),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
