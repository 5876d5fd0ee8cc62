/* The words and numbers of the certificate format, which ignore the locale. */
#ifndef VC_CERTIFICATE_TOKENS_H
#define VC_CERTIFICATE_TOKENS_H

#include "model/point.h"

enum {
    VC_CERTIFICATE_VERSION = 2,
    VC_LONGEST_TOKEN = 1 << 26,
    VC_LARGEST_SCALE = 32767,
    /* A hexadecimal number's exponent is at most this, plus four times its number of digits. */
    VC_EXPONENT_ALLOWANCE = 2000
};

/* Lists of keywords end with NULL, and follow the order of the enumerations that they name. */
extern const char *const vc_goal_words[],
    *const vc_side_words[], *const vc_space_words[], *const vc_limit_words[],
                                                         *const vc_part_words[],
                                                             *const vc_rule_words[],
                                                                 *const vc_point_words[];

/* Holds one token ahead. The first failure sticks: from then on the token is empty, and every
 * reader yields 0. */
typedef struct vc_tokens {
    FILE *file;
    const char *path;
    long line;
    bool line_ended; /* right after the token */
    char *buffer;
    size_t capacity;
    const char *token; /* empty at the end of the file */
    vc_code code;
    vc_error *error;
} vc_tokens;

/* Tokens of a text in memory, at its first. Close them even after a failure. */
vc_code vc_tokens_open_text(vc_tokens *tokens, const char *text, const char *name, vc_error *error);
void vc_tokens_close_text(vc_tokens *tokens);

void vc_tokens_advance(vc_tokens *tokens);
/* Fails with "FILE:LINE: cause", unless it has failed already. */
void vc_tokens_fail(vc_tokens *tokens, vc_code code, const char *cause);
/* Fails because the token is not what is `wanted`. */
void vc_tokens_refuse(vc_tokens *tokens, const char *wanted);

/* Each of these consumes what it reads. */
bool vc_tokens_accept(vc_tokens *tokens, const char *word);
void vc_tokens_expect(vc_tokens *tokens, const char *word);
int vc_tokens_choice(vc_tokens *tokens, const char *const *words);
int vc_tokens_integer(vc_tokens *tokens, int least, int most);
double vc_tokens_double(vc_tokens *tokens);
void vc_tokens_rational(vc_tokens *tokens, mpq_ptr out);
/* Consumes the prefix "N*" of a run and yields N, or else yields 1. */
int vc_tokens_run(vc_tokens *tokens, int most);

/* A double that is not finite is written as 0. */
void vc_put_double(FILE *file, double value);
void vc_put_rational(FILE *file, mpq_srcptr value);

#endif
