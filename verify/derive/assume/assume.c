#include "derive/assume/assume.h"

#include "derive/subjects/copy.h"

#include <math.h>

typedef struct {
    const vc_model *problem;
    vc_builder *builder;
    vc_rows rows;
} rewriter;

static void add_coordinate(const rewriter *r, int target, int sign, bool is_row, int coordinate) {
    vc_copy_coordinate(r->builder, &r->rows, is_row, coordinate, target, sign);
}

static void copy_data(const rewriter *r) {
    const vc_model *problem = r->problem;
    for (int i = 0; i < problem->rows.size; i++) {
        add_coordinate(r, i, 1, true, i);
    }
    vc_copy_objective(r->builder, problem, VC_OBJECTIVE_ROW, 1, 0, VC_CONSTANT_COLUMN);
    for (int q = 0; q < problem->quadratic_count; q++) {
        vc_copy_quadratic(r->builder, &problem->quadratics[q], problem->quadratics[q].row, 1, 0);
    }
}

/* Adds the constraint that a primal limit states. */
static void constrain(const rewriter *r, vc_limit *limit) {
    vc_builder *builder = r->builder;
    const vc_block *block = limit->block;
    vc_number lower = vc_builder_scaled(builder, limit->bound, -1, 0);
    vc_number upper = limit->bound;
    if (block->kind == VC_SET_BOX) {
        int k = limit->coordinate - block->start;
        vc_builder_set_bounds(
            builder, limit->is_row ? VC_ROWS : VC_VARIABLES, limit->coordinate,
            vc_number_compare(block->lower[k], lower) > 0 ? block->lower[k] : lower,
            vc_number_compare(block->upper[k], upper) < 0 ? block->upper[k] : upper);
    } else if (limit->kind == VC_LIMIT_ENTRY) {
        limit->added = vc_builder_box(builder, VC_ROWS, 1, lower, upper);
        add_coordinate(r, limit->added, 1, limit->is_row, limit->coordinate);
    } else if (limit->kind == VC_LIMIT_TRACE) {
        limit->added = vc_builder_box(builder, VC_ROWS, 1, vc_number_of(-INFINITY), upper);
        for (int i = 0; i < block->order; i++) {
            add_coordinate(r, limit->added, 1, limit->is_row, block->start + vc_packed_index(i, i));
        }
    } else {
        limit->added = vc_builder_copy_block(builder, VC_ROWS, block);
        for (int k = 0; k < block->size; k++) {
            add_coordinate(r, limit->added + k, -1, limit->is_row, block->start + k);
        }
        for (int i = 0; i < block->order; i++) {
            vc_builder_add(builder, limit->added + vc_packed_index(i, i), VC_CONSTANT_COLUMN,
                           upper);
        }
    }
}

static void add_constraints(const rewriter *r, vc_limits *limits) {
    vc_builder_copy_sets(r->builder, VC_VARIABLES, &r->problem->variables);
    vc_builder_copy_sets(r->builder, VC_ROWS, &r->problem->rows);
    for (int k = 0; k < limits->count; k++) {
        constrain(r, &limits->items[k]);
    }
}

static int priced_variable(vc_builder *builder, vc_number price) {
    int variable = vc_append_at_least(builder, VC_VARIABLES, 0);
    vc_builder_add(builder, VC_OBJECTIVE_ROW, variable, price);
    return variable;
}

/* Replaces lower <= z <= upper by z + t >= lower and z - t <= upper, for a priced t >= 0. A row
 * keeps the first of these that has a finite end; the others are new rows. An empty box stays. */
static void stretch_box(const rewriter *r, vc_limit *limit) {
    vc_builder *builder = r->builder;
    int coordinate = limit->coordinate;
    vc_number ends[2] = {limit->block->lower[coordinate - limit->block->start],
                         limit->block->upper[coordinate - limit->block->start]};
    if ((isinf(ends[0].value) && isinf(ends[1].value)) || vc_number_compare(ends[0], ends[1]) > 0) {
        return;
    }
    limit->added = priced_variable(builder, limit->bound);
    bool reuse = limit->is_row;
    if (!reuse) {
        vc_builder_set_bounds(builder, VC_VARIABLES, coordinate, vc_number_of(-INFINITY),
                              vc_number_of(INFINITY));
    }
    for (int side = 0; side < 2; side++) {
        if (isinf(ends[side].value)) {
            continue;
        }
        vc_number lower = side == 0 ? ends[0] : vc_number_of(-INFINITY);
        vc_number upper = side == 1 ? ends[1] : vc_number_of(INFINITY);
        int row = coordinate;
        if (reuse) {
            vc_builder_set_bounds(builder, VC_ROWS, row, lower, upper);
        } else {
            row = vc_builder_box(builder, VC_ROWS, 1, lower, upper);
            add_coordinate(r, row, 1, limit->is_row, coordinate);
        }
        if (!reuse && limit->is_row) {
            vc_copy_quadratic(builder, vc_row_quadratic(r->problem, coordinate), row, 1, 0);
        }
        vc_builder_add(builder, row, limit->added, vc_number_of(side == 0 ? 1 : -1));
        reuse = false;
    }
}

/* Adds priced variables to a cone, whose rows start at `first_row`: two for an entry, which raise
 * and lower it; a multiple of the identity for a trace; a semidefinite matrix for eigenvalues. */
static void stretch_cone(vc_builder *builder, vc_limit *limit, int first_row) {
    const vc_block *block = limit->block;
    vc_number one = vc_number_of(1);
    if (limit->kind == VC_LIMIT_ENTRY) {
        vc_number price = vc_builder_scaled(builder, limit->bound, 1,
                                            vc_block_doubling(block, limit->coordinate));
        int row = first_row + limit->coordinate - block->start;
        limit->added = priced_variable(builder, price);
        vc_builder_add(builder, row, limit->added, one);
        vc_builder_add(builder, row, priced_variable(builder, price), vc_number_of(-1));
    } else if (limit->kind == VC_LIMIT_TRACE) {
        limit->added = priced_variable(builder, limit->bound);
        for (int i = 0; i < block->order; i++) {
            vc_builder_add(builder, first_row + vc_packed_index(i, i), limit->added, one);
        }
    } else {
        limit->added = vc_builder_copy_block(builder, VC_VARIABLES, block);
        for (int k = 0; k < block->size; k++) {
            vc_builder_add(builder, first_row + k, limit->added + k, one);
        }
        for (int i = 0; i < block->order; i++) {
            vc_builder_add(builder, VC_OBJECTIVE_ROW, limit->added + vc_packed_index(i, i),
                           limit->bound);
        }
    }
}

/* The variables of a cone with a limit become free: new rows hold them in the cone. */
static void copy_elastic_variables(const rewriter *r, const vc_limits *limits) {
    const vc_space *space = &r->problem->variables;
    int next = 0;
    for (const vc_block *block = space->blocks; block < space->blocks + space->block_count;
         block++) {
        int first = next;
        while (next < limits->count && limits->items[next].block == block) {
            next++;
        }
        if (next > first && block->kind != VC_SET_BOX) {
            vc_append_free(r->builder, VC_VARIABLES, block->size);
        } else {
            vc_builder_copy_block(r->builder, VC_VARIABLES, block);
        }
    }
}

static void add_elastic_variables(const rewriter *r, vc_limits *limits) {
    copy_elastic_variables(r, limits);
    vc_builder_copy_sets(r->builder, VC_ROWS, &r->problem->rows);
    int first_row = 0;
    for (int k = 0; k < limits->count; k++) {
        vc_limit *limit = &limits->items[k];
        const vc_block *block = limit->block;
        if (block->kind == VC_SET_BOX) {
            stretch_box(r, limit);
            continue;
        }
        if (limit->is_row) {
            first_row = block->start;
        } else if (k == 0 || limits->items[k - 1].block != block) {
            first_row = vc_builder_copy_block(r->builder, VC_ROWS, block);
            for (int i = 0; i < block->size; i++) {
                add_coordinate(r, first_row + i, 1, false, block->start + i);
            }
        }
        stretch_cone(r->builder, limit, first_row);
    }
}

static vc_code rewrite(rewriter *r, const vc_assumption *assumptions, int count, bool dual,
                       vc_limits *limits, vc_error *error) {
    const vc_model *problem = r->problem;
    if (!r->builder) {
        return VC_NO_MEMORY;
    }
    VC_TRY(vc_limits_list(problem, assumptions, count, dual, vc_builder_pool(r->builder), limits,
                          error));
    VC_TRY(vc_matrix_transpose(&problem->a, &r->rows.transpose));
    (dual ? add_elastic_variables : add_constraints)(r, limits);
    copy_data(r);
    return VC_OK;
}

vc_code vc_model_assume_listed(const vc_model *problem, const vc_assumption *assumptions, int count,
                               vc_goal goal, vc_model **out, vc_limits *limits, vc_error *error) {
    *out = NULL;
    *limits = (vc_limits){0};
    if (goal != VC_GOAL_UPPER && goal != VC_GOAL_LOWER) {
        return vc_fail(error, VC_UNPROVEN, "only a bound may rest on assumptions");
    }
    rewriter r = {problem, vc_builder_new(), {{0}, &problem->b, VC_CONSTANT_COLUMN}};
    vc_code code = rewrite(&r, assumptions, count, goal == VC_GOAL_UPPER, limits, error);
    vc_matrix_clear(&r.rows.transpose);
    return vc_copy_finish(r.builder, code, out, error);
}

vc_code vc_model_assume(const vc_model *problem, const vc_assumption *assumptions, int count,
                        vc_goal goal, vc_model **out, vc_error *error) {
    vc_limits limits;
    vc_code code = vc_model_assume_listed(problem, assumptions, count, goal, out, &limits, error);
    free(limits.items);
    return code;
}
