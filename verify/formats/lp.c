/* The CPLEX LP format. Variables are numbered as they first appear. As in MPS, b holds minus each
 * right-hand side, so one end of each row's box is 0. */
#include "formats/columns.h"
#include "formats/lp_tokens.h"

#include <string.h>

typedef enum {
    NONE,
    CONSTRAINTS,
    CUTS,
    BOUNDS,
    GENERAL,
    INTEGERS,
    BINARY,
    NOT_CONVEX,
    UNSUPPORTED,
    END
} section;

typedef struct {
    vc_lp_cursor at;
    vc_builder *builder;
    vc_columns columns;
    ptrdiff_t keyword_indentation; /* that of the objective's sense */
    bool like_clp;                 /* it has the header that Clp, Cbc and python-mip write */
} lp_file;

static const struct keyword {
    const char *first, *second;
    section starts;
} keywords[] = {{"SUBJECT", "TO", CONSTRAINTS}, {"SUCH", "THAT", CONSTRAINTS},
                {"ST", NULL, CONSTRAINTS},      {"ST.", NULL, CONSTRAINTS},
                {"S.T.", NULL, CONSTRAINTS},    {"LAZY", "CONSTRAINTS", CONSTRAINTS},
                {"USER", "CUTS", CUTS},         {"GENERAL", "CONSTRAINTS", UNSUPPORTED},
                {"PWL", NULL, UNSUPPORTED},     {"PWLOBJ", NULL, UNSUPPORTED},
                {"BOUNDS", NULL, BOUNDS},       {"BOUND", NULL, BOUNDS},
                {"GENERALS", NULL, GENERAL},    {"GENERAL", NULL, GENERAL},
                {"GEN", NULL, GENERAL},         {"INTEGERS", NULL, INTEGERS},
                {"INTEGER", NULL, INTEGERS},    {"BINARIES", NULL, BINARY},
                {"BINARY", NULL, BINARY},       {"BIN", NULL, BINARY},
                {"SEMI", NULL, NOT_CONVEX},     {"SEMIS", NULL, NOT_CONVEX},
                {"SOS", NULL, NOT_CONVEX},      {"END", NULL, END}};

static bool at_label(const vc_lp_cursor *at) {
    return (at->kind == VC_LP_NAME || at->kind == VC_LP_NUMBER) && vc_lp_ahead(at).kind == ':';
}

static bool is_known_variable(const lp_file *file) {
    return vc_names_find(&file->columns.names, file->at.text) >= 0;
}

/* A keyword starts its line. If a variable has its name, it must also stand alone and line up with
 * the first keyword. */
static const struct keyword *keyword_at(const lp_file *file) {
    const vc_lp_cursor *at = &file->at;
    if (at->kind != VC_LP_NAME || at->indentation < 0) {
        return NULL;
    }
    for (size_t k = 0; k < sizeof keywords / sizeof *keywords; k++) {
        if (!vc_is_keyword(at->text, keywords[k].first)) {
            continue;
        }
        vc_lp_cursor next = vc_lp_ahead(at);
        bool alone = next.indentation >= 0 || next.kind == VC_LP_END;
        if (keywords[k].second        ? !alone && vc_is_keyword(next.text, keywords[k].second)
            : is_known_variable(file) ? alone && at->indentation == file->keyword_indentation
                                      : next.kind != ':') {
            return &keywords[k];
        }
    }
    return NULL;
}

static bool at_variable(const lp_file *file) {
    return file->at.kind == VC_LP_NAME && !keyword_at(file) &&
           (file->at.indentation < 0 || !at_label(&file->at));
}

/* Text from a document may hold a no-break space, a dash or a minus sign of Unicode. Taken as part
 * of a name, it would silently make a new variable. Certificates of version 1 were made so. */
static vc_code refuse_lookalikes(const vc_lp_cursor *at) {
    static const char *const lookalikes[] = {"\xC2\xA0",     "\xE2\x80\xAF", "\xE2\x80\x8B",
                                             "\xE2\x80\x93", "\xE2\x88\x92", NULL};
    for (const char *c = at->text.first; c < at->text.end; c++) {
        for (int k = 0; (*c < ' ' || *c > '~') && lookalikes[k]; k++) {
            size_t length = strlen(lookalikes[k]);
            if (length <= (size_t)(at->text.end - c) && memcmp(c, lookalikes[k], length) == 0 &&
                at->reader.decisions->asked.choices != vc_reading_of_version_1().choices) {
                return vc_malformed(
                    &at->reader,
                    "'%s' holds an invisible character or a dash: write blanks and signs in ASCII",
                    VC_SHOW(at->text));
            }
        }
    }
    return VC_OK;
}

static vc_code take_variable(lp_file *file, int *index) {
    if (file->at.kind != VC_LP_NAME) {
        return vc_lp_unexpected(&file->at, "a variable");
    }
    VC_TRY(refuse_lookalikes(&file->at));
    int count = file->columns.names.count;
    VC_TRY(vc_columns_declare(&file->at.reader, &file->columns, file->at.text, index));
    if (*index == count && vc_span_is_formula(file->at.text)) {
        vc_decide(&file->at.reader, VC_READ_FORMULA_AS_NAME);
    }
    vc_lp_advance(&file->at);
    return VC_OK;
}

static bool accept_two(vc_lp_cursor *at) {
    return vc_is_keyword(at->text, "2") && vc_lp_accept(at, VC_LP_NUMBER);
}

/* "a x ^ 2" or "a x * y". The bracket's terms are multiplied by 2^exponent. */
static vc_code read_product(lp_file *file, int row, int sign, int exponent) {
    vc_lp_cursor *at = &file->at;
    vc_number value = vc_number_of(1);
    int first = 0;
    if (at->kind == VC_LP_NUMBER) {
        VC_TRY(vc_lp_take_coefficient(at, &value));
        vc_lp_accept(at, '*');
    }
    VC_TRY(take_variable(file, &first));
    int second = first;
    if (vc_lp_accept(at, '*')) {
        VC_TRY(take_variable(file, &second));
    } else if (!vc_lp_accept(at, '^') || !accept_two(at)) {
        return vc_lp_unexpected(at, "'^ 2' or '* variable'");
    }
    vc_builder_quadratic(
        file->builder, row, first, second,
        vc_builder_scaled(file->builder, value, sign, exponent + (first == second)));
    return VC_OK;
}

static bool bracket_is_divided(vc_lp_cursor ahead) {
    while (ahead.kind != VC_LP_END && !vc_lp_accept(&ahead, ']')) {
        vc_lp_advance(&ahead);
    }
    return ahead.kind == '/';
}

/* "[ products ] / 2", or in a constraint also "[ products ]". */
static vc_code read_bracket(lp_file *file, int row, int sign) {
    vc_lp_cursor *at = &file->at;
    bool halved = row == VC_OBJECTIVE_ROW || bracket_is_divided(*at);
    for (bool first = true; !vc_lp_accept(at, ']'); first = false) {
        if (!first && at->kind != '+' && at->kind != '-') {
            return vc_lp_unexpected(at, "a sign or ']'");
        }
        VC_TRY(read_product(file, row, sign * vc_lp_take_sign(at), -halved));
    }
    if (halved && !(vc_lp_accept(at, '/') && accept_two(at))) {
        return vc_lp_unexpected(at, "'/ 2' after the quadratic terms");
    }
    return VC_OK;
}

static vc_code read_term(lp_file *file, int row, bool one_line) {
    vc_lp_cursor *at = &file->at;
    int sign = vc_lp_take_sign(at);
    if (vc_lp_accept(at, '[')) {
        return read_bracket(file, row, sign);
    }
    int column = VC_CONSTANT_COLUMN;
    vc_reader there = at->reader;
    vc_span formula = vc_lp_take_formula_factor(at);
    if (!vc_span_is_empty(formula)) {
        vc_coefficient factor;
        VC_TRY(vc_parse_coefficient(&there, formula, &factor));
        VC_TRY(take_variable(file, &column));
        vc_add_coefficient(file->builder, row, column, factor, sign);
        return VC_OK;
    }
    vc_number value = vc_number_of(1);
    bool has_number = at->kind == VC_LP_NUMBER;
    if (has_number) {
        VC_TRY(vc_lp_take_coefficient(at, &value));
    }
    if (!has_number || vc_lp_accept(at, '*') ||
        (at_variable(file) && !(one_line && at->indentation >= 0))) {
        VC_TRY(take_variable(file, &column));
    } else if (row != VC_OBJECTIVE_ROW && !vc_number_is_zero(value)) {
        vc_decide_at(&at->reader, VC_READ_LEFT_CONSTANT, there.line_number);
    }
    vc_builder_add(file->builder, row, column, vc_builder_scaled(file->builder, value, sign, 0));
    return VC_OK;
}

/* A sum, possibly empty. With `one_line`, it may not run on into the next line. */
static vc_code read_sum(lp_file *file, int row, bool one_line) {
    vc_lp_cursor *at = &file->at;
    if (at->kind == VC_LP_NUMBER || at->kind == '[' || at_variable(file)) {
        VC_TRY(read_term(file, row, one_line));
    }
    while (at->kind == '+' || at->kind == '-') {
        if (one_line && at->indentation >= 0) {
            return vc_malformed(&at->reader, "this line could continue a constraint that starts "
                                             "with a number, or start another: join or name it");
        }
        VC_TRY(read_term(file, row, one_line));
    }
    return vc_reader_built(&at->reader);
}

/* The ends that the relations around an expression give it. */
typedef struct {
    bool has_lower, has_upper;
    vc_number lower, upper;
    vc_span formula; /* not empty if the only end is irrational */
} ends;

/* Takes "bound relation" before the expression, or "relation bound" after it. */
static vc_code take_end(vc_lp_cursor *at, bool before, bool may_be_irrational, ends *range) {
    vc_number value;
    vc_reader there = at->reader;
    VC_TRY(before ? vc_lp_take_bound(at, &value) : VC_OK);
    if (!vc_lp_at_relation(at)) {
        return vc_lp_unexpected(at, "a sign or a relation");
    }
    bool lower = at->kind != (before ? '>' : '<');
    bool upper = at->kind != (before ? '<' : '>');
    vc_lp_advance(at);
    vc_span formula = before ? (vc_span){0} : vc_lp_take_formula_side(at);
    vc_coefficient side = {0};
    if (vc_span_is_empty(formula)) {
        VC_TRY(before ? VC_OK : vc_lp_take_bound(at, &value));
    } else {
        VC_TRY(may_be_irrational ? vc_parse_coefficient(&there, formula, &side)
                                 : vc_parse_number(&there, formula, &side.number));
        value = side.number;
    }
    vc_widen_end(&there, upper - lower, &value);
    if ((lower && range->has_lower) || (upper && range->has_upper)) {
        return vc_malformed(&there, "the two relations do not form a range");
    }
    if ((lower && value.value == INFINITY) || (upper && value.value == -INFINITY)) {
        return vc_malformed(&there, "a bound is infinite on the wrong side");
    }
    *range =
        (ends){lower || range->has_lower, upper || range->has_upper, lower ? value : range->lower,
               upper ? value : range->upper, isinf(value.value) ? (vc_span){0} : side.formula};
    return VC_OK;
}

static vc_code add_row(lp_file *file, ends range) {
    vc_number side = isfinite(range.lower.value)   ? range.lower
                     : isfinite(range.upper.value) ? range.upper
                                                   : vc_number_of(0);
    vc_number shift = vc_builder_scaled(file->builder, side, -1, 0);
    VC_TRY(vc_reader_check(&file->at.reader, vc_number_add(vc_builder_pool(file->builder),
                                                           range.upper, shift, &range.upper)));
    int row =
        vc_builder_box(file->builder, VC_ROWS, 1,
                       isfinite(range.lower.value) ? vc_number_of(0) : range.lower, range.upper);
    vc_add_coefficient(file->builder, row, VC_CONSTANT_COLUMN,
                       (vc_coefficient){side, range.formula}, -1);
    return VC_OK;
}

/* Returns the label, which is empty if there is none. */
static vc_span take_label(vc_lp_cursor *at) {
    if (!at_label(at)) {
        return (vc_span){0};
    }
    vc_span label = at->text;
    vc_lp_advance(at);
    vc_lp_advance(at);
    return label;
}

static vc_code read_constraint(lp_file *file, bool is_cut) {
    vc_lp_cursor *at = &file->at;
    int row = vc_builder_size(file->builder, VC_ROWS);
    const ends none = {.lower = vc_number_of(-INFINITY), .upper = vc_number_of(INFINITY)};
    ends range = none;
    if (is_cut) {
        vc_decide(&at->reader, VC_READ_CUTS_IGNORED);
    }
    vc_span label = take_label(at);
    bool leading = vc_lp_at_leading_bound(at);
    VC_TRY(leading ? take_end(at, true, false, &range) : VC_OK);
    VC_TRY(read_sum(file, row, leading));
    VC_TRY(!leading || vc_lp_at_relation(at) ? take_end(at, false, !leading, &range) : VC_OK);
    if (at->indentation < 0 && at->kind != VC_LP_END && !at_label(at)) {
        return vc_lp_unexpected(at, "the end of the line (only a number may follow the relation, "
                                    "and indicator constraints are not supported)");
    }
    if (!vc_span_is_empty(label)) {
        vc_name_coordinate(&at->reader, VC_ROWS, row, label);
    }
    return add_row(file, is_cut ? none : range);
}

static vc_code read_bound(lp_file *file) {
    vc_lp_cursor *at = &file->at;
    vc_reader there = at->reader;
    ends range = {.lower = vc_number_of(-INFINITY), .upper = vc_number_of(INFINITY)};
    bool leading = at->kind != VC_LP_NAME || vc_lp_at_leading_bound(at);
    int column = 0;
    VC_TRY(leading ? take_end(at, true, false, &range) : VC_OK);
    VC_TRY(take_variable(file, &column));
    if (!leading && vc_is_keyword(at->text, "FREE")) {
        const vc_column *known = &file->columns.items[column];
        range.has_lower = true;
        range.has_upper = !file->like_clp || known->lower_line > 0 || isinf(known->upper.value);
        if (!range.has_upper) {
            vc_decide(&there, VC_READ_FREE_BELOW);
        }
        vc_lp_advance(at);
    } else if (!leading || vc_lp_at_relation(at)) {
        VC_TRY(take_end(at, false, false, &range));
    }
    return vc_columns_bound(&there, &file->columns, column, range.has_lower ? &range.lower : NULL,
                            range.has_upper ? &range.upper : NULL);
}

static vc_code read_integer(lp_file *file, section current) {
    int index = 0;
    long line = file->at.reader.line_number;
    if (file->at.kind == VC_LP_NAME && file->at.indentation == file->keyword_indentation &&
        !is_known_variable(file)) {
        return vc_malformed(&file->at.reader,
                            "'%s' is no known section and no variable so far: use Generals or "
                            "Binaries, or indent it if it is a variable",
                            VC_SHOW(file->at.text));
    }
    VC_TRY(take_variable(file, &index));
    file->columns.items[index].integer = true;
    file->columns.items[index].binary |= current == BINARY;
    if (current == INTEGERS) {
        file->columns.items[index].integers_line = line;
    }
    return VC_OK;
}

static vc_code read_statement(lp_file *file, section current) {
    switch (current) {
    case CONSTRAINTS:
    case CUTS:
        return read_constraint(file, current == CUTS);
    case BOUNDS:
        return read_bound(file);
    case GENERAL:
    case INTEGERS:
    case BINARY:
        return read_integer(file, current);
    case NOT_CONVEX:
        return vc_refuse(&file->at.reader, VC_UNSUPPORTED,
                         "semi-continuous variables and special ordered sets are not supported");
    default:
        return vc_lp_unexpected(&file->at, "a sign or 'Subject To'");
    }
}

/* Whether the keyword at hand could as well be a variable of the current section. */
static bool could_be_variable(const lp_file *file, const struct keyword *keyword, section current) {
    if (current == GENERAL || current == INTEGERS || current == BINARY) {
        return is_known_variable(file) &&
               vc_lp_ahead(&file->at).indentation == file->keyword_indentation;
    }
    return (current == CONSTRAINTS || current == CUTS) && keyword->starts == CONSTRAINTS &&
           !keyword->second;
}

static vc_code take_keyword(lp_file *file, const struct keyword *keyword, section current) {
    vc_lp_cursor *at = &file->at;
    if (could_be_variable(file, keyword, current)) {
        return vc_malformed(&at->reader,
                            "'%s' could be a keyword or a variable: rename the variable",
                            VC_SHOW(at->text));
    }
    if (keyword->starts == UNSUPPORTED) {
        return vc_refuse(&at->reader, VC_UNSUPPORTED, "the section %s%s%s is not supported",
                         keyword->first, keyword->second ? " " : "",
                         keyword->second ? keyword->second : "");
    }
    vc_lp_advance(at);
    bool hyphenated = keyword->starts == NOT_CONVEX && vc_lp_accept(at, '-');
    if (keyword->second || (hyphenated && vc_is_keyword(at->text, "CONTINUOUS"))) {
        vc_lp_advance(at);
    }
    return VC_OK;
}

/* Remarks may follow End. Anything like a statement suggests that End was a variable. */
static vc_code read_tail(vc_lp_cursor *at) {
    for (bool first = true; at->kind != VC_LP_END; vc_lp_advance(at), first = false) {
        if ((first && at->indentation < 0) || vc_lp_at_relation(at) ||
            (at->indentation >= 0 && vc_is_keyword(at->text, "END"))) {
            return vc_lp_unexpected(at, "no statement after End");
        }
        vc_decide(&at->reader, VC_READ_TAIL_IGNORED);
    }
    return VC_OK;
}

static vc_code read_sections(lp_file *file) {
    vc_lp_cursor *at = &file->at;
    vc_reader start = at->reader;
    VC_TRY(vc_lp_settle_hyphens(at));
    vc_lp_advance(at);
    file->keyword_indentation = at->indentation;
    file->like_clp = vc_lp_find_comment(start, at, "\\Problem name:") > 0;
    at->reader.decisions->maximise = vc_sense_of(at->text) < 0;
    vc_lp_advance(at);
    take_label(at);
    VC_TRY(read_sum(file, VC_OBJECTIVE_ROW, false));
    long constant_line = vc_lp_find_comment(start, at, "\\* constant term =");
    if (constant_line > 0) {
        vc_decide_at(&start, VC_READ_CONSTANT_COMMENT_IGNORED, constant_line);
    }
    for (section current = NONE; current != END;) {
        if (at->kind == VC_LP_END) {
            return vc_lp_unexpected(at, "End");
        }
        const struct keyword *keyword = keyword_at(file);
        VC_TRY(keyword ? take_keyword(file, keyword, current) : read_statement(file, current));
        current = keyword ? keyword->starts : current;
    }
    VC_TRY(read_tail(at));
    return vc_columns_finish(&at->reader, &file->columns);
}

vc_code vc_read_lp(vc_reader *reader) {
    lp_file file = {.at = {.reader = *reader}, .builder = reader->builder};
    vc_code code = read_sections(&file);
    *reader = file.at.reader;
    vc_columns_clear(&file.columns);
    return code;
}
