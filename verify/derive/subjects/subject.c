#include "derive/subjects/subject.h"

#include <string.h>

static const char *const system_names[VC_SYSTEM_COUNT] = {
    "",          "dual",     "farkas",  "ray",          "pair",
    "curvature", "repaired", "reduced", "reduced-dual", "reduced-pair"};
static const char *const question_names[VC_ASK_COUNT] = {
    "", "feasible", "interior", "cone-interior", "level", "below", "distance", "norm", "equations"};

static bool takes_level(vc_subject subject) {
    return subject.question == VC_ASK_LEVEL || subject.question == VC_ASK_BELOW;
}

static bool exists(vc_subject subject) {
    switch (subject.system) {
    case VC_SYSTEM_PROBLEM:
    case VC_SYSTEM_DUAL:
        return true;
    case VC_SYSTEM_CURVATURE:
        return subject.question == VC_ASK_ITSELF;
    case VC_SYSTEM_REPAIRED:
        return subject.question == VC_ASK_ITSELF || subject.question == VC_ASK_FEASIBLE ||
               subject.question == VC_ASK_INTERIOR;
    default:
        return !takes_level(subject);
    }
}

static int argument_count(vc_subject subject) {
    return subject.system == VC_SYSTEM_REPAIRED ? 2 : takes_level(subject);
}

static void write_name(vc_subject subject, char name[VC_NAME_SIZE]) {
    const char *system = system_names[subject.system];
    const char *question = question_names[subject.question];
    snprintf(name, VC_NAME_SIZE, "%s%s%s", system, *system && *question ? "-" : "", question);
}

vc_code vc_subject_operation(vc_subject subject, vc_operation *out) {
    char name[VC_NAME_SIZE];
    write_name(subject, name);
    return vc_operation_init(out, name, argument_count(subject));
}

static bool arguments_fit(const vc_operation *operation, vc_subject subject) {
    if (vc_system_is_reduced(subject.system)) {
        return true; /* each step checks its own */
    }
    if (operation->argument_count != argument_count(subject)) {
        return false;
    }
    for (int k = 0; k < operation->argument_count; k++) {
        if (!vc_combination_is_ordered(&operation->arguments[k], INT64_MAX)) {
            return false;
        }
    }
    return !takes_level(subject) || operation->arguments[0].count <= 1;
}

bool vc_subject_parse(const vc_operation *operation, vc_subject *out) {
    for (int system = 0; system < VC_SYSTEM_COUNT; system++) {
        for (int question = 0; question < VC_ASK_COUNT; question++) {
            char name[VC_NAME_SIZE];
            *out = (vc_subject){(vc_system)system, (vc_question)question};
            write_name(*out, name);
            if (strncmp(name, operation->name, VC_NAME_SIZE) == 0) {
                return exists(*out) && arguments_fit(operation, *out);
            }
        }
    }
    return false;
}

void vc_subject_level(const vc_operation *operation, mpq_ptr out) {
    if (operation->arguments[0].count > 0) {
        mpq_set(out, operation->arguments[0].terms[0].value);
    } else {
        mpq_set_ui(out, 0, 1);
    }
}
