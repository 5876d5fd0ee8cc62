#include "projection/arithmetic.h"

#include "linalg/sparse_ldl.h"

typedef struct {
    vc_team *team;
    vc_ldl *ldl;
    int order;
    int64_t entries;
    real *values, *work;
} factor_state;

static void *point_new(const vc_point *from) {
    real *point = VC_NEW(real, from->size);
    for (int k = 0; point && k < from->size; k++) {
        point[k] = from->exact ? real_from_mpq(from->exact[k]) : real_of(from->value[k]);
    }
    return point;
}

static vc_code point_export(const void *point, int size, bool exact, vc_point *out) {
    const real *entries = point;
    VC_TRY(vc_point_init(out, size, exact));
    for (int k = 0; k < size; k++) {
        out->value[k] = real_to_double(entries[k]);
        if (exact && !real_is_zero(entries[k])) {
            real_to_mpq(entries[k], out->exact[k]);
        }
    }
    return VC_OK;
}

static void point_set(void *point, int unknown, vc_number value) {
    ((real *)point)[unknown] = real_from_number(value);
}

static void point_move(void *point, const vc_image_map *system, const double *step, int exponent) {
    real *entries = point;
    for (int k = 0; k < system->unknowns; k++) {
        if (step[k] != 0) {
            real change = real_ldexp(real_of(step[k] * system->unit[k]), -exponent);
            entries[k] = real_add(entries[k], change);
        }
    }
}

static real coordinate_value(const real *point, const vc_image_map *system, int coordinate) {
    int image = coordinate - system->unknowns;
    if (image < 0) {
        return point[coordinate];
    }
    const vc_matrix *g = &system->g;
    real sum = real_from_number(system->offset[image]);
    for (int p = g->start[image]; p < g->start[image + 1]; p++) {
        if (!real_is_zero(point[g->index[p]])) {
            sum = real_madd(sum, real_from_number(g->value[p]), point[g->index[p]]);
        }
    }
    return sum;
}

static double excess(real value, vc_number end, int exponent) {
    if (isinf(end.value)) {
        return -end.value;
    }
    real difference = real_sub(value, real_from_number(end));
    return real_to_double(exponent == 0 ? difference : real_ldexp(difference, exponent));
}

static void point_excess(const void *point, const vc_image_map *system, int coordinate,
                         int exponent, double *over_lower, double *over_upper) {
    real value = coordinate_value(point, system, coordinate);
    *over_lower = excess(value, system->lower[coordinate], exponent) / system->unit[coordinate];
    *over_upper = excess(value, system->upper[coordinate], exponent) / system->unit[coordinate];
}

static void factor_free(void *factor) {
    factor_state *f = factor;
    if (f) {
        vc_ldl_free(f->ldl);
        vc_team_free(f->team);
        free(f->values);
        free(f->work);
        free(f);
    }
}

static vc_code factor_new(const vc_ldl_analysis *analysis, int order, int64_t entries, void **out) {
    factor_state *f = VC_NEW(factor_state, 1);
    if (!f) {
        return VC_NO_MEMORY;
    }
    *f = (factor_state){NULL, NULL, order, entries, VC_NEW(real, entries), VC_NEW(real, order)};
    vc_code code = f->values && f->work ? vc_team_new(1, &f->team) : VC_NO_MEMORY;
    code = code == VC_OK ? vc_ldl_new(analysis, f->team, &f->ldl) : code;
    if (code != VC_OK) {
        factor_free(f);
        return code;
    }
    *out = f;
    return VC_OK;
}

static vc_code factor_compute(void *factor, const double *values, bool regularise,
                              const vc_effort *effort) {
    factor_state *f = factor;
    for (int64_t p = 0; p < f->entries; p++) {
        f->values[p] = real_of(values[p]);
    }
    vc_ldl_regularisation regularisation = {
        .relative_floor = real_scale(real_epsilon(), 8),
        .replacement = real_epsilon(),
        .relative_replacement = real_scale(real_epsilon(), 1e4),
    };
    vc_team_watch(f->team, effort);
    if (vc_ldl_factor(f->ldl, f->values, regularise ? &regularisation : NULL) >= 0) {
        return VC_OK;
    }
    return vc_team_should_stop(f->team) ? VC_STOPPED : VC_UNPROVEN;
}

static void factor_solve(void *factor, double *x) {
    factor_state *f = factor;
    for (int k = 0; k < f->order; k++) {
        f->work[k] = real_of(x[k]);
    }
    vc_ldl_solve(f->ldl, 1, f->work, f->order);
    for (int k = 0; k < f->order; k++) {
        x[k] = real_to_double(f->work[k]);
    }
}

extern const vc_arithmetic VC_REAL(vc_arithmetic);
const vc_arithmetic VC_REAL(vc_arithmetic) = {
    .bits = VC_REAL_BITS,
    .point_new = point_new,
    .point_export = point_export,
    .point_set = point_set,
    .point_move = point_move,
    .point_excess = point_excess,
    .factor_new = factor_new,
    .factor_free = factor_free,
    .factor_compute = factor_compute,
    .factor_solve = factor_solve,
};
