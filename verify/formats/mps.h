/* The state of the reader of MPS and QPS. The model's rows are the file's, less the objective.
 * b is minus the right-hand side, so one end of each row's box is 0. */
#ifndef VC_FORMATS_MPS_H
#define VC_FORMATS_MPS_H

#include "formats/columns.h"

enum { VC_MPS_MOST_FIELDS = 6 };

/* The fields of a line that are not empty. */
typedef struct {
    int count;
    vc_span items[VC_MPS_MOST_FIELDS];
} vc_mps_fields;

typedef struct {
    char type; /* N, E, L or G */
    bool has_side, has_range, has_quadratic;
    bool is_cut; /* of USERCUTS, and so no constraint */
    int index;   /* in the model */
    vc_number side, range;
    vc_span side_formula; /* empty unless the side is irrational */
} vc_mps_row;

typedef struct {
    int first, second;
    long line;
    vc_number value;
} vc_mps_product;

/* A section that lists one matrix Q. */
typedef struct {
    int row;
    bool both_triangles;
    bool halved; /* the term is x'Qx/2, not x'Qx */
    vc_mps_product *items;
    size_t count, capacity;
} vc_mps_quadratic;

typedef struct {
    vc_reader *reader;
    vc_span objective_name; /* from OBJNAME, or empty */
    long objective_name_line;
    int objective; /* its place in `rows`, or -1 */
    vc_names row_names;
    vc_mps_row *rows;
    size_t row_capacity;
    vc_columns columns;
    int column; /* that of the previous line of COLUMNS */
    bool between_markers;
    vc_span set_name; /* of the current RHS, RANGES or BOUNDS section */
    bool has_later_set, has_unnamed_line;
    vc_places seen;
    vc_mps_quadratic quadratic;
} vc_mps_file;

/* Each reads one line of its section. */
vc_code vc_mps_read_row(vc_mps_file *file, const vc_mps_fields *fields, bool is_cut);
vc_code vc_mps_read_column(vc_mps_file *file, const vc_mps_fields *fields);
vc_code vc_mps_read_side(vc_mps_file *file, const vc_mps_fields *fields, bool is_range);
vc_code vc_mps_read_bound(vc_mps_file *file, const vc_mps_fields *fields);
vc_code vc_mps_read_product(vc_mps_file *file, const vc_mps_fields *fields);

vc_code vc_mps_find_row(vc_mps_file *file, vc_span name, vc_mps_row **out);
/* Declares a column that COLUMNS lacks. */
vc_code vc_mps_find_column(vc_mps_file *file, vc_span name, int *out);
/* Refuses a line unless its fields `fit` the `expected` ones. */
vc_code vc_mps_expect(vc_mps_file *file, bool fit, const char *expected);

/* An empty `row_name` means the objective. */
vc_code vc_mps_start_quadratic(vc_mps_file *file, vc_span row_name, bool both_triangles,
                               bool halved);
/* Hands the section's products, if there are any, to the builder. */
vc_code vc_mps_end_quadratic(vc_mps_file *file);
/* Hands the rows to the builder. */
vc_code vc_mps_finish_rows(vc_mps_file *file);

#endif
