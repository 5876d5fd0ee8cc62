/* Results and errors, for people and as JSON. */
#include "cli/cli.h"

#include <jansson.h>
#include <stdarg.h>

vc_code cli_refuse(vc_error *error, const char *format, ...) {
    vc_error written;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(written.message, sizeof written.message, format, arguments);
    va_end(arguments);
    *error = written;
    return VC_BAD_INPUT;
}

/* Control characters are escaped, so that a name cannot steer a terminal. */
static void print_line(const char *before, const char *text, FILE *out) {
    fputs(before, out);
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        bool is_c1 = *c == 0xc2 && c[1] >= 0x80 && c[1] < 0xa0;
        c += is_c1;
        fprintf(out, is_c1 || *c < 0x20 || *c == 0x7f ? "\\x%02x" : "%c", *c);
    }
    fputc('\n', out);
}

void cli_complain(const char *message) {
    print_line("vericone: ", message, stderr);
}

/* In a text that is not UTF-8, the bytes past ASCII become "?". */
static void print_member(const char *before, const char *text, FILE *out) {
    json_t *string = json_string(text);
    char *plain = string || !text ? NULL : strdup(text);
    for (char *c = plain; c && *c; c++) {
        *c = (unsigned char)*c < 0x80 ? *c : '?';
    }
    string = string ? string : json_string(plain);
    fputs(before, out);
    if (json_dumpf(string, out, JSON_ENCODE_ANY | JSON_ENSURE_ASCII) != 0) {
        fputs("null", out);
    }
    json_decref(string);
    free(plain);
}

void cli_print(const cli_task *task) {
    if (task->arguments->json) {
        print_member("{\"file\": ", task->path, task->out);
        if (task->error.message[0]) {
            print_member(", \"error\": ", task->error.message, task->out);
        }
        const char *rest = cli_interrupted ? ", \"stopped\": true}" : "}";
        fprintf(task->out, "%s%s\n", task->result ? ", " : "",
                task->result ? vc_result_json(task->result) + 1 : rest);
    } else if (task->result) {
        if (task->among_many) {
            print_line("== ", task->path, task->out);
        }
        fprintf(task->out, "%s%s", vc_result_report(task->result), task->among_many ? "\n" : "");
    }
}

int cli_fail(const cli_task *task) {
    cli_print(task);
    cli_complain(task->error.message);
    return CLI_FAILED;
}
