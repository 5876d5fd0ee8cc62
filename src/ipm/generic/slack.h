/* Dense matrices against matrices with the pattern of a block's slack.
 *
 * `rows` holds the block's rows alone, in the order of its shape. Dense matrices are whole, and of
 * the block's order. The shape and the team must outlive what is made from them, which is to be
 * freed after a failure too. */
#ifndef VC_IPM_SLACK_H
#define VC_IPM_SLACK_H

#include "ipm/form.h"
#include "ipm/loop.h"
#include "linalg/dense.h"

/* A sparse matrix acts on this many rows of a dense one at a time, which stay in the cache. */
enum { VC_STRIP = VC_REAL_BITS == 53 ? 32 : 16 };

static inline int vc_strip_count(int order) {
    return (order + VC_STRIP - 1) / VC_STRIP;
}

static inline int vc_strip_height(int order, int64_t strip) {
    int64_t rest = order - strip * VC_STRIP;
    return rest < VC_STRIP ? (int)rest : VC_STRIP;
}

/* The Cholesky factor S = FF', with sparse leading columns and a dense corner. */
typedef struct vc_slack_factor vc_slack_factor;

#define vc_slack_factor_new VC_REAL(vc_slack_factor_new)
#define vc_slack_factor_free VC_REAL(vc_slack_factor_free)
#define vc_slack_factorise VC_REAL(vc_slack_factorise)
#define vc_slack_invert VC_REAL(vc_slack_invert)
#define vc_slack_divide VC_REAL(vc_slack_divide)
#define vc_slack_solve_forward VC_REAL(vc_slack_solve_forward)
#define vc_slack_solve_backward VC_REAL(vc_slack_solve_backward)
vc_code vc_slack_factor_new(const vc_shape *shape, vc_team *team, vc_slack_factor **out);
void vc_slack_factor_free(vc_slack_factor *f);
bool vc_slack_factorise(vc_slack_factor *f, const real *rows);   /* false unless S is definite */
void vc_slack_invert(const vc_slack_factor *f, real *inverse);   /* inverse = S^-1 */
void vc_slack_divide(vc_slack_factor *f, real *matrix);          /* matrix = matrix S^-1 */
void vc_slack_solve_forward(const vc_slack_factor *f, real *x);  /* x = F^-1 x */
void vc_slack_solve_backward(const vc_slack_factor *f, real *x); /* x = F'^-1 x */

/* Products that cost one vector operation for each entry of the pattern. */
typedef struct vc_slack_product vc_slack_product;

/* Whether they beat dense ones. */
static inline bool vc_slack_is_sparse(const vc_shape *shape) {
    return (int64_t)shape->size * (VC_REAL_BITS == 53 ? 10 : 5) <
           (int64_t)shape->order * shape->order;
}

#define vc_slack_product_new VC_REAL(vc_slack_product_new)
#define vc_slack_product_free VC_REAL(vc_slack_product_free)
#define vc_slack_multiply VC_REAL(vc_slack_multiply)
#define vc_slack_gather VC_REAL(vc_slack_gather)
vc_code vc_slack_product_new(const vc_shape *shape, vc_team *team, vc_slack_product **out);
void vc_slack_product_free(vc_slack_product *p);

/* product = left * (the matrix with these rows), added to its old value if `keep`. */
void vc_slack_multiply(vc_slack_product *p, const real *left, const real *rows, bool keep,
                       real *product);

/* The rows of the multiplier whose matrix is sym(left right), where `right` is symmetric. */
void vc_slack_gather(vc_slack_product *p, const real *left, const real *right, real *rows);

/* Copies `columns` columns of `height` entries. */
static inline void vc_copy_strip(int height, int columns, const real *from, int64_t from_step,
                                 real *to, int64_t to_step) {
    for (int j = 0; j < columns; j++, from += from_step, to += to_step) {
        if (height == VC_STRIP) {
            __builtin_memcpy(to, from, VC_STRIP * sizeof(real));
        } else {
            vc_copy(height, from, to);
        }
    }
}

#endif
