#include "fast/interval/effort.h"

#include <fenv.h>

bool vc_proof_should_stop(const vc_proof_effort *effort) {
    if (!effort->should_stop) {
        return false;
    }
    fenv_t saved;
    if (fegetenv(&saved) != 0) {
        return true;
    }
    fesetenv(FE_DFL_ENV);
    bool stop = effort->should_stop(effort->context);
    return fesetenv(&saved) != 0 || stop;
}
