/* The loop of the search: threads take the best open node, and plunge from it. */
#include "integer/budgets.h"
#include "integer/state.h"
#include "runtime/parallel.h"
#include "witness/prepare.h"

#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

bool vc_needs_integer_search(const vc_model *model) {
    bool has_any = false;
    for (int j = 0; model->integer && j < model->variables.size; j++) {
        has_any |= model->integer[j];
    }
    return has_any && vc_model_enforces_integers(model);
}

static void report(vc_mip *mip, double bound) {
    pthread_mutex_lock(&mip->lock);
    size_t open = mip->open.count;
    bound = open > 0 ? fmin(bound, mip->open.nodes[0].bound) : bound;
    pthread_mutex_unlock(&mip->lock);
    pthread_mutex_lock(&mip->proving);
    double incumbent = mip->incumbent_value;
    pthread_mutex_unlock(&mip->proving);
    double sign = mip->program.model->maximise ? -1 : 1;
    char line[160];
    snprintf(line, sizeof line, "%9lld nodes %7zu open: bound about %+.9e incumbent %+.9e",
             (long long)mip->node_count, open, sign * fmin(bound, incumbent), sign * incumbent);
    mip->request->progress(mip->request->context, line);
}

static bool memory_is_short(void) {
    struct rusage usage;
    return getrusage(RUSAGE_SELF, &usage) == 0 &&
           1024.0 * (double)usage.ru_maxrss > MEMORY_SHARE * vc_memory_limit();
}

/* On the caller's thread, it also shows progress, and ends the search while there is time and
 * memory left to prove the tree. */
static bool goes_on(vc_worker *worker, double bound) {
    vc_mip *mip = worker->mip;
    double now = vc_now();
    bool is_due = worker->is_main && now >= worker->next_progress;
    if (is_due) {
        worker->next_progress = now + PROGRESS_SECONDS;
        if (mip->request->progress) {
            report(mip, bound);
        }
    }
    int64_t most = mip->request->node_limit;
    if (worker->is_main &&
        ((most > 0 && mip->node_count >= most) ||
         now + CHECKING_SHARE * mip->recording_seconds >= mip->effort->deadline ||
         (is_due && mip->node_count > MANY_NODES && memory_is_short()))) {
        mip->effort->clock->ran_out = true;
        mip->is_over = true;
    }
    return !vc_should_stop(&worker->effort);
}

static void push(vc_worker *worker, vc_open_node node) {
    vc_mip *mip = worker->mip;
    pthread_mutex_lock(&mip->lock);
    vc_worked(worker, vc_heap_push(&mip->open, node));
    pthread_cond_signal(&mip->changed);
    pthread_mutex_unlock(&mip->lock);
}

static void push_with_basis(vc_worker *worker, vc_open_node node) {
    node.basis = worker->mip->uses_lp ? vc_lp_basis(worker->lp) : NULL;
    push(worker, node);
}

static bool is_worth_plunging(vc_worker *worker, const vc_open_node *child) {
    vc_mip *mip = worker->mip;
    pthread_mutex_lock(&mip->lock);
    double best = mip->open.count > 0 ? mip->open.nodes[0].bound : child->bound;
    pthread_mutex_unlock(&mip->lock);
    /* Without a linear relaxation there are no dives, and some plunges take their place. */
    bool is_dive = !mip->uses_lp && worker->dive_count % PLUNGES_PER_DIVE == 0;
    return isinf(mip->limit) || is_dive ? child->depth < DEEPEST_PLUNGE || child->depth % 8 != 0
                                        : child->bound <= best + PLUNGE_SHARE * (mip->limit - best);
}

static vc_node_outcome solve_node(vc_worker *worker, const vc_open_node *node) {
    vc_mip *mip = worker->mip;
    if (!vc_worker_move(worker, node->branch)) {
        return VC_NODE_UNSOLVED;
    }
    if (node->variable >= 0) {
        vc_touch(worker, node->variable);
    }
    mip->node_count++;
    if (!vc_propagate(worker, VC_RECORD_INTEGERS)) {
        return VC_NODE_CLOSED;
    }
    if (node->basis) {
        vc_worked(worker, vc_lp_start_from(worker->lp, node->basis));
    }
    vc_node_outcome outcome = mip->uses_lp ? vc_solve_linear_node(worker, node) : VC_NODE_UNSOLVED;
    return outcome == VC_NODE_UNSOLVED && !vc_should_stop(&worker->effort)
               ? vc_solve_conic_node(worker, node)
               : outcome;
}

static bool is_closed(const vc_mip *mip, const vc_branch *branch) {
    return vc_branch_bound(branch) > mip->limit;
}

static void plunge(vc_worker *worker, vc_open_node node) {
    vc_mip *mip = worker->mip;
    while (!is_closed(mip, node.branch) && goes_on(worker, node.bound)) {
        vc_node_outcome outcome = solve_node(worker, &node);
        vc_open_node children[2];
        if (outcome == VC_NODE_CLOSED || is_closed(mip, node.branch) ||
            vc_should_stop(&worker->effort)) {
            break;
        }
        if (!vc_branch_node(worker, &node, outcome, children)) {
            mip->given_up++;
            break;
        }
        push_with_basis(worker, children[1]);
        if (!is_worth_plunging(worker, &children[0])) {
            push_with_basis(worker, children[0]);
            break;
        }
        free(node.basis);
        node = children[0];
    }
    free(node.basis);
}

/* Waits while another thread may still add a node. */
static bool take_node(vc_worker *worker, vc_open_node *node) {
    vc_mip *mip = worker->mip;
    bool is_taken = false;
    for (bool is_done = false; !is_taken && !is_done && !vc_should_stop(&worker->effort);) {
        pthread_mutex_lock(&mip->lock);
        is_taken = mip->open.count > 0;
        is_done = !is_taken && mip->busy == 0;
        if (is_taken) {
            *node = vc_heap_pop(&mip->open);
            mip->busy++;
        } else if (!is_done) {
            struct timespec until;
            clock_gettime(CLOCK_REALTIME, &until);
            until.tv_nsec += WAIT_NANOSECONDS;
            until.tv_sec += until.tv_nsec / 1000000000;
            until.tv_nsec %= 1000000000;
            pthread_cond_timedwait(&mip->changed, &mip->lock, &until);
        }
        pthread_mutex_unlock(&mip->lock);
    }
    return is_taken;
}

static void work(vc_worker *worker, long long most_nodes) {
    vc_mip *mip = worker->mip;
    vc_open_node node;
    while (mip->node_count < most_nodes && take_node(worker, &node)) {
        worker->dive_count += !mip->uses_lp;
        vc_revisit_top(worker);
        bool is_stale = mip->uses_lp && (!worker->lp || worker->lp_version != mip->top_version);
        if (!is_stale || vc_worker_rebuild(worker)) {
            plunge(worker, node);
        } else {
            free(node.basis);
        }
        pthread_mutex_lock(&mip->lock);
        if (--mip->busy == 0) {
            pthread_cond_broadcast(&mip->changed);
        }
        pthread_mutex_unlock(&mip->lock);
    }
}

/* The team's worker 0 is the calling thread. */
static void work_in_team(void *context, int64_t index, int thread) {
    (void)index;
    vc_worker *first = context;
    vc_worker *worker = &first[thread];
    if (worker->mip || vc_worked(worker, vc_worker_init(worker, first->mip, false))) {
        work(worker, INT64_MAX);
    }
}

static void queue_open_branches(vc_worker *worker) {
    vc_mip *mip = worker->mip;
    vc_branch **branches = NULL;
    size_t count = 0;
    if (vc_worked(worker, vc_tree_open_branches(mip->tree, mip->top, &branches, &count))) {
        for (size_t k = 0; k < count; k++) {
            push(worker, (vc_open_node){branches[k], vc_branch_bound(branches[k]), .variable = -1});
        }
    }
    free((void *)branches);
}

static vc_code explore(vc_mip *mip) {
    int threads = mip->effort->threads;
    vc_team *team = NULL;
    vc_worker *workers = VC_NEW(vc_worker, threads);
    VC_TRY(workers ? VC_OK : VC_NO_MEMORY);
    vc_code code = vc_worker_init(workers, mip, true);
    if (code == VC_OK && vc_prepare_top(workers) != VC_NODE_CLOSED) {
        queue_open_branches(workers);
        work(workers, threads > 1 ? LONELY_NODES : INT64_MAX);
        if (mip->open.count > 0 && !mip->is_over &&
            vc_worked(workers, vc_team_new(threads, &team))) {
            vc_parallel_for(team, threads, work_in_team, workers);
        }
    }
    vc_team_free(team);
    for (int t = 0; t < threads; t++) {
        code = code == VC_OK ? workers[t].failure : code;
        vc_worker_clear(&workers[t]);
    }
    free(workers);
    return code;
}

/* The proof of the tree is the result, and so no stop cuts it short. */
static vc_code conclude(vc_mip *mip) {
    vc_findings *findings = mip->findings;
    vc_findings_note(findings, "Branch-and-cut solved %lld nodes, with %zu cuts.",
                     (long long)mip->node_count, mip->cuts.count);
    if (mip->given_up > 0) {
        vc_findings_note(findings, "%lld nodes could be neither closed nor split.",
                         (long long)mip->given_up);
    }
    if (mip->top != vc_tree_root(mip->tree)) {
        vc_findings_note(findings, "This is one part of a search, which proves no bound alone.");
        return VC_OK;
    }
    vc_clock clock = {0};
    vc_effort patient = vc_effort_default(&clock);
    patient.digits = mip->effort->digits;
    patient.threads = mip->effort->threads;
    vc_claim *claim = NULL;
    vc_code code = vc_tree_claim(mip->tree, &claim);
    code = vc_findings_offer_if(code, findings, &patient, claim);
    mip->effort->clock->verify_seconds += clock.verify_seconds;
    return vc_tolerate(code);
}

static vc_code search(vc_mip *mip, vc_error *error) {
    const char *path = mip->request->search_file;
    if (path && access(path, F_OK) == 0) {
        VC_TRY(vc_load_search(mip, path, &mip->top, error));
    } else if (path) {
        VC_TRY(vc_save_search(mip, path, mip->top, error)); /* a bad path shows at once */
    }
    vc_adopt_upper_bound(mip);
    VC_TRY(explore(mip));
    VC_TRY(path ? vc_save_search(mip, path, mip->top, error) : VC_OK);
    return conclude(mip);
}

static vc_code search_once(vc_findings *findings, const vc_effort *effort,
                           const vc_integer_request *request, vc_error *error) {
    vc_mip mip;
    vc_code code = vc_mip_init(&mip, findings, effort, request, error);
    code = code == VC_OK ? vc_search_prepare(findings, effort) : code;
    if (code == VC_OK && !vc_findings_has(findings, VC_GOAL_INFEASIBLE)) {
        code = search(&mip, error);
    }
    vc_mip_clear(&mip);
    return code;
}

/* An exact conic optimum is slow to find, and so only the best point is asked for one. */
vc_code vc_search_integers(vc_findings *findings, const vc_effort *effort,
                           const vc_integer_request *request, vc_error *error) {
    if (!request->exact || request->search_file || vc_model_is_linear_program(findings->model)) {
        return search_once(findings, effort, request, error);
    }
    vc_integer_request pass = *request;
    pass.exact = false;
    VC_TRY(search_once(findings, effort, &pass, error));
    if (!vc_findings_has_both_bounds(findings) || vc_was_stopped(effort)) {
        return VC_OK;
    }
    double *best = NULL;
    VC_TRY(vc_duplicate(findings->estimate.x.value, (size_t)findings->estimate.x.size, sizeof *best,
                        (void *)&best));
    pass.exact = true;
    pass.start = best ? best : request->start;
    vc_code code = search_once(findings, effort, &pass, error);
    free(best);
    return code;
}
