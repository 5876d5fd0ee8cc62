#include "base/text.h"

#include "base/modes.h"

vc_code vc_close_text(FILE *stream) {
    bool failed = ferror(stream) != 0;
    return fclose(stream) != 0 || failed ? VC_NO_MEMORY : VC_OK;
}

vc_code vc_print_to_text(char **out, vc_printer *print, const void *context, vc_error *error) {
    if (!out || !context) {
        return vc_fail(error, VC_BAD_INPUT, "the handle and the place for the text are required");
    }
    size_t length = 0;
    *out = NULL;
    FILE *stream = open_memstream(out, &length);
    vc_modes modes;
    vc_modes_enter(&modes);
    vc_code code = stream ? print(stream, context, error) : VC_NO_MEMORY;
    vc_modes_leave(&modes);
    if (stream && (vc_close_text(stream) != VC_OK || !*out)) {
        code = VC_NO_MEMORY;
    }
    if (code != VC_OK) {
        free(*out);
        *out = NULL;
    }
    return code == VC_NO_MEMORY ? vc_fail(error, code, "out of memory") : code;
}

vc_code vc_print_to_file(const char *path, vc_printer *print, const void *context,
                         vc_error *error) {
    if (!path || !context) {
        return vc_fail(error, VC_BAD_INPUT, "the handle and the path are required");
    }
    vc_modes modes;
    vc_modes_enter(&modes);
    vc_code code = vc_write_whole(path, print, context, error);
    vc_modes_leave(&modes);
    return code;
}

void vc_print_safely(FILE *out, const char *text) {
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (*c == 0xc2 && c[1] >= 0x80 && c[1] < 0xa0) { /* the C1 controls */
            fprintf(out, "\\x%02x", *++c);
        } else {
            fprintf(out, *c < 0x20 || *c == 0x7f ? "\\x%02x" : "%c", *c);
        }
    }
}
