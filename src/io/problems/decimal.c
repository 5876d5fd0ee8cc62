/* Exact numbers as text. */
#include "io/problems/write.h"
#include "io/problems/writers.h"

#include <string.h>

/* The most zeros that are spelled out in place of an exponent. */
static const char zeros[] = "000000";

/* Prints digits * 10^exponent, where the last digit is not 0. */
static void print_digits(const char *digits, long exponent, FILE *out) {
    long most = (long)sizeof zeros - 1;
    long point = (long)strlen(digits) + exponent;
    if (exponent >= 0 && exponent <= most) {
        fprintf(out, "%s%.*s", digits, (int)exponent, zeros);
    } else if (exponent < 0 && point > 0) {
        fprintf(out, "%.*s.%s", (int)point, digits, digits + point);
    } else if (exponent < 0 && -point <= most) {
        fprintf(out, "0.%.*s%s", (int)-point, zeros, digits);
    } else {
        fprintf(out, "%c%s%se%ld", *digits, digits[1] ? "." : "", digits + 1, point - 1);
    }
}

/* Prints integer * 10^exponent, for an integer that is not 0. */
static vc_code print_decimal(mpz_srcptr integer, long exponent, FILE *out) {
    char *text = VC_NEW(char, mpz_sizeinbase(integer, 10) + 2);
    if (!text) {
        return VC_NO_MEMORY;
    }
    mpz_get_str(text, 10, integer);
    for (size_t length = strlen(text); text[length - 1] == '0'; exponent++) {
        text[--length] = 0;
    }
    fputs(*text == '-' ? "-" : "", out);
    print_digits(text + (*text == '-'), exponent, out);

    free(text);
    return VC_OK;
}

static bool is_short(size_t digits) {
    return digits + 16 <= VC_MAX_NUMBER_LENGTH;
}

/* Finds integer * 10^-places = value, if the denominator's only factors are 2 and 5. */
static bool as_decimal(mpq_srcptr value, mpz_ptr integer, unsigned long *places) {
    unsigned long twos = mpz_scan1(mpq_denref(value), 0);
    unsigned long fives = 0;
    mpz_tdiv_q_2exp(integer, mpq_denref(value), twos);
    for (; mpz_divisible_ui_p(integer, 5); fives++) {
        mpz_divexact_ui(integer, integer, 5);
    }
    if (mpz_cmp_ui(integer, 1) != 0) {
        return false;
    }
    *places = twos > fives ? twos : fives;
    mpz_ui_pow_ui(integer, 5, *places - fives);
    mpz_mul(integer, integer, mpq_numref(value));
    mpz_mul_2exp(integer, integer, *places - twos);
    return is_short(mpz_sizeinbase(integer, 10));
}

vc_code vc_print_rational(mpq_srcptr value, FILE *out) {
    vc_pool pool = {0};
    vc_number readable;
    vc_code code = vc_number_from_mpq(&pool, value, &readable);
    vc_pool_clear(&pool);
    VC_TRY(code);
    mpz_t integer;
    mpz_init(integer);
    unsigned long places = 0;
    if (mpq_sgn(value) != 0 && as_decimal(value, integer, &places)) {
        code = print_decimal(integer, -(long)places, out);
    } else if (is_short(mpz_sizeinbase(mpq_numref(value), 10) +
                        mpz_sizeinbase(mpq_denref(value), 10))) {
        gmp_fprintf(out, "%Qd", value);
    } else {
        code = VC_LIMIT;
    }
    mpz_clear(integer);
    return code;
}

vc_code vc_print_number(vc_number number, int sign, int exponent, const char *end, FILE *out) {
    mpq_t value;
    mpq_init(value);
    vc_number_to_mpq(number, value);
    if (sign < 0) {
        mpq_neg(value, value);
    }
    (exponent < 0 ? mpq_div_2exp : mpq_mul_2exp)(value, value, (mp_bitcnt_t)abs(exponent));
    vc_code code = vc_print_rational(value, out);
    fputs(end, out);
    mpq_clear(value);
    return code;
}
