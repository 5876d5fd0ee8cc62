/* Times vc_node_bound beside the same formula in plain doubles, on the LPs named as arguments or on
 * generated ones. Variables get the ends +-1000 where they have none, so that both are finite. */
#include "public/node.h"

#include <math.h>
#include <time.h>

enum { ROUNDS = 9, WORK_PER_ROUND = 2000000, ENTRIES_PER_COLUMN = 6 };

static double next_unit(uint64_t *state) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (double)(*state >> 11) * 0x1p-53;
}

static __attribute__((noinline)) double plain_bound(const vc_workspace *work, const double *y) {
    const vc_matrix *a = &work->model->a;
    const vc_span *rows = work->spaces[VC_ROWS].spans;
    const vc_span *columns = work->spaces[VC_VARIABLES].spans;
    double bound = work->model->constant.value;
    for (int i = 0; i < a->rows; i++) {
        bound += y[i] * (y[i] > 0 ? rows[i].lower : y[i] < 0 ? rows[i].upper : 0);
    }
    for (int j = 0; j < a->columns; j++) {
        double reduced = work->cost[j].lower;
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            reduced -= work->value[k] * y[a->index[k]];
        }
        double low = reduced * columns[j].lower;
        double high = reduced * columns[j].upper;
        bound += low < high ? low : high;
    }
    return bound;
}

/* The least CPU time of one call, in nanoseconds. */
static double time_calls(vc_node *node, const double *y, bool safe, double *bound) {
    const vc_matrix *a = &node->work.model->a;
    int calls = 1 + WORK_PER_ROUND / (a->start[a->columns] + a->columns + a->rows + 1);
    double (*volatile plain)(const vc_workspace *, const double *) = plain_bound;
    double least = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        clock_t start = clock();
        for (int call = 0; call < calls; call++) {
            if (safe) {
                vc_node_bound(node, y, a->rows, bound, NULL);
            } else {
                *bound = vc_node_signed(node, plain(&node->work, y));
            }
        }
        least = fmin(least, 1e9 * (double)(clock() - start) / CLOCKS_PER_SEC / calls);
    }
    return least;
}

static void prepare(vc_node *node, double *y) {
    uint64_t state = 1;
    for (int j = 0; j < node->work.model->variables.size; j++) {
        vc_span ends = node->work.spaces[VC_VARIABLES].spans[j];
        if (isinf(ends.lower)) {
            vc_node_set_lower(node, VC_SPACE_VARIABLES, j, fmin(ends.upper, -1e3), NULL, NULL);
        }
        if (isinf(ends.upper)) {
            vc_node_set_upper(node, VC_SPACE_VARIABLES, j, fmax(ends.lower, 1e3), NULL, NULL);
        }
    }
    for (int i = 0; i < node->work.model->rows.size; i++) {
        vc_span ends = node->work.spaces[VC_ROWS].spans[i];
        y[i] = next_unit(&state) - 0.5;
        y[i] = isfinite(y[i] > 0 ? ends.lower : ends.upper) ? y[i] : 0;
    }
}

/* Takes the problem. */
static vc_code measure(const char *name, vc_problem *problem, vc_error *error) {
    vc_node *node = NULL;
    double *y = VC_NEW(double, vc_problem_row_count(problem));
    vc_code code = !vc_model_is_linear_program(problem->model)
                       ? vc_fail(error, VC_UNSUPPORTED, "%s is no LP", name)
                   : y ? vc_node_new(problem, &node, error)
                       : vc_fail(error, VC_NO_MEMORY, "out of memory");
    if (code == VC_OK) {
        double bounds[2] = {0};
        prepare(node, y);
        double plain = time_calls(node, y, false, &bounds[0]);
        double safe = time_calls(node, y, true, &bounds[1]);
        printf("%10.0f %10.0f %6.2f %11.1e  %s\n", plain, safe, safe / plain,
               fabs(bounds[0] - bounds[1]) / fmax(1, fabs(bounds[0])), name);
    }
    free(y);
    vc_node_free(node);
    vc_problem_free(problem);
    return code;
}

/* Half as many equations as variables, with coefficients that are decimals and no doubles. */
static vc_code generate(int64_t columns, vc_problem **out, vc_error *error) {
    uint64_t state = 2;
    int64_t rows = columns / 2;
    vc_draft *draft = vc_draft_new();
    vc_draft_add_box(draft, VC_SPACE_VARIABLES, columns, NULL, NULL, NULL, NULL);
    for (int64_t i = 0; i < rows; i++) {
        vc_draft_add_box(draft, VC_SPACE_ROWS, 1, &(double){1}, &(double){1}, NULL, NULL);
    }
    for (int64_t j = 0; j < columns; j++) {
        for (int k = 0; k <= ENTRIES_PER_COLUMN; k++) {
            int64_t row = k == 0 ? VC_OBJECTIVE : (int64_t)(next_unit(&state) * (double)rows);
            char text[32];
            snprintf(text, sizeof text, "%.3f", 2 * next_unit(&state) - 1);
            vc_draft_add_entries(draft, 1, &row, &j, NULL, &(const char *){text});
        }
    }
    return vc_draft_finish(draft, out, error);
}

int main(int count, char **arguments) {
    vc_error error = {""};
    vc_problem *problem = NULL;
    vc_code code = VC_OK;
    puts("  plain ns    safe ns  ratio  difference  problem");
    for (int k = 1; code == VC_OK && k < count; k++) {
        code = vc_problem_read(arguments[k], &problem, &error);
        code = code == VC_OK ? measure(arguments[k], problem, &error) : code;
    }
    for (int columns = 20; code == VC_OK && count == 1 && columns <= 200000; columns *= 10) {
        char name[32];
        snprintf(name, sizeof name, "%d variables", columns);
        code = generate(columns, &problem, &error);
        code = code == VC_OK ? measure(name, problem, &error) : code;
    }
    if (code != VC_OK) {
        fprintf(stderr, "node_bound: %s\n", error.message);
    }
    return code == VC_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
