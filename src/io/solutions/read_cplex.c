/* CPLEX's XML solutions. Of a pool, the first is read. A document type is refused, so that there
 * are no entities, and no other file is ever opened. */
#include "io/solutions/scan.h"

#include <expat.h>
#include <string.h>

typedef struct {
    vc_scan *scan;
    XML_Parser parser;
    vc_code code;
    int headers;
    bool in_linear_rows;
} xml_file;

/* Empty if it is absent. */
static vc_span attribute(const char **attributes, const char *name) {
    while (*attributes && strcmp(*attributes, name) != 0) {
        attributes += 2;
    }
    return vc_span_text(*attributes ? attributes[1] : "");
}

static vc_claimed claim_of(int status) {
    /* The codes of continuous problems, and from 101 on those of integer ones. */
    static const struct {
        vc_claimed claim;
        int codes[14];
    } table[] = {{VC_CLAIMS_OPTIMAL, {1, 5, 101, 102, 115, 129, 130}},
                 {VC_CLAIMS_FEASIBLE, {23, 24, 104, 105, 107, 109, 111, 113, 116, 127, 128, 131}},
                 {VC_CLAIMS_INFEASIBLE, {3, 103}},
                 {VC_CLAIMS_UNBOUNDED, {2, 118}},
                 {VC_CLAIMS_NO_OPTIMUM, {4, 119, 133}}};
    for (size_t k = 0; k < sizeof table / sizeof *table; k++) {
        for (const int *code = table[k].codes; *code; code++) {
            if (*code == status) {
                return table[k].claim;
            }
        }
    }
    return VC_CLAIMS_NOTHING;
}

static vc_code read_header(vc_scan *scan, const char **attributes) {
    vc_answer *answer = scan->answer;
    vc_span value = attribute(attributes, "objectiveValue");
    vc_span code = attribute(attributes, "solutionStatusValue");
    int status = 0;
    answer->has_no_rays = true;
    answer->states_claim = !vc_span_is_empty(code);
    if (answer->states_claim) {
        VC_TRY(vc_parse_integer(&scan->reader, code, "the status", 0, 1000, &status));
    }
    answer->claim = claim_of(status);
    answer->scope = status > 0 && status < 100 ? VC_SCOPE_RELAXED : VC_SCOPE_INTEGER;
    return vc_span_is_empty(value) ? VC_OK : vc_scan_real(scan, value, &answer->value);
}

static vc_code read_element(xml_file *file, const char *element, const char **attributes) {
    vc_scan *scan = file->scan;
    bool is_variable = strcmp(element, "variable") == 0;
    if (strcmp(element, "header") == 0) {
        return ++file->headers == 1 ? read_header(scan, attributes) : VC_OK;
    }
    if (!is_variable && strcmp(element, "constraint") != 0) {
        file->in_linear_rows = strcmp(element, "linearConstraints") == 0;
        bool starts_x = file->headers == 1 && strcmp(element, "variables") == 0;
        return starts_x ? vc_scan_start(scan, VC_VARIABLES) : VC_OK; /* zeros may be left out */
    }
    vc_span name = attribute(attributes, "name");
    vc_span index = attribute(attributes, "index");
    vc_span value = attribute(attributes, is_variable ? "value" : "dual");
    int place = -1;
    if (file->headers != 1 ||
        (!is_variable && (!file->in_linear_rows || vc_span_is_empty(value)))) {
        return VC_OK;
    }
    if (!vc_span_is_empty(index)) {
        VC_TRY(vc_parse_size(&scan->reader, index, "the index", 0, &place));
    }
    return (is_variable ? vc_scan_variable : vc_scan_marginal)(scan, name, place, value);
}

static void note_line(const xml_file *file) {
    file->scan->reader.line_number = (long)XML_GetCurrentLineNumber(file->parser);
}

static void on_element(void *context, const char *element, const char **attributes) {
    xml_file *file = context;
    note_line(file);
    file->code = file->code == VC_OK ? read_element(file, element, attributes) : file->code;
    if (file->code != VC_OK) {
        XML_StopParser(file->parser, XML_FALSE);
    }
}

static void on_doctype(void *context, const char *name, const char *system, const char *public,
                       int has_subset) {
    (void)name, (void)system, (void)public, (void)has_subset;
    xml_file *file = context;
    note_line(file);
    file->code = vc_malformed(&file->scan->reader, "a solution of CPLEX has no document type");
    XML_StopParser(file->parser, XML_FALSE);
}

static vc_code parse(xml_file *file) {
    enum { PIECE = 1 << 20 };
    vc_reader *reader = &file->scan->reader;
    vc_span text = reader->unread;
    while (*text.first != '<' && text.first + 1 < text.end) {
        text.first++;
    }
    XML_SetUserData(file->parser, file);
    XML_SetStartElementHandler(file->parser, on_element);
    XML_SetStartDoctypeDeclHandler(file->parser, on_doctype);
    for (bool is_last = false; !is_last; text.first += is_last ? 0 : PIECE) {
        is_last = vc_span_length(text) <= PIECE;
        int length = is_last ? (int)vc_span_length(text) : PIECE;
        if (XML_Parse(file->parser, text.first, length, is_last) != XML_STATUS_OK) {
            VC_TRY(file->code);
            note_line(file);
            enum XML_Error cause = XML_GetErrorCode(file->parser);
            return vc_refuse(reader, cause == XML_ERROR_NO_MEMORY ? VC_NO_MEMORY : VC_BAD_INPUT,
                             "this is no whole XML document: %s", XML_ErrorString(cause));
        }
    }
    return file->headers > 0
               ? VC_OK
               : vc_malformed(reader, "this XML is no solution of CPLEX: it has no header");
}

vc_code vc_scan_cplex(vc_scan *scan) {
    /* The text is decoded already, whatever it declares. */
    xml_file file = {.scan = scan, .parser = XML_ParserCreate("UTF-8")};
    vc_code code = file.parser ? parse(&file) : vc_reader_check(&scan->reader, VC_NO_MEMORY);
    XML_ParserFree(file.parser);
    return code;
}
