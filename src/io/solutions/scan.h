/* What the readers of solution files share. No bound trusts what they read. */
#ifndef VC_IO_SOLUTIONS_SCAN_H
#define VC_IO_SOLUTIONS_SCAN_H

#include "formats/reader.h"
#include "io/solutions/answer.h"

typedef struct {
    vc_reader reader;
    const vc_model *model;
    vc_answer *answer;
    vc_names names[2]; /* by vc_space_id, once needed */
    bool *listed;      /* the variables that vc_scan_variable has met */
    int listed_count, latest;
} vc_scan;

/* Each reads a whole file, from its start. */
vc_code vc_scan_csdp(vc_scan *scan);
vc_code vc_scan_sdpa(vc_scan *scan);
vc_code vc_scan_glpk_plain(vc_scan *scan);
vc_code vc_scan_glpk_table(vc_scan *scan);
vc_code vc_scan_coin(vc_scan *scan);
vc_code vc_scan_highs_plain(vc_scan *scan);
vc_code vc_scan_highs_table(vc_scan *scan);
vc_code vc_scan_scip(vc_scan *scan);
vc_code vc_scan_gurobi_plain(vc_scan *scan);
vc_code vc_scan_gurobi_json(vc_scan *scan);
vc_code vc_scan_miplib(vc_scan *scan);
vc_code vc_scan_qsopt(vc_scan *scan);
vc_code vc_scan_cplex(vc_scan *scan);
vc_code vc_scan_mosek(vc_scan *scan);
vc_code vc_scan_xpress_slx(vc_scan *scan);
vc_code vc_scan_xpress_csv(vc_scan *scan);
vc_code vc_scan_xpress_table(vc_scan *scan);
vc_code vc_scan_own(vc_scan *scan);
vc_code vc_scan_mat(vc_scan *scan);

#define vc_foreign(scan, format, ...)                                                              \
    vc_malformed(&(scan)->reader, "this is a solution of another problem: " format, __VA_ARGS__)

vc_span vc_span_text(const char *text);
/* Takes leading blanks and the prefix off the text, if it starts so. */
bool vc_take_prefix(vc_span *text, const char *prefix);
/* Takes all up to the end of the first occurrence of `mark` off the text, if there is one. */
bool vc_take_through(vc_span *text, const char *mark);
vc_span vc_take_last_word(vc_span *text);
/* The columns from `first` to before `end`, trimmed. */
vc_span vc_columns_of(vc_span line, size_t first, size_t end);

/* Moves to a line that must be there. */
vc_code vc_scan_line(vc_scan *scan);
/* Any double, NaN and the infinities included. */
bool vc_to_real(vc_span word, double *out);
/* The same, or a fraction. */
vc_code vc_scan_real(vc_scan *scan, vc_span word, double *out);

/* Takes a count or an index off the line. */
vc_code vc_scan_size(vc_scan *scan, const char *what, int *out);
/* Refuses a count that is not the size of the space. */
vc_code vc_scan_expect_size(vc_scan *scan, vc_space_id space, int count);
/* The coordinate with this name, which is likely to be `guess`; -1 if there is none. Where the
 * model has no names, it is the guess. */
vc_code vc_scan_look_up(vc_scan *scan, vc_space_id space, vc_span name, int guess, int *out);
/* The same, but it refuses an unknown name. */
vc_code vc_scan_find(vc_scan *scan, vc_space_id space, vc_span name, int guess, int *out);

/* Makes x, or y, present. */
vc_code vc_scan_start(vc_scan *scan, vc_space_id space);
/* Stores a variable's value, or a row's marginal cost in the user's sense. */
vc_code vc_scan_store(vc_scan *scan, vc_space_id space, int index, vc_span word);
/* Stores the number times sign * 2^doubling, whatever the sense. */
vc_code vc_scan_store_scaled(vc_scan *scan, vc_space_id space, int index, vc_span word, int sign,
                             int doubling);

/* For formats that go by names. `place` is the entry's index, or -1 if the file states none. A
 * variable may come only once, and one that solvers add to a problem is passed over. */
vc_code vc_scan_variable(vc_scan *scan, vc_span name, int place, vc_span word);
/* A row that the problem lacks is passed over, as solvers invent names for rows that have none. */
vc_code vc_scan_marginal(vc_scan *scan, vc_span name, int place, vc_span word);
/* Refuses a file that has left a variable out. */
vc_code vc_scan_expect_all(vc_scan *scan);

typedef struct {
    const char *prefix; /* NULL ends a table */
    vc_claimed claim;
} vc_status_word;

/* States the claim of the first entry that the text starts with, or else VC_CLAIMS_NOTHING. */
void vc_scan_status(vc_scan *scan, vc_span text, const vc_status_word *table);

#endif
