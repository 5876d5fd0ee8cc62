/* Proofs about a node from the caller's multipliers, and the verdicts that follow. */
#include "public/node.h"

vc_code vc_node_report(const vc_node *node, vc_code code, double *bound, vc_error *error) {
    if (bound) {
        *bound = vc_node_signed(node, code == VC_OK ? node->work.bound : -INFINITY);
    }
    if (code == VC_OK && node->work.bound == -INFINITY) {
        return vc_fail(error, VC_UNPROVEN, "no finite bound is proven");
    }
    return code;
}

static vc_code check_multipliers(const vc_node *node, const double *y, int64_t count,
                                 vc_error *error) {
    const vc_model *model = node->work.model;
    int64_t needed = vc_node_count(node, VC_SPACE_ROWS);
    needed += model->quadratic_count > 0 ? model->variables.size : 0;
    if (count != needed || (count > 0 && !y)) {
        return vc_fail(error, VC_BAD_INPUT, "the node needs %lld multipliers, and got %lld",
                       (long long)needed, y ? (long long)count : 0);
    }
    return VC_OK;
}

vc_code vc_node_repair(vc_node *node, const vc_options *options, const double *y, int64_t count,
                       double *bound, vc_error *error) {
    vc_code code = check_multipliers(node, y, count, error);
    if (code == VC_OK && node->work.empty_count == 0) {
        code = node->search_from(node, options, VC_GOAL_LOWER, y, error);
    }
    return vc_node_report(node, code, bound, error);
}

vc_code vc_node_bound(vc_node *node, const double *y, int64_t count, double *bound,
                      vc_error *error) {
    if (!node->work.is_linear) {
        return vc_node_repair(node, NULL, y, count, bound, error);
    }
    vc_code code = check_multipliers(node, y, count, error);
    if (code == VC_OK) {
        vc_workspace_bound(&node->work, y, node->anchor.value);
    }
    return vc_node_report(node, code, bound, error);
}

vc_code vc_node_prove_infeasible(vc_node *node, const double *y, int64_t count, vc_error *error) {
    VC_TRY(check_multipliers(node, y, count, error));
    if (!vc_workspace_refute(&node->work, y) && !node->work.is_linear) {
        VC_TRY(node->search_from(node, NULL, VC_GOAL_INFEASIBLE, y, error));
    }
    return node->work.bound == INFINITY
               ? VC_OK
               : vc_fail(error, VC_UNPROVEN, "the ray does not prove the node infeasible");
}

vc_code vc_node_set_step(vc_node *node, double step) {
    vc_number number;
    if (vc_number_from_double(step, &number) != VC_OK || step < 0 || isinf(step)) {
        return VC_BAD_INPUT;
    }
    node->step = step;
    return VC_OK;
}

vc_code vc_node_set_step_text(vc_node *node, const char *step, vc_error *error) {
    return step && vc_node_set_step(node, vc_rounded_text(step, false)) == VC_OK
               ? VC_OK
               : vc_fail(error, VC_BAD_INPUT, "a step must be 0 or a number from " VC_MAGNITUDES);
}

int vc_node_can_prune(const vc_node *node, double incumbent) {
    return vc_workspace_can_prune(&node->work, vc_node_signed(node, incumbent), node->step);
}

int64_t vc_node_tighten(vc_node *node, double incumbent, int64_t *changed) {
    return vc_workspace_tighten(&node->work, vc_node_signed(node, incumbent), node->step, changed);
}
