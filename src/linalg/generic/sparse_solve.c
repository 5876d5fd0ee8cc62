/* Solves with a supernodal factor. */
#include "linalg/sparse_factor.h"

/* Smaller panels bypass the dense kernels, and fewer columns are solved one by one. */
enum { SMALLEST_DENSE_PANEL = VC_REAL_BITS == 53 ? 300 : 48, FEWEST_BLOCK_COLUMNS = 4 };

static inline bool is_small(const vc_supernode *node) {
    return node->width == 1 || (int64_t)node->width * node->height < SMALLEST_DENSE_PANEL;
}

static inline void forward_by_loops(const vc_ldl *ldl, const vc_supernode *node, real *x) {
    const int *rows = ldl->analysis->rows + node->rows;
    const real *column = ldl->values + node->values;
    for (int j = 0; j < node->width; j++, column += node->height) {
        real value = real_mul(x[node->first + j], ldl->inverses[node->first + j]);
        x[node->first + j] = value;
        for (int i = j + 1; i < node->height; i++) {
            x[rows[i]] = real_msub(x[rows[i]], column[i], value);
        }
    }
}

static inline void backward_by_loops(const vc_ldl *ldl, const vc_supernode *node, bool negate,
                                     real *x) {
    const int *rows = ldl->analysis->rows + node->rows;
    for (int j = node->width - 1; j >= 0; j--) {
        const real *column = ldl->values + node->values + (int64_t)j * node->height;
        real value = negate ? real_neg(x[node->first + j]) : x[node->first + j];
        for (int i = node->height - 1; i > j; i--) {
            value = real_msub(value, column[i], x[rows[i]]);
        }
        x[node->first + j] = real_mul(value, ldl->inverses[node->first + j]);
    }
}

static void forward_by_kernels(vc_ldl *ldl, const vc_supernode *node, int count, real *x) {
    int order = ldl->analysis->order;
    int below = node->height - node->width;
    const int *rows = ldl->analysis->rows + node->rows + node->width;
    const real *panel = ldl->values + node->values;
    real *own = x + node->first;
    if (count == 1) {
        vc_trsv(VC_PLAIN, node->width, panel, node->height, own);
        vc_gemv(VC_PLAIN, below, node->width, real_of(1), panel + node->width, node->height, own,
                real_of(0), ldl->buffer);
    } else {
        vc_trsm(ldl->team, VC_ON_LEFT, VC_PLAIN, node->width, count, panel, node->height, own,
                order);
        vc_gemm(ldl->team, VC_PLAIN, VC_PLAIN, below, count, node->width, real_of(1),
                panel + node->width, node->height, own, order, real_of(0), ldl->buffer, below);
    }
    for (int64_t c = 0; c < count; c++, x += order) {
        for (int i = 0; i < below; i++) {
            x[rows[i]] = real_sub(x[rows[i]], ldl->buffer[i + c * below]);
        }
    }
}

static void backward_by_kernels(vc_ldl *ldl, const vc_supernode *node, bool negate, int count,
                                real *x) {
    int order = ldl->analysis->order;
    int below = node->height - node->width;
    const int *rows = ldl->analysis->rows + node->rows + node->width;
    const real *panel = ldl->values + node->values;
    real *own = x + node->first;
    real sign = real_of(negate ? -1 : 1);
    for (int64_t c = 0; c < count; c++) {
        for (int i = 0; i < below; i++) {
            ldl->buffer[i + c * below] = x[rows[i] + c * order];
        }
    }
    if (count == 1) {
        vc_gemv(VC_TRANSPOSED, below, node->width, real_of(-1), panel + node->width, node->height,
                ldl->buffer, sign, own);
        vc_trsv(VC_TRANSPOSED, node->width, panel, node->height, own);
    } else {
        vc_gemm(ldl->team, VC_TRANSPOSED, VC_PLAIN, node->width, count, below, real_of(-1),
                panel + node->width, node->height, ldl->buffer, below, sign, own, order);
        vc_trsm(ldl->team, VC_ON_LEFT, VC_TRANSPOSED, node->width, count, panel, node->height, own,
                order);
    }
}

static void forward(vc_ldl *ldl, int count) {
    const vc_ldl_analysis *analysis = ldl->analysis;
    int together = count >= FEWEST_BLOCK_COLUMNS ? count : 1;
    for (int s = 0; s < analysis->supernode_count; s++) {
        const vc_supernode *node = &analysis->supernodes[s];
        bool small = is_small(node);
        for (int64_t c = 0; c < count; c += small ? 1 : together) {
            real *x = ldl->columns + c * analysis->order;
            if (small) {
                forward_by_loops(ldl, node, x);
            } else {
                forward_by_kernels(ldl, node, together, x);
            }
        }
    }
}

/* It multiplies by S first. */
static void backward(vc_ldl *ldl, int count) {
    const vc_ldl_analysis *analysis = ldl->analysis;
    int together = count >= FEWEST_BLOCK_COLUMNS ? count : 1;
    for (int s = analysis->supernode_count - 1; s >= 0; s--) {
        const vc_supernode *node = &analysis->supernodes[s];
        bool small = is_small(node);
        bool negate = node->sign < 0;
        for (int64_t c = 0; c < count; c += small ? 1 : together) {
            real *x = ldl->columns + c * analysis->order;
            if (small) {
                backward_by_loops(ldl, node, negate, x);
            } else {
                backward_by_kernels(ldl, node, negate, together, x);
            }
        }
    }
}

void vc_ldl_solve(vc_ldl *ldl, int count, real *x, int64_t stride) {
    int order = ldl->analysis->order;
    int most = ldl->analysis->solve_columns;
    const int *permutation = ldl->analysis->permutation;
    for (int first = 0; first < count; first += most) {
        int columns = vc_smaller(most, count - first);
        for (int64_t c = 0; c < columns; c++) {
            const real *in = x + (first + c) * stride;
            for (int k = 0; k < order; k++) {
                ldl->columns[k + c * order] = in[permutation[k]];
            }
        }
        forward(ldl, columns);
        backward(ldl, columns);
        for (int64_t c = 0; c < columns; c++) {
            real *out = x + (first + c) * stride;
            for (int k = 0; k < order; k++) {
                out[permutation[k]] = ldl->columns[k + c * order];
            }
        }
    }
}
