/* `norsim sweep`. */
#ifndef NSI_SWEEP_SUBCOMMAND_H
#define NSI_SWEEP_SUBCOMMAND_H

#include "lib/sweep/sweep.h"
#include "tool/session/session.h"
#include "tool/sweep/commands.h"

struct nsi_sweep_request {
    struct nsi_session_options session; /* its image is only read */
    norsim_sweep_config config;         /* without callbacks */
    struct nsi_commands commands;       /* not yet open; `keep_stdout` follows from the next two */
    bool stdout_is_taken;               /* by an output file, so results go to stderr */
    bool json;
};

/* Returns the exit status. */
int nsi_sweep_main(const struct nsi_sweep_request *request);

#endif
