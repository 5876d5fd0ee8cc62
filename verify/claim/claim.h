/* Claims and certificates, as plain data. Nothing here is known to be true. */
#ifndef VC_CLAIM_CLAIM_H
#define VC_CLAIM_CLAIM_H

#include "claim/witness.h"

enum { VC_NAME_SIZE = 32 };

/* A named exact operation on a model, with its arguments. See derive/steps/step.h and
 * derive/subjects/derive.h. */
typedef struct {
    char name[VC_NAME_SIZE];
    int argument_count;
    vc_combination *arguments;
} vc_operation;

/* Sets the name, and makes `argument_count` empty arguments. */
vc_code vc_operation_init(vc_operation *operation, const char *name, int argument_count);
void vc_operation_clear(vc_operation *operation);
vc_code vc_operation_copy(const vc_operation *operation, vc_operation *out);

/* One statement about the subject, which is a model to be minimised:
 *   UPPER       a feasible point has an objective of at most `bound`. With `strict`, it lies in
 *               the interior of every cone, and strictly between the ends of a box that differ.
 *   LOWER       no feasible point has an objective below `bound`.
 *   INFEASIBLE  no point is feasible.
 *   RAY         an improving ray exists.
 * The steps turn the subject and the goal into those that the witness is about. */
typedef struct {
    vc_operation subject; /* with an empty name, the problem itself */
    bool assumed;         /* UPPER or LOWER of the problem itself, under the assumptions */
    vc_goal goal;
    bool strict;
    mpq_t bound;
    vc_operation value; /* with a name, an algebraic number that is the bound, and sharper */
    int step_count;
    vc_operation *steps;
    int evidence_count;
    vc_operation *evidence; /* explicit exact data that the witness needs beyond its point */
    vc_witness witness;
    /* In place of a witness, the text of a tree (see tree/walk.h), or the file that continues with
     * it. Whoever proves the claim reads it from there. */
    char *tree;
    struct vc_tokens *tree_stream;
} vc_claim;

static inline bool vc_claim_has_tree(const vc_claim *claim) {
    return claim->tree || claim->tree_stream;
}

vc_claim *vc_claim_new(vc_goal goal); /* NULL when memory is short */
void vc_claim_free(vc_claim *claim);
vc_code vc_claim_copy(const vc_claim *claim, vc_claim **out);
/* Keeps only what theorem/ reads of a claim: its statement, the names of its steps, and the witness
 * of a claim with a subject. */
void vc_claim_drop_proof(vc_claim *claim);

/* Puts copies of `steps` before the claim's own, and gives it the goal that they start from. */
vc_code vc_claim_prepend(vc_claim *claim, vc_goal goal, const vc_operation *steps, int count);

typedef enum { VC_LIMIT_ENTRY, VC_LIMIT_EIGENVALUE, VC_LIMIT_TRACE } vc_limit_kind;

/* An a priori bound that holds at points arbitrarily close to optimal. */
typedef struct {
    bool dual;   /* on the multipliers of the coordinates, not on their values */
    bool is_row; /* the space of `index` */
    vc_limit_kind kind;
    int index; /* a coordinate for ENTRY, otherwise a block; -1 for all that the kind fits */
    mpq_t bound;
} vc_assumption;

/* Zeroed memory is the empty certificate. The radii of a family are those of the model. */
typedef struct {
    int assumption_count;
    vc_assumption *assumptions;
    int claim_count;
    vc_claim **claims;
} vc_certificate;

void vc_certificate_clear(vc_certificate *certificate);

#endif
