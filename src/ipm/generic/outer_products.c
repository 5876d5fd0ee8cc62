/* The shortest of three forms is taken: a single term for rank one; e_i a' + a e_i' for each index
 * i of a set that meets every entry; or e_i a' for each nonzero row. */
#include "ipm/generic/outer_products.h"

void vc_outer_products_clear(vc_outer_products *store) {
    free(store->entries);
    free(store->terms);
}

static void push_entry(vc_outer_products *store, int owner, int index, real value) {
    store->entries[store->entry_count++] = (vc_matrix_entry){owner, index, value};
}

static void push_term(vc_outer_products *store, vc_factor_vector u, vc_factor_vector v) {
    store->terms[store->term_count++] = (vc_outer_product){u, v};
}

/* The matrix must be a full triangle on `support` indices. */
static bool has_rank_one(int support, const vc_matrix_entry *matrix) {
    for (int i = 1; i < support; i++) {
        const vc_matrix_entry *row = matrix + (int64_t)i * (i + 1) / 2;
        for (int j = 1; j <= i; j++) {
            real product = real_mul(row[0].value, matrix[(int64_t)j * (j + 1) / 2].value);
            real defect = real_abs(real_msub(product, row[j].value, matrix[0].value));
            if (!real_le(defect, real_mul(real_scale(real_epsilon(), 2), real_abs(product)))) {
                return false;
            }
        }
    }
    return !real_is_zero(matrix[0].value);
}

static void append_rank_one(vc_outer_products *store, int support, const vc_matrix_entry *matrix) {
    int64_t start = (int64_t)store->entry_count;
    for (int half = 0; half < 2; half++) {
        for (int i = 0; i < support; i++) {
            const vc_matrix_entry *entry = matrix + (int64_t)i * (i + 1) / 2;
            push_entry(store, 0, entry->first,
                       half ? real_div(entry->value, matrix[0].value) : entry->value);
        }
    }
    push_term(store, (vc_factor_vector){start, support},
              (vc_factor_vector){start + support, support});
}

static int by_owner(const void *left, const void *right) {
    const vc_matrix_entry *a = left;
    const vc_matrix_entry *b = right;
    return a->first != b->first ? a->first - b->first : a->second - b->second;
}

/* Turns the entries from `start` on into one term per owner, with its transpose if `mirrored`. */
static void group_by_owner(vc_outer_products *store, size_t start, bool mirrored) {
    size_t end = store->entry_count;
    qsort(store->entries + start, end - start, sizeof *store->entries, by_owner);
    while (start < end) {
        int owner = store->entries[start].first;
        vc_factor_vector row = {(int64_t)start, 0};
        for (; start < end && store->entries[start].first == owner; start++) {
            row.count++;
        }
        vc_factor_vector axis = {(int64_t)store->entry_count, 1};
        push_entry(store, owner, owner, real_of(1));
        push_term(store, axis, row);
        if (mirrored) {
            push_term(store, row, axis);
        }
    }
}

/* Each entry goes to whichever of its indices has more entries. */
static void append_cover(vc_outer_products *store, int count, const vc_matrix_entry *matrix,
                         const int *degrees) {
    size_t start = store->entry_count;
    for (const vc_matrix_entry *entry = matrix; entry < matrix + count; entry++) {
        int i = entry->first;
        int j = entry->second;
        int owner = degrees[i] > degrees[j] ? i : j;
        push_entry(store, owner, i + j - owner, real_scale(entry->value, i == j ? 0.5 : 1));
    }
    group_by_owner(store, start, true);
}

static void append_rows(vc_outer_products *store, int count, const vc_matrix_entry *matrix) {
    size_t start = store->entry_count;
    for (const vc_matrix_entry *entry = matrix; entry < matrix + count; entry++) {
        push_entry(store, entry->first, entry->second, entry->value);
        if (entry->first != entry->second) {
            push_entry(store, entry->second, entry->first, entry->value);
        }
    }
    group_by_owner(store, start, false);
}

static vc_code append_shortest(vc_outer_products *store, int count, const vc_matrix_entry *matrix,
                               int support, const int *degrees) {
    size_t entry_count = store->entry_count;
    size_t term_count = store->term_count;
    bool rank_one = count == (int64_t)support * (support + 1) / 2 && has_rank_one(support, matrix);
    size_t room = 2 * (size_t)support + (rank_one ? 0 : 2 * (size_t)count);
    VC_TRY(vc_reserve(&store->entries, &store->entry_capacity, entry_count + room,
                      sizeof *store->entries));
    VC_TRY(vc_reserve(&store->terms, &store->term_capacity, term_count + 2 * (size_t)support,
                      sizeof *store->terms));
    if (rank_one) {
        append_rank_one(store, support, matrix);
        return VC_OK;
    }
    append_cover(store, count, matrix, degrees);
    if (store->term_count - term_count > (size_t)support) {
        store->entry_count = entry_count;
        store->term_count = term_count;
        append_rows(store, count, matrix);
    }
    return VC_OK;
}

vc_code vc_outer_products_append(vc_outer_products *store, int count, const vc_matrix_entry *matrix,
                                 int *degrees) {
    int support = 0;
    for (int k = 0; k < count; k++) {
        support += degrees[matrix[k].first]++ == 0;
        if (matrix[k].first != matrix[k].second) {
            support += degrees[matrix[k].second]++ == 0;
        }
    }
    vc_code code = append_shortest(store, count, matrix, support, degrees);
    for (int k = 0; k < count; k++) {
        degrees[matrix[k].first] = degrees[matrix[k].second] = 0;
    }
    return code;
}
