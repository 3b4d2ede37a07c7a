/* What can be told from a frame's sampled clocks, without a chip. */
#ifndef NSI_FOLLOW_WIRE_H
#define NSI_FOLLOW_WIRE_H

#include "tool/check/readers/frames.h"

/* The byte that one line carries in eight clocks. */
static inline uint8_t wire_byte(const struct capture_clock *clocks, unsigned line)
{
    unsigned byte = 0;
    for (int clock = 0; clock < 8; clock++) {
        byte = byte << 1 | (clocks[clock].rise >> line & 1);
    }
    return (uint8_t)byte;
}

/* The byte that four lines carry in two clocks. */
static inline uint8_t wire_quad_byte(const struct capture_clock *clocks)
{
    return (uint8_t)((clocks[0].rise & 0xF) << 4 | (clocks[1].rise & 0xF));
}

/* The lines that change within the first eight clocks. */
unsigned wire_early_changes(const struct capture_frame *frame);

/* Whether SCK has a gap inside a byte, and elsewhere only two samples a period, at which the least
 * drift loses whole pulses. */
bool wire_has_gap(const struct capture_frame *frame, double sample);
/* The clock, from 1, that an SCK glitch made or cut short; or 0. */
uint32_t wire_find_spike(const struct capture_frame *frame, double sample);
/* SCK was at least this fast somewhere, whatever the sampling error; in cycles a tick. */
double wire_least_rate(const struct capture_frame *frame, double sample);

#endif
