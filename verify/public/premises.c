/* Assumptions in the options, and problems with radii. */
#include "vericone/premises.h"

#include "derive/assume/limits.h"
#include "derive/family.h"
#include "public/handles.h"

#include <string.h>

static vc_code read_bound(double bound, const char *exact, mpq_ptr out, vc_error *error) {
    vc_pool pool = {0};
    vc_number number;
    vc_code code = vc_number_given(&pool, bound, exact, false, &number, error);
    if (code == VC_OK) {
        vc_number_to_mpq(number, out);
    }
    vc_pool_clear(&pool);
    if (code == VC_OK || code == VC_NO_MEMORY) {
        return code;
    }
    return vc_fail(error, VC_BAD_INPUT,
                   "an assumed bound must be 0 or a number from " VC_MAGNITUDES);
}

static vc_code append(vc_options *options, const vc_assumption *assumption, vc_error *error) {
    size_t count = (size_t)options->assumption_count;
    /* The array always has room for a power of two. */
    if ((count & (count - 1)) == 0) {
        vc_assumption *grown =
            realloc(options->assumptions, (count ? 2 * count : 1) * sizeof *assumption);
        if (!grown) {
            return vc_fail(error, VC_NO_MEMORY, "out of memory");
        }
        options->assumptions = grown;
    }
    options->assumptions[options->assumption_count++] = *assumption;
    return VC_OK;
}

vc_code vc_options_assume(vc_options *options, const vc_problem *problem, vc_assumed_side side,
                          vc_space_kind space, vc_assumed_measure measure, int64_t index,
                          double bound, const char *exact, vc_error *error) {
    static const vc_limit_kind kinds[] = {VC_LIMIT_ENTRY, VC_LIMIT_EIGENVALUE, VC_LIMIT_TRACE};
    if (!options || !problem || (unsigned)side > VC_ASSUME_DUAL ||
        (unsigned)space > VC_SPACE_ROWS || (unsigned)measure > VC_ASSUME_TRACE) {
        return vc_fail(error, VC_BAD_INPUT,
                       "an assumption needs options, a problem, a side, a space and a measure");
    }
    bool is_row = space == VC_SPACE_ROWS;
    const vc_space *coordinates = is_row ? &problem->model->rows : &problem->model->variables;
    if (index < VC_EVERY || index >= coordinates->size) {
        return vc_fail(error, VC_BAD_INPUT, "an assumption is about a %s that does not exist",
                       is_row ? "row" : "variable");
    }
    if (index != VC_EVERY && measure != VC_ASSUME_MAGNITUDE) {
        index = vc_space_block(coordinates, (int)index) - coordinates->blocks;
    }
    vc_assumption assumption = {.dual = side == VC_ASSUME_DUAL,
                                .is_row = is_row,
                                .kind = kinds[measure],
                                .index = (int)index};
    mpq_init(assumption.bound);
    vc_code code = read_bound(bound, exact, assumption.bound, error);
    code = code == VC_OK ? vc_assumption_check(problem->model, &assumption, error) : code;
    code = code == VC_OK ? append(options, &assumption, error) : code;
    if (code != VC_OK) {
        mpq_clear(assumption.bound);
    }
    return code;
}

static vc_code widen(const vc_problem *problem, vc_radius_kind kind,
                     const double radii[VC_PART_COUNT], vc_problem **out, vc_error *error) {
    vc_radius_rule rules[VC_PART_COUNT];
    for (int part = 0; part < VC_PART_COUNT; part++) {
        if (!(radii[part] >= 0 && radii[part] <= VC_LARGEST_MAGNITUDE)) {
            return vc_fail(error, VC_BAD_INPUT, "a radius must be a number from 0 to 1e308");
        }
        rules[part].kind = kind == VC_RADIUS_RELATIVE ? VC_RULE_RELATIVE : VC_RULE_ABSOLUTE;
        rules[part].kind = radii[part] > 0 ? rules[part].kind : VC_RULE_NONE;
        rules[part].radius = radii[part];
    }
    if (vc_reading_has(problem->model->reading, VC_READ_QUADRATIC_CONES) &&
        (radii[VC_PART_MATRIX] > 0 || radii[VC_PART_OFFSETS] > 0)) {
        return vc_fail(error, VC_UNSUPPORTED,
                       "a quadratic row that is read as a cone allows radii only on the objective");
    }
    vc_builder *builder = vc_builder_new();
    if (builder) {
        vc_builder_widen(builder, problem->model, rules);
    }
    vc_model *family = NULL;
    VC_TRY(vc_builder_finish(builder, &family, error));
    if (vc_model_inherit(family, problem->model) != VC_OK) {
        vc_model_free(family);
        return vc_fail(error, VC_NO_MEMORY, "out of memory");
    }
    return vc_problem_wrap(family, problem, out, error);
}

vc_code vc_problem_widen(const vc_problem *problem, vc_radius_kind kind, double matrix_radius,
                         double constant_radius, double objective_radius, vc_problem **out,
                         vc_error *error) {
    if (!problem || !out || (unsigned)kind > VC_RADIUS_RELATIVE) {
        return vc_fail(error, VC_BAD_INPUT,
                       "widening needs a problem, a kind of radius and a place for the family");
    }
    *out = NULL;
    if (vc_model_is_family(problem->model)) {
        return vc_fail(error, VC_UNSUPPORTED, "a problem with %s takes no further radii",
                       vc_family_noun(problem->model));
    }
    vc_modes modes;
    vc_modes_enter(&modes);
    vc_code code =
        widen(problem, kind, (const double[]){matrix_radius, constant_radius, objective_radius},
              out, error);
    vc_modes_leave(&modes);
    return code;
}

vc_code vc_problem_widen_text(const vc_problem *problem, vc_radius_kind kind,
                              const char *matrix_radius, const char *constant_radius,
                              const char *objective_radius, vc_problem **out, vc_error *error) {
    const char *texts[VC_PART_COUNT] = {matrix_radius, constant_radius, objective_radius};
    double radii[VC_PART_COUNT];
    for (int part = 0; part < VC_PART_COUNT; part++) {
        bool is_valid = texts[part] && vc_rounded_text(texts[part], false) >= 0;
        radii[part] = is_valid ? vc_rounded_text(texts[part], true) : texts[part] ? NAN : 0;
    }
    return vc_problem_widen(problem, kind, radii[0], radii[1], radii[2], out, error);
}
