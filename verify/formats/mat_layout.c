/* The layout of a .mat file of level 5: a header, then tagged elements that may nest. */
#include "formats/mat_file.h"

#include <matio.h>
#include <string.h>

enum { HEADER_SIZE = 128, TAG_SIZE = 8, DEEPEST_NESTING = 16, COMPLEX_FLAG = 0x800 };

typedef struct {
    uint32_t type;
    vc_span data;
} element;

bool vc_is_mat(vc_span content) {
    return vc_span_length(content) >= 6 && memcmp(content.first, "MATLAB", 6) == 0;
}

static uint32_t word_at(const char *bytes, bool big_endian) {
    uint32_t word = 0;
    for (int k = 0; k < 4; k++) {
        word = word << 8 | (unsigned char)bytes[big_endian ? k : 3 - k];
    }
    return word;
}

/* A short element shares its tag's 8 bytes. Others are padded to 8 unless they are compressed. */
static bool take_element(vc_span *rest, bool big_endian, element *out) {
    if (vc_span_length(*rest) < TAG_SIZE) {
        return false;
    }
    uint32_t head = word_at(rest->first, big_endian);
    bool is_short = head >> 16 != 0;
    size_t size = is_short ? head >> 16 : word_at(rest->first + 4, big_endian);
    const char *data = rest->first + (is_short ? 4 : TAG_SIZE);
    size_t available = is_short ? 4 : (size_t)(rest->end - data);
    if (size > available) {
        return false;
    }
    *out = (element){head & 0xFFFF, {data, data + size}};
    size_t padded = out->type == MAT_T_COMPRESSED && !is_short ? size : (size + 7) / 8 * 8;
    rest->first = data + (is_short || padded > available ? available : padded);
    return true;
}

/* The count of numbers in the next element, or -1 if it holds something else. */
static int64_t take_numbers(vc_span *rest, bool big_endian, element *out) {
    static const unsigned char sizes[] = {
        [MAT_T_INT8] = 1,  [MAT_T_UINT8] = 1,  [MAT_T_INT16] = 2,  [MAT_T_UINT16] = 2,
        [MAT_T_INT32] = 4, [MAT_T_UINT32] = 4, [MAT_T_SINGLE] = 4, [MAT_T_DOUBLE] = 8,
        [MAT_T_INT64] = 8, [MAT_T_UINT64] = 8};
    if (!take_element(rest, big_endian, out) || out->type >= sizeof sizes || !sizes[out->type] ||
        vc_span_length(out->data) % sizes[out->type] != 0) {
        return -1;
    }
    return (int64_t)(vc_span_length(out->data) / sizes[out->type]);
}

static int64_t take_words(vc_span *rest, bool big_endian, element *out) {
    int64_t count = take_numbers(rest, big_endian, out);
    return count >= 0 && (out->type == MAT_T_INT32 || out->type == MAT_T_UINT32) ? count : -1;
}

/* The product of the dimensions, or -1 if no file could hold that many entries. */
static int64_t entry_count(element dimensions, bool big_endian) {
    int64_t count = 1;
    for (const char *word = dimensions.data.first; word < dimensions.data.end; word += 4) {
        count *= word_at(word, big_endian);
        if (count > INT32_MAX) {
            return -1;
        }
    }
    return count;
}

static bool array_is_whole(element array, bool big_endian, int depth);

static bool members_are_whole(vc_span rest, int64_t count, bool big_endian, int depth) {
    for (element member; count > 0; count--) {
        if (!take_element(&rest, big_endian, &member) ||
            !array_is_whole(member, big_endian, depth + 1)) {
            return false;
        }
    }
    return count == 0 && vc_span_is_empty(rest);
}

static bool structure_is_whole(vc_span rest, int64_t count, bool big_endian, int depth) {
    element length;
    element names;
    if (count < 0 || take_words(&rest, big_endian, &length) != 1 ||
        !take_element(&rest, big_endian, &names)) {
        return false;
    }
    size_t size = word_at(length.data.first, big_endian);
    return size > 0 && vc_span_length(names.data) % size == 0 &&
           members_are_whole(rest, count * (int64_t)(vc_span_length(names.data) / size), big_endian,
                             depth);
}

/* Text, objects and functions are never read as data, so only their outer length counts. */
static bool array_is_whole(element array, bool big_endian, int depth) {
    vc_span rest = array.data;
    element flags;
    element dimensions;
    element part;
    if (array.type != MAT_T_MATRIX || depth > DEEPEST_NESTING) {
        return false;
    }
    if (vc_span_is_empty(rest) || take_words(&rest, big_endian, &flags) != 2) {
        return vc_span_is_empty(array.data);
    }
    uint32_t kind = word_at(flags.data.first, big_endian) & 0xFF;
    if (kind == MAT_C_OPAQUE) {
        return true;
    }
    if (take_words(&rest, big_endian, &dimensions) < 2 || !take_element(&rest, big_endian, &part)) {
        return false;
    }
    int64_t count = entry_count(dimensions, big_endian);
    if (kind == MAT_C_CELL) {
        return members_are_whole(rest, count, big_endian, depth);
    }
    if (kind == MAT_C_STRUCT) {
        return structure_is_whole(rest, count, big_endian, depth);
    }
    if (kind < MAT_C_SPARSE || kind > MAT_C_UINT64) {
        return kind != MAT_C_EMPTY && kind <= MAT_C_OPAQUE;
    }
    for (int index_lists = kind == MAT_C_SPARSE ? 2 : 0; index_lists > 0; index_lists--) {
        if (take_words(&rest, big_endian, &part) < 0) {
            return false;
        }
    }
    int64_t found = take_numbers(&rest, big_endian, &part);
    if (word_at(flags.data.first, big_endian) & COMPLEX_FLAG &&
        take_numbers(&rest, big_endian, &part) != found) {
        return false;
    }
    return found >= 0 && (kind == MAT_C_SPARSE || found == count);
}

static vc_code append(const char *name, vc_span bytes, vc_bytes *out, vc_error *error) {
    size_t length = vc_span_length(bytes);
    if (vc_reserve(&out->data, &out->capacity, out->length + length, 1) != VC_OK) {
        return vc_fail(error, VC_NO_MEMORY, "%s: out of memory", name);
    }
    memcpy(out->data + out->length, bytes.first, length);
    out->length += length;
    return VC_OK;
}

vc_code vc_mat_expand(const char *name, vc_span content, vc_bytes *out, vc_error *error) {
    if (vc_span_length(content) < HEADER_SIZE) {
        return vc_fail(error, VC_BAD_INPUT, "%s: the .mat file's header is truncated", name);
    }
    vc_span rest = {content.first + HEADER_SIZE, content.end};
    bool big_endian = memcmp(rest.first - 4, "\1\0MI", 4) == 0;
    if (!big_endian && memcmp(rest.first - 4, "\0\1IM", 4) != 0) {
        return vc_fail(error, VC_UNSUPPORTED,
                       "%s: this version of .mat is not supported; save the file with -v7", name);
    }
    VC_TRY(append(name, (vc_span){content.first, rest.first}, out, error));
    while (!vc_span_is_empty(rest)) {
        const char *first = rest.first;
        size_t start = out->length;
        element item;
        if (!take_element(&rest, big_endian, &item)) {
            return vc_fail(error, VC_BAD_INPUT, "%s: the variable at byte %td is truncated", name,
                           first - content.first);
        }
        VC_TRY(item.type == MAT_T_COMPRESSED
                   ? vc_inflate(name, item.data, out, error)
                   : append(name, (vc_span){first, rest.first}, out, error));
        vc_span added = {out->data + start, out->data + out->length};
        if (!members_are_whole(added, 1, big_endian, 0)) {
            return vc_fail(error, VC_BAD_INPUT, "%s: the variable at byte %td is corrupt", name,
                           first - content.first);
        }
    }
    return VC_OK;
}
