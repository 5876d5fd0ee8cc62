#include "check/stream.h"

#include "base/text.h"
#include "check/check.h"
#include "derive/family.h"
#include "theorem/facts.h"
#include "theorem/verdict.h"

enum { MOST_VARIANTS = 8 };

typedef struct {
    vc_certificate_stream *stream;
    const vc_model *problem;
    const vc_stop *stop;
    int digits;
    vc_theorem *theorem;
    bool claims_something;
    vc_known integral; /* the least bound of this part from a point that obeys the integer marks */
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

/* States one part, and clears its claims. */
static vc_code state(progress *so_far, const vc_model *model, vc_certificate *claims,
                     vc_theorem *theorem, FILE *words) {
    vc_known *integral = &so_far->integral;
    vc_code code = vc_statement_init(model, claims, so_far->digits, &theorem->statement);
    if (code == VC_OK && claims->claim_count > 0) {
        fputs(so_far->claims_something ? "\n" : "", words);
        so_far->claims_something = true;
        code = vc_check_describe(model, claims, words);
    }
    if (integral->known && !vc_model_enforces_integers(model)) {
        (model->maximise ? mpq_neg : mpq_set)(integral->value, integral->value);
        fprintf(words,
                "A feasible point that obeys the integrality marks has an objective of at %s %s.\n",
                model->maximise ? "least" : "most",
                vc_short_decimal(integral->value, 17, !model->maximise).text);
    }
    integral->known = false;
    vc_certificate_clear(claims);
    return code;
}

static vc_code check_variants(progress *so_far, const vc_model *problem, FILE *words,
                              vc_error *error) {
    vc_theorem *last = so_far->theorem;
    for (int count = 0; count <= MOST_VARIANTS; count++, last = last->next) {
        vc_certificate claims;
        vc_model *variant = NULL;
        VC_TRY(
            vc_certificate_scan_variant(so_far->stream, problem, judge, so_far, &claims, &variant));
        if (!variant) {
            return so_far->claims_something
                       ? VC_OK
                       : vc_fail(error, VC_UNPROVEN, "the certificate claims nothing");
        }
        last->next = VC_NEW(vc_theorem, 1);
        vc_code code =
            last->next ? state(so_far, variant, &claims, last->next, words) : VC_NO_MEMORY;
        vc_certificate_clear(&claims);
        vc_model_free(variant);
        VC_TRY(code);
    }
    return vc_fail(error, VC_UNPROVEN, "the certificate has more than %d variants", MOST_VARIANTS);
}

static vc_code check_parts(FILE *words, const void *context, vc_error *error) {
    progress *so_far = *(progress *const *)context;
    vc_model middle = *so_far->problem;
    middle.a.radius = middle.b.radius = middle.c.radius = NULL;
    vc_model *family = NULL;
    vc_certificate claims;
    VC_TRY(vc_certificate_scan(so_far->stream, &middle, judge, so_far, &claims, &family));
    const vc_model *subject = family ? family : &middle;
    vc_code code = state(so_far, subject, &claims, so_far->theorem, words);
    code = code == VC_OK ? check_variants(so_far, subject, words, error) : code;
    for (vc_part part = 0; code == VC_OK && part < VC_PART_COUNT; part++) {
        if (!covers_part(subject, so_far->problem, part)) {
            code = vc_fail(error, VC_UNPROVEN,
                           "the certificate does not cover the problem's intervals");
        }
    }
    vc_model_free(family);
    return code;
}

vc_code vc_check_stream(vc_certificate_stream *stream, const vc_model *problem, const vc_stop *stop,
                        int digits, vc_theorem **out, vc_error *error) {
    *out = VC_NEW(vc_theorem, 1);
    if (!*out) {
        return vc_fail(error, VC_NO_MEMORY, "out of memory");
    }
    progress *so_far = &(progress){stream, problem, stop, digits, .theorem = *out};
    mpq_init(so_far->integral.value);
    vc_code code = vc_print_to_text(&(*out)->text, check_parts, (const void *)&so_far, error);
    mpq_clear(so_far->integral.value);
    if (code != VC_OK) {
        vc_theorem_free(*out);
        *out = NULL;
    }
    bool is_refusal = code != VC_OK && code != VC_IO && code != VC_NO_MEMORY && code != VC_STOPPED;
    return is_refusal ? VC_UNPROVEN : code;
}

void vc_theorem_free(vc_theorem *theorem) {
    while (theorem) {
        vc_theorem *next = theorem->next;
        vc_statement_clear(&theorem->statement);
        free(theorem->text);
        free(theorem);
        theorem = next;
    }
}
