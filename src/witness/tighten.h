/* The midpoint problem of a family, with its sets drawn in by what the radii can do near a point.
 */
#ifndef VC_WITNESS_TIGHTEN_H
#define VC_WITNESS_TIGHTEN_H

#include "projection/view.h"

/* Fills an initialised witness for the view's point. With `scaled`, each unknown moves in
 * proportion to its room. */
vc_code vc_family_witness(const vc_view *view, bool scaled, vc_witness *witness);

/* The witness has its radius, whose effect is added to the view's spreads. The margins are
 * `caution` times what these ask for. The unknowns of the family are those of `out` plus the first
 * entries of `shift`, which has a zero for each coordinate of the view at first. */
vc_code vc_tighten(vc_view *view, const vc_witness *witness, double caution, double *shift,
                   vc_model **out);

#endif
