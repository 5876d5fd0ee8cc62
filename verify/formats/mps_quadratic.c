/* The quadratic sections of MPS. QUADOBJ and QSECTION list one triangle of Q in x'Qx/2. QMATRIX
 * lists all of Q in x'Qx/2, and QCMATRIX all of Q in x'Qx. */
#include "formats/mps.h"

vc_code vc_mps_start_quadratic(vc_mps_file *file, vc_span row_name, bool both_triangles,
                               bool halved) {
    if (vc_span_is_empty(row_name)) {
        if (file->objective < 0) {
            return vc_malformed(file->reader, "a quadratic objective needs a row of type N");
        }
        row_name = file->row_names.items[file->objective];
    }
    vc_mps_row *row = NULL;
    VC_TRY(vc_mps_find_row(file, row_name, &row));
    if (row->has_quadratic) {
        return vc_malformed(file->reader, "a duplicate quadratic section for the row '%s'",
                            VC_SHOW(row_name));
    }
    if (!halved && row->index == VC_OBJECTIVE_ROW) {
        return vc_malformed(file->reader, "QCMATRIX needs a constraint's name; the objective's "
                                          "matrix belongs in QMATRIX or QUADOBJ");
    }
    row->has_quadratic = true;
    file->quadratic.row = row->index;
    file->quadratic.both_triangles = both_triangles;
    file->quadratic.halved = halved;
    return VC_OK;
}

vc_code vc_mps_read_product(vc_mps_file *file, const vc_mps_fields *fields) {
    vc_mps_quadratic *section = &file->quadratic;
    vc_mps_product product = {.line = file->reader->line_number};
    VC_TRY(
        vc_mps_expect(file, fields->count == 3 || fields->count == 5, "two columns and a number"));
    VC_TRY(vc_mps_find_column(file, fields->items[0], &product.first));
    for (int k = 1; k < fields->count; k += 2) {
        VC_TRY(vc_mps_find_column(file, fields->items[k], &product.second));
        VC_TRY(vc_parse_number(file->reader, fields->items[k + 1], &product.value));
        VC_TRY(vc_reader_check(file->reader, vc_reserve(&section->items, &section->capacity,
                                                        section->count + 1, sizeof product)));
        section->items[section->count++] = product;
    }
    return VC_OK;
}

/* The same for (i, j) and (j, i). */
static int64_t pair_of(const vc_mps_product *product) {
    int64_t low = product->first < product->second ? product->first : product->second;
    return low << 32 | (product->first + product->second - low);
}

static int compare_products(const void *left_item, const void *right_item) {
    const vc_mps_product *left = left_item;
    const vc_mps_product *right = right_item;
    int64_t order = pair_of(left) - pair_of(right);
    order = order != 0 ? order : left->line - right->line;
    return (order > 0) - (order < 0);
}

/* Why the `count` entries of one pair of columns do not define its coefficient, or NULL. */
static const char *fault_of(const vc_mps_product *entries, size_t count, bool both_triangles) {
    bool mirrored = both_triangles && entries->first != entries->second;
    if (count > (mirrored ? 2U : 1U) || (count == 2 && entries[0].first == entries[1].first)) {
        return both_triangles ? "is a duplicate"
                              : "is a duplicate: this section lists only one triangle";
    }
    vc_number mirror = count == 2 ? entries[1].value : vc_number_of(0);
    if (mirrored && vc_number_compare(entries->value, mirror) != 0) {
        return "has no equal mirror image: this section lists both triangles of a symmetric matrix";
    }
    return NULL;
}

vc_code vc_mps_end_quadratic(vc_mps_file *file) {
    vc_mps_quadratic *section = &file->quadratic;
    vc_builder *builder = file->reader->builder;
    if (section->count == 0) {
        return VC_OK;
    }
    qsort(section->items, section->count, sizeof *section->items, compare_products);
    for (size_t first = 0, end = 0; first < section->count; first = end) {
        const vc_mps_product *product = &section->items[first];
        while (end < section->count && pair_of(&section->items[end]) == pair_of(product)) {
            end++;
        }
        bool in_halves = !section->halved && end - first == 2 &&
                         product->first == product->second &&
                         vc_number_compare(product[0].value, product[1].value) == 0;
        if (in_halves) {
            vc_decide_at(file->reader, VC_READ_HALVES_ADDED, product[1].line);
        }
        const char *fault = fault_of(product, end - first - in_halves, section->both_triangles);
        if (fault) {
            const vc_mps_product *last = &section->items[end - 1];
            const vc_span *names = file->columns.names.items;
            vc_reader there = *file->reader;
            there.line_number = last->line;
            return vc_malformed(&there, "the entry (%s, %s) %s", VC_SHOW(names[last->first]),
                                VC_SHOW(names[last->second]), fault);
        }
        vc_builder_quadratic(
            builder, section->row, product->first, product->second,
            vc_builder_scaled(builder, product->value, 1, !section->halved + in_halves));
    }
    section->count = 0;
    return vc_reader_built(file->reader);
}
