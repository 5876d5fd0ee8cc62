/* One elimination runs modulo a prime, which tells what is 0, and in doubles, which tell what is
 * large. The square system that it selects is then solved over the rationals, power by power. */
#include "algebraic/system.h"

#include "algebraic/budgets.h"
#include "algebraic/roots.h"
#include "exact/dependencies.h"
#include "model/builder.h"
#include "theorem/decimal.h"

#include <flint/nmod_poly.h>
#include <flint/nmod_poly_factor.h>
#include <flint/nmod_vec.h>
#include <flint/ulong_extras.h>
#include <math.h>

#define MOST_ROOM 1e100                  /* stands for no limit */
enum { MOST_PRIMES = 50 * MOST_DEGREE }; /* at least one in `degree` has a root */

vc_code vc_linear_system_init(vc_field *field, int columns, vc_linear_system *out) {
    *out = (vc_linear_system){field,
                              columns,
                              .room = VC_NEW(double, columns),
                              .is_pivot = VC_NEW(bool, columns + 1),
                              .touched = VC_NEW(int, columns + 1),
                              .is_touched = VC_NEW(bool, columns + 1)};
    VC_TRY(out->room && out->is_pivot && out->touched && out->is_touched ? VC_OK : VC_NO_MEMORY);
    return vc_elements_init(field, columns + 1, &out->sum);
}

void vc_linear_system_clear(vc_linear_system *system) {
    for (int k = 0; k < system->count; k++) {
        vc_combination_clear(&system->equations[k].terms);
    }
    free(system->equations);
    free(system->room);
    free(system->is_pivot);
    free(system->touched);
    free(system->is_touched);
    vc_point_clear(&system->sum);
}

vc_element vc_linear_system_at(vc_linear_system *system, int column) {
    if (!system->is_touched[column]) {
        system->is_touched[column] = true;
        system->touched[system->touched_count++] = column;
    }
    return vc_element_at(system->field, &system->sum, column);
}

vc_code vc_linear_system_end_equation(vc_linear_system *system, int preferred) {
    VC_TRY(vc_reserve(&system->equations, &system->capacity, (size_t)system->count + 1,
                      sizeof *system->equations));
    vc_equation *equation = &system->equations[system->count++];
    *equation = (vc_equation){.preferred = preferred, .pivot = -1};
    int degree = system->field->degree;
    while (system->touched_count > 0) {
        int column = system->touched[--system->touched_count];
        system->is_touched[column] = false;
        for (int k = column * degree; k < (column + 1) * degree; k++) {
            if (mpq_sgn(system->sum.exact[k]) != 0) {
                VC_TRY(vc_combination_append(&equation->terms, k, system->sum.exact[k]));
                mpq_set_ui(system->sum.exact[k], 0, 1);
            }
        }
    }
    return VC_OK;
}

typedef struct {
    int column;
    mp_limb_t residue;
    double size;
} cell;

/* The pivot rows so far, each divided by its pivot, and the row at hand. */
typedef struct {
    vc_linear_system *system;
    nmod_t prime;
    mp_limb_t residue_power[MOST_DEGREE];
    double size_power[MOST_DEGREE];
    cell *cells;
    size_t cell_capacity, *start;
    int *pivot;
    mp_limb_t *residue;
    double *size;
} elimination;

static mp_limb_t residue_of(mpq_srcptr value, nmod_t prime) {
    mp_limb_t numerator = mpz_fdiv_ui(mpq_numref(value), prime.n);
    mp_limb_t denominator = mpz_fdiv_ui(mpq_denref(value), prime.n);
    return denominator <= 1 ? numerator : nmod_div(numerator, denominator, prime);
}

/* A prime modulo which the generator has an image. */
static bool choose_prime(elimination *e) {
    const vc_root *generator = &e->system->field->generator;
    mp_limb_t prime = (mp_limb_t)1 << (FLINT_BITS - 3);
    mp_limb_t root = 0;
    bool found = false;
    for (int trial = 0; !found && trial < MOST_PRIMES; trial++) {
        prime = n_nextprime(prime, 0);
        nmod_init(&e->prime, prime);
        nmod_poly_t polynomial;
        nmod_poly_factor_t roots;
        nmod_poly_init(polynomial, prime);
        nmod_poly_factor_init(roots);
        for (int k = 0; k <= generator->degree; k++) {
            nmod_poly_set_coeff_ui(polynomial, k,
                                   residue_of(generator->polynomial.exact[k], e->prime));
        }
        nmod_poly_roots(roots, polynomial, 0);
        found = roots->num > 0;
        root = found ? nmod_neg(nmod_poly_get_coeff_ui(roots->p, 0), e->prime) : 0;
        nmod_poly_factor_clear(roots);
        nmod_poly_clear(polynomial);
    }
    for (int k = 0; k < generator->degree; k++) {
        e->residue_power[k] = k > 0 ? nmod_mul(e->residue_power[k - 1], root, e->prime) : 1;
        e->size_power[k] = pow(mpq_get_d(generator->ends.exact[0]), k);
    }
    return found;
}

static void reduce(elimination *e, const vc_equation *equation) {
    int degree = e->system->field->degree;
    for (int t = 0; t < equation->terms.count; t++) {
        const struct vc_term *term = &equation->terms.terms[t];
        int column = term->index / degree;
        mp_limb_t residue = nmod_mul(residue_of(term->value, e->prime),
                                     e->residue_power[term->index % degree], e->prime);
        e->residue[column] = nmod_add(e->residue[column], residue, e->prime);
        e->size[column] += mpq_get_d(term->value) * e->size_power[term->index % degree];
    }
    for (int k = 0; k < e->system->rank; k++) {
        mp_limb_t residue = e->residue[e->pivot[k]];
        if (residue == 0) {
            continue;
        }
        double size = e->size[e->pivot[k]];
        mp_limb_t quotient = n_mulmod_precomp_shoup(residue, e->prime.n);
        for (const cell *c = e->cells + e->start[k]; c < e->cells + e->start[k + 1]; c++) {
            mp_limb_t product = n_mulmod_shoup(residue, c->residue, quotient, e->prime.n);
            e->residue[c->column] = nmod_sub(e->residue[c->column], product, e->prime);
            e->size[c->column] -= size * c->size;
        }
    }
}

static int choose_pivot(const elimination *e, int preferred) {
    if (preferred >= 0 && e->residue[preferred] != 0) {
        return preferred;
    }
    int best = -1;
    double most = 0;
    for (int j = 0; j < e->system->columns; j++) {
        if (e->residue[j] != 0) {
            double effect = fabs(e->size[j]) * fmin(e->system->room[j], MOST_ROOM);
            if (best < 0 || effect > most) {
                best = j;
                most = isnan(effect) ? 0 : effect;
            }
        }
    }
    return best;
}

/* Stores the row at hand if it has a pivot, and leaves it 0. */
static vc_code store(elimination *e, int pivot) {
    vc_linear_system *system = e->system;
    size_t used = e->start[system->rank];
    if (pivot >= 0) {
        VC_TRY(vc_reserve(&e->cells, &e->cell_capacity, used + (size_t)system->columns + 1,
                          sizeof *e->cells));
        mp_limb_t inverse = nmod_inv(e->residue[pivot], e->prime);
        for (int j = 0; j <= system->columns; j++) {
            if (e->residue[j] != 0) {
                e->cells[used++] = (cell){j, nmod_mul(e->residue[j], inverse, e->prime),
                                          e->size[j] / e->size[pivot]};
            }
        }
        system->is_pivot[pivot] = true;
        e->pivot[system->rank++] = pivot;
        e->start[system->rank] = used;
    }
    for (int j = 0; j <= system->columns; j++) {
        e->residue[j] = 0;
        e->size[j] = 0;
    }
    return VC_OK;
}

static vc_code eliminate(elimination *e, const vc_effort *effort) {
    vc_linear_system *system = e->system;
    VC_TRY(choose_prime(e) ? VC_OK : VC_UNPROVEN);
    for (int k = 0; k < system->count; k++) {
        vc_equation *equation = &system->equations[k];
        VC_TRY(vc_should_stop(effort) ? VC_STOPPED : VC_OK);
        reduce(e, equation);
        equation->pivot = choose_pivot(e, equation->preferred);
        VC_TRY(equation->pivot >= 0 || e->residue[system->columns] == 0 ? VC_OK : VC_UNPROVEN);
        VC_TRY(store(e, equation->pivot));
    }
    return VC_OK;
}

vc_code vc_linear_system_choose(vc_linear_system *system, const vc_effort *effort) {
    int size = system->columns + 1;
    elimination e = {system, .start = VC_NEW(size_t, size), .pivot = VC_NEW(int, size),
                     .residue = VC_NEW(mp_limb_t, size), .size = VC_NEW(double, size)};
    vc_code code = e.start && e.pivot && e.residue && e.size ? eliminate(&e, effort) : VC_NO_MEMORY;
    free(e.cells);
    free(e.start);
    free(e.pivot);
    free(e.residue);
    free(e.size);
    return code;
}

static void round_to_room(mpq_ptr out, mpq_srcptr value, double room, int digits) {
    mpq_t step;
    mpq_init(step);
    double size = log10(fmax(room, 1 / MOST_ROOM));
    vc_set_power_of_ten(step, (long)floor(fmin(0, size)) - digits);
    mpq_div(out, value, step);
    mpz_mul_2exp(mpq_numref(out), mpq_numref(out), 1);
    mpz_add(mpq_numref(out), mpq_numref(out), mpq_denref(out));
    mpz_mul_2exp(mpq_denref(out), mpq_denref(out), 1);
    mpz_fdiv_q(mpq_numref(out), mpq_numref(out), mpq_denref(out));
    mpz_set_ui(mpq_denref(out), 1);
    mpq_mul(out, out, step);
    mpq_clear(step);
}

/* The rational form of the square system, with its right side as the last column. */
typedef struct {
    vc_linear_system *system;
    vc_builder *builder;
    int *place; /* of each pivot column */
    vc_point work;
} square;

static void add_column(square *s, int row, int column, vc_element entries) {
    for (int k = 0; k < s->system->field->degree; k++) {
        if (mpq_sgn(entries[k]) != 0) {
            vc_builder_add(s->builder, row + k, column, vc_builder_number(s->builder, entries[k]));
        }
    }
}

/* The columns of a coefficient are its products with the powers of the generator. */
static void add_coefficient(square *s, int row, int column, vc_element coefficient) {
    vc_field *field = s->system->field;
    vc_element generator = vc_element_at(field, &s->work, 2);
    vc_element next = vc_element_at(field, &s->work, 3);
    for (int k = 0; k < field->degree; k++) {
        add_column(s, row, s->place[column] * field->degree + k, coefficient);
        vc_element_zero(field, next);
        if (k + 1 < field->degree) {
            vc_element_add_product(field, next, 1, generator, coefficient);
        }
        vc_element_scale(field, coefficient, next, 1, 0);
    }
}

static void add_equation(square *s, const vc_equation *equation, const vc_point *point) {
    vc_field *field = s->system->field;
    int degree = field->degree;
    int row = s->place[equation->pivot] * degree;
    vc_element right = vc_element_at(field, &s->work, 0);
    vc_element coefficient = vc_element_at(field, &s->work, 1);
    vc_element_zero(field, right);
    const vc_combination *terms = &equation->terms;
    for (int t = 0; t < terms->count; t++) {
        int column = terms->terms[t].index / degree;
        int power = terms->terms[t].index % degree;
        if (!s->system->is_pivot[column]) {
            mpq_mul(coefficient[0], terms->terms[t].value, vc_element_at(field, point, column)[0]);
            mpq_sub(right[power], right[power], coefficient[0]);
            mpq_set_ui(coefficient[0], 0, 1);
            continue;
        }
        mpq_set(coefficient[power], terms->terms[t].value);
        if (t + 1 == terms->count || terms->terms[t + 1].index / degree != column) {
            add_coefficient(s, row, column, coefficient);
        }
    }
    add_column(s, row, s->system->rank * degree, right);
}

static vc_code solve_square(square *s, const vc_effort *effort, vc_point *point) {
    vc_linear_system *system = s->system;
    int degree = system->field->degree;
    int *column_of = s->place + system->columns;
    for (int j = 0, k = 0; j < system->columns; j++) {
        if (system->is_pivot[j]) {
            column_of[k] = j;
            s->place[j] = k++;
        }
    }
    if (degree > 1) {
        mpq_set_ui(vc_element_at(system->field, &s->work, 2)[1], 1, 1);
    }
    vc_number zero = vc_number_of(0);
    s->builder = vc_builder_new();
    VC_TRY(s->builder ? VC_OK : VC_NO_MEMORY);
    vc_builder_box(s->builder, VC_VARIABLES, system->rank * degree + 1, zero, zero);
    vc_builder_box(s->builder, VC_ROWS, system->rank * degree, zero, zero);
    for (int k = 0; k < system->count; k++) {
        if (system->equations[k].pivot >= 0) {
            add_equation(s, &system->equations[k], point);
        }
    }
    vc_model *matrix = NULL;
    VC_TRY(vc_builder_finish(s->builder, &matrix, NULL));
    vc_combination solution = {0};
    vc_code code = vc_express_last_column_within(&matrix->a, effort, SOLVING_WORK, &solution);
    for (int t = 0; code == VC_OK && t < solution.count; t++) {
        int index = solution.terms[t].index;
        mpq_swap(vc_element_at(system->field, point, column_of[index / degree])[index % degree],
                 solution.terms[t].value);
    }
    vc_combination_clear(&solution);
    vc_model_free(matrix);
    return code;
}

vc_code vc_linear_system_solve(vc_linear_system *system, const vc_point *near, int digits,
                               const vc_effort *effort, vc_point *out) {
    vc_field *field = system->field;
    VC_TRY(vc_elements_init(field, system->columns + 1, out));
    mpq_set_ui(vc_element_at(field, out, system->columns)[0], 1, 1);
    for (int j = 0; j < system->columns; j++) {
        if (!system->is_pivot[j]) {
            round_to_room(vc_element_at(field, out, j)[0], near->exact[j], system->room[j], digits);
        }
    }
    square s = {system, .place = VC_NEW(int, 2 * (size_t)system->columns)};
    vc_code code = s.place ? vc_elements_init(field, 4, &s.work) : VC_NO_MEMORY;
    code = code == VC_OK && system->rank > 0 ? solve_square(&s, effort, out) : code;
    vc_point_clear(&s.work);
    free(s.place);
    return code;
}
