/* The program vericone-check. */
#include "base/text.h"
#include "check/stream.h"
#include "formats/read.h"

#include <errno.h>
#include <string.h>

enum { EXIT_PROVEN = 0, EXIT_REFUSED = 1, EXIT_TROUBLE = 2 };

static const char usage[] =
    "Usage: vericone-check PROBLEM CERTIFICATE\n"
    "       vericone-check --help | --version\n"
    "\n"
    "Proves the claims of a certificate again from the problem file, in exact arithmetic, and\n"
    "prints the theorem that they state. One of the two may be -, for standard input.\n"
    "\n"
    "Exit status: 0 if every claim holds and there is at least one; 1 if the certificate is\n"
    "refused; 2 for bad usage, a bad problem file, or a check that could not be completed.\n";

static int report(vc_code code, const vc_error *error) {
    fprintf(stderr, "vericone-check: %s", code == VC_UNPROVEN ? "refused: " : "");
    vc_print_safely(stderr, error->message[0] ? error->message : vc_code_text(code));
    fputc('\n', stderr);
    return code == VC_UNPROVEN ? EXIT_REFUSED : EXIT_TROUBLE;
}

/* The certificate says how to read the problem, and the theorem repeats that. */
static int check(const char *problem_path, const char *path) {
    vc_error error = {""};
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    if (!file) {
        return report(vc_fail(&error, VC_IO, "%s: %s", path, strerror(errno)), &error);
    }
    vc_certificate_stream stream;
    bool is_open = vc_certificate_open(file, path, &stream, &error) == VC_OK;
    vc_model *problem = NULL;
    vc_code code = vc_model_read_as(problem_path, is_open ? stream.reading : (vc_file_reading){0},
                                    &problem, &error);
    vc_theorem *theorem = NULL;
    code = code == VC_OK ? vc_check_stream(&stream, problem, NULL, 0, &theorem, &error) : code;
    fputs(theorem ? theorem->text : "", stdout);
    vc_theorem_free(theorem);
    vc_certificate_close(&stream);
    vc_model_free(problem);
    fclose(file);
    return code == VC_OK ? EXIT_PROVEN : report(code, &error);
}

static int run(int count, char **arguments) {
    if (count == 2 && (strcmp(arguments[1], "--help") == 0 || strcmp(arguments[1], "-h") == 0)) {
        fputs(usage, stdout);
        return EXIT_SUCCESS;
    }
    if (count == 2 && strcmp(arguments[1], "--version") == 0) {
        puts("vericone-check " VC_VERSION);
        return EXIT_SUCCESS;
    }
    if (count != 3 || strncmp(arguments[1], "--", 2) == 0 || strncmp(arguments[2], "--", 2) == 0 ||
        (strcmp(arguments[1], "-") == 0 && strcmp(arguments[2], "-") == 0)) {
        fputs(usage, stderr);
        return EXIT_TROUBLE;
    }
    return check(arguments[1], arguments[2]);
}

int main(int count, char **arguments) {
    int status = run(count, arguments);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("vericone-check: standard output");
        return EXIT_TROUBLE;
    }
    return status;
}
