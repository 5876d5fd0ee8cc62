#include "formats/columns.h"

vc_code vc_columns_declare(vc_reader *reader, vc_columns *columns, vc_span name, int *index) {
    *index = vc_names_find(&columns->names, name);
    if (*index >= 0) {
        return VC_OK;
    }
    *index = columns->names.count;
    VC_TRY(vc_reader_check(reader, vc_reserve(&columns->items, &columns->capacity,
                                              (size_t)*index + 1, sizeof *columns->items)));
    columns->items[*index] = (vc_column){.upper = vc_number_of(INFINITY)};
    return vc_add_name(reader, &columns->names, name);
}

static vc_code set_end(const vc_reader *reader, vc_span name, bool upper, vc_number given,
                       vc_column *column) {
    vc_number *end = upper ? &column->upper : &column->lower;
    long *line = upper ? &column->upper_line : &column->lower_line;
    if (given.value == (upper ? -INFINITY : INFINITY)) {
        return vc_malformed(reader, "a bound of '%s' is infinite on the wrong side", VC_SHOW(name));
    }
    if (*line > 0 && vc_number_compare(*end, given) != 0) {
        if (isfinite(end->value) && (upper || isfinite(given.value))) {
            return vc_malformed(reader,
                                "a duplicate %s bound of '%s' differs from that of line %ld",
                                upper ? "upper" : "lower", VC_SHOW(name), *line);
        }
        vc_decide(reader, VC_READ_LATER_BOUND);
    }
    *end = given;
    *line = reader->line_number;
    return VC_OK;
}

vc_code vc_columns_bound(vc_reader *reader, vc_columns *columns, int index, const vc_number *lower,
                         const vc_number *upper) {
    vc_span name = columns->names.items[index];
    VC_TRY(lower ? set_end(reader, name, false, *lower, &columns->items[index]) : VC_OK);
    return upper ? set_end(reader, name, true, *upper, &columns->items[index]) : VC_OK;
}

static void cut_to_binary(const vc_reader *reader, vc_column *column) {
    int excess = vc_number_compare(column->upper, vc_number_of(1));
    if (column->lower.value != 0) {
        vc_decide_at(reader, VC_READ_BINARY_CUT, column->lower_line);
    }
    if (column->upper_line > 0 && excess != 0) {
        vc_decide_at(reader, VC_READ_BINARY_CUT, column->upper_line);
    }
    column->lower = column->lower.value < 0 ? vc_number_of(0) : column->lower;
    column->upper = excess > 0 ? vc_number_of(1) : column->upper;
}

/* Settles the bounds that the file leaves to the reader. */
static vc_code complete(const vc_reader *reader, vc_column *column, vc_span name) {
    if (column->lower_line == 0 && column->upper.value < 0) {
        vc_reader there = *reader;
        there.line_number = column->upper_line;
        return vc_malformed(&there,
                            "'%s' has a negative upper bound and no lower bound, which programs "
                            "take as 0 or as minus infinity: state the lower bound",
                            VC_SHOW(name));
    }
    if (column->binary) {
        cut_to_binary(reader, column);
    } else if (column->upper_line == 0 && column->integers_line > 0) {
        vc_decide_at(reader, VC_READ_INTEGERS_UNBOUNDED, column->integers_line);
    } else if (column->upper_line == 0 && column->marker_line > 0 && column->lower_line > 0) {
        vc_decide_at(reader, VC_READ_MARKED_UNBOUNDED, column->lower_line);
    } else if (column->upper_line == 0 && column->marker_line > 0) {
        vc_decide_at(reader, VC_READ_MARKED_BINARY, column->marker_line);
        column->upper = vc_number_of(1);
    }
    return VC_OK;
}

vc_code vc_columns_finish(vc_reader *reader, const vc_columns *columns) {
    for (int k = 0; k < columns->names.count; k++) {
        vc_column *column = &columns->items[k];
        VC_TRY(complete(reader, column, columns->names.items[k]));
        vc_builder_box(reader->builder, VC_VARIABLES, 1, column->lower, column->upper);
        vc_name_coordinate(reader, VC_VARIABLES, k, columns->names.items[k]);
        if (column->integer) {
            vc_builder_integer(reader->builder, k);
        }
    }
    return vc_reader_built(reader);
}

void vc_columns_clear(vc_columns *columns) {
    vc_names_clear(&columns->names);
    free(columns->items);
    *columns = (vc_columns){0};
}
