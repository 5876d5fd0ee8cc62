#include "linalg/krylov.h"

typedef struct {
    real *direction, *effect;
    const real *test; /* the residual becomes orthogonal to this: one of those two */
    real square;      /* test . effect */
} krylov_step;

static real product(const vc_krylov *k, const real *left, const real *right) {
    int64_t plain = k->equations - k->weighted;
    return real_madd(vc_dot(plain, left, right), k->weight,
                     vc_dot(k->weighted, left + plain, right + plain));
}

/* Makes the step conjugate to the others among the first `count`, and finds its effect. */
static void conjugate(const vc_krylov *k, const krylov_step *kept, int count, krylov_step *step) {
    bool gradients = k->method == VC_CONJUGATE_GRADIENTS;
    step->test = gradients ? step->direction : step->effect;
    if (!gradients) {
        k->multiply(k->context, step->direction, step->effect);
    }
    for (const krylov_step *old = kept; old < kept + count; old++) {
        if (old != step) {
            real factor = real_neg(real_div(product(k, step->test, old->effect), old->square));
            vc_axpy(k->unknowns, factor, old->direction, step->direction);
            vc_axpy(gradients ? 0 : k->equations, factor, old->effect, step->effect);
        }
    }
    if (gradients) {
        k->multiply(k->context, step->direction, step->effect);
    }
    step->square = product(k, step->test, step->effect);
}

int vc_krylov_solve(const vc_krylov *krylov, real *solution, real *residual) {
    const vc_krylov *k = krylov;
    int memory = k->method == VC_CONJUGATE_GRADIENTS ? 2 : k->most_steps;
    krylov_step *kept = VC_NEW(krylov_step, memory);
    int taken = kept ? 0 : -1;
    int count = 0;
    for (; kept && taken < k->most_steps; taken++) {
        krylov_step *step = &kept[taken % memory];
        if (count < memory) {
            if (!(step->direction = VC_NEW(real, k->unknowns + k->equations))) {
                taken = -1;
                break;
            }
            step->effect = step->direction + k->unknowns;
            count++;
        }
        if (!k->propose(k->context, residual, step->direction)) {
            break;
        }
        conjugate(k, kept, count, step);
        real length = real_div(product(k, step->test, residual), step->square);
        if (!real_is_positive(step->square) || !real_is_finite(step->square) ||
            !real_is_finite(length) ||
            (k->accept && !k->accept(k->context, residual, step->effect))) {
            break;
        }
        vc_axpy(k->unknowns, length, step->direction, solution);
        vc_axpy(k->equations, real_neg(length), step->effect, residual);
    }
    while (count > 0) {
        free(kept[--count].direction);
    }
    free(kept);
    return taken;
}
