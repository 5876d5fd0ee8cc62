/* The parsing of a command's words, and its help. */
#include "cli/cli.h"

static bool takes(const cli_command *command, const cli_flag *flag) {
    return flag->commands >> (command - cli_commands) & 1;
}

static const cli_flag *find_flag(const cli_command *command, const char *word) {
    word = strcmp(word, "-h") == 0 ? "--help" : word;
    size_t length = strcspn(word, "=");
    for (const cli_flag *flag = cli_flags; flag->name; flag++) {
        if (takes(command, flag) && strlen(flag->name) == length &&
            strncmp(flag->name, word, length) == 0) {
            return flag;
        }
    }
    return NULL;
}

static vc_code read_choice(cli_setting *setting, vc_error *error) {
    for (const char *choice = setting->flag->value; *choice; setting->number++) {
        size_t length = strcspn(choice, "|");
        if (strlen(setting->text) == length && strncmp(choice, setting->text, length) == 0) {
            return VC_OK;
        }
        choice += length + (choice[length] == '|');
    }
    return cli_refuse(error, "%s takes one of %s, not \"%s\"", setting->flag->name,
                      setting->flag->value, setting->text);
}

static vc_code read_value(cli_setting *setting, vc_error *error) {
    const cli_flag *flag = setting->flag;
    const char *text = setting->text;
    char *end = NULL;
    if (strcmp(flag->value, "N") == 0) {
        setting->number = (double)strtol(text, &end, 10);
        if (end == text || *end || setting->number < flag->least || setting->number > flag->most) {
            return cli_refuse(error, "%s takes a whole number from %d to %d, not \"%s\"",
                              flag->name, flag->least, flag->most, text);
        }
    } else if (strcmp(flag->value, "SECONDS") == 0) {
        setting->number = strtod(text, &end);
        if (end == text || *end || !(setting->number >= 0)) {
            return cli_refuse(error, "%s takes a number that is not negative, not \"%s\"",
                              flag->name, text);
        }
    }
    return strchr(flag->value, '|') ? read_choice(setting, error) : VC_OK;
}

vc_code cli_parse(int count, char **words, cli_arguments *arguments, vc_error *error) {
    arguments->settings = calloc((size_t)count + 1, sizeof *arguments->settings);
    arguments->files = (const char **)calloc((size_t)count + 1, sizeof *arguments->files);
    if (!arguments->settings || !arguments->files) {
        return cli_refuse(error, "out of memory");
    }
    bool only_files = false;
    for (int k = 0; k < count; k++) {
        const char *word = words[k];
        if (only_files || word[0] != '-' || word[1] == '\0') {
            arguments->files[arguments->file_count++] = word;
            continue;
        }
        if (strcmp(word, "--") == 0) {
            only_files = true;
            continue;
        }
        const cli_flag *flag = find_flag(arguments->command, word);
        const char *equals = strchr(word, '=');
        if (!flag) {
            return cli_refuse(error, "unknown option %s; see vericone %s --help", word,
                              arguments->command->name);
        }
        if (flag->value ? !equals && k + 1 == count : equals != NULL) {
            return cli_refuse(error, "%s %s value", flag->name,
                              flag->value ? "needs a" : "takes no");
        }
        cli_setting *setting = &arguments->settings[arguments->setting_count++];
        const char *text = !flag->value ? "" : equals ? equals + 1 : words[++k];
        *setting = (cli_setting){flag, text, flag->least};
        CLI_TRY(flag->value ? read_value(setting, error) : VC_OK);
    }
    return VC_OK;
}

const cli_setting *cli_given(const cli_arguments *arguments, const char *flag) {
    for (int k = arguments->setting_count - 1; k >= 0; k--) {
        if (strcmp(arguments->settings[k].flag->name, flag) == 0) {
            return &arguments->settings[k];
        }
    }
    return NULL;
}

bool cli_is_output(const cli_arguments *arguments, const cli_setting *setting) {
    const cli_flag *flag = setting->flag;
    return flag->value && strcmp(flag->value, "FILE") == 0 &&
           cli_given(arguments, flag->name) == setting;
}

void cli_print_help(const cli_command *command) {
    printf("Usage: vericone %s %s [options]\n%s\n\nOptions:\n", command->name, command->operands,
           command->summary);
    for (const cli_flag *flag = cli_flags; flag->name; flag++) {
        if (takes(command, flag)) {
            int width = printf("  %s %s", flag->name, flag->value ? flag->value : "");
            printf("%*s%s\n", width < 28 ? 30 - width : 2, "", flag->help);
        }
    }
}
