#include "cones/cone.h"

#include <cblas.h>
#include <math.h>

const vc_geometry vc_box_geometry = {.family = VC_FAMILY_BOX, .flops = {100}};

typedef struct {
    const vc_geometry *geometry;
    bool is_second; /* of the two kinds on its line */
} entry;

#define ONE_KIND(name, kind) [kind] = {&vc_##name##_geometry, false},
#define TWO_KINDS(name, kind, dual) ONE_KIND(name, kind)[dual] = {&vc_##name##_geometry, true},
static const entry TABLE[] = {VC_FOR_EACH_SYMMETRIC_CONE(ONE_KIND)
                                  VC_FOR_EACH_BARRIER_CONE(TWO_KINDS)};
_Static_assert(sizeof TABLE / sizeof *TABLE == VC_SET_KIND_COUNT, "a cone is not in table.h");

const vc_geometry *vc_geometry_of(vc_set_kind kind) {
    return TABLE[kind].geometry;
}

int vc_axis_entry(const vc_block *block, int coordinate) {
    int k = coordinate - block->start;
    if (block->kind == VC_SET_BOX) {
        return (block->upper[k].value == INFINITY) - (block->lower[k].value == -INFINITY);
    }
    return vc_cone_centre(block, k);
}

void vc_cone_add_unit(const vc_block *block, double amount, double *z) {
    bool is_matrix = block->kind == VC_SET_SEMIDEFINITE; /* whose diagonal is quicker to walk */
    for (int k = 0, step = 1; k < block->size; step += is_matrix, k += step) {
        z[k] += amount * vc_cone_centre(block, k);
    }
}

bool vc_is_curving_coordinate(const vc_block *cone, int k) {
    const vc_geometry *geometry = vc_geometry_of(cone->kind);
    return geometry->is_curving && geometry->is_curving(cone, k);
}

int vc_unit_sign(const vc_block *block, int coordinate) {
    bool curving = vc_is_curving_coordinate(block, coordinate - block->start);
    return curving ? 0 : vc_axis_entry(block, coordinate);
}

double vc_largest_magnitude(const double *z, int count) {
    double largest = 0;
    for (int k = 0; k < count; k++) {
        double size = isnan(z[k]) ? INFINITY : fabs(z[k]);
        largest = size > largest ? size : largest;
    }
    return largest;
}

/* Work space for one call. Only a large block takes long enough to need a team that watches. */
static vc_code begin_work(const vc_effort *effort, const vc_block *block, vc_cone_work *work) {
    *work = (vc_cone_work){0};
    if (effort && vc_projection_flops(block) > 1e8) {
        VC_TRY(vc_team_new(1, &work->team));
        vc_team_watch(work->team, effort);
    }
    return VC_OK;
}

static vc_code end_work(vc_cone_work *work, vc_code code) {
    vc_team_free(work->team);
    vc_cone_work_clear(work);
    return code;
}

vc_code vc_cone_depth(const vc_effort *effort, const vc_block *block, bool dual, const double *z,
                      double enough, double *depth) {
    *depth = -INFINITY;
    if (!isfinite(vc_largest_magnitude(z, block->size)) || !isfinite(enough)) {
        return VC_OK;
    }
    vc_cone_work work;
    VC_TRY(begin_work(effort, block, &work));
    vc_code code = vc_geometry_of(block->kind)->depth(block, &work, dual, z, enough, depth);
    *depth = fmin(*depth, enough);
    return end_work(&work, code);
}

void vc_curved_depth(const vc_block *cone, mpq_t *z, mpf_ptr depth) {
    mpfr_t value;
    mpfr_t scratch;
    mpfr_inits2((mpfr_prec_t)mpf_get_prec(depth), value, scratch, (mpfr_ptr)NULL);
    vc_geometry_of(cone->kind)->precise_depth(cone, z, value, scratch);
    if (!mpfr_number_p(value)) {
        mpfr_set_zero(value, 1);
    }
    mpfr_get_f(depth, value, MPFR_RNDN);
    mpfr_clears(value, scratch, (mpfr_ptr)NULL);
}

/* Moreau: the projection of z onto a dual cone is z plus that of -z onto the cone. */
vc_code vc_project_cone(const vc_block *block, vc_cone_work *work, double *z) {
    const vc_geometry *geometry = vc_geometry_of(block->kind);
    VC_TRY(geometry->project ? VC_OK : VC_UNSUPPORTED);
    if (!TABLE[block->kind].is_second) {
        return geometry->project(block, work, z);
    }
    double *opposite = VC_NEW(double, block->size);
    VC_TRY(opposite ? VC_OK : VC_NO_MEMORY);
    cblas_daxpy(block->size, -1, z, 1, opposite, 1);
    vc_code code = geometry->project(block, work, opposite);
    cblas_daxpy(block->size, 1, opposite, 1, z, 1);
    free(opposite);
    return code;
}

double vc_projection_flops(const vc_block *block) {
    const double *flops = vc_geometry_of(block->kind)->flops;
    return (flops[0] + flops[1] * block->order) * block->size;
}

void vc_cone_work_clear(vc_cone_work *work) {
    free(work->reals);
    *work = (vc_cone_work){0};
}

/* That vector is the projection of -z onto the cone's dual. */
vc_code vc_add_negative_part_until(const vc_effort *effort, const vc_block *block, bool dual,
                                   const double *z, double *out) {
    VC_TRY(isfinite(vc_largest_magnitude(z, block->size)) ? VC_OK : VC_UNPROVEN);
    double *part = VC_NEW(double, block->size);
    VC_TRY(part ? VC_OK : VC_NO_MEMORY);
    double weight = dual ? M_SQRT1_2 : M_SQRT2;
    for (int k = 0; k < block->size; k++) {
        part[k] = vc_block_doubling(block, block->start + k) ? -z[k] * weight : -z[k];
    }
    vc_block other = *block;
    other.kind = dual ? block->kind : vc_dual_kind(block->kind);
    vc_cone_work work;
    vc_code code = begin_work(effort, block, &work);
    code = code == VC_OK ? vc_project_cone(&other, &work, part) : code;
    for (int k = 0; code == VC_OK && k < block->size; k++) {
        out[k] += vc_block_doubling(block, block->start + k) ? part[k] / weight : part[k];
    }
    free(part);
    return end_work(&work, code);
}
