/* Certificates in the formats of other checkers. */
#include "vericone/check.h"

#include "base/modes.h"
#include "certificate/text.h"
#include "check/check.h"
#include "io/vipr/vipr.h"
#include "public/handles.h"

#include <errno.h>
#include <string.h>

/* Converts the first part that enforces integers. */
static vc_code convert(vc_certificate_stream *stream, const vc_model *problem, const char *path,
                       vc_error *error) {
    vc_certificate claims;
    vc_model *family = NULL;
    VC_TRY(vc_certificate_scan(stream, problem, NULL, NULL, &claims, &family));
    vc_certificate_clear(&claims);
    bool is_family = family || vc_model_is_family(problem);
    vc_model_free(family);
    if (is_family) {
        return vc_fail(error, VC_UNSUPPORTED, "VIPR states no interval data");
    }
    for (;;) {
        vc_model *variant = NULL;
        VC_TRY(vc_certificate_scan_variant(stream, problem, NULL, NULL, &claims, &variant));
        if (!variant) {
            return vc_fail(error, VC_UNSUPPORTED, "the certificate does not enforce integers");
        }
        bool wanted = vc_model_enforces_integers(variant);
        vc_code code = wanted ? vc_check_certificate(variant, &claims, error) : VC_OK;
        code = wanted && code == VC_OK ? vc_write_vipr(variant, &claims, path, error) : code;
        vc_certificate_clear(&claims);
        vc_model_free(variant);
        if (wanted) {
            return code;
        }
    }
}

vc_code vc_export(const vc_problem *problem, const char *certificate_path, const char *path,
                  vc_error *error) {
    if (!problem || !certificate_path || !path) {
        return vc_fail(error, VC_BAD_INPUT, "a problem, a certificate and a file are required");
    }
    const char *extension = strrchr(path, '.');
    if (!extension || strcmp(extension, ".vipr") != 0) {
        return vc_fail(error, VC_BAD_INPUT, "%s: the name must end in .vipr", path);
    }
    FILE *file = fopen(certificate_path, "rb");
    if (!file) {
        return vc_fail(error, VC_IO, "%s: %s", certificate_path, strerror(errno));
    }
    vc_error cause = {""};
    vc_modes modes;
    vc_modes_enter(&modes);
    vc_certificate_stream stream;
    vc_code code = vc_certificate_open(file, certificate_path, &stream, &cause);
    code = code == VC_OK ? convert(&stream, problem->model, path, &cause) : code;
    vc_certificate_close(&stream);
    vc_modes_leave(&modes);
    fclose(file);
    return code == VC_OK
               ? code
               : vc_fail(error, code, "%s", cause.message[0] ? cause.message : vc_code_text(code));
}
