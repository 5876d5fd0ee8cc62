#include "runtime/effort.h"

#include "runtime/budgets.h"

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

vc_effort vc_effort_finishing(const vc_effort *effort) {
    vc_effort finishing = *effort;
    finishing.finishing = true;
    return finishing;
}

vc_effort vc_effort_rough(const vc_effort *effort) {
    vc_effort rough = *effort;
    rough.digits = effort->digits > MOST_CHEAP_DIGITS ? ROUGH_DIGITS : effort->digits;
    return rough;
}

bool vc_should_stop(const vc_effort *effort) {
    vc_clock *clock = effort->clock;
    if (!clock->stopped && effort->interrupted && effort->interrupted(effort->context)) {
        clock->stopped = true;
        clock->stop_time = vc_now();
    }
    if (!effort->finishing) {
        bool is_late = vc_now() >= effort->deadline;
        clock->ran_out = clock->ran_out || is_late;
        return clock->stopped || is_late;
    }
    double stop = clock->stopped ? fmin(clock->stop_time, effort->deadline) : effort->deadline;
    double elapsed = clock->start > 0 ? fmax(0, stop - clock->start) : 0;
    bool is_late = vc_now() >= stop + GRACE_SECONDS + GRACE_SHARE * elapsed;
    clock->ran_out = clock->ran_out || is_late;
    return is_late;
}

static bool is_asked(void *effort) {
    return vc_should_stop(effort);
}

vc_stop vc_effort_stop(const vc_effort *effort) {
    return (vc_stop){is_asked, (void *)effort};
}

bool vc_was_stopped(const vc_effort *effort) {
    vc_effort now = *effort;
    now.finishing = false;
    return vc_should_stop(&now) || effort->clock->ran_out;
}
