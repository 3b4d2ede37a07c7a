/* Where clients come from: a TCP port or a pseudo-terminal. */
#ifndef NSI_SERPROG_LISTENER_H
#define NSI_SERPROG_LISTENER_H

#include "util/error.h"

#include <stdint.h>

struct serprog_listener {
    char address[96]; /* "127.0.0.1:4000", "[::1]:4000" or "/dev/pts/3" */
    int fd;           /* readable when a client has come */
    bool is_terminal;
    int idle_terminal; /* the clients' side, held while there is none so that `fd` is not hung up */
};

/* `host` is a name or a numeric address; port 0 picks a free one. */
bool serprog_listen_tcp(struct serprog_listener *listener, const char *host, uint16_t port,
                        struct nsi_error *error);
bool serprog_listen_terminal(struct serprog_listener *listener, struct nsi_error *error);
void serprog_close_listener(struct serprog_listener *listener);

/* Gives a non-blocking descriptor for the client that has come, or -1 if it has gone again. */
bool serprog_accept(struct serprog_listener *listener, int *client, struct nsi_error *error);

/* Ends that client, and drops whatever was on its way to or from it. */
bool serprog_dismiss(struct serprog_listener *listener, int client, struct nsi_error *error);

#endif
