#include "tool/serve/subcommand.h"

#include "tool/session/console.h"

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

static int serve(const struct nsi_serve_request *request, struct nsi_session *session,
                 struct serprog_listener *listener)
{
    struct serprog_server server = {
        .session = session,
        .listener = listener,
        .stop_fd = catch_stop_signals(),
        .options = request->server,
    };
    if (server.stop_fd < 0) {
        nsi_say("cannot catch signals: %s", strerror(errno));
        return NSI_EXIT_BAD_INPUT;
    }
    (void)printf("listening on %s\n", listener->address);
    (void)fflush(stdout);
    struct nsi_error error;
    int status = serprog_serve(&server, &error) ? NSI_EXIT_OK : nsi_say_error(&error);
    close(server.stop_fd);
    if (nsi_session_stopped(session)) {
        nsi_say("stopped by a rule that --fatal names");
    }
    return nsi_session_conclude(session, status, true, request->json);
}

int nsi_serve_main(const struct nsi_serve_request *request)
{
    /* The port comes first, so that no image is made for a server that cannot start. */
    struct nsi_error error;
    struct serprog_listener listener;
    if (!(request->host ? serprog_listen_tcp(&listener, request->host, request->port, &error)
                        : serprog_listen_terminal(&listener, &error))) {
        return nsi_say_error(&error);
    }
    struct nsi_session *session = nsi_session_open(&request->session, &error);
    int status = session && nsi_session_start(session, &error) ? serve(request, session, &listener)
                                                               : nsi_say_error(&error);
    nsi_session_free(session);
    serprog_close_listener(&listener);
    return status;
}
