/* `norsim exec`. */
#ifndef NSI_EXEC_SUBCOMMAND_H
#define NSI_EXEC_SUBCOMMAND_H

#include "tool/exec/preload.h"
#include "tool/session/session.h"

struct nsi_exec_request {
    char **command; /* ended by NULL */
    struct nsi_session_options session;
    struct spidev_options spidev;
    bool summary;
    bool json;
};

/* Returns the exit status, which is the command's own unless the run failed. */
int nsi_exec_main(const struct nsi_exec_request *request);

#endif
