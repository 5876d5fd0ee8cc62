#include "io/solutions/scan.h"

#include "runtime/codes.h"

#include <string.h>

enum { DOUBLE_DIGITS = 21 }; /* no solver that works in doubles prints more */

vc_span vc_span_text(const char *text) {
    return (vc_span){text, text + strlen(text)};
}

bool vc_take_prefix(vc_span *text, const char *prefix) {
    const char *first = vc_trimmed(*text).first;
    size_t length = strlen(prefix);
    if ((size_t)(text->end - first) < length || memcmp(first, prefix, length) != 0) {
        return false;
    }
    text->first = first + length;
    return true;
}

bool vc_take_through(vc_span *text, const char *mark) {
    size_t length = strlen(mark);
    for (const char *at = text->first; (size_t)(text->end - at) >= length; at++) {
        if (*at == *mark && memcmp(at, mark, length) == 0) {
            text->first = at + length;
            return true;
        }
    }
    return false;
}

vc_span vc_take_last_word(vc_span *text) {
    *text = vc_trimmed(*text);
    vc_span word = {text->end, text->end};
    while (word.first > text->first && !vc_is_blank(word.first[-1])) {
        word.first--;
    }
    text->end = word.first;
    return word;
}

vc_span vc_columns_of(vc_span line, size_t first, size_t end) {
    size_t length = vc_span_length(line);
    return vc_trimmed((vc_span){line.first + (first < length ? first : length),
                                line.first + (end < length ? end : length)});
}

vc_code vc_scan_line(vc_scan *scan) {
    return vc_next_line(&scan->reader, "")
               ? VC_OK
               : vc_malformed(&scan->reader, "the file ends too early; is it truncated?");
}

bool vc_to_real(vc_span word, double *out) {
    char text[VC_MAX_NAME_LENGTH];
    size_t length = vc_span_length(word);
    if (length == 0 || length >= sizeof text) {
        return false;
    }
    memcpy(text, word.first, length);
    text[length] = '\0';
    char *end = NULL;
    *out = strtod(text, &end);
    return end == text + length;
}

vc_code vc_scan_real(vc_scan *scan, vc_span word, double *out) {
    if (vc_span_is_empty(word)) {
        return vc_malformed(&scan->reader, "a number is missing; is the file truncated?");
    }
    if (vc_to_real(word, out)) {
        return VC_OK;
    }
    vc_pool pool = {0};
    vc_number number = vc_number_of(0);
    vc_code code = vc_number_from_text(&pool, word.first, vc_span_length(word), &number);
    vc_pool_clear(&pool);
    *out = number.value;
    return code == VC_BAD_INPUT ? vc_malformed(&scan->reader, "'%s' is not a number", VC_SHOW(word))
                                : vc_reader_check(&scan->reader, code);
}

vc_code vc_scan_size(vc_scan *scan, const char *what, int *out) {
    return vc_parse_size(&scan->reader, vc_take_word(&scan->reader.line), what, 0, out);
}

vc_code vc_scan_expect_size(vc_scan *scan, vc_space_id space, int count) {
    int size = vc_model_space(scan->model, space)->size;
    return count == size ? VC_OK
                         : vc_foreign(scan, "it has %d %s, and the problem has %d", count,
                                      space == VC_ROWS ? "rows" : "variables", size);
}

/* Some programs drop the blanks of a name. */
static bool is_same_name(const char *left, const char *right) {
    for (;; left++, right++) {
        left += strspn(left, " ");
        right += strspn(right, " ");
        if (*left != *right || !*left) {
            return *left == *right;
        }
    }
}

vc_code vc_scan_look_up(vc_scan *scan, vc_space_id space, vc_span name, int guess, int *out) {
    const vc_space *coordinates = vc_model_space(scan->model, space);
    char *const *names = coordinates->names;
    char text[2 * VC_MAX_NAME_LENGTH + 5];
    vc_printable(vc_trimmed(name), text, sizeof text);
    *out = guess >= 0 && guess < coordinates->size ? guess : -1;
    if (!names || (*out >= 0 && (!names[guess] || is_same_name(names[guess], text)))) {
        return VC_OK;
    }
    vc_names *table = &scan->names[space];
    while (table->count < coordinates->size && names[table->count]) {
        VC_TRY(
            vc_reader_check(&scan->reader, vc_names_add(table, vc_span_text(names[table->count]))));
    }
    *out = vc_names_find(table, vc_span_text(text));
    return VC_OK;
}

vc_code vc_scan_find(vc_scan *scan, vc_space_id space, vc_span name, int guess, int *out) {
    VC_TRY(vc_scan_look_up(scan, space, name, guess, out));
    return *out >= 0 ? VC_OK
                     : vc_foreign(scan, "the problem has no %s '%s'",
                                  space == VC_ROWS ? "row" : "variable", VC_SHOW(vc_trimmed(name)));
}

vc_code vc_scan_start(vc_scan *scan, vc_space_id space) {
    vc_point *point = space == VC_ROWS ? &scan->answer->points.y : &scan->answer->points.x;
    return point->value
               ? VC_OK
               : vc_reader_check(
                     &scan->reader,
                     vc_point_init(point, vc_model_space(scan->model, space)->size, false));
}

static bool is_finer_than_double(vc_span word) {
    int digits = 0;
    for (const char *c = word.first; c < word.end && *c != 'e' && *c != 'E'; c++) {
        digits += *c == '/' ? DOUBLE_DIGITS : vc_is_digit(*c) && (digits > 0 || *c != '0');
    }
    return digits > DOUBLE_DIGITS;
}

/* Makes the point exact, unless it holds what is not finite. A text that is no decimal within the
 * limits of a number stands for its double, which the point has already. */
static vc_code store_exactly(vc_point *point, int index, vc_span word, int sign, int doubling) {
    vc_code code = vc_point_make_exact(point);
    if (code != VC_OK) {
        return vc_tolerate(code);
    }
    vc_pool pool = {0};
    vc_number number;
    code = vc_number_from_text(&pool, word.first, vc_span_length(word), &number);
    code = code == VC_OK ? vc_number_scale(&pool, number, sign, doubling, &number) : code;
    if (code == VC_OK) {
        vc_number_to_mpq(number, point->exact[index]);
    } else {
        vc_mpq_set_double(point->exact[index], point->value[index]);
    }
    vc_pool_clear(&pool);
    return vc_tolerate(code);
}

vc_code vc_scan_store_scaled(vc_scan *scan, vc_space_id space, int index, vc_span word, int sign,
                             int doubling) {
    double value = 0;
    VC_TRY(vc_scan_real(scan, word, &value));
    VC_TRY(vc_scan_start(scan, space));
    vc_point *point = space == VC_ROWS ? &scan->answer->points.y : &scan->answer->points.x;
    vc_point *written = &scan->answer->written;
    point->value[index] = ldexp(sign * value, doubling);
    vc_code code = point->exact || is_finer_than_double(word)
                       ? store_exactly(point, index, word, sign, doubling)
                       : VC_OK;
    if (code == VC_OK && space == VC_VARIABLES && !written->value) {
        code = vc_point_init(written, point->size, true);
    }
    if (code == VC_OK && space == VC_VARIABLES) {
        written->value[index] = point->value[index];
        code = store_exactly(written, index, word, sign, doubling);
    }
    return vc_reader_check(&scan->reader, code);
}

vc_code vc_scan_store(vc_scan *scan, vc_space_id space, int index, vc_span word) {
    int sign = space == VC_ROWS && scan->model->maximise ? -1 : 1;
    return vc_scan_store_scaled(scan, space, index, word, sign, 0);
}

/* The index in the name that SCIP or Gurobi gives a variable that has none, or -1. */
static int place_by_name(vc_span name) {
    double place = -1;
    bool fits = (vc_take_prefix(&name, "x_") || vc_take_prefix(&name, "C")) &&
                vc_to_real(name, &place) && place >= 0 && place < VC_MAX_COORDINATES;
    return fits ? (int)place : -1;
}

/* For the slack of a range, a quadratic objective or a constant. */
static bool is_added_by_solver(vc_scan *scan, vc_span name) {
    static const char *const names[] = {"QUADOBJVAR", "QMATRIXVAR", "CONSTANT", NULL};
    return scan->model->variables.names &&
           (vc_keyword_index(name, names) >= 0 || vc_take_prefix(&name, "MPS_Rg"));
}

/* SCIP writes a blank as "_", and Xpress puts "@_" before a name that it finds awkward. */
static int find_rewritten(const vc_scan *scan, vc_span name) {
    const vc_space *space = &scan->model->variables;
    vc_take_prefix(&name, "@_");
    for (int k = 0; space->names && k < space->size; k++) {
        int j = (scan->latest + k) % space->size;
        const char *own = space->names[j];
        const char *c = name.first;
        while (own && *own && c < name.end && (*own == *c || (*own == ' ' && *c == '_'))) {
            own++, c++;
        }
        if (own && !*own && c == name.end) {
            return j;
        }
    }
    return -1;
}

vc_code vc_scan_variable(vc_scan *scan, vc_span name, int place, vc_span word) {
    const vc_space *variables = &scan->model->variables;
    int index = -1;
    name = vc_trimmed(name);
    if (place < 0) {
        place = variables->names ? scan->listed_count : place_by_name(name);
    }
    VC_TRY(vc_scan_look_up(scan, VC_VARIABLES, name, place, &index));
    index = index < 0 && !is_added_by_solver(scan, name) ? find_rewritten(scan, name) : index;
    if (index < 0) {
        return is_added_by_solver(scan, name) ? VC_OK
                                              : vc_scan_find(scan, VC_VARIABLES, name, -1, &index);
    }
    scan->listed = scan->listed ? scan->listed : VC_NEW(bool, variables->size);
    VC_TRY(vc_reader_check(&scan->reader, scan->listed ? VC_OK : VC_NO_MEMORY));
    if (scan->listed[index]) {
        return vc_malformed(&scan->reader, "the variable '%s' comes twice", VC_SHOW(name));
    }
    scan->listed[index] = true;
    scan->listed_count++;
    scan->latest = index;
    return vc_scan_store(scan, VC_VARIABLES, index, word);
}

vc_code vc_scan_marginal(vc_scan *scan, vc_span name, int place, vc_span word) {
    int index = -1;
    VC_TRY(vc_scan_look_up(scan, VC_ROWS, name, place, &index));
    index = index < 0 && place < scan->model->rows.size ? place : index;
    return index < 0 ? VC_OK : vc_scan_store(scan, VC_ROWS, index, word);
}

vc_code vc_scan_expect_all(vc_scan *scan) {
    int size = vc_own_size(scan->model, VC_VARIABLES);
    return scan->listed_count == size
               ? VC_OK
               : vc_malformed(&scan->reader,
                              "it gives %d of the problem's %d variables; is it truncated?",
                              scan->listed_count, size);
}

void vc_scan_status(vc_scan *scan, vc_span text, const vc_status_word *table) {
    while (table->prefix && !vc_take_prefix(&text, table->prefix)) {
        table++;
    }
    scan->answer->states_claim = true;
    scan->answer->claim = table->prefix ? table->claim : VC_CLAIMS_NOTHING;
}
