/* What a builder holds. Its memory grows with the calls made, never with the sizes that they
 * state: only vc_builder_finish allocates per coordinate. Private to model/. */
#ifndef VC_MODEL_PIECES_H
#define VC_MODEL_PIECES_H

#include "model/builder.h"

#define VC_LIST(type)                                                                              \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

/* Later ones override earlier ones. */
typedef struct {
    int start, count;
    vc_number lower, upper;
} vc_bounds_piece;

typedef struct {
    int coordinate;
    char *text;
} vc_name_piece;

typedef struct {
    int size;
    VC_LIST(vc_block) blocks; /* boxes have no ends yet */
    VC_LIST(vc_bounds_piece) bounds;
    VC_LIST(vc_name_piece) names;
} vc_space_pieces;

typedef struct {
    int row, column;
    vc_number value;
} vc_entry_piece;

typedef struct {
    int row, column;
    double radius;
} vc_radius_piece;

typedef struct {
    int row, column;
    vc_number middle;
    double radius;
} vc_interval_piece;

typedef struct {
    int row, first, second;
    vc_number value;
} vc_quadratic_piece;

struct vc_builder {
    vc_code code;
    vc_error error;
    vc_pool pool;
    vc_space_pieces spaces[2];
    VC_LIST(vc_entry_piece) entries;
    VC_LIST(vc_radius_piece) radii; /* each has an entry too */
    VC_LIST(vc_formula) formulas;
    VC_LIST(vc_interval_piece) enclosures; /* of the formulas */
    VC_LIST(vc_quadratic_piece) quadratics;
    VC_LIST(int) integers;
    VC_LIST(int) sdpa_blocks;
    bool maximise;
};

/* These fill parts of a zeroed model, spaces first. They write a message only for bad input. */
vc_code vc_assemble_spaces(vc_builder *builder, vc_model *model);
vc_code vc_assemble_formulas(vc_builder *builder, vc_model *model);
vc_code vc_assemble_linear(vc_builder *builder, vc_model *model);
vc_code vc_assemble_quadratics(vc_builder *builder, vc_model *model);

#endif
