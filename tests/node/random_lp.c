#include "node/random_lp.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    char text[24];
} decimal;

static decimal tenths(int count) {
    decimal out;
    snprintf(out.text, sizeof out.text, "%de-1", count);
    return out;
}

static int activity(const random_lp *lp, int i, const int *x) {
    int sum = lp->b[i];
    for (int j = 0; j < LP_COLUMNS; j++) {
        sum += lp->a[i][j] * x[j];
    }
    return sum;
}

static void choose_ends(test_random *random, random_lp *lp, int space, int index, bool open) {
    int centre = space == VC_SPACE_ROWS ? activity(lp, index, lp->point) : 10 * lp->point[index];
    for (int side = 0; side < 2; side++) {
        int sign = 2 * side - 1;
        int room = random_between(random, 0, 2) == 0 ? 0 : random_between(random, 1, 23);
        bool absent = open && random_between(random, 0, 3) == 0;
        lp->ends[space][index][side] = absent ? sign * LP_INFINITE : centre + sign * room;
    }
}

static void choose_row(test_random *random, random_lp *lp, int i) {
    for (int j = 0; j < LP_COLUMNS; j++) {
        lp->a[i][j] = random_between(random, 0, 1) * random_between(random, -30, 30);
    }
    lp->b[i] = i < LP_OWN_ROWS ? random_between(random, -30, 30) : 0;
    choose_ends(random, lp, VC_SPACE_ROWS, i, true);
}

void lp_generate(test_random *random, bool open, random_lp *lp) {
    *lp = (random_lp){.rows = LP_OWN_ROWS,
                      .constant = random_between(random, -9, 9),
                      .sense = 2 * random_between(random, 0, 1) - 1,
                      .integer = random_between(random, 0, 1)};
    for (int j = 0; j < LP_COLUMNS; j++) {
        lp->c[j] = random_between(random, -30, 30);
        lp->point[j] = random_between(random, -3, 3);
        choose_ends(random, lp, VC_SPACE_VARIABLES, j, open);
    }
    for (int i = 0; i < LP_OWN_ROWS; i++) {
        choose_row(random, lp, i);
    }
}

static void add_entry(vc_draft *draft, int64_t row, int64_t column, int count) {
    decimal value = tenths(count);
    vc_draft_add_entries(draft, 1, &row, &column, NULL, &(const char *){value.text});
}

static void add_box(vc_draft *draft, vc_space_kind space, const int *ends) {
    decimal lower = tenths(ends[0]);
    decimal upper = tenths(ends[1]);
    vc_draft_add_box(draft, space, 1, NULL, NULL,
                     &(const char *){ends[0] == -LP_INFINITE ? NULL : lower.text},
                     &(const char *){ends[1] == LP_INFINITE ? NULL : upper.text});
}

vc_problem *lp_problem(const random_lp *lp) {
    vc_draft *draft = vc_draft_new();
    if (lp->sense < 0) {
        vc_draft_maximise(draft);
    }
    for (int j = 0; j < LP_COLUMNS; j++) {
        add_box(draft, VC_SPACE_VARIABLES, lp->ends[VC_SPACE_VARIABLES][j]);
        add_entry(draft, VC_OBJECTIVE, j, lp->sense * lp->c[j]);
        if (lp->integer) {
            vc_draft_mark_integer(draft, j);
        }
    }
    add_entry(draft, VC_OBJECTIVE, VC_CONSTANT, lp->sense * lp->constant);
    for (int i = 0; i < lp->rows; i++) {
        add_box(draft, VC_SPACE_ROWS, lp->ends[VC_SPACE_ROWS][i]);
        add_entry(draft, i, VC_CONSTANT, lp->b[i]);
        for (int j = 0; j < LP_COLUMNS; j++) {
            add_entry(draft, i, j, lp->a[i][j]);
        }
    }
    vc_problem *problem = NULL;
    assert_int_equal(vc_draft_finish(draft, &problem, NULL), VC_OK);
    return problem;
}

vc_node *lp_node(const random_lp *lp) {
    vc_problem *problem = lp_problem(lp);
    vc_node *node = NULL;
    assert_int_equal(vc_node_new(problem, &node, NULL), VC_OK);
    vc_problem_free(problem);
    return node;
}

static void send_ends(const random_lp *lp, vc_node *node, vc_space_kind space, int index) {
    for (int side = 0; side < 2; side++) {
        int count = lp->ends[space][index][side];
        decimal end = tenths(count);
        assert_int_equal((side ? vc_node_set_upper : vc_node_set_lower)(
                             node, space, index, side ? INFINITY : -INFINITY,
                             abs(count) == LP_INFINITE ? NULL : end.text, NULL),
                         VC_OK);
    }
}

static void add_cut(test_random *random, random_lp *lp, vc_node *node) {
    int i = lp->rows++;
    choose_row(random, lp, i);
    int64_t columns[LP_COLUMNS];
    decimal values[LP_COLUMNS];
    const char *texts[LP_COLUMNS];
    for (int j = 0; j < LP_COLUMNS; j++) {
        columns[j] = j;
        values[j] = tenths(lp->a[i][j]);
        texts[j] = values[j].text;
    }
    assert_int_equal(vc_node_add_cut(node, LP_COLUMNS, columns, NULL, texts, 1, 0, NULL), VC_OK);
    send_ends(lp, node, VC_SPACE_ROWS, i);
}

static void drop_cut(random_lp *lp, vc_node *node, int64_t i) {
    assert_int_equal(vc_node_drop_cuts(node, 1, &i, NULL), VC_OK);
    for (lp->rows--; i < lp->rows; i++) {
        memcpy(lp->a[i], lp->a[i + 1], sizeof lp->a[i]);
        memcpy(lp->ends[VC_SPACE_ROWS][i], lp->ends[VC_SPACE_ROWS][i + 1], 2 * sizeof(int));
    }
}

void lp_change(test_random *random, random_lp *lp, vc_node *node) {
    int kind = random_between(random, 0, 3);
    int i = random_between(random, 0, lp->rows - 1);
    if (kind == 0 && lp->rows < LP_MOST_ROWS) {
        add_cut(random, lp, node);
    } else if (kind == 1 && i >= LP_OWN_ROWS) {
        drop_cut(lp, node, i);
    } else if (kind == 2 && i < LP_OWN_ROWS) {
        lp->b[i] = random_between(random, -30, 30);
        decimal constant = tenths(lp->b[i]);
        assert_int_equal(vc_node_set_constant(node, i, 0, constant.text, NULL), VC_OK);
        choose_ends(random, lp, VC_SPACE_ROWS, i, true);
        send_ends(lp, node, VC_SPACE_ROWS, i);
    } else {
        int j = random_between(random, 0, LP_COLUMNS - 1);
        const int *ends = lp->ends[VC_SPACE_VARIABLES][j];
        choose_ends(random, lp, VC_SPACE_VARIABLES, j, ends[1] - ends[0] > LP_INFINITE / 2);
        send_ends(lp, node, VC_SPACE_VARIABLES, j);
    }
}

/* sum += factor * count / 10 */
static void add_tenths(mpq_ptr sum, mpq_srcptr factor, int count) {
    mpq_t term;
    mpq_init(term);
    mpq_set_si(term, count, 10);
    mpq_canonicalize(term);
    mpq_mul(term, term, factor);
    mpq_add(sum, sum, term);
    mpq_clear(term);
}

void lp_exact_bound(const random_lp *lp, const double *y, bool with_objective, mpq_ptr out) {
    mpq_t weight, multiplier, reduced[LP_COLUMNS];
    mpq_inits(weight, multiplier, NULL);
    mpq_set_ui(weight, with_objective, 1);
    mpq_set_ui(out, 0, 1);
    add_tenths(out, weight, lp->constant);
    for (int j = 0; j < LP_COLUMNS; j++) {
        mpq_init(reduced[j]);
        add_tenths(reduced[j], weight, lp->c[j]);
    }
    for (int i = 0; i < lp->rows; i++) {
        int end = lp->ends[VC_SPACE_ROWS][i][y[i] < 0];
        mpq_set_d(multiplier, abs(end) == LP_INFINITE ? 0 : y[i]);
        add_tenths(out, multiplier, end - lp->b[i]);
        for (int j = 0; j < LP_COLUMNS; j++) {
            add_tenths(reduced[j], multiplier, -lp->a[i][j]);
        }
    }
    for (int j = 0; j < LP_COLUMNS; j++) {
        add_tenths(out, reduced[j], lp->ends[VC_SPACE_VARIABLES][j][mpq_sgn(reduced[j]) < 0]);
        mpq_clear(reduced[j]);
    }
    mpq_clears(weight, multiplier, NULL);
}

int lp_objective(const random_lp *lp, const int *x) {
    int objective = lp->constant;
    for (int k = 0; k < LP_COLUMNS + lp->rows; k++) {
        bool is_row = k >= LP_COLUMNS;
        const int *ends = lp->ends[is_row][is_row ? k - LP_COLUMNS : k];
        int value = is_row ? activity(lp, k - LP_COLUMNS, x) : 10 * x[k];
        if (value < ends[0] || value > ends[1]) {
            return LP_INFINITE;
        }
        objective += is_row ? 0 : lp->c[k] * x[k];
    }
    return objective;
}
