#include "derive/subjects/systems.h"

#include "derive/steps/step.h"
#include "derive/subjects/copy.h"

/* The dual of a conic model, or its pair: both sides, and objective + dual's objective <= 0. */
static vc_code build_with_dual(vc_builder *builder, const vc_model *conic, bool pair,
                               vc_error *error) {
    vc_model *dual = NULL;
    VC_TRY(vc_model_dual(conic, &dual, error));
    if (pair) {
        vc_copy_constraints(builder, conic);
        int first = vc_copy_constraints(builder, dual);
        int row = vc_append_at_least(builder, VC_ROWS, 0);
        vc_copy_objective(builder, conic, row, -1, 0, VC_CONSTANT_COLUMN);
        vc_copy_objective(builder, dual, row, -1, first, VC_CONSTANT_COLUMN);
    } else {
        vc_copy_model(builder, dual);
    }
    vc_model_free(dual);
    return VC_OK;
}

static vc_code build_from_reduced(vc_builder *builder, const vc_model *problem,
                                  const vc_operation *operation, bool pair, vc_error *error) {
    vc_model *reduced = NULL;
    VC_TRY(vc_reduced_form(problem, operation, &reduced, error));
    vc_code code = build_with_dual(builder, reduced, pair, error);
    vc_model_free(reduced);
    return code;
}

/* Adds sign * z'Qz/2 to the objective, over new variables z. `copy` maps variables to them, and
 * holds those of earlier calls too. */
static void add_own_copy(vc_builder *builder, const vc_quadratic *quadratic, int sign, int *copy) {
    int first = vc_builder_size(builder, VC_VARIABLES);
    for (int k = 0; k < quadratic->count; k++) {
        int ends[2] = {quadratic->first[k], quadratic->second[k]};
        for (int e = 0; e < 2; e++) {
            if (copy[ends[e]] < first) {
                copy[ends[e]] = vc_append_free(builder, VC_VARIABLES, 1);
            }
        }
        vc_builder_quadratic(builder, VC_OBJECTIVE_ROW, copy[ends[0]], copy[ends[1]],
                             vc_copy_number(builder, quadratic->value[k], sign));
    }
}

/* The objective and each row with an upper end must be convex, each with a lower end concave. */
static vc_code build_curvature(vc_builder *builder, const vc_model *problem) {
    int *copy = VC_NEW(int, problem->variables.size);
    if (!copy) {
        return VC_NO_MEMORY;
    }
    for (int j = 0; j < problem->variables.size; j++) {
        copy[j] = -1;
    }
    for (int k = 0; k < problem->quadratic_count; k++) {
        const vc_quadratic *quadratic = &problem->quadratics[k];
        if (vc_quadratic_has_end(problem, quadratic, true)) {
            add_own_copy(builder, quadratic, 1, copy);
        }
        if (vc_quadratic_has_end(problem, quadratic, false)) {
            add_own_copy(builder, quadratic, -1, copy);
        }
    }
    free(copy);
    return VC_OK;
}

static vc_code build_repaired(vc_builder *builder, const vc_model *problem, const vc_combination *b,
                              const vc_combination *c, vc_error *error) {
    if (!vc_combination_is_ordered(b, problem->rows.size) ||
        !vc_combination_is_ordered(c, problem->variables.size)) {
        return vc_fail(error, VC_BAD_INPUT, "a repair changes a coordinate that does not exist");
    }
    vc_copy_model(builder, problem);
    for (int k = 0; k < b->count; k++) {
        vc_builder_add(builder, b->terms[k].index, VC_CONSTANT_COLUMN,
                       vc_builder_number(builder, b->terms[k].value));
    }
    for (int k = 0; k < c->count; k++) {
        vc_builder_add(builder, VC_OBJECTIVE_ROW, c->terms[k].index,
                       vc_builder_number(builder, c->terms[k].value));
    }
    return VC_OK;
}

static vc_code build(vc_builder *builder, const vc_model *problem, vc_system system,
                     const vc_operation *operation, vc_error *error) {
    switch (system) {
    case VC_SYSTEM_CURVATURE:
        return build_curvature(builder, problem);
    case VC_SYSTEM_REPAIRED:
        return build_repaired(builder, problem, &operation->arguments[0], &operation->arguments[1],
                              error);
    default: /* the problem's own pair has no arguments, and so no steps */
        return build_from_reduced(builder, problem, operation, system != VC_SYSTEM_REDUCED_DUAL,
                                  error);
    }
}

/* The ray system asks for Qx = 0 even in a row that constrains nothing. */
static vc_code derive_rays(const vc_model *problem, vc_model **out, vc_error *error) {
    for (int k = 0; k < problem->quadratic_count; k++) {
        if (!vc_quadratic_has_end(problem, &problem->quadratics[k], true) &&
            !vc_quadratic_has_end(problem, &problem->quadratics[k], false)) {
            return vc_fail(error, VC_UNSUPPORTED, "a quadratic row has no ends");
        }
    }
    return vc_model_ray_system(problem, out, error);
}

vc_code vc_derive_system(const vc_model *problem, vc_system system, const vc_operation *operation,
                         vc_model **out, vc_error *error) {
    switch (system) {
    case VC_SYSTEM_DUAL:
        return vc_model_dual(problem, out, error);
    case VC_SYSTEM_FARKAS:
        return vc_model_farkas_system(problem, out, error);
    case VC_SYSTEM_RAY:
        return derive_rays(problem, out, error);
    case VC_SYSTEM_REDUCED:
        return vc_reduced_form(problem, operation, out, error);
    default:
        break;
    }
    vc_builder *builder = vc_builder_new();
    vc_code code = builder ? build(builder, problem, system, operation, error) : VC_NO_MEMORY;
    return vc_copy_finish(builder, code, out, error);
}
