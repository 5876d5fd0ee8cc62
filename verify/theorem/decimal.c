#include "theorem/decimal.h"

#include "model/number.h"
#include "model/point.h"

#include <math.h>
#include <mpfr.h>
#include <string.h>

static double double_of(mpfr_srcptr value, bool up) {
    int sign = mpfr_sgn(value);
    if (mpfr_regular_p(value) && mpfr_get_exp(value) < -1020) {
        return (sign > 0) == up ? sign * 0x1p-1020 : 0;
    }
    return mpfr_get_d(value, up ? MPFR_RNDU : MPFR_RNDD);
}

double vc_rounded(mpq_srcptr value, bool up) {
    MPFR_DECL_INIT(rounded, 53);
    mpfr_set_q(rounded, value, up ? MPFR_RNDU : MPFR_RNDD);
    return double_of(rounded, up);
}

double vc_rounded_text(const char *text, bool up) {
    MPFR_DECL_INIT(rounded, 53);
    char *end = NULL;
    mpfr_strtofr(rounded, text, &end, 0, up ? MPFR_RNDU : MPFR_RNDD);
    if (*end != '/') {
        return end > text && *end == '\0' ? double_of(rounded, up) : NAN;
    }
    vc_pool pool = {0};
    vc_number number;
    double value = NAN;
    if (vc_number_from_text(&pool, text, strlen(text), &number) == VC_OK) {
        value = number.exact ? vc_rounded(number.exact->rational, up) : number.value;
    }
    vc_pool_clear(&pool);
    return value;
}

void vc_set_power_of_ten(mpq_ptr out, long exponent) {
    mpq_set_ui(out, 1, 1);
    mpz_ui_pow_ui(exponent >= 0 ? mpq_numref(out) : mpq_denref(out), 10,
                  (unsigned long)labs(exponent));
}

/* Sets `digits` and returns e, so that digits * 10^e is the nearest decimal of at most
 * `significant` digits on the chosen side of `value`. Only a zero `digits` ends in 0. */
static long round_decimal(mpz_ptr digits, mpq_srcptr value, int significant, bool up) {
    if (mpq_sgn(value) == 0) {
        mpz_set_ui(digits, 0);
        return 0;
    }
    /* This exponent leaves too many digits. Repeated roundings in one direction equal one. */
    long exponent = (long)mpz_sizeinbase(mpq_numref(value), 10) -
                    (long)mpz_sizeinbase(mpq_denref(value), 10) - significant - 2;
    mpq_t scaled;
    mpq_init(scaled);
    vc_set_power_of_ten(scaled, -exponent);
    mpq_mul(scaled, scaled, value);
    (up ? mpz_cdiv_q : mpz_fdiv_q)(digits, mpq_numref(scaled), mpq_denref(scaled));
    vc_set_power_of_ten(scaled, significant > 1 ? significant : 1);
    while (mpz_cmpabs(digits, mpq_numref(scaled)) >= 0 || mpz_divisible_ui_p(digits, 10)) {
        (up ? mpz_cdiv_q_ui : mpz_fdiv_q_ui)(digits, digits, 10);
        exponent++;
    }
    mpq_clear(scaled);
    return exponent;
}

void vc_round_to_digits(mpq_ptr out, mpq_srcptr value, int significant, bool up) {
    mpz_t digits;
    mpz_init(digits);
    vc_set_power_of_ten(out, round_decimal(digits, value, significant, up));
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

/* Both buffers have LAYOUT_ROOM + 2 more bytes than `significant`. */
static void write_decimal(char *out, char *digits, mpq_srcptr value, int significant, bool up) {
    mpz_t rounded;
    mpz_init(rounded);
    long exponent = round_decimal(rounded, value, significant, up);
    int sign_length = mpz_sgn(rounded) < 0;
    const char *magnitude = mpz_get_str(digits, 10, rounded) + sign_length;
    out[0] = '-';
    lay_out(out + sign_length, magnitude, (long)strlen(magnitude) + exponent);
    mpz_clear(rounded);
}

char *vc_decimal_text(mpq_srcptr value, int significant, bool up) {
    size_t size = (size_t)significant + LAYOUT_ROOM + 2;
    char *text = malloc(2 * size);
    if (text) {
        write_decimal(text, text + size, value, significant, up);
    }
    return text;
}

vc_decimal vc_short_decimal(mpq_srcptr value, int significant, bool up) {
    vc_decimal out;
    vc_decimal digits;
    write_decimal(out.text, digits.text, value, significant < 17 ? significant : 17, up);
    return out;
}

vc_decimal vc_double_decimal(double value, int significant, bool up) {
    mpq_t exact;
    mpq_init(exact);
    vc_mpq_set_double(exact, value);
    vc_decimal out = vc_short_decimal(exact, significant, up);
    mpq_clear(exact);
    return out;
}

char *vc_rational_text(mpq_srcptr value) {
    size_t size = mpz_sizeinbase(mpq_numref(value), 10) + mpz_sizeinbase(mpq_denref(value), 10) + 3;
    char *text = malloc(size);
    if (text) {
        mpq_get_str(text, 10, value);
    }
    return text;
}
