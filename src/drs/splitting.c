#include "drs/splitting.h"

#include "drs/budgets.h"
#include "ipm/standard/program.h"
#include "ipm/standard/recover.h"
#include "runtime/codes.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

/* gamma turns multipliers into points: at first, objectives into right-hand sides. */
static void measure_data(vc_splitting *splitting) {
    const vc_scaled *s = &splitting->scaled;
    double objective = 0;
    double sides = 0;
    for (int k = 0; k < s->size; k++) {
        double gap = fmax(0, fmax(s->lower[k], -s->upper[k]));
        if (k < s->n) {
            objective = hypot(objective, s->stiffness[k] < 1 ? 0 : s->data[k] / s->stiffness[k]);
        } else if (s->stiffness[k] <= 1) {
            double end = isfinite(s->lower[k])   ? s->lower[k]
                         : isfinite(s->upper[k]) ? s->upper[k]
                                                 : 0;
            gap = (s->data[k] - end) * s->stiffness[k];
        }
        sides = hypot(sides, gap);
    }
    splitting->data_norms[0] = sides;
    splitting->data_norms[1] = s->quadratic ? 0 : objective;
    splitting->gamma = objective > 0 && sides > 0 ? sides / objective : 1;
}

vc_code vc_splitting_init(const vc_model *model, bool equilibrate, const vc_effort *effort,
                          vc_splitting *out, vc_error *error) {
    *out = (vc_splitting){.model = model};
    VC_TRY(vc_team_new(1, &out->team));
    out->cone_work.team = out->team;
    vc_team_watch(out->team, effort);
    if (vc_model_has_quadratic_rows(model)) {
        VC_TRY(vc_program_build(model, 53, &out->layout, &out->program, error));
    }
    VC_TRY(vc_scaled_init(out->program ? out->program : model, equilibrate, &out->scaled));
    measure_data(out);
    out->work = VC_NEW(double, 2 * (size_t)out->scaled.size);
    return out->work ? vc_affine_new(&out->scaled, out->team, &out->affine) : VC_NO_MEMORY;
}

void vc_splitting_clear(vc_splitting *splitting) {
    vc_affine_free(splitting->affine);
    vc_team_free(splitting->team);
    vc_scaled_clear(&splitting->scaled);
    vc_cone_work_clear(&splitting->cone_work);
    vc_model_free(splitting->program);
    vc_layout_clear(&splitting->layout);
    free(splitting->work);
    *splitting = (vc_splitting){0};
}

static double projection_flops(const vc_space *space) {
    double flops = 0;
    for (int n = 0; n < space->block_count; n++) {
        flops += vc_projection_flops(&space->blocks[n]);
    }
    return flops;
}

double vc_splitting_flops(const vc_splitting *splitting) {
    const vc_model *model = splitting->scaled.model;
    return vc_affine_flops(splitting->affine) + projection_flops(&model->variables) +
           projection_flops(&model->rows);
}

static double project_interval(const vc_iteration *it, int k) {
    const vc_scaled *s = &it->splitting->scaled;
    double lower = it->op.right_hand_side || isinf(s->lower[k]) ? s->lower[k] : 0;
    double upper = it->op.right_hand_side || isinf(s->upper[k]) ? s->upper[k] : 0;
    double margin = fmin(it->op.primal_margin, (upper - lower) / 4);
    double value = it->z[k] + it->gamma * it->op.dual_margin * s->centre[k];
    return fmax(lower + margin, fmin(upper - margin, value));
}

static vc_code project_space(vc_iteration *it, const vc_space *space, int offset) {
    const double *centre = it->splitting->scaled.centre;
    double shift = it->gamma * it->op.dual_margin - it->op.primal_margin;
    for (int n = 0; n < space->block_count; n++) {
        const vc_block *b = &space->blocks[n];
        int first = offset + b->start;
        for (int k = first; k < first + b->size; k++) {
            it->cone[k] =
                b->kind == VC_SET_BOX ? project_interval(it, k) : it->z[k] + shift * centre[k];
        }
        if (b->kind != VC_SET_BOX) {
            VC_TRY(vc_project_cone(b, &it->splitting->cone_work, it->cone + first));
            cblas_daxpy(b->size, it->op.primal_margin, centre + first, 1, it->cone + first, 1);
        }
    }
    return VC_OK;
}

/* With v = 2 cone - z, the minimiser has K (x, s - v_s) = (v_x - gamma c, v_s - b). */
static vc_code evaluate(vc_iteration *it) {
    const vc_scaled *s = &it->splitting->scaled;
    VC_TRY(project_space(it, &s->model->variables, 0));
    VC_TRY(project_space(it, &s->model->rows, s->n));
    double gamma = it->op.objective ? it->gamma : 0;
    for (int k = 0; k < s->size; k++) {
        double factor = k < s->n ? gamma : it->op.right_hand_side;
        it->affine[k] = 2 * it->cone[k] - it->z[k] - factor * s->data[k];
    }
    VC_TRY(vc_affine_solve(it->splitting->affine, gamma, it->affine));
    for (int k = 0; k < s->size; k++) {
        it->affine[k] += k < s->n ? 0 : 2 * it->cone[k] - it->z[k];
        it->step[k] = it->affine[k] - it->cone[k];
    }
    it->step_norm = sqrt(cblas_ddot(s->size, it->step, 1, it->step, 1));
    return isfinite(it->step_norm) ? VC_OK : VC_UNPROVEN;
}

vc_code vc_iteration_restart(vc_iteration *it) {
    it->anderson.seen = 0;
    return evaluate(it);
}

vc_code vc_iteration_init(vc_splitting *splitting, vc_operator op, bool accelerated,
                          vc_iteration *out) {
    size_t size = (size_t)splitting->scaled.size;
    *out = (vc_iteration){
        .splitting = splitting, .op = op, .gamma = splitting->gamma, .z = VC_NEW(double, 4 * size)};
    if (!out->z) {
        return VC_NO_MEMORY;
    }
    out->cone = out->z + size;
    out->affine = out->cone + size;
    out->step = out->affine + size;
    VC_TRY(accelerated ? vc_anderson_init((int)size, &out->anderson) : VC_OK);
    return evaluate(out);
}

void vc_iteration_clear(vc_iteration *it) {
    free(it->z);
    vc_anderson_clear(&it->anderson);
    *it = (vc_iteration){0};
}

/* The plain step never lengthens the next one, so a jump that does is taken back. */
vc_code vc_iteration_advance(vc_iteration *it) {
    int size = it->splitting->scaled.size;
    it->iteration++;
    if (it->anderson.size == 0) {
        cblas_daxpy(size, 1, it->step, 1, it->z, 1);
        return evaluate(it);
    }
    double before = it->step_norm;
    bool jumped = vc_anderson_advance(&it->anderson, it->step, it->z);
    vc_code code = evaluate(it);
    if (!jumped || !vc_may_go_on(code) || (code == VC_OK && it->step_norm <= before)) {
        return code;
    }
    memcpy(it->z, it->anderson.last_image, (size_t)size * sizeof *it->z);
    return vc_iteration_restart(it);
}

static double multiplier(const vc_iteration *it, vc_reading reading, int k) {
    double on_cone = reading == VC_READ_STEP ? 0 : it->cone[k] - it->z[k];
    return (on_cone - (reading == VC_READ_CONE ? 0 : it->step[k])) / it->gamma;
}

/* Of the equations at the point in the sets, or of the reduced costs with the multipliers there and
 * the affine point, whose curvature the step does not disturb. Also gives x'Px for that point. */
static double residual(const vc_iteration *it, bool dual, double *curvature) {
    const vc_scaled *s = &it->splitting->scaled;
    double *v = it->splitting->work;
    double *image = v + s->size;
    for (int k = 0; k < s->size; k++) {
        v[k] = k >= s->n ? -multiplier(it, VC_READ_CONE, k) : dual ? it->affine[k] : it->cone[k];
    }
    vc_scaled_multiply(s, 1, v, image);
    *curvature = s->quadratic ? cblas_ddot(s->n, image, 1, v, 1) -
                                    cblas_ddot(s->size - s->n, image + s->n, 1, v + s->n, 1)
                              : 0;
    double miss = 0;
    double terms = 0;
    for (int k = dual ? 0 : s->n; k < (dual ? s->n : s->size); k++) {
        double unit = fmin(s->stiffness[k], 1 / s->stiffness[k]);
        double given = unit * s->data[k];
        double mapped = unit * image[k];
        double own = unit * (dual ? multiplier(it, VC_READ_CONE, k) : it->cone[k]);
        miss += (given + mapped - own) * (given + mapped - own);
        terms += given * given + mapped * mapped + own * own;
    }
    double most = VC_DRS_LARGEST_TERMS * it->splitting->data_norms[dual];
    return terms > 0 ? sqrt(miss) / fmin(sqrt(terms), most > 0 ? most : INFINITY) : 0;
}

vc_progress vc_iteration_measure(const vc_iteration *it) {
    const vc_scaled *s = &it->splitting->scaled;
    vc_progress progress = {.bits = 53, .iteration = it->iteration};
    double curvature = 0;
    progress.primal_residual = residual(it, false, &curvature);
    progress.primal_objective =
        s->constant + cblas_ddot(s->n, s->data, 1, it->cone, 1) + curvature / 2;
    progress.dual_residual = residual(it, true, &curvature);
    progress.dual_objective = s->constant - curvature / 2;
    for (int k = 0; k < s->size; k++) {
        progress.dual_objective +=
            multiplier(it, VC_READ_CONE, k) * (it->cone[k] - (k < s->n ? 0 : s->data[k]));
    }
    return progress;
}

vc_code vc_iteration_points(const vc_iteration *it, vc_reading reading, vc_pair *out) {
    const vc_splitting *splitting = it->splitting;
    const vc_scaled *s = &splitting->scaled;
    bool is_direction = reading == VC_READ_STEP || !(it->op.right_hand_side || it->op.objective);
    const double *x = reading == VC_READ_STEP   ? it->step
                      : reading == VC_READ_CONE ? it->cone
                                                : it->affine;
    *out = (vc_pair){0};
    vc_code code = vc_point_init(&out->x, s->n, false);
    code = code == VC_OK ? vc_point_init(&out->y, s->size - s->n, false) : code;
    for (int k = 0; code == VC_OK && k < s->size; k++) {
        if (k < s->n) {
            out->x.value[k] = (is_direction ? 0 : s->offset[k]) + s->scale[k] * x[k];
        } else {
            out->y.value[k - s->n] = multiplier(it, reading, k) / s->scale[k];
        }
    }
    if (code == VC_OK && splitting->program) {
        code = vc_recover_pair(splitting->model, &splitting->layout, is_direction, out);
    }
    if (code != VC_OK) {
        vc_pair_clear(out);
    }
    return code;
}
