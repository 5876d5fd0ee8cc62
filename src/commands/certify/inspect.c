#include "commands/certify/inspect.h"

#include "commands/budgets.h"
#include "cones/cone.h"

#include <math.h>
#include <string.h>

void vc_point_negate(vc_point *point) {
    for (int k = 0; k < point->size; k++) {
        point->value[k] = -point->value[k];
        if (point->exact) {
            mpq_neg(point->exact[k], point->exact[k]);
        }
    }
}

/* (upper - lower) / max(1, (|upper| + |lower|) / 2) */
static double relative_gap(double lower, double upper) {
    double gap = (upper - lower) / fmax(1, fabs(upper) / 2 + fabs(lower) / 2);
    return isnan(gap) ? INFINITY : gap;
}

static void record(vc_look *look, vc_view_part part, int k, double violation) {
    if (violation > look->violation || isnan(violation)) {
        look->violation = isnan(violation) ? INFINITY : violation;
        look->block = part.block;
        look->is_row = part.is_row;
        look->coordinate = part.block->start + k;
    }
}

/* With no effort, or once that is spent, a matrix is judged by its diagonal alone. */
static vc_code examine_part(const vc_view *view, vc_view_part part, const vc_effort *effort,
                            vc_look *look) {
    const vc_block *block = part.block;
    const double *z = view->z + part.first;
    if (block->kind == VC_SET_BOX) {
        for (int k = 0; k < block->size; k++) {
            double lower = 0;
            double upper = 0;
            vc_view_ends(view, block, k, &lower, &upper);
            record(look, part, k, fmax(lower - z[k], z[k] - upper));
        }
    } else if (vc_family_of(block->kind) == VC_FAMILY_MATRIX && !effort) {
        for (int k = 0; k < block->size; k++) {
            record(look, part, 0, -z[k] * vc_cone_centre(block, k));
        }
    } else {
        double depth = 0;
        vc_code code = vc_cone_depth(effort, block, view->dual, z, 0, &depth);
        if (code != VC_OK) {
            return code == VC_STOPPED && effort ? examine_part(view, part, NULL, look) : code;
        }
        record(look, part, 0, -depth);
    }
    return VC_OK;
}

static vc_code examine(const vc_model *model, const vc_pair *points, vc_goal goal,
                       const vc_effort *effort, vc_look *look) {
    const double *unknowns = vc_goal_is_primal(goal) ? points->x.value : points->y.value;
    *look = (vc_look){unknowns != NULL, look->negated, look->not_finite, .value = NAN};
    if (!unknowns) {
        return VC_OK;
    }
    vc_view view;
    vc_code code = vc_view_init(&view, model, goal, unknowns, points->x.value);
    if (code == VC_OK) {
        look->value = vc_view_value(&view);
        look->magnitude = view.magnitude;
    }
    for (int p = 0; code == VC_OK && p < view.parts; p++) {
        code = examine_part(&view, vc_view_part_at(&view, p), effort, look);
    }
    vc_view_clear(&view);
    return code;
}

static double misfit(const vc_look *look, double target) {
    double distance = fabs(look->value - target);
    return look->violation + (isnan(distance) ? 0 : distance);
}

/* Negates a point if it then fits its constraints, and the value `target`, far better. */
static vc_code choose_sign(const vc_model *model, vc_pair *points, vc_goal goal, double target,
                           vc_look *look) {
    vc_point *point = vc_goal_is_primal(goal) ? &points->x : &points->y;
    vc_look negated = *look;
    VC_TRY(examine(model, points, goal, NULL, look));
    if (misfit(look, target) <=
        (isnan(target) ? VC_GROSS_ERROR : VC_SMALL_ERROR) * look->magnitude) {
        return VC_OK;
    }
    vc_point_negate(point);
    VC_TRY(examine(model, points, goal, NULL, &negated));
    if (misfit(&negated, target) < VC_CLEARLY_BETTER * misfit(look, target)) {
        *look = negated;
        look->negated = !look->negated;
    } else {
        vc_point_negate(point);
    }
    return VC_OK;
}

static vc_code copy_finite(const vc_point *from, vc_point *to, vc_look *look) {
    VC_TRY(from->value ? vc_point_copy(from, to) : VC_OK);
    for (int k = 0; k < to->size; k++) {
        look->not_finite += !isfinite(to->value[k]);
        to->value[k] = isfinite(to->value[k]) ? to->value[k] : 0;
    }
    return VC_OK;
}

bool vc_is_violated(const vc_look *look, double share) {
    return look->present && look->violation > share * fmax(1, look->magnitude);
}

/* Looks at a point as a ray, and keeps that look if it nearly is one. */
static vc_code look_as_ray(const vc_model *model, const vc_effort *effort, vc_goal goal,
                           vc_inspection *out, bool *is_ray) {
    vc_look *own = goal == VC_GOAL_RAY ? &out->primal : &out->dual;
    vc_point *point = goal == VC_GOAL_RAY ? &out->points.x : &out->points.y;
    const vc_look *other = goal == VC_GOAL_RAY ? &out->dual : &out->primal;
    bool expected = !out->inferred || vc_is_violated(other, VC_GROSS_ERROR);
    vc_look look = *own;
    *is_ray = false;
    for (int turn = 0; turn < 2 && own->present && !*is_ray; turn++) {
        VC_TRY(examine(model, &out->points, goal, NULL, &look));
        double gain = goal == VC_GOAL_RAY ? -look.value : look.value;
        double allowed = (expected ? VC_GROSS_ERROR : VC_SMALL_ERROR) * gain;
        if (gain > 0 && look.violation <= allowed) {
            VC_TRY(examine(model, &out->points, goal, effort, &look));
            *is_ray = look.violation <= allowed;
        }
        if (!*is_ray) {
            vc_point_negate(point);
            look.negated = !look.negated;
        }
    }
    *own = *is_ray ? look : *own;
    return VC_OK;
}

/* A point that was claimed or found to be a ray keeps that look. */
static vc_code look_for_rays(const vc_model *model, const vc_effort *effort, bool may_infer,
                             vc_inspection *out) {
    bool suspect = may_infer && out->inferred &&
                   (vc_is_violated(&out->primal, VC_SMALL_ERROR) ||
                    vc_is_violated(&out->dual, VC_SMALL_ERROR));
    bool is_ray = false;
    if (suspect || out->said.claim == VC_CLAIMS_INFEASIBLE) {
        VC_TRY(look_as_ray(model, effort, VC_GOAL_INFEASIBLE, out, &is_ray));
        out->said.claim = is_ray ? VC_CLAIMS_INFEASIBLE : out->said.claim;
    }
    if (!is_ray && (suspect || out->said.claim >= VC_CLAIMS_UNBOUNDED)) {
        VC_TRY(look_as_ray(model, effort, VC_GOAL_RAY, out, &is_ray));
        out->said.claim = is_ray && suspect ? VC_CLAIMS_NO_OPTIMUM : out->said.claim;
    }
    if (is_ray) {
        (out->said.claim == VC_CLAIMS_INFEASIBLE ? &out->primal : &out->dual)->present = false;
    }
    return VC_OK;
}

/* An answer that does not say so is about the relaxation only if it has multipliers, and no point
 * that could be an integer one. */
static bool is_about_integers(const vc_model *model, vc_scope scope, const vc_pair *points) {
    bool has_marks = model->integer && memchr(model->integer, true, (size_t)model->variables.size);
    bool seems_relaxed =
        points->y.value && (!points->x.value || vc_first_fraction(model, &points->x) >= 0);
    return has_marks && (scope == VC_SCOPE_UNSTATED ? !seems_relaxed : scope == VC_SCOPE_INTEGER);
}

static void measure_accuracy(const vc_model *model, const vc_answer *answer, vc_inspection *out) {
    double sense = model->maximise ? -1 : 1;
    const vc_look *primal = &out->primal;
    const vc_look *dual = &out->dual;
    double own = sense * (primal->present ? primal->value : dual->value);
    out->said.value = !vc_claims_point(out->said.claim) ? NAN
                      : isnan(answer->value)            ? own
                                                        : answer->value;
    double gap = fabs(relative_gap(dual->value, primal->value));
    double stated = fabs(relative_gap(answer->dual_value, answer->value));
    out->said.own_gap = isfinite(stated) ? stated : isfinite(gap) ? gap : 0;
    out->error = fmax(gap, fmax(primal->violation / fmax(1, primal->magnitude),
                                dual->violation / fmax(1, dual->magnitude)));
}

vc_code vc_inspect(const vc_model *model, const vc_effort *effort, const vc_answer *answer,
                   vc_inspection *out) {
    bool has_point = answer->points.x.value || answer->points.y.value;
    *out = (vc_inspection){.inferred = !answer->states_claim};
    out->said.claim = answer->states_claim ? answer->claim
                      : has_point          ? VC_CLAIMS_OPTIMAL
                                           : VC_CLAIMS_NOTHING;
    vc_pair *points = &out->points;
    VC_TRY(copy_finite(&answer->points.x, &points->x, &out->primal));
    VC_TRY(copy_finite(&answer->points.y, &points->y, &out->dual));
    VC_TRY(examine(model, points, VC_GOAL_UPPER, NULL, &out->primal));
    double target = answer->x_sign_varies ? NAN : out->primal.value;
    VC_TRY(choose_sign(model, points, VC_GOAL_LOWER, target, &out->dual));
    if (answer->x_sign_varies && out->dual.present) {
        VC_TRY(choose_sign(model, points, VC_GOAL_UPPER, out->dual.value, &out->primal));
    }
    VC_TRY(examine(model, points, VC_GOAL_UPPER, effort, &out->primal));
    VC_TRY(examine(model, points, VC_GOAL_LOWER, effort, &out->dual));
    VC_TRY(look_for_rays(model, effort, !answer->has_no_rays, out));
    out->said.about_integers = is_about_integers(model, answer->scope, points);
    measure_accuracy(model, answer, out);
    return VC_OK;
}
