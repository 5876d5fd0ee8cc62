/* The sections of a VIPR file that come before its derivations. */
#include "base/text.h"
#include "derive/narrow.h"
#include "io/vipr/state.h"
#include "io/vipr/vipr.h"
#include "record/record.h"
#include "search/search.h"
#include "theorem/decimal.h"

#include <math.h>
#include <string.h>

typedef struct {
    const vc_model *model;
    const vc_claim *lower;
    vc_point solution; /* exact, or absent */
    /* The cutoff is one of the problem's rows, which is then infeasible. */
    bool cutoff_is_row;
    long derivations; /* counted by a first pass */
    long *counted;
} conversion;

static void put_variables(vc_vipr *v) {
    int size = v->model->variables.size;
    int marked = 0;
    fprintf(v->out, "VER 1.0\nVAR %d\n", size);
    for (int j = 0; j < size; j++) {
        char name[256];
        vc_model_name(v->model, false, j, name, sizeof name);
        for (char *c = name; *c; c++) {
            *c = *c > ' ' && *c <= '~' ? *c : '_';
        }
        fprintf(v->out, "%s\n", name[0] ? name : "_");
        marked += vc_is_integer(v->model, j);
    }
    fprintf(v->out, "INT %d\n", marked);
    for (int j = 0; j < size; j++) {
        if (vc_is_integer(v->model, j)) {
            fprintf(v->out, "%d\n", j);
        }
    }
    fprintf(v->out, "OBJ min\n%d", v->lines.objective.count);
    for (int k = 0; k < v->lines.objective.count; k++) {
        const struct vc_term *term = &v->lines.objective.terms[k];
        gmp_fprintf(v->out, " %d %Qd", term->index, term->value);
    }
}

static bool is_equation(const vc_line *line) {
    return line->finite[0] && line->finite[1] && mpz_cmp(line->end[0], line->end[1]) == 0;
}

static void put_row(vc_vipr *v, int row) {
    const vc_line *line = v->lines.rows[row];
    for (int side = 0; side < 2; side++) {
        v->own_rows[row][side] = side && is_equation(line) ? v->own_rows[row][0] : VC_VIPR_NONE;
        if (line->finite[side] && v->own_rows[row][side] == VC_VIPR_NONE) {
            mpq_set_num(v->work[0], line->end[side]);
            mpq_set_den(v->work[0], line->scale);
            mpq_canonicalize(v->work[0]);
            v->own_rows[row][side] =
                vc_vipr_begin(v, "GLE"[is_equation(line) ? 2 : side], v -> work[0]);
            vc_vipr_put_terms(v, line, line->scale);
            fputc('\n', v->out);
        }
    }
}

static void put_constraints(vc_vipr *v, bool with_cutoff) {
    const vc_space *space = &v->model->variables;
    long ends = 0;
    long rows = with_cutoff;
    for (int end = 0; end < 2 * space->size; end++) {
        ends += v->box.ends[end].finite;
    }
    for (int i = 0; i < v->model->rows.size; i++) {
        const vc_line *line = v->lines.rows[i];
        rows += line->finite[0] + line->finite[1] - is_equation(line);
    }
    fprintf(v->out, "\nCON %ld %ld\n", ends + rows, ends);
    for (int end = 0; end < 2 * space->size; end++) {
        if (v->box.ends[end].finite) {
            vc_number_to_mpq(vc_space_end(space, end / 2, end & 1), v->work[0]);
            v->ends[end].constraint = vc_vipr_begin(v, end & 1 ? 'L' : 'G', v->work[0]);
            fprintf(v->out, "1 %d 1\n", end / 2);
        }
    }
    for (int i = 0; i < v->model->rows.size; i++) {
        put_row(v, i);
    }
    if (with_cutoff) {
        mpq_set_d(v->work[0], nextafter(vc_rounded(v->bound, false), -INFINITY) - 1e-30);
        v->rows->fact.constraint = vc_vipr_begin(v, 'L', v->work[0]);
        mpq_set_si(v->rows->fact.factor, -1, 1);
        fputs("OBJ\n", v->out);
    }
}

static void put_relation(vc_vipr *v, const vc_point *x) {
    if (!v->has_bound) {
        fputs("RTP infeas\nSOL 0\n", v->out);
        return;
    }
    gmp_fprintf(v->out, "RTP range %Qd ", v->bound);
    if (!x->exact) {
        fputs("inf\nSOL 0\n", v->out);
        return;
    }
    int count = 0;
    mpq_set_ui(v->work[0], 0, 1);
    for (int k = 0; k < v->model->c.count; k++) {
        vc_add_product(v->work[0], v->model->c.value[k], x->exact[v->model->c.index[k]],
                       v->work[1]);
    }
    for (int j = 0; j < x->size; j++) {
        count += mpq_sgn(x->exact[j]) != 0;
    }
    gmp_fprintf(v->out, "%Qd\nSOL 1\nbest %d", v->work[0], count);
    for (int j = 0; j < x->size; j++) {
        if (mpq_sgn(x->exact[j]) != 0) {
            gmp_fprintf(v->out, " %d %Qd", j, x->exact[j]);
        }
    }
    fputc('\n', v->out);
}

static void put_file(vc_vipr *v, const conversion *c) {
    v->has_bound = c->lower->goal == VC_GOAL_LOWER && !c->cutoff_is_row;
    vc_number_to_mpq(v->model->constant, v->work[0]);
    mpq_sub(v->bound, c->lower->bound, v->work[0]);
    gmp_fprintf(v->out, "%% The problem's objective is %s(OBJ + %Qd).\n",
                v->model->maximise ? "-" : "", v->work[0]);
    fputs(c->cutoff_is_row ? "% The last constraint is a cutoff: no solution is that good.\n" : "",
          v->out);
    fputs(vc_variant_is_tolerant(v->model->variant)
              ? "% This is the tolerant problem, and not the one that is written.\n"
              : "",
          v->out);
    put_variables(v);
    put_constraints(v, c->cutoff_is_row);
    put_relation(v, &c->solution);
    fprintf(v->out, "DER %ld\n", c->derivations);
    long own = v->count;
    vc_vipr_derive(v);
    *c->counted = v->count - own;
}

static vc_code convert(vc_vipr *v, const conversion *c, vc_error *error) {
    int ends = 2 * v->model->variables.size;
    v->own_rows = vc_allocate((size_t)v->model->rows.size, sizeof *v->own_rows);
    v->ends = VC_NEW(vc_vipr_fact, ends + 1);
    vc_code code = vc_reserve(&v->rows, &v->row_capacity, 1, sizeof *v->rows);
    VC_TRY(v->own_rows && v->ends ? code : VC_NO_MEMORY);
    for (int k = 0; k <= ends; k++) {
        mpq_inits(v->ends[k].factor, v->ends[k].share, NULL);
        mpq_set_ui(v->ends[k].factor, 1, 1);
    }
    v->ends[ends].constraint = VC_VIPR_CUTOFF;
    v->rows[v->row_count++] = (vc_vipr_row){v->cutoff.line, v->ends[ends]};
    if (vc_tokens_open_text(&v->tokens, c->lower->tree, "tree", error) == VC_OK) {
        put_file(v, c);
    }
    vc_tokens_close_text(&v->tokens);
    v->ends[ends] = v->rows->fact;
    for (int k = 0; k <= ends; k++) {
        mpq_clears(v->ends[k].factor, v->ends[k].share, NULL);
    }
    return v->tokens.code;
}

static vc_code print_file(FILE *out, const void *context, vc_error *error) {
    const conversion *c = context;
    vc_vipr v = {.model = c->model, .out = out};
    vc_code code = vc_lines_init(&v.lines, c->model, error);
    if (code == VC_OK) {
        mpq_inits(v.bound, v.share, v.denial, v.work[0], v.work[1], v.work[2], NULL);
        code = vc_cutoff_init(&v.cutoff, &v.lines,
                              c->lower->goal == VC_GOAL_LOWER ? c->lower->bound : NULL);
        code = vc_box_init(&v.box, c->model) == VC_OK ? code : VC_NO_MEMORY;
        code = vc_sum_init(&v.sum, c->model->variables.size) == VC_OK ? code : VC_NO_MEMORY;
        code = code == VC_OK ? convert(&v, c, error) : code;
        vc_sum_clear(&v.sum);
        vc_box_clear(&v.box);
        vc_cutoff_clear(&v.cutoff);
        mpq_clears(v.bound, v.share, v.denial, v.work[0], v.work[1], v.work[2], NULL);
    }
    vc_combination_clear(&v.terms);
    vc_lines_clear(&v.lines);
    free(v.own_rows);
    free(v.ends);
    free(v.replaced);
    free(v.rows);
    return code;
}

static bool is_explicit(const vc_claim *claim, int steps) {
    return claim && claim->step_count == steps && claim->evidence_count == 0 &&
           claim->witness.held_count == 0;
}

static vc_code take_point(const vc_model *model, const vc_witness *witness, vc_point *out) {
    VC_TRY(vc_point_init(out, witness->point.size, true));
    for (int j = 0; j < out->size; j++) {
        if (witness->role && witness->role[j] >= VC_AT_LOWER) {
            vc_number end = vc_space_end(&model->variables, j, witness->role[j] == VC_AT_UPPER);
            vc_number_to_mpq(end, out->exact[j]);
        } else {
            vc_point_get(&witness->point, j, out->exact[j]);
        }
    }
    return VC_OK;
}

/* VIPR needs the point itself. Where the claim has only a recipe, its integers are fixed and the
 * rest is solved exactly. */
static vc_code find_solution(const vc_model *model, const vc_claim *upper, vc_point *out) {
    if (is_explicit(upper, 0)) {
        return take_point(model, &upper->witness, out);
    }
    vc_point x = {0};
    vc_code code = VC_UNPROVEN;
    if (upper->step_count > 0 && strcmp(upper->steps[0].name, "fix") == 0) {
        code = vc_argument_expand(upper->steps[0].arguments, model->variables.size, &x, NULL);
    } else if (upper->step_count == 0 && upper->evidence_count == 0) {
        code = take_point(model, &upper->witness, &x);
    }
    for (int j = 0; code == VC_OK && j < x.size; j++) {
        x.value[j] = mpq_get_d(x.exact[j]);
    }
    vc_operation step = {0};
    vc_model *fixed = NULL;
    vc_findings findings = {0};
    vc_effort effort = vc_effort_default(&(vc_clock){0});
    code = code == VC_OK ? vc_fix_integers(model, x.value, &step, &fixed, NULL) : code;
    code = code == VC_OK ? vc_findings_init(&findings, fixed, NULL, 0) : code;
    code = code == VC_OK ? vc_search(&findings, &effort, NULL) : code;
    code = code == VC_OK ? vc_prove_exact_optimum(&findings, &effort, NULL) : code;
    const vc_claim *exact = code == VC_OK ? vc_ledger_best(findings.ledger, VC_GOAL_UPPER) : NULL;
    if (exact && exact->step_count == 0 && exact->evidence_count == 0 &&
        mpq_sgn(exact->witness.radius) == 0) {
        code = take_point(fixed, &exact->witness, out);
    }
    vc_findings_clear(&findings);
    vc_model_free(fixed);
    vc_operation_clear(&step);
    vc_point_clear(&x);
    return code == VC_NO_MEMORY ? code : VC_OK;
}

/* A bound of the relaxation is a tree with one leaf. */
static vc_code make_leaf(const vc_model *model, const vc_claim *claim, vc_claim **out) {
    const vc_point *y = &claim->witness.point;
    int *rows = VC_NEW(int, y->size);
    vc_tree *tree = NULL;
    vc_cursor *cursor = NULL;
    for (int i = 0; rows && i < y->size; i++) {
        rows[i] = i;
    }
    vc_entries entries = {y->size, rows, y->value};
    vc_code code = rows ? vc_tree_new(model, &tree, NULL) : VC_NO_MEMORY;
    code = code == VC_OK ? vc_cursor_new(tree, &cursor) : code;
    if (code == VC_OK) {
        code = claim->goal == VC_GOAL_LOWER ? vc_cursor_bound(cursor, entries, &(double){0})
                                            : vc_cursor_refute(cursor, entries);
    }
    code = code == VC_OK ? vc_tree_claim(tree, out) : code;
    vc_cursor_free(cursor);
    vc_tree_free(tree);
    free(rows);
    return code;
}

static const vc_claim *best_claim(const vc_certificate *claims, vc_goal goal) {
    const vc_claim *best = NULL;
    for (int k = 0; k < claims->claim_count; k++) {
        const vc_claim *claim = claims->claims[k];
        if (claim->goal == goal && !claim->assumed &&
            (!best || (mpq_cmp(claim->bound, best->bound) > 0) == (goal == VC_GOAL_LOWER))) {
            best = claim;
        }
    }
    return best;
}

/* A first pass, which writes nothing, counts the derivations. */
static vc_code write_file(conversion *c, const char *path, vc_error *error) {
    long counted = 0;
    c->counted = &counted;
    FILE *nowhere = fopen("/dev/null", "w");
    VC_TRY(nowhere ? VC_OK : VC_IO);
    vc_code code = print_file(nowhere, c, error);
    if (code == VC_UNSUPPORTED && c->lower->goal == VC_GOAL_LOWER) {
        c->cutoff_is_row = true;
        code = print_file(nowhere, c, error);
    }
    fclose(nowhere);
    c->derivations = counted;
    return code == VC_OK ? vc_print_to_file(path, print_file, c, error) : code;
}

vc_code vc_write_vipr(const vc_model *model, const vc_certificate *claims, const char *path,
                      vc_error *error) {
    conversion c = {model, .lower = best_claim(claims, VC_GOAL_INFEASIBLE)};
    c.lower = c.lower ? c.lower : best_claim(claims, VC_GOAL_LOWER);
    if (!vc_model_is_linear_program(model) || !c.lower) {
        return vc_fail(error, VC_UNSUPPORTED, "%s",
                       c.lower
                           ? "VIPR states linear problems only"
                           : "VIPR needs a proof of infeasibility, or of a bound on all points");
    }
    vc_claim *leaf = NULL;
    vc_code code = c.lower->tree ? VC_OK : make_leaf(model, c.lower, &leaf);
    if (code == VC_UNPROVEN) {
        return vc_fail(error, VC_UNSUPPORTED, "VIPR has no rule for the proof of this bound");
    }
    c.lower = leaf ? leaf : c.lower;
    const vc_claim *upper = best_claim(claims, VC_GOAL_UPPER);
    code = code == VC_OK && upper ? find_solution(model, upper, &c.solution) : code;
    code = code == VC_OK ? write_file(&c, path, error) : code;
    vc_point_clear(&c.solution);
    vc_claim_free(leaf);
    return code;
}
