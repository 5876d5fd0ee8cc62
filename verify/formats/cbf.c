/* The order of CBF's sections, and those that hold coefficients. */
#include "formats/cbf.h"

typedef enum {
    VER,
    OBJSENSE,
    POWCONES,
    DUAL_POWCONES,
    PSDVAR,
    VAR,
    INT,
    PSDCON,
    CON,
    OBJFCOORD, /* the first section of data */
    OBJACOORD,
    OBJBCOORD,
    FCOORD,
    ACOORD,
    BCOORD,
    HCOORD,
    DCOORD,
    SECTION_COUNT
} section;

static const char *const section_names[] = {
    "VER",    "OBJSENSE", "POWCONES", "POW*CONES", "PSDVAR",    "VAR",
    "INT",    "PSDCON",   "CON",      "OBJFCOORD", "OBJACOORD", "OBJBCOORD",
    "FCOORD", "ACOORD",   "BCOORD",   "HCOORD",    "DCOORD",    NULL};

/* How an entry addresses a row or a column. ABSENT is the objective, or the constant term. */
typedef enum { ABSENT, SCALAR, MATRIX } address;

static const address addresses[SECTION_COUNT][2] = {
    [OBJFCOORD] = {[VC_ROWS] = ABSENT, [VC_VARIABLES] = MATRIX},
    [OBJACOORD] = {[VC_ROWS] = ABSENT, [VC_VARIABLES] = SCALAR},
    [OBJBCOORD] = {[VC_ROWS] = ABSENT, [VC_VARIABLES] = ABSENT},
    [FCOORD] = {[VC_ROWS] = SCALAR, [VC_VARIABLES] = MATRIX},
    [ACOORD] = {[VC_ROWS] = SCALAR, [VC_VARIABLES] = SCALAR},
    [BCOORD] = {[VC_ROWS] = SCALAR, [VC_VARIABLES] = ABSENT},
    [HCOORD] = {[VC_ROWS] = MATRIX, [VC_VARIABLES] = SCALAR},
    [DCOORD] = {[VC_ROWS] = MATRIX, [VC_VARIABLES] = ABSENT}};

static vc_code take_index(vc_reader *reader, const char *what, int count, int *out) {
    return vc_parse_integer(reader, vc_take_word(&reader->line), what, 0, count - 1, out);
}

static vc_code take_address(vc_cbf_file *file, vc_space_id space, address kind, int *out) {
    *out = -1;
    if (kind == ABSENT) {
        return VC_OK;
    }
    return take_index(
        file->reader, space == VC_ROWS ? "the constraint's index" : "the variable's index",
        kind == SCALAR ? file->scalar_count[space] : file->matrices[space].count, out);
}

/* An entry off the diagonal stands for both of its places, so <F, X> counts it twice. */
static vc_code read_entry(vc_cbf_file *file, const address kinds[2]) {
    vc_reader *reader = file->reader;
    int place[2];
    VC_TRY(vc_cbf_line(reader));
    VC_TRY(take_address(file, VC_ROWS, kinds[VC_ROWS], &place[VC_ROWS]));
    VC_TRY(take_address(file, VC_VARIABLES, kinds[VC_VARIABLES], &place[VC_VARIABLES]));
    vc_space_id space = kinds[VC_ROWS] == MATRIX ? VC_ROWS : VC_VARIABLES;
    int i = 0;
    int j = 0;
    if (kinds[space] == MATRIX) {
        vc_cbf_range matrix = file->matrices[space].items[place[space]];
        VC_TRY(take_index(reader, "the row index", matrix.size, &i));
        VC_TRY(take_index(reader, "the column index", matrix.size, &j));
        place[space] = matrix.start + vc_packed_index(i, j);
    }
    vc_coefficient value;
    VC_TRY(vc_parse_coefficient(reader, vc_take_word(&reader->line), &value));
    VC_TRY(vc_cbf_end_line(reader));
    return vc_add_once(reader, &file->seen, place[VC_ROWS], place[VC_VARIABLES], value,
                       i != j && space == VC_VARIABLES ? 2 : 1);
}

static vc_code read_entries(vc_cbf_file *file, section which) {
    int count = 1;
    if (which != OBJBCOORD) {
        VC_TRY(vc_cbf_count(file->reader, "the number of entries", 0, &count));
    }
    for (int k = 0; k < count; k++) {
        VC_TRY(read_entry(file, addresses[which]));
    }
    vc_places_clear(&file->seen);
    return VC_OK;
}

static vc_code read_integers(vc_cbf_file *file) {
    int count = 0;
    VC_TRY(vc_cbf_count(file->reader, "the number of integer variables", 0, &count));
    for (int k = 0; k < count; k++) {
        int variable = 0;
        VC_TRY(vc_cbf_line(file->reader));
        VC_TRY(take_address(file, VC_VARIABLES, SCALAR, &variable));
        VC_TRY(vc_cbf_end_line(file->reader));
        vc_builder_integer(file->reader->builder, variable);
    }
    return VC_OK;
}

static vc_code read_version(vc_reader *reader) {
    int version = 0;
    VC_TRY(vc_cbf_count(reader, "the version", 1, &version));
    return version <= 4
               ? VC_OK
               : vc_refuse(reader, VC_UNSUPPORTED, "CBF version %d is not supported", version);
}

static vc_code read_sense(vc_reader *reader) {
    VC_TRY(vc_cbf_line(reader));
    vc_span word = vc_take_word(&reader->line);
    if (!vc_is_keyword(word, "MIN") && !vc_is_keyword(word, "MAX")) {
        return vc_malformed(reader, "the sense must be MIN or MAX, not '%s'", VC_SHOW(word));
    }
    reader->decisions->maximise = vc_is_keyword(word, "MAX");
    return vc_cbf_end_line(reader);
}

static vc_code read_section(vc_cbf_file *file, section which) {
    switch (which) {
    case VER:
        return read_version(file->reader);
    case OBJSENSE:
        return read_sense(file->reader);
    case POWCONES:
    case DUAL_POWCONES:
        return vc_cbf_read_powers(file, which == DUAL_POWCONES);
    case PSDVAR:
    case PSDCON:
        return vc_cbf_read_matrices(file, which == PSDVAR ? VC_VARIABLES : VC_ROWS);
    case VAR:
    case CON:
        return vc_cbf_read_scalars(file, which == VAR ? VC_VARIABLES : VC_ROWS);
    case INT:
        return read_integers(file);
    default:
        return read_entries(file, which);
    }
}

static vc_code read_keyword(vc_reader *reader, section *out) {
    vc_span word = vc_take_word(&reader->line);
    int index = vc_keyword_index(word, section_names);
    if (vc_is_keyword(word, "CHANGE")) {
        return vc_refuse(reader, VC_UNSUPPORTED,
                         "a sequence of problems (CHANGE) is not supported");
    }
    if (index < 0) {
        return vc_malformed(reader, "'%s' is no CBF keyword%s", VC_SHOW(word),
                            vc_is_digit(*word.first) ? "; is the section's count too small?" : "");
    }
    *out = (section)index;
    return vc_cbf_end_line(reader);
}

static vc_code read_sections(vc_cbf_file *file) {
    vc_reader *reader = file->reader;
    bool given[SECTION_COUNT] = {false};
    bool in_data = false;
    while (vc_next_line(reader, "#")) {
        section which = VER;
        VC_TRY(read_keyword(reader, &which));
        if (given[which]) {
            return vc_malformed(reader, "a duplicate %s section", section_names[which]);
        }
        if (in_data && which < OBJFCOORD && which != INT && which != OBJSENSE) {
            return vc_malformed(reader, "%s must precede the coefficients", section_names[which]);
        }
        if (!in_data && which >= OBJFCOORD) {
            in_data = true;
            VC_TRY(vc_cbf_place_matrices(file));
        }
        given[which] = true;
        VC_TRY(read_section(file, which));
    }
    if (!given[OBJSENSE] || (!given[VAR] && !given[PSDVAR])) {
        return vc_malformed(reader, "the file has no %s section; is it truncated?",
                            given[OBJSENSE] ? "VAR or PSDVAR" : "OBJSENSE");
    }
    if ((file->scalar_count[VC_ROWS] > 0 && !given[FCOORD] && !given[ACOORD] && !given[BCOORD]) ||
        (file->matrices[VC_ROWS].count > 0 && !given[HCOORD] && !given[DCOORD])) {
        return vc_malformed(reader, "constraints are declared, but no section gives their "
                                    "coefficients: the file looks truncated");
    }
    VC_TRY(in_data ? VC_OK : vc_cbf_place_matrices(file));
    return vc_cbf_lift_cones(file);
}

vc_code vc_read_cbf(vc_reader *reader) {
    vc_cbf_file file = {.reader = reader};
    vc_code code = read_sections(&file);
    for (int k = 0; k < 2; k++) {
        free(file.matrices[k].items);
        free(file.powers[k].items);
    }
    free(file.weights);
    free(file.lifted);
    vc_places_clear(&file.seen);
    return code;
}
