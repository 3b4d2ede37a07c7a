/* A script's steps on the model. */
#include "tool/run/script/bus.h"

#include "chip/findings.h"

#include "chip/chip.h"

enum nsi_verdict nsi_model_frame(struct nsi_bus *bus, const struct nsi_step *step,
                                 const struct nsi_bus_frame *frame, struct nsi_error *error)
{
    (void)step;
    norsim_chip *chip = bus->chip;
    int status = NORSIM_OK;
    norsim_select(chip);
    for (size_t i = 0; i < frame->count && status == NORSIM_OK; i++) {
        const struct nsi_transfer *transfer = &frame->transfers[i];
        if (!transfer->tx && !transfer->rx) {
            norsim_dummy(chip, transfer->bits);
        } else if (transfer->bits % 8 == 0) {
            status = norsim_transfer(chip, transfer->lanes, transfer->tx, transfer->rx,
                                     transfer->bits / 8);
        } else {
            status = norsim_transfer_bits(chip, transfer->lanes, transfer->tx, transfer->rx,
                                          transfer->bits);
        }
    }
    norsim_deselect(chip);
    norsim_wait(chip, NSI_SCRIPT_GAP_NS);
    if (status != NORSIM_OK) {
        nsi_set_error(error, "the frame cannot be sent: %s", norsim_strerror(status));
        return NSI_BROKEN;
    }
    return NSI_PASSED;
}

static struct nsi_phrase why_never_ready(const norsim_chip *chip)
{
    unsigned condition = chip->state->condition;
    if (condition & (NSI_OFF | NSI_LOW_SUPPLY | NSI_UNINITIALISED)) {
        return nsi_phrase("its supply is off, too low, or did not reset it");
    }
    if (condition & NSI_IN_RESET) {
        return nsi_phrase("a reset input is low");
    }
    if (condition & NSI_ERROR_HELD) {
        return nsi_held_text(chip->part, &chip->layout);
    }
    return nsi_phrase("%s", condition & NSI_MISSING ? "it is missing" : "its operation hangs");
}

static int apply(norsim_chip *chip, const struct nsi_step *step)
{
    switch (step->kind) {
    case NSI_STEP_CLOCK:
        return norsim_set_clock(chip, step->hz);
    case NSI_STEP_WAIT_READY:
        return norsim_wait_ready(chip);
    case NSI_STEP_PIN:
        return norsim_set_control(chip, step->pin.name, step->pin.high);
    case NSI_STEP_WEAR:
        return norsim_set_wear(chip, step->wear.address, step->wear.everywhere ? chip->size : 1,
                               step->wear.erases);
    case NSI_STEP_FAULT:
        return norsim_inject(chip, step->fault.kind, step->fault.address, step->fault.mask);
    case NSI_STEP_WAIT:
        norsim_wait(chip, step->wait_ns);
        break;
    case NSI_STEP_POWER_OFF:
        norsim_power_off(chip);
        break;
    case NSI_STEP_POWER_ON:
        norsim_power_on(chip);
        break;
    case NSI_STEP_POWER_CYCLE:
        norsim_power_cycle(chip);
        break;
    case NSI_STEP_SUPPLY:
        norsim_set_supply(chip, step->millivolts);
        break;
    case NSI_STEP_CLEAR_FAULTS:
        norsim_clear_faults(chip);
        break;
    case NSI_STEP_PART:
    case NSI_STEP_FRAME:
        return NORSIM_E_ARGUMENT;
    }
    return NORSIM_OK;
}

enum nsi_verdict nsi_model_apply(struct nsi_bus *bus, const struct nsi_step *step,
                                 struct nsi_error *error)
{
    int status = apply(bus->chip, step);
    if (status == NORSIM_OK) {
        return NSI_PASSED;
    }
    if (status == NORSIM_E_NEVER) {
        nsi_set_error(error, "the chip will never be ready: %s", why_never_ready(bus->chip).text);
        return NSI_UNMET;
    }
    if (status == NORSIM_E_FULL) {
        nsi_set_error(error, "at most %d bytes can have stuck bits; `fault clear` frees them",
                      NSI_STUCK_BYTES);
    } else {
        nsi_set_error(error, "the chip refuses the statement: %s", norsim_strerror(status));
    }
    return NSI_BROKEN;
}
