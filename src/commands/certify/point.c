/* Hands a solver's point to the trusted judge, with an eigenvector where that asks for one. */
#include "commands/certify/certify.h"
#include "linalg/eigen.h"

#include <math.h>
#include <string.h>

enum { POINT_BITS = 1024 }; /* past the digits of any solver */

static bool should_stop(void *effort) {
    return vc_should_stop(effort);
}

static vc_code least_eigenvector(void *effort, int order, const double *packed, double *v) {
    vc_team *team = NULL;
    double *matrix = VC_NEW(double, (size_t)order *(size_t)order);
    vc_code code = matrix ? vc_team_new(1, &team) : VC_NO_MEMORY;
    for (int k = 0; code == VC_OK && k < vc_packed_size(order); k++) {
        code = isfinite(packed[k]) ? VC_OK : VC_UNPROVEN;
    }
    if (code == VC_OK) {
        for (int i = 0; i < order; i++) {
            memcpy(matrix + (size_t)i * (size_t)order, packed + vc_packed_size(i),
                   (size_t)(i + 1) * sizeof *packed);
        }
        vc_team_watch(team, effort);
        code = vc_eigen(team, order, matrix, true, v);
        memcpy(v, matrix, (size_t)order * sizeof *v);
    }
    vc_team_free(team);
    free(matrix);
    return code;
}

vc_code vc_review_point(const vc_model *problem, const vc_effort *effort, const vc_answer *answer,
                        double tolerance, vc_review *review) {
    const vc_inspection *look = &review->look;
    review->has_point = look->primal.present && look->said.claim <= VC_CLAIMS_FEASIBLE;
    if (!review->has_point) {
        return VC_OK;
    }
    vc_effort finishing = vc_effort_finishing(effort);
    vc_point_means means = {{POINT_BITS, should_stop, &finishing}, least_eigenvector};
    vc_point x;
    VC_TRY(vc_point_copy(answer->written.value ? &answer->written : &answer->points.x, &x));
    if (look->primal.negated) {
        vc_point_negate(&x);
    }
    vc_code code = vc_judge_point(problem, &x, &look->said, tolerance, &means, &review->point);
    vc_point_clear(&x);
    if (!vc_claims_point(look->said.claim)) {
        review->point.flaw = (vc_error){{0}};
    }
    return code;
}
