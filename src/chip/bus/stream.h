/* The stream way in, for the operation way in to build on. */
#ifndef NSI_STREAM_H
#define NSI_STREAM_H

#include "chip/bus/decoder.h"

static inline bool nsi_valid_lanes(unsigned lanes)
{
    const unsigned valid = 1U << 0 | 1U << NORSIM_X1 | 1U << NORSIM_X2 | 1U << NORSIM_X4;
    return lanes < 2 * NORSIM_DDR && (valid >> nsi_width(lanes) & 1);
}

/* Whether something might fall due during that many clocks. */
static inline bool nsi_deadline_within(const struct nsi_state *state, unsigned clocks)
{
    return state->deadline_ns - state->now.ns <= clocks * (state->period.ns + 1);
}

/* Whether an operation might end during an opcode that starts now. Then the order matters, and the
 * opcode has to go clock by clock. */
static inline bool nsi_deadline_is_near(const struct nsi_state *state)
{
    return nsi_deadline_within(state, 8);
}

/* norsim_transfer() for arguments that are known to be valid, with lanes from nsi_lanes(). */
void nsi_transfer(norsim_chip *chip, unsigned lanes, const uint8_t *tx, uint8_t *rx, size_t length);

#endif
