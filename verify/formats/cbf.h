/* The state of the reader of the Conic Benchmark Format. The model's variables are the scalar ones
 * and then the packed matrix ones; its rows are the scalar constraints and then the matrix ones. */
#ifndef VC_FORMATS_CBF_H
#define VC_FORMATS_CBF_H

#include "formats/reader.h"

typedef struct {
    int start, size;
} vc_cbf_range;

typedef struct {
    vc_cbf_range *items;
    int count;
    size_t capacity;
} vc_cbf_ranges;

/* How a cone of CBF is stated with the model's own. */
typedef enum {
    VC_CBF_DIRECT,
    VC_CBF_BELOW,       /* a power cone without the absolute value of its last coordinate */
    VC_CBF_NONPOSITIVE, /* its dual: a dual power cone whose last coordinate is at most 0 */
    VC_CBF_ONE_NORM,
    VC_CBF_MAX_NORM
} vc_cbf_form;

typedef struct {
    const char *name;
    vc_set_kind kind;
    vc_cbf_form form;
    enum { VC_CBF_NO_WEIGHTS, VC_CBF_EQUAL_WEIGHTS, VC_CBF_LISTED_WEIGHTS } weights;
    double lower, upper; /* of a box */
} vc_cbf_cone;

/* The cone that states a kind of the model's as it is; NULL if CBF has none, as for matrices. */
const vc_cbf_cone *vc_cbf_cone_of(vc_set_kind kind);

typedef struct {
    const vc_cbf_cone *cone;
    vc_space_id space;
    vc_cbf_range coordinates, weights;
} vc_cbf_block;

typedef struct {
    vc_reader *reader;
    int scalar_count[2];       /* by vc_space_id */
    vc_cbf_ranges matrices[2]; /* by vc_space_id; a size is an order */
    vc_cbf_ranges powers[2];   /* in `weights`: those of POWCONES, and those of POW*CONES */
    vc_number *weights;
    size_t weight_count, weight_capacity;
    vc_cbf_block *lifted; /* the blocks whose form is not direct */
    size_t lifted_count, lifted_capacity;
    vc_places seen;
} vc_cbf_file;

/* Moves to a line that the current section must have. */
vc_code vc_cbf_line(vc_reader *reader);
/* Refuses anything but a comment in the rest of the line. */
vc_code vc_cbf_end_line(vc_reader *reader);
/* A line that holds one count. */
vc_code vc_cbf_count(vc_reader *reader, const char *what, int low, int *out);

/* The sections of structure: POWCONES or POW*CONES; VAR or CON; PSDVAR or PSDCON. */
vc_code vc_cbf_read_powers(vc_cbf_file *file, bool dual);
vc_code vc_cbf_read_scalars(vc_cbf_file *file, vc_space_id space);
vc_code vc_cbf_read_matrices(vc_cbf_file *file, vc_space_id space);
/* Appends a block of VAR or CON. */
vc_code vc_cbf_add_cone(vc_cbf_file *file, vc_space_id space, vc_span name, int size);
/* Appends the variables and rows that state the lifted blocks, after all of the file's own. */
vc_code vc_cbf_lift_cones(vc_cbf_file *file);
/* Appends the matrices to the model, once all scalars are known. */
vc_code vc_cbf_place_matrices(vc_cbf_file *file);

#endif
