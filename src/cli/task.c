/* Runs a command on one problem. */
#include "api/job.h"
#include "cli/premises.h"

#include <cblas.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

int cli_fail(const char *message) {
    fputs("vericone: ", stderr);
    vc_print_safely(stderr, message);
    fputc('\n', stderr);
    return CLI_FAILED;
}

static void print_json_member(const char *key, const char *text, FILE *out) {
    json_t *string = vc_json_text(text);
    fprintf(out, "\"%s\": ", key);
    if (json_dumpf(string, out, JSON_ENCODE_ANY | JSON_ENSURE_ASCII) != 0) {
        fputs("null", out);
    }
    json_decref(string);
}

int cli_fail_task(const cli_arguments *arguments, const cli_task *task, const char *message) {
    if (task->among_many && cli_value(arguments, "--json")) {
        fputc('{', task->out);
        print_json_member("file", task->problem, task->out);
        fputs(", ", task->out);
        print_json_member("error", message, task->out);
        fputs("}\n", task->out);
    }
    return cli_fail(message);
}

static void print_result(const cli_arguments *arguments, const cli_task *task,
                         const vc_result *result) {
    if (cli_value(arguments, "--json")) {
        fputc('{', task->out);
        print_json_member("file", task->problem, task->out);
        fprintf(task->out, ", %s\n", vc_result_json(result) + 1);
        return;
    }
    if (task->among_many) {
        fputs("== ", task->out);
        vc_print_safely(task->out, task->problem);
        fputc('\n', task->out);
    }
    fprintf(task->out, "%s%s", vc_result_report(result), task->among_many ? "\n" : "");
}

vc_code cli_make_options(const cli_arguments *arguments, int threads, vc_options **out,
                         vc_error *error) {
    *out = vc_options_new();
    vc_options *options = *out;
    if (!options) {
        return vc_fail(error, VC_NO_MEMORY, "out of memory");
    }
    options->threads = threads;
    options->reductions = !cli_value(arguments, "--no-reductions");
    vc_options_set_interrupt(options, cli_interrupted, NULL);
    VC_TRY(cli_integer(arguments, "--digits", 0, VC_MAX_DIGITS, &options->digits, error));
    VC_TRY(cli_integer(arguments, "--max-bits", 53, 1 << 20, &options->max_bits, error));
    return cli_nonnegative(arguments, "--time-limit", &options->time_limit, error);
}

/* Every iteration with --verbose; otherwise one line on a terminal, once the run is long. */
typedef struct {
    bool verbose, shown;
    double start;
} progress_display;

static void show_progress(void *context, const char *line) {
    progress_display *display = context;
    double elapsed = vc_now() - display->start;
    if (display->verbose) {
        fprintf(stderr, "%7.2f s %s\n", elapsed, line);
    } else if (elapsed > 1) {
        fprintf(stderr, "\r%4.0f s %s\033[K", elapsed, line);
        display->shown = true;
    }
}

static bool same_file(const char *left, const char *right) {
    struct stat a;
    struct stat b;
    return stat(left, &a) == 0 && stat(right, &b) == 0 && S_ISREG(a.st_mode) &&
           a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

/* So that no input is overwritten, and no long run ends in a missing folder. */
static vc_code check_output(const cli_arguments *arguments, const cli_task *task, const char *path,
                            vc_error *error) {
    if (!path || task->among_many) {
        return VC_OK;
    }
    for (int k = 0; k < arguments->file_count; k++) {
        if (same_file(path, arguments->files[k])) {
            return vc_fail(error, VC_BAD_INPUT, "%s: this output would overwrite an input", path);
        }
    }
    const char *slash = strrchr(path, '/');
    char *folder = slash ? strndup(path, (size_t)(slash - path) + 1) : strdup(".");
    bool writable = !folder || access(folder, W_OK) == 0 || access(path, W_OK) == 0;
    free(folder);
    return writable ? VC_OK
                    : vc_fail(error, VC_IO, "%s: cannot write: its folder is missing or read-only",
                              path);
}

static vc_code compute(const cli_arguments *arguments, const cli_task *task, vc_result **result,
                       vc_error *error) {
    VC_TRY(check_output(arguments, task, task->certificate, error));
    VC_TRY(check_output(arguments, task, task->solution, error));
    VC_TRY(check_output(arguments, task, cli_value(arguments, "--repair"), error));
    if (task->certificate && task->solution && strcmp(task->certificate, task->solution) == 0) {
        return vc_fail(error, VC_BAD_INPUT,
                       "the certificate and the solution need different files");
    }
    progress_display display = {cli_value(arguments, "--verbose") != NULL, false, vc_now()};
    vc_options *options = NULL;
    vc_problem *problem = NULL;
    vc_code code = cli_make_options(arguments, task->threads, &options, error);
    code = code == VC_OK ? vc_problem_read(task->problem, &problem, error) : code;
    code = code == VC_OK ? cli_apply_premises(arguments, &problem, options, error) : code;
    if (code == VC_OK) {
        cli_catch_interrupts();
        options->time_limit = fmax(0, options->time_limit - (vc_now() - display.start));
        if (display.verbose || (!task->among_many && isatty(STDERR_FILENO))) {
            vc_options_set_progress(options, show_progress, &display);
        }
        code = arguments->command->run(arguments, problem, options, result, error);
        if (code == VC_LIMIT || code == VC_NO_MEMORY || code == VC_UNSUPPORTED) {
            vc_explain(error, "%s: %s", task->problem, error->message);
        }
    }
    if (display.shown) {
        fputs("\r\033[K", stderr);
    }
    vc_problem_free(problem);
    vc_options_free(options);
    return code;
}

int cli_run_task(const cli_arguments *arguments, const cli_task *task) {
    vc_error error = {{0}};
    vc_result *result = NULL;
    if (openblas_get_num_threads() != task->threads) {
        openblas_set_num_threads(task->threads);
    }
    if (compute(arguments, task, &result, &error) != VC_OK) {
        vc_result_free(result);
        return cli_fail_task(arguments, task, error.message);
    }
    vc_status proven = vc_result_status(result);
    bool settled = proven == VC_OPTIMAL || proven == VC_INFEASIBLE || proven == VC_UNBOUNDED;
    int status = settled ? CLI_SETTLED : CLI_UNSETTLED;
    if (task->certificate &&
        vc_result_write_certificate(result, task->certificate, &error) != VC_OK) {
        status = cli_fail(error.message);
    }
    if (task->solution && vc_result_write_solution(result, task->solution, &error) != VC_OK) {
        status = cli_fail(error.message);
    }
    print_result(arguments, task, result);
    vc_result_free(result);
    return status;
}
