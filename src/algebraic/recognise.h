/* Guesses the number field of some approximate numbers, and their place in it. */
#ifndef VC_ALGEBRAIC_RECOGNISE_H
#define VC_ALGEBRAIC_RECOGNISE_H

#include "field/field.h"
#include "runtime/effort.h"

/* Zeroed memory may be cleared. */
typedef struct {
    vc_field field;
    vc_point elements;
} vc_recognised;

/* The numbers have about `accuracy` correct bits, relative to the larger of their size and 1.
 * `hint` is NULL, or one more that may generate their field with a simpler polynomial.
 * VC_UNPROVEN if no field of low degree and height fits. Clear `out` even after a failure. */
vc_code vc_recognise(mpf_t *numbers, int count, mpf_srcptr hint, double accuracy,
                     const vc_effort *effort, vc_recognised *out);
void vc_recognised_clear(vc_recognised *recognised);

#endif
