/* Text in memory, in files and on terminals. */
#ifndef VC_BASE_TEXT_H
#define VC_BASE_TEXT_H

#include "base/base.h"

typedef vc_code vc_printer(FILE *out, const void *context, vc_error *error);

/* These run `print` under the modes of base/modes.h. The caller frees `*out`, which is NULL after a
 * failure. The file is written whole or not at all. */
vc_code vc_print_to_text(char **out, vc_printer *print, const void *context, vc_error *error);
vc_code vc_print_to_file(const char *path, vc_printer *print, const void *context, vc_error *error);

/* Closes a stream of open_memstream, and says whether all was written. */
vc_code vc_close_text(FILE *stream);

/* Prints text from a file with control characters escaped, so that it cannot steer a terminal. */
void vc_print_safely(FILE *out, const char *text);

#endif
