#include "base/base.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

void *vc_allocate(size_t count, size_t size) {
    return calloc(count > 0 ? count : 1, size);
}

vc_code vc_duplicate(const void *array, size_t count, size_t size, void *copy_address) {
    void *copy = array ? vc_allocate(count, size) : NULL;
    if (copy) {
        memcpy(copy, array, count * size);
    }
    memcpy(copy_address, &copy, sizeof copy);
    return array && !copy ? VC_NO_MEMORY : VC_OK;
}

vc_code vc_reserve(void *array_address, size_t *capacity, size_t needed, size_t size) {
    if (needed <= *capacity) {
        return VC_OK;
    }
    if (needed > SIZE_MAX / 2 / size) {
        return VC_NO_MEMORY;
    }
    size_t grown = *capacity > 0 ? *capacity + *capacity / 2 + 8 : needed;
    grown = grown > needed ? grown : needed;
    void *array = NULL;
    memcpy(&array, array_address, sizeof array);
    array = realloc(array, grown * size);
    if (!array) {
        return VC_NO_MEMORY;
    }
    memcpy(array_address, &array, sizeof array);
    *capacity = grown;
    return VC_OK;
}

void vc_explain(vc_error *error, const char *format, ...) {
    if (!error) {
        return;
    }
    /* The arguments may quote the old message. */
    vc_error written;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(written.message, sizeof written.message, format, arguments);
    va_end(arguments);
    *error = written;
}

const char *vc_code_text(vc_code code) {
    switch (code) {
    case VC_OK:
        return "success";
    case VC_NO_MEMORY:
        return "out of memory";
    case VC_BAD_INPUT:
        return "bad input";
    case VC_UNSUPPORTED:
        return "unsupported input";
    case VC_LIMIT:
        return "a limit is exceeded";
    case VC_IO:
        return "input or output failed";
    case VC_UNPROVEN:
        return "not proven";
    case VC_STOPPED:
        return "stopped";
    }
    return "unknown error";
}

vc_code vc_require_memory(double bytes, const char *what, vc_error *error) {
    const double mebibyte = 1 << 20;
    double limit = bytes > 64 * mebibyte ? vc_memory_limit() : INFINITY;
    return bytes <= limit ? VC_OK
                          : vc_fail(error, VC_NO_MEMORY,
                                    "%s needs about %.0f MiB of memory, but the limit is %.0f MiB",
                                    what, bytes / mebibyte, limit / mebibyte);
}
