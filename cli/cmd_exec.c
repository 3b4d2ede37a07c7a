#include "cli.h"
#include "live_options.h"

#include "tool/exec/launch.h"

#include <signal.h>

static void explain_outcome(const struct spidev_launch *launch)
{
    if (nsi_session_stopped(launch->user)) {
        nsi_say("stopped by a rule that --fatal names");
    } else if (launch->signal && launch->signal != SIGINT && launch->signal != SIGPIPE) {
        nsi_say("%s was ended by signal %d (%s)", launch->command[0], launch->signal,
                strsignal(launch->signal));
    }
    if (launch->left_selected && !launch->signal) {
        nsi_say("%s ended with CS# low, so its last frame has no effect; on a message's last "
                "transfer, cs_change keeps the chip selected",
                launch->command[0]);
    }
    if (!launch->used) {
        nsi_say("%s never opened " SPIDEV_PATH "; if it tried to, it may be statically linked or "
                "set-user-ID, or make its own system calls as Go programs do",
                launch->command[0]);
    }
}

static int execute(const struct cli_args *args, struct spidev_launch *launch)
{
    struct nsi_session *session = launch->user;
    struct nsi_error error;
    if (!spidev_launch(launch, &error)) {
        int status = nsi_say_error(&error);
        return launch->status ? launch->status : status;
    }
    explain_outcome(launch);
    int status = nsi_session_stopped(session) ? NSI_EXIT_FAILED : launch->status;
    if (!nsi_session_finish(session, &error)) {
        status = nsi_say_error(&error);
    }
    if (status == NSI_EXIT_OK && nsi_session_failed(session)) {
        status = NSI_EXIT_FAILED;
    }
    if (cli_has(args, "summary")) {
        nsi_session_print_summary(session, stderr);
    }
    return args->json ? nsi_print_result(nsi_session_json(session), status) : status;
}

static int run(const struct cli_args *args)
{
    struct cli_board board = cli_read_board(args);
    struct spidev_launch launch = {
        .command = args->operands,
        .options.bufsiz =
            (uint32_t)cli_size(args, "bufsiz", SPIDEV_MAX_BUFSIZ, SPIDEV_DEFAULT_BUFSIZ),
        .options.real_pace = cli_has(args, "real-pace"),
        .stopped = cli_session_stopped,
    };
    if (launch.options.bufsiz == 0) {
        cli_usage(args, "--bufsiz is 0, which no message fits in; the kernel's default is 4096");
    }
    struct nsi_error error;
    struct nsi_session *session = nsi_session_open(&args->session, &error);
    launch.user = session;
    launch.chip = session ? cli_start_on_board(session, board, &error) : NULL;
    int status = launch.chip ? execute(args, &launch) : nsi_say_error(&error);
    nsi_session_free(session);
    return status;
}

static const struct cli_option options[] = {
    {"bufsiz", "SIZE", "the most that a message can send or receive (default 4096)", 0},
    CLI_REAL_PACE_OPTION,
    CLI_CLOCK_OPTION,
    CLI_WP_OPTION,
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
        "chip. Once it has seen BUSY, time skips to the end of the operation.\n"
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
