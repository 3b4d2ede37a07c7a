/* What the files behind cli.h need of each other. Commands do not include it. */
#ifndef NORSIM_CLI_FRAMEWORK_H
#define NORSIM_CLI_FRAMEWORK_H

#include "cli.h"

/* The command's options, its own and then the shared ones, from index 0 until NULL. */
const struct cli_option *cli_option_at(const struct cli_command *command, size_t index);

/* Sorts `words` into options and operands. False if they ask for help. */
bool cli_parse(struct cli_args *args, char **words);
/* Fills in `session` and `json`. */
void cli_read_shared_options(struct cli_args *args);
/* Refuses an output that is an input or another output. */
void cli_check_outputs(const struct cli_args *args);

/* `name` is what stands between "norsim" and the options. */
void cli_print_help(FILE *file, const struct cli_command *command, const char *name);
/* `commands` ends with NULL. */
void cli_print_overview(FILE *file, const struct cli_command *const *commands);

#endif
