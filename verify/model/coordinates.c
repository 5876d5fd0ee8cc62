#include "model/coordinates.h"

#include <math.h>

bool vc_space_is_fixed(const vc_space *space, int coordinate, vc_number *value) {
    const vc_block *block = vc_space_block(space, coordinate);
    if (block->kind != VC_SET_BOX) {
        return false;
    }
    vc_number lower = block->lower[coordinate - block->start];
    if (value) {
        *value = lower;
    }
    return isfinite(lower.value) &&
           vc_number_compare(lower, block->upper[coordinate - block->start]) == 0;
}

bool vc_space_is_free(const vc_space *space, int coordinate) {
    const vc_block *block = vc_space_block(space, coordinate);
    return block->kind == VC_SET_BOX &&
           block->lower[coordinate - block->start].value == -INFINITY &&
           block->upper[coordinate - block->start].value == INFINITY;
}

static int compare_with_row(const void *row, const void *quadratic) {
    return *(const int *)row - ((const vc_quadratic *)quadratic)->row;
}

const vc_quadratic *vc_row_quadratic(const vc_model *model, int row) {
    size_t count = (size_t)model->quadratic_count;
    return count ? bsearch(&row, model->quadratics, count, sizeof(vc_quadratic), compare_with_row)
                 : NULL;
}

int vc_sparse_find(const vc_sparse *vector, int index) {
    /* The indices increase, which narrows the search to nothing in a full vector. */
    int last = vector->count > 0 ? vector->index[vector->count - 1] : -1;
    if (index > last) {
        return -1;
    }
    int low = vector->count - 1 - (last - index);
    low = low > 0 ? low : 0;
    int high = index < vector->count - 1 ? index : vector->count - 1;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (vector->index[middle] < index) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return vector->index[low] == index ? low : -1;
}

vc_code vc_argument_expand(const vc_combination *argument, int size, vc_point *out,
                           vc_error *error) {
    VC_TRY(vc_point_init(out, size, true));
    if (!vc_combination_is_ordered(argument, size)) {
        return vc_fail(error, VC_UNPROVEN, "an index is out of order or out of range");
    }
    for (int k = 0; k < argument->count; k++) {
        vc_point_set(out, argument->terms[k].index, argument->terms[k].value);
    }
    return VC_OK;
}

void vc_add_product(mpq_ptr sum, vc_number number, mpq_srcptr factor, mpq_ptr scratch) {
    if (mpq_sgn(factor) != 0) {
        vc_number_to_mpq(number, scratch);
        mpq_mul(scratch, scratch, factor);
        mpq_add(sum, sum, scratch);
    }
}

bool vc_entries_are_zero(mpq_t *entries, int count) {
    for (int k = 0; k < count; k++) {
        if (mpq_sgn(entries[k]) != 0) {
            return false;
        }
    }
    return true;
}

void vc_add_image(const vc_matrix *matrix, const vc_point *x, vc_point *image) {
    mpq_t scratch;
    mpq_init(scratch);
    for (int j = 0; j < matrix->columns; j++) {
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++) {
            vc_add_product(image->exact[matrix->index[k]], matrix->value[k], x->exact[j], scratch);
        }
    }
    mpq_clear(scratch);
}
