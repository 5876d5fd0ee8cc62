/* What single numbers were meant to be: simple, zero, or a multiple of another. */
#ifndef VC_COMMANDS_SNAP_NUMBERS_H
#define VC_COMMANDS_SNAP_NUMBERS_H

#include "commands/snap/sheet.h"

/* Sets `out`, unless it is NULL, to the fraction or short decimal within a relative `error` of x
 * that a random number is least likely to be as near to. Returns that chance; 1 if there is none.
 */
double vc_simplest_near(long double x, double error, mpq_ptr out);

vc_code vc_snap_numbers(vc_sheet *sheet);

#endif
