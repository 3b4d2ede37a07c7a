/* `norsim serve`. */
#ifndef NSI_SERVE_SUBCOMMAND_H
#define NSI_SERVE_SUBCOMMAND_H

#include "tool/serve/server.h"

struct nsi_serve_request {
    const char *host; /* NULL: a pseudo-terminal, in place of a port */
    uint16_t port;    /* 0 picks a free one */
    struct nsi_session_options session;
    struct serprog_server_options server;
    bool json;
};

/* Serves until a signal, a fatal rule or `once` ends it. Returns the exit status. */
int nsi_serve_main(const struct nsi_serve_request *request);

#endif
