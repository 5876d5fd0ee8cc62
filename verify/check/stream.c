#include "check/stream.h"

#include "check/check.h"
#include "derive/family.h"
#include "theorem/facts.h"
#include "theorem/verdict.h"

typedef struct {
    const vc_stop *stop;
    vc_known integral; /* the least bound from a point that obeys the integer marks */
} progress;

static vc_code judge(void *context, const vc_model *model, const vc_certificate *before,
                     const vc_claim *claim, vc_error *error) {
    progress *so_far = context;
    VC_TRY(vc_check_claim((void *)so_far->stop, model, before, claim, error));
    if (vc_claim_is_integral(model, claim)) {
        vc_known_lower(&so_far->integral, claim->bound);
    }
    return VC_OK;
}

/* Whether, in each column, every radius of `narrow` is at most that of the same entry of `wide`. */
static bool covers_part(const vc_model *wide, const vc_model *narrow, vc_part part) {
    vc_sparse big = vc_model_part(wide, part);
    vc_sparse small = vc_model_part(narrow, part);
    bool is_matrix = part == VC_PART_MATRIX;
    for (int j = 0; small.radius && j < (is_matrix ? narrow->a.columns : 1); j++) {
        int at = is_matrix ? wide->a.start[j] : 0;
        int end = is_matrix ? wide->a.start[j + 1] : big.count;
        int last = is_matrix ? narrow->a.start[j + 1] : small.count;
        for (int k = is_matrix ? narrow->a.start[j] : 0; k < last; k++) {
            while (at < end && big.index[at] < small.index[k]) {
                at++;
            }
            bool found = big.radius && at < end && big.index[at] == small.index[k];
            if (small.radius[k] > (found ? big.radius[at] : 0)) {
                return false;
            }
        }
    }
    return true;
}

static vc_code state(const vc_model *subject, const vc_certificate *certificate, vc_known *integral,
                     FILE *words) {
    VC_TRY(vc_check_describe(subject, certificate, words));
    if (integral->known) {
        (subject->maximise ? mpq_neg : mpq_set)(integral->value, integral->value);
        fprintf(words,
                "A feasible point that obeys the integrality marks has an objective of at %s %s.\n",
                subject->maximise ? "least" : "most",
                vc_short_decimal(integral->value, 17, !subject->maximise).text);
    }
    return VC_OK;
}

vc_code vc_check_stream(vc_certificate_stream *stream, const vc_model *problem, const vc_stop *stop,
                        FILE *words, int digits, vc_statement *statement, vc_error *error) {
    vc_model middle = *problem;
    middle.a.radius = middle.b.radius = middle.c.radius = NULL;
    vc_model *family = NULL;
    vc_certificate certificate;
    progress so_far = {.stop = stop};
    mpq_init(so_far.integral.value);
    vc_code code = vc_certificate_scan(stream, &middle, judge, &so_far, &certificate, &family);
    const vc_model *subject = family ? family : &middle;
    if (code == VC_OK && certificate.claim_count == 0) {
        code = vc_fail(error, VC_UNPROVEN, "the certificate claims nothing");
    }
    for (vc_part part = 0; code == VC_OK && part < VC_PART_COUNT; part++) {
        if (!covers_part(subject, problem, part)) {
            code = vc_fail(error, VC_UNPROVEN,
                           "the certificate does not cover the problem's intervals");
        }
    }
    code = code == VC_OK ? state(subject, &certificate, &so_far.integral, words) : code;
    if (code == VC_OK && statement) {
        code = vc_statement_init(subject, &certificate, digits, statement);
    }
    mpq_clear(so_far.integral.value);
    vc_certificate_clear(&certificate);
    vc_model_free(family);
    bool is_refusal = code != VC_OK && code != VC_IO && code != VC_NO_MEMORY && code != VC_STOPPED;
    return is_refusal ? VC_UNPROVEN : code;
}
