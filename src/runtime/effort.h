/* How hard, and for how long, a search may work. */
#ifndef VC_RUNTIME_EFFORT_H
#define VC_RUNTIME_EFFORT_H

#include "base/stop.h"

/* Estimates, for display and for early stops. */
typedef struct {
    int bits, iteration;
    double primal_objective, dual_objective;
    double primal_residual, dual_residual; /* relative */
} vc_progress;

/* Shared by a search and all the searches that it starts. */
typedef struct {
    double verify_seconds;
    bool stopped;            /* sticks once `interrupted` has said so */
    bool ran_out;            /* some work was cut short or left out for a deadline */
    double start, stop_time; /* on the scale of vc_now; 0 if not known */
} vc_clock;

typedef struct {
    int digits;
    int threads;     /* for our own loops; at least 1 */
    int max_bits;    /* 53 holds the search to doubles; 0 lets it choose */
    bool reductions; /* exact reductions are allowed */
    double deadline; /* on the scale of vc_now; INFINITY for none */
    bool finishing;  /* proving what is at hand: a stop takes effect only after a grace period */
    vc_clock *clock;
    bool (*interrupted)(void *context);                         /* may be NULL */
    void (*report)(void *context, const vc_progress *progress); /* may be NULL */
    void *context;
} vc_effort;

/* Nine digits, one thread, every method and no deadline. */
vc_effort vc_effort_default(vc_clock *clock);

/* The same effort, with the grace period. */
vc_effort vc_effort_finishing(const vc_effort *effort);

/* The same effort, with fewer digits if it has so many that a cheap bound should come first. */
vc_effort vc_effort_rough(const vc_effort *effort);

/* Monotonic seconds. */
double vc_now(void);

/* Long loops poll this, from the calling thread only. */
bool vc_should_stop(const vc_effort *effort);

/* The same for verify/. The effort must outlive it. */
vc_stop vc_effort_stop(const vc_effort *effort);

/* For a result: whether a stop, the deadline or a share of it has cut any work short. */
bool vc_was_stopped(const vc_effort *effort);

#endif
