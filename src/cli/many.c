/* Runs a command on many problems, each in a process of its own, so that no file can end
 * the run. */
#include "cli/cli.h"

#include <errno.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { UNWRITTEN = 3 }; /* the exit status of a child whose output is lost */

typedef struct {
    pid_t process; /* 0 while idle */
    cli_task task;
} worker;

static int compare_base_names(const void *left, const void *right) {
    return strcmp(cli_base_name(*(const char *const *)left),
                  cli_base_name(*(const char *const *)right));
}

static vc_code check_distinct_names(const cli_arguments *arguments, vc_error *error) {
    size_t count = (size_t)arguments->file_count;
    const char **sorted = (const char **)calloc(count, sizeof *sorted);
    if (!sorted) {
        return cli_refuse(error, "out of memory");
    }
    memcpy((void *)sorted, (const void *)arguments->files, count * sizeof *sorted);
    qsort((void *)sorted, count, sizeof *sorted, compare_base_names);
    vc_code code = VC_OK;
    for (size_t k = 1; k < count && code == VC_OK; k++) {
        if (compare_base_names(&sorted[k - 1], &sorted[k]) == 0) {
            code = cli_refuse(error, "%s and %s would write the same output file", sorted[k - 1],
                              sorted[k]);
        }
    }
    free((void *)sorted);
    return code;
}

static vc_code prepare_folders(const cli_arguments *arguments, vc_error *error) {
    for (int k = 0; k < arguments->setting_count; k++) {
        const cli_setting *setting = &arguments->settings[k];
        const char *folder = setting->text;
        struct stat found;
        if (!cli_is_output(arguments, setting)) {
            continue;
        }
        if (!setting->flag->suffix) {
            return cli_refuse(error, "%s takes one problem at a time", setting->flag->name);
        }
        CLI_TRY(check_distinct_names(arguments, error));
        if (mkdir(folder, 0777) != 0 && (stat(folder, &found) != 0 || !S_ISDIR(found.st_mode))) {
            return cli_refuse(error, "%s: with many problems, %s takes a folder that can be made",
                              folder, setting->flag->name);
        }
    }
    return VC_OK;
}

static int fail_on(cli_task task, const char *cause) {
    cli_refuse(&task.error, "%s: %s", task.path, cause);
    task.out = stdout;
    return cli_fail(&task);
}

static void work(cli_task *task, pid_t parent) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    int status = getppid() == parent ? cli_run_task(task) : CLI_FAILED;
    _exit(fflush(task->out) == 0 ? status : UNWRITTEN);
}

static int start(worker *idle, cli_task task) {
    pid_t parent = getpid();
    task.out = tmpfile();
    fflush(stdout);
    *idle = (worker){task.out ? fork() : -1, task};
    if (idle->process == 0) {
        work(&task, parent);
    }
    if (idle->process > 0) {
        return CLI_SETTLED;
    }
    int status = fail_on(task, strerror(errno));
    idle->process = 0;
    if (task.out) {
        fclose(task.out);
    }
    return status;
}

static int collect(worker *done, int ending) {
    int status = WIFEXITED(ending) ? WEXITSTATUS(ending) : -1;
    bool is_whole = status >= 0 && status <= CLI_FAILED;
    if (!is_whole) {
        status = fail_on(done->task, status < 0            ? strsignal(WTERMSIG(ending))
                                     : status == UNWRITTEN ? "cannot write to a temporary file"
                                                           : "its process failed");
    }
    char buffer[4096];
    rewind(done->task.out);
    for (size_t length = 0;
         is_whole && (length = fread(buffer, 1, sizeof buffer, done->task.out));) {
        fwrite(buffer, 1, length, stdout);
    }
    fflush(stdout);
    fclose(done->task.out);
    done->process = 0;
    return status;
}

static int worse(int left, int right) {
    return left > right ? left : right;
}

static int run_all(cli_task task, worker *workers, int jobs) {
    const cli_arguments *arguments = task.arguments;
    int status = CLI_SETTLED;
    int next = 0;
    for (bool busy = true; busy;) {
        busy = false;
        for (worker *w = workers; w < workers + jobs; w++) {
            while (!w->process && next < arguments->file_count && !cli_interrupted) {
                task.path = arguments->files[next++];
                status = worse(status, start(w, task));
            }
            if (w->process && cli_interrupted) {
                kill(w->process, SIGTERM);
            }
            busy = busy || w->process;
        }
        int ending = 0;
        pid_t ended = busy ? wait(&ending) : -1;
        for (worker *w = workers; w < workers + jobs; w++) {
            status = w->process == ended ? worse(status, collect(w, ending)) : status;
        }
    }
    for (; next < arguments->file_count; next++) {
        task.path = arguments->files[next];
        fail_on(task, "not started, as the run was stopped");
        status = worse(status, CLI_UNSETTLED);
    }
    return status;
}

int cli_run_many(cli_task *common) {
    const cli_arguments *arguments = common->arguments;
    const cli_setting *given = cli_given(arguments, "--jobs");
    int jobs = given ? (int)given->number : common->threads;
    jobs = jobs < arguments->file_count ? jobs : arguments->file_count;
    if (prepare_folders(arguments, &common->error) != VC_OK) {
        return cli_fail(common);
    }
    worker *workers = calloc((size_t)jobs, sizeof *workers);
    if (!workers) {
        cli_refuse(&common->error, "out of memory");
        return cli_fail(common);
    }
    signal(SIGCHLD, SIG_DFL);
    cli_catch_interrupts();
    common->among_many = true;
    common->threads = common->threads > jobs ? common->threads / jobs : 1;
    int status = run_all(*common, workers, jobs);
    free(workers);
    return status;
}
