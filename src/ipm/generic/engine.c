/* The life of an engine, and its table for the dispatcher. */
#include "ipm/engine.h"

#include "ipm/generic/state.h"

static void release_work(void *self) {
    vc_engine *engine = self;
    vc_newton_free(engine->newton);
    engine->newton = NULL;
    vc_iterate_hold(&engine->spare, NULL);
}

static void forget_iterates(vc_engine *engine) {
    vc_seek_clear(&engine->seek);
    vc_iterate_hold(&engine->current, NULL);
    vc_iterate_hold(&engine->best, NULL);
    vc_iterate_hold(&engine->sound, NULL);
}

static void destroy(void *self) {
    vc_engine *engine = self;
    if (engine) {
        release_work(engine);
        forget_iterates(engine);
        vc_data_clear(&engine->data);
        free(engine);
    }
}

static vc_code start(vc_engine *engine) {
    const vc_form *form = engine->data.form;
    vc_iterate *point = vc_iterate_new(form);
    if (!point) {
        return VC_NO_MEMORY;
    }
    for (int k = VC_SHAPE_NONNEGATIVE; k < form->shape_count; k++) {
        vc_cone_methods_of(form, k)->unit(&form->shapes[k], point);
    }
    point->tau = point->kappa = real_of(1);
    point->measures.error = INFINITY;
    forget_iterates(engine);
    engine->current = point;
    vc_iterate_hold(&engine->best, point);
    vc_iterate_hold(&engine->sound, point);
    engine->iteration = 0;
    engine->last_step = (vc_step){.tau_change = 1, .tau_drift = 1};
    engine->outcome = VC_IPM_STOPPED;
    return VC_OK;
}

static vc_code restart(void *self) {
    vc_engine *engine = self;
    vc_data_load(&engine->data);
    return start(engine);
}

static vc_code create(const vc_form *form, const vc_effort *effort, vc_team *team, void **out,
                      vc_error *error) {
    vc_engine *engine = VC_NEW(vc_engine, 1);
    if (!engine) {
        return VC_NO_MEMORY;
    }
    engine->effort = effort;
    engine->team = team;
    vc_code code = vc_data_init(&engine->data, form);
    code = code == VC_OK ? vc_newton_new(&engine->data, team, &engine->newton, error) : code;
    code = code == VC_OK ? start(engine) : code;
    if (code != VC_OK) {
        destroy(engine);
        return code;
    }
    *out = engine;
    return VC_OK;
}

/* The entries that pass between engines; the iterate's vectors follow them. */
enum { ITERATION, TAU_DRIFT, TAU, KAPPA, VECTORS };

static real *entry_of(vc_iterate *point, int64_t index) {
    return index == TAU ? &point->tau : index == KAPPA ? &point->kappa : &point->x[index - VECTORS];
}

static bool export_entry(const void *self, int64_t index, mpq_ptr out) {
    const vc_engine *engine = self;
    if (index >= VECTORS + vc_iterate_length(engine->data.form)) {
        return false;
    }
    if (index < TAU) {
        real_to_mpq(real_of(index == ITERATION ? engine->iteration : engine->last_step.tau_drift),
                    out);
    } else {
        real_to_mpq(*entry_of(engine->sound, index), out);
    }
    return true;
}

static void import_entry(void *self, int64_t index, mpq_srcptr value) {
    vc_engine *engine = self;
    if (index == ITERATION) {
        engine->iteration = (int)mpq_get_d(value);
    } else if (index == TAU_DRIFT) {
        engine->last_step.tau_change = engine->last_step.tau_drift = mpq_get_d(value);
    } else {
        *entry_of(engine->current, index) = real_from_mpq(value);
    }
}

const vc_engine_methods VC_REAL(vc_engine_table) = {.bits = VC_REAL_BITS,
                                                    .create = create,
                                                    .destroy = destroy,
                                                    .restart = restart,
                                                    .start_from = vc_engine_start_from,
                                                    .run = vc_engine_run,
                                                    .release_work = release_work,
                                                    .point = vc_engine_point,
                                                    .balance = vc_engine_balance,
                                                    .export_entry = export_entry,
                                                    .import_entry = import_entry};
