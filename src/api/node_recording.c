/* The branches, leaves and incumbents of a user's search. */
#include "api/node_recording.h"

#include "derive/narrow.h"
#include "derive/variant.h"
#include "findings/derived.h"
#include "search/search.h"

#include <math.h>

/* A singular matrix of integers is shown to be semidefinite only in rationals. */
enum { POINT_BITS = 256 };

void vc_recording_free(vc_recording *recording) {
    if (recording) {
        vc_cursor_free(recording->cursor);
        vc_tree_free(recording->tree);
        vc_findings_clear(&recording->findings);
        vc_model_free(recording->model);
        free(recording->branches);
        free(recording);
    }
}

vc_code vc_with_recording(vc_node *node, vc_recording_work *work, const void *input,
                          vc_error *error) {
    if (!node->search->recording) {
        return vc_fail(error, VC_BAD_INPUT, "the node is not recording");
    }
    vc_error cause = {""};
    vc_modes modes;
    vc_modes_enter(&modes);
    vc_code code = work(node, node->search->recording, input, &cause);
    vc_modes_leave(&modes);
    return code == VC_OK
               ? code
               : vc_fail(error, code, "%s", cause.message[0] ? cause.message : vc_code_text(code));
}

static const vc_effort *effort_of(vc_node *node, const vc_options *options) {
    node->search->options = options ? *options : vc_options_default();
    node->search->effort = vc_options_effort(&node->search->options, &node->search->clock);
    return &node->search->effort;
}

vc_code vc_recorded_rows(const vc_node *node, const double *y, vc_entries *out) {
    int own = node->work.model->rows.size;
    int *index = VC_NEW(int, own + node->work.cut_count);
    *out = (vc_entries){own + node->work.cut_count, index, y};
    for (int i = 0; index && i < out->count; i++) {
        int label = i < own ? i + 1 : node->work.cuts[i - own].label;
        index[i] = label > 0 ? label - 1 : INT32_MAX;
    }
    return index ? VC_OK : VC_NO_MEMORY;
}

vc_code vc_add_labelled_cut(vc_node *node, vc_entries entries, double lower, double upper,
                            int label, vc_error *error) {
    int64_t *columns = VC_NEW(int64_t, entries.count);
    VC_TRY(columns ? VC_OK : VC_NO_MEMORY);
    for (int k = 0; k < entries.count; k++) {
        columns[k] = entries.index[k];
    }
    vc_code code =
        vc_node_add_cut(node, entries.count, columns, entries.value, NULL, lower, upper, error);
    free(columns);
    VC_TRY(code);
    node->work.cuts[node->work.cut_count - 1].label = label;
    return VC_OK;
}

/* The variables of boxes take the cursor's ends, and keep their exact ones where those are it. */
static vc_code take_box_ends(vc_node *node, const vc_recording *r, vc_error *error) {
    for (int j = 0; j < r->model->variables.size; j++) {
        if (vc_space_block(&r->model->variables, j)->kind != VC_SET_BOX) {
            continue;
        }
        VC_TRY(vc_node_reset(node, VC_SPACE_VARIABLES, j, error));
        if (vc_problem_is_integer(node->problem, j)) {
            double ends[] = {vc_cursor_ends(r->cursor, false)[j],
                             vc_cursor_ends(r->cursor, true)[j]};
            VC_TRY(vc_node_set_lower(node, VC_SPACE_VARIABLES, j, ends[0], NULL, error));
            VC_TRY(vc_node_set_upper(node, VC_SPACE_VARIABLES, j, ends[1], NULL, error));
        }
    }
    return VC_OK;
}

/* The rows get the order that vc_cursor_model gives them. */
static vc_code take_rows(vc_node *node, const vc_recording *r, vc_error *error) {
    int own = r->model->rows.size;
    int count = node->work.cut_count;
    int64_t *rows = VC_NEW(int64_t, 2 * count);
    VC_TRY(rows ? VC_OK : VC_NO_MEMORY);
    int64_t *labels = rows + count;
    for (int k = 0; k < count; k++) {
        rows[k] = own + k;
        labels[k] = node->work.cuts[k].label;
    }
    vc_code code = vc_node_drop_cuts(node, count, rows, error);
    for (int j = 0; code == VC_OK && j < r->model->variables.size; j++) {
        double lower = vc_cursor_ends(r->cursor, false)[j];
        double upper = vc_cursor_ends(r->cursor, true)[j];
        if (vc_space_block(&r->model->variables, j)->kind != VC_SET_BOX &&
            (isfinite(lower) || isfinite(upper))) {
            code = vc_add_labelled_cut(node, (vc_entries){1, &j, &(double){1}}, lower, upper,
                                       VC_LABEL_CONE_END, error);
        }
    }
    for (int k = 0; code == VC_OK && k < count; k++) {
        for (int at = 0; code == VC_OK && at < vc_cursor_cut_count(r->cursor); at++) {
            vc_cut cut = vc_cursor_cut(r->cursor, at);
            if (cut.row + 1 == labels[k]) {
                code =
                    vc_add_labelled_cut(node, cut.entries, cut.lower, INFINITY, cut.row + 1, error);
            }
        }
    }
    free(rows);
    return code;
}

static vc_code enter(vc_node *node, vc_recording *r, const void *input, vc_error *error) {
    int64_t branch = *(const int64_t *)input;
    if (branch < 0 || (size_t)branch >= r->count) {
        return vc_fail(error, VC_BAD_INPUT, "there is no branch %lld", (long long)branch);
    }
    r->at = r->branches[branch];
    vc_claim_free(node->search->claim);
    node->search->claim = NULL;
    VC_TRY(vc_cursor_move(r->cursor, r->at));
    VC_TRY(take_box_ends(node, r, error));
    return take_rows(node, r, error);
}

vc_code vc_node_enter(vc_node *node, int64_t branch, vc_error *error) {
    return vc_with_recording(node, enter, &branch, error);
}

static vc_code start(vc_node *node, vc_recording *r, const void *input, vc_error *error) {
    (void)input;
    r->incumbent = INFINITY;
    vc_variant *variant = vc_variant_new();
    VC_TRY(variant ? VC_OK : VC_NO_MEMORY);
    variant->integer = true;
    VC_TRY(vc_model_vary(node->problem->model, variant, &r->model, error));
    VC_TRY(vc_findings_init(&r->findings, r->model, NULL, 0));
    VC_TRY(vc_tree_new(r->model, &r->tree, error));
    VC_TRY(vc_cursor_new(r->tree, &r->cursor));
    VC_TRY(vc_reserve(&r->branches, &r->capacity, 1, sizeof(vc_branch *)));
    r->branches[r->count++] = vc_tree_root(r->tree);
    for (int i = 0; i < r->model->rows.size; i++) {
        VC_TRY(vc_node_reset(node, VC_SPACE_ROWS, i, error));
    }
    node->step = vc_tree_step(r->tree);
    return enter(node, r, &(int64_t){0}, error);
}

vc_code vc_node_record(vc_node *node, vc_error *error) {
    if (node->search->recording) {
        return vc_fail(error, VC_BAD_INPUT, "the node is recording already");
    }
    node->search->recording = VC_NEW(vc_recording, 1);
    if (!node->search->recording) {
        return vc_fail(error, VC_NO_MEMORY, "out of memory");
    }
    vc_code code = vc_with_recording(node, start, NULL, error);
    if (code != VC_OK) {
        vc_recording_free(node->search->recording);
        node->search->recording = NULL;
    }
    return code;
}

typedef struct {
    int64_t variable;
    double at;
    int64_t *children;
} split_request;

static vc_code split(vc_node *node, vc_recording *r, const void *input, vc_error *error) {
    const split_request *request = input;
    if (!request->children || !vc_problem_is_integer(node->problem, request->variable)) {
        return vc_fail(error, VC_BAD_INPUT, "a split needs an integer variable, and two children");
    }
    VC_TRY(vc_reserve(&r->branches, &r->capacity, r->count + 2, sizeof(vc_branch *)));
    vc_code code =
        vc_cursor_split(r->cursor, (int)request->variable, request->at, r->branches + r->count);
    if (code == VC_UNPROVEN || code == VC_BAD_INPUT) {
        return vc_fail(error, VC_BAD_INPUT, "%s",
                       code == VC_UNPROVEN ? "a split must be at an integer below 2^52"
                                           : "this branch is split already");
    }
    for (int side = 0; code == VC_OK && side < 2; side++) {
        request->children[side] = (int64_t)r->count++;
    }
    return code;
}

vc_code vc_node_branch(vc_node *node, int64_t variable, double at, int64_t children[2],
                       vc_error *error) {
    return vc_with_recording(node, split, &(split_request){variable, at, children}, error);
}

static vc_code fix_by_reduced_costs(vc_node *node, vc_recording *r, vc_entries y, vc_error *error) {
    int size = r->model->variables.size;
    int64_t *changed = VC_NEW(int64_t, size);
    vc_new_end *ends = VC_NEW(vc_new_end, 2 * size);
    int count = 0;
    int found =
        changed && ends ? vc_workspace_tighten(&node->work, r->incumbent, node->step, changed) : 0;
    for (int k = 0; k < found; k++) {
        int j = (int)changed[k];
        vc_span span = vc_workspace_ends(&node->work, VC_VARIABLES, j);
        if (vc_problem_is_integer(node->problem, j)) {
            ends[count++] = (vc_new_end){j, false, span.lower};
            ends[count++] = (vc_new_end){j, true, span.upper};
        }
    }
    vc_code code =
        changed && ends ? vc_cursor_tighten(r->cursor, y, true, ends, count) : VC_NO_MEMORY;
    free(changed);
    free(ends);
    return code == VC_OK && found > 0 ? take_box_ends(node, r, error) : code;
}

static vc_code record_best_claim(vc_recording *r, const vc_findings *findings) {
    const vc_claim *claim = vc_ledger_best(findings->ledger, VC_GOAL_INFEASIBLE);
    claim = claim ? claim : vc_ledger_best(findings->ledger, VC_GOAL_LOWER);
    return claim ? vc_only_errors(vc_cursor_claim(r->cursor, claim, &(double){0})) : VC_OK;
}

/* The node's latest claim, if it fits the branch. A node that can be pruned is worth a search. */
static vc_code record_claim(vc_node *node, vc_recording *r, bool can_prune, vc_error *error) {
    const vc_effort *effort = effort_of(node, NULL);
    int *rows = VC_NEW(int, node->work.cut_count);
    int count = 0;
    for (int k = 0; rows && k < node->work.cut_count; k++) {
        rows[count] = node->work.cuts[k].label - 1;
        count += rows[count] >= 0;
    }
    vc_model *model = NULL;
    vc_findings findings = {0};
    vc_claim *copy = NULL;
    vc_code code = rows ? vc_cursor_model(r->cursor, rows, count, &model) : VC_NO_MEMORY;
    code = code == VC_OK ? vc_findings_init(&findings, model, NULL, 0) : code;
    if (code == VC_OK && node->search->claim) {
        code = vc_claim_copy(node->search->claim, &copy);
        code = vc_only_errors(vc_findings_offer_if(code, &findings, effort, copy));
        code = code == VC_OK ? record_best_claim(r, &findings) : code;
    }
    if (code == VC_OK && can_prune && vc_branch_bound(r->at) < INFINITY) {
        node->search->effort.digits = 12;
        code = vc_only_errors(vc_search(&findings, effort, error));
        code = code == VC_OK ? record_best_claim(r, &findings) : code;
    }
    vc_findings_clear(&findings);
    vc_model_free(model);
    free(rows);
    return code;
}

static vc_code record_leaf(vc_node *node, vc_recording *r, vc_entries y, vc_error *error) {
    const vc_workspace *work = &node->work;
    bool can_prune = vc_workspace_can_prune(work, r->incumbent, node->step);
    vc_code code = VC_UNPROVEN;
    if (work->empty_count > 0) {
        code = vc_cursor_refute(r->cursor, (vc_entries){0});
    } else if (work->is_linear && work->bound == INFINITY) {
        code = vc_cursor_refute(r->cursor, y);
    } else if (work->is_linear && work->has_reduced) {
        code = vc_cursor_bound(r->cursor, y, &(double){0});
    }
    VC_TRY(vc_only_errors(code));
    if (vc_branch_bound(r->at) == INFINITY) {
        return VC_OK;
    }
    if (code == VC_OK && !can_prune) {
        return fix_by_reduced_costs(node, r, y, error);
    }
    return record_claim(node, r, can_prune, error);
}

static vc_code prune(vc_node *node, vc_recording *r, const void *input, vc_error *error) {
    vc_entries y;
    vc_code code = vc_recorded_rows(node, node->work.multipliers, &y);
    if (code == VC_OK && node->work.bound > -INFINITY && vc_branch_bound(r->at) < INFINITY) {
        code = record_leaf(node, r, y, error);
    }
    free((void *)y.index);
    **(int *const *)input = vc_branch_bound(r->at) == INFINITY;
    return code;
}

vc_code vc_node_prune(vc_node *node, int *pruned, vc_error *error) {
    int *answer = pruned ? pruned : &(int){0};
    *answer = 0;
    return vc_with_recording(node, prune, (const void *)&answer, error);
}

typedef struct {
    const vc_options *options;
    const double *x;
    int64_t count;
} point_request;

/* Where every variable is an integer, the rounded point is the whole proof. */
static vc_code offer_rounded(vc_recording *r, const vc_effort *effort, const double *x) {
    vc_claim *claim = vc_claim_new(VC_GOAL_UPPER);
    int size = r->model->variables.size;
    vc_code code = claim ? vc_point_init(&claim->witness.point, size, false) : VC_NO_MEMORY;
    for (int j = 0; code == VC_OK && j < size; j++) {
        claim->witness.point.value[j] = round(x[j]);
    }
    vc_proof_effort proving = {.max_bits =
                                   POINT_BITS > effort->max_bits ? POINT_BITS : effort->max_bits};
    code = code == VC_OK ? vc_ledger_offer(r->findings.ledger, claim, &proving, NULL) : code;
    vc_claim_free(code == VC_OK ? NULL : claim);
    return code;
}

static vc_code offer_fixed(vc_recording *r, const vc_effort *effort, const double *x,
                           vc_error *error) {
    vc_operation step;
    vc_model *fixed = NULL;
    VC_TRY(vc_fix_integers(r->model, x, &step, &fixed, error));
    vc_derived derived = {&r->findings, effort, .steps = &step, .step_count = 1};
    vc_effort finer = *effort;
    finer.digits++;
    vc_code code = vc_derived_open(&derived, fixed);
    code =
        code == VC_OK ? vc_derived_search(&derived, vc_search, &finer, 1 << VC_GOAL_UPPER) : code;
    if (code == VC_UNPROVEN && vc_findings_has(&derived.findings, VC_GOAL_UPPER)) {
        code = VC_OK;
    }
    vc_derived_close(&derived);
    vc_model_free(fixed);
    vc_operation_clear(&step);
    return code;
}

/* With a step, the proofs round the cutoff back up to the incumbent. */
static void lower_cutoff(vc_node *node, vc_recording *r, int digits) {
    const vc_claim *best = vc_ledger_best(r->findings.ledger, VC_GOAL_UPPER);
    double gap = pow(10, -digits) * fmax(1, fabs(mpq_get_d(best->bound))) / 2;
    mpq_t cutoff;
    mpq_init(cutoff);
    mpq_set_d(cutoff, node->step > 0 ? vc_tree_step(r->tree) / 2 : gap);
    mpq_sub(cutoff, best->bound, cutoff);
    vc_tree_cut_off(r->tree, cutoff);
    r->incumbent = fmin(r->incumbent, vc_rounded(node->step > 0 ? best->bound : cutoff, true));
    mpq_clear(cutoff);
}

static vc_code offer(vc_node *node, vc_recording *r, const void *input, vc_error *error) {
    const point_request *request = input;
    int size = r->model->variables.size;
    if (request->count != size || (size > 0 && !request->x)) {
        return vc_fail(error, VC_BAD_INPUT, "the point needs %d entries", size);
    }
    const vc_effort *effort = effort_of(node, request->options);
    bool all_integer = true;
    for (int j = 0; j < size; j++) {
        all_integer = all_integer && vc_problem_is_integer(node->problem, j);
    }
    vc_code code = all_integer ? offer_rounded(r, effort, request->x)
                               : offer_fixed(r, effort, request->x, error);
    if (code == VC_UNPROVEN) {
        return vc_fail(error, code, "no feasible point with these integers is proven");
    }
    VC_TRY(code);
    lower_cutoff(node, r, effort->digits);
    return vc_cursor_move(r->cursor, r->at);
}

vc_code vc_node_offer(vc_node *node, const vc_options *options, const double *x, int64_t count,
                      double *incumbent, vc_error *error) {
    vc_code code = vc_with_recording(node, offer, &(point_request){options, x, count}, error);
    if (incumbent) {
        const vc_recording *r = node->search->recording;
        *incumbent = vc_node_signed(node, r ? r->incumbent : INFINITY);
    }
    return code;
}

static vc_code state_recording(const vc_job *job, vc_error *error) {
    const vc_recording *r = job->input;
    const vc_claim *best = vc_ledger_best(r->findings.ledger, VC_GOAL_UPPER);
    vc_proof_effort proving = {
        .max_bits = POINT_BITS > job->effort->max_bits ? POINT_BITS : job->effort->max_bits};
    for (int side = best ? 0 : 1; side < 2; side++) {
        vc_claim *claim = NULL;
        VC_TRY(side ? vc_tree_claim(r->tree, &claim) : vc_claim_copy(best, &claim));
        vc_obstacle obstacle;
        vc_code code = vc_ledger_offer(job->findings->ledger, claim, &proving, &obstacle);
        if (code != VC_OK) {
            vc_claim_free(claim);
            vc_findings_note(job->findings, "A recorded proof fails: %s.", obstacle.reason.message);
            VC_TRY(vc_only_errors(code));
        }
    }
    (void)error;
    return VC_OK;
}

vc_code vc_node_result(vc_node *node, const vc_options *options, vc_result **out, vc_error *error) {
    if (!node->search->recording) {
        return vc_fail(error, VC_BAD_INPUT, "the node is not recording");
    }
    vc_options chosen = options ? *options : vc_options_default();
    if (chosen.tolerance != 0 || chosen.size != 0 || chosen.assumption_count > 0) {
        return vc_fail(error, VC_UNSUPPORTED, "a recording takes no tolerance, size or assumption");
    }
    chosen.integer = true;
    return vc_run_job(node->problem, &chosen, state_recording, node->search->recording, out, error);
}
