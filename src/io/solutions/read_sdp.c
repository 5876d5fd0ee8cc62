/* The solution files of CSDP, DSDP and SDPA. Each has x, the slack sum x_k F_k - F_0, and the dual
 * matrix, in the blocks of an SDPA file. */
#include "io/solutions/scan.h"

#include <cblas.h>
#include <limits.h>
#include <math.h>

#define OPTIMAL_GAP 1e-3 /* the widest that a verdict allows for */

/* How a solution of another problem shows: see refuse_stray_slack. */
#define STRAY_SHARE 1e-6
#define COMPLEMENTARY_SHARE 1e-3

typedef struct {
    vc_scan *scan;
    int *starts;   /* per block, its first row */
    double *slack; /* per row */
} sdp_file;

static int order_of(const sdp_file *file, int block) {
    return abs(file->scan->model->sdpa_blocks[block]);
}

static bool is_diagonal(const sdp_file *file, int block) {
    return file->scan->model->sdpa_blocks[block] <= 1;
}

static vc_code store(sdp_file *file, bool dual, int block, int i, int j, vc_span word) {
    int row = file->starts[block] + (is_diagonal(file, block) ? i : vc_packed_index(i, j));
    return dual ? vc_scan_store_scaled(file->scan, VC_ROWS, row, word, 1, i != j)
                : vc_scan_real(file->scan, word, &file->slack[row]);
}

/* Stores the next entry of x, and counts it even if there are too many. */
static vc_code append_to_x(vc_scan *scan, vc_span word, int *count) {
    double unused = 0;
    int index = (*count)++;
    return index < scan->model->variables.size ? vc_scan_store(scan, VC_VARIABLES, index, word)
                                               : vc_scan_real(scan, word, &unused);
}

static vc_code read_csdp_entry(sdp_file *file) {
    vc_scan *scan = file->scan;
    vc_reader *reader = &scan->reader;
    static const char *const fields[] = {"the matrix number", "the block", "the row", "the column"};
    int place[4];
    for (int k = 0; k < 4; k++) {
        VC_TRY(vc_parse_integer(reader, vc_take_word(&reader->line), fields[k], 1,
                                k == 0 ? 2 : INT_MAX, &place[k]));
    }
    int block = place[1] - 1;
    if (block >= scan->model->sdpa_block_count || place[2] > order_of(file, block) ||
        place[3] > order_of(file, block) || (is_diagonal(file, block) && place[2] != place[3])) {
        return vc_foreign(scan, "the problem has no entry (%d,%d) in a block %d", place[2],
                          place[3], place[1]);
    }
    return store(file, place[0] == 2, block, place[2] - 1, place[3] - 1,
                 vc_take_word(&reader->line));
}

static vc_code read_csdp(sdp_file *file) {
    vc_scan *scan = file->scan;
    vc_reader *reader = &scan->reader;
    int count = 0;
    vc_next_line(reader, "*\"");
    for (vc_span word; word = vc_take_word(&reader->line), !vc_span_is_empty(word);) {
        VC_TRY(append_to_x(scan, word, &count));
    }
    VC_TRY(vc_scan_expect_size(scan, VC_VARIABLES, count));
    while (vc_next_line(reader, "*\"")) {
        VC_TRY(read_csdp_entry(file));
    }
    scan->answer->x_sign_varies = true;
    return VC_OK;
}

static bool is_punctuation(char c) {
    return c == '{' || c == '}' || c == ',' || vc_is_blank(c);
}

/* The next number between SDPA's braces, or an empty span once they are all closed. */
static vc_code next_in_braces(vc_scan *scan, int *open, vc_span *word) {
    vc_span *line = &scan->reader.line;
    for (;; line->first++) {
        if (vc_span_is_empty(*line)) {
            VC_TRY(vc_scan_line(scan));
        }
        *open += (*line->first == '{') - (*line->first == '}');
        if (!is_punctuation(*line->first) || (*line->first == '}' && *open <= 0)) {
            break;
        }
    }
    *word = (vc_span){line->first, line->first};
    while (word->end < line->end && !is_punctuation(*word->end)) {
        word->end++;
    }
    line->first = word->end;
    return VC_OK;
}

static vc_code read_sdpa_vector(vc_scan *scan) {
    int open = 0;
    int count = 0;
    for (;;) {
        vc_span word;
        VC_TRY(next_in_braces(scan, &open, &word));
        if (vc_span_is_empty(word)) {
            return vc_scan_expect_size(scan, VC_VARIABLES, count);
        }
        VC_TRY(append_to_x(scan, word, &count));
    }
}

static vc_code read_sdpa_block(sdp_file *file, bool dual, int block, int *open) {
    int order = order_of(file, block);
    for (int i = 0; i < order; i++) {
        bool diagonal = is_diagonal(file, block);
        for (int j = diagonal ? i : 0; j < (diagonal ? i + 1 : order); j++) {
            vc_span word;
            VC_TRY(next_in_braces(file->scan, open, &word));
            if (vc_span_is_empty(word)) {
                return vc_foreign(file->scan, "its matrix ends within the problem's block %d",
                                  block + 1);
            }
            VC_TRY(j <= i ? store(file, dual, block, i, j, word) : VC_OK);
        }
    }
    return VC_OK;
}

static vc_code read_sdpa_matrix(sdp_file *file, bool dual) {
    int open = 0;
    int blocks = file->scan->model->sdpa_block_count;
    for (int block = 0; block < blocks; block++) {
        VC_TRY(read_sdpa_block(file, dual, block, &open));
    }
    vc_span word;
    VC_TRY(next_in_braces(file->scan, &open, &word));
    return vc_span_is_empty(word)
               ? VC_OK
               : vc_foreign(file->scan, "its matrix goes on past the problem's %d blocks", blocks);
}

/* Takes "name =" off the line. */
static bool take_key(vc_span *line, const char *name) {
    vc_span rest = *line;
    if (!vc_take_prefix(&rest, name) || !vc_take_prefix(&rest, "=")) {
        return false;
    }
    *line = rest;
    return true;
}

/* The same, unless SDPA was told not to print the item. */
static bool take_printed(vc_reader *reader, const char *name) {
    if (!take_key(&reader->line, name)) {
        return false;
    }
    vc_reader ahead = *reader;
    return vc_take_prefix(&ahead.line, "{") || !vc_next_line(&ahead, "") ||
           vc_take_prefix(&ahead.line, "{");
}

static vc_code read_sdpa(sdp_file *file) {
    static const vc_status_word phases[] = {
        {"pdOPT", VC_CLAIMS_OPTIMAL},         {"pdFEAS", VC_CLAIMS_OPTIMAL},
        {"pFEAS_dINF", VC_CLAIMS_UNBOUNDED},  {"pUNBD", VC_CLAIMS_UNBOUNDED},
        {"pINF_dFEAS", VC_CLAIMS_INFEASIBLE}, {"dUNBD", VC_CLAIMS_INFEASIBLE},
        {"pFEAS", VC_CLAIMS_FEASIBLE},        {0}};
    vc_scan *scan = file->scan;
    vc_reader *reader = &scan->reader;
    while (vc_next_line(reader, "")) {
        if (take_key(&reader->line, "phase.value")) {
            vc_scan_status(scan, reader->line, phases);
        } else if (take_key(&reader->line, "objValPrimal")) {
            VC_TRY(vc_scan_real(scan, vc_trimmed(reader->line), &scan->answer->value));
        } else if (take_key(&reader->line, "objValDual")) {
            VC_TRY(vc_scan_real(scan, vc_trimmed(reader->line), &scan->answer->dual_value));
        } else if (take_printed(reader, "xVec")) {
            VC_TRY(read_sdpa_vector(scan));
        } else if (take_printed(reader, "xMat")) {
            VC_TRY(read_sdpa_matrix(file, false));
        } else if (take_printed(reader, "yMat")) {
            VC_TRY(read_sdpa_matrix(file, true));
        }
    }
    /* Short of pdOPT, two feasible points stand for an optimum only if their values nearly meet. */
    vc_answer *answer = scan->answer;
    if (answer->claim == VC_CLAIMS_OPTIMAL &&
        answer->value - answer->dual_value > OPTIMAL_GAP * fmax(1, fabs(answer->value))) {
        answer->claim = VC_CLAIMS_FEASIBLE;
    }
    return VC_OK;
}

/* Two problems may have the same sizes. The file is refused if its slack has an entry off the
 * diagonal where the problem has no data, and yet is complementary to the dual matrix, as in a
 * solution. Points that are merely wrong are not refused. */
static vc_code refuse_stray_slack(const sdp_file *file) {
    const vc_model *model = file->scan->model;
    const double *y = file->scan->answer->points.y.value;
    double *slack = file->slack;
    int rows = model->rows.size;
    double size = cblas_dnrm2(rows, slack, 1);
    if (!y || !(fabs(cblas_ddot(rows, slack, 1, y, 1)) <
                COMPLEMENTARY_SHARE * size * cblas_dnrm2(rows, y, 1))) {
        return VC_OK;
    }
    for (int k = 0; k < model->a.start[model->a.columns]; k++) {
        slack[model->a.index[k]] = 0;
    }
    for (int k = 0; k < model->b.count; k++) {
        slack[model->b.index[k]] = 0;
    }
    for (int block = 0; block < model->sdpa_block_count; block++) {
        for (int i = 0; i < order_of(file, block); i++) {
            slack[file->starts[block] + (is_diagonal(file, block) ? i : vc_packed_index(i, i))] = 0;
        }
    }
    int stray = (int)cblas_idamax(rows, slack, 1);
    if (!(fabs(slack[stray]) > STRAY_SHARE * size)) {
        return VC_OK;
    }
    char name[200];
    vc_model_name(model, true, stray, name, sizeof name);
    return vc_fail(
        file->scan->reader.error, VC_BAD_INPUT,
        "%s: this is a solution of another problem: its slack is %.3g at %s, where every "
        "matrix of the problem is 0",
        file->scan->reader.name, slack[stray], name);
}

static vc_code read_with(vc_scan *scan, vc_code (*read)(sdp_file *)) {
    const vc_model *model = scan->model;
    if (!model->sdpa_blocks) {
        return vc_foreign(scan, "it is in the format of %s, and the problem is no SDPA file",
                          scan->answer->format);
    }
    sdp_file file = {scan, VC_NEW(int, model->sdpa_block_count + 1),
                     VC_NEW(double, model->rows.size)};
    vc_code code =
        file.starts && file.slack ? VC_OK : vc_refuse(&scan->reader, VC_NO_MEMORY, "out of memory");
    for (int block = 0; code == VC_OK && block < model->sdpa_block_count; block++) {
        int order = order_of(&file, block);
        file.starts[block + 1] =
            file.starts[block] + (is_diagonal(&file, block) ? order : vc_packed_size(order));
    }
    code = code == VC_OK ? read(&file) : code;
    code = code == VC_OK ? refuse_stray_slack(&file) : code;
    free(file.starts);
    free(file.slack);
    return code;
}

vc_code vc_scan_csdp(vc_scan *scan) {
    return read_with(scan, read_csdp);
}

vc_code vc_scan_sdpa(vc_scan *scan) {
    return read_with(scan, read_sdpa);
}
