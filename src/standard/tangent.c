/* Minimises the sum of z0 |Fw + z / z0|^2 by conjugate gradients. */
#include "standard/tangent.h"

#include <math.h>

enum { MOST_ITERATIONS = 2000 };
#define SMALLEST_GRADIENT 1e-26 /* squared, and relative to the first */

typedef struct {
    const vc_matrix *a;
    double *weight, *miss, *change; /* per row; the miss is weighted */
    double *gradient, *search;      /* per column */
} least_squares;

static void multiply(const least_squares *s, const double *x, double *out) {
    for (int i = 0; i < s->a->rows; i++) {
        out[i] = 0;
    }
    for (int j = 0; j < s->a->columns; j++) {
        for (int k = s->a->start[j]; k < s->a->start[j + 1]; k++) {
            out[s->a->index[k]] += s->a->value[k].value * x[j];
        }
    }
}

/* Returns its square. */
static double find_gradient(const least_squares *s) {
    double square = 0;
    for (int j = 0; j < s->a->columns; j++) {
        s->gradient[j] = 0;
        for (int k = s->a->start[j]; k < s->a->start[j + 1]; k++) {
            s->gradient[j] += s->a->value[k].value * s->miss[s->a->index[k]];
        }
        square += s->gradient[j] * s->gradient[j];
    }
    return square;
}

static void minimise(const least_squares *s, double *w) {
    double square = find_gradient(s);
    double enough = SMALLEST_GRADIENT * square;
    double carried = 0;
    for (int iteration = 0; iteration < MOST_ITERATIONS && square > enough; iteration++) {
        for (int j = 0; j < s->a->columns; j++) {
            s->search[j] = carried * s->search[j] - s->gradient[j];
        }
        multiply(s, s->search, s->change);
        double curvature = 0;
        for (int i = 0; i < s->a->rows; i++) {
            curvature += s->weight[i] * s->change[i] * s->change[i];
        }
        double step = square / curvature;
        if (!isfinite(step)) {
            return;
        }
        for (int j = 0; j < s->a->columns; j++) {
            w[j] += step * s->search[j];
        }
        for (int i = 0; i < s->a->rows; i++) {
            s->miss[i] += step * s->weight[i] * s->change[i];
        }
        carried = 1 / square;
        square = find_gradient(s);
        carried *= square;
    }
}

/* Starts from w = 0. */
static void pose(const least_squares *s, const vc_model *model, const vc_layout *layout,
                 const vc_model *program, const double *z) {
    for (int q = 0; q < model->quadratic_count; q++) {
        int row = model->quadratics[q].row;
        int head = row == VC_OBJECTIVE_ROW ? -1 : layout->rows.row[row];
        int end = head < 0 ? 0 : head + vc_space_block(&program->rows, head)->size;
        for (int i = head + 2; i < end; i++) {
            s->weight[i] = z[head];
            s->miss[i] = z[i];
        }
    }
    for (int k = 0; k < program->b.count; k++) {
        s->miss[program->b.index[k]] += s->weight[program->b.index[k]] * program->b.value[k].value;
    }
}

vc_code vc_find_tangent_point(const vc_model *model, const vc_layout *layout,
                              const vc_model *program, vc_pair *pair) {
    size_t rows = (size_t)program->a.rows;
    size_t columns = (size_t)program->a.columns;
    vc_point_clear(&pair->x);
    VC_TRY(vc_point_init(&pair->x, (int)columns, false));
    double *memory = VC_NEW(double, 3 * rows + 2 * columns);
    if (!memory) {
        return VC_NO_MEMORY;
    }
    least_squares s = {&program->a,       memory,
                       memory + rows,     memory + 2 * rows,
                       memory + 3 * rows, memory + 3 * rows + columns};
    pose(&s, model, layout, program, pair->y.value);
    minimise(&s, pair->x.value);
    free(memory);
    return VC_OK;
}
