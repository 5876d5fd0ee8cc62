#include "integer/state.h"

vc_code vc_mip_init(vc_mip *mip, vc_findings *findings, const vc_effort *effort,
                    const vc_integer_request *request, vc_error *error) {
    const vc_model *model = findings->model;
    int n = model->variables.size;
    *mip = (vc_mip){.findings = findings,
                    .effort = effort,
                    .request = request,
                    .zero_cost = VC_NEW(double, n),
                    .history = VC_NEW(vc_pseudo_cost, n + 1),
                    .saved_point = VC_NEW(double, n),
                    .saved_value = INFINITY,
                    .limit = INFINITY,
                    .lock = PTHREAD_MUTEX_INITIALIZER,
                    .changed = PTHREAD_COND_INITIALIZER,
                    .proving = PTHREAD_MUTEX_INITIALIZER,
                    .incumbent = VC_NEW(double, n),
                    .incumbent_value = INFINITY};
    VC_TRY(mip->zero_cost && mip->history && mip->saved_point && mip->incumbent ? VC_OK
                                                                                : VC_NO_MEMORY);
    if (vc_model_is_family(model)) {
        return vc_fail(error, VC_UNSUPPORTED, "integers are not enforced for %s",
                       vc_family_noun(model));
    }
    for (int j = 0; request->start && j < n; j++) {
        mip->incumbent[j] = isfinite(request->start[j]) ? rint(request->start[j]) : 0;
    }
    VC_TRY(vc_program_init(&mip->program, model));
    VC_TRY(vc_tree_new(model, &mip->tree, error));
    mip->top = vc_tree_root(mip->tree);
    return VC_OK;
}

void vc_mip_clear(vc_mip *mip) {
    for (size_t k = 0; k < mip->cuts.count; k++) {
        free((void *)mip->cuts.lines[k]);
    }
    free((void *)mip->cuts.lines);
    vc_heap_clear(&mip->open);
    vc_tree_free(mip->tree);
    vc_program_clear(&mip->program);
    free(mip->zero_cost);
    free(mip->incumbent);
    free(mip->history);
    free(mip->saved_point);
    free(mip->tried);
    pthread_mutex_destroy(&mip->lock);
    pthread_mutex_destroy(&mip->proving);
    pthread_cond_destroy(&mip->changed);
}
