#include "check/cone.h"
#include "check/definite.h"

/* A multiplier holds twice the off-diagonal entries of its matrix: double the diagonal to match. */
static void enclose_diagonal(vc_cone_box *z, int i) {
    vc_cone_enclose(z, vc_packed_index(i, i));
    if (!vc_goal_is_primal(z->system->goal)) {
        mpq_mul_2exp(z->range.middle, z->range.middle, 1);
        mpq_mul_2exp(z->range.radius, z->range.radius, 1);
    }
}

/* Positive weights: near M_ii^(-1/2) if `scaled`, and otherwise 1. */
static void choose_weights(vc_cone_box *z, bool scaled, mpq_t *weights) {
    for (int i = 0; i < z->block->order; i++) {
        enclose_diagonal(z, i);
        mpq_set_ui(weights[i], 1, 1);
        if (scaled && mpq_sgn(z->range.middle) > 0) {
            mpq_inv(weights[i], z->range.middle);
            vc_mpq_root_above(weights[i], weights[i], 24);
        }
    }
}

/* The lower triangle of M - diag(sum_j R_ij u_j / u_i), which is below every matrix in M +- R, as
 * 2 |x_i x_j| <= x_i^2 u_j / u_i + x_j^2 u_i / u_j. Returns whether the weights u matter. */
static bool list_lower_matrix(vc_cone_box *z, mpq_t *weights, mpq_t *sums, vc_table *matrix) {
    bool weighted = false;
    for (int i = 0; i < z->block->order; i++) {
        for (int j = 0; j < i; j++) {
            vc_cone_enclose(z, vc_packed_index(i, j));
            if (mpq_sgn(z->range.middle) != 0) {
                vc_table_add(matrix, i, j, z->range.middle, 0);
            }
            if (mpq_sgn(z->range.radius) != 0) {
                weighted = true;
                mpq_mul(z->a, z->range.radius, weights[j]);
                mpq_add(sums[i], sums[i], z->a);
                mpq_mul(z->a, z->range.radius, weights[i]);
                mpq_add(sums[j], sums[j], z->a);
            }
        }
        enclose_diagonal(z, i);
        vc_range_end(z->a, &z->range, -1);
        vc_table_add(matrix, i, i, z->a, 0);
    }
    for (size_t k = 0; k < matrix->count; k++) {
        vc_cell *cell = &matrix->cells[k];
        if (cell->row == cell->column) {
            mpq_div(z->a, sums[cell->row], weights[cell->row]);
            mpq_sub(cell->value, cell->value, z->a);
        }
    }
    return weighted;
}

static vc_code in_semidefinite_cone(vc_cone_box *z, bool scaled) {
    int order = z->block->order;
    vc_point work;
    VC_TRY(vc_point_init(&work, 2 * order, true));
    vc_table matrix = {0};
    choose_weights(z, scaled, work.exact);
    bool weighted = list_lower_matrix(z, work.exact, work.exact + order, &matrix);
    vc_code code = vc_table_index(&matrix, order);
    if (code == VC_OK) {
        code = vc_check_definite(&matrix, z->strict, z->system->stop);
    }
    vc_table_clear(&matrix);
    vc_point_clear(&work);
    return code == VC_UNPROVEN && scaled && weighted ? in_semidefinite_cone(z, false) : code;
}

vc_code vc_check_semidefinite(vc_cone_box *z) {
    return in_semidefinite_cone(z, true);
}
