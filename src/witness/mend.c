#include "witness/mend.h"

#include "cones/cone.h"
#include "projection/fit.h"
#include "witness/budgets.h"

#include <math.h>
#include <string.h>

typedef struct {
    vc_findings *findings;
    const vc_effort *effort;
    vc_view view;
    vc_fit fit;
    /* Per coordinate. */
    signed char *inward; /* a box: 1 or -1, away from the nearer end; 0 with no room or no end */
    bool *is_equation;
    double *slack;      /* a box: inward times the distance from that end; a cone: the coordinate */
    double *step, *aim; /* the direction, and the slack that it leads to */
    double share;       /* aim = step + share * slack */
    /* Per part, for cones. */
    double *depth, *margin, *aim_depth;
} mender;

static vc_code allocate(mender *m) {
    int size = m->view.size;
    m->inward = VC_NEW(signed char, size);
    m->is_equation = VC_NEW(bool, size);
    m->slack = VC_NEW(double, 3 * (size_t)size);
    m->depth = VC_NEW(double, 3 * (size_t)m->view.parts);
    if (!m->inward || !m->is_equation || !m->slack || !m->depth) {
        return VC_NO_MEMORY;
    }
    m->step = m->slack + size;
    m->aim = m->step + size;
    m->margin = m->depth + m->view.parts;
    m->aim_depth = m->margin + m->view.parts;
    return vc_fit_init(&m->fit, &m->view);
}

/* Clips the unknowns of a box, and finds the slacks. */
static void survey_box(mender *m, vc_view_part part) {
    for (int k = 0, at = part.first; k < part.block->size; k++, at++) {
        double lower = 0;
        double upper = 0;
        vc_view_ends(&m->view, part.block, k, &lower, &upper);
        double *z = &m->view.z[at];
        *z = at < m->view.unknowns ? fmin(fmax(*z, lower), upper) : *z;
        bool near_lower = isinf(upper) || *z - lower <= upper - *z;
        bool is_free = isinf(lower) && isinf(upper);
        m->is_equation[at] = lower == upper;
        m->inward[at] = (signed char)(is_free || lower == upper ? 0 : near_lower ? 1 : -1);
        m->slack[at] = is_free ? 0 : *z - (near_lower ? lower : upper);
    }
}

static void survey(mender *m) {
    for (int p = 0; p < m->view.parts; p++) {
        if (p == m->view.unknown_parts) {
            vc_view_evaluate(&m->view);
        }
        vc_view_part part = vc_view_part_at(&m->view, p);
        if (part.block->kind == VC_SET_BOX) {
            survey_box(m, part);
        } else {
            memcpy(m->slack + part.first, m->view.z + part.first,
                   (size_t)part.block->size * sizeof(double));
        }
    }
}

static bool is_on_end(const mender *m, int k) {
    return m->is_equation[k] || (m->inward[k] != 0 && m->slack[k] == 0);
}

/* Gives the equations a weight, relative to their length, and everything else none. */
static int weigh_equations(mender *m, double weight, bool leaves_ends) {
    vc_fit *fit = &m->fit;
    int unknowns = m->view.unknowns;
    for (int k = 0; k < unknowns; k++) {
        fit->mobility[k] = !(leaves_ends ? m->is_equation[k] : is_on_end(m, k));
        fit->weight[k] = 0;
    }
    vc_fit_squares(fit, true, fit->weight + unknowns);
    int count = 0;
    for (int k = unknowns; k < m->view.size; k++) {
        fit->weight[k] = m->is_equation[k] && fit->weight[k] > 0 ? weight / fit->weight[k] : 0;
        count += fit->weight[k] > 0;
    }
    memset(fit->wish, 0, (size_t)m->view.size * sizeof(double));
    fit->extra = NULL;
    return count;
}

/* Adds to the first `count` entries of `vector` the least change that cancels `residuals`. */
static void cancel(mender *m, const double *residuals, bool leaves_ends, double *vector,
                   int count) {
    if (weigh_equations(m, 1, leaves_ends) == 0) {
        return;
    }
    for (int k = m->view.unknowns; k < m->view.size; k++) {
        m->fit.wish[k] = m->is_equation[k] ? -residuals[k] : 0;
    }
    vc_fit_solve(&m->fit, FIT_REDUCTION);
    for (int k = 0; k < count; k++) {
        vector[k] += m->fit.change[k];
    }
}

/* An unknown may sit on its end, but an image needs a margin. */
static double box_lack(const mender *m, int k, double caution) {
    if (m->inward[k] == 0 || k < m->view.unknowns) {
        return 0;
    }
    return caution * vc_box_margin(&m->view, k) - m->inward[k] * m->slack[k];
}

static vc_code measure_cones(mender *m) {
    for (int p = 0; p < m->view.parts; p++) {
        vc_view_part part = vc_view_part_at(&m->view, p);
        if (part.block->kind != VC_SET_BOX) {
            m->margin[p] = vc_cone_margin(&m->view, part);
            VC_TRY(vc_cone_depth(m->effort, part.block, m->view.dual, m->slack + part.first,
                                 m->margin[p], &m->depth[p]));
        }
    }
    return VC_OK;
}

/* Wishes for the unit everywhere, or else only where there is too little room. */
static void wish_for_units(mender *m, bool everywhere) {
    vc_fit *fit = &m->fit;
    weigh_equations(m, EQUATION_WEIGHT, everywhere);
    for (int p = 0; p < m->view.parts; p++) {
        vc_view_part part = vc_view_part_at(&m->view, p);
        bool is_cone = part.block->kind != VC_SET_BOX;
        for (int k = part.first; k < part.first + part.block->size; k++) {
            fit->weight[k] = is_cone || m->inward[k] != 0 ? 1 : fit->weight[k];
            fit->wish[k] = everywhere || box_lack(m, k, 1) > 0 ? m->inward[k] : 0;
        }
        if (is_cone && (everywhere || m->depth[p] < m->margin[p])) {
            vc_cone_add_unit(part.block, 1, fit->wish + part.first);
        }
    }
}

static void find_direction(mender *m, bool everywhere) {
    vc_fit *fit = &m->fit;
    wish_for_units(m, everywhere);
    vc_fit_squares(fit, false, m->step);
    for (int k = 0; k < m->view.unknowns; k++) {
        double square = m->step[k] + fit->weight[k];
        fit->mobility[k] = square > 0 ? fit->mobility[k] / (fit->weight[k] > 0 ? 1 : square) : 0;
    }
    fit->extra = everywhere ? m->slack : NULL;
    vc_fit_solve(fit, FIT_REDUCTION);
    m->share = fit->share;
    memcpy(m->step, fit->change, (size_t)m->view.size * sizeof(double));
    cancel(m, m->step, everywhere, m->step, m->view.size);
    for (int k = 0; k < m->view.size; k++) {
        m->aim[k] = m->step[k] + m->share * m->slack[k];
    }
}

static vc_code measure_aim(mender *m) {
    for (int p = 0; p < m->view.parts; p++) {
        vc_view_part part = vc_view_part_at(&m->view, p);
        if (part.block->kind != VC_SET_BOX) {
            VC_TRY(vc_cone_depth(m->effort, part.block, m->view.dual, m->aim + part.first, 1,
                                 &m->aim_depth[p]));
        }
    }
    return VC_OK;
}

/* Raises `length` until it makes up a lack at the given rate. Where nothing is gained, only a true
 * violation is fatal. */
static double lengthen(double length, double lack, double rate, bool is_outside) {
    if (!(lack > 0)) {
        return length;
    }
    return rate > 1e-6 ? fmax(length, lack / rate) : is_outside ? INFINITY : length;
}

/* A step of length t turns the slack into (1 - t share) slack + t aim, and depth is concave. */
static double needed_length(const mender *m, double caution) {
    double length = 0;
    for (int p = 0; p < m->view.parts; p++) {
        vc_view_part part = vc_view_part_at(&m->view, p);
        if (part.block->kind != VC_SET_BOX) {
            double depth = m->depth[p];
            double lack = caution * (m->margin[p] + 0x1p-24 * fmax(-depth, 0)) - depth;
            length = lengthen(length, lack, m->aim_depth[p] - m->share * depth, depth < 0);
            continue;
        }
        for (int k = part.first; k < part.first + part.block->size; k++) {
            length = lengthen(length, box_lack(m, k, caution), m->inward[k] * m->step[k],
                              m->inward[k] * m->slack[k] < 0);
        }
    }
    return m->share > 0 && isfinite(length) ? fmin(length, 1 / m->share) : length;
}

static vc_code offer_at_length(const mender *m, double length) {
    vc_point point;
    VC_TRY(vc_view_point(&m->view, 0, &point));
    for (int k = 0; length > 0 && k < m->view.unknowns; k++) {
        point.value[k] += length * m->step[k];
    }
    vc_code code = vc_findings_offer_point(m->findings, m->effort, m->view.goal, false, &point);
    vc_point_clear(&point);
    return code;
}

static vc_code offer_along_direction(const mender *m) {
    int most = m->view.spread ? 2 * MOST_OFFERS : MOST_OFFERS;
    double growth = m->view.spread ? sqrt(CAUTION_GROWTH) : CAUTION_GROWTH;
    double previous = 0;
    for (int k = 0; k < most; k++) {
        double length = needed_length(m, pow(growth, k));
        if (!isfinite(length) || (k > 0 && length > 0 && length == previous)) {
            break;
        }
        vc_code code = length > 0 ? offer_at_length(m, length) : VC_UNPROVEN;
        if (code != VC_UNPROVEN ||
            m->findings->obstacles[m->view.goal].kind == VC_OBSTACLE_EQUATIONS) {
            return code;
        }
        previous = length;
    }
    return VC_UNPROVEN;
}

static vc_code mend(mender *m) {
    VC_TRY(vc_should_stop(m->effort) ? VC_STOPPED : allocate(m));
    m->fit.effort = m->effort;
    survey(m);
    cancel(m, m->slack, false, m->view.z, m->view.unknowns);
    survey(m);
    VC_TRY(measure_cones(m));
    vc_code code = needed_length(m, 1) == 0 ? offer_at_length(m, 0) : VC_UNPROVEN;
    for (int everywhere = 0; code == VC_UNPROVEN && everywhere < 2; everywhere++) {
        if (vc_should_stop(m->effort)) {
            return VC_STOPPED;
        }
        find_direction(m, everywhere);
        VC_TRY(measure_aim(m));
        code = offer_along_direction(m);
    }
    return code;
}

vc_code vc_offer_mended(vc_findings *findings, const vc_effort *effort, vc_goal goal,
                        const vc_point *point) {
    const vc_model *model = findings->model;
    if (point->size != vc_unknown_count(model, goal) || !point->value) {
        return VC_UNPROVEN;
    }
    bool has_linearisation = !vc_goal_is_primal(goal) && model->quadratic_count > 0;
    vc_effort finishing = vc_effort_finishing(effort);
    mender m = {.findings = findings, .effort = &finishing};
    vc_code code = vc_view_init(&m.view, model, goal, point->value,
                                has_linearisation ? point->value + model->rows.size : NULL);
    code = code == VC_OK ? mend(&m) : code;
    vc_fit_clear(&m.fit);
    vc_view_clear(&m.view);
    free(m.inward);
    free(m.is_equation);
    free(m.slack);
    free(m.depth);
    return code;
}

vc_code vc_mend_estimate(vc_findings *findings, const vc_effort *effort) {
    for (vc_goal goal = VC_GOAL_UPPER; goal <= VC_GOAL_LOWER; goal++) {
        if (vc_ledger_best(findings->ledger, goal) || vc_findings_has_no_optimum(findings)) {
            continue;
        }
        vc_point point;
        vc_code code = vc_pair_unknowns(findings->model, &findings->estimate, goal, &point);
        code = code == VC_OK ? vc_offer_mended(findings, effort, goal, &point) : code;
        vc_point_clear(&point);
        VC_TRY(vc_tolerate(code));
    }
    return VC_OK;
}
