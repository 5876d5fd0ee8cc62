/* Decimals and fractions as exact numbers. */
#include "model/number.h"

enum { SHORT_DIGITS = 19, EXPONENT_CAP = 10 * VC_MAX_NUMBER_LENGTH };

/* The digits from `first` to `last`, less any point, times 10^exponent. */
typedef struct {
    bool negative;
    const char *first, *last;
    int digits;           /* without leading and trailing zeros */
    uint64_t significand; /* meaningful up to SHORT_DIGITS digits */
    int exponent;
} decimal;

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static const char *scan_sign(const char *text, const char *end, bool *negative) {
    *negative = text < end && *text == '-';
    return text < end && (*text == '-' || *text == '+') ? text + 1 : text;
}

/* Returns the end of the digits, or NULL if there is none. */
static const char *scan_significand(const char *text, const char *end, decimal *out) {
    bool point = false;
    bool any = false;
    int digits = 0;
    uint64_t significand = 0;
    out->first = out->last = text;
    for (; text < end && (is_digit(*text) || (*text == '.' && !point)); text++) {
        if (*text == '.') {
            point = true;
            continue;
        }
        any = true;
        out->exponent -= point;
        significand = 10 * significand + (uint64_t)(*text - '0');
        digits += digits > 0 || *text != '0';
        if (*text != '0') {
            out->digits = digits;
            out->significand = significand;
            out->last = text + 1;
        }
    }
    out->exponent += digits - out->digits;
    return any ? text : NULL;
}

static bool scan_exponent(const char *text, const char *end, decimal *out) {
    if (*text != 'e' && *text != 'E' && *text != 'd' && *text != 'D') {
        return false;
    }
    bool negative = false;
    text = scan_sign(text + 1, end, &negative);
    const char *first = text;
    int exponent = 0;
    for (; text < end && is_digit(*text); text++) {
        exponent = exponent < EXPONENT_CAP ? 10 * exponent + (*text - '0') : exponent;
    }
    out->exponent += negative ? -exponent : exponent;
    return text > first && text == end;
}

/* The integer that the digits spell, ignoring a point among them. */
static vc_code set_digits(mpz_ptr out, const char *first, const char *last) {
    char *digits = VC_NEW(char, last - first + 2);
    if (!digits) {
        return VC_NO_MEMORY;
    }
    size_t count = 0;
    digits[count++] = '0';
    for (; first < last; first++) {
        if (*first != '.') {
            digits[count++] = *first;
        }
    }
    mpz_set_str(out, digits, 10);
    free(digits);
    return VC_OK;
}

static vc_code pool_quotient(vc_pool *pool, bool negative, mpq_ptr value, vc_number *out) {
    if (mpz_sgn(mpq_denref(value)) == 0) {
        return VC_BAD_INPUT;
    }
    mpq_canonicalize(value);
    if (negative) {
        mpq_neg(value, value);
    }
    return vc_number_from_mpq(pool, value, out);
}

static vc_code from_long_decimal(vc_pool *pool, const decimal *number, vc_number *out) {
    if (abs(number->digits + number->exponent) > 309) {
        return VC_LIMIT;
    }
    mpq_t value;
    mpq_init(value);
    vc_code code = set_digits(mpq_numref(value), number->first, number->last);
    mpz_ui_pow_ui(mpq_denref(value), 10, (unsigned)abs(number->exponent));
    if (number->exponent > 0) {
        mpz_mul(mpq_numref(value), mpq_numref(value), mpq_denref(value));
        mpz_set_ui(mpq_denref(value), 1);
    }
    if (code == VC_OK) {
        code = pool_quotient(pool, number->negative, value, out);
    }
    mpq_clear(value);
    return code;
}

static bool all_digits(const char *first, const char *last) {
    const char *text = first;
    while (text < last && is_digit(*text)) {
        text++;
    }
    return text > first && text == last;
}

static vc_code from_fraction(vc_pool *pool, const decimal *number, const char *slash,
                             const char *end, vc_number *out) {
    if (!all_digits(number->first, slash) || !all_digits(slash + 1, end)) {
        return VC_BAD_INPUT;
    }
    mpq_t value;
    mpq_init(value);
    vc_code code = set_digits(mpq_numref(value), number->first, slash);
    if (code == VC_OK) {
        code = set_digits(mpq_denref(value), slash + 1, end);
    }
    if (code == VC_OK) {
        code = pool_quotient(pool, number->negative, value, out);
    }
    mpq_clear(value);
    return code;
}

vc_code vc_number_from_text(vc_pool *pool, const char *text, size_t length, vc_number *out) {
    *out = vc_number_of(0);
    if (length > VC_MAX_NUMBER_LENGTH) {
        return VC_LIMIT;
    }
    const char *end = text + length;
    decimal number = {0};
    text = scan_significand(scan_sign(text, end, &number.negative), end, &number);
    if (text && text < end && *text == '/') {
        return from_fraction(pool, &number, text, end, out);
    }
    if (!text || (text < end && !scan_exponent(text, end, &number))) {
        return VC_BAD_INPUT;
    }
    if (number.digits > SHORT_DIGITS) {
        return from_long_decimal(pool, &number, out);
    }
    return vc_number_from_decimal(pool, number.negative, number.significand, number.exponent, out);
}
