/* Constraints that were meant to be just feasible, as when supply equals demand, or when distances
 * fix a matrix of low rank. An elastic model lets the rounded constants move. For an LP its exact
 * optimum is the least change. Otherwise a point well inside it gives a change that will do. */
#include "commands/snap/budgets.h"
#include "commands/snap/snap.h"
#include "derive/subjects/copy.h"
#include "search/search.h"

#include <math.h>

static bool may_move(const vc_entry *entry) {
    return entry->place.part == VC_PART_LINEAR && entry->place.row >= 0 && entry->place.first < 0 &&
           entry->is_long && fabs(entry->value.value) > VC_SMALLEST_MAGNITUDE / VC_SNAP_COMPUTED;
}

static bool is_polyhedral(const vc_model *model) {
    return !vc_model_has_cone(model) && !vc_model_has_quadratic_rows(model);
}

/* Two variables raise and lower the constant, relatively. Unequal costs keep the changes few, and a
 * simple number is the last to change. */
static void add_costly_change(vc_builder *builder, const vc_entry *entry) {
    for (int sign = -1; sign <= 1; sign += 2) {
        int j = vc_append_at_least(builder, VC_VARIABLES, 0);
        vc_builder_add(builder, entry->place.row, j,
                       vc_number_of(ldexp(sign, ilogb(entry->value.value))));
        vc_builder_add(builder, VC_OBJECTIVE_ROW, j,
                       vc_number_of((entry->is_ragged ? 1 : 16) * (1 + j % 251 / 256.0)));
    }
}

static void add_bounded_change(vc_builder *builder, const vc_entry *entry) {
    int j = vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(-1), vc_number_of(1));
    vc_builder_add(builder, entry->place.row, j,
                   vc_number_of(ldexp(2, ilogb(VC_SNAP_COMPUTED * entry->value.value))));
}

static vc_code elastic_model(const vc_sheet *sheet, const vc_model *model, vc_model **out) {
    vc_builder *builder = vc_builder_new();
    VC_TRY(builder ? VC_OK : VC_NO_MEMORY);
    vc_copy_constraints(builder, model);
    for (int k = 0; k < sheet->count; k++) {
        if (may_move(&sheet->entries[k])) {
            (is_polyhedral(model) ? add_costly_change : add_bounded_change)(builder,
                                                                            &sheet->entries[k]);
        }
    }
    return vc_builder_finish(builder, out, NULL);
}

/* Adds the changes that a point of the elastic model stands for, or with -1 takes them back. */
static vc_code apply(vc_sheet *sheet, const vc_model *elastic, const vc_point *point, int sign) {
    mpq_t change;
    mpq_t unit;
    mpq_inits(change, unit, NULL);
    vc_code code = VC_OK;
    for (int j = sheet->model->variables.size; code == VC_OK && j < point->size; j++) {
        int k = elastic->a.start[j];
        if (vc_point_get(point, j, change) && mpq_sgn(change) != 0) {
            mpq_set_d(unit, sign * elastic->a.value[k].value);
            mpq_mul(change, change, unit);
            code = vc_sheet_add(sheet, vc_linear_spot(elastic->a.index[k], VC_CONSTANT_COLUMN),
                                change, VC_SNAP_BALANCE);
        }
    }
    mpq_clears(change, unit, NULL);
    return code;
}

static bool is_within(const vc_point *point, int first, double limit) {
    for (int j = first; j < point->size; j++) {
        if (!(fabs(point->exact ? mpq_get_d(point->exact[j]) : point->value[j]) <= limit)) {
            return false;
        }
    }
    return point->size > first;
}

/* VC_OK if the goal is proven for the sheet's constraints. */
static vc_code prove(const vc_sheet *sheet, const vc_effort *effort, vc_goal goal) {
    vc_model *model = NULL;
    VC_TRY(vc_sheet_model(sheet, &model, NULL));
    vc_findings findings;
    vc_code code = vc_findings_init(&findings, model, NULL, 0);
    code = code == VC_OK ? vc_decide_feasibility(&findings, effort, vc_search) : code;
    code = code == VC_OK && !vc_findings_has(&findings, goal) ? VC_UNPROVEN : code;
    vc_findings_clear(&findings);
    vc_model_free(model);
    return code;
}

static vc_code change_least(vc_sheet *sheet, vc_findings *elastic, const vc_effort *effort) {
    VC_TRY(vc_prove_exact_optimum(elastic, effort, NULL));
    const vc_claim *best = vc_ledger_best(elastic->ledger, VC_GOAL_UPPER);
    bool is_small = best && best->step_count == 0 &&
                    is_within(&best->witness.point, sheet->model->variables.size, VC_SNAP_WIDEST);
    return is_small ? apply(sheet, elastic->model, &best->witness.point, 1) : VC_UNPROVEN;
}

static vc_code change_enough(vc_sheet *sheet, vc_findings *elastic, const vc_effort *effort) {
    VC_TRY(vc_search(elastic, effort, NULL));
    const vc_claim *best = vc_ledger_best(elastic->ledger, VC_GOAL_UPPER);
    VC_TRY(best ? VC_OK : VC_UNPROVEN);
    /* The witness is the more precise. Steps that keep its size mostly keep its variables. */
    const vc_point *found = best->witness.point.size == elastic->model->variables.size
                                ? &best->witness.point
                                : &elastic->estimate.x;
    vc_point point = {found->size, found->value, NULL};
    VC_TRY(is_within(&point, sheet->model->variables.size, 2) ? VC_OK : VC_UNPROVEN);
    VC_TRY(apply(sheet, elastic->model, &point, 1));
    vc_code code = prove(sheet, effort, VC_GOAL_UPPER);
    VC_TRY(code == VC_OK ? VC_OK : apply(sheet, elastic->model, &point, -1));
    return code;
}

static vc_code restore(vc_sheet *sheet, const vc_effort *effort) {
    VC_TRY(prove(sheet, effort, VC_GOAL_INFEASIBLE));
    vc_model *model = NULL;
    vc_model *elastic = NULL;
    VC_TRY(vc_sheet_model(sheet, &model, NULL));
    vc_code code = elastic_model(sheet, model, &elastic);
    vc_model_free(model);
    VC_TRY(code);
    vc_findings findings;
    code = vc_findings_init(&findings, elastic, NULL, 0);
    if (code == VC_OK) {
        code = (is_polyhedral(elastic) ? change_least : change_enough)(sheet, &findings, effort);
    }
    vc_findings_clear(&findings);
    vc_model_free(elastic);
    return code;
}

vc_code vc_mend_balance(vc_sheet *sheet, const vc_effort *effort) {
    bool has_choice = false;
    for (int k = 0; k < sheet->count; k++) {
        const vc_entry *entry = &sheet->entries[k];
        has_choice =
            has_choice || (may_move(entry) && (entry->is_ragged || is_polyhedral(sheet->model)));
    }
    vc_code code = has_choice ? restore(sheet, effort) : VC_OK;
    return code == VC_NO_MEMORY || code == VC_STOPPED ? code : VC_OK;
}
