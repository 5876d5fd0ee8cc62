#include "field/root.h"

#include "model/coordinates.h"

enum { SPARE_BITS = 128 };

void vc_enclose_polynomial(mpq_t *coefficients, int count, mpfi_srcptr x, mpfi_ptr out) {
    mpfi_set_q(out, coefficients[count - 1]);
    for (int k = count - 2; k >= 0; k--) {
        mpfi_mul(out, out, x);
        mpfi_add_q(out, out, coefficients[k]);
    }
}

int vc_interval_sign(mpfi_srcptr x) {
    if (!mpfi_bounded_p(x)) {
        return 0;
    }
    return (mpfr_sgn(&x->left) > 0) - (mpfr_sgn(&x->right) < 0);
}

long vc_longest_entry(mpq_t *entries, size_t count) {
    size_t longest = 0;
    for (size_t k = 0; k < count; k++) {
        size_t bits =
            mpz_sizeinbase(mpq_numref(entries[k]), 2) + mpz_sizeinbase(mpq_denref(entries[k]), 2);
        longest = bits > longest ? bits : longest;
    }
    return (long)longest;
}

static int sign_at(const vc_root *root, mpq_srcptr x) {
    mpq_t sum;
    mpq_init(sum);
    for (int k = root->degree; k >= 0; k--) {
        mpq_mul(sum, sum, x);
        mpq_add(sum, sum, root->polynomial.exact[k]);
    }
    int sign = mpq_sgn(sum);
    mpq_clear(sum);
    return sign;
}

/* Whether the derivative is proven to have no zero in the interval. */
static bool is_monotone(const vc_root *root, mpq_srcptr lower, mpq_srcptr upper) {
    long bits = SPARE_BITS + vc_longest_entry(root->ends.exact, 2) +
                vc_longest_entry(root->polynomial.exact, (size_t)root->degree + 1);
    mpfi_t x, slope, term;
    mpfi_init2(x, bits);
    mpfi_init2(slope, bits);
    mpfi_init2(term, bits);
    mpfi_interv_q(x, lower, upper);
    mpfi_set_ui(slope, 0);
    for (int k = root->degree; k >= 1; k--) {
        mpfi_set_q(term, root->polynomial.exact[k]);
        mpfi_mul_ui(term, term, (unsigned long)k);
        mpfi_mul(slope, slope, x);
        mpfi_add(slope, slope, term);
    }
    bool monotone = vc_interval_sign(slope) != 0;
    mpfi_clear(x);
    mpfi_clear(slope);
    mpfi_clear(term);
    return monotone;
}

bool vc_root_is_isolated(const vc_root *root, mpq_srcptr lower, mpq_srcptr upper) {
    return mpq_cmp(lower, upper) <= 0 && sign_at(root, lower) * sign_at(root, upper) <= 0 &&
           is_monotone(root, lower, upper);
}

vc_code vc_root_read(const vc_operation *operation, vc_root *out, vc_error *error) {
    *out = (vc_root){0};
    const vc_combination *terms = operation->arguments;
    if (operation->argument_count != 2 || terms->count == 0 ||
        !vc_combination_is_ordered(terms, VC_MOST_DEGREE + 1) ||
        terms->terms[terms->count - 1].index == 0 ||
        mpq_sgn(terms->terms[terms->count - 1].value) <= 0) {
        return vc_fail(error, VC_UNPROVEN,
                       "%s needs a polynomial of degree 1 to %d with a positive leading "
                       "coefficient, and an interval",
                       operation->name, VC_MOST_DEGREE);
    }
    for (int k = 0; k < terms->count; k++) {
        if (mpz_cmp_ui(mpq_denref(terms->terms[k].value), 1) != 0) {
            return vc_fail(error, VC_UNPROVEN, "%s needs integer coefficients", operation->name);
        }
    }
    out->degree = terms->terms[terms->count - 1].index;
    VC_TRY(vc_argument_expand(terms, out->degree + 1, &out->polynomial, error));
    VC_TRY(vc_argument_expand(&operation->arguments[1], 2, &out->ends, error));
    if (!vc_root_is_isolated(out, out->ends.exact[0], out->ends.exact[1])) {
        return vc_fail(error, VC_UNPROVEN, "the interval of %s is not proven to isolate a root",
                       operation->name);
    }
    return VC_OK;
}

void vc_root_clear(vc_root *root) {
    vc_point_clear(&root->polynomial);
    vc_point_clear(&root->ends);
    root->degree = 0;
}

void vc_root_negate(vc_root *root) {
    for (int k = root->degree - 1; k >= 0; k -= 2) {
        mpq_neg(root->polynomial.exact[k], root->polynomial.exact[k]);
    }
    mpq_swap(root->ends.exact[0], root->ends.exact[1]);
    mpq_neg(root->ends.exact[0], root->ends.exact[0]);
    mpq_neg(root->ends.exact[1], root->ends.exact[1]);
}

void vc_root_print_polynomial(const vc_root *root, FILE *out) {
    mpz_t size;
    mpz_init(size);
    for (int k = root->degree; k >= 0; k--) {
        mpz_srcptr coefficient = mpq_numref(root->polynomial.exact[k]);
        if (mpz_sgn(coefficient) == 0) {
            continue;
        }
        fputs(k == root->degree ? "" : mpz_sgn(coefficient) < 0 ? " - " : " + ", out);
        mpz_abs(size, coefficient);
        if (k == 0 || mpz_cmp_ui(size, 1) != 0) {
            gmp_fprintf(out, "%Zd", size);
        }
        fputs(k > 0 ? "x" : "", out);
        if (k > 1) {
            fprintf(out, "^%d", k);
        }
    }
    mpz_clear(size);
}
