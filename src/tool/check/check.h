/* `norsim check` from file to follower: finds the channels and the part, and extracts. */
#ifndef NSI_FOLLOW_CHECK_H
#define NSI_FOLLOW_CHECK_H

#include "tool/check/follower/follow.h"

struct check_options {
    struct capture_options capture;
    const norsim_part *part; /* NULL: by the recorded ID */
    norsim_config config;
    unsigned address_bytes;
    int latency;
};

/* It must not move once it is open. */
struct check {
    struct capture *capture;
    struct capture_wiring wiring;
    struct survey survey;
    struct follow_options follow;
    const norsim_part *part;
    bool sized; /* the part's size is the chip's */
    struct nsi_generic generic;
};

/* Needs check_close() even after a failure. */
bool check_open(struct check *check, const char *path, const struct check_options *options,
                struct nsi_error *error);
void check_close(struct check *check);

/* Writes the array, with FFh for the unknown. Where the chip's size is unknown, it ends at the
 * power of two that holds all that is known. Returns its length. */
uint32_t check_extract(const struct check *check, const norsim_chip *chip,
                       struct contents *contents, FILE *file);

#endif
