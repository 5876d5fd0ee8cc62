#include "ipm/generic/iterate.h"

vc_iterate *vc_iterate_new(const vc_form *form) {
    vc_iterate *iterate = VC_NEW(vc_iterate, 1);
    real *entries = vc_reals_new(vc_iterate_length(form) + 2);
    if (!iterate || !entries) {
        free(iterate);
        free(entries);
        return NULL;
    }
    iterate->holders = 1;
    iterate->x = entries;
    iterate->s = iterate->x + form->columns;
    iterate->z = iterate->s + form->rows;
    return iterate;
}

void vc_iterate_hold(vc_iterate **slot, vc_iterate *iterate) {
    vc_iterate *old = *slot;
    if (iterate) {
        iterate->holders++;
    }
    *slot = iterate;
    if (old && --old->holders == 0) {
        free(old->x);
        free(old);
    }
}

static void move(int64_t count, const real *from, double step, const real *direction, real *out) {
    for (int64_t k = 0; k < count; k++) {
        out[k] = real_add(from[k], real_scale(direction[k], step));
    }
}

void vc_iterate_move(const vc_form *form, const vc_iterate *point, const vc_iterate *direction,
                     const double step[2], vc_iterate *out) {
    move((int64_t)form->columns + form->rows, point->x, step[VC_PRIMAL], direction->x, out->x);
    move(form->dual_size, point->z, step[VC_DUAL], direction->z, out->z);
    move(1, &point->tau, step[VC_PRIMAL], &direction->tau, &out->tau);
    move(1, &point->kappa, step[VC_PRIMAL], &direction->kappa, &out->kappa);
}
