#include "ipm/loop.h"

#include <stdatomic.h>

typedef struct {
    const vc_team *team;
    vc_task *task;
    void *context;
    atomic_bool stopped;
} loop;

/* Worker 0 is the calling thread, which alone may poll. */
static void run_unless_stopped(void *context, int64_t index, int worker) {
    loop *l = context;
    if (!l->stopped && worker == 0 && vc_team_should_stop(l->team)) {
        l->stopped = true;
    }
    if (!l->stopped) {
        l->task(l->context, index, worker);
    }
}

void vc_parallel_until_stop(vc_team *team, int64_t count, vc_task *task, void *context) {
    vc_parallel_for(team, count, run_unless_stopped, &(loop){team, task, context, false});
}
