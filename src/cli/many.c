/* Runs a command on many problems, each in a process of its own, so that no file can end
 * the run. */
#include "cli/cli.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    pid_t process; /* 0 while idle */
    cli_task task;
} worker;

static const char *base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static int compare_base_names(const void *left, const void *right) {
    return strcmp(base_name(*(const char *const *)left), base_name(*(const char *const *)right));
}

static vc_code check_distinct_names(const cli_arguments *arguments, vc_error *error) {
    size_t count = (size_t)arguments->file_count;
    const char **sorted = VC_NEW(const char *, count);
    if (!sorted) {
        return vc_fail(error, VC_NO_MEMORY, "out of memory");
    }
    memcpy((void *)sorted, (const void *)arguments->files, count * sizeof *sorted);
    qsort((void *)sorted, count, sizeof *sorted, compare_base_names);
    vc_code code = VC_OK;
    for (size_t k = 1; k < count && code == VC_OK; k++) {
        if (compare_base_names(&sorted[k - 1], &sorted[k]) == 0) {
            code = vc_fail(error, VC_BAD_INPUT, "%s and %s would write the same output file",
                           sorted[k - 1], sorted[k]);
        }
    }
    free((void *)sorted);
    return code;
}

static vc_code prepare_folder(const cli_arguments *arguments, const char *flag, vc_error *error) {
    const char *folder = cli_value(arguments, flag);
    struct stat found;
    if (!folder) {
        return VC_OK;
    }
    VC_TRY(check_distinct_names(arguments, error));
    if (mkdir(folder, 0777) != 0 && (stat(folder, &found) != 0 || !S_ISDIR(found.st_mode))) {
        return vc_fail(error, VC_IO, "%s: with many problems, %s takes a folder that can be made",
                       folder, flag);
    }
    return VC_OK;
}

static vc_code prepare(const cli_arguments *arguments, int *jobs, vc_error *error) {
    vc_options *options = NULL;
    vc_code code = cli_make_options(arguments, 1, &options, error);
    vc_options_free(options);
    VC_TRY(code);
    if (cli_value(arguments, "--repair")) {
        return vc_fail(error, VC_BAD_INPUT, "--repair takes one problem at a time");
    }
    VC_TRY(cli_integer(arguments, "--jobs", 1, 1024, jobs, error));
    VC_TRY(prepare_folder(arguments, "--certificate", error));
    return prepare_folder(arguments, "--solution", error);
}

static const char *output_path(const char *folder, const char *problem, const char *suffix,
                               char *path, size_t size) {
    if (!folder) {
        return NULL;
    }
    /* A path that does not fit is still too long to open, so it is reported and never cut. */
    snprintf(path, size, "%s/%s%s", folder, base_name(problem), suffix);
    return path;
}

static void work(const cli_arguments *arguments, cli_task task) {
    char certificate[8192];
    char solution[8192];
    task.certificate = output_path(cli_value(arguments, "--certificate"), task.problem, ".cert",
                                   certificate, sizeof certificate);
    task.solution = output_path(cli_value(arguments, "--solution"), task.problem, ".sol", solution,
                                sizeof solution);
    int status = cli_run_task(arguments, &task);
    _exit(fflush(task.out) == 0 ? status : cli_fail("cannot write to a temporary file"));
}

static int fail_on(const cli_arguments *arguments, cli_task task, const char *cause) {
    vc_error error;
    vc_explain(&error, "%s: %s", task.problem, cause);
    task.out = stdout;
    return cli_fail_task(arguments, &task, error.message);
}

static int start(const cli_arguments *arguments, worker *idle, const char *problem, int threads) {
    idle->task =
        (cli_task){.problem = problem, .threads = threads, .among_many = true, .out = tmpfile()};
    fflush(stdout);
    idle->process = idle->task.out ? fork() : -1;
    if (idle->process == 0) {
        work(arguments, idle->task);
    }
    if (idle->process > 0) {
        return CLI_SETTLED;
    }
    int status = fail_on(arguments, idle->task, strerror(errno));
    idle->process = 0;
    if (idle->task.out) {
        fclose(idle->task.out);
    }
    return status;
}

static int collect(const cli_arguments *arguments, worker *done, int ending) {
    int status = WIFEXITED(ending) ? WEXITSTATUS(ending)
                                   : fail_on(arguments, done->task, strsignal(WTERMSIG(ending)));
    char buffer[4096];
    rewind(done->task.out);
    for (size_t length = 0;
         WIFEXITED(ending) && (length = fread(buffer, 1, sizeof buffer, done->task.out)) > 0;) {
        fwrite(buffer, 1, length, stdout);
    }
    fflush(stdout);
    fclose(done->task.out);
    done->process = 0;
    return status > CLI_FAILED ? CLI_FAILED : status;
}

static int worse(int left, int right) {
    return left > right ? left : right;
}

static int run_all(const cli_arguments *arguments, worker *workers, int jobs, int threads) {
    int status = CLI_SETTLED;
    int next = 0;
    for (;;) {
        bool busy = false;
        for (worker *w = workers; w < workers + jobs; w++) {
            while (!w->process && next < arguments->file_count && !cli_interrupted(NULL)) {
                status = worse(status, start(arguments, w, arguments->files[next++], threads));
            }
            if (w->process && cli_interrupted(NULL)) {
                kill(w->process, SIGTERM);
            }
            busy = busy || w->process;
        }
        if (!busy) {
            return worse(status, next < arguments->file_count ? CLI_UNSETTLED : CLI_SETTLED);
        }
        int ending = 0;
        pid_t ended = wait(&ending);
        for (worker *w = workers; w < workers + jobs; w++) {
            status = w->process == ended ? worse(status, collect(arguments, w, ending)) : status;
        }
    }
}

int cli_run_many(const cli_arguments *arguments, int threads) {
    vc_error error;
    int jobs = threads;
    if (prepare(arguments, &jobs, &error) != VC_OK) {
        return cli_fail(error.message);
    }
    jobs = jobs < arguments->file_count ? jobs : arguments->file_count;
    worker *workers = VC_NEW(worker, jobs);
    if (!workers) {
        return cli_fail("out of memory");
    }
    signal(SIGCHLD, SIG_DFL);
    cli_catch_interrupts();
    int status = run_all(arguments, workers, jobs, threads > jobs ? threads / jobs : 1);
    free(workers);
    return status;
}
