/* Exact comparisons for tests, which share nothing with the code that they judge. */
#ifndef VC_SUPPORT_EXACT_H
#define VC_SUPPORT_EXACT_H

#include "model/model.h"
#include "support/testing.h"

/* The sign of value - exact. The value may be infinite, but not NaN. */
int exact_compare(double value, mpq_srcptr exact);

/* Whether a point of three coordinates lies in a cone, or in its interior. A matrix has order 2 and
 * its true entries, and a power cone has two weights in the ratio 1 to 2. */
bool exact_in_cone(vc_set_kind kind, mpq_t z[3], bool strict);

/* The same for all eight corners of a box, and so for the box. With `dual`, they are multipliers.
 */
bool exact_box_in_cone(vc_set_kind kind, bool dual, const double mid[3], const double radius[3],
                       bool strict);

/* A closed interval of rationals. The functions below return the exact range of their result, in
 * memory that lasts for the next thousand calls. */
typedef const struct exact_span { mpq_t lower, upper; } * span;

span span_of(mpq_srcptr middle, mpq_srcptr radius); /* the radius may be NULL */
span span_around(vc_number number, double radius);
span span_between(vc_number lower, vc_number upper);
span span_add(span a, span b);
span span_subtract(span a, span b);
span span_multiply(span a, span b);
span span_divide(span a, span b); /* b does not hold 0 */

static inline span span_at(double value) {
    return span_around(vc_number_of(value), 0);
}

static inline bool span_is_within(span inner, span outer) {
    return mpq_cmp(outer->lower, inner->lower) <= 0 && mpq_cmp(inner->upper, outer->upper) <= 0;
}

/* A double, a short one or a fraction, each about as often. */
vc_number random_number(test_random *random, vc_pool *pool, int range);

/* Up to 2^20 over an odd number, so that it is seldom a double, times 2^-range to 2^range. */
vc_number random_fraction(test_random *random, vc_pool *pool, int range);

#endif
