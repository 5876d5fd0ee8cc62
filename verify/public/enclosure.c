/* A box around the exact point of a proof. It is v +- W radius in the terms of claim/witness.h, as
 * no entry of delta exceeds its norm. */
#include "derive/resolve.h"
#include "field/point.h"
#include "field/witness.h"
#include "public/handles.h"

#include <string.h>

typedef struct {
    double *values[2]; /* lower, then upper; NULL for texts */
    char **texts[2];
} box;

/* These steps take each feasible point of their model to one of the model before. They add no
 * variable, and where they remove none the two points are the same. */
static bool keeps_points(const vc_claim *claim) {
    static const char *const steps[] = {"face", "restrict", "drop", "combine", "pin", "ray", "fix"};
    int kept = 0;
    for (int k = 0; k < claim->step_count; k++) {
        for (size_t s = 0; s < sizeof steps / sizeof *steps; s++) {
            kept += vc_goal_is_primal(claim->goal) && strcmp(claim->steps[k].name, steps[s]) == 0;
        }
    }
    return kept == claim->step_count;
}

static vc_code store(box out, int up, int k, mpq_srcptr end) {
    if (out.values[up]) {
        out.values[up][k] = vc_rounded(end, up);
        return VC_OK;
    }
    out.texts[up][k] = vc_rational_text(end);
    return out.texts[up][k] ? VC_OK : VC_NO_MEMORY;
}

static vc_code fill_from_field(const vc_resolved *resolved, const vc_claim *claim, int count,
                               box out) {
    vc_field_point point;
    vc_code code = vc_field_point_read(resolved->model, resolved->goal, &claim->evidence[0],
                                       &claim->evidence[1], &point, NULL);
    mpq_t end;
    mpq_init(end);
    for (int k = 0; code == VC_OK && k < 2 * count; k++) {
        vc_element entry = vc_element_at(&point.field, &point.unknowns, k / 2);
        code = vc_element_round(&point.field, entry, k % 2, end);
        code = code == VC_OK ? store(out, k % 2, k / 2, end) : code;
    }
    mpq_clear(end);
    vc_field_point_clear(&point);
    return code;
}

static vc_code fill(const vc_model *model, const vc_witness *witness, int count, box out) {
    mpq_t centre, radius, end;
    mpq_inits(centre, radius, end, NULL);
    vc_code code = VC_OK;
    for (int k = 0; k < count && code == VC_OK; k++) {
        vc_role role = witness->role ? witness->role[k] : VC_STAYS;
        int scale = witness->scale ? witness->scale[k] : 0;
        if (role == VC_AT_LOWER || role == VC_AT_UPPER) {
            vc_number_to_mpq(vc_space_end(&model->variables, k, role == VC_AT_UPPER), centre);
        } else if (!vc_point_get(&witness->point, k, centre)) {
            code = VC_UNPROVEN;
        }
        mpq_set_ui(radius, role == VC_MOVES, 1);
        mpq_mul(radius, radius, witness->radius);
        (scale < 0 ? mpq_div_2exp : mpq_mul_2exp)(radius, radius, (mp_bitcnt_t)abs(scale));
        for (int up = 0; up < 2; up++) {
            (up ? mpq_add : mpq_sub)(end, centre, radius);
            code = code == VC_OK ? store(out, up, k, end) : code;
        }
    }
    mpq_clears(centre, radius, end, NULL);
    return code;
}

static vc_code enclose(const vc_ledger *ledger, vc_space_kind space, int count, box out,
                       vc_error *error) {
    const vc_model *problem = vc_ledger_problem(ledger);
    bool primal = space == VC_SPACE_VARIABLES;
    const vc_claim *claim = vc_ledger_best(ledger, primal ? VC_GOAL_RAY : VC_GOAL_INFEASIBLE);
    claim = claim ? claim : vc_ledger_best(ledger, primal ? VC_GOAL_UPPER : VC_GOAL_LOWER);
    if (!claim || vc_model_has_empty_box(problem)) {
        return vc_fail(error, VC_UNPROVEN, "no such point is proven to exist");
    }
    if (vc_claim_has_tree(claim)) {
        return vc_fail(error, VC_UNPROVEN, "the proof has no box around a point");
    }
    vc_resolved resolved;
    vc_code code =
        vc_claim_resolve(problem, vc_ledger_certificate(ledger), claim, &resolved, error);
    if (code == VC_OK) {
        bool same =
            keeps_points(claim) && resolved.model->variables.size == problem->variables.size;
        code = !same                         ? VC_UNPROVEN
               : vc_claim_is_explicit(claim) ? fill_from_field(&resolved, claim, count, out)
                                             : fill(resolved.model, &claim->witness, count, out);
        vc_explain(code == VC_OK ? NULL : error, "%s",
                   same ? vc_code_text(code)
                        : "the proven point is in the coordinates of a reduced problem");
    }
    vc_resolved_clear(&resolved);
    return code;
}

static vc_code enclose_checked(const vc_result *result, vc_space_kind space, int64_t count,
                               bool has_arrays, box out, vc_error *error) {
    const vc_model *model = result ? vc_proven_of(result)->problem->model : NULL;
    if (!model || !vc_is_space(space) || (count > 0 && !has_arrays) ||
        count != vc_model_space(vc_model_as_written(model), vc_space_id_of(space))->size) {
        return vc_fail(error, VC_BAD_INPUT,
                       "an enclosure needs a result, a space, and two arrays of its size");
    }
    for (int k = 0; out.texts[0] && k < count; k++) {
        out.texts[0][k] = out.texts[1][k] = NULL;
    }
    vc_modes modes;
    vc_modes_enter(&modes);
    vc_code code = enclose(vc_proven_of(result)->ledger, space, (int)count, out, error);
    vc_modes_leave(&modes);
    for (int k = 0; code != VC_OK && out.texts[0] && k < 2 * count; k++) {
        free(out.texts[k % 2][k / 2]);
        out.texts[k % 2][k / 2] = NULL;
    }
    return code;
}

vc_code vc_result_enclosure(const vc_result *result, vc_space_kind space, double *lower,
                            double *upper, int64_t count, vc_error *error) {
    return enclose_checked(result, space, count, lower && upper, (box){.values = {lower, upper}},
                           error);
}

vc_code vc_result_enclosure_text(const vc_result *result, vc_space_kind space, char **lower,
                                 char **upper, int64_t count, vc_error *error) {
    return enclose_checked(result, space, count, lower && upper, (box){.texts = {lower, upper}},
                           error);
}
