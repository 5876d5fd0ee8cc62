#include "ipm/standard/layout.h"

#include "base/indices.h"

#include <math.h>

/* One space of the model, while its rows are numbered. */
typedef struct {
    const vc_space *space;
    vc_placement *placement;
    int *first_vertex; /* per block: where a semidefinite block's indices start in the next two */
    int *parent;       /* union-find over the indices of each matrix, joined by nonzero data */
    int *members;      /* at a root: the size of its component */
} plan;

static vc_place box_place(vc_number lower, vc_number upper, bool is_row) {
    if (isinf(lower.value)) {
        return isinf(upper.value) ? VC_PLACE_FREE : VC_PLACE_UPPER;
    }
    if (isinf(upper.value)) {
        return VC_PLACE_LOWER;
    }
    if (vc_number_compare(lower, upper) == 0) {
        return is_row ? VC_PLACE_EQUAL : VC_PLACE_FIXED;
    }
    return VC_PLACE_BOTH;
}

static vc_code plan_init(plan *p, const vc_space *space, vc_placement *placement, bool is_row) {
    *p = (plan){space, placement, VC_NEW(int, space->block_count), NULL, NULL};
    placement->place = VC_NEW(unsigned char, space->size);
    placement->row = VC_NEW(int, space->size);
    if (!p->first_vertex || !placement->place || !placement->row) {
        return VC_NO_MEMORY;
    }
    int vertices = 0;
    for (int b = 0; b < space->block_count; b++) {
        const vc_block *block = &space->blocks[b];
        p->first_vertex[b] = vertices;
        vertices += block->kind == VC_SET_SEMIDEFINITE ? block->order : 0;
        for (int k = 0; k < block->size; k++) {
            placement->row[block->start + k] = -1;
            placement->place[block->start + k] =
                block->kind == VC_SET_BOX ? box_place(block->lower[k], block->upper[k], is_row)
                : block->kind == VC_SET_SEMIDEFINITE ? VC_PLACE_ABSENT
                                                     : VC_PLACE_CONE;
        }
    }
    p->parent = VC_NEW(int, vertices);
    p->members = VC_NEW(int, vertices);
    if (!p->parent || !p->members) {
        return VC_NO_MEMORY;
    }
    for (int v = 0; v < vertices; v++) {
        p->parent[v] = v;
        p->members[v] = 1;
    }
    return VC_OK;
}

static void plan_clear(plan *p) {
    free(p->first_vertex);
    free(p->parent);
    free(p->members);
}

/* Notes that a coordinate has nonzero data. Only matrix entries are ABSENT at this stage. */
static void touch(plan *p, int coordinate) {
    if (p->placement->place[coordinate] != VC_PLACE_ABSENT) {
        return;
    }
    p->placement->place[coordinate] = VC_PLACE_CONE;
    const vc_block *block = vc_space_block(p->space, coordinate);
    int first = p->first_vertex[block - p->space->blocks];
    int i = 0;
    int j = 0;
    vc_packed_entry(coordinate - block->start, &i, &j);
    i = vc_find_root(p->parent, first + i);
    j = vc_find_root(p->parent, first + j);
    if (i != j) {
        int low = i < j ? i : j;
        p->parent[i + j - low] = low;
        p->members[low] = p->members[i] + p->members[j];
    }
}

/* A matrix whose data is block diagonal after a permutation is solved block by block. */
static void find_components(const vc_model *model, plan *variables, plan *rows) {
    const vc_matrix *a = &model->a;
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            touch(variables, j);
            touch(rows, a->index[k]);
        }
    }
    for (int k = 0; k < model->b.count; k++) {
        touch(rows, model->b.index[k]);
    }
    for (int k = 0; k < model->c.count; k++) {
        touch(variables, model->c.index[k]);
    }
    for (int q = 0; q < model->quadratic_count; q++) {
        for (int k = 0; k < model->quadratics[q].count; k++) {
            touch(variables, model->quadratics[q].first[k]);
            touch(variables, model->quadratics[q].second[k]);
        }
    }
}

/* Of a quadratic row, the program keeps the side that the sign of its trace can make convex. */
static void place_quadratic_rows(const vc_model *model, vc_placement *rows) {
    for (int q = 0; q < model->quadratic_count; q++) {
        const vc_quadratic *quadratic = &model->quadratics[q];
        if (quadratic->row == VC_OBJECTIVE_ROW) {
            continue;
        }
        double trace = 0;
        for (int k = 0; k < quadratic->count; k++) {
            trace += quadratic->first[k] == quadratic->second[k] ? quadratic->value[k].value : 0;
        }
        vc_place place = rows->place[quadratic->row];
        bool unneeded =
            place == VC_PLACE_FREE || place == (trace > 0 ? VC_PLACE_LOWER : VC_PLACE_UPPER);
        rows->place[quadratic->row] = unneeded    ? VC_PLACE_FREE
                                      : trace > 0 ? VC_PLACE_CONE_UPPER
                                                  : VC_PLACE_CONE_LOWER;
    }
}

static void merge_twins(vc_placement *placement, vc_place merged) {
    for (int t = 0; t < placement->twin_count; t++) {
        placement->place[placement->twins[t].kept] = merged;
        placement->place[placement->twins[t].dropped] = VC_PLACE_ABSENT;
    }
}

static int number_equations(const plan *p, int next) {
    for (int k = 0; k < p->space->size; k++) {
        if (p->placement->place[k] == VC_PLACE_EQUAL) {
            p->placement->row[k] = next++;
        }
    }
    return next;
}

static int number_inequalities(const plan *p, int next) {
    vc_placement *placement = p->placement;
    for (int b = 0; b < p->space->block_count; b++) {
        const vc_block *block = &p->space->blocks[b];
        for (int k = block->start; block->kind == VC_SET_BOX && k < block->start + block->size;
             k++) {
            vc_place place = placement->place[k];
            if (place == VC_PLACE_LOWER || place == VC_PLACE_UPPER || place == VC_PLACE_BOTH) {
                placement->row[k] = next;
                next += place == VC_PLACE_BOTH ? 2 : 1;
            }
        }
        for (int i = 0; block->kind == VC_SET_SEMIDEFINITE && i < block->order; i++) {
            if (p->members[vc_find_root(p->parent, p->first_vertex[b] + i)] == 1) {
                int diagonal = block->start + vc_packed_index(i, i);
                placement->place[diagonal] = VC_PLACE_CONE;
                placement->row[diagonal] = next++;
            }
        }
    }
    return next;
}

static vc_code number_matrix(const plan *p, int b, vc_builder *builder) {
    const vc_block *block = &p->space->blocks[b];
    int *indices = VC_NEW(int, block->order);
    if (!indices) {
        return VC_NO_MEMORY;
    }
    for (int head = 0; head < block->order; head++) {
        int vertex = p->first_vertex[b] + head;
        int order = p->members[vertex];
        if (p->parent[vertex] != vertex || order == 1) {
            continue;
        }
        int next = vc_builder_cone(builder, VC_ROWS, VC_SET_SEMIDEFINITE, order, 0, NULL);
        for (int i = head, found = 0; found < order; i++) {
            if (vc_find_root(p->parent, p->first_vertex[b] + i) != vertex) {
                continue;
            }
            indices[found++] = i;
            for (int k = 0; k < found; k++) {
                int coordinate = block->start + vc_packed_index(i, indices[k]);
                p->placement->place[coordinate] = VC_PLACE_CONE;
                p->placement->row[coordinate] = next++;
            }
        }
    }
    free(indices);
    return VC_OK;
}

static vc_code number_cones(const plan *p, vc_builder *builder) {
    for (int b = 0; b < p->space->block_count; b++) {
        const vc_block *block = &p->space->blocks[b];
        if (block->kind == VC_SET_SEMIDEFINITE) {
            VC_TRY(number_matrix(p, b, builder));
        } else if (block->kind != VC_SET_BOX) {
            int first = vc_builder_copy_block(builder, VC_ROWS, block);
            for (int k = 0; k < block->size; k++) {
                p->placement->row[block->start + k] = first + k;
            }
        }
    }
    return VC_OK;
}

static vc_code arrange(vc_layout *layout, const vc_model *model, plan *variables, plan *rows,
                       vc_builder *builder) {
    VC_TRY(plan_init(variables, &model->variables, &layout->variables, false));
    VC_TRY(plan_init(rows, &model->rows, &layout->rows, true));
    find_components(model, variables, rows);
    place_quadratic_rows(model, &layout->rows);
    VC_TRY(vc_find_slacks(model, layout));
    VC_TRY(vc_find_twins(model, false, &layout->variables));
    VC_TRY(vc_find_twins(model, true, &layout->rows));
    merge_twins(&layout->variables, VC_PLACE_FREE);
    merge_twins(&layout->rows, VC_PLACE_EQUAL);

    int equations = number_equations(rows, 0);
    int linear = number_inequalities(variables, number_inequalities(rows, equations));
    layout->equation_count = equations;
    layout->inequality_count = linear - equations;
    vc_number zero = vc_number_of(0);
    vc_builder_box(builder, VC_ROWS, equations, zero, zero);
    vc_builder_box(builder, VC_ROWS, linear - equations, zero, vc_number_of(INFINITY));
    VC_TRY(number_cones(rows, builder));
    VC_TRY(number_cones(variables, builder));

    layout->column = VC_NEW(int, model->variables.size);
    if (!layout->column) {
        return VC_NO_MEMORY;
    }
    for (int j = 0; j < model->variables.size; j++) {
        vc_place place = layout->variables.place[j];
        bool gone = place == VC_PLACE_ABSENT || place == VC_PLACE_FIXED || place == VC_PLACE_SLACK;
        layout->column[j] = gone ? -1 : layout->column_count++;
        if (place == VC_PLACE_SLACK) {
            layout->rows.row[model->a.index[model->a.start[j]]] = layout->variables.row[j];
            layout->variables.row[j] = -1;
        }
    }
    vc_builder_box(builder, VC_VARIABLES, layout->column_count, vc_number_of(-INFINITY),
                   vc_number_of(INFINITY));
    return VC_OK;
}

vc_code vc_layout_init(vc_layout *layout, const vc_model *model, vc_builder *builder) {
    *layout = (vc_layout){0};
    plan variables = {0};
    plan rows = {0};
    vc_code code = arrange(layout, model, &variables, &rows, builder);
    plan_clear(&variables);
    plan_clear(&rows);
    return code;
}

static void placement_clear(vc_placement *placement) {
    free(placement->place);
    free(placement->row);
    free(placement->twins);
}

void vc_layout_clear(vc_layout *layout) {
    placement_clear(&layout->variables);
    placement_clear(&layout->rows);
    free(layout->column);
    *layout = (vc_layout){0};
}
