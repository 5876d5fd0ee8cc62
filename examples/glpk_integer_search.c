/* A recorded integer search. GLPK solves each node's LP, and may be wrong: Vericone proves every
 * bound and every incumbent from the file's exact numbers, and ends with a certificate.
 *
 *     glpk_integer_search [PROBLEM.mps [CERTIFICATE]]
 *
 * With no argument it takes the integer program of Neumaier and Shcherbina (2004), and succeeds
 * only if the checker confirms the optimum -2. */
#include "vericone/check.h"
#include "vericone/node.h"

#include <glpk.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_NODES = 1000000, MOST_DEPTH = 2000 };

typedef struct {
    double lower, upper;
} range;

typedef struct {
    vc_problem *problem;
    vc_node *node;
    glp_prob *lp;
    int rows, columns, sense;
    double *x, *y;
    double incumbent;
    long nodes;
} search;

static vc_error error;

static void require(bool holds, const char *message) {
    if (!holds) {
        fprintf(stderr, "glpk_integer_search: %s\n", message);
        exit(2);
    }
}

static range get_range(const search *s, int j) {
    range ends;
    vc_node_ends(s->node, VC_SPACE_VARIABLES, j, &ends.lower, &ends.upper, NULL);
    return ends;
}

/* Lets GLPK solve the node, and returns the status that it claims. */
static int run_glpk(const search *s) {
    for (int j = 0; j < s->columns; j++) {
        range ends = get_range(s, j);
        int type = ends.lower >= ends.upper ? GLP_FX
                   : isinf(ends.lower)      ? (isinf(ends.upper) ? GLP_FR : GLP_UP)
                                            : (isinf(ends.upper) ? GLP_LO : GLP_DB);
        glp_set_col_bnds(s->lp, j + 1, type, ends.lower, ends.upper);
    }
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.meth = GLP_DUALP;
    settings.it_lim = 100 * (s->rows + s->columns);
    if (glp_simplex(s->lp, &settings) != 0) {
        glp_std_basis(s->lp);
        return GLP_UNDEF;
    }
    return glp_get_status(s->lp);
}

/* The dual simplex method's ray is the row of the basis inverse for the variable that is stuck. */
static bool get_ray(const search *s) {
    int stuck = glp_get_unbnd_ray(s->lp);
    if (stuck == 0 || !glp_bf_exists(s->lp)) {
        return false;
    }
    int place = stuck <= s->rows ? glp_get_row_bind(s->lp, stuck)
                                 : glp_get_col_bind(s->lp, stuck - s->rows);
    for (int i = 1; i <= s->rows; i++) {
        s->y[i] = i == place;
    }
    glp_btran(s->lp, s->y);
    return true;
}

/* Proves the node's bound: from GLPK's answer, or else by Vericone's own method. */
static void prove_bound(const search *s, int status) {
    if (status == GLP_NOFEAS && get_ray(s) &&
        vc_node_prove_infeasible(s->node, s->y + 1, s->rows, NULL) == VC_OK) {
        return;
    }
    for (int i = 1; i <= s->rows; i++) {
        s->y[i] = s->sense * glp_get_row_dual(s->lp, i);
    }
    if (status != GLP_OPT) {
        vc_node_solve(s->node, NULL, s->incumbent, NULL, NULL);
    } else if (vc_node_bound(s->node, s->y + 1, s->rows, NULL, NULL) != VC_OK) {
        vc_node_repair(s->node, NULL, s->y + 1, s->rows, NULL, NULL);
    }
}

static bool prune(const search *s) {
    int pruned = 0;
    require(vc_node_prune(s->node, &pruned, &error) == VC_OK, error.message);
    return pruned;
}

/* Reads x, and returns the most fractional integer variable that is not fixed, or -1. */
static int choose_variable(const search *s, double *fraction) {
    int chosen = -1;
    *fraction = 0;
    for (int j = 0; j < s->columns; j++) {
        range ends = get_range(s, j);
        s->x[j] = fmin(fmax(glp_get_col_prim(s->lp, j + 1), ends.lower), ends.upper);
        double distance = fabs(s->x[j] - round(s->x[j]));
        if (vc_problem_is_integer(s->problem, j) && ends.lower < ends.upper &&
            (chosen < 0 || distance > *fraction)) {
            *fraction = distance;
            chosen = j;
        }
    }
    return chosen;
}

/* A branch that is left open only weakens the final bound. */
static void explore(search *s, int64_t branch, int depth) {
    require(vc_node_enter(s->node, branch, &error) == VC_OK, error.message);
    int status = run_glpk(s);
    prove_bound(s, status);
    if (prune(s) || ++s->nodes >= MOST_NODES || depth >= MOST_DEPTH) {
        return;
    }
    double fraction = 0;
    int j = choose_variable(s, &fraction);
    if (fraction < 1e-6) {
        vc_node_offer(s->node, NULL, s->x, s->columns, &s->incumbent, NULL);
        if (j < 0) { /* the last word on a branch that cannot be split */
            vc_node_solve(s->node, NULL, s->incumbent, NULL, NULL);
        }
        if (prune(s) || j < 0) {
            return;
        }
    }
    double at = fmin(floor(s->x[j]), get_range(s, j).upper - 1);
    int nearer = s->x[j] > at + 0.5;
    int64_t children[2];
    require(vc_node_branch(s->node, j, at, children, &error) == VC_OK, error.message);
    explore(s, children[nearer], depth + 1);
    explore(s, children[!nearer], depth + 1);
}

/* Minimise -x20 over the integers 0 <= x <= 10, for s = 6, subject to
 *     (s + 1) x1 - x2 >= s - 1,
 *     -s x(i-1) + (s + 1) x(i) - x(i+1) >= (-1)^i (s + 1)  for i = 2, ..., 19,
 *     -s x18 - (3s - 1) x19 + 3 x20 >= -(5s - 7). */
static void write_example(const char *path) {
    const int s = 6;
    const int n = 20;
    glp_prob *lp = glp_create_prob();
    glp_add_rows(lp, n);
    glp_add_cols(lp, n);
    glp_set_obj_coef(lp, n, -1);
    for (int i = 1; i <= n; i++) {
        glp_set_col_kind(lp, i, GLP_IV);
        glp_set_col_bnds(lp, i, GLP_DB, 0, 10);
        int middle = i < n ? i : n - 1;
        int columns[] = {0, middle, middle + 1, middle - 1};
        double values[] = {0, i < n ? s + 1 : 1 - 3 * s, i < n ? -1 : 3, -s};
        glp_set_mat_row(lp, i, i == 1 ? 2 : 3, columns, values);
        int least = i == 1 ? s - 1 : i == n ? 7 - 5 * s : i % 2 ? -s - 1 : s + 1;
        glp_set_row_bnds(lp, i, GLP_LO, least, 0);
    }
    require(glp_write_mps(lp, GLP_MPS_FILE, NULL, path) == 0, "cannot write the example");
    glp_delete_prob(lp);
}

static void load(search *s, const char *path) {
    require(vc_problem_read(path, &s->problem, &error) == VC_OK &&
                vc_node_new(s->problem, &s->node, &error) == VC_OK &&
                vc_node_record(s->node, &error) == VC_OK,
            error.message);
    s->lp = glp_create_prob();
    require(glp_read_mps(s->lp, GLP_MPS_FILE, NULL, path) == 0 ||
                glp_read_mps(s->lp, GLP_MPS_DECK, NULL, path) == 0,
            "GLPK cannot read the file");
    s->rows = glp_get_num_rows(s->lp);
    s->columns = glp_get_num_cols(s->lp);
    require(s->rows == vc_problem_row_count(s->problem) &&
                s->columns == vc_problem_variable_count(s->problem),
            "GLPK and Vericone read different rows or columns");
    s->sense = vc_problem_is_maximisation(s->problem) ? -1 : 1;
    glp_set_obj_dir(s->lp, s->sense > 0 ? GLP_MIN : GLP_MAX);
    s->y = calloc((size_t)s->rows + 1, sizeof *s->y);
    s->x = calloc((size_t)s->columns + 1, sizeof *s->x);
    require(s->x && s->y, "out of memory");
    s->incumbent = s->sense * (double)INFINITY;
}

/* Prints what the independent checker makes of the certificate, and whether that settles it. */
static bool check(const search *s, const vc_result *result, bool is_example) {
    char *text = NULL;
    vc_theorem *theorem = NULL;
    require(vc_result_certificate(result, &text, &error) == VC_OK &&
                vc_check_text(s->problem, text, strlen(text), NULL, &theorem, &error) == VC_OK,
            error.message);
    printf("After %ld nodes:\n%s", s->nodes, vc_theorem_text(theorem));
    const vc_theorem *integer = vc_theorem_next_variant(theorem);
    vc_status status = vc_theorem_status(integer);
    bool success = is_example ? vc_theorem_lower(integer) == -2 && vc_theorem_upper(integer) == -2
                              : status == VC_OPTIMAL || status == VC_INFEASIBLE;
    vc_theorem_free(theorem);
    free(text);
    return success;
}

int main(int count, char **arguments) {
    require(count <= 3, "usage: glpk_integer_search [PROBLEM.mps [CERTIFICATE]]");
    glp_term_out(GLP_OFF);
    search s = {0};
    if (count > 1) {
        load(&s, arguments[1]);
    } else {
        char path[] = "/tmp/vericone-example-XXXXXX";
        int descriptor = mkstemp(path);
        require(descriptor >= 0 && close(descriptor) == 0, "cannot make a temporary file");
        write_example(path);
        load(&s, path);
        remove(path);
    }
    explore(&s, 0, 0);
    vc_result *result = NULL;
    require(vc_node_result(s.node, NULL, &result, &error) == VC_OK &&
                (count < 3 || vc_result_write_certificate(result, arguments[2], &error) == VC_OK),
            error.message);
    bool success = check(&s, result, count == 1);
    vc_result_free(result);
    free(s.x);
    free(s.y);
    glp_delete_prob(s.lp);
    glp_free_env();
    vc_node_free(s.node);
    vc_problem_free(s.problem);
    return success ? EXIT_SUCCESS : EXIT_FAILURE;
}
