#include "tree/sum.h"

#include <math.h>

static bool is_one(mpz_srcptr value) {
    return mpz_size(value) == 1 && mpz_getlimbn(value, 0) == 1;
}

static bool ends_cross(const vc_box *box, int end) {
    const vc_box_end *pair = &box->ends[end & ~1];
    return pair[0].finite && pair[1].finite && mpq_cmp(pair[0].value, pair[1].value) > 0;
}

vc_code vc_box_init(vc_box *box, const vc_model *model) {
    const vc_space *space = &model->variables;
    *box = (vc_box){.model = model, .ends = VC_NEW(vc_box_end, 2 * space->size)};
    for (int end = 0; box->ends && end < 2 * space->size; end++) {
        mpq_ptr value = box->ends[end].value;
        mpq_init(value);
        if (vc_space_block(space, end / 2)->kind != VC_SET_BOX ||
            isinf(vc_space_end(space, end / 2, end & 1).value)) {
            continue;
        }
        box->ends[end].finite = true;
        vc_number_to_mpq(vc_space_end(space, end / 2, end & 1), value);
        if (vc_is_integer(model, end / 2)) {
            (end & 1 ? mpz_fdiv_q : mpz_cdiv_q)(mpq_numref(value), mpq_numref(value),
                                                mpq_denref(value));
            mpz_set_ui(mpq_denref(value), 1);
        }
        box->empty |= ends_cross(box, end);
    }
    return box->ends ? VC_OK : VC_NO_MEMORY;
}

void vc_box_clear(vc_box *box) {
    for (int end = 0; box->ends && end < 2 * box->model->variables.size; end++) {
        mpq_clear(box->ends[end].value);
    }
    for (size_t k = 0; k < box->made; k++) {
        mpq_clear(box->trail[k].old.value);
    }
    free(box->ends);
    free(box->trail);
}

bool vc_box_implies(const vc_box *box, int end, mpq_srcptr value) {
    int order = mpq_cmp(box->ends[end].value, value);
    return box->ends[end].finite && (end & 1 ? order <= 0 : order >= 0);
}

vc_code vc_box_tighten(vc_box *box, int end, mpq_srcptr value) {
    if (vc_box_implies(box, end, value)) {
        return VC_OK;
    }
    if (box->depth == box->made) {
        VC_TRY(vc_reserve(&box->trail, &box->capacity, box->made + 1, sizeof *box->trail));
        mpq_init(box->trail[box->made++].old.value);
    }
    struct vc_box_change *change = &box->trail[box->depth++];
    change->end = end;
    change->was_empty = box->empty;
    change->old.finite = box->ends[end].finite;
    mpq_swap(change->old.value, box->ends[end].value);
    mpq_set(box->ends[end].value, value);
    box->ends[end].finite = true;
    box->empty |= ends_cross(box, end);
    return VC_OK;
}

void vc_box_undo(vc_box *box, size_t depth) {
    while (box->depth > depth) {
        struct vc_box_change *change = &box->trail[--box->depth];
        box->empty = change->was_empty;
        box->ends[change->end].finite = change->old.finite;
        mpq_swap(change->old.value, box->ends[change->end].value);
    }
}

vc_code vc_sum_init(vc_sum *sum, int variables) {
    *sum = (vc_sum){.touched = VC_NEW(int, variables),
                    .is_touched = VC_NEW(bool, variables),
                    .d = VC_NEW(mpz_t, variables)};
    mpz_inits(sum->scale, sum->least, sum->room, sum->divisor, sum->work[0], sum->work[1], NULL);
    mpq_init(sum->edge);
    for (; sum->d && sum->size < variables; sum->size++) {
        mpz_init(sum->d[sum->size]);
    }
    return sum->touched && sum->is_touched && sum->d ? VC_OK : VC_NO_MEMORY;
}

void vc_sum_clear(vc_sum *sum) {
    for (int j = 0; j < sum->size; j++) {
        mpz_clear(sum->d[j]);
    }
    mpz_clears(sum->scale, sum->least, sum->room, sum->divisor, sum->work[0], sum->work[1], NULL);
    mpq_clear(sum->edge);
    free(sum->touched);
    free(sum->is_touched);
    free(sum->d);
}

void vc_sum_reset(vc_sum *sum) {
    for (; sum->count > 0; sum->count--) {
        mpz_set_ui(sum->d[sum->touched[sum->count - 1]], 0);
        sum->is_touched[sum->touched[sum->count - 1]] = false;
    }
    mpz_set_ui(sum->scale, 1);
    mpz_set_ui(sum->least, 0);
    sum->strict = false;
}

/* Makes `common` a multiple of `part`. If it had to grow, `factor` says by how much. */
static bool extend(mpz_ptr common, mpz_srcptr part, mpz_ptr factor) {
    if (is_one(part) || mpz_divisible_p(common, part)) {
        return false;
    }
    mpz_gcd(factor, common, part);
    mpz_divexact(factor, part, factor);
    mpz_mul(common, common, factor);
    return true;
}

bool vc_sum_add(vc_sum *sum, const vc_line *line, mpz_srcptr multiplier) {
    int side = mpz_sgn(multiplier) < 0;
    if (mpz_sgn(multiplier) == 0 || !line->finite[side]) {
        return mpz_sgn(multiplier) == 0;
    }
    mpz_ptr factor = sum->work[0];
    if (extend(sum->scale, line->scale, factor)) {
        mpz_mul(sum->least, sum->least, factor);
        for (int k = 0; k < sum->count; k++) {
            mpz_mul(sum->d[sum->touched[k]], sum->d[sum->touched[k]], factor);
        }
    }
    mpz_divexact(factor, sum->scale, line->scale);
    mpz_mul(factor, factor, multiplier);
    mpz_addmul(sum->least, factor, line->end[side]);
    sum->strict |= line->strict;
    for (int k = 0; k < line->count; k++) {
        int j = line->index[k];
        mpz_addmul(sum->d[j], factor, line->value[k]);
        if (!sum->is_touched[j]) {
            sum->is_touched[j] = true;
            sum->touched[sum->count++] = j;
        }
    }
    return true;
}

/* room / divisor += d * value */
static void add_term(mpz_ptr room, mpz_ptr divisor, mpz_srcptr d, mpq_srcptr value, mpz_ptr work) {
    if (mpq_sgn(value) == 0) {
        return;
    }
    if (extend(divisor, mpq_denref(value), work)) {
        mpz_mul(room, room, work);
    }
    if (is_one(divisor)) {
        mpz_addmul(room, d, mpq_numref(value));
        return;
    }
    mpz_divexact(work, divisor, mpq_denref(value));
    mpz_mul(work, work, mpq_numref(value));
    mpz_addmul(room, d, work);
}

void vc_sum_measure(vc_sum *sum, const vc_box *box) {
    mpz_neg(sum->room, sum->least);
    mpz_set_ui(sum->divisor, 1);
    sum->unbounded = 0;
    for (int k = 0; k < sum->count; k++) {
        int j = sum->touched[k];
        const vc_box_end *end = &box->ends[2 * j + (mpz_sgn(sum->d[j]) > 0)];
        if (end->finite) {
            add_term(sum->room, sum->divisor, sum->d[j], end->value, sum->work[0]);
        } else {
            sum->unbounded += mpz_sgn(sum->d[j]) != 0;
        }
    }
}

bool vc_sum_refutes(const vc_sum *sum, const vc_box *box) {
    return box->empty || (sum->unbounded == 0 && mpz_sgn(sum->room) < (sum->strict ? 1 : 0));
}

bool vc_sum_implies(vc_sum *sum, const vc_box *box, int end, mpq_srcptr value) {
    mpz_srcptr d = sum->d[end / 2];
    const vc_box_end *opposite = &box->ends[end ^ 1];
    bool integer = vc_is_integer(box->model, end / 2);
    if (mpz_sgn(d) != (end & 1 ? -1 : 1) || sum->unbounded != (opposite->finite ? 0 : 1) ||
        (integer && !is_one(mpq_denref(value)))) {
        return false;
    }
    /* The room that is left with the variable at the new end, or at the first integer past it. */
    mpq_set(sum->edge, value);
    if (integer) {
        (end & 1 ? mpz_add_ui : mpz_sub_ui)(mpq_numref(sum->edge), mpq_numref(sum->edge), 1);
    }
    if (opposite->finite) {
        mpq_sub(sum->edge, sum->edge, opposite->value);
    }
    mpz_ptr left = sum->work[0];
    mpz_mul(left, sum->room, mpq_denref(sum->edge));
    mpz_mul(sum->work[1], d, mpq_numref(sum->edge));
    mpz_addmul(left, sum->work[1], sum->divisor);
    return mpz_sgn(left) < (sum->strict || !integer ? 1 : 0);
}
