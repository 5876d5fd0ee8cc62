/* Sums and products of multiple-precision scalars, directly on their limbs. At a few limbs this is
 * several times faster than MPFR. They err by about a unit in the last place of the
 * largest term. */
#include "linalg/kernels.h"

#if VC_REAL_BITS > 106
#include <limits.h>
#include <mpfr.h>

#define UNROLL _Pragma("GCC unroll 8")
#define INLINE static inline __attribute__((always_inline))

__extension__ typedef unsigned __int128 limb_pair;

/* A term has a guard limb below the limbs of a real, and a sum has a limb for carries above. */
enum { BITS = GMP_NUMB_BITS, TERM = REAL_LIMBS + 1, SUM = TERM + 1, MOST_INLINE_LIMBS = 4 };

/* Beyond this, MPFR's product is the faster, since it leaves out most of the low half. */
enum { MOST_FULL_PRODUCT_LIMBS = 32 };

/* A sum in two's complement, of terms that are below 2^exponent. */
typedef struct {
    mp_limb_t limbs[SUM];
    long exponent;
} fixed_sum;

INLINE void clear_limbs(int count, mp_limb_t *limbs) {
    if (REAL_LIMBS > MOST_INLINE_LIMBS) {
        mpn_zero(limbs, count);
        return;
    }
    UNROLL for (int k = 0; k < count; k++) {
        limbs[k] = 0;
    }
}

INLINE void copy_limbs(const mp_limb_t *from, mp_limb_t *to) {
    if (REAL_LIMBS > MOST_INLINE_LIMBS) {
        mpn_copyi(to, from, REAL_LIMBS);
        return;
    }
    UNROLL for (int k = 0; k < REAL_LIMBS; k++) {
        to[k] = from[k];
    }
}

/* Writes `count` limbs that start `bits` bits into `limbs`, where 0 <= bits < BITS. */
INLINE void shift_down(const mp_limb_t *limbs, int count, unsigned bits, mp_limb_t *out) {
    if (REAL_LIMBS <= MOST_INLINE_LIMBS) {
        UNROLL for (int k = 0; k < count; k++) {
            out[k] = limbs[k] >> bits | limbs[k + 1] << 1 << (BITS - 1 - bits);
        }
    } else if (bits == 0) {
        mpn_copyi(out, limbs, count);
    } else {
        mpn_rshift(out, limbs, count, bits);
        out[count - 1] |= limbs[count] << (BITS - bits);
    }
}

INLINE void start_sum(fixed_sum *sum, long exponent) {
    clear_limbs(SUM, sum->limbs);
    sum->exponent = exponent;
}

/* Adds 0.limbs * 2^exponent. The TERM limbs must be followed by as many zeros. */
INLINE void add_term(fixed_sum *sum, const mp_limb_t *limbs, long exponent, bool negative) {
    unsigned long shift = (unsigned long)(sum->exponent - exponent);
    if (shift >= (unsigned long)TERM * BITS) {
        return;
    }
    mp_limb_t term[SUM];
    shift_down(limbs + shift / BITS, TERM, shift % BITS, term);
    term[TERM] = 0;
    if (REAL_LIMBS > MOST_INLINE_LIMBS) {
        (negative ? mpn_sub_n : mpn_add_n)(sum->limbs, sum->limbs, term, SUM);
        return;
    }
    mp_limb_t flip = -(mp_limb_t)negative;
    mp_limb_t carry = negative;
    UNROLL for (int k = 0; k < SUM; k++) {
        mp_limb_t limb = 0;
        mp_limb_t overflow = __builtin_add_overflow(sum->limbs[k], term[k] ^ flip, &limb);
        carry = overflow + __builtin_add_overflow(limb, carry, &sum->limbs[k]);
    }
}

INLINE void add_number(fixed_sum *sum, const real *a, bool negative) {
    mp_limb_t limbs[2 * TERM];
    limbs[0] = 0;
    copy_limbs(a->limbs, limbs + 1);
    clear_limbs(TERM, limbs + TERM);
    add_term(sum, limbs, a->exponent, negative);
}

/* Leaves out what could only reach the guard limb's last bits. */
INLINE void multiply_inline(const mp_limb_t *a, const mp_limb_t *b, mp_limb_t *product) {
    limb_pair column = 0;
    UNROLL for (int k = REAL_LIMBS - 2; k < 2 * REAL_LIMBS - 1; k++) {
        mp_limb_t overflow = 0;
        UNROLL for (int i = 0; i < REAL_LIMBS; i++) {
            if (k - i >= 0 && k - i < REAL_LIMBS) {
                overflow += __builtin_add_overflow(column, (limb_pair)a[i] * b[k - i], &column);
            }
        }
        product[k] = (mp_limb_t)column;
        column = column >> BITS | (limb_pair)overflow << BITS;
    }
    product[2 * REAL_LIMBS - 1] = (mp_limb_t)column;
}

/* Writes the leading TERM limbs of 0.a * 0.b, shifted up, and returns their exponent. */
INLINE long multiply_short(const real *a, const real *b, mp_limb_t *product) {
    mpfr_t left, right, out;
    mpfr_custom_init_set(left, MPFR_REGULAR_KIND, 0, VC_REAL_BITS, (void *)a->limbs);
    mpfr_custom_init_set(right, MPFR_REGULAR_KIND, 0, VC_REAL_BITS, (void *)b->limbs);
    mpfr_custom_init_set(out, MPFR_ZERO_KIND, 0, VC_REAL_BITS + BITS / 2, product);
    mpfr_mul(out, left, right, MPFR_RNDZ);
    return mpfr_get_exp(out);
}

INLINE void add_product(fixed_sum *sum, const real *a, const real *b, bool negate) {
    mp_limb_t product[2 * REAL_LIMBS + TERM];
    long exponent = (long)a->exponent + b->exponent;
    if (REAL_LIMBS <= MOST_INLINE_LIMBS) {
        multiply_inline(a->limbs, b->limbs, product);
    } else if (REAL_LIMBS > MOST_FULL_PRODUCT_LIMBS) {
        exponent += multiply_short(a, b, product + REAL_LIMBS - 1);
    } else {
        mpn_mul_n(product, a->limbs, b->limbs, REAL_LIMBS);
    }
    clear_limbs(TERM, product + 2 * (size_t)REAL_LIMBS);
    add_term(sum, product + REAL_LIMBS - 1, exponent, (a->negative != b->negative) != negate);
}

/* Rounds to nearest, unless that carries out of the last limb. The exponents stay within MPFR's
 * default range. */
INLINE void round_sum(const fixed_sum *sum, real *out) {
    enum { LARGEST_EXPONENT = 1 << 29 };
    bool negative = sum->limbs[TERM] >> (BITS - 1);
    mp_limb_t padded[REAL_LIMBS + SUM + 1];
    mp_limb_t flip = -(mp_limb_t)negative;
    mp_limb_t carry = negative;
    clear_limbs(REAL_LIMBS, padded);
    UNROLL for (int k = 0; k < SUM; k++) {
        carry = __builtin_add_overflow(sum->limbs[k] ^ flip, carry, &padded[REAL_LIMBS + k]);
    }
    padded[REAL_LIMBS + SUM] = 0;
    int top = SUM - 1;
    while (top > 0 && padded[REAL_LIMBS + top] == 0) {
        top--;
    }
    mp_limb_t leading = padded[REAL_LIMBS + top];
    unsigned length = leading ? BITS - __builtin_clzll(leading) : 0;
    long exponent = length ? sum->exponent + (long)(top - TERM) * BITS + length : LONG_MIN;
    if (exponent < -LARGEST_EXPONENT || exponent > LARGEST_EXPONENT) {
        *out = (real){.kind = exponent > 0 ? REAL_NAN : REAL_ZERO};
        return;
    }
    shift_down(padded + top + length / BITS, REAL_LIMBS, length % BITS, out->limbs);
    out->limbs[0] += (padded[top] >> (length - 1) & 1) & (out->limbs[0] != GMP_NUMB_MAX);
    out->exponent = (int)exponent;
    out->kind = REAL_REGULAR;
    out->negative = negative;
}

static inline bool are_regular(const real *a, const real *b) {
    return a->kind == REAL_REGULAR && b->kind == REAL_REGULAR;
}

static inline bool are_finite(const real *a, const real *b) {
    return a->kind <= REAL_REGULAR && b->kind <= REAL_REGULAR;
}

/* The result may overwrite the first operand, here and below. */
static void signed_sum(const real *a, const real *b, bool negate, real *out) {
    if (!are_finite(a, b)) {
        *out = (real){.kind = REAL_NAN};
    } else if (b->kind == REAL_ZERO) {
        *out = *a;
    } else if (a->kind == REAL_ZERO) {
        *out = *b;
        out->negative = b->negative != negate;
    } else {
        fixed_sum sum;
        start_sum(&sum, a->exponent > b->exponent ? a->exponent : b->exponent);
        add_number(&sum, a, a->negative);
        add_number(&sum, b, b->negative != negate);
        round_sum(&sum, out);
    }
}

static void fused_sum(const real *c, const real *a, const real *b, bool negate, real *out) {
    if (!are_regular(a, b) || c->kind > REAL_REGULAR) {
        *out = are_finite(a, b) ? *c : (real){.kind = REAL_NAN};
        return;
    }
    long exponent = (long)a->exponent + b->exponent;
    fixed_sum sum;
    start_sum(&sum, c->kind == REAL_REGULAR && c->exponent > exponent ? c->exponent : exponent);
    add_product(&sum, a, b, negate);
    if (c->kind == REAL_REGULAR) {
        add_number(&sum, c, c->negative);
    }
    round_sum(&sum, out);
}

real real_add(real a, real b) {
    real result;
    signed_sum(&a, &b, false, &result);
    return result;
}

real real_sub(real a, real b) {
    real result;
    signed_sum(&a, &b, true, &result);
    return result;
}

real real_mul(real a, real b) {
    static const real zero = {0};
    real result;
    fused_sum(&zero, &a, &b, false, &result);
    return result;
}

real real_scale(real a, double factor) {
    return real_mul(a, real_of(factor));
}

real real_madd(real c, real a, real b) {
    real result;
    fused_sum(&c, &a, &b, false, &result);
    return result;
}

real real_msub(real c, real a, real b) {
    real result;
    fused_sum(&c, &a, &b, true, &result);
    return result;
}

void vc_axpy(int64_t n, real alpha, const real *x, real *y) {
    for (int64_t k = 0; k < n; k++) {
        fused_sum(&y[k], &alpha, &x[k], false, &y[k]);
    }
}

/* Aligns all products to the largest, adds them as integers, and rounds once. Entry k of y is at
 * y_step times index[k], or times k if `index` is NULL. */
INLINE real dot(int64_t n, const real *x, int64_t x_step, const real *y, int64_t y_step,
                const int *index) {
    long largest = LONG_MIN;
    for (int64_t k = 0; k < n; k++) {
        const real *a = x + k * x_step;
        const real *b = y + (index ? index[k] : k) * y_step;
        if (are_regular(a, b)) {
            long exponent = (long)a->exponent + b->exponent;
            largest = exponent > largest ? exponent : largest;
        } else if (!are_finite(a, b)) {
            return (real){.kind = REAL_NAN};
        }
    }
    fixed_sum sum;
    start_sum(&sum, largest);
    for (int64_t k = 0; k < n; k++) {
        const real *a = x + k * x_step;
        const real *b = y + (index ? index[k] : k) * y_step;
        if (are_regular(a, b)) {
            add_product(&sum, a, b, false);
        }
    }
    real result;
    round_sum(&sum, &result);
    return result;
}

real vc_dot_strided(int64_t n, const real *x, int64_t x_step, const real *y, int64_t y_step) {
    return dot(n, x, x_step, y, y_step, NULL);
}

real vc_dot_gather(int64_t n, const real *x, const int *index, const real *y) {
    return dot(n, x, 1, y, 1, index);
}

void vc_combine(int n, int count, const real *weights, const int *index, const real *lines,
                int64_t stride, real *y) {
    if (count == 1) {
        vc_axpy(n, *weights, lines + *index * stride, y);
    }
    for (int i = 0; count > 1 && i < n; i++) {
        real sum = dot(count, weights, 1, lines + i, stride, index);
        signed_sum(&y[i], &sum, false, &y[i]);
    }
}
#endif
