/* Real matrices from MATLAB's .mat files, through matio. matio is loaded when a file is opened, so
 * that programs neither link it nor wait for it at their start. */
#ifndef VC_FORMATS_MAT_FILE_H
#define VC_FORMATS_MAT_FILE_H

#include "formats/reader.h"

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

/* Each feeds the reader's builder with the variables of a whole file. */
vc_code vc_read_sedumi(vc_reader *reader, vc_mat_file *mat);
vc_code vc_read_sdpt3(vc_reader *reader, vc_mat_file *mat);

/* Appends variables in a cone of SeDuMi's kind f, l, q, r or s, if `length` is a size. */
vc_code vc_mat_add_cone(vc_reader *reader, char kind, double length, int *size);
/* Reports a failure of the builder as one of this variable. */
vc_code vc_mat_built(const vc_reader *reader, const char *variable);

/* The variable, or a field of it if `field` is not NULL. Absence is no failure. Whatever the
 * outcome, the caller frees `out->entries`. */
vc_code vc_mat_get(vc_mat_file *file, const char *variable, const char *field, vc_mat_matrix *out);
/* The same for a cell, counted by columns. A variable that is no cell array is its own cell 0. */
vc_code vc_mat_get_cell(vc_mat_file *file, const char *variable, int index, vc_mat_matrix *out);
/* The numbers of rows and columns of cells: 0 by 0 if the variable is absent. */
void vc_mat_cell_shape(vc_mat_file *file, const char *variable, int shape[2]);
/* The first character of a cell that holds text, or 0. */
char vc_mat_cell_letter(vc_mat_file *file, const char *variable, int index);
/* The name of a structure's field, or NULL past the last one or if there is no such structure. */
const char *vc_mat_field_name(vc_mat_file *file, const char *variable, int index);

/* Appends the file with its variables decompressed, after checking their checksums and that each
 * array holds the data that it declares. matio would take missing data for zeros. */
vc_code vc_mat_expand(const char *name, vc_span content, vc_bytes *out, vc_error *error);

#endif
