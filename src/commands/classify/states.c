/* Karimi and Tuncel's statuses: points, interiors and independent equations, for each side and for
 * its alternative system. */
#include "commands/classify/stages.h"

#include "drs/drs.h"
#include "exact/dependencies.h"

vc_code vc_decide_points(vc_inquiry *inquiry, vc_system system) {
    const vc_system_facts *facts = &inquiry->facts.of[system];
    vc_findings *findings = inquiry->findings;
    if (facts->feasible || facts->infeasible) {
        return VC_OK;
    }
    if (system != VC_SYSTEM_PROBLEM) {
        return vc_ask(inquiry, system, system == VC_SYSTEM_DUAL ? VC_ASK_FEASIBLE : VC_ASK_ITSELF,
                      NULL);
    }
    bool *asked = &inquiry->asked[system][VC_ASK_FEASIBLE];
    if (*asked || !vc_has_objective(findings->model) || vc_should_stop(&inquiry->effort)) {
        return VC_OK;
    }
    /* This way the answer is about the problem itself, and enters its status. */
    *asked = true;
    vc_effort effort = vc_effort_share(&inquiry->effort, VC_QUESTION_SHARE);
    vc_code code =
        vc_decide_feasibility(findings, &effort, inquiry->low_memory ? vc_search_drs : vc_search);
    vc_inquiry_refresh(inquiry);
    VC_TRY(vc_tolerate(code));
    if (facts->feasible || facts->infeasible || !vc_is_small(findings->model)) {
        return VC_OK;
    }
    /* A point that steps leave implicit has no objective, so only the subject can show it. */
    *asked = false;
    return vc_ask(inquiry, system, VC_ASK_FEASIBLE, NULL);
}

/* The point behind the upper bound is often strictly feasible already. */
static vc_code offer_as_strict(vc_inquiry *inquiry) {
    const vc_claim *best = vc_ledger_best(inquiry->findings->ledger, VC_GOAL_UPPER);
    vc_claim *claim = NULL;
    if (!best || best->step_count > 0) {
        return VC_OK;
    }
    VC_TRY(vc_claim_copy(best, &claim));
    claim->strict = true;
    vc_code code = vc_findings_offer(inquiry->findings, &inquiry->effort, claim);
    vc_inquiry_refresh(inquiry);
    return vc_tolerate(code);
}

static bool knows_interior(const vc_system_facts *facts) {
    return facts->interior || facts->no_interior || facts->infeasible;
}

static vc_code decide_interior(vc_inquiry *inquiry, vc_system system) {
    const vc_system_facts *facts = &inquiry->facts.of[system];
    if (!knows_interior(facts) && system == VC_SYSTEM_PROBLEM) {
        VC_TRY(offer_as_strict(inquiry));
    }
    return knows_interior(facts) ? VC_OK : vc_ask(inquiry, system, VC_ASK_INTERIOR, NULL);
}

vc_code vc_decide_cone_interior(vc_inquiry *inquiry, vc_system system) {
    const vc_model *problem = inquiry->findings->model;
    const vc_system_facts *facts = &inquiry->facts.of[system];
    VC_TRY(decide_interior(inquiry, system));
    bool differs =
        vc_space_has_inequality(&problem->variables) || vc_space_has_inequality(&problem->rows);
    return facts->cone_interior || facts->infeasible || !differs
               ? VC_OK
               : vc_ask(inquiry, system, VC_ASK_CONE_INTERIOR, NULL);
}

static vc_code decide_state(vc_inquiry *inquiry, vc_system side) {
    const vc_system_facts *of = inquiry->facts.of;
    VC_TRY(vc_decide_points(inquiry, side));
    if (of[side].feasible) {
        return decide_interior(inquiry, side);
    }
    vc_system alternative = vc_alternative(side);
    VC_TRY(vc_decide_points(inquiry, alternative));
    return of[alternative].feasible ? decide_interior(inquiry, alternative) : VC_OK;
}

vc_code vc_decide_states(vc_inquiry *inquiry) {
    VC_TRY(decide_state(inquiry, VC_SYSTEM_PROBLEM));
    return inquiry->facts.convex ? decide_state(inquiry, VC_SYSTEM_DUAL) : VC_OK;
}

/* The witness of rule W3: the origin, with every equation held. */
static vc_code offer_independence(vc_trial *trial) {
    vc_claim *claim = vc_claim_new(VC_GOAL_UPPER);
    if (!claim) {
        return VC_NO_MEMORY;
    }
    vc_witness *witness = &claim->witness;
    int unknowns = trial->model->variables.size;
    witness->role = VC_NEW(unsigned char, unknowns);
    witness->held = VC_NEW(vc_held, trial->model->rows.size);
    vc_code code = witness->role && witness->held ? vc_point_init(&witness->point, unknowns, false)
                                                  : VC_NO_MEMORY;
    for (int j = 0; code == VC_OK && j < unknowns; j++) {
        witness->role[j] = VC_MOVES;
    }
    for (; code == VC_OK && witness->held_count < trial->model->rows.size; witness->held_count++) {
        witness->held[witness->held_count].image = witness->held_count;
    }
    return vc_findings_offer_if(code, &trial->derived.findings, &trial->effort, claim);
}

/* A vanishing combination of the equations, with one of its signs, contradicts their right side. */
static vc_code offer_dependency(vc_trial *trial, const vc_dependency *dependency) {
    vc_point y;
    VC_TRY(vc_point_init(&y, trial->model->rows.size, true));
    mpq_t entry;
    mpq_init(entry);
    vc_code code = VC_UNPROVEN;
    for (int sign = 1; code == VC_UNPROVEN && sign >= -1; sign -= 2) {
        for (int t = 0; t < dependency->combination.count; t++) {
            const struct vc_term *term = &dependency->combination.terms[t];
            (sign > 0 ? mpq_neg : mpq_set)(entry, term->value);
            vc_point_set(&y, term->index, entry);
        }
        mpq_set_si(entry, sign, 1);
        vc_point_set(&y, dependency->index, entry);
        code = vc_trial_offer(trial, VC_GOAL_INFEASIBLE, &y);
    }
    mpq_clear(entry);
    vc_point_clear(&y);
    return code;
}

static vc_code offer_dependence(vc_trial *trial) {
    vc_matrix rows;
    VC_TRY(vc_matrix_transpose(&trial->model->a, &rows));
    int *independent = NULL;
    vc_dependency *dependents = NULL;
    int rank = 0;
    int count = 0;
    vc_code code =
        vc_find_dependencies(&rows, &trial->effort, &independent, &rank, &dependents, &count);
    code = code == VC_OK ? VC_UNPROVEN : code;
    for (int k = 0; code == VC_UNPROVEN && k < count; k++) {
        code = offer_dependency(trial, &dependents[k]);
    }
    vc_dependencies_free(dependents, count);
    free(independent);
    vc_matrix_clear(&rows);
    return code;
}

static vc_code decide_equations(vc_inquiry *inquiry, vc_system system) {
    vc_trial trial;
    vc_code code = vc_trial_open(inquiry, (vc_subject){system, VC_ASK_EQUATIONS}, NULL, &trial);
    if (code == VC_OK) {
        code = offer_independence(&trial);
        code = code == VC_UNPROVEN ? offer_dependence(&trial) : code;
    }
    return vc_trial_finish(&trial, code, VC_CARRY_FEASIBILITY);
}

vc_code vc_decide_posedness(vc_inquiry *inquiry) {
    const vc_facts *facts = &inquiry->facts;
    for (vc_system system = VC_SYSTEM_PROBLEM; system <= VC_SYSTEM_RAY; system++) {
        bool matters = system == VC_SYSTEM_FARKAS || facts->of[VC_SYSTEM_PROBLEM].feasible;
        if (facts->convex && !facts->ill_posed && matters && facts->of[system].feasible) {
            VC_TRY(decide_equations(inquiry, system));
        }
    }
    return VC_OK;
}
