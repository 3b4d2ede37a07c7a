/* A frame as a programmer sends it: runs of whole bytes, on one clock edge. */
#ifndef NSI_VIA_WIRE_H
#define NSI_VIA_WIRE_H

#include "tool/run/script/bus.h"

/* The host drives the lanes if `tx` is set. A burst with neither is read and thrown away. */
struct nsi_burst {
    const uint8_t *tx;
    uint8_t *rx;
    size_t length;
    unsigned lanes; /* 1, 2 or 4 */
};

/* Start it zeroed. Neighbouring bursts that send differ in their lanes. */
struct nsi_wire {
    struct nsi_burst *bursts;
    size_t count;
    size_t sent;     /* bytes, in all */
    size_t received; /* those thrown away too */
    struct nsi_array burst_memory;
    struct nsi_array byte_memory;
};

/* Joins split bits. Dummy clocks on one lane become 1s on IO0, as a pull-up would give, and other
 * ones are read. The error has no place. */
bool nsi_lower_frame(struct nsi_wire *wire, const struct nsi_bus_frame *frame,
                     struct nsi_error *error);
void nsi_free_wire(struct nsi_wire *wire);

#endif
