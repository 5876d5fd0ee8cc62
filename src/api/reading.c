/* Problems from files. */
#include "vericone/reading.h"

#include "api/handles.h"
#include "base/modes.h"
#include "formats/read.h"

#include <string.h>

/* From `bytes`, or from the file `name` if they are NULL. */
static vc_code load(const char *name, const void *bytes, size_t length, const char *words,
                    vc_problem **out, vc_error *error) {
    if (!name || !out) {
        return vc_fail(error, VC_BAD_INPUT, "the name and the place for the problem are required");
    }
    *out = NULL;
    vc_file_reading reading = {0};
    VC_TRY(vc_reading_parse(words ? words : "", &reading, error));
    vc_modes modes;
    vc_modes_enter(&modes);
    double start = vc_now();
    vc_model *model = NULL;
    vc_code code = bytes ? vc_model_parse_as(name, bytes, length, reading, &model, error)
                         : vc_model_read_as(name, reading, &model, error);
    code = code == VC_OK ? vc_problem_wrap(model, NULL, out, error) : code;
    if (code == VC_OK) {
        (*out)->read_seconds = vc_now() - start;
    }
    vc_modes_leave(&modes);
    return code;
}

vc_code vc_problem_read_as(const char *path, const char *reading, vc_problem **out,
                           vc_error *error) {
    return load(path, NULL, 0, reading, out, error);
}

vc_code vc_problem_parse_as(const char *name, const void *bytes, size_t length, const char *reading,
                            vc_problem **out, vc_error *error) {
    return load(name, bytes ? bytes : "", bytes ? length : 0, reading, out, error);
}

const char *vc_problem_choice(const vc_problem *problem, int index) {
    for (vc_choice choice = 0; choice < VC_CHOICE_COUNT; choice++) {
        if (vc_reading_has(problem->model->reading, choice) && index-- == 0) {
            return vc_choice_word(choice);
        }
    }
    return NULL;
}

const char *vc_choice_meaning(const char *word) {
    for (vc_choice choice = 0; word && choice < VC_CHOICE_COUNT; choice++) {
        if (strcmp(word, vc_choice_word(choice)) == 0) {
            return vc_choice_sentence(choice);
        }
    }
    return NULL;
}

const char *vc_problem_warnings(const vc_problem *problem) {
    return problem->model->notes ? problem->model->notes : "";
}
