/* The named variables of an MPS or LP file, with their bounds. */
#ifndef VC_FORMATS_COLUMNS_H
#define VC_FORMATS_COLUMNS_H

#include "formats/reader.h"

typedef struct {
    vc_number lower, upper;
    long lower_line, upper_line; /* where the file gives each bound, or 0 */
    long marker_line;            /* where it is declared between MPS integer markers, or 0 */
    long integers_line;          /* where the section Integers of an LP file lists it, or 0 */
    bool integer;
    bool binary; /* its bounds are cut to [0, 1] */
} vc_column;

/* Zeroed memory has no columns. */
typedef struct {
    vc_names names;
    vc_column *items;
    size_t capacity;
} vc_columns;

/* The index of a name. A new one gets the bounds 0 and infinity. */
vc_code vc_columns_declare(vc_reader *reader, vc_columns *columns, vc_span name, int *index);
/* Sets the bounds that are not NULL. Refuses to replace a finite bound, except a lower one by minus
 * infinity. */
vc_code vc_columns_bound(vc_reader *reader, vc_columns *columns, int index, const vc_number *lower,
                         const vc_number *upper);
/* Makes them the model's variables. Refuses bounds on whose meaning programs differ. */
vc_code vc_columns_finish(vc_reader *reader, const vc_columns *columns);
void vc_columns_clear(vc_columns *columns);

#endif
