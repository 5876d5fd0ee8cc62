/* Snapping a problem, and passing it through its file. */
#include "vericone/snap.h"

#include "api/job.h"
#include "formats/read.h"
#include "io/problems/write.h"
#include "report/snap.h"

#include <string.h>

typedef struct {
    const vc_model *given;
    const char *path;
    vc_model *stated;  /* NULL, or the given model with its quadratic rows as its file has them */
    vc_model *snapped; /* in memory */
    vc_model *read;    /* NULL, or that model read from `text` */
    char *text;
    vc_snapping snapping;
    json_t *changes;
} task;

/* The cones that a reader makes of quadratic rows have numbers that nobody wrote. */
static vc_code undo_cones(task *t, vc_error *error) {
    vc_file_reading reading = t->given->reading;
    if (!vc_reading_has(reading, VC_READ_QUADRATIC_CONES)) {
        return VC_OK;
    }
    reading.choices &= ~((uint64_t)1 << VC_READ_QUADRATIC_CONES);
    return vc_model_reread(t->given, vc_reading_with(reading, VC_READ_QUADRATICS_AS_WRITTEN),
                           &t->stated, error);
}

/* Whether the file has other variables or rows than the given problem. MPS keeps both. */
static bool is_restated(const task *t) {
    if (!t->read || t->read->format == VC_FORMAT_MPS) {
        return false;
    }
    char digests[2][65];
    vc_model_digest(t->snapped, digests[0]);
    vc_model_digest(t->read, digests[1]);
    return strcmp(digests[0], digests[1]) != 0;
}

/* A doubt about the reading of the first file is one about the new problem too. */
static vc_code pass_warnings(const vc_model *given, vc_model *model) {
    if (given->notes) {
        free(model->notes);
        model->notes = strdup(given->notes);
    }
    return given->notes && !model->notes ? VC_NO_MEMORY : VC_OK;
}

static vc_code print_text(FILE *out, const void *text, vc_error *error) {
    (void)error;
    fputs(text, out);
    return VC_OK;
}

static vc_code run(task *t, const vc_effort *effort, vc_problem **out, vc_error *error) {
    VC_TRY(undo_cones(t, error));
    VC_TRY(vc_only_errors(vc_snap(t->stated ? t->stated : t->given, effort, false, &t->snapping)));
    VC_TRY(vc_sheet_model(&t->snapping.sheet, &t->snapped, error));
    if (t->path || t->stated) {
        const char *name = t->path ? t->path : "the snapped problem";
        VC_TRY(vc_model_text(t->snapped, name, &t->text, error));
        VC_TRY(vc_model_parse(name, t->text, strlen(t->text), &t->read, error));
    }
    t->changes = vc_snapping_json(&t->snapping, t->path, is_restated(t), vc_was_stopped(effort));
    vc_model **kept = t->read ? &t->read : &t->snapped;
    VC_TRY(t->changes ? pass_warnings(t->given, *kept) : VC_NO_MEMORY);
    vc_model *model = *kept;
    *kept = NULL;
    VC_TRY(vc_problem_wrap(model, NULL, out, error));
    (*out)->snapping = json_dumps(t->changes, JSON_ENSURE_ASCII);
    VC_TRY((*out)->snapping ? VC_OK : VC_NO_MEMORY);
    return t->path ? vc_write_whole(t->path, print_text, t->text, error) : VC_OK;
}

vc_code vc_problem_snap(const vc_problem *problem, const char *path, const vc_options *options,
                        vc_problem **out, vc_error *error) {
    if (!problem || !out) {
        return vc_fail(error, VC_BAD_INPUT,
                       "the problem and the place for the new one are required");
    }
    *out = NULL;
    if (vc_model_is_family(problem->model)) {
        return vc_fail(error, VC_UNSUPPORTED, "%s cannot be snapped",
                       vc_family_noun(problem->model));
    }
    vc_modes modes;
    vc_modes_enter(&modes);
    vc_options chosen = options ? *options : vc_options_default();
    vc_clock clock;
    vc_effort effort = vc_options_effort(&chosen, &clock);
    task t = {.given = problem->model, .path = path};
    vc_error cause = {""};
    vc_code code = run(&t, &effort, out, &cause);
    if (code == VC_OK) {
        (*out)->read_seconds = problem->read_seconds + vc_now() - clock.start;
    } else {
        vc_problem_free(*out);
        *out = NULL;
        vc_explain(error, "%s", cause.message[0] ? cause.message : vc_code_text(code));
    }
    json_decref(t.changes);
    vc_snapping_clear(&t.snapping);
    free(t.text);
    vc_model_free(t.read);
    vc_model_free(t.snapped);
    vc_model_free(t.stated);
    vc_modes_leave(&modes);
    return code;
}

const char *vc_problem_changes(const vc_problem *problem) {
    return problem ? problem->snapping : NULL;
}

int vc_problem_is_restated(const vc_problem *problem) {
    /* Within a JSON string, the quotes would be escaped. */
    return problem && problem->snapping && strstr(problem->snapping, "\"restated\": true");
}
