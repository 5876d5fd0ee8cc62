/* Jansson's bound for the Equicut problem (Corollary 9.1 of "Guaranteed accuracy for conic
 * programming problems in vector lattices"), on a random graph with Laplacian L. The relaxation
 *
 *     minimise <L, X> / 4   subject to   diag(X) = 1,  <ee', X> = 0,  X semidefinite
 *
 * has no interior. Take any y, and let D = L/4 - Diag(y_1..y_n) - y_(n+1) ee' have l negative
 * eigenvalues, the least of which is d. As X has no eigenvalue above n, every equal cut weighs at
 * least y_1 + ... + y_n + l n d. The program evaluates that formula in floating point, and has
 * Vericone prove a bound from the same y, with no further solving. The fixed diagonal implies the
 * bound on X, so the proof needs no assumption; it even gets l = 1. */
#include <vericone/vericone.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { N = 40, SWEEPS = 20 };

static void check(vc_code code, const vc_error *error) {
    if (code != VC_OK) {
        fprintf(stderr, "%s\n", error->message);
        exit(1);
    }
}

static void generate(double laplacian[N][N]) {
    uint64_t state = 1;
    for (int i = 0; i < N; i++) {
        for (int j = 0; j < i; j++) {
            state = state * 6364136223846793005U + 1442695040888963407U;
            double weight = state >> 62 == 0 ? (double)((state >> 40) % 9 + 1) : 0;
            laplacian[i][j] = laplacian[j][i] = -weight;
            laplacian[i][i] += weight;
            laplacian[j][j] += weight;
        }
    }
}

static void add(vc_draft *draft, int64_t row, int64_t column, double value) {
    vc_draft_add_entries(draft, 1, &row, &column, &value, NULL);
}

static vc_problem *relax(double laplacian[N][N]) {
    const double zeros[N + 1] = {0};
    vc_draft *draft = vc_draft_new();
    vc_draft_add_cone(draft, VC_SPACE_VARIABLES, VC_SET_SEMIDEFINITE, N);
    vc_draft_add_box(draft, VC_SPACE_ROWS, N + 1, zeros, zeros, NULL, NULL);
    for (int i = 0, entry = 0; i < N; i++) {
        for (int j = 0; j <= i; j++, entry++) {
            double copies = i == j ? 1 : 2;
            add(draft, VC_OBJECTIVE, entry, copies * laplacian[i][j] / 4);
            add(draft, N, entry, copies);
        }
        add(draft, i, entry - 1, 1);
        add(draft, i, VC_CONSTANT, -1);
    }
    vc_problem *problem = NULL;
    vc_error error;
    check(vc_draft_finish(draft, &problem, &error), &error);
    return problem;
}

/* Plays the part of any floating-point solver: it returns multipliers with two decimals. */
static void approximate(const vc_problem *problem, vc_options *options, double y[N + 1]) {
    vc_result *result = NULL;
    vc_error error = {"the solver returned no multipliers"};
    check(vc_solve(problem, options, &result, &error), &error);
    check(vc_result_point(result, VC_SPACE_ROWS, y, N + 1), &error);
    vc_result_free(result);
    for (int i = 0; i <= N; i++) {
        y[i] = round(100 * y[i]) / 100;
    }
}

/* One of Jacobi's rotations, which makes entry (p, q) zero. */
static void rotate(double a[N][N], int p, int q) {
    double angle = atan2(2 * a[p][q], a[q][q] - a[p][p]) / 2;
    double c = cos(angle);
    double s = sin(angle);
    for (int k = 0; k < N; k++) {
        double left = a[k][p];
        a[k][p] = c * left - s * a[k][q];
        a[k][q] = s * left + c * a[k][q];
    }
    for (int k = 0; k < N; k++) {
        double top = a[p][k];
        a[p][k] = c * top - s * a[q][k];
        a[q][k] = s * top + c * a[q][k];
    }
}

static double janssons_formula(double laplacian[N][N], const double y[N + 1]) {
    double d[N][N];
    for (int i = 0; i < N; i++) {
        for (int j = 0; j < N; j++) {
            d[i][j] = laplacian[i][j] / 4 - (i == j ? y[i] : 0) - y[N];
        }
    }
    for (int k = 0; k < SWEEPS * N * N; k++) {
        if (k % N < k / N % N) {
            rotate(d, k % N, k / N % N);
        }
    }
    double sum = 0;
    double least = 0;
    int negative = 0;
    for (int i = 0; i < N; i++) {
        sum += y[i];
        least = fmin(least, d[i][i]);
        negative += d[i][i] < 0;
    }
    printf("D has %d negative eigenvalues; the least is %.3g\n", negative, least);
    return sum + negative * N * least;
}

static double cut_weight(double laplacian[N][N], const int side[N]) {
    double sum = 0;
    for (int i = 0; i < N; i++) {
        for (int j = 0; j < N; j++) {
            sum += laplacian[i][j] * side[i] * side[j];
        }
    }
    return sum / 4;
}

/* Swaps pairs of nodes for as long as that helps. */
static double find_cut(double laplacian[N][N]) {
    int side[N];
    for (int i = 0; i < N; i++) {
        side[i] = i % 2 ? 1 : -1;
    }
    double best = cut_weight(laplacian, side);
    for (int k = 0, idle = 0; idle < N * N; k = (k + 1) % (N * N), idle++) {
        int first = side[k / N];
        int second = side[k % N];
        side[k / N] = second;
        side[k % N] = first;
        if (cut_weight(laplacian, side) < best) {
            best = cut_weight(laplacian, side);
            idle = 0;
        } else {
            side[k / N] = first;
            side[k % N] = second;
        }
    }
    return best;
}

int main(void) {
    static double laplacian[N][N];
    double y[N + 1];
    vc_error error = {"out of memory"};
    vc_options *options = vc_options_new();
    check(options ? VC_OK : VC_NO_MEMORY, &error);
    vc_options_set_digits(options, 6);
    vc_options_set_max_bits(options, 53);
    vc_options_set_reductions(options, 0);
    generate(laplacian);
    vc_problem *problem = relax(laplacian);
    approximate(problem, options, y);

    vc_solution *solution = NULL;
    vc_result *result = NULL;
    vc_options_set_ipm_allowed(options, 0);
    check(vc_solution_new(problem, NULL, 0, y, N + 1, &solution, &error), &error);
    check(vc_certify(solution, options, &result, &error), &error);
    double formula = janssons_formula(laplacian, y);
    double proven = vc_result_lower(result);
    double cut = find_cut(laplacian);
    printf("Jansson's formula, in floating point: %.6f\n", formula);
    printf("Proven: every equal cut weighs at least %s\n", vc_result_lower_text(result));
    printf("Swapping nodes finds one of weight %g\n", cut);

    vc_result_free(result);
    vc_solution_free(solution);
    vc_problem_free(problem);
    vc_options_free(options);
    return formula - 1e-3 <= proven && proven <= cut ? 0 : 1;
}
