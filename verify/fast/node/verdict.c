/* What follows from a proof: pruning, and tightening by reduced costs. */
#include "fast/node/rounded.h"

static VC_ROUNDED bool prunes(const vc_workspace *work, double incumbent, double step) {
    return work->bound == INFINITY || work->bound >= incumbent || work->bound > incumbent - step;
}

bool vc_workspace_can_prune(const vc_workspace *work, double incumbent, double step) {
    vc_guard guard;
    volatile bool verdict = vc_guard_enter(&guard) && prunes(work, incumbent, step);
    vc_guard_leave(&guard);
    return verdict;
}

/* The largest integer that is at most `value`. */
static double integer_part(double value) {
    if (!(fabs(value) < 0x1p52)) {
        return value;
    }
    double whole = (double)(int64_t)value;
    return whole > value ? whole - 1 : whole;
}

/* With d_j > 0 the objective is at least bound + d_j (x_j - lower_j), so an improving point has
 * x_j <= lower_j + gap / d_j. With d_j < 0 the same holds for -x_j. */
static bool tighten_variable(vc_workspace *work, int j, double gap) {
    vc_span d = work->reduced[j];
    vc_node_line line = work->spaces[VC_VARIABLES].lines[j];
    bool rises = d.lower > 0;
    if (!rises && !(d.upper < 0)) {
        return false;
    }
    double reach = rises ? vc_number_upper(line.box.lower) + gap / d.lower
                         : -vc_number_lower(line.box.upper) + gap / -d.upper;
    if (work->model->integer && work->model->integer[j]) {
        reach = integer_part(reach);
    }
    double old = rises ? vc_number_lower(line.box.upper) : -vc_number_upper(line.box.lower);
    vc_number *end = rises ? &line.box.upper : &line.box.lower;
    if (!isfinite(reach) || reach >= old ||
        vc_number_from_double(rises ? reach : -reach, end) != VC_OK) {
        return false;
    }
    vc_store_line(work, VC_VARIABLES, j, line);
    return true;
}

static VC_ROUNDED int tighten_rounded(vc_workspace *work, double incumbent, double step,
                                      int64_t *changed) {
    double gap = (incumbent - step) - work->bound;
    int count = 0;
    for (int j = 0; gap >= 0 && j < work->model->variables.size; j++) {
        if (tighten_variable(work, j, gap)) {
            if (changed) {
                changed[count] = j;
            }
            count++;
        }
    }
    return count;
}

int vc_workspace_tighten(vc_workspace *work, double incumbent, double step, int64_t *changed) {
    vc_guard guard;
    int count = vc_guard_enter(&guard) && work->has_reduced
                    ? tighten_rounded(work, incumbent, step, changed)
                    : 0;
    vc_guard_leave(&guard);
    if (work->empty_count > 0) {
        vc_forget_proof(work);
    }
    return count;
}
