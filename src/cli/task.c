/* Runs a command on one problem. */
#include "cli/cli.h"

#include <cblas.h>
#include <signal.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

volatile int cli_interrupted;

static void note_interrupt(int number) {
    (void)number;
    cli_interrupted = 1;
}

void cli_catch_interrupts(void) {
    /* A second Ctrl-C kills. SIGTERM stays caught, as a parent may pass one on. */
    struct sigaction action = {.sa_handler = note_interrupt, .sa_flags = SA_RESETHAND};
    sigaction(SIGINT, &action, NULL);
    action.sa_flags = 0;
    sigaction(SIGTERM, &action, NULL);
    /* A file past the size limit is then a write error, which is reported. */
    signal(SIGXFSZ, SIG_IGN);
}

double cli_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Every iteration with --verbose; otherwise one line on a terminal, once the run is long. */
static void show_progress(void *context, const char *line) {
    cli_task *task = context;
    double elapsed = cli_now() - task->start;
    if (cli_given(task->arguments, "--verbose")) {
        fprintf(stderr, "%7.2f s %s\n", elapsed, line);
    } else if (elapsed > 1) {
        fprintf(stderr, "\r%4.0f s %s\033[K", elapsed, line);
        task->shows_progress = true;
    }
}

static bool same_file(const char *left, const char *right) {
    struct stat a;
    struct stat b;
    return stat(left, &a) == 0 && stat(right, &b) == 0 && S_ISREG(a.st_mode) &&
           a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

/* So that no input or other output is overwritten, and no long run ends in a missing folder. */
static vc_code check_output(const cli_arguments *arguments, const cli_setting *output,
                            vc_error *error) {
    const char *path = output->text;
    for (int k = 0; k < arguments->file_count; k++) {
        if (same_file(path, arguments->files[k])) {
            return cli_refuse(error, "%s: this output would overwrite an input", path);
        }
    }
    for (const cli_setting *other = arguments->settings; other < output; other++) {
        if (cli_is_output(arguments, other) && strcmp(other->text, path) == 0) {
            return cli_refuse(error, "%s and %s need different files", other->flag->name,
                              output->flag->name);
        }
    }
    size_t length = (size_t)(cli_base_name(path) - path);
    char *folder = length > 0 ? strndup(path, length) : strdup(".");
    bool writable = !folder || access(folder, W_OK) == 0 || access(path, W_OK) == 0;
    free(folder);
    return writable
               ? VC_OK
               : cli_refuse(error, "%s: cannot write: its folder is missing or read-only", path);
}

static vc_code read_problem(cli_task *task) {
    const cli_arguments *arguments = task->arguments;
    char words[4096] = "";
    size_t length = 0;
    for (int k = 0; k < arguments->setting_count; k++) {
        const cli_setting *setting = &arguments->settings[k];
        const cli_flag *flag = setting->flag;
        if (flag->reading[0]) {
            const char *word = flag->reading[(int)setting->number];
            length += (size_t)snprintf(words + length, sizeof words - length, " %s",
                                       word[0] ? word : setting->text);
            CLI_TRY(length < sizeof words ? VC_OK : cli_refuse(&task->error, "too many choices"));
        }
        if (!task->among_many && cli_is_output(arguments, setting)) {
            CLI_TRY(check_output(arguments, setting, &task->error));
        }
    }
    return vc_problem_read_as(task->path, words, &task->problem, &task->error);
}

/* Replaces the problem before any flag refers to it. Half of the time limit is kept for the proof.
 */
static vc_code snap(cli_task *task, const char *path) {
    const cli_setting *limit = cli_given(task->arguments, "--time-limit");
    CLI_TRY(limit ? vc_options_set_time_limit(task->options, limit->number / 2) : VC_OK);
    vc_problem *written = task->problem;
    task->problem = NULL;
    vc_code code = vc_problem_snap(written, path, task->options, &task->problem, &task->error);
    vc_problem_free(written);
    CLI_TRY(code);
    if (task->arguments->command->extra_files > 0 && vc_problem_is_restated(task->problem)) {
        return cli_refuse(&task->error, "%s has other rows or variables than the solution", path);
    }
    return VC_OK;
}

static vc_code compute(cli_task *task) {
    const cli_arguments *arguments = task->arguments;
    task->start = cli_now();
    task->options = vc_options_new();
    CLI_TRY(task->options ? read_problem(task) : cli_refuse(&task->error, "out of memory"));
    vc_options_set_threads(task->options, task->threads);
    vc_options_set_stop_flag(task->options, &cli_interrupted);
    const cli_setting *snapping = cli_given(arguments, "--snap");
    CLI_TRY(snapping ? snap(task, snapping->text) : VC_OK);
    if (cli_given(arguments, "--verbose") || (!task->among_many && isatty(STDERR_FILENO))) {
        vc_options_set_progress(task->options, show_progress, task);
    }
    for (int k = 0; k < arguments->setting_count; k++) {
        const cli_setting *setting = &arguments->settings[k];
        const cli_flag *flag = setting->flag;
        CLI_TRY(flag->set ? flag->set(task->options, (int)setting->number) : VC_OK);
        CLI_TRY(flag->prepare ? flag->prepare(task, setting) : VC_OK);
    }
    cli_catch_interrupts();
    vc_code code = arguments->command->run(task);
    if (code == VC_LIMIT || code == VC_NO_MEMORY || code == VC_UNSUPPORTED) {
        cli_refuse(&task->error, "%s: %s", task->path, task->error.message);
    }
    fputs(task->shows_progress ? "\r\033[K" : "", stderr);
    return code;
}

/* One output that fails does not keep the others from being written. */
static void finish(cli_task *task) {
    const cli_arguments *arguments = task->arguments;
    vc_status proven = task->result ? vc_result_status(task->result) : VC_OPTIMAL;
    bool settled = proven == VC_OPTIMAL || proven == VC_INFEASIBLE || proven == VC_UNBOUNDED;
    task->status = settled ? CLI_SETTLED : CLI_UNSETTLED;
    vc_error failure = {""};
    for (const cli_flag *flag = cli_flags; flag->name; flag++) {
        const cli_setting *setting = flag->finish ? cli_given(arguments, flag->name) : NULL;
        /* A path that does not fit is still too long to open, so it is reported and never cut. */
        char path[8192];
        bool in_folder = setting && task->among_many && flag->suffix;
        if (in_folder) {
            snprintf(path, sizeof path, "%s/%s%s", setting->text, cli_base_name(task->path),
                     flag->suffix);
        }
        if (setting && flag->finish(task, in_folder ? path : setting->text) != VC_OK) {
            cli_complain(task->error.message);
            failure = task->error;
        }
    }
    task->error = failure;
    task->status = failure.message[0] ? CLI_FAILED : task->status;
    cli_print(task);
}

int cli_run_task(cli_task *task) {
    if (openblas_get_num_threads() != task->threads) {
        openblas_set_num_threads(task->threads);
    }
    if (compute(task) == VC_OK) {
        finish(task);
    } else {
        task->status = cli_fail(task);
    }
    vc_result_free(task->result);
    vc_problem_free(task->problem);
    vc_options_free(task->options);
    return task->status;
}
