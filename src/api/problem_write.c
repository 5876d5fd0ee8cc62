/* Writes a problem to a file. */
#include "api/handles.h"
#include "api/modes.h"
#include "io/problems/write.h"

vc_code vc_problem_write(const vc_problem *problem, const char *path, vc_error *error) {
    if (!problem || !path) {
        return vc_fail(error, VC_BAD_INPUT, "the problem and the path are required");
    }
    vc_modes modes;
    vc_modes_enter(&modes);
    vc_code code = vc_model_write(problem->model, path, error);
    vc_modes_leave(&modes);
    return code;
}
