#include "faces/near.h"

#include "faces/budgets.h"
#include "projection/projector.h"

#include <math.h>
#include <string.h>

typedef struct {
    vc_image_map system;
    const vc_effort *effort;
    vc_projector *projector;
    double *weight;                  /* per coordinate: 0 for the equations that are kept */
    double *factors;                 /* per image */
    double *residual;                /* per unknown */
    vc_point remainder, combination; /* exact, in the model's units */
} finder;

static bool is_kept(const finder *f, int image) {
    return f->weight[f->system.unknowns + image] == 0;
}

static vc_code finder_init(finder *f, const vc_model *model, vc_goal goal) {
    vc_image_map *system = &f->system;
    VC_TRY(vc_point_init(&f->remainder, vc_unknown_count(model, goal), true));
    VC_TRY(vc_image_map_init(system, model, goal, &f->remainder));
    VC_TRY(vc_point_init(&f->combination, system->images, true));
    f->projector = vc_projector_new(system);
    f->weight = VC_NEW(double, system->size);
    f->factors = VC_NEW(double, system->images);
    f->residual = VC_NEW(double, system->unknowns);
    if (!f->projector || !f->weight || !f->factors || !f->residual) {
        return VC_NO_MEMORY;
    }
    vc_projector_watch(f->projector, f->effort);
    int equations = 0;
    for (int k = 0; k < system->size; k++) {
        if (!vc_system_is_equation(system, k)) {
            f->weight[k] = k < system->unknowns ? 1 : INFINITY;
        } else if (k >= system->unknowns) {
            equations++;
        }
    }
    return equations > 1 ? VC_OK : VC_UNPROVEN;
}

static void finder_clear(finder *f) {
    vc_projector_free(f->projector);
    vc_image_map_clear(&f->system);
    vc_point_clear(&f->remainder);
    vc_point_clear(&f->combination);
    free(f->weight);
    free(f->factors);
    free(f->residual);
}

static int largest_entry(const double *values, int count) {
    int largest = 0;
    for (int k = 1; k < count; k++) {
        largest = fabs(values[k]) > fabs(values[largest]) ? k : largest;
    }
    return largest;
}

static double length(const double *values, int count) {
    double sum = 0;
    for (int k = 0; k < count; k++) {
        sum += values[k] * values[k];
    }
    return sqrt(sum);
}

/* The kept equation with the largest part in a near dependency, by inverse iteration, or -1. */
static int find_nearly_dependent(finder *f) {
    const vc_image_map *system = &f->system;
    for (int i = 0; i < system->images; i++) {
        f->factors[i] = sin(1.0 + (double)i * i);
    }
    for (int pass = 0; pass < INVERSE_ITERATIONS; pass++) {
        vc_projector_multipliers(f->projector, f->factors);
        double size = length(f->factors, system->images);
        if (!(size > 0) || !isfinite(size)) {
            return -1;
        }
        for (int i = 0; i < system->images; i++) {
            f->factors[i] /= size;
        }
    }
    memset(f->residual, 0, (size_t)system->unknowns * sizeof *f->residual);
    for (int i = 0; i < system->images; i++) {
        for (int p = system->g.start[i]; p < system->g.start[i + 1]; p++) {
            int j = system->g.index[p];
            f->residual[j] += f->weight[j] * system->scaled[p] * f->factors[i];
        }
    }
    bool near = length(f->residual, system->unknowns) < NEAR;
    return near ? largest_entry(f->factors, system->images) : -1;
}

/* Sets equations aside until the kept ones are well conditioned, and leaves those factored. */
static vc_code set_aside(finder *f, int *images, int *count) {
    for (*count = 0; !vc_should_stop(f->effort); ++*count) {
        VC_TRY(vc_projector_factor(f->projector, f->weight, 53));
        int image = find_nearly_dependent(f);
        if (image < 0 || *count == MOST_REPLACED) {
            return image < 0 ? VC_OK : VC_UNPROVEN;
        }
        images[*count] = image;
        f->weight[f->system.unknowns + image] = INFINITY;
    }
    return VC_STOPPED;
}

/* Adds a multiple, in units, of an equation to the combination and to its remainder. */
static void add_equation(finder *f, int image, double multiple) {
    const vc_matrix *g = &f->system.g;
    mpq_t factor;
    mpq_t term;
    mpq_inits(factor, term, NULL);
    if (vc_mpq_set_double(factor, multiple / f->system.unit[f->system.unknowns + image])) {
        mpq_add(f->combination.exact[image], f->combination.exact[image], factor);
        for (int p = g->start[image]; p < g->start[image + 1]; p++) {
            vc_number_to_mpq(g->value[p], term);
            mpq_mul(term, term, factor);
            mpq_add(f->remainder.exact[g->index[p]], f->remainder.exact[g->index[p]], term);
        }
    }
    mpq_clears(factor, term, NULL);
}

/* Rounds the remainder on the unknowns that can move, and returns its length in units. */
static double measure_remainder(finder *f) {
    for (int j = 0; j < f->system.unknowns; j++) {
        f->residual[j] = f->weight[j] * mpq_get_d(f->remainder.exact[j]) * f->system.unit[j];
    }
    return length(f->residual, f->system.unknowns);
}

/* Takes from an equation its projection on the kept ones, by iterative refinement. Returns the
 * length of the remainder. */
static double orthogonalise(finder *f, int image) {
    const vc_image_map *system = &f->system;
    for (int k = 0; k < system->size; k++) {
        mpq_set_ui(k < system->unknowns ? f->remainder.exact[k]
                                        : f->combination.exact[k - system->unknowns],
                   0, 1);
    }
    add_equation(f, image, 1);
    double size = measure_remainder(f);
    double previous = INFINITY;
    for (int pass = 0; pass < MOST_PASSES && size < previous / 2 && size > VANISHED; pass++) {
        for (int i = 0; i < system->images; i++) {
            f->factors[i] = is_kept(f, i) ? vc_image_map_change(system, i, f->residual) : 0;
        }
        vc_projector_multipliers(f->projector, f->factors);
        for (int i = 0; i < system->images; i++) {
            if (fabs(f->factors[i]) > 0x1p-40 * size) {
                add_equation(f, i, -f->factors[i]);
            }
        }
        previous = size;
        size = measure_remainder(f);
    }
    return size;
}

/* Writes the combination with its own equation first, scaled to the size that this one had. */
static vc_code write_argument(finder *f, int image, double size, vc_combination *out) {
    mpq_t scale;
    mpq_t factor;
    mpq_inits(scale, factor, NULL);
    vc_mpq_set_double(scale, ldexp(f->system.unit[f->system.unknowns + image], -ilogb(size)));
    vc_code code = VC_OK;
    for (int i = -1; code == VC_OK && i < f->system.images; i++) {
        int index = i < 0 ? image : i;
        if (i != image && mpq_sgn(f->combination.exact[index]) != 0) {
            mpq_mul(factor, f->combination.exact[index], scale);
            code = vc_combination_append(out, index, factor);
        }
    }
    mpq_clears(scale, factor, NULL);
    return code;
}

static vc_code write_step(finder *f, vc_operation *step) {
    int images[MOST_REPLACED];
    int count = 0;
    VC_TRY(set_aside(f, images, &count));
    VC_TRY(vc_operation_init(step, f->system.goal == VC_GOAL_UPPER ? "combine" : "shear", count));
    step->argument_count = 0;
    for (int k = 0; k < count; k++) {
        if (vc_should_stop(f->effort)) {
            return VC_STOPPED;
        }
        double size = orthogonalise(f, images[k]);
        if (size > VANISHED && isfinite(size)) {
            VC_TRY(write_argument(f, images[k], size, &step->arguments[step->argument_count++]));
        }
    }
    return step->argument_count > 0 ? VC_OK : VC_UNPROVEN;
}

vc_code vc_find_near_dependencies(const vc_model *model, vc_goal goal, const vc_effort *effort,
                                  vc_operation *step) {
    *step = (vc_operation){0};
    finder f = {.effort = effort};
    vc_code code = finder_init(&f, model, goal);
    if (code == VC_OK) {
        code = write_step(&f, step);
    }
    finder_clear(&f);
    return code;
}
