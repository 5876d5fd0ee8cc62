/* The semidefinite cone. A normal exposes the matrices V Y V' with Y semidefinite, where the
 * columns of V are the echelon basis of its kernel. Y is the submatrix off the pivots. */
#include "exact/semidefinite.h"
#include "steps/face.h"

/* Bounds on the time and memory that one block of a step may take. */
static const int64_t WORK_LIMIT = INT64_C(200000000000);
static const double TERM_LIMIT = 2e7;

static vc_code normal_range(const vc_block *cone, mpq_t *normal, vc_subspace *range) {
    vc_combination entries = {0};
    vc_code code = VC_OK;
    for (int k = 0; code == VC_OK && k < cone->size; k++) {
        if (mpq_sgn(normal[k]) != 0) {
            code = vc_combination_append(&entries, k, normal[k]);
        }
    }
    if (code == VC_OK) {
        code = vc_exact_semidefinite_range(cone->order, &entries, WORK_LIMIT, range);
    }
    vc_combination_clear(&entries);
    return code;
}

/* Appends the sum of factor * tail[a] * Y(a, b) over a. */
static vc_code append_products(const vc_combination *tail, int b, mpq_srcptr factor,
                               vc_combination *out) {
    for (int k = 0; k < tail->count; k++) {
        VC_TRY(vc_combination_append(out, vc_packed_index(tail->terms[k].index, b), factor));
        mpq_ptr value = out->terms[out->count - 1].value;
        mpq_mul(value, value, tail->terms[k].value);
    }
    return VC_OK;
}

/* Entry (p, j) of V Y V', for a pivot p: row p of V is -tail[p]. */
static vc_code express_entry(const vc_subspace *range, int p, int j, mpq_srcptr minus_one,
                             vc_combination *out) {
    if (!range->is_pivot[j]) {
        return append_products(&range->tail[p], j, minus_one, out);
    }
    for (int k = 0; k < range->tail[j].count; k++) {
        const struct vc_term *term = &range->tail[j].terms[k];
        VC_TRY(append_products(&range->tail[p], term->index, term->value, out));
    }
    return VC_OK;
}

static vc_code describe(const vc_subspace *range, vc_face *face) {
    face->order = range->order - range->rank;
    double tails = 0;
    for (int p = 0; p < range->order; p++) {
        tails += range->tail[p].count;
    }
    vc_code code = tails * (tails + face->order) > TERM_LIMIT ? VC_LIMIT : VC_OK;
    mpq_t minus_one;
    mpq_init(minus_one);
    mpq_set_si(minus_one, -1, 1);
    for (int i = 0; code == VC_OK && i < range->order; i++) {
        for (int j = 0; code == VC_OK && j <= i; j++) {
            int index = vc_packed_index(i, j);
            if (range->is_pivot[i]) {
                code = express_entry(range, i, j, minus_one, &face->value[index]);
            } else if (range->is_pivot[j]) {
                code = express_entry(range, j, i, minus_one, &face->value[index]);
            } else {
                face->sign[index] = 1;
            }
        }
    }
    mpq_clear(minus_one);
    return code;
}

vc_code vc_face_semidefinite(const vc_block *cone, mpq_t *normal, vc_face *face) {
    vc_subspace range = {0};
    vc_code code = normal_range(cone, normal, &range);
    if (code == VC_OK) {
        code = describe(&range, face);
    }
    vc_subspace_clear(&range);
    return code;
}
