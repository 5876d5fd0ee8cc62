/* A builder's blocks, bounds, names and integer marks become those of the model. */
#include "model/pieces.h"

static vc_code allocate_boxes(vc_space *space) {
    for (int k = 0; k < space->block_count; k++) {
        vc_block *block = &space->blocks[k];
        if (block->kind == VC_SET_BOX) {
            block->lower = VC_NEW(vc_number, block->size);
            block->upper = VC_NEW(vc_number, block->size);
            if (!block->lower || !block->upper) {
                return VC_NO_MEMORY;
            }
        }
    }
    return VC_OK;
}

static vc_code set_bounds(const vc_bounds_piece *piece, vc_space *space, vc_error *error) {
    const vc_block *block = piece->start < space->size ? vc_space_block(space, piece->start) : NULL;
    if (!block || block->kind != VC_SET_BOX ||
        piece->start + piece->count > block->start + block->size) {
        return vc_fail(error, VC_BAD_INPUT, "bounds are given for a coordinate that is in no box");
    }
    for (int k = piece->start - block->start, left = piece->count; left > 0; k++, left--) {
        block->lower[k] = piece->lower;
        block->upper[k] = piece->upper;
    }
    return VC_OK;
}

static vc_code move_names(vc_space_pieces *pieces, vc_space *space, vc_error *error) {
    if (pieces->names.count == 0) {
        return VC_OK;
    }
    space->names = VC_NEW(char *, space->size);
    if (!space->names) {
        return VC_NO_MEMORY;
    }
    for (size_t k = 0; k < pieces->names.count; k++) {
        vc_name_piece *name = &pieces->names.items[k];
        if (name->coordinate < 0 || name->coordinate >= space->size) {
            return vc_fail(error, VC_BAD_INPUT, "a name is given to the missing coordinate %d",
                           name->coordinate);
        }
        free(space->names[name->coordinate]);
        space->names[name->coordinate] = name->text;
        name->text = NULL;
    }
    return VC_OK;
}

static vc_code assemble_space(vc_space_pieces *pieces, vc_space *space, vc_error *error) {
    *space = (vc_space){pieces->size, (int)pieces->blocks.count, pieces->blocks.items, NULL};
    pieces->blocks.items = NULL;
    pieces->blocks.count = 0;
    VC_TRY(allocate_boxes(space));
    for (size_t k = 0; k < pieces->bounds.count; k++) {
        VC_TRY(set_bounds(&pieces->bounds.items[k], space, error));
    }
    return move_names(pieces, space, error);
}

vc_code vc_assemble_spaces(vc_builder *builder, vc_model *model) {
    VC_TRY(assemble_space(&builder->spaces[VC_VARIABLES], &model->variables, &builder->error));
    VC_TRY(assemble_space(&builder->spaces[VC_ROWS], &model->rows, &builder->error));
    if (builder->integers.count == 0) {
        return VC_OK;
    }
    model->integer = VC_NEW(bool, model->variables.size);
    if (!model->integer) {
        return VC_NO_MEMORY;
    }
    for (size_t k = 0; k < builder->integers.count; k++) {
        int variable = builder->integers.items[k];
        if (variable < 0 || variable >= model->variables.size) {
            return vc_fail(&builder->error, VC_BAD_INPUT, "there is no variable %d", variable);
        }
        model->integer[variable] = true;
    }
    return VC_OK;
}
