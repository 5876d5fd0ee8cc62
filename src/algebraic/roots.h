/* Writes fields and their elements as the operations of field/witness.h. */
#ifndef VC_ALGEBRAIC_ROOTS_H
#define VC_ALGEBRAIC_ROOTS_H

#include "field/point.h"

#include <flint/fmpz_poly.h>

/* These initialise `out`, which must be cleared even after a failure. */

/* The root of the polynomial that Newton's method reaches from `near`, in an interval of width
 * 2^-bits. That depends on the root alone. */
vc_code vc_root_operation(const char *name, const fmpz_poly_t polynomial, mpf_srcptr near,
                          long bits, vc_operation *out);
/* The operation `field`, with an interval narrow enough for elements of `bits` bits. */
vc_code vc_field_operation(const vc_field *field, long bits, vc_operation *out);
/* The operation `root` of an element, with its minimal polynomial. Equal numbers give equal
 * operations, whatever their fields. */
vc_code vc_value_operation(vc_field *field, vc_element value, int digits, vc_operation *out);

/* Fills one combination per power of the generator with `count` elements. */
vc_code vc_elements_write(const vc_field *field, vc_element first, int count,
                          vc_combination *powers);

/* The field of the polynomial's root near a number, and that of the rationals. */
vc_code vc_field_of_root(const fmpz_poly_t polynomial, mpf_srcptr near, long bits, vc_field *out);
vc_code vc_field_of_rationals(vc_field *out);

/* An estimate, at the precision of `out`. */
void vc_element_estimate(const vc_field *field, vc_element a, mpf_ptr out);

/* out = 1 / a. False if there is no inverse. */
bool vc_element_invert(const vc_field *field, vc_element out, vc_element a);

/* Evaluates elements, one for each unknown. The generator's interval gets `bits` more bits than
 * they have. Clear `out` and the two operations even after a failure. */
vc_code vc_evaluate_elements(const vc_model *model, vc_goal goal, const vc_field *field,
                             const vc_point *unknowns, long bits, vc_operation operations[2],
                             vc_field_point *out);
/* The same for exact rationals. */
vc_code vc_evaluate_rationals(const vc_model *model, vc_goal goal, const vc_point *unknowns,
                              vc_field_point *out);

#endif
