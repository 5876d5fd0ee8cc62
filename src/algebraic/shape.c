#include "algebraic/shape.h"

#include "algebraic/algebraic.h"
#include "algebraic/budgets.h"
#include "algebraic/roots.h"
#include "faces/spectrum.h"
#include "findings/findings.h"
#include "model/coordinates.h"

#include <math.h>

enum { EARLIER, LATER };

typedef struct {
    vc_shape *shape;
    vc_side_shape *side;
    const vc_effort *effort;
    vc_field_point at[2];
    int bits;
    double shrinking; /* bits */
    bool is_row;      /* of the block at hand */
    mpf_t pair[2], work;
} survey;

static mpq_srcptr coordinate(const survey *s, int when, int k) {
    return vc_field_coordinate(&s->at[when], s->is_row, k)[0];
}

static double *room(const survey *s, int k) {
    return &s->side->room[s->is_row ? VC_ROWS : VC_VARIABLES][k];
}

static bool stays(const survey *s, mpf_srcptr earlier, mpf_srcptr later) {
    return mpf_sgn(earlier) > 0 && mpf_sgn(later) > 0 &&
           vc_mpf_log2(later) > vc_mpf_log2(earlier) - s->shrinking;
}

static vc_code add_tie(survey *s, int k, vc_number constant) {
    vc_side_shape *side = s->side;
    VC_TRY(vc_reserve(&side->ties, &side->capacity[0], (size_t)side->tie_count + 1,
                      sizeof *side->ties));
    side->ties[side->tie_count++] = (vc_tie){s->is_row, k, constant, side->term_count, 0};
    return VC_OK;
}

static vc_code add_term(survey *s, vc_tie_term term) {
    vc_side_shape *side = s->side;
    VC_TRY(vc_reserve(&side->terms, &side->capacity[1], (size_t)side->term_count + 1,
                      sizeof *side->terms));
    side->terms[side->term_count++] = term;
    side->ties[side->tie_count - 1].term_count++;
    return VC_OK;
}

static vc_code add_guess(survey *s, mpf_srcptr earlier, mpf_srcptr later) {
    vc_shape *shape = s->shape;
    VC_TRY(vc_reserve(&shape->guesses, &shape->guess_capacity, (size_t)shape->guess_count + 1,
                      sizeof *shape->guesses));
    mpf_ptr guess = shape->guesses[shape->guess_count++];
    mpf_init2(guess, mpf_get_prec(s->work));
    mpf_set(guess, later);
    mpf_abs(s->work, later);
    double size = fmax(0, vc_mpf_log2(s->work));
    mpf_sub(s->work, later, earlier);
    mpf_abs(s->work, s->work);
    shape->agreement = fmin(shape->agreement, size - vc_mpf_log2(s->work));
    return VC_OK;
}

/* Sets the pair to sign * (coordinate - end), and tells whether that stays positive. */
static bool has_slack(survey *s, int k, vc_number end, int sign) {
    mpq_t slack;
    mpq_init(slack);
    for (int when = EARLIER; when <= LATER; when++) {
        vc_number_to_mpq(end, slack);
        mpq_sub(slack, coordinate(s, when, k), slack);
        (sign < 0 ? mpq_neg : mpq_set)(slack, slack);
        mpf_set_q(s->pair[when], slack);
    }
    mpq_clear(slack);
    bool has = stays(s, s->pair[EARLIER], s->pair[LATER]);
    *room(s, k) = has ? fmin(*room(s, k), mpf_get_d(s->pair[LATER])) : *room(s, k);
    return has;
}

static vc_code survey_interval(survey *s, int k, vc_number lower, vc_number upper) {
    bool is_fixed = vc_number_compare(lower, upper) == 0;
    if (s->side->goal == VC_GOAL_LOWER) {
        bool presses = is_fixed || (isfinite(lower.value) && has_slack(s, k, vc_number_of(0), 1)) ||
                       (isfinite(upper.value) && has_slack(s, k, vc_number_of(0), -1));
        return presses ? VC_OK : add_tie(s, k, vc_number_of(0));
    }
    if (isfinite(lower.value) && (is_fixed || !has_slack(s, k, lower, 1))) {
        return add_tie(s, k, lower);
    }
    return isfinite(upper.value) && !has_slack(s, k, upper, -1) ? add_tie(s, k, upper) : VC_OK;
}

static vc_code survey_box(survey *s, const vc_block *box) {
    for (int k = 0; k < box->size; k++) {
        VC_TRY(survey_interval(s, box->start + k, box->lower[k], box->upper[k]));
    }
    return VC_OK;
}

static int head_count(const vc_block *cone) {
    return cone->kind == VC_SET_ROTATED ? 2 : 1;
}

/* About the two eigenvalues: the sum of the heads, and the determinant over that. */
static void find_eigenvalues(survey *s, const vc_block *cone, int when, mpf_ptr large) {
    mpf_ptr small = s->pair[when];
    mpf_set_q(large, coordinate(s, when, cone->start));
    mpf_set_q(s->work, coordinate(s, when, cone->start + head_count(cone) - 1));
    mpf_mul(small, large, s->work);
    mpf_mul_ui(small, small, (unsigned long)head_count(cone));
    mpf_add(large, large, s->work);
    for (int k = head_count(cone); k < cone->size; k++) {
        mpf_set_q(s->work, coordinate(s, when, cone->start + k));
        mpf_mul(s->work, s->work, s->work);
        mpf_sub(small, small, s->work);
    }
    if (mpf_sgn(large) > 0) {
        mpf_div(small, small, large);
    }
}

static vc_code tie_to_head(survey *s, int k, int head) {
    for (int when = EARLIER; when <= LATER; when++) {
        mpf_set_q(s->pair[when], coordinate(s, when, k));
        mpf_set_q(s->work, coordinate(s, when, head));
        VC_TRY(mpf_sgn(s->work) > 0 ? VC_OK : VC_UNPROVEN);
        mpf_div(s->pair[when], s->pair[when], s->work);
    }
    VC_TRY(add_tie(s, k, vc_number_of(0)));
    VC_TRY(add_term(s, (vc_tie_term){head, s->shape->guess_count, 0}));
    return add_guess(s, s->pair[EARLIER], s->pair[LATER]);
}

static vc_code survey_lorentz(survey *s, const vc_block *cone) {
    mpf_t *large = vc_mpf_array_new(2, s->bits + SPARE_BITS);
    VC_TRY(large ? VC_OK : VC_NO_MEMORY);
    find_eigenvalues(s, cone, EARLIER, large[EARLIER]);
    find_eigenvalues(s, cone, LATER, large[LATER]);
    bool is_zero = !stays(s, large[EARLIER], large[LATER]);
    bool is_inside =
        !is_zero && stays(s, s->pair[EARLIER], s->pair[LATER]) &&
        vc_mpf_log2(s->pair[LATER]) > vc_mpf_log2(large[LATER]) - NOISE_SHARE * s->bits;
    double size = mpf_get_d(is_inside ? s->pair[LATER] : large[LATER]);
    vc_mpf_array_free(large, 2);
    int head = cone->start + head_count(cone) - 1;
    head = mpq_cmp(coordinate(s, LATER, head), coordinate(s, LATER, cone->start)) > 0 ? head
                                                                                      : cone->start;
    for (int k = cone->start; k < cone->start + cone->size; k++) {
        if (is_zero) {
            VC_TRY(add_tie(s, k, vc_number_of(0)));
        } else if (is_inside || k == head) {
            *room(s, k) = size;
        } else {
            VC_TRY(tie_to_head(s, k, head));
        }
    }
    return VC_OK;
}

/* Both iterates' matrices, swept on the same pivots. That leaves V in the entries that join a kept
 * row to another, and the Schur complement among the others. */
typedef struct {
    const vc_block *block;
    mpf_t *entries[2];
    double *diagonal; /* binary logarithms: of the entry at first, and of the pivot once kept */
    bool *is_kept;
    int *rows; /* at the end: the kept ones, then the others */
    int rank;
} sweep;

static mpf_ptr swept(const sweep *w, int when, int i, int j) {
    return w->entries[when][vc_packed_index(i, j)];
}

static int doubling(const survey *s, int i, int j) {
    return s->side->goal == VC_GOAL_LOWER && i != j;
}

static int choose_pivot(const survey *s, const sweep *w) {
    int best = -1;
    double best_share = -INFINITY;
    for (int i = 0; i < w->block->order; i++) {
        double share = vc_mpf_log2(swept(w, LATER, i, i)) - w->diagonal[i];
        if (!w->is_kept[i] && stays(s, swept(w, EARLIER, i, i), swept(w, LATER, i, i)) &&
            share > -NOISE_SHARE * s->bits && share > best_share + PIVOT_SLACK) {
            best = i;
            best_share = share;
        }
    }
    return best;
}

static void sweep_on(survey *s, sweep *w, int when, int p) {
    int order = w->block->order;
    for (int i = 0; i < order; i++) {
        if (w->is_kept[i] || mpf_sgn(swept(w, when, i, p)) == 0) {
            continue;
        }
        mpf_div(s->pair[0], swept(w, when, i, p), swept(w, when, p, p));
        for (int j = 0; j < order; j++) {
            if (j != p && (j <= i || w->is_kept[j])) {
                mpf_mul(s->work, s->pair[0], swept(w, when, p, j));
                mpf_sub(swept(w, when, i, j), swept(w, when, i, j), s->work);
            }
        }
    }
    for (int i = 0; i < order; i++) {
        if (!w->is_kept[i]) {
            mpf_div(swept(w, when, i, p), swept(w, when, i, p), swept(w, when, p, p));
        }
    }
}

static vc_code sweep_all(survey *s, sweep *w) {
    int order = w->block->order;
    for (int i = 0; i < order; i++) {
        for (int k = 0; k < 2 * (i + 1); k++) {
            mpf_ptr entry = swept(w, k % 2, i, k / 2);
            mpf_set_q(entry, coordinate(s, k % 2, w->block->start + vc_packed_index(i, k / 2)));
            mpf_div_2exp(entry, entry, (mp_bitcnt_t)doubling(s, i, k / 2));
        }
        w->diagonal[i] = vc_mpf_log2(swept(w, LATER, i, i));
    }
    for (int p = choose_pivot(s, w); p >= 0; p = choose_pivot(s, w)) {
        VC_TRY(vc_should_stop(s->effort) ? VC_STOPPED : VC_OK);
        w->is_kept[p] = true;
        w->diagonal[p] = vc_mpf_log2(swept(w, LATER, p, p));
        w->rank++;
        sweep_on(s, w, EARLIER, p);
        sweep_on(s, w, LATER, p);
    }
    for (int i = 0, kept = 0; i < order; i++) {
        w->rows[w->is_kept[i] ? kept : w->rank + i - kept] = i;
        kept += w->is_kept[i];
    }
    return VC_OK;
}

/* Row i of the matrix, as far as the diagonal, in the order of `rows`. */
static vc_code tie_row(survey *s, const sweep *w, int i) {
    int first = s->shape->guess_count;
    int row = w->rows[i];
    for (int k = 0; k < w->rank; k++) {
        VC_TRY(add_guess(s, swept(w, EARLIER, row, w->rows[k]), swept(w, LATER, row, w->rows[k])));
    }
    for (int j = 0; j <= i; j++) {
        int column = w->rows[j];
        VC_TRY(add_tie(s, w->block->start + vc_packed_index(row, column), vc_number_of(0)));
        for (int k = 0; k < w->rank; k++) {
            int exponent = doubling(s, row, column) - doubling(s, w->rows[k], column);
            VC_TRY(add_term(s, (vc_tie_term){w->block->start + vc_packed_index(w->rows[k], column),
                                             first + k, exponent}));
        }
    }
    return VC_OK;
}

static vc_code record_matrix(survey *s, const sweep *w) {
    vc_side_shape *side = s->side;
    int order = w->block->order;
    VC_TRY(vc_reserve(&side->matrices, &side->capacity[2], (size_t)side->matrix_count + 1,
                      sizeof *side->matrices));
    vc_matrix_face *face = &side->matrices[side->matrix_count++];
    *face = (vc_matrix_face){.first_guess = s->shape->guess_count,
                             .guess_count = (order - w->rank) * w->rank};
    mpq_t one;
    mpq_init(one);
    mpq_set_ui(one, 1, 1);
    vc_code code = VC_OK;
    for (int i = 0; code == VC_OK && i < order; i++) {
        int row = w->rows[i];
        code = i < w->rank ? vc_combination_append(&face->kept, row, one) : tie_row(s, w, i);
        for (int j = 0; i < w->rank && j <= i; j++) {
            *room(s, w->block->start + vc_packed_index(row, w->rows[j])) =
                exp2((w->diagonal[row] + w->diagonal[w->rows[j]]) / 2);
        }
    }
    mpq_clear(one);
    return code;
}

static vc_code survey_matrix(survey *s, const vc_block *block) {
    int bits = s->bits + SPARE_BITS;
    sweep w = {block,
               {vc_mpf_array_new(block->size, bits), vc_mpf_array_new(block->size, bits)},
               VC_NEW(double, block->order),
               VC_NEW(bool, block->order),
               VC_NEW(int, block->order),
               0};
    bool allocated = w.entries[0] && w.entries[1] && w.diagonal && w.is_kept && w.rows;
    vc_code code = allocated ? sweep_all(s, &w) : VC_NO_MEMORY;
    code = code == VC_OK ? record_matrix(s, &w) : code;
    vc_mpf_array_free(w.entries[0], block->size);
    vc_mpf_array_free(w.entries[1], block->size);
    free(w.diagonal);
    free(w.is_kept);
    free(w.rows);
    return code;
}

typedef vc_code surveyor(survey *s, const vc_block *block);
static surveyor *const SURVEYORS[VC_SET_KIND_COUNT] = {[VC_SET_BOX] = survey_box,
                                                       [VC_SET_SECOND_ORDER] = survey_lorentz,
                                                       [VC_SET_ROTATED] = survey_lorentz,
                                                       [VC_SET_SEMIDEFINITE] = survey_matrix};

bool vc_model_is_algebraic(const vc_model *model) {
    for (vc_space_id id = VC_VARIABLES; id <= VC_ROWS; id++) {
        const vc_space *space = vc_model_space(model, id);
        for (int k = 0; k < space->block_count; k++) {
            if (!SURVEYORS[space->blocks[k].kind]) {
                return false;
            }
        }
    }
    return !vc_model_is_family(model);
}

int vc_quadratic_support(const vc_quadratic *quadratic, int *variables, int *place) {
    int count = 0;
    for (int k = 0; k < 2 * quadratic->count; k++) {
        int j = (k % 2 ? quadratic->first : quadratic->second)[k / 2];
        if (place[j] == 0) {
            variables[count] = j;
            place[j] = ++count;
        }
    }
    return count;
}

static vc_code guess_gradient(survey *s, const vc_quadratic *q, int *variables, int *place) {
    int count = vc_quadratic_support(q, variables, place);
    vc_point sums; /* the two iterates' side by side, and work space */
    vc_code code = vc_point_init(&sums, 2 * count + 1, true);
    s->is_row = false;
    for (int k = 0; code == VC_OK && k < 4 * q->count; k++) {
        int when = k % 2;
        int i = (k / 2 % 2 ? q->first : q->second)[k / 4];
        int j = (k / 2 % 2 ? q->second : q->first)[k / 4];
        if (i != j || k / 2 % 2) {
            vc_add_product(sums.exact[2 * (place[i] - 1) + when], q->value[k / 4],
                           coordinate(s, when, j), sums.exact[sums.size - 1]);
        }
    }
    for (int k = 0; code == VC_OK && k < count; k++) {
        place[variables[k]] = 0;
        mpf_set_q(s->pair[EARLIER], sums.exact[2 * k + EARLIER]);
        mpf_set_q(s->pair[LATER], sums.exact[2 * k + LATER]);
        code = add_guess(s, s->pair[EARLIER], s->pair[LATER]);
    }
    vc_point_clear(&sums);
    return code;
}

static vc_code guess_gradients(survey *s, const vc_model *model) {
    int *gradient = s->shape->gradient = VC_NEW(int, model->quadratic_count);
    int *variables = VC_NEW(int, 2 * (size_t)model->variables.size);
    vc_code code = gradient && variables ? VC_OK : VC_NO_MEMORY;
    for (int n = 0; code == VC_OK && n < model->quadratic_count; n++) {
        gradient[n] = -1;
    }
    for (int t = 0; code == VC_OK && t < s->side->tie_count; t++) {
        const vc_tie *tie = &s->side->ties[t];
        const vc_quadratic *q = tie->is_row ? vc_row_quadratic(model, tie->coordinate) : NULL;
        if (q) {
            gradient[q - model->quadratics] = s->shape->guess_count;
            code = guess_gradient(s, q, variables, variables + model->variables.size);
        }
    }
    free(variables);
    return code;
}

/* Of the linear part only: it is a hint. */
static vc_code guess_objective(survey *s, const vc_model *model, const vc_point *x) {
    s->shape->objective = vc_mpf_array_new(1, s->bits + SPARE_BITS);
    VC_TRY(s->shape->objective ? VC_OK : VC_NO_MEMORY);
    mpq_t sum, entry, scratch;
    mpq_inits(sum, entry, scratch, NULL);
    for (int k = 0; k < model->c.count && vc_point_get(x, model->c.index[k], entry); k++) {
        vc_add_product(sum, model->c.value[k], entry, scratch);
    }
    mpf_set_q(s->shape->objective[0], sum);
    mpq_clears(sum, entry, scratch, NULL);
    return VC_OK;
}

static vc_code survey_side(survey *s, const vc_model *model, const vc_iterates *iterates) {
    vc_side_shape *side = s->side;
    for (int when = EARLIER; when <= LATER; when++) {
        vc_point_clear(&side->point);
        VC_TRY(vc_pair_unknowns(model, when ? &iterates->later : &iterates->earlier, side->goal,
                                &side->point));
        VC_TRY(side->point.exact ? VC_OK : vc_point_make_exact(&side->point));
        VC_TRY(vc_evaluate_rationals(model, side->goal, &side->point, &s->at[when]));
    }
    VC_TRY(s->shape->objective ? VC_OK : guess_objective(s, model, &iterates->later.x));
    for (vc_space_id id = VC_VARIABLES; id <= VC_ROWS; id++) {
        const vc_space *space = vc_model_space(model, id);
        s->is_row = id == VC_ROWS;
        side->room[id] = VC_NEW(double, space->size);
        VC_TRY(side->room[id] ? VC_OK : VC_NO_MEMORY);
        for (int k = 0; k < space->size; k++) {
            side->room[id][k] = INFINITY;
        }
        for (int k = 0; k < space->block_count; k++) {
            const vc_block *block = &space->blocks[k];
            VC_TRY(block->size > 0 || block->kind == VC_SET_SEMIDEFINITE
                       ? SURVEYORS[block->kind](s, block)
                       : VC_OK);
        }
    }
    return side->goal == VC_GOAL_UPPER ? guess_gradients(s, model) : VC_OK;
}

vc_code vc_shape_add(vc_shape *shape, const vc_model *model, vc_goal goal,
                     const vc_iterates *iterates, const vc_effort *effort) {
    VC_TRY(vc_model_is_algebraic(model) ? VC_OK : VC_UNSUPPORTED);
    double progress = log2(10) * (iterates->earlier_error - iterates->later_error);
    survey s = {shape, goal == VC_GOAL_UPPER ? &shape->primal : &shape->dual, effort,
                .bits = iterates->bits,
                .shrinking = fmax(LEAST_SHRINKING, SLOWEST_VANISHING * progress)};
    shape->agreement = shape->guess_count > 0 ? shape->agreement : iterates->bits;
    s.side->is_present = true;
    s.side->goal = goal;
    mpf_ptr floats[] = {s.pair[0], s.pair[1], s.work};
    for (int k = 0; k < 3; k++) {
        mpf_init2(floats[k], (mp_bitcnt_t)s.bits + SPARE_BITS);
    }
    vc_code code = survey_side(&s, model, iterates);
    mpf_clears(s.pair[0], s.pair[1], s.work, NULL);
    vc_field_point_clear(&s.at[EARLIER]);
    vc_field_point_clear(&s.at[LATER]);
    return code;
}

static void clear_side(vc_side_shape *side) {
    vc_point_clear(&side->point);
    free(side->room[0]);
    free(side->room[1]);
    free(side->ties);
    free(side->terms);
    for (int k = 0; k < side->matrix_count; k++) {
        vc_combination_clear(&side->matrices[k].kept);
    }
    free(side->matrices);
}

void vc_shape_clear(vc_shape *shape) {
    clear_side(&shape->primal);
    clear_side(&shape->dual);
    vc_mpf_array_free(shape->guesses, shape->guess_count);
    vc_mpf_array_free(shape->objective, 1);
    free(shape->gradient);
    *shape = (vc_shape){0};
}
