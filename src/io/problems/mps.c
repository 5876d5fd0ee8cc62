/* Free MPS, with QUADOBJ and QCMATRIX for quadratic terms. */
#include "formats/reader.h"
#include "io/problems/writers.h"

#include <string.h>

typedef struct {
    const vc_model *model;
    char *const *row_names, *const *column_names; /* NULL where names are made up */
    char objective_name[16];
    FILE *out;
    vc_pool pool;
} mps_writer;

const char *vc_mps_obstacle(const vc_model *model) {
    if (vc_model_has_cone(model)) {
        return "cones";
    }
    for (int k = 0; k < model->rows.size; k++) {
        if (vc_number_compare(model->rows.blocks->lower[k], model->rows.blocks->upper[k]) > 0) {
            return "a row whose lower end exceeds its upper end";
        }
    }
    return NULL;
}

static bool is_plain_name(const char *name) {
    size_t length = 0;
    while (name && (unsigned char)name[length] > ' ') {
        length++;
    }
    return length > 0 && length <= VC_MAX_NAME_LENGTH && !name[length] && !strchr("*$'", *name);
}

/* Keeps the space's names if each is one word and no two are equal. */
static vc_code usable_names(const vc_space *space, char *const **out) {
    vc_names seen = {0};
    vc_code code = VC_OK;
    *out = space->names;
    for (int k = 0; *out && code == VC_OK && k < space->size; k++) {
        const char *name = space->names[k];
        vc_span text = is_plain_name(name) ? (vc_span){name, name + strlen(name)} : (vc_span){0};
        if (vc_span_is_empty(text) || vc_names_find(&seen, text) >= 0) {
            *out = NULL;
        } else {
            code = vc_names_add(&seen, text);
        }
    }
    vc_names_clear(&seen);
    return code;
}

/* "obj", or "obj" and a number if a row has that name. */
static void name_objective(mps_writer *writer) {
    int number = 0;
    snprintf(writer->objective_name, sizeof writer->objective_name, "obj");
    for (int k = 0; writer->row_names && k < writer->model->rows.size; k++) {
        if (strcmp(writer->row_names[k], writer->objective_name) == 0) {
            snprintf(writer->objective_name, sizeof writer->objective_name, "obj%d", ++number);
            k = -1;
        }
    }
}

static void print_row(const mps_writer *writer, int row, char end) {
    if (row == VC_OBJECTIVE_ROW || writer->row_names) {
        fprintf(writer->out, " %s%c", row < 0 ? writer->objective_name : writer->row_names[row],
                end);
    } else {
        fprintf(writer->out, " r%d%c", row + 1, end);
    }
}

static void print_column(const mps_writer *writer, int column, char end) {
    if (writer->column_names) {
        fprintf(writer->out, " %s%c", writer->column_names[column], end);
    } else {
        fprintf(writer->out, " x%d%c", column + 1, end);
    }
}

static char row_type(const vc_block *box, int row) {
    if (isinf(box->lower[row].value)) {
        return isinf(box->upper[row].value) ? 'N' : 'L';
    }
    return vc_number_compare(box->lower[row], box->upper[row]) == 0 ? 'E'
           : vc_number_is_zero(box->upper[row])                     ? 'L'
                                                                    : 'G';
}

static vc_code print_entry(const mps_writer *writer, int row, int column, vc_number value) {
    print_column(writer, column, ' ');
    print_row(writer, row, ' ');
    return vc_print_number(value, vc_row_sign(writer->model, row), 0, "\n", writer->out);
}

static vc_code print_columns(const mps_writer *writer) {
    const vc_model *model = writer->model;
    const vc_matrix *a = &model->a;
    bool marked = false;
    fputs("COLUMNS\n", writer->out);
    for (int column = 0, next = 0; column <= a->columns; column++) {
        if (marked != (column < a->columns && model->integer && model->integer[column])) {
            marked = !marked;
            fprintf(writer->out, " MARKER 'MARKER' '%s'\n", marked ? "INTORG" : "INTEND");
        }
        if (column == a->columns) {
            break;
        }
        bool has_cost = next < model->c.count && model->c.index[next] == column;
        if (has_cost || a->start[column] == a->start[column + 1]) {
            VC_TRY(print_entry(writer, VC_OBJECTIVE_ROW, column,
                               has_cost ? model->c.value[next++] : vc_number_of(0)));
        }
        for (int k = a->start[column]; k < a->start[column + 1]; k++) {
            VC_TRY(print_entry(writer, a->index[k], column, a->value[k]));
        }
    }
    return VC_OK;
}

/* A line of RHS or RANGES that holds left - right, unless that is 0. */
static vc_code print_difference(mps_writer *writer, const char *set, int row, vc_number left,
                                vc_number right) {
    VC_TRY(vc_number_scale(&writer->pool, right, -1, 0, &right));
    VC_TRY(vc_number_add(&writer->pool, left, right, &left));
    if (vc_number_is_zero(left)) {
        return VC_OK;
    }
    fprintf(writer->out, " %s", set);
    print_row(writer, row, ' ');
    return vc_print_number(left, vc_row_sign(writer->model, row), 0, "\n", writer->out);
}

static vc_code print_sides(mps_writer *writer) {
    const vc_model *model = writer->model;
    const vc_block *box = model->rows.blocks;
    vc_number zero = vc_number_of(0);
    fputs("RHS\n", writer->out);
    VC_TRY(print_difference(writer, "rhs", VC_OBJECTIVE_ROW, zero, model->constant));
    for (int row = 0, next = 0; row < model->rows.size; row++) {
        char type = row_type(box, row);
        bool shifted = next < model->b.count && model->b.index[next] == row;
        VC_TRY(print_difference(writer, "rhs", row,
                                type == 'N' ? zero : (type == 'L' ? box->upper : box->lower)[row],
                                shifted ? model->b.value[next++] : zero));
    }
    const char *heading = "RANGES\n";
    for (int row = 0; row < model->rows.size; row++) {
        if (isfinite(box->lower[row].value) && isfinite(box->upper[row].value) &&
            row_type(box, row) != 'E') {
            fputs(heading, writer->out);
            heading = "";
            VC_TRY(print_difference(writer, "range", row, box->upper[row], box->lower[row]));
        }
    }
    return VC_OK;
}

static vc_code print_bound(const mps_writer *writer, const char *type, int column, vc_number end) {
    fprintf(writer->out, " %s bound", type);
    print_column(writer, column, isinf(end.value) ? '\n' : ' ');
    return isinf(end.value) ? VC_OK : vc_print_number(end, 1, 0, "\n", writer->out);
}

/* States each bound whose default differs between programs. */
static vc_code print_bounds(const mps_writer *writer, int column) {
    const vc_model *model = writer->model;
    vc_number lower = model->variables.blocks->lower[column];
    vc_number upper = model->variables.blocks->upper[column];
    if (vc_number_compare(lower, upper) == 0 || (isinf(lower.value) && isinf(upper.value))) {
        return print_bound(writer, isinf(lower.value) ? "FR" : "FX", column, lower);
    }
    if (lower.value != 0 || upper.value < 0) {
        VC_TRY(print_bound(writer, isinf(lower.value) ? "MI" : "LO", column, lower));
    }
    if (isfinite(upper.value) || (model->integer && model->integer[column])) {
        VC_TRY(print_bound(writer, isinf(upper.value) ? "PL" : "UP", column, upper));
    }
    return VC_OK;
}

/* QUADOBJ holds one triangle of Q, and QCMATRIX both triangles of Q/2. */
static vc_code print_quadratic(const mps_writer *writer, const vc_quadratic *term) {
    bool in_row = term->row != VC_OBJECTIVE_ROW;
    fputs(in_row ? "QCMATRIX" : "QUADOBJ\n", writer->out);
    if (in_row) {
        print_row(writer, term->row, '\n');
    }
    for (int k = 0; k < term->count; k++) {
        int pair[] = {term->second[k], term->first[k]};
        for (int side = 0; side <= (in_row && pair[0] != pair[1]); side++) {
            print_column(writer, pair[side], ' ');
            print_column(writer, pair[!side], ' ');
            VC_TRY(vc_print_number(term->value[k], vc_row_sign(writer->model, term->row),
                                   in_row ? -1 : 0, "\n", writer->out));
        }
    }
    return VC_OK;
}

static vc_code print_sections(mps_writer *writer) {
    const vc_model *model = writer->model;
    fprintf(writer->out, "NAME problem\n%sROWS\n", model->maximise ? "OBJSENSE\n MAX\n" : "");
    for (int row = VC_OBJECTIVE_ROW; row < model->rows.size; row++) {
        fprintf(writer->out, " %c", row < 0 ? 'N' : row_type(model->rows.blocks, row));
        print_row(writer, row, '\n');
    }
    VC_TRY(print_columns(writer));
    VC_TRY(print_sides(writer));
    fputs("BOUNDS\n", writer->out);
    for (int column = 0; column < model->variables.size; column++) {
        VC_TRY(print_bounds(writer, column));
    }
    for (int k = 0; k < model->quadratic_count; k++) {
        VC_TRY(print_quadratic(writer, &model->quadratics[k]));
    }
    fputs("ENDATA\n", writer->out);
    return VC_OK;
}

vc_code vc_print_mps(const vc_model *model, FILE *out) {
    mps_writer writer = {.model = model, .out = out};
    VC_TRY(usable_names(&model->rows, &writer.row_names));
    VC_TRY(usable_names(&model->variables, &writer.column_names));
    name_objective(&writer);
    vc_code code = print_sections(&writer);
    vc_pool_clear(&writer.pool);
    return code;
}
