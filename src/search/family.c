#include "search/family.h"

#include "certificate/family.h"
#include "certify/depth.h"
#include "certify/mend.h"

#include "search/harvest.h"
#include "search/plain_witness.h"

#include <math.h>

#define LOG10_TOLERANCE (-9.0)
#define LEAST_MARGIN 1e-9 /* relative, and above the error of a solution */
#define FIRST_CAUTION 1.05
#define CAUTION_GROWTH 1.7 /* as a power of the number of failures */
enum { MOST_ROUNDS = 4 };

/* The unknowns are shift + u, where u and the images less their shift lie in their sets. */
typedef struct {
    vc_view view;  /* at the latest point */
    double *shift; /* per coordinate of the view */
    double radius; /* of the exact point around the latest one */
} tightening;

/* The verifier finds the radius before it tests any set. */
static vc_code find_radius(tightening *t, const vc_effort *effort) {
    vc_point point;
    vc_witness witness;
    vc_witness_init(&witness);
    bool spare_dense = false;
    double start = vc_now();
    vc_code code = vc_view_point(&t->view, 0, &point);
    if (code == VC_OK) {
        code = vc_plain_witness(t->view.model, t->view.goal, &point, &spare_dense, &witness);
    }
    vc_obstacle obstacle = {0};
    if (code == VC_OK && witness.held_count > 0) {
        code = vc_tolerate(
            vc_prove(t->view.model, t->view.goal, false, &witness, NULL, NULL, &obstacle));
    }
    effort->clock->verify_seconds += vc_now() - start;
    t->radius = mpq_get_d(witness.radius);
    vc_witness_clear(&witness);
    vc_point_clear(&point);
    return code == VC_OK && obstacle.kind == VC_OBSTACLE_EQUATIONS ? VC_UNPROVEN : code;
}

/* Adds the radius to the spreads of the unknowns, and its effect to those of the images. */
static void spread_radius(tightening *t) {
    vc_view *view = &t->view;
    const vc_matrix *a = &view->model->a;
    for (int k = 0; k < view->unknowns; k++) {
        view->spread[k] = t->radius;
    }
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            double size = fabs(a->value[k].value) + (a->radius ? a->radius[k] : 0);
            view->spread[view->unknowns + (view->dual ? j : a->index[k])] += size * t->radius;
        }
    }
}

static double box_room(const tightening *t, int coordinate, double caution) {
    double least = LEAST_MARGIN * fmax(1, fabs(t->view.z[coordinate]));
    return caution * (vc_box_margin(&t->view, coordinate) + least);
}

/* Shifts cones and half-lines inward. */
static void find_shift(tightening *t, double caution) {
    const vc_view *view = &t->view;
    for (int p = 0; p < view->parts; p++) {
        vc_view_part part = vc_view_part_at(view, p);
        if (part.block->kind != VC_SET_BOX) {
            vc_cone_add_unit(part.block, caution * (vc_cone_margin(view, part) + LEAST_MARGIN),
                             t->shift + part.first);
        }
        for (int k = 0; part.block->kind == VC_SET_BOX && k < part.block->size; k++) {
            double lower = 0;
            double upper = 0;
            vc_view_ends(view, part.block, k, &lower, &upper);
            int inward = (isfinite(lower) != 0) - (isfinite(upper) != 0);
            t->shift[part.first + k] = inward * box_room(t, part.first + k, caution);
        }
    }
}

/* Draws in both ends of the boxes that no shift serves. */
static void narrow_boxes(const tightening *t, double caution, vc_builder *builder) {
    for (int p = 0; p < t->view.parts; p++) {
        vc_view_part part = vc_view_part_at(&t->view, p);
        for (int k = 0; part.block->kind == VC_SET_BOX && k < part.block->size; k++) {
            double lower = part.block->lower[k].value;
            double upper = part.block->upper[k].value;
            if (isfinite(upper - lower) && lower < upper) {
                double room = fmin(box_room(t, part.first + k, caution), (upper - lower) / 2.001);
                vc_builder_set_bounds(builder, part.is_row ? VC_ROWS : VC_VARIABLES,
                                      part.block->start + k, vc_number_of(lower + room),
                                      vc_number_of(upper - room));
            }
        }
    }
}

/* With x = shift + u, a term x'Qx/2 gains (Q shift).u and a constant. */
static void shift_quadratic(const vc_quadratic *quadratic, const double *shift,
                            vc_builder *builder) {
    for (int k = 0; k < quadratic->count; k++) {
        int i = quadratic->first[k];
        int j = quadratic->second[k];
        double entry = quadratic->value[k].value * (i == j ? 0.5 : 1);
        vc_builder_add(builder, quadratic->row, i, vc_number_of(entry * shift[j]));
        vc_builder_add(builder, quadratic->row, j, vc_number_of(entry * shift[i]));
        vc_builder_add(builder, quadratic->row, VC_CONSTANT_COLUMN,
                       vc_number_of(entry * shift[i] * shift[j]));
    }
}

static vc_code build_tightened(tightening *t, double caution, vc_model **out) {
    const vc_view *view = &t->view;
    vc_builder *builder = vc_builder_new();
    if (!builder) {
        return VC_NO_MEMORY;
    }
    vc_builder_widen(builder, view->model, (const vc_radius_rule[VC_PART_COUNT]){{0}});
    find_shift(t, caution);
    double *offset = t->shift + view->unknowns;
    for (int i = 0; i < view->size - view->unknowns; i++) {
        offset[i] = -offset[i];
    }
    vc_view_push(view, t->shift);
    for (int i = 0; i < view->size - view->unknowns; i++) {
        vc_builder_add(builder, view->dual ? VC_OBJECTIVE_ROW : i,
                       view->dual ? i : VC_CONSTANT_COLUMN, vc_number_of(offset[i]));
    }
    if (!view->dual) {
        narrow_boxes(t, caution, builder);
    }
    for (int q = 0; !view->dual && q < view->model->quadratic_count; q++) {
        shift_quadratic(&view->model->quadratics[q], t->shift, builder);
    }
    return vc_builder_finish(builder, out, NULL);
}

/* VC_UNPROVEN if the tightened problem seems to have no solution. */
static vc_code solve(const vc_model *model, const vc_effort *effort, vc_pair *out) {
    vc_solver *solver = NULL;
    vc_ipm_summary summary;
    vc_ipm_request request = {.log10_tolerance = LOG10_TOLERANCE, .cutoff = INFINITY};
    vc_code code = vc_solver_new(model, effort, &solver, NULL);
    code = code == VC_OK ? vc_solver_run(solver, &request, &summary) : code;
    if (code == VC_OK) {
        bool has_point = summary.outcome == VC_IPM_SOLVED || summary.outcome == VC_IPM_STALLED;
        code = has_point ? vc_solver_points(solver, VC_POINT_LAST, out) : VC_UNPROVEN;
    }
    vc_solver_free(solver);
    return code;
}

/* The solution of the problem that is tightened around `points`. */
static vc_code solve_around(const vc_model *model, const vc_effort *effort, vc_goal goal,
                            const vc_pair *points, double caution, vc_pair *out) {
    tightening t = {0};
    vc_model *tightened = NULL;
    vc_code code =
        vc_view_init(&t.view, model, goal, (goal == VC_GOAL_UPPER ? &points->x : &points->y)->value,
                     points->x.value);
    t.shift = VC_NEW(double, t.view.size);
    code = code == VC_OK && t.shift ? find_radius(&t, effort) : VC_NO_MEMORY;
    if (code == VC_OK) {
        spread_radius(&t);
        code = build_tightened(&t, caution, &tightened);
    }
    code = code == VC_OK ? solve(tightened, effort, out) : code;
    vc_point *own = goal == VC_GOAL_UPPER ? &out->x : &out->y;
    for (int k = 0; code == VC_OK && k < own->size; k++) {
        own->value[k] += t.shift[k];
    }
    vc_model_free(tightened);
    vc_view_clear(&t.view);
    free(t.shift);
    return code;
}

static vc_code offer(vc_findings *findings, const vc_effort *effort, vc_goal goal,
                     const vc_pair *points) {
    vc_point point;
    vc_code code = vc_pair_unknowns(findings->model, points, goal, &point);
    if (code == VC_OK) {
        code = goal <= VC_GOAL_LOWER
                   ? vc_findings_offer_point(findings, effort, goal, false, &point)
                   : vc_offer_mended(findings, effort, goal, &point);
    }
    vc_point_clear(&point);
    return code;
}

static vc_code prove_bound(vc_findings *findings, const vc_effort *effort, vc_goal goal) {
    vc_pair latest = {0};
    vc_code code = VC_UNPROVEN;
    bool solved = true;
    for (int round = 0; code == VC_UNPROVEN && solved && round < MOST_ROUNDS; round++) {
        vc_pair next = {0};
        double caution = FIRST_CAUTION * pow(CAUTION_GROWTH, round * round / 2.0);
        code = solve_around(findings->model, effort, goal,
                            round == 0 ? &findings->estimate : &latest, caution, &next);
        solved = code == VC_OK;
        code = solved ? offer(findings, effort, goal, &next) : code;
        vc_pair_clear(&latest);
        latest = next;
    }
    vc_pair_clear(&latest);
    return vc_tolerate(code);
}

vc_code vc_prove_family(vc_findings *findings, const vc_effort *effort) {
    vc_ipm_outcome outcome = findings->summary.outcome;
    if (vc_findings_has_no_optimum(findings)) {
        return VC_OK;
    }
    if (outcome == VC_IPM_PRIMAL_INFEASIBLE || outcome == VC_IPM_DUAL_INFEASIBLE) {
        vc_goal goal = outcome == VC_IPM_PRIMAL_INFEASIBLE ? VC_GOAL_INFEASIBLE : VC_GOAL_RAY;
        return vc_tolerate(offer(findings, effort, goal, &findings->estimate));
    }
    for (vc_goal goal = VC_GOAL_UPPER; goal <= VC_GOAL_LOWER; goal++) {
        if (!vc_should_stop(effort) && vc_findings_lack(findings, effort, goal)) {
            VC_TRY(prove_bound(findings, effort, goal));
        }
    }
    return VC_OK;
}
