#include "planted/planted.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* A problem in x and y with one block. Each function is {constant, x, y}. */
typedef struct {
    planted_block block;
    int objective[3], rows[6][3];
    planted_answer answer;
    int objective_curvature, row_curvature; /* factors of x^2; the second is for the first row */
} planted_piece;

/* clang-format off */
#define X {0, 1, 0}
#define Y {0, 0, 1}
#define ONE {1, 0, 0}
#define NIL {0, 0, 0}
#define BOX {VC_SET_BOX, 1}
#define LORENTZ {VC_SET_SECOND_ORDER, 3}
#define ROTATED {VC_SET_ROTATED, 3}
#define MATRIX(order) {VC_SET_SEMIDEFINITE, order}
#define EXP {VC_SET_EXPONENTIAL, 3}
#define DUAL_EXP {VC_SET_DUAL_EXPONENTIAL, 3}
#define POWER {VC_SET_POWER, 3}
#define DUAL_POWER {VC_SET_DUAL_POWER, 3}

static const planted_piece PIECES[] = {
    {LORENTZ, X, {X, ONE, ONE}, .answer = {VC_CASE_A, .roots = 1}},
    {LORENTZ, X, {ONE, ONE, X}, .answer.the_case = VC_CASE_B},                   /* only x = 0 is feasible */
    {LORENTZ, X, {Y, Y, X}, .answer.the_case = VC_CASE_B},                       /* and the dual has no point */
    {LORENTZ, {0, 1, -1}, {X, Y, ONE}, .answer.the_case = VC_CASE_C},            /* a hyperbola and its asymptote */
    {LORENTZ, NIL, {X, X, ONE}, .answer.the_case = VC_CASE_G},
    {ROTATED, X, {X, Y, ONE}, .answer.the_case = VC_CASE_C},
    {ROTATED, X, {ONE, Y, X}, .answer.the_case = VC_CASE_E},                     /* inside a parabola */
    {ROTATED, Y, {NIL, X, ONE}, .answer.the_case = VC_CASE_G},
    {MATRIX(2), X, {{1, 1, 0}, ONE, {-1, 1, 0}}, .answer = {VC_CASE_A, .roots = 1}},
    {MATRIX(2), X, {NIL, X, ONE}, .answer.the_case = VC_CASE_B},
    {MATRIX(2), Y, {X, ONE, Y}, .answer.the_case = VC_CASE_C},
    {MATRIX(2), X, {Y, X, ONE}, .answer.the_case = VC_CASE_E},
    {MATRIX(2), NIL, {NIL, ONE, X}, .answer.the_case = VC_CASE_G},
    {MATRIX(3), X, {NIL, X, Y, NIL, NIL, {1, 1, 0}}, .answer.the_case = VC_CASE_B}, /* the dual's value is -1 */
    {MATRIX(3), NIL, {NIL, X, Y, NIL, ONE, X}, .answer.the_case = VC_CASE_G},       /* which takes two steps to see */
    {EXP, X, {X, ONE, ONE}, .answer = {VC_CASE_A, .es = 1}},
    {EXP, X, {X, ONE, Y}, .answer.the_case = VC_CASE_C},
    {EXP, {0, 0, -1}, {X, ONE, Y}, .answer.the_case = VC_CASE_E},                /* minus a logarithm */
    {EXP, NIL, {NIL, ONE, X}, .answer.the_case = VC_CASE_G},
    {DUAL_EXP, X, {X, {-2, 0, 0}, {-1, 0, 0}}, .answer = {VC_CASE_A, .es = 1}},
    {DUAL_EXP, X, {X, Y, {-1, 0, 0}}, .answer.the_case = VC_CASE_C},
    {POWER, X, {{8, 0, 0}, ONE, X}, .answer = {VC_CASE_A, .whole = -2}},
    {POWER, X, {NIL, Y, X}, .answer.the_case = VC_CASE_B},
    {POWER, X, {X, Y, ONE}, .answer.the_case = VC_CASE_C},
    {DUAL_POWER, X, {ONE, Y, X}, .answer.the_case = VC_CASE_E},
    {DUAL_POWER, NIL, {X, NIL, ONE}, .answer.the_case = VC_CASE_G},
    {BOX, X, {{2, 0, 0}}, .answer = {VC_CASE_A, .roots = -1}, .row_curvature = -1},     /* x^2 <= 2 */
    {BOX, X, {NIL}, .answer.the_case = VC_CASE_B, .row_curvature = -1},
    {BOX, X, {Y}, .answer.the_case = VC_CASE_E, .row_curvature = -1},
    {BOX, Y, {ONE}, .answer.the_case = VC_CASE_D, .row_curvature = -1},
    {BOX, X, {{-1, 0, 0}}, .answer.the_case = VC_CASE_F, .row_curvature = -1},
    {BOX, {0, 2, 0}, {Y}, .answer = {VC_CASE_A, .whole = -1}, .objective_curvature = 1},
};

/* A point of a cone, and a multiplier that is orthogonal to it. */
typedef struct {
    planted_block block;
    int point[6], multiplier[6];
} planted_pair;

static const planted_pair PAIRS[] = {
    {BOX, {1}, {0}},
    {BOX, {0}, {1}},
    {LORENTZ, {5, 4, -3}, {5, -4, 3}},
    {ROTATED, {2, 1, 2}, {1, 2, -2}},
    {MATRIX(2), {1, 2, 4}, {4, -4, 1}},
    {MATRIX(3), {1, 1, 1, 0, 0, 0}, {1, -2, 1, 2, -2, 1}},      /* ranks 1 and 1 of 3 */
    {MATRIX(3), {1, 1, 1, 0, 0, 1}, {1, -2, 1, 0, 0, 0}},
    {EXP, {1, 1, 0}, {1, -1, -1}},
    {EXP, {1, 0, -2}, {0, 1, 0}},
    {DUAL_EXP, {1, -1, -1}, {1, 1, 0}},
    {POWER, {1, 1, -1}, {1, 2, 3}},
    {POWER, {0, 1, 0}, {1, 0, 0}},
    {DUAL_POWER, {1, 2, 3}, {1, 1, -1}},
};
/* clang-format on */

static int row_count(planted_block block) {
    return block.kind == VC_SET_SEMIDEFINITE ? block.size * (block.size + 1) / 2 : block.size;
}

/* The cases of a direct sum, from the one that prevails to the one that yields. */
static void add_answer(planted *p, planted_answer answer) {
    static const unsigned order[] = {VC_CASE_F, VC_CASE_G, VC_CASE_D, VC_CASE_E,
                                     VC_CASE_C, VC_CASE_B, VC_CASE_A};
    const unsigned *first = order;
    while (!(*first & (p->answer.the_case | answer.the_case))) {
        first++;
    }
    p->answer = (planted_answer){*first, p->answer.whole + answer.whole,
                                 p->answer.roots + answer.roots, p->answer.es + answer.es};
}

static void add_terms(planted_function *f, int x, const int *terms, int curvature) {
    f->linear[0] += terms[0];
    f->linear[x] = terms[1];
    f->linear[x + 1] = terms[2];
    if (curvature != 0) {
        f->curvature = curvature;
        f->square[x] = 1;
    }
}

static void add_piece(planted *p, const planted_piece *piece) {
    add_terms(&p->objective, p->columns, piece->objective, piece->objective_curvature);
    for (int k = 0; k < row_count(piece->block); k++) {
        add_terms(&p->rows[p->row_count++], p->columns, piece->rows[k],
                  k == 0 ? piece->row_curvature : 0);
    }
    p->blocks[p->block_count++] = piece->block;
    p->columns += 2;
    add_answer(p, piece->answer);
}

static int sparse_entry(test_random *random) {
    return random_between(random, 0, 1) * random_between(random, -2, 2);
}

/* Random columns, made to fit the pair: it is optimal at x = y = 0, or its point is a ray, or its
 * multiplier is a Farkas vector. */
static planted_piece draw_around_pair(test_random *random) {
    static const unsigned cases[] = {VC_CASE_A, VC_CASE_A, VC_CASE_A, VC_CASE_D, VC_CASE_F};
    const planted_pair *pair = &PAIRS[random_between(random, 0, COUNT(PAIRS) - 1)];
    planted_piece out = {
        pair->block, .answer = {.the_case = cases[random_between(random, 0, COUNT(cases) - 1)]}};
    int point = random_between(random, 0, 2);
    int multiplier = random_between(random, 0, 2);
    int rows = row_count(pair->block);
    int length = 0;
    for (int k = 0; k < rows; k++) {
        out.rows[k][0] = point * pair->point[k];
        length += pair->multiplier[k] * pair->multiplier[k];
    }
    if (out.answer.the_case == VC_CASE_F && length == 0) {
        out.answer.the_case = VC_CASE_A;
    }
    for (int j = 1; j <= 2; j++) {
        int pairing = 0;
        for (int k = 0; k < rows; k++) {
            out.rows[k][j] = sparse_entry(random);
            pairing += out.rows[k][j] * pair->multiplier[k];
        }
        out.objective[j] = multiplier * pairing;
        for (int k = 0; out.answer.the_case == VC_CASE_F && k < rows; k++) {
            out.rows[k][j] = length * out.rows[k][j] - pairing * pair->multiplier[k];
            out.rows[k][0] -= pair->multiplier[k];
        }
    }
    for (int k = 0; out.answer.the_case == VC_CASE_D && k < rows; k++) {
        out.rows[k][1] = pair->point[k];
        out.objective[1] = -1;
    }
    return out;
}

/* Substitutes u_i + factor u_j for the variable u_i. */
static void substitute(planted *p, int i, int j, int factor) {
    for (int k = -1; k < p->row_count; k++) {
        planted_function *f = k < 0 ? &p->objective : &p->rows[k];
        f->linear[j] += factor * f->linear[i];
        f->square[j] += factor * f->square[i];
    }
}

planted planted_draw(test_random *random) {
    planted p = {.columns = 1, .answer.the_case = VC_CASE_A};
    for (int count = random_between(random, 0, 2) == 0 ? 2 : 1; count > 0; count--) {
        planted_piece piece = random_between(random, 0, 2) == 0
                                  ? draw_around_pair(random)
                                  : PIECES[random_between(random, 0, COUNT(PIECES) - 1)];
        /* The objective has room for one square. */
        if (piece.objective_curvature == 0 || p.objective.curvature == 0) {
            add_piece(&p, &piece);
        }
    }
    for (int count = random_between(random, 0, 4); count > 0; count--) {
        int i = random_between(random, 1, p.columns - 1);
        int j = random_between(random, 0, p.columns - 1);
        substitute(&p, i, j, i == j ? 0 : random_between(random, -2, 2));
    }
    return p;
}

static void add_entry(vc_draft *draft, int64_t row, int64_t column, double value) {
    vc_draft_add_entries(draft, 1, &row, &column, &value, NULL);
}

static void add_function(vc_draft *draft, int64_t row, const planted_function *f, int columns,
                         int sign) {
    for (int64_t i = -1; i + 1 < columns; i++) {
        double slope = (i < 0 ? 1 : 2) * f->curvature * f->square[0] * f->square[i + 1];
        add_entry(draft, row, i, sign * (f->linear[i + 1] + slope));
        for (int64_t j = 0; j <= i && f->curvature != 0; j++) {
            double entry = 2 * sign * f->curvature * f->square[i + 1] * f->square[j + 1];
            vc_draft_add_quadratic(draft, row, 1, &i, &j, &entry, NULL);
        }
    }
}

static int64_t add_block(vc_draft *draft, vc_space_kind space, planted_block block) {
    if (block.kind == VC_SET_POWER || block.kind == VC_SET_DUAL_POWER) {
        return vc_draft_add_power_cone(draft, space, block.kind, block.size, 2,
                                       (const double[]){1, 2}, NULL);
    }
    return block.kind == VC_SET_BOX
               ? vc_draft_add_box(draft, space, 1, (const double[]){0}, NULL, NULL, NULL)
               : vc_draft_add_cone(draft, space, block.kind, block.size);
}

vc_problem *planted_problem(const planted *p, test_random *random, int maximise) {
    static const double zeros[6] = {0};
    vc_draft *draft = vc_draft_new();
    if (maximise) {
        vc_draft_maximise(draft);
    }
    vc_draft_add_box(draft, VC_SPACE_VARIABLES, p->columns - 1, NULL, NULL, NULL, NULL);
    add_function(draft, VC_OBJECTIVE, &p->objective, p->columns, maximise ? -1 : 1);
    for (int b = 0, row = 0; b < p->block_count; b++) {
        int count = row_count(p->blocks[b]);
        int moves = p->rows[row].curvature == 0 && random_between(random, 0, 2) == 0;
        int64_t first = add_block(draft, moves ? VC_SPACE_VARIABLES : VC_SPACE_ROWS, p->blocks[b]);
        if (moves) {
            vc_draft_add_box(draft, VC_SPACE_ROWS, count, zeros, zeros, NULL, NULL);
        }
        for (int k = 0; k < count; k++, row++) {
            add_function(draft, row, &p->rows[row], p->columns, 1);
            if (moves) {
                add_entry(draft, row, first + k, -1);
            }
        }
    }
    vc_problem *problem = NULL;
    assert_int_equal(vc_draft_finish(draft, &problem, NULL), VC_OK);
    return problem;
}
