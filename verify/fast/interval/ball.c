#include "fast/interval/ball.h"

#include "model/point.h"

void vc_ball_init(vc_ball *ball) {
    mpq_init(ball->centre);
    mpq_init(ball->radius);
}

void vc_ball_clear(vc_ball *ball) {
    mpq_clear(ball->centre);
    mpq_clear(ball->radius);
}

vc_ball *vc_balls_new(size_t count) {
    vc_ball *balls = VC_NEW(vc_ball, count);
    for (size_t k = 0; balls && k < count; k++) {
        vc_ball_init(&balls[k]);
    }
    return balls;
}

void vc_balls_free(vc_ball *balls, size_t count) {
    for (size_t k = 0; balls && k < count; k++) {
        vc_ball_clear(&balls[k]);
    }
    free(balls);
}

void vc_ball_lower(const vc_ball *ball, mpq_ptr out) {
    mpq_sub(out, ball->centre, ball->radius);
}

void vc_ball_upper(const vc_ball *ball, mpq_ptr out) {
    mpq_add(out, ball->centre, ball->radius);
}

void vc_ball_magnitude(const vc_ball *ball, mpq_ptr out) {
    mpq_abs(out, ball->centre);
    mpq_add(out, out, ball->radius);
}

void vc_ball_set_sum(vc_ball *ball, vc_sum sum) {
    mpq_t part;
    mpq_init(part);
    vc_mpq_set_double(ball->radius, sum.above);
    vc_mpq_set_double(part, sum.below);
    mpq_sub(ball->centre, ball->radius, part);
    mpq_add(ball->radius, ball->radius, part);
    mpq_div_2exp(ball->centre, ball->centre, 1);
    mpq_div_2exp(ball->radius, ball->radius, 1);
    vc_mpq_set_double(part, sum.head);
    mpq_add(ball->centre, ball->centre, part);
    mpq_clear(part);
}

void vc_rational_enclose(mpq_srcptr value, double *mid, double *radius) {
    *mid = 0;
    *radius = 0;
    if (mpq_sgn(value) == 0) {
        return;
    }
    long top = (long)mpz_sizeinbase(mpq_numref(value), 2);
    long bottom = (long)mpz_sizeinbase(mpq_denref(value), 2);
    /* 2^(top - bottom - 1) < |value| < 2^(top - bottom + 1) */
    if (labs(top - bottom) > 1000) {
        *radius = top > bottom ? INFINITY : 0x1p-1000;
        return;
    }
    *mid = mpq_get_d(value); /* truncated */
    bool dyadic = (long)mpz_scan1(mpq_denref(value), 0) == bottom - 1;
    if (!dyadic || top - (long)mpz_scan1(mpq_numref(value), 0) > 53) {
        *radius = 0x1p-52 * fabs(*mid);
    }
}

void vc_ball_enclose(const vc_ball *ball, double *mid, double *radius) {
    double reach = 0;
    double error = 0;
    vc_rational_enclose(ball->radius, &reach, &error);
    vc_rational_enclose(ball->centre, mid, radius);
    *radius += reach + error;
}

mpq_srcptr vc_number_rational(vc_number number, mpq_ptr scratch) {
    if (number.exact) {
        return number.exact->rational;
    }
    vc_mpq_set_double(scratch, number.value);
    return scratch;
}

void vc_exact_sum_init(vc_exact_sum *sum) {
    mpz_inits(sum->numerator, sum->term, sum->divisor, sum->quotient, sum->remainder, NULL);
    mpz_init_set_ui(sum->denominator, 1);
}

void vc_exact_sum_clear(vc_exact_sum *sum) {
    mpz_clears(sum->numerator, sum->denominator, sum->term, sum->divisor, sum->quotient,
               sum->remainder, NULL);
}

/* Makes the denominator a multiple of the divisor, and sets their quotient. */
static void extend_denominator(vc_exact_sum *sum) {
    mpz_tdiv_qr(sum->quotient, sum->remainder, sum->denominator, sum->divisor);
    if (mpz_sgn(sum->remainder) == 0) {
        return;
    }
    mpz_gcd(sum->remainder, sum->remainder, sum->divisor);
    mpz_divexact(sum->quotient, sum->denominator, sum->remainder);
    mpz_divexact(sum->divisor, sum->divisor, sum->remainder);
    mpz_mul(sum->numerator, sum->numerator, sum->divisor);
    mpz_mul(sum->denominator, sum->denominator, sum->divisor);
}

void vc_exact_sum_add(vc_exact_sum *sum, mpq_srcptr a, mpq_srcptr b, bool subtract) {
    if (mpq_sgn(a) == 0 || mpq_sgn(b) == 0) {
        return;
    }
    mpz_mul(sum->term, mpq_numref(a), mpq_numref(b));
    mpz_mul(sum->divisor, mpq_denref(a), mpq_denref(b));
    if (subtract) {
        mpz_neg(sum->term, sum->term);
    }
    if (mpz_sgn(sum->numerator) == 0) {
        mpz_swap(sum->numerator, sum->term);
        mpz_swap(sum->denominator, sum->divisor);
        return;
    }
    extend_denominator(sum);
    mpz_addmul(sum->numerator, sum->term, sum->quotient);
}

void vc_exact_sum_take(vc_exact_sum *sum, mpq_ptr out) {
    mpz_swap(mpq_numref(out), sum->numerator);
    mpz_swap(mpq_denref(out), sum->denominator);
    mpq_canonicalize(out);
    mpz_set_ui(sum->numerator, 0);
    mpz_set_ui(sum->denominator, 1);
}
