/* GLPK's plain solution files (glpsol -w) and its printed tables (glpsol -o). HiGHS can write both,
 * and then lists the objective as a row. */
#include "io/solutions/scan.h"
#include "model/coordinates.h"

typedef struct {
    vc_scan *scan;
    bool has_basis;
    int row_count;
    int *rows; /* per row of the file: that of the model, or -1 */
} plain_file;

static const vc_status_word statuses[] = {{"OPTIMAL", VC_CLAIMS_OPTIMAL},
                                          {"FEASIBLE", VC_CLAIMS_FEASIBLE},
                                          {"NON-OPTIMAL", VC_CLAIMS_FEASIBLE},
                                          {"INFEASIBLE (FINAL)", VC_CLAIMS_INFEASIBLE},
                                          {"EMPTY", VC_CLAIMS_INFEASIBLE},
                                          {"UNBOUNDED", VC_CLAIMS_UNBOUNDED},
                                          {0}};

/* HiGHS stops after the heading where it has no point. */
static bool ends_early(const vc_scan *scan) {
    vc_reader ahead = scan->reader;
    return !vc_claims_point(scan->answer->claim) && !vc_next_line(&ahead, "");
}

/* GLPK and HiGHS drop the free rows that the model keeps, when they read MPS. */
static vc_code map_rows(plain_file *file, int count) {
    const vc_space *rows = &file->scan->model->rows;
    int constraints = 0;
    for (int i = 0; i < rows->size; i++) {
        constraints += !vc_space_is_free(rows, i);
    }
    bool lists_free = count > constraints + 1;
    int first = count - (lists_free ? rows->size : constraints);
    if (first != 0 && first != 1) {
        return vc_scan_expect_size(file->scan, VC_ROWS, count);
    }
    file->row_count = count;
    file->rows = VC_NEW(int, count + 1);
    if (!file->rows) {
        return vc_reader_check(&file->scan->reader, VC_NO_MEMORY);
    }
    file->rows[0] = -1;
    for (int i = 0, next = first; i < rows->size; i++) {
        if (lists_free || !vc_space_is_free(rows, i)) {
            file->rows[next++] = i;
        }
    }
    return VC_OK;
}

/* GLPK's interior method says "infeasible" when either the problem or its dual is. */
static void weaken_interior_claim(vc_answer *answer, bool has_basis) {
    if (!has_basis && answer->scope == VC_SCOPE_RELAXED && answer->claim == VC_CLAIMS_INFEASIBLE) {
        answer->claim = VC_CLAIMS_NO_OPTIMUM;
    }
}

static vc_code read_summary(plain_file *file) {
    static const vc_status_word basic[] = {{"f f", VC_CLAIMS_OPTIMAL},
                                           {"f n", VC_CLAIMS_UNBOUNDED},
                                           {"f", VC_CLAIMS_FEASIBLE},
                                           {"n", VC_CLAIMS_INFEASIBLE},
                                           {"i n", VC_CLAIMS_NO_OPTIMUM},
                                           {"u n", VC_CLAIMS_NO_OPTIMUM},
                                           {0}};
    static const vc_status_word other[] = {
        {"o", VC_CLAIMS_OPTIMAL}, {"f", VC_CLAIMS_FEASIBLE}, {"n", VC_CLAIMS_INFEASIBLE}, {0}};
    vc_scan *scan = file->scan;
    vc_reader *reader = &scan->reader;
    vc_span kind = vc_take_word(&reader->line);
    file->has_basis = vc_is_keyword(kind, "BAS");
    bool is_integer = vc_is_keyword(kind, "MIP");
    scan->answer->scope = is_integer ? VC_SCOPE_INTEGER : VC_SCOPE_RELAXED;
    if (!file->has_basis && !is_integer && !vc_is_keyword(kind, "IPT")) {
        return vc_malformed(reader, "'%s' is no kind of GLPK solution", VC_SHOW(kind));
    }
    int rows = 0;
    int columns = 0;
    VC_TRY(vc_scan_size(scan, "the number of rows", &rows));
    VC_TRY(vc_scan_size(scan, "the number of columns", &columns));
    VC_TRY(vc_scan_expect_size(scan, VC_VARIABLES, columns));
    VC_TRY(vc_scan_real(scan, vc_take_last_word(&reader->line), &scan->answer->value));
    vc_claimed commented = scan->answer->claim; /* where alone HiGHS may state it */
    vc_scan_status(scan, reader->line, file->has_basis ? basic : other);
    scan->answer->claim =
        scan->answer->claim == VC_CLAIMS_NOTHING ? commented : scan->answer->claim;
    weaken_interior_claim(scan->answer, file->has_basis);
    return map_rows(file, rows);
}

static vc_code read_plain_entry(const plain_file *file, bool is_row) {
    vc_scan *scan = file->scan;
    vc_reader *reader = &scan->reader;
    int number = 0;
    VC_TRY(vc_parse_integer(reader, vc_take_word(&reader->line), is_row ? "the row" : "the column",
                            1, is_row ? file->row_count : scan->model->variables.size, &number));
    vc_span value = vc_take_word(&reader->line);
    double unused = 0;
    /* HiGHS leaves the place in the basis blank where it has none. */
    if (file->has_basis && !vc_to_real(value, &unused)) {
        value = vc_take_word(&reader->line);
    }
    if (!is_row) {
        return vc_scan_store(scan, VC_VARIABLES, number - 1, value);
    }
    return scan->answer->scope == VC_SCOPE_INTEGER || file->rows[number - 1] < 0
               ? VC_OK
               : vc_scan_store(scan, VC_ROWS, file->rows[number - 1], vc_take_word(&reader->line));
}

static vc_code read_plain(plain_file *file) {
    vc_reader *reader = &file->scan->reader;
    while (!file->rows || !ends_early(file->scan)) {
        VC_TRY(vc_scan_line(file->scan));
        vc_span mark = vc_take_word(&reader->line);
        bool is_row = vc_is_keyword(mark, "I");
        if (vc_is_keyword(mark, "C")) {
            if (!file->rows && vc_take_prefix(&reader->line, "Status:")) {
                vc_scan_status(file->scan, reader->line, statuses);
            }
        } else if (!file->rows && vc_is_keyword(mark, "S")) {
            VC_TRY(read_summary(file));
        } else if (file->rows && (is_row || vc_is_keyword(mark, "J"))) {
            VC_TRY(read_plain_entry(file, is_row));
        } else {
            return file->rows && vc_is_keyword(mark, "E")
                       ? VC_OK
                       : vc_malformed(reader, "no line of a GLPK solution starts with '%s' here",
                                      VC_SHOW(mark));
        }
    }
    return VC_OK;
}

vc_code vc_scan_glpk_plain(vc_scan *scan) {
    plain_file file = {.scan = scan};
    vc_code code = read_plain(&file);
    free(file.rows);
    return code;
}

/* The columns of a table. A name that is too long has its line to itself. */
enum { NAME_AT = 7, NAME_END = 19, ACTIVITY_AT = 23, ACTIVITY_END = 36, MARGINAL_AT = 64 };

static vc_code read_table_entry(vc_scan *scan, vc_space_id space, int guess, vc_span objective) {
    vc_reader *reader = &scan->reader;
    bool wraps = !vc_span_is_empty(vc_columns_of(reader->line, NAME_END, NAME_END + 1));
    vc_span name = vc_columns_of(reader->line, NAME_AT, wraps ? SIZE_MAX : NAME_END);
    int index = 0;
    VC_TRY(vc_scan_look_up(scan, space, name, guess, &index));
    vc_span rest = objective;
    char text[VC_MAX_NAME_LENGTH];
    vc_printable(name, text, sizeof text);
    if (index < 0 && (space != VC_ROWS || !vc_take_prefix(&rest, text))) {
        return vc_scan_find(scan, space, name, guess, &index);
    }
    if (wraps) {
        VC_TRY(vc_scan_line(scan));
    }
    if (space == VC_VARIABLES) {
        return vc_scan_store(scan, space, index,
                             vc_columns_of(reader->line, ACTIVITY_AT, ACTIVITY_END));
    }
    vc_span marginal = vc_columns_of(reader->line, MARGINAL_AT, SIZE_MAX);
    bool is_zero = vc_span_is_empty(marginal) || *marginal.first == '<';
    return index < 0 || scan->answer->scope == VC_SCOPE_INTEGER
               ? VC_OK
               : vc_scan_store(scan, space, index, is_zero ? vc_span_text("0") : marginal);
}

/* Moves to the line that starts with a label. */
static vc_code find_label(vc_scan *scan, const char *label) {
    do {
        VC_TRY(vc_scan_line(scan));
    } while (!vc_take_prefix(&scan->reader.line, label));
    return VC_OK;
}

static vc_code read_table(vc_scan *scan, vc_space_id space, int count, vc_span objective) {
    VC_TRY(find_label(scan, "------"));
    for (int k = 0; k < count; k++) {
        VC_TRY(vc_scan_line(scan));
        VC_TRY(read_table_entry(scan, space, k, objective));
    }
    return VC_OK;
}

vc_code vc_scan_glpk_table(vc_scan *scan) {
    vc_reader *reader = &scan->reader;
    int rows = 0;
    int columns = 0;
    VC_TRY(find_label(scan, "Rows:"));
    VC_TRY(vc_scan_size(scan, "the number of rows", &rows));
    VC_TRY(find_label(scan, "Columns:"));
    VC_TRY(vc_scan_size(scan, "the number of columns", &columns));
    VC_TRY(vc_scan_expect_size(scan, VC_VARIABLES, columns));
    VC_TRY(find_label(scan, "Status:"));
    scan->answer->scope =
        vc_take_prefix(&reader->line, "INTEGER") ? VC_SCOPE_INTEGER : VC_SCOPE_RELAXED;
    vc_scan_status(scan, reader->line, statuses);
    VC_TRY(find_label(scan, "Objective:"));
    vc_span objective = reader->line;
    vc_take_last_word(&objective);
    VC_TRY(vc_scan_real(scan, vc_take_last_word(&objective), &scan->answer->value));
    if (ends_early(scan)) {
        return VC_OK;
    }
    VC_TRY(find_label(scan, "No."));
    weaken_interior_claim(scan->answer, vc_take_through(&reader->line, " St "));
    VC_TRY(read_table(scan, VC_ROWS, rows, objective));
    return read_table(scan, VC_VARIABLES, columns, objective);
}
