/* What each format provides. */
#ifndef NSI_CAPTURE_READER_H
#define NSI_CAPTURE_READER_H

#include "tool/check/readers/capture.h"

enum {
    CAPTURE_BATCH = 2048
};

/* The first member of each format's own struct. */
struct capture_reader {
    /* Stores up to CAPTURE_BATCH changes. Returns their number, 0 at the end, or -1. */
    ptrdiff_t (*read)(struct capture_reader *self, struct capture_change *changes,
                      struct nsi_error *error);
    void (*close)(struct capture_reader *self);
};

/* It outlives the reader, which fills in `info`. */
struct capture_source {
    const char *path;
    struct capture_options options;
    struct capture_info info;
};

struct capture_reader *capture_open_sigrok(struct capture_source *source, struct nsi_error *error);
struct capture_reader *capture_open_vcd(struct capture_source *source, struct nsi_error *error);
struct capture_reader *capture_open_csv(struct capture_source *source, struct nsi_error *error);

/* Offers a channel of the file. Once `info` is full, it takes the place of one that is less likely
 * to be wanted, if there is one. Returns its index there, or -1. */
int capture_offer_channel(struct capture_source *source, const char *name, uint32_t number);

#endif
