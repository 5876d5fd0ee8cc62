/* Any input gives a printable message or a model, and a model that is written reads back. */
#include "formats/read.h"
#include "fuzz/fuzz.h"
#include "io/problems/writers.h"

#include <string.h>

enum { MOST_COORDINATES = 2000 };

static void read_back(const vc_model *model, vc_code (*print)(const vc_model *, FILE *),
                      bool keeps_digest) {
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    vc_code code = print(model, out);
    fclose(out);
    vc_model *copy = NULL;
    vc_error error;
    code = code == VC_OK ? vc_model_parse("copy", text, length, &copy, &error) : VC_LIMIT;
    require(code == VC_OK || code == VC_LIMIT, error.message);
    if (copy && keeps_digest) {
        char digests[2][65];
        vc_model_digest(model, digests[0]);
        vc_model_digest(copy, digests[1]);
        require(strcmp(digests[0], digests[1]) == 0, "the copy has the same digest");
    }
    vc_model_free(copy);
    free(text);
}

static void write_each_way(const vc_model *model) {
    if (!vc_mps_obstacle(model)) {
        read_back(model, vc_print_mps, model->format != VC_FORMAT_LP);
    }
    if (!vc_cbf_obstacle(model)) {
        read_back(model, vc_print_cbf, model->format == VC_FORMAT_CBF);
    }
    if (!vc_sdpa_obstacle(model)) {
        read_back(model, vc_print_sdpa, model->format == VC_FORMAT_SDPA);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    vc_model *model = NULL;
    vc_error error = {""};
    if (vc_model_parse("input", data, size, &model, &error) != VC_OK) {
        require(!model && strncmp(error.message, "input:", 6) == 0, "the message names the file");
        for (const char *c = error.message; *c; c++) {
            require((unsigned char)*c >= ' ', "the message has no control character");
        }
    } else if (!vc_model_is_family(model) && /* irrational data is not written */
               model->variables.size + model->rows.size <= MOST_COORDINATES) {
        write_each_way(model);
    }
    vc_model_free(model);
    return 0;
}
