/* What libFuzzer calls. */
#ifndef VC_FUZZ_FUZZ_H
#define VC_FUZZ_FUZZ_H

#include "base/base.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* libFuzzer saves the input that aborts. */
static inline void require(bool holds, const char *claim) {
    if (!holds) {
        fprintf(stderr, "false: %s\n", claim);
        abort();
    }
}

#endif
