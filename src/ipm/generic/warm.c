/* A start near given points: they are blended with the usual start until they are well inside. */
#include "ipm/generic/state.h"

#include <float.h>

static void read_matrix(const vc_form *form, const vc_shape *shape, const vc_point *z, real *dual) {
    real *matrix = dual + shape->tail;
    int64_t n = shape->order;
    for (int i = 0; i < n; i++) {
        for (int j = 0; j <= i; j++) {
            int row = shape->block->start + vc_packed_index(shape->members[i], shape->members[j]);
            int exponent = form->dual_exponent - shape->exponent[i] - shape->exponent[j] - (i != j);
            matrix[i * n + j] = matrix[j * n + i] = real_ldexp(real_of(z->value[row]), exponent);
        }
    }
    for (int k = 0; k < shape->size; k++) {
        dual[shape->start + k] = real_ldexp(matrix[shape->first[k] * n + shape->second[k]],
                                            shape->first[k] != shape->second[k]);
    }
}

static void read_points(const vc_data *data, const vc_point *x, const vc_point *z,
                        vc_iterate *out) {
    const vc_form *form = data->form;
    for (int j = 0; j < form->columns; j++) {
        int place = form->column_place[j];
        out->x[place] =
            real_ldexp(real_of(x->value[j]), form->primal_exponent - form->column_exponent[place]);
    }
    vc_copy(form->rows, data->b, out->s);
    vc_data_add_product(data, out->x, out->s);
    vc_zero(form->shapes[VC_SHAPE_ZERO].size, out->s);
    for (int i = 0; i < z->size; i++) {
        int place = form->row_place[i];
        if (place >= 0 && place < form->vector_rows) {
            out->z[place] =
                real_ldexp(real_of(z->value[i]), form->dual_exponent - form->row_exponent[place]);
        }
    }
    for (int k = form->vector_shapes; k < form->shape_count; k++) {
        read_matrix(form, &form->shapes[k], z, out->z);
    }
}

/* Sets `point` to given + share * unit, and keeps its tau. */
static void blend(const vc_form *form, const vc_iterate *given, double share, vc_iterate *point) {
    int64_t length = vc_iterate_length(form);
    vc_zero(length, point->x);
    for (int k = VC_SHAPE_NONNEGATIVE; k < form->shape_count; k++) {
        vc_cone_methods_of(form, k)->unit(&form->shapes[k], point);
    }
    for (int64_t k = 0; k < length; k++) {
        point->x[k] = real_add(given->x[k], real_scale(point->x[k], share));
    }
}

static bool is_inside(vc_engine *engine, const vc_iterate *given, double share) {
    vc_iterate *point = engine->current;
    vc_cones *cones = &engine->newton->cones;
    blend(engine->data.form, given, share, point);
    real pairing = vc_dot(engine->data.form->rows, point->s, point->z);
    point->kappa = real_div(pairing, real_scale(point->tau, (double)cones->degree));
    return vc_cones_scale(cones, point);
}

/* Blends `given` into the current point with about the least share that will do, and frees it. */
static bool enter(vc_engine *engine, vc_iterate *given, double share) {
    while (share < 1 && !is_inside(engine, given, share)) {
        share = vc_should_stop(engine->effort) ? 1 : share * VC_SHARE_GROWTH;
    }
    bool inside = share < 1 && is_inside(engine, given, share * VC_EXTRA_DEPTH);
    vc_iterate_hold(&given, NULL);
    return inside;
}

bool vc_engine_move_inside(vc_engine *engine) {
    vc_iterate *given = vc_iterate_new(engine->data.form);
    if (!given) {
        return false;
    }
    vc_copy(vc_iterate_length(engine->data.form), engine->current->x, given->x);
    return enter(engine, given, fmax(fabs(real_to_double(engine->current->measures.mu)), DBL_MIN));
}

vc_code vc_engine_start_from(void *self, const vc_point *x, const vc_point *z, double error) {
    vc_engine *engine = self;
    vc_iterate *given = vc_iterate_new(engine->data.form);
    if (!given) {
        return VC_NO_MEMORY;
    }
    read_points(&engine->data, x, z, given);
    vc_team_watch(engine->team, engine->effort);
    bool inside = enter(engine, given, fmax(error * VC_FIRST_SHARE, VC_LEAST_SHARE));
    vc_team_watch(engine->team, NULL);
    engine->last_step = (vc_step){0};
    return inside ? VC_OK : VC_UNPROVEN;
}
