/* Random convex QCQPs with small integer data and a known answer, built through the public API. */
#ifndef VC_TESTS_STANDARD_PLANTED_QCQP_H
#define VC_TESTS_STANDARD_PLANTED_QCQP_H

#include "support/testing.h"
#include "vericone/problem.h"

typedef enum { QCQP_OPTIMUM, QCQP_INFEASIBLE, QCQP_UNBOUNDED } qcqp_answer;

/* Boxes are of every kind, quadratic rows are convex or concave, and most matrices are singular.
 * `optimum` has a meaning for QCQP_OPTIMUM only. */
vc_problem *planted_qcqp(test_random *random, qcqp_answer answer, double *optimum);

#endif
