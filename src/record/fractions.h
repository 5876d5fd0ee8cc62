/* Recognises doubles that are meant to be small fractions. */
#ifndef VC_RECORD_FRACTIONS_H
#define VC_RECORD_FRACTIONS_H

#include <math.h>

/* A small D <= largest with each D * values[k] / size next to an integer, or 0. */
static inline double vc_common_denominator(const double *values, int count, double size,
                                           double largest) {
    double common = 1;
    for (int k = 0; k < count; k++) {
        double value = values[k] / size * common;
        double rest = value - floor(value);
        double before = 0;
        double last = 1; /* the denominators of two convergents */
        while (fabs(value * last - rint(value * last)) > 1e-11 * last * (common + fabs(value))) {
            double next = floor(1 / rest) * last + before;
            rest = 1 / rest - floor(1 / rest);
            before = last;
            last = next;
            if (!(common * last <= largest)) {
                return 0;
            }
        }
        common *= last;
    }
    return common;
}

#endif
