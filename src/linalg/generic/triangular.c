/* Products and solves with a triangular matrix, by recursion on general products. */
#include "linalg/kernels.h"

#if VC_REAL_BITS == 53
#include <cblas.h>
#endif

/* The largest order that plain loops handle, and that OpenBLAS solves as fast as the recursion. */
enum { LEAF = 8, BLAS_SOLVE_LEAF = 32 };

/* The triangle acts on `count` vectors: the columns of B from the left, its rows from the right. */
typedef struct {
    bool solve;
    vc_operand_side side;
    vc_transpose op;
    int order, count;
    const real *l;
    int ldl;
    real *b;
    int ldb;
    int strip; /* vectors per task */
} action;

static int64_t entry_step(const action *act) {
    return act->side == VC_ON_LEFT ? 1 : act->ldb;
}

static int64_t vector_step(const action *act) {
    return act->side == VC_ON_LEFT ? act->ldb : 1;
}

/* Whether each entry of the result depends on the earlier ones, rather than the later ones. */
static bool is_forward(const action *act) {
    return (act->side == VC_ON_LEFT) == (act->op == VC_PLAIN);
}

/* Entry i of each vector: adds its coupling with the others, and scales it by the diagonal. */
static void act_on_entry(const action *act, int64_t i) {
    bool forward = is_forward(act);
    int64_t step = entry_step(act);
    int64_t first = forward ? 0 : i + 1;
    int64_t length = forward ? i : act->order - first;
    const real *diagonal = act->l + i + i * act->ldl;
    const real *line = forward ? act->l + i : diagonal + 1;
    int64_t line_step = forward ? act->ldl : 1;
    real factor = act->solve ? real_inverse(*diagonal) : *diagonal;
    for (int v = 0; v < act->count; v++) {
        real *x = act->b + v * vector_step(act);
        real sum = real_of(0);
        if (VC_REAL_BITS > 106 && length > 0) {
            sum = vc_dot_strided(length, line, line_step, x + first * step, step);
        } else {
            for (int64_t p = 0; p < length; p++) {
                sum = real_madd(sum, line[p * line_step], x[(first + p) * step]);
            }
        }
        x[i * step] = act->solve ? real_mul(real_sub(x[i * step], sum), factor)
                                 : real_madd(sum, x[i * step], factor);
    }
}

/* The same from the right, where the entries i of all vectors are contiguous. */
static void act_on_column(const action *act, int64_t i) {
    bool forward = is_forward(act);
    real *column = act->b + i * act->ldb;
    real diagonal = act->l[i + i * act->ldl];
    if (!act->solve) {
        vc_scal(act->count, diagonal, column);
    }
    for (int64_t p = forward ? 0 : i + 1; p < (forward ? i : act->order); p++) {
        real factor = forward ? act->l[i + p * act->ldl] : act->l[p + i * act->ldl];
        vc_axpy(act->count, act->solve ? real_neg(factor) : factor, act->b + p * act->ldb, column);
    }
    if (act->solve) {
        vc_scal(act->count, real_inverse(diagonal), column);
    }
}

static void act_by_loops(const action *act) {
    bool ascending = is_forward(act) == act->solve;
    bool by_columns = VC_REAL_BITS <= 106 && act->side == VC_ON_RIGHT && act->count >= 8;
    for (int k = 0; k < act->order; k++) {
        int i = ascending ? k : act->order - 1 - k;
        if (by_columns) {
            act_on_column(act, i);
        } else {
            act_on_entry(act, i);
        }
    }
}

#if VC_REAL_BITS == 53
static bool act_by_blas(const action *act) {
    if ((act->order <= LEAF && act->count <= LEAF) ||
        (act->solve && act->order > BLAS_SOLVE_LEAF)) {
        return false;
    }
    bool left = act->side == VC_ON_LEFT;
    (act->solve ? cblas_dtrsm
                : cblas_dtrmm)(CblasColMajor, left ? CblasLeft : CblasRight, CblasLower,
                               act->op == VC_PLAIN ? CblasNoTrans : CblasTrans, CblasNonUnit,
                               left ? act->order : act->count, left ? act->count : act->order, 1,
                               act->l, act->ldl, act->b, act->ldb);
    return true;
}
#endif

static void act_by_halves(vc_team *team, const action *act,
                          void (*on_half)(vc_team *, const action *)) {
    action head = *act;
    action tail = *act;
    head.order = vc_split_order(act->order);
    tail.order -= head.order;
    tail.l += head.order * (act->ldl + (int64_t)1);
    tail.b += head.order * entry_step(act);
    const action *source = is_forward(act) ? &head : &tail;
    const action *target = is_forward(act) ? &tail : &head;
    const real *corner = act->l + head.order;
    real sign = real_of(act->solve ? -1 : 1);

    on_half(team, act->solve ? source : target);
    if (act->side == VC_ON_LEFT) {
        vc_gemm(team, act->op, VC_PLAIN, target->order, act->count, source->order, sign, corner,
                act->ldl, source->b, act->ldb, real_of(1), target->b, act->ldb);
    } else {
        vc_gemm(team, VC_PLAIN, act->op, act->count, target->order, source->order, sign, source->b,
                act->ldb, corner, act->ldl, real_of(1), target->b, act->ldb);
    }
    on_half(team, act->solve ? target : source);
}

static void act_recursively(vc_team *team, const action *act) {
#if VC_REAL_BITS == 53
    if (act_by_blas(act)) {
        return;
    }
#endif
    if (act->order <= (VC_REAL_BITS > 106 ? 8 * LEAF : LEAF)) {
        act_by_loops(act);
        return;
    }
    act_by_halves(team, act, act_recursively);
}

static void strip_task(void *context, int64_t index, int worker) {
    (void)worker;
    action act = *(const action *)context;
    int first = (int)index * act.strip;
    act.b += first * vector_step(&act);
    act.count = vc_smaller(act.strip, act.count - first);
    act_recursively(NULL, &act);
}

static void act_in_pieces(vc_team *team, const action *act) {
    double products = 0.5 * act->order * act->order * act->count;
    if (act->order <= LEAF || !vc_is_long(team, products)) {
        vc_team *workers = vc_team_for(team, products);
        action strips = *act;
        strips.strip = workers ? (VC_REAL_BITS > 106 ? 8 : 32) : act->count;
        vc_parallel_for(workers, (act->count + strips.strip - 1) / strips.strip, strip_task,
                        &strips);
    } else if (!vc_team_should_stop(team)) {
        act_by_halves(team, act, act_in_pieces);
    }
}

static void run(vc_team *team, bool solve, vc_operand_side side, vc_transpose op, int m, int n,
                const real *l, int ldl, real *b, int ldb) {
    if (m == 0 || n == 0) {
        return;
    }
    action act = {solve, side, op, side == VC_ON_LEFT ? m : n, side == VC_ON_LEFT ? n : m, l, ldl,
                  b,     ldb,  0};
    act_in_pieces(team, &act);
}

void vc_trmm(vc_team *team, vc_operand_side side, vc_transpose op, int m, int n, const real *l,
             int ldl, real *b, int ldb) {
    run(team, false, side, op, m, n, l, ldl, b, ldb);
}

void vc_trsm(vc_team *team, vc_operand_side side, vc_transpose op, int m, int n, const real *l,
             int ldl, real *b, int ldb) {
    run(team, true, side, op, m, n, l, ldl, b, ldb);
}

void vc_trsv(vc_transpose op, int n, const real *l, int ldl, real *x) {
#if VC_REAL_BITS == 53
    if (n > 2 * LEAF) {
        cblas_dtrsv(CblasColMajor, CblasLower, op == VC_PLAIN ? CblasNoTrans : CblasTrans,
                    CblasNonUnit, n, l, ldl, x, 1);
        return;
    }
#endif
    for (int64_t k = 0; k < n; k++) {
        int64_t j = op == VC_PLAIN ? k : n - 1 - k;
        const real *diagonal = l + j + j * ldl;
        if (op == VC_TRANSPOSED) {
            x[j] = real_div(real_sub(x[j], vc_dot(k, diagonal + 1, x + j + 1)), *diagonal);
        } else if (VC_REAL_BITS > 106) {
            x[j] = real_div(real_sub(x[j], vc_dot_strided(j, l + j, ldl, x, 1)), *diagonal);
        } else {
            x[j] = real_div(x[j], *diagonal);
            vc_axpy(n - j - 1, real_neg(x[j]), diagonal + 1, x + j + 1);
        }
    }
}
