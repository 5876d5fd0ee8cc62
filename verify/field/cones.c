#include "field/cones.h"

#include "model/coordinates.h"

#include <string.h>

enum { FIRST_BITS = 128, BITS_PER_PIVOT = 16 };

static bool is_nonnegative(const vc_field *field, vc_element a) {
    int sign = vc_element_sign(field, a);
    return sign == 0 || sign == 1;
}

/* z0 >= 0 and z0^2 >= |z1..|^2; or, with two heads, z0, z1 >= 0 and 2 z0 z1 >= |z2..|^2. */
static vc_code check_lorentz(vc_field *field, int heads, int size, const vc_point *z) {
    vc_point room;
    VC_TRY(vc_elements_init(field, 1, &room));
    vc_element last_head = vc_element_at(field, z, heads - 1);
    vc_element_add_product(field, room.exact, 1, z->exact, last_head);
    vc_element_scale(field, room.exact, room.exact, 1, heads - 1);
    for (int k = heads; k < size; k++) {
        vc_element entry = vc_element_at(field, z, k);
        vc_element_add_product(field, room.exact, -1, entry, entry);
    }
    bool holds = is_nonnegative(field, z->exact) && is_nonnegative(field, last_head) &&
                 is_nonnegative(field, room.exact);
    vc_point_clear(&room);
    return holds ? VC_OK : VC_UNPROVEN;
}

/* Z = V M V', where M is Z on the kept rows and columns, and V is the identity on the kept rows. */
typedef struct {
    vc_field *field;
    const vc_point *z;
    const vc_stop *stop;
    int order, rank;
    int *rows;  /* the kept ones, then the others */
    vc_point v; /* the other rows of V, one after another */
    vc_point difference;
} product;

static vc_element entry(const product *p, int i, int j) {
    return vc_element_at(p->field, p->z, vc_packed_index(p->rows[i], p->rows[j]));
}

static vc_code read_range(product *p, const vc_operation *range) {
    if (!range || strcmp(range->name, "range") != 0 ||
        range->argument_count != 1 + p->field->degree ||
        !vc_combination_is_ordered(range->arguments, p->order)) {
        return VC_UNPROVEN;
    }
    const vc_combination *kept = range->arguments;
    p->rank = kept->count;
    for (int i = 0, k = 0; i < p->order; i++) {
        bool is_kept = k < p->rank && kept->terms[k].index == i;
        p->rows[is_kept ? k : p->rank + i - k] = i;
        k += is_kept;
    }
    VC_TRY(vc_elements_init(p->field, 1, &p->difference));
    return vc_elements_read(p->field, range->arguments + 1, (int64_t)(p->order - p->rank) * p->rank,
                            &p->v, NULL);
}

/* Each other row of Z is the combination of kept rows that V states. */
static vc_code check_dependent_rows(product *p) {
    vc_element difference = p->difference.exact;
    for (int i = p->rank; i < p->order; i++) {
        VC_TRY(vc_poll(p->stop));
        for (int j = 0; j <= i; j++) {
            vc_element_scale(p->field, difference, entry(p, i, j), 1, 0);
            for (int k = 0; k < p->rank; k++) {
                vc_element factor = vc_element_at(p->field, &p->v, (i - p->rank) * p->rank + k);
                if (!vc_element_is_zero(p->field, factor)) {
                    vc_element_add_product(p->field, difference, -1, factor, entry(p, k, j));
                }
            }
            VC_TRY(vc_element_is_zero(p->field, difference) ? VC_OK : VC_UNPROVEN);
        }
    }
    return VC_OK;
}

/* Elimination on a packed matrix of intervals, which two more follow as work space. VC_OK: every
 * pivot is positive. VC_LIMIT: undecided. */
static vc_code eliminate(const product *p, mpfi_t *m) {
    mpfi_ptr ratio = m[vc_packed_size(p->rank)];
    mpfi_ptr term = m[vc_packed_size(p->rank) + 1];
    for (int k = 0; k < p->rank; k++) {
        VC_TRY(vc_poll(p->stop));
        mpfi_ptr pivot = m[vc_packed_index(k, k)];
        if (vc_interval_sign(pivot) <= 0) {
            return vc_interval_sign(pivot) < 0 ? VC_UNPROVEN : VC_LIMIT;
        }
        for (int i = k + 1; i < p->rank; i++) {
            mpfi_div(ratio, m[vc_packed_index(i, k)], pivot);
            for (int j = k + 1; j <= i; j++) {
                mpfi_mul(term, ratio, m[vc_packed_index(j, k)]);
                mpfi_sub(m[vc_packed_index(i, j)], m[vc_packed_index(i, j)], term);
            }
        }
    }
    return VC_OK;
}

static vc_code check_definite_at(const product *p, long bits) {
    int count = vc_packed_size(p->rank) + 2;
    VC_TRY(vc_require_memory((double)count * (double)bits / 4, "a matrix", NULL));
    mpfi_t *m = VC_NEW(mpfi_t, count);
    VC_TRY(m ? VC_OK : VC_NO_MEMORY);
    for (int k = 0; k < count; k++) {
        mpfi_init2(m[k], bits);
    }
    for (int i = 0; i < p->rank; i++) {
        for (int j = 0; j <= i; j++) {
            vc_element_enclose(p->field, entry(p, i, j), m[vc_packed_index(i, j)]);
        }
    }
    vc_code code = eliminate(p, m);
    for (int k = 0; k < count; k++) {
        mpfi_clear(m[k]);
    }
    free(m);
    return code;
}

static vc_code check_product(product *p, const vc_operation *range) {
    VC_TRY(read_range(p, range));
    long most = vc_elements_useful_bits(p->field, p->z->exact, vc_packed_size(p->order)) +
                (long)BITS_PER_PIVOT * p->rank;
    vc_code code = VC_LIMIT;
    for (long bits = FIRST_BITS; code == VC_LIMIT && bits < 2 * most; bits *= 2) {
        code = check_definite_at(p, bits);
    }
    VC_TRY(code == VC_LIMIT ? VC_UNPROVEN : code);
    return check_dependent_rows(p);
}

static vc_code check_matrix(vc_field *field, int order, const vc_point *z,
                            const vc_operation *range, const vc_stop *stop) {
    product p = {field, z, stop, order, .rows = VC_NEW(int, order)};
    vc_code code = p.rows ? check_product(&p, range) : VC_NO_MEMORY;
    free(p.rows);
    vc_point_clear(&p.v);
    vc_point_clear(&p.difference);
    return code;
}

vc_code vc_field_cone_holds(vc_field *field, const vc_block *block, const vc_point *z,
                            const vc_operation *range, const vc_stop *stop) {
    if (block->kind == VC_SET_SEMIDEFINITE) {
        return check_matrix(field, block->order, z, range, stop);
    }
    if (vc_entries_are_zero(z->exact, z->size)) {
        return VC_OK;
    }
    if (block->kind == VC_SET_SECOND_ORDER || block->kind == VC_SET_ROTATED) {
        return check_lorentz(field, block->kind == VC_SET_ROTATED ? 2 : 1, block->size, z);
    }
    return VC_UNPROVEN;
}
