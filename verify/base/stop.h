/* A caller's way to end a long computation. */
#ifndef VC_BASE_STOP_H
#define VC_BASE_STOP_H

#include "base/base.h"

typedef struct {
    bool (*is_asked)(void *context);
    void *context;
} vc_stop;

/* VC_STOPPED once the caller asks. `stop` may be NULL. */
static inline vc_code vc_poll(const vc_stop *stop) {
    return stop && stop->is_asked(stop->context) ? VC_STOPPED : VC_OK;
}

#endif
