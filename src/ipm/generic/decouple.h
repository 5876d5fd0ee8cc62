/* Combines the rows of each small cone so that its H becomes diagonal: T H T' = D, for a unit lower
 * triangle T. The eigenvalues of H range from mu to 1 / mu, so its entries lose the small ones. T
 * and D come from a root of H, which keeps them. */
#ifndef VC_IPM_DECOUPLE_H
#define VC_IPM_DECOUPLE_H

#include "ipm/generic/cone.h"

/* One row of T, left of the diagonal. It is empty outside the small cones. */
typedef struct {
    int first, end; /* the rows of its cone, or else itself alone */
    real *weights;  /* of the rows from `first` */
} vc_combined_row;

typedef struct {
    const vc_cones *cones;
    vc_combined_row *rows; /* per vector row */
    real *weights, *diagonal, *root;
} vc_decoupling;

#define vc_decoupling_init VC_REAL(vc_decoupling_init)
#define vc_decoupling_clear VC_REAL(vc_decoupling_clear)
#define vc_decoupling_update VC_REAL(vc_decoupling_update)
#define vc_decoupling_apply VC_REAL(vc_decoupling_apply)
#define vc_decoupling_apply_transposed VC_REAL(vc_decoupling_apply_transposed)

static inline bool vc_cone_is_small(const vc_cone *cone) {
    return cone->methods->root_width && cone->methods->root_width(cone->shape) > 0;
}

/* Clear it after a failure too. */
vc_code vc_decoupling_init(vc_decoupling *decoupling, const vc_cones *cones);
void vc_decoupling_clear(vc_decoupling *decoupling);

/* Computes T and the small cones' entries of `diagonal`, once the cones are scaled. */
void vc_decoupling_update(vc_decoupling *decoupling);

void vc_decoupling_apply(const vc_decoupling *decoupling, real *y);            /* y = T y */
void vc_decoupling_apply_transposed(const vc_decoupling *decoupling, real *y); /* y = T'y */

#endif
