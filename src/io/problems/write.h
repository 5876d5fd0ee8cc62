/* Writes a model, with its exact numbers, as free MPS (or QPS), CBF or sparse SDPA. */
#ifndef VC_IO_PROBLEMS_WRITE_H
#define VC_IO_PROBLEMS_WRITE_H

#include "model/model.h"

/* The model's own format if that can be written and can hold it, or else MPS for a model of boxes
 * and CBF for one with cones. */
vc_format vc_fitting_format(const vc_model *model);

/* The extension of `path` (.mps, .qps, .cbf, .dat-s or .sdpa) names the format; with none that is
 * known, the format is the fitting one. The file appears whole or not at all.
 *
 * It has the model's feasible set and objective. Bounds that the format lacks become rows, and CBF
 * lists matrices after scalars. Beside cones, a convex quadratic becomes a variable and a matrix
 * constraint. VC_UNSUPPORTED says what the format cannot hold. */
vc_code vc_model_write(const vc_model *model, const char *path, vc_error *error);

/* The content that such a file would have. The caller frees it. */
vc_code vc_model_text(const vc_model *model, const char *path, char **out, vc_error *error);

/* A decimal where there is one, or else "p/q". VC_LIMIT if it could not be read again. */
vc_code vc_print_rational(mpq_srcptr value, FILE *out);

#endif
