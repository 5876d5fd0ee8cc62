/* The budgets of this layer, for its own sources. */
#ifndef VC_RUNTIME_BUDGETS_H
#define VC_RUNTIME_BUDGETS_H

/* After a stop, the proof of the points at hand may take this long, and this share of the time
 * before the stop. A proof costs about as much as a few iterations. */
#define GRACE_SECONDS 3.0
#define GRACE_SHARE 0.15

enum {
    ROUGH_DIGITS = 9,       /* doubles give these, so they make the cheapest bounds worth having */
    MOST_CHEAP_DIGITS = 30, /* up to here, a proof costs about as little as a rough one */
};

#endif
