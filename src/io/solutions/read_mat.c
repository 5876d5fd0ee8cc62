/* SeDuMi's x and y in a .mat file. Its x holds each matrix whole, by columns. For an SDPA problem,
 * that x is the dual matrix, with the diagonal blocks first, and y is the problem's x or -x. */
#include "formats/mat_file.h"
#include "io/solutions/scan.h"

static int64_t unpacked_size(const vc_space *space) {
    int64_t size = 0;
    for (const vc_block *block = space->blocks; block < space->blocks + space->block_count;
         block++) {
        bool is_matrix = block->kind == VC_SET_SEMIDEFINITE;
        size += is_matrix ? (int64_t)block->order * block->order : block->size;
    }
    return size;
}

/* Vectors come before matrices. An entry off the diagonal is `share` times the sum of its two. */
static void pack(const vc_space *space, const double *whole, double share, double *out) {
    const vc_block *end = space->blocks + space->block_count;
    for (const vc_block *block = space->blocks; block < end; block++) {
        for (int k = 0; block->kind != VC_SET_SEMIDEFINITE && k < block->size; k++) {
            out[block->start + k] = *whole++;
        }
    }
    for (const vc_block *block = space->blocks; block < end; block++) {
        for (int i = 0; block->kind == VC_SET_SEMIDEFINITE && i < block->order; i++) {
            for (int j = 0; j < block->order; j++) {
                out[block->start + vc_packed_index(i, j)] += (i == j ? 1 : share) * *whole++;
            }
        }
    }
}

static vc_code place(vc_scan *scan, const char *name, const vc_mat_matrix *vector, vc_space_id id) {
    const vc_space *space = vc_model_space(scan->model, id);
    int64_t size = unpacked_size(space);
    int64_t length = (int64_t)vector->rows * vector->columns;
    if (length != size) {
        return vc_fail(
            scan->reader.error, VC_BAD_INPUT,
            "%s: this is a solution of another problem: its %s has %lld entries, and the "
            "problem needs %lld",
            scan->reader.name, name, (long long)length, (long long)size);
    }
    VC_TRY(vc_scan_start(scan, id));
    double *whole = VC_NEW(double, size);
    if (!whole) {
        return vc_reader_check(&scan->reader, VC_NO_MEMORY);
    }
    for (const struct vc_mat_entry *entry = vector->entries;
         vector->count > 0 && entry < vector->entries + vector->count; entry++) {
        whole[(int64_t)entry->column * vector->rows + entry->row] = entry->value;
    }
    vc_pair *points = &scan->answer->points;
    pack(space, whole, id == VC_ROWS ? 1 : 0.5, id == VC_ROWS ? points->y.value : points->x.value);
    free(whole);
    return VC_OK;
}

static vc_code read_vector(vc_scan *scan, vc_mat_file *file, const char *name, vc_space_id space) {
    vc_mat_matrix vector = {0};
    vc_code code = vc_mat_get(file, name, NULL, &vector);
    if (code == VC_OK && vector.present && vector.rows > 0 && vector.columns > 0) {
        code = place(scan, name, &vector, space);
    }
    free(vector.entries);
    return code;
}

vc_code vc_scan_mat(vc_scan *scan) {
    const vc_reader *reader = &scan->reader;
    bool swapped = scan->model->sdpa_blocks != NULL;
    scan->answer->x_sign_varies = swapped;
    vc_mat_file *file = NULL;
    vc_code code = vc_mat_open(reader->name, reader->unread, &file, reader->error);
    code = code == VC_OK ? read_vector(scan, file, "x", swapped ? VC_ROWS : VC_VARIABLES) : code;
    code = code == VC_OK ? read_vector(scan, file, "y", swapped ? VC_VARIABLES : VC_ROWS) : code;
    vc_mat_close(file);
    if (code == VC_OK && !scan->answer->points.x.value && !scan->answer->points.y.value) {
        return vc_fail(reader->error, VC_BAD_INPUT, "%s: the file holds neither x nor y",
                       reader->name);
    }
    return code;
}
