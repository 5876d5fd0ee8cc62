#include "formats/read.h"

#include "formats/mat_file.h"
#include "formats/quadratic_cones.h"
#include "formats/reader.h"

#include <string.h>

/* By the first word that is in no comment. */
static vc_code recognise(vc_reader reader, vc_format *out) {
    static const char *const mps_starts[] = {"NAME",    "ROWS",    "OBJSENSE",
                                             "OBJSENS", "OBJNAME", NULL};
    if (!vc_next_line(&reader, "*\"#\\")) {
        reader.line_number += reader.line_number == 0;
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
                            "the format is not recognised: no SDPA, MPS, CPLEX LP, CBF or .mat "
                            "file starts with '%s'",
                            VC_SHOW(word));
    }
    return VC_OK;
}

static vc_code write_warnings(const vc_reader *reader, vc_model *model) {
    size_t length = 0;
    size_t capacity = 0;
    char name[256];
    vc_printable((vc_span){reader->name, strchr(reader->name, 0)}, name, sizeof name);
    for (vc_choice choice = 0; choice < VC_CHOICE_COUNT; choice++) {
        if (!vc_reading_has(model->reading, choice) || !vc_choice_warning(choice)) {
            continue;
        }
        char line[24] = "";
        if (reader->decisions->lines[choice] > 0) {
            snprintf(line, sizeof line, ":%ld", reader->decisions->lines[choice]);
        }
        VC_TRY(vc_reserve(&model->notes, &capacity, length + 1024, 1));
        length += (size_t)snprintf(model->notes + length, 1024, "%s%s: warning: %s %s\n", name,
                                   line, vc_choice_sentence(choice), vc_choice_warning(choice));
    }
    return VC_OK;
}

static vc_code finish(vc_reader *reader, vc_format format, vc_model **out) {
    vc_decisions *decisions = reader->decisions;
    vc_choice reversal = decisions->maximise ? VC_READ_MINIMISE : VC_READ_MAXIMISE;
    bool reversed = vc_reading_has(decisions->asked, reversal);
    if (reversed) {
        vc_decide(reader, reversal);
        decisions->made.choices &= ~((uint64_t)1 << VC_READ_SENSE_COMMENT);
    }
    vc_builder_maximise(reader->builder, decisions->maximise != reversed);
    vc_error cause;
    vc_code code = vc_builder_finish(reader->builder, out, &cause);
    if (code != VC_OK) {
        return vc_refuse(reader, code, "%s", cause.message);
    }
    VC_TRY(vc_recognise_cones(reader, out));
    (*out)->format = format;
    (*out)->reading = decisions->made;
    (*out)->added[VC_VARIABLES] += decisions->added[VC_VARIABLES];
    (*out)->added[VC_ROWS] += decisions->added[VC_ROWS];
    return vc_reader_check(reader, write_warnings(reader, *out));
}

static vc_code build(vc_reader *reader, vc_format format, vc_mps_layout layout, vc_model **out) {
    reader->builder = vc_builder_new();
    if (!reader->builder) {
        return vc_reader_check(reader, VC_NO_MEMORY);
    }
    vc_code code =
        format == VC_FORMAT_SDPA || format == VC_FORMAT_CBF ? vc_read_spellings(reader) : VC_OK;
    code = code != VC_OK              ? code
           : format == VC_FORMAT_SDPA ? vc_read_sdpa(reader)
           : format == VC_FORMAT_CBF  ? vc_read_cbf(reader)
           : format == VC_FORMAT_LP   ? vc_read_lp(reader)
           : format == VC_FORMAT_MPS  ? vc_read_mps(reader, layout)
                                      : vc_read_mat(reader);
    vc_names_clear(&reader->spellings.rounded);
    free(reader->spellings.exact);
    reader->spellings = (vc_spellings){0};
    if (code != VC_OK) {
        vc_builder_free(reader->builder);
        return code;
    }
    return finish(reader, format, out);
}

/* Names with spaces need fixed columns, which programs count in bytes or in characters. If no
 * layout fits, the one that read furthest explains the failure. */
static vc_code build_mps(const vc_reader *start, vc_model **out) {
    vc_code reported = VC_OK;
    long furthest = -1;
    for (vc_mps_layout layout = VC_MPS_FREE; layout <= VC_MPS_FIXED_CHARACTERS; layout++) {
        vc_error cause;
        vc_reader reader = *start;
        vc_decisions at_first = *start->decisions;
        reader.error = &cause;
        vc_code code = build(&reader, VC_FORMAT_MPS, layout, out);
        if (code == VC_OK) {
            return VC_OK;
        }
        *start->decisions = at_first;
        if (reader.line_number > furthest || code == VC_NO_MEMORY) {
            furthest = reader.line_number;
            reported = vc_fail(start->error, code, "%s", cause.message);
        }
        if (code == VC_NO_MEMORY || code == VC_LIMIT || *out) {
            break;
        }
    }
    return reported;
}

/* The two stores hold the content if it has to be rewritten. */
static vc_code parse(vc_reader *reader, vc_bytes *unpacked, vc_bytes *decoded, vc_model **out) {
    vc_format format = VC_FORMAT_SEDUMI;
    VC_TRY(vc_unpack(reader->name, &reader->unread, unpacked, reader->error));
    if (!vc_is_mat(reader->unread)) {
        VC_TRY(vc_decode(reader->name, &reader->unread, decoded, reader->error));
        VC_TRY(recognise(*reader, &format));
    }
    return format == VC_FORMAT_MPS ? build_mps(reader, out)
                                   : build(reader, format, VC_MPS_FREE, out);
}

static vc_code keep_source(const char *name, const char *bytes, size_t length, vc_model *model) {
    size_t start = strlen(name) + 1;
    model->source = malloc(start + length);
    if (!model->source) {
        return VC_NO_MEMORY;
    }
    memcpy(model->source, name, start);
    memcpy(model->source + start, bytes, length);
    model->source_length = length;
    return VC_OK;
}

vc_code vc_model_parse_as(const char *name, const void *bytes, size_t length,
                          vc_file_reading reading, vc_model **out, vc_error *error) {
    *out = NULL;
    const char *first = length > 0 ? bytes : "";
    vc_decisions decisions = {.asked = reading};
    vc_reader reader = {
        .name = name, .unread = {first, first + length}, .decisions = &decisions, .error = error};
    vc_bytes unpacked = {0};
    vc_bytes decoded = {0};
    vc_code code = parse(&reader, &unpacked, &decoded, out);
    free(unpacked.data);
    free(decoded.data);
    if (code == VC_OK && decisions.made.choices != 0) {
        code = vc_reader_check(&reader, keep_source(name, first, length, *out));
    }
    if (code != VC_OK) {
        vc_model_free(*out);
        *out = NULL;
    }
    return code;
}

vc_code vc_model_read_as(const char *path, vc_file_reading reading, vc_model **out,
                         vc_error *error) {
    *out = NULL;
    const char *name = strcmp(path, "-") == 0 ? "standard input" : path;
    vc_bytes bytes = {0};
    vc_code code = vc_read_bytes(path, name, &bytes, error);
    if (code == VC_OK) {
        code = vc_model_parse_as(name, bytes.data, bytes.length, reading, out, error);
    }
    free(bytes.data);
    return code;
}

vc_code vc_model_reread(const vc_model *problem, vc_file_reading reading, vc_model **out,
                        vc_error *error) {
    *out = NULL;
    if (!problem->source || reading.choices == problem->reading.choices) {
        return VC_OK;
    }
    return vc_model_parse_as(problem->source, strchr(problem->source, 0) + 1,
                             problem->source_length, reading, out, error);
}
