/* The flags for a priori bounds and interval data. */
#include "cli/cli.h"

typedef struct {
    cli_task *task;
    vc_assumed_side side;
    const char *bound;
} premise;

static vc_code assume(premise p, vc_space_kind space, vc_assumed_measure measure, int64_t index) {
    return vc_options_assume(p.task->options, p.task->problem, p.side, space, measure, index, 0,
                             p.bound, &p.task->error);
}

/* `name` is NULL for every semidefinite block. */
static vc_code assume_of_blocks(premise p, vc_assumed_measure measure, const char *name) {
    int found = 0;
    for (vc_space_kind space = VC_SPACE_VARIABLES; space <= VC_SPACE_ROWS; space++) {
        int64_t start = vc_problem_find_matrix(p.task->problem, space, name);
        CLI_TRY(start >= 0 ? assume(p, space, measure, name ? start : VC_EVERY) : VC_OK);
        found += start >= 0;
    }
    if (found > 1 && name) {
        return cli_refuse(&p.task->error, "write \"matrix %s\" or \"block %s\": there are both",
                          name, name);
    }
    return found > 0 ? VC_OK
                     : cli_refuse(&p.task->error, "the problem has no semidefinite block%s%s",
                                  name ? " " : "", name ? name : "");
}

/* Whether `what` is the keyword, alone or followed by a colon and `*rest`. */
static bool has_keyword(const char *what, const char *keyword, const char **rest) {
    size_t length = strlen(keyword);
    if (strncmp(what, keyword, length) != 0 || (what[length] != '\0' && what[length] != ':')) {
        return false;
    }
    *rest = what[length] == ':' ? what + length + 1 : NULL;
    return true;
}

static vc_code assume_of(premise p, const char *what) {
    const char *name = what[0] ? what : NULL;
    if (has_keyword(what, "trace", &name)) {
        return assume_of_blocks(p, VC_ASSUME_TRACE, name);
    }
    if (has_keyword(what, "eigenvalue", &name)) {
        return assume_of_blocks(p, VC_ASSUME_EIGENVALUE, name);
    }
    bool is_row = has_keyword(what, "row", &name) ||
                  (!has_keyword(what, "variable", &name) && p.side == VC_ASSUME_DUAL);
    vc_space_kind space = is_row ? VC_SPACE_ROWS : VC_SPACE_VARIABLES;
    int64_t index = name ? vc_problem_find(p.task->problem, space, name) : VC_EVERY;
    return name && index < 0 ? cli_refuse(&p.task->error, "the problem has no %s \"%s\"",
                                          is_row ? "row" : "variable", name)
                             : assume(p, space, VC_ASSUME_MAGNITUDE, index);
}

vc_code cli_assume(cli_task *task, const cli_setting *setting) {
    const char *flag = setting->flag->name;
    const char *equals = strrchr(setting->text, '=');
    char *what = strndup(setting->text, equals ? (size_t)(equals - setting->text) : 0);
    premise p = {task, strcmp(flag, "--assume-dual") == 0 ? VC_ASSUME_DUAL : VC_ASSUME_PRIMAL,
                 equals ? equals + 1 : setting->text};
    vc_code code = what ? assume_of(p, what) : cli_refuse(&task->error, "out of memory");
    free(what);
    return code == VC_OK
               ? VC_OK
               : cli_refuse(&task->error, "%s %s: %s", flag, setting->text, task->error.message);
}

/* The first of the three flags acts for all. */
vc_code cli_widen(cli_task *task, const cli_setting *setting) {
    const cli_setting *relative = cli_given(task->arguments, "--relative-radius");
    const cli_setting *absolute = cli_given(task->arguments, "--absolute-radius");
    const cli_setting *uncertain = cli_given(task->arguments, "--uncertain");
    const char *parts = uncertain ? uncertain->text : "Abc";
    if (task->is_widened) {
        return VC_OK;
    }
    if (!relative == !absolute) {
        return cli_refuse(&task->error, "give one of --relative-radius and --absolute-radius");
    }
    if (!strpbrk(parts, "Abc") || parts[strspn(parts, "Abc,")] != '\0') {
        return cli_refuse(&task->error,
                          "--uncertain takes some of the letters A, b and c, not \"%s\"", parts);
    }
    setting = relative ? relative : absolute;
    vc_problem *family = NULL;
    if (vc_problem_widen_text(
            task->problem, relative ? VC_RADIUS_RELATIVE : VC_RADIUS_ABSOLUTE,
            strchr(parts, 'A') ? setting->text : NULL, strchr(parts, 'b') ? setting->text : NULL,
            strchr(parts, 'c') ? setting->text : NULL, &family, &task->error) != VC_OK) {
        return cli_refuse(&task->error, "%s %s: %s", setting->flag->name, setting->text,
                          task->error.message);
    }
    vc_problem_free(task->problem);
    task->problem = family;
    task->is_widened = true;
    return VC_OK;
}
