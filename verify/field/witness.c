#include "field/witness.h"

#include "field/cones.h"
#include "field/point.h"
#include "model/coordinates.h"
#include "model/semidefinite.h"

#include <math.h>

enum { LARGEST_PACKED_ORDER = 65535 };

typedef struct {
    vc_field_point point;
    const vc_claim *claim;
    int used; /* operations of the evidence */
    const vc_stop *stop;
    vc_error *error;
} proof;

static vc_code refuse(const proof *p, bool is_row, int coordinate, const char *cause) {
    char name[128];
    vc_model_name(p->point.model, is_row, coordinate, name, sizeof name);
    return vc_fail(p->error, VC_UNPROVEN, "%s %s: %s", is_row ? "row" : "variable", name, cause);
}

/* Whether z is on the inner side of one end of a box, or of its recession cone for a ray. */
static bool respects(vc_field_point *point, vc_element z, vc_number end, int side) {
    if (isinf(end.value)) {
        return side * end.value > 0;
    }
    vc_element room = point->work.exact;
    vc_element_scale(&point->field, room, z, -side, 0);
    if (point->goal != VC_GOAL_RAY) {
        vc_element_add_number(&point->field, room, side, end);
    }
    int sign = vc_element_sign(&point->field, room);
    return sign == 0 || sign == 1;
}

static vc_code check_box(proof *p, bool is_row, const vc_block *box) {
    for (int k = 0; k < box->size; k++) {
        vc_element z = vc_field_coordinate(&p->point, is_row, box->start + k);
        if (!respects(&p->point, z, box->lower[k], -1) ||
            !respects(&p->point, z, box->upper[k], 1)) {
            return refuse(p, is_row, box->start + k, "not proven within its bounds");
        }
    }
    return VC_OK;
}

static vc_code check_cone(proof *p, bool is_row, const vc_block *block) {
    const vc_operation *range = NULL;
    if (block->kind == VC_SET_SEMIDEFINITE && p->used < p->claim->evidence_count) {
        range = &p->claim->evidence[p->used++];
    }
    vc_point z;
    vc_code code = vc_field_block(&p->point, is_row, block, &z);
    code = code == VC_OK ? vc_field_cone_holds(&p->point.field, block, &z, range, p->stop) : code;
    vc_point_clear(&z);
    return code == VC_UNPROVEN ? refuse(p, is_row, block->start,
                                        "the block that starts here is not proven inside its cone")
                               : code;
}

static vc_code check_sets(proof *p, bool is_row) {
    const vc_space *space = is_row ? &p->point.model->rows : &p->point.model->variables;
    for (const vc_block *block = space->blocks; block < space->blocks + space->block_count;
         block++) {
        VC_TRY(vc_poll(p->stop));
        if (block->kind != VC_SET_BOX) {
            VC_TRY(check_cone(p, is_row, block));
        } else if (vc_goal_is_primal(p->point.goal)) {
            VC_TRY(check_box(p, is_row, block));
        }
    }
    return VC_OK;
}

static int by_index(const void *left, const void *right) {
    int a = ((const struct vc_term *)left)->index;
    int b = ((const struct vc_term *)right)->index;
    return (a > b) - (a < b);
}

/* VC_OK proves that sign * Q is semidefinite. `place` is 0 for each variable, before and after. */
static vc_code check_semidefinite(const vc_quadratic *q, int sign, int *place,
                                  const vc_stop *stop) {
    int order = 0;
    for (int k = 0; k < 2 * q->count; k++) {
        int j = (k % 2 ? q->first : q->second)[k / 2];
        place[j] = place[j] ? place[j] : ++order;
    }
    vc_combination entries = {0};
    vc_code code = order <= LARGEST_PACKED_ORDER ? VC_OK : VC_LIMIT;
    mpq_t value;
    mpq_init(value);
    for (int k = 0; code == VC_OK && k < q->count; k++) {
        vc_number_to_mpq(q->value[k], value);
        (sign < 0 ? mpq_neg : mpq_set)(value, value);
        int index = vc_packed_index(place[q->first[k]] - 1, place[q->second[k]] - 1);
        code = vc_combination_append(&entries, index, value);
    }
    mpq_clear(value);
    for (int k = 0; k < q->count; k++) {
        place[q->first[k]] = place[q->second[k]] = 0;
    }
    vc_subspace range = {0};
    if (code == VC_OK && entries.terms) {
        qsort(entries.terms, (size_t)entries.count, sizeof *entries.terms, by_index);
        code = vc_exact_semidefinite_until(order, &entries, VC_UNLIMITED_WORK, stop, &range);
    }
    vc_subspace_clear(&range);
    vc_combination_clear(&entries);
    return code;
}

/* Each term of H, which is P or -y_i Q_i, must be convex. */
static vc_code check_convexity(const proof *p) {
    const vc_field_point *point = &p->point;
    int *place = VC_NEW(int, point->model->variables.size);
    vc_code code = place ? VC_OK : VC_NO_MEMORY;
    for (int n = 0; code == VC_OK && n < point->model->quadratic_count; n++) {
        const vc_quadratic *q = &point->model->quadratics[n];
        int sign = q->row == VC_OBJECTIVE_ROW
                       ? point->goal == VC_GOAL_LOWER
                       : -vc_element_sign(&point->field, vc_field_coordinate(point, true, q->row));
        if (sign != 0) {
            code = sign == -VC_NO_SIGN ? VC_UNPROVEN : check_semidefinite(q, sign, place, p->stop);
        }
    }
    free(place);
    return code == VC_UNPROVEN ? vc_fail(p->error, code, "a quadratic term is not proven convex")
                               : code;
}

static vc_code check_goal(proof *p) {
    vc_field_point *point = &p->point;
    VC_TRY(check_sets(p, false));
    VC_TRY(check_sets(p, true));
    if (p->used != p->claim->evidence_count) {
        return vc_fail(p->error, VC_UNPROVEN, "the claim has evidence that no block uses");
    }
    if (!vc_goal_is_primal(point->goal)) {
        bool is_row = false;
        int coordinate = 0;
        if (vc_field_add_infima(point, &is_row, &coordinate) != VC_OK) {
            return refuse(p, is_row, coordinate, "its multiplier may press on an infinite bound");
        }
        VC_TRY(check_convexity(p));
    }
    int sign = vc_element_sign(&point->field, point->value.exact);
    if (point->goal == VC_GOAL_INFEASIBLE && sign != 1) {
        return vc_fail(p->error, VC_UNPROVEN, "the Farkas bound is not proven positive");
    }
    if (point->goal == VC_GOAL_RAY) {
        int rows = point->model->rows.size * point->field.degree;
        if (!vc_entries_are_zero(point->images.exact + rows, point->images.size - rows)) {
            return vc_fail(p->error, VC_UNPROVEN, "a quadratic may curve along the ray");
        }
        if (sign != -1) {
            return vc_fail(p->error, VC_UNPROVEN, "the ray is not proven to improve");
        }
    }
    return VC_OK;
}

/* Whether the point's value is a root of the polynomial, by Horner's rule. */
static vc_code check_vanishing(vc_field_point *point, const vc_root *root) {
    vc_field *field = &point->field;
    vc_point sum;
    VC_TRY(vc_elements_init(field, 1, &sum));
    for (int k = root->degree; k >= 0; k--) {
        vc_element_scale(field, point->work.exact, sum.exact, 1, 0);
        vc_element_zero(field, sum.exact);
        mpq_set(sum.exact[0], root->polynomial.exact[k]);
        vc_element_add_product(field, sum.exact, 1, point->work.exact, point->value.exact);
    }
    bool vanishes = vc_element_is_zero(field, sum.exact);
    vc_point_clear(&sum);
    return vanishes ? VC_OK : VC_UNPROVEN;
}

static vc_code check_value(proof *p, const vc_root *root) {
    vc_field_point *point = &p->point;
    vc_code code = strcmp(p->claim->value.name, "root") == 0 ? VC_OK : VC_UNPROVEN;
    for (int up = 0; code == VC_OK && up < 2; up++) {
        vc_element beyond = point->work.exact;
        vc_element_scale(&point->field, beyond, point->value.exact, 1, 0);
        mpq_sub(beyond[0], beyond[0], root->ends.exact[up]);
        int sign = vc_element_sign(&point->field, beyond);
        code = sign == 0 || sign == (up ? -1 : 1) ? VC_OK : VC_UNPROVEN;
    }
    code = code == VC_OK ? check_vanishing(point, root) : code;
    return code == VC_UNPROVEN
               ? vc_fail(p->error, code, "the witness does not give the value that is claimed")
               : code;
}

static vc_code find_bound(proof *p, bool negated, mpq_ptr bound) {
    bool up = p->claim->goal == VC_GOAL_UPPER;
    vc_element value = p->point.value.exact;
    vc_element_scale(&p->point.field, value, value, negated ? -1 : 1, 0);
    if (p->claim->value.name[0] == '\0') {
        return vc_element_round(&p->point.field, value, up, bound);
    }
    vc_root root;
    vc_code code = vc_root_read(&p->claim->value, &root, p->error);
    code = code == VC_OK ? check_value(p, &root) : code;
    if (code == VC_OK) {
        mpq_set(bound, root.ends.exact[up]);
    }
    vc_root_clear(&root);
    return code;
}

vc_code vc_field_prove(const vc_model *model, vc_goal goal, bool negated, const vc_claim *claim,
                       const vc_stop *stop, mpq_ptr bound, vc_error *error) {
    bool is_bound = vc_goal_is_bound(claim->goal);
    if (claim->evidence_count < 2 || strcmp(claim->evidence[0].name, "field") != 0 ||
        (claim->value.name[0] != '\0' && !is_bound)) {
        return vc_fail(error, VC_UNPROVEN, "only a bound from a point over a field has a value");
    }
    /* theorem/ takes the approximate point of a true claim, and what that holds, as proven. */
    if (claim->witness.point.size != 0 || claim->witness.held_count != 0 || claim->strict ||
        vc_model_is_family(model)) {
        return vc_fail(error, VC_UNPROVEN,
                       "a point over a field allows no second point, strictness or interval data");
    }
    proof p = {.claim = claim, .used = 2, .stop = stop, .error = error};
    vc_code code =
        vc_field_point_read(model, goal, &claim->evidence[0], &claim->evidence[1], &p.point, error);
    code = code == VC_OK ? check_goal(&p) : code;
    code = code == VC_OK && is_bound ? find_bound(&p, negated, bound) : code;
    vc_field_point_clear(&p.point);
    return code;
}
