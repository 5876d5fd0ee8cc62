/* A formula is evaluated exactly while it stays rational, and in intervals from there on. */
#include "model/formula.h"

#include <float.h>
#include <math.h>
#include <mpfi.h>
#include <string.h>

enum {
    MIDDLE_BITS = 1000, /* radii are doubles, so more need the model's `finer_bits` */
    FIRST_BITS = 1152,
    MOST_BITS = 16 * FIRST_BITS,
    MOST_DEPTH = 200,
    MOST_FACTORIAL = 10000,
    MOST_RATIONAL_BITS = 1 << 19 /* also the largest binary exponent of any intermediate value */
};

static const struct {
    const char *opening;
    int (*apply)(mpfi_ptr, mpfi_srcptr);
} functions[] = {{"sqrt(", mpfi_sqrt},
                 {"exp(", mpfi_exp},
                 {"log(", mpfi_log},
                 {"sin(", mpfi_sin},
                 {"cos(", mpfi_cos}};
enum { FUNCTION_COUNT = sizeof functions / sizeof *functions };

/* `range` always holds the value. */
typedef struct {
    bool is_rational;
    mpq_t rational;
    mpfi_t range;
} value;

typedef struct {
    const char *next, *end;
    mpfr_prec_t bits;
    int depth;
    vc_code code; /* the first failure; VC_UNPROVEN if more bits may help */
    const char *cause;
} parser;

static bool starts_with(const char *text, const char *end, const char *word) {
    return (size_t)(end - text) >= strlen(word) && memcmp(text, word, strlen(word)) == 0;
}

static bool is_in_name(char c) {
    return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || (c >= '0' && c <= '9') || c == '_';
}

bool vc_is_formula(const char *text, size_t length) {
    for (const char *c = text, *end = text + length; c < end; c++) {
        bool starts_name = c == text || !is_in_name(c[-1]);
        bool found =
            *c == '^' || *c == '!' ||
            (starts_name && starts_with(c, end, "pi") && (c + 2 == end || !is_in_name(c[2])));
        for (int k = 0; starts_name && !found && k < FUNCTION_COUNT; k++) {
            found = starts_with(c, end, functions[k].opening);
        }
        if (found) {
            return true;
        }
    }
    return false;
}

static bool require(parser *p, bool holds, vc_code code, const char *cause) {
    if (!holds && p->code == VC_OK) {
        p->code = code;
        p->cause = cause;
    }
    return p->code == VC_OK;
}

static bool accept(parser *p, const char *word) {
    while (p->next < p->end && (*p->next == ' ' || *p->next == '\t')) {
        p->next++;
    }
    bool found = p->code == VC_OK && starts_with(p->next, p->end, word);
    p->next += found ? strlen(word) : 0;
    return found;
}

static void value_init(const parser *p, value *x) {
    x->is_rational = true;
    mpq_init(x->rational);
    mpfi_init2(x->range, p->bits);
    mpfi_set_ui(x->range, 0);
}

static void value_clear(value *x) {
    mpq_clear(x->rational);
    mpfi_clear(x->range);
}

static size_t bits_of(mpq_srcptr x) {
    return mpz_sizeinbase(mpq_numref(x), 2) + mpz_sizeinbase(mpq_denref(x), 2);
}

static bool is_moderate(mpfr_srcptr end) {
    return mpfr_zero_p(end) ||
           (mpfr_regular_p(end) && labs(mpfr_get_exp(end)) <= MOST_RATIONAL_BITS);
}

static const char too_large[] = "a part of it is too large or too small";

/* Ends every operation. NaN and infinities fail here. */
static void settle(parser *p, value *x, bool is_rational) {
    x->is_rational = is_rational;
    if (is_rational) {
        require(p, bits_of(x->rational) <= MOST_RATIONAL_BITS, VC_LIMIT, too_large);
        mpfi_set_q(x->range, x->rational);
    }
    require(p, is_moderate(&x->range->left) && is_moderate(&x->range->right), VC_LIMIT, too_large);
}

static bool require_positive(parser *p, const value *x) {
    return require(p, mpfr_sgn(&x->range->left) > 0, VC_UNPROVEN,
                   "it takes a root or logarithm of a number that is not proven positive");
}

static bool require_nonzero(parser *p, const value *x) {
    return require(p, !mpfi_has_zero(x->range), VC_UNPROVEN,
                   "it divides by a number that is not proven nonzero");
}

static void combine(parser *p, value *x, const value *y,
                    void (*exactly)(mpq_ptr, mpq_srcptr, mpq_srcptr),
                    int (*in_intervals)(mpfi_ptr, mpfi_srcptr, mpfi_srcptr)) {
    if (p->code != VC_OK) {
        return;
    }
    bool is_rational = x->is_rational && y->is_rational;
    if (is_rational) {
        exactly(x->rational, x->rational, y->rational);
    } else {
        in_intervals(x->range, x->range, y->range);
    }
    settle(p, x, is_rational);
}

static void apply(parser *p, int (*function)(mpfi_ptr, mpfi_srcptr), value *x) {
    if (function == mpfi_sqrt && x->is_rational && mpz_perfect_square_p(mpq_numref(x->rational)) &&
        mpz_perfect_square_p(mpq_denref(x->rational))) {
        mpz_sqrt(mpq_numref(x->rational), mpq_numref(x->rational));
        mpz_sqrt(mpq_denref(x->rational), mpq_denref(x->rational));
        settle(p, x, true);
    } else if ((function != mpfi_sqrt && function != mpfi_log) || require_positive(p, x)) {
        function(x->range, x->range);
        settle(p, x, false);
    }
}

static bool is_small_integer(const value *x) {
    return x->is_rational && mpz_cmp_ui(mpq_denref(x->rational), 1) == 0 &&
           mpz_fits_sint_p(mpq_numref(x->rational));
}

/* By repeated squaring for a whole exponent, and otherwise as exp(y log x). */
static void raise_to(parser *p, value *x, const value *y) {
    if (!is_small_integer(y)) {
        apply(p, mpfi_log, x);
        combine(p, x, y, mpq_mul, mpfi_mul);
        if (p->code == VC_OK) {
            apply(p, mpfi_exp, x);
        }
        return;
    }
    long exponent = mpz_get_si(mpq_numref(y->rational));
    value square = *x;
    value_init(p, x);
    mpq_set_ui(x->rational, 1, 1);
    settle(p, x, true);
    for (long rest = labs(exponent); rest > 0; rest /= 2) {
        if (rest % 2 == 1 && (exponent > 0 || require_nonzero(p, &square))) {
            combine(p, x, &square, exponent > 0 ? mpq_mul : mpq_div,
                    exponent > 0 ? mpfi_mul : mpfi_div);
        }
        if (rest > 1) {
            combine(p, &square, &square, mpq_mul, mpfi_mul);
        }
    }
    value_clear(&square);
}

static void read_decimal(parser *p, value *out) {
    const char *first = p->next;
    for (; p->next < p->end; p->next++) {
        bool follows_e = p->next > first && (p->next[-1] | 0x20) == 'e';
        if (!is_in_name(*p->next) && *p->next != '.' &&
            !(follows_e && (*p->next == '+' || *p->next == '-'))) {
            break;
        }
    }
    vc_pool pool = {0};
    vc_number number;
    vc_code code = vc_number_from_text(&pool, first, (size_t)(p->next - first), &number);
    if (require(p, code == VC_OK, code,
                code == VC_BAD_INPUT ? "expected a number, pi, or sqrt, exp, log, sin or cos"
                : code == VC_LIMIT   ? too_large
                                     : vc_code_text(code))) {
        vc_number_to_mpq(number, out->rational);
        settle(p, out, true);
    }
    vc_pool_clear(&pool);
}

/* NOLINTBEGIN(misc-no-recursion): at most MOST_DEPTH deep */
static void read_sum(parser *p, value *out);

static void read_atom(parser *p, value *out) {
    int k = 0;
    while (k < FUNCTION_COUNT && !accept(p, functions[k].opening)) {
        k++;
    }
    if (k < FUNCTION_COUNT || accept(p, "(")) {
        read_sum(p, out);
        if (require(p, accept(p, ")"), VC_BAD_INPUT, "expected an operator or ')'") &&
            k < FUNCTION_COUNT) {
            apply(p, functions[k].apply, out);
        }
    } else if (accept(p, "pi")) {
        mpfi_const_pi(out->range);
        settle(p, out, false);
    } else {
        read_decimal(p, out);
    }
    if (accept(p, "!") && require(p,
                                  is_small_integer(out) && mpq_sgn(out->rational) >= 0 &&
                                      mpq_cmp_ui(out->rational, MOST_FACTORIAL, 1) <= 0,
                                  VC_BAD_INPUT, "'!' needs a whole number from 0 to 10000")) {
        mpz_fac_ui(mpq_numref(out->rational), mpz_get_ui(mpq_numref(out->rational)));
        settle(p, out, true);
    }
}

/* -2^2 is -4, and 2^3^2 is 2^9. */
static void read_factor(parser *p, value *out) {
    if (!require(p, p->depth < MOST_DEPTH, VC_LIMIT, "it is nested too deeply")) {
        return;
    }
    p->depth++;
    if (accept(p, "-")) {
        read_factor(p, out);
        mpq_neg(out->rational, out->rational);
        mpfi_neg(out->range, out->range);
    } else if (accept(p, "+")) {
        read_factor(p, out);
    } else {
        read_atom(p, out);
        if (accept(p, "^") || accept(p, "**")) {
            value exponent;
            value_init(p, &exponent);
            read_factor(p, &exponent);
            if (p->code == VC_OK) {
                raise_to(p, out, &exponent);
            }
            value_clear(&exponent);
        }
    }
    p->depth--;
}

static void read_product(parser *p, value *out) {
    read_factor(p, out);
    for (bool times; (times = accept(p, "*")) || accept(p, "/");) {
        value other;
        value_init(p, &other);
        read_factor(p, &other);
        if (times || require_nonzero(p, &other)) {
            combine(p, out, &other, times ? mpq_mul : mpq_div, times ? mpfi_mul : mpfi_div);
        }
        value_clear(&other);
    }
}

static void read_sum(parser *p, value *out) {
    read_product(p, out);
    for (bool plus; (plus = accept(p, "+")) || accept(p, "-");) {
        value other;
        value_init(p, &other);
        read_product(p, &other);
        combine(p, out, &other, plus ? mpq_add : mpq_sub, plus ? mpfi_add : mpfi_sub);
        value_clear(&other);
    }
}
/* NOLINTEND(misc-no-recursion) */

/* Finds a middle, and a power of two that is proven to reach both ends from it. That depends only
 * on the middle's size, so that certificates can store it. */
static void centre(parser *p, value *x, int finer_bits, mpq_ptr radius) {
    mpfr_t middle;
    mpfr_init2(middle, MIDDLE_BITS + finer_bits);
    mpfr_set_zero(middle, 1);
    long exponent = DBL_MIN_EXP;
    if (!mpfi_has_zero(x->range)) {
        mpfi_mid(middle, x->range);
        long relative = mpfr_get_exp(middle) - MIDDLE_BITS + 1;
        exponent = relative > exponent ? relative : exponent;
    }
    mpfr_get_q(x->rational, middle);
    mpfi_sub_fr(x->range, x->range, middle);
    mpfr_set_ui_2exp(middle, 1, exponent - finer_bits, MPFR_RNDN);
    mpfr_get_q(radius, middle);
    require(p,
            mpfr_cmpabs(&x->range->left, middle) <= 0 && mpfr_cmpabs(&x->range->right, middle) <= 0,
            VC_UNPROVEN, "too many of its digits cancel");
    mpfr_clear(middle);
}

vc_code vc_formula_evaluate(const char *text, size_t length, int finer_bits, mpq_ptr middle,
                            mpq_ptr radius, vc_error *error) {
    parser p = {.code = VC_UNPROVEN};
    for (mpfr_prec_t bits = FIRST_BITS; p.code == VC_UNPROVEN && bits <= MOST_BITS; bits *= 4) {
        p = (parser){.next = text, .end = text + length, .bits = bits + finer_bits};
        require(&p, length <= VC_MAX_NUMBER_LENGTH, VC_LIMIT, "it is too long");
        value x;
        value_init(&p, &x);
        read_sum(&p, &x);
        mpq_set_ui(radius, 0, 1);
        if (require(&p, accept(&p, "") && p.next == p.end, VC_BAD_INPUT, "expected an operator") &&
            !x.is_rational) {
            centre(&p, &x, finer_bits, radius);
        }
        mpq_swap(middle, x.rational);
        value_clear(&x);
    }
    return p.code == VC_OK ? VC_OK
                           : vc_fail(error, p.code == VC_UNPROVEN ? VC_BAD_INPUT : p.code,
                                     "a formula is refused: %s", p.cause);
}

vc_code vc_formula_enclose(vc_pool *pool, const char *text, size_t length, vc_number *middle,
                           double *radius, vc_error *error) {
    *middle = vc_number_of(0);
    mpq_t near;
    mpq_t reach;
    mpq_inits(near, reach, NULL);
    vc_code code = vc_formula_evaluate(text, length, 0, near, reach, error);
    if (code == VC_OK && (code = vc_number_from_mpq(pool, near, middle)) != VC_OK) {
        vc_explain(error, "%s",
                   code == VC_LIMIT ? "a formula's size is outside " VC_MAGNITUDES
                                    : vc_code_text(code));
    }
    *radius = code == VC_OK ? mpq_get_d(reach) : 0;
    mpq_clears(near, reach, NULL);
    return code;
}
