/* Puts questions about derived subjects to a search, and keeps the proven answers. */
#ifndef VC_COMMANDS_CLASSIFY_INQUIRY_H
#define VC_COMMANDS_CLASSIFY_INQUIRY_H

#include "commands/budgets.h"
#include "findings/derived.h"
#include "search/search.h"
#include "theorem/facts.h"

typedef struct {
    vc_findings *findings; /* of the user's problem: every claim goes to its ledger */
    vc_effort effort;      /* for the questions */
    bool low_memory;       /* Douglas-Rachford splitting only */
    vc_facts facts;        /* as of the latest claim */
    bool asked[VC_SYSTEM_COUNT][VC_ASK_COUNT];
    bool has_reduction;
    vc_operation reduction; /* the arguments of the reduced systems */
} vc_inquiry;

void vc_inquiry_init(vc_findings *findings, const vc_effort *effort, bool low_memory,
                     vc_inquiry *out);
void vc_inquiry_clear(vc_inquiry *inquiry);
/* To be called after the ledger has changed in any other way. */
void vc_inquiry_refresh(vc_inquiry *inquiry);

/* The effort, with a share of the time that is left. */
vc_effort vc_effort_share(const vc_effort *effort, double share);

/* One subject, with findings of its own. It must not be moved. */
typedef struct {
    vc_inquiry *inquiry;
    vc_operation subject;
    vc_model *model;
    vc_derived derived;
    vc_effort effort;
} vc_trial;

/* `arguments` is NULL if the subject takes none. VC_UNPROVEN if the subject does not exist for this
 * problem, or time is up. The trial must be finished even after a failure. */
vc_code vc_trial_open(vc_inquiry *inquiry, vc_subject subject, const vc_operation *arguments,
                      vc_trial *out);
/* Offers the problem's ledger the best claims for a set of goals if `code` is VC_OK, and frees the
 * trial. Like the next ones, it fails only for lack of memory. */
vc_code vc_trial_finish(vc_trial *trial, vc_code code, unsigned goals);

/* With the splitting where the interior-point method would cost far more than on the problem
 * itself. */
vc_code vc_trial_search(vc_trial *trial, vc_search_method *search);

static inline const vc_claim *vc_trial_best(const vc_trial *trial, vc_goal goal) {
    return vc_ledger_best(trial->derived.findings.ledger, goal);
}

static inline vc_code vc_trial_offer(vc_trial *trial, vc_goal goal, const vc_point *point) {
    return vc_findings_offer_point(&trial->derived.findings, &trial->effort, goal, false, point);
}

/* Asks whether a subject is feasible. `arguments` may be NULL. Each question is asked once. */
vc_code vc_ask(vc_inquiry *inquiry, vc_system system, vc_question question,
               const vc_operation *arguments);

static inline int64_t vc_coordinate_count(const vc_model *model) {
    return (int64_t)model->variables.size + model->rows.size;
}

static inline bool vc_is_small(const vc_model *model) {
    return vc_coordinate_count(model) <= VC_SMALL_COORDINATES;
}

#endif
