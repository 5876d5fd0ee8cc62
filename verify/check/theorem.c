/* The theorem that a checked certificate states. */
#include "check/check.h"

#include "base/text.h"
#include "derive/family.h"
#include "theorem/assumptions.h"
#include "theorem/facts.h"

#include <math.h>
#include <string.h>

enum { DIGITS = 13, MOST_DIGITS = 20000, RADIUS_DIGITS = 6 };

static void describe_part(const vc_model *problem, vc_part part, FILE *out) {
    static const char *const names[] = {"the matrix", "the constant terms", "the objective"};
    vc_radius_rule rule = vc_find_radius_rule(problem, part);
    vc_sparse entries = vc_model_part(problem, part);
    if (rule.kind != VC_RULE_NONE) {
        /* Rounded down, so that the family in words is no larger than the one that was checked. */
        fprintf(out, "  each nonzero entry of %s has the %s radius %s\n", names[part],
                rule.kind == VC_RULE_ABSOLUTE ? "absolute" : "relative",
                vc_double_decimal(rule.radius, RADIUS_DIGITS, false).text);
        return;
    }
    int count = 0;
    double least = INFINITY;
    double most = 0;
    for (int k = 0; entries.radius && k < entries.count; k++) {
        if (entries.radius[k] != 0) {
            count++;
            least = fmin(least, entries.radius[k]);
            most = fmax(most, entries.radius[k]);
        }
    }
    if (count == 0) {
        fprintf(out, "  no entry of %s has a radius\n", names[part]);
    } else {
        fprintf(out,
                "  the certificate lists radii from %.6g to %.6g (rounded) for %d entries of %s\n",
                least, most, count, names[part]);
    }
}

/* As a decimal where that is exact. */
static void print_exactly(const char *before, mpq_srcptr value, const char *after, FILE *out) {
    vc_decimal below = vc_short_decimal(value, 17, false);
    if (strcmp(below.text, vc_short_decimal(value, 17, true).text) == 0) {
        fprintf(out, "%s%s%s", before, below.text, after);
    } else {
        gmp_fprintf(out, "%s%Qd%s", before, value, after);
    }
}

static void describe_shifts(const vc_model *written, const vc_combination *shifts, FILE *out) {
    for (int t = 0; t < shifts->count; t++) {
        int row = written->quadratics[shifts->terms[t].index].row;
        char name[128] = "the objective";
        if (row != VC_OBJECTIVE_ROW) {
            vc_model_name(written, true, row, name, sizeof name);
        }
        fputs("  ", out);
        vc_print_safely(out, name);
        print_exactly(row == VC_OBJECTIVE_ROW && written->maximise ? " loses " : " gains ",
                      shifts->terms[t].value,
                      " times |x|^2/2, where x has the variables of its quadratic term\n", out);
    }
}

static void describe_tolerance(const vc_model *written, const vc_variant *variant, FILE *out) {
    fputs("This is not about the problem as written, but about the tolerant problem, in which\n",
          out);
    if (mpq_sgn(variant->tolerance) > 0) {
        print_exactly("  each linear or quadratic row may miss its right-hand side r by ",
                      variant->tolerance, " times max(1, |r|)\n", out);
        if (vc_model_is_family(written)) {
            fputs("  (in that factor, r is taken at the rational centre of the data's intervals)\n",
                  out);
        }
        if (vc_reading_has(written->reading, VC_READ_QUADRATIC_CONES)) {
            fputs("  but a quadratic row that is read as a cone is loosened only as that cone, "
                  "which near its apex allows less\n",
                  out);
        }
        if (vc_space_first_empty(&written->variables) >= 0) {
            fputs("  so may a variable miss its bounds r, if they cross\n", out);
        }
        if (!vc_space_has_boxes_only(&written->rows)) {
            print_exactly("  each cone of rows has ", variant->tolerance,
                          " times its centre added (for a matrix, the identity)\n", out);
        }
    }
    if (mpq_sgn(variant->size) > 0) {
        print_exactly("  each missing bound of a variable in no cone is -R or R, for the size R = ",
                      variant->size, "\n", out);
        if (written->added[VC_VARIABLES] > 0) {
            fputs("  the size does not apply to the variables that the reading adds\n", out);
        }
        if (!vc_space_has_boxes_only(&written->variables)) {
            fputs("  each cone of variables x has the added row d.x <= R |d|_1, for the centre d "
                  "of its dual (for a matrix, trace <= R times the order)\n",
                  out);
        }
    }
    describe_shifts(written, &variant->shifts, out);
}

/* vc_check_stream refuses a certificate whose family does not hold the true values. */
static void describe_formulas(const vc_model *problem, FILE *out) {
    fprintf(out,
            "What follows holds with the true value of each formula in the data (%d in all, the "
            "first being %s).\n",
            problem->formula_count, problem->formulas[0].text);
}

static void describe_setting(const vc_model *problem, const vc_certificate *certificate,
                             FILE *out) {
    fprintf(out, "Proven for this %s%s:\n", problem->maximise ? "maximisation" : "minimisation",
            !problem->integer                     ? ""
            : vc_model_enforces_integers(problem) ? ", with its integrality marks enforced"
                                                  : ", with its integrality marks ignored");
    for (vc_choice choice = 0; choice < VC_CHOICE_COUNT; choice++) {
        if (vc_reading_has(problem->reading, choice)) {
            fprintf(out, "Reading (%s): %s\n", vc_choice_word(choice), vc_choice_sentence(choice));
        }
    }
    if (vc_variant_is_tolerant(problem->variant)) {
        describe_tolerance(problem->origin, problem->variant, out);
    }
    if (problem->formula_count > 0) {
        describe_formulas(problem, out);
    } else if (vc_model_is_family(problem)) {
        fputs("What follows holds for every problem of the family in which\n", out);
        for (vc_part part = 0; part < VC_PART_COUNT; part++) {
            describe_part(vc_model_as_written(problem), part, out);
        }
    }
    for (int k = 0; k < certificate->assumption_count; k++) {
        char sentence[512];
        vc_assumption_describe(problem, &certificate->assumptions[k], sentence, sizeof sentence);
        fprintf(out, "Assumption, not checked: %s\n", sentence);
    }
}

static long decimal_size(mpq_srcptr value) {
    return (long)mpz_sizeinbase(mpq_numref(value), 10) -
           (long)mpz_sizeinbase(mpq_denref(value), 10);
}

/* Enough significant digits to show where the ends differ. */
static int telling_digits(const vc_conclusion *conclusion) {
    long digits = DIGITS;
    if (!conclusion->lower.infinite && !conclusion->upper.infinite) {
        mpq_t width;
        mpq_init(width);
        mpq_sub(width, conclusion->upper.value, conclusion->lower.value);
        if (mpq_sgn(width) != 0) {
            digits = decimal_size(conclusion->upper.value) - decimal_size(width) + 2;
        }
        mpq_clear(width);
    }
    return vc_printed_digits((int)(digits < MOST_DIGITS ? digits : MOST_DIGITS));
}

static vc_code describe_end(const vc_end *end, bool upper, int digits, FILE *out) {
    if (end->infinite) {
        return VC_OK;
    }
    char *text = vc_end_text(end, digits, upper);
    if (!text) {
        return VC_NO_MEMORY;
    }
    fprintf(out, "%s optimal value%s is at %s %s.\n",
            end->assumed ? "Under the assumptions, the" : "The", end->of_dual ? " of the dual" : "",
            upper ? "most" : "least", text);
    free(text);
    return VC_OK;
}

static const char *problem_name(const vc_model *problem) {
    return vc_variant_is_tolerant(problem->variant) ? "The tolerant problem" : "The problem";
}

static vc_code describe_bounds(const vc_model *problem, const vc_conclusion *conclusion,
                               FILE *out) {
    const vc_end *lower = &conclusion->lower;
    const vc_end *upper = &conclusion->upper;
    const vc_end *primal = problem->maximise ? lower : upper;
    if (!primal->infinite && !primal->assumed) {
        fprintf(out, "%s is feasible.\n", problem_name(problem));
    }
    int digits = telling_digits(conclusion);
    VC_TRY(describe_end(lower, false, digits, out));
    VC_TRY(describe_end(upper, true, digits, out));
    if (conclusion->contradictory) {
        fputs("These bounds cross: an assumption is false, or there is a duality gap.\n", out);
    } else if (conclusion->gap == 0 && !lower->assumed && !upper->assumed) {
        gmp_fprintf(out, "The optimal value is exactly %Qd.\n", lower->value);
    }
    return vc_describe_root(conclusion, out);
}

static void describe_status(const vc_model *problem, const vc_certificate *certificate,
                            vc_status status, FILE *out) {
    if (status == VC_INFEASIBLE) {
        fprintf(out, "%s is infeasible.\n", problem_name(problem));
    } else if (status == VC_UNBOUNDED) {
        fprintf(out, "%s is feasible and unbounded.\n", problem_name(problem));
    }
    bool strict = false;
    bool ray = false;
    for (int k = 0; k < certificate->claim_count; k++) {
        const vc_claim *claim = certificate->claims[k];
        strict |= claim->subject.name[0] == '\0' && claim->strict;
        ray |= claim->subject.name[0] == '\0' && claim->goal == VC_GOAL_RAY;
    }
    if (strict) {
        fprintf(out, "%s is strictly feasible.\n", problem_name(problem));
    }
    fputs(ray ? "An improving ray exists, so the dual is infeasible.\n" : "", out);
}

vc_code vc_check_describe(const vc_model *problem, const vc_certificate *certificate, FILE *out) {
    vc_conclusion conclusion;
    vc_code code = vc_conclude(problem, certificate, DIGITS, &conclusion);
    if (code == VC_OK) {
        describe_setting(problem, certificate, out);
        describe_status(problem, certificate, conclusion.status, out);
        code = describe_bounds(problem, &conclusion, out);
        vc_derived_describe(problem, certificate, out);
    }
    vc_conclusion_clear(&conclusion);
    return code;
}
