/* The digest of a model. Certificates store it, so the encoding (docs/reference/certificate.md) is
 * frozen. */
#include "model/digest.h"

#include "model/builder.h"
#include "model/sha256.h"

#include <string.h>

enum { TAG_REPEAT, TAG_DOUBLE, TAG_POSITIVE, TAG_NEGATIVE };

/* Seven bits to a byte, the lowest first. The high bit says that more follow. */
static void put_count(vc_sha256 *hash, uint64_t count) {
    for (; count >= 0x80; count >>= 7) {
        vc_sha256_byte(hash, (unsigned char)(count | 0x80));
    }
    vc_sha256_byte(hash, (unsigned char)count);
}

static void put_magnitude(vc_sha256 *hash, mpz_srcptr integer) {
    put_count(hash, mpz_size(integer));
    for (size_t k = 0; k < mpz_size(integer); k++) {
        put_count(hash, mpz_getlimbn(integer, (mp_size_t)k));
    }
}

static void put_number(vc_sha256 *hash, vc_number number, vc_number previous) {
    if (vc_number_compare(number, previous) == 0) {
        put_count(hash, TAG_REPEAT);
    } else if (number.exact) {
        put_count(hash, number.value > 0 ? TAG_POSITIVE : TAG_NEGATIVE);
        put_magnitude(hash, mpq_numref(number.exact->rational));
        put_magnitude(hash, mpq_denref(number.exact->rational));
    } else {
        uint64_t bits = 0;
        memcpy(&bits, &number.value, sizeof bits);
        put_count(hash, TAG_DOUBLE);
        put_count(hash, vc_number_is_zero(number) ? 0 : __builtin_bswap64(bits));
    }
}

static void put_numbers(vc_sha256 *hash, const vc_number *numbers, int count) {
    for (int k = 0; k < count; k++) {
        put_number(hash, numbers[k], k > 0 ? numbers[k - 1] : vc_number_of(0));
    }
}

enum { OBJECTIVE = -2 };

/* A column, or c. Zeros are left out, since only a radius keeps one in the model, and so are the
 * approximations of formulas. */
static void put_sparse(vc_sha256 *hash, const vc_model *model, int column, const int *index,
                       const vc_number *value, int count) {
    int previous_index = -1;
    vc_number previous = vc_number_of(0);
    for (int k = 0; k < count; k++) {
        if (!vc_number_is_zero(value[k]) &&
            !(column == OBJECTIVE ? vc_model_has_formula(model, VC_OBJECTIVE_ROW, index[k])
                                  : vc_model_has_formula(model, index[k], column))) {
            put_count(hash, (uint64_t)(index[k] - previous_index));
            put_number(hash, value[k], previous);
            previous_index = index[k];
            previous = value[k];
        }
    }
    put_count(hash, 0);
}

static void put_space(vc_sha256 *hash, const vc_space *space) {
    put_count(hash, (uint64_t)space->block_count);
    for (int k = 0; k < space->block_count; k++) {
        const vc_block *block = &space->blocks[k];
        put_count(hash, block->kind);
        put_count(hash, (uint64_t)block->size);
        if (block->kind == VC_SET_BOX) {
            put_numbers(hash, block->lower, block->size);
            put_numbers(hash, block->upper, block->size);
        } else if (block->weights) {
            put_count(hash, (uint64_t)block->order);
            put_numbers(hash, block->weights, block->order);
        }
    }
}

static void put_quadratic(vc_sha256 *hash, const vc_quadratic *quadratic) {
    put_count(hash, (uint64_t)quadratic->row + 1);
    put_count(hash, (uint64_t)quadratic->count);
    for (int k = 0; k < quadratic->count; k++) {
        put_count(hash, (uint64_t)quadratic->first[k]);
        put_count(hash, (uint64_t)quadratic->second[k]);
    }
    put_numbers(hash, quadratic->value, quadratic->count);
}

static void put_formulas(vc_sha256 *hash, const vc_model *model) {
    put_count(hash, (uint64_t)model->formula_count);
    for (int k = 0; k < model->formula_count; k++) {
        const vc_formula *formula = &model->formulas[k];
        put_count(hash, (uint64_t)formula->row + 1);
        put_count(hash, (uint64_t)formula->column + 1);
        for (const char *letter = formula->text; *letter != '\0'; letter++) {
            vc_sha256_byte(hash, (unsigned char)*letter);
        }
        vc_sha256_byte(hash, 0);
    }
}

static void put_data(vc_sha256 *hash, const vc_model *model) {
    put_count(hash, model->maximise + (model->formula_count > 0 ? 2U : 0U));
    if (model->formula_count > 0) {
        put_formulas(hash, model);
    }
    put_space(hash, &model->variables);
    put_space(hash, &model->rows);
    put_numbers(hash, &model->constant, 1);
    put_sparse(hash, model, OBJECTIVE, model->c.index, model->c.value, model->c.count);
    put_sparse(hash, model, VC_CONSTANT_COLUMN, model->b.index, model->b.value, model->b.count);
    const vc_matrix *a = &model->a;
    for (int column = 0; column < a->columns; column++) {
        int first = a->start[column];
        put_sparse(hash, model, column, a->index + first, a->value + first,
                   a->start[column + 1] - first);
    }
    put_count(hash, (uint64_t)model->quadratic_count);
    for (int k = 0; k < model->quadratic_count; k++) {
        put_quadratic(hash, &model->quadratics[k]);
    }
}

/* Nothing for a model with no marks and no choices, whose two digests are therefore equal. */
static void put_marks_and_reading(vc_sha256 *hash, const vc_model *model, vc_file_reading reading) {
    int previous = -1;
    for (int j = 0; model->integer && j < model->variables.size; j++) {
        if (model->integer[j]) {
            put_count(hash, (uint64_t)(j - previous));
            previous = j;
        }
    }
    vc_reading_words words = vc_reading_text(reading);
    if (previous >= 0 || words.text[0] != '\0') {
        put_count(hash, 0);
    }
    for (const char *letter = words.text; *letter != '\0'; letter++) {
        vc_sha256_byte(hash, (unsigned char)*letter);
    }
}

vc_code vc_model_digest(const vc_model *model, char digest[65]) {
    vc_sha256 hash;
    vc_sha256_start(&hash);
    put_data(&hash, model);
    vc_sha256_finish(&hash, digest);
    return VC_OK;
}

void vc_model_full_digest(const vc_model *model, vc_file_reading reading, char digest[65]) {
    vc_sha256 hash;
    vc_sha256_start(&hash);
    put_data(&hash, model);
    put_marks_and_reading(&hash, model, reading);
    vc_sha256_finish(&hash, digest);
}
