/* The names of derived subjects. docs/theory/classify-proofs.md specifies each. */
#ifndef VC_DERIVE_SUBJECTS_SUBJECT_H
#define VC_DERIVE_SUBJECTS_SUBJECT_H

#include "claim/claim.h"

/* A subject puts a question to a system. */
typedef enum {
    VC_SYSTEM_PROBLEM,
    VC_SYSTEM_DUAL,
    VC_SYSTEM_FARKAS,    /* its points are the Farkas certificates */
    VC_SYSTEM_RAY,       /* its points are the improving rays */
    VC_SYSTEM_PAIR,      /* its points are the primal-dual solutions with no gap */
    VC_SYSTEM_CURVATURE, /* bounded below exactly when the quadratics are convex */
    VC_SYSTEM_REPAIRED,  /* two arguments: what is added to b, and to c */
    VC_SYSTEM_REDUCED,   /* the conic form, after the steps that its arguments spell out */
    VC_SYSTEM_REDUCED_DUAL,
    VC_SYSTEM_REDUCED_PAIR,
    VC_SYSTEM_COUNT
} vc_system;

typedef enum {
    VC_ASK_ITSELF,
    VC_ASK_FEASIBLE,      /* the system with no objective */
    VC_ASK_INTERIOR,      /* feasible exactly when the system is strictly feasible */
    VC_ASK_CONE_INTERIOR, /* the same, but a point may touch the ends of boxes */
    VC_ASK_LEVEL,         /* argument t: feasible exactly when a point has an objective <= t */
    VC_ASK_BELOW,         /* argument t: feasible exactly when a point has an objective < t */
    VC_ASK_DISTANCE,      /* the least norm of a change of b that makes the system feasible */
    VC_ASK_NORM,          /* the least norm of a feasible point */
    VC_ASK_EQUATIONS,     /* the equations alone, with another right-hand side */
    VC_ASK_COUNT
} vc_question;

typedef struct {
    vc_system system;
    vc_question question;
} vc_subject;

static inline bool vc_system_is_reduced(vc_system system) {
    return system >= VC_SYSTEM_REDUCED;
}

/* Names the subject, and makes its empty arguments. A reduced system gets none. */
vc_code vc_subject_operation(vc_subject subject, vc_operation *out);

/* False unless the operation is a subject with well-formed arguments. */
bool vc_subject_parse(const vc_operation *operation, vc_subject *out);

/* The t of a parsed LEVEL or BELOW subject: its argument's one term, or 0 if that has none. */
void vc_subject_level(const vc_operation *operation, mpq_ptr out);

#endif
