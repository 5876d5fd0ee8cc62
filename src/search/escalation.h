/* The one precision loop, which reads a table of stages. See docs/internals/escalation.md. */
#ifndef VC_SEARCH_ESCALATION_H
#define VC_SEARCH_ESCALATION_H

#include "search/search.h"

/* The derived models that a search may make. Each is searched in a narrower scope than that of the
 * stage that makes it, so the searches end. */
typedef enum { VC_SCOPE_DIRECT, VC_SCOPE_FACES, VC_SCOPE_EQUATIONS, VC_SCOPE_ALL } vc_scope;

typedef struct {
    vc_findings *findings;
    const vc_effort *effort;
    vc_error *error;
    vc_scope scope;
    vc_descent_method *descent; /* may be NULL */
    bool insists[2];            /* as in vc_ipm_request */
    bool lacks_interior;
    /* The loop's own. */
    int bits;
    vc_solver *solver;      /* NULL before the first run, and if the model cannot have one */
    vc_ipm_request request; /* of the latest run, as is the next */
    vc_ipm_summary summary; /* its bits are 0 before the first */
} vc_escalation;

typedef enum {
    VC_ONCE,          /* the first time that it applies */
    VC_PER_PRECISION, /* each time */
    VC_AT_END         /* after the last precision */
} vc_timing;

/* Rows that share a `run` are one stage with several occasions, and take only the first of them. */
typedef struct {
    const char *name;
    vc_timing timing;
    vc_scope scope;                          /* the least that it needs */
    bool (*applies)(const vc_escalation *e); /* NULL for always */
    vc_code (*run)(vc_escalation *e);        /* any code but VC_OK ends the search */
    bool even_if_over;
} vc_stage;

/* Takes at most 64 stages in order, at each precision, until `is_over` or no precision is left. The
 * table ends with a row that has no name. */
vc_code vc_escalate(vc_escalation *e, const vc_stage *stages,
                    bool (*is_over)(const vc_escalation *e));

/* Runs the interior-point method on from where it stands. */
vc_code vc_escalation_run(vc_escalation *e);

/* Frees the method's work space for a proof, or for another solver. */
void vc_escalation_make_room(vc_escalation *e);

#endif
