/* A fill-reducing ordering and its supernodes, from CHOLMOD. */
#include "base/indices.h"
#include "linalg/supernodes.h"

#include <cholmod.h>

typedef SuiteSparse_long wide;

/* Wider supernodes are cut, which saves storing most of their upper triangles. */
enum { WIDEST_SUPERNODE = 256 };

static int sign_of(const vc_ldl_pattern *pattern, wide index) {
    return pattern->signs ? pattern->signs[index] : 1;
}

static int stage_of(const vc_ldl_pattern *pattern, wide index) {
    return pattern->stages ? pattern->stages[index] : 0;
}

static cholmod_sparse *upper_triangle(const vc_ldl_pattern *pattern, cholmod_common *common) {
    size_t order = (size_t)pattern->order;
    size_t count = (size_t)pattern->starts[order];
    cholmod_triplet *entries =
        cholmod_l_allocate_triplet(order, order, count, 1, CHOLMOD_PATTERN, common);
    if (!entries) {
        return NULL;
    }
    wide *rows = entries->i;
    wide *columns = entries->j;
    for (int j = 0; j < pattern->order; j++) {
        for (int64_t k = pattern->starts[j]; k < pattern->starts[j + 1]; k++) {
            int i = pattern->rows[k];
            rows[entries->nnz] = i < j ? i : j;
            columns[entries->nnz++] = i < j ? j : i;
        }
    }
    cholmod_sparse *matrix = cholmod_l_triplet_to_sparse(entries, 0, common);
    cholmod_l_free_triplet(&entries, common);
    return matrix;
}

/* Constrained minimum degree. */
static cholmod_factor *analyse_in_stages(const vc_ldl_pattern *pattern, cholmod_sparse *matrix,
                                         cholmod_common *common) {
    wide *stages = VC_NEW(wide, 2 * (int64_t)pattern->order);
    if (!stages) {
        return NULL;
    }
    wide *permutation = stages + pattern->order;
    for (int j = 0; j < pattern->order; j++) {
        stages[j] = pattern->stages[j] < pattern->order ? pattern->stages[j] : pattern->order - 1;
    }
    cholmod_factor *factor = NULL;
    if (cholmod_l_camd(matrix, NULL, 0, stages, permutation, common)) {
        common->nmethods = 1;
        common->method[0].ordering = CHOLMOD_GIVEN;
        factor = cholmod_l_analyze_p(matrix, permutation, NULL, 0, common);
    }
    free(stages);
    return factor;
}

/* Without stages, CHOLMOD tries minimum degree, and METIS too if the fill is high. */
static cholmod_factor *analyse(const vc_ldl_pattern *pattern, cholmod_common *common) {
    common->print = 0;
    common->useGPU = 0;
    common->supernodal = CHOLMOD_SUPERNODAL;
    /* Narrow supernodes are cheap here and zeros are dear at high precision, so merge sparingly. */
    common->nrelax[0] = 0;
    common->zrelax[0] = 0.2;
    cholmod_sparse *matrix = upper_triangle(pattern, common);
    if (!matrix) {
        return NULL;
    }
    cholmod_factor *factor = pattern->stages ? analyse_in_stages(pattern, matrix, common)
                                             : cholmod_l_analyze(matrix, common);
    cholmod_l_free_sparse(&matrix, common);
    return factor;
}

/* Reorders the columns of one of CHOLMOD's supernodes, which keeps its pattern, so that frail ones
 * come last and equal signs are adjacent, within each run of one stage. `moved` maps old positions
 * to new ones. */
static void group_signs(const vc_ldl_pattern *pattern, const bool *frail, const wide *original,
                        int first, int end, int *moved) {
    int next = first;
    while (first < end) {
        int stop = first;
        while (stop < end &&
               stage_of(pattern, original[stop]) == stage_of(pattern, original[first])) {
            stop++;
        }
        int sign = sign_of(pattern, original[first]);
        for (int pass = 0; next < stop; pass++) {
            int wanted = pass == 1 || pass == 2 ? -sign : sign;
            for (int k = first; k < stop; k++) {
                bool waits = frail && frail[original[k]];
                if (sign_of(pattern, original[k]) == wanted && waits == (pass >= 2)) {
                    moved[k] = next++;
                }
            }
        }
        first = stop;
    }
}

static void copy_rows(const wide *rows, int64_t count, const int *moved, int *out) {
    bool sorted = true;
    for (int64_t k = 0; k < count; k++) {
        out[k] = moved[rows[k]];
        sorted = sorted && (k == 0 || out[k - 1] < out[k]);
    }
    if (!sorted) {
        qsort(out, (size_t)count, sizeof(int), vc_compare_indices);
    }
}

/* Appends the supernode in pieces of one sign. They share its list of rows. */
static void append_pieces(const vc_ldl_pattern *pattern, vc_supernode rest,
                          vc_ldl_analysis *analysis) {
    while (rest.width > 0) {
        const int *columns = analysis->permutation + rest.first;
        vc_supernode piece = rest;
        piece.sign = sign_of(pattern, columns[0]);
        piece.width = 1;
        while (piece.width < rest.width && piece.width < WIDEST_SUPERNODE &&
               sign_of(pattern, columns[piece.width]) == piece.sign) {
            piece.width++;
        }
        analysis->supernodes[analysis->supernode_count++] = piece;
        rest.first += piece.width;
        rest.rows += piece.width;
        rest.width -= piece.width;
        rest.height -= piece.width;
    }
}

static vc_code adopt(const vc_ldl_pattern *pattern, const bool *frail, const cholmod_factor *factor,
                     vc_ldl_analysis *analysis) {
    const wide *original = factor->Perm;
    const wide *firsts = factor->super;
    const wide *row_starts = factor->pi;
    const wide *rows = factor->s;
    int *moved = VC_NEW(int, pattern->order);
    analysis->permutation = VC_NEW(int, pattern->order);
    analysis->supernodes = VC_NEW(vc_supernode, pattern->order);
    analysis->rows = VC_NEW(int, row_starts[factor->nsuper]);
    if (!moved || !analysis->permutation || !analysis->supernodes || !analysis->rows) {
        free(moved);
        return VC_NO_MEMORY;
    }
    for (size_t s = 0; s < factor->nsuper; s++) {
        group_signs(pattern, frail, original, (int)firsts[s], (int)firsts[s + 1], moved);
    }
    for (int k = 0; k < pattern->order; k++) {
        analysis->permutation[moved[k]] = (int)original[k];
    }
    for (size_t s = 0; s < factor->nsuper; s++) {
        vc_supernode whole = {.first = (int)firsts[s],
                              .width = (int)(firsts[s + 1] - firsts[s]),
                              .height = (int)(row_starts[s + 1] - row_starts[s]),
                              .rows = row_starts[s]};
        copy_rows(rows + whole.rows, whole.height, moved, analysis->rows + whole.rows);
        append_pieces(pattern, whole, analysis);
    }
    free(moved);
    return VC_OK;
}

vc_code vc_ldl_find_supernodes(const vc_ldl_pattern *pattern, const bool *frail,
                               vc_ldl_analysis *analysis) {
    analysis->order = pattern->order;
    if (pattern->order == 0) {
        return VC_OK;
    }
    cholmod_common common;
    cholmod_l_start(&common);
    cholmod_factor *factor = analyse(pattern, &common);
    vc_code code = factor ? adopt(pattern, frail, factor, analysis) : VC_NO_MEMORY;
    cholmod_l_free_factor(&factor, &common);
    cholmod_l_finish(&common);
    return code;
}
