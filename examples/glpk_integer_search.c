/* A safe integer search. GLPK solves each node's LP, and may be wrong: Vericone proves every bound,
 * every infeasibility and every incumbent from the file's exact numbers.
 *
 *     glpk_integer_search [PROBLEM.mps]
 *
 * With no argument it takes the integer program of Neumaier and Shcherbina (2004), and succeeds
 * only if it proves the optimum -2. */
#include "vericone/node.h"
#include "vericone/solve.h"

#include <glpk.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define TOLERANCE 1e-9 /* of the gap at which the search ends */

enum { MOST_NODES = 1000000, MOST_DEPTH = 2000 };

typedef struct {
    double lower, upper;
} range;

/* Values are those of the minimisation: `sense` times the problem's. */
typedef struct {
    vc_problem *problem;
    vc_node *node;
    glp_prob *lp;
    int rows, columns, sense;
    double *y;
    double lower, upper; /* proven: the least bound of a leaf, and the incumbent's objective */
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

static void set_range(const search *s, int j, range ends) {
    require(vc_node_set_lower(s->node, VC_SPACE_VARIABLES, j, ends.lower, NULL, &error) == VC_OK &&
                vc_node_set_upper(s->node, VC_SPACE_VARIABLES, j, ends.upper, NULL, &error) ==
                    VC_OK,
            error.message);
}

static bool is_integer(const search *s, int j) {
    return vc_problem_is_integer(s->problem, j);
}

/* Only integer variables keep their changes, so the others keep their exact decimal ends. */
static void tighten(const search *s, double cutoff) {
    if (vc_node_tighten(s->node, cutoff, NULL) > 0) {
        for (int j = 0; j < s->columns; j++) {
            if (!is_integer(s, j)) {
                vc_node_reset(s->node, VC_SPACE_VARIABLES, j, NULL);
            }
        }
    }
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

/* The node's proven bound: from GLPK's answer, or else from Vericone's own method. */
static double prove_bound(const search *s, int status, double cutoff) {
    double bound = 0;
    if (status == GLP_NOFEAS && get_ray(s) &&
        vc_node_prove_infeasible(s->node, s->y + 1, s->rows, NULL) == VC_OK) {
        return INFINITY;
    }
    for (int i = 1; i <= s->rows; i++) {
        s->y[i] = s->sense * glp_get_row_dual(s->lp, i);
    }
    if (status != GLP_OPT) {
        vc_node_solve(s->node, NULL, cutoff, &bound, NULL);
    } else if (vc_node_bound(s->node, s->y + 1, s->rows, &bound, NULL) != VC_OK) {
        vc_node_repair(s->node, NULL, s->y + 1, s->rows, &bound, NULL);
    }
    return s->sense * bound;
}

/* Solves a node whose integer variables are fixed: lowers the incumbent, and returns its bound. */
static double solve_leaf(search *s) {
    vc_problem *leaf = NULL;
    vc_result *result = NULL;
    require(vc_node_problem(s->node, &leaf, &error) == VC_OK &&
                vc_solve(leaf, NULL, &result, &error) == VC_OK,
            error.message);
    double low = s->sense * vc_result_lower(result);
    double high = s->sense * vc_result_upper(result);
    s->upper = fmin(s->upper, fmax(low, high));
    vc_result_free(result);
    vc_problem_free(leaf);
    return fmin(low, high);
}

static double value_within(const search *s, int j, range ends) {
    return fmin(fmax(glp_get_col_prim(s->lp, j + 1), ends.lower), ends.upper);
}

/* The most fractional integer variable that is not fixed, or -1. */
static int choose_variable(const search *s) {
    int chosen = -1;
    double most = -1;
    for (int j = 0; j < s->columns; j++) {
        range ends = get_range(s, j);
        double value = value_within(s, j, ends);
        if (is_integer(s, j) && ends.lower < ends.upper && fabs(value - round(value)) > most) {
            most = fabs(value - round(value));
            chosen = j;
        }
    }
    return chosen;
}

static void explore(search *s, int depth);

/* Splits the range in two, and explores the half with the value first. */
static void branch(search *s, int j, int depth) {
    range *saved = calloc((size_t)s->columns, sizeof *saved);
    require(saved, "out of memory");
    for (int k = 0; k < s->columns; k++) {
        saved[k] = get_range(s, k);
    }
    double value = value_within(s, j, saved[j]);
    double split = fmin(floor(value), saved[j].upper - 1);
    require(fabs(split) < 0x1p52, "an integer variable is too large to branch on");
    range halves[] = {{saved[j].lower, split}, {split + 1, saved[j].upper}};
    for (int turn = 0; turn < 2; turn++) {
        for (int k = 0; k < s->columns; k++) {
            if (is_integer(s, k)) {
                set_range(s, k, k == j ? halves[turn != (value > split + 0.5)] : saved[k]);
            }
        }
        explore(s, depth + 1);
    }
    free(saved);
}

static void explore(search *s, int depth) {
    double target = s->upper - (isinf(s->upper) ? 0 : TOLERANCE * fmax(1, fabs(s->upper)));
    double bound = prove_bound(s, run_glpk(s), s->sense * target);
    s->nodes++;
    if (!vc_node_can_prune(s->node, s->sense * target) && s->nodes < MOST_NODES &&
        depth < MOST_DEPTH) {
        tighten(s, s->sense * s->upper);
        int j = choose_variable(s);
        if (j >= 0) {
            branch(s, j, depth);
            return;
        }
        bound = fmax(bound, solve_leaf(s));
    }
    s->lower = fmin(s->lower, bound);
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
                vc_node_new(s->problem, &s->node, &error) == VC_OK,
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
    require(s->y, "out of memory");
    for (int j = 0; j < s->columns; j++) {
        range ends = get_range(s, j);
        if (is_integer(s, j)) {
            set_range(s, j, (range){ceil(ends.lower), floor(ends.upper)});
        }
    }
}

int main(int count, char **arguments) {
    require(count <= 2, "usage: glpk_integer_search [PROBLEM.mps]");
    glp_term_out(GLP_OFF);
    search s = {.lower = INFINITY, .upper = INFINITY};
    if (count == 2) {
        load(&s, arguments[1]);
    } else {
        char path[] = "/tmp/vericone-example-XXXXXX";
        int descriptor = mkstemp(path);
        require(descriptor >= 0 && close(descriptor) == 0, "cannot make a temporary file");
        write_example(path);
        load(&s, path);
        remove(path);
    }
    explore(&s, 0);
    s.lower = fmin(s.lower, s.upper);
    if (s.lower == INFINITY) {
        printf("Proven in %ld nodes: there is no integer solution.\n", s.nodes);
    } else {
        printf("Proven in %ld nodes: the optimum lies between the doubles %.17g and %.17g.\n",
               s.nodes, s.sense > 0 ? s.lower : -s.upper, s.sense > 0 ? s.upper : -s.lower);
    }
    free(s.y);
    glp_delete_prob(s.lp);
    glp_free_env();
    vc_node_free(s.node);
    vc_problem_free(s.problem);
    if (count == 1) { /* the objective is an integer */
        return ceil(s.lower) == -2 && floor(s.upper) == -2 ? EXIT_SUCCESS : EXIT_FAILURE;
    }
    bool closed = s.lower == s.upper || s.upper - s.lower <= 4 * TOLERANCE * fmax(1, fabs(s.lower));
    return closed && (isfinite(s.lower) || s.lower == s.upper) ? EXIT_SUCCESS : EXIT_FAILURE;
}
