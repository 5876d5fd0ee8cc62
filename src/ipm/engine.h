/* The IPM at one precision, as the dispatcher sees it. generic/engine.c fills one table
 * per type. */
#ifndef VC_IPM_ENGINE_H
#define VC_IPM_ENGINE_H

#include "ipm/form.h"
#include "ipm/ipm.h"
#include "runtime/parallel.h"

typedef struct {
    int bits;
    /* The arguments must outlive the engine. */
    vc_code (*create)(const vc_form *form, const vc_effort *effort, vc_team *team, void **out,
                      vc_error *error);
    void (*destroy)(void *engine);
    vc_code (*restart)(void *engine);
    vc_code (*start_from)(void *engine, const vc_point *x, const vc_point *z, double error);
    vc_code (*run)(void *engine, const vc_ipm_request *request, vc_ipm_summary *summary);
    void (*release_work)(void *engine);
    vc_code (*point)(const void *engine, vc_point_choice choice, vc_point *x, vc_point *z);
    void (*balance)(const void *engine, double *balance);

    /* These hand an iterate to a new engine. `export_entry` reads the latest sound iterate, and is
     * false past its end. */
    bool (*export_entry)(const void *engine, int64_t index, mpq_ptr out);
    void (*import_entry)(void *engine, int64_t index, mpq_srcptr value);
} vc_engine_methods;

#endif
