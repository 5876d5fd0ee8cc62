#include "faults/failing.h"

#include <errno.h>
#include <execinfo.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* A chain is the innermost CHAIN_LENGTH calls, the wrapper's included. */
enum { CHAIN_LENGTH = 5, MOST_CHAINS = 1 << 15 };

static uint64_t chains[MOST_CHAINS];
static long firsts[MOST_CHAINS / 2]; /* the first allocation of each new chain */
static int chain_count;
static bool recording;
static long count;
static long failing = -1;

static bool is_new(uint64_t chain) {
    size_t slot = chain % MOST_CHAINS;
    while (chains[slot] != 0 && chains[slot] != chain) {
        slot = (slot + 1) % MOST_CHAINS;
    }
    bool absent = chains[slot] == 0;
    chains[slot] = chain;
    return absent;
}

static inline __attribute__((always_inline)) bool fails(void) {
    if (recording && chain_count < MOST_CHAINS / 2) {
        void *frames[CHAIN_LENGTH];
        uint64_t chain = 1;
        for (int k = backtrace(frames, CHAIN_LENGTH); k-- > 0;) {
            chain = chain * 1000003 + (uintptr_t)frames[k];
        }
        if (is_new(chain)) {
            firsts[chain_count++] = count;
        }
    }
    errno = count == failing ? ENOMEM : errno;
    return count++ == failing;
}

/* NOLINTBEGIN(bugprone-reserved-identifier, bugprone-macro-parentheses): the linker's names */
#define WRAP(type, name, parameters, arguments)                                                    \
    type __real_##name parameters;                                                                 \
    type __wrap_##name parameters;                                                                 \
    type __wrap_##name parameters {                                                                \
        return fails() ? NULL : __real_##name arguments;                                           \
    }

WRAP(void *, malloc, (size_t size), (size))
WRAP(void *, calloc, (size_t items, size_t size), (items, size))
WRAP(void *, realloc, (void *old, size_t size), (old, size))
WRAP(char *, strdup, (const char *text), (text))
WRAP(char *, strndup, (const char *text, size_t size), (text, size))
WRAP(FILE *, open_memstream, (char **text, size_t *size), (text, size))
/* NOLINTEND(bugprone-reserved-identifier, bugprone-macro-parentheses) */

int fail_each_allocation(void (*work)(const void *context, long failing), const void *context) {
    int start = chain_count;
    recording = true;
    count = 0;
    work(context, failing = -1);
    recording = false;
    for (int k = start; k < chain_count; k++) {
        count = 0;
        work(context, failing = firsts[k]);
    }
    failing = -1;
    return chain_count - start;
}
