/* Any certificate is accepted or refused. Its problem is the sample whose digest it holds. */
#include "check/stream.h"
#include "formats/read.h"
#include "fuzz/fuzz.h"
#include "model/digest.h"

#include <glob.h>
#include <string.h>

enum { MOST_PROBLEMS = 256 };

static struct {
    vc_model *model;
    char digest[65], full_digest[65];
} problems[MOST_PROBLEMS];
static int problem_count;

static void set_up(void) {
    glob_t paths;
    require(glob(VC_TEST_DATA "/*/*", 0, NULL, &paths) == 0, "there are samples");
    for (size_t k = 0; k < paths.gl_pathc && problem_count < MOST_PROBLEMS; k++) {
        if (vc_model_read(paths.gl_pathv[k], &problems[problem_count].model, NULL) == VC_OK) {
            vc_model_digest(problems[problem_count].model, problems[problem_count].digest);
            const vc_model *model = problems[problem_count].model;
            vc_model_full_digest(model, model->reading, problems[problem_count++].full_digest);
        }
    }
    globfree(&paths);
}

static void check(const vc_model *problem, const uint8_t *data, size_t size) {
    FILE *input = fmemopen((void *)data, size, "r");
    require(input != NULL, "the input opens");
    vc_error error = {""};
    vc_certificate_stream stream;
    vc_theorem *theorem = NULL;
    vc_certificate_open(input, "input", &stream, &error);
    vc_code code = vc_check_stream(&stream, problem, NULL, 9, &theorem, &error);
    require(code == VC_OK || *error.message, "a refusal has a reason");
    vc_theorem_free(theorem);
    vc_certificate_close(&stream);
    fclose(input);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (problem_count == 0) {
        set_up();
    }
    char start[256] = "";
    memcpy(start, data, size < sizeof start ? size : sizeof start - 1);
    int k = 0;
    while (k + 1 < problem_count && !strstr(start, problems[k].digest) &&
           !strstr(start, problems[k].full_digest)) {
        k++;
    }
    check(problems[k].model, data, size);
    return 0;
}
