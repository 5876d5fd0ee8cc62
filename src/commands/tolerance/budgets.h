/* The thresholds of the tolerant problem, for this folder's own sources. */
#ifndef VC_COMMANDS_TOLERANCE_BUDGETS_H
#define VC_COMMANDS_TOLERANCE_BUDGETS_H

/* Rounding of 1e-16 in the data moves the value by the size times as much. */
#define LEAST_SIZE 1e6
#define SIZE_ROOM 1e3 /* above the data that a point must reach, or above a point in hand */
#define MOST_SIZE 1e100

/* Signs of rounding. */
enum { SHORT_BITS = 33 }; /* a number of ten digits or more was computed, and not typed */
#define CLEAR_MARGIN 1e-7 /* of a ray or a contradiction: well above the usual tolerance */
#define THIN_MARGIN 1e-14 /* of an interior point: one that is merely near the optimum has more */
#define FAR_SIZE 1e9      /* of a point: rounding then reaches the seventh digit of the value */
#define ABSURD_SIZE 1e12  /* suspect even where the data is short */

/* Of a quadratic, relative to its norm. */
#define CLEARLY_DEFINITE 0x1p-44 /* what a Cholesky factor in doubles can tell */
#define EXACTLY_SINGULAR 0x1p-90 /* rounded doubles do not come this near by chance */
#define LEAST_SHIFT 0x1p-46
#define SHIFT_ACCURACY 1.1

#endif
