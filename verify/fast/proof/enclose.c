/* Enclosures of the exact point's unknowns and images. */
#include "fast/proof/state.h"

enum { POLLED_IMAGES = 1 << 14 };

/* Whether the unknowns are just the witness's doubles. */
static bool is_plain(const vc_proof *proof) {
    for (int j = 0; proof->witness->role && j < proof->unknown_count; j++) {
        if (proof->witness->role[j] >= VC_AT_LOWER) {
            return false;
        }
    }
    return !proof->witness->point.exact && proof->unknown_count > 0;
}

vc_code vc_proof_enclose_point(vc_proof *proof) {
    const vc_point *point = &proof->witness->point;
    bool plain = is_plain(proof);
    proof->spread = VC_NEW(double, proof->unknown_count);
    proof->own_mid = plain ? NULL : VC_NEW(double, proof->unknown_count);
    proof->mid = plain ? point->value : proof->own_mid;
    if (!proof->spread || !proof->mid) {
        return VC_NO_MEMORY;
    }
    for (int j = 0; !plain && j < proof->unknown_count; j++) {
        if (vc_proof_role(proof, j) >= VC_AT_LOWER) {
            vc_number end = vc_proof_end(proof, j);
            proof->own_mid[j] = end.value;
            proof->spread[j] = vc_number_error(end);
        } else if (point->exact) {
            vc_rational_enclose(point->exact[j], &proof->own_mid[j], &proof->spread[j]);
        } else {
            proof->own_mid[j] = point->value[j];
        }
    }
    return VC_OK;
}

static void widen_moving_unknowns(vc_proof *proof) {
    long exponent = 0;
    double fraction = mpfr_get_d_2exp(&exponent, proof->radius, MPFR_RNDU);
    for (int j = 0; fraction != 0 && j < proof->unknown_count; j++) {
        if (proof->moves[j]) {
            long power = exponent + vc_proof_scale(proof, j);
            power = power > -1000 ? power : -1000;
            proof->spread[j] += power > 1000 ? INFINITY : ldexp(fraction, (int)power);
        }
    }
}

static void refine_unknown(void *context, int unknown, vc_ball *out) {
    vc_proof_unknown_ball(context, unknown, out);
}

static void refine_image(void *context, int image, vc_ball *out) {
    vc_proof *proof = context;
    int link = proof->link[image];
    if (link == 0) {
        vc_form form = vc_proof_image(proof, image);
        vc_form_ball(proof, &form, out);
        return;
    }
    mpq_set(out->centre, link > 0
                             ? vc_number_rational(vc_proof_target(proof, link - 1), out->radius)
                             : proof->implied_value[-1 - link]);
    mpq_set_ui(out->radius, 0, 1);
}

/* The doubles of an exact point would lose what cancels in a matrix's entry. */
static void enclose_image(vc_proof *proof, int image, bool exactly, vc_ball *scratch) {
    int link = proof->link[image];
    double mid = 0;
    double spread = 0;
    if (link > 0) {
        vc_number target = vc_proof_target(proof, link - 1);
        mid = target.value;
        spread = vc_number_error(target);
    } else if (link < 0 || exactly) {
        refine_image(proof, image, scratch);
        vc_ball_enclose(scratch, &mid, &spread);
    } else {
        vc_form form = vc_proof_image(proof, image);
        if (form.count == 0 && !form.quadratic) {
            mid = form.constant.value;
            spread = vc_number_error(form.constant) + form.constant_radius;
        } else {
            vc_sum_enclose(vc_form_sum(proof, &form), &mid, &spread);
        }
    }
    /* Zeros are not written, so the pages of a large sparse matrix stay untouched. */
    if (mid != 0) {
        proof->image_mid[image] = mid;
    }
    if (spread != 0) {
        proof->image_spread[image] = spread;
    }
}

/* Whether the image is 0 whatever the unknowns, as most entries of a large sparse matrix are.
 * `*next` walks along the constants, so the images must be asked about in order. */
static bool is_void(const vc_proof *proof, int image, int *next) {
    const vc_sparse *offset = proof->offset;
    while (offset && *next < offset->count && offset->index[*next] < image) {
        ++*next;
    }
    return proof->map.start[image] == proof->map.start[image + 1] && proof->link[image] == 0 &&
           !(offset && *next < offset->count && offset->index[*next] == image) &&
           (proof->model->quadratic_count == 0 || !vc_row_is_quadratic(proof->model, image));
}

static vc_code enclose_images(vc_proof *proof, vc_ball *scratch) {
    const vc_model *model = proof->model;
    const vc_space *space = vc_goal_is_primal(proof->goal) ? &model->rows : &model->variables;
    for (int i = 0, next = 0; i < proof->image_count; i++) {
        if (i % POLLED_IMAGES == POLLED_IMAGES - 1 && vc_proof_should_stop(&proof->effort)) {
            return VC_STOPPED;
        }
        if (!is_void(proof, i, &next)) {
            bool exactly = proof->witness->point.exact && i < space->size &&
                           vc_cone_of(vc_space_block(space, i)->kind)->has_order;
            enclose_image(proof, i, exactly, scratch);
        }
    }
    return VC_OK;
}

vc_code vc_proof_enclose_all(vc_proof *proof) {
    widen_moving_unknowns(proof);
    proof->image_mid = VC_NEW(double, proof->image_count);
    proof->image_spread = VC_NEW(double, proof->image_count);
    if (!proof->image_mid || !proof->image_spread) {
        return VC_NO_MEMORY;
    }
    vc_ball scratch;
    vc_ball_init(&scratch);
    vc_code code = enclose_images(proof, &scratch);
    vc_ball_clear(&scratch);
    return code;
}

vc_enclosure vc_proof_unknowns(vc_proof *proof) {
    return (vc_enclosure){proof->mid, proof->spread, refine_unknown, proof,
                          proof->witness->point.exact != NULL};
}

vc_enclosure vc_proof_images(vc_proof *proof) {
    return (vc_enclosure){proof->image_mid, proof->image_spread, refine_image, proof,
                          proof->witness->point.exact != NULL};
}
