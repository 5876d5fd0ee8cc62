#include "api/drafting.h"

int64_t draft_variable(vc_draft *draft, double lower, double upper) {
    return vc_draft_add_box(draft, VC_SPACE_VARIABLES, 1, &lower, &upper, NULL, NULL);
}

int64_t draft_row(vc_draft *draft, double lower, double upper) {
    return vc_draft_add_box(draft, VC_SPACE_ROWS, 1, &lower, &upper, NULL, NULL);
}

void draft_entry(vc_draft *draft, int64_t row, int64_t column, double value) {
    vc_draft_add_entries(draft, 1, &row, &column, &value, NULL);
}

vc_result *draft_solve(vc_draft *draft, const vc_options *options) {
    vc_error error;
    vc_problem *problem = NULL;
    vc_result *result = NULL;
    if (vc_draft_finish(draft, &problem, &error) != VC_OK ||
        vc_solve(problem, options, &result, &error) != VC_OK) {
        fail_msg("%s", error.message);
    }
    vc_problem_free(problem);
    return result;
}

void expect_optimum(vc_result *result, double value, double slack) {
    if (vc_result_status(result) != VC_OPTIMAL || vc_result_lower(result) > value + slack ||
        vc_result_upper(result) < value - slack) {
        fail_msg("expected %.17g, but:\n%s", value, vc_result_report(result));
    }
    vc_result_free(result);
}
