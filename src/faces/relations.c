/* Continued fractions round the reduced echelon form entry by entry. Where they fail, lattice
 * reduction looks for short integer relations, which needs far fewer correct digits. */
#include "faces/relations.h"

#include "faces/budgets.h"

#include <flint/fmpz.h>
#include <flint/fmpz_lll.h>
#include <flint/fmpz_mat.h>
#include <flint/fmpz_vec.h>
#include <math.h>

/* The basis in which vector k is 1 at pivot[k] and 0 at every other pivot. */
typedef struct {
    int length, rank, bits;
    const int *pivot;
    mpf_t *entries; /* by vector */
} echelon;

void vc_relations_clear(vc_relations *relations) {
    for (int k = 0; relations->vectors && k < relations->count; k++) {
        vc_combination_clear(&relations->vectors[k]);
    }
    free(relations->vectors);
    *relations = (vc_relations){0};
}

static mpf_ptr entry(const echelon *basis, int vector, int index) {
    return basis->entries[(size_t)vector * (size_t)basis->length + (size_t)index];
}

static void back_substitute(const vc_directions *directions, echelon *basis) {
    mpf_t term;
    mpf_init2(term, (mp_bitcnt_t)basis->bits);
    for (int k = basis->rank - 1; k >= 0; k--) {
        mpf_t *u = directions->vectors[k];
        for (int i = 0; i < basis->length; i++) {
            mpf_set(entry(basis, k, i), u[i]);
            for (int later = k + 1; later < basis->rank; later++) {
                mpf_mul(term, u[basis->pivot[later]], entry(basis, later, i));
                mpf_sub(entry(basis, k, i), entry(basis, k, i), term);
            }
        }
    }
    mpf_clear(term);
}

/* The first convergent within 2^-accuracy of the value. False if its denominator is so large that
 * most numbers have such a convergent. */
static bool simplest_fraction(mpf_srcptr value, double accuracy, int bits, mpq_ptr out) {
    mpf_t rest;
    mpf_t whole;
    mpz_t quotient;
    mpq_t previous;
    mpf_init2(rest, (mp_bitcnt_t)bits);
    mpf_init2(whole, (mp_bitcnt_t)bits);
    mpz_init(quotient);
    mpq_init(previous);
    mpz_set_ui(mpq_numref(out), 1);
    mpz_set_ui(mpq_denref(out), 0);
    mpf_set(rest, value);
    bool found = false;
    while (!found) {
        mpf_floor(whole, rest);
        mpf_sub(rest, rest, whole);
        mpz_set_f(quotient, whole);
        mpz_addmul(mpq_numref(previous), quotient, mpq_numref(out));
        mpz_addmul(mpq_denref(previous), quotient, mpq_denref(out));
        mpq_swap(previous, out);
        mpf_set_z(whole, mpq_denref(out));
        if (2 * vc_mpf_log2(whole) + 3 > accuracy) {
            break;
        }
        mpf_set_q(whole, out);
        mpf_sub(whole, whole, value);
        mpf_abs(whole, whole);
        found = mpf_sgn(rest) == 0 || vc_mpf_log2(whole) <= -accuracy;
        if (!found) {
            mpf_ui_div(rest, 1, rest);
        }
    }
    mpf_clears(rest, whole, NULL);
    mpz_clear(quotient);
    mpq_clear(previous);
    return found;
}

static bool is_pivot(const echelon *basis, int index) {
    for (int k = 0; k < basis->rank; k++) {
        if (basis->pivot[k] == index) {
            return true;
        }
    }
    return false;
}

/* The relation that expresses coordinate j by the pivots. */
static vc_code round_relation(const echelon *basis, int j, double accuracy, vc_combination *out) {
    mpq_t fraction;
    mpq_init(fraction);
    mpq_set_si(fraction, -1, 1);
    vc_code code = vc_combination_append(out, j, fraction);
    for (int k = 0; code == VC_OK && k < basis->rank; k++) {
        if (!simplest_fraction(entry(basis, k, j), accuracy, basis->bits, fraction)) {
            code = VC_UNPROVEN;
        } else if (mpq_sgn(fraction) != 0) {
            code = vc_combination_append(out, basis->pivot[k], fraction);
        }
    }
    mpq_clear(fraction);
    return code;
}

static vc_code by_fractions(const echelon *basis, double accuracy, vc_relations *out) {
    int count = 0;
    for (int j = 0; j < basis->length; j++) {
        if (!is_pivot(basis, j)) {
            vc_combination_clear(&out->vectors[count]);
            VC_TRY(round_relation(basis, j, accuracy, &out->vectors[count++]));
        }
    }
    return VC_OK;
}

/* Row i is the unit vector i, and then coordinate i of each basis vector times 2^accuracy. */
static void fill_lattice(const echelon *basis, double accuracy, fmpz_mat_t lattice) {
    mpf_t scaled;
    mpf_init2(scaled, (mp_bitcnt_t)basis->bits);
    for (int i = 0; i < basis->length; i++) {
        fmpz_one(fmpz_mat_entry(lattice, i, i));
        for (int k = 0; k < basis->rank; k++) {
            mpf_mul_2exp(scaled, entry(basis, k, i), (mp_bitcnt_t)accuracy);
            fmpz_set_mpf(fmpz_mat_entry(lattice, i, basis->length + k), scaled);
        }
    }
    mpf_clear(scaled);
}

static double log_length(const fmpz_mat_t lattice, int i) {
    fmpz_t square;
    fmpz_init(square);
    const fmpz *row = fmpz_mat_entry(lattice, i, 0);
    _fmpz_vec_dot(square, row, row, fmpz_mat_ncols(lattice));
    double length = fmpz_dlog(square) / 2;
    fmpz_clear(square);
    return length;
}

/* Whether the first `count` rows are all well shorter than the others, as true relations are. */
static bool stands_out(const fmpz_mat_t lattice, int count) {
    double longest = -INFINITY;
    double shortest = INFINITY;
    for (int i = 0; i < fmpz_mat_nrows(lattice); i++) {
        double length = log_length(lattice, i);
        longest = i < count ? fmax(longest, length) : longest;
        shortest = i < count ? shortest : fmin(shortest, length);
    }
    return shortest - longest > log(2.5);
}

static vc_code read_relations(const fmpz_mat_t lattice, vc_relations *out) {
    mpq_t value;
    mpq_init(value);
    vc_code code = VC_OK;
    for (int k = 0; k < out->count; k++) {
        vc_combination_clear(&out->vectors[k]);
        for (int i = 0; code == VC_OK && i < fmpz_mat_nrows(lattice); i++) {
            fmpz_get_mpz(mpq_numref(value), fmpz_mat_entry(lattice, k, i));
            code = mpq_sgn(value) != 0 ? vc_combination_append(&out->vectors[k], i, value) : VC_OK;
        }
    }
    mpq_clear(value);
    return code;
}

/* Initialises the lattice. False if FLINT's fast heuristic leaves it unreduced. */
static bool reduce_lattice(const echelon *basis, double accuracy, fmpz_mat_t lattice) {
    fmpz_mat_init(lattice, basis->length, basis->length + basis->rank);
    fill_lattice(basis, accuracy, lattice);
    fmpz_lll_t context;
    fmpz_lll_context_init_default(context);
    return fmpz_lll_d(lattice, NULL, context) != -1;
}

static vc_code by_lattice(const echelon *basis, double accuracy, vc_relations *out) {
    fmpz_mat_t lattice;
    reduce_lattice(basis, accuracy, lattice);
    vc_code code = stands_out(lattice, out->count) ? read_relations(lattice, out) : VC_UNPROVEN;
    fmpz_mat_clear(lattice);
    flint_cleanup(); /* or its caches leak when the thread ends */
    return code;
}

vc_code vc_relations_guess(const vc_directions *directions, int rank, double gap,
                           vc_relations *out) {
    int length = directions->length;
    *out = (vc_relations){length - rank, VC_NEW(vc_combination, length - rank)};
    echelon basis = {length, rank, directions->bits, directions->pivot,
                     vc_mpf_array_new(rank * length, directions->bits)};
    vc_code code = out->vectors && basis.entries ? VC_OK : VC_NO_MEMORY;
    if (code == VC_OK) {
        back_substitute(directions, &basis);
        code = VC_UNPROVEN;
    }
    for (int fifths = 0; code == VC_UNPROVEN && fifths <= 2; fifths++) {
        code = by_fractions(&basis, gap * (0.5 + fifths / 5.0), out);
    }
    for (int quarters = 2; code == VC_UNPROVEN && quarters <= 4; quarters++) {
        code = length <= LONGEST_LATTICE ? by_lattice(&basis, gap * quarters / 4, out) : code;
    }
    vc_mpf_array_free(basis.entries, rank * length);
    return code;
}

/* Whether a row of the lattice is orthogonal to the basis to within 2^-accuracy of its length. */
static bool is_orthogonal(const echelon *basis, const fmpz_mat_t lattice, int row,
                          double accuracy) {
    mpf_t sum;
    mpf_t term;
    mpf_init2(sum, (mp_bitcnt_t)basis->bits);
    mpf_init2(term, (mp_bitcnt_t)basis->bits);
    double largest = -INFINITY;
    for (int k = 0; k < basis->rank; k++) {
        mpf_set_ui(sum, 0);
        for (int i = 0; i < basis->length; i++) {
            fmpz_get_mpf(term, fmpz_mat_entry(lattice, row, i));
            mpf_mul(term, term, entry(basis, k, i));
            mpf_add(sum, sum, term);
        }
        mpf_abs(sum, sum);
        largest = fmax(largest, vc_mpf_log2(sum));
    }
    mpf_clears(sum, term, NULL);
    return largest < log_length(lattice, row) / M_LN2 - accuracy;
}

/* The relations of the span of the rows. */
static vc_code complement(const fmpz_mat_t vectors, vc_relations *out) {
    slong length = fmpz_mat_ncols(vectors);
    fmpz_mat_t kernel;
    fmpz_mat_init(kernel, length, length);
    int count = (int)fmpz_mat_nullspace(kernel, vectors);
    fmpz_mat_transpose(kernel, kernel);
    fmpz_t content;
    fmpz_init(content);
    for (int k = 0; k < count; k++) {
        fmpz *row = fmpz_mat_entry(kernel, k, 0);
        _fmpz_vec_content(content, row, length);
        _fmpz_vec_scalar_divexact_fmpz(row, row, length, content);
    }
    fmpz_clear(content);
    *out = (vc_relations){count, VC_NEW(vc_combination, count)};
    vc_code code = out->vectors ? read_relations(kernel, out) : VC_NO_MEMORY;
    fmpz_mat_clear(kernel);
    return code;
}

/* The lattice sees only some of the correct bits, so the others tell a true vector from one that
 * fits by chance. A true vector that is missed is at least about as long as those. */
static vc_code by_true_vectors(const echelon *basis, double accuracy, double height,
                               vc_relations *out) {
    fmpz_mat_t lattice;
    fmpz_mat_t found;
    bool is_resolved = reduce_lattice(basis, accuracy - CONFIRMING_BITS, lattice);
    fmpz_mat_init(found, basis->length, basis->length);
    for (int i = 0; is_resolved && i < basis->length; i++) {
        if (is_orthogonal(basis, lattice, i, accuracy - CONFIRMING_BITS / 4.0)) {
            _fmpz_vec_set(fmpz_mat_entry(found, i, 0), fmpz_mat_entry(lattice, i, 0),
                          basis->length);
        } else {
            is_resolved = log_length(lattice, i) / M_LN2 >= height;
        }
    }
    vc_code code = is_resolved ? complement(found, out) : VC_UNPROVEN;
    fmpz_mat_clear(found);
    fmpz_mat_clear(lattice);
    flint_cleanup();
    return code;
}

vc_code vc_relations_of_integer_kernel(const vc_directions *directions, int rank, double gap,
                                       double height, vc_relations *out) {
    *out = (vc_relations){0};
    int length = directions->length;
    double accuracy = gap / 2;
    if (length > LONGEST_KERNEL_LATTICE || accuracy < CONFIRMING_BITS + height) {
        return VC_UNPROVEN;
    }
    echelon basis = {length, rank, directions->bits, directions->pivot,
                     vc_mpf_array_new(rank * length, directions->bits)};
    VC_TRY(basis.entries ? VC_OK : VC_NO_MEMORY);
    back_substitute(directions, &basis);
    vc_code code = by_true_vectors(&basis, accuracy, height, out);
    vc_mpf_array_free(basis.entries, rank * length);
    return code;
}
