/* With A_j the sum of the terms u v', the matrix U = S^-1 A_j Z is the sum of (S^-1 u)(Z v)'. Each
 * piece evaluates U + U' at its places, and pairs that with the pieces that follow it in its block.
 * Neighbouring pieces of like cost form a batch, with one lane each. */
#include "ipm/generic/schur_pieces.h"
#include "ipm/generic/semidefinite.h"
#include "linalg/dense.h"

typedef struct {
    const vc_schur *schur;
    const vc_piece *pieces;
    int count, lanes; /* the lanes past `count` are padding */
    int n;
    const real *inverse, *dual;
    const int *first, *second;
    real *left, *right, *values, *matrix;
} batch;

/* out = matrix * vector, with the given step. `line` is work space for n entries. */
static void apply(const batch *b, const real *matrix, vc_factor_vector vector, real *line,
                  real *out, int64_t step) {
    const int *index = b->schur->term_index + vector.start;
    const real *values = b->schur->term_values + vector.start;
    const real *column = matrix + (int64_t)*index * b->n;
    if (vector.count > 1 || real_lt(*values, real_of(1)) || real_gt(*values, real_of(1))) {
        vc_zero(b->n, line);
        vc_combine(b->n, vector.count, values, index, matrix, b->n, line);
        column = line;
    }
    for (int i = 0; i < b->n; i++) {
        out[i * step] = column[i];
    }
}

static void expand_term(const batch *b, size_t index, int64_t offset, int64_t step) {
    const vc_outer_product *term = &b->schur->products.terms[index];
    real *line = b->right - b->n;
    apply(b, b->inverse, term->u, line, b->left + offset, step);
    apply(b, b->dual, term->v, line, b->right + offset, step);
}

static void evaluate_by_terms(const batch *b) {
    int most = 0;
    bool even = b->count == b->lanes;
    for (int lane = 0; lane < b->count; lane++) {
        most = b->pieces[lane].term_count > most ? b->pieces[lane].term_count : most;
        even = even && b->pieces[lane].term_count == b->pieces->term_count;
    }
    for (int done = 0; done < most; done += VC_SCHUR_TERMS) {
        int terms = most - done < VC_SCHUR_TERMS ? most - done : VC_SCHUR_TERMS;
        int64_t step = (int64_t)terms * b->lanes;
        if (!even) {
            vc_zero(step * b->n, b->left);
            vc_zero(step * b->n, b->right);
        }
        for (int lane = 0; lane < b->count; lane++) {
            const vc_piece *p = &b->pieces[lane];
            for (int t = 0; t < terms && done + t < p->term_count; t++) {
                expand_term(b, p->first_term + done + t, t * b->lanes + lane, step);
            }
        }
        vc_cross(&(vc_crossing){.lanes = b->lanes,
                                .terms = terms,
                                .count = b->pieces->place_count,
                                .first = b->first,
                                .second = b->second,
                                .left = b->left,
                                .right = b->right,
                                .keep = done > 0},
                 b->values);
    }
}

/* The team is at work already, so the tiles stay below the size at which OpenBLAS wakes threads. */
static void add_terms(const batch *b, int terms, bool keep) {
    enum { TILE = 88 };
    int n = b->n;
    for (int j = 0; j < n; j += TILE) {
        for (int i = 0; i < n; i += TILE) {
            vc_gemm(NULL, VC_PLAIN, VC_TRANSPOSED, n - i < TILE ? n - i : TILE,
                    n - j < TILE ? n - j : TILE, terms, real_of(1), b->left + i, n, b->right + j, n,
                    real_of(keep), b->matrix + i + (int64_t)j * n, n);
        }
    }
}

static void form_matrix(const batch *b, const vc_piece *p) {
    int n = b->n;
    for (int done = 0; done < p->term_count; done += VC_SCHUR_MATRIX_TERMS) {
        int terms = 0;
        for (; terms < VC_SCHUR_MATRIX_TERMS && done + terms < p->term_count; terms++) {
            expand_term(b, p->first_term + done + terms, (int64_t)terms * n, 1);
        }
        add_terms(b, terms, done > 0);
    }
}

static void evaluate_by_matrix(const batch *b) {
    if (b->lanes > 1) {
        vc_zero((int64_t)b->lanes * b->pieces->place_count, b->values);
    }
    for (int lane = 0; lane < b->count; lane++) {
        form_matrix(b, &b->pieces[lane]);
        for (int64_t k = 0; k < b->pieces[lane].place_count; k++) {
            int64_t i = b->first[k];
            int64_t j = b->second[k];
            b->values[k * b->lanes + lane] =
                real_add(b->matrix[i + j * b->n], b->matrix[j + i * b->n]);
        }
    }
}

static void pair_one(const batch *b, const vc_piece *end, real *column) {
    const real *weights = b->schur->weights;
    const int *places = b->schur->places;
    for (const vc_piece *p = b->pieces; p < end; p++) {
        real *entry = &column[p->variable];
        *entry = p->count == 1 ? real_madd(*entry, weights[p->start], b->values[places[p->start]])
                               : real_add(*entry, vc_dot_gather(p->count, weights + p->start,
                                                                places + p->start, b->values));
    }
}

static void pair_lanes(const batch *b, const vc_piece *end, real *const *columns) {
    for (const vc_piece *p = b->pieces; p < end; p++) {
        const real *weights = b->schur->weights + p->start;
        const int *places = b->schur->places + p->start;
        int count = p - b->pieces < b->count ? (int)(p - b->pieces) + 1 : b->count;
        int row = p->variable;
        if (p->count == 1) {
            const real *values = b->values + (int64_t)*places * b->lanes;
            real weight = *weights;
            for (int lane = 0; lane < count; lane++) {
                columns[lane][row] = real_madd(columns[lane][row], weight, values[lane]);
            }
            continue;
        }
        real sums[VC_SCHUR_LANES] = {0};
        vc_combine(b->lanes, p->count, weights, places, b->values, b->lanes, sums);
        for (int lane = 0; lane < count; lane++) {
            columns[lane][row] = real_add(columns[lane][row], sums[lane]);
        }
    }
}

static bool suits_batch(const vc_piece *leader, const vc_piece *p) {
    int64_t places = (p - leader + VC_SCHUR_LANE_GROUP) * (int64_t)leader->place_count;
    bool alike = p->by_matrix || (p->term_count <= 2 * leader->term_count &&
                                  leader->term_count <= 2 * p->term_count);
    return p - leader < VC_SCHUR_LANES && places <= VC_SCHUR_MOST_PLACES && alike &&
           p->by_matrix == leader->by_matrix &&
           leader->place_count <= 2 * p->place_count + VC_SCHUR_LANES;
}

/* Adds the pieces of one block from `p` on, as far as they belong to variables before `stop`. */
static void add_pieces(batch *b, const vc_iterate *point, const vc_piece *p, int stop, real *origin,
                       int64_t stride) {
    const vc_schur *schur = b->schur;
    const vc_shape *shape = &schur->form->shapes[p->shape];
    const vc_piece *end = schur->pieces + schur->block_pieces[p->shape + 1];
    int leading = p->variable;
    b->n = shape->order;
    b->inverse = vc_semidefinite_inverse(&schur->cones->cones[p->shape]);
    b->dual = point->z + shape->tail;
    b->first = schur->first + shape->start;
    b->second = schur->second + shape->start;
    while (p < end && p->variable < stop) {
        real *columns[VC_SCHUR_LANES];
        b->pieces = p;
        b->count = 0;
        do {
            columns[b->count++] = origin + (p++->variable - leading) * stride;
        } while (p < end && p->variable < stop && suits_batch(b->pieces, p));
        int groups = (b->count + VC_SCHUR_LANE_GROUP - 1) / VC_SCHUR_LANE_GROUP;
        b->lanes = b->count == 1 ? 1 : groups * VC_SCHUR_LANE_GROUP;
        (b->pieces->by_matrix ? evaluate_by_matrix : evaluate_by_terms)(b);
        if (b->count == 1) {
            pair_one(b, end, columns[0]);
        } else {
            pair_lanes(b, end, columns);
        }
    }
}

void vc_schur_add_columns(const vc_schur *schur, const vc_iterate *point, int first, int count,
                          int worker, real *columns, int64_t stride) {
    batch b = {.schur = schur, .left = schur->work + worker * vc_schur_work_size(schur)};
    b.right = b.left + schur->vector_room;
    b.values = b.right + schur->vector_room;
    b.matrix = b.values + schur->place_room;
    for (int k = schur->column_start[first]; k < schur->column_start[first + count]; k++) {
        int index = schur->column_pieces[k];
        const vc_piece *p = &schur->pieces[index];
        if (index == schur->block_pieces[p->shape] || p[-1].variable < first) {
            add_pieces(&b, point, p, first + count, columns + (p->variable - first) * stride,
                       stride);
        }
    }
}
