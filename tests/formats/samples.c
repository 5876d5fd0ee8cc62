#include "formats/samples.h"

#include <math.h>
#include <string.h>

const char *const text_samples[] = {"bounds.mps",   "bounds.lp", "quadratic.qps", "fixed.mps",
                                    "sparse.dat-s", "dense.dat", "cones.cbf",     NULL};

vc_bytes sample_bytes(const char *name) {
    char path[4096];
    snprintf(path, sizeof path, VC_TEST_DATA "/formats/%s", name);
    vc_bytes bytes = {0};
    assert_int_equal(vc_read_bytes(path, name, &bytes, NULL), VC_OK);
    assert_int_equal(vc_reserve(&bytes.data, &bytes.capacity, bytes.length + 1, 1), VC_OK);
    bytes.data[bytes.length] = 0;
    return bytes;
}

static vc_model *model_of_bytes(const char *bytes, size_t length, const char *words) {
    vc_file_reading reading = {0};
    assert_int_equal(vc_reading_parse(words, &reading, NULL), VC_OK);
    vc_model *model = NULL;
    vc_error error;
    if (vc_model_parse_as("f", bytes, length, reading, &model, &error) != VC_OK) {
        fail_msg("%s", error.message);
    }
    return model;
}

vc_model *sample_model(const char *name) {
    vc_bytes bytes = sample_bytes(name);
    vc_model *model = model_of_bytes(bytes.data, bytes.length, "");
    free(bytes.data);
    return model;
}

vc_model *model_of_text(const char *text) {
    return model_read_as(text, "");
}

vc_model *model_read_as(const char *text, const char *words) {
    return model_of_bytes(text, strlen(text), words);
}

static void spell_number(const char *before, vc_number number, FILE *out) {
    if (isinf(number.value)) {
        fprintf(out, "%s%g", before, number.value);
        return;
    }
    mpq_t value;
    mpq_init(value);
    vc_number_to_mpq(number, value);
    gmp_fprintf(out, "%s%Qd", before, value);
    mpq_clear(value);
}

static void spell_space(const vc_space *space, const bool *integer, FILE *out) {
    static const char *const kinds[] = {"", "Q", "QR", "S", "EXP", "EXP*", "POW", "POW*"};
    for (int k = 0; k < space->block_count; k++) {
        const vc_block *block = &space->blocks[k];
        for (int j = 0; block->kind == VC_SET_BOX && j < block->size; j++) {
            spell_number(" [", block->lower[j], out);
            spell_number(",", block->upper[j], out);
            fputs(integer && integer[block->start + j] ? "]i" : "]", out);
        }
        if (block->kind != VC_SET_BOX) {
            fprintf(out, " %s%d", kinds[block->kind], block->size);
        }
        for (int j = 0; block->weights && j < block->order; j++) {
            spell_number(":", block->weights[j], out);
        }
    }
}

static void spell_vector(const char *name, const vc_sparse *vector, FILE *out) {
    fputs(name, out);
    for (int k = 0; k < vector->count; k++) {
        fprintf(out, " %d", vector->index[k]);
        spell_number("=", vector->value[k], out);
    }
}

static void spell_model(const vc_model *model, FILE *out) {
    spell_number(model->maximise ? "max " : "min ", model->constant, out);
    spell_vector("\nc", &model->c, out);
    fputs("\nx", out);
    spell_space(&model->variables, model->integer, out);
    fputs("\nrows", out);
    spell_space(&model->rows, NULL, out);
    fputs("\nA", out);
    for (int column = 0; column < model->a.columns; column++) {
        for (int k = model->a.start[column]; k < model->a.start[column + 1]; k++) {
            fprintf(out, " %d,%d", model->a.index[k], column);
            spell_number("=", model->a.value[k], out);
        }
    }
    spell_vector("\nb", &model->b, out);
    for (int k = 0; k < model->quadratic_count; k++) {
        const vc_quadratic *term = &model->quadratics[k];
        fprintf(out, "\nQ%d", term->row);
        for (int j = 0; j < term->count; j++) {
            fprintf(out, " %d,%d", term->first[j], term->second[j]);
            spell_number("=", term->value[j], out);
        }
    }
}

char *spelling_of(const vc_model *model) {
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    assert_non_null(out);
    spell_model(model, out);
    fclose(out);
    return text;
}

void assert_spelling(vc_model *model, const char *expected) {
    char *text = spelling_of(model);
    assert_string_equal(text, expected);
    free(text);
    vc_model_free(model);
}

void assert_same_model(vc_model *model, const vc_model *expected) {
    char *text = spelling_of(expected);
    assert_spelling(model, text);
    free(text);
}

void assert_refusal(const char *text, vc_code code, int line, const char *cause) {
    vc_model *model = NULL;
    vc_error error = {"accepted"};
    char place[32];
    snprintf(place, sizeof place, "f:%d: ", line);
    if (vc_model_parse("f", text, strlen(text), &model, &error) != code || model ||
        strncmp(error.message, place, strlen(place)) != 0 || !strstr(error.message, cause)) {
        fail_msg("expected code %d and '%s...%s', not '%s'", code, place, cause, error.message);
    }
}
