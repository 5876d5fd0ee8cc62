#include "base/modes.h"

void vc_modes_enter(vc_modes *modes) {
    fegetenv(&modes->environment);
    fesetenv(FE_DFL_ENV);
    modes->ours = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    modes->theirs = uselocale(modes->ours);
}

void vc_modes_leave(const vc_modes *modes) {
    uselocale(modes->theirs);
    if (modes->ours) {
        freelocale(modes->ours);
    }
    fesetenv(&modes->environment);
}
