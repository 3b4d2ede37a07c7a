#include "cli.h"

#include "tool/exec/subcommand.h"

static int run(const struct cli_args *args)
{
    struct nsi_exec_request request = {
        .command = args->operands,
        .session = args->session,
        .spidev.bufsiz =
            (uint32_t)cli_size(args, "bufsiz", SPIDEV_MAX_BUFSIZ, SPIDEV_DEFAULT_BUFSIZ),
        .spidev.real_pace = cli_has(args, "real-pace"),
        .summary = cli_has(args, "summary"),
        .json = args->json,
    };
    if (request.spidev.bufsiz == 0) {
        cli_usage(args, "--bufsiz is 0, which no message fits in; the kernel's default is 4096");
    }
    return nsi_exec_main(&request);
}

static const struct cli_option options[] = {
    {"bufsiz", "SIZE", "the most that a message can send or receive (default 4096)", 0},
    CLI_LIVE_OPTIONS,
    {"summary", NULL, "end with the traffic, virtual time and findings by rule", 0},
    {0},
};

const struct cli_command cli_command_exec = {
    .name = "exec",
    .summary = "run a Linux program that finds the chip at " SPIDEV_PATH,
    .operands = "-- COMMAND...",
    .description =
        "Runs COMMAND, which has to be dynamically linked, with the chip as " SPIDEV_PATH ". It "
        "needs no root and no kernel module. All its threads and child processes share the one "
        "chip. Once it has seen WIP, time skips to the end of the operation.\n"
        "The exit status is COMMAND's, or 1 if that is 0 and there was an error finding.",
    .example = "norsim exec --part S25FL116K --image flash.bin -- \\\n"
               "    flashrom -p linux_spi:dev=" SPIDEV_PATH " -w firmware.bin",
    .options = options,
    .shared = CLI_CHIP | CLI_REPORT | CLI_VCD | CLI_JSON,
    .min_operands = 1,
    .max_operands = CLI_ANY_NUMBER,
    .operands_are_command = true,
    .run = run,
};
