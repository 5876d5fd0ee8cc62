#include "search/escalation.h"

#include "findings/precision.h"

#include <math.h>

vc_code vc_escalation_run(vc_escalation *e) {
    e->summary.progress.bits = e->bits;
    if (!e->solver) {
        VC_TRY(vc_solver_new(e->findings->model, e->effort, &e->solver, e->error));
    }
    return vc_solver_run(e->solver, &e->request, &e->summary);
}

void vc_escalation_make_room(vc_escalation *e) {
    if (e->solver) {
        vc_solver_release_work(e->solver);
    }
}

/* VC_UNPROVEN when no higher precision is to be had. */
static vc_code raise_precision(vc_escalation *e) {
    int refused = 0;
    int bits = vc_next_precision(e->findings, e->effort, &e->summary, &refused);
    if (refused > 0) {
        vc_findings_note(e->findings, "Going on to %d bits would take long, and was not tried.",
                         refused);
    }
    vc_error cause = {{0}};
    VC_TRY(bits > 0 ? VC_OK : VC_UNPROVEN);
    vc_code code = vc_solver_set_precision(e->solver, bits, &cause);
    if (code == VC_OK) {
        e->bits = bits;
    } else if (code != VC_NO_MEMORY && code != VC_STOPPED) {
        vc_findings_note(e->findings, "There is no going on to %d bits: %.300s", bits,
                         cause.message);
    }
    return code == VC_OK || code == VC_NO_MEMORY ? code : VC_UNPROVEN;
}

typedef struct {
    const vc_stage *stages;
    bool (*is_over)(const vc_escalation *e);
    uint64_t spent; /* a bit per row */
} table;

static vc_code run_stage(vc_escalation *e, table *t, const vc_stage *stage) {
    for (int k = 0; stage->timing != VC_PER_PRECISION && t->stages[k].name; k++) {
        t->spent |= (uint64_t)(t->stages[k].run == stage->run) << k;
    }
    bool had_time = !vc_should_stop(e->effort);
    vc_code code = stage->run(e);
    if (had_time && vc_should_stop(e->effort)) {
        vc_findings_note(e->findings, "The stop came in the stage \"%s\".", stage->name);
    }
    return code == VC_STOPPED ? VC_OK : code;
}

static vc_code run_stages(vc_escalation *e, table *t, bool at_end) {
    for (int k = 0; t->stages[k].name; k++) {
        const vc_stage *stage = &t->stages[k];
        if ((stage->timing == VC_AT_END) == at_end && !(t->spent >> k & 1) &&
            stage->scope <= e->scope && (!stage->applies || stage->applies(e)) &&
            (stage->even_if_over || !t->is_over(e))) {
            VC_TRY(run_stage(e, t, stage));
        }
    }
    return VC_OK;
}

static vc_code climb(vc_escalation *e, table *t) {
    vc_code code = VC_OK;
    while (code == VC_OK) {
        VC_TRY(run_stages(e, t, false));
        code = e->solver && !t->is_over(e) ? raise_precision(e) : VC_UNPROVEN;
    }
    VC_TRY(vc_tolerate(code));
    return run_stages(e, t, true);
}

vc_code vc_escalate(vc_escalation *e, const vc_stage *stages,
                    bool (*is_over)(const vc_escalation *e)) {
    e->bits = 53;
    e->summary = (vc_ipm_summary){.outcome = VC_IPM_STOPPED, .log10_error = INFINITY};
    vc_code code = climb(e, &(table){stages, is_over, 0});
    vc_solver_free(e->solver);
    e->solver = NULL;
    return code;
}
