#include "commands/snap/snap.h"

#include "commands/snap/budgets.h"
#include "commands/snap/numbers.h"

static bool may_be_rounded(const vc_sheet *sheet) {
    for (int k = 0; k < sheet->count; k++) {
        if (sheet->entries[k].is_long) {
            return true;
        }
    }
    return false;
}

vc_code vc_snap(const vc_model *model, const vc_effort *effort, bool is_quick, vc_snapping *out) {
    *out = (vc_snapping){0};
    vc_sheet *sheet = &out->sheet;
    VC_TRY(vc_sheet_init(sheet, model));
    if (!may_be_rounded(sheet)) {
        return VC_OK;
    }
    double work = is_quick ? VC_CAUSE_WORK : VC_SNAP_WORK;
    for (vc_grid_kind kind = 0; kind < VC_GRID_COUNT; kind++) {
        VC_TRY(vc_list_broken(out, kind, effort, work));
    }
    VC_TRY(vc_snap_numbers(sheet));
    bool changed = true;
    for (int round = 0; changed && round < (is_quick ? 1 : VC_SNAP_ROUNDS); round++) {
        changed = false;
        for (vc_grid_kind kind = 0; kind < VC_GRID_COUNT; kind++) {
            VC_TRY(vc_mend_dependencies(sheet, kind, effort, work, &changed));
        }
    }
    VC_TRY(vc_mend_convexity(sheet, effort, work));
    return is_quick ? VC_OK : vc_mend_balance(sheet, effort);
}

void vc_snapping_clear(vc_snapping *snapping) {
    for (int k = 0; k < snapping->broken_count; k++) {
        vc_combination_clear(&snapping->broken[k].terms);
    }
    free(snapping->broken);
    vc_sheet_clear(&snapping->sheet);
}
