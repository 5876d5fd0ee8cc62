/* The one path from a certificate to a theorem, for vericone-check and for vc_check. */
#ifndef VC_CHECK_STREAM_H
#define VC_CHECK_STREAM_H

#include "base/stop.h"
#include "certificate/text.h"
#include "theorem/conclusion.h"
#include "vericone/check.h"

/* The first is about the problem as written, and says nothing if the certificate has no claim about
 * that. One follows for each variant. */
struct vc_theorem {
    vc_statement statement;
    char *text; /* of the first: the whole theorem in words */
    struct vc_theorem *next;
};

/* Proves each claim of an open stream, whose `error` this must be. VC_UNPROVEN is a refusal. The
 * claims must cover the problem's own intervals, if it has any. */
vc_code vc_check_stream(vc_certificate_stream *stream, const vc_model *problem, const vc_stop *stop,
                        int digits, vc_theorem **out, vc_error *error);

#endif
