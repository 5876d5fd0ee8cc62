/* Dispatches to the engine of the current precision. */
#include "ipm/ipm.h"

#include "ipm/engine.h"
#include "precisions.h"

#define DECLARE(bits) extern const vc_engine_methods vc_engine_table_##bits;
VC_FOR_EACH_PRECISION(DECLARE)
#define ADDRESS(bits) &vc_engine_table_##bits,
static const vc_engine_methods *const tables[] = {VC_FOR_EACH_PRECISION(ADDRESS) NULL};

struct vc_ipm {
    const vc_effort *effort;
    vc_team *team;
    vc_form *form;
    const vc_engine_methods *methods;
    void *engine;
};

static const vc_engine_methods *methods_for(int bits) {
    const vc_engine_methods *const *table = tables;
    while (*table && (*table)->bits < bits) {
        table++;
    }
    return *table;
}

int vc_ipm_precision(int bits) {
    const vc_engine_methods *methods = methods_for(bits);
    return methods ? methods->bits : 0;
}

static vc_code explained(vc_code code, vc_error *error) {
    return code == VC_NO_MEMORY ? vc_fail(error, code, "%s", vc_code_text(code)) : code;
}

static vc_code set_up(vc_ipm *ipm, const vc_model *program, vc_error *error) {
    VC_TRY(vc_team_new(ipm->effort->threads, &ipm->team));
    VC_TRY(vc_form_new(program, &ipm->form));
    return ipm->methods->create(ipm->form, ipm->effort, ipm->team, &ipm->engine, error);
}

vc_code vc_ipm_new(const vc_model *program, const vc_effort *effort, vc_ipm **out,
                   vc_error *error) {
    vc_ipm *ipm = VC_NEW(vc_ipm, 1);
    if (!ipm) {
        return explained(VC_NO_MEMORY, error);
    }
    ipm->effort = effort;
    ipm->methods = tables[0];
    vc_code code = set_up(ipm, program, error);
    if (code != VC_OK) {
        vc_ipm_free(ipm);
        return explained(code, error);
    }
    *out = ipm;
    return VC_OK;
}

void vc_ipm_free(vc_ipm *ipm) {
    if (ipm) {
        ipm->methods->destroy(ipm->engine);
        vc_form_free(ipm->form);
        vc_team_free(ipm->team);
        free(ipm);
    }
}

static void replace_engine(vc_ipm *ipm, const vc_engine_methods *methods, void *engine) {
    ipm->methods->destroy(ipm->engine);
    ipm->methods = methods;
    ipm->engine = engine;
}

vc_code vc_ipm_set_precision(vc_ipm *ipm, int bits, vc_error *error) {
    const vc_engine_methods *methods = methods_for(bits);
    if (!methods) {
        return vc_fail(error, VC_LIMIT, "this build has no precision of %d bits", bits);
    }
    if (methods == ipm->methods) {
        return VC_OK;
    }
    vc_ipm_release_work(ipm);
    void *engine = NULL;
    VC_TRY(explained(methods->create(ipm->form, ipm->effort, ipm->team, &engine, error), error));
    mpq_t value;
    mpq_init(value);
    for (int64_t k = 0; ipm->methods->export_entry(ipm->engine, k, value); k++) {
        methods->import_entry(engine, k, value);
    }
    mpq_clear(value);
    replace_engine(ipm, methods, engine);
    return VC_OK;
}

vc_code vc_ipm_restart(vc_ipm *ipm, const vc_model *program) {
    if (vc_form_rebind(ipm->form, program)) {
        return ipm->methods->restart(ipm->engine);
    }
    vc_form *form = NULL;
    void *engine = NULL;
    VC_TRY(vc_form_new(program, &form));
    vc_code code = ipm->methods->create(form, ipm->effort, ipm->team, &engine, NULL);
    if (code != VC_OK) {
        vc_form_free(form);
        return code;
    }
    replace_engine(ipm, ipm->methods, engine);
    vc_form_free(ipm->form);
    ipm->form = form;
    return VC_OK;
}

vc_code vc_ipm_start_from(vc_ipm *ipm, const vc_point *x, const vc_point *z, double error) {
    return ipm->methods->start_from(ipm->engine, x, z, error);
}

vc_code vc_ipm_run(vc_ipm *ipm, const vc_ipm_request *request, vc_ipm_summary *summary) {
    return ipm->methods->run(ipm->engine, request, summary);
}

void vc_ipm_release_work(vc_ipm *ipm) {
    ipm->methods->release_work(ipm->engine);
}

vc_code vc_ipm_point(const vc_ipm *ipm, vc_point_choice choice, vc_point *x, vc_point *z) {
    return ipm->methods->point(ipm->engine, choice, x, z);
}

void vc_ipm_balance(const vc_ipm *ipm, double *balance) {
    ipm->methods->balance(ipm->engine, balance);
}
