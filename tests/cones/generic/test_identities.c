/* The identities of a logarithmically homogeneous barrier F, of projections and of depths, for
 * every cone of the table. F takes v, which is z for a vector cone and s for a matrix cone, and w
 * is the other of the two. */
#include "ipm/generic/cone.h"
#include "linalg/generic/matrices.h"

enum { MOST = 28, TRIALS = 6 };

#define STEP 1e-4             /* of central differences */
#define DIFFERENCE_ERROR 1e-5 /* of them */
#define EXACT (1e4 * real_to_double(real_epsilon()))

typedef struct {
    test_random random;
    vc_model *program;
    const vc_block *block;
    vc_form *form;
    vc_cones cones;
    vc_cone *cone;
    vc_iterate *point, *direction;
    int n;
    real v[MOST], w[MOST], a[MOST], b[MOST]; /* an interior pair, and two directions */
} fixture;

/* Each row has a variable of its own, so a matrix stays whole. */
static vc_model *program_of(test_random *random, vc_set_kind kind, int size) {
    const vc_cone_descriptor *cone = vc_cone_of(kind);
    vc_builder *builder = vc_builder_new();
    vc_number weights[3];
    for (int k = 0; k < 3; k++) {
        weights[k] = vc_number_of(random_between(random, 1, 5));
    }
    int weight_count = cone->has_weights ? (size > 3 ? 3 : 2) : 0;
    int rows = size;
    if (kind == VC_SET_BOX) {
        vc_builder_box(builder, VC_ROWS, size, vc_number_of(0), vc_number_of(INFINITY));
    } else {
        while ((rows = (int)cone->coordinates(size, weight_count)) < 0) {
            assert_true(--size > 0);
        }
        vc_builder_cone(builder, VC_ROWS, kind, size, weight_count, weights);
    }
    assert_true(rows <= MOST);
    vc_builder_box(builder, VC_VARIABLES, rows, vc_number_of(-INFINITY), vc_number_of(INFINITY));
    for (int k = 0; k < rows; k++) {
        vc_builder_add(builder, k, k, vc_number_of(1));
    }
    vc_model *program = NULL;
    assert_int_equal(vc_builder_finish(builder, &program, NULL), VC_OK);
    return program;
}

static void load(const fixture *f, const real *v, const real *w, vc_iterate *out) {
    const vc_shape *shape = f->cone->shape;
    bool is_matrix = f->cone->methods->recover != NULL;
    vc_copy(f->n, is_matrix ? v : w, out->s);
    vc_copy(f->n, is_matrix ? w : v, out->z);
    for (int k = 0; is_matrix && k < f->n; k++) {
        int i = shape->first[k];
        int j = shape->second[k];
        real *matrix = out->z + shape->tail;
        matrix[i + j * shape->order] = matrix[j + i * shape->order] = real_ldexp(w[k], -(i != j));
    }
}

static void scale_at(fixture *f, const real *v, const real *w) {
    load(f, v, w, f->point);
    assert_true(f->cone->methods->scale(f->cone, f->point, real_of(1)));
}

/* Sets g = -F'(v), and scales the cone at the central pair (v, g), which fails unless g is in the
 * dual cone. */
static void centre_at(fixture *f, const real *v, real *g) {
    scale_at(f, v, f->w);
    f->cone->methods->offset(f->cone, f->point, &(vc_centring){real_of(1), NULL}, g);
    vc_axpy(f->n, real_of(1), f->w, g);
    scale_at(f, v, g);
}

static void multiply(fixture *f, const real *in, real *out) {
    f->cone->methods->multiply(f->cone, f->point, in, out);
}

static void expect_equal(const fixture *f, int count, const real *a, const real *b, double error) {
    for (int k = 0; k < count; k++) {
        if (!(fabs(real_to_double(real_sub(a[k], b[k]))) <= error)) {
            fail_msg("%s cone of size %d, entry %d: %.17g is not %.17g",
                     vc_cone_of(f->block->kind)->name, f->n, k, real_to_double(a[k]),
                     real_to_double(b[k]));
        }
    }
}

static void expect_near(const fixture *f, real a, double b, double error) {
    expect_equal(f, 1, &a, (real[]){real_of(b)}, error);
}

static void begin(fixture *f, vc_set_kind kind, int trial) {
    f->random = (test_random){100 * kind + trial + 1};
    f->program = program_of(&f->random, kind, trial % 2 ? 7 : 3);
    f->block = f->program->rows.blocks;
    f->n = f->block->size;
    assert_int_equal(vc_form_new(f->program, &f->form), VC_OK);
    assert_int_equal(vc_cones_init(&f->cones, f->form, NULL), VC_OK);
    f->cone = &f->cones.cones[f->form->shape_count - 1];
    f->point = vc_iterate_new(f->form);
    f->direction = vc_iterate_new(f->form);
    f->cone->methods->unit(f->cone->shape, f->point);
    for (int k = 0; k < f->n; k++) {
        f->v[k] = real_add(f->point->z[k], real_of(0.1 * random_unit(&f->random)));
        f->w[k] = real_add(f->point->s[k], real_of(0.1 * random_unit(&f->random)));
        f->a[k] = real_of(random_unit(&f->random));
        f->b[k] = real_of(random_unit(&f->random));
    }
}

static void for_each_cone(void **state) {
    void (*check)(fixture *) = *(void (**)(fixture *)) * state;
    for (int k = 0; k < VC_SET_KIND_COUNT * TRIALS; k++) {
        fixture f;
        begin(&f, (vc_set_kind)(k / TRIALS), k % TRIALS);
        check(&f);
        vc_iterate_hold(&f.point, NULL);
        vc_iterate_hold(&f.direction, NULL);
        vc_cones_clear(&f.cones);
        vc_form_free(f.form);
        vc_model_free(f.program);
    }
}

static void unit_is_central(fixture *f) {
    real unit[MOST];
    real g[MOST];
    vc_copy(f->n, f->point->z, unit);
    centre_at(f, unit, g);
    expect_equal(f, f->n, g, unit, 1e-8);
}

static void gradient_is_homogeneous(fixture *f) {
    real g[MOST];
    real other[MOST];
    centre_at(f, f->v, g);
    expect_near(f, vc_dot(f->n, g, f->v), (double)f->cones.degree, EXACT);
    vc_scal(f->n, real_of(3), f->v);
    centre_at(f, f->v, other);
    vc_scal(f->n, real_of(3), other);
    expect_equal(f, f->n, g, other, EXACT);
}

static void scaling_joins_the_pair(fixture *f) {
    real image[MOST];
    scale_at(f, f->v, f->w);
    multiply(f, f->v, image);
    expect_equal(f, f->n, image, f->w, 1e3 * EXACT);
    multiply(f, f->a, image);
    assert_true(real_is_positive(vc_dot(f->n, f->a, image)));
    real across = vc_dot(f->n, f->b, image);
    multiply(f, f->b, image);
    expect_near(f, real_sub(across, vc_dot(f->n, f->a, image)), 0, 1e3 * EXACT);
}

typedef struct {
    vc_hessian_sink sink;
    const fixture *f;
    real image[MOST]; /* of a */
} product_sink;

static void take_diagonal(vc_hessian_sink *sink, int i, real value) {
    product_sink *p = (product_sink *)sink;
    p->image[i] = real_madd(p->image[i], value, p->f->a[i]);
}

static void take_update(vc_hessian_sink *sink, int sign, const real *u) {
    product_sink *p = (product_sink *)sink;
    vc_axpy(p->f->n, real_scale(vc_dot(p->f->n, u, p->f->a), sign), u, p->image);
}

/* The Schur complement of a matrix cone is tested in ipm/. */
static void linear_system_gets_the_scaling(fixture *f) {
    const vc_cone_methods *methods = f->cone->methods;
    if (methods->recover) {
        return;
    }
    product_sink p = {{take_diagonal, take_update}, .f = f};
    scale_at(f, f->v, f->w);
    int width = methods->root_width ? methods->root_width(f->cone->shape) : 0;
    real *root = VC_NEW(real, width * f->n);
    if (width > 0) {
        methods->root(f->cone, root);
    } else {
        methods->describe(f->cone, &p.sink);
    }
    for (int64_t j = 0; j < width; j++) {
        take_update(&p.sink, 1, root + j * f->n);
    }
    free(root);
    real image[MOST];
    multiply(f, f->a, image);
    expect_equal(f, f->n, image, p.image, 1e3 * EXACT);
}

/* Central differences along a: of F', and of F''b / 2. */
static void differentiate(fixture *f, real *second, real *third) {
    vc_zero(f->n, second);
    vc_zero(f->n, third);
    for (int sign = -1; sign <= 1; sign += 2) {
        real moved[MOST];
        real value[MOST];
        vc_copy(f->n, f->v, moved);
        vc_axpy(f->n, real_of(sign * STEP), f->a, moved);
        centre_at(f, moved, value);
        vc_axpy(f->n, real_of(-sign / (2 * STEP)), value, second);
        multiply(f, f->b, value);
        vc_axpy(f->n, real_of(sign / (4 * STEP)), value, third);
    }
}

/* On the path the scaling is F'', and the corrector of (a, F''b) is F'''[a, b] / 2. */
static void derivatives_match_differences(fixture *f) {
    real second[MOST];
    real third[MOST];
    real g[MOST];
    real value[MOST];
    differentiate(f, second, third);
    centre_at(f, f->v, g);
    multiply(f, f->a, value);
    expect_equal(f, f->n, value, second,
                 DIFFERENCE_ERROR * (1 + real_to_double(vc_norm_inf(f->n, value))));
    multiply(f, f->b, value);
    load(f, f->a, value, f->direction);
    f->cone->methods->offset(f->cone, f->point, &(vc_centring){real_of(1), f->direction}, value);
    expect_equal(f, f->n, value, third,
                 DIFFERENCE_ERROR * (1 + real_to_double(vc_norm_inf(f->n, value))));
}

static void shadow_inverts_the_gradient(fixture *f) {
    const vc_barrier *barrier = vc_barriers[f->block->kind];
    assert_int_equal(barrier != NULL, vc_family_of(f->block->kind) == VC_FAMILY_BARRIER);
    if (!barrier) {
        return;
    }
    real g[MOST];
    real z[MOST];
    real *work = VC_NEW(real, barrier->work_size(f->block));
    if (barrier->prepare) {
        barrier->prepare(f->block, work);
    }
    centre_at(f, f->v, g);
    assert_true(barrier->shadow(f->block, work, g, z));
    expect_equal(f, f->n, z, f->v, 1e-10);
    free(work);
}

static double depth_of(const fixture *f, bool dual, const double *z) {
    double depth = 0;
    assert_int_equal(vc_cone_depth(NULL, f->block, dual, z, 100, &depth), VC_OK);
    return depth;
}

static void steps_reach_the_boundary(fixture *f) {
    scale_at(f, f->v, f->w);
    vc_axpy(f->n, real_of(-1), f->v, f->a);
    vc_axpy(f->n, real_of(-1), f->w, f->b);
    load(f, f->a, f->b, f->direction);
    for (vc_ipm_side side = VC_PRIMAL; side <= VC_DUAL && f->block->kind != VC_SET_BOX; side++) {
        double reach = f->cone->methods->reach(f->cone, side, f->point, f->direction, 10);
        for (int beyond = 0; beyond < 2; beyond++) {
            const real *from = side == VC_PRIMAL ? f->point->s : f->point->z;
            const real *change = side == VC_PRIMAL ? f->direction->s : f->direction->z;
            double z[MOST];
            for (int k = 0; k < f->n; k++) {
                z[k] = real_to_double(from[k]) +
                       reach * (beyond ? 1.03 : 0.99) * real_to_double(change[k]);
            }
            assert_int_equal(depth_of(f, side == VC_DUAL, z) < 0, beyond && reach < 10);
        }
    }
}

/* Moreau: z plus its negative part lies in the cone, that part in the dual, and they are
 * orthogonal. The pairing of two matrices on one side needs the doubling. */
static void projection_and_depth_agree(fixture *f) {
    for (int dual = 0; dual < 2 && f->block->kind != VC_SET_BOX; dual++) {
        double z[MOST];
        double part[MOST] = {0};
        double sum[MOST];
        double pairing = 0;
        for (int k = 0; k < f->n; k++) {
            z[k] = real_to_double(dual ? f->a[k] : f->b[k]);
        }
        assert_int_equal(vc_add_negative_part_until(NULL, f->block, dual, z, part), VC_OK);
        for (int k = 0; k < f->n; k++) {
            sum[k] = z[k] + part[k];
            part[k] = ldexp(part[k], vc_block_doubling(f->block, k) * (dual ? -1 : 1));
            pairing += sum[k] * part[k];
        }
        assert_true(depth_of(f, dual, sum) > -1e-9);
        assert_true(depth_of(f, !dual, part) > -1e-9);
        expect_near(f, real_of(pairing), 0, 1e-9);
        vc_cone_add_unit(f->block, 0.5 - depth_of(f, dual, z), z);
        expect_near(f, real_of(depth_of(f, dual, z)), 0.5, 1e-9);
    }
}

#define FOR_EACH_CONE(check)                                                                       \
    {                                                                                              \
#check, for_each_cone, NULL, NULL, &(void (*)(fixture *)) {                                \
            check                                                                                  \
        }                                                                                          \
    }

int main(void) {
    const struct CMUnitTest tests[] = {FOR_EACH_CONE(unit_is_central),
                                       FOR_EACH_CONE(gradient_is_homogeneous),
                                       FOR_EACH_CONE(scaling_joins_the_pair),
                                       FOR_EACH_CONE(linear_system_gets_the_scaling),
                                       FOR_EACH_CONE(derivatives_match_differences),
                                       FOR_EACH_CONE(shadow_inverts_the_gradient),
                                       FOR_EACH_CONE(steps_reach_the_boundary),
                                       FOR_EACH_CONE(projection_and_depth_agree)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
