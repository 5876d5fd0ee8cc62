/* The program vericone-check. */
#include "certificate/text.h"
#include "check/check.h"
#include "formats/read.h"

#include <string.h>

enum { EXIT_PROVEN = 0, EXIT_REFUSED = 1, EXIT_TROUBLE = 2 };

static const char usage[] =
    "Usage: vericone-check PROBLEM CERTIFICATE\n"
    "       vericone-check --help | --version\n"
    "\n"
    "Proves the claims of a certificate again from the problem file, in exact arithmetic, and\n"
    "prints the theorem that they state. A PROBLEM of - is read from standard input.\n"
    "\n"
    "Exit status: 0 if every claim holds and there is at least one; 1 if the certificate is\n"
    "refused; 2 for bad usage, a bad problem file, or a check that could not be completed.\n";

static int report(vc_code code, const vc_error *error, bool refusal) {
    fprintf(stderr, "vericone-check: %s%s\n", refusal ? "refused: " : "",
            error->message[0] ? error->message : vc_code_text(code));
    return refusal ? EXIT_REFUSED : EXIT_TROUBLE;
}

static int check(const vc_model *problem, const char *path) {
    vc_error error = {""};
    vc_certificate certificate;
    vc_model *family = NULL;
    vc_code code = vc_certificate_read(path, problem, &certificate, &family, &error);
    if (code == VC_OK) {
        code = vc_check_certificate(family ? family : problem, &certificate, &error);
    }
    if (code == VC_OK) {
        code = vc_check_describe(family ? family : problem, &certificate, stdout);
    }
    vc_certificate_clear(&certificate);
    vc_model_free(family);
    return code == VC_OK ? EXIT_PROVEN
                         : report(code, &error, code != VC_IO && code != VC_NO_MEMORY);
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
    if (count != 3 || strncmp(arguments[1], "--", 2) == 0 || strncmp(arguments[2], "--", 2) == 0) {
        fputs(usage, stderr);
        return EXIT_TROUBLE;
    }
    vc_error error = {""};
    vc_model *problem = NULL;
    vc_code code = vc_model_read(arguments[1], &problem, &error);
    int status = code == VC_OK ? check(problem, arguments[2]) : report(code, &error, false);
    vc_model_free(problem);
    return status;
}

int main(int count, char **arguments) {
    int status = run(count, arguments);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("vericone-check: standard output");
        return EXIT_TROUBLE;
    }
    return status;
}
