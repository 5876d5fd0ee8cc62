/* Problems: their life, and their parts. */
#include "model/formula.h"
#include "public/handles.h"

#include <string.h>

vc_code vc_problem_wrap(vc_model *model, const vc_problem *parent, vc_problem **out,
                        vc_error *error) {
    *out = VC_NEW(vc_problem, 1);
    if (!*out) {
        vc_model_free(model);
        return vc_fail(error, VC_NO_MEMORY, "out of memory");
    }
    atomic_init(&(*out)->holders, 1);
    (*out)->model = model;
    if (parent) {
        (*out)->parent = vc_problem_hold(parent);
        (*out)->read_seconds = parent->read_seconds;
    }
    return VC_OK;
}

vc_problem *vc_problem_hold(const vc_problem *problem) {
    vc_problem *held = (vc_problem *)problem;
    atomic_fetch_add(&held->holders, 1);
    return held;
}

void vc_problem_free(vc_problem *problem) {
    while (problem && atomic_fetch_sub(&problem->holders, 1) == 1) {
        vc_problem *parent = problem->parent;
        vc_model_free(problem->model);
        free(problem->snapping);
        free(problem);
        problem = parent;
    }
}

int64_t vc_problem_variable_count(const vc_problem *problem) {
    return problem->model->variables.size;
}

int64_t vc_problem_row_count(const vc_problem *problem) {
    return problem->model->rows.size;
}

int vc_problem_is_maximisation(const vc_problem *problem) {
    return problem->model->maximise;
}

int vc_problem_is_integer(const vc_problem *problem, int64_t variable) {
    const vc_model *model = problem->model;
    return model->integer && variable >= 0 && variable < model->variables.size &&
           model->integer[variable];
}

vc_code vc_problem_digest(const vc_problem *problem, char digest[65]) {
    return vc_model_digest(problem->model, digest);
}

vc_code vc_number_given(vc_pool *pool, double value, const char *exact, bool may_be_infinite,
                        vc_number *out, vc_error *error) {
    if (exact && vc_is_formula(exact, strlen(exact))) {
        double radius = 0;
        VC_TRY(vc_formula_enclose(pool, exact, strlen(exact), out, &radius, error));
        return radius == 0 ? VC_OK : vc_fail(error, VC_BAD_INPUT, VC_ONLY_RATIONAL);
    }
    vc_code code = exact ? vc_number_from_text(pool, exact, strlen(exact), out)
                         : vc_number_from_double(value, out);
    if (code == VC_LIMIT) {
        return vc_fail(error, code, "a value is outside the magnitudes " VC_MAGNITUDES);
    }
    if (code == VC_BAD_INPUT || (code == VC_OK && !may_be_infinite && isinf(out->value))) {
        return vc_fail(error, VC_BAD_INPUT, "a value is not a %snumber",
                       may_be_infinite ? "" : "finite ");
    }
    return code == VC_OK ? code : vc_fail(error, code, "%s", vc_code_text(code));
}
