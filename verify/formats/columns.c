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

static bool conflicts(long line, vc_number old, const vc_number *given) {
    return given && line > 0 && isfinite(old.value) && vc_number_compare(old, *given) != 0;
}

vc_code vc_columns_bound(vc_reader *reader, vc_columns *columns, int index, const vc_number *lower,
                         const vc_number *upper) {
    vc_column *column = &columns->items[index];
    vc_span name = columns->names.items[index];
    bool lower_conflicts = conflicts(column->lower_line, column->lower, lower);
    if (lower_conflicts || conflicts(column->upper_line, column->upper, upper)) {
        return vc_malformed(reader, "a duplicate %s bound of '%s' differs from that of line %ld",
                            lower_conflicts ? "lower" : "upper", VC_SHOW(name),
                            lower_conflicts ? column->lower_line : column->upper_line);
    }
    if ((lower && lower->value == INFINITY) || (upper && upper->value == -INFINITY)) {
        return vc_malformed(reader, "a bound of '%s' is infinite on the wrong side", VC_SHOW(name));
    }
    if (lower) {
        column->lower = *lower;
        column->lower_line = reader->line_number;
    }
    if (upper) {
        column->upper = *upper;
        column->upper_line = reader->line_number;
    }
    return VC_OK;
}

static vc_code refuse_ambiguity(const vc_reader *reader, const vc_column *column, vc_span name) {
    if (column->lower_line > 0) {
        return VC_OK;
    }
    vc_reader there = *reader;
    if (column->upper.value < 0) {
        there.line_number = column->upper_line;
        return vc_malformed(&there,
                            "'%s' has a negative upper bound and no lower bound, which programs "
                            "take as 0 or as minus infinity: state the lower bound",
                            VC_SHOW(name));
    }
    if (column->marker_line > 0 && column->upper_line == 0) {
        there.line_number = column->marker_line;
        return vc_malformed(&there,
                            "the integer variable '%s' has no bounds, and programs take its upper "
                            "bound as 1 or as infinity: give it a bound of type BV, UP or PL",
                            VC_SHOW(name));
    }
    return VC_OK;
}

vc_code vc_columns_finish(vc_reader *reader, const vc_columns *columns) {
    for (int k = 0; k < columns->names.count; k++) {
        const vc_column *column = &columns->items[k];
        VC_TRY(refuse_ambiguity(reader, column, columns->names.items[k]));
        vc_number one = vc_number_of(1);
        vc_builder_box(reader->builder, VC_VARIABLES, 1,
                       column->binary && column->lower.value < 0 ? vc_number_of(0) : column->lower,
                       column->binary && vc_number_compare(column->upper, one) > 0 ? one
                                                                                   : column->upper);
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
