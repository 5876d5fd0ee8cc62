/* Vericone's own solution file, version 1. docs/reference/cli.md describes it. */
#include "report/result.h"

#include <mpfr.h>

static void print_entry(const vc_result *result, const vc_point *point, int k, FILE *out) {
    if (!point->exact) {
        fprintf(out, "%d %.17g\n", k, point->value[k]);
    } else if (result->exact && vc_result_exact_value(result)) {
        gmp_fprintf(out, "%d %Qd\n", k, point->exact[k]);
    } else {
        int digits = 2 * vc_printed_digits(result->digits);
        mpfr_t value;
        mpfr_init2(value, 4 * (mpfr_prec_t)digits);
        mpfr_set_q(value, point->exact[k], MPFR_RNDN);
        mpfr_fprintf(out, "%d %.*Rg\n", k, digits, value);
        mpfr_clear(value);
    }
}

static void print_point(const vc_result *result, const char *name, const vc_point *point,
                        FILE *out) {
    if (!point->value) {
        return;
    }
    fprintf(out, "%s %d\n", name, point->size);
    for (int k = 0; k < point->size; k++) {
        if (point->exact ? mpq_sgn(point->exact[k]) != 0 : point->value[k] != 0) {
            print_entry(result, point, k, out);
        }
    }
}

static vc_code print_solution(FILE *out, const void *context, vc_error *error) {
    const vc_result *result = context;
    vc_status status = vc_result_status(result);
    if (status == VC_INFEASIBLE && isfinite(result->proven.statement.size)) {
        status = VC_UNKNOWN; /* the file is about the problem as written, which has no size */
    }
    char digest[65];
    if (vc_model_digest(vc_model_as_written(result->findings.model), digest) != VC_OK) {
        return vc_fail(error, VC_NO_MEMORY, "out of memory");
    }
    fprintf(out, "vericone-solution 1\nproblem %s\nstatus %s\n", digest, vc_status_name(status));
    if (isfinite(result->estimate)) {
        fprintf(out, "estimate %.17g\n", result->estimate);
    }
    bool ray = status == VC_UNBOUNDED || status == VC_DUAL_INFEASIBLE;
    print_point(result, ray ? "ray" : "x", &result->points.x, out);
    print_point(result, status == VC_INFEASIBLE ? "farkas" : "y", &result->points.y, out);
    fputs("end\n", out);
    return VC_OK;
}

vc_code vc_result_write_solution(const vc_result *result, const char *path, vc_error *error) {
    return vc_print_to_file(path, print_solution, result, error);
}

vc_code vc_result_solution(const vc_result *result, char **out, vc_error *error) {
    return vc_print_to_text(out, print_solution, result, error);
}
