/* Exact problem data: a double where that is exact, a pooled rational otherwise. */
#ifndef VC_MODEL_NUMBER_H
#define VC_MODEL_NUMBER_H

#include "base/base.h"

#include <gmp.h>

/* Nonzero finite data lies between these magnitudes, so every `value` is a normal double. */
#define VC_SMALLEST_MAGNITUDE 1e-307
#define VC_LARGEST_MAGNITUDE 1e308
#define VC_MAGNITUDES "1e-307 to 1e308"
/* The longest text of one number. */
enum { VC_MAX_NUMBER_LENGTH = 100000 };

typedef struct {
    mpq_t rational; /* canonical and read-only: its limbs belong to the pool */
    double tail;    /* |rational - value - tail| <= 2^-103 |value| + 2^-1022 */
} vc_rational;

/* With `exact` NULL the number is `value`, which is infinite only as the end of a box.
 * Otherwise it is no double, and |rational - value| <= 2^-52 |value|. Zeroed memory is 0. */
typedef struct {
    double value;
    const vc_rational *exact;
} vc_number;

/* Owns rationals, and frees them together. Zeroed memory is an empty pool. */
typedef struct {
    struct vc_pool_chunk *chunks;
} vc_pool;
void vc_pool_clear(vc_pool *pool);
/* Memory that lasts as long as the pool, or NULL. */
void *vc_pool_take(vc_pool *pool, size_t bytes);

/* The constructors are right in any rounding mode and with flush-to-zero. They return VC_LIMIT
 * outside the magnitudes above, and VC_BAD_INPUT for NaN or text that is no number. */
vc_code vc_number_from_double(double value, vc_number *out); /* infinities pass */
vc_code vc_number_from_mpq(vc_pool *pool, mpq_srcptr value, vc_number *out);
/* A finite decimal with an optional E or D exponent, or a fraction "p/q". Ignores the locale. */
vc_code vc_number_from_text(vc_pool *pool, const char *text, size_t length, vc_number *out);

/* significand * 10^exponent, negated if `negative`. */
vc_code vc_number_from_decimal(vc_pool *pool, bool negative, uint64_t significand, int exponent,
                               vc_number *out);

/* number * sign * 2^exponent, for a sign of 1 or -1. Infinities pass. */
vc_code vc_number_scale(vc_pool *pool, vc_number number, int sign, int exponent, vc_number *out);
vc_code vc_number_add(vc_pool *pool, vc_number left, vc_number right, vc_number *out);

/* The number must be finite. */
void vc_number_to_mpq(vc_number number, mpq_ptr out);

/* The sign of left - right, exactly. Infinities compare as usual. */
int vc_number_compare(vc_number left, vc_number right);

/* For a number that is known to be a double within the limits, or infinite. */
static inline vc_number vc_number_of(double value) {
    return (vc_number){value, NULL};
}

static inline bool vc_number_is_zero(vc_number number) {
    return number.value == 0;
}

#endif
