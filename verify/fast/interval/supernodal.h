/* Sparse Cholesky factorisation in doubles, with the backward error of fast/interval/cholesky.h. */
#ifndef VC_FAST_INTERVAL_SUPERNODAL_H
#define VC_FAST_INTERVAL_SUPERNODAL_H

#include "fast/interval/elimination.h"

/* `value` has an entry per slot. Factors the columns before the tail, and leaves their Schur
 * complement in the tail. VC_UNPROVEN if a pivot is not positive. */
vc_code vc_supernodal_cholesky(const vc_elimination *elimination, double *value,
                               const vc_proof_effort *effort);

#endif
