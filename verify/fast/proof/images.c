/* The images of each goal, as forms in its unknowns. */
#include "fast/proof/state.h"

#include <limits.h>

vc_form vc_proof_image(const vc_proof *proof, int image) {
    const vc_matrix *map = &proof->map;
    vc_form form = {.count = map->start[image + 1] - map->start[image]};
    if (form.count > 0) {
        form.index = map->index + map->start[image];
        form.value = map->value + map->start[image];
        form.radius = map->radius ? map->radius + map->start[image] : NULL;
    }
    int entry = proof->offset ? vc_sparse_find(proof->offset, image) : -1;
    if (entry >= 0) {
        form.constant = proof->offset->value[entry];
        form.constant_radius = proof->offset->radius ? proof->offset->radius[entry] : 0;
    }
    if (proof->goal == VC_GOAL_UPPER) {
        form.quadratic = vc_row_quadratic(proof->model, image);
    }
    return form;
}

/* The map is built in two passes over its entries. The first, with no `index` yet, counts them. */
static void put(vc_matrix *map, int image, int unknown, vc_number value, double radius) {
    if (!map->index) {
        map->start[image + 2]++;
        return;
    }
    int place = map->start[image + 1]++;
    map->index[place] = unknown;
    map->value[place] = value;
    if (map->radius) {
        map->radius[place] = radius;
    }
}

static void put_linear_part(vc_proof *proof) {
    const vc_matrix *a = &proof->model->a;
    bool primal = vc_goal_is_primal(proof->goal);
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            put(&proof->map, primal ? a->index[k] : j, primal ? j : a->index[k], a->value[k],
                a->radius ? a->radius[k] : 0);
        }
    }
}

/* Puts factor * Q, where a factor of NULL is 1. */
static vc_code put_quadratic(vc_proof *proof, const vc_quadratic *q, mpq_srcptr factor,
                             int first_image) {
    for (int k = 0; k < q->count; k++) {
        vc_number value = q->value[k];
        if (factor && proof->map.index) {
            mpq_mul(proof->scratch[1], factor, vc_number_rational(value, proof->scratch[1]));
            VC_TRY(vc_number_from_mpq(&proof->pool, proof->scratch[1], &value));
        }
        int shift = proof->multiplier_count;
        put(&proof->map, first_image + q->first[k], shift + q->second[k], value, 0);
        if (q->first[k] != q->second[k]) {
            put(&proof->map, first_image + q->second[k], shift + q->first[k], value, 0);
        }
    }
    return VC_OK;
}

static vc_code put_entries(vc_proof *proof) {
    const vc_model *model = proof->model;
    put_linear_part(proof);
    for (int k = 0; proof->goal != VC_GOAL_UPPER && k < model->quadratic_count; k++) {
        const vc_quadratic *q = &model->quadratics[k];
        if (proof->goal == VC_GOAL_RAY) {
            VC_TRY(put_quadratic(proof, q, NULL, model->rows.size + k * model->variables.size));
        } else if (q->row != VC_OBJECTIVE_ROW) {
            mpq_ptr factor = proof->scratch[0];
            vc_point_get(&proof->witness->point, q->row, factor);
            mpq_neg(factor, factor);
            VC_TRY(mpq_sgn(factor) != 0 ? put_quadratic(proof, q, factor, 0) : VC_OK);
        } else if (proof->goal == VC_GOAL_LOWER) {
            VC_TRY(put_quadratic(proof, q, NULL, 0));
        }
    }
    return VC_OK;
}

/* Adds up the terms of H that fall on one entry. */
static vc_code merge_duplicates(vc_proof *proof) {
    vc_matrix *map = &proof->map;
    int *latest = VC_NEW(int, map->rows); /* one past each unknown's latest entry */
    vc_code code = latest ? VC_OK : VC_NO_MEMORY;
    int count = 0;
    for (int i = 0, k = 0; code == VC_OK && i < map->columns; i++) {
        int first = count;
        for (; code == VC_OK && k < map->start[i + 1]; k++) {
            int place = latest[map->index[k]] - 1;
            if (place >= first) {
                vc_number *sum = &map->value[place];
                code = vc_number_add(&proof->pool, *sum, map->value[k], sum);
                continue;
            }
            map->index[count] = map->index[k];
            map->value[count] = map->value[k];
            if (map->radius) {
                map->radius[count] = map->radius[k];
            }
            latest[map->index[k]] = ++count;
        }
        map->start[i + 1] = count;
    }
    free(latest);
    return code;
}

static vc_code assemble(vc_proof *proof) {
    const vc_model *model = proof->model;
    vc_matrix *map = &proof->map;
    int64_t most = model->a.start[model->a.columns];
    for (int k = 0; k < model->quadratic_count; k++) {
        most += 2 * (int64_t)model->quadratics[k].count;
    }
    if (most > INT_MAX) {
        return VC_LIMIT;
    }
    *map = (vc_matrix){.rows = proof->unknown_count,
                       .columns = proof->image_count,
                       .start = VC_NEW(int, (size_t)proof->image_count + 2)};
    proof->owns_map = true;
    VC_TRY(map->start ? put_entries(proof) : VC_NO_MEMORY);
    for (int i = 0; i < map->columns; i++) {
        map->start[i + 2] += map->start[i + 1];
    }
    int count = map->start[map->columns + 1];
    map->index = VC_NEW(int, count);
    map->value = VC_NEW(vc_number, count);
    map->radius = model->a.radius ? VC_NEW(double, count) : NULL;
    if (!map->index || !map->value || (model->a.radius && !map->radius)) {
        return VC_NO_MEMORY;
    }
    VC_TRY(put_entries(proof));
    return !vc_goal_is_primal(proof->goal) && model->quadratic_count > 1 ? merge_duplicates(proof)
                                                                         : VC_OK;
}

vc_code vc_proof_build_map(vc_proof *proof) {
    const vc_model *model = proof->model;
    if (vc_goal_is_bound(proof->goal)) {
        proof->offset = proof->goal == VC_GOAL_UPPER ? &model->b : &model->c;
    }
    if (!vc_goal_is_primal(proof->goal) && model->quadratic_count == 0) {
        proof->map = model->a;
        return VC_OK;
    }
    vc_code code = assemble(proof);
    if (code == VC_LIMIT) {
        return vc_proof_fail(proof, VC_OBSTACLE_WITNESS,
                             "the quadratics, times their multipliers, are past the data's limits");
    }
    return code;
}
