#include "ipm/standard/square_root.h"

#include "base/indices.h"
#include "precisions.h"

#include <amd.h>

#define DECLARE(bits) vc_root_method vc_factor_root_##bits;
VC_FOR_EACH_PRECISION(DECLARE)

/* Without pivoting, a singular matrix costs about half of the digits. */
static vc_root_method *method_for(int bits) {
#define ENTRY(bits) {bits, vc_factor_root_##bits},
    static const struct {
        int bits;
        vc_root_method *factor;
    } methods[] = {VC_FOR_EACH_PRECISION(ENTRY)};
    size_t k = 0;
    while (k + 1 < sizeof methods / sizeof *methods && methods[k].bits < 2 * bits) {
        k++;
    }
    return methods[k].factor;
}

static int rank_of(const int *sorted, int count, int variable) {
    const int *found =
        bsearch(&variable, sorted, (size_t)count, sizeof *sorted, vc_compare_indices);
    return (int)(found - sorted);
}

/* The distinct variables of Q, sorted. `support` has room for two per entry. */
static int find_support(const vc_quadratic *q, int *support) {
    int count = 0;
    for (int k = 0; k < q->count; k++) {
        support[count++] = q->first[k];
        if (k == 0 || q->second[k] != q->second[k - 1]) {
            support[count++] = q->second[k];
        }
    }
    qsort(support, (size_t)count, sizeof *support, vc_compare_indices);
    int size = 0;
    for (int k = 0; k < count; k++) {
        if (size == 0 || support[size - 1] != support[k]) {
            support[size++] = support[k];
        }
    }
    return size;
}

/* Q on its own variables. Each array has room for two integers per entry of Q, and one more. */
typedef struct {
    int size;
    int *support, *start, *first, *second, *order;
} ordering;

enum { ORDERING_ARRAYS = 5 };

/* Leaves in `first` and `second` each entry's row and column in the order of elimination. */
static vc_code find_order(const vc_quadratic *q, ordering *o) {
    o->size = find_support(q, o->support);
    for (int k = 0; k < q->count; k++) {
        o->first[k] = rank_of(o->support, o->size, q->first[k]);
        o->second[k] = rank_of(o->support, o->size, q->second[k]);
        o->start[o->second[k] + 1]++;
    }
    for (int j = 0; j < o->size; j++) {
        o->start[j + 1] += o->start[j];
    }
    if (amd_order(o->size, o->start, o->first, o->order, NULL, NULL) < AMD_OK) {
        return VC_NO_MEMORY;
    }
    int *position = o->start;
    for (int k = 0; k < o->size; k++) {
        position[o->order[k]] = k;
    }
    for (int k = 0; k < q->count; k++) {
        int i = position[o->first[k]];
        int j = position[o->second[k]];
        o->first[k] = i > j ? i : j;
        o->second[k] = i > j ? j : i;
    }
    return VC_OK;
}

static vc_code gather_lower(const vc_quadratic *q, const ordering *o, vc_matrix *out) {
    *out = (vc_matrix){.rows = o->size,
                       .columns = o->size,
                       .start = VC_NEW(int, o->size + 1),
                       .index = VC_NEW(int, q->count),
                       .value = VC_NEW(vc_number, q->count)};
    if (!out->start || !out->index || !out->value) {
        return VC_NO_MEMORY;
    }
    for (int k = 0; k < q->count; k++) {
        out->start[o->second[k]]++;
    }
    for (int j = 0; j < o->size; j++) {
        out->start[j + 1] += out->start[j];
    }
    for (int k = 0; k < q->count; k++) {
        int at = --out->start[o->second[k]];
        out->index[at] = o->first[k];
        out->value[at] = q->value[k];
    }
    return VC_OK;
}

vc_code vc_square_root(const vc_quadratic *quadratic, int sign, int bits, vc_builder *builder,
                       vc_matrix *out) {
    *out = (vc_matrix){0};
    size_t room = 2 * (size_t)quadratic->count + 1;
    int *work = VC_NEW(int, room *ORDERING_ARRAYS);
    if (!work) {
        return VC_NO_MEMORY;
    }
    ordering o = {0, work, work + room, work + 2 * room, work + 3 * room, work + 4 * room};
    vc_matrix lower = {0};
    vc_code code = find_order(quadratic, &o);
    code = code == VC_OK ? gather_lower(quadratic, &o, &lower) : code;
    code = code == VC_OK ? method_for(bits)(&lower, sign, bits == 53, builder, out) : code;
    for (int k = 0; code == VC_OK && k < out->start[out->columns]; k++) {
        out->index[k] = o.support[o.order[out->index[k]]];
    }
    vc_matrix_clear(&lower);
    free(work);
    return code;
}
