/* What a certificate's claims, if true, prove about the kind of a problem. This is the only source
 * of proven classifications. docs/theory/classify-proofs.md proves each rule, under the same
 * labels. */
#ifndef VC_THEOREM_FACTS_H
#define VC_THEOREM_FACTS_H

#include "derive/subjects/subject.h"
#include "theorem/decimal.h"
#include "vericone/classify.h"

enum {
    VC_CASE_COUNT = 7,
    VC_CASES_ALL = 127,
    VC_CASES_FINITE = VC_CASE_A | VC_CASE_B | VC_CASE_C,
    VC_CASES_UNBOUNDED = VC_CASE_D | VC_CASE_E,
    VC_CASES_INFEASIBLE = VC_CASE_F | VC_CASE_G
};

typedef struct {
    bool known;
    bool strict; /* of a floor: no point reaches it */
    mpq_t value;
} vc_known;

/* Each flag says "proven"; false says nothing. Objectives are those of the minimised system. */
typedef struct {
    bool feasible, infeasible;
    bool interior, no_interior; /* a strictly feasible point exists, or none does */
    bool cone_interior;
    bool independent, dependent; /* its equations */
    vc_known reached;            /* a feasible point has an objective of at most this */
    vc_known floor;              /* no feasible point has less */
    vc_known distance_lower, distance_upper;
    vc_known norm;         /* no feasible point has a smaller norm */
    vc_known norm_reached; /* a feasible point has at most this norm */
} vc_system_facts;

typedef struct {
    unsigned cases; /* those not ruled out */
    bool convex, well_posed, ill_posed;
    vc_system_facts of[VC_SYSTEM_COUNT];
    const vc_operation *repair;    /* NULL, or the subject that of[VC_SYSTEM_REPAIRED] is about */
    const vc_operation *reduction; /* NULL, or the same for the reduced systems */
} vc_facts;

/* Whether the model has coordinates that its file lacks. Lengths and repairs then say nothing. */
static inline bool vc_has_added_coordinates(const vc_model *problem) {
    return vc_reading_has(problem->reading, VC_READ_CONES_LIFTED) ||
           vc_reading_has(problem->reading, VC_READ_QUADRATIC_CONES);
}

/* Initialises `out`, which may point into the certificate. */
void vc_facts_gather(const vc_model *problem, const vc_certificate *certificate, vc_facts *out);
void vc_facts_clear(vc_facts *facts);

/* Closes what the claims state under the rules. vc_facts_gather calls it. */
void vc_facts_infer(const vc_model *problem, vc_facts *facts);

/* These keep the stronger statement. */
void vc_known_raise(vc_known *known, mpq_srcptr value, bool strict);
void vc_known_lower(vc_known *known, mpq_srcptr value);

/* Whether the problem is proven to be in one of these cases. */
static inline bool vc_facts_within(const vc_facts *facts, unsigned cases) {
    return facts->cases != 0 && (facts->cases & ~cases) == 0;
}

/* The system whose points prove that the problem, or the dual, is strongly infeasible. */
static inline vc_system vc_alternative(vc_system side) {
    return side == VC_SYSTEM_PROBLEM ? VC_SYSTEM_FARKAS : VC_SYSTEM_RAY;
}

/* Of the problem or the dual. */
vc_state vc_facts_state(const vc_facts *facts, vc_system side);

/* Of the problem, the dual or the pair. */
static inline bool vc_facts_has_no_points(const vc_facts *facts, vc_system system) {
    return system == VC_SYSTEM_PAIR ? !(facts->cases & VC_CASE_A) : facts->of[system].infeasible;
}

/* The bound on the norms of a system's points, where it says something: else NULL. */
const vc_known *vc_facts_norm(const vc_facts *facts, vc_system system);

/* A phrase for the case of this number, 0 to 6. */
const char *vc_case_meaning(int number);

/* Writes the facts as sentences, one per line, each after `indent`. */
void vc_facts_describe(const vc_facts *facts, const char *indent, FILE *out);

/* Writes only the sentences on the norms of points. */
void vc_facts_describe_norms(const vc_facts *facts, const char *indent, FILE *out);

/* An unknown bound is 0, or "inf" where it is rounded up. */
vc_decimal vc_known_decimal(const vc_known *known, int significant, bool round_up);

bool vc_certificate_has_subjects(const vc_certificate *certificate);

/* Whether the claims, if true, show through derived subjects that the problem is unbounded. */
bool vc_derived_unbounded(const vc_model *problem, const vc_certificate *certificate);

/* Writes, a sentence per line, what the claims on derived subjects show about the problem. */
void vc_derived_describe(const vc_model *problem, const vc_certificate *certificate, FILE *out);

/* Whether x'Qx, for the quadratic of this row, has a sign that convexity forbids. */
bool vc_curves_wrongly(const vc_model *problem, int row, const vc_point *x);

#endif
