/* The inside of a sparse factor. */
#ifndef VC_LINALG_SPARSE_FACTOR_H
#define VC_LINALG_SPARSE_FACTOR_H

#include "linalg/kernels.h"
#include "linalg/sparse_ldl.h"
#include "linalg/supernodes.h"

struct vc_ldl {
    const vc_ldl_analysis *analysis;
    vc_team *team;
    double unpolled; /* multiply-adds since the team was last polled */
    real *values;    /* the panels */
    real *inverses;  /* of the diagonal of the factor */
    real *buffer;
    real *columns;   /* the permuted right-hand sides */
    real *cancelled; /* the magnitudes of the updates to each diagonal entry */
    /* For the supernode that is being factored. */
    int *places; /* of each row in its panel */
    real *batch; /* narrow updates, spread out over the rows of its panel */
    int batch_width;
    bool batch_cancels;
    real *floors, *replacements;
};

#endif
