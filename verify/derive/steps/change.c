#include "derive/steps/change.h"

#include <math.h>

/* A bound on the time and memory that the fill-in of one step may take. */
static const double MOST_PRODUCTS = 4e7;

static vc_code map_init(vc_map *map, int size) {
    *map = (vc_map){.size = size, .target = VC_NEW(int, size)};
    if (!map->target) {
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
        vc_map_terms_clear(&map->extra);
        free(map->start);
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
    for (size_t t = 0; t < face->terms.count; t++) {
        const vc_map_term *term = &face->terms.items[t];
        int other = block->start + term->from;
        int kept = block->start + term->to;
        bool remains = map->target[other] >= 0;
        int exponent =
            adjoint ? vc_block_doubling(block, other) - vc_block_doubling(block, kept) : 0;
        VC_TRY(vc_map_terms_add(
            &map->extra, remains ? kept : other, map->target[remains ? other : kept],
            vc_builder_scaled(face->numbers, term->factor, remains ? -1 : 1, exponent)));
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
    for (int i = 0; code == VC_OK && i < block->order; i++) {
        int k = vc_packed_index(i, i);
        if (face->sign[k] != 0 && space == VC_VARIABLES) {
            code = vc_map_terms_add(&map->extra, block->start + k, VC_CONSTANT_COLUMN, margin);
        } else if (face->sign[k] != 0) {
            vc_builder_add(change->builder, map->target[block->start + k], VC_CONSTANT_COLUMN,
                           vc_builder_scaled(change->builder, margin, -1, 0));
        }
    }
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

/* Adds `value` times the old variable `column` to a new row. */
static void spread_over_columns(vc_change *change, int row, int column, vc_number value) {
    const vc_map *map = &change->maps[VC_VARIABLES];
    if (column == VC_CONSTANT_COLUMN) {
        vc_builder_add(change->builder, row, column, value);
        return;
    }
    if (map->target[column] >= 0) {
        vc_builder_add(change->builder, row, map->target[column], value);
    }
    for (size_t t = map->start[column]; t < map->start[column + 1]; t++) {
        const vc_map_term *term = &map->extra.items[t];
        vc_builder_add(change->builder, row, term->to,
                       vc_builder_product(change->builder, value, term->factor));
    }
}

/* Carries over one entry of A, b or c, or the constant, addressed as the builder does. */
static void carry_entry(vc_change *change, int row, int column, vc_number value) {
    const vc_map *map = &change->maps[VC_ROWS];
    if (row == VC_OBJECTIVE_ROW) {
        spread_over_columns(change, row, column, value);
        return;
    }
    if (map->target[row] >= 0) {
        spread_over_columns(change, map->target[row], column, value);
    }
    for (size_t t = map->start[row]; t < map->start[row + 1]; t++) {
        const vc_map_term *term = &map->extra.items[t];
        spread_over_columns(change, term->to, column,
                            vc_builder_product(change->builder, value, term->factor));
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
        if (map->start[i + 1] > map->start[i] || map->start[j + 1] > map->start[j]) {
            return vc_fail(error, VC_UNPROVEN, "it would substitute into a quadratic");
        }
        if (map->target[i] >= 0 && map->target[j] >= 0) {
            vc_builder_quadratic(change->builder, row, map->target[i], map->target[j],
                                 quadratic->value[k]);
        }
    }
    return VC_OK;
}

static double spread(const vc_map *map, int coordinate) {
    return 1 + (double)(map->start[coordinate + 1] - map->start[coordinate]);
}

/* At least the number of products that the new A takes. */
static double count_products(const vc_change *change, const vc_matrix *a) {
    double count = 0;
    for (int j = 0; j < a->columns; j++) {
        double columns = spread(&change->maps[VC_VARIABLES], j);
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            count += spread(&change->maps[VC_ROWS], a->index[k]) * columns - 1;
        }
    }
    return count;
}

vc_code vc_change_finish(vc_change *change, const vc_model *model, vc_model **out,
                         vc_error *error) {
    for (vc_map *map = change->maps; map < change->maps + 2; map++) {
        VC_TRY(vc_map_terms_group(&map->extra, map->size, &map->start));
    }
    if (count_products(change, &model->a) > MOST_PRODUCTS) {
        return vc_fail(error, VC_LIMIT, "the new model would take more than %g products",
                       MOST_PRODUCTS);
    }
    for (int k = 0; k < model->quadratic_count; k++) {
        VC_TRY(carry_quadratic(change, &model->quadratics[k], error));
    }
    for (int j = 0; j < model->a.columns; j++) {
        for (int k = model->a.start[j]; k < model->a.start[j + 1]; k++) {
            VC_TRY(vc_change_poll(change, k));
            carry_entry(change, model->a.index[k], j, model->a.value[k]);
        }
    }
    for (int k = 0; k < model->b.count; k++) {
        carry_entry(change, model->b.index[k], VC_CONSTANT_COLUMN, model->b.value[k]);
    }
    for (int k = 0; k < model->c.count; k++) {
        carry_entry(change, VC_OBJECTIVE_ROW, model->c.index[k], model->c.value[k]);
    }
    carry_entry(change, VC_OBJECTIVE_ROW, VC_CONSTANT_COLUMN, model->constant);
    VC_TRY(vc_poll(change->stop));
    vc_builder *builder = change->builder;
    change->builder = NULL;
    return vc_builder_finish(builder, out, error);
}
