#include "derived/derive.h"

#include "derived/copy.h"
#include "derived/questions.h"
#include "derived/subject.h"
#include "steps/step.h"

#include <math.h>

static vc_code refuse_quadratics(vc_error *error) {
    return vc_fail(error, VC_UNSUPPORTED, "this subject does not exist for these quadratic terms");
}

/* Both problems, and objective + dual's objective <= 0, where the dual is a minimisation. */
static vc_code build_pair(vc_builder *builder, const vc_model *problem, vc_error *error) {
    if (problem->quadratic_count > 0) {
        return refuse_quadratics(error);
    }
    vc_model *dual = NULL;
    VC_TRY(vc_model_dual(problem, &dual, error));
    vc_copy_constraints(builder, problem);
    int first = vc_copy_constraints(builder, dual);
    int row = vc_append_at_least(builder, VC_ROWS, 0);
    vc_copy_objective(builder, problem, row, -1, 0, VC_CONSTANT_COLUMN);
    vc_copy_objective(builder, dual, row, -1, first, VC_CONSTANT_COLUMN);
    vc_model_free(dual);
    return VC_OK;
}

/* Adds sign * z'Qz/2 to the objective, over new variables z. `copy` maps variables to them, and
 * holds those of earlier calls too. */
static void add_own_copy(vc_builder *builder, const vc_quadratic *quadratic, int sign, int *copy) {
    int first = vc_builder_size(builder, VC_VARIABLES);
    for (int k = 0; k < quadratic->count; k++) {
        int ends[2] = {quadratic->first[k], quadratic->second[k]};
        for (int e = 0; e < 2; e++) {
            if (copy[ends[e]] < first) {
                copy[ends[e]] = vc_append_free(builder, VC_VARIABLES, 1);
            }
        }
        vc_builder_quadratic(builder, VC_OBJECTIVE_ROW, copy[ends[0]], copy[ends[1]],
                             vc_copy_number(builder, quadratic->value[k], sign));
    }
}

/* The objective and each row with an upper end must be convex, each with a lower end concave. */
static vc_code build_curvature(vc_builder *builder, const vc_model *problem) {
    int *copy = VC_NEW(int, problem->variables.size);
    if (!copy) {
        return VC_NO_MEMORY;
    }
    for (int j = 0; j < problem->variables.size; j++) {
        copy[j] = -1;
    }
    for (int k = 0; k < problem->quadratic_count; k++) {
        const vc_quadratic *quadratic = &problem->quadratics[k];
        int row = quadratic->row;
        const vc_block *box = row == VC_OBJECTIVE_ROW ? NULL : vc_space_block(&problem->rows, row);
        if (!box || box->upper[row - box->start].value != INFINITY) {
            add_own_copy(builder, quadratic, 1, copy);
        }
        if (box && box->lower[row - box->start].value != -INFINITY) {
            add_own_copy(builder, quadratic, -1, copy);
        }
    }
    free(copy);
    return VC_OK;
}

static bool fits(const vc_combination *change, int size) {
    return change->count == 0 || change->terms[change->count - 1].index < size;
}

static vc_code build_repaired(vc_builder *builder, const vc_model *problem, const vc_combination *b,
                              const vc_combination *c, vc_error *error) {
    if (!fits(b, problem->rows.size) || !fits(c, problem->variables.size)) {
        return vc_fail(error, VC_BAD_INPUT, "a repair changes a coordinate that does not exist");
    }
    vc_copy_constraints(builder, problem);
    vc_copy_objective(builder, problem, VC_OBJECTIVE_ROW, 1, 0, VC_CONSTANT_COLUMN);
    if (problem->quadratic_count > 0 && problem->quadratics[0].row == VC_OBJECTIVE_ROW) {
        vc_copy_quadratic(builder, &problem->quadratics[0], VC_OBJECTIVE_ROW, 0);
    }
    for (int k = 0; k < b->count; k++) {
        vc_builder_add(builder, b->terms[k].index, VC_CONSTANT_COLUMN,
                       vc_builder_number(builder, b->terms[k].value));
    }
    for (int k = 0; k < c->count; k++) {
        vc_builder_add(builder, VC_OBJECTIVE_ROW, c->terms[k].index,
                       vc_builder_number(builder, c->terms[k].value));
    }
    return VC_OK;
}

static vc_code derive_system(const vc_model *problem, vc_system system,
                             const vc_operation *operation, vc_model **out, vc_error *error) {
    if (system == VC_SYSTEM_DUAL || system == VC_SYSTEM_FARKAS || system == VC_SYSTEM_RAY) {
        if (vc_model_has_quadratic_rows(problem)) {
            return refuse_quadratics(error);
        }
        return system == VC_SYSTEM_DUAL     ? vc_model_dual(problem, out, error)
               : system == VC_SYSTEM_FARKAS ? vc_model_farkas_system(problem, out, error)
                                            : vc_model_ray_system(problem, out, error);
    }
    vc_builder *builder = vc_builder_new();
    if (!builder) {
        return VC_NO_MEMORY;
    }
    const vc_combination *changes = operation->arguments;
    vc_code code = system == VC_SYSTEM_PAIR ? build_pair(builder, problem, error)
                   : system == VC_SYSTEM_CURVATURE
                       ? build_curvature(builder, problem)
                       : build_repaired(builder, problem, &changes[0], &changes[1], error);
    return vc_copy_finish(builder, code, out, error);
}

static vc_code build_at_level(vc_builder *builder, const vc_model *system, vc_question question,
                              const vc_operation *operation) {
    mpq_t level;
    mpq_init(level);
    vc_subject_level(operation, level);
    vc_code code = VC_OK;
    if (question == VC_ASK_LEVEL) {
        vc_ask_level(builder, system, level);
    } else {
        code = vc_ask_below(builder, system, level);
    }
    mpq_clear(level);
    return code;
}

static vc_code build_question(vc_builder *builder, const vc_model *system, vc_question question,
                              const vc_operation *operation, vc_error *error) {
    bool linear_rows = !vc_model_has_quadratic_rows(system);
    switch (question) {
    case VC_ASK_INTERIOR:
    case VC_ASK_CONE_INTERIOR:
        return linear_rows ? vc_ask_interior(builder, system, question == VC_ASK_INTERIOR)
                           : refuse_quadratics(error);
    case VC_ASK_LEVEL:
    case VC_ASK_BELOW:
        return system->quadratic_count == 0 ? build_at_level(builder, system, question, operation)
                                            : refuse_quadratics(error);
    case VC_ASK_EQUATIONS:
        return linear_rows ? vc_ask_equations(builder, system) : refuse_quadratics(error);
    case VC_ASK_DISTANCE:
        vc_ask_distance(builder, system);
        return VC_OK;
    case VC_ASK_NORM:
        vc_ask_norm(builder, system);
        return VC_OK;
    default:
        vc_copy_constraints(builder, system);
        return VC_OK;
    }
}

static vc_code derive_question(const vc_model *system, vc_question question,
                               const vc_operation *operation, vc_model **out, vc_error *error) {
    vc_builder *builder = vc_builder_new();
    if (!builder) {
        return VC_NO_MEMORY;
    }
    return vc_copy_finish(builder, build_question(builder, system, question, operation, error), out,
                          error);
}

vc_code vc_derive(const vc_model *problem, const vc_operation *subject, vc_model **out,
                  vc_error *error) {
    *out = NULL;
    vc_subject parsed;
    if (!subject->name[0] || !vc_subject_parse(subject, &parsed)) {
        return vc_fail(error, VC_BAD_INPUT, "the subject is unknown, or its arguments are wrong");
    }
    if (vc_model_is_family(problem)) {
        return vc_fail(error, VC_UNSUPPORTED, "a problem with interval data has no subjects");
    }
    if (parsed.system == VC_SYSTEM_PROBLEM) {
        return derive_question(problem, parsed.question, subject, out, error);
    }
    if (parsed.question == VC_ASK_ITSELF) {
        return derive_system(problem, parsed.system, subject, out, error);
    }
    vc_model *system = NULL;
    VC_TRY(derive_system(problem, parsed.system, subject, &system, error));
    vc_code code = derive_question(system, parsed.question, subject, out, error);
    vc_model_free(system);
    return code;
}
