/* Reading and decompression, within the limits on size. */
#include "formats/text.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#define ZLIB_CONST
#include <zlib.h>

/* Beyond ANY_RATIO_SIZE bytes, a stream may expand only LARGEST_RATIO times. */
enum { CHUNK = 1 << 16, ANY_RATIO_SIZE = 1 << 27, LARGEST_RATIO = 200 };

static vc_code too_large(const char *name, vc_error *error) {
    return vc_fail(error, VC_LIMIT, "%s: the content is larger than the limit of 2 GiB", name);
}

static vc_code make_room(const char *name, vc_bytes *bytes, size_t room, vc_error *error) {
    if (vc_reserve(&bytes->data, &bytes->capacity, bytes->length + room, 1) != VC_OK) {
        return vc_fail(error, VC_NO_MEMORY, "%s: out of memory: the content needs over %zu MiB",
                       name, (bytes->length + room) >> 20);
    }
    return VC_OK;
}

static vc_code cannot_read(const char *name, vc_error *error) {
    char cause[128] = "read error";
    strerror_r(errno, cause, sizeof cause);
    return vc_fail(error, VC_IO, "%s: cannot read: %s", name, cause);
}

static vc_code read_all(int descriptor, const char *name, vc_bytes *out, vc_error *error) {
    struct stat status;
    if (fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode)) {
        if ((size_t)status.st_size > VC_MAX_FILE_SIZE) {
            return too_large(name, error);
        }
        VC_TRY(make_room(name, out, (size_t)status.st_size + 1, error));
    }
    while (out->length <= VC_MAX_FILE_SIZE) {
        VC_TRY(make_room(name, out, out->length < out->capacity ? 1 : CHUNK, error));
        ssize_t count = read(descriptor, out->data + out->length, out->capacity - out->length);
        if (count == 0) {
            return VC_OK;
        }
        if (count < 0 && errno != EINTR) {
            return cannot_read(name, error);
        }
        out->length += count > 0 ? (size_t)count : 0;
    }
    return too_large(name, error);
}

vc_code vc_read_bytes(const char *path, const char *name, vc_bytes *out, vc_error *error) {
    if (strcmp(path, "-") == 0) {
        return read_all(STDIN_FILENO, name, out, error);
    }
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return cannot_read(name, error);
    }
    vc_code code = read_all(descriptor, name, out, error);
    close(descriptor);
    return code;
}

static vc_code check_expansion(const char *name, size_t packed, size_t length, vc_error *error) {
    if (length > ANY_RATIO_SIZE && length / LARGEST_RATIO > packed) {
        return vc_fail(error, VC_LIMIT,
                       "%s: the content passes 128 MiB and 200 times its compressed size, which "
                       "is the limit; decompress the file first",
                       name);
    }
    return length > VC_MAX_FILE_SIZE ? too_large(name, error) : VC_OK;
}

static vc_code run_inflate(z_stream *stream, const char *name, vc_bytes *out, vc_error *error) {
    size_t packed = stream->avail_in;
    size_t start = out->length;
    for (;;) {
        VC_TRY(make_room(name, out, CHUNK, error));
        size_t room = out->capacity - out->length;
        room = room < 64 * (size_t)CHUNK ? room : 64 * (size_t)CHUNK;
        stream->next_out = (Bytef *)out->data + out->length;
        stream->avail_out = (uInt)room;
        int state = inflate(stream, Z_NO_FLUSH);
        out->length += room - stream->avail_out;
        size_t used = packed - stream->avail_in;
        VC_TRY(check_expansion(name, used + start / LARGEST_RATIO, out->length, error));
        if (state == Z_STREAM_END && stream->avail_in == 0) {
            return VC_OK;
        }
        state = state == Z_STREAM_END ? inflateReset(stream) : state;
        if (state == Z_MEM_ERROR) {
            return vc_fail(error, VC_NO_MEMORY, "%s: out of memory", name);
        }
        if (state != Z_OK) {
            return vc_fail(error, VC_BAD_INPUT, "%s: the compressed data is %s", name,
                           state == Z_BUF_ERROR ? "truncated" : "corrupt");
        }
    }
}

vc_code vc_inflate(const char *name, vc_span packed, vc_bytes *out, vc_error *error) {
    enum { GZIP_OR_ZLIB = 32 };
    z_stream stream = {.next_in = (const Bytef *)packed.first,
                       .avail_in = (uInt)vc_span_length(packed)};
    if (inflateInit2(&stream, MAX_WBITS + GZIP_OR_ZLIB) != Z_OK) {
        return vc_fail(error, VC_NO_MEMORY, "%s: out of memory", name);
    }
    vc_code code = run_inflate(&stream, name, out, error);
    inflateEnd(&stream);
    return code;
}

static bool starts_with(vc_span content, const char *magic) {
    size_t length = strlen(magic);
    return vc_span_length(content) >= length && memcmp(content.first, magic, length) == 0;
}

vc_code vc_unpack(const char *name, vc_span *content, vc_bytes *storage, vc_error *error) {
    static const struct {
        const char *magic, *name;
    } others[] = {
        {"BZh", "bzip2"}, {"\3757zXZ", "xz"}, {"\x28\xb5\x2f\xfd", "zstd"}, {"PK\3\4", "zip"}};
    if (vc_span_length(*content) > VC_MAX_FILE_SIZE) {
        return too_large(name, error);
    }
    for (size_t k = 0; k < sizeof others / sizeof *others; k++) {
        if (starts_with(*content, others[k].magic)) {
            return vc_fail(error, VC_UNSUPPORTED,
                           "%s: %s compression is not supported; decompress the file, or use gzip",
                           name, others[k].name);
        }
    }
    if (starts_with(*content, "\x1f\x8b")) {
        VC_TRY(vc_inflate(name, *content, storage, error));
        *content = vc_span_of(storage);
    }
    return VC_OK;
}
