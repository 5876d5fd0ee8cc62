#include "model/reading.h"

#include <string.h>

enum { PAIRED_COUNT = VC_READ_RANK_RELAXED };

/* Certificates store the words, so each keeps its meaning and its place among the others. */
static const struct {
    const char *word, *sentence, *warning;
} choices[VC_CHOICE_COUNT] = {
    [VC_READ_MINIMISE] = {"minimise", "The objective is minimised, though the file maximises it.",
                          NULL},
    [VC_READ_MAXIMISE] = {"maximise", "The objective is maximised, though the file minimises it.",
                          NULL},
    [VC_READ_HUGE_INFINITE] = {"huge-is-infinite",
                               "An upper bound of 1e20 or more, or a lower bound of -1e20 or less, "
                               "on a variable or row is infinite.",
                               "The reading literal-infinity keeps it finite."},
    [VC_READ_LITERAL_INFINITY] = {"literal-infinity",
                                  "A bound or right-hand side of 1e20 or more in size is the "
                                  "finite number that is written.",
                                  NULL},
    [VC_READ_CONSTANT_NEGATED] = {"constant-negated",
                                  "The objective's right-hand side is minus its constant.",
                                  "GLPK takes the other sign, as the reading constant-as-written "
                                  "does."},
    [VC_READ_CONSTANT_AS_WRITTEN] = {"constant-as-written",
                                     "The objective's right-hand side is its constant.", NULL},
    [VC_READ_HYPHENS_JOIN] = {"hyphens-join", "A hyphen inside a word is part of a name.",
                              "Gurobi reads it so. Most programs subtract, as the reading "
                              "hyphens-subtract does."},
    [VC_READ_HYPHENS_SUBTRACT] = {"hyphens-subtract", "A hyphen inside a word is a minus sign.",
                                  "Gurobi takes it as part of a name, as the reading hyphens-join "
                                  "does."},
    [VC_READ_SDPA_SECTIONS] = {"sdpa-sections",
                               "The variables that *INTEGER lists are marked as integer.", NULL},
    [VC_READ_SDPA_COMMENTS] = {"sdpa-comments",
                               "*INTEGER and *RANK1 are comments, so this is a relaxation of the "
                               "problem that they state.",
                               NULL},
    [VC_READ_QUADRATIC_CONES] = {"quadratic-cones",
                                 "A quadratic row that states a second-order cone is replaced by "
                                 "that cone, which keeps the same points.",
                                 NULL},
    [VC_READ_QUADRATICS_AS_WRITTEN] =
        {"quadratics-as-written",
         "A quadratic row that states a second-order cone stays a quadratic row.", NULL},
    [VC_READ_EXACT_COMMENTS] =
        {"exact-comments",
         "A number in a comment EXACT replaces the rounded one that it stands for.", NULL},
    [VC_READ_EXACT_IGNORED] = {"exact-ignored",
                               "The comments *EXACT are not read, so the rounded numbers count.",
                               NULL},
    [VC_READ_RANK_RELAXED] = {"rank-relaxed",
                              "The blocks that *RANK1 lists may have any rank, so this is a "
                              "relaxation of the file's problem.",
                              "Its optimum may be better than that of the file's problem."},
    [VC_READ_SENSE_COMMENT] = {"sense-comment",
                               "The objective is maximised, as PuLP's comment *SENSE says.",
                               "Other programs minimise it, as the reading minimise does."},
    [VC_READ_CONSTANT_COMMENT_IGNORED] = {"constant-comment-ignored",
                                          "The constant that GLPK writes as a comment is not part "
                                          "of the objective.",
                                          "Add it to the objective if it is meant."},
    [VC_READ_LEFT_CONSTANT] = {"left-constant",
                               "A constant among a constraint's terms counts on that side.",
                               "Some programs drop it or refuse the file."},
    [VC_READ_NAMED_OBJECTIVE] = {"named-objective", "The objective is the row that OBJNAME names.",
                                 "Some programs take the first row of type N."},
    [VC_READ_FIRST_SET] = {"first-set", "Only the first set of RHS, RANGES or BOUNDS counts.",
                           "This set and any later ones are not used; some programs merge them."},
    [VC_READ_SPLIT_COLUMN] = {"split-column",
                              "Lines of COLUMNS with one name are one variable, even if others "
                              "lie between them.",
                              "Some programs make a second variable or refuse the file."},
    [VC_READ_LATER_BOUND] = {"later-bound",
                             "Of two bounds on one side of a variable, the later counts.",
                             "Some programs keep the first or refuse the file."},
    [VC_READ_BINARY_CUT] = {"binary-cut",
                            "A binary variable with bounds of its own lies within both those and "
                            "[0, 1].",
                            "Some programs keep only one of the two."},
    [VC_READ_MARKED_BINARY] = {"marked-binary",
                               "A variable between integer markers that has no bounds lies in "
                               "[0, 1].",
                               "If it has no upper bound, give it one of type PL."},
    [VC_READ_MARKED_UNBOUNDED] = {"marked-unbounded",
                                  "A variable between integer markers that has only a lower bound "
                                  "has no upper bound.",
                                  "Some programs give it the upper bound 1."},
    [VC_READ_INTEGERS_UNBOUNDED] = {"integers-unbounded",
                                    "The section Integers gives its variables no upper bound.",
                                    "CPLEX, Xpress and MOSEK give them the upper bound 1."},
    [VC_READ_CUTS_IGNORED] = {"cuts-ignored", "User cuts are not constraints.",
                              "Some programs add them to the relaxation."},
    [VC_READ_TAIL_IGNORED] = {"tail-ignored", "Text after the file's end mark is not read.",
                              "Move it before the mark if it is part of the problem."},
    [VC_READ_ZERO_LAST_MATRIX] = {"zero-last-matrix", "The last matrix has no entry, and is zero.",
                                  "A truncated file looks the same."},
    [VC_READ_SQUARE_BY_NAME] = {"square-by-name",
                                "A square matrix holds a constraint in each row if it is named A, "
                                "and in each column if it is named At.",
                                "Programs differ on which of the two it is."},
    [VC_READ_FIELDS_IGNORED] = {"fields-ignored", "Fields of K that name no cone are not read.",
                                "SeDuMi ignores them too."},
    [VC_READ_HUGE_KEPT] = {"huge-kept",
                           "A bound or right-hand side of 1e20 or more in size is finite where "
                           "infinity would leave no point.",
                           "Most programs take it as infinite, or refuse the file."},
    [VC_READ_NEW_COLUMN] = {"new-column", "A name that COLUMNS lacks is a further variable.",
                            "Some programs skip the line; is the name misspelt?"},
    [VC_READ_HALVES_ADDED] =
        {"halves-added",
         "Two equal entries on the diagonal of QCMATRIX add up, as SCIP means them.",
         "Some programs keep one or refuse the file."},
    [VC_READ_CONES_LIFTED] = {"cones-lifted",
                              "Cones of 1-norms, maximum norms and signed means "
                              "are stated exactly by further variables and rows.",
                              NULL},
    [VC_READ_ROOT_TWO_UNDONE] =
        {"root-two-undone",
         "An entry of At off a matrix's diagonal stands for the simplest double whose rounded "
         "product with the root of 2 it is, or else for their rounded quotient.",
         "The matrices before SDPT3's scaling may differ in the last bit."},
    [VC_READ_FREE_BELOW] =
        {"free-below",
         "Free after an upper bound removes only the lower one, as Clp and Cbc mean it.",
         "Other programs remove both."},
    [VC_READ_FORMULA_AS_NAME] = {"formula-as-name",
                                 "A word such as pi or sqrt(5) that is neither a coefficient nor "
                                 "a right-hand side names a variable.",
                                 "If a constant is meant, move it to the right-hand side."},
};

vc_file_reading vc_reading_of_version_1(void) {
    return (vc_file_reading){1U << VC_READ_LITERAL_INFINITY | 1U << VC_READ_HYPHENS_SUBTRACT |
                             1U << VC_READ_SDPA_COMMENTS | 1U << VC_READ_QUADRATICS_AS_WRITTEN |
                             1U << VC_READ_EXACT_IGNORED};
}

const char *vc_choice_word(vc_choice choice) {
    return choices[choice].word;
}

const char *vc_choice_sentence(vc_choice choice) {
    return choices[choice].sentence;
}

const char *vc_choice_warning(vc_choice choice) {
    return choices[choice].warning;
}

static vc_code add_word(const char *word, size_t length, vc_file_reading *reading,
                        vc_error *error) {
    for (int k = 0; k < VC_CHOICE_COUNT; k++) {
        if (strlen(choices[k].word) != length || memcmp(choices[k].word, word, length) != 0) {
            continue;
        }
        if (k < PAIRED_COUNT && vc_reading_has(*reading, k ^ 1)) {
            return vc_fail(error, VC_BAD_INPUT, "the readings %s and %s exclude each other",
                           choices[k ^ 1].word, choices[k].word);
        }
        *reading = vc_reading_with(*reading, k);
        return VC_OK;
    }
    size_t shown = strspn(word, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_");
    return vc_fail(error, VC_BAD_INPUT, "'%.*s%s' names no way to read a file",
                   (int)(shown < 40 ? shown : 40), word, shown < length || shown > 40 ? "..." : "");
}

vc_code vc_reading_parse(const char *text, vc_file_reading *reading, vc_error *error) {
    static const char separators[] = " \t\n,";
    while (*(text += strspn(text, separators))) {
        size_t length = strcspn(text, separators);
        VC_TRY(add_word(text, length, reading, error));
        text += length;
    }
    return VC_OK;
}

vc_reading_words vc_reading_text(vc_file_reading reading) {
    vc_reading_words words = {""};
    for (int k = 0; k < VC_CHOICE_COUNT; k++) {
        size_t length = strlen(words.text);
        if (vc_reading_has(reading, k)) {
            snprintf(words.text + length, sizeof words.text - length, "%s%s", length ? " " : "",
                     choices[k].word);
        }
    }
    return words;
}
