/* The held and implied images: how far the exact point is from the witness's. */
#include "fast/interval/singular.h"
#include "fast/proof/state.h"

/* A radius has few bits, which keeps certificates short. */
enum { RADIUS_BITS = 8 };

/* The held image at v, less its target. */
static void exact_residual(vc_proof *proof, int held, vc_ball *out) {
    vc_form form = vc_proof_image(proof, proof->witness->held[held].image);
    vc_form_ball(proof, &form, out);
    mpq_sub(out->centre, out->centre,
            vc_number_rational(vc_proof_target(proof, held), proof->scratch[0]));
}

/* Exact residuals, computed when first needed. */
typedef struct {
    int *place; /* per held image: one more than its place in `balls`, or 0 */
    vc_ball *balls;
    int count;
} residuals;

static const vc_ball *cached_residual(vc_proof *proof, residuals *cache, int held) {
    if (cache->place[held] == 0) {
        vc_ball_init(&cache->balls[cache->count]);
        exact_residual(proof, held, &cache->balls[cache->count]);
        cache->place[held] = ++cache->count;
    }
    return &cache->balls[cache->place[held] - 1];
}

/* The move changes each held image by minus its residual, and an implied one accordingly. */
static void evaluate_implied(vc_proof *proof, residuals *cache) {
    vc_ball ball;
    vc_exact_sum change;
    vc_ball_init(&ball);
    vc_exact_sum_init(&change);
    for (int k = 0; k < proof->witness->implied_count; k++) {
        const vc_dependency *implied = &proof->witness->implied[k];
        for (int t = 0; t < implied->combination.count; t++) {
            const struct vc_term *term = &implied->combination.terms[t];
            const vc_ball *residual = cached_residual(proof, cache, proof->link[term->index] - 1);
            vc_exact_sum_add(&change, term->value, residual->centre, true);
        }
        vc_form form = vc_proof_image(proof, implied->index);
        vc_form_ball(proof, &form, &ball);
        vc_exact_sum_take(&change, proof->implied_value[k]);
        mpq_add(proof->implied_value[k], proof->implied_value[k], ball.centre);
    }
    vc_exact_sum_clear(&change);
    vc_ball_clear(&ball);
}

static vc_code check_implied(vc_proof *proof, residuals *cache) {
    const vc_witness *witness = proof->witness;
    int failed = 0;
    int count = witness->role ? witness->implied_count : 0;
    vc_code code =
        vc_dependencies_hold(&proof->map, witness->role, witness->implied, count, &failed);
    if (code == VC_UNPROVEN) {
        return vc_proof_fail(proof, VC_OBSTACLE_WITNESS,
                             "image %d is not the stated combination of held images", failed);
    }
    VC_TRY(code);
    proof->implied_value = VC_NEW(mpq_t, witness->implied_count);
    if (!proof->implied_value) {
        return VC_NO_MEMORY;
    }
    for (int k = 0; k < witness->implied_count; k++) {
        mpq_init(proof->implied_value[k]);
    }
    evaluate_implied(proof, cache);
    return VC_OK;
}

/* At least the residual's magnitude, and 0 if that is 0. */
static void bound_residual(vc_proof *proof, const residuals *cache, int held, vc_ball *scratch,
                           mpfr_ptr out) {
    if (!proof->witness->point.exact) {
        vc_form form = vc_proof_image(proof, proof->witness->held[held].image);
        vc_sum sum = vc_form_sum(proof, &form);
        vc_sum_add_number(&sum, vc_proof_target(proof, held), -1);
        double mid = 0;
        double spread = 0;
        vc_sum_enclose(sum, &mid, &spread);
        if (spread <= fabs(mid) / 4) {
            mpfr_set_d(out, fabs(mid) + spread, MPFR_RNDU);
            return;
        }
    }
    if (cache->place[held] == 0) {
        exact_residual(proof, held, scratch);
    }
    const vc_ball *ball = cache->place[held] ? &cache->balls[cache->place[held] - 1] : scratch;
    vc_ball_magnitude(ball, proof->scratch[0]);
    mpfr_set_q(out, proof->scratch[0], MPFR_RNDU);
}

/* At least |R r|. */
static void bound_residuals(vc_proof *proof, const residuals *cache, mpfr_ptr norm) {
    MPFR_DECL_INIT(term, VC_MAGNITUDE_BITS);
    vc_ball scratch;
    vc_ball_init(&scratch);
    mpfr_set_zero(norm, 1);
    for (int h = 0; h < proof->witness->held_count; h++) {
        bound_residual(proof, cache, h, &scratch, term);
        mpfr_mul_2si(term, term, proof->witness->held[h].scale, MPFR_RNDU);
        mpfr_sqr(term, term, MPFR_RNDU);
        mpfr_add(norm, norm, term, MPFR_RNDU);
    }
    mpfr_sqrt(norm, norm, MPFR_RNDU);
    vc_ball_clear(&scratch);
}

/* Sets `m` to M W, but for the signs of its columns, and numbers only the columns that occur. */
static void gather_rows(vc_proof *proof, int *column, vc_scaled_rows *m) {
    const vc_matrix *map = &proof->map;
    int count = 0;
    for (int h = 0; h < m->rows; h++) {
        int image = proof->witness->held[h].image;
        for (int k = map->start[image]; k < map->start[image + 1]; k++) {
            int j = map->index[k];
            bool is_zero = map->value[k].value == 0 && vc_radius_at(map->radius, k) == 0;
            if (vc_proof_role(proof, j) != VC_MOVES || is_zero) {
                continue;
            }
            if (!proof->moves[j]) {
                proof->moves[j] = true;
                column[j] = m->columns++;
            }
            m->index[count] = column[j];
            m->value[count] = map->value[k];
            m->exponent[count] = vc_proof_scale(proof, j);
            m->radius[count++] = vc_radius_at(map->radius, k);
        }
        m->start[h + 1] = count;
    }
}

static vc_code build_rows(vc_proof *proof, vc_scaled_rows *m) {
    const vc_witness *witness = proof->witness;
    const vc_matrix *map = &proof->map;
    int most = 0;
    for (int h = 0; h < witness->held_count; h++) {
        most += map->start[witness->held[h].image + 1] - map->start[witness->held[h].image];
    }
    *m = (vc_scaled_rows){.rows = witness->held_count,
                          .start = VC_NEW(int, witness->held_count + 1),
                          .index = VC_NEW(int, most),
                          .value = VC_NEW(vc_number, most),
                          .radius = VC_NEW(double, most),
                          .exponent = VC_NEW(int, most)};
    int *column = VC_NEW(int, proof->unknown_count);
    int *scale = VC_NEW(int, m->rows);
    bool allocated =
        m->start && m->index && m->value && m->radius && m->exponent && column && scale;
    if (allocated) {
        gather_rows(proof, column, m);
        vc_rows_normalise(m, scale);
        for (int h = 0; h < m->rows; h++) {
            witness->held[h].scale = scale[h];
            proof->held_position[h] = h;
        }
    }
    free(column);
    free(scale);
    return allocated ? VC_OK : VC_NO_MEMORY;
}

/* The witness gets twice the radius that it needs, and the tests of the sets use slightly more
 * again. That leaves a checker room for its own rounding in both. */
static vc_code set_radius(vc_proof *proof, const residuals *cache, const vc_scaled_rows *m) {
    MPFR_DECL_INIT(norm, VC_MAGNITUDE_BITS);
    MPFR_DECL_INIT(singular, VC_MAGNITUDE_BITS);
    MPFR_DECL_INIT(radius, RADIUS_BITS);
    bound_residuals(proof, cache, norm);
    if (mpfr_zero_p(norm)) {
        return VC_OK;
    }
    vc_code code = vc_smallest_singular_value(m, &proof->effort, singular, proof->held_position);
    if (code == VC_OK) {
        mpfr_div(radius, norm, singular, MPFR_RNDU);
        mpfr_mul_2ui(radius, radius, 1, MPFR_RNDU);
        code = mpfr_number_p(radius) ? VC_OK : VC_UNPROVEN;
    }
    if (code == VC_UNPROVEN) {
        return vc_proof_fail(proof, VC_OBSTACLE_EQUATIONS,
                             "the %d equations are not proven independent", m->rows);
    }
    VC_TRY(code);
    mpfr_get_q(proof->witness->radius, radius);
    mpfr_mul_d(proof->radius, radius, 1 + 0x1p-10, MPFR_RNDU);
    return VC_OK;
}

static vc_code find_radius(vc_proof *proof, const residuals *cache) {
    vc_scaled_rows m;
    vc_code code = build_rows(proof, &m);
    if (code == VC_OK) {
        code = set_radius(proof, cache, &m);
    }
    free(m.start);
    free(m.index);
    free(m.value);
    free(m.radius);
    free(m.exponent);
    return code;
}

vc_code vc_proof_solve_equations(vc_proof *proof) {
    int held_count = proof->witness->held_count;
    residuals cache = {VC_NEW(int, held_count), VC_NEW(vc_ball, held_count), 0};
    proof->moves = VC_NEW(bool, proof->unknown_count);
    proof->held_position = VC_NEW(int, held_count);
    bool allocated = cache.place && cache.balls && proof->moves && proof->held_position;
    vc_code code = allocated ? check_implied(proof, &cache) : VC_NO_MEMORY;
    if (code == VC_OK) {
        code = find_radius(proof, &cache);
    }
    free(cache.place);
    vc_balls_free(cache.balls, (size_t)cache.count);
    return code;
}
