#include "formats/lp_tokens.h"

#include <string.h>

static bool ends_name(char c) {
    return vc_is_blank(c) || strchr("+-*^<>=:\\]", c);
}

/* Whether the name that starts at `first` goes on through the character at `next`. */
static bool continues_name(const char *first, const char *next, const char *end,
                           bool hyphens_join) {
    if (*next != '-' || !hyphens_join) {
        return !ends_name(*next);
    }
    return next + 1 < end && !ends_name(next[1]) && !vc_is_keyword((vc_span){first, next}, "SEMI");
}

/* Brackets that open inside a name, as in x[1,-2], belong to it. */
static const char *name_end(const char *first, const char *end, bool hyphens_join) {
    int depth = 0;
    const char *next = first;
    for (; next < end &&
           (depth > 0 ? !vc_is_blank(*next) : continues_name(first, next, end, hyphens_join));
         next++) {
        depth += (*next == '[') - (*next == ']');
    }
    return next;
}

static const char *digits_end(const char *next, const char *end) {
    while (next < end && vc_is_digit(*next)) {
        next++;
    }
    return next;
}

/* Passes an exponent that starts with one of the letters, if there is one. */
static const char *exponent_end(const char *next, const char *end, const char *letters) {
    if (end - next < 2 || !strchr(letters, *next)) {
        return next;
    }
    const char *digits = next + 1 + (next[1] == '+' || next[1] == '-');
    const char *last = digits_end(digits, end);
    return last > digits ? last : next;
}

static const char *number_end(const char *next, const char *end) {
    while (next < end && (vc_is_digit(*next) || *next == '.')) {
        next++;
    }
    if (end - next >= 2 && (*next == '/' || *next == ',') && vc_is_digit(next[1])) {
        return digits_end(next + 1, end);
    }
    return exponent_end(next, end, "eE");
}

long vc_lp_find_comment(vc_reader start, const vc_lp_cursor *cursor, const char *comment) {
    size_t length = strlen(comment);
    while (vc_next_line(&start, "") && start.line_number < cursor->reader.line_number) {
        if (vc_span_length(start.line) >= length &&
            memcmp(start.line.first, comment, length) == 0) {
            return start.line_number;
        }
    }
    return 0;
}

void vc_lp_advance(vc_lp_cursor *cursor) {
    vc_span *line = &cursor->reader.line;
    vc_span rest = *line;
    while (rest.first != rest.end && vc_is_blank(*rest.first)) {
        rest.first++;
    }
    cursor->indentation = -1;
    if (vc_span_is_empty(rest) || *rest.first == '\\') {
        if (!vc_next_line(&cursor->reader, "\\")) {
            cursor->kind = VC_LP_END;
            cursor->text = *line;
            return;
        }
        rest = vc_trimmed(*line);
        cursor->indentation = rest.first - line->first;
    }
    const char *next = rest.first + 1;
    cursor->kind = *rest.first;
    if (vc_is_digit(cursor->kind) || cursor->kind == '.') {
        cursor->kind = VC_LP_NUMBER;
        next = number_end(rest.first, rest.end);
    } else if (vc_lp_at_relation(cursor) && next < rest.end) {
        if (cursor->kind == '=' && (*next == '<' || *next == '>')) {
            cursor->kind = *next++;
        } else {
            next += *next == '=';
        }
    } else if (!ends_name(cursor->kind) && cursor->kind != '[' && cursor->kind != '/') {
        cursor->kind = VC_LP_NAME;
        next = name_end(rest.first, rest.end, cursor->hyphens_join);
    }
    cursor->text = (vc_span){rest.first, next};
    line->first = next;
}

vc_lp_cursor vc_lp_ahead(const vc_lp_cursor *cursor) {
    vc_lp_cursor ahead = *cursor;
    vc_lp_advance(&ahead);
    return ahead;
}

bool vc_lp_accept(vc_lp_cursor *cursor, char kind) {
    bool found = cursor->kind == kind;
    if (found) {
        vc_lp_advance(cursor);
    }
    return found;
}

int vc_lp_take_sign(vc_lp_cursor *cursor) {
    int sign = 1;
    for (; cursor->kind == '+' || cursor->kind == '-'; vc_lp_advance(cursor)) {
        sign = cursor->kind == '-' ? -sign : sign;
    }
    return sign;
}

vc_code vc_lp_unexpected(const vc_lp_cursor *cursor, const char *expected) {
    if (cursor->kind == VC_LP_END) {
        return vc_malformed(&cursor->reader, "the file ends before End: it is truncated");
    }
    return vc_malformed(&cursor->reader, "expected %s, but found '%s'", expected,
                        VC_SHOW(cursor->text));
}

/* The current number with any Fortran exponent after it. */
static vc_lp_cursor with_fortran_exponent(const vc_lp_cursor *cursor) {
    vc_lp_cursor longer = *cursor;
    if (cursor->kind == VC_LP_NUMBER) {
        longer.text.end = exponent_end(cursor->text.end, cursor->reader.line.end, "dD");
        longer.reader.line.first = longer.text.end;
    }
    return longer;
}

/* The format reads 2d1 as twice the variable d1, and 2d+1 as 2 d + 1. It is an exponent only where
 * that reading fails: before a blank and a name, or with a signed leading zero as in 2.5D+00. */
vc_code vc_lp_take_coefficient(vc_lp_cursor *cursor, vc_number *out) {
    vc_lp_cursor longer = with_fortran_exponent(cursor);
    vc_span exponent = {cursor->text.end, longer.text.end};
    if (!vc_span_is_empty(exponent)) {
        vc_lp_cursor after = vc_lp_ahead(&longer);
        bool has_sign = !vc_is_digit(exponent.first[1]);
        if (has_sign && (exponent.first[2] != '0' || vc_span_length(exponent) < 4)) {
            return vc_malformed(&cursor->reader,
                                "'%s' could be one number or a sum with the variable %c: write the "
                                "exponent with E, or put a space before the variable",
                                VC_SHOW(longer.text), *exponent.first);
        }
        if (has_sign || (after.kind == VC_LP_NAME && after.indentation < 0 &&
                         after.text.first > exponent.end)) {
            *cursor = longer;
        }
    }
    VC_TRY(vc_parse_number(&cursor->reader, cursor->text, out));
    vc_lp_advance(cursor);
    return VC_OK;
}

static vc_lp_cursor past(vc_lp_cursor cursor, vc_span text) {
    cursor.reader.line.first = text.end;
    vc_lp_advance(&cursor);
    return cursor;
}

vc_span vc_lp_take_formula_factor(vc_lp_cursor *cursor) {
    vc_span word = {cursor->text.first, cursor->text.first};
    int depth = 0;
    bool is_word = cursor->kind == VC_LP_NAME || cursor->kind == VC_LP_NUMBER;
    for (; is_word && word.end < cursor->reader.line.end; word.end++) {
        char c = *word.end;
        size_t length = vc_span_length(word);
        bool in_exponent =
            length > 1 &&
            (word.end[-1] == '^' || ((word.end[-1] | 0x20) == 'e' && vc_is_digit(word.end[-2])));
        if ((c >= ':' && c <= '>') || c == '\\' || c == '[' ||
            (depth <= 0 && (vc_is_blank(c) || ((c == '+' || c == '-') && !in_exponent)))) {
            break;
        }
        depth += (c == '(') - (c == ')');
    }
    if (depth != 0 || !vc_span_is_formula(word)) {
        return (vc_span){0};
    }
    vc_lp_cursor after = past(*cursor, word);
    if (after.kind != VC_LP_NAME || after.indentation >= 0) {
        return (vc_span){0};
    }
    *cursor = after;
    return word;
}

vc_span vc_lp_take_formula_side(vc_lp_cursor *cursor) {
    vc_span rest = {cursor->text.first, cursor->text.first};
    for (; cursor->kind != VC_LP_END && rest.end < cursor->reader.line.end && *rest.end != '\\';
         rest.end++) {
        if (*rest.end >= ':' && *rest.end <= '>') {
            return (vc_span){0};
        }
    }
    if (!vc_span_is_formula(rest)) {
        return (vc_span){0};
    }
    *cursor = past(*cursor, rest);
    return vc_trimmed(rest);
}

static bool at_bound(const vc_lp_cursor *cursor) {
    return cursor->kind == VC_LP_NUMBER || vc_is_keyword(cursor->text, "INF") ||
           vc_is_keyword(cursor->text, "INFINITY");
}

vc_code vc_lp_take_bound(vc_lp_cursor *cursor, vc_number *out) {
    int sign = vc_lp_take_sign(cursor);
    if (!at_bound(cursor)) {
        return vc_lp_unexpected(cursor, "a number");
    }
    *cursor = with_fortran_exponent(cursor);
    VC_TRY(vc_parse_end(&cursor->reader, cursor->text, out));
    *out = vc_builder_scaled(cursor->reader.builder, *out, sign, 0);
    vc_lp_advance(cursor);
    return VC_OK;
}

bool vc_lp_at_leading_bound(const vc_lp_cursor *cursor) {
    vc_lp_cursor ahead = *cursor;
    vc_lp_take_sign(&ahead);
    if (!at_bound(&ahead)) {
        return false;
    }
    /* 2d1 <= ... starts with a term, and 2d+01 <= ... with a bound. */
    vc_lp_cursor longer = with_fortran_exponent(&ahead);
    bool has_sign = longer.text.end > ahead.text.end && !vc_is_digit(ahead.text.end[1]);
    ahead = vc_lp_ahead(has_sign ? &longer : &ahead);
    return vc_lp_at_relation(&ahead);
}
