/* The held and implied images. With B = RMW, the least-norm solution of B delta = Rr has a norm of
 * at most `radius` if BB' - t I is semidefinite for some t >= (|Rr| / radius)^2 > 0. */
#include "check/definite.h"
#include "check/evaluation.h"

#include <math.h>

typedef struct {
    vc_evaluation *system;
    vc_point moves;    /* per held image: its target, less its value at the witness's point */
    vc_table rows;     /* N = DB, where the diagonal D clears the denominators of each row */
    vc_table columns;  /* its transpose */
    vc_point clearing; /* D */
    vc_table row_radii, column_radii; /* the sums of Z, in column 0 */
    vc_table gram;
    vc_range value;
    mpq_t threshold, term;
} equations;

static bool is_loose(const vc_evaluation *system, int unknown) {
    return unknown != VC_UNIT && system->loose[unknown];
}

static vc_code link_image(vc_evaluation *system, int image, int place) {
    if (image < 0 || image >= system->image_count ||
        (system->goal == VC_GOAL_UPPER && vc_row_quadratic(system->model, image))) {
        return vc_fail(system->error, VC_UNPROVEN, "image %d cannot be held or implied", image);
    }
    if (system->link[image] == 0) {
        system->link[image] = place + 1;
    }
    return VC_OK;
}

static vc_code loosen_unknowns(vc_evaluation *system, int image) {
    const unsigned char *role = system->witness->role;
    VC_FOR_CELLS(cell, &system->images, image) {
        int unknown = cell->column;
        if (unknown == VC_UNIT || !role || role[unknown] != VC_MOVES) {
            continue;
        }
        if (!vc_goal_is_primal(system->goal) && vc_row_quadratic(system->model, unknown)) {
            return vc_fail(system->error, VC_UNPROVEN, "the multiplier of a quadratic row moves");
        }
        system->loose[unknown] = true;
    }
    return VC_OK;
}

/* Sets the target of a held image, and adds its part of |Rr|^2 to the threshold. */
static vc_code hold_image(equations *e, int h) {
    vc_evaluation *system = e->system;
    const vc_held *held = &system->witness->held[h];
    VC_TRY(link_image(system, held->image, h));
    VC_TRY(loosen_unknowns(system, held->image));
    mpq_ptr target = system->known.exact[h];
    const vc_space *rows = &system->model->rows;
    if (system->goal == VC_GOAL_UPPER && vc_space_block(rows, held->image)->kind == VC_SET_BOX &&
        !vc_box_end(rows, held->image, held->at_upper, target)) {
        return vc_fail(system->error, VC_UNPROVEN, "row %d is held at infinity", held->image);
    }
    vc_evaluation_image(system, held->image, &e->value);
    mpq_sub(e->moves.exact[h], target, e->value.middle);
    mpq_abs(e->term, e->moves.exact[h]);
    mpq_add(e->term, e->term, e->value.radius);
    vc_mpq_shift(e->term, e->term, held->scale);
    mpq_mul(e->term, e->term, e->term);
    mpq_add(e->threshold, e->threshold, e->term);
    return VC_OK;
}

static void add_loose_terms(equations *e, vc_table *sum, int image, mpq_srcptr factor) {
    VC_FOR_CELLS(cell, &e->system->images, image) {
        if (is_loose(e->system, cell->column)) {
            mpq_mul(e->term, cell->value, factor);
            vc_table_add(sum, 0, cell->column, e->term, 0);
        }
    }
}

/* An image that is a combination of held ones on the loose unknowns moves by the same combination
 * of their moves. `difference` must come out empty. */
static vc_code imply_image(equations *e, int k, vc_table *difference) {
    vc_evaluation *system = e->system;
    const vc_dependency *implied = &system->witness->implied[k];
    int held_count = system->witness->held_count;
    VC_TRY(link_image(system, implied->index, held_count + k));
    mpq_ptr value = system->known.exact[held_count + k];
    mpq_set_si(value, -1, 1);
    add_loose_terms(e, difference, implied->index, value);
    vc_evaluation_image(system, implied->index, &e->value);
    mpq_set(value, e->value.middle);
    for (int t = 0; t < implied->combination.count; t++) {
        const struct vc_term *term = &implied->combination.terms[t];
        int link =
            term->index >= 0 && term->index < system->image_count ? system->link[term->index] : 0;
        if (link == 0 || link > held_count) {
            return vc_fail(system->error, VC_UNPROVEN, "image %d is not held", term->index);
        }
        add_loose_terms(e, difference, term->index, term->value);
        mpq_mul(e->term, term->value, e->moves.exact[link - 1]);
        mpq_add(value, value, e->term);
    }
    VC_TRY(vc_table_merge(difference));
    if (difference->count > 0) {
        return vc_fail(system->error, VC_UNPROVEN,
                       "image %d is not the stated combination of held images", implied->index);
    }
    return VC_OK;
}

/* Row h of N, D and Z. */
static void scale_row(equations *e, int h) {
    const vc_evaluation *system = e->system;
    const vc_held *held = &system->witness->held[h];
    size_t first = e->rows.count;
    mpq_ptr clearing = e->clearing.exact[h];
    mpq_set_ui(clearing, 1, 1);
    VC_FOR_CELLS(cell, &system->images, held->image) {
        if (!is_loose(system, cell->column)) {
            continue;
        }
        long exponent = (long)held->scale + vc_evaluation_scale(system, cell->column);
        vc_mpq_shift(e->term, cell->value, exponent);
        mpz_lcm(mpq_numref(clearing), mpq_numref(clearing), mpq_denref(e->term));
        vc_table_add(&e->rows, h, cell->column, e->term, 0);
        if (cell->radius != 0) {
            vc_mpq_set_double(e->term, cell->radius);
            vc_mpq_shift(e->term, e->term, exponent);
            vc_table_add(&e->row_radii, h, 0, e->term, 0);
            vc_table_add(&e->column_radii, cell->column, 0, e->term, 0);
        }
    }
    for (size_t k = first; k < e->rows.count; k++) {
        vc_cell *cell = &e->rows.cells[k];
        mpq_mul(cell->value, cell->value, clearing);
        vc_table_add(&e->columns, cell->column, h, cell->value, 0);
    }
}

static mpq_srcptr largest_value(const vc_table *table) {
    mpq_srcptr largest = table->cells[0].value;
    for (size_t k = 1; k < table->count; k++) {
        largest = mpq_cmp(table->cells[k].value, largest) > 0 ? table->cells[k].value : largest;
    }
    return largest;
}

/* Raises t to at least (sqrt(t) + sqrt(z))^2, where z = |Z|_1 |Z|_inf >= |Z|_2^2. */
static vc_code allow_for_family(equations *e) {
    VC_TRY(vc_table_merge(&e->row_radii));
    VC_TRY(vc_table_merge(&e->column_radii));
    if (e->row_radii.count == 0) {
        return VC_OK;
    }
    mpq_t root;
    mpq_init(root);
    mpq_mul(e->term, largest_value(&e->row_radii), largest_value(&e->column_radii));
    mpq_mul(root, e->term, e->threshold);
    vc_mpq_root_above(root, root, 256);
    mpq_mul_2exp(root, root, 1);
    mpq_add(e->threshold, e->threshold, e->term);
    mpq_add(e->threshold, e->threshold, root);
    mpq_clear(root);
    return VC_OK;
}

static size_t column_length(const equations *e, int column) {
    return e->columns.start[column + 1] - e->columns.start[column];
}

/* Row i of NN' - t D^2, without the longer columns of N. `sums` is zero before and after. */
static void add_gram_row(equations *e, int i, size_t longest, mpq_t *sums) {
    int first = i;
    VC_FOR_CELLS(left, &e->rows, i) {
        if (column_length(e, left->column) > longest) {
            continue;
        }
        VC_FOR_CELLS(right, &e->columns, left->column) {
            if (right->column > i) {
                break;
            }
            first = right->column < first ? right->column : first;
            mpz_addmul(mpq_numref(sums[right->column]), mpq_numref(left->value),
                       mpq_numref(right->value));
        }
    }
    mpq_mul(e->term, e->clearing.exact[i], e->clearing.exact[i]);
    mpq_mul(e->term, e->term, e->threshold);
    mpq_sub(sums[i], sums[i], e->term);
    for (int j = first; j <= i; j++) {
        if (mpq_sgn(sums[j]) != 0) {
            vc_table_add(&e->gram, i, j, sums[j], 0);
            mpq_set_ui(sums[j], 0, 1);
        }
    }
}

/* Each column adds a semidefinite term to NN', so leaving some out is safe. */
static vc_code check_gram(equations *e, size_t longest) {
    vc_point sums;
    VC_TRY(vc_point_init(&sums, e->rows.rows, true));
    vc_table_clear(&e->gram);
    vc_code code = VC_OK;
    for (int i = 0; code == VC_OK && i < e->rows.rows; i++) {
        add_gram_row(e, i, longest, sums.exact);
        code = vc_poll(e->system->stop);
    }
    vc_point_clear(&sums);
    VC_TRY(code);
    VC_TRY(vc_table_index(&e->gram, e->rows.rows));
    return vc_check_definite(&e->gram, false, e->system->stop);
}

/* The threshold is |Rr|^2, and is not zero. */
static vc_code check_radius(equations *e) {
    const vc_witness *witness = e->system->witness;
    int count = witness->held_count;
    if (mpq_sgn(witness->radius) <= 0) {
        return VC_UNPROVEN;
    }
    mpq_div(e->threshold, e->threshold, witness->radius);
    mpq_div(e->threshold, e->threshold, witness->radius);
    VC_TRY(vc_point_init(&e->clearing, count, true));
    for (int h = 0; h < count; h++) {
        scale_row(e, h);
    }
    VC_TRY(allow_for_family(e));
    VC_TRY(vc_table_index(&e->rows, count));
    VC_TRY(vc_table_index(&e->columns, witness->point.size));
    size_t longest = 100 + (size_t)(2 * sqrt(count));
    bool has_dense_column = false;
    for (int j = 0; j < witness->point.size; j++) {
        has_dense_column |= column_length(e, j) > longest;
    }
    vc_code code = has_dense_column ? check_gram(e, longest) : VC_UNPROVEN;
    return code == VC_OK || code == VC_STOPPED ? code : check_gram(e, SIZE_MAX);
}

static vc_code check_all(equations *e) {
    vc_evaluation *system = e->system;
    const vc_witness *witness = system->witness;
    if (witness->implied_count > 0 && vc_model_is_family(system->model)) {
        return vc_fail(system->error, VC_UNPROVEN, "interval data allows no implied images");
    }
    VC_TRY(vc_point_init(&system->known, witness->held_count + witness->implied_count, true));
    VC_TRY(vc_point_init(&e->moves, witness->held_count, true));
    for (int h = 0; h < witness->held_count; h++) {
        VC_TRY(hold_image(e, h));
    }
    for (int k = 0; k < witness->implied_count; k++) {
        vc_table difference = {0};
        vc_code code = imply_image(e, k, &difference);
        vc_table_clear(&difference);
        VC_TRY(code);
    }
    if (mpq_sgn(e->threshold) == 0) {
        return VC_OK; /* the witness's point is the exact one */
    }
    system->corrected = true;
    vc_code code = check_radius(e);
    if (code == VC_UNPROVEN) {
        vc_explain(system->error, "the held equations are not proven solvable within the radius");
    }
    return code;
}

vc_code vc_check_equations(vc_evaluation *system) {
    equations e = {.system = system};
    vc_range_init(&e.value);
    mpq_inits(e.threshold, e.term, NULL);
    vc_code code = check_all(&e);
    vc_point_clear(&e.moves);
    vc_point_clear(&e.clearing);
    vc_table_clear(&e.rows);
    vc_table_clear(&e.columns);
    vc_table_clear(&e.row_radii);
    vc_table_clear(&e.column_radii);
    vc_table_clear(&e.gram);
    vc_range_clear(&e.value);
    mpq_clears(e.threshold, e.term, NULL);
    return code;
}
