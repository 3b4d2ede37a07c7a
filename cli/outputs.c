/* Keeps a slip on the command line from overwriting a file that the command needs. */
#include "framework.h"

#include "tool/session/images.h"
#include "util/file.h"

static _Noreturn void refuse(const struct cli_args *args, const struct cli_given *output,
                             const char *role, const char *name)
{
    cli_usage(args, "--%s %s would overwrite %s%s; choose another name", output->option->name,
              output->value, role, name);
}

static void check_output(const struct cli_args *args, const struct cli_given *output)
{
    for (int i = 0; args->command->operands_are_inputs && i < args->operand_count; i++) {
        if (nsi_same_file(output->value, args->operands[i])) {
            refuse(args, output, "the input ", args->operands[i]);
        }
    }
    bool to_stdout = strcmp(output->value, "-") == 0;
    for (size_t i = 0; i < args->given_count; i++) {
        const struct cli_given *other = &args->given[i];
        unsigned flags = other->option->flags;
        if (other == output) {
            continue;
        }
        if ((flags & (CLI_INPUT | CLI_OUTPUT)) && nsi_same_file(output->value, other->value)) {
            refuse(args, output, "the file of --", other->option->name);
        }
        if (to_stdout && (strcmp(other->option->name, "json") == 0 ||
                          ((flags & CLI_OUTPUT) && strcmp(other->value, "-") == 0))) {
            cli_usage(args, "--%s and --%s cannot share standard output", output->option->name,
                      other->option->name);
        }
    }
    if (cli_has(args, "image") && nsi_is_state_file(output->value, cli_text(args, "image"))) {
        refuse(args, output, "the state file of --", "image");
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

bool cli_writes_to_stdout(const struct cli_args *args)
{
    for (size_t i = 0; i < args->given_count; i++) {
        const struct cli_given *given = &args->given[i];
        if ((given->option->flags & CLI_OUTPUT) && strcmp(given->value, "-") == 0) {
            return true;
        }
    }
    return false;
}
