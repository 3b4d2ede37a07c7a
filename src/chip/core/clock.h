/* Virtual time. */
#ifndef NSI_CLOCK_H
#define NSI_CLOCK_H

#include "chip/operation.h"

/* Long waits end here, after some 290 years, so that time never wraps. */
#define NSI_LAST_NS (UINT64_MAX / 2)

/* Adds `clocks` periods of SCK, fewer than 2^32, and looks at no deadline. */
static inline void nsi_add_clocks(struct nsi_state *state, uint64_t clocks)
{
    uint64_t fraction = state->now.fraction + clocks * state->period.fraction;
    state->now.fraction = (uint32_t)fraction;
    state->now.ns += clocks * state->period.ns + (fraction >> 32);
}

static inline void nsi_pass_clocks(norsim_chip *chip, uint64_t clocks)
{
    nsi_add_clocks(chip->state, clocks);
    nsi_reach(chip, chip->state->now.ns);
}

void nsi_pass_ps(norsim_chip *chip, uint64_t ps);

static inline uint64_t nsi_delay_ns(const norsim_chip *chip, enum nsi_delay delay)
{
    return chip->family->delays[delay].ns;
}

/* No command is heard until the delay has passed. */
void nsi_start_delay(norsim_chip *chip, enum nsi_delay delay);

#endif
