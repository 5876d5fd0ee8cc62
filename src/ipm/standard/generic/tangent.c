/* Minimises (w - x)'P(w - x) plus the sum of z0 |Fw + z / z0|^2 by conjugate gradients. */
#include "ipm/standard/tangent.h"

#include "linalg/krylov.h"

#define vc_find_tangent VC_REAL(vc_find_tangent)
vc_tangent_method vc_find_tangent;

enum { MOST_ITERATIONS = 1000, ROW_VECTORS = 2, COLUMN_VECTORS = 2 };

typedef struct {
    const vc_matrix *a;
    const vc_quadratic *p; /* NULL if none counts */
    real *weight, *image;  /* per row */
    real enough;           /* the squared gradient at which to stop */
} least_squares;

static real entry_of(const vc_point *point, int k) {
    return point->exact ? real_from_mpq(point->exact[k]) : real_of(point->value[k]);
}

/* out = A' weight (A x + image), where `image` is lost. */
static void apply_rows(const least_squares *s, const real *x, real *out) {
    const vc_matrix *a = s->a;
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            real *image = &s->image[a->index[k]];
            *image = real_madd(*image, real_from_number(a->value[k]), x[j]);
        }
    }
    for (int i = 0; i < a->rows; i++) {
        s->image[i] = real_mul(s->weight[i], s->image[i]);
    }
    for (int j = 0; j < a->columns; j++) {
        real sum = real_of(0);
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            sum = real_madd(sum, real_from_number(a->value[k]), s->image[a->index[k]]);
        }
        out[j] = sum;
    }
}

static void multiply(void *context, const real *x, real *out) {
    const least_squares *s = context;
    vc_zero(s->a->rows, s->image);
    apply_rows(s, x, out);
    for (int k = 0; s->p && k < s->p->count; k++) {
        int i = s->p->first[k];
        int j = s->p->second[k];
        real entry = real_scale(real_from_number(s->p->value[k]), i == j ? 0.5 : 1);
        out[i] = real_madd(out[i], entry, x[j]);
        out[j] = real_madd(out[j], entry, x[i]);
    }
}

static bool descend(void *context, const real *descent, real *direction) {
    const least_squares *s = context;
    vc_copy(s->a->columns, descent, direction);
    return real_gt(vc_dot(s->a->columns, descent, descent), s->enough);
}

/* Sets the weights, and the images to b + z / z0. */
static void pose(const least_squares *s, const vc_model *model, const vc_layout *layout,
                 const vc_model *program, const vc_point *z) {
    vc_zero(s->a->rows, s->image);
    for (int k = 0; k < program->b.count; k++) {
        s->image[program->b.index[k]] = real_from_number(program->b.value[k]);
    }
    for (int q = 0; q < model->quadratic_count; q++) {
        int row = model->quadratics[q].row;
        int head = row == VC_OBJECTIVE_ROW ? -1 : layout->rows.row[row];
        if (head < 0 || !(z->value[head] > 0)) {
            continue;
        }
        real weight = entry_of(z, head);
        int end = head + vc_space_block(&program->rows, head)->size;
        for (int i = head + 2; i < end; i++) {
            s->weight[i] = weight;
            s->image[i] = real_add(s->image[i], real_div(entry_of(z, i), weight));
        }
    }
}

static vc_code export_point(const real *w, int size, vc_point *out) {
    vc_point_clear(out);
    VC_TRY(vc_point_init(out, size, VC_REAL_BITS > 53));
    for (int j = 0; j < size; j++) {
        out->value[j] = real_to_double(w[j]);
        if (out->exact) {
            real_to_mpq(w[j], out->exact[j]);
        }
    }
    return VC_OK;
}

vc_code vc_find_tangent(const vc_model *model, const vc_layout *layout, const vc_model *program,
                        bool is_farkas, vc_pair *pair) {
    int64_t m = program->a.rows;
    int64_t n = program->a.columns;
    real *memory = VC_NEW(real, ROW_VECTORS * m + COLUMN_VECTORS * n);
    if (!memory) {
        return VC_NO_MEMORY;
    }
    real *w = memory + ROW_VECTORS * m;
    const vc_quadratic *p = program->quadratic_count > 0 && !is_farkas ? program->quadratics : NULL;
    real *gradient = w + n;
    least_squares s = {&program->a, p, memory, memory + m, real_of(0)};
    /* The gradient at w = 0 shows the size of the terms that cancel in it. */
    pose(&s, model, layout, program, &pair->y);
    apply_rows(&s, w, gradient);
    real noise = real_mul(vc_norm2(n, gradient), real_scale(real_epsilon(), 100));
    if (!is_farkas) {
        for (int j = 0; j < n; j++) {
            w[j] = entry_of(&pair->x, j);
        }
        pose(&s, model, layout, program, &pair->y);
        apply_rows(&s, w, gradient);
    }
    /* It stops above the rounding errors of the gradient, which lie in flat directions too. */
    s.enough =
        real_max(real_mul(vc_dot(n, gradient, gradient), real_epsilon()), real_square(noise));
    vc_scal(n, real_of(-1), gradient);
    vc_krylov krylov = {VC_CONJUGATE_GRADIENTS, n, n, MOST_ITERATIONS, &s, descend,
                        .multiply = multiply};
    vc_code code = vc_krylov_solve(&krylov, w, gradient) < 0 ? VC_NO_MEMORY
                                                             : export_point(w, (int)n, &pair->x);
    free(memory);
    return code;
}
