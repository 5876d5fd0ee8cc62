/* The thresholds of the linear algebra. The block sizes of a kernel stand beside it. */
#ifndef VC_LINALG_BUDGETS_H
#define VC_LINALG_BUDGETS_H

/* Multiply-adds in doubles between two polls for a stop: about a fifth of a second on one core, and
 * still enough for the threads of OpenBLAS. */
#define VC_PIECE_PRODUCTS 4e9
/* A multiply-add in a sparse factor takes up to this many of those. */
enum { VC_SPARSE_SLOWNESS = 40 };
/* A smaller eigenproblem takes no longer than one such piece. */
enum { VC_SMALLEST_POLLED_EIGEN_ORDER = 800 };

/* Equilibration ends once no line is further than this from unit size: factors are rounded to
 * powers of two anyway. */
#define VC_BALANCED_BITS 0.5F
/* An entry so many bits below 1 is noise, and has no say in a mean. */
#define VC_NEGLIGIBLE_BITS 10
/* Magnitudes with this standard deviation come from units, if a fit leaves at most this share of
 * it. Otherwise they come from noise, which would mislead the fit. */
#define VC_EXTREME_BITS 10.0
#define VC_UNEXPLAINED_SHARE 0.25
#define VC_FITTED_SQUARE 1e-3 /* of the fit's gradient: no line is off by a tenth of a bit */
enum { VC_MOST_FITTING_PASSES = 200 }; /* the cost of a few iterations of the method */

/* Nested dissection takes ten times as long as minimum degree. It is tried only for a factor with
 * so many flops per entry, and so many entries per entry of the matrix. */
enum { VC_DISSECTED_FLOPS = 500, VC_DISSECTED_FILL = 5 };

/* A wider supernode is cut, which saves storing most of its upper triangle. */
enum { VC_WIDEST_SUPERNODE = 256 };
/* A supernode within these sizes sends its updates to places found in advance. The list of places
 * grows with the square of its rows. */
enum { VC_MOST_SENT_COLUMNS = 4, VC_MOST_SENT_ROWS = 16 };

/* The share of zeros that a merged supernode of some width may hold. Narrow supernodes are cheap
 * here and zeros are dear at high precision, so it is small. */
static inline double vc_tolerated_zeros(int width) {
    return width <= 16 ? 0.2 : width <= 48 ? 0.1 : 0.05;
}

#endif
