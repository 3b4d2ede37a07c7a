/* Serves a chip to one serprog client after another. */
#ifndef NSI_SERPROG_SERVER_H
#define NSI_SERPROG_SERVER_H

#include "tool/serve/listener.h"

#include <norsim/norsim.h>

struct serprog_server {
    norsim_chip *chip;
    struct serprog_listener *listener;
    int stop_fd; /* the server ends when this becomes readable */
    bool real_pace;
    bool power_cycle; /* after each client */
    bool once;        /* it ends after the first client */
    /* The server also ends when this returns true. It is asked after each command. */
    bool (*stopped)(void *user);
    /* Client `number`, from 1, left in the middle of a command or frame. */
    void (*vanished)(void *user, uint64_t number);
    void *user;
    uint64_t clients; /* so far */
};

/* The caller ignores SIGPIPE. */
bool serprog_serve(struct serprog_server *server, struct nsi_error *error);

#endif
