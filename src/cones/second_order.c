/* Second-order cones, plain and rotated. */
#include "cones/cone.h"

#include <cblas.h>
#include <math.h>

static vc_code project(const vc_block *block, vc_cone_work *work, double *z) {
    (void)work;
    double tail = cblas_dnrm2(block->size - 1, z + 1, 1);
    if (tail > z[0]) {
        z[0] = fmax(0, (z[0] + tail) / 2);
        cblas_dscal(block->size - 1, tail > 0 ? z[0] / tail : 0, z + 1, 1);
    }
    return VC_OK;
}

static vc_code depth_of(const vc_block *block, vc_cone_work *work, bool dual, const double *z,
                        double enough, double *depth) {
    (void)work, (void)dual, (void)enough;
    int heads = vc_geometry_of(block->kind)->heads;
    double tail = cblas_dnrm2(block->size - heads, z + heads, 1);
    *depth =
        heads == 1 ? z[0] - tail : (z[0] + z[1]) / 2 - hypot((z[0] - z[1]) / 2, tail / M_SQRT2);
    return VC_OK;
}

/* Maps a rotated cone to a second-order one, and back. */
static void reflect(double *z) {
    double sum = (z[0] + z[1]) * M_SQRT1_2;
    z[1] = (z[0] - z[1]) * M_SQRT1_2;
    z[0] = sum;
}

static vc_code project_rotated(const vc_block *block, vc_cone_work *work, double *z) {
    reflect(z);
    vc_code code = project(block, work, z);
    reflect(z);
    return code;
}

const vc_geometry vc_second_order_geometry = {
    .family = VC_FAMILY_LORENTZ, .heads = 1, .flops = {100}, .project = project, .depth = depth_of};
const vc_geometry vc_rotated_geometry = {.family = VC_FAMILY_LORENTZ,
                                         .heads = 2,
                                         .flops = {100},
                                         .project = project_rotated,
                                         .depth = depth_of};
