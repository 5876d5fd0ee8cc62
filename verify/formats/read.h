/* Reads a problem file of any supported format, which it recognises by content. */
#ifndef VC_FORMATS_READ_H
#define VC_FORMATS_READ_H

#include "model/model.h"

/* The path "-" is standard input. Messages have the form "FILE:LINE: cause". */
vc_code vc_model_read(const char *path, vc_model **out, vc_error *error);

/* The same for a file held in memory; `name` stands for the file in messages. */
vc_code vc_model_parse(const char *name, const void *bytes, size_t length, vc_model **out,
                       vc_error *error);

#endif
