/* Maps iterates back to the program's coordinates. */
#include "ipm/generic/state.h"

static bool is_ray(vc_ipm_outcome outcome) {
    return outcome == VC_IPM_PRIMAL_INFEASIBLE || outcome == VC_IPM_DUAL_INFEASIBLE;
}

const vc_iterate *vc_engine_last(const vc_engine *engine) {
    bool diverges = is_ray(engine->outcome) || engine->outcome == VC_IPM_LARGE_SOLUTIONS;
    return diverges ? engine->current : engine->best;
}

/* Writes the entries of one side, each as value / divisor * 2^(its own exponent + exponent). */
typedef struct {
    vc_point *point;
    real divisor;
    int exponent;
    mpq_t rational;
} writer;

static void write_entry(writer *w, int index, real value, int exponent) {
    value = real_ldexp(real_div(value, w->divisor), exponent + w->exponent);
    if (w->point->exact) {
        real_to_mpq(value, w->rational);
        vc_point_set(w->point, index, w->rational);
    } else {
        w->point->value[index] = real_to_double(value);
    }
}

static void write_primal(writer *w, const vc_form *form, const vc_iterate *iterate) {
    for (int j = 0; j < form->columns; j++) {
        int place = form->column_place[j];
        write_entry(w, j, iterate->x[place], form->column_exponent[place]);
    }
}

static void write_matrix(writer *w, const vc_shape *shape, const real *matrix) {
    for (int i = 0; i < shape->order; i++, matrix += shape->order) {
        for (int j = 0; j <= i; j++) {
            int row = shape->block->start + vc_packed_index(shape->members[i], shape->members[j]);
            write_entry(w, row, matrix[j], shape->exponent[i] + shape->exponent[j] + (i != j));
        }
    }
}

static void write_dual(writer *w, const vc_form *form, const vc_iterate *iterate) {
    for (int i = 0; i < w->point->size; i++) {
        int place = form->row_place[i];
        if (place >= 0 && place < form->vector_rows) {
            write_entry(w, i, iterate->z[place], form->row_exponent[place]);
        }
    }
    for (int k = form->vector_shapes; k < form->shape_count; k++) {
        write_matrix(w, &form->shapes[k], iterate->z + form->shapes[k].tail);
    }
}

static vc_code write_side(const vc_engine *engine, vc_point_choice choice, vc_ipm_side side,
                          vc_point *out) {
    const vc_form *form = engine->data.form;
    const vc_seek_side *found = &engine->seek.sides[side];
    const vc_iterate *iterate = choice == VC_POINT_LAST       ? vc_engine_last(engine)
                                : choice == VC_POINT_INTERIOR ? found->interior
                                                              : found->anchor;
    if (!out || !iterate) {
        return VC_OK;
    }
    int size = side == VC_PRIMAL ? form->columns : form->program->rows.size;
    VC_TRY(vc_point_init(out, size, VC_REAL_BITS > 53));
    int exponents[] = {form->primal_exponent, form->dual_exponent};
    writer w = {.point = out, .divisor = iterate->tau, .exponent = -exponents[side]};
    vc_ipm_outcome ray = side == VC_PRIMAL ? VC_IPM_DUAL_INFEASIBLE : VC_IPM_PRIMAL_INFEASIBLE;
    if (choice == VC_POINT_LAST && engine->outcome == ray) {
        w.divisor = iterate->measures.ray_gain[side];
        w.exponent = exponents[1 - side];
    }
    mpq_init(w.rational);
    (side == VC_PRIMAL ? write_primal : write_dual)(&w, form, iterate);
    mpq_clear(w.rational);
    return VC_OK;
}

vc_code vc_engine_point(const void *self, vc_point_choice choice, vc_point *x, vc_point *z) {
    if (x) {
        *x = (vc_point){0};
    }
    if (z) {
        *z = (vc_point){0};
    }
    VC_TRY(write_side(self, choice, VC_PRIMAL, x));
    vc_code code = write_side(self, choice, VC_DUAL, z);
    if (code != VC_OK && x) {
        vc_point_clear(x);
    }
    return code;
}

void vc_engine_balance(const void *self, double *balance) {
    const vc_engine *engine = self;
    const vc_form *form = engine->data.form;
    const vc_space *rows = &form->program->rows;
    const vc_iterate *iterate = vc_engine_last(engine);
    for (const vc_block *block = rows->blocks; block < rows->blocks + rows->block_count; block++) {
        for (int k = 0; block->kind == VC_SET_BOX && k < block->size; k++) {
            int i = form->row_place[block->start + k];
            if (i >= form->shapes[VC_SHAPE_NONNEGATIVE].start) {
                *balance++ = real_to_double(real_div(iterate->z[i], iterate->s[i]));
            }
        }
    }
}
