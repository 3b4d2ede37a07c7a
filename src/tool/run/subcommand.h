/* `norsim run`. */
#ifndef NSI_RUN_SUBCOMMAND_H
#define NSI_RUN_SUBCOMMAND_H

#include "tool/run/hardware/via.h"
#include "tool/session/session.h"

struct nsi_run_request {
    char *const *scripts; /* their paths; "-" is standard input */
    size_t script_count;
    struct nsi_session_options session;
    unsigned added_options;     /* enum norsim_option, for every `part` line too */
    struct nsi_via_options via; /* without a target, the scripts run on the model */
    bool compare;               /* the model runs beside the real chip */
    bool summary;
    bool json;
};

/* Returns the exit status. */
int nsi_run_main(const struct nsi_run_request *request);

#endif
