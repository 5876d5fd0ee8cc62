/* CBF's cones. One that the model lacks is lifted: its coordinates z become free variables, or
 * equations with new free variables, and further rows on those variables state it exactly. */
#include "formats/cbf.h"

#include <string.h>

static const vc_cbf_cone cones[] = {
    {"F", .kind = VC_SET_BOX, .lower = -INFINITY, .upper = INFINITY},
    {"L+", .kind = VC_SET_BOX, .upper = INFINITY},
    {"L-", .kind = VC_SET_BOX, .lower = -INFINITY},
    {"L=", .kind = VC_SET_BOX},
    {"Q", .kind = VC_SET_SECOND_ORDER},
    {"QR", .kind = VC_SET_ROTATED},
    {"EXP", .kind = VC_SET_EXPONENTIAL},
    {"EXP*", .kind = VC_SET_DUAL_EXPONENTIAL},
    {"POW", .kind = VC_SET_POWER, VC_CBF_DIRECT, VC_CBF_LISTED_WEIGHTS},
    {"POW*", .kind = VC_SET_DUAL_POWER, VC_CBF_DIRECT, VC_CBF_LISTED_WEIGHTS},
    {"POWH", .kind = VC_SET_POWER, VC_CBF_BELOW, VC_CBF_LISTED_WEIGHTS},
    {"POWH*", .kind = VC_SET_DUAL_POWER, VC_CBF_NONPOSITIVE, VC_CBF_LISTED_WEIGHTS},
    {"GMEANABS", .kind = VC_SET_POWER, VC_CBF_DIRECT, VC_CBF_EQUAL_WEIGHTS},
    {"GMEANABS*", .kind = VC_SET_DUAL_POWER, VC_CBF_DIRECT, VC_CBF_EQUAL_WEIGHTS},
    {"GMEAN", .kind = VC_SET_POWER, VC_CBF_BELOW, VC_CBF_EQUAL_WEIGHTS},
    {"GMEAN*", .kind = VC_SET_DUAL_POWER, VC_CBF_NONPOSITIVE, VC_CBF_EQUAL_WEIGHTS},
    {"ONENORM", .kind = VC_SET_BOX, VC_CBF_ONE_NORM},
    {"INFNORM", .kind = VC_SET_BOX, VC_CBF_MAX_NORM},
    {.name = NULL}};

const vc_cbf_cone *vc_cbf_cone_of(vc_set_kind kind) {
    const vc_cbf_cone *cone = cones;
    while (cone->name && cone->kind != kind) {
        cone++;
    }
    return cone->name ? cone : NULL;
}

/* `number` is the k of "@k:POW". */
static vc_code find_weights(vc_cbf_file *file, vc_span number, vc_cbf_block *block) {
    vc_reader *reader = file->reader;
    if (block->cone->weights == VC_CBF_LISTED_WEIGHTS) {
        const vc_cbf_ranges *powers = &file->powers[block->cone->kind == VC_SET_DUAL_POWER];
        int k = 0;
        VC_TRY(
            vc_parse_integer(reader, number, "the power cone's index", 0, powers->count - 1, &k));
        block->weights = powers->items[k];
    } else if (block->cone->weights == VC_CBF_EQUAL_WEIGHTS) {
        block->weights = (vc_cbf_range){(int)file->weight_count, block->coordinates.size - 1};
        for (int k = 0; k < block->weights.size; k++) {
            VC_TRY(vc_reader_check(reader, vc_reserve(&file->weights, &file->weight_capacity,
                                                      file->weight_count + 1, sizeof(vc_number))));
            file->weights[file->weight_count++] = vc_number_of(1);
        }
    }
    return VC_OK;
}

static int append_cone(const vc_cbf_file *file, vc_space_id space, const vc_cbf_block *block) {
    return vc_builder_cone(file->reader->builder, space, block->cone->kind, block->coordinates.size,
                           block->weights.size,
                           block->weights.size > 0 ? file->weights + block->weights.start : NULL);
}

static int append_box(vc_builder *builder, vc_space_id space, int count, double lower,
                      double upper) {
    return vc_builder_box(builder, space, count, vc_number_of(lower), vc_number_of(upper));
}

static vc_code postpone(vc_cbf_file *file, vc_cbf_block block) {
    vc_reader *reader = file->reader;
    int size = block.coordinates.size;
    if (block.cone->weights ? size < 2 || size != block.weights.size + 1 : size < 1) {
        return vc_malformed(reader, "the cone %s cannot have size %d here", block.cone->name, size);
    }
    double end = block.space == VC_VARIABLES ? INFINITY : 0;
    block.coordinates.start = append_box(reader->builder, block.space, size, 0 - end, end);
    VC_TRY(vc_reader_check(reader, vc_reserve(&file->lifted, &file->lifted_capacity,
                                              file->lifted_count + 1, sizeof block)));
    file->lifted[file->lifted_count++] = block;
    vc_decide(reader, VC_READ_CONES_LIFTED);
    return VC_OK;
}

vc_code vc_cbf_add_cone(vc_cbf_file *file, vc_space_id space, vc_span name, int size) {
    vc_reader *reader = file->reader;
    const char *colon = *name.first == '@' ? memchr(name.first, ':', vc_span_length(name)) : NULL;
    const vc_cbf_cone *cone = cones;
    while (cone->name &&
           (!vc_is_keyword((vc_span){colon ? colon + 1 : name.first, name.end}, cone->name) ||
            (cone->weights == VC_CBF_LISTED_WEIGHTS) != (colon != NULL))) {
        cone++;
    }
    if (!cone->name) {
        return vc_refuse(reader, VC_UNSUPPORTED, "the cone '%s' is not supported", VC_SHOW(name));
    }
    /* One line can ask for any number of entries here, at about 256 bytes for each coordinate. */
    vc_error cause;
    double coordinates = (double)vc_builder_size(reader->builder, space) + size;
    if ((cone->form != VC_CBF_DIRECT || cone->weights == VC_CBF_EQUAL_WEIGHTS) && size > 1000 &&
        vc_require_memory(256 * coordinates, "this cone", &cause) != VC_OK) {
        return vc_refuse(reader, VC_NO_MEMORY, "%s", cause.message);
    }
    vc_cbf_block block = {cone, space, {0, size}, {0, 0}};
    VC_TRY(find_weights(file, (vc_span){name.first + 1, colon}, &block));
    if (cone->form != VC_CBF_DIRECT) {
        return postpone(file, block);
    }
    if (cone->kind == VC_SET_BOX) {
        append_box(reader->builder, space, size, cone->lower, cone->upper);
    } else {
        append_cone(file, space, &block);
    }
    return VC_OK;
}

/* The row x[above] + sign * x[other] >= 0. */
static void add_inequality(vc_builder *builder, int above, int sign, int other) {
    int row = append_box(builder, VC_ROWS, 1, 0, INFINITY);
    vc_builder_add(builder, row, above, vc_number_of(1));
    vc_builder_add(builder, row, other, vc_number_of(sign));
}

/* z0 >= |zk| for each k, or z0 >= sum sk with sk >= |zk|. */
static void lift_norm(vc_builder *builder, int z, int size, bool summed) {
    int sum = summed ? append_box(builder, VC_ROWS, 1, 0, INFINITY) : -1;
    if (summed || size == 1) {
        vc_builder_add(builder, summed ? sum : append_box(builder, VC_ROWS, 1, 0, INFINITY), z,
                       vc_number_of(1));
    }
    for (int k = 1; k < size; k++) {
        int above = z;
        if (summed) {
            above = append_box(builder, VC_VARIABLES, 1, -INFINITY, INFINITY);
            vc_builder_add(builder, sum, above, vc_number_of(-1));
        }
        add_inequality(builder, above, -1, z + k);
        add_inequality(builder, above, 1, z + k);
    }
}

/* The last coordinate is at most a new s that takes its place in the cone, or it is at most 0. */
static void lift_mean(const vc_cbf_file *file, const vc_cbf_block *block, int z) {
    vc_builder *builder = file->reader->builder;
    int last = block->coordinates.size - 1;
    int s = z + last;
    if (block->cone->form == VC_CBF_BELOW) {
        s = append_box(builder, VC_VARIABLES, 1, -INFINITY, INFINITY);
        add_inequality(builder, s, -1, z + last);
    } else {
        vc_builder_add(builder, append_box(builder, VC_ROWS, 1, -INFINITY, 0), s, vc_number_of(1));
    }
    int start = append_cone(file, VC_ROWS, block);
    for (int k = 0; k <= last; k++) {
        vc_builder_add(builder, start + k, k < last ? z + k : s, vc_number_of(1));
    }
}

vc_code vc_cbf_lift_cones(vc_cbf_file *file) {
    vc_builder *builder = file->reader->builder;
    int own[2] = {vc_builder_size(builder, VC_VARIABLES), vc_builder_size(builder, VC_ROWS)};
    for (size_t n = 0; n < file->lifted_count; n++) {
        const vc_cbf_block *block = &file->lifted[n];
        int size = block->coordinates.size;
        int z = block->coordinates.start;
        if (block->space == VC_ROWS) {
            z = append_box(builder, VC_VARIABLES, size, -INFINITY, INFINITY);
            for (int k = 0; k < size; k++) {
                vc_builder_add(builder, block->coordinates.start + k, z + k, vc_number_of(-1));
            }
        }
        if (block->cone->weights) {
            lift_mean(file, block, z);
        } else {
            lift_norm(builder, z, size, block->cone->form == VC_CBF_ONE_NORM);
        }
    }
    for (vc_space_id space = VC_VARIABLES; space <= VC_ROWS; space++) {
        file->reader->decisions->added[space] = vc_builder_size(builder, space) - own[space];
    }
    return vc_reader_built(file->reader);
}
