/* The life of a workspace, and the changes of its data. */
#include "fast/node/rounded.h"
#include "model/coordinates.h"

#include <string.h>

vc_node_line vc_model_line(const vc_model *model, vc_space_id space, int index) {
    vc_node_line line = {.box = {vc_number_of(-INFINITY), vc_number_of(INFINITY)}};
    const vc_block *block = vc_space_block(vc_model_space(model, space), index);
    if (block->kind == VC_SET_BOX) {
        line.box = (vc_box){block->lower[index - block->start], block->upper[index - block->start]};
    }
    int entry = space == VC_ROWS ? vc_sparse_find(&model->b, index) : -1;
    if (entry >= 0) {
        line.constant = model->b.value[entry];
        line.radius = vc_radius_at(model->b.radius, entry);
    }
    return line;
}

static vc_span enclose_number(vc_number number, double radius) {
    return (vc_span){vc_sub_down(vc_number_lower(number), radius),
                     vc_number_upper(number) + radius};
}

VC_ROUNDED void vc_store_line(vc_workspace *work, vc_space_id space, int index, vc_node_line line) {
    vc_node_space *own = &work->spaces[space];
    line.is_empty = vc_box_is_empty(line.box);
    work->empty_count += line.is_empty - own->lines[index].is_empty;
    own->lines[index] = line;
    vc_span constant = enclose_number(line.constant, line.radius);
    vc_span span = {vc_sub_down(vc_number_lower(line.box.lower), constant.upper),
                    vc_number_upper(line.box.upper) - constant.lower};
    own->spans[index] = span;
    work->snapshot = NULL;
    if (space == VC_VARIABLES || index < work->model->rows.size) {
        vc_span basis = own->basis[index];
        work->implied_is_stale |= span.lower < basis.lower || span.upper > basis.upper;
        work->implied_may_improve |= (isinf(basis.lower) && isfinite(span.lower)) ||
                                     (isinf(basis.upper) && isfinite(span.upper));
    }
}

void vc_workspace_set(vc_workspace *work, vc_space_id space, int index, vc_node_line line) {
    vc_guard guard;
    vc_guard_enter(&guard); /* where it fails, so does every proof */
    vc_store_line(work, space, index, line);
    vc_guard_leave(&guard);
    vc_forget_proof(work);
}

static VC_ROUNDED vc_span enclose_box(vc_box box) {
    return (vc_span){vc_number_lower(box.lower), vc_number_upper(box.upper)};
}

vc_span vc_workspace_ends(const vc_workspace *work, vc_space_id space, int index) {
    vc_guard guard;
    volatile vc_span span = {-INFINITY, INFINITY};
    if (vc_guard_enter(&guard)) {
        span = enclose_box(work->spaces[space].lines[index].box);
    }
    vc_guard_leave(&guard);
    return span;
}

static VC_ROUNDED void load_model(vc_workspace *work) {
    const vc_model *model = work->model;
    for (int k = 0; k < model->a.start[model->a.columns]; k++) {
        work->value[k] = model->a.value[k].value;
        if (work->error) {
            work->error[k] = vc_number_error(model->a.value[k]) + vc_radius_at(model->a.radius, k);
        }
    }
    for (int k = 0; k < model->c.count; k++) {
        work->cost[model->c.index[k]] =
            enclose_number(model->c.value[k], vc_radius_at(model->c.radius, k));
    }
    for (vc_space_id space = VC_VARIABLES; space <= VC_ROWS; space++) {
        for (int index = 0; index < work->spaces[space].size; index++) {
            vc_store_line(work, space, index, vc_model_line(model, space, index));
        }
    }
    if (work->is_linear) {
        vc_derive_implied(work);
    }
}

static bool allocate_space(vc_node_space *space, int size) {
    *space = (vc_node_space){size, VC_NEW(vc_node_line, size), VC_NEW(vc_span, size),
                             VC_NEW(vc_span, size)};
    return space->lines && space->spans && space->basis;
}

vc_code vc_workspace_init(vc_workspace *work, const vc_model *model) {
    int columns = model->variables.size;
    int entries = model->a.start[columns];
    bool inexact = model->a.radius != NULL;
    for (int k = 0; !inexact && k < entries; k++) {
        inexact = model->a.value[k].exact != NULL;
    }
    *work = (vc_workspace){.model = model,
                           .is_linear = vc_model_is_linear_program(model),
                           .row_capacity = (size_t)model->rows.size,
                           .value = VC_NEW(double, entries),
                           .error = inexact ? VC_NEW(double, entries) : NULL,
                           .cost = VC_NEW(vc_span, columns),
                           .implied = VC_NEW(vc_span, columns),
                           .activity = VC_NEW(vc_activity, 2 * (size_t)model->rows.size),
                           .multipliers = VC_NEW(double, model->rows.size),
                           .reduced = VC_NEW(vc_span, columns)};
    if (!allocate_space(&work->spaces[VC_VARIABLES], columns) ||
        !allocate_space(&work->spaces[VC_ROWS], model->rows.size) || !work->value ||
        (inexact && !work->error) || !work->cost || !work->implied || !work->activity ||
        !work->multipliers || !work->reduced) {
        return VC_NO_MEMORY;
    }
    vc_rounding rounding;
    bool rounds = vc_rounding_enter(&rounding);
    if (rounds) {
        load_model(work);
    }
    vc_rounding_leave(&rounding);
    vc_forget_proof(work);
    return rounds ? VC_OK : VC_UNSUPPORTED;
}

void vc_workspace_clear(vc_workspace *work) {
    for (int k = 0; k < work->cut_count; k++) {
        vc_pool_clear(&work->cuts[k].pool);
    }
    for (vc_space_id space = VC_VARIABLES; space <= VC_ROWS; space++) {
        free(work->spaces[space].lines);
        free(work->spaces[space].spans);
        free(work->spaces[space].basis);
    }
    vc_pool_clear(&work->pool);
    free(work->cuts);
    free(work->terms);
    free(work->value);
    free(work->error);
    free(work->cost);
    free(work->implied);
    free(work->activity);
    free(work->multipliers);
    free(work->reduced);
}

/* Gives each array with an item per row or per cut room for `needed` rows. */
static vc_code reserve_rows(vc_workspace *work, size_t needed) {
    if (needed <= work->row_capacity) {
        return VC_OK;
    }
    size_t own = (size_t)work->model->rows.size;
    size_t cuts = 2 * (needed - own) + 16;
    vc_node_space *rows = &work->spaces[VC_ROWS];
    size_t now = work->row_capacity;
    VC_TRY(vc_reserve(&rows->lines, &(size_t){now}, own + cuts, sizeof(vc_node_line)));
    VC_TRY(vc_reserve(&rows->spans, &(size_t){now}, own + cuts, sizeof(vc_span)));
    VC_TRY(vc_reserve(&work->multipliers, &(size_t){now}, own + cuts, sizeof(double)));
    VC_TRY(vc_reserve(&work->cuts, &(size_t){now - own}, cuts, sizeof(vc_node_cut)));
    work->row_capacity = own + cuts;
    return VC_OK;
}

vc_cut_term *vc_workspace_reserve_cut(vc_workspace *work, size_t count) {
    bool has_room = reserve_rows(work, (size_t)work->spaces[VC_ROWS].size + 1) == VC_OK &&
                    vc_reserve(&work->terms, &work->term_capacity, work->term_count + count + 1,
                               sizeof(vc_cut_term)) == VC_OK;
    return has_room ? work->terms + work->term_count : NULL;
}

void vc_workspace_add_cut(vc_workspace *work, size_t count, vc_pool pool, vc_box box) {
    work->cuts[work->cut_count++] = (vc_node_cut){work->term_count, count, pool, 0};
    work->term_count += count;
    int row = work->spaces[VC_ROWS].size++;
    work->spaces[VC_ROWS].lines[row].is_empty = false;
    vc_workspace_set(work, VC_ROWS, row, (vc_node_line){.box = box});
}

void vc_workspace_drop_cuts(vc_workspace *work, int count, const int64_t *rows) {
    vc_node_space *space = &work->spaces[VC_ROWS];
    int own = work->model->rows.size;
    int kept = 0;
    work->term_count = 0;
    for (int k = 0, next = 0; k < work->cut_count; k++) {
        vc_node_cut cut = work->cuts[k];
        if (next < count && rows[next] == own + k) {
            next++;
            work->empty_count -= space->lines[own + k].is_empty;
            vc_pool_clear(&cut.pool);
            continue;
        }
        if (kept < k) {
            memmove(work->terms + work->term_count, work->terms + cut.first,
                    cut.count * sizeof(vc_cut_term));
            work->cuts[kept] = (vc_node_cut){work->term_count, cut.count, cut.pool, cut.label};
            space->lines[own + kept] = space->lines[own + k];
            space->spans[own + kept] = space->spans[own + k];
        }
        work->term_count += cut.count;
        kept++;
    }
    work->cut_count = kept;
    space->size = own + kept;
    work->snapshot = NULL;
    vc_forget_proof(work);
}
