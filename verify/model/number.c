/* Every double here is assembled from integers by exact operations on normal numbers, so neither
 * the rounding mode nor flush-to-zero can change it. */
#include "model/number.h"

#include "model/point.h"

#include <float.h>
#include <math.h>
#include <string.h>

_Static_assert(GMP_NUMB_BITS == 64, "limbs must have 64 bits");

__extension__ typedef unsigned __int128 wide;
__extension__ typedef __int128 signed_wide;

enum { FIRST_CHUNK_LIMBS = 128, LARGEST_CHUNK_LIMBS = 1 << 17, LARGEST_POWER_OF_FIVE = 27 };

struct vc_pool_chunk {
    struct vc_pool_chunk *next;
    size_t used, capacity;
    mp_limb_t limbs[];
};

void vc_pool_clear(vc_pool *pool) {
    while (pool->chunks) {
        struct vc_pool_chunk *next = pool->chunks->next;
        free(pool->chunks);
        pool->chunks = next;
    }
}

void *vc_pool_take(vc_pool *pool, size_t bytes) {
    size_t limbs = (bytes + sizeof(mp_limb_t) - 1) / sizeof(mp_limb_t);
    struct vc_pool_chunk *chunk = pool->chunks;
    if (!chunk || chunk->capacity - chunk->used < limbs) {
        size_t capacity = chunk ? 2 * chunk->capacity : FIRST_CHUNK_LIMBS;
        capacity = capacity < LARGEST_CHUNK_LIMBS ? capacity : LARGEST_CHUNK_LIMBS;
        capacity = capacity > limbs ? capacity : limbs;
        chunk = malloc(sizeof *chunk + capacity * sizeof(mp_limb_t));
        if (!chunk) {
            return NULL;
        }
        chunk->next = pool->chunks;
        chunk->used = 0;
        chunk->capacity = capacity;
        pool->chunks = chunk;
    }
    chunk->used += limbs;
    return chunk->limbs + chunk->used - limbs;
}

/* A magnitude in lowest terms, as limbs with no leading zero. */
typedef struct {
    const mp_limb_t *numerator, *denominator;
    size_t numerator_size, denominator_size;
} fraction;

static fraction fraction_of(mpq_srcptr value) {
    return (fraction){mpz_limbs_read(mpq_numref(value)), mpz_limbs_read(mpq_denref(value)),
                      mpz_size(mpq_numref(value)), mpz_size(mpq_denref(value))};
}

/* The fraction gets the sign of `value`. */
static vc_code pool_store(vc_pool *pool, fraction magnitude, double value, double tail,
                          vc_number *out) {
    size_t top = magnitude.numerator_size;
    size_t bottom = magnitude.denominator_size;
    vc_rational *stored = vc_pool_take(pool, sizeof *stored + (top + bottom) * sizeof(mp_limb_t));
    if (!stored) {
        return VC_NO_MEMORY;
    }
    mp_limb_t *limbs = (mp_limb_t *)(stored + 1);
    memcpy(limbs, magnitude.numerator, top * sizeof *limbs);
    memcpy(limbs + top, magnitude.denominator, bottom * sizeof *limbs);
    mpz_roinit_n(mpq_numref(stored->rational), limbs, value < 0 ? -(mp_size_t)top : (mp_size_t)top);
    mpz_roinit_n(mpq_denref(stored->rational), limbs + top, (mp_size_t)bottom);
    stored->tail = tail;
    *out = (vc_number){value, stored};
    return VC_OK;
}

static bool within_limits(double value) {
    return fabs(value) >= VC_SMALLEST_MAGNITUDE && fabs(value) <= VC_LARGEST_MAGNITUDE;
}

/* integer * 2^exponent for |integer| <= 2^53, or 0 where that is below 2^-1022. */
static double assemble(int64_t integer, int exponent) {
    if (integer == 0 || 63 - __builtin_clzll((uint64_t)llabs(integer)) + exponent < -1022) {
        return 0;
    }
    return ldexp((double)integer, exponent);
}

/* A magnitude as (bits + f) 2^exponent, with 2^126 <= bits and 0 <= f < 1. */
typedef struct {
    wide bits;
    bool inexact; /* f > 0 */
    int exponent;
} expansion;

/* The value is the nearest double. The tail drops at most 2^22 units of `bits`: 2^-104 of it. */
static vc_code from_expansion(vc_pool *pool, bool negative, expansion leading, fraction magnitude,
                              vc_number *out) {
    int shift = leading.bits >> 127 ? 75 : 74;
    int64_t head = (int64_t)(leading.bits >> shift);
    signed_wide unit = (signed_wide)1 << shift;
    signed_wide rest = (signed_wide)(leading.bits & (wide)(unit - 1));
    if (rest > unit / 2 || (rest == unit / 2 && (leading.inexact || head % 2 == 1))) {
        head++;
        rest -= unit;
    }
    int64_t sign = negative ? -1 : 1;
    double value = assemble(sign * head, leading.exponent + shift);
    if (!within_limits(value)) {
        return VC_LIMIT;
    }
    if (rest == 0 && !leading.inexact) {
        *out = vc_number_of(value);
        return VC_OK;
    }
    double tail = assemble(sign * (int64_t)(rest / (1 << 22)), leading.exponent + 22);
    return pool_store(pool, magnitude, value, tail, out);
}

vc_code vc_number_from_double(double value, vc_number *out) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    *out = vc_number_of(0);
    if (bits << 1 == 0) {
        return VC_OK;
    }
    if (isnan(value)) {
        return VC_BAD_INPUT;
    }
    if (!isinf(value) && !within_limits(value)) {
        return VC_LIMIT;
    }
    out->value = value;
    return VC_OK;
}

vc_code vc_number_from_mpq(vc_pool *pool, mpq_srcptr value, vc_number *out) {
    *out = vc_number_of(0);
    if (mpq_sgn(value) == 0) {
        return VC_OK;
    }
    long bits =
        (long)mpz_sizeinbase(mpq_numref(value), 2) - (long)mpz_sizeinbase(mpq_denref(value), 2);
    if (labs(bits) > DBL_MAX_EXP) {
        return VC_LIMIT;
    }
    mpz_t quotient;
    mpz_t remainder;
    mpz_inits(quotient, remainder, NULL);
    mpz_mul_2exp(quotient, mpq_numref(value), (mp_bitcnt_t)(bits < 127 ? 127 - bits : 0));
    mpz_mul_2exp(remainder, mpq_denref(value), (mp_bitcnt_t)(bits > 127 ? bits - 127 : 0));
    mpz_tdiv_qr(quotient, remainder, quotient, remainder);
    expansion leading = {(wide)mpz_getlimbn(quotient, 1) << 64 | mpz_getlimbn(quotient, 0),
                         mpz_sgn(remainder) != 0, (int)bits - 127};
    mpz_clears(quotient, remainder, NULL);
    return from_expansion(pool, mpq_sgn(value) < 0, leading, fraction_of(value), out);
}

/* numerator / (odd 2^twos) in lowest terms, for twos < 64. */
static vc_code from_small_fraction(vc_pool *pool, bool negative, uint64_t numerator, uint64_t odd,
                                   int twos, vc_number *out) {
    int top_shift = __builtin_clzll(numerator);
    int bottom_shift = __builtin_clzll(odd);
    uint64_t divisor = odd << bottom_shift;
    wide dividend = (wide)(numerator << top_shift) << 63;
    uint64_t high = (uint64_t)(dividend / divisor);
    dividend = (dividend - (wide)high * divisor) << 64;
    uint64_t low = (uint64_t)(dividend / divisor);
    expansion leading = {(wide)high << 64 | low, dividend != (wide)low * divisor,
                         bottom_shift - top_shift - twos - 127};
    wide denominator = (wide)odd << twos;
    mp_limb_t limbs[3] = {numerator, (mp_limb_t)denominator, (mp_limb_t)(denominator >> 64)};
    fraction magnitude = {limbs, limbs + 1, 1, limbs[2] ? 2 : 1};
    return from_expansion(pool, negative, leading, magnitude, out);
}

static vc_code from_large_decimal(vc_pool *pool, bool negative, uint64_t significand, int exponent,
                                  vc_number *out) {
    if (exponent > 308 || exponent < -327) {
        return VC_LIMIT;
    }
    mpq_t value;
    mpq_init(value);
    mpz_set_ui(mpq_numref(value), 1);
    mpz_ui_pow_ui(exponent < 0 ? mpq_denref(value) : mpq_numref(value), 10,
                  (unsigned)abs(exponent));
    mpz_mul_ui(mpq_numref(value), mpq_numref(value), significand);
    mpq_canonicalize(value);
    if (negative) {
        mpq_neg(value, value);
    }
    vc_code code = vc_number_from_mpq(pool, value, out);
    mpq_clear(value);
    return code;
}

vc_code vc_number_from_decimal(vc_pool *pool, bool negative, uint64_t significand, int exponent,
                               vc_number *out) {
    *out = vc_number_of(0);
    if (significand == 0) {
        return VC_OK;
    }
    for (; exponent < 0 && significand % 10 == 0; exponent++) {
        significand /= 10;
    }
    for (; exponent > 0 && significand <= UINT64_MAX / 10; exponent--) {
        significand *= 10;
    }
    if (exponent == 0 && significand >> 53 == 0) {
        out->value = (double)(negative ? -(int64_t)significand : (int64_t)significand);
        return VC_OK;
    }
    if (exponent > 0 || exponent < -LARGEST_POWER_OF_FIVE) {
        return from_large_decimal(pool, negative, significand, exponent, out);
    }
    int twos = -exponent;
    int fives = -exponent;
    for (; twos > 0 && significand % 2 == 0; twos--) {
        significand /= 2;
    }
    for (; fives > 0 && significand % 5 == 0; fives--) {
        significand /= 5;
    }
    uint64_t odd = 1;
    for (int k = 0; k < fives; k++) {
        odd *= 5;
    }
    return from_small_fraction(pool, negative, significand, odd, twos, out);
}

static vc_code scale_rational(vc_pool *pool, vc_number number, int sign, int exponent,
                              vc_number *out) {
    mpq_t value;
    mpq_init(value);
    if (exponent >= 0) {
        mpq_mul_2exp(value, number.exact->rational, (mp_bitcnt_t)exponent);
    } else {
        mpq_div_2exp(value, number.exact->rational, (mp_bitcnt_t)-exponent);
    }
    if (sign < 0) {
        mpq_neg(value, value);
    }
    vc_code code = vc_number_from_mpq(pool, value, out);
    mpq_clear(value);
    return code;
}

vc_code vc_number_scale(vc_pool *pool, vc_number number, int sign, int exponent, vc_number *out) {
    if (number.value == 0 || (sign > 0 && exponent == 0)) {
        *out = number;
        return VC_OK;
    }
    double value = sign < 0 ? -number.value : number.value;
    *out = vc_number_of(0);
    if (exponent == 0 && number.exact) {
        return pool_store(pool, fraction_of(number.exact->rational), value, -number.exact->tail,
                          out);
    }
    if (exponent == 0 || isinf(value)) {
        out->value = value;
        return VC_OK;
    }
    long scaled = (long)ilogb(value) + exponent;
    if (scaled < DBL_MIN_EXP || scaled >= DBL_MAX_EXP) {
        return VC_LIMIT;
    }
    if (number.exact) {
        return scale_rational(pool, number, sign, exponent, out);
    }
    return vc_number_from_double(ldexp(value, exponent), out);
}

/* Sums of two such numbers are exact, and are never subnormal. */
static bool is_short(vc_number number) {
    double scaled = number.value * 0x1p20;
    return !number.exact && fabs(scaled) <= 0x1p52 && scaled == (double)(int64_t)scaled;
}

vc_code vc_number_add(vc_pool *pool, vc_number left, vc_number right, vc_number *out) {
    if (left.value == 0 || right.value == 0) {
        *out = left.value == 0 ? right : left;
        return VC_OK;
    }
    if (!isfinite(left.value) || !isfinite(right.value)) {
        double infinite = isfinite(left.value) ? right.value : left.value;
        return vc_number_from_double(left.value == -right.value ? NAN : infinite, out);
    }
    if (is_short(left) && is_short(right)) {
        return vc_number_from_double(left.value + right.value, out);
    }
    mpq_t sum;
    mpq_t term;
    mpq_inits(sum, term, NULL);
    vc_number_to_mpq(left, sum);
    vc_number_to_mpq(right, term);
    mpq_add(sum, sum, term);
    vc_code code = vc_number_from_mpq(pool, sum, out);
    mpq_clears(sum, term, NULL);
    return code;
}

void vc_number_to_mpq(vc_number number, mpq_ptr out) {
    if (number.exact) {
        mpq_set(out, number.exact->rational);
    } else {
        vc_mpq_set_double(out, number.value);
    }
}

/* Each `value` is the nearest double, and rounding is monotone: unequal values decide. */
int vc_number_compare(vc_number left, vc_number right) {
    if (left.value != right.value || left.exact == right.exact) {
        return (left.value > right.value) - (left.value < right.value);
    }
    if (left.exact && right.exact && mpq_equal(left.exact->rational, right.exact->rational)) {
        return 0;
    }
    mpq_t first;
    mpq_t second;
    mpq_inits(first, second, NULL);
    vc_number_to_mpq(left, first);
    vc_number_to_mpq(right, second);
    int order = mpq_cmp(first, second);
    mpq_clears(first, second, NULL);
    return (order > 0) - (order < 0);
}
