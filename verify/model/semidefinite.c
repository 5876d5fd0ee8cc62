/* Symmetric elimination from the last index to the first. With a the last diagonal entry of a
 * matrix and v the rest of its last row, it is semidefinite exactly when a = 0, v = 0 and the
 * leading block is semidefinite, or a > 0 and the leading block less v v'/a is. */
#include "model/semidefinite.h"

#include "model/model.h"

enum { POLLED_WORK = 1 << 22 };

typedef struct {
    vc_subspace *factor; /* the matrix is the sum of diagonal[p] u u' with u = e_p + tail[p] */
    vc_point diagonal;
    vc_point row; /* the row in hand; zero between rows */
    int *cursor;  /* per pivot, the first term of its tail that the elimination has not passed */
    int64_t work_left, polled_at;
    const vc_stop *stop;
    mpq_t multiple, product;
} elimination;

void vc_subspace_clear(vc_subspace *subspace) {
    for (int k = 0; subspace->tail && k < subspace->order; k++) {
        vc_combination_clear(&subspace->tail[k]);
    }
    free(subspace->tail);
    free(subspace->is_pivot);
    *subspace = (vc_subspace){0};
}

/* row -= multiple * (the terms of `vector` from `first` on). */
static vc_code subtract(elimination *state, const vc_combination *vector, int first) {
    for (int k = first; k < vector->count; k++) {
        mpq_ptr entry = state->row.exact[vector->terms[k].index];
        mpq_mul(state->product, state->multiple, vector->terms[k].value);
        mpq_sub(entry, entry, state->product);
        int64_t limbs =
            (int64_t)(mpz_size(mpq_numref(state->product)) + mpz_size(mpq_denref(state->product)));
        state->work_left -= (limbs + 100) * limbs;
        if (state->work_left < 0) {
            return VC_LIMIT;
        }
    }
    if (state->polled_at - state->work_left < POLLED_WORK) {
        return VC_OK;
    }
    state->polled_at = state->work_left;
    return vc_poll(state->stop);
}

/* Moves the entries of the row below index `end` to `out`, by decreasing index. */
static vc_code take_row(elimination *state, int end, vc_combination *out) {
    for (int j = end - 1; j >= 0; j--) {
        if (mpq_sgn(state->row.exact[j]) != 0) {
            VC_TRY(vc_combination_append(out, j, state->row.exact[j]));
            mpq_set_ui(state->row.exact[j], 0, 1);
        }
    }
    return VC_OK;
}

/* Turns row i of the matrix, which is in hand, into that of the Schur complement, and pivots. */
static vc_code eliminate_row(elimination *state, int i) {
    vc_subspace *factor = state->factor;
    for (int p = i + 1; p < factor->order; p++) {
        const vc_combination *tail = &factor->tail[p];
        int next = state->cursor[p];
        if (next < tail->count && tail->terms[next].index == i) {
            mpq_mul(state->multiple, state->diagonal.exact[p], tail->terms[next].value);
            VC_TRY(subtract(state, tail, state->cursor[p]++));
        }
    }
    mpq_ptr pivot = state->diagonal.exact[i];
    vc_combination *tail = &factor->tail[i];
    mpq_swap(pivot, state->row.exact[i]);
    VC_TRY(take_row(state, i, tail));
    if (mpq_sgn(pivot) <= 0) {
        return mpq_sgn(pivot) == 0 && tail->count == 0 ? VC_OK : VC_UNPROVEN;
    }
    for (int k = 0; k < tail->count; k++) {
        mpq_div(tail->terms[k].value, tail->terms[k].value, pivot);
    }
    factor->is_pivot[i] = true;
    factor->rank++;
    return VC_OK;
}

/* Clears the pivots from the tail of p. The tails of smaller pivots are reduced already. */
static vc_code reduce_tail(elimination *state, int p) {
    const vc_subspace *factor = state->factor;
    vc_combination *tail = &factor->tail[p];
    for (int k = 0; k < tail->count; k++) {
        int j = tail->terms[k].index;
        if (factor->is_pivot[j]) {
            mpq_set(state->multiple, tail->terms[k].value);
            VC_TRY(subtract(state, &factor->tail[j], 0));
        } else {
            mpq_add(state->row.exact[j], state->row.exact[j], tail->terms[k].value);
        }
    }
    vc_combination_clear(tail);
    return take_row(state, p, tail);
}

vc_code vc_exact_semidefinite_until(int order, const vc_combination *entries, int64_t work_limit,
                                    const vc_stop *stop, vc_subspace *range) {
    *range = (vc_subspace){0};
    if (!vc_combination_is_ordered(entries, vc_packed_size(order))) {
        return VC_BAD_INPUT;
    }
    *range = (vc_subspace){order, 0, VC_NEW(bool, order), VC_NEW(vc_combination, order)};
    elimination state = {.factor = range, .cursor = VC_NEW(int, order), .stop = stop};
    state.work_left = state.polled_at = work_limit;
    mpq_inits(state.multiple, state.product, NULL);
    vc_code code = range->is_pivot && range->tail && state.cursor ? VC_OK : VC_NO_MEMORY;
    code = code == VC_OK ? vc_point_init(&state.diagonal, order, true) : code;
    code = code == VC_OK ? vc_point_init(&state.row, order, true) : code;
    int next = entries->count - 1;
    for (int i = order - 1; code == VC_OK && i >= 0; i--) {
        int first = vc_packed_size(i);
        for (; next >= 0 && entries->terms[next].index >= first; next--) {
            const struct vc_term *entry = &entries->terms[next];
            mpq_set(state.row.exact[entry->index - first], entry->value);
        }
        code = eliminate_row(&state, i);
    }
    for (int p = 0; code == VC_OK && p < order; p++) {
        code = range->tail[p].count > 0 ? reduce_tail(&state, p) : VC_OK;
    }
    mpq_clears(state.multiple, state.product, NULL);
    vc_point_clear(&state.diagonal);
    vc_point_clear(&state.row);
    free(state.cursor);
    return code;
}
