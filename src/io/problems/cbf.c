/* The Conic Benchmark Format, version 3. */
#include "formats/cbf.h"
#include "io/problems/writers.h"

#include <math.h>

/* A space as CBF numbers it: scalars and matrices apart. */
typedef struct {
    const vc_space *space;
    int *first; /* per block: its first scalar, or its number among the matrices */
    int scalar_count, matrix_count;
} numbering;

/* How an entry addresses a row or a column. ABSENT is the objective, or the constant term. */
typedef enum { ABSENT, SCALAR, MATRIX } address_kind;

typedef struct {
    address_kind kind;
    int index, i, j;
} address;

typedef struct {
    const vc_model *model;
    numbering variables, rows;
    FILE *out;
} cbf_writer;

static bool has_only_named_cones(const vc_space *space) {
    for (int k = 0; k < space->block_count; k++) {
        if (space->blocks[k].kind != VC_SET_SEMIDEFINITE &&
            !vc_cbf_cone_of(space->blocks[k].kind)) {
            return false;
        }
    }
    return true;
}

const char *vc_cbf_obstacle(const vc_model *model) {
    if (!has_only_named_cones(&model->variables) || !has_only_named_cones(&model->rows)) {
        return "this kind of cone";
    }
    for (int k = 0; model->integer && k < model->variables.size; k++) {
        if (model->integer[k] &&
            vc_space_block(&model->variables, k)->kind == VC_SET_SEMIDEFINITE) {
            return "integer entries of a matrix variable";
        }
    }
    return model->quadratic_count > 0 ? "quadratic terms" : NULL;
}

static numbering number_space(const vc_space *space) {
    numbering result = {space, VC_NEW(int, space->block_count), 0, 0};
    for (int k = 0; result.first && k < space->block_count; k++) {
        if (space->blocks[k].kind == VC_SET_SEMIDEFINITE) {
            result.first[k] = result.matrix_count++;
        } else {
            result.first[k] = result.scalar_count;
            result.scalar_count += space->blocks[k].size;
        }
    }
    return result;
}

static address address_of(const numbering *numbers, int coordinate) {
    if (coordinate < 0) {
        return (address){ABSENT, 0, 0, 0};
    }
    const vc_block *block = vc_space_block(numbers->space, coordinate);
    address result = {MATRIX, numbers->first[block - numbers->space->blocks], 0, 0};
    if (block->kind != VC_SET_SEMIDEFINITE) {
        return (address){SCALAR, result.index + coordinate - block->start, 0, 0};
    }
    vc_packed_entry(coordinate - block->start, &result.i, &result.j);
    return result;
}

/* The power cones of one kind are numbered through the variables and then the rows. */
static vc_code print_weights(const cbf_writer *writer, vc_set_kind kind, const char *keyword) {
    const vc_space *spaces[] = {&writer->model->variables, &writer->model->rows};
    int count = 0;
    int total = 0;
    for (int printing = 0; printing < 2; printing++) {
        if (printing && count > 0) {
            fprintf(writer->out, "\n%s\n%d %d\n", keyword, count, total);
        }
        for (int k = 0; k < spaces[0]->block_count + spaces[1]->block_count; k++) {
            int in_rows = k - spaces[0]->block_count;
            const vc_block *block =
                in_rows < 0 ? &spaces[0]->blocks[k] : &spaces[1]->blocks[in_rows];
            if (block->kind == kind && !printing) {
                count++;
                total += block->order;
            } else if (block->kind == kind) {
                fprintf(writer->out, "%d\n", block->order);
                for (int j = 0; j < block->order; j++) {
                    VC_TRY(vc_print_number(block->weights[j], 1, 0, "\n", writer->out));
                }
            }
        }
    }
    return VC_OK;
}

static const char *box_name(const vc_block *block, int k) {
    static const char *const names[2][2] = {{"F", "L-"}, {"L+", "L="}};
    return names[!isinf(block->lower[k].value)][!isinf(block->upper[k].value)];
}

/* Counts the block's cones, and prints them unless `out` is NULL. */
static int print_box(const vc_block *block, FILE *out) {
    int count = 0;
    for (int first = 0, end = 0; first < block->size; first = end, count++) {
        while (end < block->size && box_name(block, end) == box_name(block, first)) {
            end++;
        }
        if (out) {
            fprintf(out, "%s %d\n", box_name(block, first), end - first);
        }
    }
    return count;
}

static void print_scalars(const numbering *numbers, const char *keyword, int powers[2], FILE *out) {
    const vc_space *space = numbers->space;
    int count = 0;
    for (int k = 0; k < space->block_count; k++) {
        const vc_block *block = &space->blocks[k];
        count +=
            block->kind == VC_SET_BOX ? print_box(block, NULL) : block->kind != VC_SET_SEMIDEFINITE;
    }
    fprintf(out, "\n%s\n%d %d\n", keyword, numbers->scalar_count, count);
    for (int k = 0; k < space->block_count; k++) {
        const vc_block *block = &space->blocks[k];
        if (block->weights) {
            fprintf(out, "@%d:", powers[block->kind == VC_SET_DUAL_POWER]++);
        }
        if (block->kind == VC_SET_BOX) {
            print_box(block, out);
        } else if (block->kind != VC_SET_SEMIDEFINITE) {
            fprintf(out, "%s %d\n", vc_cbf_cone_of(block->kind)->name, block->size);
        }
    }
}

static void print_matrices(const numbering *numbers, const char *keyword, FILE *out) {
    if (numbers->matrix_count > 0) {
        fprintf(out, "\n%s\n%d\n", keyword, numbers->matrix_count);
    }
    for (int k = 0; k < numbers->space->block_count; k++) {
        if (numbers->space->blocks[k].kind == VC_SET_SEMIDEFINITE) {
            fprintf(out, "%d\n", numbers->space->blocks[k].order);
        }
    }
}

static void print_integers(const cbf_writer *writer) {
    const vc_model *model = writer->model;
    int count = 0;
    for (int k = 0; k < model->variables.size; k++) {
        count += model->integer[k];
    }
    fprintf(writer->out, "\nINT\n%d\n", count);
    for (int k = 0; k < model->variables.size; k++) {
        if (model->integer[k]) {
            fprintf(writer->out, "%d\n", address_of(&writer->variables, k).index);
        }
    }
}

/* One pass over a section's entries, which counts them and may print them. */
typedef struct {
    address_kind row, column;
    bool printing;
    int count;
} pass;

/* <F, X> counts an entry off the diagonal twice. */
static vc_code visit(const cbf_writer *writer, pass *section, int row, int column,
                     vc_number value) {
    address places[] = {address_of(&writer->rows, row), address_of(&writer->variables, column)};
    if (places[0].kind != section->row || places[1].kind != section->column) {
        return VC_OK;
    }
    section->count++;
    if (!section->printing) {
        return VC_OK;
    }
    for (int k = 0; k < 2; k++) {
        if (places[k].kind != ABSENT) {
            fprintf(writer->out, "%d ", places[k].index);
        }
    }
    const address *matrix = &places[section->column == MATRIX];
    if (matrix->kind == MATRIX) {
        fprintf(writer->out, "%d %d ", matrix->i, matrix->j);
    }
    return vc_print_number(value, vc_row_sign(writer->model, row),
                           places[1].i != places[1].j ? -1 : 0, "\n", writer->out);
}

static vc_code visit_all(const cbf_writer *writer, pass *section) {
    const vc_model *model = writer->model;
    for (int k = 0; section->row == ABSENT && k < model->c.count; k++) {
        VC_TRY(visit(writer, section, VC_OBJECTIVE_ROW, model->c.index[k], model->c.value[k]));
    }
    for (int k = 0; section->column == ABSENT && k < model->b.count; k++) {
        VC_TRY(visit(writer, section, model->b.index[k], -1, model->b.value[k]));
    }
    for (int j = 0; section->row != ABSENT && section->column != ABSENT && j < model->a.columns;
         j++) {
        for (int k = model->a.start[j]; k < model->a.start[j + 1]; k++) {
            VC_TRY(visit(writer, section, model->a.index[k], j, model->a.value[k]));
        }
    }
    return VC_OK;
}

static vc_code print_section(const cbf_writer *writer, const char *keyword, address_kind row,
                             address_kind column) {
    pass section = {row, column, false, 0};
    VC_TRY(visit_all(writer, &section));
    /* A file with constraints and no section for them would look truncated. */
    bool expected =
        column == SCALAR && (row == SCALAR ? writer->rows.scalar_count > 0
                                           : row == MATRIX && writer->rows.matrix_count > 0);
    if (section.count == 0 && !expected) {
        return VC_OK;
    }
    fprintf(writer->out, "\n%s\n%d\n", keyword, section.count);
    section.printing = true;
    return visit_all(writer, &section);
}

static vc_code print_form(const cbf_writer *writer) {
    const vc_model *model = writer->model;
    FILE *out = writer->out;
    int powers[2] = {0, 0};
    fputs("VER\n3\n", out);
    VC_TRY(print_weights(writer, VC_SET_POWER, "POWCONES"));
    VC_TRY(print_weights(writer, VC_SET_DUAL_POWER, "POW*CONES"));
    fprintf(out, "\nOBJSENSE\n%s\n", model->maximise ? "MAX" : "MIN");
    print_matrices(&writer->variables, "PSDVAR", out);
    print_scalars(&writer->variables, "VAR", powers, out);
    if (model->integer) {
        print_integers(writer);
    }
    print_matrices(&writer->rows, "PSDCON", out);
    print_scalars(&writer->rows, "CON", powers, out);
    VC_TRY(print_section(writer, "OBJFCOORD", ABSENT, MATRIX));
    VC_TRY(print_section(writer, "OBJACOORD", ABSENT, SCALAR));
    if (!vc_number_is_zero(model->constant)) {
        fputs("\nOBJBCOORD\n", out);
        VC_TRY(
            vc_print_number(model->constant, vc_row_sign(model, VC_OBJECTIVE_ROW), 0, "\n", out));
    }
    VC_TRY(print_section(writer, "FCOORD", SCALAR, MATRIX));
    VC_TRY(print_section(writer, "ACOORD", SCALAR, SCALAR));
    VC_TRY(print_section(writer, "BCOORD", SCALAR, ABSENT));
    VC_TRY(print_section(writer, "HCOORD", MATRIX, SCALAR));
    return print_section(writer, "DCOORD", MATRIX, ABSENT);
}

vc_code vc_print_cbf(const vc_model *model, FILE *out) {
    vc_model *form = NULL;
    VC_TRY(vc_sign_form(model, false, &form));
    cbf_writer writer = {form, number_space(&form->variables), number_space(&form->rows), out};
    vc_code code = writer.variables.first && writer.rows.first ? print_form(&writer) : VC_NO_MEMORY;
    free(writer.variables.first);
    free(writer.rows.first);
    vc_model_free(form);
    return code;
}
