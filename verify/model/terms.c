#include "model/terms.h"

#include <math.h>

vc_code vc_map_terms_add(vc_map_terms *terms, int from, int to, vc_number factor) {
    VC_TRY(vc_reserve(&terms->items, &terms->capacity, terms->count + 1, sizeof *terms->items));
    terms->items[terms->count++] = (vc_map_term){from, to, factor};
    return VC_OK;
}

void vc_map_terms_clear(vc_map_terms *terms) {
    free(terms->items);
    *terms = (vc_map_terms){0};
}

vc_code vc_map_terms_group(vc_map_terms *terms, int size, size_t **start) {
    size_t *next = *start = VC_NEW(size_t, (size_t)size + 2);
    vc_map_term *grouped = VC_NEW(vc_map_term, terms->count);
    if (!next || !grouped) {
        free(grouped);
        return VC_NO_MEMORY;
    }
    for (size_t t = 0; t < terms->count; t++) {
        next[terms->items[t].from + 2]++;
    }
    for (int k = 0; k < size; k++) {
        next[k + 2] += next[k + 1];
    }
    for (size_t t = 0; t < terms->count; t++) {
        grouped[next[terms->items[t].from + 1]++] = terms->items[t];
    }
    free(terms->items);
    *terms = (vc_map_terms){terms->count, terms->count, grouped};
    return VC_OK;
}

/* A multiple of 2^-10 with at most 26 bits: products of two are exact in every rounding mode. */
static bool is_short(vc_number number) {
    return !number.exact && fabs(number.value) <= 0x1p16 &&
           number.value * 0x1p10 == (double)(int64_t)(number.value * 0x1p10);
}

static bool is_unit(vc_number number) {
    return !number.exact && fabs(number.value) == 1;
}

vc_number vc_builder_product(vc_builder *builder, vc_number left, vc_number right) {
    if (is_short(left) && is_short(right)) {
        return vc_number_of(left.value * right.value);
    }
    if (is_unit(right)) {
        return vc_builder_scaled(builder, left, (int)right.value, 0);
    }
    mpq_t product;
    mpq_t factor;
    mpq_inits(product, factor, NULL);
    vc_number_to_mpq(left, product);
    vc_number_to_mpq(right, factor);
    mpq_mul(product, product, factor);
    vc_number result = vc_builder_number(builder, product);
    mpq_clears(product, factor, NULL);
    return result;
}
