#include "findings/recipe.h"

#include "exact/dependencies.h"
#include "findings/budgets.h"

#include <colamd.h>
#include <math.h>

/* The pinned images that some unknown can move, as columns over those unknowns. */
typedef struct {
    vc_blueprint *blueprint;
    const vc_image_map *system;
    const unsigned char *pin;
    vc_matrix vectors;
    int *image;     /* per column */
    double *scaled; /* per entry */
    vc_basis basis;
} equations;

static vc_number pinned_end(const equations *e, int k) {
    return (e->pin[k] == VC_PIN_UPPER ? e->system->upper : e->system->lower)[k];
}

/* The sign of an entry less a finite end. */
static int compare_with_end(const vc_point *point, int k, vc_number end) {
    if (!point->exact) {
        return (point->value[k] > end.value) - (point->value[k] < end.value);
    }
    mpq_t rational;
    mpq_init(rational);
    vc_number_to_mpq(end, rational);
    int order = mpq_cmp(point->exact[k], rational);
    mpq_clear(rational);
    return order;
}

static vc_pin stated_pin(const vc_image_map *system, const vc_point *point, int k) {
    if (system->kind[k] == VC_COORDINATE_CONE) {
        return VC_PIN_NONE;
    }
    vc_number lower = system->lower[k];
    vc_number upper = system->upper[k];
    bool is_unknown = k < system->unknowns;
    if (vc_system_is_equation(system, k) ||
        (is_unknown && isfinite(lower.value) && compare_with_end(point, k, lower) <= 0)) {
        return VC_PIN_LOWER;
    }
    bool above = is_unknown && isfinite(upper.value) && compare_with_end(point, k, upper) >= 0;
    return above ? VC_PIN_UPPER : VC_PIN_NONE;
}

static bool can_move(const equations *e, int unknown) {
    return e->pin[unknown] == VC_PIN_NONE && e->system->kind[unknown] != VC_COORDINATE_FROZEN;
}

static void equations_clear(equations *e) {
    vc_matrix_clear(&e->vectors);
    free(e->image);
    free(e->scaled);
    vc_basis_clear(&e->basis);
}

static vc_code gather_equations(equations *e) {
    const vc_image_map *system = e->system;
    const vc_matrix *g = &system->g;
    int most = g->start[g->columns];
    e->vectors = (vc_matrix){.rows = system->unknowns,
                             .start = VC_NEW(int, system->images + 1),
                             .index = VC_NEW(int, most),
                             .value = VC_NEW(vc_number, most)};
    e->image = VC_NEW(int, system->images);
    e->scaled = VC_NEW(double, most);
    vc_matrix *v = &e->vectors;
    if (!v->start || !v->index || !v->value || !e->image || !e->scaled) {
        return VC_NO_MEMORY;
    }
    int count = 0;
    for (int i = 0; i < system->images; i++) {
        if (e->pin[system->unknowns + i] == VC_PIN_NONE) {
            continue;
        }
        for (int p = g->start[i]; p < g->start[i + 1]; p++) {
            if (can_move(e, g->index[p]) && g->value[p].value != 0) {
                v->index[count] = g->index[p];
                v->value[count] = g->value[p];
                e->scaled[count++] = system->scaled[p];
            }
        }
        if (count > v->start[v->columns]) {
            e->image[v->columns++] = i;
            v->start[v->columns] = count;
        }
    }
    return VC_OK;
}

/* Puts each pinned unknown on its end. A role says so exactly where a double cannot. */
static void place_unknowns(const equations *e, vc_witness *witness) {
    for (int k = 0; k < e->system->unknowns; k++) {
        if (e->pin[k] == VC_PIN_NONE) {
            continue;
        }
        witness->point.value[k] = pinned_end(e, k).value;
        if (witness->point.exact) {
            vc_number_to_mpq(pinned_end(e, k), witness->point.exact[k]);
        }
        if (e->system->goal == VC_GOAL_UPPER) {
            witness->role[k] = e->pin[k] == VC_PIN_UPPER ? VC_AT_UPPER : VC_AT_LOWER;
        }
    }
}

/* The entry of a held image whose unknown is in no other and can correct it alone, or -1. */
static int own_entry(const equations *e, const int *count, int column) {
    const vc_matrix *v = &e->vectors;
    double largest = 0;
    int own = -1;
    for (int p = v->start[column]; p < v->start[column + 1]; p++) {
        largest = fmax(largest, fabs(e->scaled[p]));
        if (count[v->index[p]] == 1 && (own < 0 || fabs(e->scaled[p]) > fabs(e->scaled[own]))) {
            own = p;
        }
    }
    return own >= 0 && fabs(e->scaled[own]) >= LEAST_OWN_SHARE * largest ? own : -1;
}

/* An unknown in more held images than this would make their Gram matrix dense. */
static double dense_count(const equations *e) {
    const vc_matrix *v = &e->vectors;
    if (e->blueprint->recipe == VC_RECIPE_HOLD) {
        return LEAST_DENSE_COUNT + sqrt(v->start[v->columns]);
    }
    bool spares = e->blueprint->recipe == VC_RECIPE_HOLD_SPARSE && v->columns > FEW_EQUATIONS;
    return spares ? 2 * (LEAST_DENSE_COUNT + sqrt(v->columns)) : INFINITY;
}

/* Few moving unknowns keep the Gram matrix sparse. An image with entries of its own needs no
 * others, and only one of them once its point is polished. A dense unknown moves only if the other
 * images are known to need it for their rank. */
static vc_code choose_moving(const equations *e, vc_witness *witness) {
    const vc_matrix *v = &e->vectors;
    int *count = VC_NEW(int, 2 * (size_t)v->rows);
    if (!count) {
        return VC_NO_MEMORY;
    }
    int *is_pivot = count + v->rows;
    bool polished = e->blueprint->recipe == VC_RECIPE_HOLD;
    for (int k = 0; k < e->basis.rank; k++) {
        if (polished) {
            is_pivot[e->basis.pivot_rows[k]] = true;
        }
        int column = e->basis.independent[k];
        for (int p = v->start[column]; p < v->start[column + 1]; p++) {
            count[v->index[p]]++;
        }
    }
    double dense = dense_count(e);
    bool spared = false;
    for (int k = 0; k < e->basis.rank; k++) {
        int column = e->basis.independent[k];
        int own = own_entry(e, count, column);
        for (int p = v->start[column]; p < v->start[column + 1]; p++) {
            int j = v->index[p];
            bool is_sparse = count[j] <= dense || is_pivot[j];
            if (own < 0 ? is_sparse : polished ? p == own : count[j] == 1) {
                witness->role[j] = VC_MOVES;
            }
            spared = spared || (own < 0 && !is_sparse);
        }
    }
    if (!polished && !spared) {
        e->blueprint->recipe = VC_RECIPE_HOLD_ALL;
    }
    free(count);
    return VC_OK;
}

/* One pass of scaling the held images, and then the moving unknowns, to unit length. */
static void balance_once(const equations *e, double *squared_scale, double *length) {
    const vc_matrix *v = &e->vectors;
    for (int k = 0; k < e->basis.rank; k++) {
        int column = e->basis.independent[k];
        double sum = 0;
        for (int p = v->start[column]; p < v->start[column + 1]; p++) {
            sum += e->scaled[p] * e->scaled[p] * squared_scale[v->index[p]];
        }
        for (int p = v->start[column]; sum > 0 && p < v->start[column + 1]; p++) {
            length[v->index[p]] += e->scaled[p] * e->scaled[p] * squared_scale[v->index[p]] / sum;
        }
    }
    double mean = 0;
    int moving = 0;
    for (int j = 0; j < v->rows; j++) {
        mean += length[j];
        moving += length[j] > 0;
    }
    for (int j = 0; j < v->rows; j++) {
        if (length[j] > 0) {
            double scale = squared_scale[j] * mean / moving / length[j];
            squared_scale[j] = fmin(fmax(scale, 0x1p-24), 0x1p24);
        }
        length[j] = 0;
    }
}

static vc_code choose_scales(const equations *e, vc_witness *witness) {
    const vc_image_map *system = e->system;
    witness->scale = VC_NEW(int16_t, system->unknowns);
    double *squared_scale = VC_NEW(double, 2 * (size_t)system->unknowns);
    if (!witness->scale || !squared_scale) {
        free(squared_scale);
        return VC_NO_MEMORY;
    }
    for (int j = 0; j < system->unknowns; j++) {
        squared_scale[j] = witness->role[j] == VC_MOVES;
    }
    for (int pass = 0; pass < SCALING_PASSES; pass++) {
        balance_once(e, squared_scale, squared_scale + system->unknowns);
    }
    for (int j = 0; j < system->unknowns; j++) {
        if (witness->role[j] == VC_MOVES) {
            witness->scale[j] =
                (int16_t)(ilogb(system->unit[j]) + ilogb(sqrt(2 * squared_scale[j])));
        }
    }
    free(squared_scale);
    return VC_OK;
}

/* Then one radius would be too wide for some of the moving unknowns. */
static bool has_far_units(const equations *e, const vc_witness *witness) {
    double least = INFINITY;
    double most = 0;
    for (int j = 0; j < e->system->unknowns; j++) {
        if (witness->role[j] == VC_MOVES) {
            least = fmin(least, e->system->unit[j]);
            most = fmax(most, e->system->unit[j]);
        }
    }
    return most > FAR_UNITS * least;
}

/* Sets `order`, of rank + 1 entries, to an order of the held images with a sparse Gram factor. */
static vc_code order_held(const equations *e, const vc_witness *witness, int *order) {
    const vc_matrix *v = &e->vectors;
    int rank = e->basis.rank;
    size_t capacity = colamd_recommended(v->start[v->columns], v->rows, rank);
    int *rows = capacity > 0 && capacity <= INT32_MAX ? VC_NEW(int, capacity) : NULL;
    if (!rows) {
        return VC_NO_MEMORY;
    }
    int count = 0;
    for (int k = 0; k < rank; k++) {
        int column = e->basis.independent[k];
        for (int p = v->start[column]; p < v->start[column + 1]; p++) {
            if (witness->role[v->index[p]] == VC_MOVES) {
                rows[count++] = v->index[p];
            }
        }
        order[k + 1] = count;
    }
    int statistics[COLAMD_STATS];
    bool ordered = colamd(v->rows, rank, (int)capacity, rows, order, NULL, statistics);
    free(rows);
    return ordered ? VC_OK : VC_NO_MEMORY;
}

static vc_code list_held(const equations *e, vc_witness *witness) {
    const vc_image_map *system = e->system;
    bool orders = e->blueprint->recipe == VC_RECIPE_HOLD;
    int *order = VC_NEW(int, e->basis.rank + 1);
    witness->held = VC_NEW(vc_held, e->basis.rank);
    vc_code code = order && witness->held ? VC_OK : VC_NO_MEMORY;
    code = code == VC_OK && orders ? order_held(e, witness, order) : code;
    for (int k = 0; code == VC_OK && k < e->basis.rank; k++) {
        int image = e->image[e->basis.independent[orders ? order[k] : k]];
        bool at_upper =
            system->goal == VC_GOAL_UPPER && e->pin[system->unknowns + image] == VC_PIN_UPPER;
        witness->held[witness->held_count++] = (vc_held){image, at_upper, 0};
    }
    free(order);
    return code;
}

static void take_implied(equations *e, vc_witness *witness) {
    witness->implied = e->basis.dependents;
    witness->implied_count = e->basis.dependent_count;
    e->basis.dependents = NULL;
    e->basis.dependent_count = 0;
    for (int k = 0; k < witness->implied_count; k++) {
        vc_dependency *implied = &witness->implied[k];
        implied->index = e->image[implied->index];
        for (int t = 0; t < implied->combination.count; t++) {
            implied->combination.terms[t].index = e->image[implied->combination.terms[t].index];
        }
    }
}

static vc_code presume_independence(equations *e) {
    e->basis.independent = VC_NEW(int, e->vectors.columns);
    for (; e->basis.independent && e->basis.rank < e->vectors.columns; e->basis.rank++) {
        e->basis.independent[e->basis.rank] = e->basis.rank;
    }
    return e->basis.independent ? VC_OK : VC_NO_MEMORY;
}

static vc_code hold_equations(equations *e, vc_witness *witness) {
    const vc_blueprint *blueprint = e->blueprint;
    bool eliminates = blueprint->recipe == VC_RECIPE_HOLD;
    if (e->vectors.columns == 0) {
        return VC_OK;
    }
    VC_TRY(eliminates
               ? vc_find_basis_within(&e->vectors, blueprint->effort, blueprint->work, &e->basis)
               : presume_independence(e));
    VC_TRY(choose_moving(e, witness));
    VC_TRY(eliminates || has_far_units(e, witness) ? choose_scales(e, witness) : VC_OK);
    VC_TRY(list_held(e, witness));
    take_implied(e, witness);
    return VC_OK;
}

/* What a pinned image misses at the witness's point. */
static void exact_miss(const equations *e, const vc_point *point, int image, mpq_ptr out) {
    const vc_image_map *system = e->system;
    mpq_t term;
    mpq_init(term);
    vc_number_to_mpq(pinned_end(e, system->unknowns + image), out);
    vc_number_to_mpq(system->offset[image], term);
    mpq_sub(out, out, term);
    for (int p = system->g.start[image]; p < system->g.start[image + 1]; p++) {
        vc_number_to_mpq(system->g.value[p], term);
        mpq_mul(term, term, point->exact[system->g.index[p]]);
        mpq_sub(out, out, term);
    }
    mpq_clear(term);
}

/* Appends the misses as one more column, times a power of two that brings them into range. */
static vc_code append_misses(const equations *e, const vc_point *point, vc_pool *pool,
                             vc_matrix *columns) {
    int count = columns->start[columns->columns];
    size_t capacities[3] = {0};
    size_t needed = (size_t)count + (size_t)columns->rows;
    VC_TRY(vc_reserve(&columns->start, &capacities[0], (size_t)columns->columns + 2, sizeof(int)));
    VC_TRY(vc_reserve(&columns->index, &capacities[1], needed + 1, sizeof(int)));
    VC_TRY(vc_reserve(&columns->value, &capacities[2], needed + 1, sizeof(vc_number)));
    mpq_t miss;
    mpq_init(miss);
    vc_code code = VC_OK;
    for (int k = 0; code == VC_OK && k < columns->rows; k++) {
        exact_miss(e, point, e->image[k], miss);
        if (mpq_sgn(miss) != 0) {
            columns->index[count] = k;
            code = vc_number_from_mpq(pool, miss, &columns->value[count++]);
        }
    }
    mpq_clear(miss);
    columns->start[++columns->columns] = count;
    return code == VC_LIMIT ? VC_UNPROVEN : code;
}

static vc_code solve_equations(const equations *e, vc_point *point) {
    vc_matrix columns = {0};
    vc_pool pool = {0};
    vc_combination step = {0};
    vc_code code = vc_matrix_transpose(&e->vectors, &columns);
    if (code == VC_OK) {
        code = append_misses(e, point, &pool, &columns);
    }
    if (code == VC_OK) {
        code = vc_express_last_column_within(&columns, e->blueprint->effort, e->blueprint->work,
                                             &step);
    }
    for (int k = 0; code == VC_OK && k < step.count; k++) {
        struct vc_term *term = &step.terms[k];
        mpq_add(term->value, term->value, point->exact[term->index]);
        vc_point_set(point, term->index, term->value);
    }
    vc_combination_clear(&step);
    vc_matrix_clear(&columns);
    vc_pool_clear(&pool);
    return code;
}

vc_code vc_build_witness(vc_blueprint *blueprint, vc_witness *witness) {
    const vc_image_map *system = blueprint->system;
    unsigned char *stated = blueprint->pin ? NULL : VC_NEW(unsigned char, system->size);
    for (int k = 0; stated && k < system->size; k++) {
        stated[k] = stated_pin(system, &witness->point, k);
    }
    equations e = {blueprint, system, .pin = blueprint->pin ? blueprint->pin : stated};
    witness->role = VC_NEW(unsigned char, system->unknowns);
    vc_code code = e.pin && witness->role ? gather_equations(&e) : VC_NO_MEMORY;
    if (code == VC_OK) {
        place_unknowns(&e, witness);
        code = blueprint->recipe == VC_RECIPE_SOLVE ? solve_equations(&e, &witness->point)
                                                    : hold_equations(&e, witness);
    }
    equations_clear(&e);
    free(stated);
    return code;
}
