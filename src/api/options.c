/* Options: their life, and their ranges. */
#include "api/handles.h"

#include <math.h>

enum { MAX_THREADS = 1024 };

vc_options *vc_options_new(void) {
    vc_options *options = VC_NEW(vc_options, 1);
    if (options) {
        *options = vc_options_default();
    }
    return options;
}

void vc_options_free(vc_options *options) {
    if (options) {
        vc_certificate owned = {.assumption_count = options->assumption_count,
                                .assumptions = options->assumptions};
        vc_certificate_clear(&owned);
        free(options->search_file);
        free(options);
    }
}

static vc_code set_within(int *field, int value, int least, int most) {
    if (value < least || value > most) {
        return VC_BAD_INPUT;
    }
    *field = value;
    return VC_OK;
}

vc_code vc_options_set_digits(vc_options *options, int digits) {
    return set_within(&options->digits, digits, 0, VC_MAX_DIGITS);
}

vc_code vc_options_set_threads(vc_options *options, int threads) {
    return set_within(&options->threads, threads, 1, MAX_THREADS);
}

vc_code vc_options_set_max_bits(vc_options *options, int bits) {
    return set_within(&options->max_bits, bits, bits == 0 ? 0 : 53, INT32_MAX);
}

vc_code vc_options_set_time_limit(vc_options *options, double seconds) {
    if (!(seconds >= 0)) {
        return VC_BAD_INPUT;
    }
    options->time_limit = seconds;
    return VC_OK;
}

vc_code vc_options_set_reductions(vc_options *options, int allowed) {
    options->reductions = allowed != 0;
    return VC_OK;
}

vc_code vc_options_set_exact(vc_options *options, int exact) {
    options->exact = exact != 0;
    return VC_OK;
}

vc_code vc_options_set_method(vc_options *options, vc_method method) {
    if (method != VC_METHOD_IPM && method != VC_METHOD_DRS) {
        return VC_BAD_INPUT;
    }
    options->method = method;
    return VC_OK;
}

void vc_options_set_interrupt(vc_options *options, int (*interrupt)(void *), void *context) {
    options->interrupt = interrupt;
    options->interrupt_context = context;
}

static int is_raised(void *flag) {
    return __atomic_load_n((const volatile int *)flag, __ATOMIC_RELAXED);
}

void vc_options_set_stop_flag(vc_options *options, const volatile int *flag) {
    vc_options_set_interrupt(options, flag ? is_raised : NULL, (void *)flag);
}

void vc_options_set_progress(vc_options *options, void (*progress)(void *, const char *),
                             void *context) {
    options->progress = progress;
    options->progress_context = context;
}
