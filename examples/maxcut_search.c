/* A proven maximum cut, by branch-and-cut on the semidefinite relaxation
 *
 *     maximise  sum of w_ij (1 - X_ij) / 2   subject to  diag X = 1  and  X semidefinite.
 *
 *     maxcut_search [VERTICES PERCENT SEED]
 *
 * The graph is random, with this percentage of the possible edges. With no argument it compares
 * small graphs with enumeration, some without triangle cuts so that they branch, and then proves
 * the optimum of a graph with 60 vertices. */
#include "vericone/node.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_VERTICES = 100, CUTS_PER_VERTEX = 3, ROUNDINGS = 40, DIGITS = 3 };
enum { MOST_ENTRIES = MOST_VERTICES * (MOST_VERTICES + 1) / 2, MOST_ROWS = 30 * MOST_VERTICES };

/* The inequality sum of signs[k] X[entries[k]] >= -1, which holds for every cut. */
typedef struct {
    int64_t entries[3];
    double signs[3], violation;
} triangle;

typedef struct {
    int order;
    int weight[MOST_VERTICES][MOST_VERTICES];
    uint64_t random;
    vc_node *node;
    vc_options *options;
    double x[MOST_ENTRIES], y[MOST_ROWS];
    bool with_triangles, is_triangle[MOST_ROWS];
    int best;    /* the weight of the best cut found */
    bool proven; /* every node so far was pruned by a proof, or split */
    int nodes, solves;
} search;

static vc_error error;

static void require(vc_code code) {
    if (code != VC_OK) {
        fprintf(stderr, "maxcut_search: %s\n", error.message);
        exit(2);
    }
}

static double next_unit(search *s) {
    s->random = s->random * 6364136223846793005U + 1442695040888963407U;
    return (double)(s->random >> 11) * 0x1p-53;
}

static int64_t entry(int i, int j) {
    return i >= j ? i * (i + 1) / 2 + j : j * (j + 1) / 2 + i;
}

static void add_entry(vc_draft *draft, int64_t row, int64_t column, double value) {
    vc_draft_add_entries(draft, 1, &row, &column, &value, NULL);
}

static void set_up(search *s) {
    vc_draft *draft = vc_draft_new();
    vc_draft_maximise(draft);
    vc_draft_add_cone(draft, VC_SPACE_VARIABLES, VC_SET_SEMIDEFINITE, s->order);
    for (int i = 0; i < s->order; i++) {
        vc_draft_add_box(draft, VC_SPACE_ROWS, 1, &(double){1}, &(double){1}, NULL, NULL);
        add_entry(draft, i, entry(i, i), 1);
        for (int j = 0; j < i; j++) {
            add_entry(draft, VC_OBJECTIVE, VC_CONSTANT, 0.5 * s->weight[i][j]);
            add_entry(draft, VC_OBJECTIVE, entry(i, j), -0.5 * s->weight[i][j]);
        }
    }
    vc_problem *problem = NULL;
    require(vc_draft_finish(draft, &problem, &error));
    require(vc_node_new(problem, &s->node, &error));
    vc_problem_free(problem);
    vc_node_set_step(s->node, 1); /* the weight of a cut is an integer */
}

static int cut_weight(const search *s, const int *side) {
    int weight = 0;
    for (int i = 0; i < s->order; i++) {
        for (int j = 0; j < i; j++) {
            weight += side[i] != side[j] ? s->weight[i][j] : 0;
        }
    }
    return weight;
}

/* Moves single vertices across the cut while that gains. */
static void improve(const search *s, int *side) {
    for (int i = 0, unmoved = 0; unmoved < s->order; i = (i + 1) % s->order) {
        int gain = 0;
        for (int j = 0; j < s->order; j++) {
            gain += side[i] * side[j] * s->weight[i][j];
        }
        side[i] = gain > 0 ? -side[i] : side[i];
        unmoved = gain > 0 ? 0 : unmoved + 1;
    }
}

/* Takes the signs of X times a random vector as a cut. */
static void round_to_cuts(search *s) {
    for (int trial = 0; trial < ROUNDINGS; trial++) {
        double image[MOST_VERTICES] = {0};
        int side[MOST_VERTICES];
        for (int j = 0; j < s->order; j++) {
            double factor = next_unit(s) - 0.5;
            for (int i = 0; i < s->order; i++) {
                image[i] += factor * s->x[entry(i, j)];
            }
        }
        for (int i = 0; i < s->order; i++) {
            side[i] = image[i] > 0 ? 1 : -1;
        }
        improve(s, side);
        int weight = cut_weight(s, side);
        s->best = weight > s->best ? weight : s->best;
    }
}

/* Keeps the most violated triangles, in order. The list has room for one more. */
static void offer(triangle *list, int length, triangle candidate) {
    for (; length > 0 && list[length - 1].violation < candidate.violation; length--) {
        list[length] = list[length - 1];
    }
    list[length] = candidate;
}

static int add_triangles(search *s) {
    triangle list[CUTS_PER_VERTEX * MOST_VERTICES + 1] = {0};
    int length = CUTS_PER_VERTEX * s->order;
    for (int i = 0; i < s->order; i++) {
        for (int j = 0; j < i; j++) {
            for (int choice = 0; choice < 4 * j; choice++) {
                double a = choice % 2 ? 1 : -1;
                double b = choice / 2 % 2 ? 1 : -1;
                triangle t = {
                    {entry(i, j), entry(i, choice / 4), entry(j, choice / 4)}, {a, b, a * b}, -1};
                for (int k = 0; k < 3; k++) {
                    t.violation -= t.signs[k] * s->x[t.entries[k]];
                }
                offer(list, length, t);
            }
        }
    }
    int added = 0;
    for (; added < length && list[added].violation > 0.02; added++) {
        int64_t row = vc_node_count(s->node, VC_SPACE_ROWS);
        if (row >= MOST_ROWS - MOST_VERTICES) {
            break;
        }
        require(vc_node_add_cut(s->node, 3, list[added].entries, list[added].signs, NULL, -1,
                                INFINITY, &error));
        s->is_triangle[row] = true;
    }
    return added;
}

static void drop_rows(search *s, int count, const int64_t *rows) {
    int64_t total = vc_node_count(s->node, VC_SPACE_ROWS);
    for (int64_t row = 0, next = 0; row < total; row++) {
        if (next < count && rows[next] == row) {
            next++;
        } else {
            s->is_triangle[row - next] = s->is_triangle[row];
        }
    }
    require(vc_node_drop_cuts(s->node, count, rows, &error));
}

static void drop_idle_triangles(search *s) {
    int64_t rows[MOST_ROWS];
    int count = 0;
    for (int64_t row = s->order; row < vc_node_count(s->node, VC_SPACE_ROWS); row++) {
        if (s->is_triangle[row] && s->y[row] < 3e-3) {
            rows[count++] = row;
        }
    }
    drop_rows(s, count, rows);
}

/* Solves and adds cuts while that promises to prune the node. True if it is pruned. */
static bool bound_node(search *s) {
    for (double previous = INFINITY;;) {
        double bound = 0;
        vc_code code = vc_node_solve(s->node, s->options, s->best, &bound, &error);
        require(code == VC_UNPROVEN ? VC_OK : code);
        s->solves++;
        if (vc_node_can_prune(s->node, s->best)) {
            return true;
        }
        if (vc_node_point(s->node, VC_SPACE_VARIABLES, s->x, entry(s->order, 0)) != VC_OK ||
            vc_node_point(s->node, VC_SPACE_ROWS, s->y, vc_node_count(s->node, VC_SPACE_ROWS)) !=
                VC_OK) {
            return false;
        }
        round_to_cuts(s);
        if (vc_node_can_prune(s->node, s->best)) {
            return true;
        }
        drop_idle_triangles(s);
        if (!s->with_triangles || !(previous - bound > 0.2 * (bound - s->best - 1)) ||
            add_triangles(s) == 0) {
            return false;
        }
        previous = bound;
    }
}

/* Each branch puts one more vertex on the side of vertex 0, or on the other. */
static void explore(search *s, bool *placed) {
    s->nodes++;
    if (bound_node(s)) {
        return;
    }
    int vertex = 0;
    for (int i = 1; i < s->order; i++) {
        if (!placed[i] && fabs(s->x[entry(i, 0)]) < (vertex ? fabs(s->x[entry(vertex, 0)]) : 2)) {
            vertex = i;
        }
    }
    s->proven &= vertex > 0;
    placed[vertex] = true;
    for (int side = -1; vertex > 0 && side <= 1; side += 2) {
        int64_t row = vc_node_count(s->node, VC_SPACE_ROWS);
        require(vc_node_add_cut(s->node, 1, &(int64_t){entry(vertex, 0)}, &(double){1}, NULL, side,
                                side, &error));
        s->is_triangle[row] = false;
        explore(s, placed);
        for (row = vc_node_count(s->node, VC_SPACE_ROWS) - 1; s->is_triangle[row];) {
            row--;
        }
        drop_rows(s, 1, &row);
    }
    placed[vertex] = false;
}

static int enumerate(const search *s) {
    int best = 0;
    for (long subset = 0; subset < 1L << (s->order - 1); subset++) {
        int side[MOST_VERTICES];
        for (int i = 0; i < s->order; i++) {
            side[i] = (int)(subset >> i & 1);
        }
        int weight = cut_weight(s, side);
        best = weight > best ? weight : best;
    }
    return best;
}

/* True if the optimum is proven and, on a small graph, is the one that enumeration finds. */
static bool run(int order, int percent, int heaviest, uint64_t seed, bool with_triangles) {
    search *s = calloc(1, sizeof *s);
    vc_options *options = vc_options_new();
    if (!s || !options) {
        exit(2);
    }
    *s = (search){.order = order,
                  .random = seed,
                  .options = options,
                  .proven = true,
                  .with_triangles = with_triangles};
    vc_options_set_digits(options, DIGITS + (heaviest > 1 ? 3 : 0));
    int edges = 0;
    for (int i = 0; i < order; i++) {
        for (int j = 0; j < i; j++) {
            if (100 * next_unit(s) < percent) {
                s->weight[i][j] = s->weight[j][i] = 1 + (int)(heaviest * next_unit(s));
                edges++;
            }
        }
    }
    set_up(s);
    explore(s, (bool[MOST_VERTICES]){false});
    bool agrees = order > 16 || enumerate(s) == s->best;
    printf("%d vertices, %d edges: a cut of weight %d is %s, after %d nodes and %d solves%s.\n",
           order, edges, s->best, s->proven ? "proven maximum" : "the best found", s->nodes,
           s->solves,
           order > 16 ? ""
           : agrees   ? "; enumeration agrees"
                      : "; ENUMERATION DISAGREES");
    agrees &= s->proven;
    vc_node_free(s->node);
    vc_options_free(options);
    free(s);
    return agrees;
}

int main(int count, char **arguments) {
    bool success = true;
    long order = count == 4 ? strtol(arguments[1], NULL, 10) : 0;
    if (count == 1) {
        for (int k = 0; k < 8; k++) {
            success &= run(9 + k, k % 2 ? 100 : 70, k == 0 ? 1 : 9, (uint64_t)k, k % 3 == 0);
        }
        success &= run(60, 20, 1, 1, true);
    } else if (order >= 2 && order <= MOST_VERTICES) {
        success = run((int)order, (int)strtol(arguments[2], NULL, 10), 1,
                      strtoull(arguments[3], NULL, 10), true);
    } else {
        fputs("usage: maxcut_search [VERTICES PERCENT SEED], with 2 to 100 vertices\n", stderr);
        return 2;
    }
    return success ? EXIT_SUCCESS : EXIT_FAILURE;
}
