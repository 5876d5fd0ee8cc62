/* The independent checker, for problems in memory. */
#include "vericone/check.h"

#include "check/stream.h"
#include "formats/read.h"
#include "public/handles.h"

#include <errno.h>
#include <string.h>
#include <time.h>

typedef struct {
    const vc_model *problem;
    FILE *file;
    const char *name;
    vc_options options;
    double start;
} request;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static bool is_asked_to_stop(void *context) {
    const request *r = context;
    return (r->options.interrupt && r->options.interrupt(r->options.interrupt_context) != 0) ||
           (isfinite(r->options.time_limit) && now() - r->start >= r->options.time_limit);
}

/* A certificate of version 1 is about the file as it was read then. That must not undo a sense or
 * a sign that the caller has asked for. */
static bool needs_rereading(const vc_certificate_stream *stream, vc_file_reading reading) {
    return stream->version == 1 && !vc_reading_has(reading, VC_READ_MINIMISE) &&
           !vc_reading_has(reading, VC_READ_MAXIMISE) &&
           !vc_reading_has(reading, VC_READ_CONSTANT_AS_WRITTEN);
}

static vc_code check_stream(request r, vc_theorem **out, vc_error *error) {
    vc_certificate_stream stream;
    vc_model *reread = NULL;
    vc_code code = vc_certificate_open(r.file, r.name, &stream, error);
    if (code == VC_OK && needs_rereading(&stream, r.problem->reading)) {
        code = vc_model_reread(r.problem, stream.reading, &reread, error);
    }
    if (code == VC_OK) {
        code = vc_check_stream(&stream, reread ? reread : r.problem,
                               &(vc_stop){is_asked_to_stop, &r}, r.options.digits, out, error);
    } else if (code != VC_IO && code != VC_NO_MEMORY) {
        code = VC_UNPROVEN;
    }
    if (code == VC_UNPROVEN && error && stream.version > 1 &&
        stream.reading.choices != r.problem->reading.choices) {
        vc_explain(error, "%s (it was made under the reading \"%s\", and the problem has \"%s\")",
                   error->message, vc_reading_text(stream.reading).text,
                   vc_reading_text(r.problem->reading).text);
    }
    vc_certificate_close(&stream);
    vc_model_free(reread);
    return code;
}

/* Of the file `name` if `text` is NULL. */
static vc_code check(const vc_problem *problem, const char *name, const char *text, size_t length,
                     const vc_options *options, vc_theorem **out, vc_error *error) {
    if (!problem || !name || !out) {
        return vc_fail(error, VC_BAD_INPUT,
                       "a problem, a certificate and a place for the theorem are required");
    }
    *out = NULL;
    FILE *file = text ? fmemopen((void *)text, length, "r") : fopen(name, "rb");
    if (!file) {
        return vc_fail(error, errno == ENOMEM ? VC_NO_MEMORY : VC_IO, "%s: %s", name,
                       strerror(errno));
    }
    vc_code code = check_stream(
        (request){problem->model, file, name, options ? *options : vc_options_default(), now()},
        out, error);
    fclose(file);
    return code;
}

vc_code vc_check_file(const vc_problem *problem, const char *path, const vc_options *options,
                      vc_theorem **out, vc_error *error) {
    return check(problem, path, NULL, 0, options, out, error);
}

vc_code vc_check_text(const vc_problem *problem, const char *text, size_t length,
                      const vc_options *options, vc_theorem **out, vc_error *error) {
    return check(problem, text ? "certificate" : NULL, text, length, options, out, error);
}

vc_code vc_check(const vc_problem *problem, const char *certificate_path, int digits,
                 vc_theorem **out, vc_error *error) {
    vc_options options = vc_options_default();
    options.digits = digits;
    return digits >= 0 && digits <= VC_MAX_DIGITS
               ? vc_check_file(problem, certificate_path, &options, out, error)
               : vc_fail(error, VC_BAD_INPUT, "the digits are out of range");
}

const char *vc_theorem_text(const vc_theorem *theorem) {
    return theorem->text ? theorem->text : "";
}

const vc_theorem *vc_theorem_next_variant(const vc_theorem *theorem) {
    return theorem->next;
}

double vc_theorem_tolerance(const vc_theorem *theorem) {
    return theorem->statement.tolerance;
}

double vc_theorem_size(const vc_theorem *theorem) {
    return theorem->statement.size;
}

int vc_theorem_is_integer(const vc_theorem *theorem) {
    return theorem->statement.integer;
}

vc_status vc_theorem_status(const vc_theorem *theorem) {
    return theorem->statement.conclusion.status;
}

double vc_theorem_lower(const vc_theorem *theorem) {
    return theorem->statement.bound[0];
}

double vc_theorem_upper(const vc_theorem *theorem) {
    return theorem->statement.bound[1];
}

const char *vc_theorem_lower_text(const vc_theorem *theorem) {
    return theorem->statement.text[0];
}

const char *vc_theorem_upper_text(const vc_theorem *theorem) {
    return theorem->statement.text[1];
}

int vc_theorem_is_conditional(const vc_theorem *theorem) {
    return theorem->statement.conditional;
}

int vc_theorem_bounds_dual(const vc_theorem *theorem, int upper) {
    return theorem->statement.of_dual[upper != 0];
}
