/* WP#, HOLD# and the two reset inputs. */
#include "chip/core/clock.h"
#include "chip/pins/private.h"

static bool io3_resets(const norsim_chip *chip)
{
    return chip->state->modes.io3_resets;
}

static bool io3_pauses(const norsim_chip *chip)
{
    return chip->family->traits & NSI_HAS_HOLD_PIN && !nsi_quad_enabled(chip->state);
}

/* 002-00124 table 61, note 93 */
uint64_t nsi_io3_blind_ps(const norsim_chip *chip)
{
    const struct nsi_pins_state *pins = &chip->state->pins;
    bool waits = io3_resets(chip) && nsi_quad_enabled(chip->state) &&
                 nsi_pin_low(pins, NORSIM_PIN_IO3) && !(pins->low_pins & 1U << NORSIM_IO3_RESET);
    return waits ? chip->part->ac->high.ps : 0;
}

/* A bit for each enum norsim_control that is low, and counts as such now. */
static unsigned low_controls(const norsim_chip *chip)
{
    const struct nsi_pins_state *pins = &chip->state->pins;
    bool quad = nsi_quad_enabled(chip->state);
    unsigned low = 0;
    if (nsi_pin_low(pins, NORSIM_PIN_IO2) && !quad) {
        low |= 1U << NORSIM_WP;
    }
    if (nsi_pin_low(pins, NORSIM_PIN_RESET_N) && chip->family->traits & NSI_HAS_RESET_PIN) {
        low |= 1U << NORSIM_RESET;
    }
    /* The reset may make IO3 a data line, and the pin still has to rise before it ends. */
    bool resetting = pins->low_pins & 1U << NORSIM_IO3_RESET;
    if (nsi_pin_low(pins, NORSIM_PIN_IO3) && (io3_resets(chip) || resetting) &&
        !(quad && pins->selected) && pins->now_ps - pins->deselect_ps >= nsi_io3_blind_ps(chip)) {
        low |= 1U << NORSIM_IO3_RESET;
    }
    return low;
}

static void time_protect(norsim_chip *chip)
{
    struct nsi_pins_state *pins = &chip->state->pins;
    if (pins->protect_held && !nsi_quad_enabled(chip->state)) {
        nsi_too_short(chip, NSI_RULE_HOLD_TIME, "the hold time of WP# after a register write",
                      pins->now_ps - pins->protect_end_ps, chip->part->ac->protect_hold);
    }
    pins->protect_held = false;
    pins->protect_ps = pins->now_ps;
}

/* 002-00124 12.3.2 and table 61: tRS counts from the later of the input's rise and the end of tPU
 * or tRPH. During tPU the input is ignored (note 92). */
static void check_reset_setup(norsim_chip *chip)
{
    const struct nsi_state *state = chip->state;
    const struct nsi_ac *ac = chip->part->ac;
    uint64_t end_ns = state->pins.reset_end_ns;
    uint64_t high_ps = state->pins.now_ps - state->pins.release_ps;
    if (state->now.ns < end_ns) {
        if (state->delay != NSI_D_POWER_UP) {
            nsi_raise_in(chip, NSI_RULE_SETUP_TIME, ac->reset_section,
                         "reset went low %s before the end of the last reset; wait for tRPH, and "
                         "then for %s",
                         nsi_duration_text(end_ns - state->now.ns).text, ac->reset_setup.symbol);
        }
        return;
    }
    const char *what = "the time between two reset pulses";
    if (end_ns && state->now.ns - end_ns < ac->reset_setup.ps / 1000) {
        uint64_t ready_ps =
            (state->now.ns - end_ns) * 1000 + ((uint64_t)state->now.fraction * 1000 >> 32);
        if (ready_ps < high_ps) {
            high_ps = ready_ps;
            what = "the time from the end of tPU or tRPH to a reset pulse";
        }
    }
    if (high_ps < ac->reset_setup.ps) {
        nsi_raise_short(chip, NSI_RULE_SETUP_TIME, ac->reset_section, what, high_ps,
                        ac->reset_setup);
    }
}

static void time_reset(norsim_chip *chip, bool low)
{
    struct nsi_state *state = chip->state;
    struct nsi_pins_state *pins = &state->pins;
    /* The engine keeps only the delay that ends last, which tRH may become as the input rises. */
    if (state->delay == NSI_D_POWER_UP || state->delay == NSI_D_RESET ||
        state->ready_ns < pins->reset_end_ns) {
        pins->reset_end_ns = state->ready_ns;
    }
    if (low && !pins->unchecked && nsi_pins_awake(state)) {
        check_reset_setup(chip);
    } else if (!low) {
        pins->release_ps = pins->now_ps;
        if (pins->unchecked && state->reset_due_ns != NSI_NEVER) {
            nsi_reach(chip, state->reset_due_ns);
        }
    }
}

void nsi_update_controls(norsim_chip *chip)
{
    struct nsi_pins_state *pins = &chip->state->pins;
    unsigned low = low_controls(chip);
    unsigned changed = low ^ pins->low_pins;
    pins->low_pins = (uint8_t)low;
    for (unsigned control = 0; changed >> control; control++) {
        if (!(changed >> control & 1)) {
            continue;
        }
        if (control == NORSIM_WP) {
            time_protect(chip);
        } else {
            time_reset(chip, low >> control & 1);
        }
        (void)norsim_set_control(chip, (enum norsim_control)control, !(low >> control & 1));
    }
}

/* 002-00497 2.8 */
void nsi_update_pause(norsim_chip *chip, bool changed, bool sck_low)
{
    struct nsi_pins_state *pins = &chip->state->pins;
    if (!pins->selected || !io3_pauses(chip)) {
        return;
    }
    bool low = nsi_pin_low(pins, NORSIM_PIN_IO3);
    if (changed && low != pins->frame.pause_low && pins->now_ps != pins->select_ps) {
        pins->pause_ps = pins->now_ps;
        if (pins->frame.rose) {
            nsi_too_short(chip, NSI_RULE_HOLD_TIME, "the hold time of HOLD#",
                          pins->now_ps - pins->rise_ps, chip->part->ac->pause_hold);
        }
    }
    pins->frame.pause_low = low;
    if (sck_low) {
        pins->paused = low;
    }
}

static void check_level(norsim_chip *chip, unsigned pin, const char *name)
{
    struct nsi_pins_state *pins = &chip->state->pins;
    if (pins->unknown & pin && nsi_first_in_frame(pins, NSI_RULE_UNKNOWN_INPUT)) {
        nsi_raise_in(chip, NSI_RULE_UNKNOWN_INPUT, "", "%s is X, and is taken as high", name);
    }
    if (!(pins->drive & pin) && chip->part->ac->no_pull_ups && !pins->warned_floating) {
        pins->warned_floating = true;
        nsi_raise_in(chip, NSI_RULE_FLOATING_CONTROL, "",
                     "%s floats, and the %s has no pull-up on it; drive it high", name,
                     chip->part->name);
    }
}

void nsi_check_controls_at_edge(norsim_chip *chip)
{
    struct nsi_pins_state *pins = &chip->state->pins;
    if (!io3_pauses(chip) || !nsi_pins_awake(chip->state)) {
        return;
    }
    check_level(chip, NORSIM_PIN_IO3, "HOLD#");
    nsi_too_short(chip, NSI_RULE_SETUP_TIME, "the set-up time of HOLD#",
                  pins->now_ps - pins->pause_ps, chip->part->ac->pause_setup);
    if (pins->paused && pins->frame.paused_edges < UINT8_MAX) {
        pins->frame.paused_edges++;
    }
}

static bool will_run(const norsim_chip *chip)
{
    const struct nsi_frame *frame = &chip->state->frame;
    return frame->known && !frame->blocked && !frame->lacks && !frame->lost && !frame->early &&
           !frame->refused;
}

/* 002-00497 7.1.4. HOLD# that falls as CS# rises belongs to the time after the frame. */
static void check_pause_at_end(norsim_chip *chip)
{
    struct nsi_frame *frame = &chip->state->frame;
    const struct nsi_pins_state *pins = &chip->state->pins;
    bool stuck = !frame->clocks && pins->frame.paused_edges >= 8;
    bool dropped = pins->now_ps != pins->pause_ps && nsi_pin_low(pins, NORSIM_PIN_IO3) &&
                   will_run(chip) && frame->phase == NSI_PHASE_IN && nsi_frame_command(chip)->run;
    if (stuck) {
        nsi_raise_in(chip, NSI_RULE_ENDED_IN_HOLD, "",
                     "the chip saw no clock of the frame: HOLD# (IO3) is low; keep it high");
    } else if (dropped) {
        nsi_refuse(chip, NSI_RULE_ENDED_IN_HOLD, "HOLD# (IO3) was low when CS# rose");
    }
    frame->refused |= stuck;
}

/* WP# counts only for a write of the registers that it is set to lock. */
static void check_protect_at_end(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    struct nsi_pins_state *pins = &state->pins;
    if (!will_run(chip) || nsi_frame_command(chip)->role != NSI_DOES_WRITE_REGISTERS ||
        !nsi_bit(chip, NSI_BIT_PIN_LOCK) || nsi_quad_enabled(state)) {
        return;
    }
    check_level(chip, NORSIM_PIN_IO2, "WP#");
    uint64_t steady_ps = pins->now_ps - pins->protect_ps;
    uint64_t frame_ps = pins->now_ps - pins->select_ps;
    nsi_too_short(chip, NSI_RULE_SETUP_TIME, "the set-up time of WP# before a register write",
                  steady_ps > frame_ps ? steady_ps - frame_ps : 0, chip->part->ac->protect_setup);
    pins->protect_held = true;
    pins->protect_end_ps = pins->now_ps;
}

void nsi_check_controls_at_end(norsim_chip *chip)
{
    if (!nsi_pins_awake(chip->state)) {
        return;
    }
    if (chip->state->pins.paused) {
        check_pause_at_end(chip);
    }
    check_protect_at_end(chip);
}
