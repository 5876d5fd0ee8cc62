/* Constants that are given by formulas, such as (1+sqrt(5))/2. docs/reference/formats.md has the
 * grammar. */
#ifndef VC_MODEL_FORMULA_H
#define VC_MODEL_FORMULA_H

#include "model/number.h"

#define VC_ONLY_RATIONAL                                                                           \
    "this number must be rational: only a linear coefficient or a row's constant term (its "       \
    "right-hand side) may be irrational"

/* Whether the text holds a function, pi, '^' or '!'. Bare arithmetic does not count, since
 * Fortran writes 1.5-3 for 1.5e-3. */
bool vc_is_formula(const char *text, size_t length);

/* |the true value - middle| <= radius, and the radius is 0 only if the value is that rational.
 * Otherwise it is a power of two, about 2^(-999 - finer_bits) of the value. */
vc_code vc_formula_evaluate(const char *text, size_t length, int finer_bits, mpq_ptr middle,
                            mpq_ptr radius, vc_error *error);

/* The same as data, with no finer bits. The radius is 0 or a normal double. */
vc_code vc_formula_enclose(vc_pool *pool, const char *text, size_t length, vc_number *middle,
                           double *radius, vc_error *error);

#endif
