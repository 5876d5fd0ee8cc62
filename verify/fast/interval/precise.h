/* The bounds of fast/interval/sparse.h in multiple precision. Arrays of entries follow the pattern.
 */
#ifndef VC_FAST_INTERVAL_PRECISE_H
#define VC_FAST_INTERVAL_PRECISE_H

#include "fast/interval/ball.h"
#include "fast/interval/elimination.h"

#include <mpfr.h>

/* The precision of radii and other magnitudes, which are rounded up. */
enum { VC_MAGNITUDE_BITS = 64 };

/* Zeros in one allocation, to be released with free(). NULL when memory is short. */
mpfr_ptr vc_floats_new(size_t count, int bits);

/* VC_OK: every symmetric matrix in the balls is positive definite. The precision rises up to the
 * effort's limit, while that may help and the cost is bearable. On VC_UNPROVEN, `*close`
 * guesses whether the matrix is singular, as far as that precision can tell. */
vc_code vc_precise_definite(const vc_pattern *pattern, const vc_ball *entries,
                            const vc_proof_effort *effort, bool *close);

/* VC_OK: A - diag(shift) has no eigenvalue below `bound`, which is positive. It works at the
 * precision of the entries. The elimination has no dense tail, and no shift is negative. */
vc_code vc_precise_smallest(const vc_elimination *elimination, mpfr_srcptr entries,
                            mpfr_srcptr shift, const vc_proof_effort *effort, mpfr_ptr bound);

#endif
