/* Chooses the regularisation of a sparse system whose unknowns are x, then y, then some that need
 * none. Each column of the first two kinds begins with its diagonal entry. */
#ifndef VC_IPM_REGULARISE_H
#define VC_IPM_REGULARISE_H

#include "ipm/generic/iterate.h"
#include "linalg/sparse_ldl.h"

typedef struct {
    vc_ldl_pattern pattern;
    int x_end, y_end;
    bool *frail;   /* no cone adds to its diagonal entry */
    bool *coupled; /* it lies in a block, so its diagonal entry overstates its pivot */
    int *ranks;    /* in the order of elimination */
    real *shifts, *inverses;
    double caution; /* grows when a factorisation breaks down */
} vc_regulariser;

#define vc_regulariser_init VC_REAL(vc_regulariser_init)
#define vc_regulariser_analyse VC_REAL(vc_regulariser_analyse)
#define vc_regulariser_clear VC_REAL(vc_regulariser_clear)
#define vc_regularised_factor VC_REAL(vc_regularised_factor)

/* The caller then marks the unknowns of its cones. The pattern's arrays must outlive the
 * regulariser. Clear it after a failure too. */
vc_code vc_regulariser_init(vc_regulariser *r, const vc_ldl_pattern *pattern, int x_end, int y_end);
vc_code vc_regulariser_analyse(vc_regulariser *r, vc_ldl_analysis **out);
void vc_regulariser_clear(vc_regulariser *r);

/* False if the factors are not finite. */
bool vc_regularised_factor(vc_regulariser *r, vc_ldl *ldl, const real *values,
                           const vc_measures *point);

#endif
