#include "theorem/assumptions.h"

#include "derive/assume/limits.h"

#include <string.h>

enum { NAME_SIZE = 200, BOUND_DIGITS = 17 };

void vc_matrix_name(const vc_model *problem, bool is_row, int start, char *out, size_t size) {
    vc_model_name(problem, is_row, start, out, size);
    char *entry = strstr(out, " entry (");
    if (entry) {
        *entry = '\0';
    }
}

static void name_subject(const vc_model *problem, const vc_assumption *assumption, char *out) {
    bool is_row = assumption->is_row;
    if (assumption->index < 0) {
        snprintf(out, NAME_SIZE, "%s",
                 assumption->kind == VC_LIMIT_ENTRY
                     ? (is_row ? "every row" : "every variable")
                     : (is_row ? "every matrix constraint" : "every matrix variable"));
    } else if (assumption->kind == VC_LIMIT_ENTRY) {
        vc_model_name(problem, is_row, assumption->index, out, NAME_SIZE);
    } else {
        const vc_space *space = is_row ? &problem->rows : &problem->variables;
        vc_matrix_name(problem, is_row, space->blocks[assumption->index].start, out, NAME_SIZE);
    }
}

void vc_assumption_describe(const vc_model *problem, const vc_assumption *assumption, char *out,
                            size_t size) {
    static const char *const measures[] = {"magnitude", "largest eigenvalue", "trace"};
    vc_error error;
    if (vc_assumption_check(problem, assumption, &error) != VC_OK) {
        snprintf(out, size, "%s", error.message);
        return;
    }
    char subject[NAME_SIZE];
    name_subject(problem, assumption, subject);
    for (char *letter = subject; *letter; letter++) {
        if ((unsigned char)*letter < ' ' || *letter == 0x7f) {
            *letter = '?';
        }
    }
    bool has_sides = problem->format == VC_FORMAT_MPS || problem->format == VC_FORMAT_LP;
    bool is_shifted = has_sides && assumption->is_row && !assumption->dual;
    snprintf(out, size, "at near-optimal %s points, the %s of %s%s%s is at most %s",
             assumption->dual ? "dual" : "feasible", measures[assumption->kind],
             assumption->dual ? "the multiplier of " : "", subject,
             is_shifted ? " minus its right-hand side" : "",
             vc_short_decimal(assumption->bound, BOUND_DIGITS, false).text);
}

bool vc_rests_on(const vc_model *problem, const vc_conclusion *conclusion,
                 const vc_assumption *assumption, vc_error *text) {
    vc_assumption_describe(problem, assumption, text->message, sizeof text->message);
    if (assumption->dual) {
        /* By itself, it bounds only the optimal value of the dual. */
        vc_explain(text, "%s, and there is no duality gap", text->message);
    }
    bool gives_upper = assumption->dual != problem->maximise;
    return gives_upper ? conclusion->upper.assumed : conclusion->lower.assumed;
}
