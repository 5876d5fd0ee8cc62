/* A builder's entries are sorted, summed, and become A, b, c and the quadratic terms. */
#include "model/pieces.h"

#include <math.h>

enum { SHORT_COLUMN = 24 };

static int compare_ints(int left, int right) {
    return (left > right) - (left < right);
}

static int compare_rows(const void *left, const void *right) {
    return compare_ints(((const vc_entry_piece *)left)->row, ((const vc_entry_piece *)right)->row);
}

static int compare_radii(const void *left_item, const void *right_item) {
    const vc_radius_piece *left = left_item;
    const vc_radius_piece *right = right_item;
    int order = compare_ints(left->column, right->column);
    return order ? order : compare_ints(left->row, right->row);
}

static void sort_column(vc_entry_piece *entries, size_t count) {
    for (size_t k = 1; k < count; k++) {
        if (entries[k - 1].row <= entries[k].row) {
            continue;
        }
        if (count > SHORT_COLUMN) {
            qsort(entries, count, sizeof *entries, compare_rows);
            return;
        }
        vc_entry_piece moved = entries[k];
        size_t place = k;
        for (; place > 0 && entries[place - 1].row > moved.row; place--) {
            entries[place] = entries[place - 1];
        }
        entries[place] = moved;
    }
}

static vc_code group_columns(vc_builder *builder, int columns) {
    size_t count = builder->entries.count;
    const vc_entry_piece *entries = builder->entries.items;
    int *next = VC_NEW(int, columns + 2);
    vc_entry_piece *grouped = VC_NEW(vc_entry_piece, count);
    if (!next || !grouped) {
        free(next);
        free(grouped);
        return VC_NO_MEMORY;
    }
    for (size_t k = 0; k < count; k++) {
        next[entries[k].column + 2]++;
    }
    for (int k = 0; k <= columns; k++) {
        next[k + 1] += next[k];
    }
    for (size_t k = 0; k < count; k++) {
        grouped[next[entries[k].column + 1]++] = entries[k];
    }
    free(next);
    free(builder->entries.items);
    builder->entries.items = grouped;
    builder->entries.capacity = count;
    return VC_OK;
}

/* By column and then by row, so b comes first and each column starts with its cost. */
static vc_code sort_entries(vc_builder *builder, const vc_model *model) {
    size_t count = builder->entries.count;
    bool grouped = true;
    for (size_t k = 0; k < count; k++) {
        const vc_entry_piece *entry = &builder->entries.items[k];
        if (entry->row < VC_OBJECTIVE_ROW || entry->row >= model->rows.size ||
            entry->column < VC_CONSTANT_COLUMN || entry->column >= model->variables.size) {
            return vc_fail(&builder->error, VC_BAD_INPUT, "the entry (%d,%d) is out of range",
                           entry->row, entry->column);
        }
        grouped = grouped && (k == 0 || entry[-1].column <= entry->column);
    }
    if (!grouped) {
        VC_TRY(group_columns(builder, model->variables.size));
    }
    vc_entry_piece *entries = builder->entries.items;
    for (size_t first = 0, last = 0; first < count; first = last) {
        while (last < count && entries[last].column == entries[first].column) {
            last++;
        }
        sort_column(entries + first, last - first);
    }
    if (builder->radii.count > 0) {
        qsort(builder->radii.items, builder->radii.count, sizeof(vc_radius_piece), compare_radii);
    }
    return VC_OK;
}

static vc_code allocate_sparse(vc_sparse *vector, size_t count, bool radii) {
    *vector = (vc_sparse){0, VC_NEW(int, count), VC_NEW(vc_number, count),
                          radii ? VC_NEW(double, count) : NULL};
    return vector->index && vector->value && (!radii || vector->radius) ? VC_OK : VC_NO_MEMORY;
}

typedef enum { PART_A, PART_B, PART_C, PART_COUNT } part;

static part part_of(int row, int column) {
    return column == VC_CONSTANT_COLUMN ? PART_B : row == VC_OBJECTIVE_ROW ? PART_C : PART_A;
}

/* `a` becomes a view of the arrays of the model's matrix. */
static vc_code allocate_linear(const vc_builder *builder, vc_model *model, vc_sparse *a) {
    size_t counts[PART_COUNT] = {0};
    bool radii[PART_COUNT] = {false};
    for (size_t k = 0; k < builder->entries.count; k++) {
        counts[part_of(builder->entries.items[k].row, builder->entries.items[k].column)]++;
    }
    for (size_t k = 0; k < builder->radii.count; k++) {
        radii[part_of(builder->radii.items[k].row, builder->radii.items[k].column)] = true;
    }
    VC_TRY(allocate_sparse(&model->b, counts[PART_B], radii[PART_B]));
    VC_TRY(allocate_sparse(&model->c, counts[PART_C], radii[PART_C]));
    vc_code code = allocate_sparse(a, counts[PART_A], radii[PART_A]);
    int columns = model->variables.size;
    model->a = (vc_matrix){model->rows.size, columns,  VC_NEW(int, columns + 1),
                           a->index,         a->value, a->radius};
    return model->a.start ? code : VC_NO_MEMORY;
}

/* At least the sum of the entry's radii, which start at `*next`. */
static double take_radius(const vc_builder *builder, const vc_entry_piece *entry, size_t *next) {
    double sum = 0;
    for (; *next < builder->radii.count; ++*next) {
        const vc_radius_piece *piece = &builder->radii.items[*next];
        if (piece->row != entry->row || piece->column != entry->column) {
            break;
        }
        sum = sum == 0 ? piece->radius : nextafter(sum + piece->radius, INFINITY);
    }
    return sum;
}

static void append(vc_sparse *vector, int index, vc_number value, double radius) {
    vector->index[vector->count] = index;
    vector->value[vector->count] = value;
    if (vector->radius) {
        vector->radius[vector->count] = radius;
    }
    vector->count++;
}

static void store(vc_model *model, vc_sparse *a, const vc_entry_piece *entry, double radius) {
    if (entry->column == VC_CONSTANT_COLUMN && entry->row == VC_OBJECTIVE_ROW) {
        model->constant = entry->value;
    } else if (entry->column == VC_CONSTANT_COLUMN) {
        append(&model->b, entry->row, entry->value, radius);
    } else if (entry->row == VC_OBJECTIVE_ROW) {
        append(&model->c, entry->column, entry->value, radius);
    } else {
        append(a, entry->row, entry->value, radius);
        model->a.start[entry->column + 1]++;
    }
}

vc_code vc_assemble_linear(vc_builder *builder, vc_model *model) {
    vc_sparse a;
    VC_TRY(sort_entries(builder, model));
    VC_TRY(allocate_linear(builder, model, &a));
    const vc_entry_piece *entries = builder->entries.items;
    size_t count = builder->entries.count;
    size_t next_radius = 0;
    for (size_t k = 0; k < count;) {
        vc_entry_piece sum = entries[k++];
        for (; k < count && entries[k].row == sum.row && entries[k].column == sum.column; k++) {
            VC_TRY(vc_number_add(&builder->pool, sum.value, entries[k].value, &sum.value));
        }
        double radius = take_radius(builder, &sum, &next_radius);
        if (!vc_number_is_zero(sum.value) || radius > 0) {
            store(model, &a, &sum, radius);
        }
    }
    for (int column = 0; column < model->a.columns; column++) {
        model->a.start[column + 1] += model->a.start[column];
    }
    return VC_OK;
}

static int compare_quadratics(const void *left_item, const void *right_item) {
    const vc_quadratic_piece *left = left_item;
    const vc_quadratic_piece *right = right_item;
    int order = compare_ints(left->row, right->row);
    order = order ? order : compare_ints(left->second, right->second);
    return order ? order : compare_ints(left->first, right->first);
}

static bool quadratic_fits(const vc_model *model, const vc_quadratic_piece *piece) {
    if (piece->second < 0 || piece->first >= model->variables.size) {
        return false;
    }
    return piece->row == VC_OBJECTIVE_ROW ||
           (piece->row >= 0 && piece->row < model->rows.size &&
            vc_space_block(&model->rows, piece->row)->kind == VC_SET_BOX);
}

/* Sorts, sums repeated entries and drops zeros. */
static vc_code merge_quadratics(vc_builder *builder, const vc_model *model) {
    vc_quadratic_piece *pieces = builder->quadratics.items;
    size_t count = builder->quadratics.count;
    qsort(pieces, count, sizeof *pieces, compare_quadratics);
    builder->quadratics.count = 0;
    for (size_t k = 0; k < count;) {
        vc_quadratic_piece sum = pieces[k++];
        if (!quadratic_fits(model, &sum)) {
            return vc_fail(&builder->error, VC_BAD_INPUT,
                           "a quadratic entry of row %d is out of range, or in no box", sum.row);
        }
        for (; k < count && compare_quadratics(&sum, &pieces[k]) == 0; k++) {
            VC_TRY(vc_number_add(&builder->pool, sum.value, pieces[k].value, &sum.value));
        }
        if (!vc_number_is_zero(sum.value)) {
            pieces[builder->quadratics.count++] = sum;
        }
    }
    return VC_OK;
}

static vc_code fill_quadratic(const vc_quadratic_piece *pieces, int count, vc_quadratic *out) {
    *out = (vc_quadratic){pieces->row, count, VC_NEW(int, count), VC_NEW(int, count),
                          VC_NEW(vc_number, count)};
    if (!out->first || !out->second || !out->value) {
        return VC_NO_MEMORY;
    }
    for (int k = 0; k < count; k++) {
        out->first[k] = pieces[k].first;
        out->second[k] = pieces[k].second;
        out->value[k] = pieces[k].value;
    }
    return VC_OK;
}

vc_code vc_assemble_quadratics(vc_builder *builder, vc_model *model) {
    if (builder->quadratics.count == 0) {
        return VC_OK;
    }
    VC_TRY(merge_quadratics(builder, model));
    const vc_quadratic_piece *pieces = builder->quadratics.items;
    size_t count = builder->quadratics.count;
    size_t capacity = 0;
    for (size_t first = 0, last = 0; first < count; first = last) {
        while (last < count && pieces[last].row == pieces[first].row) {
            last++;
        }
        VC_TRY(vc_reserve(&model->quadratics, &capacity, (size_t)model->quadratic_count + 1,
                          sizeof(vc_quadratic)));
        VC_TRY(fill_quadratic(pieces + first, (int)(last - first),
                              &model->quadratics[model->quadratic_count++]));
    }
    return VC_OK;
}
