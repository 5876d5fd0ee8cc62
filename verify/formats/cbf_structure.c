/* The sections of CBF that declare variables, constraints and cones. */
#include "formats/cbf.h"

vc_code vc_cbf_line(vc_reader *reader) {
    return vc_next_line(reader, "#")
               ? VC_OK
               : vc_malformed(reader, "the file ends inside a section: it is truncated");
}

vc_code vc_cbf_end_line(vc_reader *reader) {
    vc_span word = vc_take_word(&reader->line);
    return vc_span_is_empty(word) || *word.first == '#'
               ? VC_OK
               : vc_malformed(reader, "the line has the extra field '%s'", VC_SHOW(word));
}

static vc_code take_size(vc_reader *reader, const char *what, int low, int *out) {
    return vc_parse_size(reader, vc_take_word(&reader->line), what, low, out);
}

vc_code vc_cbf_count(vc_reader *reader, const char *what, int low, int *out) {
    VC_TRY(vc_cbf_line(reader));
    VC_TRY(take_size(reader, what, low, out));
    return vc_cbf_end_line(reader);
}

static vc_code append_range(vc_reader *reader, vc_cbf_ranges *ranges, int start, int size) {
    VC_TRY(vc_reader_check(reader, vc_reserve(&ranges->items, &ranges->capacity,
                                              (size_t)ranges->count + 1, sizeof *ranges->items)));
    ranges->items[ranges->count++] = (vc_cbf_range){start, size};
    return VC_OK;
}

static vc_code read_weight(vc_cbf_file *file) {
    vc_reader *reader = file->reader;
    vc_number weight;
    VC_TRY(vc_cbf_line(reader));
    VC_TRY(vc_parse_number(reader, vc_take_word(&reader->line), &weight));
    if (weight.value <= 0) {
        return vc_malformed(reader, "a power cone's weight must be positive");
    }
    VC_TRY(vc_reader_check(reader, vc_reserve(&file->weights, &file->weight_capacity,
                                              file->weight_count + 1, sizeof weight)));
    file->weights[file->weight_count++] = weight;
    return vc_cbf_end_line(reader);
}

vc_code vc_cbf_read_powers(vc_cbf_file *file, bool dual) {
    vc_reader *reader = file->reader;
    int count = 0;
    int total = 0;
    VC_TRY(vc_cbf_line(reader));
    VC_TRY(take_size(reader, "the number of power cones", 0, &count));
    VC_TRY(take_size(reader, "the number of weights", 0, &total));
    VC_TRY(vc_cbf_end_line(reader));
    int64_t found = 0;
    for (int k = 0; k < count; k++) {
        int size = 0;
        VC_TRY(vc_cbf_count(reader, "the number of weights", 1, &size));
        VC_TRY(append_range(reader, &file->powers[dual], (int)file->weight_count, size));
        for (int j = 0; j < size; j++, found++) {
            VC_TRY(read_weight(file));
        }
    }
    return found == total ? VC_OK
                          : vc_malformed(reader, "%d weights are declared, but %lld are given",
                                         total, (long long)found);
}

vc_code vc_cbf_read_scalars(vc_cbf_file *file, vc_space_id space) {
    vc_reader *reader = file->reader;
    int count = 0;
    VC_TRY(vc_cbf_line(reader));
    VC_TRY(take_size(reader, space == VC_ROWS ? "the number of rows" : "the number of variables", 0,
                     &file->scalar_count[space]));
    VC_TRY(take_size(reader, "the number of cones", 0, &count));
    VC_TRY(vc_cbf_end_line(reader));
    for (int k = 0; k < count; k++) {
        int size = 0;
        VC_TRY(vc_cbf_line(reader));
        vc_span name = vc_take_word(&reader->line);
        VC_TRY(take_size(reader, "the cone's size", 0, &size));
        VC_TRY(vc_cbf_end_line(reader));
        VC_TRY(vc_cbf_add_cone(file, space, name, size));
        VC_TRY(vc_reader_built(reader));
    }
    int found = vc_builder_size(reader->builder, space);
    return found == file->scalar_count[space]
               ? VC_OK
               : vc_malformed(reader, "the cones' sizes add up to %d, but %d is declared", found,
                              file->scalar_count[space]);
}

vc_code vc_cbf_read_matrices(vc_cbf_file *file, vc_space_id space) {
    int count = 0;
    VC_TRY(vc_cbf_count(file->reader, "the number of matrices", 0, &count));
    for (int k = 0; k < count; k++) {
        int order = 0;
        VC_TRY(vc_cbf_count(file->reader, "a matrix's order", 1, &order));
        VC_TRY(append_range(file->reader, &file->matrices[space], 0, order));
    }
    return VC_OK;
}

vc_code vc_cbf_place_matrices(vc_cbf_file *file) {
    for (vc_space_id space = VC_VARIABLES; space <= VC_ROWS; space++) {
        for (int k = 0; k < file->matrices[space].count; k++) {
            vc_cbf_range *matrix = &file->matrices[space].items[k];
            matrix->start = vc_builder_cone(file->reader->builder, space, VC_SET_SEMIDEFINITE,
                                            matrix->size, 0, NULL);
        }
    }
    return vc_reader_built(file->reader);
}
