#include "tree/searching.h"

#include "certificate/text.h"
#include "check/stream.h"
#include "derive/variant.h"
#include "model/builder.h"
#include "search/search.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

enum { N = TREE_VARIABLES, MOST_ROWS = 64 };

static vc_number fraction(vc_builder *builder, int above, int below) {
    mpq_t value;
    mpq_init(value);
    mpq_set_si(value, above, (unsigned long)below);
    mpq_canonicalize(value);
    vc_number number = vc_builder_number(builder, value);
    mpq_clear(value);
    return number;
}

void tree_problem_init(tree_problem *p, unsigned seed) {
    test_random random = {seed};
    *p = (tree_problem){.mixed = seed % 2, .hidden = seed % 3 == 0};
    vc_builder *builder = vc_builder_new();
    for (int j = 0; j < N; j++) {
        vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(p->hidden ? -INFINITY : -1),
                       vc_number_of(p->hidden ? INFINITY : TREE_RANGE));
        p->c[j] = 2 * random_between(&random, -20, 20);
        vc_builder_add(builder, VC_OBJECTIVE_ROW, j, fraction(builder, p->c[j], 10));
        if (!p->mixed || j < N - 1) {
            vc_builder_integer(builder, j);
        }
    }
    vc_builder_add(builder, VC_OBJECTIVE_ROW, VC_CONSTANT_COLUMN, fraction(builder, 1, 3));
    for (int i = 0; i < TREE_ROWS; i++) {
        int middle = 0;
        for (int j = 0; j < N; j++) {
            p->a[i][j] = random_between(&random, -30, 30) * (seed % 5 == 0 && i == j ? 100000 : 1);
            middle += p->a[i][j];
        }
        p->lower[i] = middle - random_between(&random, -8, 20);
        p->upper[i] = p->lower[i] + random_between(&random, 0, 30);
        vc_builder_box(builder, VC_ROWS, 1, fraction(builder, p->lower[i] + 7, 10),
                       fraction(builder, p->upper[i] + 7, 10));
        vc_builder_add(builder, i, VC_CONSTANT_COLUMN, fraction(builder, 7, 10));
        for (int j = 0; j < N; j++) {
            vc_builder_add(builder, i, j, fraction(builder, p->a[i][j], 10));
        }
    }
    for (int j = 0; p->hidden && j < N; j++) {
        int row = vc_builder_box(builder, VC_ROWS, 1, vc_number_of(-1), vc_number_of(TREE_RANGE));
        vc_builder_add(builder, row, j, vc_number_of(1));
    }
    assert_int_equal(vc_builder_finish(builder, &p->written, NULL), VC_OK);
    p->model = tree_enforce(p->written);
}

vc_model *tree_enforce(const vc_model *written) {
    vc_variant *variant = vc_variant_new();
    variant->integer = true;
    vc_model *model = NULL;
    assert_int_equal(vc_model_vary(written, variant, &model, NULL), VC_OK);
    return model;
}

void tree_problem_clear(tree_problem *problem) {
    vc_model_free(problem->model);
    vc_model_free(problem->written);
}

/* The objective where the last variable is above / below, if that point is feasible. */
static bool evaluate(const tree_problem *p, const int *x, long above, long below, mpq_ptr value) {
    bool feasible = below > 0 && above >= -below && above <= TREE_RANGE * below;
    for (int i = -1; feasible && i < TREE_ROWS; i++) {
        const int *row = i < 0 ? p->c : p->a[i];
        long sum = row[N - 1] * above;
        for (int j = 0; j < N - 1; j++) {
            sum += (long)row[j] * x[j] * below;
        }
        if (i < 0) {
            mpq_set_si(value, 3 * sum + 10 * below, (unsigned long)(30 * below));
            mpq_canonicalize(value);
        } else {
            feasible = sum >= p->lower[i] * below && sum <= p->upper[i] * below;
        }
    }
    return feasible;
}

bool tree_optimum(const tree_problem *p, mpq_ptr out) {
    enum { VALUES = TREE_RANGE + 2 };
    bool found = false;
    mpq_t value;
    mpq_init(value);
    for (int code = 0; code < VALUES * VALUES * VALUES; code++) {
        int x[] = {code % VALUES - 1, code / VALUES % VALUES - 1, code / VALUES / VALUES - 1};
        for (int k = p->mixed ? -2 * TREE_ROWS : 0; k < VALUES; k++) {
            long above = k - 1;
            long below = 1;
            if (k < 0) {
                const int *row = p->a[(-k - 1) / 2];
                above = (k % 2 ? p->lower : p->upper)[(-k - 1) / 2] - (long)row[0] * x[0] -
                        (long)row[1] * x[1] - (long)row[2] * x[2];
                above *= row[N - 1] < 0 ? -1 : 1;
                below = labs(row[N - 1]);
            }
            if (evaluate(p, x, above, below, value) && (!found || mpq_cmp(value, out) < 0)) {
                mpq_set(out, value);
                found = true;
            }
        }
    }
    mpq_clear(value);
    return found;
}

/* Solves the relaxation at the cursor. The multipliers follow the model's rows, then the cuts. */
typedef struct {
    vc_model *model;
    vc_findings findings;
    int rows[MOST_ROWS];
    vc_entries y;
    const double *x;
} relaxation;

static void solve(relaxation *r, const vc_model *model, vc_cursor *cursor) {
    int own = model->rows.size;
    int cuts = vc_cursor_cut_count(cursor);
    assert_true(own + cuts <= MOST_ROWS);
    for (int k = 0; k < own + cuts; k++) {
        r->rows[k] = k < own ? k : vc_cursor_cut(cursor, k - own).row;
    }
    assert_int_equal(vc_cursor_model(cursor, r->rows + own, cuts, &r->model), VC_OK);
    assert_int_equal(vc_findings_init(&r->findings, r->model, NULL, 0), VC_OK);
    vc_clock clock = {0};
    vc_effort effort = vc_effort_default(&clock);
    effort.digits = 12;
    assert_int_equal(vc_search(&r->findings, &effort, NULL), VC_OK);
    const vc_pair *points = &r->findings.estimate;
    r->y = (vc_entries){points->y.value ? own + cuts : 0, r->rows, points->y.value};
    r->x = points->x.value;
}

/* Asks for every integer end, of which only the true ones may be taken. */
static void tighten(const vc_model *model, vc_cursor *cursor, vc_entries y, bool objective) {
    vc_new_end ends[2 * N * (TREE_RANGE + 2)];
    int count = 0;
    for (int end = 0; end < 2 * model->variables.size; end++) {
        for (int value = -1; value <= TREE_RANGE; value++) {
            ends[count++] = (vc_new_end){end / 2, end % 2, value};
        }
    }
    assert_int_equal(vc_cursor_tighten(cursor, y, objective, ends, count), VC_OK);
}

static void deduce(const vc_model *model, vc_cursor *cursor, const relaxation *r) {
    tighten(model, cursor, r->y, true);
    for (int i = 0; i < TREE_ROWS && i < model->rows.size; i++) {
        double scaled[] = {0.7 + i, -1.3};
        int rows[] = {i, r->rows[r->y.count > 0 ? r->y.count - 1 : 0]};
        vc_cut cut;
        if (vc_cursor_cut_count(cursor) < 6) {
            vc_code code =
                vc_cursor_round(cursor, (vc_entries){1 + i % 2, rows, scaled}, r->x, 1e-3, &cut);
            assert_true(code == VC_OK || code == VC_UNPROVEN);
        }
        tighten(model, cursor, (vc_entries){1, &i, &scaled[0]}, false);
        tighten(model, cursor, (vc_entries){1, &i, &scaled[1]}, false);
    }
}

static double close_branch(const vc_model *model, vc_cursor *cursor, const relaxation *r) {
    const vc_claim *infeasible = vc_ledger_best(r->findings.ledger, VC_GOAL_INFEASIBLE);
    const vc_claim *claim =
        infeasible ? infeasible : vc_ledger_best(r->findings.ledger, VC_GOAL_LOWER);
    double bound = -INFINITY;
    assert_non_null(claim);
    if (!vc_model_is_linear_program(model)) {
        assert_int_equal(vc_cursor_claim(cursor, claim, &bound), VC_OK);
    } else if (infeasible) {
        vc_entries ray = {claim->witness.point.size, r->rows, claim->witness.point.value};
        assert_int_equal(vc_cursor_refute(cursor, ray), VC_OK);
        bound = INFINITY;
    } else {
        assert_int_equal(vc_cursor_bound(cursor, r->y, &bound), VC_OK);
    }
    return bound;
}

void tree_search(const vc_model *model, vc_cursor *cursor, vc_branch *branch, int *budget) {
    assert_int_equal(vc_cursor_move(cursor, branch), VC_OK);
    relaxation r;
    solve(&r, model, cursor);
    vc_branch *children[2] = {NULL, NULL};
    if (close_branch(model, cursor, &r) < INFINITY && *budget > 0 && r.x) {
        deduce(model, cursor, &r);
        int chosen = -1;
        double most = 1e-7;
        for (int j = 0; j < model->variables.size; j++) {
            if (model->integer[j] && fabs(r.x[j] - round(r.x[j])) > most) {
                most = fabs(r.x[j] - round(r.x[j]));
                chosen = j;
            }
        }
        if (chosen >= 0 && --*budget % 4 == 3) {
            vc_entries form = {1, &chosen, &(double){-1}};
            assert_int_equal(vc_cursor_split_form(cursor, form, floor(-r.x[chosen]), children), 0);
        } else if (chosen >= 0) {
            assert_int_equal(vc_cursor_split(cursor, chosen, floor(r.x[chosen]), children), VC_OK);
        }
    }
    vc_findings_clear(&r.findings);
    vc_model_free(r.model);
    for (int side = 0; side < 2 && children[side]; side++) {
        tree_search(model, cursor, children[side], budget);
    }
}

char *tree_certificate(const vc_model *model, vc_claim *claim) {
    char *text = NULL;
    size_t length = 0;
    FILE *file = open_memstream(&text, &length);
    vc_certificate claims = {.claim_count = 1, .claims = &claim};
    vc_certificate_print(file, &(vc_certificate_part){model, &claims}, 1);
    fclose(file);
    return text;
}

bool tree_is_accepted(const vc_model *written, const char *certificate, vc_error *error) {
    FILE *file = fmemopen((void *)certificate, strlen(certificate), "r");
    vc_certificate_stream stream;
    vc_theorem *theorem = NULL;
    bool accepted = vc_certificate_open(file, "text", &stream, error) == VC_OK &&
                    vc_check_stream(&stream, written, NULL, 9, &theorem, error) == VC_OK;
    vc_theorem_free(theorem);
    vc_certificate_close(&stream);
    fclose(file);
    return accepted;
}
