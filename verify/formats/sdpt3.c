/* SDPT3's .mat files: minimise the sum of <C{p}, X{p}> subject to the sum of At{p}' svec(X{p}) = b,
 * where blk{p, 1} names the cones of X{p} and blk{p, 2} lists their sizes. svec lists each matrix's
 * upper triangle by columns, as the model does, but times the root of 2 off the diagonal. */
#include "formats/mat_file.h"

#include <mpfr.h>
#include <string.h>

/* A matrix on the diagonal of X{p}. */
typedef struct {
    int corner, start; /* its first row in X{p}, and its first variable */
} part;

typedef struct {
    vc_reader *reader;
    vc_mat_file *mat;
    const char *constraints; /* the name of At */
    vc_mat_matrix matrix;    /* the one fetched last */
    /* The current X{p}. Its parts end with one that is past the last, and there are none unless
     * its cones are semidefinite. */
    int first, size;
    part *parts;
    size_t part_count, part_capacity;
} sdpt3_file;

static vc_code fetch(sdpt3_file *file, const char *variable, int cell) {
    free(file->matrix.entries);
    return vc_mat_get_cell(file->mat, variable, cell, &file->matrix);
}

static vc_code add_part(sdpt3_file *file, int corner) {
    VC_TRY(vc_reader_check(file->reader, vc_reserve(&file->parts, &file->part_capacity,
                                                    file->part_count + 1, sizeof(part))));
    file->parts[file->part_count++] =
        (part){corner, vc_builder_size(file->reader->builder, VC_VARIABLES)};
    return VC_OK;
}

/* The last part whose corner, or whose start, is at most `place`. */
static const part *part_at(const sdpt3_file *file, bool by_corner, int place) {
    const part *low = file->parts;
    for (size_t count = file->part_count; count > 1; count -= count / 2) {
        const part *middle = low + count / 2;
        low = (by_corner ? middle->corner : middle->start) <= place ? middle : low;
    }
    return low;
}

static vc_code read_cones(sdpt3_file *file, int p, int count) {
    vc_builder *builder = file->reader->builder;
    char kind = vc_mat_cell_letter(file->mat, "blk", p);
    if (!kind || !strchr("sqlu", kind)) {
        return vc_refuse(file->reader, VC_UNSUPPORTED, "blk{%d,1} must be 's', 'q', 'l' or 'u'",
                         p + 1);
    }
    VC_TRY(fetch(file, "blk", count + p));
    file->first = vc_builder_size(builder, VC_VARIABLES);
    file->part_count = 0;
    int corner = 0;
    for (size_t k = 0; k < file->matrix.count; k++) {
        int size = 0;
        VC_TRY(kind == 's' ? add_part(file, corner) : VC_OK);
        VC_TRY(vc_mat_add_cone(file->reader, kind == 'u' ? 'f' : kind,
                               file->matrix.entries[k].value, &size));
        corner += size;
    }
    file->size = vc_builder_size(builder, VC_VARIABLES) - file->first;
    return kind == 's' ? add_part(file, corner) : VC_OK;
}

/* Of the doubles whose product with the double nearest to the root of 2 rounds to `scaled`, the one
 * with the fewest bits; or else the rounded quotient. MPFR rounds alike in every mode. */
static double without_root_two(double scaled) {
    const double root = 0x1.6a09e667f3bcdp0;
    MPFR_DECL_INIT(candidate, 53);
    MPFR_DECL_INIT(product, 53);
    mpfr_set_d(candidate, scaled, MPFR_RNDN);
    mpfr_div_d(candidate, candidate, root, MPFR_RNDN);
    double best = mpfr_get_d(candidate, MPFR_RNDN);
    mpfr_prec_t fewest = 54;
    mpfr_nextbelow(candidate);
    for (int k = 0; k < 3; k++, mpfr_nextabove(candidate)) {
        mpfr_mul_d(product, candidate, root, MPFR_RNDN);
        if (mpfr_cmp_d(product, scaled) == 0 && mpfr_min_prec(candidate) < fewest) {
            fewest = mpfr_min_prec(candidate);
            best = mpfr_get_d(candidate, MPFR_RNDN);
        }
    }
    return best;
}

/* As in SDPT3, At{p} may be transposed. */
static vc_code read_constraints(sdpt3_file *file, int p) {
    vc_builder *builder = file->reader->builder;
    const vc_mat_matrix *at = &file->matrix;
    int rows = vc_builder_size(builder, VC_ROWS);
    VC_TRY(fetch(file, file->constraints, p));
    bool transposed = at->rows != file->size || at->columns != rows;
    if (transposed && (at->rows != rows || at->columns != file->size)) {
        return vc_malformed(file->reader, "%s{%d} is %d by %d, but blk and b need %d by %d",
                            file->constraints, p + 1, at->rows, at->columns, file->size, rows);
    }
    for (size_t k = 0; k < at->count; k++) {
        struct vc_mat_entry entry = at->entries[k];
        int variable = file->first + (transposed ? entry.column : entry.row);
        int i = 0;
        int j = 0;
        if (file->part_count > 0) {
            vc_packed_entry(variable - part_at(file, false, variable)->start, &i, &j);
        }
        vc_number value = vc_number_of(entry.value);
        if (i != j && isnormal(entry.value)) {
            vc_decide(file->reader, VC_READ_ROOT_TWO_UNDONE);
            value = vc_builder_scaled(builder, vc_number_of(without_root_two(entry.value)), 1, 1);
        }
        vc_builder_add(builder, transposed ? entry.row : entry.column, variable, value);
    }
    return vc_mat_built(file->reader, file->constraints);
}

/* X{p} is zero outside its parts, so entries of C{p} there count for nothing. */
static vc_code read_costs(sdpt3_file *file, int p) {
    const vc_mat_matrix *c = &file->matrix;
    VC_TRY(fetch(file, "C", p));
    int rows = file->part_count > 0 ? file->parts[file->part_count - 1].corner : file->size;
    int columns = file->part_count > 0 ? rows : 1;
    if ((c->rows != rows || c->columns != columns) && (c->rows != columns || c->columns != rows)) {
        return vc_malformed(file->reader, "C{%d} must be %d by %d", p + 1, rows, columns);
    }
    for (size_t k = 0; k < c->count; k++) {
        struct vc_mat_entry entry = c->entries[k];
        const part *in = file->part_count > 0 ? part_at(file, true, entry.row) : NULL;
        if (!in || in == part_at(file, true, entry.column)) {
            int variable =
                in ? in->start + vc_packed_index(entry.row - in->corner, entry.column - in->corner)
                   : file->first + entry.row + entry.column;
            vc_builder_add(file->reader->builder, VC_OBJECTIVE_ROW, variable,
                           vc_number_of(entry.value));
        }
    }
    return vc_mat_built(file->reader, "C");
}

static vc_code read_sides(sdpt3_file *file) {
    const vc_mat_matrix *b = &file->matrix;
    VC_TRY(vc_mat_get(file->mat, "b", NULL, &file->matrix));
    if (b->rows != 1 && b->columns != 1) {
        return vc_malformed(file->reader, "b must be a vector");
    }
    vc_builder_box(file->reader->builder, VC_ROWS, b->rows * b->columns, vc_number_of(0),
                   vc_number_of(0));
    for (size_t k = 0; k < b->count; k++) {
        vc_builder_add(file->reader->builder, b->entries[k].row + b->entries[k].column,
                       VC_CONSTANT_COLUMN, vc_number_of(-b->entries[k].value));
    }
    return vc_mat_built(file->reader, "b");
}

static bool has_cells(const sdpt3_file *file, const char *variable, int count) {
    int shape[2];
    vc_mat_cell_shape(file->mat, variable, shape);
    return (shape[0] == count && shape[1] == 1) || (shape[0] == 1 && shape[1] == count);
}

static vc_code read_data(sdpt3_file *file) {
    int shape[2];
    vc_mat_cell_shape(file->mat, "blk", shape);
    int count = shape[0];
    file->constraints = has_cells(file, "At", count)     ? "At"
                        : has_cells(file, "Avec", count) ? "Avec"
                                                         : "A";
    if (count == 0 || shape[1] != 2 || !has_cells(file, file->constraints, count) ||
        !has_cells(file, "C", count)) {
        return vc_refuse(file->reader, VC_UNSUPPORTED,
                         "blk must have two columns, and At and C one cell for each of its rows");
    }
    for (int k = 0; vc_mat_field_name(file->mat, "OPTIONS", k); k++) {
        if (strcmp(vc_mat_field_name(file->mat, "OPTIONS", k), "parbarrier") == 0) {
            return vc_refuse(file->reader, VC_UNSUPPORTED,
                             "the logarithms of OPTIONS.parbarrier are not supported");
        }
    }
    VC_TRY(read_sides(file));
    for (int p = 0; p < count; p++) {
        VC_TRY(read_cones(file, p, count));
        VC_TRY(read_constraints(file, p));
        VC_TRY(read_costs(file, p));
    }
    return VC_OK;
}

vc_code vc_read_sdpt3(vc_reader *reader, vc_mat_file *mat) {
    sdpt3_file file = {.reader = reader, .mat = mat};
    vc_code code = read_data(&file);
    free(file.matrix.entries);
    free(file.parts);
    return code;
}
