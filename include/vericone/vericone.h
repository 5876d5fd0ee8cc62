/* Vericone: rigorous bounds and certificates for conic optimisation. The whole API. */
#ifndef VERICONE_VERICONE_H
#define VERICONE_VERICONE_H

#include "vericone/certify.h"
#include "vericone/check.h"
#include "vericone/classify.h"
#include "vericone/exact.h"
#include "vericone/functions.h"
#include "vericone/integer.h"
#include "vericone/node.h"
#include "vericone/options.h"
#include "vericone/premises.h"
#include "vericone/problem.h"
#include "vericone/reading.h"
#include "vericone/snap.h"
#include "vericone/solve.h"
#include "vericone/status.h"
#include "vericone/tolerance.h"
#include "vericone/version.h"

#endif
