#include "io/problems/write.h"

#include "formats/reader.h"
#include "io/problems/writers.h"

#include <string.h>

static const struct writer {
    const char *name;
    const char *(*obstacle)(const vc_model *);
    vc_code (*print)(const vc_model *, FILE *);
} writers[VC_FORMAT_SEDUMI + 1] = {[VC_FORMAT_SDPA] = {"SDPA", vc_sdpa_obstacle, vc_print_sdpa},
                                   [VC_FORMAT_MPS] = {"MPS", vc_mps_obstacle, vc_print_mps},
                                   [VC_FORMAT_CBF] = {"CBF", vc_cbf_obstacle, vc_print_cbf}};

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

static vc_code print_model(FILE *out, const void *context, vc_error *error) {
    const request *job = context;
    vc_code code = job->writer->print(job->model, out);
    return code == VC_OK ? VC_OK
                         : vc_fail(error, code, "%s: cannot write: %s", job->path,
                                   code == VC_LIMIT ? "a number would pass the limits on size"
                                                    : vc_code_text(code));
}

vc_code vc_model_write(const vc_model *model, const char *path, vc_error *error) {
    const struct writer *writer = &writers[format_for(model, path)];
    if (!writer->print) {
        return vc_fail(error, VC_UNSUPPORTED,
                       "%s: problems are written as .mps, .qps, .cbf or .dat-s, uncompressed",
                       path);
    }
    const char *obstacle = vc_model_is_family(model) ? "interval data" : writer->obstacle(model);
    if (obstacle) {
        return vc_fail(error, VC_UNSUPPORTED, "%s: %s cannot hold %s", path, writer->name,
                       obstacle);
    }
    return vc_write_whole(path, print_model, &(request){model, writer, path}, error);
}
