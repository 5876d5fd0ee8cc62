/* Certificates of one part, as whole files. */
#ifndef TESTS_CERTIFICATE_FILES_H
#define TESTS_CERTIFICATE_FILES_H

#include "certificate/text.h"

vc_code vc_certificate_write(const char *path, const vc_model *problem,
                             const vc_certificate *certificate, vc_error *error);

/* Keeps the proofs. `*family` is as for vc_certificate_scan. */
vc_code vc_certificate_read(const char *path, const vc_model *problem, vc_certificate *out,
                            vc_model **family, vc_error *error);

#endif
