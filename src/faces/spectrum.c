#include "faces/spectrum.h"

#include "cones/cone.h"
#include "faces/budgets.h"

#include <math.h>

mpf_t *vc_mpf_array_new(int count, int bits) {
    mpf_t *floats = VC_NEW(mpf_t, count);
    for (int k = 0; floats && k < count; k++) {
        mpf_init2(floats[k], (mp_bitcnt_t)bits);
    }
    return floats;
}

void vc_mpf_array_free(mpf_t *floats, int count) {
    for (int k = 0; floats && k < count; k++) {
        mpf_clear(floats[k]);
    }
    free(floats);
}

static double log2_magnitude(mpf_srcptr value) {
    long exponent = 0;
    double mantissa = mpf_get_d_2exp(&exponent, value);
    return log2(fabs(mantissa)) + (double)exponent;
}

double vc_mpf_log2(mpf_srcptr value) {
    return mpf_sgn(value) > 0 ? log2_magnitude(value) : -INFINITY;
}

void vc_spectrum_clear(vc_spectrum *spectrum) {
    vc_directions *directions = &spectrum->directions;
    for (int k = 0; k < directions->count; k++) {
        vc_mpf_array_free(directions->vectors[k], directions->length);
    }
    free(directions->vectors);
    free(directions->pivot);
    free(spectrum->sizes);
    *spectrum = (vc_spectrum){0};
}

static vc_code reserve_directions(vc_directions *directions, int length, int most) {
    directions->length = length;
    directions->pivot = VC_NEW(int, most);
    directions->vectors = VC_NEW(mpf_t *, most);
    return directions->pivot && directions->vectors ? VC_OK : VC_NO_MEMORY;
}

/* A new zero vector, or NULL. */
static mpf_t *append_direction(vc_directions *directions, int pivot) {
    mpf_t *vector = vc_mpf_array_new(directions->length, directions->bits);
    if (vector) {
        directions->pivot[directions->count] = pivot;
        directions->vectors[directions->count++] = vector;
    }
    return vector;
}

/* A part that is negative shows how much noise there is. */
static void raise_floor(vc_spectrum *spectrum, mpf_srcptr part) {
    if (mpf_sgn(part) < 0) {
        spectrum->floor = fmax(spectrum->floor, log2_magnitude(part) + 1);
    }
}

static void set_part(vc_spectrum *spectrum, int k, mpf_srcptr part) {
    spectrum->sizes[k] = vc_mpf_log2(part);
    raise_floor(spectrum, part);
}

static void measure_box(const vc_block *box, mpq_t *values, mpf_ptr scratch, vc_spectrum *out) {
    for (int k = 0; k < box->size; k++) {
        int sign = vc_axis_entry(box, box->start + k);
        if (sign != 0) {
            mpf_set_q(scratch, values[k]);
            if (sign < 0) {
                mpf_neg(scratch, scratch);
            }
            set_part(out, k, scratch);
        }
    }
}

/* The eigenvalues are head +- norm, where a rotated cone has the head z0 + z1 and the norm of
 * (z0 - z1, sqrt(2) z2, ...). */
static vc_code measure_second_order(const vc_block *cone, mpq_t *values, mpf_t *scratch,
                                    vc_spectrum *out) {
    int heads = vc_geometry_of(cone->kind)->heads;
    int pivot = mpq_cmp(values[0], values[heads - 1]) >= 0 ? 0 : 1;
    VC_TRY(reserve_directions(&out->directions, cone->size, 1));
    mpf_t *z = append_direction(&out->directions, pivot);
    if (!z) {
        return VC_NO_MEMORY;
    }
    mpf_ptr head = scratch[0];
    mpf_ptr norm = scratch[1];
    mpf_ptr term = scratch[2];
    for (int k = 0; k < cone->size; k++) {
        mpf_set_q(z[k], values[k]);
        mpf_mul(term, z[k], z[k]);
        mpf_mul_ui(term, term, (unsigned long)heads);
        mpf_add(k < heads ? head : norm, k < heads ? head : norm, k < heads ? z[k] : term);
    }
    mpf_sub(term, z[0], z[heads - 1]);
    mpf_mul(term, term, term);
    mpf_add(norm, norm, term);
    mpf_sqrt(norm, norm);
    mpf_add(term, head, norm);
    set_part(out, 0, term);
    mpf_sub(term, head, norm);
    set_part(out, 1, term);
    mpf_set(head, z[pivot]);
    for (int k = 0; mpf_sgn(head) > 0 && k < cone->size; k++) {
        mpf_div(z[k], z[k], head);
    }
    return VC_OK;
}

/* The parts are the largest entry and the depth. */
static vc_code measure_curved(const vc_block *cone, mpq_t *values, mpf_t *scratch,
                              vc_spectrum *out) {
    VC_TRY(reserve_directions(&out->directions, cone->size, 1));
    mpf_t *z = append_direction(&out->directions, 0);
    if (!z) {
        return VC_NO_MEMORY;
    }
    for (int k = 0; k < cone->size; k++) {
        mpf_set_q(z[k], values[k]);
        if (log2_magnitude(z[k]) > out->sizes[0]) {
            out->sizes[0] = log2_magnitude(z[k]);
            out->directions.pivot[0] = k;
        }
    }
    vc_curved_depth(cone, values, scratch[0]);
    out->sizes[1] = fmin(out->sizes[0], vc_mpf_log2(scratch[0]));
    mpf_set(scratch[0], z[out->directions.pivot[0]]);
    for (int k = 0; mpf_sgn(scratch[0]) != 0 && k < cone->size; k++) {
        mpf_div(z[k], z[k], scratch[0]);
    }
    return VC_OK;
}

typedef struct {
    mpq_t *values;
    mpf_t *diagonal; /* of the Schur complement, or at a pivot its value when it was chosen */
    bool *is_pivot;
    mpf_ptr multiple, term;
} factoring;

static int largest_remaining(const factoring *state, int order) {
    int best = -1;
    for (int i = 0; i < order; i++) {
        if (!state->is_pivot[i] &&
            (best < 0 || mpf_cmp(state->diagonal[i], state->diagonal[best]) > 0)) {
            best = i;
        }
    }
    return best;
}

/* Fills the last direction with column p of the Schur complement, over its diagonal entry. */
static void eliminate(factoring *state, const vc_directions *directions, int p) {
    int last = directions->count - 1;
    mpf_t *u = directions->vectors[last];
    state->is_pivot[p] = true;
    for (int i = 0; i < directions->length; i++) {
        if (!state->is_pivot[i]) {
            mpf_set_q(u[i], state->values[vc_packed_index(i, p)]);
        }
    }
    for (int k = 0; k < last; k++) {
        mpf_t *earlier = directions->vectors[k];
        mpf_mul(state->multiple, state->diagonal[directions->pivot[k]], earlier[p]);
        for (int i = 0; mpf_sgn(state->multiple) != 0 && i < directions->length; i++) {
            if (!state->is_pivot[i]) {
                mpf_mul(state->term, state->multiple, earlier[i]);
                mpf_sub(u[i], u[i], state->term);
            }
        }
    }
    for (int i = 0; i < directions->length; i++) {
        mpf_mul(state->term, u[i], u[i]);
        mpf_div(state->term, state->term, state->diagonal[p]);
        mpf_sub(state->diagonal[i], state->diagonal[i], state->term);
        mpf_div(u[i], u[i], state->diagonal[p]);
    }
    mpf_set_ui(u[p], 1);
}

/* Cholesky's method with diagonal pivoting, as far as the floor. */
static vc_code measure_matrix(const vc_effort *effort, int order, mpq_t *values, mpf_t *scratch,
                              vc_spectrum *out) {
    VC_TRY(reserve_directions(&out->directions, order, order));
    factoring state = {values, vc_mpf_array_new(order, out->directions.bits), VC_NEW(bool, order),
                       scratch[0], scratch[1]};
    vc_code code = state.diagonal && state.is_pivot ? VC_OK : VC_NO_MEMORY;
    for (int i = 0; code == VC_OK && i < order; i++) {
        mpf_set_q(state.diagonal[i], values[vc_packed_index(i, i)]);
    }
    for (int k = 0; code == VC_OK && k < order; k++) {
        int p = largest_remaining(&state, order);
        out->sizes[k] = vc_mpf_log2(state.diagonal[p]);
        for (int i = 0; i < order; i++) {
            raise_floor(out, state.diagonal[i]);
        }
        if ((double)order * k * k > MOST_FACTOR_WORK) {
            out->floor = fmax(out->floor, out->sizes[k]);
        }
        if (out->sizes[k] <= out->floor) {
            break;
        }
        code = append_direction(&out->directions, p) ? VC_OK : VC_NO_MEMORY;
        if (code == VC_OK) {
            eliminate(&state, &out->directions, p);
            code = vc_should_stop(effort) ? VC_STOPPED : VC_OK;
        }
    }
    vc_mpf_array_free(state.diagonal, order);
    free(state.is_pivot);
    return code;
}

static vc_code measure(const vc_effort *effort, const vc_block *block, mpq_t *values,
                       mpf_t *scratch, vc_spectrum *out) {
    for (int k = 0; k < out->count; k++) {
        out->sizes[k] = -INFINITY;
    }
    switch (vc_family_of(block->kind)) {
    case VC_FAMILY_BOX:
        measure_box(block, values, scratch[0], out);
        return VC_OK;
    case VC_FAMILY_MATRIX:
        return measure_matrix(effort, block->order, values, scratch, out);
    case VC_FAMILY_LORENTZ:
        return measure_second_order(block, values, scratch, out);
    case VC_FAMILY_BARRIER:
        return measure_curved(block, values, scratch, out);
    }
    return VC_UNPROVEN;
}

vc_code vc_spectrum_init(const vc_effort *effort, const vc_block *block, mpq_t *values,
                         double log2_floor, vc_spectrum *out) {
    enum { SCRATCH_COUNT = 3, SPARE_BITS = 32 };
    int count = block->kind == VC_SET_BOX            ? block->size
                : block->kind == VC_SET_SEMIDEFINITE ? block->order
                                                     : 2;
    *out = (vc_spectrum){.count = count, .sizes = VC_NEW(double, count), .floor = log2_floor};
    out->directions.bits = SPARE_BITS + (int)fabs(log2_floor);
    mpf_t *scratch = vc_mpf_array_new(SCRATCH_COUNT, out->directions.bits);
    vc_code code =
        out->sizes && scratch ? measure(effort, block, values, scratch, out) : VC_NO_MEMORY;
    vc_mpf_array_free(scratch, SCRATCH_COUNT);
    return code;
}
