/* The command line. cli/cmd_NAME.c defines `const struct cli_command cli_command_NAME`, which the
 * build finds; every other .c file in this folder is linked too. A command reads its options into a
 * request, and leaves the work to src/tool/NAME/subcommand.h. */
#ifndef NORSIM_CLI_H
#define NORSIM_CLI_H

#include "tool/session/console.h"
#include "tool/session/session.h"

/* The shared options that a command takes. */
enum cli_shared {
    CLI_PART = 1 << 0, /* --part, --option, and --jedec-id, --size, --sfdp for a generic part */
    CLI_IMAGE = 1 << 1,
    CLI_TIMING = 1 << 2,
    CLI_SEED = 1 << 3,
    CLI_BOARD = 1 << 4, /* --pull-down, --wear */
    CLI_RULES = 1 << 5, /* --silence, --fatal, --strict, --notes */
    CLI_REPORT = 1 << 6,
    CLI_VCD = 1 << 7,
    CLI_JSON = 1 << 8,
    CLI_CHIP = CLI_PART | CLI_IMAGE | CLI_TIMING | CLI_SEED | CLI_BOARD | CLI_RULES,
};

enum cli_option_flag {
    CLI_REPEATS = 1, /* otherwise giving it twice is an error */
    CLI_INPUT = 2,   /* names a file that no output may overwrite */
    CLI_OUTPUT = 4,  /* names a file that is written */
};

/* Given as --name VALUE or --name=VALUE. */
struct cli_option {
    const char *name;  /* without the dashes */
    const char *value; /* "FILE" in the help; NULL for a flag */
    const char *help;  /* wrapped when it is printed */
    unsigned flags;    /* enum cli_option_flag */
};

/* Among the options of a command whose chip a live program drives. --clock and --wp reach it in
 * `session`. */
#define CLI_LIVE_OPTIONS                                                                           \
    {"real-pace", NULL, "operations, delays and transfers take their real time", 0},               \
        {"clock", "FREQUENCY", "SCK until the program sets it (default 25MHz)", 0},                \
    {                                                                                              \
        "wp", "0|1", "the level of the WP# pin (default 1)", 0                                     \
    }

struct cli_args;

#define CLI_ANY_NUMBER (-1)

struct cli_command {
    const char *name;
    const char *summary;     /* one line, for `norsim --help` */
    const char *operands;    /* "SCRIPT...", for the usage line; may be NULL */
    const char *description; /* paragraphs parted by \n, wrapped when printed; may be NULL */
    const char *example;     /* lines parted by \n, printed as they are */
    const struct cli_option *options; /* ended by a NULL name; may be NULL */
    unsigned shared;                  /* enum cli_shared */
    int min_operands;
    int max_operands;          /* or CLI_ANY_NUMBER */
    bool operands_are_inputs;  /* files that no output may overwrite */
    bool operands_are_command; /* options end at the first operand, as they do at -- */
    int (*run)(const struct cli_args *args); /* returns the exit status */
    /* In place of `run`: second words, as in `image info`, ended by a NULL name. */
    const struct cli_command *actions;
};

struct cli_given {
    const struct cli_option *option;
    const char *value;
};

struct cli_args {
    char **operands; /* ended by NULL */
    int operand_count;
    bool json;
    struct nsi_session_options session; /* from the shared options, already checked */
    unsigned part_options;              /* of --option alone, without those that the name implies */
    const struct cli_command *command;
    char name[32]; /* "image info" */
    struct cli_given *given;
    size_t given_count;
};

/* A command's own options, or shared ones, by name. A bad value ends the program as cli_usage()
 * does, so read them before opening anything. `fallback` is for an option that was not given. */
bool cli_has(const struct cli_args *args, const char *name);
const char *cli_text(const struct cli_args *args, const char *name); /* or NULL */
const char *cli_text_at(const struct cli_args *args, const char *name, size_t index);
uint64_t cli_number(const struct cli_args *args, const char *name, uint64_t min, uint64_t max,
                    uint64_t fallback);
uint64_t cli_size(const struct cli_args *args, const char *name, uint64_t max, uint64_t fallback);
uint64_t cli_duration_ns(const struct cli_args *args, const char *name, uint64_t fallback);
uint64_t cli_frequency_hz(const struct cli_args *args, const char *name, uint64_t max,
                          uint64_t fallback);
/* The index of the value among the words of the option's `value`, such as "typical|max". */
unsigned cli_choice(const struct cli_args *args, const char *name, unsigned fallback);

/* Whether an option that names an output has "-" for its file. */
bool cli_writes_to_stdout(const struct cli_args *args);

/* Prints the message and a pointer to --help, and exits with NSI_EXIT_BAD_INPUT. */
_Noreturn void cli_usage(const struct cli_args *args, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
