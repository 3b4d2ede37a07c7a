/* The supply, the resets and the control pins. */
#include "chip/core/power.h"

#include "chip/core/clock.h"
#include "chip/core/loading.h"
#include "chip/findings.h"
#include "chip/operation.h"
#include "chip/pins/pins.h"

/* How a cut treats the operations in flight. */
struct cut {
    bool by_time;
    const struct nsi_tear *tear; /* unless by_time; NULL leaves the cells alone */
    enum nsi_rule rule;          /* if by_time */
    const char *cause;
};

static uint8_t progress_of(const struct nsi_state *state, const struct nsi_operation *operation)
{
    uint64_t done_ns = operation->total_ns - operation->left_ns;
    if (operation == &state->running && !state->suspending) {
        done_ns += state->now.ns - operation->since_ns;
    }
    if (done_ns >= operation->total_ns) { /* it hangs, or is held */
        return NSI_PROGRESS_END / 2;
    }
    return (uint8_t)(done_ns * NSI_PROGRESS_END / operation->total_ns);
}

static void cut_operation(norsim_chip *chip, struct nsi_operation *operation, const struct cut *cut)
{
    if (operation->kind == NSI_OP_NONE) {
        return;
    }
    if (cut->by_time) {
        uint8_t progress = progress_of(chip->state, operation);
        nsi_tear_operation(chip, operation, (struct nsi_tear){.progress = progress});
        nsi_raise(chip, cut->rule, "%s cut the %s at %u percent; its target may hold anything",
                  cut->cause, nsi_operation_text(chip, operation).text,
                  progress * 100U / NSI_PROGRESS_END);
    } else if (cut->tear) {
        nsi_tear_operation(chip, operation, *cut->tear);
    }
    NSI_NOTIFY(chip, operation, NSI_TORN, operation, chip->state->now.ns);
    operation->kind = NSI_OP_NONE;
}

/* The chip takes no command until CS# has fallen anew. */
static void lose_frame(norsim_chip *chip)
{
    struct nsi_frame *frame = &chip->state->frame;
    if (frame->phase != NSI_PHASE_DESELECTED) {
        frame->lost = true;
        frame->drives = false;
    }
    nsi_state_changed(chip);
}

/* Ends all that is going on. */
static void halt(norsim_chip *chip, const struct cut *cut)
{
    struct nsi_state *state = chip->state;
    cut_operation(chip, &state->suspended, cut);
    cut_operation(chip, &state->running, cut);
    nsi_leave_busy(chip);
    if (state->condition & NSI_ASLEEP) {
        NSI_NOTIFY(chip, signal, NSI_SIGNAL_ASLEEP, false);
    }
    state->condition &= NSI_MISSING | NSI_LOW_SUPPLY | NSI_IN_RESET;
    state->armed = 0;
    state->continuous = 0;
}

static void reset(norsim_chip *chip, enum nsi_reset kind, const char *cause)
{
    bool uninitialised = chip->state->condition & NSI_UNINITIALISED;
    halt(chip, &(struct cut){.by_time = true, .rule = NSI_RULE_RESET_CUT, .cause = cause});
    /* After a failed power-on reset, any reset starts that again (002-00124 11.5). */
    nsi_reset_registers(chip, uninitialised ? NSI_RESET_POWER_ON : kind);
    nsi_start_delay(chip, uninitialised ? NSI_D_POWER_UP : NSI_D_RESET);
    NSI_NOTIFY(chip, signal, NSI_SIGNAL_RESET, kind);
}

void nsi_software_reset(norsim_chip *chip)
{
    reset(chip, NSI_RESET_SOFTWARE, "a software reset");
}

void nsi_hardware_reset(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    state->reset_due_ns = NSI_NEVER;
    nsi_schedule(state);
    if (state->condition & NSI_BUSY_REGISTER) {
        nsi_raise(chip, NSI_RULE_BUSY,
                  "hardware reset ignored: the %s goes on; wait until WIP is 0",
                  nsi_operation_text(chip, &state->running).text);
        return;
    }
    reset(chip, NSI_RESET_HARDWARE, "a hardware reset");
    state->ready_ns -= nsi_delay_ns(chip, NSI_D_RP); /* tRPH counts from the falling edge */
}

static void follow_reset_inputs(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    bool low = (state->low_pins & 1U << NORSIM_RESET) ||
               ((state->low_pins & 1U << NORSIM_IO3_RESET) && state->modes.io3_resets);
    if ((state->condition & NSI_OFF) || low == !!(state->condition & NSI_IN_RESET)) {
        return;
    }
    state->condition ^= NSI_IN_RESET;
    lose_frame(chip);
    if (low) {
        bool powering_up = state->now.ns < state->ready_ns && state->delay == NSI_D_POWER_UP;
        if (!powering_up) {
            state->reset_due_ns = state->now.ns + nsi_delay_ns(chip, NSI_D_RP);
        }
    } else if (state->reset_due_ns == NSI_NEVER) {
        nsi_start_delay(chip, NSI_D_RH);
    } else {
        uint64_t needed_ns = nsi_delay_ns(chip, NSI_D_RP);
        nsi_raise(chip, NSI_RULE_RESET_PULSE, "reset was low for %s; hold it for tRP, %s",
                  nsi_duration_text(needed_ns - (state->reset_due_ns - state->now.ns)).text,
                  nsi_duration_text(needed_ns).text);
        state->reset_due_ns = NSI_NEVER;
    }
    nsi_schedule(state);
}

int norsim_set_control(norsim_chip *chip, enum norsim_control pin, bool high)
{
    nsi_pins_catch_up(chip);
    struct nsi_state *state = chip->state;
    if ((unsigned)pin > NORSIM_IO3_RESET ||
        (pin != NORSIM_WP && !(chip->family->traits & NSI_HAS_RESET_PIN))) {
        return NORSIM_E_ARGUMENT;
    }
    state->low_pins = (uint8_t)((state->low_pins & ~(1U << pin)) | (unsigned)!high << pin);
    NSI_NOTIFY(chip, signal, NSI_SIGNAL_CONTROL, state->low_pins);
    if (pin != NORSIM_WP) {
        follow_reset_inputs(chip);
    }
    return NORSIM_OK;
}

static void power_down(norsim_chip *chip, const struct cut *cut)
{
    struct nsi_state *state = chip->state;
    state->reset_due_ns = NSI_NEVER;
    halt(chip, cut);
    lose_frame(chip);
    state->condition = (state->condition & NSI_MISSING) | NSI_OFF;
    state->supply.discharged = false;
    NSI_NOTIFY(chip, signal, NSI_SIGNAL_POWER, false);
}

static void initialise(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    state->condition &= NSI_MISSING;
    state->identified = false;
    state->ready_ns = 0;
    state->writable_ns = 0;
    state->password_ns = 0;
    state->draws++;
    lose_frame(chip);
    nsi_reset_registers(chip, NSI_RESET_POWER_ON);
}

static void power_up(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    initialise(chip);
    nsi_start_delay(chip, NSI_D_POWER_UP);
    state->writable_ns = state->now.ns + nsi_delay_ns(chip, NSI_D_PUW);
    follow_reset_inputs(chip);
    NSI_NOTIFY(chip, signal, NSI_SIGNAL_POWER, true);
    if (!state->supply.discharged) {
        state->condition |= NSI_UNINITIALISED;
        nsi_raise(chip, NSI_RULE_BAD_POWER_CYCLE,
                  "VCC fell below %u mV but did not stay at or under %u mV for %s, so the chip "
                  "may not start; let it discharge",
                  chip->part->supply.inhibit_mv, chip->part->supply.low_mv,
                  nsi_duration_text(nsi_delay_ns(chip, NSI_D_PD)).text);
    }
}

void nsi_boot(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    state->reset_due_ns = NSI_NEVER;
    halt(chip, &(struct cut){0});
    state->supply =
        (struct nsi_supply){.low_since_ns = NSI_NEVER, .millivolts = chip->part->supply.nominal_mv};
    state->draws = 0;
    initialise(chip);
}

/* VCC is under its minimum, but not low enough to stop the chip. */
static void brown_out(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    if (state->running.kind != NSI_OP_NONE && !(state->condition & NSI_LOW_SUPPLY)) {
        nsi_raise(chip, NSI_RULE_POWER_CUT,
                  "VCC fell under the minimum of %u mV during the %s; norsim lets it finish, and a "
                  "real chip may not",
                  chip->part->supply.min_mv, nsi_operation_text(chip, &state->running).text);
    }
    state->condition |= NSI_LOW_SUPPLY;
    state->frame.blocked |= NSI_LOW_SUPPLY;
    state->frame.garbled = state->frame.drives;
    nsi_state_changed(chip);
}

static void set_supply(norsim_chip *chip, uint32_t millivolts, const struct cut *cut)
{
    nsi_pins_catch_up(chip);
    struct nsi_state *state = chip->state;
    struct nsi_supply *supply = &state->supply;
    const struct nsi_voltages *levels = &chip->part->supply;

    if (supply->low_since_ns != NSI_NEVER &&
        state->now.ns - supply->low_since_ns >= nsi_delay_ns(chip, NSI_D_PD)) {
        supply->discharged = true;
    }
    if (millivolts > levels->low_mv) {
        supply->low_since_ns = NSI_NEVER;
    } else if (supply->low_since_ns == NSI_NEVER) {
        supply->low_since_ns = state->now.ns;
    }
    supply->millivolts = millivolts;

    if (state->condition & NSI_OFF) {
        if (millivolts >= levels->min_mv) {
            power_up(chip);
        }
    } else if (millivolts < levels->inhibit_mv) {
        power_down(chip, cut);
    } else if (millivolts < levels->min_mv) {
        brown_out(chip);
    } else {
        state->condition &= (uint16_t)~NSI_LOW_SUPPLY;
    }
}

void norsim_set_supply(norsim_chip *chip, uint32_t millivolts)
{
    set_supply(chip, millivolts,
               &(struct cut){.by_time = true, .rule = NSI_RULE_POWER_CUT, .cause = "power loss"});
}

void nsi_cut_power(norsim_chip *chip, const struct nsi_tear *tear)
{
    set_supply(chip, 0, &(struct cut){.tear = tear});
    chip->state->supply.discharged = true;
}

void norsim_power_off(norsim_chip *chip)
{
    norsim_set_supply(chip, 0);
    chip->state->supply.discharged = true;
}

void norsim_power_on(norsim_chip *chip)
{
    norsim_set_supply(chip, chip->part->supply.nominal_mv);
}

void norsim_power_cycle(norsim_chip *chip)
{
    norsim_power_off(chip);
    norsim_power_on(chip);
    norsim_wait_ready(chip);
}
