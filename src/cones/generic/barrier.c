#include "cones/generic/barrier.h"

#define ENTRIES(name, kind, dual)                                                                  \
    [kind] = &VC_REAL(vc_##name##_barrier), [dual] = &VC_REAL(vc_##name##_barrier),
const vc_barrier *const vc_barriers[VC_SET_KIND_COUNT] = {VC_FOR_EACH_BARRIER_CONE(ENTRIES)};

#if VC_REAL_BITS == 53

/* The point is scaled to about 1, so that the barrier neither overflows nor underflows. */
vc_code vc_barrier_depth(const vc_block *block, vc_cone_work *work, bool dual, const double *z,
                         double enough, double *depth) {
    const vc_barrier *barrier = vc_barriers[block->kind];
    size_t count = (size_t)(block->size + barrier->work_size(block));
    VC_TRY(vc_reserve(&work->reals, &work->real_capacity, count, sizeof(double)));
    double *point = work->reals;
    double *own = point + block->size;
    vc_zero((int64_t)count, point);
    if (barrier->prepare) {
        barrier->prepare(block, own);
    }
    double size = vc_largest_magnitude(z, block->size) * sqrt(block->size);
    int exponent = 0;
    frexp(size + fabs(enough), &exponent);
    double outside = enough;
    double shift = enough;
    *depth = -8 * size - fabs(enough);
    for (int pass = 0; pass <= VC_BISECTIONS && *depth < enough; pass++) {
        for (int k = 0; k < block->size; k++) {
            point[k] = ldexp(z[k] - shift * vc_cone_centre(block, k), -exponent);
        }
        *(barrier->contains(block, own, dual ? VC_DUAL : VC_PRIMAL, point) ? depth : &outside) =
            shift;
        shift = *depth / 2 + outside / 2;
    }
    return VC_OK;
}

#endif
