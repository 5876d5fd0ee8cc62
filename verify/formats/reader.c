#include "formats/reader.h"

#include <stdarg.h>
#include <string.h>

void vc_reader_explain(const vc_reader *reader, const char *format, ...) {
    vc_error cause;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause.message, sizeof cause.message, format, arguments);
    va_end(arguments);
    if (reader->line_number > 0) {
        vc_explain(reader->error, "%s:%ld: %s", reader->name, reader->line_number, cause.message);
    } else {
        vc_explain(reader->error, "%s: %s", reader->name, cause.message);
    }
}

void vc_decide_at(const vc_reader *reader, vc_choice choice, long line) {
    vc_decisions *decisions = reader->decisions;
    if (!vc_reading_has(decisions->made, choice) || line < decisions->lines[choice]) {
        decisions->made = vc_reading_with(decisions->made, choice);
        decisions->lines[choice] = line;
    }
}

bool vc_decide_for(const vc_reader *reader, vc_choice usual, vc_choice other) {
    bool is_usual = !vc_reading_has(reader->decisions->asked, other);
    vc_decide(reader, is_usual ? usual : other);
    return is_usual;
}

vc_code vc_reader_check(const vc_reader *reader, vc_code code) {
    return code == VC_OK ? VC_OK : vc_refuse(reader, code, "%s", vc_code_text(code));
}

vc_code vc_reader_built(const vc_reader *reader) {
    vc_error cause;
    vc_code code = vc_builder_status(reader->builder, &cause);
    return code == VC_OK ? VC_OK : vc_refuse(reader, code, "%s", cause.message);
}

vc_excerpt vc_excerpt_of(vc_span span) {
    vc_excerpt excerpt;
    vc_printable(span, excerpt.text, sizeof excerpt.text);
    return excerpt;
}

static bool is_among(char c, const char *marks) {
    while (*marks && *marks != c) {
        marks++;
    }
    return *marks != 0;
}

bool vc_next_line(vc_reader *reader, const char *comment_marks) {
    const char *end = reader->unread.end;
    while (reader->unread.first != end) {
        const char *first = reader->unread.first;
        const char *visible = first;
        while (visible < end && vc_is_blank(*visible)) {
            visible++;
        }
        const char *last = visible;
        while (last < end && *last != '\n' && *last != '\r') {
            last++;
        }
        bool crlf = end - last >= 2 && last[0] == '\r' && last[1] == '\n';
        reader->unread.first = last + (last < end) + crlf;
        reader->line_number++;
        if (visible < last && !is_among(*visible, comment_marks)) {
            reader->line = (vc_span){first, last};
            return true;
        }
    }
    reader->line = reader->unread;
    return false;
}

vc_span vc_trimmed(vc_span text) {
    while (text.first < text.end && vc_is_blank(*text.first)) {
        text.first++;
    }
    while (text.first < text.end && vc_is_blank(text.end[-1])) {
        text.end--;
    }
    return text;
}

bool vc_is_keyword(vc_span word, const char *keyword) {
    for (; word.first != word.end && *keyword; word.first++, keyword++) {
        char c = *word.first;
        if ((c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c) != *keyword) {
            return false;
        }
    }
    return word.first == word.end && !*keyword;
}

int vc_keyword_index(vc_span word, const char *const *keywords) {
    for (int k = 0; keywords[k]; k++) {
        if (vc_is_keyword(word, keywords[k])) {
            return k;
        }
    }
    return -1;
}

int vc_sense_of(vc_span word) {
    static const char *const senses[] = {"MIN",      "MAX",     "MINIMIZE", "MAXIMIZE", "MINIMISE",
                                         "MAXIMISE", "MINIMUM", "MAXIMUM",  NULL};
    int index = vc_keyword_index(word, senses);
    return index < 0 ? 0 : index % 2 == 0 ? 1 : -1;
}

static vc_code parse_formula(vc_reader *reader, vc_span word, vc_coefficient *out) {
    double radius = 0;
    vc_error cause;
    vc_code code = vc_formula_enclose(vc_builder_pool(reader->builder), word.first,
                                      vc_span_length(word), &out->number, &radius, &cause);
    out->formula = radius > 0 ? word : (vc_span){0};
    return code == VC_OK ? VC_OK
                         : vc_refuse(reader, code, "'%s': %s", VC_SHOW(word), cause.message);
}

vc_code vc_parse_coefficient(vc_reader *reader, vc_span word, vc_coefficient *out) {
    *out = (vc_coefficient){0};
    size_t length = vc_span_length(word);
    if (length == 0) {
        return vc_malformed(reader, "a number is missing; is the file truncated?");
    }
    const vc_spellings *spellings = &reader->spellings;
    int spelling = spellings->exact ? vc_names_find(&spellings->rounded, word) : -1;
    if (spelling >= 0) {
        out->number = spellings->exact[spelling];
        return VC_OK;
    }
    vc_code code =
        vc_number_from_text(vc_builder_pool(reader->builder), word.first, length, &out->number);
    if (code == VC_BAD_INPUT && vc_span_is_formula(word)) {
        return parse_formula(reader, word, out);
    }
    if (code == VC_BAD_INPUT) {
        return vc_malformed(
            reader, "'%s' is not a finite number%s", VC_SHOW(word),
            memchr(word.first, ',', length) ? ": a decimal comma must be written as a point" : "");
    }
    if (code == VC_LIMIT && length > VC_MAX_NUMBER_LENGTH) {
        return vc_refuse(reader, code, "a number is longer than the limit of %d characters",
                         VC_MAX_NUMBER_LENGTH);
    }
    if (code == VC_LIMIT) {
        return vc_refuse(reader, code, "'%s' is outside the limits of " VC_MAGNITUDES " in size",
                         VC_SHOW(word));
    }
    return vc_reader_check(reader, code);
}

vc_code vc_parse_number(vc_reader *reader, vc_span word, vc_number *out) {
    vc_coefficient value;
    VC_TRY(vc_parse_coefficient(reader, word, &value));
    *out = value.number;
    return vc_span_is_empty(value.formula)
               ? VC_OK
               : vc_malformed(reader, "'%s': " VC_ONLY_RATIONAL, VC_SHOW(word));
}

void vc_add_coefficient(vc_builder *builder, int row, int column, vc_coefficient value,
                        int factor) {
    if (vc_span_is_empty(value.formula)) {
        vc_builder_add(builder, row, column,
                       vc_builder_scaled(builder, value.number, factor < 0 ? -1 : 1, factor == 2));
    } else {
        vc_builder_add_formula(builder, row, column, value.formula.first,
                               vc_span_length(value.formula), factor);
    }
}

static vc_code add_spelling(vc_reader *at, vc_span rounded, vc_span exact, vc_spellings *table) {
    vc_number numbers[2];
    VC_TRY(vc_parse_number(at, rounded, &numbers[0]));
    VC_TRY(vc_parse_number(at, exact, &numbers[1]));
    if (numbers[1].value == 0 || !(fabs(numbers[0].value / numbers[1].value - 1) < 2e-15) ||
        vc_names_find(&table->rounded, rounded) >= 0) {
        return vc_malformed(at, "'%s' is listed twice, or is not '%s' rounded", VC_SHOW(rounded),
                            VC_SHOW(exact));
    }
    size_t count = (size_t)table->rounded.count;
    VC_TRY(vc_reader_check(
        at, vc_reserve(&table->exact, &table->capacity, count + 1, sizeof(vc_number))));
    table->exact[count] = numbers[1];
    return vc_reader_check(at, vc_names_add(&table->rounded, rounded));
}

vc_code vc_read_spellings(vc_reader *reader) {
    vc_reader at = *reader;
    while (vc_next_line(&at, "")) {
        vc_span mark = vc_take_word(&at.line);
        if (!is_among(*mark.first++, "*#\"")) {
            break;
        }
        vc_span rounded = vc_take_word(&at.line);
        vc_span exact = vc_trimmed(at.line);
        if (vc_is_keyword(mark, "EXACT") && !vc_span_is_empty(exact) &&
            is_among(*rounded.first, "-0123456789") &&
            memchr(exact.first, '/', vc_span_length(exact)) &&
            vc_decide_for(&at, VC_READ_EXACT_COMMENTS, VC_READ_EXACT_IGNORED)) {
            VC_TRY(add_spelling(&at, rounded, exact, &reader->spellings));
        }
    }
    return VC_OK;
}

/* Takes a sign off the front, and says whether it was a minus. */
static bool take_sign(vc_span *word) {
    if (vc_span_is_empty(*word) || (*word->first != '-' && *word->first != '+')) {
        return false;
    }
    return *word->first++ == '-';
}

vc_code vc_parse_bound(vc_reader *reader, vc_span word, vc_number *out) {
    vc_span magnitude = word;
    bool negative = take_sign(&magnitude);
    if (vc_is_keyword(magnitude, "INF") || vc_is_keyword(magnitude, "INFINITY")) {
        *out = vc_number_of(negative ? -INFINITY : INFINITY);
        return VC_OK;
    }
    return vc_parse_number(reader, word, out);
}

/* Whether a number's text shows that it is not tiny. */
static bool cannot_be_tiny(vc_span word) {
    take_sign(&word);
    size_t length = vc_span_length(word);
    bool starts_soon = false;
    for (size_t k = 0; k < 3 && k < length; k++) {
        starts_soon = starts_soon || is_among(word.first[k], "123456789");
    }
    return starts_soon && length < VC_MAX_NUMBER_LENGTH && !memchr(word.first, '-', length) &&
           !memchr(word.first, '/', length) && !vc_span_is_formula(word);
}

vc_code vc_parse_end(vc_reader *reader, vc_span word, vc_number *out) {
    vc_code code = vc_parse_bound(reader, word, out);
    if (code == VC_LIMIT && cannot_be_tiny(word) &&
        vc_decide_for(reader, VC_READ_HUGE_INFINITE, VC_READ_LITERAL_INFINITY)) {
        *out = vc_number_of(*word.first == '-' ? -INFINITY : INFINITY);
        return VC_OK;
    }
    return code;
}

bool vc_is_huge(vc_number number) {
    return isfinite(number.value) && (vc_number_compare(number, vc_number_of(1e20)) >= 0 ||
                                      vc_number_compare(number, vc_number_of(-1e20)) <= 0);
}

void vc_widen_end(const vc_reader *reader, int open, vc_number *end) {
    if (vc_is_huge(*end)) {
        bool widens = open == (end->value > 0 ? 1 : -1);
        if (vc_decide_for(reader, widens ? VC_READ_HUGE_INFINITE : VC_READ_HUGE_KEPT,
                          VC_READ_LITERAL_INFINITY) &&
            widens) {
            *end = vc_number_of(copysign(INFINITY, open));
        }
    }
}

/* Saturates far above the range of int. */
static vc_code scan_integer(vc_reader *reader, vc_span word, const char *what, int64_t *out) {
    if (vc_span_is_empty(word)) {
        return vc_malformed(reader, "%s is missing; is the file truncated?", what);
    }
    vc_span digits = word;
    bool negative = take_sign(&digits);
    const char *next = digits.first;
    int64_t value = 0;
    for (; next < digits.end && vc_is_digit(*next); next++) {
        value = value < INT64_MAX / 100 ? 10 * value + (*next - '0') : value;
    }
    if (next == digits.first || next < digits.end) {
        return vc_malformed(reader, "%s must be an integer, not '%s'", what, VC_SHOW(word));
    }
    *out = negative ? -value : value;
    return VC_OK;
}

vc_code vc_parse_integer(vc_reader *reader, vc_span word, const char *what, int low, int high,
                         int *out) {
    int64_t value = 0;
    VC_TRY(scan_integer(reader, word, what, &value));
    if (value < low || value > high) {
        return high < low
                   ? vc_malformed(reader, "%s is %s, but none is declared", what, VC_SHOW(word))
                   : vc_malformed(reader, "%s is %s, outside the range %d to %d", what,
                                  VC_SHOW(word), low, high);
    }
    *out = (int)value;
    return VC_OK;
}

vc_code vc_parse_size(vc_reader *reader, vc_span word, const char *what, int low, int *out) {
    int64_t value = 0;
    VC_TRY(scan_integer(reader, word, what, &value));
    if (llabs(value) > VC_MAX_COORDINATES) {
        return vc_refuse(reader, VC_LIMIT, "%s is %s, past the limit of %d", what, VC_SHOW(word),
                         VC_MAX_COORDINATES);
    }
    return vc_parse_integer(reader, word, what, low, VC_MAX_COORDINATES, out);
}

vc_code vc_add_once(vc_reader *reader, vc_places *seen, int row, int column, vc_coefficient value,
                    int factor) {
    bool repeated = false;
    VC_TRY(vc_reader_check(reader, vc_places_add(seen, row, column, &repeated)));
    if (repeated) {
        return vc_malformed(reader, "a duplicate entry: this place already has a value, and "
                                    "programs differ on whether to add or to replace it");
    }
    vc_add_coefficient(reader->builder, row, column, value, factor);
    return vc_reader_built(reader);
}

vc_code vc_add_name(vc_reader *reader, vc_names *names, vc_span name) {
    if (vc_span_length(name) > VC_MAX_NAME_LENGTH) {
        return vc_refuse(reader, VC_LIMIT, "a name is longer than the limit of %d bytes",
                         VC_MAX_NAME_LENGTH);
    }
    return vc_reader_check(reader, vc_names_add(names, name));
}

void vc_name_coordinate(vc_reader *reader, vc_space_id space, int coordinate, vc_span name) {
    char text[2 * VC_MAX_NAME_LENGTH + 5];
    vc_printable(name, text, sizeof text);
    vc_builder_name(reader->builder, space, coordinate, text);
}
