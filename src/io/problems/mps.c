/* Free MPS, with QUADOBJ and QCMATRIX for quadratic terms. */
#include "formats/reader.h"
#include "io/problems/writers.h"

#include <string.h>

/* Clp cuts longer names. */
enum { LONGEST_NAME = 159 };

typedef struct {
    const vc_model *model;
    char *const *row_names, *const *column_names; /* NULL where names are made up */
    char objective_name[16];
    FILE *out;
    FILE *scratch; /* writes one number to `number` */
    char *number;
    size_t number_length;
    bool is_literal; /* the file has said that its huge ends are finite */
    vc_pool pool;
} mps_writer;

/* A name, or room for one that is made up. */
typedef struct {
    const char *given;
    char made[16];
} label;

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
    return length > 0 && length <= LONGEST_NAME && !name[length] && !strchr("*$'", *name);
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

static label row_label(const mps_writer *writer, int row) {
    label name = {.given = row < 0             ? writer->objective_name
                           : writer->row_names ? writer->row_names[row]
                                               : NULL};
    snprintf(name.made, sizeof name.made, "r%d", row + 1);
    return name;
}

static label column_label(const mps_writer *writer, int column) {
    label name = {.given = writer->column_names ? writer->column_names[column] : NULL};
    snprintf(name.made, sizeof name.made, "x%d", column + 1);
    return name;
}

static void print_label(const mps_writer *writer, label name, char end) {
    fprintf(writer->out, " %s%c", name.given ? name.given : name.made, end);
}

/* Clp takes no fraction p/q, and only so many digits on each side of the point. */
static bool is_widely_read(const char *number) {
    const char *point = number + strspn(number, "-0123456789");
    return point - number < 30 && *point != '/' &&
           (*point != '.' || strspn(point + 1, "0123456789") < 24);
}

/* A line that ends in value * sign * 2^exponent. */
static vc_code print_line(mps_writer *writer, label first, label second, vc_number value, int sign,
                          int exponent) {
    rewind(writer->scratch);
    VC_TRY(vc_print_number(value, sign, exponent, "", writer->scratch));
    if (fputc(0, writer->scratch) == EOF || fflush(writer->scratch) != 0) {
        return VC_NO_MEMORY;
    }
    bool in_full = is_widely_read(writer->number);
    if (!in_full) {
        fprintf(writer->out, VC_EXACT_MARK " %s\n", writer->number);
    }
    print_label(writer, first, ' ');
    print_label(writer, second, ' ');
    if (in_full) {
        fprintf(writer->out, "%s\n", writer->number);
    } else {
        fprintf(writer->out, "%.16e\n", ldexp(sign * value.value, exponent));
    }
    return VC_OK;
}

static vc_code print_end(mps_writer *writer, const char *set, label name, vc_number end, int sign) {
    if (vc_is_huge(end) && !writer->is_literal) {
        fputs(VC_LITERAL_MARK "\n", writer->out);
        writer->is_literal = true;
    }
    return print_line(writer, (label){.given = set}, name, end, sign, 0);
}

static char row_type(const vc_block *box, int row) {
    if (isinf(box->lower[row].value)) {
        return isinf(box->upper[row].value) ? 'N' : 'L';
    }
    return vc_number_compare(box->lower[row], box->upper[row]) == 0 ? 'E'
           : vc_number_is_zero(box->upper[row])                     ? 'L'
                                                                    : 'G';
}

static vc_code print_entry(mps_writer *writer, int row, int column, vc_number value) {
    return print_line(writer, column_label(writer, column), row_label(writer, row), value,
                      vc_row_sign(writer->model, row), 0);
}

static vc_code print_columns(mps_writer *writer) {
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
    return print_end(writer, set, row_label(writer, row), left, vc_row_sign(writer->model, row));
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

static vc_code print_bound(mps_writer *writer, const char *type, int column, vc_number end) {
    char set[16];
    snprintf(set, sizeof set, "%s bound", type);
    if (isfinite(end.value)) {
        return print_end(writer, set, column_label(writer, column), end, 1);
    }
    print_label(writer, (label){.given = set}, ' ');
    print_label(writer, column_label(writer, column), '\n');
    return VC_OK;
}

/* States each bound whose default differs between programs. */
static vc_code print_bounds(mps_writer *writer, int column) {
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
static vc_code print_quadratic(mps_writer *writer, const vc_quadratic *term) {
    bool in_row = term->row != VC_OBJECTIVE_ROW;
    fputs(in_row ? "QCMATRIX" : "QUADOBJ\n", writer->out);
    if (in_row) {
        print_label(writer, row_label(writer, term->row), '\n');
    }
    for (int k = 0; k < term->count; k++) {
        int pair[] = {term->second[k], term->first[k]};
        for (int side = 0; side <= (in_row && pair[0] != pair[1]); side++) {
            VC_TRY(print_line(writer, column_label(writer, pair[side]),
                              column_label(writer, pair[!side]), term->value[k],
                              vc_row_sign(writer->model, term->row), -in_row));
        }
    }
    return VC_OK;
}

static vc_code print_sections(mps_writer *writer) {
    const vc_model *model = writer->model;
    /* Without FREE, Clp guesses at fixed columns line by line. */
    fprintf(writer->out, "NAME problem FREE\n%sROWS\n", model->maximise ? "OBJSENSE\n MAX\n" : "");
    for (int row = VC_OBJECTIVE_ROW; row < model->rows.size; row++) {
        fprintf(writer->out, " %c", row < 0 ? 'N' : row_type(model->rows.blocks, row));
        print_label(writer, row_label(writer, row), '\n');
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
    writer.scratch = open_memstream(&writer.number, &writer.number_length);
    if (!writer.scratch) {
        return VC_NO_MEMORY;
    }
    vc_code code = print_sections(&writer);
    fclose(writer.scratch);
    free(writer.number);
    vc_pool_clear(&writer.pool);
    return code;
}
