#include "search/effort.h"

#include <math.h>
#include <time.h>

vc_effort vc_effort_default(vc_clock *clock) {
    return (vc_effort){
        .digits = 9, .threads = 1, .reductions = true, .deadline = INFINITY, .clock = clock};
}

double vc_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

bool vc_should_stop(const vc_effort *effort) {
    if (!effort->clock->stopped && effort->interrupted && effort->interrupted(effort->context)) {
        effort->clock->stopped = true;
    }
    return effort->clock->stopped || vc_now() >= effort->deadline;
}
