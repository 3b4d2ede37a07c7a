/* Turns one chip's events into its tab of the page. */
#ifndef NSI_REPORT_WATCH_H
#define NSI_REPORT_WATCH_H

#include "tool/report/journal.h"
#include "tool/report/track.h"

enum {
    TRACK_BUS,
    TRACK_CHIP,
    TRACKS,
};

struct tab {
    struct track tracks[TRACKS];
    json_t *totals; /* set when the watch ends; NULL if there was no memory */
    bool troubled;  /* it has an error or warning that was not expected */
};

/* What a watch needs of the report that owns it. */
struct watch_owner {
    /* A track has begun a new chunk. */
    void (*grown)(struct watch_owner *self);
    /* The watch has ended and is freed, as norsim_free() also brings about. */
    void (*ended)(struct watch_owner *self);
    struct journal_place place;
    size_t finding_room;
    bool out_of_memory;
};

struct watch;

/* `tab` starts as all zero, and must not move until the watch ends. NULL if there is no memory. */
struct watch *watch_start(struct watch_owner *owner, struct tab *tab, norsim_chip *chip,
                          const char *label);
void watch_failure(struct watch *watch, const char *message);
void watch_end(struct watch *watch);

#endif
