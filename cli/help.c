/* --help. The man page is made from it, so the layout is regular. */
#include "framework.h"

#include "util/print.h"

enum {
    WIDTH = 80,
    OPTION_COLUMN = 22,
    COMMAND_COLUMN = 11,
};

static void print_row(FILE *file, const char *term, const char *text, size_t column)
{
    if (strlen(term) + 4 > column) {
        (void)fprintf(file, "  %s\n%*s", term, (int)column, "");
    } else {
        (void)fprintf(file, "  %-*s", (int)column - 2, term);
    }
    nsi_print_wrapped(file, text, column, column, WIDTH);
}

static void print_usage(FILE *file, const char *lead, const char *name, const char *action,
                        const struct cli_command *command)
{
    (void)fprintf(file, "%-6s norsim %s%s%s [OPTION...]%s%s\n", lead, name, *action ? " " : "",
                  action, command->operands ? " " : "", command->operands ? command->operands : "");
}

static void print_paragraphs(FILE *file, const char *text)
{
    while (*text) {
        char paragraph[2048];
        size_t length = strcspn(text, "\n");
        (void)snprintf(paragraph, sizeof paragraph, "%.*s", (int)length, text);
        (void)fputc('\n', file);
        nsi_print_wrapped(file, paragraph, 0, 0, WIDTH);
        text += length + strspn(text + length, "\n");
    }
}

static void print_options(FILE *file, const struct cli_command *command)
{
    (void)fputs("\nOptions:\n", file);
    const struct cli_option *option;
    for (size_t i = 0; (option = cli_option_at(command, i)) != NULL; i++) {
        char term[WIDTH];
        (void)snprintf(term, sizeof term, "--%s%s%s", option->name, option->value ? " " : "",
                       option->value ? option->value : "");
        print_row(file, term, option->help, OPTION_COLUMN);
    }
    print_row(file, "--help", "show this help", OPTION_COLUMN);
}

static void print_example(FILE *file, const char *lines)
{
    while (lines && *lines) {
        size_t length = strcspn(lines, "\n");
        (void)fprintf(file, "  %.*s\n", (int)length, lines);
        lines += length + (lines[length] == '\n');
    }
}

static void print_actions(FILE *file, const struct cli_command *command)
{
    (void)fputs("\nCommands:\n", file);
    for (const struct cli_command *action = command->actions; action->name; action++) {
        print_row(file, action->name, action->summary, COMMAND_COLUMN);
    }
}

void cli_print_help(FILE *file, const struct cli_command *command, const char *name)
{
    const struct cli_command *actions = command->actions;
    for (size_t i = 0; actions && actions[i].name; i++) {
        print_usage(file, i ? "" : "Usage:", name, actions[i].name, &actions[i]);
    }
    if (!actions) {
        print_usage(file, "Usage:", name, "", command);
    }
    print_paragraphs(file, command->description ? command->description : command->summary);
    if (actions) {
        print_actions(file, command);
    } else {
        print_options(file, command);
    }
    (void)fputs("\nExample:\n", file);
    print_example(file, command->example);
    for (size_t i = 0; !command->example && actions && actions[i].name; i++) {
        print_example(file, actions[i].example);
    }
}

void cli_print_overview(FILE *file, const struct cli_command *const *commands)
{
    (void)fputs("Usage: norsim COMMAND [OPTION...] [ARGUMENT...]\n", file);
    print_paragraphs(file, "norsim is a SPI NOR flash chip in software, exact to its datasheet, "
                           "that says what the real chip keeps to itself.\n"
                           "Results go to standard output, and findings to standard error. The "
                           "exit status is 0 for success, 1 for a failed expectation or an error "
                           "finding, and 2 for bad usage or input.");
    (void)fputs("\nCommands:\n", file);
    for (; *commands; commands++) {
        print_row(file, (*commands)->name, (*commands)->summary, COMMAND_COLUMN);
    }
    (void)fputs("\nOptions:\n", file);
    print_row(file, "--help", "show this help; after a command, show its own", OPTION_COLUMN);
    print_row(file, "--version", "show the version", OPTION_COLUMN);
    (void)fputs("\nExample:\n", file);
    print_example(file, "echo '9F read 3' | norsim run --part S25FL116K -");
}
