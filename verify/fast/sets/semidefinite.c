/* The semidefinite cone. Its dual, under the plain dot product, holds the packed matrices that are
 * semidefinite once their off-diagonal entries are halved. Each connected component of the matrix
 * is tested alone: in doubles, then exactly or in multiple precision. */
#include "model/semidefinite.h"
#include "base/indices.h"
#include "fast/interval/dense.h"
#include "fast/interval/precise.h"
#include "fast/interval/sparse.h"
#include "fast/sets/set.h"

/* A component this large, with at most this share of nonzeros, gets a sparse factor first. */
enum { SMALLEST_SPARSE_ORDER = 150, SPARSE_SHARE_DIVISOR = 16 };

/* Above this order, a point of doubles would gain too little from a precise test. */
enum { LARGEST_REFINED_ORDER = 200 };

/* Limits for the exact test: one that costs about as much as a precise factorisation, and one for
 * when nothing else is left. */
#define QUICK_EXACT_WORK INT64_C(2000000)
#define MOST_EXACT_WORK INT64_C(20000000000)

typedef struct {
    const vc_cone_query *query;
    const double *mid, *radius; /* of the block */
    int order;
    const int *members; /* ascending */
    double nonzeros;    /* below the diagonal */
    double *scale, *shift;
} component;

static double off_diagonal_factor(const component *c) {
    return c->query->dual ? 0.5 : 1;
}

static int entry_index(const component *c, int i, int j) {
    return vc_packed_size(c->members[i]) + c->members[j];
}

/* Scales the diagonal to about 1, and sums the scaled radii of each row. */
static bool scale_component(const component *c) {
    for (int i = 0; i < c->order; i++) {
        int diagonal = entry_index(c, i, i);
        c->scale[i] = vc_diagonal_scale(c->mid[diagonal]);
        c->shift[i] = c->radius[diagonal] * c->scale[i] * c->scale[i];
        if (c->scale[i] == 0 || !(c->shift[i] < 0.25)) {
            return false;
        }
    }
    for (int i = 0; i < c->order; i++) {
        const double *radius = c->radius + vc_packed_size(c->members[i]);
        double factor = VC_RADIUS_SLACK * off_diagonal_factor(c) * c->scale[i];
        double sum = 0;
        for (int j = 0; j < i; j++) {
            double scaled = radius[c->members[j]] * (factor * c->scale[j]);
            sum += scaled;
            c->shift[j] += scaled;
        }
        c->shift[i] += sum;
    }
    return true;
}

static void scaled_row(const void *context, int i, double *out) {
    const component *c = context;
    const double *mid = c->mid + vc_packed_size(c->members[i]);
    double factor = off_diagonal_factor(c) * c->scale[i];
    for (int j = 0; j < i; j++) {
        out[j] = mid[c->members[j]] * (factor * c->scale[j]);
    }
    out[i] = vc_sub_down(mid[c->members[i]] * (c->scale[i] * c->scale[i]), c->shift[i]);
}

/* Lists the entries that may be nonzero. */
static vc_code find_pattern(const component *c, vc_pattern *pattern) {
    *pattern = (vc_pattern){.order = c->order};
    for (int i = 0; i < c->order; i++) {
        for (int j = 0; j <= i; j++) {
            int k = entry_index(c, i, j);
            if (c->mid[k] != 0 || c->radius[k] != 0) {
                VC_TRY(vc_pattern_add(pattern, i, j));
            }
        }
    }
    return VC_OK;
}

/* For the dual cone it tests twice the matrix, as doubling is exact where it does not overflow. */
static vc_code test_sparse(const component *c, const vc_pattern *pattern) {
    double *mid = VC_NEW(double, 2 * (size_t)pattern->count);
    if (!mid) {
        return VC_NO_MEMORY;
    }
    double *radius = mid + pattern->count;
    for (int k = 0; k < pattern->count; k++) {
        struct vc_entry entry = pattern->entries[k];
        double factor = c->query->dual && entry.row == entry.column ? 2 : 1;
        mid[k] = factor * c->mid[entry_index(c, entry.row, entry.column)];
        radius[k] = factor * c->radius[entry_index(c, entry.row, entry.column)];
    }
    vc_code code = vc_sparse_definite(pattern, mid, radius, c->query->effort);
    free(mid);
    return code;
}

/* On VC_UNPROVEN, `*close` says whether more precision might help. */
static vc_code test_in_doubles(const component *c, bool *close) {
    *close = true;
    if (c->order == 1) {
        double lower = vc_query_lower(c->query, entry_index(c, 0, 0));
        return vc_query_accepts(c->query, lower) ? VC_OK : VC_UNPROVEN;
    }
    if (c->order >= SMALLEST_SPARSE_ORDER &&
        c->nonzeros * SPARSE_SHARE_DIVISOR <= vc_packed_size(c->order)) {
        vc_pattern pattern;
        vc_code code = find_pattern(c, &pattern);
        code = code == VC_OK ? test_sparse(c, &pattern) : code;
        vc_pattern_clear(&pattern);
        if (code != VC_UNPROVEN) {
            return code;
        }
    }
    if (!scale_component(c)) {
        return VC_UNPROVEN;
    }
    return vc_dense_definite(&(vc_dense){c->order, scaled_row, c}, c->query->effort, close);
}

/* Fills the balls, and drops the entries that are exactly zero, with the rows that they empty. */
static vc_code refine_entries(const component *c, vc_pattern *pattern, vc_ball *balls, int *kept) {
    int order = 0;
    for (int i = 0; i < c->order; i++) {
        vc_query_refine(c->query, entry_index(c, i, i), &balls[0]);
        bool is_zero = vc_ball_is_zero(&balls[0]);
        if (is_zero ? c->query->strict : mpq_cmp(balls[0].centre, balls[0].radius) < 0) {
            return VC_UNPROVEN;
        }
        kept[i] = is_zero ? -1 : order++;
    }
    int count = 0;
    for (int k = 0; k < pattern->count; k++) {
        struct vc_entry entry = pattern->entries[k];
        vc_ball *ball = &balls[count];
        vc_query_refine(c->query, entry_index(c, entry.row, entry.column), ball);
        if (vc_ball_is_zero(ball)) {
            continue;
        }
        if (kept[entry.row] < 0 || kept[entry.column] < 0) {
            return VC_UNPROVEN;
        }
        if (c->query->dual && entry.row != entry.column) {
            mpq_div_2exp(ball->centre, ball->centre, 1);
            mpq_div_2exp(ball->radius, ball->radius, 1);
        }
        pattern->entries[count++] = (struct vc_entry){kept[entry.row], kept[entry.column]};
    }
    pattern->order = order;
    pattern->count = count;
    return VC_OK;
}

static bool is_asked(void *effort) {
    return vc_proof_should_stop(effort);
}

/* For balls with no radius. VC_LIMIT if the work runs out. */
static vc_code test_exactly(const vc_cone_query *query, const vc_pattern *pattern,
                            const vc_ball *balls, int64_t work) {
    vc_combination entries = {0};
    vc_subspace range = {0};
    vc_code code = VC_OK;
    for (int k = 0; code == VC_OK && k < pattern->count; k++) {
        int index = vc_packed_index(pattern->entries[k].row, pattern->entries[k].column);
        code = vc_combination_append(&entries, index, balls[k].centre);
    }
    if (code == VC_OK) {
        vc_proof_effort effort = *query->effort;
        code = vc_exact_semidefinite_until(pattern->order, &entries, work,
                                           &(vc_stop){is_asked, &effort}, &range);
    }
    if (code == VC_OK && query->strict && range.rank < pattern->order) {
        code = VC_UNPROVEN;
    }
    vc_subspace_clear(&range);
    vc_combination_clear(&entries);
    return code;
}

static vc_code test_balls(const vc_cone_query *query, const vc_pattern *pattern,
                          const vc_ball *balls) {
    if (pattern->order == 0) {
        return VC_OK;
    }
    bool exact = true;
    for (int k = 0; k < pattern->count; k++) {
        exact = exact && mpq_sgn(balls[k].radius) == 0;
    }
    vc_code code = exact ? test_exactly(query, pattern, balls, QUICK_EXACT_WORK) : VC_LIMIT;
    if (code != VC_LIMIT) {
        return code;
    }
    bool close = false;
    code = vc_precise_definite(pattern, balls, query->effort, &close);
    if (code == VC_UNPROVEN && exact && close) {
        code = test_exactly(query, pattern, balls, MOST_EXACT_WORK);
    }
    return code == VC_LIMIT ? VC_UNPROVEN : code;
}

static vc_code test_precisely(const component *c) {
    vc_pattern pattern;
    vc_code code = find_pattern(c, &pattern);
    size_t ball_count = (size_t)pattern.count + 1;
    vc_ball *balls = vc_balls_new(ball_count);
    int *kept = VC_NEW(int, c->order);
    if (code == VC_OK) {
        code = balls && kept ? refine_entries(c, &pattern, balls, kept) : VC_NO_MEMORY;
    }
    if (code == VC_OK) {
        code = test_balls(c->query, &pattern, balls);
    }
    free(kept);
    vc_balls_free(balls, ball_count);
    vc_pattern_clear(&pattern);
    return code;
}

static bool is_worth_refining(const component *c) {
    for (int i = 0; i < c->order; i++) {
        if (vc_query_upper(c->query, entry_index(c, i, i)) < 0) {
            return false;
        }
    }
    return c->query->effort->max_bits > 0 &&
           (c->query->point->is_fine || c->order <= LARGEST_REFINED_ORDER);
}

/* Makes each component a tree under its last row, and counts each row's nonzeros. */
static void connect(const component *whole, int *parent, int *nonzeros) {
    for (int i = 0, k = 0; i < whole->order; i++, k++) {
        parent[i] = i;
        for (int j = 0; j < i; j++, k++) {
            if (whole->mid[k] != 0 || whole->radius[k] != 0) {
                parent[vc_find_root(parent, j)] = i;
                nonzeros[i]++;
            }
        }
    }
}

static vc_code test_components(component *c, int *integers) {
    int n = c->order;
    int *parent = integers;
    int *nonzeros = parent + n;
    int *members = nonzeros + n;
    c->members = members;
    connect(c, parent, nonzeros);
    for (int root = 0; root < n; root++) {
        if (parent[root] != root) {
            continue;
        }
        c->order = 0;
        c->nonzeros = 0;
        for (int i = nonzeros[root] > 0 ? 0 : root; i <= root; i++) {
            if (vc_find_root(parent, i) == root) {
                members[c->order++] = i;
                c->nonzeros += nonzeros[i];
            }
        }
        bool close = false;
        vc_code code = test_in_doubles(c, &close);
        if (code == VC_UNPROVEN && close && is_worth_refining(c)) {
            code = test_precisely(c);
        }
        VC_TRY(code);
    }
    return VC_OK;
}

vc_code vc_semidefinite_contains(const vc_cone_query *query) {
    size_t n = (size_t)query->block->order;
    int *integers = VC_NEW(int, 3 * n);
    double *scale = VC_NEW(double, 2 * n);
    vc_code code = VC_NO_MEMORY;
    if (integers && scale) {
        component whole = {.query = query,
                           .mid = query->point->mid + query->block->start,
                           .radius = query->point->radius + query->block->start,
                           .order = query->block->order,
                           .scale = scale,
                           .shift = scale + n};
        code = test_components(&whole, integers);
    }
    free(integers);
    free(scale);
    return code;
}
