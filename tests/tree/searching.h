/* Small random integer programs, their optima by enumeration, and a search that uses every rule. */
#ifndef TESTS_TREE_SEARCHING_H
#define TESTS_TREE_SEARCHING_H

#include "record/record.h"

enum { TREE_VARIABLES = 4, TREE_ROWS = 3, TREE_RANGE = 3 };

/* Minimise c . x / 10 + 1/3 with lower <= A x / 10 <= upper, for integers from -1 to TREE_RANGE.
 * With `mixed` the last variable is continuous. With `hidden` the variables' ends are rows. */
typedef struct {
    int a[TREE_ROWS][TREE_VARIABLES], c[TREE_VARIABLES], lower[TREE_ROWS], upper[TREE_ROWS];
    bool mixed, hidden;
    vc_model *written, *model;
} tree_problem;

void tree_problem_init(tree_problem *problem, unsigned seed);
void tree_problem_clear(tree_problem *problem);
vc_model *tree_enforce(const vc_model *written);
/* False if it is infeasible. */
bool tree_optimum(const tree_problem *problem, mpq_ptr out);

/* Searches under a branch, and splits at most `*budget` times. */
void tree_search(const vc_model *model, vc_cursor *cursor, vc_branch *branch, int *budget);

/* The text of a certificate with this claim, and whether the checker takes such a text. */
char *tree_certificate(const vc_model *model, vc_claim *claim);
bool tree_is_accepted(const vc_model *written, const char *certificate, vc_error *error);

#endif
