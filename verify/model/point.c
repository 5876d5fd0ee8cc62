#include "model/point.h"

#include <math.h>
#include <string.h>

bool vc_mpq_set_double(mpq_ptr out, double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    int field = (int)((bits >> 52) & 0x7ff);
    if (field == 0x7ff) {
        return false;
    }
    int64_t mantissa = (int64_t)(bits & ((UINT64_C(1) << 52) - 1));
    mantissa += field > 0 ? INT64_C(1) << 52 : 0;
    int exponent = (field > 0 ? field : 1) - 1075;
    mpq_set_si(out, bits >> 63 ? -mantissa : mantissa, 1);
    if (exponent >= 0) {
        mpq_mul_2exp(out, out, (mp_bitcnt_t)exponent);
    } else {
        mpq_div_2exp(out, out, (mp_bitcnt_t)-exponent);
    }
    return true;
}

/* mpq_get_d is undefined past the range of doubles. */
static double estimate(mpq_srcptr value) {
    long bits =
        (long)mpz_sizeinbase(mpq_numref(value), 2) - (long)mpz_sizeinbase(mpq_denref(value), 2);
    if (bits > 1022) {
        return mpq_sgn(value) > 0 ? INFINITY : -INFINITY;
    }
    return bits < -1020 ? 0 : mpq_get_d(value);
}

static mpq_t *new_rationals(int size) {
    mpq_t *rationals = VC_NEW(mpq_t, size);
    for (int k = 0; rationals && k < size; k++) {
        mpq_init(rationals[k]);
    }
    return rationals;
}

static void free_rationals(mpq_t *rationals, int size) {
    for (int k = 0; rationals && k < size; k++) {
        mpq_clear(rationals[k]);
    }
    free(rationals);
}

vc_code vc_point_init(vc_point *point, int size, bool exact) {
    *point = (vc_point){size, VC_NEW(double, size), exact ? new_rationals(size) : NULL};
    if (!point->value || (exact && !point->exact)) {
        vc_point_clear(point);
        return VC_NO_MEMORY;
    }
    return VC_OK;
}

void vc_point_clear(vc_point *point) {
    free_rationals(point->exact, point->size);
    free(point->value);
    *point = (vc_point){0};
}

vc_code vc_point_copy(const vc_point *point, vc_point *out) {
    *out = (vc_point){0};
    if (!point->value) {
        return VC_OK;
    }
    VC_TRY(vc_point_init(out, point->size, point->exact != NULL));
    memcpy(out->value, point->value, (size_t)point->size * sizeof(double));
    for (int k = 0; point->exact && k < point->size; k++) {
        mpq_set(out->exact[k], point->exact[k]);
    }
    return VC_OK;
}

vc_code vc_point_make_exact(vc_point *point) {
    if (point->exact) {
        return VC_OK;
    }
    mpq_t *exact = new_rationals(point->size);
    if (!exact) {
        return VC_NO_MEMORY;
    }
    for (int k = 0; k < point->size; k++) {
        if (!vc_mpq_set_double(exact[k], point->value[k])) {
            free_rationals(exact, point->size);
            return VC_UNPROVEN;
        }
    }
    point->exact = exact;
    return VC_OK;
}

void vc_point_set(vc_point *point, int index, mpq_srcptr value) {
    mpq_set(point->exact[index], value);
    point->value[index] = estimate(value);
}

bool vc_point_get(const vc_point *point, int index, mpq_ptr out) {
    if (!point->exact) {
        return vc_mpq_set_double(out, point->value[index]);
    }
    mpq_set(out, point->exact[index]);
    return true;
}

vc_code vc_combination_append(vc_combination *combination, int index, mpq_srcptr value) {
    VC_TRY(vc_reserve(&combination->terms, &combination->capacity, (size_t)combination->count + 1,
                      sizeof *combination->terms));
    struct vc_term *term = &combination->terms[combination->count++];
    term->index = index;
    mpq_init(term->value);
    mpq_set(term->value, value);
    return VC_OK;
}

bool vc_combination_equal(const vc_combination *left, const vc_combination *right) {
    bool same = left->count == right->count;
    for (int k = 0; same && k < left->count; k++) {
        same = left->terms[k].index == right->terms[k].index &&
               mpq_equal(left->terms[k].value, right->terms[k].value);
    }
    return same;
}

bool vc_combination_is_ordered(const vc_combination *combination, int64_t size) {
    int previous = -1;
    for (int k = 0; k < combination->count; k++) {
        if (combination->terms[k].index <= previous) {
            return false;
        }
        previous = combination->terms[k].index;
    }
    return previous < size;
}

void vc_combination_clear(vc_combination *combination) {
    for (int k = 0; k < combination->count; k++) {
        mpq_clear(combination->terms[k].value);
    }
    free(combination->terms);
    *combination = (vc_combination){0};
}

vc_code vc_combination_copy(const vc_combination *combination, vc_combination *out) {
    *out = (vc_combination){0};
    for (int k = 0; k < combination->count; k++) {
        const struct vc_term *term = &combination->terms[k];
        if (vc_combination_append(out, term->index, term->value) != VC_OK) {
            vc_combination_clear(out);
            return VC_NO_MEMORY;
        }
    }
    return VC_OK;
}
