/* A byte stream to a programmer: a serial port or a TCP connection. No call waits for ever. */
#ifndef NSI_VIA_PORT_H
#define NSI_VIA_PORT_H

#include "util/error.h"

#include <stdint.h>

struct nsi_port {
    const char *place;
    int descriptor;
    bool socket;
};

/* `place` is [dev=]DEVICE[:BAUD] or [ip=]HOST:PORT, and outlives the port. */
bool nsi_open_port(struct nsi_port *port, const char *place, struct nsi_error *error);
void nsi_close_port(struct nsi_port *port);

/* Whether a read would return within this time. */
bool nsi_port_has_input(const struct nsi_port *port, int timeout_ms);
bool nsi_port_read(const struct nsi_port *port, void *data, size_t length, struct nsi_error *error);
bool nsi_port_write(const struct nsi_port *port, const void *data, size_t length,
                    struct nsi_error *error);

#endif
