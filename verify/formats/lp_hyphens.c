/* Whether a-b in an LP file is a difference, as most programs read it, or one name, as Gurobi
 * writes it. The whole file is read one way. */
#include "formats/lp_tokens.h"

#include <string.h>

typedef struct {
    vc_span first; /* the first word with a hyphen, or empty */
    long first_line;
    vc_names whole;              /* the names that stand alone */
    vc_names pieces;             /* and those that stand inside such words, labels apart */
    bool in_lists;               /* past the constraints, where there are no sums */
    bool is_tight;               /* the file leaves out other blanks too, which Gurobi never does */
    bool has_constant, has_name; /* some word would subtract a number, or can only be a name */
} survey;

/* A quick test that passes all such files, and few others: it skips exponents as in 1e-5. */
static bool may_have_hyphen(vc_span text) {
    for (const char *c = text.first; (c = memchr(c, '-', (size_t)(text.end - c))); c++) {
        const char *start = c;
        if (start > text.first && (start[-1] == 'e' || start[-1] == 'E')) {
            do {
                start--;
            } while (start > text.first && (vc_is_digit(start[-1]) || start[-1] == '.'));
        }
        bool is_bare_e = start == c - 1;
        if (is_bare_e || (start > text.first && !strchr(" \t\r\n+-<=>", start[-1]))) {
            return true;
        }
    }
    return false;
}

static bool touches(const vc_lp_cursor *left, const vc_lp_cursor *right) {
    return right->kind != VC_LP_END && left->text.end == right->text.first;
}

static bool is_operand(const vc_lp_cursor *at) {
    return at->kind == VC_LP_NAME || at->kind == VC_LP_NUMBER;
}

/* The last token of the word that starts here, in which hyphens join operands. */
static vc_lp_cursor word_end(vc_lp_cursor last) {
    for (bool joined = false;; joined = true) {
        vc_lp_cursor next = vc_lp_ahead(&last);
        vc_lp_cursor after = next.kind == '-' ? vc_lp_ahead(&next) : next;
        if (!touches(&last, &next) || !is_operand(&after) ||
            (next.kind == '-' ? !touches(&next, &after) : !joined)) {
            return last;
        }
        last = after;
    }
}

static vc_code remember(vc_names *names, vc_span name) {
    return vc_names_find(names, name) >= 0 ? VC_OK : vc_names_add(names, name);
}

static vc_code survey_word(survey *seen, vc_lp_cursor at, const vc_lp_cursor *last) {
    if (vc_span_is_empty(seen->first)) {
        seen->first = (vc_span){at.text.first, last->text.end};
        seen->first_line = at.reader.line_number;
    }
    if (seen->in_lists || vc_lp_ahead(last).kind == ':') {
        seen->has_name = true;
        return VC_OK;
    }
    for (int constants = 0; at.text.first < last->text.end; vc_lp_advance(&at)) {
        vc_lp_cursor next = vc_lp_ahead(&at);
        if (at.kind == VC_LP_NAME) {
            VC_TRY(remember(&seen->pieces, at.text));
        } else if (at.kind == VC_LP_NUMBER && next.kind != VC_LP_NAME) {
            seen->has_constant = true;
            seen->has_name |= ++constants > 1;
        }
    }
    return VC_OK;
}

static vc_code survey_file(survey *seen, vc_lp_cursor at) {
    static const char *const lists[] = {"BOUNDS", "GENERALS", "BINARIES", NULL};
    vc_lp_cursor previous = at;
    for (vc_lp_advance(&at); at.kind != VC_LP_END; previous = at, vc_lp_advance(&at)) {
        if (vc_lp_at_relation(&previous) && !seen->in_lists) {
            vc_lp_take_formula_side(&at);
        }
        if (!is_operand(&previous) || at.indentation >= 0) {
            vc_lp_take_formula_factor(&at);
        }
        bool glued = is_operand(&previous) && touches(&previous, &at);
        seen->is_tight |=
            glued && (at.kind == '+' || at.kind == VC_LP_NAME || vc_lp_at_relation(&at));
        /* Neither the D of 1D-5 nor the keyword Semi-Continuous starts such a word. */
        if (at.kind != VC_LP_NAME || vc_is_keyword(at.text, glued ? "D" : "SEMI")) {
            continue;
        }
        seen->in_lists |= at.indentation == 0 && vc_keyword_index(at.text, lists) >= 0;
        vc_lp_cursor last = word_end(at);
        VC_TRY(last.text.end == at.text.end ? remember(&seen->whole, at.text)
                                            : survey_word(seen, at, &last));
        at = last;
    }
    return VC_OK;
}

static bool is_by_gurobi(const vc_lp_cursor *start) {
    vc_lp_cursor first = vc_lp_ahead(start);
    return vc_lp_find_comment(start->reader, &first, "\\ LP format - for model browsing") > 0;
}

static bool pieces_stand_alone(const survey *seen) {
    bool known = seen->pieces.count > 0;
    for (int k = 0; known && k < seen->pieces.count; k++) {
        known = vc_names_find(&seen->whole, seen->pieces.items[k]) >= 0;
    }
    return known;
}

static bool are_differences(const survey *seen) {
    return !seen->has_name && (seen->is_tight || (!seen->has_constant && pieces_stand_alone(seen)));
}

static vc_code decide(const survey *seen, vc_lp_cursor *cursor) {
    vc_file_reading asked = cursor->reader.decisions->asked;
    vc_reader there = cursor->reader;
    there.line_number = seen->first_line;
    if (vc_reading_has(asked, VC_READ_HYPHENS_SUBTRACT)) {
        cursor->hyphens_join = false;
    } else if (vc_reading_has(asked, VC_READ_HYPHENS_JOIN) || is_by_gurobi(cursor)) {
        cursor->hyphens_join = true;
    } else if (!are_differences(seen)) {
        if (!seen->has_name || seen->is_tight || pieces_stand_alone(seen)) {
            return vc_malformed(&there,
                                "'%s' could be a difference or a name with a hyphen: put blanks "
                                "around the minus sign, or choose the reading hyphens-subtract or "
                                "hyphens-join",
                                VC_SHOW(seen->first));
        }
        cursor->hyphens_join = true;
    }
    vc_decide(&there, cursor->hyphens_join ? VC_READ_HYPHENS_JOIN : VC_READ_HYPHENS_SUBTRACT);
    return VC_OK;
}

vc_code vc_lp_settle_hyphens(vc_lp_cursor *cursor) {
    if (!may_have_hyphen(cursor->reader.unread)) {
        return VC_OK;
    }
    survey seen = {0};
    vc_code code = vc_reader_check(&cursor->reader, survey_file(&seen, *cursor));
    if (code == VC_OK && !vc_span_is_empty(seen.first)) {
        code = decide(&seen, cursor);
    }
    vc_names_clear(&seen.whole);
    vc_names_clear(&seen.pieces);
    return code;
}
