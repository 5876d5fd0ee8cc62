/* Writes a certificate file. */
#include "certificate/text.h"

#include "certificate/tokens.h"
#include "derive/family.h"
#include "model/digest.h"

#include <string.h>

enum { ITEMS_PER_LINE = 5 };

static void separate(FILE *file, int item) {
    fputc(item % ITEMS_PER_LINE == 0 ? '\n' : ' ', file);
}

static void put_double(FILE *file, const void *item) {
    vc_put_double(file, *(const double *)item);
}

static void put_role(FILE *file, const void *item) {
    fprintf(file, "%d", *(const unsigned char *)item);
}

static void put_scale(FILE *file, const void *item) {
    fprintf(file, "%d", *(const int16_t *)item);
}

/* Writes an array, with equal neighbours as runs. */
static void put_runs(FILE *file, const void *array, int count, size_t size,
                     void (*put)(FILE *, const void *)) {
    for (int k = 0, written = 0, run = 0; k < count; k += run) {
        const char *item = (const char *)array + (size_t)k * size;
        run = 1;
        while (k + run < count && memcmp(item, item + (size_t)run * size, size) == 0) {
            run++;
        }
        separate(file, written++);
        if (run > 1) {
            fprintf(file, "%d*", run);
        }
        put(file, item);
    }
}

static void put_point(FILE *file, const vc_point *point) {
    fprintf(file, "\npoint %s %d", vc_point_words[point->exact != NULL], point->size);
    if (!point->exact) {
        put_runs(file, point->value, point->size, sizeof(double), put_double);
        return;
    }
    for (int k = 0, written = 0; k < point->size;) {
        int zeros = 0;
        while (k + zeros < point->size && mpq_sgn(point->exact[k + zeros]) == 0) {
            zeros++;
        }
        separate(file, written++);
        if (zeros > 1) {
            fprintf(file, "%d*0", zeros);
            k += zeros;
        } else {
            vc_put_rational(file, point->exact[k++]);
        }
    }
}

void vc_put_combination(FILE *file, const vc_combination *combination) {
    fprintf(file, "%d", combination->count);
    for (int k = 0; k < combination->count; k++) {
        separate(file, k + 1);
        fprintf(file, "%d ", combination->terms[k].index);
        vc_put_rational(file, combination->terms[k].value);
    }
}

static void put_operation(FILE *file, const char *keyword, const vc_operation *operation) {
    fprintf(file, "\n%s %s %d", keyword, operation->name, operation->argument_count);
    for (int k = 0; k < operation->argument_count; k++) {
        fputc('\n', file);
        vc_put_combination(file, &operation->arguments[k]);
    }
}

static void put_dependencies(FILE *file, const char *keyword, const vc_dependency *dependencies,
                             int count) {
    fprintf(file, "\n%s %d", keyword, count);
    for (int k = 0; k < count; k++) {
        fprintf(file, "\n%d ", dependencies[k].index);
        vc_put_combination(file, &dependencies[k].combination);
    }
}

static void put_convexity(FILE *file, const vc_convexity *convexity) {
    if (!convexity->kept) {
        fputs("\ndominant", file);
        return;
    }
    fprintf(file, "\nkept %d", convexity->kept_count);
    for (int k = 0; k < convexity->kept_count; k++) {
        separate(file, k);
        fprintf(file, "%d", convexity->kept[k]);
    }
    put_dependencies(file, "dependent", convexity->dependents, convexity->dependent_count);
}

static void put_witness(FILE *file, const vc_witness *witness) {
    put_point(file, &witness->point);
    if (witness->role) {
        fputs("\nroles", file);
        put_runs(file, witness->role, witness->point.size, sizeof *witness->role, put_role);
    }
    if (witness->scale) {
        fputs("\nscales", file);
        put_runs(file, witness->scale, witness->point.size, sizeof *witness->scale, put_scale);
    }
    if (witness->held_count > 0) {
        fprintf(file, "\nheld %d", witness->held_count);
    }
    for (int k = 0; k < witness->held_count; k++) {
        const vc_held *held = &witness->held[k];
        fprintf(file, "\n%d %d %d", held->image, held->at_upper, held->scale);
    }
    if (witness->implied_count > 0) {
        put_dependencies(file, "implied", witness->implied, witness->implied_count);
    }
    if (witness->convexity_count > 0) {
        fprintf(file, "\nconvexity %d", witness->convexity_count);
    }
    for (int k = 0; k < witness->convexity_count; k++) {
        put_convexity(file, &witness->convexity[k]);
    }
    fputs("\nradius ", file);
    vc_put_rational(file, witness->radius);
}

void vc_put_claim(FILE *file, const vc_claim *claim) {
    fprintf(file, "\n\nclaim %s", vc_goal_words[claim->goal]);
    if (vc_goal_is_bound(claim->goal)) {
        fputc(' ', file);
        vc_put_rational(file, claim->bound);
    }
    fprintf(file, "%s%s", claim->strict ? " strict" : "", claim->assumed ? " assumed" : "");
    if (claim->subject.name[0] != '\0') {
        put_operation(file, "subject", &claim->subject);
    }
    if (claim->value.name[0] != '\0') {
        put_operation(file, "value", &claim->value);
    }
    for (int k = 0; k < claim->step_count; k++) {
        put_operation(file, "step", &claim->steps[k]);
    }
    for (int k = 0; k < claim->evidence_count; k++) {
        put_operation(file, "with", &claim->evidence[k]);
    }
    if (claim->tree) {
        fputs("\ntree\n", file);
        fputs(claim->tree, file);
    } else {
        put_witness(file, &claim->witness);
    }
}

static void put_intervals(FILE *file, const vc_model *problem, vc_part part) {
    vc_sparse entries = vc_model_part(problem, part);
    int column = part == VC_PART_MATRIX ? 0 : VC_CONSTANT_COLUMN;
    for (int k = 0; entries.radius && k < entries.count; k++) {
        while (part == VC_PART_MATRIX && k >= problem->a.start[column + 1]) {
            column++;
        }
        if (entries.radius[k] != 0) {
            bool objective = part == VC_PART_OBJECTIVE;
            fprintf(file, "\ninterval %d %d ", objective ? VC_OBJECTIVE_ROW : entries.index[k],
                    objective ? entries.index[k] : column);
            vc_put_double(file, entries.radius[k]);
        }
    }
}

static void put_family(FILE *file, const vc_model *problem) {
    vc_radius_rule rules[VC_PART_COUNT];
    fputs("\nfamily", file);
    for (vc_part part = 0; part < VC_PART_COUNT; part++) {
        rules[part] = vc_find_radius_rule(problem, part);
        fprintf(file, "\n%s %s", vc_part_words[part], vc_rule_words[rules[part].kind]);
        if (rules[part].kind != VC_RULE_NONE) {
            fputc(' ', file);
            vc_put_double(file, rules[part].radius);
        }
    }
    for (vc_part part = 0; part < VC_PART_COUNT; part++) {
        if (rules[part].kind == VC_RULE_NONE) {
            put_intervals(file, problem, part);
        }
    }
    if (problem->finer_bits > 0) {
        fprintf(file, "\nfiner %d", problem->finer_bits);
    }
}

static void put_header(FILE *file, const vc_model *problem) {
    fprintf(file, "vericone-certificate %d", VC_CERTIFICATE_VERSION);
    if (problem->reading.choices) {
        fprintf(file, "\nreading %d %s", __builtin_popcountll(problem->reading.choices),
                vc_reading_text(problem->reading).text);
    }
    char digest[65];
    vc_model_full_digest(problem, problem->reading, digest);
    fprintf(file, "\nproblem %s", digest);
}

static void put_assumption(FILE *file, const vc_assumption *assumption) {
    fprintf(file, "\nassume %s %s %s %d ", vc_side_words[assumption->dual],
            vc_space_words[assumption->is_row], vc_limit_words[assumption->kind],
            assumption->index);
    vc_put_rational(file, assumption->bound);
}

static void put_limit(FILE *file, const char *keyword, mpq_srcptr limit) {
    if (mpq_sgn(limit) != 0) {
        fputs(keyword, file);
        vc_put_rational(file, limit);
    }
}

static void put_variant(FILE *file, const vc_variant *variant) {
    fputs("\n\nabout", file);
    put_limit(file, " tolerance ", variant->tolerance);
    put_limit(file, " size ", variant->size);
    if (variant->shifts.count > 0) {
        fputs(" shifts ", file);
        vc_put_combination(file, &variant->shifts);
    }
    fputs(variant->integer ? " integer" : "", file);
}

void vc_certificate_print(FILE *file, const vc_certificate_part *parts, int count) {
    const vc_model *problem = vc_model_as_written(parts[0].model);
    put_header(file, problem);
    if (vc_model_is_family(problem)) {
        put_family(file, problem);
    }
    for (const vc_certificate_part *part = parts; part < parts + count; part++) {
        if (part->model->variant) {
            put_variant(file, part->model->variant);
        }
        for (int k = 0; k < part->claims->assumption_count; k++) {
            put_assumption(file, &part->claims->assumptions[k]);
        }
        for (int k = 0; k < part->claims->claim_count; k++) {
            vc_put_claim(file, part->claims->claims[k]);
        }
    }
    fputs("\n\nend\n", file);
}
