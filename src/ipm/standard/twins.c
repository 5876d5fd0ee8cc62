/* Finds twins by a hash that is odd in the data. A collision can cost a proof, never the truth. */
#include "ipm/standard/layout.h"

#include <math.h>
#include <string.h>

typedef struct {
    uint64_t magnitude; /* the smaller of the hash and its negative */
    bool negated;
    int coordinate;
} signature;

static uint64_t scramble(uint64_t state, double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    state ^= bits;
    for (int round = 0; round < 2; round++) {
        state = (state ^ state >> 29) * UINT64_C(0xd1342543de82ef95) + 1;
    }
    return state ^ state >> 32;
}

static uint64_t odd_hash(int position, vc_number number) {
    if (number.value == 0) {
        return 0;
    }
    uint64_t hash = scramble(scramble(0, position), fabs(number.value));
    if (number.exact) {
        hash = scramble(hash, (double)mpz_fdiv_ui(mpq_denref(number.exact->rational), 2147483647));
        hash = scramble(hash, (double)mpz_tdiv_ui(mpq_numref(number.exact->rational), 2147483647));
    }
    return number.value > 0 ? hash : -hash;
}

static int compare_signatures(const void *left, const void *right) {
    const signature *a = left;
    const signature *b = right;
    if (a->magnitude != b->magnitude) {
        return a->magnitude < b->magnitude ? -1 : 1;
    }
    return a->negated != b->negated ? a->negated - b->negated : a->coordinate - b->coordinate;
}

static int side(const vc_placement *placement, int coordinate) {
    vc_place place = placement->place[coordinate];
    return place == VC_PLACE_LOWER ? 1 : place == VC_PLACE_UPPER ? -1 : 0;
}

static void hash_linear_data(const vc_model *model, bool is_row, uint64_t *hash) {
    const vc_matrix *a = &model->a;
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            hash[is_row ? a->index[k] : j] += odd_hash(is_row ? j : a->index[k], a->value[k]);
        }
    }
    const vc_sparse *constants = is_row ? &model->b : &model->c;
    for (int k = 0; k < constants->count; k++) {
        hash[constants->index[k]] += odd_hash(-1, constants->value[k]);
    }
}

/* A variable in a quadratic has no twin: it gets a hash of its own. */
static void hash_quadratic_variables(const vc_model *model, uint64_t *hash) {
    for (int q = 0; q < model->quadratic_count; q++) {
        const vc_quadratic *quadratic = &model->quadratics[q];
        for (int k = 0; k < quadratic->count; k++) {
            hash[quadratic->first[k]] = scramble(1, quadratic->first[k]);
            hash[quadratic->second[k]] = scramble(1, quadratic->second[k]);
        }
    }
}

static int collect(const vc_space *space, bool is_row, const vc_placement *placement,
                   const uint64_t *hash, signature *signatures) {
    int count = 0;
    for (const vc_block *block = space->blocks; block < space->blocks + space->block_count;
         block++) {
        for (int k = 0; block->kind == VC_SET_BOX && k < block->size; k++) {
            int coordinate = block->start + k;
            int sign = side(placement, coordinate);
            vc_number end = sign > 0 ? block->lower[k] : block->upper[k];
            if (sign == 0 || hash[coordinate] == 0 || (!is_row && end.value != 0)) {
                continue;
            }
            uint64_t value = hash[coordinate] - odd_hash(-1, end);
            value = sign > 0 ? value : -value;
            bool negated = -value < value;
            signatures[count++] = (signature){negated ? -value : value, negated, coordinate};
        }
    }
    return count;
}

static void pair_up(signature *signatures, int count, vc_placement *placement) {
    qsort(signatures, (size_t)count, sizeof *signatures, compare_signatures);
    for (int k = 0; k + 1 < count; k++) {
        const signature *a = &signatures[k];
        const signature *b = a + 1;
        if (a->magnitude == b->magnitude && a->negated != b->negated) {
            placement->twins[placement->twin_count++] =
                (vc_twin){a->coordinate, b->coordinate, side(placement, a->coordinate),
                          side(placement, b->coordinate)};
        }
    }
}

vc_code vc_find_twins(const vc_model *model, bool is_row, vc_placement *placement) {
    const vc_space *space = is_row ? &model->rows : &model->variables;
    int one_sided = 0;
    for (int k = 0; k < space->size; k++) {
        one_sided += side(placement, k) != 0;
    }
    if (one_sided < 2) {
        return VC_OK;
    }
    uint64_t *hash = VC_NEW(uint64_t, space->size);
    signature *signatures = VC_NEW(signature, one_sided);
    placement->twins = VC_NEW(vc_twin, one_sided / 2);
    bool allocated = hash && signatures && placement->twins;
    if (allocated) {
        hash_linear_data(model, is_row, hash);
        if (!is_row) {
            hash_quadratic_variables(model, hash);
        }
        pair_up(signatures, collect(space, is_row, placement, hash, signatures), placement);
    }
    free(hash);
    free(signatures);
    return allocated ? VC_OK : VC_NO_MEMORY;
}
