/* The certificate file, as docs/reference/certificate.md specifies it. */
#ifndef VC_CERTIFICATE_TEXT_H
#define VC_CERTIFICATE_TEXT_H

#include "certificate/tokens.h"
#include "claim/claim.h"
#include "model/reading.h"

typedef struct {
    const vc_model *model;
    const vc_certificate *claims;
} vc_certificate_part;

/* The parts are about variants of one problem, except that the first may be about that problem
 * itself. The caller looks for errors of the stream. */
void vc_certificate_print(FILE *file, const vc_certificate_part *parts, int count);

/* The pieces that a tree is made of. A claim is read from after the word "claim", and has a
 * witness; `problem` limits its size. */
void vc_put_combination(FILE *file, const vc_combination *combination);
void vc_put_claim(FILE *file, const vc_claim *claim);
void vc_read_combination(vc_tokens *tokens, vc_combination *out);
void vc_read_claim(vc_tokens *tokens, const vc_model *problem, vc_claim *claim);

/* A certificate that is being read. */
typedef struct {
    vc_tokens tokens;
    int version;
    vc_file_reading reading; /* under which the problem's file must be read */
    char digest[65];
} vc_certificate_stream;

/* Reads the header. `name` stands for the file in messages, and `error` receives those of the whole
 * stream. Close the stream even after a failure; that leaves the file open. */
vc_code vc_certificate_open(FILE *file, const char *name, vc_certificate_stream *stream,
                            vc_error *error);
void vc_certificate_close(vc_certificate_stream *stream);

/* Judges a claim about `model`. `before` has the assumptions, and the statements of the claims up
 * to and including this one. */
typedef vc_code vc_claim_judge(void *context, const vc_model *model, const vc_certificate *before,
                               const vc_claim *claim, vc_error *error);

/* Reads the part about the problem as written, and refuses the certificate of another problem.
 * `*family` is NULL, or the problem with the certificate's radii: the claims are then about it, and
 * the caller frees it.
 *
 * Each claim goes to `judge` as soon as it is read, and only its statement is kept, so memory holds
 * one proof at a time. With a NULL `judge` the proofs are kept. */
vc_code vc_certificate_scan(vc_certificate_stream *stream, const vc_model *problem,
                            vc_claim_judge *judge, void *context, vc_certificate *out,
                            vc_model **family);

/* Reads the next part likewise. `problem` is the family, if there is one. The caller frees
 * `*variant`, which is NULL once the certificate has ended. Until then, the file may be truncated.
 */
vc_code vc_certificate_scan_variant(vc_certificate_stream *stream, const vc_model *problem,
                                    vc_claim_judge *judge, void *context, vc_certificate *out,
                                    vc_model **variant);

#endif
