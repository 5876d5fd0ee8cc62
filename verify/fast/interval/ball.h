/* The precise tier's arithmetic: rational balls, and exact sums of products. */
#ifndef VC_FAST_INTERVAL_BALL_H
#define VC_FAST_INTERVAL_BALL_H

#include "fast/interval/sum.h"

/* The numbers within `radius` of `centre`. */
typedef struct {
    mpq_t centre, radius;
} vc_ball;

void vc_ball_init(vc_ball *ball);
void vc_ball_clear(vc_ball *ball);
vc_ball *vc_balls_new(size_t count); /* NULL when memory is short */
void vc_balls_free(vc_ball *balls, size_t count);

void vc_ball_lower(const vc_ball *ball, mpq_ptr out);
void vc_ball_upper(const vc_ball *ball, mpq_ptr out);
/* The largest magnitude in the ball. */
void vc_ball_magnitude(const vc_ball *ball, mpq_ptr out);

static inline bool vc_ball_is_zero(const vc_ball *ball) {
    return mpq_sgn(ball->centre) == 0 && mpq_sgn(ball->radius) == 0;
}

/* The same enclosure as the sum, which must be finite. */
void vc_ball_set_sum(vc_ball *ball, vc_sum sum);

/* mid +- radius holds the rational, or the ball. `mid` is finite, and `radius` is 0 only where
 * `mid` is exact. They need the environment of fast/interval/rounding.h. */
void vc_rational_enclose(mpq_srcptr value, double *mid, double *radius);
void vc_ball_enclose(const vc_ball *ball, double *mid, double *radius);

/* The rational of a finite number: its own, or else `scratch`. */
mpq_srcptr vc_number_rational(vc_number number, mpq_ptr scratch);

/* An exact sum that is brought to lowest terms only once, when it is taken. */
typedef struct {
    mpz_t numerator, denominator;
    mpz_t term, divisor, quotient, remainder;
} vc_exact_sum;

void vc_exact_sum_init(vc_exact_sum *sum);
void vc_exact_sum_clear(vc_exact_sum *sum);
/* Adds a * b, or subtracts it. */
void vc_exact_sum_add(vc_exact_sum *sum, mpq_srcptr a, mpq_srcptr b, bool subtract);
/* Moves the sum to `out`, and leaves 0. */
void vc_exact_sum_take(vc_exact_sum *sum, mpq_ptr out);

#endif
