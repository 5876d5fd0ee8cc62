#include "cli/premises.h"

#include "api/handles.h"
#include "vericone/premises.h"

#include <mpfr.h>
#include <string.h>

enum { NAME_SIZE = 300 };

const cli_flag cli_premise_flags[] = {
    {"--assume-primal", "[WHAT=]B", "assume |x| <= B near the optimum; may be repeated"},
    {"--assume-dual", "[WHAT=]B",
     "the same for multipliers; WHAT is a name, trace[:BLOCK] or eigenvalue[:BLOCK]"},
    {"--relative-radius", "R", "prove for all data within R times each nonzero coefficient"},
    {"--absolute-radius", "R", "prove for all data within R of each nonzero coefficient"},
    {"--uncertain", "PARTS", "what the radius applies to: some of A, b and c (default Abc)"},
    {0}};

typedef struct {
    const vc_problem *problem;
    vc_options *options;
    vc_assumed_side side;
    const char *bound;
    vc_error *error;
} premise;

static const vc_space *space_of(const premise *p, vc_space_kind space) {
    return space == VC_SPACE_ROWS ? &p->problem->model->rows : &p->problem->model->variables;
}

static vc_code assume(const premise *p, vc_space_kind space, vc_assumed_measure measure,
                      int index) {
    return vc_options_assume(p->options, p->problem, p->side, space, measure, index, 0, p->bound,
                             p->error);
}

/* Whether a block is called `wanted` in reports, such as "block 2", or has that number. */
static bool is_block_named(const premise *p, vc_space_kind space, const vc_block *block,
                           const char *wanted) {
    char name[NAME_SIZE];
    vc_model_name(p->problem->model, space == VC_SPACE_ROWS, block->start, name, sizeof name);
    char *entry = strstr(name, " entry (");
    if (!entry) {
        return strcmp(name, wanted) == 0;
    }
    *entry = '\0';
    return strcmp(name, wanted) == 0 || strcmp(name + strcspn(name, "0123456789"), wanted) == 0;
}

/* `wanted` is NULL for every semidefinite block. */
static vc_code assume_of_blocks(const premise *p, vc_assumed_measure measure, const char *wanted) {
    int found = 0;
    for (vc_space_kind space = VC_SPACE_VARIABLES; space <= VC_SPACE_ROWS; space++) {
        const vc_space *blocks = space_of(p, space);
        for (int b = 0; b < blocks->block_count; b++) {
            const vc_block *block = &blocks->blocks[b];
            if (block->kind == VC_SET_SEMIDEFINITE &&
                (!wanted || is_block_named(p, space, block, wanted))) {
                VC_TRY(assume(p, space, measure, wanted ? block->start : VC_EVERY));
                found++;
                break;
            }
        }
    }
    if (found > 1 && wanted) {
        return vc_fail(p->error, VC_BAD_INPUT,
                       "write \"matrix %s\" or \"block %s\": there are both", wanted, wanted);
    }
    return found > 0 ? VC_OK
                     : vc_fail(p->error, VC_BAD_INPUT, "the problem has no semidefinite block%s%s",
                               wanted ? " " : "", wanted ? wanted : "");
}

static vc_code assume_of_entry(const premise *p, vc_space_kind space, const char *wanted) {
    for (int k = 0; k < space_of(p, space)->size; k++) {
        char name[NAME_SIZE];
        vc_model_name(p->problem->model, space == VC_SPACE_ROWS, k, name, sizeof name);
        if (strcmp(name, wanted) == 0) {
            return assume(p, space, VC_ASSUME_MAGNITUDE, k);
        }
    }
    return vc_fail(p->error, VC_BAD_INPUT, "the problem has no %s \"%s\"",
                   space == VC_SPACE_ROWS ? "row" : "variable", wanted);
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

static vc_code assume_of(const premise *p, const char *what) {
    const char *rest = what[0] ? what : NULL;
    if (has_keyword(what, "trace", &rest)) {
        return assume_of_blocks(p, VC_ASSUME_TRACE, rest);
    }
    if (has_keyword(what, "eigenvalue", &rest)) {
        return assume_of_blocks(p, VC_ASSUME_EIGENVALUE, rest);
    }
    bool is_row = has_keyword(what, "row", &rest) ||
                  (!has_keyword(what, "variable", &rest) && p->side == VC_ASSUME_DUAL);
    vc_space_kind space = is_row ? VC_SPACE_ROWS : VC_SPACE_VARIABLES;
    return rest ? assume_of_entry(p, space, rest) : assume(p, space, VC_ASSUME_MAGNITUDE, VC_EVERY);
}

static vc_code apply_assumption(premise p, const cli_setting *setting, vc_error *error) {
    const char *equals = strrchr(setting->value, '=');
    char *what = strndup(setting->value, equals ? (size_t)(equals - setting->value) : 0);
    vc_error cause = {"out of memory"};
    p.bound = equals ? equals + 1 : setting->value;
    p.error = &cause;
    vc_code code = what ? assume_of(&p, what) : VC_NO_MEMORY;
    free(what);
    return code == VC_OK ? VC_OK
                         : vc_fail(error, code, "%s %s: %s", setting->flag->name, setting->value,
                                   cause.message);
}

/* Rounded up, so that the family holds all that the decimal describes. */
static vc_code read_radius(const cli_arguments *arguments, const char *flag, double *out,
                           vc_error *error) {
    VC_TRY(cli_nonnegative(arguments, flag, out, error));
    MPFR_DECL_INIT(radius, 53);
    mpfr_strtofr(radius, cli_value(arguments, flag), NULL, 0, MPFR_RNDU);
    *out = mpfr_get_d(radius, MPFR_RNDU);
    return VC_OK;
}

static vc_code apply_radius(const cli_arguments *arguments, vc_problem **problem, vc_error *error) {
    bool relative = cli_value(arguments, "--relative-radius") != NULL;
    bool absolute = cli_value(arguments, "--absolute-radius") != NULL;
    const char *parts = cli_value(arguments, "--uncertain");
    if (relative == absolute) {
        return relative || parts ? vc_fail(error, VC_BAD_INPUT,
                                           "give one of --relative-radius and --absolute-radius")
                                 : VC_OK;
    }
    parts = parts ? parts : "Abc";
    if (!strpbrk(parts, "Abc") || parts[strspn(parts, "Abc,")] != '\0') {
        return vc_fail(error, VC_BAD_INPUT,
                       "--uncertain takes some of the letters A, b and c, not \"%s\"", parts);
    }
    double radius = 0;
    VC_TRY(read_radius(arguments, relative ? "--relative-radius" : "--absolute-radius", &radius,
                       error));
    vc_problem *family = NULL;
    VC_TRY(vc_problem_widen(*problem, relative ? VC_RADIUS_RELATIVE : VC_RADIUS_ABSOLUTE,
                            strchr(parts, 'A') ? radius : 0, strchr(parts, 'b') ? radius : 0,
                            strchr(parts, 'c') ? radius : 0, &family, error));
    vc_problem_free(*problem);
    *problem = family;
    return VC_OK;
}

vc_code cli_apply_premises(const cli_arguments *arguments, vc_problem **problem,
                           vc_options *options, vc_error *error) {
    for (int k = 0; k < arguments->setting_count; k++) {
        const cli_setting *setting = &arguments->settings[k];
        bool dual = strcmp(setting->flag->name, "--assume-dual") == 0;
        if (dual || strcmp(setting->flag->name, "--assume-primal") == 0) {
            premise p = {*problem, options, dual ? VC_ASSUME_DUAL : VC_ASSUME_PRIMAL, NULL, NULL};
            VC_TRY(apply_assumption(p, setting, error));
        }
    }
    return apply_radius(arguments, problem, error);
}
