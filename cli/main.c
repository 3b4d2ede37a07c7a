#include "framework.h"

#include "util/file.h"
#include "util/print.h"
#include "util/spelling.h"

#include <stdlib.h>

#define COMMAND(name) extern const struct cli_command cli_command_##name;
#include "commands.def"
#undef COMMAND

static const struct cli_command *const commands[] = {
#define COMMAND(name) &cli_command_##name,
#include "commands.def"
#undef COMMAND
    NULL,
};

void cli_usage(const struct cli_args *args, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    nsi_vsay(format, arguments);
    va_end(arguments);
    (void)fprintf(stderr, "Try `norsim %s%s--help`.\n", args->name, *args->name ? " " : "");
    exit(NSI_EXIT_BAD_INPUT);
}

static bool asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0;
}

/* The commands that can follow the words so far, from index 0 until NULL. */
static const struct cli_command *choice_at(const struct cli_args *args, size_t index)
{
    if (!args->command) {
        return commands[index];
    }
    return args->command->actions[index].name ? &args->command->actions[index] : NULL;
}

static void choose(struct cli_args *args, const char *word)
{
    struct nsi_guess guess = {.word = word};
    const struct cli_command *choice;
    for (size_t i = 0; (choice = choice_at(args, i)) != NULL; i++) {
        if (strcmp(choice->name, word) == 0) {
            size_t used = strlen(args->name);
            (void)snprintf(args->name + used, sizeof args->name - used, "%s%s", used ? " " : "",
                           word);
            args->command = choice;
            return;
        }
        nsi_consider(&guess, choice->name);
    }
    if (word[0] == '-') {
        cli_usage(args, "a command has to come before '%s'", nsi_excerpt(word).text);
    }
    cli_usage(args, "unknown command '%s'%s", nsi_excerpt(word).text,
              nsi_suggestion(&guess, "").text);
}

static int help(const struct cli_args *args, bool asked)
{
    FILE *file = asked ? stdout : stderr;
    if (args->command) {
        cli_print_help(file, args->command, args->name);
    } else {
        cli_print_overview(file, commands);
    }
    return asked ? NSI_EXIT_OK : NSI_EXIT_BAD_INPUT;
}

static int dispatch(struct cli_args *args, char **words)
{
    if (*words && (strcmp(*words, "--version") == 0 || strcmp(*words, "-V") == 0)) {
        (void)printf("norsim %s\n", norsim_version());
        return NSI_EXIT_OK;
    }
    bool wants_help = false;
    for (; !args->command || args->command->actions; words++) {
        if (!*words) {
            return help(args, wants_help);
        }
        if (asks_for_help(*words)) {
            wants_help = true;
        } else {
            choose(args, *words);
        }
    }
    if (wants_help || !cli_parse(args, words)) {
        return help(args, true);
    }
    cli_check_outputs(args);
    cli_read_shared_options(args);
    return args->command->run(args);
}

int main(int argc, char **argv)
{
    /* A line is put together from pieces, and has to reach a shared log whole. */
    (void)setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    static struct cli_args args;
    int status = dispatch(&args, argv + (argc > 0));
    if (!nsi_flush(stdout)) {
        nsi_say("cannot write to standard output: %s", strerror(errno));
        return NSI_EXIT_BAD_INPUT;
    }
    return status;
}
