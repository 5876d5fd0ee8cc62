/* Small problems whose whole classification was worked out on paper. */
#ifndef VC_TESTS_CLASSIFY_CATALOGUE_H
#define VC_TESTS_CLASSIFY_CATALOGUE_H

#include "support/testing.h"
#include "vericone/vericone.h"

/* A file of tests/data if `source` has no line break. Otherwise CPLEX LP text if it starts with
 * "Minimize" or "Maximize". Otherwise cones of three variables each, such as "QR EXP"; then the
 * objective; then an equation per line, with its right-hand side last. */
typedef struct { /* NOLINT(clang-analyzer-optin.performance.Padding): in the order of reading */
    const char *source;
    char letter;
    vc_state primal, dual;
    double sigma_p, sigma_d;
    vc_posedness posedness; /* VC_POSEDNESS_UNKNOWN with quadratic rows */
} example;

extern const example catalogue[];
extern const int catalogue_size;

vc_problem *example_problem(const char *source);

static inline unsigned example_case(const example *e) {
    return 1U << (e->letter - 'a');
}

#endif
