/* A way to a real chip. Errors name the device, but not the script's line. */
#ifndef NSI_VIA_LINK_H
#define NSI_VIA_LINK_H

#include "tool/run/hardware/wire.h"

enum nsi_clock_answer {
    NSI_CLOCK_SET,
    NSI_CLOCK_REFUSED, /* this rate; the programmer keeps the one that it had */
    NSI_CLOCK_FIXED,   /* the programmer has no way to set one */
    NSI_CLOCK_FAILED,  /* only this comes with an error */
};

struct nsi_link {
    /* Whether it can carry the frame. The link is also made ready to. */
    bool (*admit)(struct nsi_link *link, const struct nsi_wire *wire, struct nsi_error *error);
    bool (*send)(struct nsi_link *link, const struct nsi_wire *wire, struct nsi_error *error);
    /* At most this fast, where the programmer can tell. */
    enum nsi_clock_answer (*set_clock)(struct nsi_link *link, uint32_t hz, struct nsi_error *error);
    void (*close)(struct nsi_link *link);
};

/* `place` is as for nsi_open_port(). It outlives the link, as does `path`. NULL on failure. */
struct nsi_link *nsi_open_serprog_link(const char *place, struct nsi_error *error);
struct nsi_link *nsi_open_spidev_link(const char *path, struct nsi_error *error);

#endif
