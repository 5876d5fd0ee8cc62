#include "check/table.h"

void vc_table_clear(vc_table *table) {
    for (size_t k = 0; k < table->count; k++) {
        mpq_clear(table->cells[k].value);
    }
    free(table->cells);
    free(table->start);
    *table = (vc_table){0};
}

static bool make_room(vc_table *table) {
    if (vc_reserve(&table->cells, &table->capacity, table->count + 1, sizeof(vc_cell)) != VC_OK) {
        table->short_of_memory = true;
    }
    return !table->short_of_memory;
}

void vc_table_add(vc_table *table, int row, int column, mpq_srcptr value, double radius) {
    if (make_room(table)) {
        vc_cell *cell = &table->cells[table->count++];
        *cell = (vc_cell){.row = row, .column = column, .radius = radius};
        mpz_init_set(mpq_numref(cell->value), mpq_numref(value));
        mpz_init_set(mpq_denref(cell->value), mpq_denref(value));
    }
}

void vc_table_add_quadratic(vc_table *table, const vc_quadratic *quadratic, mpq_srcptr factor,
                            int offset) {
    mpq_t value;
    mpq_init(value);
    for (int k = 0; k < quadratic->count; k++) {
        int i = quadratic->first[k] + offset;
        int j = quadratic->second[k] + offset;
        vc_number_to_mpq(quadratic->value[k], value);
        mpq_mul(value, value, factor);
        vc_table_add(table, i, j, value, 0);
        if (i != j) {
            vc_table_add(table, j, i, value, 0);
        }
    }
    mpq_clear(value);
}

static int compare_places(const void *left, const void *right) {
    const vc_cell *a = left;
    const vc_cell *b = right;
    if (a->row != b->row) {
        return a->row < b->row ? -1 : 1;
    }
    return (a->column > b->column) - (a->column < b->column);
}

vc_code vc_table_merge(vc_table *table) {
    if (!make_room(table)) {
        return VC_NO_MEMORY;
    }
    vc_cell *cells = table->cells;
    for (size_t k = 1; k < table->count; k++) {
        if (compare_places(&cells[k - 1], &cells[k]) > 0) {
            qsort(cells, table->count, sizeof *cells, compare_places);
            break;
        }
    }
    size_t kept = 0;
    for (size_t k = 0; k < table->count;) {
        vc_cell sum = cells[k++];
        for (; k < table->count && compare_places(&sum, &cells[k]) == 0; k++) {
            mpq_add(sum.value, sum.value, cells[k].value);
            mpq_clear(cells[k].value);
        }
        if (mpq_sgn(sum.value) != 0 || sum.radius != 0) {
            cells[kept++] = sum;
        } else {
            mpq_clear(sum.value);
        }
    }
    table->count = kept;
    return VC_OK;
}

vc_code vc_table_index(vc_table *table, int rows) {
    VC_TRY(vc_table_merge(table));
    table->rows = rows;
    table->start = VC_NEW(size_t, (size_t)rows + 1);
    if (!table->start) {
        return VC_NO_MEMORY;
    }
    for (size_t k = 0; k < table->count; k++) {
        table->start[table->cells[k].row + 1]++;
    }
    for (int i = 0; i < rows; i++) {
        table->start[i + 1] += table->start[i];
    }
    return VC_OK;
}

void vc_mpq_root_above(mpq_ptr out, mpq_srcptr value, long bits) {
    long size =
        (long)mpz_sizeinbase(mpq_numref(value), 2) - (long)mpz_sizeinbase(mpq_denref(value), 2);
    long places = bits - size / 2;
    mpz_ptr root = mpq_numref(out);
    vc_mpq_shift(out, value, 2 * places);
    mpz_cdiv_q(root, root, mpq_denref(out));
    mpz_sqrtrem(root, mpq_denref(out), root);
    mpz_add_ui(root, root, mpz_sgn(mpq_denref(out)) != 0);
    mpz_set_ui(mpq_denref(out), 1);
    vc_mpq_shift(out, out, -places);
}
