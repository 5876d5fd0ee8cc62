/* SDPA, sparse and dense: minimise c.x subject to sum x_k F_k - F_0 semidefinite. The variables
 * are free, and the rows are the blocks in order. Diagonal blocks and those of order 1
 * are boxes. */
#include "formats/reader.h"

#include <string.h>

#define COMMENT_MARKS "\"*#"
enum { ENTRY_FIELDS = 5 };

typedef struct {
    int order, start;
    bool diagonal;
} sdpa_block;

typedef struct {
    vc_reader *reader;
    int variable_count, block_count;
    int last_cost; /* the number, from 1, of the last variable in the objective */
    sdpa_block *blocks;
    size_t block_capacity;
    vc_places seen;
    vc_coefficient *upper; /* dense form: the current matrix's entries right of the diagonal */
    size_t upper_capacity;
} sdpa_file;

static bool is_separator(char c) {
    return vc_is_blank(c) || c == ',' || c == '{' || c == '}' || c == '(' || c == ')';
}

static bool starts_remark(char c) {
    return c == '=' || c == '"' || c == '*' || c == '#';
}

/* A formula keeps its stars, and the parentheses that pair up within it. */
static vc_span widen_to_formula(vc_span line, vc_span field) {
    vc_span word = field;
    int depth = 0;
    for (; word.end < line.end && !vc_is_blank(*word.end) && !strchr(",{}=\"#", *word.end);
         word.end++) {
        depth += (*word.end == '(') - (*word.end == ')');
    }
    for (; depth < 0 && word.first > line.first && word.first[-1] == '('; word.first--) {
        depth++;
    }
    for (; depth < 0 && word.end[-1] == ')'; word.end--) {
        depth++;
    }
    return vc_span_is_formula(word) ? word : field;
}

/* The next field of the line; empty at its end, or at a remark. */
static vc_span take_field(vc_span *line) {
    const char *first = line->first;
    while (first < line->end && is_separator(*first)) {
        first++;
    }
    const char *end = first;
    while (end < line->end && (*end > '*' ? *end != '=' && !is_separator(*end)
                                          : !is_separator(*end) && !starts_remark(*end))) {
        end++;
    }
    vc_span field = {first, end};
    if (first < end && end < line->end && *end >= '(' && *end <= '*') {
        field = widen_to_formula(*line, field);
    }
    line->first = field.end;
    return field;
}

/* The next field, on this line or a later one; empty at the end of the file. */
static vc_span next_field(vc_reader *reader) {
    vc_span field = take_field(&reader->line);
    while (vc_span_is_empty(field) && vc_next_line(reader, COMMENT_MARKS)) {
        field = take_field(&reader->line);
    }
    return field;
}

/* Words may follow an item of the header, but numbers may not. */
static vc_code end_header_line(vc_reader *reader, const char *what) {
    vc_span field = take_field(&reader->line);
    if (!vc_span_is_empty(field) && strchr("0123456789+-.", *field.first)) {
        return vc_malformed(reader,
                            "the extra number '%s' follows %s; is a count wrong, or is a decimal "
                            "comma used in place of a point?",
                            VC_SHOW(field), what);
    }
    reader->line.first = reader->line.end;
    return VC_OK;
}

static vc_code read_count(vc_reader *reader, const char *what, int *out) {
    VC_TRY(vc_parse_size(reader, next_field(reader), what, 1, out));
    return end_header_line(reader, what);
}

static vc_code read_block(sdpa_file *file, int number) {
    vc_reader *reader = file->reader;
    int size = 0;
    VC_TRY(vc_parse_size(reader, next_field(reader), "a block size", -VC_MAX_COORDINATES, &size));
    if (size == 0) {
        return vc_malformed(reader, "block %d has size 0", number + 1);
    }
    VC_TRY(vc_reader_check(reader, vc_reserve(&file->blocks, &file->block_capacity,
                                              (size_t)number + 1, sizeof *file->blocks)));
    int start = size <= 1
                    ? vc_builder_box(reader->builder, VC_ROWS, abs(size), vc_number_of(0),
                                     vc_number_of(INFINITY))
                    : vc_builder_cone(reader->builder, VC_ROWS, VC_SET_SEMIDEFINITE, size, 0, NULL);
    file->blocks[number] = (sdpa_block){abs(size), start, size <= 1};
    vc_builder_sdpa_block(reader->builder, size);
    return vc_reader_built(reader);
}

static bool is_zero(vc_coefficient value) {
    return vc_number_is_zero(value.number) && vc_span_is_empty(value.formula);
}

static vc_code read_header(sdpa_file *file) {
    vc_reader *reader = file->reader;
    VC_TRY(read_count(reader, "the number of variables", &file->variable_count));
    VC_TRY(read_count(reader, "the number of blocks", &file->block_count));
    for (int k = 0; k < file->block_count; k++) {
        VC_TRY(read_block(file, k));
    }
    VC_TRY(end_header_line(reader, "the block sizes"));
    vc_builder_box(reader->builder, VC_VARIABLES, file->variable_count, vc_number_of(-INFINITY),
                   vc_number_of(INFINITY));
    for (int k = 0; k < file->variable_count; k++) {
        vc_coefficient cost;
        VC_TRY(vc_parse_coefficient(reader, next_field(reader), &cost));
        vc_add_coefficient(reader->builder, VC_OBJECTIVE_ROW, k, cost, 1);
        file->last_cost = is_zero(cost) ? file->last_cost : k + 1;
    }
    return end_header_line(reader, "the objective");
}

/* Entry (i, j), from 0, of a block of F_matrix. */
static vc_code add_entry(sdpa_file *file, int matrix, const sdpa_block *block, int i, int j,
                         vc_coefficient value) {
    int row = block->start + (block->diagonal ? i : vc_packed_index(i, j));
    return vc_add_once(file->reader, &file->seen, row, matrix - 1, value, matrix == 0 ? -1 : 1);
}

static vc_code read_entry(sdpa_file *file, vc_span first_field, int *matrix) {
    vc_reader *reader = file->reader;
    vc_span *line = &reader->line;
    int number = 0;
    int i = 0;
    int j = 0;
    vc_coefficient value;
    VC_TRY(vc_parse_integer(reader, first_field, "the matrix number", 0, file->variable_count,
                            matrix));
    VC_TRY(vc_parse_integer(reader, take_field(line), "the block number", 1, file->block_count,
                            &number));
    const sdpa_block *block = &file->blocks[number - 1];
    VC_TRY(vc_parse_integer(reader, take_field(line), "the row index", 1, block->order, &i));
    VC_TRY(vc_parse_integer(reader, take_field(line), "the column index", 1, block->order, &j));
    VC_TRY(vc_parse_coefficient(reader, take_field(line), &value));
    if (!vc_span_is_empty(take_field(line))) {
        return vc_malformed(reader, "an entry has more than five fields; is a decimal comma used "
                                    "in place of a point?");
    }
    if (block->diagonal && i != j) {
        return vc_malformed(reader, "block %d is diagonal, but has the entry (%d,%d)", number, i,
                            j);
    }
    return add_entry(file, *matrix, block, i - 1, j - 1, value);
}

/* The form has no end mark. Empty last matrices are taken for unused variables, rather than for a
 * cut, only if they are few, have no cost, and follow a whole line. */
static vc_code read_sparse(sdpa_file *file) {
    vc_reader *reader = file->reader;
    int last = 0;
    for (vc_span field; !vc_span_is_empty(field = next_field(reader));) {
        int matrix = 0;
        VC_TRY(read_entry(file, field, &matrix));
        last = matrix > last ? matrix : last;
    }
    if (last == file->variable_count) {
        return VC_OK;
    }
    if (last > 0 && last >= file->last_cost && file->variable_count - last <= 3 + last / 100 &&
        strchr("\r\n", reader->unread.end[-1])) {
        vc_decide(reader, VC_READ_ZERO_LAST_MATRIX);
        return VC_OK;
    }
    return vc_malformed(reader,
                        "the last matrix, number %d, has no entry: the file looks truncated (if "
                        "the matrix is zero, give it an entry of 0)",
                        file->variable_count);
}

static bool are_equal(vc_coefficient left, vc_coefficient right) {
    return vc_number_compare(left.number, right.number) == 0 &&
           vc_spans_are_equal(left.formula, right.formula);
}

static vc_code read_dense_entry(sdpa_file *file, int matrix, const sdpa_block *block, int i,
                                int j) {
    vc_reader *reader = file->reader;
    vc_coefficient value;
    VC_TRY(vc_parse_coefficient(reader, next_field(reader), &value));
    size_t order = (size_t)block->order;
    if (j < i) {
        return are_equal(value, file->upper[j * order + i])
                   ? VC_OK
                   : vc_malformed(reader, "matrix %d is not symmetric at (%d,%d)", matrix, i + 1,
                                  j + 1);
    }
    if (j > i) {
        VC_TRY(vc_reader_check(reader, vc_reserve(&file->upper, &file->upper_capacity,
                                                  i * order + j + 1, sizeof value)));
        file->upper[i * order + j] = value;
    }
    return is_zero(value) ? VC_OK : add_entry(file, matrix, block, i, j, value);
}

static vc_code read_dense_block(sdpa_file *file, int matrix, const sdpa_block *block) {
    for (int i = 0; i < block->order; i++) {
        int last = block->diagonal ? i : block->order - 1;
        for (int j = block->diagonal ? i : 0; j <= last; j++) {
            VC_TRY(read_dense_entry(file, matrix, block, i, j));
        }
    }
    return VC_OK;
}

static bool braces_close(vc_reader ahead) {
    int64_t depth = 0;
    while (vc_next_line(&ahead, COMMENT_MARKS)) {
        const char *c = ahead.line.first;
        while (!vc_span_is_empty(take_field(&ahead.line))) {
        }
        for (; c < ahead.line.first; c++) {
            depth += (*c == '{' || *c == '(') - (*c == '}' || *c == ')');
        }
    }
    return depth <= 0;
}

static vc_code read_dense(sdpa_file *file) {
    bool closed = braces_close(*file->reader);
    for (int matrix = 0; matrix <= file->variable_count; matrix++) {
        for (int k = 0; k < file->block_count; k++) {
            VC_TRY(read_dense_block(file, matrix, &file->blocks[k]));
        }
    }
    if (!vc_span_is_empty(next_field(file->reader))) {
        return vc_malformed(
            file->reader,
            "numbers follow the last dense matrix; is a decimal comma used in place of a point?");
    }
    return closed ? VC_OK
                  : vc_malformed(file->reader, "a brace is not closed: the file is truncated");
}

static int64_t count_fields(vc_span line) {
    int64_t count = 0;
    while (!vc_span_is_empty(take_field(&line))) {
        count++;
    }
    return count;
}

/* The number of braces before the first field that is left. */
static int opening_braces(vc_reader ahead) {
    int count = 0;
    while (count < 2 && vc_next_line(&ahead, COMMENT_MARKS)) {
        for (const char *c = ahead.line.first; c < ahead.line.end; c++) {
            if (!is_separator(*c)) {
                return count;
            }
            count += *c == '{' || *c == '(';
        }
    }
    return count;
}

static int64_t dense_field_count(const sdpa_file *file) {
    int64_t count = 0;
    for (int k = 0; k < file->block_count; k++) {
        const sdpa_block *block = &file->blocks[k];
        count += (int64_t)block->order * (block->diagonal ? 1 : block->order);
    }
    return count * (file->variable_count + 1);
}

/* Nested braces mean the dense form, and five bare fields the sparse one. Else counting decides. */
static vc_code read_matrices(sdpa_file *file) {
    vc_reader ahead = *file->reader;
    int braces = opening_braces(ahead);
    if (braces >= 2) {
        return read_dense(file);
    }
    int64_t total = 0;
    bool only_entries = true;
    while (vc_next_line(&ahead, COMMENT_MARKS)) {
        int64_t count = count_fields(ahead.line);
        if (braces == 0 && total == 0 && count == ENTRY_FIELDS) {
            return read_sparse(file);
        }
        only_entries = only_entries && (count == 0 || count == ENTRY_FIELDS);
        total += count;
    }
    bool fits_dense = total == dense_field_count(file);
    if (fits_dense && only_entries) {
        return vc_malformed(file->reader,
                            "the matrices fit both the sparse and the dense form: drop the braces "
                            "of sparse entries, or put each dense matrix in a second pair");
    }
    return fits_dense || (braces > 0 && !only_entries) ? read_dense(file) : read_sparse(file);
}

/* 0 for INTEGER, 1 for RANK1, or -1. As in SCIP-SDP, the word may go on, as *INTEGERS* does. */
static int heading_of(vc_span line) {
    static const char *const headings[] = {"INTEGER", "RANK1"};
    for (int k = 0; k < 2; k++) {
        size_t length = strlen(headings[k]);
        if (vc_span_length(line) >= length &&
            vc_is_keyword((vc_span){line.first, line.first + length}, headings[k])) {
            return k;
        }
    }
    return -1;
}

/* SCIP-SDP's sections look like comments: *INTEGER or *RANK1, and then a line "*k" for each
 * variable or block. */
static vc_code read_starred(const sdpa_file *file, vc_reader reader) {
    int heading = -1;
    long heading_line = 0;
    bool has_star = memchr(reader.unread.first, '*', vc_span_length(reader.unread));
    while (has_star && vc_next_line(&reader, "")) {
        vc_span rest = vc_trimmed(reader.line);
        bool starred = *rest.first++ == '*';
        rest = vc_trimmed(rest);
        int found = starred ? heading_of(rest) : -1;
        if (found >= 0 || !starred) {
            heading = found;
            heading_line = reader.line_number;
        } else if (heading >= 0 && !vc_span_is_empty(rest) && vc_is_digit(*rest.first)) {
            bool of_rank = heading == 1;
            int index = 0;
            if (vc_reading_has(reader.decisions->asked, VC_READ_SDPA_COMMENTS)) {
                vc_decide(&reader, VC_READ_SDPA_COMMENTS);
                return VC_OK;
            }
            VC_TRY(vc_parse_integer(&reader, rest,
                                    of_rank ? "a block of *RANK1" : "a variable of *INTEGER", 1,
                                    of_rank ? file->block_count : file->variable_count, &index));
            vc_decide_at(&reader, of_rank ? VC_READ_RANK_RELAXED : VC_READ_SDPA_SECTIONS,
                         heading_line);
            if (!of_rank) {
                vc_builder_integer(reader.builder, index - 1);
            }
        }
    }
    return VC_OK;
}

/* Whether the words after a star and a blank are a call, a bracket, a number or a power. */
static bool continues_product(vc_span word, vc_span rest) {
    vc_span next = vc_take_word(&rest);
    if (vc_span_length(word) == 1 && *word.first == '*') {
        return !vc_span_is_empty(next) && vc_is_digit(*next.first);
    }
    bool opens = *word.first == '(';
    return opens ? vc_span_length(word) > 1 && vc_is_digit(word.first[1])
                 : memchr(word.first, '(', vc_span_length(word)) ||
                       (vc_is_digit(*word.first) && !vc_span_is_empty(next) && *next.first == '*');
}

/* A star starts a remark, so 2*ln(3) or 2 * sqrt(5) would silently be 2. Certificates of version 1
 * were made so. */
static vc_code refuse_products(vc_reader reader) {
    bool may_have = memchr(reader.unread.first, '*', vc_span_length(reader.unread)) &&
                    reader.decisions->asked.choices != vc_reading_of_version_1().choices;
    while (may_have && vc_next_line(&reader, COMMENT_MARKS)) {
        vc_span last = {0};
        for (vc_span field; !vc_span_is_empty(field = take_field(&reader.line));) {
            last = field;
        }
        vc_span rest = reader.line;
        if (vc_span_is_empty(last) || vc_span_is_empty(rest) || *rest.first++ != '*') {
            continue;
        }
        vc_span word = vc_take_word(&rest);
        if (!vc_span_is_empty(word) &&
            (word.first == last.end + 1 || reader.line.first[-1] == ')' ||
             vc_span_is_formula(last) || vc_span_is_formula(word) ||
             continues_product(word, rest))) {
            return vc_malformed(
                &reader,
                "'%s' could be a product or a number with a remark: write a formula "
                "with no blanks and only known functions, or start the remark with #",
                VC_SHOW(((vc_span){last.first, word.end})));
        }
    }
    return VC_OK;
}

vc_code vc_read_sdpa(vc_reader *reader) {
    vc_reader start = *reader;
    sdpa_file file = {.reader = reader};
    VC_TRY(refuse_products(start));
    vc_code code = read_header(&file);
    code = code == VC_OK ? read_matrices(&file) : code;
    code = code == VC_OK ? read_starred(&file, start) : code;
    free(file.blocks);
    free(file.upper);
    vc_places_clear(&file.seen);
    return code;
}
