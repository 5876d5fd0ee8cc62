/* Unicode encodings. */
#include "formats/text.h"

#include <string.h>

enum { BYTE_ORDER_MARK = 0xFEFF, LAST_CODE_POINT = 0x10FFFF, DOS_END_OF_FILE = 0x1A };

typedef struct {
    int width; /* bytes per unit */
    bool big_endian;
} encoding;

static uint32_t unit_at(const char *text, encoding form) {
    uint32_t unit = 0;
    for (int k = 0; k < form.width; k++) {
        unit = unit << 8 | (unsigned char)text[form.big_endian ? k : form.width - 1 - k];
    }
    return unit;
}

/* Every format starts with an ASCII character, which shows the encoding as well as a mark does. */
static encoding encoding_of(vc_span text) {
    static const encoding forms[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t k = 0; k < sizeof forms / sizeof *forms && vc_span_length(text) >= 4; k++) {
        uint32_t unit = unit_at(text.first, forms[k]);
        if (unit == BYTE_ORDER_MARK || (unit > 0 && unit < 0x80)) {
            return forms[k];
        }
    }
    return (encoding){1, false};
}

static bool is_surrogate(uint32_t point) {
    return point >> 11 == 0xD800 >> 11;
}

static size_t put_utf8(uint32_t point, char *out) {
    static const unsigned char leads[] = {0, 0, 0xC0, 0xE0, 0xF0};
    size_t count = point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
    for (size_t k = count - 1; k > 0; k--, point >>= 6) {
        out[k] = (char)(0x80 | (point & 0x3F));
    }
    out[0] = (char)(leads[count] | point);
    return count;
}

static vc_code transcode(const char *name, vc_span text, encoding form, vc_bytes *out,
                         vc_error *error) {
    if (vc_reserve(&out->data, &out->capacity, vc_span_length(text) / 2 * 3, 1) != VC_OK) {
        return vc_fail(error, VC_NO_MEMORY, "%s: out of memory", name);
    }
    long line = 1;
    for (; text.end - text.first >= form.width; text.first += form.width) {
        uint32_t point = unit_at(text.first, form);
        if (form.width == 2 && point >> 10 == 0xD800 >> 10 && text.end - text.first >= 4 &&
            unit_at(text.first + 2, form) >> 10 == 0xDC00 >> 10) {
            text.first += 2;
            point = 0x10000 + ((point & 0x3FF) << 10 | (unit_at(text.first, form) & 0x3FF));
        }
        if (is_surrogate(point) || point > LAST_CODE_POINT) {
            break;
        }
        line += point == '\n';
        out->length += put_utf8(point, out->data + out->length);
    }
    return vc_span_is_empty(text)
               ? VC_OK
               : vc_fail(error, VC_BAD_INPUT, "%s:%ld: the UTF-%d text is truncated or corrupt",
                         name, line, 8 * form.width);
}

vc_code vc_decode(const char *name, vc_span *content, vc_bytes *storage, vc_error *error) {
    encoding form = encoding_of(*content);
    if (form.width > 1) {
        VC_TRY(transcode(name, *content, form, storage, error));
        *content = vc_span_of(storage);
    }
    if (vc_span_length(*content) >= 3 && memcmp(content->first, "\xEF\xBB\xBF", 3) == 0) {
        content->first += 3;
    }
    if (vc_span_is_empty(*content)) {
        return VC_OK;
    }
    content->end -= content->end[-1] == DOS_END_OF_FILE;
    const char *zero = memchr(content->first, 0, vc_span_length(*content));
    if (!zero) {
        return VC_OK;
    }
    long line = 1;
    for (const char *text = content->first; text < zero; text++) {
        line += *text == '\n';
    }
    return vc_fail(error, VC_BAD_INPUT, "%s:%ld: a zero byte: this is binary data, not text", name,
                   line);
}

/* Takes one UTF-8 sequence, or else one byte. */
static uint32_t take_point(vc_span *text) {
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    uint32_t lead = (unsigned char)*text->first++;
    size_t extra = lead >= 0xF8 ? 0 : lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : lead >= 0xC0 ? 1 : 0;
    if (extra == 0 || extra > vc_span_length(*text)) {
        return lead;
    }
    uint32_t point = lead & (0x3FU >> extra);
    for (size_t k = 0; k < extra; k++) {
        if ((text->first[k] & 0xC0) != 0x80) {
            return lead;
        }
        point = point << 6 | (text->first[k] & 0x3F);
    }
    if (point < smallest[extra] || point > LAST_CODE_POINT || is_surrogate(point)) {
        return lead;
    }
    text->first += extra;
    return point;
}

/* C0 and C1 controls, line separators, and the marks that reorder text. */
static bool is_control(uint32_t point) {
    return point < 0x20 || (point >= 0x7F && point < 0xA0) ||
           (point >= 0x2028 && point <= 0x202E) || (point >= 0x2066 && point <= 0x2069);
}

void vc_printable(vc_span text, char *out, size_t size) {
    size_t length = 0;
    while (!vc_span_is_empty(text) && length + 5 <= size) {
        uint32_t point = take_point(&text);
        length += put_utf8(is_control(point) ? '?' : point, out + length);
    }
    out[length] = 0;
}
