#include "ipm/standard/solver.h"

#include "derive/subjects/copy.h"
#include "ipm/standard/place.h"
#include "ipm/standard/program.h"
#include "ipm/standard/recover.h"
#include "ipm/standard/tangent.h"
#include "precisions.h"

#include <math.h>
#include <string.h>

enum { DIGITS_IN_DOUBLES = 10, BITS_PER_DIGIT = 10 };

/* The model as the IPM sees it. */
typedef struct {
    vc_layout layout;
    vc_model *program;
    vc_other_side side;
    int bits;         /* the precision that the factors of quadratic rows serve */
    vc_model *dual;   /* NULL unless the IPM works on the dual of `program` */
    vc_towers towers; /* of whichever of the two it works on */
} standard_form;

struct vc_solver {
    const vc_model *model;
    const vc_effort *effort;
    vc_effort ipm_effort; /* relays progress in the model's terms */
    standard_form form;
    vc_ipm *ipm;
    vc_ipm_outcome outcome;
    int precision; /* of the latest run */
};

void vc_pair_clear(vc_pair *pair) {
    vc_point_clear(&pair->x);
    vc_point_clear(&pair->y);
}

static void form_clear(standard_form *form) {
    vc_towers_clear(&form->towers);
    vc_model_free(form->dual);
    vc_other_side_clear(&form->side);
    vc_model_free(form->program);
    vc_layout_clear(&form->layout);
    *form = (standard_form){0};
}

static vc_code form_init(standard_form *form, const vc_model *model, int bits, vc_error *error) {
    *form = (standard_form){.bits = bits};
    VC_TRY(vc_program_build(model, bits, &form->layout, &form->program, error));
    if (!form->layout.has_slacks && vc_other_side_is_cheaper(model)) {
        VC_TRY(vc_other_side_build(form->program, &form->layout, model->variables.size, &form->side,
                                   &form->dual, error));
    }
    return vc_towers_build(form->dual ? form->dual : form->program, &form->towers, error);
}

static const vc_model *ipm_program(const standard_form *form) {
    if (form->towers.program) {
        return form->towers.program;
    }
    return form->dual ? form->dual : form->program;
}

static vc_progress in_model_terms(const vc_solver *solver, vc_progress progress) {
    if (!solver->form.dual) {
        return progress;
    }
    vc_progress swapped = progress;
    swapped.primal_objective = -progress.dual_objective;
    swapped.dual_objective = -progress.primal_objective;
    swapped.primal_residual = progress.dual_residual;
    swapped.dual_residual = progress.primal_residual;
    return swapped;
}

static void relay_progress(void *context, const vc_progress *progress) {
    vc_solver *solver = context;
    vc_progress relayed = in_model_terms(solver, *progress);
    if (solver->effort->report) {
        solver->effort->report(solver->effort->context, &relayed);
    }
}

static bool relay_interruption(void *context) {
    const vc_effort *effort = ((vc_solver *)context)->effort;
    return effort->interrupted && effort->interrupted(effort->context);
}

static void refresh_effort(vc_solver *solver) {
    solver->ipm_effort = *solver->effort;
    solver->ipm_effort.interrupted = relay_interruption;
    solver->ipm_effort.report = relay_progress;
    solver->ipm_effort.context = solver;
}

static bool same_ints(const int *left, const int *right, int count) {
    return count == 0 || memcmp(left, right, (size_t)count * sizeof(int)) == 0;
}

static bool same_block(const vc_block *left, const vc_block *right) {
    bool same =
        left->kind == right->kind && left->size == right->size && left->order == right->order;
    for (int k = 0; same && left->kind == VC_SET_BOX && k < left->size; k++) {
        same = left->upper[k].value == right->upper[k].value;
    }
    for (int k = 0; same && left->weights && k < left->order; k++) {
        same = vc_number_compare(left->weights[k], right->weights[k]) == 0;
    }
    return same;
}

/* Whether two programs differ in b and c alone. */
static bool same_set_up(const vc_model *left, const vc_model *right) {
    int columns = left->a.columns;
    bool same = left->quadratic_count == 0 && right->quadratic_count == 0 &&
                left->rows.block_count == right->rows.block_count && columns == right->a.columns &&
                same_ints(left->a.start, right->a.start, columns + 1) &&
                same_ints(left->a.index, right->a.index, left->a.start[columns]);
    for (int k = 0; same && k < left->a.start[columns]; k++) {
        same = left->a.value[k].value == right->a.value[k].value;
    }
    for (int b = 0; same && b < left->rows.block_count; b++) {
        same = same_block(&left->rows.blocks[b], &right->rows.blocks[b]);
    }
    return same;
}

/* Moves to a new form. After a failure the solver keeps its old one. */
static vc_code rebuild(vc_solver *solver, const vc_model *model, int bits, vc_error *error) {
    standard_form form;
    vc_ipm *ipm = solver->ipm;
    vc_code code = form_init(&form, model, bits, error);
    refresh_effort(solver);
    if (code == VC_OK && ipm && bits == solver->form.bits &&
        same_set_up(ipm_program(&solver->form), ipm_program(&form))) {
        code = vc_ipm_restart(ipm, ipm_program(&form));
    } else if (code == VC_OK) {
        if (ipm) {
            vc_ipm_release_work(ipm);
        }
        code = vc_ipm_new(ipm_program(&form), &solver->ipm_effort, &ipm, error);
    }
    if (code != VC_OK) {
        form_clear(&form);
        return code;
    }
    if (ipm != solver->ipm) {
        vc_ipm_free(solver->ipm);
    }
    form_clear(&solver->form);
    solver->ipm = ipm;
    solver->form = form;
    solver->model = model;
    solver->outcome = VC_IPM_STOPPED;
    return VC_OK;
}

vc_code vc_solver_restart(vc_solver *solver, const vc_model *model, vc_error *error) {
    int digits = solver->effort->digits;
    int bits = digits <= DIGITS_IN_DOUBLES ? 53 : BITS_PER_DIGIT * digits;
    return rebuild(solver, model, bits > solver->form.bits ? bits : solver->form.bits, error);
}

vc_code vc_solver_new(const vc_model *model, const vc_effort *effort, vc_solver **out,
                      vc_error *error) {
    *out = VC_NEW(vc_solver, 1);
    if (!*out) {
        return vc_fail(error, VC_NO_MEMORY, "out of memory");
    }
    (*out)->effort = effort;
    vc_code code = vc_solver_restart(*out, model, error);
    if (code != VC_OK) {
        vc_solver_free(*out);
        *out = NULL;
    }
    return code;
}

void vc_solver_free(vc_solver *solver) {
    if (solver) {
        vc_ipm_free(solver->ipm);
        form_clear(&solver->form);
        free(solver);
    }
}

vc_code vc_solver_set_precision(vc_solver *solver, int bits, vc_error *error) {
    refresh_effort(solver);
    if (vc_model_has_quadratic_rows(solver->model) && vc_ipm_precision(bits) > solver->form.bits) {
        VC_TRY(rebuild(solver, solver->model, vc_ipm_precision(bits), error));
    }
    return vc_ipm_set_precision(solver->ipm, bits, error);
}

vc_code vc_solver_start_from(vc_solver *solver, const vc_pair *points, double error) {
    const standard_form *form = &solver->form;
    if (solver->model->quadratic_count > 0 || form->towers.program) {
        return VC_UNSUPPORTED;
    }
    vc_pair placed;
    vc_pair swapped = {0};
    vc_code code = vc_place_pair(&form->layout, form->program, points, &placed);
    if (code == VC_OK && form->dual) {
        code = vc_place_side(&form->side, form->dual, &placed, &swapped);
    }
    const vc_pair *start = form->dual ? &swapped : &placed;
    code = code == VC_OK ? vc_ipm_start_from(solver->ipm, &start->x, &start->y, error) : code;
    vc_pair_clear(&placed);
    vc_pair_clear(&swapped);
    return code;
}

vc_code vc_solver_run(vc_solver *solver, const vc_ipm_request *request, vc_ipm_summary *summary) {
    refresh_effort(solver);
    vc_ipm_request own = *request;
    own.is_swapped = solver->form.dual != NULL;
    own.insists[0] = request->insists[solver->form.dual != NULL];
    own.insists[1] = request->insists[solver->form.dual == NULL];
    VC_TRY(vc_ipm_run(solver->ipm, &own, summary));
    summary->progress = in_model_terms(solver, summary->progress);
    if (solver->form.dual && summary->outcome == VC_IPM_PRIMAL_INFEASIBLE) {
        summary->outcome = VC_IPM_DUAL_INFEASIBLE;
    } else if (solver->form.dual && summary->outcome == VC_IPM_DUAL_INFEASIBLE) {
        summary->outcome = VC_IPM_PRIMAL_INFEASIBLE;
    }
    solver->outcome = summary->outcome;
    solver->precision = summary->progress.bits;
    return VC_OK;
}

void vc_solver_release_work(vc_solver *solver) {
    vc_ipm_release_work(solver->ipm);
}

/* The IPM's pair, without the towers. With `needs_x`, the last x stands in for a missing one. */
static vc_code fetch(const vc_solver *solver, vc_point_choice choice, bool needs_x, vc_pair *out) {
    *out = (vc_pair){0};
    VC_TRY(vc_ipm_point(solver->ipm, choice, &out->x, &out->y));
    if (needs_x && out->y.value && !out->x.value) {
        VC_TRY(vc_ipm_point(solver->ipm, VC_POINT_LAST, &out->x, NULL));
    }
    return solver->form.towers.program ? vc_recover_towers(&solver->form.towers, out) : VC_OK;
}

/* Turns such a pair into the model's, or clears it if `code` is a failure. */
static vc_code recover(const vc_solver *solver, vc_point_choice choice, vc_code code,
                       vc_pair *out) {
    if (code != VC_OK) {
        vc_pair_clear(out);
        return code;
    }
    if (solver->form.dual) {
        VC_TRY(vc_recover_side(&solver->form.side, out));
    }
    bool x_is_ray = choice == VC_POINT_LAST && solver->outcome == VC_IPM_DUAL_INFEASIBLE;
    return vc_recover_pair(solver->model, &solver->form.layout, x_is_ray, out);
}

vc_code vc_solver_points(const vc_solver *solver, vc_point_choice choice, vc_pair *out) {
    return recover(solver, choice, fetch(solver, choice, false, out), out);
}

#define DECLARE(bits) vc_tangent_method vc_find_tangent_##bits;
VC_FOR_EACH_PRECISION(DECLARE)

static vc_tangent_method *tangent_method(int precision) {
#define CHOOSE(bits) precision <= (bits) ? vc_find_tangent_##bits:
    return VC_FOR_EACH_PRECISION(CHOOSE) NULL;
}

vc_code vc_solver_dual_points(const vc_solver *solver, vc_point_choice choice, vc_pair *out) {
    const vc_model *model = solver->model;
    vc_code code = fetch(solver, choice, model->quadratic_count > 0, out);
    if (code == VC_OK && out->y.value && vc_model_has_quadratic_rows(model)) {
        bool is_farkas = choice == VC_POINT_LAST && solver->outcome == VC_IPM_PRIMAL_INFEASIBLE;
        code = tangent_method(solver->precision)(model, &solver->form.layout, solver->form.program,
                                                 is_farkas, out);
    }
    return recover(solver, choice, code, out);
}

vc_code vc_solver_balance(const vc_solver *solver, double *variables, double *rows) {
    const vc_layout *layout = &solver->form.layout;
    double *balance = VC_NEW(double, layout->inequality_count);
    if (!balance) {
        return VC_NO_MEMORY;
    }
    vc_ipm_balance(solver->ipm, balance);
    for (int k = 0; solver->form.dual && k < layout->inequality_count; k++) {
        balance[k] = 1 / balance[k];
    }
    vc_recover_balance(solver->model, layout, balance, variables, rows);
    free(balance);
    return VC_OK;
}
