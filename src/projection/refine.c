#include "projection/refine.h"

#include "projection/face.h"

#include <math.h>

static void pin_as_witness(vc_box_face *face, const vc_witness *witness) {
    const vc_image_map *system = face->system;
    double largest = 0;
    for (int k = 0; k < system->unknowns; k++) {
        vc_role role = witness->role ? witness->role[k] : VC_STAYS;
        if (role == VC_MOVES) {
            face->weight[k] = ldexp(1 / system->unit[k], witness->scale ? witness->scale[k] : 0);
            largest = fmax(largest, face->weight[k]);
        } else if (role != VC_STAYS && system->goal == VC_GOAL_UPPER) {
            face->pin[k] = role == VC_AT_UPPER ? VC_PIN_UPPER : VC_PIN_LOWER;
        }
    }
    for (int k = 0; k < system->size; k++) {
        face->weight[k] =
            k >= system->unknowns ? INFINITY : face->weight[k] / fmax(largest, 1e-300);
    }
    for (int h = 0; h < witness->held_count; h++) {
        int k = system->unknowns + witness->held[h].image;
        face->weight[k] = 0;
        face->pin[k] = witness->held[h].at_upper ? VC_PIN_UPPER : VC_PIN_LOWER;
    }
}

static vc_code take_moving(const vc_box_face *face, vc_witness *witness) {
    vc_point refined;
    VC_TRY(face->arithmetic->point_export(face->point, face->system->unknowns, true, &refined));
    vc_code code = vc_point_make_exact(&witness->point);
    for (int k = 0; code == VC_OK && k < refined.size; k++) {
        if (face->weight[k] > 0) {
            vc_point_set(&witness->point, k, refined.exact[k]);
        }
    }
    vc_point_clear(&refined);
    return code;
}

vc_code vc_refine_witness(const vc_model *model, vc_goal goal, const vc_effort *effort, int bits,
                          vc_witness *witness) {
    if (witness->held_count == 0) {
        return VC_OK;
    }
    vc_image_map system;
    vc_box_face face = {0};
    vc_code code = vc_image_map_init(&system, model, goal, &witness->point);
    for (int h = 0; code == VC_OK && goal != VC_GOAL_UPPER && h < witness->held_count; h++) {
        int k = system.unknowns + witness->held[h].image;
        system.lower[k] = system.upper[k] = vc_number_of(0);
    }
    if (code == VC_OK) {
        code = vc_box_face_init(&face, &system, effort, &witness->point, bits > 106 ? bits : 106);
    }
    if (code == VC_OK) {
        pin_as_witness(&face, witness);
        code = vc_box_face_factor(&face);
    }
    if (code == VC_OK) {
        code = vc_box_face_polish(&face, log2(face.magnitude) - bits);
    }
    if (code == VC_OK) {
        code = take_moving(&face, witness);
    }
    vc_box_face_clear(&face);
    vc_image_map_clear(&system);
    return code;
}
