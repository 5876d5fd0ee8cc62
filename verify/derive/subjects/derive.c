#include "derive/subjects/derive.h"

#include "derive/subjects/copy.h"
#include "derive/subjects/questions.h"
#include "derive/subjects/systems.h"

static vc_code refuse_quadratics(vc_error *error) {
    return vc_fail(error, VC_UNSUPPORTED, "this subject does not exist for these quadratic terms");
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
        return vc_derive_system(problem, parsed.system, subject, out, error);
    }
    vc_model *system = NULL;
    VC_TRY(vc_derive_system(problem, parsed.system, subject, &system, error));
    vc_code code = derive_question(system, parsed.question, subject, out, error);
    vc_model_free(system);
    return code;
}
