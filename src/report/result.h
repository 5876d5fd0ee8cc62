/* What a result holds, and what a command has in hand while it fills one. */
#ifndef VC_REPORT_RESULT_H
#define VC_REPORT_RESULT_H

#include "findings/findings.h"
#include "public/handles.h"
#include "vericone/certify.h"

#include <jansson.h>

/* Why the tolerant problem was proven unasked. */
typedef enum { VC_DOUBT_NONE, VC_DOUBT_ROUNDING, VC_DOUBT_UNANSWERED } vc_doubt;

struct vc_result {
    vc_proven proven; /* first, for vc_proven_of */
    vc_findings findings;
    int digits;
    bool exact, stopped;
    double read_seconds;

    /* NULL, or owned: about the tolerant problem, or else about the problem as written. */
    struct vc_result *beside;
    vc_doubt doubt;
    json_t *cause; /* NULL, or that of the doubt */
    bool size_decides;

    /* A command's own. */
    json_t *details;    /* JSON keys */
    char *details_text; /* part of the report, or NULL */
    vc_verdict verdict;
    int correct_digits;

    /* Filled when the work has ended. */
    vc_pair points;
    double estimate, solve_seconds, verify_seconds;
    char *json, *report;
};

typedef struct {
    const vc_options *options; /* never NULL */
    const vc_effort *effort;
    vc_findings *findings;
    vc_result *result; /* for the command's own fields */
    FILE *text;        /* becomes `details_text` */
    const void *input;
} vc_job;

typedef vc_code vc_work(const vc_job *job, vc_error *error);

/* Sets a key, taking the value. VC_NO_MEMORY if the value is NULL. */
vc_code vc_json_set(json_t *object, const char *key, json_t *value);
/* A JSON string; bytes that are not UTF-8 become "?". */
json_t *vc_json_text(const char *text);
/* A JSON number, or null if it is not finite. */
json_t *vc_json_number(double value);

#endif
