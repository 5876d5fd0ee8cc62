#include "claim/claim.h"

#include <string.h>

vc_code vc_operation_init(vc_operation *operation, const char *name, int argument_count) {
    *operation = (vc_operation){0};
    snprintf(operation->name, sizeof operation->name, "%s", name);
    operation->arguments = VC_NEW(vc_combination, argument_count);
    if (!operation->arguments) {
        return VC_NO_MEMORY;
    }
    operation->argument_count = argument_count;
    return VC_OK;
}

static void free_arguments(vc_operation *operation) {
    for (int k = 0; k < operation->argument_count; k++) {
        vc_combination_clear(&operation->arguments[k]);
    }
    free(operation->arguments);
    operation->arguments = NULL;
    operation->argument_count = 0;
}

void vc_operation_clear(vc_operation *operation) {
    free_arguments(operation);
    *operation = (vc_operation){0};
}

vc_code vc_operation_copy(const vc_operation *operation, vc_operation *out) {
    VC_TRY(vc_operation_init(out, operation->name, operation->argument_count));
    for (int k = 0; k < operation->argument_count; k++) {
        if (vc_combination_copy(&operation->arguments[k], &out->arguments[k]) != VC_OK) {
            vc_operation_clear(out);
            return VC_NO_MEMORY;
        }
    }
    return VC_OK;
}

static void free_operations(vc_operation *operations, int count) {
    for (int k = 0; k < count; k++) {
        vc_operation_clear(&operations[k]);
    }
    free(operations);
}

vc_claim *vc_claim_new(vc_goal goal) {
    vc_claim *claim = VC_NEW(vc_claim, 1);
    if (claim) {
        claim->goal = goal;
        mpq_init(claim->bound);
        vc_witness_init(&claim->witness);
    }
    return claim;
}

void vc_claim_free(vc_claim *claim) {
    if (!claim) {
        return;
    }
    vc_operation_clear(&claim->subject);
    vc_operation_clear(&claim->value);
    free_operations(claim->evidence, claim->evidence_count);
    free_operations(claim->steps, claim->step_count);
    mpq_clear(claim->bound);
    vc_witness_clear(&claim->witness);
    free(claim->tree);
    free(claim);
}

void vc_claim_drop_proof(vc_claim *claim) {
    free(claim->tree);
    claim->tree = NULL;
    claim->tree_stream = NULL;
    for (int k = 0; k < claim->step_count; k++) {
        free_arguments(&claim->steps[k]);
    }
    for (int k = 0; k < claim->evidence_count; k++) {
        free_arguments(&claim->evidence[k]);
    }
    if (claim->subject.name[0] == '\0') {
        vc_witness_clear(&claim->witness);
        vc_witness_init(&claim->witness);
    }
}

vc_code vc_claim_prepend(vc_claim *claim, vc_goal goal, const vc_operation *steps, int count) {
    vc_operation *joined = VC_NEW(vc_operation, count + claim->step_count);
    if (!joined) {
        return VC_NO_MEMORY;
    }
    for (int k = 0; k < count; k++) {
        if (vc_operation_copy(&steps[k], &joined[k]) != VC_OK) {
            free_operations(joined, k);
            return VC_NO_MEMORY;
        }
    }
    for (int k = 0; k < claim->step_count; k++) {
        joined[count + k] = claim->steps[k];
    }
    free(claim->steps);
    claim->steps = joined;
    claim->step_count += count;
    claim->goal = goal;
    return VC_OK;
}

static vc_code copy_fields(const vc_claim *claim, vc_claim *copy) {
    copy->assumed = claim->assumed;
    copy->strict = claim->strict;
    mpq_set(copy->bound, claim->bound);
    VC_TRY(vc_operation_copy(&claim->subject, &copy->subject));
    VC_TRY(vc_claim_prepend(copy, claim->goal, claim->steps, claim->step_count));
    VC_TRY(vc_operation_copy(&claim->value, &copy->value));
    copy->evidence = VC_NEW(vc_operation, claim->evidence_count);
    VC_TRY(copy->evidence ? VC_OK : VC_NO_MEMORY);
    for (; copy->evidence_count < claim->evidence_count; copy->evidence_count++) {
        int k = copy->evidence_count;
        VC_TRY(vc_operation_copy(&claim->evidence[k], &copy->evidence[k]));
    }
    VC_TRY(vc_duplicate(claim->tree, claim->tree ? strlen(claim->tree) + 1 : 0, 1, &copy->tree));
    vc_witness_clear(&copy->witness);
    return vc_witness_copy(&claim->witness, &copy->witness);
}

vc_code vc_claim_copy(const vc_claim *claim, vc_claim **out) {
    *out = vc_claim_new(claim->goal);
    vc_code code = *out ? copy_fields(claim, *out) : VC_NO_MEMORY;
    if (code != VC_OK) {
        vc_claim_free(*out);
        *out = NULL;
    }
    return code;
}

void vc_certificate_clear(vc_certificate *certificate) {
    for (int k = 0; k < certificate->assumption_count; k++) {
        mpq_clear(certificate->assumptions[k].bound);
    }
    free(certificate->assumptions);
    for (int k = 0; k < certificate->claim_count; k++) {
        vc_claim_free(certificate->claims[k]);
    }
    free(certificate->claims);
    *certificate = (vc_certificate){0};
}
