/* Rationals as doubles and as texts, rounded to a chosen side. Nothing here depends on the locale
 * or on the floating-point modes. */
#ifndef VC_THEOREM_DECIMAL_H
#define VC_THEOREM_DECIMAL_H

#include "base/base.h"

#include <gmp.h>

/* The result is never subnormal, as that could be flushed to zero. */
double vc_rounded(mpq_srcptr value, bool up);
/* The same for a decimal, a hexadecimal or "p/q". NaN if the text is none of these. */
double vc_rounded_text(const char *text, bool up);

/* A decimal of at most `significant` digits, and "p/q" or "p". The caller frees them. NULL when
 * memory is short. */
char *vc_decimal_text(mpq_srcptr value, int significant, bool up);
char *vc_rational_text(mpq_srcptr value);

/* A decimal of at most 17 digits, which needs no memory. */
typedef struct {
    char text[64];
} vc_decimal;
vc_decimal vc_short_decimal(mpq_srcptr value, int significant, bool up);
/* For a finite value. */
vc_decimal vc_double_decimal(double value, int significant, bool up);

/* Sets `out` to the value of vc_decimal_text. */
void vc_round_to_digits(mpq_ptr out, mpq_srcptr value, int significant, bool up);
void vc_set_power_of_ten(mpq_ptr out, long exponent);

#endif
