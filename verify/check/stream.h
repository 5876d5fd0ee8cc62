/* The one path from a certificate to a theorem, for vericone-check and for vc_check. */
#ifndef VC_CHECK_STREAM_H
#define VC_CHECK_STREAM_H

#include "base/stop.h"
#include "certificate/text.h"
#include "theorem/conclusion.h"

/* Proves each claim of an open stream, whose `error` this must be. Only then does it write the
 * theorem in words, and fill `statement` unless that is NULL. VC_UNPROVEN is a refusal. The claims
 * must cover the problem's own intervals, if it has any. */
vc_code vc_check_stream(vc_certificate_stream *stream, const vc_model *problem, const vc_stop *stop,
                        FILE *words, int digits, vc_statement *statement, vc_error *error);

#endif
