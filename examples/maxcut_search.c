/* A maximum cut with a certificate, by branch-and-cut. With x_i = 1 for the vertices that are not
 * on the side of vertex 0, the matrices Y = (1, x)(1, x)' are the solutions of
 *
 *     Y_00 = 1,   Y_ii = Y_i0,   Y semidefinite and integral.
 *
 *     maxcut_search [VERTICES PERCENT SEED]
 *
 * The graph is random, with this percentage of the possible edges. With no argument it compares
 * small graphs with enumeration, some without triangle cuts so that they branch, and then proves
 * the optimum of a graph with 60 vertices. */
#include "vericone/check.h"
#include "vericone/node.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_VERTICES = 100, CUTS_PER_VERTEX = 3, ROUNDINGS = 40, DIGITS = 3 };
enum { MOST_ENTRIES = MOST_VERTICES * (MOST_VERTICES + 1) / 2, MOST_ROWS = 30 * MOST_VERTICES };

/* The inequality (sum of signs[k] s[vertices[k]])^2 >= 1, for the spins s_i = 1 - 2 x_i. */
typedef struct {
    int vertices[3], signs[3];
    double violation;
} triangle;

typedef struct {
    int order;
    int weight[MOST_VERTICES][MOST_VERTICES];
    uint64_t random;
    vc_problem *problem;
    vc_node *node;
    vc_options *options;
    double x[MOST_ENTRIES], y[MOST_ROWS];
    bool with_triangles;
    double best; /* the weight of the best cut that is proven */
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
        double end = i == 0;
        vc_draft_add_box(draft, VC_SPACE_ROWS, 1, &end, &end, NULL, NULL);
        add_entry(draft, i, entry(i, i), 1);
        add_entry(draft, i, entry(i, 0), i > 0 ? -1 : 0);
        for (int j = 0; j <= i; j++) {
            vc_draft_mark_integer(draft, entry(i, j));
            add_entry(draft, VC_OBJECTIVE, entry(i, 0), s->weight[i][j]);
            add_entry(draft, VC_OBJECTIVE, entry(j, 0), j > 0 ? s->weight[i][j] : 0);
            add_entry(draft, VC_OBJECTIVE, entry(i, j), j > 0 ? -2 * s->weight[i][j] : 0);
        }
    }
    require(vc_draft_finish(draft, &s->problem, &error));
    require(vc_node_new(s->problem, &s->node, &error));
    require(vc_node_record(s->node, &error));
}

/* The relaxation's value of s_i s_j. */
static double agreement(const search *s, int i, int j) {
    return 1 - (i > 0 ? 2 * s->x[entry(i, 0)] : 0) - (j > 0 ? 2 * s->x[entry(j, 0)] : 0) +
           (i > 0 && j > 0 ? 4 * s->x[entry(i, j)] : 0);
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

static void offer_cut(search *s, const int *side) {
    double point[MOST_ENTRIES];
    for (int i = 0; i < s->order; i++) {
        for (int j = 0; j <= i; j++) {
            point[entry(i, j)] = (i == 0 || side[i] != side[0]) && (j == 0 || side[j] != side[0]);
        }
    }
    require(vc_node_offer(s->node, s->options, point, entry(s->order, 0), &s->best, &error));
}

/* Takes the signs of the agreements times a random vector as a cut. */
static void round_to_cuts(search *s) {
    for (int trial = 0; trial < ROUNDINGS; trial++) {
        double image[MOST_VERTICES] = {0};
        int side[MOST_VERTICES];
        for (int j = 0; j < s->order; j++) {
            double factor = next_unit(s) - 0.5;
            for (int i = 0; i < s->order; i++) {
                image[i] += factor * agreement(s, i, j);
            }
        }
        for (int i = 0; i < s->order; i++) {
            side[i] = image[i] > 0 ? 1 : -1;
        }
        improve(s, side);
        if (cut_weight(s, side) > s->best) {
            offer_cut(s, side);
        }
    }
}

/* Keeps the most violated triangles, in order. The list has room for one more. */
static void offer(triangle *list, int length, triangle candidate) {
    for (; length > 0 && list[length - 1].violation < candidate.violation; length--) {
        list[length] = list[length - 1];
    }
    list[length] = candidate;
}

/* With t the sum of the signs and b.x their part on x, the square (b.x - t/2)^2 lies in the dual
 * cone. It is the cut plus 1/4, up to the equations, and the cut's values are integers. */
static void add_triangle(search *s, triangle t) {
    int64_t columns[6];
    double values[6];
    double y[MOST_ROWS] = {0};
    int count = 0;
    int sum = t.signs[0] + t.signs[1] + t.signs[2];
    y[0] = -sum * sum / 4.0;
    for (int k = 0; k < 3 && t.vertices[k] > 0; k++) {
        y[t.vertices[k]] = -1;
        columns[count] = entry(t.vertices[k], 0);
        values[count++] = 1 - sum * t.signs[k];
        for (int before = 0; before < k; before++) {
            columns[count] = entry(t.vertices[before], t.vertices[k]);
            values[count++] = 2 * t.signs[before] * t.signs[k];
        }
    }
    require(vc_node_prove_cut(s->node, count, columns, values, y[0] + 0.25, y,
                              vc_node_count(s->node, VC_SPACE_ROWS), &error));
}

static int add_triangles(search *s) {
    triangle list[CUTS_PER_VERTEX * MOST_VERTICES + 1] = {0};
    int length = CUTS_PER_VERTEX * s->order;
    for (int i = 0; i < s->order; i++) {
        for (int j = 0; j < i; j++) {
            for (int choice = 0; choice < 4 * j; choice++) {
                int k = choice / 4;
                int a = choice % 2 ? 1 : -1;
                int b = choice / 2 % 2 ? 1 : -1;
                double sum =
                    a * agreement(s, i, j) + b * agreement(s, i, k) + a * b * agreement(s, j, k);
                offer(list, length, (triangle){{i, j, k}, {1, a, b}, -1 - sum});
            }
        }
    }
    int added = 0;
    while (added < length && list[added].violation > 0.02 &&
           vc_node_count(s->node, VC_SPACE_ROWS) < MOST_ROWS - MOST_VERTICES) {
        add_triangle(s, list[added++]);
    }
    return added;
}

/* The node's rows are the equations, then one for each split above it, then the triangles. */
static void drop_idle_triangles(search *s, int depth) {
    int64_t rows[MOST_ROWS];
    int count = 0;
    for (int64_t row = s->order + depth; row < vc_node_count(s->node, VC_SPACE_ROWS); row++) {
        if (s->y[row] < 3e-3) {
            rows[count++] = row;
        }
    }
    require(vc_node_drop_cuts(s->node, count, rows, &error));
}

/* Solves and adds cuts while that promises to prune the node. True if it is pruned. */
static bool bound_node(search *s, int depth) {
    for (double previous = INFINITY;;) {
        double bound = 0;
        vc_code code = vc_node_solve(s->node, s->options, s->best, &bound, &error);
        require(code == VC_UNPROVEN ? VC_OK : code);
        s->solves++;
        bool has_points =
            vc_node_point(s->node, VC_SPACE_VARIABLES, s->x, entry(s->order, 0)) == VC_OK &&
            vc_node_point(s->node, VC_SPACE_ROWS, s->y, vc_node_count(s->node, VC_SPACE_ROWS)) ==
                VC_OK;
        if (has_points) {
            round_to_cuts(s);
        }
        int pruned = 0;
        require(vc_node_prune(s->node, &pruned, &error));
        if (pruned || !has_points) {
            return pruned;
        }
        drop_idle_triangles(s, depth);
        if (!s->with_triangles || !(previous - bound > 0.2 * (bound - s->best - 1)) ||
            add_triangles(s) == 0) {
            return false;
        }
        previous = bound;
    }
}

/* Each split puts one more vertex on the side of vertex 0, or on the other. */
static void explore(search *s, int64_t branch, int depth, bool *placed) {
    s->nodes++;
    require(vc_node_enter(s->node, branch, &error));
    if (bound_node(s, depth) || depth == s->order - 1) {
        return;
    }
    int vertex = 0;
    for (int i = 1; i < s->order; i++) {
        if (!placed[i] && (!vertex || fabs(agreement(s, i, 0)) < fabs(agreement(s, vertex, 0)))) {
            vertex = i;
        }
    }
    int64_t children[2];
    require(vc_node_branch(s->node, entry(vertex, 0), 0, children, &error));
    placed[vertex] = true;
    explore(s, children[0], depth + 1, placed);
    explore(s, children[1], depth + 1, placed);
    placed[vertex] = false;
}

/* Whether the independent checker finds that no cut is heavier than the best. */
static bool is_confirmed(const search *s) {
    vc_result *result = NULL;
    char *text = NULL;
    vc_theorem *theorem = NULL;
    require(vc_node_result(s->node, NULL, &result, &error));
    require(vc_result_certificate(result, &text, &error));
    require(vc_check_text(s->problem, text, strlen(text), NULL, &theorem, &error));
    const vc_theorem *integer = vc_theorem_next_variant(theorem);
    bool confirmed = vc_theorem_lower(integer) == s->best && vc_theorem_upper(integer) == s->best;
    vc_theorem_free(theorem);
    free(text);
    vc_result_free(result);
    return confirmed;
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
                  .best = -INFINITY,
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
    explore(s, 0, 0, (bool[MOST_VERTICES]){false});
    bool proven = is_confirmed(s);
    bool agrees = order > 16 || enumerate(s) == s->best;
    printf("%d vertices, %d edges: a cut of weight %.0f is %s, after %d nodes and %d solves%s.\n",
           order, edges, s->best, proven ? "proven maximum" : "the best found", s->nodes, s->solves,
           order > 16 ? ""
           : agrees   ? "; enumeration agrees"
                      : "; ENUMERATION DISAGREES");
    agrees &= proven;
    vc_node_free(s->node);
    vc_problem_free(s->problem);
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
