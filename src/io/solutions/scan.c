#include "io/solutions/scan.h"

#include <string.h>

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
    return vc_to_real(word, out)
               ? VC_OK
               : vc_malformed(&scan->reader, "'%s' is not a number", VC_SHOW(word));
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

vc_code vc_scan_store(vc_scan *scan, vc_space_id space, int index, vc_span word) {
    double value = 0;
    VC_TRY(vc_scan_real(scan, word, &value));
    VC_TRY(vc_scan_start(scan, space));
    if (space == VC_ROWS) {
        scan->answer->points.y.value[index] = scan->model->maximise ? -value : value;
    } else {
        scan->answer->points.x.value[index] = value;
    }
    return VC_OK;
}

void vc_scan_status(vc_scan *scan, vc_span text, const vc_status_word *table) {
    while (table->prefix && !vc_take_prefix(&text, table->prefix)) {
        table++;
    }
    scan->answer->states_claim = true;
    scan->answer->claim = table->prefix ? table->claim : VC_CLAIMS_NOTHING;
}
