#include "faces/rounding.h"

#include "cones/cone.h"
#include "exact/dependencies.h"
#include "faces/budgets.h"
#include "faces/relations.h"

#include <math.h>

/* Gaps are in bits. Each degree of singularity adds a split whose gap is half that of the last. */
enum { SPARE_BITS = 24 };

/* Parts of at least 2^least are large, and the others are at least 2^gap times smaller. */
typedef struct {
    double least, gap;
} split;

typedef struct {
    const vc_auxiliary *auxiliary;
    const vc_space *space; /* of the image */
    const vc_effort *effort;
    const vc_point *v;
    vc_spectrum *spectra; /* by block */
} rounding;

static int by_decreasing_size(const void *left, const void *right) {
    double a = *(const double *)left;
    double b = *(const double *)right;
    return (a < b) - (a > b);
}

static void keep_if_wide(split candidate, split *widest) {
    for (int k = 0; k < MOST_SPLITS; k++) {
        if (candidate.gap > widest[k].gap) {
            split displaced = widest[k];
            widest[k] = candidate;
            candidate = displaced;
        }
    }
}

static vc_code find_splits(const rounding *state, double log2_floor, split *widest) {
    double *sizes = VC_NEW(double, 2 * (size_t)state->space->size + 1);
    if (!sizes) {
        return VC_NO_MEMORY;
    }
    for (int b = 0; b < state->space->block_count; b++) {
        log2_floor = fmax(log2_floor, state->spectra[b].floor);
    }
    size_t count = 0;
    for (int b = 0; b < state->space->block_count; b++) {
        for (int k = 0; k < state->spectra[b].count; k++) {
            if (state->spectra[b].sizes[k] > log2_floor) {
                sizes[count++] = state->spectra[b].sizes[k];
            }
        }
    }
    qsort(sizes, count, sizeof *sizes, by_decreasing_size);
    sizes[count] = log2_floor;
    for (size_t k = 0; k < count; k++) {
        keep_if_wide((split){sizes[k], sizes[k] - sizes[k + 1]}, widest);
    }
    free(sizes);
    return VC_OK;
}

/* Appends the equation that a combination of the image's coordinates is 0. With `column` >= 0 they
 * are those of that column of the block's matrix. */
static vc_code append_equation(vc_change *change, const vc_block *block,
                               const vc_combination *relation, int column) {
    int equation = vc_builder_box(change->builder, VC_ROWS, 1, vc_number_of(0), vc_number_of(0));
    for (int t = 0; t < relation->count; t++) {
        int k = relation->terms[t].index;
        int coordinate = block->start + (column >= 0 ? vc_packed_index(k, column) : k);
        VC_TRY(vc_map_terms_add(&change->maps[VC_ROWS].extra, coordinate, equation,
                                vc_builder_number(change->builder, relation->terms[t].value)));
    }
    return VC_OK;
}

static void append_zero(vc_change *change, int coordinate) {
    vc_change_keep_interval(change, VC_ROWS, coordinate, vc_number_of(0), vc_number_of(0));
}

static bool is_small_entry(const vc_spectrum *spectrum, int k, split cut) {
    double entry = mpf_get_d(spectrum->directions.vectors[0][k]);
    return log2(fabs(entry)) + spectrum->sizes[0] < cut.least - cut.gap / 3;
}

/* A point on a flat face of a curved cone has no rigid ray: only its small entries are 0. */
static bool confine_to_flat_face(vc_change *change, const vc_block *cone,
                                 const vc_spectrum *spectrum, split cut) {
    for (int k = 0; k < cone->size; k++) {
        if (vc_is_curving_coordinate(cone, k) && !is_small_entry(spectrum, k, cut)) {
            return false;
        }
    }
    for (int k = 0; k < cone->size; k++) {
        if (is_small_entry(spectrum, k, cut)) {
            append_zero(change, cone->start + k);
        }
    }
    return true;
}

static int large_parts(const vc_spectrum *spectrum, split cut) {
    int rank = 0;
    while (rank < spectrum->count && spectrum->sizes[rank] >= cut.least) {
        rank++;
    }
    return rank;
}

static vc_code confine_cone(vc_change *change, const vc_block *cone, const vc_spectrum *spectrum,
                            split cut) {
    int rank = large_parts(spectrum, cut);
    for (int k = 0; rank == 0 && k < cone->size; k++) {
        append_zero(change, cone->start + k);
    }
    if (rank == 0 || rank == spectrum->count ||
        (!vc_is_symmetric_cone(cone->kind) && confine_to_flat_face(change, cone, spectrum, cut))) {
        return VC_OK;
    }
    vc_relations relations;
    vc_code code = vc_relations_guess(&spectrum->directions, rank, cut.gap, &relations);
    bool is_matrix = cone->kind == VC_SET_SEMIDEFINITE;
    for (int k = 0; code == VC_OK && k < relations.count; k++) {
        for (int column = 0; code == VC_OK && column < (is_matrix ? cone->order : 1); column++) {
            code = append_equation(change, cone, &relations.vectors[k], is_matrix ? column : -1);
        }
    }
    vc_relations_clear(&relations);
    return code;
}

/* Lays out the equations that put the image in the span of the face of its large parts. */
static vc_code confine(const rounding *state, split cut, vc_change *change) {
    for (int b = 0; b < state->space->block_count; b++) {
        const vc_block *block = &state->space->blocks[b];
        if (block->kind != VC_SET_BOX) {
            VC_TRY(confine_cone(change, block, &state->spectra[b], cut));
            continue;
        }
        for (int k = 0; k < block->size; k++) {
            if (state->spectra[b].sizes[k] < cut.least &&
                !vc_space_is_free(state->space, block->start + k)) {
                append_zero(change, block->start + k);
            }
        }
    }
    return VC_OK;
}

static void truncate_to(mpq_srcptr value, int bits, mpq_ptr out) {
    mpq_mul_2exp(out, value, (mp_bitcnt_t)bits);
    mpz_tdiv_q(mpq_numref(out), mpq_numref(out), mpq_denref(out));
    mpz_set_ui(mpq_denref(out), 1);
    mpq_div_2exp(out, out, (mp_bitcnt_t)bits);
}

/* Sets `near` to v with few digits, and makes it the last column of the change of variables. */
static vc_code append_variables(const rounding *state, split cut, vc_change *change,
                                vc_point *near) {
    const vc_model *stacked = state->auxiliary->stacked;
    vc_change_keep_space(change, VC_VARIABLES, &stacked->variables, NULL);
    int last = vc_builder_box(change->builder, VC_VARIABLES, 1, vc_number_of(0), vc_number_of(0));
    for (int j = 0; j < last; j++) {
        double largest = 1;
        for (int k = stacked->a.start[j]; k < stacked->a.start[j + 1]; k++) {
            largest = fmax(largest, fabs(stacked->a.value[k].value));
        }
        int bits = SPARE_BITS + (int)fmax(0, log2(largest) - cut.least);
        truncate_to(state->v->exact[j], bits, near->exact[j]);
        if (mpq_sgn(near->exact[j]) != 0) {
            VC_TRY(vc_map_terms_add(&change->maps[VC_VARIABLES].extra, j, last,
                                    vc_builder_number(change->builder, near->exact[j])));
        }
    }
    return VC_OK;
}

/* With E the equations, it solves E delta = E near, and gives near - delta. */
static vc_code solve_on_face(const rounding *state, split cut, vc_point *out) {
    const vc_model *stacked = state->auxiliary->stacked;
    VC_TRY(vc_point_init(out, stacked->variables.size, true));
    vc_change change;
    vc_model *equations = NULL;
    vc_combination delta = {0};
    vc_code code = vc_change_init(&change, stacked);
    if (code == VC_OK) {
        code = confine(state, cut, &change);
    }
    if (code == VC_OK) {
        code = append_variables(state, cut, &change, out);
    }
    if (code == VC_OK) {
        code = vc_change_finish(&change, stacked, &equations, NULL);
    }
    vc_change_clear(&change);
    if (code == VC_OK) {
        code = vc_express_last_column(&equations->a, state->effort, &delta);
    }
    for (int t = 0; code == VC_OK && t < delta.count; t++) {
        mpq_ptr entry = out->exact[delta.terms[t].index];
        mpq_sub(entry, entry, delta.terms[t].value);
    }
    vc_combination_clear(&delta);
    vc_model_free(equations);
    return code == VC_LIMIT ? VC_UNPROVEN : code;
}

/* Whether the entries along the axes have their signs, and are not all 0. */
static bool follows_axes(const vc_space *space, const vc_point *image) {
    bool positive = false;
    for (int k = 0; k < space->size; k++) {
        int sign = mpq_sgn(image->exact[k]);
        if (sign == 0) {
            continue;
        }
        const vc_block *block = vc_space_block(space, k);
        sign *= vc_axis_entry(block, k);
        if (sign < 0 && (block->kind == VC_SET_BOX || vc_is_symmetric_cone(block->kind))) {
            return false;
        }
        positive = positive || sign > 0;
    }
    return positive;
}

static vc_code try_split(const rounding *state, split cut, vc_candidate_taker *take,
                         void *context) {
    vc_point candidate = {0};
    vc_point image = {0};
    vc_code code = solve_on_face(state, cut, &candidate);
    if (code == VC_OK) {
        code = vc_auxiliary_image(state->auxiliary, &candidate, &image);
    }
    if (code == VC_OK) {
        code = follows_axes(state->space, &image) ? take(context, &candidate, &image) : VC_UNPROVEN;
    }
    vc_point_clear(&candidate);
    vc_point_clear(&image);
    return code;
}

/* Fills in the spectra, which must be freed even after a failure, and the widest splits. */
static vc_code measure(rounding *state, double log2_floor, split *widest) {
    state->spectra = VC_NEW(vc_spectrum, state->space->block_count);
    vc_point image = {0};
    vc_code code =
        state->spectra ? vc_auxiliary_image(state->auxiliary, state->v, &image) : VC_NO_MEMORY;
    for (int b = 0; code == VC_OK && b < state->space->block_count; b++) {
        const vc_block *block = &state->space->blocks[b];
        code = vc_spectrum_init(state->effort, block, image.exact + block->start, log2_floor,
                                &state->spectra[b]);
    }
    vc_point_clear(&image);
    return code == VC_OK ? find_splits(state, log2_floor, widest) : code;
}

static void free_spectra(rounding *state) {
    for (int b = 0; state->spectra && b < state->space->block_count; b++) {
        vc_spectrum_clear(&state->spectra[b]);
    }
    free(state->spectra);
}

/* Whether every split that grows with the digits has had enough of them for any likely face. */
static bool is_fully_resolved(const split *widest) {
    int k = 0;
    while (k < MOST_SPLITS && widest[k].gap >= AMPLE_GAP) {
        k++;
    }
    return k > 0 && k < MOST_SPLITS && 4 * widest[k].gap < AMPLE_GAP;
}

vc_code vc_round_reducing_vector(const vc_auxiliary *auxiliary, const vc_effort *effort,
                                 const vc_point *v, double log2_floor, vc_candidate_taker *take,
                                 void *context) {
    rounding state = {auxiliary, &auxiliary->stacked->rows, effort, v, NULL};
    split widest[MOST_SPLITS] = {{0}};
    vc_code code = measure(&state, log2_floor, widest);
    code = code == VC_OK ? VC_UNPROVEN : code;
    for (int k = 0; code == VC_UNPROVEN && k < MOST_SPLITS && widest[k].gap >= NARROWEST_GAP; k++) {
        code = vc_should_stop(effort) ? VC_STOPPED : try_split(&state, widest[k], take, context);
    }
    free_spectra(&state);
    return code == VC_UNPROVEN && is_fully_resolved(widest) ? VC_LIMIT : code;
}

/* The sum of the squares of the relations has their span as its range. */
static void add_squares(const vc_relations *relations, mpq_t *matrix) {
    mpq_t product;
    mpq_init(product);
    for (int k = 0; k < relations->count; k++) {
        const struct vc_term *terms = relations->vectors[k].terms;
        for (int s = 0; s < relations->vectors[k].count; s++) {
            for (int t = 0; t <= s; t++) {
                mpq_ptr entry = matrix[vc_packed_index(terms[s].index, terms[t].index)];
                mpq_mul(product, terms[s].value, terms[t].value);
                mpq_add(entry, entry, product);
            }
        }
    }
    mpq_clear(product);
}

/* The only rational point on an irrational ray is 0. A ray with as many rational relations as it
 * can have is rational, and stays for a later `face`. */
static vc_code expose_subface(const vc_block *cone, const vc_spectrum *spectrum, split cut,
                              double height, mpq_t *normal) {
    int rank = large_parts(spectrum, cut);
    bool is_zero = rank == spectrum->count;
    vc_relations relations = {0};
    vc_code code = VC_OK;
    if (rank > 0 && !is_zero) {
        code = vc_relations_of_integer_kernel(&spectrum->directions, rank, cut.gap, height,
                                              &relations);
    }
    if (code == VC_OK && cone->kind == VC_SET_SEMIDEFINITE) {
        add_squares(&relations, normal);
    } else {
        is_zero = is_zero || relations.count > 1;
    }
    for (int k = 0; is_zero && k < cone->size; k++) {
        mpq_set_si(normal[k], vc_axis_entry(cone, cone->start + k), 1);
    }
    vc_relations_clear(&relations);
    return code;
}

vc_code vc_guess_subface(const vc_auxiliary *auxiliary, const vc_effort *effort, const vc_point *v,
                         double log2_floor, double height, vc_point *normal) {
    rounding state = {auxiliary, &auxiliary->stacked->rows, effort, v, NULL};
    split widest[MOST_SPLITS] = {{0}};
    vc_code code = measure(&state, log2_floor, widest);
    code = code == VC_OK && widest[0].gap < 2 * CONFIRMING_BITS ? VC_UNPROVEN : code;
    code = code == VC_OK ? vc_point_init(normal, state.space->size, true) : code;
    for (int b = 0; code == VC_OK && b < state.space->block_count; b++) {
        const vc_block *block = &state.space->blocks[b];
        if (vc_should_stop(effort)) {
            code = VC_STOPPED;
        } else if (block->kind != VC_SET_BOX && vc_is_symmetric_cone(block->kind)) {
            code = expose_subface(block, &state.spectra[b], widest[0], height,
                                  normal->exact + block->start);
        }
    }
    free_spectra(&state);
    return code;
}
