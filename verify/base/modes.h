/* Gives the calling thread default floating-point modes and the C locale for a while. */
#ifndef VC_BASE_MODES_H
#define VC_BASE_MODES_H

#include <fenv.h>
#include <locale.h>

typedef struct {
    fenv_t environment;
    locale_t ours, theirs;
} vc_modes;

void vc_modes_enter(vc_modes *modes);
void vc_modes_leave(const vc_modes *modes);

#endif
