#include "exact/dependencies.h"

#include "exact/lifting.h"

#include <math.h>

void vc_basis_clear(vc_basis *basis) {
    free(basis->independent);
    free(basis->pivot_rows);
    vc_dependencies_free(basis->dependents, basis->dependent_count);
    *basis = (vc_basis){0};
}

static vc_code read_basis(const vc_matrix *vectors, const vc_modular_lu *elimination,
                          const vc_effort *effort, double work, vc_basis *out) {
    int deficiency = vectors->columns - elimination->rank;
    out->independent = VC_NEW(int, elimination->rank);
    out->pivot_rows = VC_NEW(int, elimination->rank);
    out->dependents = VC_NEW(vc_dependency, deficiency);
    vc_lifter *lifter = deficiency > 0 ? vc_lifter_new(vectors, elimination, effort, work) : NULL;
    bool allocated =
        out->independent && out->pivot_rows && out->dependents && (lifter || deficiency == 0);
    vc_code code = allocated ? VC_OK : VC_NO_MEMORY;
    for (int k = 0; code == VC_OK && k < vectors->columns; k++) {
        int step = elimination->vector_step[k];
        if (step >= 0) {
            out->pivot_rows[out->rank] = elimination->pivot_coordinate[step];
            out->independent[out->rank++] = k;
        } else {
            vc_dependency *dependent = &out->dependents[out->dependent_count++];
            dependent->index = k;
            code = vc_lift(lifter, k, &dependent->combination);
        }
    }
    vc_lifter_free(lifter);
    return code;
}

/* Independence modulo a prime implies independence. A false dependence fails to lift, and then the
 * next prime is tried. */
vc_code vc_find_basis_within(const vc_matrix *vectors, const vc_effort *effort, double work,
                             vc_basis *out) {
    *out = (vc_basis){0};
    vc_code code = VC_UNPROVEN;
    for (int prime = 0; code == VC_UNPROVEN && prime < VC_PRIME_COUNT; prime++) {
        vc_basis basis = {0};
        vc_modular_lu elimination;
        code = vc_modular_eliminate(vectors, vectors->columns, prime, effort, &elimination);
        if (code == VC_OK) {
            code = read_basis(vectors, &elimination, effort, work, &basis);
        }
        vc_modular_clear(&elimination);
        if (code == VC_OK) {
            *out = basis;
        } else {
            vc_basis_clear(&basis);
        }
    }
    return code;
}

vc_code vc_find_basis(const vc_matrix *vectors, const vc_effort *effort, vc_basis *out) {
    return vc_find_basis_within(vectors, effort, INFINITY, out);
}

vc_code vc_find_dependencies(const vc_matrix *vectors, const vc_effort *effort, int **independent,
                             int *independent_count, vc_dependency **dependents,
                             int *dependent_count) {
    vc_basis basis;
    vc_code code = vc_find_basis(vectors, effort, &basis);
    *independent = basis.independent;
    *independent_count = basis.rank;
    *dependents = basis.dependents;
    *dependent_count = basis.dependent_count;
    free(basis.pivot_rows);
    return code;
}

vc_code vc_express_last_column_within(const vc_matrix *vectors, const vc_effort *effort,
                                      double work, vc_combination *out) {
    int last = vectors->columns - 1;
    vc_code code = VC_UNPROVEN;
    for (int prime = 0; code == VC_UNPROVEN && prime < VC_PRIME_COUNT; prime++) {
        vc_modular_lu elimination;
        code = vc_modular_eliminate(vectors, last, prime, effort, &elimination);
        if (code == VC_OK) {
            vc_lifter *lifter = vc_lifter_new(vectors, &elimination, effort, work);
            code = lifter ? vc_lift(lifter, last, out) : VC_NO_MEMORY;
            vc_lifter_free(lifter);
        }
        vc_modular_clear(&elimination);
    }
    return code;
}

vc_code vc_express_last_column(const vc_matrix *vectors, const vc_effort *effort,
                               vc_combination *out) {
    return vc_express_last_column_within(vectors, effort, INFINITY, out);
}
