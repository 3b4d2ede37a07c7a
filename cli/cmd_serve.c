#include "cli.h"
#include "live_options.h"

#include "tool/serve/server.h"

#include <inttypes.h>
#include <signal.h>
#include <sys/signalfd.h>
#include <unistd.h>

/* Returns a descriptor that becomes readable when the server is asked to end, or -1. */
static int catch_stop_signals(void)
{
    sigset_t stops;
    sigemptyset(&stops);
    sigaddset(&stops, SIGINT);
    sigaddset(&stops, SIGTERM);
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) { /* not nohup */
        sigaddset(&stops, SIGHUP);
    }
    (void)signal(SIGPIPE, SIG_IGN);
    sigprocmask(SIG_BLOCK, &stops, NULL);
    return signalfd(-1, &stops, SFD_CLOEXEC);
}

static void say_vanished(void *session, uint64_t client)
{
    (void)session;
    nsi_say("client %" PRIu64 " left in the middle of a command, which has no effect", client);
}

static int serve(const struct cli_args *args, struct serprog_server *server)
{
    struct nsi_session *session = server->user;
    struct nsi_error error;
    server->stop_fd = catch_stop_signals();
    if (server->stop_fd < 0) {
        nsi_say("cannot catch signals: %s", strerror(errno));
        return NSI_EXIT_BAD_INPUT;
    }
    (void)printf("listening on %s\n", server->listener->address);
    (void)fflush(stdout);
    int status = serprog_serve(server, &error) ? NSI_EXIT_OK : nsi_say_error(&error);
    close(server->stop_fd);
    if (nsi_session_stopped(session)) {
        nsi_say("stopped by a rule that --fatal names");
    }
    if (!nsi_session_finish(session, &error)) {
        status = nsi_say_error(&error);
    }
    if (status == NSI_EXIT_OK && nsi_session_failed(session)) {
        status = NSI_EXIT_FAILED;
    }
    nsi_session_print_summary(session, stderr);
    return args->json ? nsi_print_result(nsi_session_json(session), status) : status;
}

static int run(const struct cli_args *args)
{
    struct cli_board board = cli_read_board(args);
    uint16_t port = (uint16_t)cli_number(args, "port", 0, UINT16_MAX, 0);
    const char *host = cli_text(args, "listen");
    bool terminal = cli_has(args, "pty");
    if (terminal && (host || cli_has(args, "port"))) {
        cli_usage(args,
                  "--pty serves a terminal in place of a port; leave out --port and --listen");
    }

    /* The port comes first, so that no image is made for a server that cannot start. */
    struct nsi_error error;
    struct serprog_listener listener;
    if (!(terminal ? serprog_listen_terminal(&listener, &error)
                   : serprog_listen_tcp(&listener, host ? host : "127.0.0.1", port, &error))) {
        return nsi_say_error(&error);
    }
    struct nsi_session *session = nsi_session_open(&args->session, &error);
    struct serprog_server server = {
        .chip = session ? cli_start_on_board(session, board, &error) : NULL,
        .listener = &listener,
        .real_pace = cli_has(args, "real-pace"),
        .power_cycle = cli_has(args, "power-cycle"),
        .once = cli_has(args, "once"),
        .stopped = cli_session_stopped,
        .vanished = say_vanished,
        .user = session,
    };
    int status = server.chip ? serve(args, &server) : nsi_say_error(&error);
    nsi_session_free(session);
    serprog_close_listener(&listener);
    return status;
}

static const struct cli_option options[] = {
    {"port", "N", "the TCP port; 0, the default, picks a free one", 0},
    {"listen", "ADDRESS",
     "listen there, not on 127.0.0.1; whoever reaches it can read and write the chip", 0},
    {"pty", NULL, "serve a pseudo-terminal, in place of a port", 0},
    {"once", NULL, "end when the first client leaves", 0},
    {"power-cycle", NULL, "cut the chip's power when each client leaves", 0},
    CLI_REAL_PACE_OPTION,
    CLI_CLOCK_OPTION,
    CLI_WP_OPTION,
    {0},
};

const struct cli_command cli_command_serve = {
    .name = "serve",
    .summary = "be a serprog programmer with the chip on it, for flashrom and others",
    .description =
        "Prints \"listening on ADDRESS\", and then takes one client after another. The chip stays "
        "powered between them. Once a client has seen BUSY, time skips to the end of the "
        "operation.\n"
        "Ctrl-C or SIGTERM ends the server with a summary; the exit status is 1 if there was an "
        "error finding.",
    .example = "norsim serve --part S25FL116K --image flash.bin --port 4000 &\n"
               "flashrom -p serprog:ip=127.0.0.1:4000 -w firmware.bin",
    .options = options,
    .shared = CLI_CHIP | CLI_REPORT | CLI_VCD | CLI_JSON,
    .run = run,
};
