/* The inside of a sparse factor. */
#ifndef VC_LINALG_SPARSE_FACTOR_H
#define VC_LINALG_SPARSE_FACTOR_H

#include "linalg/kernels.h"
#include "linalg/sparse_ldl.h"
#include "linalg/supernodes.h"

struct vc_ldl {
    const vc_ldl_analysis *analysis;
    vc_team *team;
    real *values;   /* the panels */
    real *inverses; /* of the diagonal of the factor */
    real *buffer;
    real *columns; /* the permuted right-hand sides */
    /* For the supernode that is being factored. */
    int *places;     /* of each row in its panel */
    real *cancelled; /* what updates of its own sign took from each diagonal entry */
    real *floors, *replacements;
};

#endif
