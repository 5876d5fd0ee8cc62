/* A parallel loop. Idle workers sleep, so they leave the cores to OpenBLAS between loops. */
#ifndef VC_RUNTIME_PARALLEL_H
#define VC_RUNTIME_PARALLEL_H

#include "runtime/effort.h"

/* A team of threads. Wherever one is taken, NULL means the calling thread alone. */
typedef struct vc_team vc_team;

/* `threads` counts the caller; 0 or less means one per processor. Workers start with the first
 * loop, so a team that is never used costs next to nothing. */
vc_code vc_team_new(int threads, vc_team **out);
void vc_team_free(vc_team *team);
int vc_team_size(const vc_team *team);

/* While a team watches an effort, long routines that are given the team poll it between pieces.
 * After a stop they return early, and what they wrote means nothing. NULL ends the watch. */
void vc_team_watch(vc_team *team, const vc_effort *effort);
/* From the calling thread only. False for a team that is NULL or watches nothing. */
bool vc_team_should_stop(const vc_team *team);

/* `worker` is below the team's size, and no two tasks that run at once share it. */
typedef void vc_task(void *context, int64_t index, int worker);

/* Runs the task for each index below `count`, handed out in order, and waits for all of them. A
 * loop costs about 10 microseconds. Tasks must not use the team. In double precision they should
 * not make large dense calls either, since OpenBLAS threads those itself. */
void vc_parallel_for(vc_team *team, int64_t count, vc_task *task, void *context);

#endif
