#include "certificate/tokens.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <string.h>

const char *const vc_goal_words[] = {"upper", "lower", "infeasible", "ray", NULL};
const char *const vc_side_words[] = {"primal", "dual", NULL};
const char *const vc_space_words[] = {"variables", "rows", NULL};
const char *const vc_limit_words[] = {"entry", "eigenvalue", "trace", NULL};
const char *const vc_part_words[] = {"matrix", "offsets", "objective", NULL};
const char *const vc_rule_words[] = {"none", "absolute", "relative", NULL};
const char *const vc_point_words[] = {"doubles", "rationals", NULL};

static const char decimal_digits[] = "0123456789";
static const char hex_digits[] = "0123456789abcdef";

void vc_tokens_fail(vc_tokens *tokens, vc_code code, const char *cause) {
    if (tokens->code == VC_OK) {
        tokens->code =
            vc_fail(tokens->error, code, "%s:%ld: %s", tokens->path, tokens->line, cause);
    }
    tokens->token = "";
}

void vc_tokens_refuse(vc_tokens *tokens, const char *wanted) {
    vc_error cause;
    if (tokens->token[0] == '\0') {
        vc_explain(&cause, "the certificate is truncated: expected %s", wanted);
    } else {
        vc_explain(&cause, "expected %s, but found \"%.40s\"%s", wanted, tokens->token,
                   feof(tokens->file) ? "; the certificate may be truncated" : "");
    }
    vc_tokens_fail(tokens, VC_BAD_INPUT, cause.message);
}

static bool is_blank(int character) {
    return character == ' ' || character == '\n' || character == '\r' || character == '\t';
}

void vc_tokens_advance(vc_tokens *tokens) {
    if (tokens->code != VC_OK) {
        return;
    }
    tokens->line += tokens->line_ended;
    tokens->line_ended = false;
    int character = getc_unlocked(tokens->file);
    for (; is_blank(character); character = getc_unlocked(tokens->file)) {
        tokens->line += character == '\n';
    }
    size_t length = 0;
    for (; character > ' ' && character <= '~'; character = getc_unlocked(tokens->file)) {
        if (length == VC_LONGEST_TOKEN) {
            vc_tokens_fail(tokens, VC_LIMIT, "a token is longer than 2^26 characters");
            return;
        }
        if (length + 2 > tokens->capacity &&
            vc_reserve(&tokens->buffer, &tokens->capacity, length + 2, 1) != VC_OK) {
            vc_tokens_fail(tokens, VC_NO_MEMORY, "out of memory");
            return;
        }
        tokens->buffer[length++] = (char)character;
    }
    tokens->token = "";
    if (length > 0) {
        tokens->buffer[length] = '\0';
        tokens->token = tokens->buffer;
    }
    if (is_blank(character)) {
        tokens->line_ended = character == '\n';
    } else if (character != EOF) {
        vc_tokens_fail(tokens, VC_BAD_INPUT, "a certificate is plain ASCII text, and this is not");
    } else if (ferror(tokens->file)) {
        vc_tokens_fail(tokens, VC_IO, strerror(errno));
    }
}

vc_code vc_tokens_open_text(vc_tokens *tokens, const char *text, const char *name,
                            vc_error *error) {
    *tokens = (vc_tokens){.path = name, .line = 1, .token = "", .error = error};
    tokens->file = text[0] ? fmemopen((void *)text, strlen(text), "r") : NULL;
    if (!tokens->file) {
        vc_tokens_fail(tokens, text[0] ? VC_NO_MEMORY : VC_BAD_INPUT,
                       text[0] ? "out of memory" : "it is empty");
    }
    vc_tokens_advance(tokens);
    return tokens->code;
}

void vc_tokens_close_text(vc_tokens *tokens) {
    if (tokens->file) {
        fclose(tokens->file);
    }
    free(tokens->buffer);
}

bool vc_tokens_accept(vc_tokens *tokens, const char *word) {
    if (strcmp(tokens->token, word) != 0) {
        return false;
    }
    vc_tokens_advance(tokens);
    return true;
}

void vc_tokens_expect(vc_tokens *tokens, const char *word) {
    vc_tokens_choice(tokens, (const char *const[]){word, NULL});
}

int vc_tokens_choice(vc_tokens *tokens, const char *const *words) {
    for (int k = 0; words[k]; k++) {
        if (vc_tokens_accept(tokens, words[k])) {
            return k;
        }
    }
    vc_error wanted = {""};
    for (int k = 0; words[k]; k++) {
        vc_explain(&wanted, "%s%s\"%s\"", wanted.message, k > 0 ? " or " : "", words[k]);
    }
    vc_tokens_refuse(tokens, wanted.message);
    return 0;
}

/* Reads an integer of 1 to 10 digits that `last` follows. */
static bool parse_integer(const char *text, char last, int64_t *out) {
    bool negative = *text == '-';
    text += negative;
    int64_t value = 0;
    int count = 0;
    for (; count < 10 && text[count] >= '0' && text[count] <= '9'; count++) {
        value = 10 * value + (text[count] - '0');
    }
    *out = negative ? -value : value;
    return count > 0 && text[count] == last;
}

int vc_tokens_integer(vc_tokens *tokens, int least, int most) {
    int64_t value = 0;
    if (!parse_integer(tokens->token, '\0', &value) || value < least || value > most) {
        vc_error wanted;
        vc_explain(&wanted, "an integer from %d to %d", least, most);
        vc_tokens_refuse(tokens, wanted.message);
        return 0;
    }
    vc_tokens_advance(tokens);
    return (int)value;
}

int vc_tokens_run(vc_tokens *tokens, int most) {
    const char *star = strchr(tokens->token, '*');
    int64_t count = 1;
    if (star && (!parse_integer(tokens->token, '*', &count) || count < 1 || count > most)) {
        vc_tokens_refuse(tokens, "a run that fits its vector");
        return 1;
    }
    tokens->token = star ? star + 1 : tokens->token;
    return (int)count;
}

typedef struct {
    bool negative;
    const char *digits;
    size_t count;
    int64_t exponent;
} hex_number;

static bool parse_hex(const char *text, hex_number *out) {
    out->negative = *text == '-';
    text += out->negative;
    if (text[0] != '0' || text[1] != 'x') {
        return false;
    }
    out->digits = text + 2;
    out->count = strspn(out->digits, hex_digits);
    return out->count > 0 && out->digits[out->count] == 'p' &&
           parse_integer(out->digits + out->count + 1, '\0', &out->exponent) &&
           llabs(out->exponent) <= VC_EXPONENT_ALLOWANCE + 4 * (int64_t)out->count;
}

double vc_tokens_double(vc_tokens *tokens) {
    if (vc_tokens_accept(tokens, "0")) {
        return 0;
    }
    hex_number number = {0};
    bool valid = parse_hex(tokens->token, &number) && number.count <= 14;
    uint64_t mantissa = 0;
    for (size_t k = 0; valid && k < number.count; k++) {
        char digit = number.digits[k];
        mantissa = 16 * mantissa + (uint64_t)(digit <= '9' ? digit - '0' : digit - 'a' + 10);
    }
    int bits = mantissa > 0 ? 64 - __builtin_clzll(mantissa) : 0;
    if (!valid || bits > 53 || number.exponent < -1074 || number.exponent + bits > 1024) {
        vc_tokens_refuse(tokens, "a double such as 0x3p-2");
        return 0;
    }
    vc_tokens_advance(tokens);
    double magnitude = ldexp((double)mantissa, (int)number.exponent);
    return number.negative ? -magnitude : magnitude;
}

static bool is_fraction(const char *text) {
    text += *text == '-';
    size_t count = strspn(text, decimal_digits);
    if (count > 0 && text[count] == '/' && text[count + 1] != '0') {
        text += count + 1;
        count = strspn(text, decimal_digits);
    }
    return count > 0 && text[count] == '\0';
}

void vc_tokens_rational(vc_tokens *tokens, mpq_ptr out) {
    hex_number number;
    int64_t small = 0;
    mpq_set_ui(out, 0, 1);
    if (parse_integer(tokens->token, '\0', &small) && llabs(small) <= LONG_MAX) {
        mpq_set_si(out, (long)small, 1);
    } else if (parse_hex(tokens->token, &number)) {
        tokens->buffer[number.digits + number.count - tokens->buffer] = '\0';
        mpz_set_str(mpq_numref(out), number.digits, 16);
        (number.exponent >= 0 ? mpq_mul_2exp : mpq_div_2exp)(out, out, llabs(number.exponent));
        if (number.negative) {
            mpq_neg(out, out);
        }
    } else if (is_fraction(tokens->token)) {
        mpq_set_str(out, tokens->token, 10);
        mpq_canonicalize(out);
    } else {
        vc_tokens_refuse(tokens, "a number such as -7, 1/3 or 0x3p-2");
    }
    vc_tokens_advance(tokens);
}

/* Writes digits that end at `end`, and returns their start. */
static char *prepend_digits(char *end, uint64_t value, unsigned base) {
    do {
        *--end = hex_digits[value % base];
        value /= base;
    } while (value > 0);
    return end;
}

/* Points have millions of entries, and this is several times faster than fprintf. */
void vc_put_double(FILE *file, double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    int field = (int)((bits >> 52) & 0x7ff);
    uint64_t mantissa = (bits & ((UINT64_C(1) << 52) - 1)) | (field > 0 ? UINT64_C(1) << 52 : 0);
    if (field == 0x7ff || mantissa == 0) {
        fputc('0', file);
        return;
    }
    int zeros = __builtin_ctzll(mantissa);
    int exponent = (field > 0 ? field : 1) - 1075 + zeros;
    char text[32];
    char *start = prepend_digits(text + sizeof text, (uint64_t)abs(exponent), 10);
    if (exponent < 0) {
        *--start = '-';
    }
    *--start = 'p';
    start = prepend_digits(start, mantissa >> zeros, 16);
    *--start = 'x';
    *--start = '0';
    if (bits >> 63) {
        *--start = '-';
    }
    fwrite(start, 1, (size_t)(text + sizeof text - start), file);
}

void vc_put_rational(FILE *file, mpq_srcptr value) {
    size_t twos = mpz_scan1(mpq_denref(value), 0);
    bool dyadic = twos + 1 == mpz_sizeinbase(mpq_denref(value), 2);
    if (dyadic && twos > 16 &&
        twos <= VC_EXPONENT_ALLOWANCE + 4 * mpz_sizeinbase(mpq_numref(value), 16)) {
        gmp_fprintf(file, "%#Zxp-%zu", mpq_numref(value), twos);
    } else {
        mpq_out_str(file, 10, value);
    }
}
