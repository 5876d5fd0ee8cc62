/* The double-double operations that are not inline. */
#define VC_REAL_BITS 106
#include "linalg/real.h"

/* exp(r) - 1 for |r| <= 0.35: a Taylor series at r / 32, then five doublings. */
static real exp_minus_one(real r) {
    enum { HALVINGS = 5, TERMS = 13 };
    r = real_scale(r, 1.0 / (1 << HALVINGS));
    double coefficient = 1; /* TERMS! / k!, which is exact */
    real sum = real_of(1);
    for (int k = TERMS - 1; k >= 1; k--) {
        coefficient *= k + 1;
        sum = real_madd(real_of(coefficient), sum, r);
    }
    sum = real_div(real_mul(sum, r), real_of(coefficient));
    for (int k = 0; k < HALVINGS; k++) {
        sum = real_madd(real_scale(sum, 2), sum, sum);
    }
    return sum;
}

static real log_two_times(double count) {
    return real_scale((real){0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56}, count);
}

real real_exp(real a) {
    if (!(fabs(a.high) < 709)) {
        return real_of(exp(a.high));
    }
    double twos = round(a.high / M_LN2);
    real rest = exp_minus_one(real_sub(a, log_two_times(twos)));
    return real_ldexp(real_add(real_of(1), rest), (int)twos);
}

real real_log(real a) {
    if (!(a.high > 0) || isinf(a.high)) {
        return real_of(log(a.high));
    }
    int twos = (int)round(log2(a.high));
    a = real_ldexp(a, -twos);
    /* log a = guess + log(1 + d), where d = a exp(-guess) - 1 is about 1e-16. */
    double guess = log(a.high);
    real d = real_madd(real_sub(a, real_of(1)), a, exp_minus_one(real_of(-guess)));
    d = real_sub(d, real_of(d.high * d.high / 2));
    return real_add(log_two_times(twos), real_add(real_of(guess), d));
}

real real_from_mpq(mpq_srcptr value) {
    double high = mpq_get_d(value);
    if (!isfinite(high)) {
        return real_of(high);
    }
    real sum = real_of(high);
    mpq_t rest;
    mpq_init(rest);
    for (int pass = 0; pass < 2; pass++) { /* GMP truncates, which costs two bits without this */
        real_to_mpq(sum, rest);
        mpq_sub(rest, value, rest);
        sum = real_add(sum, real_of(mpq_get_d(rest)));
    }
    mpq_clear(rest);
    return sum;
}

void real_to_mpq(real a, mpq_ptr out) {
    if (!isfinite(a.high) || !isfinite(a.low)) {
        mpq_set_ui(out, 0, 1);
        return;
    }
    mpq_t low;
    mpq_init(low);
    mpq_set_d(low, a.low);
    mpq_set_d(out, a.high);
    mpq_add(out, out, low);
    mpq_clear(low);
}
