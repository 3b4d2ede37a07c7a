/* `norsim check`. */
#ifndef NSI_CHECK_SUBCOMMAND_H
#define NSI_CHECK_SUBCOMMAND_H

#include "tool/check/check.h"
#include "tool/session/session.h"

struct nsi_check_request {
    const char *recording;
    struct check_options options;
    struct nsi_session_options session; /* its part is the one that the check finds */
    const char *extract;                /* the file for the contents, or NULL */
    bool frames;                        /* they are listed */
    bool json;
};

/* Returns the exit status. */
int nsi_check_main(const struct nsi_check_request *request);

#endif
