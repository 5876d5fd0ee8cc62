/* From points to claims in the ledger. */
#include "findings/budgets.h"
#include "findings/findings.h"
#include "findings/recipe.h"
#include "projection/objective.h"
#include "projection/refine.h"

#include <math.h>

size_t vc_point_bits(const vc_point *point) {
    size_t bits = 53;
    for (int k = 0; point->exact && k < point->size; k++) {
        size_t length = mpz_sizeinbase(mpq_numref(point->exact[k]), 2);
        bits = length > bits ? length : bits;
    }
    return bits;
}

static int capped_bits(const vc_point *point) {
    size_t bits = vc_point_bits(point);
    return bits < MOST_VERIFIER_BITS ? (int)bits : MOST_VERIFIER_BITS;
}

static int verifier_bits(const vc_effort *effort, const vc_point *point) {
    return effort->max_bits == 53 && !point->exact ? 0 : 150 + 2 * capped_bits(point);
}

static vc_code add_convexity(const vc_findings *findings, vc_claim *claim) {
    vc_witness *witness = &claim->witness;
    if (vc_goal_is_primal(claim->goal) || claim->step_count > 0 || claim->subject.name[0] ||
        witness->convexity_count > 0 || findings->convexity_count == 0) {
        return VC_OK;
    }
    VC_TRY(
        vc_convexities_copy(findings->convexity, findings->convexity_count, &witness->convexity));
    witness->convexity_count = findings->convexity_count;
    return VC_OK;
}

static vc_code offer_at(vc_findings *findings, const vc_effort *effort, vc_claim *claim, int bits) {
    vc_effort finishing = vc_effort_finishing(effort);
    vc_stop stop = vc_effort_stop(&finishing);
    vc_proof_effort proof = {
        .max_bits = bits, .should_stop = stop.is_asked, .context = stop.context};
    vc_obstacle obstacle = {0};
    double start = vc_now();
    vc_code code = vc_should_stop(&finishing) ? VC_STOPPED : add_convexity(findings, claim);
    if (code == VC_OK) {
        code = vc_ledger_offer(findings->ledger, claim, &proof, &obstacle);
    }
    effort->clock->verify_seconds += vc_now() - start;
    if (code == VC_UNPROVEN && !claim->subject.name[0]) {
        findings->obstacles[claim->goal] = obstacle;
    }
    if (code != VC_OK) {
        vc_claim_free(claim);
    }
    return code;
}

vc_code vc_findings_offer(vc_findings *findings, const vc_effort *effort, vc_claim *claim) {
    return offer_at(findings, effort, claim, verifier_bits(effort, &claim->witness.point));
}

vc_code vc_findings_offer_if(vc_code made, vc_findings *findings, const vc_effort *effort,
                             vc_claim *claim) {
    if (made != VC_OK) {
        vc_claim_free(claim);
        return made;
    }
    return vc_findings_offer(findings, effort, claim);
}

/* Offers of points for one goal. */
typedef struct {
    vc_findings *findings;
    const vc_effort *effort;
    vc_goal goal;
    bool strict;
    vc_image_map system; /* from the first point: the others are near it */
    vc_blueprint blueprint;
    bool has_equations;
} offering;

/* `o` must not move, and its system must be cleared even after a failure. */
static vc_code begin(offering *o, const vc_point *point) {
    o->blueprint = (vc_blueprint){&o->system, .recipe = VC_RECIPE_HOLD_SPARSE};
    return point->value ? vc_image_map_init_lean(&o->system, o->findings->model, o->goal, point)
                        : VC_UNPROVEN;
}

static vc_code build(offering *o, const vc_point *point, vc_witness *witness) {
    VC_TRY(vc_point_copy(point, &witness->point));
    return vc_build_witness(&o->blueprint, witness);
}

static bool is_blocked_by(const offering *o, int kind) {
    return (int)o->findings->obstacles[o->goal].kind == kind;
}

static vc_code offer_plain(offering *o, const vc_point *point) {
    const vc_model *model = o->findings->model;
    bool is_small = model->variables.size + (int64_t)model->rows.size <= SMALL_MODEL;
    int bits = is_small || point->exact ? verifier_bits(o->effort, point) : 0;
    for (;;) {
        vc_claim *claim = vc_claim_new(o->goal);
        vc_code code = claim ? build(o, point, &claim->witness) : VC_NO_MEMORY;
        if (code != VC_OK) {
            vc_claim_free(claim);
            return code;
        }
        claim->strict = o->strict;
        o->has_equations = claim->witness.held_count > 0;
        code = offer_at(o->findings, o->effort, claim, bits);
        if (code != VC_UNPROVEN || o->blueprint.recipe == VC_RECIPE_HOLD_ALL ||
            !is_blocked_by(o, VC_OBSTACLE_EQUATIONS)) {
            return code;
        }
        o->blueprint.recipe = VC_RECIPE_HOLD_ALL;
    }
}

static void drop_rationals(vc_point *point) {
    for (int k = 0; point->exact && k < point->size; k++) {
        mpq_clear(point->exact[k]);
    }
    free(point->exact);
    point->exact = NULL;
}

static double matrix_work(const vc_space *space) {
    double work = 0;
    for (int b = 0; b < space->block_count; b++) {
        work += space->blocks[b].kind == VC_SET_SEMIDEFINITE ? pow(space->blocks[b].order, 3) : 0;
    }
    return work;
}

static bool rationals_cost_more(const vc_model *model, const vc_point *point, double work) {
    return point->size > EXACT_UNKNOWNS ||
           matrix_work(&model->variables) + matrix_work(&model->rows) > work;
}

/* The point moved onto its equations, far more closely than its own precision allows. A point of
 * doubles stays one if its matrices take more than `work`. */
static vc_code project(offering *o, const vc_point *point, double work, vc_point *out) {
    const vc_model *model = o->findings->model;
    vc_effort finishing = vc_effort_finishing(o->effort);
    vc_witness witness;
    vc_witness_init(&witness);
    int bits = (int)fmin(capped_bits(point), 53 + 7.0 * o->effort->digits) + 40;
    /* An interior may be far thinner than the digits, and this costs less than more precision. */
    if (point->exact && !vc_findings_has(o->findings, o->goal)) {
        bits = (int)fmax(bits, fmin(2 * capped_bits(point), MOST_THIN_BITS));
    }
    vc_code code = build(o, point, &witness);
    if (code == VC_OK) {
        code = vc_refine_witness(model, o->goal, &finishing, bits, &witness);
    }
    if (code == VC_OK) {
        *out = witness.point;
        witness.point = (vc_point){0};
    }
    vc_witness_clear(&witness);
    if (code == VC_OK && !point->exact && rationals_cost_more(model, point, work)) {
        drop_rationals(out);
    }
    return code;
}

/* Whether the distance to the equations is what widens the best bound. */
static bool is_blurred(const offering *o) {
    const vc_claim *best = vc_ledger_best(o->findings->ledger, o->goal);
    if (!best || o->strict || o->goal > VC_GOAL_LOWER || mpq_sgn(best->witness.radius) == 0 ||
        !vc_findings_lack(o->findings, o->effort, o->goal)) {
        return false;
    }
    mpq_srcptr radius = best->witness.radius;
    double log2_radius = (double)mpz_sizeinbase(mpq_numref(radius), 2) -
                         (double)mpz_sizeinbase(mpq_denref(radius), 2);
    return log2_radius > -3.33 * (o->effort->digits + 4);
}

/* After the point's own offer ended in `first`, offers its projection if that may help.
 * `projected` is left absent if not. */
static vc_code offer_projection(offering *o, vc_code first, const vc_point *point,
                                vc_point *projected) {
    bool may_help = first == VC_OK ? is_blurred(o)
                                   : first == VC_UNPROVEN && (is_blocked_by(o, VC_OBSTACLE_SET) ||
                                                              is_blocked_by(o, VC_OBSTACLE_SIGN));
    if (!may_help || !o->has_equations || vc_model_is_family(o->findings->model)) {
        return first;
    }
    vc_code second = project(o, point, EXACT_MATRIX_WORK, projected);
    second = second == VC_OK ? offer_plain(o, projected) : second;
    return second == VC_UNPROVEN ? first : second;
}

vc_code vc_findings_offer_point(vc_findings *findings, const vc_effort *effort, vc_goal goal,
                                bool strict, const vc_point *point) {
    offering o = {findings, effort, goal, .strict = strict};
    vc_point projected = {0};
    vc_code code = begin(&o, point);
    code = code == VC_OK ? offer_projection(&o, offer_plain(&o, point), point, &projected) : code;
    vc_point_clear(&projected);
    vc_image_map_clear(&o.system);
    return code;
}

/* Offers point + 2^-depth (anchor - point). */
static vc_code offer_between(offering *o, const vc_point *point, const vc_point *anchor,
                             int depth) {
    vc_point blend;
    VC_TRY(vc_point_init(&blend, point->size, point->exact != NULL));
    mpq_t entry;
    mpq_init(entry);
    for (int k = 0; k < point->size; k++) {
        blend.value[k] = point->value[k] + ldexp(anchor->value[k] - point->value[k], -depth);
        if (point->exact && vc_point_get(anchor, k, entry)) {
            mpq_sub(entry, entry, point->exact[k]);
            mpq_div_2exp(entry, entry, (mp_bitcnt_t)depth);
            mpq_add(blend.exact[k], entry, point->exact[k]);
        }
    }
    mpq_clear(entry);
    vc_code code = offer_plain(o, &blend);
    vc_point_clear(&blend);
    return code;
}

/* The depth of the largest share of the anchor that the digits can afford; at least 1. */
static int affordable_depth(const offering *o, const vc_point *point, const vc_point *anchor) {
    const vc_model *model = o->findings->model;
    double value = vc_objective_estimate(model, o->goal, point);
    double distance =
        fabs(vc_objective_estimate(model, o->goal, anchor) - value) / fmax(1, fabs(value));
    distance = isfinite(distance) ? fmax(distance, 1e-15) : 1;
    double depth = ceil(log2(distance / BLEND_SHARE) + 3.3220 * o->effort->digits);
    return (int)fmax(1, fmin(depth, capped_bits(point) - 4));
}

/* Bisects for the least share of the anchor that is provable, above one that is not. */
static vc_code offer_blends(offering *o, const vc_point *point, const vc_point *anchor,
                            int failing) {
    VC_TRY(offer_plain(o, anchor));
    for (int passing = 0; failing - passing > 2;) {
        int depth = passing == 0 ? (2 * failing + 1) / 3 : (passing + failing) / 2;
        vc_code code = offer_between(o, point, anchor, depth);
        VC_TRY(code == VC_UNPROVEN ? VC_OK : code);
        *(code == VC_OK ? &passing : &failing) = depth;
    }
    return VC_OK;
}

/* For a large matrix that is definite, but by less than a test in doubles can show. */
static vc_code offer_exact_projection(offering *o, const vc_point *point) {
    const vc_model *model = o->findings->model;
    if (point->exact || o->effort->digits > DOUBLE_DIGITS ||
        !rationals_cost_more(model, point, EXACT_MATRIX_WORK) ||
        rationals_cost_more(model, point, LAST_MATRIX_WORK)) {
        return VC_UNPROVEN;
    }
    vc_point projected = {0};
    vc_code code = project(o, point, LAST_MATRIX_WORK, &projected);
    code = code == VC_OK ? offer_plain(o, &projected) : code;
    vc_point_clear(&projected);
    return code;
}

/* In order of cost: the point, an affordable blend, the point's projection in doubles and then in
 * rationals. Deeper blends come last, as they lose digits. */
static vc_code offer_or_blend(offering *o, const vc_point *point, const vc_point *anchor) {
    vc_code code = offer_plain(o, point);
    bool blends = code == VC_UNPROVEN && anchor && anchor->value && anchor->size == point->size &&
                  !is_blocked_by(o, VC_OBSTACLE_EQUATIONS);
    int depth = blends ? affordable_depth(o, point, anchor) : 0;
    code = blends ? offer_between(o, point, anchor, depth) : code;
    vc_point projected = {0};
    if (!blends || code == VC_UNPROVEN) {
        code = offer_projection(o, code, point, &projected);
    }
    if (blends && code == VC_UNPROVEN && projected.value) {
        if (!point->exact) {
            drop_rationals(&projected);
        }
        code = offer_between(o, &projected, anchor, depth);
        code = code == VC_UNPROVEN ? offer_exact_projection(o, point) : code;
    }
    if (blends && code == VC_UNPROVEN) {
        code = offer_blends(o, projected.value ? &projected : point, anchor, depth);
    }
    vc_point_clear(&projected);
    return code;
}

vc_code vc_findings_offer_blend(vc_findings *findings, const vc_effort *effort, vc_goal goal,
                                const vc_point *point, const vc_point *anchor) {
    offering o = {findings, effort, .goal = goal};
    vc_code code = begin(&o, point);
    code = code == VC_OK ? offer_or_blend(&o, point, anchor) : code;
    vc_image_map_clear(&o.system);
    return code;
}
