#include "witness/settle.h"

#include "witness/budgets.h"

#include <math.h>

/* Every round solves for one correction of the same starting point, in doubles. The arrays have an
 * entry per coordinate. */
typedef struct {
    vc_box_face *face;
    double *over_lower, *over_upper; /* of the starting point */
    double *room;                    /* the slack that it should keep */
    double *least_room;              /* with less, it is pinned */
    double *aim;                     /* the change that gives it its room */
    double *change;                  /* the correction */
    double *strain;
    bool *watched;
    bool patient;
    double level; /* the size of the corrections that are needed */
} settler;

enum { SETTLER_ARRAYS = 7 };

static bool can_pin(const vc_image_map *system, int k) {
    return system->kind[k] == VC_COORDINATE_BOX;
}

static double slack_after(const settler *s, int k, double change) {
    return fmin(s->over_lower[k] + change, -s->over_upper[k] - change);
}

static vc_pin nearer_end(const settler *s, int k, double change) {
    return s->over_lower[k] + change <= -s->over_upper[k] - change ? VC_PIN_LOWER : VC_PIN_UPPER;
}

double vc_box_face_violation(const vc_box_face *face) {
    double largest = 0;
    for (int k = 0; k < face->system->size; k++) {
        double over_lower = 0;
        double over_upper = 0;
        face->arithmetic->point_excess(face->point, face->system, k, 0, &over_lower, &over_upper);
        largest = fmax(largest, fmax(-over_lower, over_upper));
    }
    return largest;
}

static double wished_change(const settler *s, int k) {
    vc_pin pin = s->face->pin[k];
    if (pin == VC_PIN_NONE) {
        return s->aim[k];
    }
    return pin == VC_PIN_LOWER ? -s->over_lower[k] : -s->over_upper[k];
}

/* Aims at `change`, or further inside if that leaves less than `least` slack. */
static void give_room(settler *s, int k, double change, double least) {
    double slack = slack_after(s, k, change);
    s->room[k] = fmax(slack, fmin(least, (s->over_lower[k] - s->over_upper[k]) / 2));
    s->aim[k] = change;
    if (s->room[k] > slack && s->face->system->kind[k] != VC_COORDINATE_FROZEN) {
        s->aim[k] = nearer_end(s, k, change) == VC_PIN_LOWER ? s->room[k] - s->over_lower[k]
                                                             : -s->room[k] - s->over_upper[k];
    }
}

static void start(settler *s, const double *affordable) {
    vc_box_face *face = s->face;
    const vc_image_map *system = face->system;
    s->level = fmax(ldexp(face->magnitude, 36 - face->arithmetic->bits), 1e-250);
    for (int k = 0; k < system->size; k++) {
        face->arithmetic->point_excess(face->point, system, k, 0, &s->over_lower[k],
                                       &s->over_upper[k]);
        double need =
            face->pin[k] != VC_PIN_NONE ? fabs(wished_change(s, k)) : -slack_after(s, k, 0);
        s->level = fmax(s->level, need);
    }
    for (int k = 0; k < system->size; k++) {
        give_room(s, k, 0, fmin(s->level, affordable ? affordable[k] : INFINITY));
        s->least_room[k] = (s->patient ? PATIENCE : 1) * fmin(s->room[k], s->level);
        if (face->pin[k] == VC_PIN_NONE && can_pin(system, k) &&
            s->room[k] < NEGLIGIBLE_ROOM * s->level) {
            face->pin[k] = nearer_end(s, k, 0);
        }
        s->watched[k] = face->pin[k] != VC_PIN_NONE || s->room[k] < UNWATCHED_ROOM * s->level;
    }
}

/* A coordinate moves in proportion to its room, up to a cap that keeps the weights' range small. */
static void set_weights(settler *s) {
    vc_box_face *face = s->face;
    const vc_image_map *system = face->system;
    for (int k = 0; k < system->size; k++) {
        double weight = s->room[k] / (AMPLE_ROOM * s->level);
        if (face->pin[k] != VC_PIN_NONE || system->kind[k] == VC_COORDINATE_FROZEN) {
            face->weight[k] = 0;
        } else if (k < system->unknowns) {
            face->weight[k] = fmin(weight, 1);
        } else {
            face->weight[k] = s->watched[k] ? fmin(weight, UNWATCHED_ROOM) : INFINITY;
        }
    }
}

static void change_images(settler *s) {
    const vc_image_map *system = s->face->system;
    for (int i = 0; i < system->images; i++) {
        s->change[system->unknowns + i] = vc_image_map_change(system, i, s->change);
    }
}

/* The correction that grants the unknowns' wishes, whatever becomes of the images. */
static void change_unknowns(settler *s) {
    for (int k = 0; k < s->face->system->unknowns; k++) {
        s->change[k] = wished_change(s, k);
    }
    change_images(s);
}

static vc_code find_correction(settler *s, vc_projection *outcome) {
    vc_box_face *face = s->face;
    const vc_image_map *system = face->system;
    change_unknowns(s);
    for (int i = 0, k = system->unknowns; i < system->images; i++, k++) {
        face->wish[i] = s->watched[k] ? wished_change(s, k) - s->change[k] : 0;
    }
    VC_TRY(vc_project(face->projector, face->wish, PIN_TOLERANCE * s->level, face->step, outcome));
    for (int k = 0; k < system->unknowns; k++) {
        s->change[k] += face->step[k];
    }
    change_images(s);
    return VC_OK;
}

static bool is_loose(const settler *s, int k) {
    return s->face->pin[k] == VC_PIN_NONE && s->face->system->kind[k] != VC_COORDINATE_FROZEN;
}

/* Whether the correction leaves a coordinate less than this share of its room. */
static bool is_squeezed(const settler *s, int k, double share) {
    return is_loose(s, k) && slack_after(s, k, s->change[k]) < share * fmin(s->room[k], s->level);
}

static bool leaves_room(const settler *s) {
    for (int k = 0; k < s->face->system->size; k++) {
        if (is_squeezed(s, k, SQUEEZED)) {
            return false;
        }
    }
    return true;
}

/* An implied equation has no room, so every correction takes about all of its slack. A coordinate
 * that keeps its slack is weighted anew, by what the correction leaves it. */
static void tighten(settler *s) {
    const vc_image_map *system = s->face->system;
    for (int k = 0; k < system->size; k++) {
        if (!is_squeezed(s, k, s->patient ? SHRINKAGE : 2 * SHRINKAGE)) {
            if (s->patient && is_loose(s, k) && s->watched[k]) {
                give_room(s, k, s->change[k], SHRINKAGE * s->room[k]);
            }
        } else if (!s->watched[k]) {
            s->watched[k] = true;
        } else if (!can_pin(system, k)) {
            give_room(s, k, 0, 4 * s->room[k]);
        } else {
            give_room(s, k, s->change[k], SHRINKAGE * s->room[k]);
            if (!s->patient || s->room[k] < s->least_room[k]) {
                s->face->pin[k] = nearer_end(s, k, s->change[k]);
            }
        }
    }
}

/* The strain that pulls a pin into its box. */
static double inward_strain(const settler *s, int k) {
    vc_pin pin = s->face->pin[k];
    if (pin == VC_PIN_NONE || vc_system_is_equation(s->face->system, k)) {
        return 0;
    }
    return pin == VC_PIN_LOWER ? s->strain[k] : -s->strain[k];
}

/* Releases the pins that would resolve a contradiction of size `miss`. False if there are none. */
static bool release_strained(settler *s, double miss) {
    vc_box_face *face = s->face;
    vc_projector_strain(face->projector, face->wish, s->strain);
    double largest = 0;
    for (int k = 0; k < face->system->size; k++) {
        largest = fmax(largest, inward_strain(s, k));
    }
    if (!(largest > PIN_TOLERANCE)) {
        return false;
    }
    for (int k = 0; k < face->system->size; k++) {
        if (inward_strain(s, k) > RELEASED_STRAIN * largest) {
            double change = wished_change(s, k);
            face->pin[k] = VC_PIN_NONE;
            give_room(s, k, change, fmax(miss, NEGLIGIBLE_ROOM * s->level));
            s->least_room[k] = PATIENCE * fmin(s->least_room[k], s->room[k]);
        }
    }
    return true;
}

/* Pins that are not met contradict each other, or else the factor is too rough for them. */
static vc_code resolve_miss(settler *s, const vc_projection *outcome, int *releases) {
    if (outcome->unfinished && s->patient) {
        vc_code code = vc_box_face_sharpen(s->face);
        if (code != VC_UNPROVEN) {
            return code;
        }
    }
    if (++*releases > (s->patient ? MOST_PATIENT_RELEASES : MOST_HASTY_RELEASES)) {
        return VC_UNPROVEN;
    }
    if (release_strained(s, outcome->miss)) {
        return VC_OK;
    }
    return s->patient ? vc_box_face_sharpen(s->face) : VC_UNPROVEN;
}

static vc_code finish(settler *s, double log2_goal) {
    vc_box_face *face = s->face;
    face->least_slack = INFINITY;
    for (int k = 0; k < face->system->size; k++) {
        if (is_loose(s, k)) {
            double slack =
                face->system->kind[k] == VC_COORDINATE_CONE ? 0 : slack_after(s, k, s->change[k]);
            face->least_slack = fmin(face->least_slack, slack);
        }
    }
    face->arithmetic->point_move(face->point, face->system, s->change, 0);
    return vc_box_face_polish(face, fmin(log2_goal, log2(s->level) - 56));
}

/* Whether the point has room without any factorisation. */
static bool is_settled_at_once(settler *s) {
    const vc_image_map *system = s->face->system;
    for (int k = system->unknowns; k < system->size; k++) {
        if (s->face->pin[k] != VC_PIN_NONE) {
            return false;
        }
    }
    change_unknowns(s);
    return leaves_room(s);
}

static vc_code run_rounds(settler *s, double log2_goal) {
    vc_box_face *face = s->face;
    if (is_settled_at_once(s)) {
        return finish(s, log2_goal);
    }
    for (int round = 0, releases = 0; round < MOST_ROUNDS; round++) {
        set_weights(s);
        VC_TRY(vc_box_face_factor(face));
        vc_projection outcome;
        VC_TRY(find_correction(s, &outcome));
        if (outcome.miss > 100 * PIN_TOLERANCE * s->level) {
            VC_TRY(resolve_miss(s, &outcome, &releases));
        } else if (leaves_room(s)) {
            return finish(s, log2_goal);
        } else {
            tighten(s);
        }
    }
    return VC_UNPROVEN;
}

vc_code vc_box_face_settle(vc_box_face *face, const vc_settling *settling) {
    size_t size = (size_t)face->system->size;
    double *memory = VC_NEW(double, SETTLER_ARRAYS *size);
    settler s = {.face = face, .watched = VC_NEW(bool, size), .patient = settling->patient};
    vc_code code = VC_NO_MEMORY;
    if (memory && s.watched) {
        double **arrays[SETTLER_ARRAYS] = {&s.over_lower, &s.over_upper, &s.room,  &s.least_room,
                                           &s.aim,        &s.change,     &s.strain};
        for (size_t k = 0; k < SETTLER_ARRAYS; k++) {
            *arrays[k] = memory + k * size;
        }
        start(&s, settling->affordable);
        code = isfinite(s.level) ? run_rounds(&s, settling->log2_goal) : VC_UNPROVEN;
    }
    free(memory);
    free(s.watched);
    return code;
}
