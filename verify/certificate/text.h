/* The certificate file, as docs/reference/certificate.md specifies it. */
#ifndef VC_CERTIFICATE_TEXT_H
#define VC_CERTIFICATE_TEXT_H

#include "claim/claim.h"

/* Records the problem's digest and its radii too. The file is written whole or not at all. */
vc_code vc_certificate_write(const char *path, const vc_model *problem,
                             const vc_certificate *certificate, vc_error *error);

/* Refuses the certificate of another problem. `*family` is NULL, or the problem with the
 * certificate's radii: the claims are then about it, and the caller frees it. */
vc_code vc_certificate_read(const char *path, const vc_model *problem, vc_certificate *out,
                            vc_model **family, vc_error *error);

#endif
