#include "linalg/balance.h"

#include "linalg/budgets.h"

#include <math.h>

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
