/* Models with the problem's points and values, but no quadratics, and smaller cones. */
#include "derive/steps/epigraph.h"
#include "derive/steps/step.h"
#include "derive/subjects/copy.h"
#include "derive/subjects/systems.h"

/* Numbers the variables of a quadratic from 1 in `place`, and returns the order of its block. */
static int number_variables(const vc_quadratic *quadratic, int *place) {
    int order = 1;
    for (int k = 0; k < quadratic->count; k++) {
        place[quadratic->first[k]] = place[quadratic->second[k]] = 0;
    }
    for (int k = 0; k < quadratic->count; k++) {
        int ends[2] = {quadratic->first[k], quadratic->second[k]};
        for (int e = 0; e < 2; e++) {
            if (place[ends[e]] == 0) {
                place[ends[e]] = order++;
            }
        }
    }
    return order;
}

vc_code vc_conic_form(const vc_model *problem, vc_model **out, vc_error *error) {
    vc_builder *builder = vc_builder_new();
    int *place = VC_NEW(int, problem->variables.size);
    vc_code code = builder && place ? VC_OK : VC_NO_MEMORY;
    if (code == VC_OK) {
        vc_copy_linear_constraints(builder, problem);
        vc_copy_objective(builder, problem, VC_OBJECTIVE_ROW, 1, 0, VC_CONSTANT_COLUMN);
    }
    for (int k = 0; code == VC_OK && k < problem->quadratic_count; k++) {
        const vc_quadratic *quadratic = &problem->quadratics[k];
        bool upper = vc_quadratic_has_end(problem, quadratic, true);
        if (upper || vc_quadratic_has_end(problem, quadratic, false)) {
            vc_append_epigraph(builder, quadratic, upper ? 1 : -1,
                               number_variables(quadratic, place), place);
        }
    }
    free(place);
    return vc_copy_finish(builder, code, out, error);
}

/* Reads the step that starts at argument `*next`. It points into the operation. */
static vc_code read_step(const vc_operation *operation, int *next, vc_operation *step,
                         vc_error *error) {
    vc_combination *first = &operation->arguments[(*next)++];
    if (first->count > 0) {
        *step = (vc_operation){"face", 1, first};
        return VC_OK;
    }
    *step = (vc_operation){"drop", 0, first + 1};
    while (*next < operation->argument_count) {
        if (operation->arguments[(*next)++].count == 0) {
            return VC_OK;
        }
        step->argument_count++;
    }
    return vc_fail(error, VC_BAD_INPUT, "a reduced subject ends inside a drop step");
}

/* Replaces the model by the next one, with numbers of its own. */
static vc_code take_step(vc_model **model, const vc_operation *step, vc_error *error) {
    vc_goal goal = VC_GOAL_LOWER;
    bool negated = false;
    vc_model *next = NULL;
    VC_TRY(vc_step_apply(*model, step, &goal, &negated, &next, error));
    vc_builder *builder = vc_builder_new();
    if (builder) {
        vc_copy_model(builder, next);
    }
    vc_model *copy = NULL;
    vc_code code = vc_copy_finish(builder, builder ? VC_OK : VC_NO_MEMORY, &copy, error);
    vc_model_free(next);
    vc_model_free(*model);
    *model = copy;
    return code;
}

vc_code vc_reduced_form(const vc_model *problem, const vc_operation *operation, vc_model **out,
                        vc_error *error) {
    *out = NULL;
    vc_code code = vc_conic_form(problem, out, error);
    for (int next = 0; code == VC_OK && next < operation->argument_count;) {
        vc_operation step;
        code = read_step(operation, &next, &step, error);
        code = code == VC_OK ? take_step(out, &step, error) : code;
    }
    if (code != VC_OK) {
        vc_model_free(*out);
        *out = NULL;
    }
    return code;
}
