/* The linear system of an iteration, where V holds the rows of A in vector cones and M is the Schur
 * complement of the rest:
 *
 *     [ P + M   V' ] [ x ]   [ f ]
 *     [ V      -H  ] [ y ] = [ g ].
 *
 * It may be singular: the factors are then those of a nearby matrix. */
#ifndef VC_IPM_KKT_H
#define VC_IPM_KKT_H

#include "ipm/generic/schur.h"

/* All of this must outlive a solver. */
typedef struct {
    const vc_data *data;
    const vc_cones *cones;
    const vc_schur *schur;
    vc_team *team;
} vc_kkt_parts;

typedef struct vc_kkt vc_kkt;
struct vc_kkt {
    void (*destroy)(vc_kkt *kkt);
    /* The cones must be scaled at the point. False if the matrix is not finite. */
    bool (*factor)(vc_kkt *kkt, const vc_iterate *point);
    /* Overwrites (f, g) with (x, y). */
    void (*solve)(vc_kkt *kkt, real *vector);
    double flops; /* of one factorisation */
    double reals; /* that it needs in all */
};

#define vc_kkt_dense_new VC_REAL(vc_kkt_dense_new)
#define vc_kkt_sparse_new VC_REAL(vc_kkt_sparse_new)

/* Destroy a solver that is not NULL after a failure too. One that needs more than `room` reals
 * gives VC_LIMIT, with its `reals` set. The dense one takes no vector cones but the first two. */
vc_code vc_kkt_dense_new(const vc_kkt_parts *parts, double room, vc_kkt **out);
vc_code vc_kkt_sparse_new(const vc_kkt_parts *parts, double room, vc_kkt **out);

#endif
