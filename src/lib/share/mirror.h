/* Plays the ring's events to the owner's chip. */
#ifndef NSI_SHARE_MIRROR_H
#define NSI_SHARE_MIRROR_H

#include "lib/share/events.h"

enum {
    NSI_MIRROR_SECTIONS = 256
};

struct nsi_mirror {
    norsim_chip *chip;
    nsi_post_fn *on_post;
    void *user;
    /* The chip's kept findings point into these. */
    size_t section_count;
    char sections[NSI_MIRROR_SECTIONS][NSI_SECTION_SIZE];
};

/* Plays what has been written so far. Returns whether there was anything. */
bool nsi_play_events(struct nsi_mirror *mirror, const struct nsi_region *region);

#endif
