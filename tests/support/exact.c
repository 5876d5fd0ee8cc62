#include "support/exact.h"

#include "model/point.h"

#include <math.h>
#include <mpfr.h>

int exact_compare(double value, mpq_srcptr exact) {
    assert_false(isnan(value));
    mpq_t rational;
    mpq_init(rational);
    int sign = vc_mpq_set_double(rational, value) ? mpq_cmp(rational, exact) : value > 0 ? 1 : -1;
    mpq_clear(rational);
    return sign;
}

/* The sign of z0 - t exp(s / t), for t > 0. It is 0 only where s is. */
static int exponential_sign(mpq_srcptr z0, mpq_srcptr t, mpq_srcptr s) {
    if (mpq_sgn(s) == 0) {
        return mpq_cmp(z0, t);
    }
    if (mpq_sgn(z0) <= 0) {
        return -1;
    }
    MPFR_DECL_INIT(edge, 320);
    mpfr_set_q(edge, s, MPFR_RNDN);
    mpfr_div_q(edge, edge, t, MPFR_RNDN);
    mpfr_exp(edge, edge, MPFR_RNDN);
    mpfr_mul_q(edge, edge, t, MPFR_RNDN);
    return -mpfr_cmp_q(edge, z0);
}

static bool in_exponential_cone(bool dual, mpq_t z[3], bool strict) {
    mpq_t t, s;
    mpq_inits(t, s, NULL);
    mpq_set(t, z[1]);
    mpq_set(s, z[2]);
    if (dual) {
        mpq_neg(t, z[2]);
        mpq_sub(s, z[2], z[1]);
    }
    bool inside = mpq_sgn(t) > 0 ? exponential_sign(z[0], t, s) >= strict
                                 : !strict && !mpq_sgn(t) && mpq_sgn(z[0]) >= 0 && mpq_sgn(s) <= 0;
    mpq_clears(t, s, NULL);
    return inside;
}

/* factor times the product of the coordinates whose indices are the digits of `indices`. */
static void monomial(mpq_ptr out, unsigned factor, mpq_t z[3], const char *indices) {
    mpq_set_ui(out, factor, 1);
    for (; *indices; indices++) {
        mpq_mul(out, out, z[*indices - '0']);
    }
}

bool exact_in_cone(vc_set_kind kind, mpq_t z[3], bool strict) {
    /* The heads are not negative, and the first monomial is at least the sum of the others. */
    static const struct {
        int other_head;
        unsigned factors[3];
        const char *monomials[3];
    } rules[] = {[VC_SET_SECOND_ORDER] = {0, {1, 1, 1}, {"00", "11", "22"}},
                 [VC_SET_ROTATED] = {1, {2, 1, 0}, {"01", "22", ""}},
                 [VC_SET_SEMIDEFINITE] = {2, {1, 1, 0}, {"02", "11", ""}},
                 [VC_SET_POWER] = {1, {1, 1, 0}, {"011", "222", ""}},
                 [VC_SET_DUAL_POWER] = {1, {27, 4, 0}, {"011", "222", ""}}};
    if (kind == VC_SET_EXPONENTIAL || kind == VC_SET_DUAL_EXPONENTIAL) {
        return in_exponential_cone(kind == VC_SET_DUAL_EXPONENTIAL, z, strict);
    }
    mpq_t room, term;
    mpq_inits(room, term, NULL);
    for (int k = 0; k < 3; k++) {
        monomial(term, rules[kind].factors[k], z, rules[kind].monomials[k]);
        mpq_abs(term, term);
        (k == 0 ? mpq_add : mpq_sub)(room, room, term);
    }
    bool inside =
        mpq_sgn(z[0]) >= 0 && mpq_sgn(z[rules[kind].other_head]) >= 0 && mpq_sgn(room) >= strict;
    mpq_clears(room, term, NULL);
    return inside;
}

bool exact_box_in_cone(vc_set_kind kind, bool dual, const double mid[3], const double radius[3],
                       bool strict) {
    if (dual && kind >= VC_SET_EXPONENTIAL) {
        kind = (vc_set_kind)(kind ^ 1);
    }
    mpq_t z[3], step;
    mpq_inits(z[0], z[1], z[2], step, NULL);
    bool inside = true;
    for (int corner = 0; inside && corner < 8; corner++) {
        bool repeats = false;
        for (int k = 0; k < 3; k++) {
            repeats = repeats || (corner >> k & 1 && radius[k] == 0);
            vc_mpq_set_double(z[k], mid[k]);
            vc_mpq_set_double(step, radius[k]);
            (corner >> k & 1 ? mpq_add : mpq_sub)(z[k], z[k], step);
        }
        mpq_div_2exp(z[1], z[1], dual && kind == VC_SET_SEMIDEFINITE);
        inside = repeats || exact_in_cone(kind, z, strict);
    }
    mpq_clears(z[0], z[1], z[2], step, NULL);
    return inside;
}

vc_number random_fraction(test_random *random, vc_pool *pool, int range) {
    mpq_t value;
    mpq_init(value);
    mpq_set_si(value, random_between(random, -(1 << 20), 1 << 20) | 1,
               (unsigned)random_between(random, 1 << 18, 1 << 20) | 1);
    mpq_canonicalize(value);
    int exponent = random_between(random, -range, range);
    (exponent < 0 ? mpq_div_2exp : mpq_mul_2exp)(value, value, (mp_bitcnt_t)abs(exponent));
    vc_number number;
    assert_int_equal(vc_number_from_mpq(pool, value, &number), VC_OK);
    mpq_clear(value);
    return number;
}

vc_number random_number(test_random *random, vc_pool *pool, int range) {
    vc_number number = random_fraction(random, pool, range);
    int choice = random_between(random, 0, 2);
    double power = ldexp(number.value > 0 ? 1 : -1, ilogb(number.value));
    return choice == 0 ? number : vc_number_of(choice == 1 ? number.value : power);
}

static struct exact_span *new_span(void) {
    static struct exact_span ring[1024];
    static size_t used;
    struct exact_span *next = &ring[used % 1024];
    if (used++ < 1024) {
        mpq_inits(next->lower, next->upper, NULL);
    }
    return next;
}

span span_of(mpq_srcptr middle, mpq_srcptr radius) {
    struct exact_span *out = new_span();
    mpq_set(out->lower, middle);
    mpq_set(out->upper, middle);
    if (radius) {
        mpq_sub(out->lower, middle, radius);
        mpq_add(out->upper, middle, radius);
    }
    return out;
}

span span_between(vc_number lower, vc_number upper) {
    struct exact_span *out = new_span();
    assert_true(isfinite(lower.value) && isfinite(upper.value));
    vc_number_to_mpq(lower, out->lower);
    vc_number_to_mpq(upper, out->upper);
    return out;
}

span span_around(vc_number number, double radius) {
    span both = span_between(number, vc_number_of(radius));
    return span_of(both->lower, both->upper);
}

span span_add(span a, span b) {
    struct exact_span *out = new_span();
    mpq_add(out->lower, a->lower, b->lower);
    mpq_add(out->upper, a->upper, b->upper);
    return out;
}

span span_subtract(span a, span b) {
    struct exact_span *out = new_span();
    mpq_sub(out->lower, a->lower, b->upper);
    mpq_sub(out->upper, a->upper, b->lower);
    return out;
}

static span over_corners(span a, span b, void (*operation)(mpq_ptr, mpq_srcptr, mpq_srcptr)) {
    struct exact_span *out = new_span();
    mpq_ptr value = new_span()->lower;
    for (int corner = 0; corner < 4; corner++) {
        operation(value, corner / 2 ? a->upper : a->lower, corner % 2 ? b->upper : b->lower);
        if (corner == 0 || mpq_cmp(value, out->lower) < 0) {
            mpq_set(out->lower, value);
        }
        if (corner == 0 || mpq_cmp(value, out->upper) > 0) {
            mpq_set(out->upper, value);
        }
    }
    return out;
}

span span_multiply(span a, span b) {
    return over_corners(a, b, mpq_mul);
}

span span_divide(span a, span b) {
    return over_corners(a, b, mpq_div);
}
