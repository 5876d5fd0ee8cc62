#include "findings/precision.h"

#include "findings/budgets.h"

#include <math.h>

double vc_reachable_digits(int bits) {
    return 0.27 * bits;
}

double vc_iteration_seconds(const vc_model *model, const vc_ipm_summary *summary, int bits) {
    double entries =
        (double)model->a.start[model->a.columns] + model->rows.size + model->variables.size;
    double flops = summary->iteration_flops + FLOPS_PER_NONZERO * entries;
    return bits <= 106 ? flops / 2e9 : flops / 5e7 * pow(bits / 256.0, 1.3);
}

static double affordable_seconds(const vc_findings *findings, const vc_effort *effort, int bits) {
    if (bits <= 106) {
        return PAIR_SECONDS;
    }
    if (bits > MOST_UNCALLED_BITS) {
        bool yields = vc_model_is_linear_program(findings->model) &&
                      !vc_needs_interior(findings->model, effort);
        double tiny = findings->is_main ? TINY_SECONDS : 0;
        return yields && bits <= MOST_LINEAR_BITS ? HIGHER_MPFR_SECONDS : tiny;
    }
    if (vc_findings_reach(findings, (3 * effort->digits + 3) / 4)) {
        return LAST_DIGITS_SECONDS;
    }
    return bits <= 256 ? FIRST_MPFR_SECONDS : HIGHER_MPFR_SECONDS;
}

int vc_next_precision(const vc_findings *findings, const vc_effort *effort,
                      const vc_ipm_summary *summary, int *refused) {
    int bits = summary->progress.bits;
    int next = vc_ipm_precision(bits + 1);
    *refused = 0;
    if (next == 0 || (effort->max_bits > 0 && next > effort->max_bits)) {
        return 0;
    }
    double seconds = vc_iteration_seconds(findings->model, summary, next);
    /* A degenerate problem gives only half the digits of a precision. */
    bool called_for =
        effort->max_bits > 0 || effort->digits > (bits == 53 ? 1 : 0.5) * vc_reachable_digits(bits);
    if (called_for || seconds <= affordable_seconds(findings, effort, next)) {
        if (vc_now() + seconds < effort->deadline) {
            return next;
        }
        effort->clock->ran_out = true;
    }
    *refused = next;
    return 0;
}
