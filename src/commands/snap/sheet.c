#include "commands/snap/sheet.h"

#include "commands/snap/budgets.h"
#include "derive/subjects/copy.h"
#include "model/cone.h"

#include <math.h>

/* An integer, a short decimal and a fraction that is no decimal are nobody's rounding. */
static bool is_long(vc_number number) {
    mpq_t value;
    mpz_t five;
    mpq_init(value);
    mpz_init_set_ui(five, 5);
    vc_number_to_mpq(number, value);
    mpz_ptr rest = mpq_denref(value);
    mp_bitcnt_t twos = mpz_scan1(rest, 0);
    mpz_tdiv_q_2exp(rest, rest, twos);
    double places = fmax((double)twos, (double)mpz_remove(rest, rest, five));
    bool is_decimal = mpz_cmp_ui(rest, 1) == 0;
    mpq_clear(value);
    mpz_clear(five);
    return is_decimal && places > 0 &&
           places + floor(log10(fabs(number.value))) >= VC_SNAP_TYPED_DIGITS;
}

static int *slot_of(const vc_sheet *sheet, vc_spot place) {
    uint64_t hash = place.part;
    const int fields[] = {place.row, place.first, place.second};
    for (int k = 0; k < 3; k++) {
        hash = (hash ^ hash >> 29 ^ (uint32_t)fields[k]) * 0x9E3779B97F4A7C15U;
    }
    for (size_t k = hash >> 32;; k++) {
        int *slot = &sheet->slots[k & (sheet->slot_count - 1)];
        const vc_spot *held = *slot ? &sheet->entries[*slot - 1].place : &place;
        if (held->part == place.part && held->row == place.row && held->first == place.first &&
            held->second == place.second) {
            return slot;
        }
    }
}

int vc_sheet_find(const vc_sheet *sheet, vc_spot place) {
    return sheet->slots ? *slot_of(sheet, place) - 1 : -1;
}

static vc_code append(vc_sheet *sheet, vc_spot place, vc_number value) {
    size_t count = (size_t)sheet->count + 1;
    VC_TRY(count < 1U << 30 ? VC_OK : VC_LIMIT);
    VC_TRY(vc_reserve(&sheet->entries, &sheet->capacity, count, sizeof(vc_entry)));
    if (2 * count > sheet->slot_count) {
        free(sheet->slots);
        sheet->slot_count = sheet->slot_count ? 4 * sheet->slot_count : 64;
        sheet->slots = VC_NEW(int, sheet->slot_count);
        VC_TRY(sheet->slots ? VC_OK : VC_NO_MEMORY);
        for (int k = 0; k < sheet->count; k++) {
            *slot_of(sheet, sheet->entries[k].place) = k + 1;
        }
    }
    bool rounded = value.value != 0 && is_long(value);
    sheet->entries[sheet->count] =
        (vc_entry){place, value, value, .is_long = rounded, .is_ragged = rounded};
    *slot_of(sheet, place) = ++sheet->count;
    return VC_OK;
}

static vc_code take(vc_sheet *sheet, vc_spot place, vc_number value) {
    return value.value == 0 || isinf(value.value) ? VC_OK : append(sheet, place, value);
}

static vc_code take_sets(vc_sheet *sheet, vc_space_id id) {
    const vc_space *space = vc_model_space(sheet->model, id);
    for (int b = 0; b < space->block_count; b++) {
        const vc_block *block = &space->blocks[b];
        for (int k = 0; block->kind == VC_SET_BOX && k < block->size; k++) {
            int at = block->start + k;
            VC_TRY(take(sheet, (vc_spot){VC_PART_LOWER, (int)id, at, 0}, block->lower[k]));
            VC_TRY(take(sheet, (vc_spot){VC_PART_UPPER, (int)id, at, 0}, block->upper[k]));
        }
        for (int k = 0; block->weights && k < block->order; k++) {
            VC_TRY(take(sheet, (vc_spot){VC_PART_WEIGHT, (int)id, block->start, k},
                        block->weights[k]));
        }
    }
    return VC_OK;
}

vc_code vc_sheet_init(vc_sheet *sheet, const vc_model *model) {
    *sheet = (vc_sheet){.model = model};
    for (int k = 0; k < model->b.count; k++) {
        VC_TRY(
            take(sheet, vc_linear_spot(model->b.index[k], VC_CONSTANT_COLUMN), model->b.value[k]));
    }
    for (int j = 0; j < model->a.columns; j++) {
        for (int k = model->a.start[j]; k < model->a.start[j + 1]; k++) {
            VC_TRY(take(sheet, vc_linear_spot(model->a.index[k], j), model->a.value[k]));
        }
    }
    for (int k = 0; k < model->c.count; k++) {
        VC_TRY(take(sheet, vc_linear_spot(VC_OBJECTIVE_ROW, model->c.index[k]), model->c.value[k]));
    }
    VC_TRY(take(sheet, vc_linear_spot(VC_OBJECTIVE_ROW, VC_CONSTANT_COLUMN), model->constant));
    for (int t = 0; t < model->quadratic_count; t++) {
        const vc_quadratic *q = &model->quadratics[t];
        for (int k = 0; k < q->count; k++) {
            VC_TRY(take(sheet, (vc_spot){VC_PART_QUADRATIC, q->row, q->first[k], q->second[k]},
                        q->value[k]));
        }
    }
    VC_TRY(take_sets(sheet, VC_VARIABLES));
    return take_sets(sheet, VC_ROWS);
}

void vc_sheet_clear(vc_sheet *sheet) {
    free(sheet->entries);
    free(sheet->slots);
    vc_pool_clear(&sheet->pool);
    *sheet = (vc_sheet){0};
}

vc_code vc_sheet_add(vc_sheet *sheet, vc_spot place, mpq_srcptr change, vc_snap_reason reason) {
    if (vc_sheet_find(sheet, place) < 0) {
        VC_TRY(append(sheet, place, vc_number_of(0)));
    }
    vc_entry *entry = &sheet->entries[vc_sheet_find(sheet, place)];
    mpq_t sum;
    mpq_init(sum);
    vc_number_to_mpq(entry->value, sum);
    mpq_add(sum, sum, change);
    vc_number value;
    vc_code code = vc_number_from_mpq(&sheet->pool, sum, &value);
    mpq_clear(sum);
    if (code == VC_OK) {
        entry->value = value;
        entry->reason = reason;
    }
    return code == VC_LIMIT ? VC_OK : code; /* a number past the limits stays as it is */
}

vc_number vc_sheet_end(const vc_sheet *sheet, vc_space_id space, int coordinate, bool upper) {
    const vc_space *sets = vc_model_space(sheet->model, space);
    if (vc_space_block(sets, coordinate)->kind != VC_SET_BOX) {
        return vc_number_of(NAN);
    }
    vc_spot place = {upper ? VC_PART_UPPER : VC_PART_LOWER, (int)space, coordinate, 0};
    int k = vc_sheet_find(sheet, place);
    return k < 0 ? vc_space_end(sets, coordinate, upper) : sheet->entries[k].value;
}

static bool put_sets(const vc_sheet *sheet, vc_space_id id, vc_builder *builder) {
    const vc_space *space = vc_model_space(sheet->model, id);
    for (int b = 0; b < space->block_count; b++) {
        vc_block block = space->blocks[b];
        for (int k = block.start; block.kind == VC_SET_BOX && k < block.start + block.size; k++) {
            vc_builder_box(builder, id, 1,
                           vc_copy_number(builder, vc_sheet_end(sheet, id, k, false), 1),
                           vc_copy_number(builder, vc_sheet_end(sheet, id, k, true), 1));
        }
        if (block.weights && !(block.weights = VC_NEW(vc_number, block.order))) {
            return false;
        }
        for (int k = 0; block.weights && k < block.order; k++) {
            vc_spot place = {VC_PART_WEIGHT, (int)id, block.start, k};
            block.weights[k] = sheet->entries[vc_sheet_find(sheet, place)].value;
        }
        if (block.kind != VC_SET_BOX) {
            vc_builder_copy_block(builder, id, &block);
        }
        free(block.weights);
    }
    for (int k = 0; space->names && k < space->size; k++) {
        if (space->names[k]) {
            vc_builder_name(builder, id, k, space->names[k]);
        }
    }
    return true;
}

static vc_builder *filled_builder(const vc_sheet *sheet) {
    vc_builder *builder = vc_builder_new();
    if (!builder || !put_sets(sheet, VC_VARIABLES, builder) || !put_sets(sheet, VC_ROWS, builder)) {
        vc_builder_free(builder);
        return NULL;
    }
    for (int k = 0; k < sheet->count; k++) {
        vc_spot at = sheet->entries[k].place;
        vc_number value = vc_copy_number(builder, sheet->entries[k].value, 1);
        if (at.part == VC_PART_LINEAR) {
            vc_builder_add(builder, at.row, at.first, value);
        } else if (at.part == VC_PART_QUADRATIC) {
            vc_builder_quadratic(builder, at.row, at.first, at.second, value);
        }
    }
    return builder;
}

vc_code vc_sheet_model(const vc_sheet *sheet, vc_model **out, vc_error *error) {
    const vc_model *model = sheet->model;
    vc_builder *builder = filled_builder(sheet);
    for (int j = 0; builder && model->integer && j < model->variables.size; j++) {
        if (model->integer[j]) {
            vc_builder_integer(builder, j);
        }
    }
    for (int k = 0; builder && k < model->sdpa_block_count; k++) {
        vc_builder_sdpa_block(builder, model->sdpa_blocks[k]);
    }
    VC_TRY(vc_builder_finish(builder, out, error));
    (*out)->maximise = model->maximise;
    (*out)->format = model->format;
    (*out)->added[0] = model->added[0];
    (*out)->added[1] = model->added[1];
    return VC_OK;
}
