/* Records the leaves and the new ends that integer multipliers prove. */
#include "record/state.h"

#include <math.h>

bool vc_cursor_sum(vc_cursor *cursor, const vc_weights *weights, const vc_line *objective) {
    mpz_ptr multiplier = mpq_numref(cursor->number);
    mpz_set_ui(mpq_denref(cursor->number), 1);
    vc_sum_reset(&cursor->sum);
    for (int k = 0; k < weights->count; k++) {
        const vc_known_row *row = vc_cursor_row(cursor, weights->row[k]);
        const vc_line *line = weights->row[k] == VC_OBJECTIVE_ROW ? objective
                              : row                               ? row->line
                                                                  : NULL;
        vc_weights_get(weights, k, multiplier);
        if (!line || !vc_sum_add(&cursor->sum, line, multiplier)) {
            return false;
        }
    }
    vc_sum_measure(&cursor->sum, &cursor->box);
    return true;
}

static vc_code copy_weights(const vc_weights *weights, vc_weights *out) {
    size_t count = (size_t)weights->count;
    VC_TRY(vc_duplicate(weights->row, count, sizeof(int), &out->row));
    if (!weights->big) {
        out->count = weights->count;
        return vc_duplicate(weights->small, count, sizeof(double), &out->small);
    }
    out->big = VC_NEW(mpz_t, count);
    for (; out->big && out->count < weights->count; out->count++) {
        mpz_init_set(out->big[out->count], weights->big[out->count]);
    }
    return out->big ? VC_OK : VC_NO_MEMORY;
}

static vc_fact *pressed_source(const vc_cursor *cursor, int k) {
    int j = cursor->sum.touched[k];
    int sign = mpz_sgn(cursor->sum.d[j]);
    return sign != 0 ? cursor->source[2 * j + (sign > 0)] : NULL;
}

/* A record of the cursor's sum. NULL when memory is short. */
static vc_record *record_sum(const vc_cursor *cursor, vc_record_kind kind,
                             const vc_weights *weights) {
    int count = 0;
    for (int k = 0; k < cursor->sum.count; k++) {
        count += pressed_source(cursor, k) != NULL;
    }
    vc_record *record = VC_NEW(vc_record, 1);
    if (!record || !(record->uses = VC_NEW(vc_fact *, count)) ||
        copy_weights(weights, &record->weights) != VC_OK) {
        vc_record_free(record);
        return NULL;
    }
    record->kind = kind;
    for (int k = 0; k < cursor->sum.count; k++) {
        if (pressed_source(cursor, k)) {
            record->uses[record->use_count++] = pressed_source(cursor, k);
        }
    }
    return record;
}

static vc_code record_empty_box(vc_cursor *cursor) {
    vc_record *record = VC_NEW(vc_record, 1);
    if (!record || !(record->uses = VC_NEW(vc_fact *, 2))) {
        free(record);
        return VC_NO_MEMORY;
    }
    /* The change that emptied the box, if it was not empty from the start. */
    size_t depth = cursor->box.depth;
    while (depth > 0 && cursor->box.trail[depth - 1].was_empty) {
        depth--;
    }
    for (int side = 0; depth > 0 && side < 2; side++) {
        vc_fact *source = cursor->source[cursor->box.trail[depth - 1].end ^ side];
        if (source) {
            record->uses[record->use_count++] = source;
        }
    }
    vc_cursor_set_leaf(cursor, record, INFINITY);
    return VC_OK;
}

/* The bound that a sum gives, in which the row `objective <= 0` has this weight. */
static double bound_of_sum(vc_cursor *cursor, mpz_srcptr weight) {
    const vc_sum *sum = &cursor->sum;
    if (sum->unbounded > 0 || mpz_sgn(weight) == 0) {
        return vc_sum_refutes(sum, &cursor->box) ? INFINITY : -INFINITY;
    }
    mpz_neg(mpq_numref(cursor->number), sum->room);
    mpz_mul(mpq_denref(cursor->number), sum->divisor, sum->scale);
    mpz_mul(mpq_denref(cursor->number), mpq_denref(cursor->number), weight);
    mpq_canonicalize(cursor->number);
    return vc_cutoff_excludes(&cursor->cutoff, cursor->number) ? INFINITY
                                                               : vc_round_down(cursor->number);
}

vc_code vc_record_leaf(vc_cursor *cursor, const vc_weights *weights, double *bound) {
    *bound = cursor->box.empty ? INFINITY : -INFINITY;
    if (cursor->box.empty) {
        return record_empty_box(cursor);
    }
    VC_TRY(vc_cursor_sum(cursor, weights, cursor->tree->objective.line) ? VC_OK : VC_UNPROVEN);
    mpz_t weight, term;
    mpz_inits(weight, term, NULL);
    for (int k = 0; k < weights->count; k++) {
        if (weights->row[k] == VC_OBJECTIVE_ROW) {
            vc_weights_get(weights, k, term);
            mpz_add(weight, weight, term);
        }
    }
    *bound = bound_of_sum(cursor, weight);
    mpz_clears(weight, term, NULL);
    VC_TRY(*bound > -INFINITY ? VC_OK : VC_UNPROVEN);
    vc_record *record = record_sum(cursor, VC_RECORD_LEAF, weights);
    VC_TRY(record ? VC_OK : VC_NO_MEMORY);
    vc_cursor_set_leaf(cursor, record, *bound);
    return VC_OK;
}

static bool is_new(const vc_cursor *cursor, vc_new_end end) {
    if (end.variable < 0 || end.variable >= cursor->sum.size ||
        !(fabs(end.value) <= VC_LARGEST_MAGNITUDE) ||
        (end.value != 0 && fabs(end.value) < VC_SMALLEST_MAGNITUDE)) {
        return false;
    }
    double present = cursor->ends[end.is_upper][end.variable];
    return end.is_upper ? end.value < present : end.value > present;
}

vc_code vc_record_ends(vc_cursor *cursor, const vc_weights *weights, const vc_new_end *ends,
                       int count) {
    int wanted = 0;
    for (int k = 0; k < count; k++) {
        wanted += is_new(cursor, ends[k]);
    }
    if (wanted == 0 || !vc_cursor_sum(cursor, weights, cursor->cutoff.line)) {
        return wanted == 0 ? VC_OK : VC_UNPROVEN;
    }
    vc_record *record = record_sum(cursor, VC_RECORD_ENDS, weights);
    if (!record || !(record->facts = VC_NEW(vc_fact, wanted))) {
        vc_record_free(record);
        return VC_NO_MEMORY;
    }
    for (int k = 0; k < count; k++) {
        int end = is_new(cursor, ends[k]) ? 2 * ends[k].variable + ends[k].is_upper : -1;
        if (end >= 0 && vc_mpq_set_double(cursor->number, ends[k].value) &&
            vc_sum_implies(&cursor->sum, &cursor->box, end, cursor->number)) {
            record->facts[record->fact_count++] = (vc_fact){.end = end, .value = ends[k].value};
        }
    }
    bool all = record->fact_count == wanted;
    if (record->fact_count == 0) {
        vc_record_free(record);
    } else {
        VC_TRY(vc_cursor_append(cursor, record, NULL));
    }
    return all ? VC_OK : VC_UNPROVEN;
}
