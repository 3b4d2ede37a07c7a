/* Sorting a command's words into options and operands, and reading their values. */
#include "framework.h"

#include "util/numbers.h"
#include "util/print.h"
#include "util/spelling.h"

#include <stdlib.h>
#include <strings.h>

static const struct cli_option *find_option(const struct cli_args *args, const char *word)
{
    char name[48];
    const char *start = word + (word[1] == '-' ? 2 : 1);
    (void)snprintf(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);
    struct nsi_guess guess = {.word = name};
    const struct cli_option *option;
    for (size_t i = 0; (option = cli_option_at(args->command, i)) != NULL; i++) {
        if (word[1] == '-' && strcmp(option->name, name) == 0) {
            return option;
        }
        nsi_consider(&guess, option->name);
    }
    cli_usage(args, "%s has no option '%s'%s", args->name, nsi_excerpt(word).text,
              nsi_suggestion(&guess, "--").text);
}

/* Returns how many words it took. */
static int take_option(struct cli_args *args, char **words)
{
    const struct cli_option *option = find_option(args, words[0]);
    const char *equals = strchr(words[0], '=');
    if (!(option->flags & CLI_REPEATS) && option->value && cli_has(args, option->name)) {
        cli_usage(args, "--%s is given twice", option->name);
    }
    if (!option->value && equals) {
        cli_usage(args, "--%s takes no value", option->name);
    }
    const char *value = !option->value ? "" : equals ? equals + 1 : words[1];
    if (!value || (option->value && (!*value || (!equals && strncmp(value, "--", 2) == 0)))) {
        cli_usage(args, "--%s needs a value: %s", option->name, option->value);
    }
    args->given[args->given_count++] = (struct cli_given){option, value};
    return option->value && !equals ? 2 : 1;
}

static void check_operands(const struct cli_args *args)
{
    const struct cli_command *command = args->command;
    if (args->operand_count < command->min_operands) {
        cli_usage(args, "%s needs %s", args->name, command->operands);
    }
    if (command->max_operands != CLI_ANY_NUMBER && args->operand_count > command->max_operands) {
        cli_usage(args, "'%s' is an argument too many for %s",
                  nsi_excerpt(args->operands[command->max_operands]).text, args->name);
    }
}

bool cli_parse(struct cli_args *args, char **words)
{
    size_t count = 0;
    while (words[count]) {
        count++;
    }
    args->operands = calloc(count + 1, sizeof *args->operands);
    args->given = calloc(count + 1, sizeof *args->given);
    if (!args->operands || !args->given) {
        nsi_say("out of memory");
        exit(NSI_EXIT_BAD_INPUT);
    }
    bool options_ended = false;
    while (*words) {
        char *word = *words;
        if (options_ended || word[0] != '-' || word[1] == '\0') {
            args->operands[args->operand_count++] = *words++;
            options_ended |= args->command->operands_are_command;
        } else if (strcmp(word, "--") == 0) {
            options_ended = true;
            words++;
        } else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
            return false;
        } else {
            words += take_option(args, words);
        }
    }
    check_operands(args);
    return true;
}

static const struct cli_given *find_given(const struct cli_args *args, const char *name,
                                          size_t index)
{
    for (size_t i = 0; i < args->given_count; i++) {
        if (strcmp(args->given[i].option->name, name) == 0 && index-- == 0) {
            return &args->given[i];
        }
    }
    return NULL;
}

const char *cli_text_at(const struct cli_args *args, const char *name, size_t index)
{
    const struct cli_given *given = find_given(args, name, index);
    return given ? given->value : NULL;
}

const char *cli_text(const struct cli_args *args, const char *name)
{
    return cli_text_at(args, name, 0);
}

bool cli_has(const struct cli_args *args, const char *name)
{
    return find_given(args, name, 0) != NULL;
}

uint64_t cli_number(const struct cli_args *args, const char *name, uint64_t min, uint64_t max,
                    uint64_t fallback)
{
    struct nsi_error error;
    const char *text = cli_text(args, name);
    if (text && !nsi_parse_number(text, min, max, &fallback, &error)) {
        cli_usage(args, "--%s: %s", name, error.text);
    }
    return fallback;
}

uint64_t cli_size(const struct cli_args *args, const char *name, uint64_t max, uint64_t fallback)
{
    struct nsi_error error;
    const char *text = cli_text(args, name);
    if (text && !nsi_parse_size(text, max, &fallback, &error)) {
        cli_usage(args, "--%s: %s", name, error.text);
    }
    return fallback;
}

uint64_t cli_duration_ns(const struct cli_args *args, const char *name, uint64_t fallback)
{
    struct nsi_error error;
    const char *text = cli_text(args, name);
    if (text && !nsi_parse_duration(text, &fallback, &error)) {
        cli_usage(args, "--%s: %s", name, error.text);
    }
    return fallback;
}

uint64_t cli_frequency_hz(const struct cli_args *args, const char *name, uint64_t max,
                          uint64_t fallback)
{
    struct nsi_error error;
    const char *text = cli_text(args, name);
    if (text && !nsi_parse_frequency(text, max, &fallback, &error)) {
        cli_usage(args, "--%s: %s", name, error.text);
    }
    return fallback;
}

unsigned cli_choice(const struct cli_args *args, const char *name, unsigned fallback)
{
    const struct cli_given *given = find_given(args, name, 0);
    if (!given) {
        return fallback;
    }
    const char *choices = given->option->value;
    for (unsigned index = 0; *choices; index++) {
        size_t length = strcspn(choices, "|");
        if (strlen(given->value) == length && strncasecmp(choices, given->value, length) == 0) {
            return index;
        }
        choices += length + (choices[length] == '|');
    }
    cli_usage(args, "--%s: '%s' is not one of %s", name, nsi_excerpt(given->value).text,
              given->option->value);
}
