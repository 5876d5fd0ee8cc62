#include "fast/proof/state.h"

#include <string.h>

/* An exact witness gets the precise tier, whatever the effort says. */
enum { LEAST_EXACT_BITS = 128 };

static vc_code reorder_held(const vc_proof *proof) {
    vc_witness *witness = proof->witness;
    vc_held *ordered = VC_NEW(vc_held, witness->held_count);
    if (!ordered) {
        return VC_NO_MEMORY;
    }
    for (int h = 0; h < witness->held_count; h++) {
        ordered[proof->held_position[h]] = witness->held[h];
    }
    for (int h = 0; h < witness->held_count; h++) {
        witness->held[h] = ordered[h];
    }
    free(ordered);
    return VC_OK;
}

static VC_ROUNDED vc_code run_stages(vc_proof *proof, mpq_ptr bound) {
    const vc_model *model = proof->model;
    if ((unsigned)proof->goal > VC_GOAL_RAY || (proof->strict && proof->goal != VC_GOAL_UPPER)) {
        return vc_proof_fail(proof, VC_OBSTACLE_WITNESS, "there is no such goal");
    }
    mpq_set_ui(proof->witness->radius, 0, 1);
    if (proof->goal == VC_GOAL_INFEASIBLE && vc_model_has_empty_box(model)) {
        return VC_OK;
    }
    VC_TRY(vc_proof_check_witness(proof));
    VC_TRY(vc_proof_build_map(proof));
    VC_TRY(vc_proof_enclose_point(proof));
    VC_TRY(vc_proof_solve_equations(proof));
    VC_TRY(vc_proof_enclose_all(proof));
    VC_TRY(vc_proof_conclude(proof, bound));
    VC_TRY(vc_proof_check_convexity(proof));
    return reorder_held(proof);
}

void vc_proof_clear(vc_proof *proof) {
    if (proof->owns_map) {
        vc_matrix_clear(&proof->map);
    }
    vc_pool_clear(&proof->pool);
    for (int k = 0; proof->implied_value && k < proof->witness->implied_count; k++) {
        mpq_clear(proof->implied_value[k]);
    }
    free(proof->implied_value);
    free(proof->link);
    free(proof->moves);
    free(proof->held_position);
    free(proof->own_mid);
    free(proof->spread);
    free(proof->image_mid);
    free(proof->image_spread);
    mpfr_clear(proof->radius);
    vc_exact_sum_clear(&proof->sum);
    mpq_clears(proof->scratch[0], proof->scratch[1], proof->scratch[2], NULL);
}

static vc_code prove_rounded(vc_proof *proof, mpq_ptr bound) {
    mpq_t found;
    mpq_inits(found, proof->scratch[0], proof->scratch[1], proof->scratch[2], NULL);
    vc_exact_sum_init(&proof->sum);
    mpfr_init2(proof->radius, VC_MAGNITUDE_BITS);
    mpfr_set_zero(proof->radius, 1);
    vc_rounding saved;
    vc_code code = vc_rounding_enter(&saved)
                       ? run_stages(proof, found)
                       : vc_proof_fail(proof, VC_OBSTACLE_WITNESS, "rounding cannot be directed");
    vc_rounding_leave(&saved);
    if (code == VC_OK && bound) {
        mpq_set_ui(bound, 0, 1);
        if (vc_goal_is_bound(proof->goal)) {
            mpq_swap(bound, found);
        }
    }
    mpq_clear(found);
    vc_proof_clear(proof);
    return code;
}

vc_code vc_prove(const vc_model *model, vc_goal goal, bool strict, vc_witness *witness,
                 const vc_proof_effort *effort, mpq_ptr bound, vc_obstacle *obstacle) {
    vc_obstacle unused;
    vc_proof proof = {.model = model,
                      .goal = goal,
                      .strict = strict,
                      .witness = witness,
                      .effort = effort ? *effort : (vc_proof_effort){0},
                      .obstacle = obstacle ? obstacle : &unused};
    memset(proof.obstacle, 0, sizeof *proof.obstacle);
    if (witness->point.exact && proof.effort.max_bits < LEAST_EXACT_BITS) {
        proof.effort.max_bits = LEAST_EXACT_BITS;
    }
    /* MPFR's exponent range is the caller's too. In the widest, no radius can overflow. */
    mpfr_exp_t least = mpfr_get_emin();
    mpfr_exp_t most = mpfr_get_emax();
    mpfr_flags_t flags = mpfr_flags_save();
    mpfr_set_emin(mpfr_get_emin_min());
    mpfr_set_emax(mpfr_get_emax_max());
    vc_code code = prove_rounded(&proof, bound);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE); /* or it would leak when the thread ends */
    mpfr_set_emin(least);
    mpfr_set_emax(most);
    mpfr_flags_restore(flags, MPFR_FLAGS_ALL);
    return code;
}
