/* Keeps a slip on the command line from overwriting a file that the command needs. */
#include "framework.h"

#include "lib/image/image.h"
#include "util/file.h"

#include <limits.h>

static void refuse_clash(const struct cli_args *args, const struct cli_given *output,
                         const char *other, const char *role, const char *name)
{
    if (nsi_same_file(output->value, other)) {
        cli_usage(args, "--%s %s would overwrite %s%s; choose another name", output->option->name,
                  output->value, role, name);
    }
}

static void check_output(const struct cli_args *args, const struct cli_given *output)
{
    for (int i = 0; args->command->operands_are_inputs && i < args->operand_count; i++) {
        refuse_clash(args, output, args->operands[i], "the input ", args->operands[i]);
    }
    bool to_stdout = strcmp(output->value, "-") == 0;
    for (size_t i = 0; i < args->given_count; i++) {
        const struct cli_given *other = &args->given[i];
        unsigned flags = other->option->flags;
        if (other == output) {
            continue;
        }
        if (flags & (CLI_INPUT | CLI_OUTPUT)) {
            refuse_clash(args, output, other->value, "the file of --", other->option->name);
        }
        if (to_stdout && (strcmp(other->option->name, "json") == 0 ||
                          ((flags & CLI_OUTPUT) && strcmp(other->value, "-") == 0))) {
            cli_usage(args, "--%s and --%s cannot share standard output", output->option->name,
                      other->option->name);
        }
    }
    if (cli_has(args, "image")) {
        char state[PATH_MAX + sizeof NSI_STATE_SUFFIX];
        (void)snprintf(state, sizeof state, "%s%s", cli_text(args, "image"), NSI_STATE_SUFFIX);
        refuse_clash(args, output, state, "the state file of --", "image");
    }
}

void cli_check_outputs(const struct cli_args *args)
{
    for (size_t i = 0; i < args->given_count; i++) {
        if (args->given[i].option->flags & CLI_OUTPUT) {
            check_output(args, &args->given[i]);
        }
    }
}
