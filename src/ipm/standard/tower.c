/* A node bounds a new variable by the mean of its children, and has the sum of their weights. The
 * exponents multiply along each path, and so do the divisors of a dual power cone. */
#include "ipm/standard/tower.h"

#include "cones/cone.h"

#include <math.h>

enum { LARGEST_WHOLE = 8, MOST_CHILDREN = 4 };

/* A row of the original, or a new column. */
typedef struct {
    bool is_column;
    int index;
} child;

typedef struct {
    vc_builder *builder;
    int *place;
} assembly;

static bool is_large_power(const vc_block *block) {
    return vc_geometry_of(block->kind)->is_mean && block->size > LARGEST_WHOLE;
}

static void attach(const assembly *to, child from, int row) {
    if (from.is_column) {
        vc_builder_add(to->builder, row, from.index, vc_number_of(1));
    } else {
        to->place[from.index] = row;
    }
}

static child add_node(const assembly *to, vc_set_kind kind, int count, const child *children,
                      const vc_number *weights) {
    int first = vc_builder_cone(to->builder, VC_ROWS, kind, count + 1, count, weights);
    child node = {true, vc_builder_box(to->builder, VC_VARIABLES, 1, vc_number_of(-INFINITY),
                                       vc_number_of(INFINITY))};
    for (int k = 0; k <= count; k++) {
        attach(to, k < count ? children[k] : node, first + k);
    }
    return node;
}

/* Joins the children level by level, in place. */
static vc_code add_tree(const assembly *to, const vc_block *block, child *children,
                        vc_number *weights) {
    for (int k = 0; k < block->order; k++) {
        children[k] = (child){false, block->start + k};
        weights[k] = block->weights[k];
    }
    for (int count = block->order, joined = 0; count > 1; count = joined, joined = 0) {
        for (int first = 0; first < count; first += MOST_CHILDREN, joined++) {
            int size = count - first < MOST_CHILDREN ? count - first : MOST_CHILDREN;
            children[joined] =
                size == 1 ? children[first]
                          : add_node(to, block->kind, size, children + first, weights + first);
            vc_number total = weights[first];
            for (int k = 1; k < size; k++) {
                VC_TRY(
                    vc_number_add(vc_builder_pool(to->builder), total, weights[first + k], &total));
            }
            weights[joined] = total;
        }
    }
    int tail = block->size - block->order;
    int head = vc_builder_cone(to->builder, VC_ROWS, VC_SET_SECOND_ORDER, 1 + tail, 0, NULL);
    attach(to, children[0], head);
    for (int k = 0; k < tail; k++) {
        to->place[block->start + block->order + k] = head + 1 + k;
    }
    return VC_OK;
}

static vc_code add_block(const assembly *to, const vc_block *block) {
    if (!is_large_power(block)) {
        int first = vc_builder_copy_block(to->builder, VC_ROWS, block);
        for (int k = 0; k < block->size; k++) {
            to->place[block->start + k] = first + k;
        }
        return VC_OK;
    }
    child *children = VC_NEW(child, block->order);
    vc_number *weights = VC_NEW(vc_number, block->order);
    vc_code code = children && weights ? add_tree(to, block, children, weights) : VC_NO_MEMORY;
    free(children);
    free(weights);
    return code;
}

static vc_code assemble(const assembly *to, const vc_model *program) {
    const vc_matrix *a = &program->a;
    vc_builder_box(to->builder, VC_VARIABLES, a->columns, vc_number_of(-INFINITY),
                   vc_number_of(INFINITY));
    for (int b = 0; b < program->rows.block_count; b++) {
        VC_TRY(add_block(to, &program->rows.blocks[b]));
    }
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            vc_builder_add(to->builder, to->place[a->index[k]], j, a->value[k]);
        }
    }
    for (int k = 0; k < program->b.count; k++) {
        vc_builder_add(to->builder, to->place[program->b.index[k]], VC_CONSTANT_COLUMN,
                       program->b.value[k]);
    }
    for (int k = 0; k < program->c.count; k++) {
        vc_builder_add(to->builder, VC_OBJECTIVE_ROW, program->c.index[k], program->c.value[k]);
    }
    vc_builder_add(to->builder, VC_OBJECTIVE_ROW, VC_CONSTANT_COLUMN, program->constant);
    for (int k = 0; program->quadratic_count > 0 && k < program->quadratics->count; k++) {
        const vc_quadratic *p = program->quadratics;
        vc_builder_quadratic(to->builder, VC_OBJECTIVE_ROW, p->first[k], p->second[k], p->value[k]);
    }
    return VC_OK;
}

vc_code vc_towers_build(const vc_model *program, vc_towers *out, vc_error *error) {
    *out = (vc_towers){.column_count = program->variables.size, .row_count = program->rows.size};
    bool needed = false;
    for (int b = 0; b < program->rows.block_count; b++) {
        needed = needed || is_large_power(&program->rows.blocks[b]);
    }
    if (!needed) {
        return VC_OK;
    }
    out->place = VC_NEW(int, program->rows.size);
    assembly to = {vc_builder_new(), out->place};
    vc_code code = to.builder && to.place ? assemble(&to, program) : VC_NO_MEMORY;
    if (code != VC_OK) {
        vc_builder_free(to.builder);
        return vc_fail(error, code, "%s", vc_code_text(code));
    }
    return vc_builder_finish(to.builder, &out->program, error);
}

void vc_towers_clear(vc_towers *towers) {
    vc_model_free(towers->program);
    free(towers->place);
    *towers = (vc_towers){0};
}
