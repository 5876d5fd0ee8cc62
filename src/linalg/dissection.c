/* METIS seeds and draws from rand(), handles SIGABRT and SIGTERM while it runs, and prints when
 * memory is short. This file keeps all that from the caller. */
#include "linalg/dissection.h"

#include "base/base.h"

#include <metis.h>
#include <pthread.h>
#include <signal.h>

static bool call_metis(idx_t order, idx_t *start, idx_t *neighbours, idx_t *index) {
    static pthread_mutex_t one_at_a_time = PTHREAD_MUTEX_INITIALIZER;
    sigset_t termination;
    sigset_t mask;
    struct sigaction on_abort;
    struct sigaction on_termination;
    int32_t generator[32] = {0};
    sigemptyset(&termination);
    sigaddset(&termination, SIGTERM);
    pthread_mutex_lock(&one_at_a_time);
    pthread_sigmask(SIG_BLOCK, &termination, &mask);
    sigaction(SIGABRT, NULL, &on_abort);
    sigaction(SIGTERM, NULL, &on_termination);
    char *callers_generator = initstate(1, (char *)generator, sizeof generator);
    int status = METIS_NodeND(&order, start, neighbours, NULL, NULL, index, index + order);
    setstate(callers_generator);
    sigaction(SIGABRT, &on_abort, NULL);
    sigaction(SIGTERM, &on_termination, NULL);
    pthread_sigmask(SIG_SETMASK, &mask, NULL);
    pthread_mutex_unlock(&one_at_a_time);
    return status == METIS_OK;
}

bool vc_dissect(int order, const int *start, const int *neighbours, int *index) {
    int64_t entries = start[order];
    idx_t *graph = VC_NEW(idx_t, 3 * (int64_t)order + 1 + entries);
    /* More than METIS is seen to need. */
    idx_t *room = VC_NEW(idx_t, 50 * (int64_t)order + 10 * entries + 4096);
    bool done = graph && room;
    free(room);
    if (done) {
        idx_t *chosen = graph + order + 1 + entries;
        for (int64_t k = 0; k <= order + entries; k++) {
            graph[k] = k <= order ? start[k] : neighbours[k - order - 1];
        }
        done = call_metis(order, graph, graph + order + 1, chosen);
        for (int k = 0; done && k < order; k++) {
            index[k] = (int)chosen[k];
        }
    }
    free(graph);
    return done;
}
