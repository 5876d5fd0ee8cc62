/* The semidefinite cone. A normal exposes the matrices V Y V' with Y semidefinite, where the
 * columns of V are the echelon basis of its kernel. Y is the submatrix off the pivots. */
#include "model/semidefinite.h"
#include "model/face.h"

/* Bounds on the time and memory that one block of a step may take. */
static const int64_t WORK_LIMIT = INT64_C(200000000000);
static const double TERM_LIMIT = 2e7;

static vc_code normal_range(const vc_block *cone, mpq_t *normal, const vc_stop *stop,
                            vc_subspace *range) {
    vc_combination entries = {0};
    vc_code code = VC_OK;
    for (int k = 0; code == VC_OK && k < cone->size; k++) {
        if (mpq_sgn(normal[k]) != 0) {
            code = vc_combination_append(&entries, k, normal[k]);
        }
    }
    if (code == VC_OK) {
        code = vc_exact_semidefinite_until(cone->order, &entries, WORK_LIMIT, stop, range);
    }
    vc_combination_clear(&entries);
    return code;
}

/* The rows of V at the pivots. */
typedef struct {
    vc_map_terms entries; /* from a row to a column */
    size_t *start;
} pivot_rows;

static vc_code list_pivot_rows(const vc_subspace *range, vc_builder *numbers, pivot_rows *rows) {
    for (int p = 0; p < range->order; p++) {
        for (int k = 0; k < range->tail[p].count; k++) {
            const struct vc_term *term = &range->tail[p].terms[k];
            vc_number value = vc_builder_number(numbers, term->value);
            VC_TRY(vc_map_terms_add(&rows->entries, p, term->index,
                                    vc_builder_scaled(numbers, value, -1, 0)));
        }
    }
    return vc_map_terms_group(&rows->entries, range->order, &rows->start);
}

/* Adds the sum of factor * V(p, a) * Y(a, b) over a to the entry at `index`. */
static vc_code add_products(const pivot_rows *rows, int p, int b, vc_number factor, int index,
                            vc_face *face) {
    for (size_t t = rows->start[p]; t < rows->start[p + 1]; t++) {
        const vc_map_term *entry = &rows->entries.items[t];
        VC_TRY(vc_map_terms_add(&face->terms, index, vc_packed_index(entry->to, b),
                                vc_builder_product(face->numbers, entry->factor, factor)));
    }
    return VC_OK;
}

/* Entry (p, j) of V Y V', for a pivot p. */
static vc_code express_entry(const vc_subspace *range, const pivot_rows *rows, int p, int j,
                             vc_face *face) {
    int index = vc_packed_index(p, j);
    if (!range->is_pivot[j]) {
        return add_products(rows, p, j, vc_number_of(1), index, face);
    }
    for (size_t t = rows->start[j]; t < rows->start[j + 1]; t++) {
        const vc_map_term *entry = &rows->entries.items[t];
        VC_TRY(add_products(rows, p, entry->to, entry->factor, index, face));
    }
    return VC_OK;
}

static vc_code describe(const vc_subspace *range, vc_face *face) {
    face->order = range->order - range->rank;
    pivot_rows rows = {0};
    vc_code code = list_pivot_rows(range, face->numbers, &rows);
    double count = (double)rows.entries.count;
    code = count * (count + face->order) > TERM_LIMIT ? VC_LIMIT : code;
    for (int i = 0; code == VC_OK && i < range->order; i++) {
        for (int j = 0; code == VC_OK && j <= i; j++) {
            if (range->is_pivot[i]) {
                code = express_entry(range, &rows, i, j, face);
            } else if (range->is_pivot[j]) {
                code = express_entry(range, &rows, j, i, face);
            } else {
                face->sign[vc_packed_index(i, j)] = 1;
            }
        }
    }
    vc_map_terms_clear(&rows.entries);
    free(rows.start);
    return code;
}

static vc_code expose(const vc_block *cone, mpq_t *normal, vc_face *face) {
    vc_subspace range = {0};
    vc_code code = normal_range(cone, normal, face->stop, &range);
    if (code == VC_OK) {
        code = describe(&range, face);
    }
    vc_subspace_clear(&range);
    return code;
}

static int64_t coordinates(int order, int weight_count) {
    (void)weight_count;
    return order * ((int64_t)order + 1) / 2;
}

static int identity(const vc_block *cone, int k) {
    (void)cone;
    int i = 0;
    int j = 0;
    vc_packed_entry(k, &i, &j);
    return i == j;
}

static int doubling(const vc_block *cone, int k) {
    return !identity(cone, k);
}

static bool is_off_diagonal(const vc_block *cone, int k) {
    return !identity(cone, k);
}

const vc_cone_descriptor vc_semidefinite_cone = {
    .name = "semidefinite",
    .dual = VC_SET_SEMIDEFINITE,
    .has_order = true,
    .coordinates = coordinates,
    .doubling = doubling,
    .centre = identity,
    .is_dominated = is_off_diagonal,
    .expose = expose,
};
