/* A row with one finite end says p(x) <= 0, for a quadratic polynomial p. Suppose that one product
 * w x_i x_j of p (where i = j is allowed) shares no variable with another. Taking in the linear
 * terms of x_i and x_j, it is w (x_i + s)(x_j + t) plus a constant. If the variables' bounds fix
 * the signs of both factors and make this term at most 0, it is -|w| u v with u, v >= 0. If exact
 * elimination writes the rest of p as a sum of d_k l_k(x)^2, with d_k > 0 and l_k affine, the row
 * is
 *
 *     sum d_k l_k^2 <= |w| u v.
 *
 * Divided by the first d_k, and with each other quotient split into rational squares, that is a
 * rotated cone with rational data. Nothing is rounded. */
#include "formats/quadratic_cones.h"

/* Elimination gives up after products with this many limbs in all, which takes seconds. */
enum { MOST_WORK = 1 << 25 };

/* An entry of the symmetric M with p = (x, 1)' M (x, 1), in a column of its lower triangle. */
typedef struct entry {
    struct entry *next; /* by increasing index */
    int index;
    mpq_t value;
} entry;

typedef struct {
    const vc_model *model;
    vc_builder *builder;
    vc_matrix by_rows;
    entry **columns; /* one per variable, and the last for the constant 1; NULL between rows */
    int *used;       /* the columns that are not NULL */
    int used_count, one;
    bool lacks_memory;
    mpq_t a, b, scale;
} finder;

/* Adds to the entry `index`, which is sought from `place` on. Returns its place. */
static entry **add_at(finder *f, entry **place, int index, mpq_srcptr value) {
    while (*place && (*place)->index < index) {
        place = &(*place)->next;
    }
    if (!*place || (*place)->index > index) {
        entry *added = VC_NEW(entry, 1);
        if (!added) {
            f->lacks_memory = true;
            return place;
        }
        added->next = *place;
        added->index = index;
        mpq_init(added->value);
        *place = added;
    }
    mpq_add((*place)->value, (*place)->value, value);
    return place;
}

/* Adds sign * number / 2^halvings. Every column that is used starts with its diagonal entry. */
static void add_number(finder *f, int row, int column, vc_number number, int sign, int halvings) {
    mpq_set_ui(f->a, 0, 1);
    for (int k = 0; k < 2; k++) {
        int index = k ? row : column;
        if (!f->columns[index] && *add_at(f, &f->columns[index], index, f->a)) {
            f->used[f->used_count++] = index;
        }
    }
    vc_number_to_mpq(number, f->a);
    mpq_div_2exp(f->a, f->a, (mp_bitcnt_t)halvings);
    if (sign < 0) {
        mpq_neg(f->a, f->a);
    }
    if (!f->lacks_memory) {
        add_at(f, &f->columns[column], row, f->a);
    }
}

static int compare_indices(const void *left, const void *right) {
    return *(const int *)left - *(const int *)right;
}

static void load(finder *f, const vc_quadratic *q, int sign) {
    const vc_sparse *b = &f->model->b;
    const int *shift =
        b->count ? bsearch(&q->row, b->index, (size_t)b->count, sizeof(int), compare_indices)
                 : NULL;
    add_number(f, f->one, f->one, vc_space_end(&f->model->rows, q->row, sign > 0), -sign, 0);
    add_number(f, f->one, f->one, shift ? b->value[shift - b->index] : vc_number_of(0), sign, 0);
    for (int k = f->by_rows.start[q->row]; k < f->by_rows.start[q->row + 1]; k++) {
        add_number(f, f->one, f->by_rows.index[k], f->by_rows.value[k], sign, 1);
    }
    for (int k = q->count - 1; k >= 0; k--) {
        add_number(f, q->first[k], q->second[k], q->value[k], sign, 1);
    }
    qsort(f->used, (size_t)f->used_count, sizeof(int), compare_indices);
}

static void unload(finder *f) {
    for (; f->used_count > 0; f->used_count--) {
        entry **column = &f->columns[f->used[f->used_count - 1]];
        for (entry *gone; (gone = *column); free(gone)) {
            *column = gone->next;
            mpq_clear(gone->value);
        }
    }
}

/* The first term that no convex quadratic has, if it shares no variable with another; or -1. */
static int find_product(const vc_quadratic *q, int sign) {
    int found = 0;
    for (int squared = -1; found < q->count; found++) {
        bool is_square = q->first[found] == q->second[found];
        if (is_square ? (q->value[found].value > 0) != (sign > 0) : q->second[found] != squared) {
            break;
        }
        squared = q->second[found];
    }
    for (int k = 0; found < q->count && k < q->count; k++) {
        if (k != found && (q->first[k] == q->first[found] || q->first[k] == q->second[found] ||
                           q->second[k] == q->first[found] || q->second[k] == q->second[found])) {
            return -1;
        }
    }
    return found < q->count ? found : -1;
}

/* sign * (x + shift), which is never negative within the bounds of x. */
typedef struct {
    int variable, sign;
    mpq_t shift;
} factor;

/* Completes x's factor with the linear term of `other`, and sets a sign of 0 if it has none. */
static void find_factor(finder *f, int other, mpq_srcptr product, factor *out) {
    const entry *last = f->columns[other];
    while (last->next) {
        last = last->next;
    }
    if (last->index == f->one) {
        mpq_div(out->shift, last->value, product);
    }
    for (int sign = -1; sign <= 1; sign += 2) {
        vc_number end = vc_space_end(&f->model->variables, out->variable, sign < 0);
        if (isfinite(end.value)) {
            vc_number_to_mpq(end, f->a);
            mpq_add(f->a, f->a, out->shift);
            out->sign = mpq_sgn(f->a) * sign >= 0 ? sign : out->sign;
        }
    }
}

/* Leaves d_k on the diagonal, and d_k l_k in column k. False unless M is semidefinite. */
static bool eliminate(finder *f) {
    size_t work = 0;
    for (int k = 0; k < f->used_count; k++) {
        const entry *pivot = f->columns[f->used[k]];
        if (mpq_sgn(pivot->value) < 0) {
            return false;
        }
        for (const entry *p = pivot->next; p; p = p->next) {
            if (mpq_sgn(p->value) == 0) {
                continue;
            }
            if (mpq_sgn(pivot->value) == 0 || work > MOST_WORK || f->lacks_memory) {
                return false;
            }
            mpq_div(f->b, p->value, pivot->value);
            mpq_neg(f->b, f->b);
            entry **place = &f->columns[p->index];
            for (const entry *r = p; r; r = r->next) {
                mpq_mul(f->a, f->b, r->value);
                work += 1 + mpz_size(mpq_numref(f->a)) + mpz_size(mpq_denref(f->a));
                place = add_at(f, place, r->index, f->a);
            }
        }
    }
    return !f->lacks_memory;
}

static void add_coefficient(finder *f, int row, int index, mpq_srcptr value) {
    vc_builder_add(f->builder, row, index == f->one ? VC_CONSTANT_COLUMN : index,
                   vc_builder_number(f->builder, value));
}

/* Adds the row c l_k for each c of some squares whose sum is d_k / scale: n/m is nm / m^2, and the
 * largest square is taken from nm until nothing is left. Returns the next row. */
static int add_squares(finder *f, const entry *pivot, int row) {
    mpz_t rest;
    mpq_t ratio;
    mpz_init(rest);
    mpq_init(ratio);
    mpq_div(ratio, pivot->value, f->scale);
    mpz_mul(rest, mpq_numref(ratio), mpq_denref(ratio));
    for (; mpz_sgn(rest) > 0; row++) {
        mpz_sqrtrem(mpq_numref(f->b), rest, rest);
        mpz_set(mpq_denref(f->b), mpq_denref(ratio));
        mpq_canonicalize(f->b);
        mpq_div(f->b, f->b, pivot->value);
        for (const entry *p = pivot; p; p = p->next) {
            mpq_mul(f->a, f->b, p->value);
            add_coefficient(f, row, p->index, f->a);
        }
    }
    mpz_clear(rest);
    mpq_clear(ratio);
    return row;
}

/* Adds the row `weight` * `u`, and overwrites the weight. */
static void add_factor(finder *f, int row, const factor *u, mpq_ptr weight) {
    if (u->sign < 0) {
        mpq_neg(weight, weight);
    }
    add_coefficient(f, row, u->variable, weight);
    mpq_mul(weight, weight, u->shift);
    add_coefficient(f, row, f->one, weight);
}

/* The cone sum d_k l_k^2 <= w u v. It is a plain one if u = v and w / scale is a square. */
static void add_cone(finder *f, const factor *u, const factor *v, mpq_ptr w) {
    int first = vc_builder_size(f->builder, VC_ROWS);
    mpq_set(f->scale, w);
    for (int k = f->used_count - 1; k >= 0; k--) {
        if (mpq_sgn(f->columns[f->used[k]]->value) > 0) {
            mpq_set(f->scale, f->columns[f->used[k]]->value);
        }
    }
    mpq_div(w, w, f->scale);
    bool plain = u->variable == v->variable && mpz_perfect_square_p(mpq_numref(w)) &&
                 mpz_perfect_square_p(mpq_denref(w));
    if (plain) {
        mpz_sqrt(mpq_numref(w), mpq_numref(w));
        mpz_sqrt(mpq_denref(w), mpq_denref(w));
    } else {
        mpq_div_2exp(w, w, 1);
        mpq_set_ui(f->a, 1, 1);
        add_factor(f, first + 1, v, f->a);
    }
    add_factor(f, first, u, w);
    int row = first + (plain ? 1 : 2);
    for (int k = 0; k < f->used_count; k++) {
        row = add_squares(f, f->columns[f->used[k]], row);
    }
    vc_builder_cone(f->builder, VC_ROWS, plain ? VC_SET_SECOND_ORDER : VC_SET_ROTATED, row - first,
                    0, NULL);
}

/* Takes w (x_i + s)(x_j + t) out of the loaded M, and adds the cone if the rest allows it. */
static bool split(finder *f, int i, int j) {
    factor u = {.variable = i};
    factor v = {.variable = j};
    mpq_t w;
    mpq_inits(u.shift, v.shift, w, NULL);
    mpq_set(w, (i == j ? f->columns[j] : f->columns[j]->next)->value);
    find_factor(f, j, w, &u);
    find_factor(f, i, w, &v);
    mpq_mul_2exp(w, w, i != j);
    mpq_mul(f->a, u.shift, v.shift);
    mpq_mul(f->a, f->a, w);
    mpq_sub(f->columns[f->one]->value, f->columns[f->one]->value, f->a);
    for (int k = 0; k < 2; k++) {
        for (entry *p = f->columns[k ? i : j]; p; p = p->next) {
            mpq_set_ui(p->value, 0, 1);
        }
    }
    bool is_cone = mpq_sgn(w) * u.sign * v.sign < 0 && eliminate(f);
    if (is_cone) {
        mpq_abs(w, w);
        add_cone(f, &u, &v, w);
    }
    mpq_clears(u.shift, v.shift, w, NULL);
    return is_cone;
}

static bool replace_row(finder *f, const vc_quadratic *q) {
    if (q->row == VC_OBJECTIVE_ROW) {
        return false;
    }
    int sign = (isinf(vc_space_end(&f->model->rows, q->row, false).value) != 0) -
               (isinf(vc_space_end(&f->model->rows, q->row, true).value) != 0);
    int product = sign == 0 ? -1 : find_product(q, sign);
    if (product < 0) {
        return false;
    }
    load(f, q, sign);
    bool is_cone = !f->lacks_memory && split(f, q->first[product], q->second[product]);
    unload(f);
    return is_cone;
}

/* All but the sets, and the rows that are `replaced`. */
static void copy_rest(vc_builder *builder, const vc_model *model, const bool *replaced) {
    for (int j = 0; j < model->variables.size; j++) {
        for (int k = model->a.start[j]; k < model->a.start[j + 1]; k++) {
            if (!replaced[model->a.index[k]]) {
                vc_builder_add(builder, model->a.index[k], j, model->a.value[k]);
            }
        }
        vc_builder_name(builder, VC_VARIABLES, j, model->variables.names[j]);
        if (model->integer && model->integer[j]) {
            vc_builder_integer(builder, j);
        }
    }
    for (int row = 0; row < model->rows.size; row++) {
        vc_builder_name(builder, VC_ROWS, row, model->rows.names ? model->rows.names[row] : NULL);
        if (replaced[row]) {
            vc_builder_set_bounds(builder, VC_ROWS, row, vc_number_of(-INFINITY),
                                  vc_number_of(INFINITY));
        }
    }
    for (int k = 0; k < model->b.count; k++) {
        if (!replaced[model->b.index[k]]) {
            vc_builder_add(builder, model->b.index[k], VC_CONSTANT_COLUMN, model->b.value[k]);
        }
    }
    for (int k = 0; k < model->c.count; k++) {
        vc_builder_add(builder, VC_OBJECTIVE_ROW, model->c.index[k], model->c.value[k]);
    }
    vc_builder_add(builder, VC_OBJECTIVE_ROW, VC_CONSTANT_COLUMN, model->constant);
    for (int n = 0; n < model->quadratic_count; n++) {
        const vc_quadratic *q = &model->quadratics[n];
        for (int k = 0; (q->row == VC_OBJECTIVE_ROW || !replaced[q->row]) && k < q->count; k++) {
            vc_builder_quadratic(builder, q->row, q->first[k], q->second[k], q->value[k]);
        }
    }
}

/* The new model's builder holds the old one's numbers meanwhile. */
static vc_code rebuild(const vc_reader *reader, finder *f, bool *replaced, vc_model **model) {
    vc_model *old = *model;
    *vc_builder_pool(f->builder) = old->pool;
    vc_builder_copy_sets(f->builder, VC_VARIABLES, &old->variables);
    vc_builder_copy_sets(f->builder, VC_ROWS, &old->rows);
    bool found = false;
    for (int k = 0; k < old->quadratic_count; k++) {
        if (replace_row(f, &old->quadratics[k])) {
            found = replaced[old->quadratics[k].row] = true;
        }
    }
    if (f->lacks_memory || !found ||
        !vc_decide_for(reader, VC_READ_QUADRATIC_CONES, VC_READ_QUADRATICS_AS_WRITTEN)) {
        old->pool = *vc_builder_pool(f->builder);
        *vc_builder_pool(f->builder) = (vc_pool){0};
        return vc_reader_check(reader, f->lacks_memory ? VC_NO_MEMORY : VC_OK);
    }
    old->pool = (vc_pool){0};
    copy_rest(f->builder, old, replaced);
    vc_error cause;
    vc_code code = vc_builder_finish(f->builder, model, &cause);
    f->builder = NULL;
    if (code == VC_OK) {
        (*model)->maximise = old->maximise;
        (*model)->added[VC_ROWS] = (*model)->rows.size - old->rows.size;
    }
    vc_model_free(old);
    return code == VC_OK ? VC_OK
                         : vc_refuse(reader, code, "in a quadratic row's cone, %s", cause.message);
}

vc_code vc_recognise_cones(const vc_reader *reader, vc_model **model) {
    if (!vc_model_has_quadratic_rows(*model) || vc_model_is_family(*model)) {
        return VC_OK;
    }
    int count = (*model)->variables.size;
    finder f = {.model = *model,
                .builder = vc_builder_new(),
                .columns = VC_NEW(entry *, count + 1),
                .used = VC_NEW(int, count + 1),
                .one = count};
    bool *replaced = VC_NEW(bool, (*model)->rows.size);
    mpq_inits(f.a, f.b, f.scale, NULL);
    vc_code code = f.builder && f.columns && f.used && replaced
                       ? vc_matrix_transpose(&(*model)->a, &f.by_rows)
                       : VC_NO_MEMORY;
    code = code == VC_OK ? rebuild(reader, &f, replaced, model) : vc_reader_check(reader, code);
    mpq_clears(f.a, f.b, f.scale, NULL);
    vc_builder_free(f.builder);
    vc_matrix_clear(&f.by_rows);
    free(f.columns);
    free(f.used);
    free(replaced);
    return code;
}
