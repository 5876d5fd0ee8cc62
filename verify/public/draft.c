/* Drafts: the caller's arrays, checked and handed to a builder. */
#include "model/cone.h"
#include "model/formula.h"
#include "public/handles.h"

#include <limits.h>
#include <string.h>

vc_draft *vc_draft_new(void) {
    vc_draft *draft = VC_NEW(vc_draft, 1);
    if (draft) {
        draft->builder = vc_builder_new();
    }
    if (draft && !draft->builder) {
        free(draft);
        return NULL;
    }
    return draft;
}

void vc_draft_free(vc_draft *draft) {
    if (draft) {
        vc_builder_free(draft->builder);
        free(draft);
    }
}

vc_code vc_draft_finish(vc_draft *draft, vc_problem **out, vc_error *error) {
    *out = NULL;
    if (!draft) {
        return vc_fail(error, VC_NO_MEMORY, "out of memory");
    }
    vc_code code = draft->code;
    vc_model *model = NULL;
    if (code == VC_OK) {
        vc_modes modes;
        vc_modes_enter(&modes);
        code = vc_builder_finish(draft->builder, &model, error);
        vc_modes_leave(&modes);
        draft->builder = NULL;
    } else {
        vc_explain(error, "%s", draft->error.message);
    }
    vc_draft_free(draft);
    return code == VC_OK ? vc_problem_wrap(model, NULL, out, error) : code;
}

bool vc_draft_require(vc_draft *draft, bool holds, const char *message) {
    if (draft && draft->code == VC_OK && !holds) {
        draft->code = vc_fail(&draft->error, VC_BAD_INPUT, "%s", message);
    }
    return draft && draft->code == VC_OK;
}

/* The builder checks indices against the sizes; this only keeps them within an int. */
static int narrow(vc_draft *draft, int64_t index) {
    return vc_draft_require(draft, index >= -1 && index < INT_MAX, "an index is out of range")
               ? (int)index
               : 0;
}

/* `absent` stands for an array that is NULL: an infinity for an end, and NaN for a coefficient. */
static vc_number number_at(vc_draft *draft, const double *values, const char *const *exact,
                           int64_t k, double absent) {
    vc_number number;
    vc_error cause;
    vc_code code = vc_number_given(vc_builder_pool(draft->builder), values ? values[k] : absent,
                                   exact ? exact[k] : NULL, isinf(absent), &number, &cause);
    if (code != VC_OK && draft->code == VC_OK) {
        draft->code =
            vc_fail(&draft->error, code, "position %lld: %s", (long long)k, cause.message);
    }
    return code == VC_OK ? number : vc_number_of(0);
}

static vc_number coefficient_at(vc_draft *draft, const double *values, const char *const *exact,
                                int64_t k) {
    return number_at(draft, values, exact, k, NAN);
}

static bool can_append(vc_draft *draft, vc_space_kind space, int64_t count) {
    return vc_draft_require(draft, vc_is_space(space), "the space is neither variables nor rows") &&
           vc_draft_require(draft, count >= 0 && count < INT_MAX - draft->size[space],
                            "a size is out of range");
}

void vc_draft_maximise(vc_draft *draft) {
    if (draft) {
        vc_builder_maximise(draft->builder, true);
    }
}

int64_t vc_draft_add_box(vc_draft *draft, vc_space_kind space, int64_t count, const double *lower,
                         const double *upper, const char *const *exact_lower,
                         const char *const *exact_upper) {
    if (!can_append(draft, space, count)) {
        return 0;
    }
    int first = (int)draft->size[space];
    vc_builder_box(draft->builder, vc_space_id_of(space), (int)count, vc_number_of(-INFINITY),
                   vc_number_of(INFINITY));
    draft->size[space] += count;
    for (int k = 0; (lower || upper || exact_lower || exact_upper) && k < count; k++) {
        vc_builder_set_bounds(draft->builder, vc_space_id_of(space), first + k,
                              number_at(draft, lower, exact_lower, k, -INFINITY),
                              number_at(draft, upper, exact_upper, k, INFINITY));
    }
    return first;
}

static int64_t add_cone(vc_draft *draft, vc_space_kind space, vc_set_kind kind, int64_t size,
                        int weight_count, const vc_number *weights) {
    bool fits = size >= 0 && size < INT_MAX;
    int64_t count = fits ? vc_cone_of(kind)->coordinates((int)size, weight_count) : -1;
    if (!can_append(draft, space, count)) {
        return 0;
    }
    vc_builder_cone(draft->builder, vc_space_id_of(space), kind, (int)size, weight_count, weights);
    draft->size[space] += count;
    return draft->size[space] - count;
}

int64_t vc_draft_add_cone(vc_draft *draft, vc_space_kind space, vc_set_kind kind, int64_t size) {
    bool plain = kind != VC_SET_BOX && vc_cone_of(kind) && !vc_cone_of(kind)->has_weights;
    if (!vc_draft_require(draft, plain, "vc_draft_add_cone takes a cone with no parameters")) {
        return 0;
    }
    return add_cone(draft, space, kind, size, 0, NULL);
}

int64_t vc_draft_add_power_cone(vc_draft *draft, vc_space_kind space, vc_set_kind kind,
                                int64_t size, int64_t weight_count, const double *weights,
                                const char *const *exact) {
    bool power = vc_cone_of(kind) && vc_cone_of(kind)->has_weights;
    if (!vc_draft_require(draft, power, "vc_draft_add_power_cone takes a power cone") ||
        !vc_draft_require(draft, weight_count > 0 && weight_count <= size && size < INT_MAX,
                          "a power cone needs between one and `size` weights")) {
        return 0;
    }
    vc_number *numbers = VC_NEW(vc_number, weight_count);
    if (!numbers) {
        draft->code = vc_fail(&draft->error, VC_NO_MEMORY, "out of memory");
        return 0;
    }
    for (int64_t k = 0; k < weight_count; k++) {
        numbers[k] = coefficient_at(draft, weights, exact, k);
    }
    int64_t first = add_cone(draft, space, kind, size, (int)weight_count, numbers);
    free(numbers);
    return first;
}

static bool has_entries(vc_draft *draft, int64_t count, bool arrays_given) {
    return vc_draft_require(draft, count == 0 || (count > 0 && arrays_given),
                            "a count is negative, or an array is missing");
}

void vc_draft_add_entries(vc_draft *draft, int64_t count, const int64_t *rows,
                          const int64_t *columns, const double *values, const char *const *exact) {
    for (int64_t k = 0; has_entries(draft, count, rows && columns) && rows && columns && k < count;
         k++) {
        int row = narrow(draft, rows[k]);
        int column = narrow(draft, columns[k]);
        if (exact && exact[k] && vc_is_formula(exact[k], strlen(exact[k]))) {
            vc_builder_add_formula(draft->builder, row, column, exact[k], strlen(exact[k]), 1);
        } else {
            vc_builder_add(draft->builder, row, column, coefficient_at(draft, values, exact, k));
        }
    }
}

/* The exact midpoint, and a double that is at least the exact radius. */
static void add_interval(vc_draft *draft, int row, int column, vc_number lower, vc_number upper) {
    mpq_t middle;
    mpq_t radius;
    mpq_inits(middle, radius, NULL);
    vc_number_to_mpq(lower, radius);
    vc_number_to_mpq(upper, middle);
    mpq_sub(radius, middle, radius);
    mpq_div_2exp(radius, radius, 1);
    mpq_sub(middle, middle, radius);
    if (vc_draft_require(draft, mpq_sgn(radius) >= 0,
                         "an interval's lower end exceeds its upper")) {
        double above = fmax(vc_rounded(radius, true), VC_SMALLEST_MAGNITUDE);
        vc_builder_add_interval(draft->builder, row, column,
                                vc_builder_number(draft->builder, middle),
                                mpq_sgn(radius) > 0 ? above : 0);
    }
    mpq_clears(middle, radius, NULL);
}

void vc_draft_add_intervals(vc_draft *draft, int64_t count, const int64_t *rows,
                            const int64_t *columns, const double *lower, const double *upper) {
    for (int64_t k = 0; has_entries(draft, count, rows && columns) && rows && columns && k < count;
         k++) {
        add_interval(draft, narrow(draft, rows[k]), narrow(draft, columns[k]),
                     coefficient_at(draft, lower, NULL, k), coefficient_at(draft, upper, NULL, k));
    }
}

void vc_draft_add_quadratic(vc_draft *draft, int64_t row, int64_t count, const int64_t *first,
                            const int64_t *second, const double *values, const char *const *exact) {
    for (int64_t k = 0; has_entries(draft, count, first && second) && first && second && k < count;
         k++) {
        vc_builder_quadratic(draft->builder, narrow(draft, row), narrow(draft, first[k]),
                             narrow(draft, second[k]), coefficient_at(draft, values, exact, k));
    }
}

void vc_draft_set_name(vc_draft *draft, vc_space_kind space, int64_t index, const char *name) {
    if (vc_draft_require(draft, vc_is_space(space) && name, "a name needs a space and a text")) {
        vc_builder_name(draft->builder, vc_space_id_of(space), narrow(draft, index), name);
    }
}

void vc_draft_mark_integer(vc_draft *draft, int64_t variable) {
    if (draft) {
        vc_builder_integer(draft->builder, narrow(draft, variable));
    }
}
