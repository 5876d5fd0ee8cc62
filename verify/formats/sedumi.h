/* SeDuMi's .mat files: minimise c.x subject to Ax = b and x in K. */
#ifndef VC_FORMATS_SEDUMI_H
#define VC_FORMATS_SEDUMI_H

#include "formats/text.h"
#include "model/model.h"

/* The variables are those of K.f, K.l, K.q, K.r and K.s in this order, with each matrix packed.
 * The rows are Ax - b = 0. */
vc_code vc_read_sedumi(const char *name, vc_span content, vc_model **out, vc_error *error);

#endif
