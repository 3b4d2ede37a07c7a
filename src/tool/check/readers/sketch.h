/* A rough look at the frames that a guess at CS# and SCK gives, on all channels at once. */
#ifndef NSI_CAPTURE_SKETCH_H
#define NSI_CAPTURE_SKETCH_H

#include "tool/check/readers/capture.h"

struct sketch_frame {
    uint64_t clocks;
    uint64_t start;    /* the time of the first */
    uint64_t digest;   /* of the levels of the sketch's `digested` channel */
    uint64_t briefest; /* time between two changes */
    uint32_t first[8]; /* the levels at the first rising edges */
    uint32_t early;    /* the channels that differ among those */
    uint32_t late;     /* and among the later ones */
};

/* Set `cs`, `sck` and perhaps `digested`, which are masks, and zero the rest. */
struct sketch {
    uint32_t cs;
    uint32_t sck;
    uint32_t digested;
    bool started;
    uint32_t sampled;
    struct capture_change last;
    struct sketch_frame frame;
};

/* Moves `*changes` past the end of the next frame that has clocks, and returns it; NULL at `end`.
 * What remains there is in `sketch->frame`. */
const struct sketch_frame *sketch_next(struct sketch *sketch, const struct capture_change **changes,
                                       const struct capture_change *end);

enum sketch_shape {
    SKETCH_STRANGE,
    SKETCH_WRITE, /* any command to which the chip sends nothing */
    SKETCH_READ,  /* on IO1, or IO0 and IO1 */
    SKETCH_QUAD,
    SKETCH_MODAL = 4, /* a flag: frames with no opcode on IO0 may follow */
};

/* What `channel` carries in the first eight clocks. */
unsigned sketch_opcode(const struct sketch_frame *frame, int channel);
/* How the frame looks, if `channel` is IO0: a common flash command of a fitting length, or not. */
unsigned sketch_shape(const struct sketch_frame *frame, int channel);

#endif
