/* What the rest of the engine needs to know of the pin way in. */
#ifndef NSI_PINS_H
#define NSI_PINS_H

#include "chip/chip.h"

void nsi_end_run(norsim_chip *chip);

/* In a long read the pins run ahead of the decoder. Call this before changing the chip's time,
 * power, cells or frame from outside them. */
static inline void nsi_pins_catch_up(norsim_chip *chip)
{
    if (NSI_UNLIKELY(chip->state->pins.run.edges)) {
        nsi_end_run(chip);
    }
}

/* The caller's time in the last call of a run. */
static inline uint64_t nsi_run_reached_ps(const struct nsi_pins_run *run)
{
    return run->idle_done == run->done ? run->idle_ps : run->edge_ps[~run->done & 1];
}

/* The chip's time, with what the pins are ahead. */
static inline uint64_t nsi_pins_now_ns(const struct nsi_state *state)
{
    if (!state->pins.run.edges) {
        return state->now.ns;
    }
    uint64_t ahead_ps = nsi_run_reached_ps(&state->pins.run) - state->pins.caller_ps;
    return state->now.ns + (ahead_ps + ((uint64_t)state->now.fraction * 1000 >> 32)) / 1000;
}

#endif
