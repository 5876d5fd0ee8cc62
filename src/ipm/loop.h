/* A parallel loop that heeds a stop. */
#ifndef VC_IPM_LOOP_H
#define VC_IPM_LOOP_H

#include "runtime/parallel.h"

/* As vc_parallel_for, but it skips the remaining tasks once the team should stop. */
void vc_parallel_until_stop(vc_team *team, int64_t count, vc_task *task, void *context);

#endif
