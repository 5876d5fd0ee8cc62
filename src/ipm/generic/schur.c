/* A piece is the matrix of one variable in one block. With A_j the sum of the terms u v', the
 * matrix U = S^-1 A_j Z is the sum of (S^-1 u)(Z v)'. Each piece takes the cheapest way to pair U
 * with the pieces that follow it in its block. */
#include "ipm/generic/schur.h"

#include "ipm/generic/outer_products.h"
#include "ipm/generic/semidefinite.h"
#include "linalg/dense.h"

enum { TERMS_AT_ONCE = 32 };

typedef enum {
    BY_ENTRIES, /* evaluate U at each entry of each later piece */
    BY_ROWS,    /* evaluate U once at each row of the block */
    BY_MATRIX   /* form all of U by a matrix product */
} formula;

typedef struct {
    int shape, variable;
    int start, count; /* its entries */
    size_t first_term;
    int term_count;
    formula formula;
} piece;

typedef struct {
    int variable, first, second;
} place;

struct vc_schur {
    const vc_form *form;
    const vc_cones *cones;
    piece *pieces;                     /* by block, then by variable */
    int *block_pieces, *block_entries; /* where each shape's begin */
    int *column_start, *column_pieces;
    place *places;
    int *rows;     /* of each entry, within its block */
    real *weights; /* its value, halved on the diagonal */
    vc_outer_products products;
    int64_t vector_room, row_room, matrix_room;
    real *work;
    double flops;
};

void vc_schur_free(vc_schur *schur) {
    if (schur) {
        free(schur->pieces);
        free(schur->block_pieces);
        free(schur->block_entries);
        free(schur->column_start);
        free(schur->column_pieces);
        free(schur->places);
        free(schur->rows);
        free(schur->weights);
        vc_outer_products_clear(&schur->products);
        free(schur->work);
        free(schur);
    }
}

static int shape_of_row(const vc_form *form, int row) {
    int low = form->vector_shapes;
    int high = form->shape_count - 1;
    while (low < high) {
        int middle = (low + high + 1) / 2;
        if (form->shapes[middle].start <= row) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    return low;
}

/* Finds the next piece of column j at or after the entry `*from`. Returns its length, or 0. */
static int next_piece(const vc_form *form, int j, int *from, int *shape) {
    int end = form->start[j + 1];
    while (*from < end && form->index[*from] < form->vector_rows) {
        ++*from;
    }
    if (*from == end) {
        return 0;
    }
    *shape = shape_of_row(form, form->index[*from]);
    int first = form->shapes[*shape].start;
    int last = first + form->shapes[*shape].size - 1;
    int k = *from;
    while (k < end && form->index[k] >= first && form->index[k] <= last) {
        k++;
    }
    return k - *from;
}

/* Leaves the start of shape k at index k + 1, where `list_pieces` advances it. */
static void count_pieces(vc_schur *schur) {
    const vc_form *form = schur->form;
    for (int j = 0, total = 0; j < form->columns; j++) {
        int shape = 0;
        for (int k = form->start[j], count; (count = next_piece(form, j, &k, &shape)); k += count) {
            schur->block_pieces[shape + 2]++;
            schur->block_entries[shape + 2] += count;
            total++;
        }
        schur->column_start[j + 1] = total;
    }
    for (int k = 0; k < form->shape_count; k++) {
        schur->block_pieces[k + 2] += schur->block_pieces[k + 1];
        schur->block_entries[k + 2] += schur->block_entries[k + 1];
    }
}

static vc_code fill_piece(vc_schur *schur, piece *p, const int *rows, const real *values,
                          vc_matrix_entry *matrix, int *degrees) {
    const vc_shape *shape = &schur->form->shapes[p->shape];
    for (int k = 0; k < p->count; k++) {
        int row = rows[k] - shape->start;
        int i = shape->first[row];
        int j = shape->second[row];
        matrix[k] = (vc_matrix_entry){i, j, values[k]};
        schur->places[p->start + k] = (place){p->variable, i, j};
        schur->rows[p->start + k] = row;
        schur->weights[p->start + k] = real_scale(values[k], i == j ? 0.5 : 1);
    }
    p->first_term = schur->products.term_count;
    VC_TRY(vc_outer_products_append(&schur->products, p->count, matrix, degrees));
    p->term_count = (int)(schur->products.term_count - p->first_term);
    return VC_OK;
}

static vc_code list_pieces(vc_schur *schur, const vc_data *data, vc_matrix_entry *matrix,
                           int *degrees) {
    const vc_form *form = schur->form;
    for (int j = 0, total = 0; j < form->columns; j++) {
        int shape = 0;
        for (int k = form->start[j], count; (count = next_piece(form, j, &k, &shape)); k += count) {
            int index = schur->block_pieces[shape + 1]++;
            schur->column_pieces[total++] = index;
            piece *p = &schur->pieces[index];
            *p = (piece){.shape = shape, .variable = j, .count = count};
            p->start = schur->block_entries[shape + 1];
            schur->block_entries[shape + 1] += count;
            VC_TRY(fill_piece(schur, p, form->index + k, data->a + k, matrix, degrees));
        }
    }
    return VC_OK;
}

static int64_t larger(int64_t a, int64_t b) {
    return a > b ? a : b;
}

/* Costs are in units of one indexed multiplication. */
static void choose_formula(vc_schur *schur, piece *p) {
    const vc_shape *shape = &schur->form->shapes[p->shape];
    double later = schur->block_entries[p->shape + 1] - p->start;
    double area = (double)shape->order * shape->order;
    double terms = p->term_count;
    double product = VC_REAL_BITS == 53 ? 200 + area * (0.2 + terms / 8) : area * terms;
    double cost[] = {[BY_ENTRIES] = 3 * terms * later,
                     [BY_ROWS] = 2 * terms * shape->size + later,
                     [BY_MATRIX] = product + shape->size + later};
    p->formula = cost[BY_ROWS] < cost[BY_ENTRIES] ? BY_ROWS : BY_ENTRIES;
    if (cost[BY_MATRIX] < cost[p->formula]) {
        p->formula = BY_MATRIX;
        schur->matrix_room = larger(schur->matrix_room, (int64_t)area);
    }
    schur->row_room = larger(schur->row_room, shape->size);
    schur->vector_room = larger(schur->vector_room, (int64_t)shape->order * TERMS_AT_ONCE);
    schur->flops += 2 * cost[p->formula] + 4.0 * p->count * shape->order;
}

static int64_t work_per_worker(const vc_schur *schur) {
    return 2 * schur->vector_room + schur->row_room + schur->matrix_room;
}

static vc_code build_pieces(vc_schur *schur, const vc_data *data) {
    const vc_form *form = schur->form;
    int entries = schur->block_entries[form->shape_count + 1];
    int pieces = schur->column_start[form->columns];
    int64_t longest = 0;
    for (int k = form->vector_shapes; k < form->shape_count; k++) {
        longest = larger(longest, form->shapes[k].size);
    }
    schur->pieces = VC_NEW(piece, pieces);
    schur->column_pieces = VC_NEW(int, pieces);
    schur->places = VC_NEW(place, entries);
    schur->rows = VC_NEW(int, entries);
    schur->weights = VC_NEW(real, entries);
    vc_matrix_entry *matrix = VC_NEW(vc_matrix_entry, longest);
    int *degrees = VC_NEW(int, longest);
    bool allocated = schur->pieces && schur->column_pieces && schur->places && schur->rows &&
                     schur->weights && matrix && degrees;
    vc_code code = allocated ? list_pieces(schur, data, matrix, degrees) : VC_NO_MEMORY;
    free(matrix);
    free(degrees);
    for (int k = 0; code == VC_OK && k < pieces; k++) {
        choose_formula(schur, &schur->pieces[k]);
    }
    return code;
}

vc_code vc_schur_new(const vc_data *data, const vc_cones *cones, int workers, vc_schur **out) {
    vc_schur *schur = *out = VC_NEW(vc_schur, 1);
    if (!schur) {
        return VC_NO_MEMORY;
    }
    const vc_form *form = schur->form = data->form;
    schur->cones = cones;
    schur->block_pieces = VC_NEW(int, form->shape_count + 2);
    schur->block_entries = VC_NEW(int, form->shape_count + 2);
    schur->column_start = VC_NEW(int, form->columns + 1);
    if (!schur->block_pieces || !schur->block_entries || !schur->column_start) {
        return VC_NO_MEMORY;
    }
    count_pieces(schur);
    VC_TRY(build_pieces(schur, data));
    schur->work = VC_NEW(real, workers * work_per_worker(schur));
    return schur->work ? VC_OK : VC_NO_MEMORY;
}

double vc_schur_flops(const vc_schur *schur) {
    return schur->flops;
}

int vc_schur_pattern(const vc_schur *schur, int j, int *marks, int *rows) {
    int count = 0;
    for (int k = schur->column_start[j]; k < schur->column_start[j + 1]; k++) {
        const piece *p = &schur->pieces[schur->column_pieces[k]];
        for (const piece *end = schur->pieces + schur->block_pieces[p->shape + 1]; p < end; p++) {
            if (marks[p->variable] != j + 1) {
                marks[p->variable] = j + 1;
                if (rows) {
                    rows[count] = p->variable;
                }
                count++;
            }
        }
    }
    return count;
}

/* out = matrix * vector */
static void apply(const vc_schur *schur, int n, const real *matrix, vc_factor_vector vector,
                  real *out) {
    const vc_matrix_entry *entry = schur->products.entries + vector.start;
    const real *column = matrix + (int64_t)entry->second * n;
    real value = entry->value;
    for (int i = 0; i < n; i++) {
        out[i] = real_mul(value, column[i]);
    }
    for (int k = 1; k < vector.count; k++) {
        vc_axpy(n, entry[k].value, matrix + (int64_t)entry[k].second * n, out);
    }
}

/* U_ij + U_ji for U = left right'. */
static real mirrored_entry(const real *left, const real *right, int i, int j) {
    return real_madd(real_mul(left[i], right[j]), left[j], right[i]);
}

static void pair_entries(const vc_schur *schur, const piece *p, int terms, const real *left,
                         const real *right, real *column) {
    int n = schur->form->shapes[p->shape].order;
    int end = schur->block_entries[p->shape + 1];
    for (; terms >= 2; terms -= 2, left += 2 * n, right += 2 * n) {
        for (int k = p->start; k < end; k++) {
            place at = schur->places[k];
            real sum = real_add(mirrored_entry(left, right, at.first, at.second),
                                mirrored_entry(left + n, right + n, at.first, at.second));
            column[at.variable] = real_madd(column[at.variable], schur->weights[k], sum);
        }
    }
    for (int k = p->start; terms == 1 && k < end; k++) {
        place at = schur->places[k];
        real sum = mirrored_entry(left, right, at.first, at.second);
        column[at.variable] = real_madd(column[at.variable], schur->weights[k], sum);
    }
}

static void add_to_rows(const vc_shape *shape, int terms, const real *left, const real *right,
                        real *rows) {
    for (int t = 0; t < terms; t++, left += shape->order, right += shape->order) {
        for (int k = 0; k < shape->size; k++) {
            rows[k] =
                real_add(rows[k], mirrored_entry(left, right, shape->first[k], shape->second[k]));
        }
    }
}

static void gather_rows(const vc_shape *shape, const real *matrix, real *rows) {
    for (int k = 0; k < shape->size; k++) {
        int64_t i = shape->first[k];
        int64_t j = shape->second[k];
        rows[k] = real_add(matrix[i + j * shape->order], matrix[j + i * shape->order]);
    }
}

static void pair_rows(const vc_schur *schur, const piece *p, const real *rows, real *column) {
    for (const piece *end = schur->pieces + schur->block_pieces[p->shape + 1]; p < end; p++) {
        real sum = vc_dot_gather(p->count, schur->weights + p->start, schur->rows + p->start, rows);
        column[p->variable] = real_add(column[p->variable], sum);
    }
}

static void add_piece(const vc_schur *schur, const vc_iterate *point, const piece *p, real *work,
                      real *column) {
    const vc_shape *shape = &schur->form->shapes[p->shape];
    const real *inverse = vc_semidefinite_inverse(&schur->cones->cones[p->shape]);
    int n = shape->order;
    real *left = work;
    real *right = left + schur->vector_room;
    real *rows = right + schur->vector_room;
    real *matrix = rows + schur->row_room;
    if (p->formula == BY_ROWS) {
        vc_zero(shape->size, rows);
    }
    for (int done = 0; done < p->term_count; done += TERMS_AT_ONCE) {
        int terms = p->term_count - done < TERMS_AT_ONCE ? p->term_count - done : TERMS_AT_ONCE;
        for (int t = 0; t < terms; t++) {
            const vc_outer_product *term = &schur->products.terms[p->first_term + done + t];
            apply(schur, n, inverse, term->u, left + t * n);
            apply(schur, n, point->z + shape->tail, term->v, right + t * n);
        }
        if (p->formula == BY_ENTRIES) {
            pair_entries(schur, p, terms, left, right, column);
        } else if (p->formula == BY_ROWS) {
            add_to_rows(shape, terms, left, right, rows);
        } else {
            vc_gemm(NULL, VC_PLAIN, VC_TRANSPOSED, n, n, terms, real_of(1), left, n, right, n,
                    real_of(done > 0), matrix, n);
        }
    }
    if (p->formula == BY_MATRIX) {
        gather_rows(shape, matrix, rows);
    }
    if (p->formula != BY_ENTRIES) {
        pair_rows(schur, p, rows, column);
    }
}

void vc_schur_add_column(const vc_schur *schur, const vc_iterate *point, int j, int worker,
                         real *column) {
    real *work = schur->work + worker * work_per_worker(schur);
    for (int k = schur->column_start[j]; k < schur->column_start[j + 1]; k++) {
        add_piece(schur, point, &schur->pieces[schur->column_pieces[k]], work, column);
    }
}
