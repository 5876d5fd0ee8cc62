/* Options for solving, certifying and classifying. NULL options mean the defaults. A setter returns
 * VC_BAD_INPUT, and changes nothing, for a value out of range. */
#ifndef VERICONE_OPTIONS_H
#define VERICONE_OPTIONS_H

#include "vericone/status.h"

typedef struct vc_options vc_options;

typedef enum { VC_METHOD_IPM = 0, VC_METHOD_DRS = 1 } vc_method;

enum { VC_MAX_DIGITS = 2000 };

/* NULL when memory is short. */
VC_API vc_options *vc_options_new(void);
VC_API void vc_options_free(vc_options *options);

/* The work ends at a proven gap of 10^-digits. From 0 to VC_MAX_DIGITS; the default is 9. */
VC_API vc_code vc_options_set_digits(vc_options *options, int digits);
/* After this long, the best points at hand are proven and returned. The default is no limit. */
VC_API vc_code vc_options_set_time_limit(vc_options *options, double seconds);
/* For Vericone's own loops; the default is 1. OpenBLAS has its own, process-wide setting. */
VC_API vc_code vc_options_set_threads(vc_options *options, int threads);
/* The most precision to use, whatever it costs: 53 holds the search to doubles. The default, 0,
 * goes as far as the digits and the problem's size warrant. */
VC_API vc_code vc_options_set_max_bits(vc_options *options, int bits);
/* Whether to look for exact faces where there is no interior. The default is 1. */
VC_API vc_code vc_options_set_reductions(vc_options *options, int allowed);
/* Go on to the optimum itself, rational or algebraic, and its points. The default is 0. */
VC_API vc_code vc_options_set_exact(vc_options *options, int exact);
VC_API vc_code vc_options_set_method(vc_options *options, vc_method method);

/* Polled often, on the calling thread. A nonzero return acts like the time limit. */
VC_API void vc_options_set_interrupt(vc_options *options, int (*interrupt)(void *), void *context);
/* In place of that callback: stops once `*flag`, which any thread may set, is nonzero. */
VC_API void vc_options_set_stop_flag(vc_options *options, const volatile int *flag);
/* Receives one line of unproven estimates per iteration, on the calling thread. */
VC_API void vc_options_set_progress(vc_options *options, void (*progress)(void *, const char *),
                                    void *context);

#endif
