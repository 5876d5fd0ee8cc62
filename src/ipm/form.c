#include "ipm/form.h"

#include "cones/cone.h"
#include "ipm/budgets.h"

#include <amd.h>

enum { LEFT_OUT = -1, WANTED = -2 };

static vc_shape *open_shape(vc_form *form, const vc_block *block) {
    vc_shape *shape = &form->shapes[form->shape_count++];
    *shape = (vc_shape){.kind = block ? block->kind : VC_SET_BOX, .block = block};
    shape->block_index = block ? (int)(block - form->program->rows.blocks) : -1;
    shape->start = form->rows;
    return shape;
}

static void place_row(vc_form *form, vc_shape *shape, int row) {
    form->row_place[row] = form->rows++;
    shape->size++;
}

static void place_scalars(vc_form *form, bool equations) {
    const vc_space *rows = &form->program->rows;
    vc_shape *shape = open_shape(form, NULL);
    for (int b = 0; b < rows->block_count; b++) {
        const vc_block *block = &rows->blocks[b];
        for (int k = 0; block->kind == VC_SET_BOX && k < block->size; k++) {
            if ((block->upper[k].value == 0) == equations) {
                place_row(form, shape, block->start + k);
            }
        }
    }
}

/* Sets `members` to an order that keeps the Cholesky factor of a large sparse block sparse. */
static vc_code order_members(int order, const int *place, int entries, int *members) {
    for (int i = 0; i < order; i++) {
        members[i] = i;
    }
    if (order < VC_SMALLEST_ORDERED ||
        (int64_t)(entries - order) * VC_DENSE_DIVISOR >= (int64_t)order * order) {
        return VC_OK;
    }
    int *start = VC_NEW(int, (int64_t)order + 1 + entries);
    if (!start) {
        return VC_NO_MEMORY;
    }
    int *index = start + order + 1;
    for (int i = 0, count = 0; i < order; place += ++i) {
        for (int j = 0; j < i; j++) {
            if (place[j] == WANTED) {
                index[count++] = j;
            }
        }
        start[i + 1] = count;
    }
    int status = amd_order(order, start, index, members, NULL, NULL);
    free(start);
    return status >= AMD_OK ? VC_OK : VC_NO_MEMORY;
}

static vc_code place_matrix(vc_form *form, const vc_block *block) {
    int *place = form->row_place + block->start;
    int order = block->order;
    int count = 0;
    for (int i = 0; i < order; i++) {
        place[vc_packed_index(i, i)] = WANTED;
    }
    for (int k = 0; k < block->size; k++) {
        count += place[k] == WANTED;
    }
    vc_shape *shape = open_shape(form, block);
    shape->order = order;
    shape->first = VC_NEW(int, 2 * ((int64_t)count + order));
    if (!shape->first) {
        return VC_NO_MEMORY;
    }
    shape->second = shape->first + count;
    shape->exponent = shape->second + count;
    int *members = shape->members = shape->exponent + order;
    VC_TRY(order_members(order, place, count, members));
    for (int i = 0; i < order; i++) {
        for (int j = 0; j <= i; j++) {
            int k = vc_packed_index(members[i], members[j]);
            if (place[k] == WANTED) {
                shape->first[shape->size] = i;
                shape->second[shape->size] = j;
                place_row(form, shape, block->start + k);
            }
        }
    }
    shape->tail = form->dual_size;
    form->dual_size += (int64_t)order * order;
    return VC_OK;
}

static void mark_rows_with_data(vc_form *form) {
    const vc_model *program = form->program;
    for (int i = 0; i < program->rows.size; i++) {
        form->row_place[i] = LEFT_OUT;
    }
    for (int k = 0; form->columns > 0 && k < program->a.start[form->columns]; k++) {
        form->row_place[program->a.index[k]] = WANTED;
    }
    for (int k = 0; k < program->b.count; k++) {
        form->row_place[program->b.index[k]] = WANTED;
    }
}

static vc_code place_rows(vc_form *form) {
    const vc_space *rows = &form->program->rows;
    mark_rows_with_data(form);
    place_scalars(form, true);
    place_scalars(form, false);
    for (const vc_block *block = rows->blocks; block < rows->blocks + rows->block_count; block++) {
        if (block->kind != VC_SET_BOX && vc_family_of(block->kind) != VC_FAMILY_MATRIX) {
            vc_shape *shape = open_shape(form, block);
            for (int k = 0; k < block->size; k++) {
                place_row(form, shape, block->start + k);
            }
        }
    }
    form->vector_rows = form->rows;
    form->vector_shapes = form->shape_count;
    for (int b = 0; b < rows->block_count; b++) {
        if (vc_family_of(rows->blocks[b].kind) == VC_FAMILY_MATRIX) {
            VC_TRY(place_matrix(form, &rows->blocks[b]));
        }
    }
    form->dual_size += form->rows;
    for (int k = form->vector_shapes; k < form->shape_count; k++) {
        form->shapes[k].tail += form->rows;
    }
    return VC_OK;
}

typedef struct {
    int column, weight;
} weighted_column;

static int heavier_first(const void *left, const void *right) {
    const weighted_column *a = left;
    const weighted_column *b = right;
    return a->weight != b->weight ? b->weight - a->weight : a->column - b->column;
}

/* Dense constraint matrices come first, so that each pair in the Schur complement costs only the
 * entries of its sparser member. */
static vc_code place_columns(vc_form *form) {
    const vc_matrix *a = &form->program->a;
    weighted_column *order = VC_NEW(weighted_column, form->columns);
    if (!order) {
        return VC_NO_MEMORY;
    }
    for (int j = 0; j < form->columns; j++) {
        order[j].column = j;
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            order[j].weight += form->row_place[a->index[k]] >= form->vector_rows;
        }
    }
    if (form->rows > form->vector_rows) {
        qsort(order, form->columns, sizeof *order, heavier_first);
    }
    for (int j = 0, count = 0; j < form->columns; j++) {
        int column = order[j].column;
        form->column_place[column] = j;
        for (int k = a->start[column]; k < a->start[column + 1]; k++, count++) {
            form->index[count] = form->row_place[a->index[k]];
            form->source[count] = k;
        }
        form->start[j + 1] = count;
    }
    free(order);
    return VC_OK;
}

typedef struct {
    int index, source;
} column_entry;

static int by_index(const void *left, const void *right) {
    return ((const column_entry *)left)->index - ((const column_entry *)right)->index;
}

static vc_code sort_columns(vc_form *form) {
    column_entry *entries = VC_NEW(column_entry, form->rows);
    if (!entries) {
        return VC_NO_MEMORY;
    }
    for (int j = 0; j < form->columns; j++) {
        int *index = form->index + form->start[j];
        int *source = form->source + form->start[j];
        int count = form->start[j + 1] - form->start[j];
        bool sorted = true;
        for (int k = 0; k < count; k++) {
            entries[k] = (column_entry){index[k], source[k]};
            sorted = sorted && (k == 0 || index[k - 1] < index[k]);
        }
        if (!sorted) {
            qsort(entries, count, sizeof *entries, by_index);
        }
        for (int k = 0; !sorted && k < count; k++) {
            index[k] = entries[k].index;
            source[k] = entries[k].source;
        }
    }
    free(entries);
    return VC_OK;
}

static vc_code build(vc_form *form) {
    const vc_model *program = form->program;
    form->columns = program->variables.size;
    int entries = form->columns > 0 ? program->a.start[form->columns] : 0;
    form->row_place = VC_NEW(int, program->rows.size);
    form->column_place = VC_NEW(int, form->columns);
    form->column_exponent = VC_NEW(int, form->columns);
    form->start = VC_NEW(int, form->columns + 1);
    form->index = VC_NEW(int, entries);
    form->source = VC_NEW(int, entries);
    form->shapes = VC_NEW(vc_shape, program->rows.block_count + 2);
    if (!form->shapes || !form->row_place || !form->column_place || !form->column_exponent ||
        !form->start || !form->index || !form->source) {
        return VC_NO_MEMORY;
    }
    VC_TRY(place_rows(form));
    VC_TRY(place_columns(form));
    if (form->vector_rows < form->rows) {
        VC_TRY(sort_columns(form));
    }
    form->row_exponent = VC_NEW(int, form->rows);
    return form->row_exponent ? vc_form_equilibrate(form) : VC_NO_MEMORY;
}

vc_code vc_form_new(const vc_model *program, vc_form **out) {
    vc_form *form = VC_NEW(vc_form, 1);
    if (!form) {
        return VC_NO_MEMORY;
    }
    form->program = program;
    vc_code code = build(form);
    if (code != VC_OK) {
        vc_form_free(form);
        return code;
    }
    *out = form;
    return VC_OK;
}

void vc_form_free(vc_form *form) {
    if (!form) {
        return;
    }
    for (int k = 0; k < form->shape_count; k++) {
        free(form->shapes[k].first);
    }
    free(form->shapes);
    free(form->row_place);
    free(form->column_place);
    free(form->start);
    free(form->index);
    free(form->source);
    free(form->row_exponent);
    free(form->column_exponent);
    free(form);
}

bool vc_form_rebind(vc_form *form, const vc_model *program) {
    for (int k = 0; k < program->b.count; k++) {
        if (form->row_place[program->b.index[k]] == LEFT_OUT) {
            return false;
        }
    }
    for (int k = VC_SHAPE_NONNEGATIVE + 1; k < form->shape_count; k++) {
        form->shapes[k].block = &program->rows.blocks[form->shapes[k].block_index];
    }
    form->program = program;
    vc_form_normalise(form);
    return true;
}

const vc_quadratic *vc_form_quadratic(const vc_form *form) {
    static const vc_quadratic none = {.row = VC_OBJECTIVE_ROW};
    return form->program->quadratic_count > 0 ? form->program->quadratics : &none;
}
