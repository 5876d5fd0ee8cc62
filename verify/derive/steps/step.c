/* The table of steps. */
#include "derive/steps/step.h"

#include "derive/narrow.h"
#include "derive/steps/change.h"

#include <string.h>

enum {
    UPPER = 1 << VC_GOAL_UPPER,
    LOWER = 1 << VC_GOAL_LOWER,
    INFEASIBLE = 1 << VC_GOAL_INFEASIBLE,
    RAY = 1 << VC_GOAL_RAY,
    ANY_COUNT = -1
};

/* A step either changes coordinates and keeps the goal, or builds a system with the goal UPPER. */
typedef struct {
    const char *name;
    int goals, argument_count;
    enum { ANY_MODEL, LINEAR } models;
    vc_step_layout *lay_out;
    vc_code (*build)(const vc_model *model, vc_model **out, vc_error *error);
} step_kind;

/* Weak duality with a quadratic needs its convexity, of which a step has no evidence. */
static const step_kind KINDS[] = {
    {"dual", LOWER, 0, LINEAR, NULL, vc_model_dual},
    {"farkas", INFEASIBLE, 0, ANY_MODEL, NULL, vc_model_farkas_system},
    {"ray", RAY, 0, ANY_MODEL, NULL, vc_model_ray_system},
    {"face", UPPER | LOWER | INFEASIBLE, 1, ANY_MODEL, vc_step_face, NULL},
    {"restrict", UPPER, 2, ANY_MODEL, vc_step_restrict, NULL},
    {"fix", UPPER, 1, ANY_MODEL, vc_step_fix, NULL},
    {"recede", UPPER | LOWER | INFEASIBLE, 2, LINEAR, vc_step_recede, NULL},
    {"drop", UPPER | LOWER | INFEASIBLE, ANY_COUNT, ANY_MODEL, vc_step_drop, NULL},
    {"pin", UPPER | LOWER | INFEASIBLE, ANY_COUNT, LINEAR, vc_step_pin, NULL},
    {"combine", UPPER | LOWER | INFEASIBLE, ANY_COUNT, ANY_MODEL, vc_step_combine, NULL},
    {"shear", UPPER | LOWER | INFEASIBLE, ANY_COUNT, LINEAR, vc_step_shear, NULL},
    {"epigraph", UPPER | LOWER | INFEASIBLE, 0, ANY_MODEL, vc_step_epigraph, NULL},
};

static vc_code look_up(const vc_model *model, const vc_operation *step, vc_goal goal,
                       const step_kind **out, vc_error *error) {
    if (vc_model_is_family(model)) {
        return vc_fail(error, VC_UNPROVEN, "exact steps do not apply to interval data");
    }
    for (const step_kind *kind = KINDS; kind < KINDS + sizeof KINDS / sizeof *KINDS; kind++) {
        if (strncmp(kind->name, step->name, sizeof step->name) != 0) {
            continue;
        }
        if (!(kind->goals & (1 << goal))) {
            return vc_fail(error, VC_UNPROVEN, "step %s does not serve this goal", kind->name);
        }
        if (kind->argument_count != ANY_COUNT && kind->argument_count != step->argument_count) {
            return vc_fail(error, VC_UNPROVEN, "step %s takes %d arguments", kind->name,
                           kind->argument_count);
        }
        if (kind->models == LINEAR && model->quadratic_count > 0) {
            return vc_fail(error, VC_UNPROVEN, "the model has a quadratic");
        }
        *out = kind;
        return VC_OK;
    }
    return vc_fail(error, VC_UNPROVEN, "no step is named \"%.*s\"", VC_NAME_SIZE, step->name);
}

vc_code vc_step_change(const vc_model *model, const vc_operation *step, vc_goal goal,
                       const vc_stop *stop, vc_change *change, vc_model **out, vc_error *error) {
    *out = NULL;
    *change = (vc_change){0};
    const step_kind *kind = NULL;
    VC_TRY(look_up(model, step, goal, &kind, error));
    if (!kind->lay_out) {
        return vc_fail(error, VC_UNPROVEN, "step %s is no change of coordinates", kind->name);
    }
    VC_TRY(vc_change_init(change, model));
    change->stop = stop;
    VC_TRY(kind->lay_out(model, step, goal, change, error));
    return vc_change_finish(change, model, out, error);
}

vc_code vc_step_apply_until(const vc_model *model, const vc_operation *step, vc_goal *goal,
                            bool *negated, const vc_stop *stop, vc_model **out, vc_error *error) {
    *out = NULL;
    const step_kind *kind = NULL;
    VC_TRY(look_up(model, step, *goal, &kind, error));
    VC_TRY(vc_poll(stop));
    if (kind->lay_out) {
        vc_change change;
        vc_code code = vc_step_change(model, step, *goal, stop, &change, out, error);
        vc_change_clear(&change);
        return code;
    }
    vc_code code = kind->build(model, out, error);
    if (code != VC_OK) {
        return code == VC_UNSUPPORTED ? VC_UNPROVEN : code;
    }
    if (*goal == VC_GOAL_LOWER) {
        *negated = !*negated;
    }
    *goal = VC_GOAL_UPPER;
    return VC_OK;
}
