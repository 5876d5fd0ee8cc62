#include "theorem/conclusion.h"

#include "base/text.h"
#include "theorem/facts.h"

#include <float.h>
#include <math.h>
#include <mpfr.h>
#include <string.h>

enum { MOST_ROOT_DIGITS = 100000 };

char *vc_end_text(const vc_end *end, int significant, bool round_up) {
    return end->infinite ? strdup(end->infinite > 0 ? "inf" : "-inf")
                         : vc_decimal_text(end->value, significant, round_up);
}

/* (upper - lower) / max(1, (|upper| + |lower|) / 2) */
static void relative_gap(mpq_ptr gap, mpq_srcptr lower, mpq_srcptr upper) {
    mpq_t size;
    mpq_init(size);
    mpq_abs(size, lower);
    mpq_abs(gap, upper);
    mpq_add(size, size, gap);
    mpq_div_2exp(size, size, 1);
    mpq_sub(gap, upper, lower);
    if (mpq_cmp_ui(size, 1, 1) > 0) {
        mpq_div(gap, gap, size);
    }
    mpq_clear(size);
}

/* For finite ends that are in order. */
static void grade(vc_conclusion *out, int digits) {
    mpq_t lower, upper, gap, tolerance;
    mpq_inits(lower, upper, gap, tolerance, NULL);
    relative_gap(gap, out->lower.value, out->upper.value);
    out->gap = vc_rounded(gap, true);
    vc_round_to_digits(lower, out->lower.value, vc_printed_digits(digits), false);
    vc_round_to_digits(upper, out->upper.value, vc_printed_digits(digits), true);
    relative_gap(gap, lower, upper);
    vc_set_power_of_ten(tolerance, -(long)digits);
    out->status = mpq_cmp(gap, tolerance) <= 0 ? VC_OPTIMAL : VC_BOUNDED;
    mpq_clears(lower, upper, gap, tolerance, NULL);
}

static bool is_about_problem(const vc_claim *claim, vc_goal goal) {
    return claim->goal == goal && claim->subject.name[0] == '\0';
}

static bool holds_outright(const vc_certificate *certificate, vc_goal goal) {
    for (int k = 0; k < certificate->claim_count; k++) {
        if (is_about_problem(certificate->claims[k], goal) && !certificate->claims[k]->assumed) {
            return true;
        }
    }
    return false;
}

/* Takes the tightest bound with this goal; of two equal ones, the one that assumes nothing. */
static void tighten(vc_end *end, const vc_certificate *certificate, vc_goal goal, bool assuming) {
    for (int k = 0; k < certificate->claim_count; k++) {
        const vc_claim *claim = certificate->claims[k];
        if (!is_about_problem(claim, goal) || (claim->assumed && !assuming)) {
            continue;
        }
        int gain = goal == VC_GOAL_LOWER ? mpq_cmp(claim->bound, end->value)
                                         : mpq_cmp(end->value, claim->bound);
        if (end->infinite || gain > 0 || (gain == 0 && !claim->assumed)) {
            end->infinite = 0;
            end->assumed = claim->assumed;
            mpq_set(end->value, claim->bound);
        }
    }
}

static bool has_value(const vc_claim *claim, vc_goal goal) {
    return is_about_problem(claim, goal) && !claim->assumed && claim->value.name[0] != '\0';
}

/* A number that is both an upper and a lower bound, or NULL. The same polynomial and interval are
 * the same number. */
static const vc_operation *common_value(const vc_certificate *certificate) {
    vc_claim *const *claims = certificate->claims;
    for (int u = 0; u < certificate->claim_count; u++) {
        for (int l = 0; has_value(claims[u], VC_GOAL_UPPER) && l < certificate->claim_count; l++) {
            const vc_combination *above = claims[u]->value.arguments;
            const vc_combination *below = claims[l]->value.arguments;
            if (has_value(claims[l], VC_GOAL_LOWER) && vc_combination_equal(above, below) &&
                vc_combination_equal(above + 1, below + 1)) {
                return &claims[u]->value;
            }
        }
    }
    return NULL;
}

/* For finite ends. Keeps the root only if their decimals can isolate it. */
static vc_code find_root(const vc_certificate *certificate, int digits, vc_conclusion *out) {
    const vc_operation *value = common_value(certificate);
    if (!value || out->lower.assumed || out->upper.assumed) {
        return VC_OK;
    }
    VC_TRY(vc_root_read(value, &out->root, NULL));
    mpq_t lower, upper;
    mpq_inits(lower, upper, NULL);
    for (int n = vc_printed_digits(digits); !out->root_digits && n <= MOST_ROOT_DIGITS; n *= 2) {
        vc_round_to_digits(lower, out->lower.value, n, false);
        vc_round_to_digits(upper, out->upper.value, n, true);
        out->root_digits = vc_root_is_isolated(&out->root, lower, upper) ? n : 0;
    }
    mpq_clears(lower, upper, NULL);
    if (out->root_digits == 0) {
        vc_root_clear(&out->root);
    }
    return VC_OK;
}

static void conclude_minimum(const vc_model *problem, const vc_certificate *certificate, int digits,
                             vc_conclusion *out) {
    bool ray = holds_outright(certificate, VC_GOAL_RAY);
    if (holds_outright(certificate, VC_GOAL_INFEASIBLE)) {
        out->status = VC_INFEASIBLE;
        out->lower.infinite = 1;
        return;
    }
    if ((ray && holds_outright(certificate, VC_GOAL_UPPER)) ||
        vc_derived_unbounded(problem, certificate)) {
        out->status = VC_UNBOUNDED;
        out->upper.infinite = -1;
        return;
    }
    /* A ray leaves no finite optimum for an assumption to be about. */
    tighten(&out->lower, certificate, VC_GOAL_LOWER, !ray);
    tighten(&out->upper, certificate, VC_GOAL_UPPER, !ray);
    if (ray) {
        out->status = VC_DUAL_INFEASIBLE;
    } else if (out->lower.infinite || out->upper.infinite) {
        out->status = out->lower.infinite && out->upper.infinite ? VC_UNKNOWN : VC_PARTIAL;
    } else if (mpq_cmp(out->lower.value, out->upper.value) > 0) {
        out->contradictory = true;
    } else {
        grade(out, digits);
    }
}

static void negate(vc_end *end) {
    end->infinite = -end->infinite;
    mpq_neg(end->value, end->value);
}

vc_code vc_conclude(const vc_model *problem, const vc_certificate *certificate, int digits,
                    vc_conclusion *out) {
    *out = (vc_conclusion){
        .status = VC_UNKNOWN, .lower.infinite = -1, .upper.infinite = 1, .gap = INFINITY};
    mpq_inits(out->lower.value, out->upper.value, NULL);
    conclude_minimum(problem, certificate, digits, out);
    VC_TRY(out->status == VC_OPTIMAL || out->status == VC_BOUNDED
               ? find_root(certificate, digits, out)
               : VC_OK);
    out->upper.of_dual = out->upper.assumed;
    if (problem->maximise) {
        vc_end lower = out->upper;
        out->upper = out->lower;
        out->lower = lower;
        negate(&out->lower);
        negate(&out->upper);
        if (out->root.degree > 0) {
            vc_root_negate(&out->root);
        }
    }
    return VC_OK;
}

void vc_conclusion_clear(vc_conclusion *conclusion) {
    mpq_clears(conclusion->lower.value, conclusion->upper.value, NULL);
    vc_root_clear(&conclusion->root);
}

vc_code vc_describe_root(const vc_conclusion *conclusion, FILE *out) {
    if (conclusion->root.degree == 0) {
        return VC_OK;
    }
    char *lower = vc_end_text(&conclusion->lower, conclusion->root_digits, false);
    char *upper = vc_end_text(&conclusion->upper, conclusion->root_digits, true);
    vc_code code = lower && upper ? VC_OK : VC_NO_MEMORY;
    if (code == VC_OK) {
        fputs("The optimal value is exactly the only root of ", out);
        vc_root_print_polynomial(&conclusion->root, out);
        fprintf(out, " between %s and %s.\n", lower, upper);
    }
    free(lower);
    free(upper);
    return code;
}

static vc_code print_coefficients(FILE *out, const void *context, vc_error *error) {
    const vc_root *root = context;
    (void)error;
    for (int k = 0; k <= root->degree; k++) {
        gmp_fprintf(out, k > 0 ? " %Qd" : "%Qd", root->polynomial.exact[k]);
    }
    return VC_OK;
}

static double nearest(mpq_srcptr value) {
    MPFR_DECL_INIT(rounded, 53);
    mpfr_set_q(rounded, value, MPFR_RNDN);
    /* A limit past the doubles must not read as none. */
    return mpq_sgn(value) == 0 ? 0 : fmin(fmax(mpfr_get_d(rounded, MPFR_RNDN), DBL_MIN), DBL_MAX);
}

vc_code vc_statement_init(const vc_model *problem, const vc_certificate *certificate, int digits,
                          vc_statement *out) {
    *out = (vc_statement){.is_set = true, .size = INFINITY};
    const vc_variant *variant = problem->variant;
    if (variant) {
        out->tolerance = nearest(variant->tolerance);
        out->size = mpq_sgn(variant->size) > 0 ? nearest(variant->size) : INFINITY;
        out->integer = variant->integer;
    }
    VC_TRY(vc_conclude(problem, certificate, digits, &out->conclusion));
    const vc_end *ends[2] = {&out->conclusion.lower, &out->conclusion.upper};
    int printed = vc_printed_digits(digits);
    if (out->conclusion.root.degree > 0) {
        printed = out->conclusion.root_digits;
        VC_TRY(vc_print_to_text(&out->polynomial, print_coefficients, &out->conclusion.root, NULL));
    }
    for (int up = 0; up < 2; up++) {
        const vc_end *end = ends[up];
        out->bound[up] = end->infinite ? end->infinite * INFINITY : vc_rounded(end->value, up);
        out->text[up] = vc_end_text(end, printed, up);
        out->of_dual[up] = end->of_dual;
        out->conditional |= end->assumed;
    }
    bool coincide =
        !ends[0]->infinite && !ends[1]->infinite && mpq_equal(ends[0]->value, ends[1]->value);
    out->exact = coincide ? vc_rational_text(ends[0]->value) : NULL;
    return out->text[0] && out->text[1] && (out->exact || !coincide) ? VC_OK : VC_NO_MEMORY;
}

void vc_statement_clear(vc_statement *statement) {
    if (statement->is_set) {
        vc_conclusion_clear(&statement->conclusion);
    }
    free(statement->text[0]);
    free(statement->text[1]);
    free(statement->exact);
    free(statement->polynomial);
}
