#include "lib/share/live.h"

#include "chip/bus.h"
#include "chip/registers.h"
#include "lib/os/clock.h"

void nsi_live_enter(struct nsi_live *live, norsim_chip *chip)
{
    uint64_t now = nsi_real_ns();
    if (now > live->real_ns) {
        norsim_wait(chip, live->real_ns ? now - live->real_ns : 0);
        live->real_ns = now;
    }
    live->entered_ns = chip->state->now.ns;
}

uint64_t nsi_live_leave(struct nsi_live *live, const norsim_chip *chip)
{
    if (!live->real_pace) {
        return 0;
    }
    live->real_ns += chip->state->now.ns - live->entered_ns;
    return live->real_ns;
}

static bool is_meant_for_a_busy_chip(const struct nsi_live *live, const norsim_chip *chip,
                                     uint8_t first)
{
    const struct nsi_frame *frame = &chip->state->frame;
    uint8_t opcode = nsi_selected(chip) && frame->clocks > 0 ? frame->opcode : first;
    const struct nsi_command *command = nsi_find_command(chip->part, opcode);
    return command && (command->heard & NSI_BUSY) && command->kind != NSI_CMD_STATUS &&
           opcode != live->seen_with;
}

void nsi_live_before_bytes(struct nsi_live *live, norsim_chip *chip, uint8_t first)
{
    if (!live->seen_busy_at || is_meant_for_a_busy_chip(live, chip, first)) {
        return;
    }
    if (norsim_busy(chip) && live->seen_busy_at == chip->state->running.number) {
        /* It fails for a chip that waiting does not help, which then stays busy. */
        (void)norsim_wait_ready(chip);
    }
    live->seen_busy_at = 0;
}

/* Whether the frame reads the status: with its own command, or as a register among others. */
static bool reads_status(const norsim_chip *chip)
{
    const struct nsi_frame *frame = &chip->state->frame;
    return nsi_selected(chip) && frame->known && frame->count > 0 &&
           (nsi_frame_command(chip)->kind == NSI_CMD_STATUS ||
            (nsi_frame_command(chip)->kind == NSI_CMD_REGISTER &&
             nsi_shown_slot(chip, 0) == NSI_STATUS));
}

void nsi_live_after_bytes(struct nsi_live *live, const norsim_chip *chip)
{
    if (!live->real_pace && reads_status(chip) && norsim_busy(chip)) {
        live->seen_busy_at = chip->state->running.number;
        live->seen_with = chip->state->frame.opcode;
    }
}

static bool drop_finding(struct nsi_observer *self, norsim_chip *chip, enum nsi_rule rule)
{
    (void)self;
    (void)chip;
    (void)rule;
    return false;
}

bool nsi_abandon_frame(norsim_chip *chip)
{
    if (!nsi_selected(chip)) {
        return false;
    }
    struct nsi_observer silencer = {.filter = drop_finding};
    nsi_observe(chip, &silencer);
    chip->state->frame.lost = true;
    norsim_deselect(chip);
    nsi_unobserve(chip, &silencer);
    return true;
}
