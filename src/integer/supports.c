/* The outer approximation of the cones, by planes whose normals lie in the dual cones. */
#include "cones/cone.h"
#include "integer/budgets.h"
#include "integer/state.h"

#include <string.h>

typedef struct {
    vc_worker *worker;
    bool of_rows;
    const vc_block *block;
    double *z, *normal;
    int *index;
    const double *given; /* by coordinate of the space */
    vc_constraint_list planes;
} visit;

/* Records the plane at the top, once its normal is safely inside the dual cone. */
static void add_plane(visit *v, bool is_exact) {
    vc_worker *worker = v->worker;
    const vc_block *block = v->block;
    double size = vc_largest_magnitude(v->normal, block->size);
    if (size == 0 || !isfinite(size)) {
        return;
    }
    double depth = 0;
    for (int k = 0; !is_exact && k < block->size; k++) {
        v->normal[k] = fabs(v->normal[k]) < 1e-9 * size ? 0 : v->normal[k] / size;
    }
    if (!is_exact) {
        if (!vc_worked(worker, vc_cone_depth(NULL, block, true, v->normal, 1, &depth)) ||
            depth < -1e-3) {
            return;
        }
        vc_cone_add_unit(block, SUPPORT_MARGIN * block->size - fmin(0, 1.01 * depth), v->normal);
    }
    int count = 0;
    for (int k = 0; k < block->size; k++) {
        v->index[count] = block->start + k;
        v->normal[count] = v->normal[k];
        count += v->normal[k] != 0;
    }
    vc_cut cut;
    vc_entries normal = {count, v->index, v->normal};
    if (vc_worked(worker, vc_cursor_support(worker->top_cursor, v->of_rows, normal, &cut))) {
        const vc_constraint *line = vc_share_cut(worker, cut);
        vc_worked(worker, line ? vc_constraint_list_append(&v->planes, line) : VC_NO_MEMORY);
    }
}

/* Calls `treat` on each cone, and collects the planes that it makes. */
static void visit_cones(visit *v, const double *variables, const double *rows,
                        void (*treat)(visit *)) {
    vc_worker *worker = v->worker;
    const vc_model *model = worker->program->model;
    size_t size = (size_t)model->variables.size + (size_t)model->rows.size;
    v->z = VC_NEW(double, size);
    v->normal = VC_NEW(double, size);
    v->index = VC_NEW(int, size);
    bool is_ready = vc_has_room(worker, v->z && v->normal && v->index) &&
                    vc_worked(worker, vc_cursor_move(worker->top_cursor, worker->mip->top));
    for (int of_rows = 0; is_ready && of_rows < 2; of_rows++) {
        const vc_space *space = of_rows ? &model->rows : &model->variables;
        v->of_rows = of_rows;
        v->given = of_rows ? rows : variables;
        for (int b = 0; b < space->block_count; b++) {
            v->block = &space->blocks[b];
            if (v->block->kind != VC_SET_BOX) {
                treat(v);
            }
        }
    }
    free(v->z);
    free(v->normal);
    free(v->index);
}

static int add_planes(visit *v) {
    vc_worked(v->worker, vc_lp_add(v->worker->lp, v->planes.lines, (int)v->planes.count));
    free((void *)v->planes.lines);
    return (int)v->planes.count;
}

/* The shortest way from the point into the cone is the normal of the deepest plane. */
static void separate(visit *v) {
    const vc_program *program = v->worker->program;
    const vc_block *block = v->block;
    for (int k = 0, i = block->start; k < block->size; k++, i++) {
        v->z[k] = v->of_rows
                      ? vc_constraint_value(&program->rows[i], v->worker->x) + program->offset[i]
                      : v->worker->x[i];
        v->normal[k] = 0;
    }
    if (!vc_worked(v->worker, vc_add_negative_part_until(NULL, block, false, v->z, v->normal)) ||
        vc_largest_magnitude(v->normal, block->size) <=
            FEASIBILITY * fmax(0.1, vc_largest_magnitude(v->z, block->size))) {
        return;
    }
    for (int k = 0; k < block->size; k++) {
        v->normal[k] = ldexp(v->normal[k], vc_block_doubling(block, block->start + k));
    }
    add_plane(v, false);
}

int vc_add_supports(vc_worker *worker) {
    visit v = {.worker = worker};
    visit_cones(&v, NULL, NULL, separate);
    return add_planes(&v);
}

/* The signs of single coordinates, and in a Lorentz cone the box around the others. */
static void surround(visit *v) {
    const vc_block *block = v->block;
    vc_block dual = *block;
    dual.kind = vc_dual_kind(block->kind);
    int heads =
        vc_family_of(block->kind) == VC_FAMILY_LORENTZ ? vc_geometry_of(block->kind)->heads : 0;
    for (int k = 0; k < block->size; k++) {
        int own = vc_unit_sign(&dual, block->start + k);
        for (int sign = -1; sign <= 1; sign += 2) {
            if (sign == own || (heads > 0 && k >= heads)) {
                memset(v->normal, 0, (size_t)block->size * sizeof(double));
                for (int h = 0; own == 0 && h < heads; h++) {
                    v->normal[h] = 1;
                }
                v->normal[k] = sign;
                add_plane(v, true);
            }
        }
    }
}

void vc_add_first_supports(vc_worker *worker) {
    visit v = {.worker = worker};
    visit_cones(&v, NULL, NULL, surround);
    add_planes(&v);
}

static void copy_multiplier(visit *v) {
    memcpy(v->normal, v->given + v->block->start, (size_t)v->block->size * sizeof(double));
    if (vc_largest_magnitude(v->normal, v->block->size) > FEASIBILITY) {
        add_plane(v, false);
    }
}

void vc_share_supports(vc_worker *worker, const double *y, bool with_objective) {
    const vc_program *program = worker->program;
    const vc_matrix *a = &program->model->a;
    double *reduced = VC_NEW(double, program->columns);
    if (!vc_has_room(worker, reduced)) {
        return;
    }
    for (int j = 0; j < program->columns; j++) {
        reduced[j] = with_objective ? program->cost[j] : 0;
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            reduced[j] -= a->value[k].value * y[a->index[k]];
        }
    }
    visit v = {.worker = worker};
    visit_cones(&v, reduced, y, copy_multiplier);
    free((void *)v.planes.lines);
    free(reduced);
}
