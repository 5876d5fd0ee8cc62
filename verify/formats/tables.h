/* Hash tables of names and of matrix places. Zeroed memory is an empty table. */
#ifndef VC_FORMATS_TABLES_H
#define VC_FORMATS_TABLES_H

#include "formats/text.h"

/* Names, numbered in the order of their arrival. The table does not own their text. */
typedef struct {
    vc_span *items;
    int count;
    size_t capacity;
    int *slots; /* index + 1, or 0 */
    size_t slot_count;
} vc_names;

int vc_names_find(const vc_names *names, vc_span name); /* -1 if absent */
vc_code vc_names_add(vc_names *names, vc_span name);    /* which must be absent */
void vc_names_clear(vc_names *names);

/* A set of pairs (row, column), both at least -1. */
typedef struct {
    struct vc_place_run *slots;
    size_t count, slot_count;
} vc_places;

vc_code vc_places_add(vc_places *places, int row, int column, bool *repeated);
void vc_places_clear(vc_places *places);

#endif
