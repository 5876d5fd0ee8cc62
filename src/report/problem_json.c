/* A problem's exact data as JSON, in the terms of a draft. docs/reference/api.md describes it. */
#include "model/cone.h"
#include "report/result.h"

static void print_number(vc_number number, bool negated, FILE *out) {
    double value = negated ? -number.value : number.value;
    if (number.exact) {
        mpq_t exact;
        mpq_init(exact);
        (negated ? mpq_neg : mpq_set)(exact, number.exact->rational);
        gmp_fprintf(out, "\"%Qd\"", exact);
        mpq_clear(exact);
    } else if (isinf(value)) {
        fputs(value > 0 ? "\"inf\"" : "\"-inf\"", out);
    } else {
        fprintf(out, "%.16e", value);
    }
}

static void print_numbers(const char *key, const vc_number *numbers, int count, FILE *out) {
    fprintf(out, ",\"%s\":[", key);
    for (int k = 0; k < count; k++) {
        fputs(k > 0 ? "," : "", out);
        print_number(numbers[k], false, out);
    }
    fputc(']', out);
}

static void print_block(const vc_block *block, FILE *out) {
    fprintf(out, "{\"set\":%d,\"size\":%d", block->kind, vc_block_stated_size(block));
    if (block->kind == VC_SET_BOX) {
        print_numbers("lower", block->lower, block->size, out);
        print_numbers("upper", block->upper, block->size, out);
    } else if (block->weights) {
        print_numbers("weights", block->weights, block->order, out);
    }
    fputc('}', out);
}

static vc_code print_space(const char *key, const vc_space *space, FILE *out) {
    fprintf(out, ",\"%s\":{\"blocks\":[", key);
    for (int b = 0; b < space->block_count; b++) {
        fputs(b > 0 ? "," : "", out);
        print_block(&space->blocks[b], out);
    }
    fputs("],\"names\":[", out);
    for (int k = 0; space->names && k < space->size; k++) {
        fputs(k > 0 ? "," : "", out);
        json_t *name = space->names[k] ? vc_json_text(space->names[k]) : json_null();
        int failed = json_dumpf(name, out, JSON_ENCODE_ANY | JSON_ENSURE_ASCII);
        json_decref(name);
        VC_TRY(failed ? VC_NO_MEMORY : VC_OK);
    }
    fputs("]}", out);
    return VC_OK;
}

/* Prints an entry after the first. */
static void print_entry(const vc_model *model, int row, int column, vc_number value,
                        const double *radius, FILE *out) {
    if (vc_model_has_formula(model, row, column)) {
        return;
    }
    fprintf(out, ",[%d,%d,", row, column);
    print_number(value, row == VC_OBJECTIVE && model->maximise, out);
    fprintf(out, ",%.17g]", radius ? *radius : 0);
}

static void print_entries(const vc_model *model, FILE *out) {
    const vc_matrix *a = &model->a;
    const vc_sparse *b = &model->b;
    const vc_sparse *c = &model->c;
    fprintf(out, ",\"entries\":[[%d,%d,", VC_OBJECTIVE, VC_CONSTANT);
    print_number(model->constant, model->maximise, out);
    fputs(",0]", out);
    for (int k = 0; k < c->count; k++) {
        print_entry(model, VC_OBJECTIVE, c->index[k], c->value[k], c->radius ? c->radius + k : NULL,
                    out);
    }
    for (int k = 0; k < b->count; k++) {
        print_entry(model, b->index[k], VC_CONSTANT, b->value[k], b->radius ? b->radius + k : NULL,
                    out);
    }
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            print_entry(model, a->index[k], j, a->value[k], a->radius ? a->radius + k : NULL, out);
        }
    }
    for (int k = 0; k < model->formula_count; k++) {
        const vc_formula *formula = &model->formulas[k];
        fprintf(out, ",[%d,%d,\"%s\",0]", formula->row, formula->column, formula->text);
    }
    fputc(']', out);
}

static void print_quadratics(const vc_model *model, FILE *out) {
    fputs(",\"quadratics\":[", out);
    for (int q = 0; q < model->quadratic_count; q++) {
        const vc_quadratic *quadratic = &model->quadratics[q];
        fprintf(out, "%s{\"row\":%d,\"entries\":[", q > 0 ? "," : "", quadratic->row);
        for (int k = 0; k < quadratic->count; k++) {
            fprintf(out, "%s[%d,%d,", k > 0 ? "," : "", quadratic->first[k], quadratic->second[k]);
            print_number(quadratic->value[k], quadratic->row == VC_OBJECTIVE_ROW && model->maximise,
                         out);
            fputc(']', out);
        }
        fputs("]}", out);
    }
    fputc(']', out);
}

static vc_code print_problem(FILE *out, const void *problem, vc_error *error) {
    (void)error;
    const vc_model *model = ((const vc_problem *)problem)->model;
    fprintf(out, "{\"version\":%d,\"maximise\":%s", model->formula_count > 0 ? 2 : 1,
            model->maximise ? "true" : "false");
    VC_TRY(print_space("variables", &model->variables, out));
    VC_TRY(print_space("rows", &model->rows, out));
    print_entries(model, out);
    print_quadratics(model, out);
    fputs(",\"integers\":[", out);
    for (int j = 0, count = 0; model->integer && j < model->variables.size; j++) {
        if (model->integer[j]) {
            fprintf(out, "%s%d", count++ > 0 ? "," : "", j);
        }
    }
    fputs("]}", out);
    return VC_OK;
}

vc_code vc_problem_json(const vc_problem *problem, char **out, vc_error *error) {
    return vc_print_to_text(out, print_problem, problem, error);
}
