/* Exact arithmetic in Q(alpha), for a real root alpha of a polynomial f.
 *
 * An *element* is `degree` consecutive rationals: the coefficients of 1, alpha, alpha^2 and so on.
 * Products are reduced modulo f, which keeps their value at alpha. Nothing needs f to be
 * irreducible: if it is not, some zeros go unnoticed, and have no proven sign. */
#ifndef VC_FIELD_FIELD_H
#define VC_FIELD_FIELD_H

#include "field/root.h"

typedef mpq_t *vc_element;

typedef struct {
    vc_root generator;
    int degree;
    vc_point work; /* an unreduced product, and two rationals */
} vc_field;

/* The operation is as for vc_root_read. Clear the field even after a failure. */
vc_code vc_field_read(const vc_operation *operation, vc_field *out, vc_error *error);
void vc_field_clear(vc_field *field);

/* A vector of `count` elements, all 0. It must be cleared even after a failure. */
vc_code vc_elements_init(const vc_field *field, int64_t count, vc_point *out);
/* The same from `degree` combinations, of which the k-th has the coefficients of alpha^k. */
vc_code vc_elements_read(const vc_field *field, const vc_combination *powers, int64_t count,
                         vc_point *out, vc_error *error);

static inline vc_element vc_element_at(const vc_field *field, const vc_point *vector, int index) {
    return vector->exact + (size_t)index * (size_t)field->degree;
}

bool vc_element_is_zero(const vc_field *field, vc_element a);
bool vc_element_is_rational(const vc_field *field, vc_element a);
void vc_element_zero(const vc_field *field, vc_element out);
/* out = a * 2^exponent * sign, for a sign of 1 or -1. The two may be the same. */
void vc_element_scale(const vc_field *field, vc_element out, vc_element a, int sign, int exponent);
/* sum += sign * number, and sum += sign * number * a, for a finite number. */
void vc_element_add_number(vc_field *field, vc_element sum, int sign, vc_number number);
void vc_element_add_multiple(vc_field *field, vc_element sum, int sign, vc_number number,
                             vc_element a);
/* sum += sign * a * b */
void vc_element_add_product(vc_field *field, vc_element sum, int sign, vc_element a, vc_element b);

/* Encloses the element's value, at the precision of `out`. */
void vc_element_enclose(const vc_field *field, vc_element a, mpfi_ptr out);
/* A precision beyond which the enclosures of `count` elements gain little. */
long vc_elements_useful_bits(const vc_field *field, vc_element first, int count);

/* A rational above or below the element, which is the element if that is rational. */
vc_code vc_element_round(const vc_field *field, vc_element a, bool up, mpq_ptr bound);

enum { VC_NO_SIGN = 2 };
/* The proven sign -1, 0 or 1, or else VC_NO_SIGN. */
int vc_element_sign(const vc_field *field, vc_element a);

#endif
