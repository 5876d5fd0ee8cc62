/* Times our arithmetic against MPFR and Arb at one precision. See docs/internals/arithmetic.md. */
#include "fast/interval/precise.h"
#include "linalg/dense.h"

#include <stdio.h>
#include <time.h>

#if __has_include(<flint/arb_mat.h>)
#include <flint/arb_mat.h>
#include <flint/fmpq.h>
#else
#include <arb_mat.h>
#endif

enum { N = 60, SIZE = N * N, BITS = VC_REAL_BITS };

/* One matrix in each form, and room for its factor. */
static real *ours;
static mpfr_ptr floats;
static arb_mat_t arbs, arb_factor;
static vc_ball *balls;
static vc_pattern pattern = {.order = N};
static bool proven;

static void our_dots(void) {
    for (int j = 0; j < N; j++) {
        ours[SIZE] = vc_dot(N, ours, ours + j * N);
    }
}

static void mpfr_dots(void) {
    for (int j = 0; j < N; j++) {
        mpfr_set_zero(floats + SIZE, 1);
        for (int i = 0; i < N; i++) {
            mpfr_mul(floats + SIZE + 1, floats + i, floats + i + j * N, MPFR_RNDN);
            mpfr_add(floats + SIZE, floats + SIZE, floats + SIZE + 1, MPFR_RNDN);
        }
    }
}

static void arb_dots(void) {
    for (int j = 0; j < N; j++) {
        arb_approx_dot(arb_mat_entry(arb_factor, 0, 0), NULL, 0, arb_mat_entry(arbs, 0, 0), 1,
                       arb_mat_entry(arbs, j, 0), 1, N, BITS);
    }
}

static void our_cholesky(void) {
    vc_copy(SIZE, ours, ours + SIZE);
    proven = vc_cholesky(NULL, N, ours + SIZE, N);
}

static void mpfr_cholesky(void) {
    mpfr_ptr l = floats + SIZE;
    for (int i = 0; i < N; i++) {
        for (int j = 0; j <= i; j++) {
            mpfr_ptr entry = l + i * N + j;
            mpfr_set(entry, floats + i * N + j, MPFR_RNDN);
            for (int k = 0; k < j; k++) {
                mpfr_mul(l + SIZE, l + i * N + k, l + j * N + k, MPFR_RNDN);
                mpfr_sub(entry, entry, l + SIZE, MPFR_RNDN);
            }
            if (j < i) {
                mpfr_div(entry, entry, l + j * N + j, MPFR_RNDN);
            } else {
                mpfr_sqrt(entry, entry, MPFR_RNDN);
            }
        }
    }
}

static void our_proof(void) {
    bool close = false;
    proven =
        vc_precise_definite(&pattern, balls, &(vc_proof_effort){.max_bits = BITS}, &close) == VC_OK;
}

/* It climbs the same precisions. */
static void arb_proof(void) {
    const vc_proof_effort effort = {.max_bits = BITS};
    arb_mat_t a;
    arb_mat_init(a, N, N);
    fmpq_t value;
    fmpq_init(value);
    proven = false;
    for (int bits = vc_next_bits(&effort, 0); bits > 0 && !proven;
         bits = vc_next_bits(&effort, bits)) {
        for (int k = 0; k < pattern.count; k++) {
            fmpq_set_mpq(value, balls[k].centre);
            arb_set_fmpq(arb_mat_entry(a, pattern.entries[k].row, pattern.entries[k].column), value,
                         bits);
        }
        proven = arb_mat_ldl(arb_factor, a, bits);
    }
    fmpq_clear(value);
    arb_mat_clear(a);
}

/* B B' / 1009 + 2^-depth I, for an integer B of half rank: like a slack near an optimum. */
static void pose(int depth) {
    unsigned seed = 1;
    int b[N][N / 2];
    for (int k = 0; k < SIZE / 2; k++) {
        b[k % N][k / N] = rand_r(&seed) % 2001 - 1000;
    }
    mpq_t shift;
    mpq_init(shift);
    fmpq_t value;
    fmpq_init(value);
    pattern.count = 0;
    for (int i = 0; i < N; i++) {
        for (int j = 0; j <= i; j++) {
            long sum = 0;
            for (int k = 0; k < N / 2; k++) {
                sum += (long)b[i][k] * b[j][k];
            }
            mpq_ptr entry = balls[pattern.count].centre;
            pattern.entries[pattern.count++] = (struct vc_entry){i, j};
            mpq_set_si(entry, sum, 1009);
            mpq_canonicalize(entry);
            mpq_set_si(shift, i == j, 1);
            mpq_div_2exp(shift, shift, (unsigned)depth);
            mpq_add(entry, entry, shift);
            fmpq_set_mpq(value, entry);
            for (int mirror = 0; mirror < 2; mirror++) {
                int k = mirror ? i + j * N : j + i * N;
                ours[k] = real_from_mpq(entry);
                mpfr_set_q(floats + k, entry, MPFR_RNDN);
                arb_set_fmpq(arb_mat_entry(arbs, k / N, k % N), value, BITS);
            }
        }
    }
    fmpq_clear(value);
    mpq_clear(shift);
}

/* The least CPU time of several runs. */
static void report(const char *name, void (*run)(void)) {
    double least = INFINITY;
    proven = true;
    for (int k = 0; k < 7; k++) {
        clock_t start = clock();
        run();
        least = fmin(least, (double)(clock() - start));
    }
    printf("%5d bits  %-15s %8.3f ms%s\n", BITS, name, 1e3 * least / CLOCKS_PER_SEC,
           proven ? "" : "  failed");
}

/* The least eigenvalue 2^-depth that a proof still reaches. */
static void report_reach(const char *name, void (*proof)(void)) {
    int reached = 0;
    for (int step = BITS / 2; step >= 4; step /= 2) {
        pose(reached + step);
        proof();
        reached += proven ? step : 0;
    }
    printf("%5d bits  %-15s reaches 2^-%d\n", BITS, name, reached);
}

int main(void) {
    ours = VC_NEW(real, 2 * SIZE);
    floats = vc_floats_new(2 * SIZE + 1, BITS);
    balls = vc_balls_new(SIZE);
    pattern.entries = VC_NEW(struct vc_entry, SIZE);
    if (!ours || !floats || !balls || !pattern.entries) {
        return 1;
    }
    arb_mat_init(arbs, N, N);
    arb_mat_init(arb_factor, N, N);
    pose(BITS / 2);
    report("our dots", our_dots);
    report("MPFR's dots", mpfr_dots);
    report("Arb's dots", arb_dots);
    report("our Cholesky", our_cholesky);
    report("MPFR's Cholesky", mpfr_cholesky);
    report("our proof", our_proof);
    report("Arb's proof", arb_proof);
    report_reach("our proof", our_proof);
    report_reach("Arb's proof", arb_proof);
    return 0;
}
