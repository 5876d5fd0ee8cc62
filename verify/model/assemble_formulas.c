/* A builder's formulas become the model's table of them, and intervals among its entries. */
#include "model/pieces.h"

#include <string.h>

static int compare_places(const void *left_item, const void *right_item) {
    const vc_formula *left = left_item;
    const vc_formula *right = right_item;
    int order = (left->column > right->column) - (left->column < right->column);
    return order ? order : (left->row > right->row) - (left->row < right->row);
}

static int compare_formulas(const void *left, const void *right) {
    int order = compare_places(left, right);
    return order ? order
                 : strcmp(((const vc_formula *)left)->text, ((const vc_formula *)right)->text);
}

static bool lists(const vc_formula *formulas, size_t count, int row, int column) {
    vc_formula place = {row, column, NULL};
    return count > 0 && bsearch(&place, formulas, count, sizeof place, compare_places);
}

bool vc_model_has_formula(const vc_model *model, int row, int column) {
    return lists(model->formulas, (size_t)model->formula_count, row, column);
}

static vc_code list_rational(vc_builder *builder, const vc_entry_piece *entry) {
    mpq_t rational;
    mpq_init(rational);
    vc_number_to_mpq(entry->value, rational);
    char *text = vc_pool_take(&builder->pool, (size_t)gmp_snprintf(NULL, 0, "%Qd", rational) + 3);
    vc_code code = text ? vc_reserve(&builder->formulas.items, &builder->formulas.capacity,
                                     builder->formulas.count + 1, sizeof(vc_formula))
                        : VC_NO_MEMORY;
    if (code == VC_OK) {
        builder->formulas.items[builder->formulas.count++] =
            (vc_formula){entry->row, entry->column, mpq_get_str(text, 10, rational)};
    }
    mpq_clear(rational);
    return code;
}

vc_code vc_assemble_formulas(vc_builder *builder, vc_model *model) {
    size_t count = builder->formulas.count;
    if (count == 0) {
        return VC_OK;
    }
    if (builder->radii.count > 0) {
        return vc_fail(&builder->error, VC_BAD_INPUT,
                       "interval data and irrational constants cannot be mixed");
    }
    qsort(builder->formulas.items, count, sizeof(vc_formula), compare_places);
    for (size_t k = 0; k < builder->entries.count; k++) {
        const vc_entry_piece *entry = &builder->entries.items[k];
        if (lists(builder->formulas.items, count, entry->row, entry->column)) {
            VC_TRY(list_rational(builder, entry));
        }
    }
    for (size_t k = 0; k < count; k++) {
        const vc_interval_piece *piece = &builder->enclosures.items[k];
        vc_builder_add_interval(builder, piece->row, piece->column, piece->middle, piece->radius);
    }
    count = builder->formulas.count;
    vc_formula *table = vc_pool_take(&builder->pool, count * sizeof *table);
    if (!table) {
        return VC_NO_MEMORY;
    }
    qsort(memcpy(table, builder->formulas.items, count * sizeof *table), count, sizeof *table,
          compare_formulas);
    model->formulas = table;
    model->formula_count = (int)count;
    return builder->code;
}
