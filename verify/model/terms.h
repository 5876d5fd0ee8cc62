/* The terms of a sparse linear map, whose numbers belong to a builder. */
#ifndef VC_MODEL_TERMS_H
#define VC_MODEL_TERMS_H

#include "model/builder.h"

typedef struct {
    int from, to;
    vc_number factor;
} vc_map_term;

/* In any order, and with repeats. Zeroed memory is the empty list. */
typedef struct {
    size_t count, capacity;
    vc_map_term *items;
} vc_map_terms;

vc_code vc_map_terms_add(vc_map_terms *terms, int from, int to, vc_number factor);
void vc_map_terms_clear(vc_map_terms *terms);

/* Sorts by `from`, which lies in [0, size). The terms of k are those from (*start)[k] up to
 * (*start)[k + 1]. The caller frees `*start`, even after a failure. */
vc_code vc_map_terms_group(vc_map_terms *terms, int size, size_t **start);

/* The exact product of two finite numbers. A failure sticks in the builder. */
vc_number vc_builder_product(vc_builder *builder, vc_number left, vc_number right);

#endif
