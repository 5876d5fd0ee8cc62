/* The common flags, the parsing of a command's words, and its help. */
#include "cli/cli.h"

#include <string.h>

static const cli_flag common_flags[] = {
    {"--json", NULL, "print one JSON object per problem"},
    {"--digits", "N", "prove a relative gap of 10^-N (default 9)"},
    {"--time-limit", "SECONDS", "then prove and print the best at hand; per problem"},
    {"--threads", "N", "cores to use (default: all)"},
    {"--certificate", "FILE", "write the proof, for vericone-check; a folder for many problems"},
    {"--solution", "FILE", "write the points; a folder for many problems"},
    {"--max-bits", "N", "use up to N bits of precision; 53 keeps to doubles"},
    {"--no-reductions", NULL, "do not look for exact faces"},
    {"--jobs", "N", "problems to work on at once (default: one per thread)"},
    {"--verbose", NULL, "log every iteration on standard error"},
    {"--help", NULL, "show this help"},
    {0}};

static const cli_flag *find_in(const cli_flag *table, const char *word, size_t length) {
    for (const cli_flag *flag = table; flag->name; flag++) {
        if (strlen(flag->name) == length && strncmp(flag->name, word, length) == 0) {
            return flag;
        }
    }
    return NULL;
}

static const cli_flag *find_flag(const cli_command *command, const char *word) {
    word = strcmp(word, "-h") == 0 ? "--help" : word;
    size_t length = strcspn(word, "=");
    const cli_flag *flag = find_in(common_flags, word, length);
    for (const cli_flag *const *table = command->flags; !flag && *table; table++) {
        flag = find_in(*table, word, length);
    }
    return flag;
}

vc_code cli_parse(const cli_command *command, int count, char **words, cli_arguments *out,
                  vc_error *error) {
    *out = (cli_arguments){command, 0, 0, VC_NEW(cli_setting, count), VC_NEW(const char *, count)};
    if (!out->settings || !out->files) {
        return vc_fail(error, VC_NO_MEMORY, "out of memory");
    }
    bool only_files = false;
    for (int k = 0; k < count; k++) {
        const char *word = words[k];
        if (only_files || word[0] != '-' || word[1] == '\0') {
            out->files[out->file_count++] = word;
            continue;
        }
        if (strcmp(word, "--") == 0) {
            only_files = true;
            continue;
        }
        const cli_flag *flag = find_flag(command, word);
        const char *equals = strchr(word, '=');
        if (!flag) {
            return vc_fail(error, VC_BAD_INPUT, "unknown option %s; see vericone %s --help", word,
                           command->name);
        }
        if (flag->value ? !equals && k + 1 == count : equals != NULL) {
            return vc_fail(error, VC_BAD_INPUT, "%s %s value", flag->name,
                           flag->value ? "needs a" : "takes no");
        }
        const char *value = !flag->value ? "" : equals ? equals + 1 : words[++k];
        out->settings[out->setting_count++] = (cli_setting){flag, value};
    }
    return VC_OK;
}

void cli_arguments_clear(cli_arguments *arguments) {
    free(arguments->settings);
    free((void *)arguments->files);
}

const char *cli_value(const cli_arguments *arguments, const char *flag) {
    for (int k = arguments->setting_count - 1; k >= 0; k--) {
        if (strcmp(arguments->settings[k].flag->name, flag) == 0) {
            return arguments->settings[k].value;
        }
    }
    return NULL;
}

vc_code cli_integer(const cli_arguments *arguments, const char *flag, int least, int most, int *out,
                    vc_error *error) {
    const char *text = cli_value(arguments, flag);
    if (!text) {
        return VC_OK;
    }
    char *end = NULL;
    long value = strtol(text, &end, 10);
    if (end == text || *end || value < least || value > most) {
        return vc_fail(error, VC_BAD_INPUT, "%s takes a whole number from %d to %d, not \"%s\"",
                       flag, least, most, text);
    }
    *out = (int)value;
    return VC_OK;
}

vc_code cli_nonnegative(const cli_arguments *arguments, const char *flag, double *out,
                        vc_error *error) {
    const char *text = cli_value(arguments, flag);
    if (!text) {
        return VC_OK;
    }
    char *end = NULL;
    double value = strtod(text, &end);
    if (end == text || *end || !(value >= 0)) {
        return vc_fail(error, VC_BAD_INPUT, "%s takes a number that is not negative, not \"%s\"",
                       flag, text);
    }
    *out = value;
    return VC_OK;
}

static void print_flags(const cli_flag *table, FILE *out) {
    for (const cli_flag *flag = table; flag->name; flag++) {
        int width = fprintf(out, "  %s %s", flag->name, flag->value ? flag->value : "");
        fprintf(out, "%*s%s\n", width < 27 ? 28 - width : 2, "", flag->help);
    }
}

void cli_print_help(const cli_command *command, FILE *out) {
    fprintf(out, "Usage: vericone %s %s [options]\n%s\n\nOptions:\n", command->name,
            command->operands, command->summary);
    for (const cli_flag *const *table = command->flags; *table; table++) {
        print_flags(*table, out);
    }
    print_flags(common_flags, out);
}
