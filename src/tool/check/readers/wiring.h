/* Which channel is which pin. */
#ifndef NSI_CAPTURE_WIRING_H
#define NSI_CAPTURE_WIRING_H

#include "tool/check/readers/capture.h"

enum capture_reason {
    CAPTURE_ABSENT,
    CAPTURE_BY_OPTION,
    CAPTURE_BY_NAME,
    CAPTURE_BY_BEHAVIOUR,
    CAPTURE_BY_ORDER, /* IO2 and IO3, where nothing tells them apart */
    CAPTURE_BY_DATA,  /* IO2 and IO3, the way round in which the chip's answers agree */
};

struct capture_wiring {
    int channel[CAPTURE_ROLES]; /* an index into the capture's channels, or -1 */
    enum capture_reason reason[CAPTURE_ROLES];
    uint32_t spare;     /* the channels that have no role, a bit each */
    uint32_t low_spare; /* those of them that were low whenever a frame began */
    /* In ticks: the stated sample period, or else the shortest time between two changes. */
    double sample;
};

/* Fails if the traffic is ambiguous, sampled too slowly or not a flash chip's. `trusting` says that
 * the user named the part, so that one flash command is proof enough. */
bool capture_find_wiring(struct capture *capture, const struct capture_options *options,
                         bool trusting, struct capture_wiring *wiring, struct nsi_error *error);

/* "option", "name", ... */
const char *capture_reason_name(enum capture_reason reason);

#endif
