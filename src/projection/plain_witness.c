#include "projection/plain_witness.h"

#include <math.h>
#include <string.h>

enum { FEW_EQUATIONS = 400 }; /* a dense proof for this many costs next to nothing */

typedef struct {
    bool is_box;
    vc_number lower, upper;
} ends;

static ends ends_of(const vc_block *block, int coordinate) {
    if (block->kind != VC_SET_BOX) {
        return (ends){0};
    }
    return (ends){true, block->lower[coordinate - block->start],
                  block->upper[coordinate - block->start]};
}

static int sign_of(const vc_point *point, int k) {
    return point->exact ? mpq_sgn(point->exact[k]) : (point->value[k] > 0) - (point->value[k] < 0);
}

/* The sign of an entry less a finite end. */
static int compare_with_end(const vc_point *point, int k, vc_number end) {
    if (!point->exact) {
        return (point->value[k] > end.value) - (point->value[k] < end.value);
    }
    mpq_t rational;
    mpq_init(rational);
    vc_number_to_mpq(end, rational);
    int order = mpq_cmp(point->exact[k], rational);
    mpq_clear(rational);
    return order;
}

static vc_role role_in_box(const vc_point *point, int k, ends box) {
    if (isfinite(box.lower.value) && (vc_number_compare(box.lower, box.upper) == 0 ||
                                      compare_with_end(point, k, box.lower) <= 0)) {
        return VC_AT_LOWER;
    }
    bool above = isfinite(box.upper.value) && compare_with_end(point, k, box.upper) >= 0;
    return above ? VC_AT_UPPER : VC_MOVES;
}

/* An entry with a sign that is not allowed becomes a 0 that stays. */
static vc_role role_by_sign(vc_point *point, int k, bool may_be_negative, bool may_be_positive) {
    int sign = sign_of(point, k);
    if ((may_be_negative && may_be_positive) || (sign < 0 && may_be_negative) ||
        (sign > 0 && may_be_positive)) {
        return VC_MOVES;
    }
    point->value[k] = 0;
    if (point->exact) {
        mpq_set_ui(point->exact[k], 0, 1);
    }
    return VC_STAYS;
}

static vc_role role_of(vc_goal goal, vc_point *point, int k, ends box) {
    if (!box.is_box) {
        return VC_MOVES;
    }
    bool has_lower = isfinite(box.lower.value);
    bool has_upper = isfinite(box.upper.value);
    if (goal == VC_GOAL_UPPER) {
        return role_in_box(point, k, box);
    }
    return goal == VC_GOAL_RAY ? role_by_sign(point, k, !has_lower, !has_upper)
                               : role_by_sign(point, k, has_upper, has_lower);
}

static void assign_roles(const vc_model *model, vc_goal goal, vc_witness *witness) {
    const vc_space *space = vc_goal_is_primal(goal) ? &model->variables : &model->rows;
    memset(witness->role, VC_MOVES, (size_t)witness->point.size);
    for (const vc_block *block = space->blocks; block < space->blocks + space->block_count;
         block++) {
        for (int k = block->start; block->kind == VC_SET_BOX && k < block->start + block->size;
             k++) {
            witness->role[k] = role_of(goal, &witness->point, k, ends_of(block, k));
        }
    }
    for (int q = 0; !vc_goal_is_primal(goal) && q < model->quadratic_count; q++) {
        if (model->quadratics[q].row != VC_OBJECTIVE_ROW) {
            witness->role[model->quadratics[q].row] = VC_STAYS;
        }
    }
}

static bool is_equation(vc_goal goal, ends box) {
    if (goal == VC_GOAL_UPPER) {
        return box.is_box && vc_number_compare(box.lower, box.upper) == 0;
    }
    int finite_ends = (isfinite(box.lower.value) != 0) + (isfinite(box.upper.value) != 0);
    return box.is_box && finite_ends == (goal == VC_GOAL_RAY ? 2 : 0);
}

/* What is known of an image. */
enum { EQUATION = 1, CAN_MOVE = 2, HAS_SLACK = 4 };

static int mark_equations(const vc_model *model, vc_goal goal, unsigned char *marks) {
    const vc_space *space = vc_goal_is_primal(goal) ? &model->rows : &model->variables;
    int count = 0;
    for (const vc_block *block = space->blocks; block < space->blocks + space->block_count;
         block++) {
        for (int k = block->start; block->kind == VC_SET_BOX && k < block->start + block->size;
             k++) {
            marks[k] = is_equation(goal, ends_of(block, k)) ? EQUATION : 0;
            count += marks[k];
        }
    }
    for (int q = 0; goal == VC_GOAL_UPPER && q < model->quadratic_count; q++) {
        if (model->quadratics[q].row != VC_OBJECTIVE_ROW) {
            marks[model->quadratics[q].row] = 0;
        }
    }
    for (int k = space->size; k < vc_image_count(model, goal); k++) {
        marks[k] = EQUATION;
    }
    return count;
}

/* For each unknown, in how many images the marks under `mask` are EQUATION alone. */
static void count_occurrences(const vc_model *model, vc_goal goal, const unsigned char *marks,
                              int mask, int size, int *occurrences) {
    const vc_matrix *a = &model->a;
    bool primal = vc_goal_is_primal(goal);
    memset(occurrences, 0, (size_t)size * sizeof *occurrences);
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            occurrences[primal ? j : a->index[k]] +=
                (marks[primal ? a->index[k] : j] & mask) == EQUATION;
        }
    }
}

/* A slack is an unknown that moves and occurs in one equation only. That equation needs no other.
 */
static void mark_slacks(const vc_model *model, vc_goal goal, const int *occurrences,
                        const unsigned char *role, unsigned char *marks) {
    const vc_matrix *a = &model->a;
    bool primal = vc_goal_is_primal(goal);
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            int unknown = primal ? j : a->index[k];
            unsigned char *mark = &marks[primal ? a->index[k] : j];
            if (occurrences[unknown] == 1 && role[unknown] == VC_MOVES && (*mark & EQUATION)) {
                *mark |= HAS_SLACK;
            }
        }
    }
}

/* Unknowns stay if only equations with a slack hold them, or if more than `dense` equations do. */
static vc_code spare_unknowns(const vc_model *model, vc_goal goal, unsigned char *marks,
                              double dense, vc_witness *witness, bool *spared_dense) {
    int size = witness->point.size;
    int *occurrences = VC_NEW(int, 2 * (int64_t)size);
    if (!occurrences) {
        return VC_NO_MEMORY;
    }
    int *needs = occurrences + size;
    count_occurrences(model, goal, marks, EQUATION, size, occurrences);
    if (goal == VC_GOAL_UPPER || model->quadratic_count == 0) {
        mark_slacks(model, goal, occurrences, witness->role, marks);
    }
    count_occurrences(model, goal, marks, EQUATION | HAS_SLACK, size, needs);
    for (int k = 0; k < size; k++) {
        if (witness->role[k] == VC_MOVES && occurrences[k] > 1 &&
            (needs[k] == 0 || occurrences[k] > dense)) {
            witness->role[k] = VC_STAYS;
            *spared_dense |= needs[k] > 0;
        }
    }
    for (int k = vc_image_count(model, goal) - 1; k >= 0; k--) {
        marks[k] &= EQUATION;
    }
    free(occurrences);
    return VC_OK;
}

static void mark_movable(const vc_model *model, vc_goal goal, const unsigned char *role,
                         unsigned char *marks) {
    const vc_matrix *a = &model->a;
    bool primal = vc_goal_is_primal(goal);
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            if (role[primal ? j : a->index[k]] == VC_MOVES) {
                marks[primal ? a->index[k] : j] |= CAN_MOVE;
            }
        }
    }
    for (int q = 0; goal != VC_GOAL_UPPER && q < model->quadratic_count; q++) {
        const vc_quadratic *quadratic = &model->quadratics[q];
        if (goal == VC_GOAL_INFEASIBLE && quadratic->row == VC_OBJECTIVE_ROW) {
            continue;
        }
        unsigned char *own = primal ? marks + a->rows + (size_t)q * (size_t)a->columns : marks;
        for (int k = 0; k < quadratic->count; k++) {
            int i = quadratic->first[k];
            int j = quadratic->second[k];
            own[i] |= !primal || role[j] == VC_MOVES ? CAN_MOVE : 0;
            own[j] |= !primal || role[i] == VC_MOVES ? CAN_MOVE : 0;
        }
    }
}

/* Whether sparing left an equation with nothing to move. */
static bool has_stranded_equation(const unsigned char *marks, int images) {
    for (int k = 0; k < images; k++) {
        if (marks[k] == EQUATION) {
            return true;
        }
    }
    return false;
}

static vc_code hold_marked(const unsigned char *marks, int images, vc_witness *witness) {
    int count = 0;
    for (int k = 0; k < images; k++) {
        count += marks[k] == (EQUATION | CAN_MOVE);
    }
    witness->held = VC_NEW(vc_held, count);
    for (int k = 0; witness->held && k < images; k++) {
        if (marks[k] == (EQUATION | CAN_MOVE)) {
            witness->held[witness->held_count++].image = k;
        }
    }
    return witness->held ? VC_OK : VC_NO_MEMORY;
}

vc_code vc_plain_witness(const vc_model *model, vc_goal goal, const vc_point *point,
                         bool *spare_dense, vc_witness *witness) {
    bool may_spare = *spare_dense;
    *spare_dense = false;
    if (!point->value || point->size != vc_unknown_count(model, goal)) {
        return VC_UNPROVEN;
    }
    VC_TRY(vc_point_copy(point, &witness->point));
    int images = vc_image_count(model, goal);
    witness->role = VC_NEW(unsigned char, point->size);
    unsigned char *marks = VC_NEW(unsigned char, images);
    vc_code code = witness->role && marks ? VC_OK : VC_NO_MEMORY;
    if (code == VC_OK) {
        assign_roles(model, goal, witness);
        int equations = mark_equations(model, goal, marks);
        double dense =
            may_spare && equations > FEW_EQUATIONS ? 100 + 2 * sqrt(equations) : INFINITY;
        code = spare_unknowns(model, goal, marks, dense, witness, spare_dense);
    }
    if (code == VC_OK) {
        mark_movable(model, goal, witness->role, marks);
        if (*spare_dense && has_stranded_equation(marks, images)) {
            *spare_dense = false;
            assign_roles(model, goal, witness);
            mark_movable(model, goal, witness->role, marks);
        }
        code = hold_marked(marks, images, witness);
    }
    free(marks);
    return code;
}
