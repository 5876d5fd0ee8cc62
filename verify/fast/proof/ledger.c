#include "fast/proof/ledger.h"

#include "derive/resolve.h"
#include "fast/node/tree.h"
#include "field/witness.h"
#include "theorem/verdict.h"

#include <string.h>

struct vc_ledger {
    const vc_model *problem;
    vc_certificate certificate;
    size_t capacity;
};

vc_code vc_ledger_new(const vc_model *problem, const vc_assumption *assumptions, int count,
                      vc_ledger **out) {
    vc_ledger *ledger = VC_NEW(vc_ledger, 1);
    vc_assumption *copies = VC_NEW(vc_assumption, count);
    *out = NULL;
    if (!ledger || !copies) {
        free(ledger);
        free(copies);
        return VC_NO_MEMORY;
    }
    for (int k = 0; k < count; k++) {
        copies[k] = assumptions[k];
        mpq_init(copies[k].bound);
        mpq_set(copies[k].bound, assumptions[k].bound);
    }
    ledger->problem = problem;
    ledger->certificate.assumptions = copies;
    ledger->certificate.assumption_count = count;
    *out = ledger;
    return VC_OK;
}

void vc_ledger_free(vc_ledger *ledger) {
    if (ledger) {
        vc_certificate_clear(&ledger->certificate);
        free(ledger);
    }
}

static bool same_question(const vc_claim *a, const vc_claim *b) {
    bool same = a->goal == b->goal && a->strict == b->strict && a->assumed == b->assumed &&
                strncmp(a->subject.name, b->subject.name, VC_NAME_SIZE) == 0 &&
                a->subject.argument_count == b->subject.argument_count;
    for (int k = 0; same && k < a->subject.argument_count; k++) {
        same = vc_combination_equal(&a->subject.arguments[k], &b->subject.arguments[k]);
    }
    return same;
}

/* What a proven claim is ranked by. An algebraic bound counts as the inner end of its interval, or
 * a rational one in that interval would displace it. */
static mpq_srcptr rank_of(const vc_claim *claim) {
    const vc_combination *ends = claim->value.name[0] ? &claim->value.arguments[1] : NULL;
    return ends && ends->count == 2 ? ends->terms[claim->goal == VC_GOAL_LOWER].value
                                    : claim->bound;
}

static bool is_better(const vc_claim *claim, const vc_claim *other) {
    int order = mpq_cmp(rank_of(claim), rank_of(other));
    if (order == 0) {
        /* A witness with no radius is itself the exact point. */
        int exactness = mpq_sgn(other->witness.radius) - mpq_sgn(claim->witness.radius);
        if (exactness == 0 && claim->step_count == other->step_count) {
            return vc_claim_is_explicit(claim) && !vc_claim_is_explicit(other);
        }
        return exactness != 0 ? exactness > 0 : claim->step_count < other->step_count;
    }
    return (claim->goal == VC_GOAL_UPPER && order < 0) ||
           (claim->goal == VC_GOAL_LOWER && order > 0);
}

/* An integer point survives beside a better point of the relaxation. */
static vc_code keep(vc_ledger *ledger, vc_claim *claim) {
    vc_certificate *certificate = &ledger->certificate;
    for (int k = 0; k < certificate->claim_count; k++) {
        vc_claim *held = certificate->claims[k];
        if (same_question(claim, held) && vc_claim_is_integral(ledger->problem, claim) ==
                                              vc_claim_is_integral(ledger->problem, held)) {
            bool better = is_better(claim, held);
            certificate->claims[k] = better ? claim : held;
            vc_claim_free(better ? held : claim);
            return VC_OK;
        }
    }
    VC_TRY(vc_reserve(&certificate->claims, &ledger->capacity, (size_t)certificate->claim_count + 1,
                      sizeof(vc_claim *)));
    certificate->claims[certificate->claim_count++] = claim;
    return VC_OK;
}

static vc_code prove_explicit(const vc_resolved *resolved, vc_claim *claim, const vc_stop *stop,
                              vc_obstacle *obstacle) {
    mpq_set_ui(claim->bound, 0, 1);
    vc_code code = vc_field_prove(resolved->model, resolved->goal, resolved->negated, claim, stop,
                                  claim->bound, &obstacle->reason);
    obstacle->kind = code == VC_OK ? VC_OBSTACLE_NONE : VC_OBSTACLE_WITNESS;
    return code == VC_LIMIT ? VC_UNPROVEN : code;
}

vc_code vc_ledger_offer(vc_ledger *ledger, vc_claim *claim, const vc_proof_effort *effort,
                        vc_obstacle *obstacle) {
    vc_obstacle unused;
    obstacle = obstacle ? obstacle : &unused;
    *obstacle = (vc_obstacle){.kind = VC_OBSTACLE_WITNESS};
    if (vc_claim_has_tree(claim)) {
        VC_TRY(vc_prove_tree(ledger->problem, claim, effort, &obstacle->reason));
        return keep(ledger, claim);
    }
    vc_resolved resolved = {0};
    const vc_stop *stop =
        effort && effort->should_stop ? &(vc_stop){effort->should_stop, effort->context} : NULL;
    vc_code code = vc_claim_resolve_until(ledger->problem, &ledger->certificate, claim, stop,
                                          &resolved, &obstacle->reason);
    if (code == VC_OK && vc_claim_is_explicit(claim)) {
        code = prove_explicit(&resolved, claim, stop, obstacle);
    } else if (code == VC_OK) {
        code = vc_prove(resolved.model, resolved.goal, claim->strict, &claim->witness, effort,
                        claim->bound, obstacle);
        if (code == VC_OK && resolved.negated) {
            mpq_neg(claim->bound, claim->bound);
        }
    } else if (code != VC_NO_MEMORY && code != VC_STOPPED) {
        code = VC_UNPROVEN;
    }
    vc_resolved_clear(&resolved);
    return code == VC_OK ? keep(ledger, claim) : code;
}

const vc_claim *vc_ledger_best(const vc_ledger *ledger, vc_goal goal) {
    const vc_claim *best = NULL;
    for (int k = 0; k < ledger->certificate.claim_count; k++) {
        const vc_claim *claim = ledger->certificate.claims[k];
        if (claim->goal == goal && !claim->assumed && claim->subject.name[0] == '\0' &&
            (!best || is_better(claim, best))) {
            best = claim;
        }
    }
    return best;
}

const vc_model *vc_ledger_problem(const vc_ledger *ledger) {
    return ledger->problem;
}

const vc_certificate *vc_ledger_certificate(const vc_ledger *ledger) {
    return &ledger->certificate;
}
