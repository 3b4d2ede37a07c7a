/* Checks what a sweep is given, before anything runs. */
#ifndef NSI_SWEEP_OPTIONS_H
#define NSI_SWEEP_OPTIONS_H

#include "lib/sweep/sweep.h"

/* Fills in the config's defaults, and reads the ID to replay, if any, into `replay`. */
bool nsi_settle_options(struct nsi_sweep *sweep, struct nsi_path *replay);

#endif
