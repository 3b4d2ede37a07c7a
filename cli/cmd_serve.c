#include "cli.h"

#include "tool/serve/subcommand.h"

static int run(const struct cli_args *args)
{
    uint16_t port = (uint16_t)cli_number(args, "port", 0, UINT16_MAX, 0);
    const char *host = cli_text(args, "listen");
    bool terminal = cli_has(args, "pty");
    if (terminal && (host || cli_has(args, "port"))) {
        cli_usage(args,
                  "--pty serves a terminal in place of a port; leave out --port and --listen");
    }
    struct nsi_serve_request request = {
        .host = host || terminal ? host : "127.0.0.1",
        .port = port,
        .session = args->session,
        .server = {.real_pace = cli_has(args, "real-pace"),
                   .power_cycle = cli_has(args, "power-cycle"),
                   .once = cli_has(args, "once")},
        .json = args->json,
    };
    return nsi_serve_main(&request);
}

static const struct cli_option options[] = {
    {"port", "N", "the TCP port; 0, the default, picks a free one", 0},
    {"listen", "ADDRESS",
     "listen there, not on 127.0.0.1; whoever reaches it can read and write the chip", 0},
    {"pty", NULL, "serve a pseudo-terminal, in place of a port", 0},
    {"once", NULL, "end when the first client leaves", 0},
    {"power-cycle", NULL, "cut the chip's power when each client leaves", 0},
    CLI_LIVE_OPTIONS,
    {0},
};

const struct cli_command cli_command_serve = {
    .name = "serve",
    .summary = "be a serprog programmer with the chip on it, for flashrom and others",
    .description =
        "Prints \"listening on ADDRESS\", and then takes one client after another. The chip stays "
        "powered between them. Once a client has seen WIP, time skips to the end of the "
        "operation.\n"
        "Ctrl-C or SIGTERM ends the server with a summary; the exit status is 1 if there was an "
        "error finding.",
    .example = "norsim serve --part S25FL116K --image flash.bin --port 4000 &\n"
               "flashrom -p serprog:ip=127.0.0.1:4000 -w firmware.bin",
    .options = options,
    .shared = CLI_CHIP | CLI_REPORT | CLI_VCD | CLI_JSON,
    .run = run,
};
