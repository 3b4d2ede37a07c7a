/* Serves a chip to one serprog client after another. */
#ifndef NSI_SERPROG_SERVER_H
#define NSI_SERPROG_SERVER_H

#include "tool/serve/listener.h"
#include "tool/session/session.h"

struct serprog_server_options {
    bool real_pace;
    bool power_cycle; /* after each client */
    bool once;        /* it ends after the first client */
};

struct serprog_server {
    struct nsi_session *session; /* has the chip; the server ends after a command that stops it */
    struct serprog_listener *listener;
    int stop_fd; /* the server also ends when this becomes readable */
    struct serprog_server_options options;
    uint64_t clients; /* so far */
};

/* The caller ignores SIGPIPE. */
bool serprog_serve(struct serprog_server *server, struct nsi_error *error);

#endif
