#include "formats/read.h"

#include "formats/mat_file.h"
#include "formats/reader.h"
#include "formats/sedumi.h"

#include <string.h>

/* By the first word that is in no comment. */
static vc_code recognise(vc_reader reader, vc_format *out) {
    static const char *const mps_starts[] = {"NAME",    "ROWS",    "OBJSENSE",
                                             "OBJSENS", "OBJNAME", NULL};
    if (!vc_next_line(&reader, "*\"#\\")) {
        return vc_malformed(&reader, "the file is empty, or holds only comments");
    }
    vc_span word = vc_take_word(&reader.line);
    if (vc_is_keyword(word, "VER")) {
        *out = VC_FORMAT_CBF;
    } else if (vc_keyword_index(word, mps_starts) >= 0) {
        *out = VC_FORMAT_MPS;
    } else if (vc_sense_of(word) != 0) {
        *out = VC_FORMAT_LP;
    } else if (strchr("0123456789+-{(", *word.first)) {
        *out = VC_FORMAT_SDPA;
    } else {
        return vc_malformed(&reader,
                            "the format is not recognised: no SDPA, MPS, CPLEX LP, CBF or SeDuMi "
                            "file starts with '%s'",
                            VC_SHOW(word));
    }
    return VC_OK;
}

static vc_code build(vc_reader *reader, vc_format format, vc_mps_layout layout, vc_model **out) {
    reader->builder = vc_builder_new();
    if (!reader->builder) {
        return vc_reader_check(reader, VC_NO_MEMORY);
    }
    vc_code code = format == VC_FORMAT_SDPA  ? vc_read_sdpa(reader)
                   : format == VC_FORMAT_CBF ? vc_read_cbf(reader)
                   : format == VC_FORMAT_LP  ? vc_read_lp(reader)
                                             : vc_read_mps(reader, layout);
    if (code != VC_OK) {
        vc_builder_free(reader->builder);
        return code;
    }
    vc_error cause;
    code = vc_builder_finish(reader->builder, out, &cause);
    if (code != VC_OK) {
        return vc_refuse(reader, code, "%s", cause.message);
    }
    (*out)->format = format;
    return VC_OK;
}

/* Names with spaces need fixed columns, which programs count in bytes or in characters. If no
 * layout fits, the one that read furthest explains the failure. */
static vc_code build_mps(const vc_reader *start, vc_model **out) {
    vc_code reported = VC_OK;
    long furthest = -1;
    for (vc_mps_layout layout = VC_MPS_FREE; layout <= VC_MPS_FIXED_CHARACTERS; layout++) {
        vc_error cause;
        vc_reader reader = *start;
        reader.error = &cause;
        vc_code code = build(&reader, VC_FORMAT_MPS, layout, out);
        if (code == VC_OK) {
            return VC_OK;
        }
        if (reader.line_number > furthest || code == VC_NO_MEMORY) {
            furthest = reader.line_number;
            reported = vc_fail(start->error, code, "%s", cause.message);
        }
        if (code == VC_NO_MEMORY || code == VC_LIMIT) {
            break;
        }
    }
    return reported;
}

static vc_code parse_text(const char *name, vc_span text, vc_model **out, vc_error *error) {
    vc_reader reader = {.name = name, .unread = text, .error = error};
    vc_format format = VC_FORMAT_NONE;
    VC_TRY(recognise(reader, &format));
    return format == VC_FORMAT_MPS ? build_mps(&reader, out)
                                   : build(&reader, format, VC_MPS_FREE, out);
}

vc_code vc_model_parse(const char *name, const void *bytes, size_t length, vc_model **out,
                       vc_error *error) {
    *out = NULL;
    const char *first = length > 0 ? bytes : "";
    vc_span content = {first, first + length};
    vc_bytes unpacked = {0};
    vc_bytes decoded = {0};
    vc_code code = vc_unpack(name, &content, &unpacked, error);
    if (code == VC_OK && vc_is_mat(content)) {
        code = vc_read_sedumi(name, content, out, error);
    } else if (code == VC_OK) {
        code = vc_decode(name, &content, &decoded, error);
        code = code == VC_OK ? parse_text(name, content, out, error) : code;
    }
    free(unpacked.data);
    free(decoded.data);
    return code;
}

vc_code vc_model_read(const char *path, vc_model **out, vc_error *error) {
    *out = NULL;
    const char *name = strcmp(path, "-") == 0 ? "standard input" : path;
    vc_bytes bytes = {0};
    vc_code code = vc_read_bytes(path, name, &bytes, error);
    code = code == VC_OK ? vc_model_parse(name, bytes.data, bytes.length, out, error) : code;
    free(bytes.data);
    return code;
}
