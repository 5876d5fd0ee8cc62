#include "theorem/conclusion.h"

#include "derive/subjects/derive.h"

#include <math.h>
#include <mpfr.h>
#include <string.h>

static void set_power_of_ten(mpq_ptr out, long exponent) {
    mpq_set_ui(out, 1, 1);
    mpz_ui_pow_ui(exponent >= 0 ? mpq_numref(out) : mpq_denref(out), 10,
                  (unsigned long)labs(exponent));
}

/* Sets `digits` and returns e, so that digits * 10^e is the nearest decimal of at most
 * `significant` digits on the chosen side of `value`. Only a zero `digits` ends in 0. */
static long round_decimal(mpz_ptr digits, mpq_srcptr value, int significant, bool round_up) {
    if (mpq_sgn(value) == 0) {
        mpz_set_ui(digits, 0);
        return 0;
    }
    /* This exponent leaves too many digits. Repeated roundings in one direction equal one. */
    long exponent = (long)mpz_sizeinbase(mpq_numref(value), 10) -
                    (long)mpz_sizeinbase(mpq_denref(value), 10) - significant - 2;
    mpq_t scaled;
    mpq_init(scaled);
    set_power_of_ten(scaled, -exponent);
    mpq_mul(scaled, scaled, value);
    (round_up ? mpz_cdiv_q : mpz_fdiv_q)(digits, mpq_numref(scaled), mpq_denref(scaled));
    set_power_of_ten(scaled, significant > 1 ? significant : 1);
    while (mpz_cmpabs(digits, mpq_numref(scaled)) >= 0 || mpz_divisible_ui_p(digits, 10)) {
        (round_up ? mpz_cdiv_q_ui : mpz_fdiv_q_ui)(digits, digits, 10);
        exponent++;
    }
    mpq_clear(scaled);
    return exponent;
}

static void round_rational(mpq_ptr out, mpq_srcptr value, int significant, bool round_up) {
    mpz_t digits;
    mpz_init(digits);
    set_power_of_ten(out, round_decimal(digits, value, significant, round_up));
    mpz_mul(mpq_numref(out), mpq_numref(out), digits);
    mpq_canonicalize(out);
    mpz_clear(digits);
}

enum { LAYOUT_ROOM = 32 };

/* Writes the number 0.digits * 10^point in at most LAYOUT_ROOM more bytes than it has digits. */
static void lay_out(char *out, const char *digits, long point) {
    static const char zeros[] = "0000000000000000";
    int count = (int)strlen(digits);
    size_t size = (size_t)count + LAYOUT_ROOM;
    if (point > 0 && point < count) {
        snprintf(out, size, "%.*s.%s", (int)point, digits, digits + point);
    } else if (point >= count && (point <= 16 || point == count)) {
        snprintf(out, size, "%s%.*s", digits, (int)point - count, zeros);
    } else if (point <= 0 && point > -4) {
        snprintf(out, size, "0.%.*s%s", (int)-point, zeros, digits);
    } else {
        snprintf(out, size, "%c%s%se%+ld", digits[0], count > 1 ? "." : "", digits + 1, point - 1);
    }
}

char *vc_end_text(const vc_end *end, int significant, bool round_up) {
    if (end->infinite) {
        return strdup(end->infinite > 0 ? "inf" : "-inf");
    }
    mpz_t rounded;
    mpz_init(rounded);
    long exponent = round_decimal(rounded, end->value, significant, round_up);
    size_t size = mpz_sizeinbase(rounded, 10) + 2;
    char *digits = malloc(size);
    char *text = digits ? malloc(size + LAYOUT_ROOM) : NULL;
    if (text) {
        int sign_length = mpz_sgn(rounded) < 0;
        const char *magnitude = mpz_get_str(digits, 10, rounded) + sign_length;
        text[0] = '-';
        lay_out(text + sign_length, magnitude, (long)strlen(magnitude) + exponent);
    }
    free(digits);
    mpz_clear(rounded);
    return text;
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

static double rounded_up(mpq_srcptr value) {
    MPFR_DECL_INIT(rounded, 53);
    mpfr_set_q(rounded, value, MPFR_RNDU);
    /* A subnormal result could be flushed to zero. */
    if (mpfr_sgn(rounded) > 0 && mpfr_get_exp(rounded) < -1020) {
        return 0x1p-1020;
    }
    return mpfr_get_d(rounded, MPFR_RNDU);
}

/* For finite ends that are in order. */
static void grade(vc_conclusion *out, int digits) {
    mpq_t lower, upper, gap, tolerance;
    mpq_inits(lower, upper, gap, tolerance, NULL);
    relative_gap(gap, out->lower.value, out->upper.value);
    out->gap = rounded_up(gap);
    round_rational(lower, out->lower.value, vc_printed_digits(digits), false);
    round_rational(upper, out->upper.value, vc_printed_digits(digits), true);
    relative_gap(gap, lower, upper);
    set_power_of_ten(tolerance, -(long)digits);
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
    if (problem->maximise) {
        vc_end lower = out->upper;
        out->upper = out->lower;
        out->lower = lower;
        negate(&out->lower);
        negate(&out->upper);
    }
    return VC_OK;
}

void vc_conclusion_clear(vc_conclusion *conclusion) {
    mpq_clears(conclusion->lower.value, conclusion->upper.value, NULL);
}
