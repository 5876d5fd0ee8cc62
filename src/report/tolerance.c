#include "report/tolerance.h"

#include "commands/tolerance/signs.h"
#include "report/report.h"
#include "report/snap.h"

#include <string.h>

static vc_code add_limits(const vc_result *result, json_t *object) {
    const vc_statement *proven = &result->proven.statement;
    VC_TRY(vc_json_set(object, "tolerance", json_real(proven->tolerance)));
    VC_TRY(vc_json_set(object, "size", vc_json_number(proven->size)));
    return vc_json_set(object, "size_decides", json_boolean(result->size_decides));
}

vc_code vc_tolerance_json(const vc_result *result, json_t *object) {
    if (vc_variant_is_tolerant(result->findings.model->variant)) {
        return add_limits(result, object);
    }
    if (!result->proven.also) {
        return VC_OK;
    }
    const vc_statement *proven = &result->proven.also->statement;
    json_t *within =
        json_pack("{s:s, s:s, s:s}", "status", vc_status_name(proven->conclusion.status), "lower",
                  proven->text[0], "upper", proven->text[1]);
    VC_TRY(vc_json_set(object, "within_tolerance", within));
    VC_TRY(add_limits(result->beside, within));
    if (result->doubt == VC_DOUBT_NONE) {
        return VC_OK;
    }
    const char *reason = result->doubt == VC_DOUBT_ROUNDING ? "rounding" : "unanswered";
    VC_TRY(vc_json_set(within, "reason", json_string(reason)));
    double by = vc_infeasible_by(&result->findings);
    VC_TRY(isfinite(by) ? vc_json_set(within, "infeasible_by", json_real(by)) : VC_OK);
    return result->cause ? vc_json_set(within, "cause", json_incref(result->cause)) : VC_OK;
}

/* As a user would type it: 1e-9, and not 1e-09. */
static vc_decimal typed(double value, int digits) {
    vc_decimal out;
    for (int used = 1; used <= digits; used++) {
        snprintf(out.text, sizeof out.text, "%.*g", value >= 1 && value < 1e6 ? digits : used,
                 value);
        if (strtod(out.text, NULL) == value) {
            break;
        }
    }
    char *exponent = strchr(out.text, 'e');
    if (exponent) {
        snprintf(exponent, sizeof "e-308", "e%d", (int)strtol(exponent + 1, NULL, 10) % 1000);
    }
    return out;
}

void vc_print_limits(const vc_statement *proven, FILE *out) {
    if (proven->tolerance > 0) {
        fprintf(out, " within tolerance %s", typed(proven->tolerance, 17).text);
    }
    if (isfinite(proven->size)) {
        fprintf(out, " %s size %s", proven->tolerance > 0 ? "and" : "within",
                typed(proven->size, 17).text);
    }
}

static void print_size_warning(const vc_result *result, FILE *out) {
    if (result->size_decides) {
        fputs("  The size limit decides this value: a larger --size gives a better one, and the "
              "problem may be unbounded.\n",
              out);
    } else if (vc_result_status(result) == VC_INFEASIBLE &&
               isfinite(result->proven.statement.size)) {
        fputs("  Points beyond the size are not ruled out.\n", out);
    }
}

void vc_print_tolerant_scope(const vc_result *result, FILE *out) {
    const vc_variant *variant = result->findings.model->variant;
    if (!vc_variant_is_tolerant(variant)) {
        return;
    }
    fputs("  This is about the tolerant problem, and not about the problem as written.\n", out);
    if (mpq_sgn(variant->tolerance) > 0 &&
        vc_reading_has(result->findings.model->reading, VC_READ_QUADRATIC_CONES)) {
        fputs("  A quadratic row that is read as a cone is loosened as that cone: its norm, and "
              "not its square, may miss by the tolerance.\n",
              out);
    }
    if (variant->shifts.count > 0) {
        fprintf(out, "  A multiple of I within the tolerance is added to %d quadratic%s.\n",
                variant->shifts.count, variant->shifts.count == 1 ? "" : "s");
    }
    print_size_warning(result, out);
}

static void print_as_written(const vc_result *result, const json_t *within, FILE *out) {
    const json_t *by = json_object_get(within, "infeasible_by");
    vc_status status = vc_result_status(result);
    if (status == VC_INFEASIBLE && by) {
        fprintf(out, "Infeasible as written, but only by about %s.",
                typed(json_number_value(by), 1).text);
    } else if (status == VC_INFEASIBLE) {
        fprintf(out, "Infeasible as written, but only by less than %s.",
                typed(result->beside->proven.statement.tolerance, 17).text);
    } else if (status == VC_UNBOUNDED || status == VC_DUAL_INFEASIBLE) {
        fputs("No optimum as written, but only along a direction that gains next to nothing.", out);
    } else if (result->doubt == VC_DOUBT_ROUNDING) {
        fputs("The optimum as written hangs on the last digits of the data.", out);
    } else {
        fputs(result->findings.nonconvex ? "Not convex as written, but only just."
                                         : "No optimum was proven as written.",
              out);
    }
}

/* The digits on which both bounds agree, where these are enough to name a value. */
static void print_value(const vc_statement *proven, FILE *out) {
    for (int digits = 8; digits >= 5; digits--) {
        char ends[2][32];
        for (int up = 0; up < 2; up++) {
            snprintf(ends[up], sizeof ends[up], "%.*g", digits, proven->bound[up]);
        }
        if (isfinite(proven->bound[0]) && strcmp(ends[0], ends[1]) == 0) {
            fprintf(out, "the optimum is %s.\n", ends[0]);
            return;
        }
    }
    fputs("the optimum is between these bounds.\n", out);
}

void vc_print_doubt(const vc_result *result, const json_t *object, FILE *out) {
    if (result->doubt == VC_DOUBT_NONE) {
        return;
    }
    const vc_statement *proven = &result->beside->proven.statement;
    vc_status status = proven->conclusion.status;
    print_as_written(result, json_object_get(object, "within_tolerance"), out);
    fprintf(out, " Within a tolerance of %s, ", typed(proven->tolerance, 17).text);
    if (status == VC_INFEASIBLE || status == VC_UNBOUNDED || status == VC_DUAL_INFEASIBLE) {
        fprintf(out, "%s.\n",
                status == VC_INFEASIBLE  ? "no feasible point exists"
                : status == VC_UNBOUNDED ? "it is unbounded"
                                         : "it has no optimum");
    } else {
        print_value(proven, out);
        fprintf(out, "  lower bound  %s\n  upper bound  %s\n", proven->text[0], proven->text[1]);
    }
    fputs("  This is proven", out);
    vc_print_limits(proven, out);
    fprintf(out, ". To ask for it directly, use --tolerance %s.\n",
            typed(proven->tolerance, 17).text);
    print_size_warning(result->beside, out);
    const char *posedness = vc_json_string_at(object, "posedness");
    if (result->doubt == VC_DOUBT_ROUNDING && posedness && strcmp(posedness, "well-posed") == 0) {
        fputs(
            "  It is well-posed only for changes that are smaller than the rounding of its data.\n",
            out);
    }
    vc_print_rounding_cause(result->cause, out);
    fputs("\nAs written:\n", out);
}
