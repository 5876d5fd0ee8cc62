/* What the readers share: lines, words, numbers and messages. */
#ifndef VC_FORMATS_READER_H
#define VC_FORMATS_READER_H

#include "formats/tables.h"
#include "model/builder.h"
#include "model/formula.h"

#include <math.h>

enum { VC_MAX_NAME_LENGTH = 1024 };

/* What a reader has decided so far. Its copies share this. */
typedef struct {
    vc_file_reading asked, made;
    long lines[VC_CHOICE_COUNT]; /* where each choice was first made */
    bool maximise;
    int added[2]; /* as in the model */
} vc_decisions;

/* The spellings that stand for other numbers. */
typedef struct {
    vc_names rounded;
    vc_number *exact; /* by the index of the spelling */
    size_t capacity;
} vc_spellings;

typedef struct {
    const char *name;
    vc_spellings spellings;
    vc_span unread; /* the lines after the current one */
    vc_span line;   /* what is left of the current line */
    long line_number;
    vc_builder *builder;
    vc_decisions *decisions;
    vc_error *error;
} vc_reader;

/* Each feeds the reader's builder with a whole file. */
vc_code vc_read_sdpa(vc_reader *reader);
vc_code vc_read_cbf(vc_reader *reader);
vc_code vc_read_lp(vc_reader *reader);
vc_code vc_read_mat(vc_reader *reader);
typedef enum { VC_MPS_FREE, VC_MPS_FIXED_BYTES, VC_MPS_FIXED_CHARACTERS } vc_mps_layout;
vc_code vc_read_mps(vc_reader *reader, vc_mps_layout layout);

/* The comments by which an MPS file says that its huge ends are finite, and gives in full the
 * number that the next line rounds. */
#define VC_LITERAL_MARK "*LITERAL-INFINITY"
#define VC_EXACT_MARK "*EXACT"

/* Reads the comments "*EXACT rounded exact" that open an SDPA file, or "#EXACT ..." in CBF. From
 * then on, vc_parse_number takes the one for the other. */
vc_code vc_read_spellings(vc_reader *reader);

/* Records that a choice makes a difference at a line. */
void vc_decide_at(const vc_reader *reader, vc_choice choice, long line);
static inline void vc_decide(const vc_reader *reader, vc_choice choice) {
    vc_decide_at(reader, choice, reader->line_number);
}
/* Decides for `usual` unless `other` was asked for, and says whether it did. */
bool vc_decide_for(const vc_reader *reader, vc_choice usual, vc_choice other);

/* Writes "FILE:LINE: cause", or "FILE: cause" before the first line and in binary files. */
void vc_reader_explain(const vc_reader *reader, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
#define vc_refuse(reader, code, ...) (vc_reader_explain((reader), __VA_ARGS__), (code))
#define vc_malformed(reader, ...) vc_refuse((reader), VC_BAD_INPUT, __VA_ARGS__)
/* Passes a code on, and explains a failure by the code's own description. */
vc_code vc_reader_check(const vc_reader *reader, vc_code code);
/* Reports a failure of the builder at the current line. */
vc_code vc_reader_built(const vc_reader *reader);

/* The start of a span, for a message. It lasts to the end of the full expression. */
typedef struct {
    char text[80];
} vc_excerpt;
vc_excerpt vc_excerpt_of(vc_span span);
#define VC_SHOW(span) (vc_excerpt_of(span).text)

static inline bool vc_is_blank(char c) {
    return c == ' ' || c == '\t' || c == '\f' || c == '\v';
}

static inline bool vc_is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* Moves to the next line that is not blank, and whose first visible character is none of
 * `comment_marks`. Lines end in LF, CRLF or CR. False at the end of the file. */
bool vc_next_line(vc_reader *reader, const char *comment_marks);

/* Takes a blank-delimited word off the front; empty if there is none. */
static inline vc_span vc_take_word(vc_span *text) {
    const char *first = text->first;
    while (first < text->end && vc_is_blank(*first)) {
        first++;
    }
    const char *end = first;
    while (end < text->end && !vc_is_blank(*end)) {
        end++;
    }
    text->first = end;
    return (vc_span){first, end};
}

vc_span vc_trimmed(vc_span text);
/* Whether `word` is the upper-case `keyword` in any letter case. */
bool vc_is_keyword(vc_span word, const char *keyword);
/* The place of `word` in a list of keywords that ends in NULL, or -1. */
int vc_keyword_index(vc_span word, const char *const *keywords);

/* 1 for MIN and its longer spellings, -1 for those of MAX, and otherwise 0. */
int vc_sense_of(vc_span word);

/* An entry of A, b or c. Unless `formula` is empty it is irrational, and `number` is only near. */
typedef struct {
    vc_number number;
    vc_span formula;
} vc_coefficient;
vc_code vc_parse_coefficient(vc_reader *reader, vc_span word, vc_coefficient *out);
/* Adds it as vc_builder_add does, times a `factor` of 1, -1 or 2. */
void vc_add_coefficient(vc_builder *builder, int row, int column, vc_coefficient value, int factor);

static inline bool vc_span_is_formula(vc_span text) {
    return vc_is_formula(text.first, vc_span_length(text));
}

/* A finite rational number, exactly. */
vc_code vc_parse_number(vc_reader *reader, vc_span word, vc_number *out);
/* The same, or "inf" or "infinity" with an optional sign. */
vc_code vc_parse_bound(vc_reader *reader, vc_span word, vc_number *out);
/* The same for an end of a box in MPS or LP, which is also infinite if it is past the limit. */
vc_code vc_parse_end(vc_reader *reader, vc_span word, vc_number *out);
/* Makes an end of 1e20 or more in size infinite, if it lies on the side that `open` names: 1 for
 * an upper end, -1 for a lower one, and 0 for both at once. */
void vc_widen_end(const vc_reader *reader, int open, vc_number *end);
bool vc_is_huge(vc_number number);
/* An integer in [low, high]. `what` names it in messages. */
vc_code vc_parse_integer(vc_reader *reader, vc_span word, const char *what, int low, int high,
                         int *out);
/* An integer of at least `low`, whose magnitude is subject to the limit on dimensions. */
vc_code vc_parse_size(vc_reader *reader, vc_span word, const char *what, int low, int *out);

/* As vc_add_coefficient, but refuses a place that is in `seen` already. */
vc_code vc_add_once(vc_reader *reader, vc_places *seen, int row, int column, vc_coefficient value,
                    int factor);

/* Gives a new name the table's next index, and refuses one that is too long. */
vc_code vc_add_name(vc_reader *reader, vc_names *names, vc_span name);
/* Names a coordinate of the model, printably. */
void vc_name_coordinate(vc_reader *reader, vc_space_id space, int coordinate, vc_span name);

#endif
