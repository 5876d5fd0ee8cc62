/* A real algebraic number: the only root of an integer polynomial in an interval. */
#ifndef VC_FIELD_ROOT_H
#define VC_FIELD_ROOT_H

#include "claim/claim.h"

#include <mpfi.h>

enum { VC_MOST_DEGREE = 64 };

/* Zeroed memory has the degree 0, and stands for no number. */
typedef struct {
    int degree;
    vc_point polynomial; /* exact, constant term first; the last entry is not 0 */
    vc_point ends;       /* exact: lower, then upper */
} vc_root;

/* Reads an operation with two arguments: the integer coefficients, indexed by their power, and the
 * two ends. VC_OK proves that exactly one root lies between those. Clear `out` even after a
 * failure. */
vc_code vc_root_read(const vc_operation *operation, vc_root *out, vc_error *error);
void vc_root_clear(vc_root *root);

/* True proves that the polynomial has exactly one root in [lower, upper]. */
bool vc_root_is_isolated(const vc_root *root, mpq_srcptr lower, mpq_srcptr upper);

/* Turns the number into its negative, with a positive leading coefficient if it had one. */
void vc_root_negate(vc_root *root);

/* Writes it in x, as "2x^3 - x + 1". */
void vc_root_print_polynomial(const vc_root *root, FILE *out);

/* Encloses a polynomial's values on `x`, at the precision of `out`. */
void vc_enclose_polynomial(mpq_t *coefficients, int count, mpfi_srcptr x, mpfi_ptr out);
/* 1 or -1 if the whole interval has that sign, and otherwise 0. */
int vc_interval_sign(mpfi_srcptr x);
/* The most bits of a numerator and its denominator together. */
long vc_longest_entry(mpq_t *entries, size_t count);

#endif
