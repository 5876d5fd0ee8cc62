#include "polyhedral/settle.h"

#include <math.h>

enum { MOST_ROUNDS = 30 };

/* Every round solves for one correction of the same starting point, in doubles. */
typedef struct {
    vc_box_face *face;
    double *over_lower, *over_upper; /* of the starting point */
    double *room;                    /* the slack that a coordinate should keep */
    double *change;                  /* the correction, per coordinate */
    double *strain;
    unsigned char *releases; /* how often a coordinate was released */
    bool *watched;
    double level; /* the size of the corrections that are needed */
} settler;

static bool is_equation(const vc_system *system, int k) {
    return system->lower[k].value == system->upper[k].value &&
           vc_number_compare(system->lower[k], system->upper[k]) == 0;
}

static bool can_pin(const vc_system *system, int k) {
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

/* The change that takes a coordinate to its pin, or gives it its room. */
static double wished_change(const settler *s, int k) {
    vc_pin pin = s->face->pin[k];
    if (pin != VC_PIN_NONE) {
        return pin == VC_PIN_LOWER ? -s->over_lower[k] : -s->over_upper[k];
    }
    double lack = s->room[k] - slack_after(s, k, 0);
    if (!(lack > 0) || s->face->system->kind[k] == VC_COORDINATE_FROZEN) {
        return 0;
    }
    return nearer_end(s, k, 0) == VC_PIN_LOWER ? lack : -lack;
}

static void start(settler *s, const double *affordable) {
    vc_box_face *face = s->face;
    const vc_system *system = face->system;
    s->level = fmax(ldexp(face->magnitude, 36 - face->arithmetic->bits), 1e-250);
    for (int k = 0; k < system->size; k++) {
        face->arithmetic->point_excess(face->point, system, k, 0, &s->over_lower[k],
                                       &s->over_upper[k]);
        if (can_pin(system, k) && is_equation(system, k)) {
            face->pin[k] = VC_PIN_LOWER;
        }
        double need =
            face->pin[k] != VC_PIN_NONE ? fabs(wished_change(s, k)) : -slack_after(s, k, 0);
        s->level = fmax(s->level, need);
    }
    int early = 0;
    for (int k = 0; k < system->size; k++) {
        double least = fmin(TUNE("PUSH", 1) * s->level, affordable ? affordable[k] : INFINITY);
        double half_width = (s->over_lower[k] - s->over_upper[k]) / 2;
        s->room[k] = fmax(slack_after(s, k, 0), fmin(least, half_width));
        if (face->pin[k] == VC_PIN_NONE && can_pin(system, k) &&
            s->room[k] < TUNE("EARLY", 1e-4) * s->level) {
            face->pin[k] = nearer_end(s, k, 0);
            early++;
        }
        s->watched[k] = face->pin[k] != VC_PIN_NONE || s->room[k] < TUNE("WATCH", 1e6) * s->level;
    }
    TRACE("  level %.1e magnitude %.1e early %d\n", s->level, face->magnitude, early);
}

/* A coordinate moves in proportion to its room, up to a cap that keeps the weights' range small. */
static void set_weights(settler *s) {
    vc_box_face *face = s->face;
    const vc_system *system = face->system;
    double cap = TUNE("CAP", 1e3) * s->level;
    for (int k = 0; k < system->size; k++) {
        if (face->pin[k] != VC_PIN_NONE || system->kind[k] == VC_COORDINATE_FROZEN) {
            face->weight[k] = 0;
        } else if (k < system->unknowns) {
            face->weight[k] = fmin(s->room[k] / cap, 1);
        } else {
            face->weight[k] = s->watched[k] ? fmin(s->room[k] / cap, 1e6) : INFINITY;
        }
    }
}

static vc_code find_correction(settler *s, double tolerance, double *miss) {
    vc_box_face *face = s->face;
    const vc_system *system = face->system;
    for (int k = 0; k < system->unknowns; k++) {
        s->change[k] = wished_change(s, k);
    }
    for (int i = 0, k = system->unknowns; i < system->images; i++, k++) {
        face->wish[i] =
            s->watched[k] ? wished_change(s, k) - vc_system_change(system, i, s->change) : 0;
    }
    VC_TRY(vc_project(face->projector, face->wish, tolerance, face->step, miss));
    for (int k = 0; k < system->unknowns; k++) {
        s->change[k] += face->step[k];
    }
    for (int i = 0; i < system->images; i++) {
        s->change[system->unknowns + i] = vc_system_change(system, i, s->change);
    }
    return VC_OK;
}

/* Whether the correction leaves a free coordinate less than this share of its room. */
static bool is_squeezed(const settler *s, int k, double share) {
    return s->face->pin[k] == VC_PIN_NONE && s->face->system->kind[k] != VC_COORDINATE_FROZEN &&
           slack_after(s, k, s->change[k]) < share * fmin(s->room[k], s->level);
}

/* An implied equation has no room, so the correction takes about all of its slack. Once some
 * coordinate needs a pin, the others of that sort get theirs too, which saves rounds. */
static int pin_squeezed(settler *s) {
    const vc_system *system = s->face->system;
    int count = 0;
    for (int k = 0; k < system->size; k++) {
        count += is_squeezed(s, k, TUNE("MUST", 1e-4));
    }
    int extra = 0;
    for (int k = 0; count > 0 && k < system->size; k++) {
        if (!is_squeezed(s, k, s->releases[k] > 0 ? TUNE("MUST", 1e-4) : TUNE("EAGER", 0.1))) {
            continue;
        }
        if (!s->watched[k]) {
            s->watched[k] = true;
        } else if (can_pin(system, k)) {
            s->face->pin[k] = nearer_end(s, k, s->change[k]);
            extra++;
        } else {
            s->room[k] = fmax(s->room[k], 0) * 4;
        }
    }
    TRACE("  squeezed %d pinned %d\n", count, extra);
    return count;
}

/* The strain that pulls a pin into its box. */
static double inward_strain(const settler *s, int k) {
    vc_pin pin = s->face->pin[k];
    if (pin == VC_PIN_NONE || is_equation(s->face->system, k)) {
        return 0;
    }
    return pin == VC_PIN_LOWER ? s->strain[k] : -s->strain[k];
}

/* Releases the pins that would resolve a contradiction of size `miss`. */
static int release_strained(settler *s, double miss) {
    vc_box_face *face = s->face;
    vc_projector_strain(face->projector, face->wish, s->strain);
    double largest = 0;
    for (int k = 0; k < face->system->size; k++) {
        largest = fmax(largest, inward_strain(s, k));
    }
    int count = 0;
    for (int k = 0; largest > 1e-9 && k < face->system->size; k++) {
        if (inward_strain(s, k) > TUNE("RELEASE", 1e-3) * largest) {
            face->pin[k] = VC_PIN_NONE;
            s->room[k] = fmax(fmin(s->room[k], miss), 1e-4 * s->level);
            s->releases[k]++;
            count++;
        }
    }
    TRACE("  released %d strain %.1e\n", count, largest);
    return count;
}

static vc_code run_rounds(settler *s, double log2_goal) {
    vc_box_face *face = s->face;
    double tolerance = TUNE("TOL", 1e-9) * s->level;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        set_weights(s);
        VC_TRY(vc_box_face_factor(face));
        double miss = 0;
        VC_TRY(find_correction(s, tolerance, &miss));
        TRACE("  round %d miss %.1e", round, miss / s->level);
        if (miss > 100 * tolerance) {
            if (release_strained(s, miss) == 0) {
                VC_TRY(vc_box_face_sharpen(face));
            }
        } else if (pin_squeezed(s) == 0) {
            face->arithmetic->point_move(face->point, face->system, s->change, 0);
            return vc_box_face_polish(face, fmin(log2_goal, log2(s->level) - 56));
        }
    }
    return VC_UNPROVEN;
}

vc_code vc_box_face_settle(vc_box_face *face, const double *affordable, double log2_goal) {
    int size = face->system->size;
    settler s = {.face = face,
                 .over_lower = VC_NEW(double, size),
                 .over_upper = VC_NEW(double, size),
                 .room = VC_NEW(double, size),
                 .change = VC_NEW(double, size),
                 .strain = VC_NEW(double, size),
                 .releases = VC_NEW(unsigned char, size),
                 .watched = VC_NEW(bool, size)};
    vc_code code = VC_NO_MEMORY;
    if (s.over_lower && s.over_upper && s.room && s.change && s.strain && s.releases && s.watched) {
        start(&s, affordable);
        code = isfinite(s.level) ? run_rounds(&s, log2_goal) : VC_UNPROVEN;
    }
    free(s.over_lower);
    free(s.over_upper);
    free(s.room);
    free(s.change);
    free(s.strain);
    free(s.releases);
    free(s.watched);
    return code;
}
