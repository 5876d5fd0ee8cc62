/* The proven classification of a result. */
#include "derive/subjects/systems.h"
#include "public/handles.h"

#include <string.h>

static const vc_facts *facts_of(const vc_result *result) {
    return &vc_proven_of(result)->facts;
}

static double rounded(const vc_known *known, bool up) {
    return known->known ? vc_rounded(known->value, up) : up ? INFINITY : 0;
}

unsigned vc_result_cases(const vc_result *result) {
    return facts_of(result)->cases;
}

vc_state vc_result_state(const vc_result *result, int dual) {
    return vc_facts_state(facts_of(result), dual ? VC_SYSTEM_DUAL : VC_SYSTEM_PROBLEM);
}

void vc_result_distance(const vc_result *result, int dual, double *lower, double *upper) {
    const vc_system_facts *side = &facts_of(result)->of[dual ? VC_SYSTEM_DUAL : VC_SYSTEM_PROBLEM];
    *lower = rounded(&side->distance_lower, false);
    *upper = rounded(&side->distance_upper, true);
}

vc_posedness vc_result_posedness(const vc_result *result) {
    const vc_facts *facts = facts_of(result);
    return facts->well_posed  ? VC_WELL_POSED
           : facts->ill_posed ? VC_ILL_POSED
                              : VC_POSEDNESS_UNKNOWN;
}

double vc_result_norm_bound(const vc_result *result, vc_point_set_kind points) {
    vc_system system = points == VC_POINTS_OPTIMAL         ? VC_SYSTEM_PAIR
                       : points == VC_POINTS_DUAL_FEASIBLE ? VC_SYSTEM_DUAL
                                                           : VC_SYSTEM_PROBLEM;
    const vc_facts *facts = facts_of(result);
    return vc_facts_has_no_points(facts, system) ? INFINITY
                                                 : rounded(&facts->of[system].norm, false);
}

static vc_code copy_names(const vc_space *from, vc_space *to) {
    to->names = from->names ? VC_NEW(char *, from->size) : NULL;
    VC_TRY(from->names && !to->names ? VC_NO_MEMORY : VC_OK);
    for (int k = 0; to->names && k < from->size; k++) {
        const char *name = from->names[k];
        VC_TRY(vc_duplicate(name, name ? strlen(name) + 1 : 0, 1, &to->names[k]));
    }
    return VC_OK;
}

/* The subject has the problem's coordinates, but nothing that proofs ignore. */
static vc_code dress_like(const vc_model *problem, vc_model *model) {
    model->maximise = problem->maximise;
    model->format = problem->format;
    VC_TRY(vc_duplicate(problem->sdpa_blocks, (size_t)problem->sdpa_block_count, sizeof(int),
                        &model->sdpa_blocks));
    model->sdpa_block_count = problem->sdpa_block_count;
    VC_TRY(vc_duplicate(problem->integer, (size_t)problem->variables.size, sizeof(bool),
                        &model->integer));
    VC_TRY(copy_names(&problem->variables, &model->variables));
    return copy_names(&problem->rows, &model->rows);
}

vc_code vc_result_repaired(const vc_result *result, vc_problem **out, vc_error *error) {
    const vc_model *problem = vc_proven_of(result)->problem->model;
    const vc_operation *repair = facts_of(result)->repair;
    bool is_needed = facts_of(result)->cases & (VC_CASES_INFEASIBLE | VC_CASES_UNBOUNDED);
    *out = NULL;
    if (!repair) {
        return vc_fail(error, VC_UNPROVEN,
                       is_needed ? "no repair was proven"
                                 : "the optimal value is finite: there is nothing to repair");
    }
    vc_modes modes;
    vc_modes_enter(&modes);
    vc_model *model = NULL;
    vc_code code = vc_derive_system(problem, VC_SYSTEM_REPAIRED, repair, &model, error);
    vc_modes_leave(&modes);
    code = code == VC_OK ? dress_like(problem, model) : code;
    if (code != VC_OK) {
        vc_model_free(model);
        return vc_fail(error, code, "%s", vc_code_text(code));
    }
    return vc_problem_wrap(model, vc_proven_of(result)->problem, out, error);
}
