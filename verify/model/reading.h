/* How a file is read, where programs differ or the user has a say.
 *
 * As a request, a reading holds the choices that replace the usual ones; a usual one in it changes
 * nothing. In a model, it holds every choice that made a difference, usual or not. So a file that
 * is read under its model's reading gives that model again. */
#ifndef VC_MODEL_READING_H
#define VC_MODEL_READING_H

#include "base/base.h"

/* Certificates store the words of reading.c, and never these numbers. */
typedef enum {
    /* Pairs that exclude each other. The first of each is usual, except for the sense. */
    VC_READ_MINIMISE,
    VC_READ_MAXIMISE,
    VC_READ_HUGE_INFINITE,
    VC_READ_LITERAL_INFINITY,
    VC_READ_CONSTANT_NEGATED,
    VC_READ_CONSTANT_AS_WRITTEN,
    VC_READ_HYPHENS_JOIN,
    VC_READ_HYPHENS_SUBTRACT,
    VC_READ_SDPA_SECTIONS,
    VC_READ_SDPA_COMMENTS,
    VC_READ_QUADRATIC_CONES,
    VC_READ_QUADRATICS_AS_WRITTEN,
    VC_READ_EXACT_COMMENTS,
    VC_READ_EXACT_IGNORED,
    /* Choices with no alternative. */
    VC_READ_RANK_RELAXED,
    VC_READ_SENSE_COMMENT,
    VC_READ_CONSTANT_COMMENT_IGNORED,
    VC_READ_LEFT_CONSTANT,
    VC_READ_NAMED_OBJECTIVE,
    VC_READ_FIRST_SET,
    VC_READ_SPLIT_COLUMN,
    VC_READ_LATER_BOUND,
    VC_READ_BINARY_CUT,
    VC_READ_MARKED_BINARY,
    VC_READ_MARKED_UNBOUNDED,
    VC_READ_INTEGERS_UNBOUNDED,
    VC_READ_CUTS_IGNORED,
    VC_READ_TAIL_IGNORED,
    VC_READ_ZERO_LAST_MATRIX,
    VC_READ_SQUARE_BY_NAME,
    VC_READ_FIELDS_IGNORED,
    VC_READ_HUGE_KEPT,
    VC_READ_NEW_COLUMN,
    VC_READ_HALVES_ADDED,
    VC_READ_CONES_LIFTED,
    VC_READ_ROOT_TWO_UNDONE,
    VC_READ_FREE_BELOW,
    VC_READ_FORMULA_AS_NAME,
    VC_CHOICE_COUNT
} vc_choice;

/* A set of choices. Zeroed memory is the usual reading. */
typedef struct {
    uint64_t choices;
} vc_file_reading;

static inline bool vc_reading_has(vc_file_reading reading, vc_choice choice) {
    return reading.choices >> choice & 1;
}

static inline vc_file_reading vc_reading_with(vc_file_reading reading, vc_choice choice) {
    return (vc_file_reading){reading.choices | (uint64_t)1 << choice};
}

/* The reading under which certificates of version 1 were made. */
vc_file_reading vc_reading_of_version_1(void);

/* Lower-case letters and hyphens. */
const char *vc_choice_word(vc_choice choice);
/* What the choice does to the problem, as a whole sentence. */
const char *vc_choice_sentence(vc_choice choice);
/* What else the file could mean, or how to ask for that; NULL if there is no cause to warn. */
const char *vc_choice_warning(vc_choice choice);

/* Adds the words of `text`, which blanks or commas separate. Refuses unknown and contrary ones. */
vc_code vc_reading_parse(const char *text, vc_file_reading *reading, vc_error *error);

/* The words in a fixed order, with a space between them. Empty for no choice. */
typedef struct {
    char text[32 * VC_CHOICE_COUNT];
} vc_reading_words;
vc_reading_words vc_reading_text(vc_file_reading reading);

#endif
