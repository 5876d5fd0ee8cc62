/* Every number of a model in one table, where it can be changed. */
#ifndef VC_COMMANDS_SNAP_SHEET_H
#define VC_COMMANDS_SNAP_SHEET_H

#include "model/builder.h"

typedef enum {
    VC_PART_LINEAR,    /* `row` and the column `first`, as for vc_builder_add */
    VC_PART_QUADRATIC, /* `row`, and the variables first >= second */
    VC_PART_LOWER,     /* the coordinate `first` of the space `row` */
    VC_PART_UPPER,
    VC_PART_WEIGHT /* weight `second` of the cone that starts there */
} vc_part;

typedef struct {
    vc_part part;
    int row, first, second;
} vc_spot;

typedef enum {
    VC_SNAP_SIMPLE,
    VC_SNAP_NOISE,
    VC_SNAP_REPEAT,
    VC_SNAP_DEPENDENCY,
    VC_SNAP_BALANCE,
    VC_SNAP_CONVEXITY
} vc_snap_reason;

typedef struct {
    vc_spot place;
    vc_number written, value;
    vc_snap_reason reason; /* of the last change */
    bool is_long;          /* it is written with so many digits that it may be rounded */
    bool is_ragged;        /* and no simple number explains it */
    bool breaks;           /* as written, it has a part in the miss of a dependency */
} vc_entry;

typedef struct {
    const vc_model *model;
    int count;
    size_t capacity, slot_count;
    vc_entry *entries; /* the nonzero finite numbers, and those that a change has added */
    int *slots;        /* a hash table of index + 1 */
    vc_pool pool;
} vc_sheet;

/* The model must outlive the sheet, which must be cleared even after a failure. */
vc_code vc_sheet_init(vc_sheet *sheet, const vc_model *model);
void vc_sheet_clear(vc_sheet *sheet);

int vc_sheet_find(const vc_sheet *sheet, vc_spot place); /* -1 if absent */
/* Adds to the number at a place. This may move `entries`. */
vc_code vc_sheet_add(vc_sheet *sheet, vc_spot place, mpq_srcptr change, vc_snap_reason reason);

/* An end of a coordinate as it is now. That of a cone's coordinate is NaN. */
vc_number vc_sheet_end(const vc_sheet *sheet, vc_space_id space, int coordinate, bool upper);

/* The model with the present numbers, of which it has its own copies. */
vc_code vc_sheet_model(const vc_sheet *sheet, vc_model **out, vc_error *error);

static inline bool vc_entry_is_changed(const vc_entry *entry) {
    return vc_number_compare(entry->written, entry->value) != 0;
}

static inline vc_spot vc_linear_spot(int row, int column) {
    return (vc_spot){VC_PART_LINEAR, row, column, 0};
}

#endif
