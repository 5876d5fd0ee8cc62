#include "fast/interval/logarithm.h"

#define LOG_TWO_BELOW 0x1.62e42fefa39efp-1
#define LOG_TWO_ABOVE 0x1.62e42fefa39f0p-1

enum { TERMS = 12 };

/* At least sign * atanh(t), for 0 <= t <= 0.18. The series is t sum t^2k / (2k + 1), and the
 * terms of that sum from TERMS on add up to between 0 and t^(2 TERMS). */
static double atanh_upper(double sign, double t) {
    double square = sign > 0 ? t * t : vc_mul_down(t, t);
    double sum = sign > 0 ? 1 : 0;
    for (int k = TERMS - 1; k >= 0; k--) {
        sum = sign / (2 * k + 1) + square * sum;
    }
    return t * sum;
}

/* With x = m 2^e, log x = e log 2 + 2 atanh t for t = (m - 1) / (m + 1); atanh increases. */
double vc_log_upper(double x) {
    if (!(x > 0 && x < INFINITY)) {
        return INFINITY;
    }
    int exponent = 0;
    double m = frexp(x, &exponent);
    if (m < 0.7071) {
        m *= 2;
        exponent--;
    }
    double half = m >= 1 ? atanh_upper(1, (m - 1) / vc_add_down(m, 1))
                         : atanh_upper(-1, vc_div_down(1 - m, m + 1));
    return exponent * (exponent > 0 ? LOG_TWO_ABOVE : LOG_TWO_BELOW) + 2 * half;
}
