#include "runtime/parallel.h"

#include <mpfr.h>
#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

/* Generic code keeps MPFR numbers on the stack, and some C libraries give threads very little. */
enum { WORKER_STACK_BYTES = 4 << 20, LARGEST_TEAM = 256 };

struct vc_team {
    int size;
    int started; /* workers with a thread */
    const vc_effort *watched;
    pthread_t *threads;
    pthread_mutex_t lock;
    pthread_cond_t wake, finished;
    /* Guarded by the lock. */
    int named;     /* workers that have taken their number */
    int busy;      /* workers inside the current loop */
    uint64_t loop; /* the number of the current loop */
    bool open;     /* whether a worker may still join it */
    bool closing;
    /* Fixed while a loop is open or has workers. */
    vc_task *task;
    void *context;
    int64_t count;
    _Atomic int64_t next;
};

static void run_tasks(vc_team *team, int worker) {
    for (int64_t index = team->next++; index < team->count; index = team->next++) {
        team->task(team->context, index, worker);
    }
}

static void *work(void *argument) {
    vc_team *team = argument;
    uint64_t last_loop = 0;
    pthread_mutex_lock(&team->lock);
    int worker = ++team->named;
    while (!team->closing) {
        if (!team->open || team->loop == last_loop) {
            pthread_cond_wait(&team->wake, &team->lock);
            continue;
        }
        last_loop = team->loop;
        team->busy++;
        pthread_mutex_unlock(&team->lock);
        run_tasks(team, worker);
        pthread_mutex_lock(&team->lock);
        if (--team->busy == 0) {
            pthread_cond_signal(&team->finished);
        }
    }
    pthread_mutex_unlock(&team->lock);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    return NULL;
}

/* A thread that cannot start only leaves more work to the others. */
static void start_workers(vc_team *team) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) {
        return;
    }
    pthread_attr_setstacksize(&attributes, WORKER_STACK_BYTES);
    while (team->started + 1 < team->size &&
           pthread_create(&team->threads[team->started], &attributes, work, team) == 0) {
        team->started++;
    }
    pthread_attr_destroy(&attributes);
}

vc_code vc_team_new(int threads, vc_team **out) {
    long size = threads > 0 ? threads : sysconf(_SC_NPROCESSORS_ONLN);
    size = size < 1 ? 1 : size;
    size = size > LARGEST_TEAM ? LARGEST_TEAM : size;
    vc_team *team = VC_NEW(vc_team, 1);
    pthread_t *handles = VC_NEW(pthread_t, size);
    *out = NULL;
    if (!team || !handles) {
        free(team);
        free(handles);
        return VC_NO_MEMORY;
    }
    team->size = (int)size;
    team->threads = handles;
    pthread_mutex_init(&team->lock, NULL);
    pthread_cond_init(&team->wake, NULL);
    pthread_cond_init(&team->finished, NULL);
    *out = team;
    return VC_OK;
}

void vc_team_free(vc_team *team) {
    if (!team) {
        return;
    }
    pthread_mutex_lock(&team->lock);
    team->closing = true;
    pthread_cond_broadcast(&team->wake);
    pthread_mutex_unlock(&team->lock);
    for (int k = 0; k < team->started; k++) {
        pthread_join(team->threads[k], NULL);
    }
    pthread_cond_destroy(&team->finished);
    pthread_cond_destroy(&team->wake);
    pthread_mutex_destroy(&team->lock);
    free(team->threads);
    free(team);
}

int vc_team_size(const vc_team *team) {
    return team ? team->size : 1;
}

void vc_team_watch(vc_team *team, const vc_effort *effort) {
    team->watched = effort;
}

bool vc_team_should_stop(const vc_team *team) {
    return team && team->watched && vc_should_stop(team->watched);
}

void vc_parallel_for(vc_team *team, int64_t count, vc_task *task, void *context) {
    if (vc_team_size(team) == 1 || count < 2) {
        for (int64_t index = 0; index < count; index++) {
            task(context, index, 0);
        }
        return;
    }
    if (team->loop == 0) {
        start_workers(team);
    }
    pthread_mutex_lock(&team->lock);
    team->task = task;
    team->context = context;
    team->count = count;
    team->next = 0;
    team->loop++;
    team->open = true;
    pthread_mutex_unlock(&team->lock);
    pthread_cond_broadcast(&team->wake);

    run_tasks(team, 0);

    /* A worker that has not woken by now is not waited for. */
    pthread_mutex_lock(&team->lock);
    team->open = false;
    while (team->busy > 0) {
        pthread_cond_wait(&team->finished, &team->lock);
    }
    pthread_mutex_unlock(&team->lock);
}
