/* Any certificate is accepted or refused. Its problem is the sample whose digest it holds. */
#include "certificate/text.h"
#include "check/check.h"
#include "formats/read.h"
#include "fuzz/fuzz.h"

#include <glob.h>
#include <string.h>
#include <unistd.h>

enum { MOST_PROBLEMS = 256 };

static struct {
    vc_model *model;
    char digest[65];
} problems[MOST_PROBLEMS];
static int problem_count;
static FILE *input;
static FILE *sink;
static char input_path[32];

static void set_up(void) {
    glob_t paths;
    require(glob(VC_TEST_DATA "/*/*", 0, NULL, &paths) == 0, "there are samples");
    for (size_t k = 0; k < paths.gl_pathc && problem_count < MOST_PROBLEMS; k++) {
        if (vc_model_read(paths.gl_pathv[k], &problems[problem_count].model, NULL) == VC_OK) {
            vc_model_digest(problems[problem_count].model, problems[problem_count].digest);
            problem_count++;
        }
    }
    globfree(&paths);
    input = tmpfile();
    sink = fopen("/dev/null", "w");
    require(input && sink, "the scratch files open");
    snprintf(input_path, sizeof input_path, "/proc/self/fd/%d", fileno(input));
}

static void check(const vc_model *problem) {
    vc_certificate certificate;
    vc_model *family = NULL;
    vc_error error = {""};
    vc_code code = vc_certificate_read(input_path, problem, &certificate, &family, &error);
    problem = family ? family : problem;
    code = code == VC_OK ? vc_check_certificate(problem, &certificate, &error) : code;
    if (code == VC_OK) {
        vc_check_describe(problem, &certificate, sink);
    }
    require(code == VC_OK || *error.message, "a refusal has a reason");
    vc_certificate_clear(&certificate);
    vc_model_free(family);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (!input) {
        set_up();
    }
    require(pwrite(fileno(input), data, size, 0) == (ssize_t)size &&
                ftruncate(fileno(input), (off_t)size) == 0,
            "the input is saved");
    char start[256] = "";
    memcpy(start, data, size < sizeof start ? size : sizeof start - 1);
    int k = 0;
    while (k + 1 < problem_count && !strstr(start, problems[k].digest)) {
        k++;
    }
    check(problems[k].model);
    return 0;
}
