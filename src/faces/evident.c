/* Faces that one *item* exposes by itself. On the primal side an item is a row with the multiplier
 * 1 or -1, and its *image* is d = -A'y. On the dual side it is a variable that moves by 1 or -1,
 * and its image is Ar. The sum of all such items makes the step. */
#include "cones/cone.h"
#include "faces/budgets.h"
#include "faces/find.h"
#include "model/semidefinite.h"

#include <math.h>

typedef struct {
    bool is_primal;
    const vc_space *items, *images;
    const vc_matrix *vectors; /* a column per item */
    int image_sign;           /* of the image, relative to that column */
    const vc_sparse *offsets; /* b or c */
    int next_offset;
    vc_point sum; /* absent until an item is found */
    bool reduces_cone;
    mpq_t bound, factor, scratch;
} scan;

/* The block as the cone in which a normal (primal side) or a direction (dual side) must lie. */
static vc_block cone_of(const scan *state, const vc_block *block) {
    vc_block cone = *block;
    cone.kind = state->is_primal ? vc_dual_kind(block->kind) : block->kind;
    return cone;
}

static vc_number end_against(const vc_block *box, int coordinate, int sign) {
    return sign > 0 ? box->lower[coordinate - box->start] : box->upper[coordinate - box->start];
}

/* Whether the unit vector with this sign is a normal, or a direction, of its block. */
static bool allows_sign(const scan *state, const vc_block *block, int coordinate, int sign) {
    if (block->kind != VC_SET_BOX) {
        vc_block cone = cone_of(state, block);
        return vc_unit_sign(&cone, coordinate) == sign;
    }
    return state->is_primal ? isfinite(end_against(block, coordinate, sign).value)
                            : !isfinite(end_against(block, coordinate, -sign).value);
}

/* Whether a step changes a coordinate on which its vector is not 0. */
static bool would_change(const scan *state, const vc_space *space, int coordinate) {
    return state->is_primal ? !vc_space_is_fixed(space, coordinate, NULL)
                            : !vc_space_is_free(space, coordinate);
}

/* The end of the run of entries, from `first`, that lie in a block. */
static int run_end(const scan *state, int item, int first, const vc_block *block) {
    int end = first;
    while (end < state->vectors->start[item + 1] &&
           state->vectors->index[end] < block->start + block->size) {
        end++;
    }
    return end;
}

/* The cheap part of the test. `*on_axes` is cleared where an exact test must follow. */
static bool signs_fit(const scan *state, int item, int sign, bool *on_axes) {
    const vc_matrix *vectors = state->vectors;
    for (int k = vectors->start[item]; k < vectors->start[item + 1];) {
        const vc_block *block = vc_space_block(state->images, vectors->index[k]);
        int first = k;
        int fitting = 0;
        for (int end = run_end(state, item, k, block); k < end; k++) {
            int entry_sign = vectors->value[k].value > 0 ? sign : -sign;
            if (allows_sign(state, block, vectors->index[k], entry_sign)) {
                fitting++;
            } else if (!vc_is_symmetric_cone(block->kind) ||
                       vc_unit_sign(block, vectors->index[k]) != 0) {
                return false;
            }
        }
        if (fitting == 0) {
            return false;
        }
        *on_axes = *on_axes && fitting == k - first;
    }
    return true;
}

static void add_box_infimum(scan *state, const vc_space *space, int coordinate, vc_number normal,
                            int sign) {
    const vc_block *block = vc_space_block(space, coordinate);
    if (block->kind == VC_SET_BOX) {
        vc_number_to_mpq(normal, state->factor);
        if (sign < 0) {
            mpq_neg(state->factor, state->factor);
        }
        vc_add_product(state->bound, end_against(block, coordinate, mpq_sgn(state->factor)),
                       state->factor, state->scratch);
    }
}

/* Primal side: L >= 0. Dual side: c.r = 0, as a ray is for the main search to find. */
static bool bound_fits(scan *state, int item, int sign, vc_number offset) {
    if (!state->is_primal) {
        return vc_number_is_zero(offset);
    }
    vc_number_to_mpq(offset, state->bound);
    if (sign > 0) {
        mpq_neg(state->bound, state->bound);
    }
    add_box_infimum(state, state->items, item, vc_number_of(1), sign);
    const vc_matrix *vectors = state->vectors;
    for (int k = vectors->start[item]; k < vectors->start[item + 1]; k++) {
        add_box_infimum(state, state->images, vectors->index[k], vectors->value[k], -sign);
    }
    return mpq_sgn(state->bound) >= 0;
}

static vc_code test_second_order(scan *state, const vc_block *cone, const vc_combination *entries) {
    int heads = vc_geometry_of(cone->kind)->heads;
    mpq_set_ui(state->bound, 0, 1);
    if (entries->count >= heads && entries->terms[heads - 1].index == heads - 1) {
        mpq_mul(state->bound, entries->terms[0].value, entries->terms[heads - 1].value);
        mpq_mul_2exp(state->bound, state->bound, (mp_bitcnt_t)heads - 1);
    }
    for (int t = 0; t < entries->count; t++) {
        if (entries->terms[t].index >= heads) {
            mpq_mul(state->scratch, entries->terms[t].value, entries->terms[t].value);
            mpq_sub(state->bound, state->bound, state->scratch);
        }
    }
    return mpq_sgn(state->bound) >= 0 ? VC_OK : VC_UNPROVEN;
}

/* Tests the entries [first, end), whose signs fit, against their symmetric cone. */
static vc_code test_run(scan *state, const vc_block *cone, int first, int end, int sign) {
    vc_combination entries = {0};
    vc_code code = VC_OK;
    for (int k = first; code == VC_OK && k < end; k++) {
        int coordinate = state->vectors->index[k];
        vc_number_to_mpq(state->vectors->value[k], state->factor);
        if (sign < 0) {
            mpq_neg(state->factor, state->factor);
        }
        if (state->is_primal && vc_block_doubling(cone, coordinate)) {
            mpq_div_2exp(state->factor, state->factor, 1);
        }
        code = vc_combination_append(&entries, coordinate - cone->start, state->factor);
    }
    vc_subspace range = {0};
    if (code == VC_OK && cone->kind == VC_SET_SEMIDEFINITE) {
        code = vc_exact_semidefinite_range(cone->order, &entries,
                                           (int64_t)WORK_PER_ENTRY * entries.count, &range);
    } else if (code == VC_OK) {
        bool is_lorentz = vc_family_of(cone->kind) == VC_FAMILY_LORENTZ;
        code = is_lorentz ? test_second_order(state, cone, &entries) : VC_UNPROVEN;
    }
    vc_subspace_clear(&range);
    vc_combination_clear(&entries);
    return code == VC_LIMIT ? VC_UNPROVEN : code;
}

static vc_code test_cones(scan *state, int item, int sign) {
    for (int k = state->vectors->start[item]; k < state->vectors->start[item + 1];) {
        const vc_block *block = vc_space_block(state->images, state->vectors->index[k]);
        int end = run_end(state, item, k, block);
        if (vc_is_symmetric_cone(block->kind)) {
            VC_TRY(test_run(state, block, k, end, sign));
        }
        k = end;
    }
    return VC_OK;
}

static vc_code accept(scan *state, const vc_block *block, int item, int sign) {
    bool changes = would_change(state, state->items, item);
    state->reduces_cone = state->reduces_cone || block->kind != VC_SET_BOX;
    for (int k = state->vectors->start[item]; k < state->vectors->start[item + 1]; k++) {
        int image = state->vectors->index[k];
        changes = changes || would_change(state, state->images, image);
        state->reduces_cone =
            state->reduces_cone || vc_space_block(state->images, image)->kind != VC_SET_BOX;
    }
    if (!changes) {
        return VC_UNPROVEN;
    }
    if (!state->sum.value) {
        VC_TRY(vc_point_init(&state->sum, state->items->size, true));
    }
    mpq_set_si(state->sum.exact[item], sign, 1);
    return VC_OK;
}

/* The items come in increasing order. */
static vc_number offset_of(scan *state, int item) {
    const vc_sparse *offsets = state->offsets;
    while (state->next_offset < offsets->count && offsets->index[state->next_offset] < item) {
        state->next_offset++;
    }
    bool present =
        state->next_offset < offsets->count && offsets->index[state->next_offset] == item;
    return present ? offsets->value[state->next_offset] : vc_number_of(0);
}

static vc_code try_item(scan *state, const vc_block *block, int item) {
    for (int sign = 1; sign >= -1; sign -= 2) {
        bool on_axes = true;
        if (!allows_sign(state, block, item, sign) ||
            !signs_fit(state, item, sign * state->image_sign, &on_axes) ||
            !bound_fits(state, item, sign, offset_of(state, item))) {
            continue;
        }
        vc_code code = on_axes ? VC_OK : test_cones(state, item, sign * state->image_sign);
        if (code == VC_OK) {
            code = accept(state, block, item, sign);
        }
        if (code != VC_UNPROVEN) {
            return code;
        }
    }
    return VC_OK;
}

static vc_code try_items(scan *state, const vc_model *model) {
    for (int b = 0; b < state->items->block_count; b++) {
        const vc_block *block = &state->items->blocks[b];
        bool is_matrix = block->kind == VC_SET_SEMIDEFINITE;
        for (int k = 0; k < (is_matrix ? block->order : block->size); k++) {
            int item = block->start + (is_matrix ? vc_packed_index(k, k) : k);
            if (!state->is_primal || !vc_row_is_quadratic(model, item)) {
                VC_TRY(try_item(state, block, item));
            }
        }
    }
    return VC_OK;
}

vc_code vc_reduce_evidently(vc_chain *chain, const vc_effort *effort, vc_side side) {
    const vc_model *model = chain->model;
    bool is_primal = side == VC_SIDE_PRIMAL;
    vc_matrix rows = {0};
    scan state = {.is_primal = is_primal,
                  .items = is_primal ? &model->rows : &model->variables,
                  .images = is_primal ? &model->variables : &model->rows,
                  .vectors = is_primal ? &rows : &model->a,
                  .image_sign = is_primal ? -1 : 1,
                  .offsets = is_primal ? &model->b : &model->c};
    mpq_inits(state.bound, state.factor, state.scratch, NULL);
    vc_code code = is_primal ? vc_matrix_transpose(&model->a, &rows) : VC_OK;
    if (code == VC_OK) {
        code = try_items(&state, model);
    }
    vc_matrix_clear(&rows);
    if (code == VC_OK) {
        bool worthwhile = state.sum.value && (state.reduces_cone || chain->count > 0);
        code = worthwhile ? vc_chain_reduce(chain, effort, side, &state.sum) : VC_UNPROVEN;
    }
    vc_point_clear(&state.sum);
    mpq_clears(state.bound, state.factor, state.scratch, NULL);
    return code;
}
