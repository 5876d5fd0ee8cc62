/* The codes of attempts that may fail without ending a search. */
#ifndef VC_RUNTIME_CODES_H
#define VC_RUNTIME_CODES_H

#include "base/base.h"

/* Passes on only a failure of the machine. */
static inline vc_code vc_tolerate(vc_code code) {
    return code == VC_NO_MEMORY ? code : VC_OK;
}

/* Whether an attempt ran to its end, with or without a proof. */
static inline bool vc_may_go_on(vc_code code) {
    return code == VC_OK || code == VC_UNPROVEN;
}

/* The outcome of two attempts: the first failure, or else a win, or else VC_UNPROVEN. */
static inline vc_code vc_join(vc_code first, vc_code second) {
    return !vc_may_go_on(first) || second == VC_UNPROVEN ? first : second;
}

#endif
