/* The one form of every problem, with exact data:
 *
 *     minimise  constant + c.x + x'Px/2   subject to  x in D  and  Ax + b + q(x) in E.
 *
 * D and E are products of sets over consecutive coordinates. q_i(x) = x'Q_i x/2 is present only in
 * box rows. All pairings are plain dot products, so the multiplier of a packed matrix holds twice
 * each off-diagonal entry of the dual matrix. */
#ifndef VC_MODEL_MODEL_H
#define VC_MODEL_MODEL_H

#include "model/number.h"
#include "model/reading.h"
#include "model/variant.h"

typedef struct {
    vc_set_kind kind;
    int start, size;
    int order;          /* semidefinite: the matrix order; power: the number of weights */
    vc_number *weights; /* power: positive, not normalised */
    vc_number *lower;   /* box: `size` ends each; lower may exceed upper, which makes it empty */
    vc_number *upper;
} vc_block;

/* The variables with D, or the rows with E. Blocks are in order and cover every coordinate. */
typedef struct {
    int size;
    int block_count;
    vc_block *blocks;
    char **names; /* NULL, or one UTF-8 name (or NULL) per coordinate */
} vc_space;

/* Sparse data has increasing indices and no duplicates. Where `radius` is not NULL the model is a
 * family: entry k is any number within radius[k] of value[k]. */
typedef struct {
    int count;
    int *index;
    vc_number *value;
    double *radius;
} vc_sparse;

/* Compressed columns. */
typedef struct {
    int rows, columns;
    int *start, *index;
    vc_number *value;
    double *radius;
} vc_matrix;

enum { VC_OBJECTIVE_ROW = -1 };

/* x'Qx/2 for the symmetric Q whose lower triangle (first >= second) is listed, without
 * duplicates, sorted by `second` and then by `first`. */
typedef struct {
    int row; /* VC_OBJECTIVE_ROW for P */
    int count;
    int *first, *second;
    vc_number *value;
} vc_quadratic;

/* A term of an entry of A, b or c, addressed as vc_builder_add does, in the user's sense. */
typedef struct {
    int row, column;
    const char *text;
} vc_formula;

typedef enum {
    VC_FORMAT_NONE,
    VC_FORMAT_SDPA,
    VC_FORMAT_MPS,
    VC_FORMAT_LP,
    VC_FORMAT_CBF,
    VC_FORMAT_SEDUMI
} vc_format;

typedef struct vc_model {
    vc_space variables, rows;
    vc_matrix a;
    vc_sparse b, c;
    vc_number constant;
    int quadratic_count;
    vc_quadratic *quadratics; /* sorted by row, none empty */
    bool maximise;            /* the user maximises: the objective here is minus theirs */
    bool *integer;            /* NULL, or one mark per variable; only a variant enforces them */
    /* By column, row and text. The true entry at a listed place is the sum of the formulas there.
     * The model is a family whose intervals hold those sums, so its theorems hold for them. */
    int formula_count;
    const vc_formula *formulas; /* pooled */
    int finer_bits; /* the radii times 2^-finer_bits still hold them; to ignore this is safe */
    vc_format format;
    /* The block sizes as an SDPA file states them, negative for diagonal blocks. The rows follow
     * them in order, but their diagonal blocks and blocks of order 1 are merged boxes. */
    int sdpa_block_count;
    int *sdpa_blocks;
    int added[2]; /* the last variables, and rows, which a reading added to those of the file */
    vc_file_reading reading; /* the choices of the reader that made a difference */
    char *notes; /* NULL, or its warnings: lines of the form "FILE:LINE: warning: text" */
    /* If the reading is not empty: the file's name, a zero byte, and `source_length` bytes. */
    char *source;
    size_t source_length;
    /* Both NULL, or how this model differs from the problem as written, and that problem. */
    vc_variant *variant;
    const struct vc_model *origin;
    vc_pool pool; /* a derived model may also use its parent's numbers, and must not outlive it */
} vc_model;

void vc_model_free(vc_model *model);
void vc_matrix_clear(vc_matrix *matrix);

/* `out` uses the numbers of `matrix`, and keeps its radii. */
vc_code vc_matrix_transpose(const vc_matrix *matrix, vc_matrix *out);

/* The block that holds a coordinate. */
const vc_block *vc_space_block(const vc_space *space, int coordinate);

/* The lower or upper end of a coordinate that lies in a box. */
vc_number vc_space_end(const vc_space *space, int coordinate, bool upper);

/* The file's name for a coordinate, or else one such as "x7" or "block 2 entry (3,1)". */
void vc_model_name(const vc_model *model, bool is_row, int coordinate, char *out, size_t size);

/* Whether some box coordinate has a finite end, and ends that differ. */
bool vc_space_has_inequality(const vc_space *space);
bool vc_space_has_boxes_only(const vc_space *space);

/* The first coordinate whose lower end exceeds its upper end, or -1. */
int vc_space_first_empty(const vc_space *space);

static inline bool vc_model_enforces_integers(const vc_model *model) {
    return model->variant && model->variant->integer;
}

static inline const vc_model *vc_model_as_written(const vc_model *model) {
    return model->origin ? model->origin : model;
}

bool vc_model_has_cone(const vc_model *model);
bool vc_model_has_empty_box(const vc_model *model);
bool vc_model_has_quadratic_rows(const vc_model *model);
bool vc_model_is_family(const vc_model *model);
bool vc_model_has_formula(const vc_model *model, int row, int column);
bool vc_model_is_linear_program(const vc_model *model); /* boxes only, and no quadratic */

/* What makes a model a family, for messages. */
static inline const char *vc_family_noun(const vc_model *model) {
    return model->formula_count > 0 ? "irrational data" : "interval data";
}

/* SHA-256, in hexadecimal, of the exact data and the sense. Names and radii do not enter. */
vc_code vc_model_digest(const vc_model *model, char digest[65]);

static inline int vc_packed_size(int order) {
    return (int)((int64_t)order * (order + 1) / 2);
}

static inline int vc_packed_index(int i, int j) {
    return i >= j ? vc_packed_size(i) + j : vc_packed_size(j) + i;
}

/* The entry (i, j), i >= j, at a packed index. */
void vc_packed_entry(int index, int *i, int *j);

#endif
