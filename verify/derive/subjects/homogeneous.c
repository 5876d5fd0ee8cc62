/* Strict inequalities as closed systems: scale the point by tau, and ask for a margin of 1. */
#include "derive/subjects/copy.h"
#include "derive/subjects/questions.h"
#include "model/terms.h"

#include <math.h>

typedef struct {
    vc_builder *builder;
    const vc_model *system;
    vc_rows rows; /* their constants go to tau */
    bool cone_margin, box_margin;
} homogeniser;

/* Adds sign * x_k, or sign * (A(x + e) + b tau)_k, to a row. */
static void add_coordinate(const homogeniser *h, int row, bool is_row, int k, int sign) {
    vc_copy_coordinate(h->builder, &h->rows, is_row, k, row, sign);
    if (!is_row || !h->cone_margin) {
        return;
    }
    const vc_matrix *a = &h->rows.transpose;
    for (int p = a->start[k]; p < a->start[k + 1]; p++) {
        const vc_block *block = vc_space_block(&h->system->variables, a->index[p]);
        int shift = sign * vc_cone_centre(block, a->index[p] - block->start);
        if (shift != 0) {
            vc_number entry = vc_copy_number(h->builder, a->value[p], 1);
            vc_builder_add(h->builder, row, VC_CONSTANT_COLUMN,
                           vc_builder_product(h->builder, entry, vc_number_of(shift)));
        }
    }
}

/* Makes a row sign * (coordinate - end * tau). */
static void add_end(const homogeniser *h, int row, bool is_row, int k, vc_number end, int sign) {
    add_coordinate(h, row, is_row, k, sign);
    vc_builder_add(h->builder, row, h->rows.constant_column,
                   vc_copy_number(h->builder, end, -sign));
}

static void add_interval(const homogeniser *h, bool is_row, int k, vc_number lower,
                         vc_number upper) {
    if (vc_number_compare(lower, upper) == 0) {
        int row = vc_builder_box(h->builder, VC_ROWS, 1, vc_number_of(0), vc_number_of(0));
        add_end(h, row, is_row, k, lower, 1);
        return;
    }
    if (lower.value != -INFINITY) {
        add_end(h, vc_append_at_least(h->builder, VC_ROWS, h->box_margin), is_row, k, lower, 1);
    }
    if (upper.value != INFINITY) {
        add_end(h, vc_append_at_least(h->builder, VC_ROWS, h->box_margin), is_row, k, upper, -1);
    }
}

static void add_cone_of_rows(const homogeniser *h, const vc_block *block) {
    int first = vc_builder_copy_block(h->builder, VC_ROWS, block);
    for (int k = 0; k < block->size; k++) {
        add_coordinate(h, first + k, true, block->start + k, 1);
        if (h->cone_margin) {
            vc_builder_add(h->builder, first + k, VC_CONSTANT_COLUMN,
                           vc_number_of(-vc_cone_centre(block, k)));
        }
    }
}

/* Whether scaling leaves a box coordinate's interval as it is. */
static bool is_conic(const vc_block *block, int k) {
    double lower = block->lower[k].value;
    double upper = block->upper[k].value;
    return (lower == 0 || lower == -INFINITY) && (upper == 0 || upper == INFINITY);
}

static void append_variables(const homogeniser *h) {
    const vc_space *space = &h->system->variables;
    for (int n = 0; n < space->block_count; n++) {
        const vc_block *block = &space->blocks[n];
        if (block->kind != VC_SET_BOX) {
            vc_builder_copy_block(h->builder, VC_VARIABLES, block);
            continue;
        }
        for (int k = 0; k < block->size; k++) {
            double lower = is_conic(block, k) ? block->lower[k].value : -INFINITY;
            double upper = is_conic(block, k) ? block->upper[k].value : INFINITY;
            int margin = h->box_margin && lower != upper;
            vc_builder_box(h->builder, VC_VARIABLES, 1, vc_number_of(lower + margin),
                           vc_number_of(upper - margin));
        }
    }
}

static void append_rows(const homogeniser *h, bool is_row) {
    const vc_space *space = is_row ? &h->system->rows : &h->system->variables;
    for (int n = 0; n < space->block_count; n++) {
        const vc_block *block = &space->blocks[n];
        if (is_row && block->kind != VC_SET_BOX) {
            add_cone_of_rows(h, block);
        }
        for (int k = 0; block->kind == VC_SET_BOX && k < block->size; k++) {
            if (is_row || !is_conic(block, k)) {
                add_interval(h, is_row, block->start + k, block->lower[k], block->upper[k]);
            }
        }
    }
}

static vc_code homogenise(vc_builder *builder, const vc_model *system, bool cone_margin,
                          bool box_margin) {
    homogeniser h = {builder, system, {.b = &system->b}, cone_margin, box_margin};
    VC_TRY(vc_matrix_transpose(&system->a, &h.rows.transpose));
    append_variables(&h);
    h.rows.constant_column = vc_append_at_least(builder, VC_VARIABLES, 1);
    append_rows(&h, false);
    append_rows(&h, true);
    vc_matrix_clear(&h.rows.transpose);
    return VC_OK;
}

vc_code vc_ask_interior(vc_builder *builder, const vc_model *system, bool in_boxes) {
    return homogenise(builder, system, true, in_boxes);
}

vc_code vc_ask_below(vc_builder *builder, const vc_model *system, mpq_srcptr level) {
    VC_TRY(homogenise(builder, system, false, false));
    int tau = system->variables.size;
    int row = vc_append_at_least(builder, VC_ROWS, 1);
    vc_copy_objective(builder, system, row, -1, 0, tau);
    vc_builder_add(builder, row, tau, vc_builder_number(builder, level));
    return VC_OK;
}
