/* Sums and products of doubles together with their rounding errors, in round-to-nearest. */
#ifndef VC_LINALG_ERROR_FREE_H
#define VC_LINALG_ERROR_FREE_H

#include <math.h>
#include <stdbool.h>

/* The number high + low. */
typedef struct {
    double high, low;
} vc_double_pair;

static inline vc_double_pair vc_two_sum(double a, double b) {
    double sum = a + b;
    double b_part = sum - a;
    return (vc_double_pair){sum, (a - (sum - b_part)) + (b - b_part)};
}

/* For |a| >= |b|. */
static inline vc_double_pair vc_ordered_two_sum(double a, double b) {
    double sum = a + b;
    return (vc_double_pair){sum, b - (sum - a)};
}

static inline vc_double_pair vc_two_product(double a, double b) {
    double product = a * b;
#if defined(__x86_64__) && !defined(__FMA__)
    /* A portable build may not assume the instruction, and a call to fma() costs several times
     * more than this test. */
    if (__builtin_expect(__builtin_cpu_supports("fma"), 1)) {
        double error = product;
        __asm__ volatile("vfmsub231sd %2, %1, %0" : "+x"(error) : "x"(a), "x"(b));
        return (vc_double_pair){product, error};
    }
#endif
    return (vc_double_pair){product, fma(a, b, -product)};
}

#endif
