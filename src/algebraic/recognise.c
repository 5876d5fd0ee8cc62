/* Each number is sought in the field so far. One that is not there joins the generator, whose
 * polynomial comes from lattice reduction, and the search starts again. */
#include "algebraic/recognise.h"

#include "algebraic/budgets.h"
#include "algebraic/roots.h"
#include "faces/spectrum.h"

#include <flint/fmpz.h>
#include <flint/fmpz_factor.h>
#include <flint/fmpz_lll.h>
#include <flint/fmpz_mat.h>
#include <flint/fmpz_poly_factor.h>
#include <flint/fmpz_vec.h>
#include <math.h>

enum { LONGEST_FACTORED = 100 }; /* bits of a discriminant */

typedef struct {
    mpf_t *numbers;
    int count;
    mpf_srcptr hint;
    double accuracy;
    const vc_effort *effort;
    vc_recognised *out;
    mpf_t *basis;  /* the powers of the generator, and as many places again */
    mpf_t *powers; /* the same for a candidate */
    mpf_t candidate, work;
} search;

static double log2_size(mpf_srcptr value) {
    long exponent = 0;
    double fraction = mpf_get_d_2exp(&exponent, value);
    return log2(fabs(fraction)) + (double)exponent;
}

static bool is_significant(double bits_taken, double accuracy) {
    return bits_taken <= RELATION_SHARE * accuracy - RELATION_MARGIN;
}

/* The short integer vector whose product with the values is least, at that accuracy. */
static void find_relation(search *s, mpf_t *values, int count, double accuracy, fmpz_poly_t out) {
    double largest = 0;
    for (int k = 0; k < count; k++) {
        largest = fmax(largest, log2_size(values[k]));
    }
    fmpz_mat_t lattice;
    fmpz_mat_init(lattice, count, count + 1);
    for (int k = 0; k < count; k++) {
        fmpz_one(fmpz_mat_entry(lattice, k, k));
        mpf_mul_2exp(s->work, values[k], (mp_bitcnt_t)fmax(0, accuracy - largest));
        fmpz_set_mpf(fmpz_mat_entry(lattice, k, count), s->work);
    }
    fmpz_lll_t settings;
    fmpz_lll_context_init_default(settings);
    fmpz_lll_wrapper(lattice, NULL, settings);
    fmpz_poly_zero(out);
    double bits = 0;
    for (int k = 0; k < count; k++) {
        fmpz_poly_set_coeff_fmpz(out, k, fmpz_mat_entry(lattice, 0, k));
        bits = fmax(bits, (double)fmpz_bits(fmpz_mat_entry(lattice, 0, k)));
    }
    bits = fmax(bits, (double)fmpz_bits(fmpz_mat_entry(lattice, 0, count)) - 2);
    if (!is_significant(bits * count, accuracy - largest)) {
        fmpz_poly_zero(out);
    }
    fmpz_mat_clear(lattice);
}

/* The first convergent that is near enough, if it is short enough. */
static bool find_fraction(search *s, mpf_srcptr value, mpq_ptr out) {
    double accuracy = s->accuracy - fmax(0, log2_size(value));
    mpq_t rest, previous;
    mpq_inits(rest, previous, NULL);
    mpz_t quotient;
    mpz_init(quotient);
    mpq_set_f(rest, value);
    mpz_set_ui(mpq_numref(out), 1);
    mpz_set_ui(mpq_denref(out), 0);
    bool found = false;
    while (!found && mpz_sgn(mpq_denref(rest)) != 0) {
        mpz_fdiv_qr(quotient, mpq_numref(rest), mpq_numref(rest), mpq_denref(rest));
        mpz_swap(mpq_numref(rest), mpq_denref(rest));
        mpz_addmul(mpq_numref(previous), quotient, mpq_numref(out));
        mpz_addmul(mpq_denref(previous), quotient, mpq_denref(out));
        mpq_swap(previous, out);
        if (!is_significant(2 * ((double)mpz_sizeinbase(mpq_denref(out), 2) - 1), accuracy)) {
            break;
        }
        mpf_set_q(s->work, out);
        mpf_sub(s->work, s->work, value);
        found = log2_size(s->work) <= -accuracy;
    }
    if (!found) {
        mpq_set_ui(out, 0, 1);
    }
    mpz_clear(quotient);
    mpq_clears(rest, previous, NULL);
    return found;
}

/* p(alpha) / q(alpha). An element's coefficients have a denominator as long as the discriminant,
 * where those of p and q are shorter by a factor of the degree. */
static bool find_quotient(search *s, mpf_srcptr value, vc_element out) {
    vc_field *field = &s->out->field;
    int degree = field->degree;
    vc_point parts;
    if (vc_elements_init(field, 2, &parts) != VC_OK) {
        return false;
    }
    for (int k = 0; k < degree; k++) {
        mpf_mul(s->basis[degree + k], s->basis[k], value);
    }
    fmpz_poly_t relation;
    fmpz_poly_init(relation);
    find_relation(s, s->basis, 2 * degree, s->accuracy, relation);
    for (slong k = 0; k < relation->length; k++) {
        fmpz_get_mpz(mpq_numref(parts.exact[k]), relation->coeffs + k);
    }
    vc_element divisor = vc_element_at(field, &parts, 1);
    bool found = !vc_element_is_zero(field, divisor) && vc_element_invert(field, divisor, divisor);
    if (found) {
        vc_element_add_product(field, out, -1, parts.exact, divisor);
    }
    fmpz_poly_clear(relation);
    vc_point_clear(&parts);
    return found;
}

static bool find_element(search *s, mpf_srcptr value, vc_element out) {
    int degree = s->out->field.degree;
    bool is_rational = find_fraction(s, value, out[0]);
    if (is_rational || degree == 1) {
        return is_rational;
    }
    fmpz_poly_t relation;
    fmpz_poly_init(relation);
    mpf_neg(s->basis[degree], value);
    find_relation(s, s->basis, degree + 1, s->accuracy, relation);
    bool found = fmpz_poly_degree(relation) == degree;
    for (int k = 0; found && k < degree; k++) {
        fmpz_get_mpz(mpq_numref(out[k]), relation->coeffs + k);
        fmpz_get_mpz(mpq_denref(out[k]), relation->coeffs + degree);
        mpq_canonicalize(out[k]);
    }
    fmpz_poly_clear(relation);
    return found || (degree > 2 && find_quotient(s, value, out));
}

static void fill_powers(mpf_t *powers, mpf_srcptr x, int degree) {
    mpf_set_ui(powers[0], 1);
    for (int k = 1; k <= degree; k++) {
        mpf_mul(powers[k], powers[k - 1], x);
    }
}

/* Leaves the irreducible factor that is least at the candidate. */
static void keep_factor(search *s, fmpz_poly_t polynomial) {
    fmpz_poly_factor_t factors;
    fmpz_poly_factor_init(factors);
    fmpz_poly_factor(factors, polynomial);
    mpf_t sum;
    mpf_init2(sum, mpf_get_prec(s->work));
    double least = INFINITY;
    for (slong f = 0; f < factors->num; f++) {
        mpf_set_ui(sum, 0);
        for (slong k = 0; k < factors->p[f].length; k++) {
            fmpz_get_mpf(s->work, factors->p[f].coeffs + k);
            mpf_mul(s->work, s->work, s->powers[k]);
            mpf_add(sum, sum, s->work);
        }
        if (log2_size(sum) < least) {
            least = log2_size(sum);
            fmpz_poly_primitive_part(polynomial, factors->p + f);
        }
    }
    mpf_clear(sum);
    fmpz_poly_factor_clear(factors);
}

/* The candidate's polynomial, or 0. */
static void find_polynomial(search *s, int most, fmpz_poly_t out) {
    fmpz_poly_zero(out);
    fill_powers(s->powers, s->candidate, most);
    int degree = 2 * s->out->field.degree;
    for (int last = 0; last < most && fmpz_poly_is_zero(out); degree += (degree + 1) / 2) {
        last = degree < most ? degree : most;
        if (!is_significant(2.0 * (last + 1), s->accuracy) || vc_should_stop(s->effort)) {
            return;
        }
        find_relation(s, s->powers, last + 1, s->accuracy, out);
    }
    if (fmpz_poly_degree(out) > 0) {
        keep_factor(s, out);
    }
}

/* Replaces a quadratic irrational by the square root of a square-free integer. */
static void simplify_quadratic(fmpz_poly_t polynomial, mpf_ptr root) {
    fmpz_t discriminant;
    fmpz_init(discriminant);
    fmpz_poly_discriminant(discriminant, polynomial);
    if (fmpz_sgn(discriminant) > 0 && fmpz_bits(discriminant) <= LONGEST_FACTORED) {
        fmpz_factor_t factors;
        fmpz_factor_init(factors);
        fmpz_factor(factors, discriminant);
        fmpz_one(discriminant);
        for (slong k = 0; k < factors->num; k++) {
            if (factors->exp[k] % 2) {
                fmpz_mul(discriminant, discriminant, factors->p + k);
            }
        }
        fmpz_factor_clear(factors);
        fmpz_get_mpf(root, discriminant);
        mpf_sqrt(root, root);
        fmpz_neg(discriminant, discriminant);
        fmpz_poly_set_fmpz(polynomial, discriminant);
        fmpz_poly_set_coeff_ui(polynomial, 2, 1);
    }
    fmpz_clear(discriminant);
}

typedef struct {
    fmpz_poly_t polynomial, trial;
    mpf_t root;
} generator;

/* Keeps the candidate if it gives a larger field, or the same degree with smaller numbers. */
static bool try_candidate(search *s, generator *best) {
    slong degree = fmpz_poly_degree(best->polynomial);
    find_polynomial(s, degree > 0 ? (int)degree : MOST_DEGREE, best->trial);
    slong found = fmpz_poly_degree(best->trial);
    if (found > s->out->field.degree &&
        (found > degree || (found == degree && labs(fmpz_poly_max_bits(best->trial)) <
                                                   labs(fmpz_poly_max_bits(best->polynomial))))) {
        fmpz_poly_swap(best->polynomial, best->trial);
        mpf_set(best->root, s->candidate);
    }
    return found > 0;
}

static void seek_generator(search *s, int stranger, generator *best) {
    const vc_field *field = &s->out->field;
    mpq_t fraction;
    mpq_init(fraction);
    if (field->degree == 1 && s->hint && !find_fraction(s, s->hint, fraction)) {
        mpf_set(s->candidate, s->hint);
        try_candidate(s, best);
    }
    mpq_clear(fraction);
    mpf_set(s->candidate, s->numbers[stranger]);
    bool is_algebraic = try_candidate(s, best);
    for (int k = 0; is_algebraic && field->degree > 1 && k < GENERATOR_TRIALS &&
                    fmpz_poly_is_zero(best->polynomial);
         k++) {
        mpf_add(s->candidate, s->candidate, s->basis[1]);
        try_candidate(s, best);
    }
    for (int k = stranger + 1, trials = 1;
         field->degree == 1 && k < s->count && trials < GENERATOR_TRIALS &&
         fmpz_poly_degree(best->polynomial) != 2;
         k++) {
        if (!find_fraction(s, s->numbers[k], vc_element_at(field, &s->out->elements, k)[0])) {
            mpf_set(s->candidate, s->numbers[k]);
            try_candidate(s, best);
            trials++;
        }
    }
}

static vc_code extend_field(search *s, int stranger) {
    generator best;
    fmpz_poly_init(best.polynomial);
    fmpz_poly_init(best.trial);
    mpf_init2(best.root, mpf_get_prec(s->work));
    seek_generator(s, stranger, &best);
    if (fmpz_poly_degree(best.polynomial) == 2) {
        simplify_quadratic(best.polynomial, best.root);
    }
    vc_code code = VC_UNPROVEN;
    vc_field *field = &s->out->field;
    if (!fmpz_poly_is_zero(best.polynomial)) {
        vc_field_clear(field);
        code = vc_field_of_root(best.polynomial, best.root, (long)mpf_get_prec(s->work), field);
    }
    if (code == VC_OK) {
        mpf_set_q(best.root, field->generator.ends.exact[0]);
        fill_powers(s->basis, best.root, field->degree);
    }
    fmpz_poly_clear(best.polynomial);
    fmpz_poly_clear(best.trial);
    mpf_clear(best.root);
    return code;
}

static vc_code recognise(search *s) {
    vc_recognised *out = s->out;
    VC_TRY(vc_field_of_rationals(&out->field));
    for (;;) {
        vc_point_clear(&out->elements);
        VC_TRY(vc_elements_init(&out->field, s->count, &out->elements));
        int k = 0;
        while (k < s->count && !vc_should_stop(s->effort) &&
               find_element(s, s->numbers[k], vc_element_at(&out->field, &out->elements, k))) {
            k++;
        }
        if (k == s->count) {
            return VC_OK;
        }
        VC_TRY(vc_should_stop(s->effort)             ? VC_STOPPED
               : 2 * out->field.degree > MOST_DEGREE ? VC_UNPROVEN
                                                     : extend_field(s, k));
    }
}

vc_code vc_recognise(mpf_t *numbers, int count, mpf_srcptr hint, double accuracy,
                     const vc_effort *effort, vc_recognised *out) {
    *out = (vc_recognised){0};
    int bits = (int)fmax(0, accuracy) + SPARE_BITS;
    search s = {numbers,
                count,
                hint,
                accuracy,
                effort,
                out,
                .basis = vc_mpf_array_new(2 * MOST_DEGREE, bits),
                .powers = vc_mpf_array_new(MOST_DEGREE + 1, bits)};
    mpf_init2(s.candidate, (mp_bitcnt_t)bits);
    mpf_init2(s.work, (mp_bitcnt_t)bits);
    vc_code code = s.basis && s.powers ? recognise(&s) : VC_NO_MEMORY;
    mpf_clears(s.candidate, s.work, NULL);
    vc_mpf_array_free(s.basis, 2 * MOST_DEGREE);
    vc_mpf_array_free(s.powers, MOST_DEGREE + 1);
    return code;
}

void vc_recognised_clear(vc_recognised *recognised) {
    vc_field_clear(&recognised->field);
    vc_point_clear(&recognised->elements);
}
