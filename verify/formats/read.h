/* Reads a problem file of any supported format, which it recognises by content. */
#ifndef VC_FORMATS_READ_H
#define VC_FORMATS_READ_H

#include "model/model.h"

/* The path "-" is standard input. Messages have the form "FILE:LINE: cause". */
vc_code vc_model_read_as(const char *path, vc_file_reading reading, vc_model **out,
                         vc_error *error);

/* The same for a file held in memory; `name` stands for the file in messages. */
vc_code vc_model_parse_as(const char *name, const void *bytes, size_t length,
                          vc_file_reading reading, vc_model **out, vc_error *error);

/* The file of `problem` under another reading. `*out` is NULL if `problem` itself is that. A model
 * whose reading is empty keeps no file and counts as itself, so compare the readings afterwards. */
vc_code vc_model_reread(const vc_model *problem, vc_file_reading reading, vc_model **out,
                        vc_error *error);

static inline vc_code vc_model_read(const char *path, vc_model **out, vc_error *error) {
    return vc_model_read_as(path, (vc_file_reading){0}, out, error);
}

static inline vc_code vc_model_parse(const char *name, const void *bytes, size_t length,
                                     vc_model **out, vc_error *error) {
    return vc_model_parse_as(name, bytes, length, (vc_file_reading){0}, out, error);
}

#endif
