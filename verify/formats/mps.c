/* The fields and sections of MPS. */
#include "formats/mps.h"

#include <string.h>

typedef enum {
    NAME,
    OBJSENSE,
    OBJSENS,
    OBJNAME,
    QSECTION,
    QCMATRIX,
    CSECTION,
    ROWS, /* the first whose keyword stands alone on its line */
    LAZYCONS,
    USERCUTS,
    COLUMNS,
    RHS,
    RANGES,
    BOUNDS,
    QUADOBJ,
    QMATRIX,
    ENDATA,
    SECTION_COUNT
} section;

static const char *const section_names[] = {
    "NAME",     "OBJSENSE", "OBJSENS",  "OBJNAME",  "QSECTION", "QCMATRIX",
    "CSECTION", "ROWS",     "LAZYCONS", "USERCUTS", "COLUMNS",  "RHS",
    "RANGES",   "BOUNDS",   "QUADOBJ",  "QMATRIX",  "ENDATA",   NULL};

typedef struct {
    vc_mps_file file;
    vc_mps_layout layout;
    section current;
    bool given[SECTION_COUNT];
    bool awaits_value;  /* of OBJSENSE or OBJNAME */
    vc_span exact;      /* from the comment before this line, or empty */
    long exact_line;    /* of that comment */
    long keyword_line;  /* of the current section */
    long maximise_line; /* of a comment that asks to maximise, or 0 */
} mps_parser;

/* After a complete entry, a word that starts with '$' and names nothing starts a comment. */
static bool starts_comment(const vc_mps_file *file, vc_span word, int field) {
    return *word.first == '$' && field >= 2 && vc_names_find(&file->row_names, word) < 0 &&
           vc_names_find(&file->columns.names, word) < 0;
}

static void split_free(const vc_mps_file *file, vc_mps_fields *out) {
    vc_span line = file->reader->line;
    for (out->count = 0; out->count < VC_MPS_MOST_FIELDS; out->count++) {
        vc_span word = vc_take_word(&line);
        if (vc_span_is_empty(word) || starts_comment(file, word, out->count)) {
            return;
        }
        out->items[out->count] = word;
    }
}

static vc_span take_columns(vc_span *line, int count, vc_mps_layout layout) {
    const char *first = line->first;
    for (; count > 0 && line->first < line->end; count--) {
        do {
            line->first++;
        } while (layout == VC_MPS_FIXED_CHARACTERS && line->first < line->end &&
                 (*line->first & 0xC0) == 0x80);
    }
    return vc_trimmed((vc_span){first, line->first});
}

/* The fields are in columns 2-3, 5-12, 15-22, 25-36, 40-47 and 50-61, with only blanks around
 * them. Columns from 73 on hold sequence numbers. A blank name repeats the last column's. */
static vc_code split_fixed(mps_parser *parser, vc_mps_fields *out) {
    static const int gaps[] = {1, 1, 2, 2, 3, 2, 11};
    static const int widths[] = {2, 8, 8, 12, 8, 12, 0};
    vc_span line = parser->file.reader->line;
    line.end = vc_trimmed(line).end;
    bool fits = !memchr(line.first, '\t', vc_span_length(line));
    out->count = 0;
    for (int k = 0; k <= VC_MPS_MOST_FIELDS && fits; k++) {
        fits = vc_span_is_empty(take_columns(&line, gaps[k], parser->layout));
        vc_span field = take_columns(&line, widths[k], parser->layout);
        const vc_names *columns = &parser->file.columns.names;
        if (k == 1 && vc_span_is_empty(field) && parser->current == COLUMNS && columns->count > 0) {
            field = columns->items[parser->file.column];
        }
        if (!vc_span_is_empty(field)) {
            if (starts_comment(&parser->file, field, out->count)) {
                break;
            }
            out->items[out->count++] = field;
        }
    }
    return vc_mps_expect(&parser->file, fits && out->count > 0, "fields in fixed columns");
}

static vc_code read_value(mps_parser *parser, vc_span value) {
    parser->awaits_value = false;
    if (parser->current == OBJNAME) {
        parser->file.objective_name = value;
        parser->file.objective_name_line = parser->keyword_line;
        return VC_OK;
    }
    parser->file.reader->decisions->maximise = vc_sense_of(value) < 0;
    return vc_mps_expect(&parser->file, vc_sense_of(value) != 0, "MIN or MAX");
}

static vc_code start_section(mps_parser *parser, section which, vc_span argument) {
    vc_mps_file *file = &parser->file;
    VC_TRY(vc_mps_end_quadratic(file));
    which = which == OBJSENS ? OBJSENSE : which;
    if (parser->given[which] && which != QSECTION && which != QCMATRIX) {
        return vc_malformed(file->reader, "a duplicate %s section", section_names[which]);
    }
    parser->given[which] = true;
    parser->current = which;
    parser->keyword_line = file->reader->line_number;
    file->set_name = (vc_span){0};
    file->has_later_set = file->has_unnamed_line = false;
    switch (which) {
    case OBJSENSE:
    case OBJNAME:
        if (which == OBJNAME && parser->given[ROWS]) {
            return vc_malformed(file->reader, "OBJNAME must precede ROWS");
        }
        parser->awaits_value = true;
        return vc_span_is_empty(argument) ? VC_OK : read_value(parser, argument);
    case QUADOBJ:
    case QSECTION:
    case QMATRIX:
    case QCMATRIX:
        return vc_mps_start_quadratic(file, argument, which == QMATRIX || which == QCMATRIX,
                                      which != QCMATRIX);
    case CSECTION:
        return vc_refuse(file->reader, VC_UNSUPPORTED,
                         "CSECTION is not supported; write problems with cones as CBF");
    default:
        return VC_OK;
    }
}

/* The two must agree, so that an edit of the line is not lost. */
static vc_code restore_exact(mps_parser *parser, vc_span *field) {
    vc_reader *reader = parser->file.reader;
    vc_span text = parser->exact;
    parser->exact = (vc_span){0};
    if (vc_span_is_empty(text) ||
        !vc_decide_for(reader, VC_READ_EXACT_COMMENTS, VC_READ_EXACT_IGNORED)) {
        return VC_OK;
    }
    vc_number exact;
    vc_number rounded;
    vc_reader quiet = *reader;
    quiet.error = NULL;
    vc_code code = vc_parse_number(&quiet, text, &exact);
    code = code == VC_OK ? vc_parse_number(&quiet, *field, &rounded) : code;
    if (code == VC_OK && exact.value != 0 && fabs(rounded.value / exact.value - 1) < 2e-15) {
        *field = text;
        return VC_OK;
    }
    return code == VC_NO_MEMORY
               ? vc_reader_check(reader, code)
               : vc_malformed(
                     reader,
                     "this line does not end in '%s', rounded, as the comment " VC_EXACT_MARK
                     " on line %ld says: reword a mere remark, or choose the reading "
                     "exact-ignored",
                     VC_SHOW(text), parser->exact_line);
}

static vc_code read_data(mps_parser *parser) {
    vc_mps_file *file = &parser->file;
    vc_mps_fields fields = {0};
    if (parser->layout == VC_MPS_FREE) {
        split_free(file, &fields);
    } else {
        VC_TRY(split_fixed(parser, &fields));
    }
    VC_TRY(restore_exact(parser, &fields.items[fields.count - 1]));
    switch (parser->current) {
    case ROWS:
    case LAZYCONS:
    case USERCUTS:
        return vc_mps_read_row(file, &fields, parser->current == USERCUTS);
    case COLUMNS:
        return vc_mps_read_column(file, &fields);
    case RHS:
    case RANGES:
        return vc_mps_read_side(file, &fields, parser->current == RANGES);
    case BOUNDS:
        return vc_mps_read_bound(file, &fields);
    case QUADOBJ:
    case QSECTION:
    case QMATRIX:
    case QCMATRIX:
        return vc_mps_read_product(file, &fields);
    default:
        return vc_mps_expect(file, false, "a section's keyword");
    }
}

/* Whether an indented line that starts with '*' has a name there, rather than a comment. */
static bool continues_as_data(const mps_parser *parser, vc_span rest) {
    vc_span word = vc_take_word(&rest);
    return vc_names_find(&parser->file.row_names, word) >= 0 ||
           vc_names_find(&parser->file.columns.names, word) >= 0 || vc_is_keyword(word, "'MARKER'");
}

static void read_comment(mps_parser *parser, vc_span word, vc_span rest) {
    vc_reader *reader = parser->file.reader;
    vc_file_reading *asked = &reader->decisions->asked;
    if (vc_is_keyword(word, "*SENSE:MAXIMIZE")) {
        parser->maximise_line = reader->line_number;
    } else if (vc_is_keyword(word, VC_EXACT_MARK) && parser->given[COLUMNS] &&
               !vc_span_is_empty(rest) && (vc_is_digit(*rest.first) || *rest.first == '-')) {
        parser->exact = rest;
        parser->exact_line = reader->line_number;
    } else if (vc_is_keyword(word, VC_LITERAL_MARK) &&
               !vc_reading_has(*asked, VC_READ_HUGE_INFINITE)) {
        *asked = vc_reading_with(*asked, VC_READ_LITERAL_INFINITY);
    }
}

/* Some programs go on to read a quadratic objective there, so a section is no mere remark. */
static vc_code read_tail(const vc_reader *reader, vc_span word, bool indented) {
    static const char *const others[] = {"SOS", "INDICATORS", NULL};
    int which = indented ? -1 : vc_keyword_index(word, section_names);
    if ((which > NAME && which != ENDATA) || vc_keyword_index(word, others) >= 0) {
        return vc_malformed(reader,
                            "the section %s follows ENDATA, where some programs read it "
                            "and others do not: move it or remove it",
                            VC_SHOW(word));
    }
    vc_decide(reader, VC_READ_TAIL_IGNORED);
    return VC_OK;
}

/* A line of one word is a keyword. So is the start of a longer line that is not indented, if that
 * keyword takes an argument. */
static vc_code read_line(mps_parser *parser) {
    vc_reader *reader = parser->file.reader;
    vc_span rest = reader->line;
    vc_span word = vc_take_word(&rest);
    rest = vc_trimmed(rest);
    bool alone = vc_span_is_empty(rest);
    bool indented = word.first != reader->line.first;
    if (*word.first == '*' && (!indented || !continues_as_data(parser, rest))) {
        read_comment(parser, word, rest);
        return VC_OK;
    }
    if (parser->current == ENDATA) {
        return read_tail(reader, word, indented);
    }
    if (parser->awaits_value) {
        return read_value(parser, vc_trimmed(reader->line));
    }
    int which =
        alone || !indented || !parser->given[ROWS] ? vc_keyword_index(word, section_names) : -1;
    if (which >= 0 && (alone || which < ROWS)) {
        parser->exact = (vc_span){0};
        return start_section(parser, (section)which, rest);
    }
    if (alone && !indented) {
        return vc_refuse(reader, VC_UNSUPPORTED, "the section '%s' is unknown or not supported",
                         VC_SHOW(word));
    }
    return read_data(parser);
}

static vc_code read_lines(mps_parser *parser) {
    vc_mps_file *file = &parser->file;
    vc_reader *reader = file->reader;
    while (vc_next_line(reader, "")) {
        VC_TRY(read_line(parser));
    }
    if (parser->current != ENDATA) {
        return vc_malformed(reader, "the file ends before ENDATA: it is truncated");
    }
    if (!parser->given[ROWS] || !parser->given[COLUMNS]) {
        return vc_malformed(reader, "the file needs both a ROWS and a COLUMNS section");
    }
    if (parser->given[OBJNAME] && file->objective < 0) {
        return vc_malformed(reader, "OBJNAME's '%s' is no row of type N",
                            VC_SHOW(file->objective_name));
    }
    if (parser->maximise_line > 0 && !parser->given[OBJSENSE]) {
        vc_decide_at(reader, VC_READ_SENSE_COMMENT, parser->maximise_line);
        reader->decisions->maximise = true;
    }
    if (vc_reading_has(reader->decisions->made, VC_READ_HUGE_INFINITE) &&
        vc_reading_has(reader->decisions->made, VC_READ_LITERAL_INFINITY)) {
        return vc_malformed(reader,
                            "the bound on line %ld is infinite, but the comment " VC_LITERAL_MARK
                            " keeps a later one finite: move it to the top, or remove it",
                            reader->decisions->lines[VC_READ_HUGE_INFINITE]);
    }
    VC_TRY(vc_mps_finish_rows(file));
    return vc_columns_finish(reader, &file->columns);
}

vc_code vc_read_mps(vc_reader *reader, vc_mps_layout layout) {
    mps_parser parser = {.file = {.reader = reader, .objective = -1}, .layout = layout};
    vc_code code = read_lines(&parser);
    vc_names_clear(&parser.file.row_names);
    vc_columns_clear(&parser.file.columns);
    vc_places_clear(&parser.file.seen);
    free(parser.file.rows);
    free(parser.file.quadratic.items);
    return code;
}
