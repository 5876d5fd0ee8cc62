/* Liu, Ryu and Yin's three algorithms, and what their iterates suggest. None of it is proof, but
 * the points, hyperplanes and directions that turn up are offered as witnesses. */
#ifndef VC_DRS_FLOWCHART_H
#define VC_DRS_FLOWCHART_H

#include "drs/witness.h"

typedef enum {
    VC_TREND_UNTESTED,
    VC_TREND_CONVERGES,
    VC_TREND_CREEPS, /* diverges, in steps that tend to 0 */
    VC_TREND_DRIFTS  /* diverges, in steps that tend to a nonzero vector */
} vc_trend;

typedef enum {
    VC_TEST_FEASIBILITY,
    VC_TEST_BOUNDEDNESS,
    VC_TEST_SOLUTION,
    VC_TEST_COUNT
} vc_drs_test;

typedef struct {
    int iterations;
    vc_trend trends[VC_TEST_COUNT];            /* of z, under T2, T3 and T1 */
    bool point_converges, objective_converges; /* under T1 */
    unsigned cases;  /* the flowchart's answer, as a set of VC_CASE_A and so on */
    unsigned likely; /* one of them */
} vc_drs_evidence;

/* Runs the tests, each for so many iterations, up to and including `last`, or until the flowchart
 * has its answer. */
vc_code vc_drs_examine(vc_drs *drs, int iterations, vc_drs_test last, vc_drs_evidence *out);

#endif
