#include "integer/lp.h"

#include "integer/budgets.h"

#include <coin/Clp_C_Interface.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <string.h>

enum { FREE = 0, BASIC = 1, AT_UPPER = 2, AT_LOWER = 3, STATUS_BITS = 7 };
enum { CLP_OPTIMAL, CLP_INFEASIBLE, CLP_UNBOUNDED, CLP_STOPPED };

static double power_near(double size) {
    return size > 0 && isfinite(size) ? exp2(fmax(-900, fmin(900, logb(size)))) : 1;
}

/* An end that is too large for Clp is relaxed. */
static double safe_end(double end, bool is_upper) {
    double outward = is_upper ? end : -end;
    outward = outward < LP_LARGEST ? fmax(outward, -LP_LARGEST) : DBL_MAX;
    return is_upper ? outward : -outward;
}

static void load_ends(vc_lp *lp, const double *lower, const double *upper) {
    for (int c = 0; c < lp->columns; c++) {
        int j = lp->variable_of[c];
        lp->ends[0][c] = safe_end(lower[j] / lp->program->scale[j], false);
        lp->ends[1][c] = safe_end(upper[j] / lp->program->scale[j], true);
    }
}

/* The cost of a variable with one end leans towards the other, so that its true reduced cost has
 * the sign that a proof needs. */
static void scale_costs(vc_lp *lp, const double *cost, double *scaled) {
    double largest = 0;
    double logarithms = 0;
    int count = 0;
    for (int c = 0; c < lp->columns; c++) {
        int j = lp->variable_of[c];
        scaled[c] = fmax(-DBL_MAX, fmin(DBL_MAX, cost[j] * lp->program->scale[j]));
        largest = fmax(largest, fabs(scaled[c]));
        logarithms += scaled[c] != 0 ? logb(scaled[c]) : 0;
        count += scaled[c] != 0;
    }
    double typical = count > 0 ? exp2(logarithms / count) : 1;
    lp->cost_scale = power_near(fmax(typical / LP_TYPICAL_COST, largest / LP_LARGEST_COST));
    for (int c = 0; c < lp->columns; c++) {
        int side = (lp->ends[0][c] == -DBL_MAX) - (lp->ends[1][c] == DBL_MAX);
        scaled[c] = fmax(-LP_LARGEST, fmin(LP_LARGEST, scaled[c] / lp->cost_scale));
        scaled[c] += side * LP_LEAN * fmax(fabs(scaled[c]), LP_TYPICAL_COST);
    }
}

static vc_code load(vc_lp *lp, const double *cost, const double *lower, const double *upper) {
    lp->constant = cost == lp->program->cost ? lp->program->constant : 0;
    for (int j = 0; j < lp->program->columns; j++) {
        bool is_fixed = lower[j] >= upper[j];
        lp->column_of[j] = is_fixed ? -1 : lp->columns;
        if (is_fixed) {
            lp->x[j] = lower[j];
            lp->constant += cost[j] * lower[j];
        } else {
            lp->variable_of[lp->columns++] = j;
        }
    }
    double *scaled = VC_NEW(double, lp->columns);
    CoinBigIndex *starts = VC_NEW(CoinBigIndex, lp->columns + 1);
    if (scaled && starts) {
        load_ends(lp, lower, upper);
        scale_costs(lp, cost, scaled);
        lp->clp = Clp_newModel();
        Clp_setLogLevel(lp->clp, 0);
        Clp_loadProblem(lp->clp, lp->columns, 0, starts, NULL, NULL, lp->ends[0], lp->ends[1],
                        scaled, NULL, NULL);
        Clp_scaling(lp->clp, 0);
        Clp_setPrimalTolerance(lp->clp, LP_PRIMAL_TOLERANCE);
        Clp_setDualTolerance(lp->clp, LP_DUAL_TOLERANCE);
    }
    free(scaled);
    free(starts);
    return lp->clp ? VC_OK : VC_NO_MEMORY;
}

vc_code vc_lp_new(const vc_program *program, const vc_effort *effort, const double *cost,
                  const double *lower, const double *upper, vc_lp **out) {
    int n = program->columns;
    vc_lp *lp = *out = VC_NEW(vc_lp, 1);
    VC_TRY(lp ? VC_OK : VC_NO_MEMORY);
    *lp = (vc_lp){.program = program,
                  .effort = effort,
                  .variable_of = VC_NEW(int, n),
                  .column_of = VC_NEW(int, n),
                  .ends = {VC_NEW(double, n), VC_NEW(double, n)},
                  .x = VC_NEW(double, n)};
    bool has_room = lp->variable_of && lp->column_of && lp->ends[0] && lp->ends[1] && lp->x;
    vc_code code = has_room ? load(lp, cost, lower, upper) : VC_NO_MEMORY;
    if (code != VC_OK) {
        vc_lp_free(lp);
        *out = NULL;
    }
    return code;
}

void vc_lp_free(vc_lp *lp) {
    if (!lp) {
        return;
    }
    if (lp->clp) {
        Clp_deleteModel(lp->clp);
    }
    free(lp->variable_of);
    free(lp->column_of);
    free(lp->rows);
    free(lp->row_of);
    free(lp->ends[0]);
    free(lp->ends[1]);
    free(lp->x);
    free(lp->y_index);
    free(lp->y_value);
    free((void *)lp->y_rows);
    free(lp);
}

void vc_lp_maximise(vc_lp *lp, const double *direction) {
    double *cost = Clp_objective(lp->clp);
    for (int c = 0; c < lp->columns; c++) {
        int j = lp->variable_of[c];
        int side = (lp->ends[0][c] == -DBL_MAX) - (lp->ends[1][c] == DBL_MAX);
        cost[c] = side * LP_LEAN - direction[j] * lp->program->scale[j];
    }
    lp->cost_scale = 1;
}

typedef struct {
    int count;
    double *lower, *upper, *value;
    CoinBigIndex *start;
    int *index;
} batch;

static double row_scale(const vc_lp *lp, const vc_constraint *line) {
    double largest = 0;
    double least = INFINITY;
    for (int k = 0; k < line->count; k++) {
        double size = fabs(line->value[k]) * lp->program->scale[line->index[k]];
        if (lp->column_of[line->index[k]] >= 0) {
            largest = fmax(largest, size);
            least = fmin(least, size);
        }
    }
    return 1 / power_near(fmax(sqrt(largest * least), largest / LP_LARGEST_ENTRY));
}

static void append(vc_lp *lp, const vc_constraint *line, batch *rows) {
    double scale = row_scale(lp, line);
    double fixed = 0;
    CoinBigIndex end = rows->start[rows->count];
    for (int k = 0; k < line->count; k++) {
        int j = line->index[k];
        double value = line->value[k] * scale * lp->program->scale[j];
        if (lp->column_of[j] < 0) {
            fixed += line->value[k] * lp->x[j];
        } else if (fabs(value) > LP_SMALLEST_ENTRY) {
            rows->index[end] = lp->column_of[j];
            rows->value[end++] = fmax(-LP_LARGEST, fmin(LP_LARGEST, value));
        }
    }
    rows->lower[rows->count] = safe_end((line->lower - fixed) * scale, false);
    rows->upper[rows->count] =
        fmax(rows->lower[rows->count], safe_end((line->upper - fixed) * scale, true));
    rows->start[++rows->count] = end;
    lp->row_of[line->slot] = lp->row_count;
    lp->rows[lp->row_count++] = (vc_lp_row){line, scale, 0};
}

static vc_code reserve_rows(vc_lp *lp, size_t count, size_t slots) {
    size_t known = lp->slot_count;
    VC_TRY(vc_reserve(&lp->row_of, &lp->slot_count, slots, sizeof *lp->row_of));
    for (size_t slot = known; slot < lp->slot_count; slot++) {
        lp->row_of[slot] = -1;
    }
    VC_TRY(vc_reserve(&lp->y_index, &lp->y_capacity[0], count, sizeof *lp->y_index));
    VC_TRY(vc_reserve(&lp->y_value, &lp->y_capacity[1], count, sizeof *lp->y_value));
    VC_TRY(vc_reserve((void *)&lp->y_rows, &lp->y_capacity[2], count, sizeof(void *)));
    return vc_reserve(&lp->rows, &lp->row_capacity, count, sizeof *lp->rows);
}

vc_code vc_lp_add(vc_lp *lp, const vc_constraint *const *lines, int count) {
    size_t terms = 0;
    size_t slots = 0;
    for (int k = 0; k < count; k++) {
        if (!vc_lp_has(lp, lines[k])) {
            terms += (size_t)lines[k]->count;
            slots = (size_t)lines[k]->slot < slots ? slots : (size_t)lines[k]->slot + 1;
        }
    }
    if (slots == 0) {
        return VC_OK;
    }
    VC_TRY(reserve_rows(lp, (size_t)lp->row_count + (size_t)count, slots));
    batch rows = {.lower = VC_NEW(double, count),
                  .upper = VC_NEW(double, count),
                  .value = VC_NEW(double, terms),
                  .start = VC_NEW(CoinBigIndex, count + 1),
                  .index = VC_NEW(int, terms)};
    bool has_room = rows.lower && rows.upper && rows.value && rows.start && rows.index;
    for (int k = 0; has_room && k < count; k++) {
        if (!vc_lp_has(lp, lines[k])) {
            append(lp, lines[k], &rows);
        }
    }
    if (has_room) {
        Clp_addRows(lp->clp, rows.count, rows.lower, rows.upper, rows.start, rows.index,
                    rows.value);
    }
    free(rows.lower);
    free(rows.upper);
    free(rows.value);
    free(rows.start);
    free(rows.index);
    return has_room ? VC_OK : VC_NO_MEMORY;
}

unsigned char *vc_lp_statuses(const vc_lp *lp) {
    return Clp_statusArray(lp->clp);
}

bool vc_lp_is_basic(const vc_lp *lp, int position) {
    return (vc_lp_statuses(lp)[position] & STATUS_BITS) == BASIC;
}

void vc_lp_age(vc_lp *lp, int patience) {
    int stale = 0;
    for (int r = 0; r < lp->row_count; r++) {
        vc_lp_row *row = &lp->rows[r];
        bool is_cut = row->line->slot >= lp->program->row_count;
        row->idle = is_cut && vc_lp_is_basic(lp, lp->columns + r) ? row->idle + 1 : 0;
        if (row->idle > patience) {
            lp->y_index[stale++] = r;
        }
    }
    if (stale == 0) {
        return;
    }
    Clp_deleteRows(lp->clp, stale, lp->y_index);
    int kept = 0;
    for (int r = 0; r < lp->row_count; r++) {
        bool stays = lp->rows[r].idle <= patience;
        lp->row_of[lp->rows[r].line->slot] = stays ? kept : -1;
        lp->rows[kept] = lp->rows[r];
        kept += stays;
    }
    lp->row_count = kept;
}

static vc_lp_outcome read_solution(vc_lp *lp) {
    const double *x = Clp_getColSolution(lp->clp);
    double sum = 0;
    for (int c = 0; c < lp->columns; c++) {
        int j = lp->variable_of[c];
        sum += lp->x[j] = x[c] * lp->program->scale[j];
    }
    lp->objective = Clp_objectiveValue(lp->clp) * lp->cost_scale + lp->constant;
    switch (Clp_status(lp->clp)) {
    case CLP_OPTIMAL:
        return isfinite(sum + lp->objective) ? VC_LP_OPTIMAL : VC_LP_FAILED;
    case CLP_INFEASIBLE:
        return Clp_secondaryStatus(lp->clp) == 1 ? VC_LP_CUT_OFF : VC_LP_INFEASIBLE;
    case CLP_UNBOUNDED:
        return VC_LP_UNBOUNDED;
    case CLP_STOPPED:
        return VC_LP_UNFINISHED;
    default:
        return VC_LP_FAILED;
    }
}

vc_lp_outcome vc_lp_solve(vc_lp *lp, const double *lower, const double *upper, double limit,
                          int iterations) {
    load_ends(lp, lower, upper);
    Clp_chgColumnLower(lp->clp, lp->ends[0]);
    Clp_chgColumnUpper(lp->clp, lp->ends[1]);
    Clp_setDualObjectiveLimit(lp->clp, safe_end((limit - lp->constant) / lp->cost_scale, true));
    /* Clp has no way to interrupt it, so it runs in stretches. */
    double size = (double)Clp_getNumElements(lp->clp) + lp->columns + lp->row_count + 1;
    int stretch = (int)fmax(LP_LEAST_STRETCH, LP_STRETCH_WORK / size);
    double left = fmin(iterations, LP_MOST_ITERATIONS * (100.0 + lp->columns + lp->row_count));
    do {
        Clp_setMaximumIterations(lp->clp, (int)fmin(left, stretch));
        Clp_dual(lp->clp, 0);
        lp->work += Clp_numberIterations(lp->clp) + LP_START_WORK + lp->row_count / 32;
        left -= stretch;
    } while (Clp_status(lp->clp) == CLP_STOPPED && left > 0 && !vc_should_stop(lp->effort));
    return read_solution(lp);
}

static void make_slack_basis(vc_lp *lp) {
    unsigned char *status = vc_lp_statuses(lp);
    for (int c = 0; c < lp->columns; c++) {
        status[c] = lp->ends[0][c] > -DBL_MAX  ? AT_LOWER
                    : lp->ends[1][c] < DBL_MAX ? AT_UPPER
                                               : FREE;
    }
    memset(status + lp->columns, BASIC, (size_t)lp->row_count);
}

vc_lp_outcome vc_lp_solve_afresh(vc_lp *lp, const double *lower, const double *upper) {
    make_slack_basis(lp);
    return vc_lp_solve(lp, lower, upper, INFINITY, INT_MAX);
}

vc_entries vc_lp_unscale(vc_lp *lp, const double *y, double factor) {
    double largest = 0;
    for (int r = 0; r < lp->row_count; r++) {
        largest = fmax(largest, fabs(y[r]));
    }
    int count = 0;
    for (int r = 0; r < lp->row_count; r++) {
        if (fabs(y[r]) > LP_NOISE * largest) {
            lp->y_rows[count] = lp->rows[r].line;
            lp->y_index[count] = lp->rows[r].line->number;
            lp->y_value[count++] = y[r] * lp->rows[r].scale * factor;
        }
    }
    return (vc_entries){count, lp->y_index, lp->y_value};
}

vc_entries vc_lp_multipliers(vc_lp *lp) {
    double *y = Clp_dualRowSolution(lp->clp);
    for (int r = 0; r < lp->row_count; r++) {
        y[r] = isinf(y[r] > 0 ? lp->rows[r].line->lower : lp->rows[r].line->upper) ? 0 : y[r];
    }
    return vc_lp_unscale(lp, y, lp->cost_scale);
}

vc_entries vc_lp_ray(vc_lp *lp) {
    double *ray = Clp_infeasibilityRay(lp->clp);
    if (!ray) {
        return (vc_entries){0};
    }
    vc_entries entries = vc_lp_unscale(lp, ray, -1);
    Clp_freeRay(lp->clp, ray);
    return entries;
}

double vc_lp_reduced_cost(const vc_lp *lp, int variable) {
    int c = lp->column_of[variable];
    return c < 0 ? 0
                 : Clp_getReducedCost(lp->clp)[c] * lp->cost_scale / lp->program->scale[variable];
}

vc_basis *vc_lp_basis(const vc_lp *lp) {
    size_t room = 0;
    for (int c = 0; c < lp->columns; c++) {
        room += vc_lp_is_basic(lp, c);
    }
    vc_basis *basis = malloc(sizeof *basis + room * (sizeof(void *) + sizeof(int)));
    if (!basis) {
        return NULL;
    }
    *basis = (vc_basis){.tight = (const vc_constraint **)(basis + 1)};
    basis->basic = (int *)(basis->tight + room);
    for (int c = 0; c < lp->columns; c++) {
        if (vc_lp_is_basic(lp, c)) {
            basis->basic[basis->basic_count++] = lp->variable_of[c];
        }
    }
    for (int r = 0; r < lp->row_count && (size_t)basis->tight_count < room; r++) {
        if (!vc_lp_is_basic(lp, lp->columns + r)) {
            basis->tight[basis->tight_count++] = lp->rows[r].line;
        }
    }
    return basis;
}

/* The dual method itself moves a boxed variable to the end that its reduced cost asks for. */
vc_code vc_lp_start_from(vc_lp *lp, const vc_basis *basis) {
    VC_TRY(vc_lp_add(lp, basis->tight, basis->tight_count));
    make_slack_basis(lp);
    unsigned char *status = vc_lp_statuses(lp);
    for (int k = 0; k < basis->basic_count; k++) {
        int c = lp->column_of[basis->basic[k]];
        if (c >= 0) {
            status[c] = BASIC;
        }
    }
    for (int k = 0; k < basis->tight_count; k++) {
        const vc_constraint *line = basis->tight[k];
        status[lp->columns + lp->row_of[line->slot]] = isinf(line->lower) ? AT_UPPER : AT_LOWER;
    }
    return VC_OK;
}
