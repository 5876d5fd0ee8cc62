/* The projections that take a search in one variable. */
#include "cones/project.h"

#include <cblas.h>
#include <math.h>

enum { BISECTIONS = 64 };

/* Past this, exp(-|ratio|) is lost in rounding. */
#define LARGEST_RATIO 45.0

/* z = p (e^ratio, 1, ratio) + q (-e^-ratio, 1 - ratio, 1) splits z into a point of the cone's
 * boundary and a normal there. The last two coordinates give p and q; this is what the first then
 * misses by, times a positive number. It increases where both p and q are positive. */
static double exponential_miss(const double z[3], double ratio) {
    double growth = exp(ratio);
    return ((ratio - 1) * z[2] + z[1]) * growth - (z[2] - ratio * z[1]) / growth -
           (ratio * (ratio - 1) + 1) * z[0];
}

static double exponential_ratio(const double z[3]) {
    double low = z[2] > 0 ? 1 - z[1] / z[2] : -INFINITY;
    double high = z[1] > 0 ? z[2] / z[1] : INFINITY;
    low = fmax(low, -LARGEST_RATIO);
    high = fmin(high, LARGEST_RATIO);
    if (low >= high) {
        return high < 0 ? -INFINITY : INFINITY;
    }
    if (low == -LARGEST_RATIO && exponential_miss(z, low) > 0) {
        return -INFINITY;
    }
    for (int k = 0; k < BISECTIONS; k++) {
        double middle = (low + high) / 2;
        *(exponential_miss(z, middle) > 0 ? &high : &low) = middle;
    }
    return low;
}

void vc_project_exponential(double z[3]) {
    if (z[1] > 0 && z[0] >= z[1] * exp(z[2] / z[1])) {
        return;
    }
    if (z[2] > 0 && -z[0] >= z[2] * exp(z[1] / z[2] - 1)) {
        z[0] = z[1] = z[2] = 0;
        return;
    }
    double ratio = z[1] <= 0 && z[2] <= 0 ? -INFINITY : exponential_ratio(z);
    if (!isfinite(ratio)) {
        z[0] = fmax(z[0], 0);
        z[1] = ratio < 0 ? fmax(z[1], 0) : 0;
        z[2] = fmin(z[2], 0);
        return;
    }
    double ray[3] = {exp(ratio), 1, ratio};
    double length = fmax(0, cblas_ddot(3, ray, 1, z, 1)) / cblas_ddot(3, ray, 1, ray, 1);
    for (int k = 0; k < 3; k++) {
        z[k] = length * ray[k];
    }
}

/* The positive root of x^2 - z x = product, without cancellation. */
static double positive_root(double z, double product) {
    double root = sqrt(z * z + 4 * product);
    return z >= 0 ? (z + root) / 2 : 2 * product / (root - z);
}

/* The logarithm of the weighted mean of the leading coordinates, once a multiplier has raised them.
 */
static double raised_mean(const vc_block *block, double total, const double *z, double product) {
    double sum = 0;
    for (int k = 0; k < block->order; k++) {
        double weight = block->weights[k].value / total;
        sum += weight * log(positive_root(z[k], weight * product));
    }
    return sum;
}

/* If the tail's norm shrinks from `tail` to r, optimality raises each leading coordinate to the
 * root for its weight times r (tail - r). Their mean exceeds r below the answer, and not above it.
 * Both r and tail - r may be tiny, so the search is for the logarithm of their ratio. */
void vc_project_power(const vc_block *block, double *z) {
    int rest = block->size - block->order;
    double tail = cblas_dnrm2(rest, z + block->order, 1);
    double total = 0;
    for (int k = 0; k < block->order; k++) {
        total += block->weights[k].value;
    }
    double kept = tail;
    double product = 0;
    if (tail > 0 && raised_mean(block, total, z, 0) < log(tail)) {
        double low = -200;
        double high = 200;
        for (int k = 0; k < BISECTIONS; k++) {
            double middle = (low + high) / 2;
            double odds = exp(middle);
            kept = tail / (1 + 1 / odds);
            product = kept * tail / (1 + odds);
            *(raised_mean(block, total, z, product) > log(kept) ? &low : &high) = middle;
        }
        kept = fmin(kept, exp(raised_mean(block, total, z, product)));
        cblas_dscal(rest, kept / tail, z + block->order, 1);
    }
    for (int k = 0; k < block->order; k++) {
        z[k] = positive_root(z[k], block->weights[k].value / total * product);
    }
}
