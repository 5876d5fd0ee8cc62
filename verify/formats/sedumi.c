/* SeDuMi's .mat files: minimise c.x subject to Ax - b = 0 and x in K. The variables are those of
 * K.f, K.l, K.q, K.r and K.s in this order, with each matrix packed. */
#include "formats/mat_file.h"

#include <string.h>

/* A semidefinite block, which takes order^2 of the file's variables. */
typedef struct {
    int64_t file_start;
    int start, order;
} square;

typedef struct {
    vc_reader *reader;
    vc_mat_file *mat;
    vc_builder *builder;
    int64_t size; /* the number of the file's variables */
    square *squares;
    size_t square_count, square_capacity;
    vc_mat_matrix matrix; /* the one fetched last */
} sedumi_file;

static vc_code fetch(sedumi_file *file, const char *variable, const char *field) {
    free(file->matrix.entries);
    return vc_mat_get(file->mat, variable, field, &file->matrix);
}

vc_code vc_mat_built(const vc_reader *reader, const char *variable) {
    vc_error cause;
    vc_code code = vc_builder_status(reader->builder, &cause);
    return code == VC_OK ? VC_OK : vc_refuse(reader, code, "%s: %s", variable, cause.message);
}

vc_code vc_mat_add_cone(vc_reader *reader, char kind, double length, int *size) {
    if (!(length >= 1) || length != floor(length)) {
        return vc_malformed(reader, "a cone of kind %c has %g for its size", kind, length);
    }
    *size = length > VC_MAX_COORDINATES ? VC_MAX_COORDINATES + 1 : (int)length;
    if (kind == 'f' || kind == 'l') {
        vc_builder_box(reader->builder, VC_VARIABLES, *size,
                       vc_number_of(kind == 'f' ? -INFINITY : 0), vc_number_of(INFINITY));
    } else {
        vc_builder_cone(reader->builder, VC_VARIABLES,
                        kind == 'q'   ? VC_SET_SECOND_ORDER
                        : kind == 'r' ? VC_SET_ROTATED
                                      : VC_SET_SEMIDEFINITE,
                        *size, 0, NULL);
    }
    return vc_reader_built(reader);
}

static vc_code add_cone(sedumi_file *file, char kind, double length) {
    int start = vc_builder_size(file->builder, VC_VARIABLES);
    int size = 0;
    VC_TRY(vc_mat_add_cone(file->reader, kind, length, &size));
    if (kind == 's') {
        VC_TRY(vc_reader_check(file->reader, vc_reserve(&file->squares, &file->square_capacity,
                                                        file->square_count + 1, sizeof(square))));
        file->squares[file->square_count++] = (square){file->size, start, size};
    }
    file->size += kind == 's' ? (int64_t)size * size : size;
    return VC_OK;
}

/* YALMIP adds fields of its own, which SeDuMi does not read. Other solvers read these as cones. */
static vc_code pass_field(sedumi_file *file, const char *field) {
    static const char *const cones[] = {"SCOMPLEX", "XCOMPLEX", "YCOMPLEX", "E", "EP",
                                        "ED",       "P",        "Z",        "B", NULL};
    vc_span name = {field, strchr(field, 0)};
    vc_code code = fetch(file, "K", field);
    if (code == VC_NO_MEMORY || (code == VC_OK && file->matrix.count == 0)) {
        return code;
    }
    if (vc_keyword_index(name, cones) >= 0 || (*field && !field[1] && strchr("FLQRS", *field))) {
        return vc_refuse(file->reader, VC_UNSUPPORTED,
                         "K.%s is not supported; only K.f, K.l, K.q, K.r and K.s are",
                         VC_SHOW(name));
    }
    vc_decide(file->reader, VC_READ_FIELDS_IGNORED);
    return VC_OK;
}

static vc_code read_cones(sedumi_file *file) {
    static const char kinds[] = "flqrs";
    if (!vc_mat_field_name(file->mat, "K", 0)) {
        return vc_malformed(file->reader, "there is neither SeDuMi's structure K nor SDPT3's blk");
    }
    const char *field = NULL;
    for (int k = 0; (field = vc_mat_field_name(file->mat, "K", k)); k++) {
        VC_TRY(strlen(field) == 1 && strchr(kinds, *field) ? VC_OK : pass_field(file, field));
    }
    for (const char *kind = kinds; *kind; kind++) {
        VC_TRY(fetch(file, "K", (char[]){*kind, 0}));
        for (size_t k = 0; k < file->matrix.count; k++) {
            VC_TRY(add_cone(file, *kind, file->matrix.entries[k].value));
        }
    }
    return VC_OK;
}

/* Entries (i, j) and (j, i) of a block are one variable, so their coefficients add up. */
static int variable_at(const sedumi_file *file, int index) {
    size_t low = 0;
    size_t high = file->square_count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (file->squares[middle].file_start <= index) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    if (low == 0) {
        return index;
    }
    const square *block = &file->squares[low - 1];
    int offset = (int)(index - block->file_start);
    return block->start + vc_packed_index(offset % block->order, offset / block->order);
}

/* Fetches whichever of two names the file has, and says whether it is the second. */
static vc_code fetch_either(sedumi_file *file, const char *first, const char *second,
                            bool *is_second) {
    VC_TRY(fetch(file, second, NULL));
    *is_second = file->matrix.present;
    vc_mat_matrix other = {0};
    vc_code code = vc_mat_get(file->mat, first, NULL, &other);
    free(*is_second ? other.entries : file->matrix.entries);
    file->matrix = *is_second ? file->matrix : other;
    VC_TRY(code);
    if (other.present == *is_second) {
        return vc_malformed(file->reader, "exactly one of %s and %s must be present", first,
                            second);
    }
    return VC_OK;
}

/* The shape tells A from its transpose. If it is square, the name does. */
static vc_code read_matrix(sedumi_file *file) {
    const vc_mat_matrix *a = &file->matrix;
    bool transposed = false;
    VC_TRY(fetch_either(file, "A", "At", &transposed));
    if (a->rows != a->columns) {
        transposed = a->rows == file->size;
    } else if (a->rows > 1) {
        vc_decide(file->reader, VC_READ_SQUARE_BY_NAME);
    }
    if ((transposed ? a->rows : a->columns) != file->size && (a->rows > 0 || a->columns > 0)) {
        return vc_malformed(file->reader, "A is %d by %d, but K has %lld variables", a->rows,
                            a->columns, (long long)file->size);
    }
    vc_builder_box(file->builder, VC_ROWS, transposed ? a->columns : a->rows, vc_number_of(0),
                   vc_number_of(0));
    for (size_t k = 0; k < a->count; k++) {
        struct vc_mat_entry entry = a->entries[k];
        vc_builder_add(file->builder, transposed ? entry.column : entry.row,
                       variable_at(file, transposed ? entry.row : entry.column),
                       vc_number_of(entry.value));
    }
    return vc_mat_built(file->reader, "A");
}

/* The fetched vector is b or c. As in SeDuMi, [] and a single 0 stand for zeros. */
static vc_code add_vector(sedumi_file *file, const char *name, int64_t size) {
    const vc_mat_matrix *vector = &file->matrix;
    int64_t length = (int64_t)vector->rows * vector->columns;
    bool fits = length == size && (vector->rows == 1 || vector->columns == 1);
    if (!vector->present || (!fits && (length > 1 || vector->count > 0))) {
        return vc_malformed(file->reader, "%s must be a vector of length %lld", name,
                            (long long)size);
    }
    for (size_t k = 0; k < vector->count; k++) {
        int index = vector->entries[k].row + vector->entries[k].column;
        double value = vector->entries[k].value;
        if (*name == 'b') {
            vc_builder_add(file->builder, index, VC_CONSTANT_COLUMN, vc_number_of(-value));
        } else {
            vc_builder_add(file->builder, VC_OBJECTIVE_ROW, variable_at(file, index),
                           vc_number_of(value));
        }
    }
    return vc_mat_built(file->reader, name);
}

static vc_code read_data(sedumi_file *file) {
    bool capital = false;
    VC_TRY(read_cones(file));
    VC_TRY(read_matrix(file));
    VC_TRY(fetch(file, "b", NULL));
    VC_TRY(add_vector(file, "b", vc_builder_size(file->builder, VC_ROWS)));
    VC_TRY(fetch_either(file, "c", "C", &capital));
    return add_vector(file, "c", file->size);
}

vc_code vc_read_sedumi(vc_reader *reader, vc_mat_file *mat) {
    sedumi_file file = {.reader = reader, .mat = mat, .builder = reader->builder};
    vc_code code = read_data(&file);
    free(file.matrix.entries);
    free(file.squares);
    return code;
}
