#include "claim/witness.h"

#include <string.h>

void vc_witness_init(vc_witness *witness) {
    memset(witness, 0, sizeof *witness);
    mpq_init(witness->radius);
}

void vc_dependencies_free(vc_dependency *dependencies, int count) {
    for (int k = 0; dependencies && k < count; k++) {
        vc_combination_clear(&dependencies[k].combination);
    }
    free(dependencies);
}

void vc_convexities_free(vc_convexity *convexity, int count) {
    for (int k = 0; convexity && k < count; k++) {
        free(convexity[k].kept);
        vc_dependencies_free(convexity[k].dependents, convexity[k].dependent_count);
    }
    free(convexity);
}

void vc_witness_clear(vc_witness *witness) {
    vc_point_clear(&witness->point);
    free(witness->role);
    free(witness->scale);
    free(witness->held);
    vc_dependencies_free(witness->implied, witness->implied_count);
    vc_convexities_free(witness->convexity, witness->convexity_count);
    mpq_clear(witness->radius);
}

/* A copy of an array that may be absent. Records a failure in `code`. */
static void *duplicate(const void *array, int count, size_t size, vc_code *code) {
    void *copy = NULL;
    if (vc_duplicate(array, (size_t)count, size, &copy) != VC_OK) {
        *code = VC_NO_MEMORY;
    }
    return copy;
}

static vc_dependency *duplicate_dependencies(const vc_dependency *from, int count, vc_code *code) {
    vc_dependency *copy = duplicate(from, count, sizeof *from, code);
    for (int k = 0; copy && k < count; k++) {
        if (vc_combination_copy(&from[k].combination, &copy[k].combination) != VC_OK) {
            *code = VC_NO_MEMORY;
        }
    }
    return copy;
}

vc_code vc_convexities_copy(const vc_convexity *convexity, int count, vc_convexity **out) {
    vc_code code = VC_OK;
    vc_convexity *copy = duplicate(convexity, count, sizeof *convexity, &code);
    for (int k = 0; copy && k < count; k++) {
        const vc_convexity *from = &convexity[k];
        copy[k].kept = duplicate(from->kept, from->kept_count, sizeof(int), &code);
        copy[k].dependents = duplicate_dependencies(from->dependents, from->dependent_count, &code);
    }
    if (code != VC_OK) {
        vc_convexities_free(copy, count);
        copy = NULL;
    }
    *out = copy;
    return code;
}

vc_code vc_witness_copy(const vc_witness *witness, vc_witness *out) {
    vc_witness_init(out);
    mpq_set(out->radius, witness->radius);
    vc_code code = vc_point_copy(&witness->point, &out->point);
    out->role = duplicate(witness->role, witness->point.size, sizeof *out->role, &code);
    out->scale = duplicate(witness->scale, witness->point.size, sizeof *out->scale, &code);
    out->held_count = witness->held_count;
    out->held = duplicate(witness->held, witness->held_count, sizeof *out->held, &code);
    out->implied_count = witness->implied_count;
    out->implied = duplicate_dependencies(witness->implied, witness->implied_count, &code);
    VC_TRY(code);
    out->convexity_count = witness->convexity_count;
    return vc_convexities_copy(witness->convexity, witness->convexity_count, &out->convexity);
}

int vc_unknown_count(const vc_model *model, vc_goal goal) {
    if (vc_goal_is_primal(goal)) {
        return model->variables.size;
    }
    return model->rows.size + (model->quadratic_count > 0 ? model->variables.size : 0);
}

int vc_image_count(const vc_model *model, vc_goal goal) {
    if (!vc_goal_is_primal(goal)) {
        return model->variables.size;
    }
    int products = goal == VC_GOAL_RAY ? model->quadratic_count : 0;
    return model->rows.size + products * model->variables.size;
}
