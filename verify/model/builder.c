#include "model/cone.h"
#include "model/formula.h"
#include "model/pieces.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <string.h>

/* Appends the item given last, unless a failure has stuck or does now. */
#define APPEND(builder, list, ...)                                                                 \
    do {                                                                                           \
        if (has_room(builder, &(list).items, &(list).capacity, (list).count,                       \
                     sizeof *(list).items)) {                                                      \
            (list).items[(list).count++] = __VA_ARGS__;                                            \
        }                                                                                          \
    } while (0)

/* Makes the failure stick unless `condition` holds. True while the builder is sound. */
static bool require(vc_builder *builder, bool condition, vc_code code, const char *cause) {
    if (!condition && builder->code == VC_OK) {
        builder->code = vc_fail(&builder->error, code, "%s", cause);
    }
    return condition && builder->code == VC_OK;
}

static bool succeeded(vc_builder *builder, vc_code code) {
    if (code == VC_OK) {
        return builder->code == VC_OK;
    }
    return require(builder, false, code,
                   code == VC_LIMIT ? "a nonzero number lies outside " VC_MAGNITUDES " in size"
                   : code == VC_BAD_INPUT ? "a number is NaN"
                                          : vc_code_text(code));
}

static bool has_room(vc_builder *builder, void *items, size_t *capacity, size_t count,
                     size_t size) {
    if (count < *capacity) {
        return builder->code == VC_OK;
    }
    return require(builder, count < INT_MAX / 2, VC_LIMIT, "there are more than 2^30 entries") &&
           succeeded(builder, vc_reserve(items, capacity, count + 1, size));
}

static bool is_number(vc_builder *builder, vc_number number) {
    vc_number checked;
    return succeeded(builder, vc_number_from_double(number.value, &checked));
}

static bool is_coefficient(vc_builder *builder, vc_number number) {
    return is_number(builder, number) &&
           require(builder, isfinite(number.value), VC_BAD_INPUT, "a coefficient is infinite");
}

vc_builder *vc_builder_new(void) {
    return VC_NEW(vc_builder, 1);
}

void vc_builder_free(vc_builder *builder) {
    if (!builder) {
        return;
    }
    for (vc_space_pieces *space = builder->spaces; space < builder->spaces + 2; space++) {
        for (size_t k = 0; k < space->blocks.count; k++) {
            free(space->blocks.items[k].weights);
        }
        for (size_t k = 0; k < space->names.count; k++) {
            free(space->names.items[k].text);
        }
        free(space->blocks.items);
        free(space->bounds.items);
        free(space->names.items);
    }
    free(builder->entries.items);
    free(builder->radii.items);
    free(builder->formulas.items);
    free(builder->enclosures.items);
    free(builder->quadratics.items);
    free(builder->integers.items);
    free(builder->sdpa_blocks.items);
    vc_pool_clear(&builder->pool);
    free(builder);
}

vc_code vc_builder_status(const vc_builder *builder, vc_error *error) {
    if (builder->code != VC_OK && error) {
        *error = builder->error;
    }
    return builder->code;
}

int vc_builder_size(const vc_builder *builder, vc_space_id space) {
    return builder->spaces[space].size;
}

vc_pool *vc_builder_pool(vc_builder *builder) {
    return &builder->pool;
}

vc_number vc_builder_number(vc_builder *builder, mpq_srcptr value) {
    vc_number number;
    vc_code code = vc_number_from_mpq(&builder->pool, value, &number);
    return succeeded(builder, code) ? number : vc_number_of(0);
}

vc_number vc_builder_scaled(vc_builder *builder, vc_number number, int sign, int exponent) {
    vc_code code = vc_number_scale(&builder->pool, number, sign, exponent, &number);
    return succeeded(builder, code) ? number : vc_number_of(0);
}

/* Returns the block that holds the new coordinates, or NULL if there are none. */
static vc_block *extend(vc_builder *builder, vc_space_pieces *space, vc_set_kind kind,
                        int64_t size) {
    if (!require(builder, size >= 0, VC_BAD_INPUT, "a block has a negative size") ||
        !require(builder, size <= VC_MAX_COORDINATES - space->size, VC_LIMIT,
                 "there are more than 2^28 variables or rows") ||
        size == 0) {
        return NULL;
    }
    size_t count = space->blocks.count;
    if (kind != VC_SET_BOX || count == 0 || space->blocks.items[count - 1].kind != VC_SET_BOX) {
        APPEND(builder, space->blocks, (vc_block){.kind = kind, .start = space->size});
    }
    if (builder->code != VC_OK) {
        return NULL;
    }
    vc_block *block = &space->blocks.items[space->blocks.count - 1];
    block->size += (int)size;
    space->size += (int)size;
    return block;
}

static bool same_bits(vc_number left, vc_number right) {
    return left.value == right.value && left.exact == right.exact;
}

static void bound(vc_builder *builder, vc_space_pieces *space, vc_bounds_piece piece) {
    if (!is_number(builder, piece.lower) || !is_number(builder, piece.upper) ||
        !require(builder, piece.lower.value != INFINITY && piece.upper.value != -INFINITY,
                 VC_BAD_INPUT, "a lower bound is +infinity, or an upper bound is -infinity")) {
        return;
    }
    if (space->bounds.count > 0) {
        vc_bounds_piece *last = &space->bounds.items[space->bounds.count - 1];
        if (last->start + last->count == piece.start && same_bits(last->lower, piece.lower) &&
            same_bits(last->upper, piece.upper)) {
            last->count += piece.count;
            return;
        }
    }
    APPEND(builder, space->bounds, piece);
}

int vc_builder_box(vc_builder *builder, vc_space_id space, int count, vc_number lower,
                   vc_number upper) {
    int start = builder->spaces[space].size;
    if (extend(builder, &builder->spaces[space], VC_SET_BOX, count)) {
        bound(builder, &builder->spaces[space], (vc_bounds_piece){start, count, lower, upper});
    }
    return start;
}

static void set_weights(vc_builder *builder, vc_block *block, int count, const vc_number *weights) {
    block->order = count;
    block->weights = VC_NEW(vc_number, count);
    if (!block->weights) {
        succeeded(builder, VC_NO_MEMORY);
        return;
    }
    for (int k = 0; k < count && is_coefficient(builder, weights[k]); k++) {
        require(builder, weights[k].value > 0, VC_BAD_INPUT,
                "a cone has a weight that is not positive");
        const vc_rational *exact = weights[k].exact;
        block->weights[k] = exact ? vc_builder_number(builder, exact->rational) : weights[k];
    }
}

int vc_builder_cone(vc_builder *builder, vc_space_id space, vc_set_kind kind, int size,
                    int weight_count, const vc_number *weights) {
    int start = builder->spaces[space].size;
    const vc_cone_descriptor *cone = vc_cone_of(kind);
    int64_t coordinates =
        cone && size >= 0 ? cone->coordinates(size, weights ? weight_count : 0) : -1;
    if (!require(builder, cone, VC_BAD_INPUT, "a cone is of no known kind") || !cone ||
        !require(builder, coordinates >= 0, VC_BAD_INPUT,
                 "a cone has a size that its kind does not allow")) {
        return start;
    }
    vc_block *block = extend(builder, &builder->spaces[space], kind, coordinates);
    if (block && cone->has_order) {
        block->order = size;
    } else if (block && weights && cone->has_weights) {
        set_weights(builder, block, weight_count, weights);
    }
    return start;
}

int vc_builder_copy_block(vc_builder *builder, vc_space_id space, const vc_block *block) {
    if (block->kind != VC_SET_BOX) {
        int size = vc_cone_of(block->kind) ? vc_block_stated_size(block) : 0;
        return vc_builder_cone(builder, space, block->kind, size, block->order, block->weights);
    }
    int start = builder->spaces[space].size;
    for (int k = 0; k < block->size; k++) {
        vc_builder_box(builder, space, 1, block->lower[k], block->upper[k]);
    }
    return start;
}

void vc_builder_copy_sets(vc_builder *builder, vc_space_id space, const vc_space *sets) {
    for (int b = 0; b < sets->block_count; b++) {
        vc_builder_copy_block(builder, space, &sets->blocks[b]);
    }
}

void vc_builder_set_bounds(vc_builder *builder, vc_space_id space, int coordinate, vc_number lower,
                           vc_number upper) {
    if (require(builder, coordinate >= 0 && coordinate < VC_MAX_COORDINATES, VC_BAD_INPUT,
                "bounds are given for a coordinate that does not exist")) {
        bound(builder, &builder->spaces[space], (vc_bounds_piece){coordinate, 1, lower, upper});
    }
}

void vc_builder_name(vc_builder *builder, vc_space_id space, int coordinate, const char *name) {
    if (!name) {
        return;
    }
    vc_space_pieces *pieces = &builder->spaces[space];
    APPEND(builder, pieces->names, (vc_name_piece){coordinate, strdup(name)});
    if (builder->code == VC_OK && !pieces->names.items[pieces->names.count - 1].text) {
        succeeded(builder, VC_NO_MEMORY);
    }
}

void vc_builder_integer(vc_builder *builder, int variable) {
    APPEND(builder, builder->integers, variable);
}

void vc_builder_sdpa_block(vc_builder *builder, int size) {
    APPEND(builder, builder->sdpa_blocks, size);
}

void vc_builder_add(vc_builder *builder, int row, int column, vc_number value) {
    if (is_coefficient(builder, value) && !vc_number_is_zero(value)) {
        APPEND(builder, builder->entries, (vc_entry_piece){row, column, value});
    }
}

void vc_builder_add_interval(vc_builder *builder, int row, int column, vc_number value,
                             double radius) {
    /* Unlike a comparison, this tells a subnormal radius from zero in every mode. */
    vc_number checked;
    if (vc_number_from_double(radius, &checked) == VC_OK && vc_number_is_zero(checked)) {
        vc_builder_add(builder, row, column, value);
        return;
    }
    require(builder, !signbit(radius) && radius <= VC_LARGEST_MAGNITUDE, VC_BAD_INPUT,
            "a radius is negative, NaN or above 1e308");
    require(builder, row != VC_OBJECTIVE_ROW || column != VC_CONSTANT_COLUMN, VC_BAD_INPUT,
            "the objective's constant takes no radius");
    if (is_coefficient(builder, value)) {
        APPEND(builder, builder->entries, (vc_entry_piece){row, column, value});
        APPEND(builder, builder->radii,
               (vc_radius_piece){row, column, radius > DBL_MIN ? radius : DBL_MIN});
    }
}

/* Without blanks, in the pool. NULL when memory is short. */
static char *multiple_text(vc_pool *pool, const char *text, size_t length, int factor) {
    char *out = vc_pool_take(pool, length + sizeof "2*()");
    if (!out) {
        return NULL;
    }
    char *next = stpcpy(out, factor == 1 ? "" : factor == 2 ? "2*(" : "-(");
    for (size_t k = 0; k < length; k++) {
        *next = text[k];
        next += text[k] != ' ' && text[k] != '\t';
    }
    stpcpy(next, factor == 1 ? "" : ")");
    return out;
}

void vc_builder_add_formula(vc_builder *builder, int row, int column, const char *text,
                            size_t length, int factor) {
    vc_interval_piece piece = {.row = row, .column = column};
    if (builder->code == VC_OK) {
        builder->code = vc_formula_enclose(&builder->pool, text, length, &piece.middle,
                                           &piece.radius, &builder->error);
    }
    piece.middle = vc_builder_scaled(builder, piece.middle, factor < 0 ? -1 : 1, factor == 2);
    piece.radius *= abs(factor);
    if (piece.radius == 0) {
        vc_builder_add(builder, row, column, piece.middle);
        return;
    }
    require(builder, row != VC_OBJECTIVE_ROW || column != VC_CONSTANT_COLUMN, VC_BAD_INPUT,
            "the objective's constant must be rational: make an irrational one the cost of a "
            "variable that is fixed at 1");
    const char *kept = multiple_text(&builder->pool, text, length, factor);
    succeeded(builder, kept ? VC_OK : VC_NO_MEMORY);
    APPEND(builder, builder->formulas, (vc_formula){row, column, kept});
    APPEND(builder, builder->enclosures, piece);
}

void vc_builder_quadratic(vc_builder *builder, int row, int i, int j, vc_number value) {
    if (is_coefficient(builder, value) && !vc_number_is_zero(value)) {
        APPEND(builder, builder->quadratics,
               (vc_quadratic_piece){row, i > j ? i : j, i > j ? j : i, value});
    }
}

void vc_builder_maximise(vc_builder *builder, bool maximise) {
    builder->maximise = maximise;
}

static void negate(vc_builder *builder, vc_number *values, int count) {
    for (int k = 0; k < count; k++) {
        values[k] = vc_builder_scaled(builder, values[k], -1, 0);
    }
}

/* A few lines of a file can declare any size. This counts the ends of boxes, the columns' starts,
 * and two vectors of doubles per space, without which nothing can be done with a model. */
static double bytes_for_coordinates(const vc_builder *builder) {
    double bytes = 2.0 * sizeof(int) * builder->spaces[VC_VARIABLES].size;
    for (const vc_space_pieces *space = builder->spaces; space < builder->spaces + 2; space++) {
        for (size_t k = 0; k < space->blocks.count; k++) {
            const vc_block *block = &space->blocks.items[k];
            size_t ends = block->kind == VC_SET_BOX ? sizeof(vc_number) : 0;
            bytes += 2.0 * block->size * (double)(ends + sizeof(double));
        }
    }
    return bytes;
}

static vc_code assemble(vc_builder *builder, vc_model *model) {
    VC_TRY(vc_assemble_spaces(builder, model));
    VC_TRY(vc_assemble_formulas(builder, model));
    VC_TRY(vc_assemble_linear(builder, model));
    VC_TRY(vc_assemble_quadratics(builder, model));
    model->sdpa_block_count = (int)builder->sdpa_blocks.count;
    model->sdpa_blocks = builder->sdpa_blocks.items;
    builder->sdpa_blocks.items = NULL;
    model->maximise = builder->maximise;
    if (model->maximise) {
        negate(builder, &model->constant, 1);
        negate(builder, model->c.value, model->c.count);
        if (model->quadratic_count > 0 && model->quadratics[0].row == VC_OBJECTIVE_ROW) {
            negate(builder, model->quadratics[0].value, model->quadratics[0].count);
        }
    }
    return builder->code;
}

vc_code vc_builder_finish(vc_builder *builder, vc_model **out, vc_error *error) {
    *out = NULL;
    if (!builder) {
        return vc_fail(error, VC_NO_MEMORY, "%s", vc_code_text(VC_NO_MEMORY));
    }
    if (builder->code == VC_OK) {
        builder->code = vc_require_memory(bytes_for_coordinates(builder), "holding the problem",
                                          &builder->error);
    }
    vc_model *model = VC_NEW(vc_model, 1);
    if (builder->code == VC_OK) {
        vc_code code = model ? assemble(builder, model) : VC_NO_MEMORY;
        if (code == VC_BAD_INPUT) {
            builder->code = code;
        }
        succeeded(builder, code);
    }
    vc_code code = vc_builder_status(builder, error);
    if (code == VC_OK && model) {
        model->pool = builder->pool;
        builder->pool = (vc_pool){0};
        *out = model;
    } else {
        vc_model_free(model);
    }
    vc_builder_free(builder);
    return code;
}
