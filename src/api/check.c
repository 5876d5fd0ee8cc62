/* The independent checker, for problems in memory. */
#include "vericone/check.h"

#include "api/job.h"
#include "api/modes.h"
#include "certificate/text.h"
#include "check/check.h"
#include "derive/family.h"

struct vc_theorem {
    vc_status status;
    bool conditional;
    char *text, *lower, *upper;
};

static vc_code state(const vc_model *model, const vc_certificate *certificate, int digits,
                     vc_theorem *theorem) {
    size_t length = 0;
    FILE *text = open_memstream(&theorem->text, &length);
    if (!text) {
        return VC_NO_MEMORY;
    }
    vc_code code = vc_check_describe(model, certificate, text);
    VC_TRY(vc_close_text(text));
    VC_TRY(code);
    vc_conclusion conclusion;
    code = vc_conclude(model, certificate, digits, &conclusion);
    theorem->status = conclusion.status;
    theorem->conditional = conclusion.lower.assumed || conclusion.upper.assumed;
    theorem->lower = vc_end_text(&conclusion.lower, vc_printed_digits(digits), false);
    theorem->upper = vc_end_text(&conclusion.upper, vc_printed_digits(digits), true);
    vc_conclusion_clear(&conclusion);
    return theorem->lower && theorem->upper ? code : VC_NO_MEMORY;
}

/* Whether, in each column, every radius of `narrow` is at most that of the same entry of `wide`. */
static bool covers_part(const vc_model *wide, const vc_model *narrow, vc_part part) {
    vc_sparse big = vc_model_part(wide, part);
    vc_sparse small = vc_model_part(narrow, part);
    bool is_matrix = part == VC_PART_MATRIX;
    for (int j = 0; small.radius && j < (is_matrix ? narrow->a.columns : 1); j++) {
        int at = is_matrix ? wide->a.start[j] : 0;
        int end = is_matrix ? wide->a.start[j + 1] : big.count;
        int last = is_matrix ? narrow->a.start[j + 1] : small.count;
        for (int k = is_matrix ? narrow->a.start[j] : 0; k < last; k++) {
            while (at < end && big.index[at] < small.index[k]) {
                at++;
            }
            bool found = big.radius && at < end && big.index[at] == small.index[k];
            if (small.radius[k] > (found ? big.radius[at] : 0)) {
                return false;
            }
        }
    }
    return true;
}

/* The problem at the middle of its intervals. It shares everything with `model`. */
static vc_model midpoint(const vc_model *model) {
    vc_model middle = *model;
    middle.a.radius = middle.b.radius = middle.c.radius = NULL;
    return middle;
}

static vc_code check(const vc_model *problem, const char *path, int digits, vc_theorem *theorem,
                     vc_error *error) {
    vc_certificate certificate;
    vc_model middle = midpoint(problem);
    vc_model *family = NULL;
    vc_code code = vc_certificate_read(path, &middle, &certificate, &family, error);
    const vc_model *subject = family ? family : &middle;
    for (vc_part part = 0; code == VC_OK && part < VC_PART_COUNT; part++) {
        if (!covers_part(subject, problem, part)) {
            code =
                vc_fail(error, VC_UNPROVEN, "%s: it does not cover the problem's intervals", path);
        }
    }
    code = code == VC_OK ? vc_check_certificate(subject, &certificate, error) : code;
    code = code == VC_OK ? state(subject, &certificate, digits, theorem) : code;
    vc_certificate_clear(&certificate);
    vc_model_free(family);
    return code == VC_OK || code == VC_IO || code == VC_NO_MEMORY ? code : VC_UNPROVEN;
}

vc_code vc_check(const vc_problem *problem, const char *certificate_path, int digits,
                 vc_theorem **out, vc_error *error) {
    if (!problem || !certificate_path || !out || digits < 0 || digits > VC_MAX_DIGITS) {
        return vc_fail(
            error, VC_BAD_INPUT,
            "a problem, a path, digits within range and a place for the theorem are required");
    }
    vc_modes modes;
    vc_modes_enter(&modes);
    *out = VC_NEW(vc_theorem, 1);
    vc_code code =
        *out ? check(problem->model, certificate_path, digits, *out, error) : VC_NO_MEMORY;
    vc_modes_leave(&modes);
    if (code != VC_OK) {
        vc_theorem_free(*out);
        *out = NULL;
    }
    return code == VC_NO_MEMORY ? vc_fail(error, code, "out of memory") : code;
}

void vc_theorem_free(vc_theorem *theorem) {
    if (theorem) {
        free(theorem->text);
        free(theorem->lower);
        free(theorem->upper);
        free(theorem);
    }
}

const char *vc_theorem_text(const vc_theorem *theorem) {
    return theorem->text;
}

vc_status vc_theorem_status(const vc_theorem *theorem) {
    return theorem->status;
}

const char *vc_theorem_lower_text(const vc_theorem *theorem) {
    return theorem->lower;
}

const char *vc_theorem_upper_text(const vc_theorem *theorem) {
    return theorem->upper;
}

int vc_theorem_is_conditional(const vc_theorem *theorem) {
    return theorem->conditional;
}
