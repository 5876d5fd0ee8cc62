#include "io/problems/write.h"

#include "base/text.h"
#include "derive/steps/step.h"
#include "formats/reader.h"
#include "io/problems/writers.h"

#include <string.h>

static const struct writer {
    const char *name;
    const char *(*obstacle)(const vc_model *);
    vc_code (*print)(const vc_model *, FILE *);
    char comment; /* starts those that list the fractions; 0 if `print` sees to them */
} writers[VC_FORMAT_SEDUMI + 1] = {
    [VC_FORMAT_SDPA] = {"SDPA", vc_sdpa_obstacle, vc_print_sdpa, '*'},
    [VC_FORMAT_MPS] = {"MPS", vc_mps_obstacle, vc_print_mps, 0},
    [VC_FORMAT_CBF] = {"CBF", vc_cbf_obstacle, vc_print_cbf, '#'}};

vc_format vc_fitting_format(const vc_model *model) {
    const struct writer *own = &writers[model->format];
    if (own->print && !own->obstacle(model)) {
        return model->format;
    }
    return vc_mps_obstacle(model) ? VC_FORMAT_CBF : VC_FORMAT_MPS;
}

/* VC_FORMAT_NONE for an extension that promises something which is not written. */
static vc_format format_for(const vc_model *model, const char *path) {
    static const struct {
        const char *extension;
        vc_format format;
    } known[] = {{".MPS", VC_FORMAT_MPS},    {".QPS", VC_FORMAT_MPS},   {".CBF", VC_FORMAT_CBF},
                 {".DAT-S", VC_FORMAT_SDPA}, {".SDPA", VC_FORMAT_SDPA}, {".LP", VC_FORMAT_NONE},
                 {".MAT", VC_FORMAT_NONE},   {".GZ", VC_FORMAT_NONE}};
    const char *dot = strrchr(path, '.');
    for (size_t k = 0; dot && k < sizeof known / sizeof *known; k++) {
        if (vc_is_keyword((vc_span){dot, dot + strlen(dot)}, known[k].extension)) {
            return known[k].format;
        }
    }
    return vc_fitting_format(model);
}

typedef struct {
    const vc_model *model;
    const struct writer *writer;
    const char *path;
} request;

static vc_code print_plainly(FILE *out, const void *context, vc_error *error) {
    (void)error;
    const request *job = context;
    return job->writer->print(job->model, out);
}

static vc_code print_model(FILE *out, const void *context, vc_error *error) {
    const request *job = context;
    char comment = job->writer->comment;
    char *text = NULL;
    vc_code code =
        comment ? vc_print_to_text(&text, print_plainly, job, NULL) : print_plainly(out, job, NULL);
    code = text ? vc_print_without_fractions(text, comment, out) : code;
    free(text);
    return code == VC_OK ? VC_OK
                         : vc_fail(error, code, "%s: cannot write: %s", job->path,
                                   code == VC_LIMIT ? "a number would pass the limits on size"
                                                    : vc_code_text(code));
}

/* No format has both quadratics and cones. The new variables and rows follow the model's. */
static vc_code without_quadratics(const vc_model *model, const char *path, vc_model **out,
                                  vc_error *error) {
    vc_goal goal = VC_GOAL_UPPER;
    bool negated = false;
    vc_error cause = {""};
    vc_code code =
        vc_step_apply(model, &(vc_operation){.name = "epigraph"}, &goal, &negated, out, &cause);
    if (code != VC_OK) {
        return vc_fail(error, code == VC_UNPROVEN ? VC_UNSUPPORTED : code,
                       "%s: CBF cannot hold the quadratic terms: %s", path, cause.message);
    }
    (*out)->maximise = model->maximise;
    free((*out)->integer);
    (*out)->integer = model->integer ? VC_NEW(bool, (*out)->variables.size) : NULL;
    if ((*out)->integer) {
        memcpy((*out)->integer, model->integer, (size_t)model->variables.size * sizeof(bool));
    }
    return model->integer && !(*out)->integer ? vc_fail(error, VC_NO_MEMORY, "out of memory")
                                              : VC_OK;
}

/* To `*text`, or to the file if `text` is NULL. */
static vc_code write_to(const vc_model *model, const char *path, char **text, vc_error *error) {
    vc_format format = format_for(model, path);
    const struct writer *writer = &writers[format];
    if (!writer->print) {
        return vc_fail(error, VC_UNSUPPORTED,
                       "%s: problems are written as .mps, .qps, .cbf or .dat-s, uncompressed",
                       path);
    }
    bool is_family = vc_model_is_family(model);
    vc_model *conic = NULL;
    vc_code code = VC_OK;
    if (format == VC_FORMAT_CBF && model->quadratic_count > 0 && vc_model_has_cone(model) &&
        !is_family) {
        code = without_quadratics(model, path, &conic, error);
    }
    request job = {conic ? conic : model, writer, path};
    const char *obstacle = is_family ? vc_family_noun(model) : writer->obstacle(job.model);
    if (code == VC_OK) {
        code = obstacle ? vc_fail(error, VC_UNSUPPORTED, "%s: %s cannot hold %s", path,
                                  writer->name, obstacle)
               : text   ? vc_print_to_text(text, print_model, &job, error)
                        : vc_write_whole(path, print_model, &job, error);
    }
    vc_model_free(conic);
    return code;
}

vc_code vc_model_write(const vc_model *model, const char *path, vc_error *error) {
    return write_to(model, path, NULL, error);
}

vc_code vc_model_text(const vc_model *model, const char *path, char **out, vc_error *error) {
    *out = NULL;
    return write_to(model, path, out, error);
}
