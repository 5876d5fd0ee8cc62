/* Searches as files, to resume, divide and join: see docs/internals/integer.md. All that a file
 * says is proven again. */
#include "formats/text.h"
#include "integer/state.h"

#include <limits.h>

static const char TITLE[] = "vericone search 1\n";

typedef struct {
    const vc_mip *mip;
    char digest[65];
    char *tree;
} content;

/* A search for an exact optimum is as good as one for any number of digits. */
static int digits_of(const vc_mip *mip) {
    return mip->request->exact ? INT_MAX : mip->effort->digits;
}

static vc_code write_content(FILE *file, const void *context, vc_error *error) {
    (void)error;
    const content *c = context;
    const vc_mip *mip = c->mip;
    bool is_own = mip->incumbent_value <= mip->saved_value;
    const double *x = is_own ? mip->incumbent : mip->saved_point;
    fprintf(file, "%sproblem %s\ndigits %d\nincumbent %.17g", TITLE, c->digest, digits_of(mip),
            fmin(mip->incumbent_value, mip->saved_value));
    for (int j = 0; j < mip->program.columns; j++) {
        fprintf(file, " %.17g", x[j]);
    }
    fputs("\ngains", file);
    for (int j = 0; j <= mip->program.columns; j++) {
        const vc_pseudo_cost *cost = &mip->history[j];
        fprintf(file, " %d %.6g %d %.6g", cost->count[0], cost->sum[0], cost->count[1],
                cost->sum[1]);
    }
    fprintf(file, "\n%s", c->tree);
    return VC_OK;
}

vc_code vc_save_search(vc_mip *mip, const char *path, const vc_branch *top, vc_error *error) {
    content c = {.mip = mip};
    VC_TRY(vc_model_digest(mip->program.model, c.digest));
    vc_code code = vc_tree_save(mip->tree, top == vc_tree_root(mip->tree) ? NULL : top, &c.tree);
    code = code == VC_OK ? vc_write_whole(path, write_content, &c, error) : code;
    free(c.tree);
    return code;
}

static bool skip(const char **at, const char *text) {
    bool is_there = strncmp(*at, text, strlen(text)) == 0;
    *at += is_there ? strlen(text) : 0;
    return is_there;
}

static bool read_number(const char **at, double *out) {
    char *end = NULL;
    *out = strtod(*at, &end);
    bool is_number = end != *at && !isnan(*out);
    *at = end;
    return is_number;
}

static bool read_incumbent(vc_mip *mip, const char **at) {
    double value = 0;
    bool is_sound = skip(at, "\nincumbent") && read_number(at, &value);
    bool is_better = is_sound && value < mip->saved_value;
    mip->saved_value = is_better ? value : mip->saved_value;
    for (int j = 0; is_sound && j < mip->program.columns; j++) {
        is_sound = read_number(at, is_better ? &mip->saved_point[j] : &value);
    }
    return is_sound;
}

/* Of two records of a variable's gains, the longer is kept. */
static bool read_gains(vc_mip *mip, const char **at) {
    bool is_sound = skip(at, "\ngains");
    for (int k = 0; is_sound && k < 2 * (mip->program.columns + 1); k++) {
        vc_pseudo_cost *cost = &mip->history[k / 2];
        double count = 0;
        double sum = 0;
        is_sound = read_number(at, &count) && read_number(at, &sum);
        if (is_sound && count > cost->count[k % 2] && count < INT_MAX / 2.0 && sum >= 0 &&
            isfinite(sum)) {
            cost->count[k % 2] = (int)count;
            cost->sum[k % 2] = sum;
        }
    }
    return is_sound;
}

static vc_code read_content(vc_mip *mip, const char *path, const char *at, vc_branch **top,
                            vc_error *error) {
    char digest[65];
    double digits = 0;
    VC_TRY(vc_model_digest(mip->program.model, digest));
    if (!skip(&at, TITLE)) {
        return vc_fail(error, VC_BAD_INPUT, "%s:1: this is no saved search of version 1", path);
    }
    if (!skip(&at, "problem ") || !skip(&at, digest)) {
        return vc_fail(error, VC_BAD_INPUT, "%s:2: this search is about another problem", path);
    }
    if (!skip(&at, "\ndigits") || !read_number(&at, &digits) || digits < digits_of(mip)) {
        return vc_fail(error, VC_BAD_INPUT, "%s:3: this search was made for fewer digits", path);
    }
    if (!read_incumbent(mip, &at)) {
        return vc_fail(error, VC_BAD_INPUT, "%s:4: the incumbent is damaged", path);
    }
    if (!read_gains(mip, &at)) {
        return vc_fail(error, VC_BAD_INPUT, "%s:5: the gains are damaged", path);
    }
    vc_error cause = {{0}};
    vc_code code = vc_tree_merge(mip->tree, at, top, &cause);
    return code == VC_OK || code == VC_NO_MEMORY
               ? code
               : vc_fail(error, VC_BAD_INPUT, "%s: its tree is damaged: %s", path, cause.message);
}

vc_code vc_load_search(vc_mip *mip, const char *path, vc_branch **top, vc_error *error) {
    vc_bytes bytes = {0};
    vc_code code = vc_read_bytes(path, path, &bytes, error);
    code = code == VC_OK ? vc_reserve((void *)&bytes.data, &bytes.capacity, bytes.length + 1, 1)
                         : code;
    if (code == VC_OK) {
        bytes.data[bytes.length] = '\0';
        code = read_content(mip, path, bytes.data, top, error);
    }
    free(bytes.data);
    return code;
}

typedef struct {
    vc_branch *branch;
    size_t open;
} part;

/* Adds a branch to the parts, unless it is closed. */
static vc_code add_part(vc_mip *mip, vc_branch *branch, part *parts, int *count) {
    vc_branch **open = NULL;
    part added = {.branch = branch};
    VC_TRY(vc_tree_open_branches(mip->tree, branch, &open, &added.open));
    free((void *)open);
    if (added.open > 0) {
        parts[(*count)++] = added;
    }
    return VC_OK;
}

/* Splits the part with the most open branches, until there are enough. */
static vc_code choose_parts(vc_mip *mip, int most, part *parts, int *count) {
    VC_TRY(most > 0 ? add_part(mip, mip->top, parts, count) : VC_OK);
    while (*count > 0 && *count < most) {
        part *largest = parts;
        for (int k = 1; k < *count; k++) {
            largest = parts[k].open > largest->open ? &parts[k] : largest;
        }
        if (largest->open == 1) {
            break;
        }
        vc_branch *parent = largest->branch;
        *largest = parts[--*count];
        VC_TRY(add_part(mip, vc_branch_child(parent, 0), parts, count));
        VC_TRY(add_part(mip, vc_branch_child(parent, 1), parts, count));
    }
    return VC_OK;
}

vc_code vc_divide_search(vc_findings *findings, const vc_effort *effort,
                         const vc_integer_request *request, const char *const *paths, int *count,
                         vc_error *error) {
    vc_mip mip;
    int most = *count;
    part *parts = VC_NEW(part, most);
    *count = 0;
    vc_code code = vc_mip_init(&mip, findings, effort, request, error);
    code = code == VC_OK ? vc_load_search(&mip, request->search_file, &mip.top, error) : code;
    code = code != VC_OK ? code : parts ? choose_parts(&mip, most, parts, count) : VC_NO_MEMORY;
    for (int k = 0; code == VC_OK && k < *count; k++) {
        code = vc_save_search(&mip, paths[k], parts[k].branch, error);
    }
    free(parts);
    vc_mip_clear(&mip);
    return code;
}

vc_code vc_join_searches(vc_findings *findings, const vc_effort *effort,
                         const vc_integer_request *request, const char *const *paths, int count,
                         vc_error *error) {
    vc_mip mip;
    vc_code code = vc_mip_init(&mip, findings, effort, request, error);
    code = code == VC_OK ? vc_load_search(&mip, request->search_file, &mip.top, error) : code;
    for (int k = 0; code == VC_OK && k < count; k++) {
        vc_branch *top = NULL;
        code = vc_load_search(&mip, paths[k], &top, error);
    }
    code = code == VC_OK ? vc_save_search(&mip, request->search_file, mip.top, error) : code;
    vc_mip_clear(&mip);
    return code;
}
