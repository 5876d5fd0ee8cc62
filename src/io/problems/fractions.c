/* Other programs read no p/q in CBF or SDPA. So a fraction is written rounded, in a spelling of its
 * own, and a comment at the top says what that spelling stands for. */
#include "formats/tables.h"
#include "io/problems/writers.h"

#include <string.h>

typedef struct {
    vc_names fractions, spellings; /* with the same indices; the spellings are owned */
    vc_pool pool;
} table;

/* The next word with a slash, or an empty span. */
static vc_span next_fraction(const char *start, const char *from) {
    const char *slash = strchr(from, '/');
    const char *first = slash;
    while (first && first > start && !strchr(" \n", first[-1])) {
        first--;
    }
    return (vc_span){first, slash ? slash + strcspn(slash, " \n") : NULL};
}

/* No exact decimal is written with a last digit 0 before its exponent. Fractions that round alike
 * differ in their number of zeros. */
static vc_code add_spelling(table *t, vc_span fraction) {
    vc_number number;
    VC_TRY(vc_number_from_text(&t->pool, fraction.first, vc_span_length(fraction), &number));
    char rounded[48];
    snprintf(rounded, sizeof rounded, "%.17Le",
             (long double)number.value + (number.exact ? number.exact->tail : 0));
    int digits = (int)strcspn(rounded, "e");
    for (int zeros = 1;; zeros++) {
        size_t size = sizeof rounded + (size_t)zeros;
        char *text = VC_NEW(char, size);
        VC_TRY(text ? VC_OK : VC_NO_MEMORY);
        int length =
            snprintf(text, size, "%.*s%0*d%s", digits, rounded, zeros, 0, rounded + digits);
        vc_span spelling = {text, text + length};
        bool is_new = vc_names_find(&t->spellings, spelling) < 0;
        vc_code code = is_new ? vc_names_add(&t->spellings, spelling) : VC_OK;
        if (is_new && code == VC_OK) {
            return vc_names_add(&t->fractions, fraction);
        }
        free(text);
        VC_TRY(code);
    }
}

static vc_code print_all(table *t, const char *text, char comment, FILE *out) {
    for (vc_span at = next_fraction(text, text); at.first; at = next_fraction(text, at.end)) {
        if (vc_names_find(&t->fractions, at) < 0) {
            VC_TRY(add_spelling(t, at));
            fprintf(out, "%cEXACT %s %.*s\n", comment,
                    t->spellings.items[t->spellings.count - 1].first, (int)vc_span_length(at),
                    at.first);
        }
    }
    const char *rest = text;
    for (vc_span at = next_fraction(text, text); at.first; at = next_fraction(text, at.end)) {
        fwrite(rest, 1, (size_t)(at.first - rest), out);
        fputs(t->spellings.items[vc_names_find(&t->fractions, at)].first, out);
        rest = at.end;
    }
    fputs(rest, out);
    return VC_OK;
}

vc_code vc_print_without_fractions(const char *text, char comment, FILE *out) {
    table t = {0};
    vc_code code = print_all(&t, text, comment, out);
    for (int k = 0; k < t.spellings.count; k++) {
        free((char *)t.spellings.items[k].first);
    }
    vc_names_clear(&t.fractions);
    vc_names_clear(&t.spellings);
    vc_pool_clear(&t.pool);
    return code;
}
