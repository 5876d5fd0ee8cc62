/* A combination of equations in which every moving unknown cancels is a condition on the frozen
 * ones. It is flat in every quadratic, so it stays one when the multipliers change. */
#include "witness/thaw.h"

#include "exact/dependencies.h"
#include "model/builder.h"
#include "projection/image_map.h"
#include "witness/budgets.h"

#include <math.h>

typedef struct {
    vc_image_map system;
    vc_point *point;
    double small;
    bool drop_small;
    vc_matrix equations; /* as columns, over the unknowns that move */
    int *image;          /* of each equation */
    vc_basis basis;
} thawing;

static bool is_small(const thawing *t, int unknown) {
    const vc_image_map *system = &t->system;
    bool has_sign =
        isfinite(system->lower[unknown].value) || isfinite(system->upper[unknown].value);
    return has_sign && fabs(t->point->value[unknown]) <= t->small;
}

static bool moves(const thawing *t, int unknown) {
    return t->system.kind[unknown] != VC_COORDINATE_FROZEN &&
           !vc_system_is_equation(&t->system, unknown) && !(t->drop_small && is_small(t, unknown));
}

static vc_code gather_equations(thawing *t) {
    const vc_image_map *system = &t->system;
    const vc_matrix *g = &system->g;
    vc_matrix *out = &t->equations;
    *out = (vc_matrix){.rows = system->unknowns,
                       .start = VC_NEW(int, system->images + 1),
                       .index = VC_NEW(int, g->start[g->columns]),
                       .value = VC_NEW(vc_number, g->start[g->columns])};
    t->image = VC_NEW(int, system->images);
    if (!out->start || !out->index || !out->value || !t->image) {
        return VC_NO_MEMORY;
    }
    for (int i = 0, count = 0; i < system->images; i++) {
        if (!vc_system_is_equation(system, system->unknowns + i)) {
            continue;
        }
        for (int p = g->start[i]; p < g->start[i + 1]; p++) {
            if (moves(t, g->index[p])) {
                out->index[count] = g->index[p];
                out->value[count++] = g->value[p];
            }
        }
        t->image[out->columns++] = i;
        out->start[out->columns] = count;
    }
    return VC_OK;
}

/* Adds `weight` times an equation to a condition: its coefficients in the columns of the frozen
 * unknowns that are large enough to change, and its value in the last column. */
static void add_equation(const thawing *t, int equation, mpq_srcptr weight, int condition,
                         vc_builder *builder) {
    const vc_image_map *system = &t->system;
    int image = t->image[equation];
    mpq_t term;
    mpq_init(term);
    vc_number_to_mpq(system->offset[image], term);
    mpq_mul(term, term, weight);
    vc_builder_add(builder, condition, system->unknowns, vc_builder_number(builder, term));
    for (int p = system->g.start[image]; p < system->g.start[image + 1]; p++) {
        int unknown = system->g.index[p];
        if (system->kind[unknown] != VC_COORDINATE_FROZEN) {
            continue;
        }
        vc_number_to_mpq(system->g.value[p], term);
        mpq_mul(term, term, weight);
        if (!is_small(t, unknown)) {
            vc_builder_add(builder, condition, unknown, vc_builder_number(builder, term));
        }
        mpq_mul(term, term, t->point->exact[unknown]);
        vc_builder_add(builder, condition, system->unknowns, vc_builder_number(builder, term));
    }
    mpq_clear(term);
}

static vc_code build_conditions(const thawing *t, vc_model **out) {
    vc_builder *builder = vc_builder_new();
    if (!builder) {
        return VC_NO_MEMORY;
    }
    vc_number zero = vc_number_of(0);
    vc_builder_box(builder, VC_VARIABLES, t->system.unknowns + 1, zero, zero);
    vc_builder_box(builder, VC_ROWS, t->basis.dependent_count, zero, zero);
    mpq_t minus_one;
    mpq_init(minus_one);
    mpq_set_si(minus_one, -1, 1);
    for (int d = 0; d < t->basis.dependent_count; d++) {
        const vc_dependency *dependent = &t->basis.dependents[d];
        add_equation(t, dependent->index, minus_one, d, builder);
        for (int k = 0; k < dependent->combination.count; k++) {
            const struct vc_term *term = &dependent->combination.terms[k];
            add_equation(t, term->index, term->value, d, builder);
        }
    }
    mpq_clear(minus_one);
    return vc_builder_finish(builder, out, NULL);
}

static vc_code meet_conditions(const thawing *t, const vc_effort *effort) {
    vc_model *conditions = NULL;
    vc_combination excess = {0};
    VC_TRY(build_conditions(t, &conditions));
    vc_code code = vc_express_last_column_within(&conditions->a, effort, MOST_THAW_WORK, &excess);
    for (int k = 0; code == VC_OK && k < excess.count; k++) {
        struct vc_term *term = &excess.terms[k];
        mpq_sub(term->value, t->point->exact[term->index], term->value);
        vc_point_set(t->point, term->index, term->value);
    }
    vc_combination_clear(&excess);
    vc_model_free(conditions);
    return code;
}

/* Among all rows, or the quadratic ones. */
static double largest_multiplier(const vc_model *model, const vc_point *point, bool all) {
    double largest = 0;
    for (int k = 0; k < (all ? model->rows.size : model->quadratic_count); k++) {
        int row = all ? k : model->quadratics[k].row;
        largest = row == VC_OBJECTIVE_ROW ? largest : fmax(largest, fabs(point->value[row]));
    }
    return largest;
}

static vc_code thaw(thawing *t, const vc_model *model, const vc_effort *effort, vc_goal goal) {
    vc_point *point = t->point;
    VC_TRY(vc_point_make_exact(point));
    t->small = SMALL_MULTIPLIER * largest_multiplier(model, point, t->drop_small);
    for (int q = 0; t->drop_small && q < model->quadratic_count; q++) {
        int row = model->quadratics[q].row;
        if (row != VC_OBJECTIVE_ROW && fabs(point->value[row]) <= t->small) {
            point->value[row] = 0;
            mpq_set_ui(point->exact[row], 0, 1);
        }
    }
    VC_TRY(vc_image_map_init(&t->system, model, goal, point));
    VC_TRY(gather_equations(t));
    VC_TRY(vc_find_basis_within(&t->equations, effort, MOST_THAW_WORK, &t->basis));
    return t->basis.dependent_count > 0 ? meet_conditions(t, effort) : VC_OK;
}

vc_code vc_thaw_multipliers(const vc_model *model, const vc_effort *effort, vc_goal goal,
                            const vc_point *point, bool drop_small, vc_point *out) {
    VC_TRY(vc_point_copy(point, out));
    thawing t = {.point = out, .drop_small = drop_small};
    vc_code code = thaw(&t, model, effort, goal);
    vc_basis_clear(&t.basis);
    vc_matrix_clear(&t.equations);
    free(t.image);
    vc_image_map_clear(&t.system);
    return code == VC_LIMIT ? VC_UNPROVEN : code;
}
