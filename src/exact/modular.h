/* Sparse Gaussian elimination modulo a word-size prime, on the columns of a matrix. */
#ifndef VC_EXACT_MODULAR_H
#define VC_EXACT_MODULAR_H

#include "model/model.h"
#include "runtime/effort.h"

#include <flint/nmod_vec.h>

typedef struct {
    int count;
    size_t capacity;
    struct vc_residue {
        int index;
        mp_limb_t value;
    } * entries;
} vc_residues;

vc_code vc_residues_append(vc_residues *list, int index, mp_limb_t value);

/* Modulo the prime, vector k = reduced[k] + sum of factors[k][s] * reduced[pivot_vector[s]].
 * A reduced vector is 0 at the pivot coordinates of all earlier steps. */
typedef struct {
    nmod_t field;
    int vector_count, dimension, rank;
    vc_residues *reduced; /* per vector, by coordinate; empty for a dependent one */
    vc_residues *factors; /* per vector, by step */
    int *pivot_vector, *pivot_coordinate;
    mp_limb_t *pivot_inverse;
    int *vector_step, *coordinate_step; /* -1 for one that is no pivot */
} vc_modular_lu;

enum { VC_PRIME_COUNT = 3 };

/* Eliminates among the first `candidates` columns. `prime` is below VC_PRIME_COUNT.
 * VC_UNPROVEN if the prime divides a denominator. `out` must be cleared even after a failure. */
vc_code vc_modular_eliminate(const vc_matrix *vectors, int candidates, int prime,
                             const vc_effort *effort, vc_modular_lu *out);
void vc_modular_clear(vc_modular_lu *elimination);

#endif
