/* Power cones and their duals, with the exponents a_i on the *weighted* coordinates. */
#include "model/face.h"

/* A bound on the length of the powers that an exact comparison takes. */
static const double MOST_BITS = 1e7;

typedef struct {
    mpq_t total;   /* of the weights */
    mpq_t square;  /* of the norm of the normal's other coordinates */
    mpz_t degree;  /* the least common denominator of the exponents */
    mpq_t product; /* the normal's side of the inequality, to the power 2 * degree */
    mpq_t exponent, base;
} comparison;

static void set_exponent(const vc_block *cone, int k, comparison *state) {
    vc_number_to_mpq(cone->weights[k], state->exponent);
    mpq_div(state->exponent, state->exponent, state->total);
}

static void measure(const vc_block *cone, mpq_t *normal, comparison *state) {
    for (int k = 0; k < cone->size; k++) {
        if (k < cone->order) {
            vc_number_to_mpq(cone->weights[k], state->base);
            mpq_add(state->total, state->total, state->base);
        } else {
            mpq_mul(state->base, normal[k], normal[k]);
            mpq_add(state->square, state->square, state->base);
        }
    }
    mpz_set_ui(state->degree, 1);
    for (int k = 0; k < cone->order; k++) {
        set_exponent(cone, k, state);
        mpz_lcm(state->degree, state->degree, mpq_denref(state->exponent));
    }
}

/* Raises the base to a power of at most 2 * degree. */
static vc_code raise_base(comparison *state, unsigned long power) {
    mpz_ptr numerator = mpq_numref(state->base);
    mpz_ptr denominator = mpq_denref(state->base);
    size_t bits = mpz_sizeinbase(numerator, 2) + mpz_sizeinbase(denominator, 2);
    if (mpz_cmp_d(state->degree, MOST_BITS / (double)bits) > 0) {
        return VC_LIMIT;
    }
    mpz_pow_ui(numerator, numerator, power);
    mpz_pow_ui(denominator, denominator, power);
    return VC_OK;
}

/* The sign of prod (m_i / a_i)^a_i - |rest|, without the divisions if the cone is the dual one. */
static vc_code compare(const vc_block *cone, mpq_t *normal, comparison *state, int *sign) {
    mpq_set_ui(state->product, 1, 1);
    for (int k = 0; k < cone->order; k++) {
        set_exponent(cone, k, state);
        mpq_set(state->base, normal[k]);
        if (cone->kind == VC_SET_POWER) {
            mpq_div(state->base, state->base, state->exponent);
        }
        mpz_ptr power = mpq_numref(state->exponent);
        mpz_mul(power, power, state->degree);
        mpz_divexact(power, power, mpq_denref(state->exponent));
        VC_TRY(raise_base(state, 2 * mpz_get_ui(power)));
        mpq_mul(state->product, state->product, state->base);
    }
    mpq_set(state->base, state->square);
    VC_TRY(raise_base(state, mpz_get_ui(state->degree)));
    *sign = mpq_cmp(state->product, state->base);
    return VC_OK;
}

/* The ray through a_i / m_i on the weighted coordinates, and -m_k / |rest|^2 on the others. */
static vc_code set_ray(const vc_block *cone, mpq_t *normal, comparison *state, vc_face *face) {
    mpq_ptr first = state->product;
    set_exponent(cone, 0, state);
    mpq_div(first, state->exponent, normal[0]);
    face->sign[0] = 1;
    for (int k = 1; k < cone->size; k++) {
        if (k < cone->order) {
            set_exponent(cone, k, state);
            mpq_div(state->base, state->exponent, normal[k]);
        } else {
            mpq_div(state->base, normal[k], state->square);
            mpq_neg(state->base, state->base);
        }
        mpq_div(state->base, state->base, first);
        VC_TRY(vc_face_add(face, k, 0, state->base));
    }
    return VC_OK;
}

/* A normal inside the dual cone exposes {0}, and one on its curved part a ray. */
static vc_code expose_curved(const vc_block *cone, mpq_t *normal, vc_face *face) {
    comparison state;
    mpq_inits(state.total, state.square, state.product, state.exponent, state.base, NULL);
    mpz_init(state.degree);
    measure(cone, normal, &state);
    int sign = -1;
    vc_code code = compare(cone, normal, &state, &sign);
    if (code == VC_OK && sign <= 0) {
        code = sign == 0 ? set_ray(cone, normal, &state, face) : VC_UNPROVEN;
    }
    mpq_clears(state.total, state.square, state.product, state.exponent, state.base, NULL);
    mpz_clear(state.degree);
    return code;
}

static vc_code expose(const vc_block *cone, mpq_t *normal, vc_face *face) {
    for (int k = 0; k < cone->order; k++) {
        if (mpq_sgn(normal[k]) < 0) {
            return VC_UNPROVEN;
        }
    }
    if (!vc_entries_are_zero(normal + cone->order, cone->size - cone->order)) {
        return expose_curved(cone, normal, face);
    }
    /* It forces to 0 the weighted coordinates where it is positive, and with them the rest. */
    for (int k = 0; k < cone->order; k++) {
        face->sign[k] = mpq_sgn(normal[k]) == 0;
    }
    return VC_OK;
}

static int64_t coordinates(int size, int weight_count) {
    return weight_count >= 1 && weight_count <= size ? size : -1;
}

static int centre(const vc_block *cone, int k) {
    return k < cone->order;
}

const vc_cone_descriptor vc_power_cone = {
    .name = "power",
    .dual = VC_SET_DUAL_POWER,
    .has_weights = true,
    .coordinates = coordinates,
    .doubling = vc_cone_zero,
    .centre = centre,
    .is_dominated = vc_cone_never,
    .expose = expose,
};

const vc_cone_descriptor vc_dual_power_cone = {
    .name = "dual power",
    .dual = VC_SET_POWER,
    .has_weights = true,
    .coordinates = coordinates,
    .doubling = vc_cone_zero,
    .centre = centre,
    .is_dominated = vc_cone_never,
    .expose = expose,
};
