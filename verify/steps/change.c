#include "steps/change.h"

#include <math.h>

static vc_code map_init(vc_map *map, int size) {
    *map = (vc_map){size, VC_NEW(int, size), VC_NEW(vc_combination, size)};
    if (!map->target || !map->extra) {
        return VC_NO_MEMORY;
    }
    for (int k = 0; k < size; k++) {
        map->target[k] = -1;
    }
    return VC_OK;
}

vc_code vc_change_init(vc_change *change, const vc_model *model) {
    *change = (vc_change){.builder = vc_builder_new()};
    VC_TRY(map_init(&change->maps[VC_VARIABLES], model->variables.size));
    VC_TRY(map_init(&change->maps[VC_ROWS], model->rows.size));
    return change->builder ? VC_OK : VC_NO_MEMORY;
}

void vc_change_clear(vc_change *change) {
    for (vc_map *map = change->maps; map < change->maps + 2; map++) {
        for (int k = 0; map->extra && k < map->size; k++) {
            vc_combination_clear(&map->extra[k]);
        }
        free(map->extra);
        free(map->target);
    }
    vc_builder_free(change->builder);
    *change = (vc_change){0};
}

void vc_change_keep_block(vc_change *change, vc_space_id space, const vc_block *block) {
    int first = vc_builder_copy_block(change->builder, space, block);
    for (int k = 0; k < block->size; k++) {
        change->maps[space].target[block->start + k] = first + k;
    }
}

void vc_change_keep_interval(vc_change *change, vc_space_id space, int coordinate, vc_number lower,
                             vc_number upper) {
    change->maps[space].target[coordinate] =
        vc_builder_box(change->builder, space, 1, lower, upper);
}

void vc_change_keep_space(vc_change *change, vc_space_id id, const vc_space *space,
                          const bool *removed) {
    for (int b = 0; b < space->block_count; b++) {
        const vc_block *block = &space->blocks[b];
        if (block->kind != VC_SET_BOX || !removed) {
            vc_change_keep_block(change, id, block);
            continue;
        }
        for (int k = 0; k < block->size; k++) {
            if (!removed[block->start + k]) {
                vc_change_keep_interval(change, id, block->start + k, block->lower[k],
                                        block->upper[k]);
            }
        }
    }
}

/* Appends the smaller cone of a face. Its half-lines start at the margin. */
static void append_kept(vc_change *change, vc_space_id space, int start, const vc_face *face,
                        vc_number margin) {
    vc_builder *builder = change->builder;
    int next = 0;
    if (face->order > 1) {
        next = vc_builder_cone(builder, space, VC_SET_SEMIDEFINITE, face->order, 0, NULL);
    }
    for (int k = 0; k < face->size; k++) {
        if (face->sign[k] != 0 && face->order > 1) {
            change->maps[space].target[start + k] = next++;
        } else if (face->sign[k] > 0) {
            vc_change_keep_interval(change, space, start + k, margin, vc_number_of(INFINITY));
        } else if (face->sign[k] < 0) {
            vc_change_keep_interval(change, space, start + k, vc_number_of(-INFINITY),
                                    vc_builder_scaled(builder, margin, -1, 0));
        }
    }
}

/* Appends the coordinates that the face does not keep, in the box [-reach, reach]. */
static void append_others(vc_change *change, vc_space_id space, int start, const vc_face *face,
                          double reach) {
    for (int k = 0; k < face->size; k++) {
        if (face->sign[k] == 0) {
            vc_change_keep_interval(change, space, start + k, vc_number_of(reach > 0 ? -reach : 0),
                                    vc_number_of(reach));
        }
    }
}

/* Enters each coefficient T(other, kept) of a face in a map: at (other, kept) if the other
 * coordinates are gone, and negated at (kept, other) if they remain. In the `adjoint`, T acts on
 * multipliers, so that off-diagonal entries count twice. */
static vc_code link_coordinates(vc_map *map, const vc_block *block, const vc_face *face,
                                bool adjoint) {
    for (int other = block->start; other < block->start + block->size; other++) {
        const vc_combination *value = &face->value[other - block->start];
        bool remains = map->target[other] >= 0;
        for (int k = 0; k < value->count; k++) {
            int kept = block->start + value->terms[k].index;
            vc_combination *extra = &map->extra[remains ? kept : other];
            VC_TRY(vc_combination_append(extra, map->target[remains ? other : kept],
                                         value->terms[k].value));
            mpq_ptr entry = extra->terms[extra->count - 1].value;
            if (remains) {
                mpq_neg(entry, entry);
            }
            if (adjoint) {
                mpq_mul_2exp(entry, entry, (mp_bitcnt_t)vc_block_doubling(block, other));
                mpq_div_2exp(entry, entry, (mp_bitcnt_t)vc_block_doubling(block, kept));
            }
        }
    }
    return VC_OK;
}

vc_code vc_change_restrict(vc_change *change, vc_space_id space, const vc_block *block,
                           const vc_face *face) {
    append_kept(change, space, block->start, face, vc_number_of(0));
    if (space == VC_ROWS) {
        append_others(change, space, block->start, face, 0);
    }
    return link_coordinates(&change->maps[space], block, face, false);
}

/* Makes the new semidefinite block the kept submatrix less margin * I. */
static vc_code shift_diagonal(vc_change *change, vc_space_id space, const vc_block *block,
                              const vc_face *face, vc_number margin) {
    vc_map *map = &change->maps[space];
    vc_code code = VC_OK;
    mpq_t shift;
    mpq_init(shift);
    vc_number_to_mpq(margin, shift);
    for (int i = 0; code == VC_OK && i < block->order; i++) {
        int k = vc_packed_index(i, i);
        if (face->sign[k] != 0 && space == VC_VARIABLES) {
            code = vc_combination_append(&map->extra[block->start + k], VC_CONSTANT_COLUMN, shift);
        } else if (face->sign[k] != 0) {
            vc_builder_add(change->builder, map->target[block->start + k], VC_CONSTANT_COLUMN,
                           vc_builder_scaled(change->builder, margin, -1, 0));
        }
    }
    mpq_clear(shift);
    return code;
}

vc_code vc_change_relax(vc_change *change, vc_space_id space, const vc_block *block,
                        const vc_face *face, vc_number margin) {
    append_kept(change, space, block->start, face, margin);
    if (space == VC_VARIABLES) {
        append_others(change, space, block->start, face, INFINITY);
    }
    if (face->order > 1 && margin.value != 0) {
        VC_TRY(shift_diagonal(change, space, block, face, margin));
    }
    return link_coordinates(&change->maps[space], block, face, true);
}

typedef struct {
    vc_change *change;
    mpq_t entry, partial, product;
} carrier;

/* Adds `carry->partial` times the old variable `column` to a new row. */
static void spread_over_columns(carrier *carry, int row, int column) {
    vc_builder *builder = carry->change->builder;
    const vc_map *map = &carry->change->maps[VC_VARIABLES];
    bool is_constant = column == VC_CONSTANT_COLUMN;
    if (is_constant || map->target[column] >= 0) {
        vc_builder_add(builder, row, is_constant ? column : map->target[column],
                       vc_builder_number(builder, carry->partial));
    }
    for (int k = 0; !is_constant && k < map->extra[column].count; k++) {
        const struct vc_term *term = &map->extra[column].terms[k];
        mpq_mul(carry->product, carry->partial, term->value);
        vc_builder_add(builder, row, term->index, vc_builder_number(builder, carry->product));
    }
}

/* Carries over one entry of A, b or c, or the constant, addressed as the builder does. */
static void carry_entry(carrier *carry, int row, int column, vc_number value) {
    const vc_map *rows = &carry->change->maps[VC_ROWS];
    const vc_map *columns = &carry->change->maps[VC_VARIABLES];
    int new_row = row < 0 ? row : rows->target[row];
    int row_terms = row < 0 ? 0 : rows->extra[row].count;
    bool row_stays = row < 0 || new_row >= 0;
    if (row_terms == 0 && (column < 0 || columns->extra[column].count == 0)) {
        int new_column = column < 0 ? column : columns->target[column];
        if (row_stays && (column < 0 || new_column >= 0)) {
            vc_builder_add(carry->change->builder, new_row, new_column, value);
        }
        return;
    }
    vc_number_to_mpq(value, carry->entry);
    if (row_stays) {
        mpq_set(carry->partial, carry->entry);
        spread_over_columns(carry, new_row, column);
    }
    for (int k = 0; k < row_terms; k++) {
        const struct vc_term *term = &rows->extra[row].terms[k];
        mpq_mul(carry->partial, carry->entry, term->value);
        spread_over_columns(carry, term->index, column);
    }
}

/* A quadratic may only have its variables renumbered or set to 0. Its row is in a box, which every
 * step keeps as it is, but for the ends. */
static vc_code carry_quadratic(vc_change *change, const vc_quadratic *quadratic, vc_error *error) {
    const vc_map *map = &change->maps[VC_VARIABLES];
    int row = quadratic->row < 0 ? quadratic->row : change->maps[VC_ROWS].target[quadratic->row];
    for (int k = 0; k < quadratic->count; k++) {
        int i = quadratic->first[k];
        int j = quadratic->second[k];
        if (map->extra[i].count > 0 || map->extra[j].count > 0) {
            return vc_fail(error, VC_UNPROVEN, "it would substitute into a quadratic");
        }
        if (map->target[i] >= 0 && map->target[j] >= 0) {
            vc_builder_quadratic(change->builder, row, map->target[i], map->target[j],
                                 quadratic->value[k]);
        }
    }
    return VC_OK;
}

vc_code vc_change_finish(vc_change *change, const vc_model *model, vc_model **out,
                         vc_error *error) {
    for (int k = 0; k < model->quadratic_count; k++) {
        VC_TRY(carry_quadratic(change, &model->quadratics[k], error));
    }
    carrier carry = {.change = change};
    mpq_inits(carry.entry, carry.partial, carry.product, NULL);
    for (int j = 0; j < model->a.columns; j++) {
        for (int k = model->a.start[j]; k < model->a.start[j + 1]; k++) {
            carry_entry(&carry, model->a.index[k], j, model->a.value[k]);
        }
    }
    for (int k = 0; k < model->b.count; k++) {
        carry_entry(&carry, model->b.index[k], VC_CONSTANT_COLUMN, model->b.value[k]);
    }
    for (int k = 0; k < model->c.count; k++) {
        carry_entry(&carry, VC_OBJECTIVE_ROW, model->c.index[k], model->c.value[k]);
    }
    carry_entry(&carry, VC_OBJECTIVE_ROW, VC_CONSTANT_COLUMN, model->constant);
    mpq_clears(carry.entry, carry.partial, carry.product, NULL);
    vc_builder *builder = change->builder;
    change->builder = NULL;
    return vc_builder_finish(builder, out, error);
}
