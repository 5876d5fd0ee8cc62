#include "linalg/balance.h"

#include "linalg/budgets.h"

#include <math.h>
#include <string.h>

vc_code vc_balance_init(vc_balance *balance, int rows, int columns, const int *start,
                        const int *index) {
    int64_t lines = (int64_t)columns + rows;
    vc_balance *b = balance;
    *b = (vc_balance){columns,
                      (int)lines,
                      start,
                      index,
                      .magnitude = VC_NEW(float, start[columns] + columns + 4 * lines),
                      .first = VC_NEW(int, 2 * lines),
                      .follows = VC_NEW(bool, rows)};
    if (!b->magnitude || !b->first || !b->follows) {
        return VC_NO_MEMORY;
    }
    b->second = b->first + lines;
    b->diagonal = b->magnitude + start[columns];
    b->unknown = b->diagonal + columns;
    b->shift = b->unknown + lines;
    b->work = b->shift + lines;
    for (int k = 0; k < lines; k++) {
        b->first[k] = b->second[k] = k;
    }
    for (int j = 0; j < columns; j++) {
        b->diagonal[j] = -INFINITY;
    }
    return VC_OK;
}

void vc_balance_clear(vc_balance *balance) {
    free(balance->magnitude);
    free(balance->first);
    free(balance->follows);
}

float vc_balance_magnitude(double value) {
    int exponent = 0;
    double fraction = frexp(fabs(value), &exponent);
    return fraction == 0 ? -INFINITY : (float)(exponent + 2 * fraction - 2);
}

static float larger(float a, float b) {
    return a > b ? a : b;
}

/* The largest scaled magnitude of each line. */
static void measure_lines(const vc_balance *b, float *sizes) {
    float *row_sizes = sizes + b->columns;
    const float *row_shifts = b->shift + b->columns;
    for (int k = b->columns; k < b->lines; k++) {
        sizes[k] = -INFINITY;
    }
    for (int j = 0; j < b->columns; j++) {
        float size = b->diagonal[j] + 2 * b->shift[j];
        for (int k = b->start[j]; k < b->start[j + 1]; k++) {
            int i = b->index[k];
            float scaled = b->magnitude[k] + row_shifts[i] + b->shift[j];
            size = b->follows[i] ? size : larger(size, scaled);
            row_sizes[i] = larger(row_sizes[i], scaled);
        }
        sizes[j] = size;
    }
}

void vc_balance_largest(vc_balance *balance, int most_passes) {
    vc_balance *b = balance;
    float *of_line = b->work;
    float *of_unknown = b->work + b->lines;
    float change = INFINITY;
    for (int pass = 0; pass < most_passes && change >= VC_BALANCED_BITS; pass++) {
        measure_lines(b, of_line);
        for (int k = 0; k < b->lines; k++) {
            of_unknown[k] = -INFINITY;
        }
        for (int k = 0; k < b->lines; k++) {
            of_unknown[b->first[k]] = larger(of_unknown[b->first[k]], of_line[k]);
            of_unknown[b->second[k]] = larger(of_unknown[b->second[k]], of_line[k]);
        }
        change = 0;
        for (int k = 0; k < b->lines; k++) {
            if (isfinite(of_unknown[k])) {
                b->unknown[k] -= of_unknown[k] / 2;
                change = larger(change, fabsf(of_unknown[k]));
            }
        }
        for (int k = 0; k < b->lines; k++) {
            b->shift[k] = (b->unknown[b->first[k]] + b->unknown[b->second[k]]) / 2;
        }
    }
}

/* Brings the mean logarithm of each row to zero, or that of each column. */
static void centre_lines(vc_balance *b, bool rows) {
    float *sum = b->work;
    float *count = b->work + b->lines;
    int first = rows ? b->columns : 0;
    int end = rows ? b->lines : b->columns;
    for (int k = first; k < end; k++) {
        sum[k] = count[k] = 0;
    }
    for (int j = 0; j < b->columns; j++) {
        for (int k = b->start[j]; k < b->start[j + 1]; k++) {
            int i = b->columns + b->index[k];
            float scaled = b->magnitude[k] + b->shift[i] + b->shift[j];
            if (scaled >= -VC_NEGLIGIBLE_BITS && (rows || !b->follows[b->index[k]])) {
                sum[rows ? i : j] += scaled;
                count[rows ? i : j]++;
            }
        }
    }
    for (int k = first; k < end; k++) {
        b->unknown[k] = b->shift[k] = count[k] > 0 ? b->shift[k] - sum[k] / count[k]
                                      : rows       ? b->shift[k]
                                                   : 0;
    }
}

void vc_balance_means(vc_balance *balance, int passes) {
    vc_balance_largest(balance, 1);
    for (int pass = 0; pass < passes; pass++) {
        centre_lines(balance, true);
        centre_lines(balance, false);
    }
}

static bool has_say(const vc_balance *b, int entry) {
    return isfinite(b->magnitude[entry]) && !b->follows[b->index[entry]];
}

/* The standard deviation of the scaled magnitudes. */
static double spread(const vc_balance *b) {
    double count = 0;
    double sum = 0;
    double squares = 0;
    for (int j = 0; j < b->columns; j++) {
        for (int k = b->start[j]; k < b->start[j + 1]; k++) {
            if (has_say(b, k)) {
                double scaled = b->magnitude[k] + b->shift[b->columns + b->index[k]] + b->shift[j];
                count++;
                sum += scaled;
                squares += scaled * scaled;
            }
        }
    }
    return count > 0 ? sqrt(fmax(0, squares - sum * sum / count) / count) : 0;
}

/* With S the map from the unknowns to the shifts of the entries: S'(S x + weight * magnitudes). */
static void normal_product(const vc_balance *b, const double *x, double weight, double *out) {
    memset(out, 0, (size_t)b->lines * sizeof *out);
    for (int j = 0; j < b->columns; j++) {
        for (int k = b->start[j]; k < b->start[j + 1]; k++) {
            int i = b->columns + b->index[k];
            const int at[] = {b->first[i], b->second[i], b->first[j], b->second[j]};
            if (has_say(b, k)) {
                double value =
                    (x[at[0]] + x[at[1]] + x[at[2]] + x[at[3]]) / 2 + weight * b->magnitude[k];
                for (int t = 0; t < 4; t++) {
                    out[at[t]] += value / 2;
                }
            }
        }
    }
}

/* Conjugate gradients, with the entries of each unknown as its weight. `x` starts five vectors. */
static void fit_unknowns(const vc_balance *b, double *x) {
    double *weight = x + b->lines;
    double *gradient = weight + b->lines;
    double *direction = gradient + b->lines;
    double *product = direction + b->lines;
    for (int k = 0; k < b->lines; k++) {
        product[k] = 1;
    }
    normal_product(b, product, 0, weight);
    normal_product(b, x, 1, gradient);
    double before = INFINITY;
    for (int pass = 0; pass < VC_MOST_FITTING_PASSES; pass++) {
        double square = 0;
        for (int k = 0; k < b->lines; k++) {
            square += weight[k] > 0 ? gradient[k] * gradient[k] / weight[k] : 0;
        }
        if (square < VC_FITTED_SQUARE) {
            break;
        }
        for (int k = 0; k < b->lines; k++) {
            direction[k] =
                weight[k] > 0 ? direction[k] * square / before - gradient[k] / weight[k] : 0;
        }
        normal_product(b, direction, 0, product);
        double curvature = 0;
        for (int k = 0; k < b->lines; k++) {
            curvature += direction[k] * product[k];
        }
        for (int k = 0; curvature > 0 && k < b->lines; k++) {
            x[k] += square / curvature * direction[k];
            gradient[k] += square / curvature * product[k];
        }
        before = square;
    }
}

static void set_unknowns(vc_balance *b, const double *x, double share) {
    for (int k = 0; k < b->lines; k++) {
        b->unknown[k] = (float)(share * x[k]);
        b->shift[k] = (float)(share * (x[b->first[k]] + x[b->second[k]]) / 2);
    }
}

vc_code vc_balance_extremes(vc_balance *balance) {
    vc_balance *b = balance;
    double before = spread(b);
    if (before < VC_EXTREME_BITS) {
        return VC_OK;
    }
    double *x = VC_NEW(double, 5 * (size_t)b->lines);
    VC_TRY(x ? VC_OK : VC_NO_MEMORY);
    fit_unknowns(b, x);
    set_unknowns(b, x, 1);
    if (spread(b) > VC_UNEXPLAINED_SHARE * before) {
        set_unknowns(b, x, 0);
    }
    free(x);
    return VC_OK;
}
