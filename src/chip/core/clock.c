#include "chip/core/clock.h"

#include "chip/bus/decoder.h"
#include "chip/core/power.h"
#include "chip/operation.h"
#include "chip/pins/pins.h"

void nsi_settle(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    /* Each event sees the time at which it fell due. */
    uint64_t target_ns = state->now.ns;
    while (state->deadline_ns <= target_ns) {
        state->now.ns = state->deadline_ns;
        if (state->deadline_ns == state->busy_until_ns) {
            nsi_finish_operation(chip);
        } else {
            nsi_hardware_reset(chip);
        }
    }
    state->now.ns = target_ns;
}

static void pass_ns(norsim_chip *chip, uint64_t ns)
{
    uint64_t now_ns = chip->state->now.ns;
    /* At the end of time, a wait still outlasts any operation. */
    const uint64_t hours_ns = UINT64_C(1) << 44;
    uint64_t room = now_ns < NSI_LAST_NS - hours_ns ? NSI_LAST_NS - now_ns : hours_ns;
    nsi_reach(chip, now_ns + (ns < room ? ns : room));
}

void nsi_pass_ps(norsim_chip *chip, uint64_t ps)
{
    struct nsi_time *now = &chip->state->now;
    /* Counted in whole picoseconds, so that many small steps add up exactly. */
    uint64_t below_ns = ((uint64_t)now->fraction * 1000 >> 32) + ps % 1000;
    now->fraction = (uint32_t)((((below_ns % 1000) << 32) + 999) / 1000);
    pass_ns(chip, ps / 1000 + below_ns / 1000);
}

void nsi_start_delay(norsim_chip *chip, enum nsi_delay delay)
{
    struct nsi_state *state = chip->state;
    uint64_t ready_ns = state->now.ns + nsi_delay_ns(chip, delay);
    if (ready_ns > state->ready_ns) {
        state->ready_ns = ready_ns;
        state->delay = (uint8_t)delay;
    }
}

int norsim_set_clock(norsim_chip *chip, uint32_t hz)
{
    struct nsi_state *state = chip->state;
    if (hz == 0) {
        return NORSIM_E_ARGUMENT;
    }
    if (hz == state->clock_hz) { /* ports set it for each frame */
        return NORSIM_OK;
    }
    /* Rounded up, so that `hz` clocks take no less than a second. */
    uint64_t period = ((UINT64_C(1000000000) << 32) + hz - 1) / hz;
    state->period = (struct nsi_time){period >> 32, (uint32_t)period};
    state->clock_hz = hz;
    nsi_state_changed(chip);
    return NORSIM_OK;
}

uint64_t norsim_now_ns(const norsim_chip *chip)
{
    return nsi_pins_now_ns(chip->state);
}

void norsim_wait(norsim_chip *chip, uint64_t ns)
{
    nsi_pins_catch_up(chip);
    if (chip->state->frame.phase == NSI_PHASE_OUT) {
        /* The last falling edge has already fixed the next byte of a register read. */
        nsi_output(chip);
    }
    pass_ns(chip, ns);
}

int norsim_wait_ready(norsim_chip *chip)
{
    nsi_pins_catch_up(chip);
    struct nsi_state *state = chip->state;
    if (state->condition & (NSI_OFF | NSI_LOW_SUPPLY | NSI_UNINITIALISED | NSI_IN_RESET)) {
        return NORSIM_E_NEVER;
    }
    if (state->busy_until_ns != NSI_NEVER) {
        norsim_wait(chip, state->busy_until_ns - state->now.ns);
    }
    if (norsim_busy(chip)) {
        return NORSIM_E_NEVER;
    }
    uint64_t ready_ns = state->ready_ns > state->writable_ns ? state->ready_ns : state->writable_ns;
    if (ready_ns > state->now.ns) {
        norsim_wait(chip, ready_ns - state->now.ns);
    }
    return NORSIM_OK;
}

bool norsim_busy(const norsim_chip *chip)
{
    return chip->state->reg[NSI_STATUS] & NSI_WIP;
}
