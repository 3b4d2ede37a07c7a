/* A row of the timeline: spans in order of time, packed in chunks. A chunk can be folded, which
 * keeps its totals and drops its spans. */
#ifndef NSI_REPORT_TRACK_H
#define NSI_REPORT_TRACK_H

#include "util/json.h"

/* page/track.js unpacks these in the same order. */
enum span_field {
    SPAN_START,
    SPAN_DURATION,
    SPAN_ACTIVITY, /* enum activity */
    SPAN_OPCODE,
    SPAN_ADDRESS,
    SPAN_BYTES,
    SPAN_STATUS,
    SPAN_CLOCKS,
    SPAN_FLAGS,
    SPAN_COUNT,  /* of frames: a run of polls is one span */
    SPAN_NUMBER, /* of its first frame */
    SPAN_FIELDS,
};

/* Above enum norsim_lanes, in SPAN_FLAGS. */
enum span_flag {
    SPAN_HAS_ADDRESS = 1 << 4,
    SPAN_REFUSED = 1 << 5,
    SPAN_IMPLIED = 1 << 6,
    SPAN_NO_OPCODE = 1 << 7,
    SPAN_TORN = 1 << 8,
    SPAN_FAILED = 1 << 9,
    SPAN_SUSPENDED = 1 << 10,
    SPAN_UNFINISHED = 1 << 11,
};

struct span {
    uint64_t field[SPAN_FIELDS];
};

struct chunk;

/* All zero is an empty track. */
struct track {
    struct chunk *chunks;
    size_t count;
    size_t capacity;
    size_t detailed;      /* chunks that are not folded */
    size_t pinned_until;  /* new chunks below this index are pinned */
    uint64_t grain;       /* folded neighbours merge up to this many spans */
    struct span expected; /* a span is packed as its difference from this */
};

/* False if there is no memory. */
bool track_add(struct track *track, const struct span *span);
/* What was just added, and what comes next, is folded last. */
void track_pin(struct track *track);
/* Folds the chunk that is least missed. The track must have more than one detailed chunk. */
void track_fold(struct track *track);
json_t *track_json(const struct track *track);
void track_free(struct track *track);

#endif
