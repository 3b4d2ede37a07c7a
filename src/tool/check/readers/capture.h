/* A logic-analyser recording as a stream of level changes, whatever its format. */
#ifndef NSI_CAPTURE_H
#define NSI_CAPTURE_H

#include "util/error.h"

#include <stddef.h>
#include <stdint.h>

enum {
    CAPTURE_CHANNELS = 32,
    CAPTURE_NAME_SIZE = 128,
    CAPTURE_LINE_LIMIT = 1 << 20,
    /* So many changes stay in memory, and cost nothing to read again. */
    CAPTURE_HEAD = 640 * 1024,
};

#define CAPTURE_MAX_UNPACKED (UINT64_C(64) << 30)
#define CAPTURE_MAX_DAYS     100
#define CAPTURE_MAX_NS       (CAPTURE_MAX_DAYS * 86400e9)

enum capture_role {
    CAPTURE_CS,
    CAPTURE_SCK,
    CAPTURE_IO0,
    CAPTURE_IO1,
    CAPTURE_IO2,
    CAPTURE_IO3,
    CAPTURE_RESET,
    CAPTURE_ROLES,
};

/* The strings outlive the capture. */
struct capture_options {
    const char *channel[CAPTURE_ROLES]; /* a name, a number or "none"; NULL to find it */
    const char *analyser;               /* in a table of several */
    uint64_t gap_ns;                    /* a pause that ends a frame, in a table without frames */
};

/* Channel n is bit n. A vague channel is undriven where its level is 1, and undefined where 0. */
struct capture_change {
    uint64_t time; /* in ticks */
    uint32_t level;
    uint32_t vague;
};

struct capture_channel {
    char name[CAPTURE_NAME_SIZE];
    uint32_t number; /* its place in the file, from 0 */
};

struct capture_info {
    const char *format;
    double tick_ns;
    double sample_hz;  /* 0 if the file does not say */
    int64_t origin_ns; /* what the file calls tick 0; valid after the first read */
    bool decoded;      /* a table of bytes: the edges within a frame are made up */
    size_t channel_count;
    struct capture_channel channels[CAPTURE_CHANNELS];
};

struct capture;

/* NULL on failure. `path` outlives the capture. */
struct capture *capture_open(const char *path, const struct capture_options *options,
                             struct nsi_error *error);
/* NULL is allowed. */
void capture_close(struct capture *capture);

const char *capture_path(const struct capture *capture);
const struct capture_info *capture_info(const struct capture *capture);

/* The next changes, valid until the next call. The first of all gives the levels at the start, and
 * the last the time of the end. Returns their number, 0 at the end, or -1. */
ptrdiff_t capture_read(struct capture *capture, const struct capture_change **changes,
                       struct nsi_error *error);
void capture_rewind(struct capture *capture);

/* Whether reading on would leave the changes that stay in memory. */
bool capture_past_head(const struct capture *capture);

#endif
