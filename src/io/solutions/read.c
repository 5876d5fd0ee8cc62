/* Recognises the format of a solution file. */
#include "formats/mat_file.h"
#include "io/solutions/scan.h"

#include <string.h>

vc_answer vc_answer_empty(const char *format) {
    return (vc_answer){.format = format, .value = NAN, .dual_value = NAN};
}

static bool holds(vc_span text, const char *mark) {
    return vc_take_through(&text, mark);
}

/* For the formats of solvers that know no cones. */
static vc_code scan_polyhedral(vc_scan *scan, const char *format, vc_code (*read)(vc_scan *)) {
    scan->answer->format = format;
    if (vc_model_has_cone(scan->model)) {
        return vc_foreign(scan, "it is in the format of %s, and the problem has cones", format);
    }
    scan->answer->sense =
        holds(scan->reader.unread, "(MINimum)") - holds(scan->reader.unread, "(MAXimum)");
    return read(scan);
}

static vc_code scan_text(vc_scan *scan) {
    static const struct {
        const char *start, *format;
        vc_code (*read)(vc_scan *);
    } formats[] = {{"Model status", "HiGHS", vc_scan_highs_plain},
                   {"Columns", "HiGHS", vc_scan_highs_table},
                   {"c ", "GLPK", vc_scan_glpk_plain},
                   {"s ", "GLPK", vc_scan_glpk_plain},
                   {"Problem:", "GLPK", vc_scan_glpk_table}};
    vc_reader probe = scan->reader;
    if (!vc_next_line(&probe, "*\"")) {
        return vc_malformed(&probe, "the solution file is empty");
    }
    for (size_t k = 0; k < sizeof formats / sizeof *formats; k++) {
        if (vc_take_prefix(&probe.line, formats[k].start)) {
            return scan_polyhedral(scan, formats[k].format, formats[k].read);
        }
    }
    if (holds(probe.line, "objective value")) {
        return scan_polyhedral(scan, "Clp or Cbc", vc_scan_coin);
    }
    if (vc_take_prefix(&probe.line, "vericone-solution")) {
        scan->answer->format = "Vericone";
        return vc_scan_own(scan);
    }
    vc_span word = vc_take_word(&probe.line);
    double number = 0;
    if (vc_to_real(word, &number) && !holds(scan->reader.unread, "phase.value")) {
        scan->answer->format = "CSDP or DSDP";
        return vc_scan_csdp(scan);
    }
    if (holds(scan->reader.unread, "phase.value") || holds(scan->reader.unread, "xVec")) {
        scan->answer->format = "SDPA";
        return vc_scan_sdpa(scan);
    }
    return vc_malformed(&probe,
                        "the format is not recognised: no solution file of CSDP, SDPA, DSDP, GLPK, "
                        "Clp, Cbc, HiGHS, SeDuMi or Vericone starts with '%s'",
                        VC_SHOW(word));
}

static vc_code scan_content(vc_scan *scan, vc_bytes storage[2]) {
    vc_reader *reader = &scan->reader;
    VC_TRY(vc_unpack(reader->name, &reader->unread, &storage[0], reader->error));
    if (vc_is_mat(reader->unread)) {
        scan->answer->format = "SeDuMi";
        return vc_scan_mat(scan);
    }
    VC_TRY(vc_decode(reader->name, &reader->unread, &storage[1], reader->error));
    return scan_text(scan);
}

vc_code vc_answer_read(const vc_model *model, const char *path, vc_answer *out, vc_error *error) {
    *out = vc_answer_empty(NULL);
    const char *name = strcmp(path, "-") == 0 ? "standard input" : path;
    vc_scan scan = {.reader = {.name = name, .error = error}, .model = model, .answer = out};
    vc_bytes storage[3] = {0};
    vc_code code = vc_read_bytes(path, name, &storage[2], error);
    if (code == VC_OK) {
        scan.reader.unread = storage[2].length > 0 ? vc_span_of(&storage[2]) : vc_span_text("");
        code = scan_content(&scan, storage);
    }
    for (int k = 0; k < 3; k++) {
        free(storage[k].data);
    }
    vc_names_clear(&scan.names[VC_VARIABLES]);
    vc_names_clear(&scan.names[VC_ROWS]);
    return code;
}
