#include "fast/verdict/point.h"

#include "derive/family.h"
#include "model/coordinates.h"
#include "theorem/assumptions.h"
#include "theorem/decimal.h"

#include <math.h>

#define GROSS_VIOLATION 1e-3 /* some files have only four digits */
#define SHARP_SHARE 1e-200   /* of an entry: a radius that no tolerance can notice */
#define INTEGER_SHARE 10.0   /* of the tolerance, for the distance from an integer */

enum { NAME_SIZE = 200, MOST_ROWS = 10000000 /* each takes 80 bytes */ };

/* How far a point may miss a constraint, as a share of its terms or of 1, and an integer. */
typedef struct {
    double share, fraction;
} allowance;

typedef struct {
    const vc_model *problem;
    const vc_assertion *said;
    const vc_point_means *means;
    vc_point z[2];    /* by vc_space_id, exactly */
    double *terms[2]; /* the sum of the magnitudes in each coordinate. It only sets a tolerance. */
    double objective_terms;
    mpq_t objective, margin, scratch;
} evaluation;

static void add_terms(evaluation *e) {
    const vc_model *model = e->problem;
    const vc_matrix *a = &model->a;
    const double *x = e->z[VC_VARIABLES].value;
    double *rows = e->terms[VC_ROWS];
    for (int j = 0; j < a->columns; j++) {
        e->terms[VC_VARIABLES][j] = fabs(x[j]);
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            rows[a->index[k]] += fabs(a->value[k].value * x[j]);
        }
    }
    for (int k = 0; k < model->b.count; k++) {
        rows[model->b.index[k]] += fabs(model->b.value[k].value);
    }
    e->objective_terms = fabs(model->constant.value);
    for (int k = 0; k < model->c.count; k++) {
        e->objective_terms += fabs(model->c.value[k].value * x[model->c.index[k]]);
    }
    for (int n = 0; n < model->quadratic_count; n++) {
        const vc_quadratic *q = &model->quadratics[n];
        double *sum = q->row == VC_OBJECTIVE_ROW ? &e->objective_terms : &rows[q->row];
        for (int k = 0; k < q->count; k++) {
            *sum += fabs(q->value[k].value * x[q->first[k]] * x[q->second[k]]);
        }
    }
}

static void set_margin(evaluation *e, double share, double terms) {
    vc_mpq_set_double(
        e->margin, fmin(share * fmax(1, fmin(terms, VC_LARGEST_MAGNITUDE)), VC_LARGEST_MAGNITUDE));
}

/* Refutes by each violation that passes `*worst`. */
static void judge_box(evaluation *e, vc_space_id id, const vc_block *box, double share,
                      double *worst, vc_judgement *out) {
    for (int n = 0; n < 2 * box->size; n++) {
        int k = box->start + n / 2;
        vc_number end = (n % 2 ? box->upper : box->lower)[n / 2];
        if (!isfinite(end.value)) {
            continue;
        }
        vc_number_to_mpq(end, e->scratch);
        mpq_sub(e->scratch, e->scratch, e->z[id].exact[k]);
        if (n % 2) {
            mpq_neg(e->scratch, e->scratch);
        }
        if (mpq_sgn(e->scratch) <= 0) {
            continue;
        }
        set_margin(e, share, e->terms[id][k]);
        double excess = vc_rounded(e->scratch, true);
        if (mpq_cmp(e->scratch, e->margin) > 0 && excess > *worst) {
            char name[NAME_SIZE];
            vc_model_name(e->problem, id == VC_ROWS, k, name, sizeof name);
            vc_decide_verdict(out, VC_REFUTED, "the point violates %s%s by %.5g",
                              id != VC_ROWS            ? "a bound of "
                              : e->problem->rows.names ? "row "
                                                       : "",
                              name, excess);
            *worst = excess;
        }
    }
}

/* z += sign * margin * centre, which also brings the estimates up to date. */
static void shift(evaluation *e, const vc_block *block, int sign, vc_point *z) {
    for (int k = 0; k < block->size; k++) {
        if (vc_cone_centre(block, k) != 0 || mpq_sgn(z->exact[k]) != 0) {
            mpq_set_si(e->scratch, (long)sign * vc_cone_centre(block, k), 1);
            mpq_mul(e->scratch, e->scratch, e->margin);
            mpq_add(e->scratch, e->scratch, z->exact[k]);
            vc_point_set(z, k, e->scratch);
        }
    }
}

static vc_code judge_cone(evaluation *e, vc_space_id id, const vc_block *block, double share,
                          vc_judgement *out) {
    double terms = 0;
    for (int k = block->start; k < block->start + block->size; k++) {
        terms = fmax(terms, e->terms[id][k]);
    }
    vc_point z = {block->size, e->z[id].value + block->start, e->z[id].exact + block->start};
    vc_verdict inside = VC_UNDECIDED;
    set_margin(e, share, terms);
    shift(e, block, 1, &z);
    vc_code code = vc_judge_cone(block, &z, e->means, &inside);
    shift(e, block, -1, &z);
    /* Near its apex, a cone allows less than the quadratic row that it stands for. */
    if (inside == VC_REFUTED && share > 0 &&
        vc_reading_has(e->problem->reading, VC_READ_QUADRATIC_CONES)) {
        inside = VC_UNDECIDED;
    }
    if (inside != VC_CONFIRMED) {
        char name[NAME_SIZE];
        const vc_cone_descriptor *cone = vc_cone_of(block->kind);
        (cone->has_order ? vc_matrix_name : vc_model_name)(e->problem, id == VC_ROWS, block->start,
                                                           name, sizeof name);
        vc_decide_verdict(out, inside, "the point is %s the %s cone at %s",
                          inside == VC_REFUTED ? "outside" : "not proven to be in", cone->name,
                          name);
    }
    return code;
}

/* Whether the point is integral and feasible. */
static vc_code judge_constraints(evaluation *e, allowance allowed, vc_judgement *out) {
    const vc_point *x = &e->z[VC_VARIABLES];
    int j = e->said->about_integers ? vc_find_fraction(e->problem, x, allowed.fraction) : -1;
    if (j >= 0) {
        char name[NAME_SIZE];
        vc_model_name(e->problem, false, j, name, sizeof name);
        vc_decide_verdict(out, VC_REFUTED, "the point has %s = %.*g, which is no integer", name,
                          allowed.fraction > 0 ? 15 : 17, x->value[j]);
        return VC_OK;
    }
    vc_decide_verdict(out, VC_CONFIRMED, "the point is %sfeasible",
                      e->said->about_integers ? "integral and " : "");
    double worst = 0;
    for (int pass = 0; pass < 4; pass++) { /* the boxes of both spaces, and then the cones */
        vc_space_id id = pass % 2 ? VC_ROWS : VC_VARIABLES;
        const vc_space *space = vc_model_space(e->problem, id);
        for (const vc_block *b = space->blocks; b < space->blocks + space->block_count; b++) {
            if (pass < 2 && b->kind == VC_SET_BOX) {
                judge_box(e, id, b, allowed.share, &worst, out);
            } else if (pass >= 2 && b->kind != VC_SET_BOX && out->verdict != VC_REFUTED) {
                VC_TRY(judge_cone(e, id, b, allowed.share, out));
            }
        }
    }
    return VC_OK;
}

/* A stated value is rounded, so even the verdict as written allows it the tolerance. */
static void judge_objective(evaluation *e, double tolerance, vc_judgement *out) {
    if (out->verdict == VC_REFUTED || !vc_mpq_set_double(e->scratch, e->said->value)) {
        return;
    }
    mpq_sub(e->scratch, e->scratch, e->objective);
    mpq_abs(e->scratch, e->scratch);
    set_margin(e, fmax(tolerance, VC_POINT_TOLERANCE), e->objective_terms);
    if (mpq_cmp(e->scratch, e->margin) > 0) {
        vc_decide_verdict(out, VC_REFUTED,
                          "the point has the objective %.12g, not the stated value",
                          vc_rounded(e->objective, true));
    }
}

static void qualify(evaluation *e, double tolerance, vc_judgement *out) {
    judge_objective(e, tolerance, out);
    if (out->verdict == VC_CONFIRMED && vc_reading_has(e->problem->reading, VC_READ_RANK_RELAXED)) {
        vc_decide_verdict(out, VC_UNDECIDED,
                          "the point is feasible but for its ranks, which are not "
                          "examined");
    }
}

static vc_code judge(evaluation *e, vc_point_judgement *out) {
    double tolerance = out->tolerance;
    VC_TRY(judge_constraints(e, (allowance){tolerance, INTEGER_SHARE * tolerance}, &out->within));
    if (out->within.verdict == VC_REFUTED) {
        vc_judgement gross = {0};
        allowance allowed = {fmax(tolerance, GROSS_VIOLATION),
                             fmax(INTEGER_SHARE * tolerance, VC_GROSS_FRACTION)};
        VC_TRY(judge_constraints(e, allowed, &gross));
        /* A row that the centre of a family violates may hold in another member. */
        bool is_certain =
            !vc_model_is_family(e->problem) ||
            (e->said->about_integers &&
             vc_find_fraction(e->problem, &e->z[VC_VARIABLES], allowed.fraction) >= 0);
        out->flaw = gross.verdict == VC_REFUTED && is_certain ? gross.reason : out->flaw;
        out->written = out->within;
    } else {
        VC_TRY(judge_constraints(e, (allowance){0, 0}, &out->written));
        out->within = out->written.verdict == VC_CONFIRMED ? out->written : out->within;
    }
    if (vc_model_is_family(e->problem) && out->within.verdict != VC_REFUTED) {
        vc_decide_verdict(&out->written, VC_UNDECIDED, "the data is known only within intervals");
        vc_explain(&out->within.reason, "at the centre of the data, %s",
                   out->within.reason.message);
    }
    qualify(e, tolerance, &out->written);
    qualify(e, tolerance, &out->within);
    out->objective = vc_rational_text(e->objective);
    return out->objective ? VC_OK : VC_NO_MEMORY;
}

static vc_code evaluate(evaluation *e, const vc_point *x) {
    VC_TRY(vc_point_copy(x, &e->z[VC_VARIABLES]));
    VC_TRY(vc_point_make_exact(&e->z[VC_VARIABLES]));
    VC_TRY(vc_evaluate_rows(e->problem, &e->z[VC_VARIABLES], &e->z[VC_ROWS]));
    for (int id = 0; id < 2; id++) {
        e->terms[id] = VC_NEW(double, e->z[id].size);
        VC_TRY(e->terms[id] ? VC_OK : VC_NO_MEMORY);
    }
    add_terms(e);
    vc_evaluate_objective(e->problem, &e->z[VC_VARIABLES], e->objective);
    if (e->problem->maximise) {
        mpq_neg(e->objective, e->objective);
    }
    return VC_OK;
}

/* The terms of an irrational entry may cancel, so that its centre says little about its value. */
static bool is_blurred(const vc_model *problem) {
    for (vc_part part = 0; problem->formula_count > 0 && part < VC_PART_COUNT; part++) {
        vc_sparse entries = vc_model_part(problem, part);
        for (int k = 0; entries.radius && k < entries.count; k++) {
            if (entries.radius[k] > SHARP_SHARE * fabs(entries.value[k].value)) {
                return true;
            }
        }
    }
    return false;
}

vc_code vc_judge_point(const vc_model *problem, const vc_point *x, const vc_assertion *assertion,
                       double tolerance, const vc_point_means *means, vc_point_judgement *out) {
    *out = (vc_point_judgement){.tolerance = tolerance};
    bool is_finite = true;
    for (int j = 0; j < x->size; j++) {
        is_finite &= isfinite(x->value[j]) != 0;
    }
    if (!is_finite || problem->rows.size > MOST_ROWS) {
        vc_decide_verdict(&out->written, is_finite ? VC_UNDECIDED : VC_REFUTED, "%s",
                          is_finite ? "the problem has too many rows to evaluate exactly"
                                    : "the point has an entry that is not finite");
        out->within = out->written;
        return VC_OK;
    }
    if (is_blurred(problem)) {
        vc_decide_verdict(&out->written, VC_UNDECIDED, "an irrational entry is known too roughly");
        out->within = out->written;
        return VC_OK;
    }
    evaluation e = {.problem = problem, .said = assertion, .means = means};
    mpq_inits(e.objective, e.margin, e.scratch, NULL);
    vc_code code = evaluate(&e, x);
    code = code == VC_OK ? judge(&e, out) : code;
    mpq_clears(e.objective, e.margin, e.scratch, NULL);
    for (int id = 0; id < 2; id++) {
        vc_point_clear(&e.z[id]);
        free(e.terms[id]);
    }
    return code;
}
