/* The lines of ROWS, COLUMNS, RHS, RANGES and BOUNDS. */
#include "formats/mps.h"

vc_code vc_mps_expect(vc_mps_file *file, bool fit, const char *expected) {
    return fit ? VC_OK
               : vc_malformed(file->reader, "expected %s, but found '%s'", expected,
                              VC_SHOW(vc_trimmed(file->reader->line)));
}

vc_code vc_mps_find_row(vc_mps_file *file, vc_span name, vc_mps_row **out) {
    int index = vc_names_find(&file->row_names, name);
    if (index < 0) {
        return vc_malformed(file->reader, "the row '%s' is not in ROWS", VC_SHOW(name));
    }
    *out = &file->rows[index];
    return VC_OK;
}

vc_code vc_mps_find_column(vc_mps_file *file, vc_span name, int *out) {
    *out = vc_names_find(&file->columns.names, name);
    if (*out >= 0) {
        return VC_OK;
    }
    vc_decide(file->reader, VC_READ_NEW_COLUMN);
    return vc_columns_declare(file->reader, &file->columns, name, out);
}

vc_code vc_mps_read_row(vc_mps_file *file, const vc_mps_fields *fields, bool is_cut) {
    static const char *const types[] = {"N", "E", "L", "G", NULL};
    vc_reader *reader = file->reader;
    int type = vc_keyword_index(fields->items[0], types);
    VC_TRY(vc_mps_expect(file, type >= 0 && fields->count == 2, "N, E, L or G and a row's name"));
    vc_span name = fields->items[1];
    if (vc_names_find(&file->row_names, name) >= 0) {
        return vc_malformed(reader, "a duplicate row '%s'", VC_SHOW(name));
    }
    int place = file->row_names.count;
    VC_TRY(vc_reader_check(reader, vc_reserve(&file->rows, &file->row_capacity, (size_t)place + 1,
                                              sizeof(vc_mps_row))));
    vc_mps_row *row = &file->rows[place];
    *row = (vc_mps_row){
        .type = *types[type], .is_cut = is_cut, .index = place - (file->objective >= 0)};
    if (is_cut) {
        vc_decide(reader, VC_READ_CUTS_IGNORED);
    }
    if (row->type == 'N' && file->objective < 0 &&
        (vc_span_is_empty(file->objective_name) ||
         vc_spans_are_equal(name, file->objective_name))) {
        file->objective = place;
        row->index = VC_OBJECTIVE_ROW;
    }
    return vc_add_name(reader, &file->row_names, name);
}

static vc_code read_marker(vc_mps_file *file, vc_span kind) {
    bool starts = vc_is_keyword(kind, "'INTORG'");
    if (!starts && !vc_is_keyword(kind, "'INTEND'")) {
        return vc_refuse(file->reader, VC_UNSUPPORTED, "the marker %s is not supported",
                         VC_SHOW(kind));
    }
    file->between_markers = starts;
    return VC_OK;
}

static vc_code enter_column(vc_mps_file *file, vc_span name) {
    vc_columns *columns = &file->columns;
    if (columns->names.count > 0 && vc_spans_are_equal(name, columns->names.items[file->column])) {
        return VC_OK;
    }
    int count = columns->names.count;
    VC_TRY(vc_columns_declare(file->reader, columns, name, &file->column));
    if (file->column < count) {
        vc_decide(file->reader, VC_READ_SPLIT_COLUMN);
    }
    if (file->between_markers) {
        columns->items[file->column].integer = true;
        columns->items[file->column].marker_line = file->reader->line_number;
    }
    return VC_OK;
}

vc_code vc_mps_read_column(vc_mps_file *file, const vc_mps_fields *fields) {
    const vc_span *items = fields->items;
    if (fields->count == 3 && vc_is_keyword(items[1], "'MARKER'")) {
        return read_marker(file, items[2]);
    }
    VC_TRY(vc_mps_expect(file, fields->count == 3 || fields->count == 5,
                         "a column and one or two pairs of a row and a number"));
    VC_TRY(enter_column(file, items[0]));
    for (int k = 1; k < fields->count; k += 2) {
        vc_mps_row *row = NULL;
        vc_coefficient value;
        VC_TRY(vc_mps_find_row(file, items[k], &row));
        VC_TRY(vc_parse_coefficient(file->reader, items[k + 1], &value));
        VC_TRY(vc_add_once(file->reader, &file->seen, row->index, file->column, value, 1));
    }
    return VC_OK;
}

/* The format's rule is that only a section's first set counts. A line with an empty `name`
 * continues that set, if there is no other that it could belong to. */
static vc_code enter_set(vc_mps_file *file, vc_span name, bool *used) {
    bool unnamed = vc_span_is_empty(name);
    bool starts = !unnamed && vc_span_is_empty(file->set_name);
    if (unnamed ? file->has_later_set : starts && file->has_unnamed_line) {
        return vc_malformed(
            file->reader,
            "lines with and without a set's name are mixed, so it is unclear which set counts");
    }
    file->has_unnamed_line = file->has_unnamed_line || unnamed;
    file->set_name = starts ? name : file->set_name;
    *used = unnamed || vc_spans_are_equal(name, file->set_name);
    if (!*used && !file->has_later_set) {
        vc_decide(file->reader, VC_READ_FIRST_SET);
        file->has_later_set = true;
    }
    return VC_OK;
}

static vc_code set_side(vc_mps_file *file, vc_mps_row *row, vc_number value, bool is_range) {
    vc_span name = file->row_names.items[row - file->rows];
    if (is_range ? row->has_range : row->has_side) {
        return vc_malformed(file->reader, "a duplicate entry for the row '%s'", VC_SHOW(name));
    }
    if (row->type != 'N') {
        int open = is_range ? (value.value > 0) - (value.value < 0)
                            : (row->type == 'L') - (row->type == 'G');
        vc_widen_end(file->reader, open, &value);
    } else if (row->index == VC_OBJECTIVE_ROW && !vc_number_is_zero(value) &&
               !vc_decide_for(file->reader, VC_READ_CONSTANT_NEGATED,
                              VC_READ_CONSTANT_AS_WRITTEN)) {
        value = vc_builder_scaled(file->reader->builder, value, -1, 0);
    }
    if ((is_range || row->has_range) && isinf((is_range ? row->side : value).value)) {
        return vc_malformed(file->reader,
                            "the row '%s' has a range and an infinite right-hand side",
                            VC_SHOW(name));
    }
    if (is_range && row->type == 'N') {
        return vc_malformed(file->reader, "the row '%s' of type N has a range", VC_SHOW(name));
    }
    if (!is_range && isinf(value.value) && row->type != (value.value > 0 ? 'L' : 'G')) {
        return vc_malformed(file->reader, "the row '%s' cannot have this infinite right-hand side",
                            VC_SHOW(name));
    }
    *(is_range ? &row->has_range : &row->has_side) = true;
    *(is_range ? &row->range : &row->side) = value;
    return VC_OK;
}

vc_code vc_mps_read_side(vc_mps_file *file, const vc_mps_fields *fields, bool is_range) {
    VC_TRY(vc_mps_expect(file, fields->count >= 2 && fields->count <= 5,
                         "a set's name and one or two pairs of a row and a number"));
    bool used = false;
    VC_TRY(enter_set(file, fields->count % 2 == 1 ? fields->items[0] : (vc_span){0}, &used));
    for (int k = fields->count % 2; k < fields->count; k += 2) {
        vc_mps_row *row = NULL;
        vc_coefficient value = {0};
        vc_span word = fields->items[k + 1];
        VC_TRY(vc_mps_find_row(file, fields->items[k], &row));
        VC_TRY(!is_range && row->index != VC_OBJECTIVE_ROW && vc_span_is_formula(word)
                   ? vc_parse_coefficient(file->reader, word, &value)
                   : vc_parse_end(file->reader, word, &value.number));
        VC_TRY(used ? set_side(file, row, value.number, is_range) : VC_OK);
        row->side_formula = used && !is_range ? value.formula : row->side_formula;
    }
    return VC_OK;
}

typedef enum { LO, UP, FX, LI, UI, FR /* the first that needs no number */, MI, PL, BV } bound_type;

static vc_code apply_bound(vc_mps_file *file, bound_type type, vc_span name, vc_number value) {
    int column = 0;
    VC_TRY(vc_mps_find_column(file, name, &column));
    file->columns.items[column].integer |= type == LI || type == UI || type == BV;
    file->columns.items[column].binary |= type == BV;
    bool has_lower = type == LO || type == LI || type == FX || type == FR || type == MI;
    bool has_upper = type == UP || type == UI || type == FX || type == FR || type == PL;
    if (type < FR) {
        vc_widen_end(file->reader, has_upper - has_lower, &value);
    }
    vc_number lower = type < FR ? value : vc_number_of(-INFINITY);
    vc_number upper = type < FR ? value : vc_number_of(INFINITY);
    return vc_columns_bound(file->reader, &file->columns, column, has_lower ? &lower : NULL,
                            has_upper ? &upper : NULL);
}

vc_code vc_mps_read_bound(vc_mps_file *file, const vc_mps_fields *fields) {
    static const char *const types[] = {"LO", "UP", "FX", "LI", "UI", "FR", "MI", "PL", "BV", NULL};
    const vc_span *items = fields->items;
    if (vc_is_keyword(items[0], "SC") || vc_is_keyword(items[0], "SI")) {
        return vc_refuse(file->reader, VC_UNSUPPORTED,
                         "semi-continuous variables (bound type %s) are not convex, and not "
                         "supported",
                         VC_SHOW(items[0]));
    }
    int type = vc_keyword_index(items[0], types);
    VC_TRY(vc_mps_expect(file,
                         type >= 0 && fields->count >= (type < FR ? 3 : 2) && fields->count <= 4,
                         "a bound's type, a set's name, a column and a number"));
    /* The set's name is optional, and so is a number that the type ignores. */
    bool has_set = fields->count == 4 || (fields->count == 3 && type >= FR &&
                                          (vc_names_find(&file->columns.names, items[2]) >= 0 ||
                                           vc_names_find(&file->columns.names, items[1]) < 0));
    vc_span name = items[1 + has_set];
    vc_number value = vc_number_of(0);
    if (fields->count > 2 + has_set) {
        /* An unknown name before a needless number is more likely half of a name with a space. */
        if (type >= FR && vc_names_find(&file->columns.names, name) < 0) {
            return vc_malformed(file->reader, "the column '%s' is not in COLUMNS", VC_SHOW(name));
        }
        VC_TRY(vc_parse_end(file->reader, items[2 + has_set], &value));
    }
    bool used = false;
    VC_TRY(enter_set(file, has_set ? items[1] : (vc_span){0}, &used));
    return used ? apply_bound(file, (bound_type)type, name, value) : VC_OK;
}

/* A range R stretches a row by |R| from its right-hand side: upward for G, downward for L, and in
 * the direction of R's sign for E. */
static void add_box(vc_builder *builder, const vc_mps_row *row) {
    bool bounded = row->type != 'N' && !row->is_cut && isfinite(row->side.value);
    vc_number lower = vc_number_of(bounded && row->type != 'L' ? 0 : -INFINITY);
    vc_number upper = vc_number_of(bounded && row->type != 'G' ? 0 : INFINITY);
    if (row->has_range && bounded) {
        bool upward = row->type == 'G' || (row->type == 'E' && row->range.value > 0);
        int sign = upward == (row->range.value > 0) ? 1 : -1;
        *(upward ? &upper : &lower) = vc_builder_scaled(builder, row->range, sign, 0);
    }
    vc_builder_box(builder, VC_ROWS, 1, lower, upper);
}

vc_code vc_mps_finish_rows(vc_mps_file *file) {
    vc_builder *builder = file->reader->builder;
    for (int k = 0; k < file->row_names.count; k++) {
        const vc_mps_row *row = &file->rows[k];
        if (row->type == 'N' && k < file->objective) {
            vc_decide_at(file->reader, VC_READ_NAMED_OBJECTIVE, file->objective_name_line);
        }
        if (k != file->objective) {
            add_box(builder, row);
            vc_name_coordinate(file->reader, VC_ROWS, row->index, file->row_names.items[k]);
        }
        if (isfinite(row->side.value)) {
            vc_add_coefficient(builder, row->index, VC_CONSTANT_COLUMN,
                               (vc_coefficient){row->side, row->side_formula}, -1);
        }
    }
    return vc_reader_built(file->reader);
}
