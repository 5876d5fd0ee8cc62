/* Replaces the machine's limit, so that inputs which declare large sizes are refused quickly. */
#include "base/base.h"

double vc_memory_limit(void) {
    return 0;
}
