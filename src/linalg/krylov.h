/* The one Krylov method. Each step makes the preconditioned residual conjugate to earlier
 * directions, and moves along it as far as pays. */
#ifndef VC_LINALG_KRYLOV_H
#define VC_LINALG_KRYLOV_H

#include "linalg/real.h"

typedef enum {
    /* For a symmetric positive semidefinite system. It keeps one earlier direction. */
    VC_CONJUGATE_GRADIENTS,
    /* For any system. It keeps all directions, and minimises the residual over them. */
    VC_CONJUGATE_RESIDUALS
} vc_krylov_method;

typedef struct {
    vc_krylov_method method;
    /* The lengths of a solution and of a residual. Gradients pair the first `equations` entries of
     * a direction with the residual, and carry the others along. */
    int64_t unknowns, equations;
    int most_steps;
    void *context;
    /* Sets `direction` to a rough solution for the residual. False ends the iteration. */
    bool (*propose)(void *context, const real *residual, real *direction);
    /* effect = the system times `direction`. With residuals, that is the one just proposed. */
    void (*multiply)(void *context, const real *direction, real *effect);
    /* May be NULL. Sees the effect of a conjugate direction; false ends the iteration. */
    bool (*accept)(void *context, const real *residual, const real *effect);
    /* The squares of the last `weighted` equations count `weight` times. */
    int64_t weighted;
    real weight;
} vc_krylov;

#define vc_krylov_solve VC_REAL(vc_krylov_solve)

/* Adds to `solution`, and keeps `residual` = right-hand side - system times solution. It also ends
 * where the method breaks down. Returns the steps taken, or -1 when memory is short; the two
 * vectors agree even then. */
int vc_krylov_solve(const vc_krylov *krylov, real *solution, real *residual);

#endif
