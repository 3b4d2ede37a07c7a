#include "tool/exec/subcommand.h"

#include "tool/exec/launch.h"
#include "tool/session/console.h"

#include <signal.h>

static void explain_outcome(const struct spidev_launch *launch)
{
    if (nsi_session_stopped(launch->session)) {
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

static int execute(const struct nsi_exec_request *request, struct nsi_session *session)
{
    struct spidev_launch launch = {
        .session = session, .command = request->command, .options = request->spidev};
    struct nsi_error error;
    if (!spidev_launch(&launch, &error)) {
        int status = nsi_say_error(&error);
        return launch.status ? launch.status : status;
    }
    explain_outcome(&launch);
    int status = nsi_session_stopped(session) ? NSI_EXIT_FAILED : launch.status;
    return nsi_session_conclude(session, status, request->summary, request->json);
}

int nsi_exec_main(const struct nsi_exec_request *request)
{
    struct nsi_error error;
    struct nsi_session *session = nsi_session_open(&request->session, &error);
    int status = session && nsi_session_start(session, &error) ? execute(request, session)
                                                               : nsi_say_error(&error);
    nsi_session_free(session);
    return status;
}
