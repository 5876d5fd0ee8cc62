#include "certificate/files.h"

static vc_code print_part(FILE *file, const void *part, vc_error *error) {
    (void)error;
    vc_certificate_print(file, part, 1);
    return VC_OK;
}

vc_code vc_certificate_write(const char *path, const vc_model *problem,
                             const vc_certificate *certificate, vc_error *error) {
    return vc_write_whole(path, print_part, &(vc_certificate_part){problem, certificate}, error);
}

vc_code vc_certificate_read(const char *path, const vc_model *problem, vc_certificate *out,
                            vc_model **family, vc_error *error) {
    *out = (vc_certificate){0};
    *family = NULL;
    FILE *file = fopen(path, "rb");
    if (!file) {
        return vc_fail(error, VC_IO, "%s cannot be read", path);
    }
    vc_certificate_stream stream;
    vc_certificate_open(file, path, &stream, error);
    vc_certificate_scan(&stream, problem, NULL, NULL, out, family);
    vc_certificate later;
    vc_model *variant = NULL;
    vc_code code = vc_certificate_scan_variant(&stream, problem, NULL, NULL, &later, &variant);
    vc_certificate_clear(&later);
    vc_model_free(variant);
    vc_certificate_close(&stream);
    fclose(file);
    if (code != VC_OK) {
        vc_certificate_clear(out);
        vc_model_free(*family);
        *family = NULL;
    }
    return code;
}
