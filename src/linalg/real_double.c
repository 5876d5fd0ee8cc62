/* Conversions between doubles and rationals. */
#define VC_REAL_BITS 53
#include "linalg/real.h"

#include <mpfr.h>

real real_from_mpq(mpq_srcptr value) {
    MPFR_DECL_INIT(rounded, VC_REAL_BITS);
    mpfr_set_q(rounded, value, MPFR_RNDN);
    return mpfr_get_d(rounded, MPFR_RNDN);
}

void real_to_mpq(real a, mpq_ptr out) {
    mpq_set_d(out, isfinite(a) ? a : 0);
}
