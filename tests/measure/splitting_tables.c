/* Liu, Ryu and Yin's experiment: plain iterations of T2 from 0, with no scaling.
 *
 *     splitting_tables ITERATIONS PROBLEM...
 *
 * Their Table 2 counts the problems with 1 / |z| <= 0.08 at the end, and their Table 3 those whose
 * step is below 1e-3 after 50,000 iterations. Each line also gives the growth of |z| over the last
 * half of the iterations, which does not depend on the scale of the data. */
#include "drs/splitting.h"
#include "formats/read.h"

#include <cblas.h>

enum { TABLE_3_ITERATIONS = 50000 };

typedef struct {
    double half_norm, norm, step;
} outcome;

static vc_code iterate(vc_iteration *it, int iterations, outcome *out) {
    int size = it->splitting->scaled.size;
    while (it->iteration < iterations) {
        VC_TRY(vc_iteration_advance(it));
        if (it->iteration == iterations / 2) {
            out->half_norm = cblas_dnrm2(size, it->z, 1);
        }
        if (it->iteration <= TABLE_3_ITERATIONS) {
            out->step = it->step_norm;
        }
    }
    out->norm = cblas_dnrm2(size, it->z, 1);
    return VC_OK;
}

static vc_code measure(const char *path, int iterations, outcome *out, vc_error *error) {
    vc_model *model = NULL;
    VC_TRY(vc_model_read(path, &model, error));
    vc_splitting splitting;
    vc_iteration it = {0};
    vc_code code = vc_splitting_init(model, false, NULL, &splitting, error);
    if (code == VC_OK) {
        code = vc_iteration_init(&splitting, (vc_operator){.right_hand_side = true}, false, &it);
    }
    code = code == VC_OK ? iterate(&it, iterations, out) : code;
    vc_iteration_clear(&it);
    vc_splitting_clear(&splitting);
    vc_model_free(model);
    return code;
}

int main(int argc, char **argv) {
    long iterations = argc > 2 ? strtol(argv[1], NULL, 10) : 0;
    if (iterations < 2 || iterations > INT32_MAX) {
        fputs("usage: splitting_tables ITERATIONS PROBLEM...\n", stderr);
        return 2;
    }
    openblas_set_num_threads(1);
    int infeasible = 0;
    int not_strongly = 0;
    for (int k = 2; k < argc; k++) {
        outcome found = {0};
        vc_error error = {"the iteration failed"};
        if (measure(argv[k], (int)iterations, &found, &error) != VC_OK) {
            fprintf(stderr, "%s: %s\n", argv[k], error.message);
            return 2;
        }
        printf("%s  |z| %.4g  growth %.3f  step %.2e\n", argv[k], found.norm,
               found.norm / found.half_norm, found.step);
        infeasible += 1 / found.norm <= 8e-2;
        not_strongly += found.step < 1e-3;
    }
    printf("Of %d: %d infeasible (Table 2), %d not strongly infeasible (Table 3)\n", argc - 2,
           infeasible, not_strongly);
    return 0;
}
