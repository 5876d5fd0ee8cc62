/* What a certificate says about the user's problem, if all its claims are true. */
#ifndef VC_THEOREM_CONCLUSION_H
#define VC_THEOREM_CONCLUSION_H

#include "field/root.h"
#include "theorem/decimal.h"

typedef struct {
    int infinite; /* -1 or 1 for an infinite end, 0 for `value` */
    mpq_t value;
    bool assumed; /* it rests on the assumptions */
    bool
        of_dual; /* it rests on bounds for the multipliers, and is about the dual's optimal value */
} vc_end;

/* In the user's sense: lower <= optimal value <= upper. An infeasible minimisation has the value
 * +inf, an unbounded one -inf, and a maximisation the opposite. */
typedef struct {
    vc_status status;
    vc_end lower, upper;
    double gap; /* rounded up; infinite unless both ends are finite */
    /* lower > upper, so the assumptions do not hold. The ends stay crossed, the status is
     * VC_UNKNOWN and the gap is infinite. */
    bool contradictory;
    /* Unless its degree is 0, the optimal value itself. The ends isolate it, even when they are
     * rounded outward to `root_digits`. */
    vc_root root;
    int root_digits;
} vc_conclusion;

/* Initialises `out`. The status is VC_OPTIMAL when the ends, rounded outward to
 * vc_printed_digits(digits), have a gap of at most 10^-digits. */
vc_code vc_conclude(const vc_model *problem, const vc_certificate *certificate, int digits,
                    vc_conclusion *out);
void vc_conclusion_clear(vc_conclusion *conclusion);

/* Writes the sentence that states the root, if there is one. */
vc_code vc_describe_root(const vc_conclusion *conclusion, FILE *out);

static inline int vc_printed_digits(int digits) {
    return digits + 4 > 17 ? digits + 4 : 17;
}

/* A decimal of at most `significant` digits, rounded up or down, or "inf" or "-inf". The caller
 * frees it. NULL when memory is short. Ignores the locale. */
char *vc_end_text(const vc_end *end, int significant, bool round_up);

/* A conclusion as users get it. Arrays hold the lower end, then the upper, rounded outward. Zeroed
 * memory may be cleared, and it must be cleared even after a failure. */
typedef struct {
    bool is_set, conditional, of_dual[2];
    vc_conclusion conclusion;
    double bound[2];
    char *text[2];
    char *exact; /* where the ends coincide; otherwise NULL */
    /* Of the conclusion's root, or NULL: integers with spaces between, constant term first. */
    char *polynomial;
    /* The variant that it is about: 0, infinite and false for the problem as written. */
    double tolerance, size;
    bool integer;
} vc_statement;

vc_code vc_statement_init(const vc_model *problem, const vc_certificate *certificate, int digits,
                          vc_statement *out);
void vc_statement_clear(vc_statement *statement);

#endif
