/* Problems: their life, and reading them. */
#include "api/handles.h"
#include "api/modes.h"
#include "formats/read.h"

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
        free(problem);
        problem = parent;
    }
}

/* From `bytes`, or from the file `name` if they are NULL. */
static vc_code load(const char *name, const void *bytes, size_t length, vc_problem **out,
                    vc_error *error) {
    if (!name || !out) {
        return vc_fail(error, VC_BAD_INPUT, "the name and the place for the problem are required");
    }
    *out = NULL;
    vc_modes modes;
    vc_modes_enter(&modes);
    double start = vc_now();
    vc_model *model = NULL;
    vc_code code = bytes ? vc_model_parse(name, bytes, length, &model, error)
                         : vc_model_read(name, &model, error);
    code = code == VC_OK ? vc_problem_wrap(model, NULL, out, error) : code;
    if (code == VC_OK) {
        (*out)->read_seconds = vc_now() - start;
    }
    vc_modes_leave(&modes);
    return code;
}

vc_code vc_problem_read(const char *path, vc_problem **out, vc_error *error) {
    return load(path, NULL, 0, out, error);
}

vc_code vc_problem_parse(const char *name, const void *bytes, size_t length, vc_problem **out,
                         vc_error *error) {
    return load(name, bytes ? bytes : "", bytes ? length : 0, out, error);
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
