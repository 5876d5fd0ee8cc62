/* The scaled numbers of a program, and products with them. */
#ifndef VC_IPM_DATA_H
#define VC_IPM_DATA_H

#include "ipm/form.h"
#include "linalg/real.h"

typedef struct {
    const vc_form *form;
    real *a; /* parallel to the form's `index` */
    real *b, *c;
    real constant;
    int p_count; /* entries of the lower triangle of P */
    int *p_row, *p_column;
    real *p;
} vc_data;

#define vc_data_init VC_REAL(vc_data_init)
#define vc_data_clear VC_REAL(vc_data_clear)
#define vc_data_load VC_REAL(vc_data_load)
#define vc_data_add_product VC_REAL(vc_data_add_product)
#define vc_data_add_transposed VC_REAL(vc_data_add_transposed)
#define vc_data_add_quadratic VC_REAL(vc_data_add_quadratic)

/* Allocates and loads. Clear the data after a failure too. */
vc_code vc_data_init(vc_data *data, const vc_form *form);
void vc_data_clear(vc_data *data);
/* Reads b, c, P and the constant again. */
void vc_data_load(vc_data *data);

void vc_data_add_product(const vc_data *data, const real *x, real *out); /* out += A x */
void vc_data_add_transposed(const vc_data *data, double sign, const real *z,
                            real *out);                                    /* out += sign A'z */
void vc_data_add_quadratic(const vc_data *data, const real *x, real *out); /* out += P x */

#endif
