/* Error reporting and checked allocation, for all of Vericone. */
#ifndef VC_BASE_BASE_H
#define VC_BASE_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "vericone/status.h"

#ifdef __FAST_MATH__
#error "-ffast-math breaks the rounding analysis that Vericone's proofs rest on"
#endif

/* Returns from the calling function when `call` fails. */
#define VC_TRY(call)                                                                               \
    do {                                                                                           \
        vc_code vc_try_code = (call);                                                              \
        if (vc_try_code != VC_OK) {                                                                \
            return vc_try_code;                                                                    \
        }                                                                                          \
    } while (0)

/* A zeroed array, or NULL when memory is short. A count of zero is not a failure. */
#define VC_NEW(type, count) ((type *)vc_allocate((size_t)(count), sizeof(type)))
void *vc_allocate(size_t count, size_t size);

/* Sets the pointer at `copy_address` to a copy of an array, or to NULL if that is NULL. */
vc_code vc_duplicate(const void *array, size_t count, size_t size, void *copy_address);

/* Grows the array whose pointer is at `array_address` to hold `needed` items. New items are not
 * zeroed. On failure the array is untouched. */
vc_code vc_reserve(void *array_address, size_t *capacity, size_t needed, size_t size);

/* In bytes, the least of physical memory, the process's limits and its container's limit. */
double vc_memory_limit(void);
/* VC_NO_MEMORY, with a message that starts with `what`, if `bytes` exceeds that limit. */
vc_code vc_require_memory(double bytes, const char *what, vc_error *error);

/* Writes the message, if `error` is not NULL. */
void vc_explain(vc_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Writes the message and yields `code`. */
#define vc_fail(error, code, ...) (vc_explain((error), __VA_ARGS__), (code))

/* A short fixed description of a code. */
const char *vc_code_text(vc_code code);

/* Calls `write` on a temporary file, then renames it to `path`: the file appears whole or not at
 * all. Devices and pipes are written directly. */
vc_code vc_write_whole(const char *path, vc_code (*write)(FILE *, const void *, vc_error *),
                       const void *context, vc_error *error);

#endif
