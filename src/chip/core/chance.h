/* All chance is a pure function of the seed and of what it decides. */
#ifndef NSI_CHANCE_H
#define NSI_CHANCE_H

#include "chip/core/state.h"

/* Keeps the uses apart. */
enum nsi_purpose {
    NSI_FOR_UNIQUE_ID = 1,
    NSI_FOR_FRAME,
    NSI_FOR_TEAR,
};

/* Derives a key from a key and a number, with the constants of SplitMix64. */
static inline uint64_t nsi_chance(uint64_t key, uint64_t number)
{
    uint64_t bits = key + (number + 1) * 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31);
}

/* For output byte `index` of this frame. It does not depend on time or on how often the host has
 * polled, so a replay draws the same. */
static inline uint8_t nsi_frame_chance(const struct nsi_state *state, uint64_t index)
{
    uint64_t key = nsi_chance(nsi_chance(state->seed, NSI_FOR_FRAME), state->draws);
    return (uint8_t)nsi_chance(nsi_chance(key, state->frame.address), index);
}

#endif
