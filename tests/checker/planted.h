/* Random models over all eight sets, with known exact points, and witnesses near those. */
#ifndef VC_TESTS_CHECKER_PLANTED_H
#define VC_TESTS_CHECKER_PLANTED_H

#include "claim/claim.h"
#include "support/testing.h"

enum { PLANTED_MOST = 24 };

/* Each coordinate's value, its multiplier, and whether the goal's image there must be held. */
typedef struct {
    int size;
    double value[PLANTED_MOST], multiplier[PLANTED_MOST];
    bool fixed[PLANTED_MOST], unbounded[PLANTED_MOST];
} planted_space;

typedef struct {
    vc_model *model;
    planted_space variables, rows;
    mpq_t objective; /* at the planted point */
} planted_pair;

typedef struct {
    bool optimal;   /* the pair is complementary, and otherwise strictly feasible */
    bool linear;    /* boxes only */
    bool quadratic; /* in the objective */
    double radius;  /* of every entry of A, b and c */
} planted_shape;

void planted_pair_init(planted_pair *pair, test_random *random, planted_shape shape);
void planted_pair_clear(planted_pair *pair);

/* An UPPER or LOWER claim with no bound or radius yet, `noise` away from the planted point. */
vc_claim *planted_pair_claim(const planted_pair *pair, test_random *random, vc_goal goal,
                             double noise);

#endif
