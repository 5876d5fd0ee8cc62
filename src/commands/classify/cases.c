/* Asks, cheapest first, only the questions whose answers can rule out a case. */
#include "commands/classify/stages.h"

#include "derive/subjects/systems.h"
#include "faces/facial.h"

#include <string.h>

enum { ATTAINED = VC_CASE_A | VC_CASE_B };

/* Whether the problem may be in one of these cases, and may be in another. */
static bool is_open(const vc_inquiry *inquiry, unsigned cases) {
    return (inquiry->facts.cases & cases) && (inquiry->facts.cases & ~cases);
}

static vc_code append_argument(vc_operation *operation, const vc_combination *argument) {
    vc_combination *next = &operation->arguments[operation->argument_count++];
    return argument ? vc_combination_copy(argument, next) : VC_OK;
}

/* As derive/subjects/systems.h reads them. */
static vc_code spell_out(const vc_chain *chain, vc_operation *out) {
    int most = 0;
    for (int k = 0; k < chain->count; k++) {
        most += chain->steps[k].argument_count + 2;
    }
    VC_TRY(vc_operation_init(out, "", most));
    out->argument_count = 0;
    for (int n = 0; n < chain->count; n++) {
        const vc_operation *step = &chain->steps[n];
        bool drops = strcmp(step->name, "drop") == 0;
        VC_TRY(drops ? append_argument(out, NULL) : VC_OK);
        for (int k = 0; k < step->argument_count; k++) {
            VC_TRY(append_argument(out, &step->arguments[k]));
        }
        VC_TRY(drops ? append_argument(out, NULL) : VC_OK);
    }
    return VC_OK;
}

static vc_code find_reduction(vc_inquiry *inquiry) {
    const vc_model *problem = inquiry->findings->model;
    vc_model *conic = NULL;
    VC_TRY(vc_conic_form(problem, &conic, NULL));
    vc_effort effort = vc_effort_share(&inquiry->effort, VC_QUESTION_SHARE);
    vc_chain chain = vc_chain_start(conic);
    bool has_room = false;
    vc_point ray = {0};
    vc_code code =
        vc_reduce_side(&chain, &effort, VC_FACIAL_PRECISE, VC_SIDE_PRIMAL, &has_room, &ray);
    if (code == VC_OK && (chain.reductions[VC_SIDE_PRIMAL] > 0 || problem->quadratic_count > 0)) {
        code = spell_out(&chain, &inquiry->reduction);
        inquiry->has_reduction = code == VC_OK;
    }
    vc_point_clear(&ray);
    vc_chain_clear(&chain);
    vc_model_free(conic);
    return code;
}

/* Does nothing unless the reduced form differs from the problem. */
static vc_code ask_reduced(vc_inquiry *inquiry, vc_system system, vc_question question) {
    bool *reduced = &inquiry->asked[VC_SYSTEM_REDUCED][VC_ASK_ITSELF];
    bool is_plain = inquiry->facts.of[VC_SYSTEM_PROBLEM].cone_interior &&
                    inquiry->findings->model->quadratic_count == 0;
    if (!*reduced && !is_plain && inquiry->effort.reductions && !inquiry->low_memory) {
        *reduced = true;
        VC_TRY(vc_tolerate(find_reduction(inquiry)));
    }
    return inquiry->has_reduction ? vc_ask(inquiry, system, question, &inquiry->reduction) : VC_OK;
}

vc_code vc_decide_boundedness(vc_inquiry *inquiry) {
    const vc_facts *facts = &inquiry->facts;
    if (!facts->convex || !is_open(inquiry, VC_CASES_UNBOUNDED)) {
        return VC_OK;
    }
    VC_TRY(vc_decide_points(inquiry, VC_SYSTEM_DUAL));
    if (is_open(inquiry, VC_CASES_UNBOUNDED) && facts->of[VC_SYSTEM_DUAL].infeasible) {
        VC_TRY(vc_decide_cone_interior(inquiry, VC_SYSTEM_PROBLEM));
    }
    if (is_open(inquiry, VC_CASES_UNBOUNDED)) {
        VC_TRY(ask_reduced(inquiry, VC_SYSTEM_REDUCED_DUAL, VC_ASK_FEASIBLE));
    }
    if (is_open(inquiry, VC_CASES_UNBOUNDED) && facts->of[VC_SYSTEM_REDUCED_DUAL].infeasible) {
        VC_TRY(ask_reduced(inquiry, VC_SYSTEM_REDUCED, VC_ASK_CONE_INTERIOR));
    }
    return VC_OK;
}

/* A simple fraction between the bounds, if they are too close for that to be chance. */
static bool guess_value(const vc_system_facts *primal, mpq_ptr value) {
    if (!primal->floor.known || !primal->reached.known) {
        return false;
    }
    mpq_sub(value, primal->reached.value, primal->floor.value);
    double width = mpq_get_d(value);
    for (unsigned long q = 1; q <= VC_LARGEST_DENOMINATOR && width * (double)(q * q) < VC_CHANCE;
         q++) {
        mpz_mul_ui(mpq_numref(value), mpq_numref(primal->floor.value), q);
        mpz_cdiv_q(mpq_numref(value), mpq_numref(value), mpq_denref(primal->floor.value));
        mpz_set_ui(mpq_denref(value), q);
        mpq_canonicalize(value);
        if (mpq_cmp(value, primal->reached.value) <= 0) {
            return true;
        }
    }
    return false;
}

static vc_code ask_at(vc_inquiry *inquiry, vc_system system, vc_question question,
                      mpq_srcptr level) {
    vc_operation arguments;
    vc_code code = vc_operation_init(&arguments, "", 1);
    if (code == VC_OK && mpq_sgn(level) != 0) {
        code = vc_combination_append(&arguments.arguments[0], 0, level);
    }
    code = code == VC_OK ? vc_ask(inquiry, system, question, &arguments) : code;
    vc_operation_clear(&arguments);
    return code;
}

/* Is the value attained, is it a bound, and does the dual attain it? */
static vc_code examine_level(vc_inquiry *inquiry, mpq_ptr value) {
    const vc_system_facts *primal = &inquiry->facts.of[VC_SYSTEM_PROBLEM];
    if (mpq_cmp(primal->reached.value, value) > 0) {
        VC_TRY(ask_at(inquiry, VC_SYSTEM_PROBLEM, VC_ASK_LEVEL, value));
    }
    if (mpq_cmp(primal->floor.value, value) < 0 && mpq_cmp(primal->reached.value, value) <= 0) {
        VC_TRY(ask_at(inquiry, VC_SYSTEM_PROBLEM, VC_ASK_BELOW, value));
    }
    mpq_neg(value, value);
    return is_open(inquiry, VC_CASE_A) ? ask_at(inquiry, VC_SYSTEM_DUAL, VC_ASK_LEVEL, value)
                                       : VC_OK;
}

static vc_code examine_attainment(vc_inquiry *inquiry) {
    if (is_open(inquiry, VC_CASE_C)) {
        VC_TRY(ask_reduced(inquiry, VC_SYSTEM_REDUCED_DUAL, VC_ASK_CONE_INTERIOR));
    }
    if (is_open(inquiry, ATTAINED)) {
        VC_TRY(ask_reduced(inquiry, VC_SYSTEM_REDUCED_PAIR, VC_ASK_ITSELF));
    }
    if (is_open(inquiry, ATTAINED) && inquiry->facts.of[VC_SYSTEM_REDUCED_PAIR].infeasible) {
        VC_TRY(ask_reduced(inquiry, VC_SYSTEM_REDUCED, VC_ASK_CONE_INTERIOR));
    }
    return VC_OK;
}

static vc_code narrow_finite(vc_inquiry *inquiry) {
    if (is_open(inquiry, VC_CASE_B)) {
        VC_TRY(vc_decide_cone_interior(inquiry, VC_SYSTEM_PROBLEM));
    }
    if (is_open(inquiry, VC_CASE_C) || is_open(inquiry, VC_CASE_A)) {
        VC_TRY(vc_decide_points(inquiry, VC_SYSTEM_DUAL));
    }
    if (is_open(inquiry, VC_CASE_C)) {
        VC_TRY(vc_decide_cone_interior(inquiry, VC_SYSTEM_DUAL));
    }
    mpq_t value;
    mpq_init(value);
    bool has_guess = (is_open(inquiry, VC_CASE_A) || is_open(inquiry, VC_CASE_C)) &&
                     guess_value(&inquiry->facts.of[VC_SYSTEM_PROBLEM], value);
    vc_code code = has_guess ? examine_level(inquiry, value) : VC_OK;
    mpq_clear(value);
    if (code == VC_OK && is_open(inquiry, VC_CASE_A)) {
        code = vc_ask(inquiry, VC_SYSTEM_PAIR, VC_ASK_ITSELF, NULL);
    }
    return code == VC_OK ? examine_attainment(inquiry) : code;
}

vc_code vc_decide_convexity(vc_inquiry *inquiry) {
    if (inquiry->facts.convex || inquiry->findings->nonconvex) {
        return VC_OK;
    }
    vc_trial trial;
    vc_point origin = {0};
    vc_code code =
        vc_trial_open(inquiry, (vc_subject){VC_SYSTEM_CURVATURE, VC_ASK_ITSELF}, NULL, &trial);
    code = code == VC_OK ? vc_search_prepare(&trial.derived.findings, &trial.effort) : code;
    if (code == VC_OK) {
        code = vc_point_init(&origin, vc_unknown_count(trial.model, VC_GOAL_LOWER), false);
    }
    code = code == VC_OK ? vc_trial_offer(&trial, VC_GOAL_LOWER, &origin) : code;
    vc_point_clear(&origin);
    return vc_trial_finish(&trial, code, 1 << VC_GOAL_LOWER);
}

vc_code vc_narrow_cases(vc_inquiry *inquiry) {
    VC_TRY(vc_decide_convexity(inquiry));
    VC_TRY(vc_decide_points(inquiry, VC_SYSTEM_PROBLEM));
    if (is_open(inquiry, VC_CASE_F)) {
        VC_TRY(vc_decide_points(inquiry, VC_SYSTEM_FARKAS));
    }
    if (!inquiry->facts.convex || vc_facts_within(&inquiry->facts, VC_CASES_INFEASIBLE)) {
        return VC_OK;
    }
    VC_TRY(vc_decide_boundedness(inquiry));
    if (is_open(inquiry, VC_CASE_D)) {
        VC_TRY(vc_decide_points(inquiry, VC_SYSTEM_RAY));
    }
    return inquiry->facts.cases & VC_CASES_FINITE ? narrow_finite(inquiry) : VC_OK;
}
