/* From a file to its text: reading, gzip and Unicode encodings. */
#ifndef VC_FORMATS_TEXT_H
#define VC_FORMATS_TEXT_H

#include "base/base.h"

#include <string.h>

/* The most bytes of a file, before and after decompression. */
#define VC_MAX_FILE_SIZE ((size_t)1 << 31)

/* Zeroed memory is empty. The owner frees `data`. */
typedef struct {
    char *data;
    size_t length, capacity;
} vc_bytes;

/* Bytes that something else owns. */
typedef struct {
    const char *first, *end;
} vc_span;

static inline size_t vc_span_length(vc_span span) {
    return (size_t)(span.end - span.first);
}

static inline bool vc_span_is_empty(vc_span span) {
    return span.first == span.end;
}

static inline bool vc_spans_are_equal(vc_span left, vc_span right) {
    return vc_span_length(left) == vc_span_length(right) &&
           (vc_span_is_empty(left) || memcmp(left.first, right.first, vc_span_length(left)) == 0);
}

static inline vc_span vc_span_of(const vc_bytes *bytes) {
    return bytes->data ? (vc_span){bytes->data, bytes->data + bytes->length} : (vc_span){0};
}

/* The path "-" is standard input. `name` stands for the file in messages. */
vc_code vc_read_bytes(const char *path, const char *name, vc_bytes *out, vc_error *error);

/* Appends the content of gzip or zlib streams, whose checksums must be right. */
vc_code vc_inflate(const char *name, vc_span packed, vc_bytes *out, vc_error *error);

/* These two redirect `content` to `storage`, which starts empty, if it has to be rewritten. */

/* Undoes gzip, and names the compressions that it cannot undo. */
vc_code vc_unpack(const char *name, vc_span *content, vc_bytes *storage, vc_error *error);
/* Turns UTF-16 and UTF-32 into UTF-8, drops a byte-order mark, and refuses binary data. */
vc_code vc_decode(const char *name, vc_span *content, vc_bytes *storage, vc_error *error);

/* Copies as much as fits of `text` as a UTF-8 string that is safe to print: bytes that are no
 * UTF-8 count as Latin-1, and control characters become '?'. Twice the length, plus 5, fits all. */
void vc_printable(vc_span text, char *out, size_t size);

#endif
