/* A recording as CS# frames of sampled clocks, with a view of the next few. */
#ifndef NSI_CAPTURE_FRAMES_H
#define NSI_CAPTURE_FRAMES_H

#include "tool/check/readers/wiring.h"

/* Each has the levels of IO0 to IO3 in its low four bits, and in its high four which of them are
 * vague (capture.h). A line that was not recorded is undriven. */
struct capture_clock {
    uint8_t rise;   /* in the sample that shows the rising edge */
    uint8_t before; /* in the one before, for DDR, where the edge itself changes the data */
    uint8_t fall;   /* just before the falling edge */
};

enum {
    CAPTURE_PIECE = 1 << 15
}; /* clocks */

enum capture_event {
    CAPTURE_FRAME,
    CAPTURE_RESET_LOW,
    CAPTURE_RESET_HIGH,
};

/* A frame, or a piece of a long one. Times are in ticks. */
struct capture_frame {
    const struct capture_clock *clocks;
    const uint64_t *times; /* of the rising edges */
    uint64_t start;
    uint64_t end;
    uint64_t narrowest;   /* SCK pulse of either level */
    uint64_t widest_high; /* SCK pulse that ended */
    uint64_t glitch_time; /* of the first CS# glitch that was bridged */
    uint64_t glitch_width;
    uint32_t glitches;
    uint32_t count;
    uint8_t event;     /* enum capture_event */
    uint8_t end_lines; /* as in a clock, when CS# rose */
    bool first;
    bool last;
    bool cut_start; /* CS# was low when the recording began */
    bool cut_end;   /* and when it ended */
};

struct capture_frames;

/* Starts at the beginning. With `head_only` it ends where the changes in memory do. NULL if there
 * is no memory. */
struct capture_frames *capture_frames_new(struct capture *capture,
                                          const struct capture_wiring *wiring, bool head_only);
void capture_frames_free(struct capture_frames *frames);

/* Returns 1 with a frame that is valid until the next call, 0 at the end, or -1. */
int capture_next_frame(struct capture_frames *frames, const struct capture_frame **frame,
                       struct nsi_error *error);
/* The frame that comes `distance` after that one, or NULL if that is too far. */
const struct capture_frame *capture_frame_ahead(const struct capture_frames *frames,
                                                size_t distance);
/* The time that has been read up to. */
uint64_t capture_frames_time(const struct capture_frames *frames);

#endif
