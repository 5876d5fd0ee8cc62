/* The tokens of the CPLEX LP format. */
#ifndef VC_FORMATS_LP_TOKENS_H
#define VC_FORMATS_LP_TOKENS_H

#include "formats/reader.h"

/* Any other token's kind is its character: + - * / ^ [ ] : and < > = for the three relations. */
enum { VC_LP_END = 0, VC_LP_NAME = 'n', VC_LP_NUMBER = '0' };

/* A copy of the cursor looks ahead. */
typedef struct {
    vc_reader reader;
    char kind; /* of the current token */
    vc_span text;
    ptrdiff_t indentation; /* -1 unless the token is the first of its line */
    bool hyphens_join;     /* a-b is one name */
} vc_lp_cursor;

/* Sets `hyphens_join` for a cursor at the start of a file, or refuses a file that fits both ways.
 */
vc_code vc_lp_settle_hyphens(vc_lp_cursor *cursor);

/* The first line that starts with `comment` and lies before the token at the cursor, or 0. */
long vc_lp_find_comment(vc_reader start, const vc_lp_cursor *cursor, const char *comment);

void vc_lp_advance(vc_lp_cursor *cursor);
/* The cursor one token later. */
vc_lp_cursor vc_lp_ahead(const vc_lp_cursor *cursor);
/* Passes the current token if it has this kind. */
bool vc_lp_accept(vc_lp_cursor *cursor, char kind);
/* Passes any signs, and returns their product. */
int vc_lp_take_sign(vc_lp_cursor *cursor);
/* Refuses the current token. */
vc_code vc_lp_unexpected(const vc_lp_cursor *cursor, const char *expected);

/* Takes a number token that a variable may follow. */
vc_code vc_lp_take_coefficient(vc_lp_cursor *cursor, vc_number *out);
/* These take a formula if one comes next, and otherwise return an empty span. It is a product
 * before a variable on the same line, or else the rest of the line. */
vc_span vc_lp_take_formula_factor(vc_lp_cursor *cursor);
vc_span vc_lp_take_formula_side(vc_lp_cursor *cursor);
/* Takes a number or infinity, with any signs. */
vc_code vc_lp_take_bound(vc_lp_cursor *cursor, vc_number *out);
/* Whether such a bound comes next, and then a relation. */
bool vc_lp_at_leading_bound(const vc_lp_cursor *cursor);

static inline bool vc_lp_at_relation(const vc_lp_cursor *cursor) {
    return cursor->kind == '<' || cursor->kind == '>' || cursor->kind == '=';
}

#endif
