/* Text that is safe in JSON and on a terminal. */
#include "report/result.h"

#include <math.h>
#include <string.h>

vc_code vc_json_set(json_t *object, const char *key, json_t *value) {
    return json_object_set_new(object, key, value) == 0 ? VC_OK : VC_NO_MEMORY;
}

json_t *vc_json_text(const char *text) {
    json_t *string = json_string(text);
    char *plain = string ? NULL : strdup(text);
    if (plain) {
        for (char *c = plain; *c; c++) {
            *c = (unsigned char)*c < 0x80 ? *c : '?';
        }
        string = json_string(plain);
        free(plain);
    }
    return string;
}

json_t *vc_json_number(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

void vc_print_safely(FILE *out, const char *text) {
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (*c == 0xc2 && c[1] >= 0x80 && c[1] < 0xa0) { /* the C1 controls */
            fprintf(out, "\\x%02x", *++c);
        } else if (*c < 0x20 || *c == 0x7f) {
            fprintf(out, "\\x%02x", *c);
        } else {
            fputc(*c, out);
        }
    }
}

vc_code vc_close_text(FILE *stream) {
    bool failed = ferror(stream) != 0;
    return fclose(stream) != 0 || failed ? VC_NO_MEMORY : VC_OK;
}
