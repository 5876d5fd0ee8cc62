/* Whatever is malformed in a witness is refused here, so the later stages may index freely. */
#include "fast/proof/state.h"

#include <limits.h>

#define malformed(proof, ...) vc_proof_fail(proof, VC_OBSTACLE_WITNESS, __VA_ARGS__)

/* An end of a box, or 0 for a coordinate of a cone. */
static vc_number end_of(const vc_space *space, int coordinate, bool upper) {
    bool in_box = vc_space_block(space, coordinate)->kind == VC_SET_BOX;
    return in_box ? vc_space_end(space, coordinate, upper) : vc_number_of(0);
}

vc_number vc_proof_end(const vc_proof *proof, int unknown) {
    return end_of(&proof->model->variables, unknown, vc_proof_role(proof, unknown) == VC_AT_UPPER);
}

vc_number vc_proof_target(const vc_proof *proof, int held) {
    const vc_held *item = &proof->witness->held[held];
    if (proof->goal != VC_GOAL_UPPER) {
        return vc_number_of(0);
    }
    return end_of(&proof->model->rows, item->image, item->at_upper);
}

static vc_code check_point(vc_proof *proof) {
    const vc_point *point = &proof->witness->point;
    if (point->size != proof->unknown_count || (point->size > 0 && !point->value)) {
        return malformed(proof, "the point has %d entries, not %d", point->size,
                         proof->unknown_count);
    }
    for (int j = 0; j < point->size; j++) {
        bool finite =
            point->exact ? mpz_sgn(mpq_denref(point->exact[j])) > 0 : isfinite(point->value[j]);
        if (!finite) {
            return malformed(proof, "entry %d of the point is not finite", j);
        }
    }
    return VC_OK;
}

static bool role_fits(const vc_proof *proof, int unknown) {
    vc_role role = vc_proof_role(proof, unknown);
    if (role == VC_STAYS || role == VC_MOVES) {
        return true;
    }
    return (role == VC_AT_LOWER || role == VC_AT_UPPER) && proof->goal == VC_GOAL_UPPER &&
           vc_space_block(&proof->model->variables, unknown)->kind == VC_SET_BOX &&
           isfinite(vc_proof_end(proof, unknown).value);
}

static vc_code check_roles(vc_proof *proof) {
    for (int j = 0; proof->witness->role && j < proof->unknown_count; j++) {
        if (!role_fits(proof, j)) {
            return malformed(proof, "the role of unknown %d does not fit it", j);
        }
    }
    for (int q = 0; !vc_goal_is_primal(proof->goal) && q < proof->model->quadratic_count; q++) {
        int row = proof->model->quadratics[q].row;
        if (row != VC_OBJECTIVE_ROW && vc_proof_role(proof, row) != VC_STAYS) {
            return malformed(proof, "the multiplier of the quadratic row %d may not move", row);
        }
    }
    return VC_OK;
}

static vc_code link_image(vc_proof *proof, int image, int link) {
    if (image < 0 || image >= proof->image_count || proof->link[image] != 0) {
        return malformed(proof, "image %d does not exist, or is held or implied twice", image);
    }
    if (proof->goal == VC_GOAL_UPPER && vc_row_quadratic(proof->model, image)) {
        return malformed(proof, "the quadratic row %d may be neither held nor implied", image);
    }
    proof->link[image] = link;
    return VC_OK;
}

static vc_code check_held(vc_proof *proof) {
    const vc_witness *witness = proof->witness;
    for (int h = 0; h < witness->held_count; h++) {
        VC_TRY(link_image(proof, witness->held[h].image, 1 + h));
        if (!isfinite(vc_proof_target(proof, h).value)) {
            return malformed(proof, "row %d is held at an infinite end", witness->held[h].image);
        }
    }
    return VC_OK;
}

static vc_code check_implied(vc_proof *proof) {
    const vc_witness *witness = proof->witness;
    if (witness->implied_count > 0 && vc_model_is_family(proof->model)) {
        return malformed(proof, "a family has no implied images");
    }
    for (int k = 0; k < witness->implied_count; k++) {
        const vc_dependency *implied = &witness->implied[k];
        VC_TRY(link_image(proof, implied->index, -1 - k));
        for (int t = 0; t < implied->combination.count; t++) {
            int image = implied->combination.terms[t].index;
            if (image < 0 || image >= proof->image_count || proof->link[image] <= 0) {
                return malformed(proof, "image %d is implied by one that is not held",
                                 implied->index);
            }
        }
    }
    return VC_OK;
}

static bool is_list(const void *items, int count) {
    return count == 0 || (count > 0 && items);
}

vc_code vc_proof_check_witness(vc_proof *proof) {
    const vc_model *model = proof->model;
    const vc_witness *witness = proof->witness;
    int64_t products = proof->goal == VC_GOAL_RAY ? model->quadratic_count : 1;
    if (model->quadratic_count > 0 &&
        model->rows.size + products * model->variables.size >= INT_MAX) {
        return malformed(proof, "the quadratics give too many unknowns or images");
    }
    if (!is_list(witness->held, witness->held_count) ||
        !is_list(witness->implied, witness->implied_count) ||
        !is_list(witness->convexity, witness->convexity_count) ||
        (witness->convexity_count > 0 && witness->convexity_count != model->quadratic_count)) {
        return malformed(proof, "a list of the witness has a wrong length");
    }
    proof->unknown_count = vc_unknown_count(model, proof->goal);
    proof->image_count = vc_image_count(model, proof->goal);
    proof->multiplier_count = vc_goal_is_primal(proof->goal) ? 0 : model->rows.size;
    proof->link = VC_NEW(int, proof->image_count);
    if (!proof->link) {
        return VC_NO_MEMORY;
    }
    VC_TRY(check_point(proof));
    VC_TRY(check_roles(proof));
    VC_TRY(check_held(proof));
    return check_implied(proof);
}
