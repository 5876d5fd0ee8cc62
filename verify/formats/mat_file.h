/* Real matrices from MATLAB's .mat files, through matio. matio is loaded when a file is opened, so
 * that programs neither link it nor wait for it at their start. */
#ifndef VC_FORMATS_MAT_FILE_H
#define VC_FORMATS_MAT_FILE_H

#include "formats/text.h"

typedef struct vc_mat_file vc_mat_file;

/* The nonzero entries of a dense or sparse matrix, exactly, by columns and with no place twice.
 * They may be NaN or infinite. Zeroed memory is an absent matrix. */
typedef struct {
    bool present;
    int rows, columns;
    size_t count, capacity;
    struct vc_mat_entry {
        int row, column;
        double value;
    } * entries;
} vc_mat_matrix;

/* Whether the content starts as a .mat file of level 5 or later does. */
bool vc_is_mat(vc_span content);

/* `name` and `error` serve the messages of all later calls, and must outlive the file. */
vc_code vc_mat_open(const char *name, vc_span content, vc_mat_file **out, vc_error *error);
void vc_mat_close(vc_mat_file *file); /* accepts NULL */

/* The variable, or a field of it if `field` is not NULL. Absence is no failure. Whatever the
 * outcome, the caller frees `out->entries`. */
vc_code vc_mat_get(vc_mat_file *file, const char *variable, const char *field, vc_mat_matrix *out);
/* The name of a structure's field, or NULL past the last one or if there is no such structure. */
const char *vc_mat_field_name(vc_mat_file *file, const char *variable, int index);

/* Appends the file with its variables decompressed, after checking their checksums and that each
 * array holds the data that it declares. matio would take missing data for zeros. */
vc_code vc_mat_expand(const char *name, vc_span content, vc_bytes *out, vc_error *error);

#endif
