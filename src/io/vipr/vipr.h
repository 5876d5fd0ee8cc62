/* Converts the tree of a linear problem to VIPR's format, version 1.0. Nothing here is trusted:
 * VIPR's own checker proves the file. */
#ifndef VC_IO_VIPR_VIPR_H
#define VC_IO_VIPR_VIPR_H

#include "claim/claim.h"

/* The claims are true, and about a model that enforces integers. The file appears whole or not at
 * all. VC_UNSUPPORTED says what VIPR cannot state. */
vc_code vc_write_vipr(const vc_model *model, const vc_certificate *claims, const char *path,
                      vc_error *error);

#endif
