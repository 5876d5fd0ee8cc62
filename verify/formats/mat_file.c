#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for memfd_create */
#include "formats/mat_file.h"

#include <dlfcn.h>
#include <errno.h>
#include <matio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* The library whose structures matio.h describes. */
#if MATIO_VERSION >= 1529
#define MATIO_LIBRARY "libmatio.so.14"
#elif MATIO_VERSION >= 1527
#define MATIO_LIBRARY "libmatio.so.13"
#else
#define MATIO_LIBRARY "libmatio.so.11"
#endif

#define MATIO_FUNCTIONS(X)                                                                         \
    X(Mat_Open)                                                                                    \
    X(Mat_Close)                                                                                   \
    X(Mat_VarRead)                                                                                 \
    X(Mat_VarFree)                                                                                 \
    X(Mat_VarGetCell)                                                                              \
    X(Mat_VarGetNumberOfFields) X(Mat_VarGetStructFieldnames) X(Mat_VarGetStructFieldByName)

enum { KEPT_VARIABLES = 3 };

struct vc_mat_file {
    const char *name;
    vc_error *error;
    void *library;
    int descriptor; /* of the expanded file, in memory */
    mat_t *mat;
    matvar_t *recent[KEPT_VARIABLES]; /* those read last, or NULL; SDPT3 needs three in turn */
    int oldest;
#define DECLARE(function) __typeof__(function) *(function);
    MATIO_FUNCTIONS(DECLARE)
};

static bool find_function(void *library, const char *name, void *pointer) {
    void *address = dlsym(library, name);
    memcpy(pointer, &address, sizeof address);
    return address != NULL;
}

static vc_code load_matio(vc_mat_file *file) {
    int mode = RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE;
    file->library = dlopen(MATIO_LIBRARY, mode);
    file->library = file->library ? file->library : dlopen("libmatio.so", mode);
    bool found = file->library != NULL;
#define FIND(function) found = found && find_function(file->library, #function, &file->function);
    MATIO_FUNCTIONS(FIND)
    return found ? VC_OK
                 : vc_fail(file->error, VC_UNSUPPORTED,
                           "%s: .mat files need the library " MATIO_LIBRARY ": %s", file->name,
                           dlerror());
}

/* matio reads only from a path. */
static vc_code open_bytes(vc_mat_file *file, vc_span bytes) {
    file->descriptor = memfd_create("vericone", MFD_CLOEXEC);
    while (file->descriptor >= 0 && !vc_span_is_empty(bytes)) {
        ssize_t count = write(file->descriptor, bytes.first, vc_span_length(bytes));
        if (count < 0 && errno != EINTR) {
            break;
        }
        bytes.first += count > 0 ? count : 0;
    }
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file->descriptor);
    file->mat = vc_span_is_empty(bytes) ? file->Mat_Open(path, MAT_ACC_RDONLY) : NULL;
    return file->mat ? VC_OK
                     : vc_fail(file->error, VC_IO, "%s: cannot pass the file to matio as %s",
                               file->name, path);
}

vc_code vc_mat_open(const char *name, vc_span content, vc_mat_file **out, vc_error *error) {
    *out = NULL;
    vc_mat_file *file = VC_NEW(vc_mat_file, 1);
    if (!file) {
        return vc_fail(error, VC_NO_MEMORY, "%s: out of memory", name);
    }
    *file = (vc_mat_file){.name = name, .error = error, .descriptor = -1};
    vc_bytes expanded = {0};
    vc_code code = vc_mat_expand(name, content, &expanded, error);
    code = code == VC_OK ? load_matio(file) : code;
    code = code == VC_OK ? open_bytes(file, vc_span_of(&expanded)) : code;
    free(expanded.data);
    if (code == VC_OK) {
        *out = file;
    } else {
        vc_mat_close(file);
    }
    return code;
}

void vc_mat_close(vc_mat_file *file) {
    if (!file) {
        return;
    }
    if (file->mat) {
        for (int k = 0; k < KEPT_VARIABLES; k++) {
            file->Mat_VarFree(file->recent[k]);
        }
        file->Mat_Close(file->mat);
    }
    if (file->descriptor >= 0) {
        close(file->descriptor);
    }
    if (file->library) {
        dlclose(file->library);
    }
    free(file);
}

/* NULL unless the variable exists. */
static matvar_t *fetch(vc_mat_file *file, const char *name) {
    for (int k = 0; k < KEPT_VARIABLES; k++) {
        if (file->recent[k] && file->recent[k]->name && strcmp(file->recent[k]->name, name) == 0) {
            return file->recent[k];
        }
    }
    matvar_t **place = &file->recent[file->oldest];
    file->oldest = (file->oldest + 1) % KEPT_VARIABLES;
    file->Mat_VarFree(*place);
    *place = file->Mat_VarRead(file->mat, name);
    return *place;
}

static bool is_structure(const matvar_t *variable) {
    return variable->class_type == MAT_C_STRUCT && variable->rank == 2 && variable->dims[0] == 1 &&
           variable->dims[1] == 1;
}

const char *vc_mat_field_name(vc_mat_file *file, const char *variable, int index) {
    matvar_t *found = fetch(file, variable);
    if (!found || !is_structure(found) ||
        (unsigned)index >= file->Mat_VarGetNumberOfFields(found)) {
        return NULL;
    }
    return file->Mat_VarGetStructFieldnames(found)[index];
}

/* Subnormal singles are rebuilt from their bits, as a conversion might flush them to zero. */
static double widen(float value) {
    uint32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits << 1 >> 24 != 0 ? value : (bits & 0x7FFFFF) * (bits >> 31 ? -0x1p-149 : 0x1p-149);
}

/* False if the entry might not be a double. */
static bool value_at(const void *data, enum matio_types type, size_t k, double *out) {
    const int64_t exact = (int64_t)1 << 53;
#define CONVERT(tag, c_type)                                                                       \
    case tag:                                                                                      \
        *out = ((const c_type *)data)[k];                                                          \
        return true;
    switch (type) {
        CONVERT(MAT_T_DOUBLE, double)
        CONVERT(MAT_T_INT8, int8_t)
        CONVERT(MAT_T_UINT8, uint8_t)
        CONVERT(MAT_T_INT16, int16_t)
        CONVERT(MAT_T_UINT16, uint16_t)
        CONVERT(MAT_T_INT32, int32_t)
        CONVERT(MAT_T_UINT32, uint32_t)
    case MAT_T_SINGLE:
        *out = widen(((const float *)data)[k]);
        return true;
    case MAT_T_INT64:
    case MAT_T_UINT64: {
        int64_t value = ((const int64_t *)data)[k];
        *out = (double)value;
        return value <= exact && value >= (type == MAT_T_INT64 ? -exact : 0);
    }
    default:
        return false;
    }
}

static vc_code add_entry(const void *data, enum matio_types type, size_t k, int row, int column,
                         vc_mat_matrix *out) {
    double value = 0;
    uint64_t bits = 0;
    if (!data || !value_at(data, type, k, &value)) {
        return VC_BAD_INPUT;
    }
    memcpy(&bits, &value, sizeof bits);
    if (bits << 1 != 0) {
        VC_TRY(vc_reserve(&out->entries, &out->capacity, out->count + 1, sizeof *out->entries));
        out->entries[out->count++] = (struct vc_mat_entry){row, column, value};
    }
    return VC_OK;
}

static int compare_rows(const void *left, const void *right) {
    return ((const struct vc_mat_entry *)left)->row - ((const struct vc_mat_entry *)right)->row;
}

/* Sorts the entries from `first` on, and says whether their rows differ. */
static bool sort_column(vc_mat_matrix *matrix, size_t first) {
    for (int attempt = 0; attempt < 2; attempt++) {
        size_t k = first + 1;
        while (k < matrix->count && matrix->entries[k - 1].row < matrix->entries[k].row) {
            k++;
        }
        if (k >= matrix->count) {
            return true;
        }
        qsort(matrix->entries + first, matrix->count - first, sizeof *matrix->entries,
              compare_rows);
    }
    return false;
}

static vc_code copy_sparse(const matvar_t *source, vc_mat_matrix *out) {
    const mat_sparse_t *sparse = source->data;
    if (!sparse || !sparse->jc || sparse->njc != source->dims[1] + 1 || sparse->jc[0] != 0) {
        return VC_BAD_INPUT;
    }
    for (int column = 0; column < out->columns; column++) {
        size_t first = out->count;
        size_t end = sparse->jc[column + 1];
        if (end < sparse->jc[column] || end > sparse->nir || end > sparse->ndata) {
            return VC_BAD_INPUT;
        }
        for (size_t k = sparse->jc[column]; k < end; k++) {
            if (!sparse->ir || sparse->ir[k] >= source->dims[0]) {
                return VC_BAD_INPUT;
            }
            VC_TRY(add_entry(sparse->data, source->data_type, k, (int)sparse->ir[k], column, out));
        }
        if (!sort_column(out, first)) {
            return VC_BAD_INPUT;
        }
    }
    return VC_OK;
}

static vc_code copy_matrix(const matvar_t *source, vc_mat_matrix *out) {
    out->present = true;
    if (source->class_type == MAT_C_EMPTY) {
        return VC_OK;
    }
    if (source->class_type < MAT_C_SPARSE || source->class_type > MAT_C_UINT64 ||
        source->isComplex || source->rank != 2 || source->dims[0] > INT32_MAX ||
        source->dims[1] > INT32_MAX) {
        return VC_UNSUPPORTED;
    }
    out->rows = (int)source->dims[0];
    out->columns = (int)source->dims[1];
    if (out->rows == 0 || out->columns == 0) {
        return VC_OK;
    }
    if (source->class_type == MAT_C_SPARSE) {
        return copy_sparse(source, out);
    }
    size_t k = 0;
    for (int column = 0; column < out->columns; column++) {
        for (int row = 0; row < out->rows; row++) {
            VC_TRY(add_entry(source->data, source->data_type, k++, row, column, out));
        }
    }
    return VC_OK;
}

static vc_code copy_found(vc_mat_file *file, const matvar_t *found, const char *variable,
                          const char *field, vc_mat_matrix *out) {
    *out = (vc_mat_matrix){0};
    vc_code code = found ? copy_matrix(found, out) : VC_OK;
    if (code == VC_OK) {
        return VC_OK;
    }
    char shown[80] = "";
    if (field) {
        vc_printable((vc_span){field, field + strlen(field)}, shown, sizeof shown);
    }
    return vc_fail(file->error, code, "%s: %s%s%s: %s", file->name, variable, field ? "." : "",
                   shown,
                   code == VC_UNSUPPORTED ? "this is no real matrix"
                   : code == VC_BAD_INPUT
                       ? "the data is corrupt, has duplicate entries, or has integers above 2^53"
                       : vc_code_text(code));
}

vc_code vc_mat_get(vc_mat_file *file, const char *variable, const char *field, vc_mat_matrix *out) {
    matvar_t *found = fetch(file, variable);
    if (found && field) {
        found = is_structure(found) ? file->Mat_VarGetStructFieldByName(found, field, 0) : NULL;
    }
    return copy_found(file, found, variable, field, out);
}

void vc_mat_cell_shape(vc_mat_file *file, const char *variable, int shape[2]) {
    const matvar_t *found = fetch(file, variable);
    for (int k = 0; k < 2; k++) {
        bool has_cells = found && found->class_type == MAT_C_CELL;
        shape[k] = !has_cells         ? found != NULL
                   : found->rank == 2 ? (int)(found->dims[k] & INT32_MAX)
                                      : 0;
    }
}

static const matvar_t *cell_at(vc_mat_file *file, const char *variable, int index) {
    matvar_t *found = fetch(file, variable);
    if (found && found->class_type == MAT_C_CELL) {
        return found->data ? file->Mat_VarGetCell(found, index) : NULL;
    }
    return index == 0 ? found : NULL;
}

vc_code vc_mat_get_cell(vc_mat_file *file, const char *variable, int index, vc_mat_matrix *out) {
    return copy_found(file, cell_at(file, variable, index), variable, NULL, out);
}

char vc_mat_cell_letter(vc_mat_file *file, const char *variable, int index) {
    const matvar_t *cell = cell_at(file, variable, index);
    if (!cell || cell->class_type != MAT_C_CHAR || !cell->data || cell->nbytes == 0) {
        return 0;
    }
    bool is_wide = cell->data_size == 2 && cell->nbytes >= 2;
    unsigned letter = is_wide ? *(const uint16_t *)cell->data : *(const uint8_t *)cell->data;
    return (char)(letter < 128 ? letter : 0);
}

vc_code vc_read_mat(vc_reader *reader) {
    vc_mat_file *file = NULL;
    VC_TRY(vc_mat_open(reader->name, reader->unread, &file, reader->error));
    bool is_sdpt3 = !fetch(file, "K") && fetch(file, "blk");
    vc_code code = (is_sdpt3 ? vc_read_sdpt3 : vc_read_sedumi)(reader, file);
    vc_mat_close(file);
    return code;
}
