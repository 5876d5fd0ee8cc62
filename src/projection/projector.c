#define VC_REAL_BITS 53

#include "projection/projector.h"

#include "linalg/krylov.h"
#include "projection/arithmetic.h"
#include "projection/budgets.h"

#include <math.h>
#include <string.h>

/* The matrix is [I, M'; M, -S] over the nodes: the unknowns that take part, then the images. M is
 * G with weighted columns and rows of unit length, and S holds the images' squared weights. */
struct vc_projector {
    const vc_image_map *system;
    const vc_effort *effort;
    const vc_arithmetic *arithmetic;
    vc_ldl_analysis *analysis;
    void *factor;
    int order, unknown_nodes;
    int *node;       /* per coordinate, or -1 */
    int *coordinate; /* per node */
    int64_t *starts;
    int *rows;
    double *values;
    double *weight, *row_scale, *work; /* per node */
    double tolerance;
    double *state; /* the step so far, then what the hard image nodes miss */
};

vc_projector *vc_projector_new(const vc_image_map *system) {
    vc_projector *p = VC_NEW(vc_projector, 1);
    if (!p) {
        return NULL;
    }
    size_t size = (size_t)system->size;
    size_t entries = size + (size_t)system->g.start[system->images];
    *p = (vc_projector){.system = system,
                        .node = VC_NEW(int, size),
                        .coordinate = VC_NEW(int, size),
                        .starts = VC_NEW(int64_t, size + 1),
                        .rows = VC_NEW(int, entries),
                        .values = VC_NEW(double, entries),
                        .weight = VC_NEW(double, size),
                        .row_scale = VC_NEW(double, size),
                        .work = VC_NEW(double, size),
                        .state = VC_NEW(double, size)};
    if (!p->node || !p->coordinate || !p->starts || !p->rows || !p->values || !p->weight ||
        !p->row_scale || !p->work || !p->state) {
        vc_projector_free(p);
        return NULL;
    }
    return p;
}

void vc_projector_watch(vc_projector *projector, const vc_effort *effort) {
    projector->effort = effort;
}

static void drop_factor(vc_projector *p) {
    if (p->factor) {
        p->arithmetic->factor_free(p->factor);
        p->factor = NULL;
    }
}

void vc_projector_free(vc_projector *projector) {
    if (!projector) {
        return;
    }
    drop_factor(projector);
    vc_ldl_analysis_free(projector->analysis);
    free(projector->node);
    free(projector->coordinate);
    free(projector->starts);
    free(projector->rows);
    free(projector->values);
    free(projector->weight);
    free(projector->row_scale);
    free(projector->work);
    free(projector->state);
    free(projector);
}

static bool takes_part(const vc_image_map *system, const double *weight, int coordinate) {
    return coordinate < system->unknowns ? weight[coordinate] > 0 : isfinite(weight[coordinate]);
}

static void build_pattern(vc_projector *p, const double *weight) {
    const vc_image_map *system = p->system;
    int64_t count = 0;
    p->order = 0;
    p->unknown_nodes = 0;
    for (int k = 0; k < system->size; k++) {
        p->node[k] = takes_part(system, weight, k) ? p->order : -1;
        if (p->node[k] < 0) {
            continue;
        }
        p->coordinate[p->order] = k;
        p->rows[count++] = p->order;
        int image = k - system->unknowns;
        if (image < 0) {
            p->unknown_nodes++;
        } else {
            for (int q = system->g.start[image]; q < system->g.start[image + 1]; q++) {
                if (p->node[system->g.index[q]] >= 0) {
                    p->rows[count++] = p->node[system->g.index[q]];
                }
            }
        }
        p->starts[++p->order] = count;
    }
}

/* Unknowns go first, as in the normal equations, so that the pivots of hard images need almost no
 * shift. Those that would make the rest dense are left to the ordering. */
static void choose_stages(const vc_projector *p, int *stages) {
    for (int n = p->unknown_nodes; n < p->order; n++) {
        for (int64_t q = p->starts[n]; q < p->starts[n + 1]; q++) {
            stages[p->rows[q]]++;
        }
    }
    for (int n = 0; n < p->order; n++) {
        stages[n] = n >= p->unknown_nodes || stages[n] > VC_LONGEST_EARLY_COLUMN;
    }
}

static vc_code analyse(vc_projector *p, const double *weight) {
    drop_factor(p);
    vc_ldl_analysis_free(p->analysis);
    p->analysis = NULL;
    build_pattern(p, weight);
    signed char *signs = VC_NEW(signed char, p->order);
    int *stages = VC_NEW(int, p->order);
    vc_code code = VC_NO_MEMORY;
    if (signs && stages) {
        for (int n = 0; n < p->order; n++) {
            signs[n] = n < p->unknown_nodes ? 1 : -1;
        }
        choose_stages(p, stages);
        vc_ldl_pattern pattern = {p->order, p->starts, p->rows, signs, stages};
        code = vc_ldl_analyse(&pattern, &p->analysis);
    }
    free(signs);
    free(stages);
    return code;
}

static void fill_image(vc_projector *p, int n, double shift) {
    const vc_image_map *system = p->system;
    int image = p->coordinate[n] - system->unknowns;
    int64_t next = p->starts[n] + 1;
    double square = p->weight[n] * p->weight[n];
    for (int q = system->g.start[image]; q < system->g.start[image + 1]; q++) {
        int column = p->node[system->g.index[q]];
        if (column >= 0) {
            p->values[next] = system->scaled[q] * p->weight[column];
            square += p->values[next] * p->values[next];
            next++;
        }
    }
    double scale = square > 0 && isfinite(square) ? 1 / sqrt(square) : 0;
    for (int64_t q = p->starts[n] + 1; q < next; q++) {
        p->values[q] *= scale;
    }
    double softness = scale > 0 ? p->weight[n] * scale : 1;
    p->values[p->starts[n]] = -(softness * softness + shift);
    p->row_scale[n] = scale;
}

vc_code vc_projector_factor(vc_projector *projector, const double *weight, int bits) {
    vc_projector *p = projector;
    bool covered = p->analysis != NULL;
    for (int k = 0; covered && k < p->system->size; k++) {
        covered = p->node[k] >= 0 || !takes_part(p->system, weight, k);
    }
    if (!covered) {
        VC_TRY(analyse(p, weight));
    }
    if (!p->factor || p->arithmetic != vc_arithmetic_at(bits)) {
        drop_factor(p);
        p->arithmetic = vc_arithmetic_at(bits);
        VC_TRY(p->arithmetic->factor_new(p->analysis, p->order, p->starts[p->order], &p->factor));
    }
    for (int n = 0; n < p->order; n++) {
        p->weight[n] = weight[p->coordinate[n]];
        if (n < p->unknown_nodes) {
            p->values[n] = 1;
        } else {
            fill_image(p, n, bits > 53 ? VC_PROJECTOR_PRECISE_SHIFT : VC_PROJECTOR_SHIFT);
        }
    }
    return p->arithmetic->factor_compute(p->factor, p->values, true, p->effort);
}

/* In the iteration, a solution is a step of the unknown nodes, and a residual is what the hard
 * image nodes miss. */
static void solve_once(vc_projector *p, const double *wishes, double *step) {
    vc_zero(p->unknown_nodes, p->work);
    vc_copy(p->order - p->unknown_nodes, wishes, p->work + p->unknown_nodes);
    p->arithmetic->factor_solve(p->factor, p->work);
    vc_copy(p->unknown_nodes, p->work, step);
}

static bool propose(void *context, const double *misses, double *step) {
    vc_projector *p = context;
    for (int n = p->unknown_nodes; n < p->order; n++) {
        if (fabs(misses[n - p->unknown_nodes]) > p->tolerance * p->row_scale[n]) {
            solve_once(p, misses, step);
            return !p->effort || !vc_should_stop(p->effort);
        }
    }
    return false;
}

static void find_effect(void *context, const double *step, double *effect) {
    const vc_projector *p = context;
    for (int n = p->unknown_nodes; n < p->order; n++) {
        double sum = 0;
        for (int64_t q = p->starts[n] + 1; p->weight[n] == 0 && q < p->starts[n + 1]; q++) {
            sum += p->values[q] * step[p->rows[q]];
        }
        *effect++ = sum;
    }
}

static bool is_worth_taking(void *context, const double *misses, const double *effect) {
    const vc_projector *p = context;
    int count = p->order - p->unknown_nodes;
    double norm = vc_norm2(count, effect);
    double missing = vc_norm2(count, misses);
    return norm > VC_LEAST_EFFECT * missing &&
           fabs(vc_dot(count, misses, effect)) >= VC_LEAST_COSINE * norm * missing;
}

static void load_wishes(vc_projector *p, const double *wish, double factor, double *x) {
    memset(x, 0, (size_t)p->unknown_nodes * sizeof *x);
    for (int n = p->unknown_nodes; n < p->order; n++) {
        x[n] = wish[p->coordinate[n] - p->system->unknowns] * factor * p->row_scale[n];
    }
}

/* Only the first step heeds the soft images. */
static vc_code iterate(vc_projector *p, bool *unfinished) {
    int images = p->order - p->unknown_nodes;
    double *misses = p->state + p->unknown_nodes;
    solve_once(p, misses, p->state);
    find_effect(p, p->state, p->work);
    for (int i = 0; i < images; i++) {
        misses[i] = p->weight[p->unknown_nodes + i] == 0 ? misses[i] - p->work[i] : 0;
    }
    vc_krylov krylov = {VC_CONJUGATE_RESIDUALS,
                        p->unknown_nodes,
                        images,
                        VC_PROJECTOR_DIRECTIONS,
                        p,
                        propose,
                        find_effect,
                        .accept = is_worth_taking};
    int steps = vc_krylov_solve(&krylov, p->state, misses);
    *unfinished = steps == VC_PROJECTOR_DIRECTIONS;
    return steps < 0 ? VC_NO_MEMORY : p->effort && vc_should_stop(p->effort) ? VC_STOPPED : VC_OK;
}

vc_code vc_project(vc_projector *projector, double *wish, double tolerance, double *step,
                   vc_projection *outcome) {
    vc_projector *p = projector;
    const vc_image_map *system = p->system;
    double size = fmax(vc_norm_inf(system->images, wish), 1e-300);
    load_wishes(p, wish, 1 / size, p->state);
    p->tolerance = tolerance / size;
    VC_TRY(iterate(p, &outcome->unfinished));
    memset(step, 0, (size_t)system->unknowns * sizeof *step);
    for (int n = 0; n < p->unknown_nodes; n++) {
        step[p->coordinate[n]] = p->state[n] * p->weight[n] * size;
    }
    for (int i = 0; i < system->images; i++) {
        int n = p->node[system->unknowns + i];
        wish[i] = n >= 0 && p->weight[n] == 0 ? wish[i] - vc_image_map_change(system, i, step) : 0;
    }
    outcome->miss = vc_norm_inf(system->images, wish);
    return isfinite(outcome->miss) ? VC_OK : VC_UNPROVEN;
}

void vc_projector_multipliers(vc_projector *projector, double *wish) {
    vc_projector *p = projector;
    load_wishes(p, wish, 1, p->work);
    p->arithmetic->factor_solve(p->factor, p->work);
    for (int i = 0; i < p->system->images; i++) {
        int n = p->node[p->system->unknowns + i];
        wish[i] = n >= 0 ? -p->work[n] * p->row_scale[n] : 0;
    }
}

/* The multipliers of contradictory wishes are dominated by a Farkas vector of the contradiction.
 * An image that no unknown moves contradicts its wish by itself. */
void vc_projector_strain(vc_projector *projector, const double *wish, double *strain) {
    vc_projector *p = projector;
    const vc_image_map *system = p->system;
    double size = fmax(vc_norm_inf(system->images, wish), 1e-300);
    load_wishes(p, wish, 1 / size, p->work);
    p->arithmetic->factor_solve(p->factor, p->work);
    double largest = 1e-300;
    for (int n = p->unknown_nodes; n < p->order; n++) {
        largest = fmax(largest, fabs(p->work[n] * p->row_scale[n]));
    }
    double moved_miss = 0;
    for (int n = p->unknown_nodes; n < p->order; n++) {
        int image = p->coordinate[n] - system->unknowns;
        moved_miss = fmax(moved_miss, p->row_scale[n] > 0 ? fabs(wish[image]) : 0);
    }
    memset(strain, 0, (size_t)system->size * sizeof *strain);
    for (int n = p->unknown_nodes; n < p->order; n++) {
        int image = p->coordinate[n] - system->unknowns;
        double pull = p->row_scale[n] > 0 ? -p->work[n] * p->row_scale[n] / largest * moved_miss
                                          : wish[image];
        strain[p->coordinate[n]] = -pull / size;
        for (int q = system->g.start[image]; q < system->g.start[image + 1]; q++) {
            strain[system->g.index[q]] += system->scaled[q] * pull / size;
        }
    }
}
