/* Proofs that a quadratic's matrix, times a sign, is semidefinite. */
#include "fast/interval/sparse.h"
#include "fast/proof/state.h"

/* A quadratic on the variables that matter to it, numbered from 0: the kept ones come first. */
typedef struct {
    const vc_quadratic *q;
    const vc_convexity *evidence;
    int sign;
    int variable_count;
    int *local;    /* per variable: one more than its number, or 0 */
    int *variable; /* per number */
    int count;
    vc_matrix matrix; /* both triangles, without the sign */
} convexity;

static int number_of(const convexity *c, int variable) {
    return variable >= 0 && variable < c->variable_count ? c->local[variable] - 1 : -1;
}

/* False if the variable does not exist or has a number already. */
static bool give_number(convexity *c, int variable) {
    if (variable < 0 || variable >= c->variable_count || c->local[variable] != 0) {
        return false;
    }
    c->variable[c->count++] = variable;
    c->local[variable] = c->count;
    return true;
}

/* With evidence, each variable of the quadratic must be kept or dependent, and only once. */
static bool number_variables(convexity *c) {
    const vc_convexity *evidence = c->evidence;
    bool valid = !evidence || (evidence->kept_count >= 0 && evidence->dependent_count >= 0);
    for (int k = 0; evidence && k < evidence->kept_count; k++) {
        valid = valid && give_number(c, evidence->kept[k]);
    }
    for (int k = 0; evidence && k < evidence->dependent_count; k++) {
        valid = valid && evidence->dependents && give_number(c, evidence->dependents[k].index);
    }
    int listed = c->count;
    for (int k = 0; k < c->q->count; k++) {
        give_number(c, c->q->first[k]);
        give_number(c, c->q->second[k]);
    }
    return valid && (!evidence || c->count == listed);
}

static vc_code build_matrix(convexity *c) {
    const vc_quadratic *q = c->q;
    vc_matrix *m = &c->matrix;
    *m = (vc_matrix){.rows = c->count,
                     .columns = c->count,
                     .start = VC_NEW(int, c->count + 1),
                     .index = VC_NEW(int, 2 * (size_t)q->count),
                     .value = VC_NEW(vc_number, 2 * (size_t)q->count)};
    if (!m->start || !m->index || !m->value) {
        return VC_NO_MEMORY;
    }
    for (int k = 0; k < q->count; k++) {
        m->start[number_of(c, q->first[k])]++;
        m->start[number_of(c, q->second[k])] += q->first[k] != q->second[k];
    }
    for (int j = 0; j < c->count; j++) {
        m->start[j + 1] += m->start[j];
    }
    for (int k = 0; k < q->count; k++) {
        int ends[2] = {number_of(c, q->first[k]), number_of(c, q->second[k])};
        for (int side = ends[0] == ends[1]; side < 2; side++) {
            int place = --m->start[ends[side]];
            m->index[place] = ends[1 - side];
            m->value[place] = q->value[k];
        }
    }
    return VC_OK;
}

/* The sign with which an entry of a column counts in sign q_jj - sum |q_ij|. */
static int dominance_sign(const convexity *c, int column, int entry) {
    if (c->matrix.index[entry] == column) {
        return c->sign;
    }
    return c->matrix.value[entry].value > 0 ? -1 : 1;
}

static bool is_dominant(vc_proof *proof, const convexity *c, int column) {
    const vc_matrix *m = &c->matrix;
    vc_sum margin = {0};
    for (int k = m->start[column]; k < m->start[column + 1]; k++) {
        vc_sum_add_number(&margin, m->value[k], dominance_sign(c, column, k));
    }
    if (vc_sum_lower(margin) >= 0) {
        return true;
    }
    mpq_set_ui(proof->scratch[1], 1, 1);
    for (int k = m->start[column]; k < m->start[column + 1]; k++) {
        vc_exact_sum_add(&proof->sum, vc_number_rational(m->value[k], proof->scratch[0]),
                         proof->scratch[1], dominance_sign(c, column, k) < 0);
    }
    vc_exact_sum_take(&proof->sum, proof->scratch[0]);
    return mpq_sgn(proof->scratch[0]) >= 0;
}

/* Copies the dependents with the local numbers. They may combine only kept columns. */
static vc_code renumber_dependents(const convexity *c, vc_dependency *out) {
    for (int k = 0; k < c->evidence->dependent_count; k++) {
        const vc_dependency *dependent = &c->evidence->dependents[k];
        out[k].index = number_of(c, dependent->index);
        for (int t = 0; t < dependent->combination.count; t++) {
            const struct vc_term *term = &dependent->combination.terms[t];
            int number = number_of(c, term->index);
            if (number < 0 || number >= c->evidence->kept_count) {
                return VC_UNPROVEN;
            }
            VC_TRY(vc_combination_append(&out[k].combination, number, term->value));
        }
    }
    return VC_OK;
}

static vc_code check_dependents(const convexity *c) {
    int count = c->evidence->dependent_count;
    vc_dependency *dependents = VC_NEW(vc_dependency, count);
    vc_code code = dependents ? renumber_dependents(c, dependents) : VC_NO_MEMORY;
    if (code == VC_OK) {
        int failed = 0;
        code = vc_dependencies_hold(&c->matrix, NULL, dependents, count, &failed);
    }
    vc_dependencies_free(dependents, count);
    return code;
}

/* Lists the kept submatrix, and the entry of the quadratic behind each of its entries. */
static vc_code find_kept_pattern(const convexity *c, vc_pattern *pattern, int *source) {
    for (int k = 0; k < c->q->count; k++) {
        int i = number_of(c, c->q->first[k]);
        int j = number_of(c, c->q->second[k]);
        if (i < pattern->order && j < pattern->order) {
            source[pattern->count] = k;
            VC_TRY(vc_pattern_add(pattern, i, j));
        }
    }
    return VC_OK;
}

static vc_code definite_in_doubles(const vc_proof *proof, const convexity *c,
                                   const vc_pattern *pattern, const int *source) {
    double *mid = VC_NEW(double, 2 * (size_t)pattern->count);
    if (!mid) {
        return VC_NO_MEMORY;
    }
    double *radius = mid + pattern->count;
    for (int k = 0; k < pattern->count; k++) {
        mid[k] = c->sign * c->q->value[source[k]].value;
        radius[k] = vc_number_error(c->q->value[source[k]]);
    }
    vc_code code = vc_sparse_definite(pattern, mid, radius, &proof->effort);
    free(mid);
    return code;
}

static vc_code definite_precisely(const vc_proof *proof, const convexity *c,
                                  const vc_pattern *pattern, const int *source) {
    vc_ball *balls = vc_balls_new((size_t)pattern->count);
    if (!balls) {
        return VC_NO_MEMORY;
    }
    for (int k = 0; k < pattern->count; k++) {
        vc_number_to_mpq(c->q->value[source[k]], balls[k].centre);
        if (c->sign < 0) {
            mpq_neg(balls[k].centre, balls[k].centre);
        }
    }
    bool close = false;
    vc_code code = vc_precise_definite(pattern, balls, &proof->effort, &close);
    vc_balls_free(balls, (size_t)pattern->count);
    return code;
}

static vc_code check_kept(const vc_proof *proof, const convexity *c) {
    vc_pattern pattern = {.order = c->evidence->kept_count};
    int *source = VC_NEW(int, c->q->count);
    vc_code code = source ? find_kept_pattern(c, &pattern, source) : VC_NO_MEMORY;
    if (code == VC_OK) {
        code = definite_in_doubles(proof, c, &pattern, source);
    }
    if (code == VC_UNPROVEN && proof->effort.max_bits > 0) {
        code = definite_precisely(proof, c, &pattern, source);
    }
    free(source);
    vc_pattern_clear(&pattern);
    return code;
}

static vc_code check_quadratic(vc_proof *proof, convexity *c) {
    VC_TRY(number_variables(c) ? build_matrix(c) : VC_UNPROVEN);
    if (c->evidence) {
        VC_TRY(check_dependents(c));
        return check_kept(proof, c);
    }
    for (int j = 0; j < c->count; j++) {
        if (!is_dominant(proof, c, j)) {
            return VC_UNPROVEN;
        }
    }
    return VC_OK;
}

/* The sign of the quadratic's factor in H. */
static int factor_sign(vc_proof *proof, const vc_quadratic *q) {
    if (q->row == VC_OBJECTIVE_ROW) {
        return proof->goal == VC_GOAL_LOWER;
    }
    vc_point_get(&proof->witness->point, q->row, proof->scratch[0]);
    return -mpq_sgn(proof->scratch[0]);
}

static vc_code refuse(vc_proof *proof, const convexity *c) {
    if (c->q->row == VC_OBJECTIVE_ROW) {
        return vc_proof_fail(proof, VC_OBSTACLE_CONVEXITY, "the objective is not proven %s",
                             proof->model->maximise ? "concave" : "convex");
    }
    char name[256];
    vc_model_name(proof->model, true, c->q->row, name, sizeof name);
    proof->obstacle->is_row = true;
    proof->obstacle->coordinate = c->q->row;
    return vc_proof_fail(proof, VC_OBSTACLE_CONVEXITY, "%s is not proven %s", name,
                         c->sign > 0 ? "convex" : "concave");
}

vc_code vc_proof_check_convexity(vc_proof *proof) {
    const vc_model *model = proof->model;
    const vc_witness *witness = proof->witness;
    if (vc_goal_is_primal(proof->goal) || model->quadratic_count == 0) {
        return VC_OK;
    }
    int n = model->variables.size;
    int *local = VC_NEW(int, 2 * (size_t)n);
    vc_code code = local ? VC_OK : VC_NO_MEMORY;
    for (int k = 0; code == VC_OK && k < model->quadratic_count; k++) {
        bool has_evidence = witness->convexity_count > 0 && witness->convexity[k].kept;
        convexity c = {.q = &model->quadratics[k],
                       .evidence = has_evidence ? &witness->convexity[k] : NULL,
                       .sign = factor_sign(proof, &model->quadratics[k]),
                       .variable_count = n,
                       .local = local,
                       .variable = local + n};
        code = c.sign != 0 ? check_quadratic(proof, &c) : VC_OK;
        code = code == VC_UNPROVEN ? refuse(proof, &c) : code;
        for (int j = 0; j < c.count; j++) {
            local[c.variable[j]] = 0;
        }
        vc_matrix_clear(&c.matrix);
    }
    free(local);
    return code;
}
