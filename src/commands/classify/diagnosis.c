#include "commands/classify/diagnosis.h"

#include "commands/classify/hooks.h"
#include "commands/classify/stages.h"
#include "drs/drs.h"

#include <math.h>

static bool is_single(unsigned cases) {
    return (cases & (cases - 1)) == 0;
}

static vc_code consult_flowchart(vc_inquiry *inquiry, vc_drs_evidence *evidence) {
    if (!inquiry->facts.convex || vc_should_stop(&inquiry->effort)) {
        return VC_OK;
    }
    vc_effort effort = vc_effort_share(&inquiry->effort, VC_FLOWCHART_SHARE);
    vc_drs drs;
    vc_code code = vc_drs_init(inquiry->findings, &effort, &drs, NULL);
    if (code == VC_OK) {
        double affordable = VC_FLOWCHART_FLOPS / vc_splitting_flops(&drs.splitting);
        code = vc_drs_examine(&drs,
                              (int)fmax(VC_FLOWCHART_FEWEST, fmin(VC_FLOWCHART_MOST, affordable)),
                              VC_TEST_SOLUTION, evidence);
    }
    vc_drs_clear(&drs);
    vc_inquiry_refresh(inquiry);
    return vc_tolerate(code);
}

static unsigned suggested_by_search(const vc_ipm_summary *summary) {
    switch (summary->outcome) {
    case VC_IPM_SOLVED:
        return VC_CASE_A;
    case VC_IPM_PRIMAL_INFEASIBLE:
        return VC_CASES_INFEASIBLE;
    case VC_IPM_DUAL_INFEASIBLE:
        return VC_CASES_UNBOUNDED;
    default:
        return 0;
    }
}

/* Each hint narrows the cases unless it contradicts what came before. Of the rest, the first is the
 * most common. */
static unsigned choose_likely(const vc_inquiry *inquiry, const vc_drs_evidence *evidence) {
    unsigned by_search = suggested_by_search(&inquiry->findings->summary);
    bool is_feasible = inquiry->facts.of[VC_SYSTEM_PROBLEM].feasible;
    unsigned hints[] = {by_search == VC_CASE_A && is_feasible ? VC_CASES_FINITE : 0,
                        evidence->likely, evidence->cases, by_search,
                        /* A ray or a hyperplane that was sought in vain is probably not there. */
                        inquiry->asked[VC_SYSTEM_FARKAS][VC_ASK_ITSELF] ? ~(unsigned)VC_CASE_F : 0,
                        inquiry->asked[VC_SYSTEM_RAY][VC_ASK_ITSELF] ? ~(unsigned)VC_CASE_D : 0};
    unsigned cases = inquiry->facts.cases;
    for (size_t k = 0; k < sizeof hints / sizeof *hints; k++) {
        cases = cases & hints[k] ? cases & hints[k] : cases;
    }
    return cases & ~(cases - 1);
}

static vc_code measure_side(vc_inquiry *inquiry, vc_system side, vc_diagnosis *diagnosis) {
    vc_point nearest;
    vc_code code = vc_enclose_distance(inquiry, side, &nearest);
    unsigned cases = side == VC_SYSTEM_PROBLEM ? VC_CASES_INFEASIBLE : VC_CASES_UNBOUNDED;
    if (code == VC_OK && vc_facts_within(&inquiry->facts, cases)) {
        code = vc_find_conflict(inquiry, side, &nearest, &diagnosis->conflict);
        code = code == VC_OK ? vc_find_repair(inquiry, side, &nearest) : code;
    }
    vc_point_clear(&nearest);
    return vc_tolerate(code);
}

/* In the order of their worth to a user whose time may run out. */
static vc_code run_stages(vc_inquiry *inquiry, vc_diagnosis *diagnosis) {
    VC_TRY(vc_narrow_cases(inquiry));
    if (!is_single(inquiry->facts.cases) || inquiry->low_memory) {
        VC_TRY(consult_flowchart(inquiry, &diagnosis->evidence));
    }
    VC_TRY(measure_side(inquiry, VC_SYSTEM_PROBLEM, diagnosis));
    VC_TRY(vc_bound_norms(inquiry, true));
    VC_TRY(vc_decide_states(inquiry));
    VC_TRY(measure_side(inquiry, VC_SYSTEM_DUAL, diagnosis));
    if (inquiry->facts.convex && vc_model_has_quadratic_rows(inquiry->findings->model)) {
        VC_TRY(vc_follow_steepest_ray(inquiry));
    }
    VC_TRY(vc_decide_posedness(inquiry));
    diagnosis->likely = choose_likely(inquiry, &diagnosis->evidence);
    return VC_OK;
}

vc_code vc_diagnose(vc_findings *findings, const vc_effort *effort, bool low_memory,
                    vc_diagnosis *out, vc_error *error) {
    *out = (vc_diagnosis){0};
    vc_effort share = vc_effort_share(effort, VC_SEARCH_SHARE);
    vc_code code = low_memory ? vc_search_drs(findings, &share, error)
                              : vc_search_with(findings, &share, vc_examine_descent, error);
    VC_TRY(code == VC_UNPROVEN || code == VC_STOPPED ? VC_OK : code);
    vc_inquiry inquiry;
    vc_inquiry_init(findings, effort, low_memory, &inquiry);
    code = run_stages(&inquiry, out);
    vc_inquiry_clear(&inquiry);
    return code;
}
