#include "projection/face.h"

#include <math.h>

vc_code vc_box_face_init(vc_box_face *face, const vc_image_map *system, const vc_effort *effort,
                         const vc_point *point, int bits) {
    *face = (vc_box_face){.system = system,
                          .effort = effort,
                          .start = point,
                          .arithmetic = vc_arithmetic_at(bits),
                          .pin = VC_NEW(unsigned char, system->size),
                          .projector = vc_projector_new(system),
                          .factor_bits = 53,
                          .weight = VC_NEW(double, system->size),
                          .wish = VC_NEW(double, system->images),
                          .step = VC_NEW(double, system->unknowns)};
    face->point = face->arithmetic->point_new(point);
    if (!face->pin || !face->projector || !face->weight || !face->wish || !face->step ||
        !face->point) {
        return VC_NO_MEMORY;
    }
    vc_projector_watch(face->projector, effort);
    for (int k = 0; k < system->unknowns; k++) {
        double size = fabs(point->value[k]) / system->unit[k];
        if (!isfinite(size)) {
            return VC_UNPROVEN;
        }
        face->magnitude = fmax(face->magnitude, size);
    }
    for (int i = 0; i < system->images; i++) {
        double size = fabs(system->offset[i].value) / system->unit[system->unknowns + i];
        face->magnitude = fmax(face->magnitude, size);
    }
    face->magnitude = face->magnitude > 0 ? face->magnitude : 1;
    return VC_OK;
}

void vc_box_face_clear(vc_box_face *face) {
    vc_projector_free(face->projector);
    free(face->point);
    free(face->pin);
    free(face->weight);
    free(face->wish);
    free(face->step);
    *face = (vc_box_face){0};
}

vc_code vc_box_face_factor(vc_box_face *face) {
    if (vc_should_stop(face->effort)) {
        return VC_STOPPED;
    }
    return vc_projector_factor(face->projector, face->weight, face->factor_bits);
}

vc_code vc_box_face_sharpen(vc_box_face *face) {
    if (face->factor_bits > 53 || face->effort->max_bits == 53) {
        return VC_UNPROVEN;
    }
    face->factor_bits = 106;
    return vc_box_face_factor(face);
}

/* Sets the wishes to what the pinned images miss, times 2^exponent, and returns the largest. */
static double measure_misses(vc_box_face *face, int exponent) {
    const vc_image_map *system = face->system;
    double largest = 0;
    for (int i = 0, k = system->unknowns; i < system->images; i++, k++) {
        double over_lower = 0;
        double over_upper = 0;
        if (face->pin[k] != VC_PIN_NONE) {
            face->arithmetic->point_excess(face->point, system, k, exponent, &over_lower,
                                           &over_upper);
        }
        face->wish[i] = face->pin[k] == VC_PIN_UPPER ? -over_upper : -over_lower;
        largest = fmax(largest, isnan(face->wish[i]) ? INFINITY : fabs(face->wish[i]));
    }
    return largest;
}

vc_code vc_box_face_polish(vc_box_face *face, double log2_goal) {
    const vc_image_map *system = face->system;
    for (int k = 0; k < system->unknowns; k++) {
        if (face->pin[k] != VC_PIN_NONE) {
            face->arithmetic->point_set(face->point, k, vc_box_face_end(face, k));
        }
    }
    double log2_noise = log2(face->magnitude) - face->arithmetic->bits + 4;
    double previous = INFINITY;
    int exponent = 0;
    for (;;) {
        double miss = measure_misses(face, exponent);
        double log2_miss = log2(miss) - exponent;
        if (log2_miss <= fmax(log2_goal, log2_noise)) {
            return VC_OK;
        }
        if (!(log2_miss < previous - 3)) {
            if (log2_miss <= fmax(log2_goal + 16, log2_noise + 12)) {
                return VC_OK;
            }
            VC_TRY(vc_box_face_sharpen(face));
        }
        if (vc_should_stop(face->effort)) {
            return VC_STOPPED;
        }
        previous = log2_miss;
        double tolerance = fmax(1e-12 * miss, exp2(fmax(log2_goal - 1, log2_noise - 1) + exponent));
        vc_projection outcome;
        VC_TRY(vc_project(face->projector, face->wish, tolerance, face->step, &outcome));
        face->arithmetic->point_move(face->point, system, face->step, exponent);
        exponent = log2_miss < -500 ? (int)-log2_miss : 0;
    }
}
