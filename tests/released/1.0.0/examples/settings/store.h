/* A small settings store on nordrv. Each save appends the whole settings as one record with a CRC,
 * in a ring of sectors; the newest record that reads well is the truth.
 *
 * store.c is common to two versions, plausible.c and mended.c, which differ in where the first
 * save after a boot goes. Functions return 0 or a negative nordrv_status.
 */
#ifndef STORE_H
#define STORE_H

#include <nordrv.h>

enum {
    STORE_SECTORS = 3,
    STORE_RECORD_SIZE = 128,
};

struct settings {
    uint32_t volume;
    char name[116];
};

struct store {
    struct nordrv *flash;
    struct settings settings; /* all zero until the first save */
    uint32_t generation;      /* counts the sectors that have been started */
    uint32_t sector;          /* holds the newest record */
    uint32_t next;            /* the offset there of the next; the sector's size if it is closed */
};

int store_open(struct store *store, struct nordrv *flash);
int store_save(struct store *store, const struct settings *settings);

/* Each version has its own. It finds `next` just past the newest record, and may move it on. */
int store_find_room(struct store *store);

#endif
