/* The main loop, and Polik and Terlaky's stopping rules. */
#include "ipm/generic/state.h"

/* The best values of this run, by which it notices that it has stalled. */
typedef struct {
    double error, ray_error, size, mu;
    int iterations, idle, inaccurate;
    bool misled; /* the latest step was not accurate */
} watch;

static double solution_size(const vc_measures *m) {
    return fmax(m->magnitude[VC_PRIMAL], m->magnitude[VC_DUAL]) - m->tau;
}

static bool improves(double *record, double value) {
    bool better = value < *record - VC_PROGRESS;
    *record = better ? value : *record;
    return better;
}

/* The powers of ten by which the small eigenvalues of a central point exceed the rounding errors of
 * its matrices. Vector cones are stored entry by entry, and have no such floor. */
static double headroom(const vc_form *form, const vc_measures *m) {
    if (form->vector_rows == form->rows) {
        return INFINITY;
    }
    return real_log10(m->mu) - m->norm[VC_PRIMAL] - m->norm[VC_DUAL] - REAL_LOG10_EPSILON;
}

/* An ill-posed program may seem to converge and then move on, so mu counts as progress too. */
static void watch_step(watch *w, const vc_form *form, const vc_measures *m, const vc_step *step) {
    bool accurate = step->accurate && headroom(form, m) > 0;
    bool progress = improves(&w->error, m->error);
    progress |= improves(&w->ray_error, fmin(m->ray_error[VC_PRIMAL], m->ray_error[VC_DUAL]));
    progress |= improves(&w->size, -solution_size(m)) && accurate;
    bool gap_matters = form->vector_rows < form->rows && m->gap > m->error - 3;
    progress |= improves(&w->mu, real_log10(m->mu)) && accurate && gap_matters;
    w->misled = !accurate;
    w->iterations++;
    w->idle = progress ? 0 : w->idle + 1;
    w->inaccurate = progress ? 0 : w->inaccurate + !accurate;
}

static bool has_stalled(const watch *w) {
    return w->iterations >= VC_MOST_ITERATIONS || w->idle >= VC_PATIENCE ||
           w->inaccurate >= VC_PATIENCE_AFTER_INACCURACY;
}

/* Rule R3. */
static bool found_ray(const vc_measures *m, double error, vc_ipm_outcome *outcome) {
    bool farkas = m->ray_error[VC_DUAL] <= error;
    if (farkas || m->ray_error[VC_PRIMAL] <= error) {
        *outcome = farkas ? VC_IPM_PRIMAL_INFEASIBLE : VC_IPM_DUAL_INFEASIBLE;
        return true;
    }
    return false;
}

/* The outcome of a run that can go no further. */
static vc_ipm_outcome give_up(const vc_engine *engine, const vc_ipm_request *request,
                              vc_ipm_outcome outcome) {
    const vc_measures *now = &engine->current->measures;
    double error = engine->best->measures.error;
    if (error <= request->log10_tolerance) {
        return VC_IPM_SOLVED;
    }
    if (outcome != VC_IPM_STOPPED && vc_is_near_ray(engine->current)) {
        /* Along a ray, Px falls only as the root of tau. */
        double rough = VC_ROUGH_RAY_ERROR * (engine->data.p_count > 0 ? 0.6 : 1);
        found_ray(now, fmin(rough, error), &outcome);
    }
    return outcome;
}

static bool is_cut_off(const vc_engine *engine, const vc_ipm_request *request) {
    const vc_iterate *dual = engine->seek.sides[VC_DUAL].interior;
    const vc_progress *now = &engine->current->measures.progress;
    return request->is_swapped ? now->primal_residual < VC_CUTOFF_RESIDUAL &&
                                     -now->primal_objective > request->cutoff
                               : dual && dual->measures.progress.dual_objective > request->cutoff;
}

static bool has_ended(const vc_engine *engine, const vc_ipm_request *request, const watch *w,
                      vc_ipm_outcome *outcome) {
    const vc_measures *now = &engine->current->measures;
    if (engine->best->measures.error <= request->log10_tolerance &&
        vc_seek_is_done(&engine->seek, request, engine->current, &engine->last_step)) {
        *outcome = VC_IPM_SOLVED;
    } else if (is_cut_off(engine, request)) {
        *outcome = VC_IPM_CUT_OFF;
    } else if (found_ray(now, VC_RAY_ERROR, outcome)) {
        return true;
    } else if (solution_size(now) >= VC_LARGE_SOLUTION) {
        *outcome = give_up(engine, request, VC_IPM_LARGE_SOLUTIONS);
    } else if (vc_should_stop(engine->effort)) {
        *outcome = VC_IPM_STOPPED;
    } else if (has_stalled(w) || (w->misled && vc_seek_is_insisting(&engine->seek))) {
        *outcome = give_up(engine, request, VC_IPM_STALLED);
    } else {
        return false;
    }
    return true;
}

static void measure_current(vc_engine *engine) {
    vc_iterate *point = engine->current;
    vc_measure(&engine->data, point, &engine->newton->residuals);
    point->measures.progress.iteration = engine->iteration;
    if (point->measures.error < engine->best->measures.error) {
        vc_iterate_hold(&engine->best, point);
    }
}

/* Moves to the spare iterate. The old one becomes the spare, unless something still holds it. */
static void accept(vc_engine *engine, const vc_step *step) {
    vc_iterate *old = engine->current;
    engine->current = engine->spare;
    engine->spare = old;
    engine->last_step = *step;
    engine->iteration++;
    measure_current(engine);
    vc_seek_observe(&engine->seek, &engine->data, engine->current, step);
    if (step->accurate && fmin(step->length[VC_PRIMAL], step->length[VC_DUAL]) > 0.1 &&
        headroom(engine->data.form, &engine->current->measures) > VC_SOUND_HEADROOM) {
        vc_iterate_hold(&engine->sound, engine->current);
    }
    if (old->holders > 1) {
        vc_iterate_hold(&engine->spare, NULL);
    }
    if (engine->effort->report) {
        engine->effort->report(engine->effort->context, &engine->current->measures.progress);
    }
}

static vc_code iterate(vc_engine *engine, const vc_ipm_request *request, vc_ipm_outcome *outcome) {
    watch w = {.error = INFINITY, .ray_error = INFINITY, .size = INFINITY, .mu = INFINITY};
    bool interior = vc_cones_scale(&engine->newton->cones, engine->current) ||
                    (!vc_should_stop(engine->effort) && vc_engine_move_inside(engine));
    measure_current(engine);
    while (!has_ended(engine, request, &w, outcome)) {
        if (!engine->spare && !(engine->spare = vc_iterate_new(engine->data.form))) {
            return VC_NO_MEMORY;
        }
        vc_plan plan =
            vc_seek_plan(&engine->seek, request, &engine->current->measures, &engine->last_step);
        vc_step step = {0};
        bool moved = interior && vc_engine_step(engine, &plan, &step);
        bool stopped = vc_should_stop(engine->effort); /* which may have spoilt the step */
        if (stopped || !moved) {
            *outcome = give_up(engine, request, stopped ? VC_IPM_STOPPED : VC_IPM_STALLED);
            break;
        }
        accept(engine, &step);
        watch_step(&w, engine->data.form, &engine->current->measures, &step);
    }
    return VC_OK;
}

vc_code vc_engine_run(void *self, const vc_ipm_request *request, vc_ipm_summary *summary) {
    vc_engine *engine = self;
    if (!engine->newton) {
        VC_TRY(vc_newton_new(&engine->data, engine->team, &engine->newton, NULL));
    }
    vc_team_watch(engine->team, engine->effort);
    vc_code code = iterate(engine, request, &engine->outcome);
    vc_team_watch(engine->team, NULL);
    VC_TRY(code);
    const vc_measures *last = &vc_engine_last(engine)->measures;
    *summary =
        (vc_ipm_summary){engine->outcome, last->progress, last->error, engine->newton->flops};
    summary->progress.iteration = engine->iteration;
    return VC_OK;
}
