/* No count in the file is trusted: lists grow as their items are read. */
#include "certificate/text.h"

#include "base/text.h"
#include "certificate/tokens.h"
#include "derive/family.h"
#include "derive/refine.h"
#include "derive/variant.h"
#include "model/digest.h"

#include <limits.h>
#include <string.h>

static bool going(const vc_tokens *tokens) {
    return tokens->code == VC_OK;
}

static bool allocated(vc_tokens *tokens, bool success) {
    if (!success) {
        vc_tokens_fail(tokens, VC_NO_MEMORY, "out of memory");
    }
    return success;
}

/* Adds a zeroed item to the array whose pointer is at `array_address`. NULL after any failure. */
static void *append(vc_tokens *tokens, void *array_address, int *count, size_t *capacity,
                    size_t size) {
    if (!going(tokens) || !allocated(tokens, vc_reserve(array_address, capacity, (size_t)*count + 1,
                                                        size) == VC_OK)) {
        return NULL;
    }
    char *array = NULL;
    memcpy(&array, array_address, sizeof array);
    return memset(array + (size_t)(*count)++ * size, 0, size);
}

#define APPEND(tokens, array, count, capacity)                                                     \
    append((tokens), &(array), &(count), &(capacity), sizeof *(array))

static int read_natural(vc_tokens *tokens) {
    return vc_tokens_integer(tokens, 0, INT_MAX);
}

void vc_read_combination(vc_tokens *tokens, vc_combination *out) {
    for (int left = read_natural(tokens); left > 0; left--) {
        struct vc_term *term = APPEND(tokens, out->terms, out->count, out->capacity);
        if (!term) {
            return;
        }
        mpq_init(term->value);
        term->index = vc_tokens_integer(tokens, -INT_MAX, INT_MAX);
        vc_tokens_rational(tokens, term->value);
    }
}

static void read_operation(vc_tokens *tokens, vc_operation *out) {
    if (tokens->token[0] == '\0' || strlen(tokens->token) >= sizeof out->name) {
        vc_tokens_refuse(tokens, "the name of an operation");
    }
    snprintf(out->name, sizeof out->name, "%s", tokens->token);
    vc_tokens_advance(tokens);
    size_t capacity = 0;
    for (int left = read_natural(tokens); left > 0; left--) {
        vc_combination *argument = APPEND(tokens, out->arguments, out->argument_count, capacity);
        if (!argument) {
            return;
        }
        vc_read_combination(tokens, argument);
    }
}

static void read_operations(vc_tokens *tokens, const char *keyword, vc_operation **out,
                            int *count) {
    size_t capacity = 0;
    while (vc_tokens_accept(tokens, keyword)) {
        vc_operation *operation = APPEND(tokens, *out, *count, capacity);
        if (operation) {
            read_operation(tokens, operation);
        }
    }
}

static void read_dependencies(vc_tokens *tokens, vc_dependency **out, int *count) {
    size_t capacity = 0;
    for (int left = read_natural(tokens); left > 0; left--) {
        vc_dependency *dependency = APPEND(tokens, *out, *count, capacity);
        if (!dependency) {
            return;
        }
        dependency->index = read_natural(tokens);
        vc_read_combination(tokens, &dependency->combination);
    }
}

static void read_point(vc_tokens *tokens, int largest, vc_point *point) {
    vc_tokens_expect(tokens, "point");
    bool exact = vc_tokens_choice(tokens, vc_point_words);
    int size = vc_tokens_integer(tokens, 0, largest);
    allocated(tokens, vc_point_init(point, size, exact) == VC_OK);
    for (int k = 0; k < size && going(tokens);) {
        int run = vc_tokens_run(tokens, size - k);
        if (!exact) {
            for (double value = vc_tokens_double(tokens); run > 0; run--) {
                point->value[k++] = value;
            }
            continue;
        }
        if (run > 1) {
            vc_tokens_expect(tokens, "0");
        } else {
            vc_tokens_rational(tokens, point->exact[k]);
            vc_point_set(point, k, point->exact[k]);
        }
        k += run;
    }
}

static void read_roles(vc_tokens *tokens, vc_witness *witness) {
    int size = witness->point.size;
    witness->role = VC_NEW(unsigned char, size);
    for (int k = 0; allocated(tokens, witness->role != NULL) && k < size && going(tokens);) {
        int run = vc_tokens_run(tokens, size - k);
        memset(witness->role + k, vc_tokens_integer(tokens, VC_STAYS, VC_AT_UPPER), (size_t)run);
        k += run;
    }
}

static int read_scale(vc_tokens *tokens) {
    return vc_tokens_integer(tokens, -VC_LARGEST_SCALE - 1, VC_LARGEST_SCALE);
}

static void read_scales(vc_tokens *tokens, vc_witness *witness) {
    int size = witness->point.size;
    witness->scale = VC_NEW(int16_t, size);
    for (int k = 0; allocated(tokens, witness->scale != NULL) && k < size && going(tokens);) {
        int run = vc_tokens_run(tokens, size - k);
        for (int scale = read_scale(tokens); run > 0; run--) {
            witness->scale[k++] = (int16_t)scale;
        }
    }
}

static void read_held(vc_tokens *tokens, vc_witness *witness) {
    size_t capacity = 0;
    for (int left = read_natural(tokens); left > 0; left--) {
        vc_held *held = APPEND(tokens, witness->held, witness->held_count, capacity);
        if (!held) {
            return;
        }
        held->image = read_natural(tokens);
        held->at_upper = vc_tokens_integer(tokens, 0, 1);
        held->scale = read_scale(tokens);
    }
}

static void read_convexity(vc_tokens *tokens, vc_convexity *out) {
    if (vc_tokens_choice(tokens, (const char *const[]){"dominant", "kept", NULL}) == 0) {
        return;
    }
    size_t capacity = 0;
    allocated(tokens, vc_reserve(&out->kept, &capacity, 1, sizeof *out->kept) == VC_OK);
    for (int left = read_natural(tokens); left > 0; left--) {
        int *column = APPEND(tokens, out->kept, out->kept_count, capacity);
        if (!column) {
            return;
        }
        *column = read_natural(tokens);
    }
    vc_tokens_expect(tokens, "dependent");
    read_dependencies(tokens, &out->dependents, &out->dependent_count);
}

static void read_witness(vc_tokens *tokens, int largest, vc_witness *witness) {
    read_point(tokens, largest, &witness->point);
    if (vc_tokens_accept(tokens, "roles")) {
        read_roles(tokens, witness);
    }
    if (vc_tokens_accept(tokens, "scales")) {
        read_scales(tokens, witness);
    }
    if (vc_tokens_accept(tokens, "held")) {
        read_held(tokens, witness);
    }
    if (vc_tokens_accept(tokens, "implied")) {
        read_dependencies(tokens, &witness->implied, &witness->implied_count);
    }
    size_t capacity = 0;
    for (int left = vc_tokens_accept(tokens, "convexity") ? read_natural(tokens) : 0; left > 0;
         left--) {
        vc_convexity *item = APPEND(tokens, witness->convexity, witness->convexity_count, capacity);
        if (!item) {
            return;
        }
        read_convexity(tokens, item);
    }
    vc_tokens_expect(tokens, "radius");
    vc_tokens_rational(tokens, witness->radius);
}

/* Runs let a short file ask for a long vector, so its length is limited by the problem's size. */
static int largest_point(const vc_model *problem) {
    int64_t limit = 64 * ((int64_t)problem->variables.size + problem->rows.size) + 65536;
    return limit < INT_MAX ? (int)limit : INT_MAX;
}

static void read_statement(vc_tokens *tokens, vc_claim *claim) {
    claim->goal = (vc_goal)vc_tokens_choice(tokens, vc_goal_words);
    if (vc_goal_is_bound(claim->goal)) {
        vc_tokens_rational(tokens, claim->bound);
    }
    claim->strict = vc_tokens_accept(tokens, "strict");
    claim->assumed = vc_tokens_accept(tokens, "assumed");
    if (vc_tokens_accept(tokens, "subject")) {
        read_operation(tokens, &claim->subject);
    }
    if (vc_tokens_accept(tokens, "value")) {
        read_operation(tokens, &claim->value);
    }
    read_operations(tokens, "step", &claim->steps, &claim->step_count);
    read_operations(tokens, "with", &claim->evidence, &claim->evidence_count);
}

void vc_read_claim(vc_tokens *tokens, const vc_model *problem, vc_claim *claim) {
    read_statement(tokens, claim);
    if (going(tokens)) {
        read_witness(tokens, largest_point(problem), &claim->witness);
    }
}

/* Keeps a tree as text, up to its last word. */
static void copy_tree(vc_tokens *tokens, vc_claim *claim) {
    size_t length = 0;
    FILE *text = open_memstream(&claim->tree, &length);
    if (!allocated(tokens, text != NULL)) {
        return;
    }
    for (; tokens->token[0] && strcmp(tokens->token, "done") != 0; vc_tokens_advance(tokens)) {
        fprintf(text, "%s%c", tokens->token, tokens->line_ended ? '\n' : ' ');
    }
    vc_tokens_expect(tokens, "done");
    fputs("done", text);
    allocated(tokens, vc_close_text(text) == VC_OK && claim->tree);
}

static void read_assumption(vc_tokens *tokens, vc_assumption *out) {
    mpq_init(out->bound);
    out->dual = vc_tokens_choice(tokens, vc_side_words);
    out->is_row = vc_tokens_choice(tokens, vc_space_words);
    out->kind = (vc_limit_kind)vc_tokens_choice(tokens, vc_limit_words);
    out->index = vc_tokens_integer(tokens, -1, INT_MAX);
    vc_tokens_rational(tokens, out->bound);
}

static double read_radius(vc_tokens *tokens) {
    if (tokens->token[0] == '-') {
        vc_tokens_refuse(tokens, "a radius that is not negative");
    }
    return vc_tokens_double(tokens);
}

static void read_family(vc_tokens *tokens, const vc_model *problem, vc_model **family) {
    vc_radius_rule rules[VC_PART_COUNT];
    for (int part = 0; part < VC_PART_COUNT; part++) {
        vc_tokens_expect(tokens, vc_part_words[part]);
        rules[part].kind = vc_tokens_choice(tokens, vc_rule_words);
        rules[part].radius = rules[part].kind == VC_RULE_NONE ? 0 : read_radius(tokens);
    }
    vc_builder *builder = vc_builder_new();
    if (!allocated(tokens, builder != NULL)) {
        return;
    }
    vc_builder_widen(builder, problem, rules);
    while (vc_tokens_accept(tokens, "interval")) {
        int row = vc_tokens_integer(tokens, VC_OBJECTIVE_ROW, problem->rows.size - 1);
        int column = vc_tokens_integer(tokens, row == VC_OBJECTIVE_ROW ? 0 : VC_CONSTANT_COLUMN,
                                       problem->variables.size - 1);
        vc_builder_add_interval(builder, row, column, vc_number_of(0), read_radius(tokens));
    }
    vc_error cause = {""};
    vc_code code = vc_builder_finish(builder, family, &cause);
    if (code != VC_OK) {
        vc_tokens_fail(tokens, code, cause.message);
        return;
    }
    if (vc_reading_has(problem->reading, VC_READ_QUADRATIC_CONES) &&
        ((*family)->a.radius || (*family)->b.radius)) {
        vc_tokens_fail(tokens, VC_UNSUPPORTED,
                       "quadratic-cones allows radii only on the objective");
    }
    allocated(tokens, vc_model_inherit(*family, problem) == VC_OK);
    int bits =
        vc_tokens_accept(tokens, "finer") ? vc_tokens_integer(tokens, 1, VC_MOST_FINER_BITS) : 0;
    if (going(tokens) && bits > 0 && (code = vc_model_refine(*family, bits, &cause)) != VC_OK) {
        vc_tokens_fail(tokens, code, cause.message);
    }
}

static void read_reading(vc_tokens *tokens, vc_file_reading *reading) {
    for (int left = read_natural(tokens); left > 0 && going(tokens); left--) {
        vc_error cause = {""};
        if (vc_reading_parse(tokens->token, reading, &cause) != VC_OK) {
            vc_tokens_fail(tokens, VC_UNSUPPORTED, cause.message);
        }
        vc_tokens_advance(tokens);
    }
}

vc_code vc_certificate_open(FILE *file, const char *name, vc_certificate_stream *stream,
                            vc_error *error) {
    *stream =
        (vc_certificate_stream){.tokens = {.file = file, .path = name, .line = 1, .error = error}};
    vc_tokens *tokens = &stream->tokens;
    vc_tokens_advance(tokens);
    vc_tokens_expect(tokens, "vericone-certificate");
    stream->version = read_natural(tokens);
    if (stream->version < 1 || stream->version > VC_CERTIFICATE_VERSION) {
        vc_tokens_fail(tokens, VC_UNSUPPORTED,
                       "only certificates of version 1 and 2 are supported");
    }
    if (stream->version == 1) {
        stream->reading = vc_reading_of_version_1();
    } else if (vc_tokens_accept(tokens, "reading")) {
        read_reading(tokens, &stream->reading);
    }
    vc_tokens_expect(tokens, "problem");
    if (strlen(tokens->token) != sizeof stream->digest - 1) {
        vc_tokens_refuse(tokens, "a digest of 64 digits");
    }
    snprintf(stream->digest, sizeof stream->digest, "%s", tokens->token);
    return tokens->code;
}

void vc_certificate_close(vc_certificate_stream *stream) {
    free(stream->tokens.buffer);
    stream->tokens.buffer = NULL;
}

static void match_problem(vc_certificate_stream *stream, const vc_model *problem) {
    char digest[65] = "";
    if (stream->version == 1) {
        vc_model_digest(problem, digest);
    } else {
        vc_model_full_digest(problem, stream->reading, digest);
    }
    if (strcmp(digest, stream->digest) != 0) {
        vc_tokens_fail(&stream->tokens, VC_BAD_INPUT,
                       "this is the certificate of another problem: the digests differ");
    }
    vc_tokens_advance(&stream->tokens);
}

static void read_assumptions(vc_tokens *tokens, vc_certificate *out) {
    size_t capacity = 0;
    while (vc_tokens_accept(tokens, "assume")) {
        vc_assumption *item = APPEND(tokens, out->assumptions, out->assumption_count, capacity);
        if (item) {
            read_assumption(tokens, item);
        }
    }
}

static void read_claims(vc_tokens *tokens, const vc_model *problem, vc_claim_judge *judge,
                        void *context, vc_certificate *out) {
    size_t capacity = 0;
    while (vc_tokens_accept(tokens, "claim")) {
        vc_claim **slot =
            append(tokens, &out->claims, &out->claim_count, &capacity, sizeof(vc_claim *));
        if (!slot || !(*slot = vc_claim_new(VC_GOAL_UPPER))) {
            allocated(tokens, false);
            return;
        }
        read_statement(tokens, *slot);
        if (!vc_tokens_accept(tokens, "tree")) {
            read_witness(tokens, largest_point(problem), &(*slot)->witness);
        } else if (judge) {
            (*slot)->tree_stream = tokens;
        } else {
            copy_tree(tokens, *slot);
        }
        if (judge && going(tokens)) {
            vc_error cause = {""};
            vc_code code = judge(context, problem, out, *slot, &cause);
            vc_claim_drop_proof(*slot);
            if (code != VC_OK) {
                tokens->code = vc_fail(tokens->error, code, "claim %d: %s", out->claim_count,
                                       cause.message[0] ? cause.message : vc_code_text(code));
                tokens->token = "";
            }
        }
    }
}

/* `*model` is NULL, or is what the part is about in place of the problem. */
static vc_code read_part(vc_tokens *tokens, const vc_model *problem, vc_claim_judge *judge,
                         void *context, vc_certificate *out, vc_model **model) {
    *out = (vc_certificate){0};
    read_assumptions(tokens, out);
    read_claims(tokens, *model ? *model : problem, judge, context, out);
    if (!going(tokens)) {
        vc_certificate_clear(out);
        vc_model_free(*model);
        *model = NULL;
    }
    return tokens->code;
}

vc_code vc_certificate_scan(vc_certificate_stream *stream, const vc_model *problem,
                            vc_claim_judge *judge, void *context, vc_certificate *out,
                            vc_model **family) {
    *family = NULL;
    match_problem(stream, problem);
    if (vc_tokens_accept(&stream->tokens, "family")) {
        read_family(&stream->tokens, problem, family);
    }
    return read_part(&stream->tokens, problem, judge, context, out, family);
}

static void read_variant(vc_tokens *tokens, const vc_model *problem, vc_model **out) {
    vc_variant *variant = vc_variant_new();
    if (!variant) {
        allocated(tokens, false);
        return;
    }
    if (vc_tokens_accept(tokens, "tolerance")) {
        vc_tokens_rational(tokens, variant->tolerance);
    }
    if (vc_tokens_accept(tokens, "size")) {
        vc_tokens_rational(tokens, variant->size);
    }
    if (vc_tokens_accept(tokens, "shifts")) {
        vc_read_combination(tokens, &variant->shifts);
    }
    variant->integer = vc_tokens_accept(tokens, "integer");
    vc_error cause = {"out of memory"};
    vc_code code = vc_model_vary(problem, variant, out, &cause);
    if (code != VC_OK) {
        vc_tokens_fail(tokens, code, cause.message);
    }
}

vc_code vc_certificate_scan_variant(vc_certificate_stream *stream, const vc_model *problem,
                                    vc_claim_judge *judge, void *context, vc_certificate *out,
                                    vc_model **variant) {
    vc_tokens *tokens = &stream->tokens;
    *variant = NULL;
    /* A claim is only listed for the message: the part before has read them all. */
    if (vc_tokens_choice(tokens, (const char *const[]){"end", "claim", "about", NULL}) == 0) {
        if (tokens->token[0] != '\0') {
            vc_tokens_refuse(tokens, "nothing after \"end\"");
        }
    } else if (stream->version == 1) {
        vc_tokens_fail(tokens, VC_BAD_INPUT, "a certificate of version 1 has one part");
    } else {
        read_variant(tokens, problem, variant);
    }
    return read_part(tokens, problem, judge, context, out, variant);
}
