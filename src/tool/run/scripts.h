/* The scripts of one run, all read and checked before the first frame is sent. */
#ifndef NSI_RUN_SCRIPTS_H
#define NSI_RUN_SCRIPTS_H

#include "tool/run/subcommand.h"

struct nsi_scripts {
    struct nsi_script **list;
    size_t count;
};

/* `scripts` starts as zero, and has to be freed whatever the result. */
bool nsi_load_scripts(struct nsi_scripts *scripts, const struct nsi_run_request *request,
                      struct nsi_error *error);
void nsi_free_scripts(struct nsi_scripts *scripts);

#endif
