#include "witness/fractions.h"

#include "witness/budgets.h"

#include <flint/fmpq.h>
#include <math.h>

/* Replaces a value by the simplest fraction within 2^-bits of it. */
static void simplify(mpq_ptr value, int bits) {
    fmpq_t low;
    fmpq_t high;
    fmpq_t step;
    fmpq_init(low);
    fmpq_init(high);
    fmpq_init(step);
    fmpq_one(step);
    fmpq_div_2exp(step, step, (flint_bitcnt_t)bits);
    fmpq_set_mpq(low, value);
    fmpq_add(high, low, step);
    fmpq_sub(low, low, step);
    fmpq_simplest_between(step, low, high);
    fmpq_get_mpq(value, step);
    fmpq_clear(low);
    fmpq_clear(high);
    fmpq_clear(step);
}

/* The point needs no recipe: every entry of its witness stays. */
static vc_code offer_rounded(vc_findings *findings, const vc_effort *effort, int bits) {
    const vc_point *x = &findings->estimate.x;
    vc_claim *claim = vc_claim_new(VC_GOAL_UPPER);
    vc_code code = claim ? vc_point_init(&claim->witness.point, x->size, true) : VC_NO_MEMORY;
    mpq_t entry;
    mpq_init(entry);
    for (int k = 0; code == VC_OK && k < x->size; k++) {
        code = vc_point_get(x, k, entry) ? VC_OK : VC_UNPROVEN;
        simplify(entry, bits);
        vc_point_set(&claim->witness.point, k, entry);
    }
    mpq_clear(entry);
    return vc_findings_offer_if(code, findings, effort, claim);
}

/* Across a curved boundary, a point has only about half the digits of its residuals. */
vc_code vc_offer_simple_fractions(vc_findings *findings, const vc_effort *effort) {
    const vc_ipm_summary *summary = &findings->summary;
    double accuracy = fmin(summary->progress.bits, -summary->log10_error * log2(10));
    if (!findings->estimate.x.value || !(accuracy > 0)) {
        return VC_UNPROVEN;
    }
    vc_obstacle obstacle = findings->obstacles[VC_GOAL_UPPER];
    vc_code code = VC_UNPROVEN;
    for (int bits = (int)(0.45 * accuracy); code == VC_UNPROVEN && bits >= FEWEST_FRACTION_BITS;
         bits = bits * 2 / 3) {
        code = offer_rounded(findings, effort, bits);
    }
    findings->obstacles[VC_GOAL_UPPER] = obstacle;
    flint_cleanup();
    return code;
}
