/* What the files of the pin way in share. Times are those of nsi_pins_state.now_ps. */
#ifndef NSI_PINS_PRIVATE_H
#define NSI_PINS_PRIVATE_H

#include "chip/bus/decoder.h"
#include "chip/findings.h"
#include "chip/pins/pins.h"

#include <norsim/pins.h>

enum {
    NSI_IO = NORSIM_PIN_IO0 | NORSIM_PIN_IO1 | NORSIM_PIN_IO2 | NORSIM_PIN_IO3,
    NSI_ALL_PINS = NSI_IO | NORSIM_PIN_SCK | NORSIM_PIN_CS_N | NORSIM_PIN_RESET_N,
};

enum nsi_edge {
    NSI_RISING,
    NSI_FALLING,
};

static inline uint32_t nsi_pack_pins(norsim_pins pins)
{
    return pins.level | (uint32_t)pins.drive << 8 | (uint32_t)pins.unknown << 16 |
           (uint32_t)pins.reserved << 24;
}

static inline norsim_pins nsi_unpack_pins(uint32_t word)
{
    return (norsim_pins){(uint8_t)word, (uint8_t)(word >> 8), (uint8_t)(word >> 16),
                         (uint8_t)(word >> 24)};
}

/* Whether the host drives a clean 0. */
static inline bool nsi_pin_low(const struct nsi_pins_state *pins, unsigned pin)
{
    return pins->drive & ~pins->unknown & ~pins->level & pin;
}

/* Whether a frame that the pins began is still open. */
static inline bool nsi_pins_in_frame(const struct nsi_state *state)
{
    return state->pins.selected && state->frame.phase != NSI_PHASE_DESELECTED;
}

/* Whether the chip is there to take note of its pins. */
static inline bool nsi_pins_awake(const struct nsi_state *state)
{
    return !(state->condition & (NSI_OFF | NSI_IN_RESET | NSI_MISSING));
}

static inline uint32_t nsi_fastest_period_ps(const norsim_chip *chip)
{
    uint32_t period_ps = chip->part->ac->clock[NSI_AC_FAST_READ].period_ps;
    return period_ps ? period_ps : 1000000U / chip->family->mhz;
}

/* True once a frame for each pin rule: one fault tends to repeat at every clock. */
static inline bool nsi_first_in_frame(struct nsi_pins_state *pins, enum nsi_rule rule)
{
    uint32_t bit = 1U << (rule - NSI_RULE_FLOATING_INPUT);
    bool first = !(pins->frame.raised & bit);
    pins->frame.raised |= bit;
    return first;
}

/* pins.c: norsim_drive() for whatever a run does not cover. */
uint32_t nsi_step_pins(norsim_chip *chip, uint32_t host, uint64_t time_ps);

/* pins_run.c: after a falling edge, starts a run if nothing stands against it. */
void nsi_try_run(norsim_chip *chip);

/* pins_inputs.c */

/* The lines whose level counts at the coming edge. */
uint8_t nsi_sampled_lines(const norsim_chip *chip);
/* What the decoder sees of the host at that edge. Those of `lines` that are X or `unsettled` are
 * left to chance, and those that are X or float get a finding. */
struct nsi_lines nsi_sample_inputs(norsim_chip *chip, uint8_t lines, uint8_t unsettled);
/* Raises a finding for CS#, SCK or RESET# if `lost` has it: it was 0 or 1, and no longer is. */
void nsi_note_lost_levels(norsim_chip *chip, uint8_t lost);
struct nsi_phrase nsi_lines_text(uint8_t lines); /* "IO0, IO1" */

/* pins_controls.c */

/* Passes WP# and the reset inputs on to the engine. */
void nsi_update_controls(norsim_chip *chip);
/* How long after CS# rose IO3 begins to count as a reset input; 0 if it does not wait for that. */
uint64_t nsi_io3_blind_ps(const norsim_chip *chip);
/* Follows HOLD#, which has `changed` in this call or not, and acts only while SCK is low. */
void nsi_update_pause(norsim_chip *chip, bool changed, bool sck_low);
/* At a rising edge in a frame, paused or not. */
void nsi_check_controls_at_edge(norsim_chip *chip);
/* Before the decoder sees CS# rise. */
void nsi_check_controls_at_end(norsim_chip *chip);

/* pins_timing.c */

/* Raises "<what> is <ps>, and has to be at least <limit>". */
void nsi_raise_short(norsim_chip *chip, enum nsi_rule rule, const char *section, const char *what,
                     uint64_t ps, struct nsi_ac_time limit);
/* The same, once a frame, and only while the chip is awake. */
void nsi_report_short(norsim_chip *chip, enum nsi_rule rule, const char *what, uint64_t ps,
                      struct nsi_ac_time limit);

static inline bool nsi_too_short(norsim_chip *chip, enum nsi_rule rule, const char *what,
                                 uint64_t ps, struct nsi_ac_time limit)
{
    if (NSI_UNLIKELY(ps < limit.ps) && !chip->state->pins.unchecked) {
        nsi_report_short(chip, rule, what, ps, limit);
        return true;
    }
    return false;
}

void nsi_time_select(norsim_chip *chip);
/* Before the decoder sees CS# rise. */
void nsi_time_deselect(norsim_chip *chip);
/* SCK rises while CS# is high. */
void nsi_time_idle_edge(norsim_chip *chip);
/* After the decoder has had the edge. */
void nsi_time_edge(norsim_chip *chip, enum nsi_edge edge);
/* Checks the set-up time of lines that are sampled now, and returns those that miss it. */
uint8_t nsi_time_sample(norsim_chip *chip, uint8_t lines, bool ddr);
/* Checks the hold time of lines that change now. */
void nsi_time_change(norsim_chip *chip, uint8_t lines);
/* Time has moved on since `early` was set, and SCK did not fall with it. */
void nsi_time_early_change(norsim_chip *chip);
/* The least times before a rising and a falling edge that keep every clock limit of this frame, and
 * suit its clock so far. False if there are none. */
bool nsi_safe_half_periods(const norsim_chip *chip, uint64_t least_ps[2]);

#endif
