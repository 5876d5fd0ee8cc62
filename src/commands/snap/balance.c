/* Linear inequalities that were meant to be just feasible, as when supply equals demand. An LP,
 * solved exactly, finds the least change of the constants that makes them so. */
#include "commands/snap/budgets.h"
#include "commands/snap/snap.h"
#include "derive/subjects/copy.h"
#include "search/search.h"

#include <math.h>

static bool may_move(const vc_entry *entry) {
    return entry->place.part == VC_PART_LINEAR && entry->place.row >= 0 && entry->place.first < 0 &&
           entry->is_long && entry->value.value != 0;
}

/* Each constant that may move gets two variables, which raise and lower it relatively. */
static vc_code elastic_model(const vc_sheet *sheet, const vc_model *model, vc_model **out) {
    vc_builder *builder = vc_builder_new();
    VC_TRY(builder ? VC_OK : VC_NO_MEMORY);
    vc_copy_linear_constraints(builder, model);
    for (int k = 0; k < sheet->count; k++) {
        const vc_entry *entry = &sheet->entries[k];
        for (int sign = -1; may_move(entry) && sign <= 1; sign += 2) {
            int j = vc_append_at_least(builder, VC_VARIABLES, 0);
            vc_builder_add(builder, entry->place.row, j,
                           vc_number_of(ldexp(sign, ilogb(entry->value.value))));
            /* Unequal costs make the change a single one. A simple number is the last to change. */
            double cost = (entry->is_ragged ? 1 : 16) * (1 + j % 251 / 256.0);
            vc_builder_add(builder, VC_OBJECTIVE_ROW, j, vc_number_of(cost));
        }
    }
    return vc_builder_finish(builder, out, NULL);
}

static vc_code apply(vc_sheet *sheet, const vc_model *elastic, const vc_point *point) {
    int first = sheet->model->variables.size;
    mpq_t change;
    mpq_t unit;
    mpq_inits(change, unit, NULL);
    vc_code code = VC_OK;
    for (int j = first; code == VC_OK && j < point->size; j++) {
        code = vc_point_get(point, j, change) && mpq_get_d(change) <= VC_SNAP_WIDEST ? VC_OK
                                                                                     : VC_UNPROVEN;
    }
    for (int j = first; code == VC_OK && j < point->size; j++) {
        int k = elastic->a.start[j];
        vc_point_get(point, j, change);
        vc_number_to_mpq(elastic->a.value[k], unit);
        mpq_mul(change, change, unit);
        if (mpq_sgn(change) != 0) {
            code = vc_sheet_add(sheet, vc_linear_spot(elastic->a.index[k], VC_CONSTANT_COLUMN),
                                change, VC_SNAP_BALANCE);
        }
    }
    mpq_clears(change, unit, NULL);
    return code;
}

static vc_code restore(vc_sheet *sheet, const vc_model *model, const vc_effort *effort) {
    vc_model *elastic = NULL;
    VC_TRY(elastic_model(sheet, model, &elastic));
    vc_findings findings;
    vc_code code = vc_findings_init(&findings, elastic, NULL, 0);
    code = code == VC_OK ? vc_prove_exact_optimum(&findings, effort, NULL) : code;
    const vc_claim *best = code == VC_OK ? vc_ledger_best(findings.ledger, VC_GOAL_UPPER) : NULL;
    if (best && best->step_count == 0) {
        code = apply(sheet, elastic, &best->witness.point);
    }
    vc_findings_clear(&findings);
    vc_model_free(elastic);
    return code;
}

vc_code vc_mend_balance(vc_sheet *sheet, const vc_effort *effort) {
    const vc_model *written = sheet->model;
    bool has_choice = false;
    for (int k = 0; k < sheet->count; k++) {
        has_choice = has_choice || may_move(&sheet->entries[k]);
    }
    if (!has_choice || vc_model_has_cone(written) || vc_model_has_quadratic_rows(written)) {
        return VC_OK;
    }
    vc_model *model = NULL;
    VC_TRY(vc_sheet_model(sheet, &model, NULL));
    vc_findings findings;
    vc_code code = vc_findings_init(&findings, model, NULL, 0);
    code = code == VC_OK ? vc_decide_feasibility(&findings, effort, vc_search) : code;
    if (code == VC_OK && !vc_findings_has(&findings, VC_GOAL_UPPER)) {
        code = restore(sheet, model, effort);
    }
    vc_findings_clear(&findings);
    vc_model_free(model);
    return code == VC_NO_MEMORY || code == VC_STOPPED ? code : VC_OK;
}
