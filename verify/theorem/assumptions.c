/* Assumptions in words. */
#include "derive/assume/assume.h"

#include "theorem/conclusion.h"

#include <string.h>

enum { NAME_SIZE = 200, BOUND_DIGITS = 17 };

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
        vc_model_name(problem, is_row, space->blocks[assumption->index].start, out, NAME_SIZE);
        char *entry = strstr(out, " entry (");
        if (entry) {
            *entry = '\0';
        }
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
    vc_end end = {0};
    mpq_init(end.value);
    mpq_set(end.value, assumption->bound);
    char *bound = vc_end_text(&end, BOUND_DIGITS, false);
    mpq_clear(end.value);
    bool has_sides = problem->format == VC_FORMAT_MPS || problem->format == VC_FORMAT_LP;
    bool is_shifted = has_sides && assumption->is_row && !assumption->dual;
    snprintf(out, size, "at near-optimal %s points, the %s of %s%s%s is at most %s",
             assumption->dual ? "dual" : "feasible", measures[assumption->kind],
             assumption->dual ? "the multiplier of " : "", subject,
             is_shifted ? " minus its right-hand side" : "", bound ? bound : "its bound");
    free(bound);
}
