/* Lists the pieces, and plans the assembly of each. */
#include "ipm/generic/schur_pieces.h"

#include <string.h>

void vc_schur_free(vc_schur *schur) {
    if (schur) {
        free(schur->pieces);
        free(schur->block_pieces);
        free(schur->block_entries);
        free(schur->column_start);
        free(schur->column_pieces);
        free(schur->places);
        free(schur->first);
        free(schur->weights);
        vc_outer_products_clear(&schur->products);
        free(schur->term_index);
        free(schur->term_values);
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

static vc_code fill_piece(vc_schur *schur, vc_piece *p, const int *rows, const real *values,
                          vc_matrix_entry *matrix, int *degrees) {
    const vc_shape *shape = &schur->form->shapes[p->shape];
    for (int k = 0; k < p->count; k++) {
        int row = rows[k] - shape->start;
        int i = shape->first[row];
        int j = shape->second[row];
        matrix[k] = (vc_matrix_entry){i, j, values[k]};
        schur->places[p->start + k] = row;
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
            vc_piece *p = &schur->pieces[index];
            *p = (vc_piece){.shape = shape, .variable = j, .count = count};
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

/* Replaces the row of each entry by its place. `numbers` is work space for the block's rows. */
static void number_places(vc_schur *schur, int block, int *numbers) {
    const vc_shape *shape = &schur->form->shapes[block];
    int count = 0;
    memset(numbers, 0, shape->size * sizeof *numbers);
    for (int index = schur->block_pieces[block + 1]; index-- > schur->block_pieces[block];) {
        vc_piece *p = &schur->pieces[index];
        for (int *row = schur->places + p->start; row < schur->places + p->start + p->count;
             row++) {
            if (numbers[*row] == 0) {
                schur->first[shape->start + count] = shape->first[*row];
                schur->second[shape->start + count] = shape->second[*row];
                numbers[*row] = ++count;
            }
            *row = numbers[*row] - 1;
        }
        p->place_count = count;
    }
}

/* Costs are in multiply-adds of the loops here, which those of BLAS beat several times. */
static void choose_formula(vc_schur *schur, vc_piece *p) {
    int64_t order = schur->form->shapes[p->shape].order;
    double area = (double)(order * order);
    double terms = p->term_count;
    double by_terms = 2 * terms * (p->place_count + 2 * (double)order);
    double by_matrix = VC_REAL_BITS == 53 ? 1000 + area * (1 + terms / 2) + 6.0 * p->place_count
                                          : area * terms + 3.0 * p->place_count;
    p->by_matrix = by_matrix < by_terms;
    int64_t vectors = p->by_matrix ? VC_SCHUR_MATRIX_TERMS
                                   : VC_SCHUR_LANES * (int64_t)fmin(terms, VC_SCHUR_TERMS);
    int64_t places = (int64_t)p->place_count * VC_SCHUR_LANES;
    places = larger(p->place_count, places < VC_SCHUR_MOST_PLACES ? places : VC_SCHUR_MOST_PLACES);
    schur->vector_room = larger(schur->vector_room, order * (vectors + 1));
    schur->place_room = larger(schur->place_room, places);
    schur->matrix_room = larger(schur->matrix_room, p->by_matrix ? order * order : 0);
    double later = schur->block_entries[p->shape + 1] - p->start;
    schur->flops += 2 * (fmin(by_matrix, by_terms) + later + 2.0 * p->count * (double)order);
}

static vc_code build_pieces(vc_schur *schur, const vc_data *data) {
    const vc_form *form = schur->form;
    int entries = schur->block_entries[form->shape_count + 1];
    int pieces = schur->column_start[form->columns];
    int64_t longest = 0;
    for (int k = form->vector_shapes; k < form->shape_count; k++) {
        longest = larger(longest, form->shapes[k].size);
    }
    schur->pieces = VC_NEW(vc_piece, pieces);
    schur->column_pieces = VC_NEW(int, pieces);
    schur->places = VC_NEW(int, entries);
    schur->first = VC_NEW(int, entries > 0 ? 2 * (int64_t)form->rows : 0);
    schur->weights = VC_NEW(real, entries);
    vc_matrix_entry *matrix = VC_NEW(vc_matrix_entry, longest);
    int *degrees = VC_NEW(int, longest);
    bool allocated = schur->pieces && schur->column_pieces && schur->places && schur->first &&
                     schur->weights && matrix && degrees;
    vc_code code = allocated ? list_pieces(schur, data, matrix, degrees) : VC_NO_MEMORY;
    for (int k = form->vector_shapes; code == VC_OK && entries > 0 && k < form->shape_count; k++) {
        schur->second = schur->first + form->rows;
        number_places(schur, k, degrees);
    }
    free(matrix);
    free(degrees);
    for (int k = 0; code == VC_OK && k < pieces; k++) {
        choose_formula(schur, &schur->pieces[k]);
    }
    return code;
}

static vc_code lay_out_terms(vc_schur *schur) {
    vc_outer_products *products = &schur->products;
    schur->term_index = VC_NEW(int, products->entry_count);
    schur->term_values = VC_NEW(real, products->entry_count);
    if (!schur->term_index || !schur->term_values) {
        return VC_NO_MEMORY;
    }
    for (size_t k = 0; k < products->entry_count; k++) {
        schur->term_index[k] = products->entries[k].second;
        schur->term_values[k] = products->entries[k].value;
    }
    free(products->entries);
    products->entries = NULL;
    return VC_OK;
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
    VC_TRY(lay_out_terms(schur));
    schur->work = VC_NEW(real, workers * vc_schur_work_size(schur));
    return schur->work ? VC_OK : VC_NO_MEMORY;
}

double vc_schur_flops(const vc_schur *schur) {
    return schur->flops;
}

int vc_schur_largest_clique(const vc_schur *schur) {
    int64_t largest = 0;
    for (int k = 0; k < schur->form->shape_count; k++) {
        largest = larger(largest, schur->block_pieces[k + 1] - schur->block_pieces[k]);
    }
    return (int)largest;
}

int vc_schur_pattern(const vc_schur *schur, int j, int *marks, int *rows) {
    int count = 0;
    for (int k = schur->column_start[j]; k < schur->column_start[j + 1]; k++) {
        const vc_piece *p = &schur->pieces[schur->column_pieces[k]];
        for (const vc_piece *end = schur->pieces + schur->block_pieces[p->shape + 1]; p < end;
             p++) {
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
