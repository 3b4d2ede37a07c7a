/* Running a frame's command, where the recording may know better than the model whether it took. */
#include "tool/check/follower/follower.h"

static bool protection_is_known(const struct follower *self, uint32_t address, uint32_t length)
{
    const norsim_chip *chip = self->chip;
    if (nsi_bit(chip, NSI_BIT_POINTER_ON) && !(nsi_has_trait(chip->part, NSI_POINTER_ADDS) &&
                                               nsi_blocks_protect(chip, address, length))) {
        return true;
    }
    if (nsi_bit(chip, NSI_BIT_LOCKS_ON)) {
        return self->known.locks && follow_knows(self, NSI_BIT_LOCKS_ON);
    }
    return follow_knows_blocks(self) && follow_knows(self, NSI_BIT_COMPLEMENT);
}

static struct nsi_phrase likely_cause(const struct follower *self, uint8_t status)
{
    enum {
        ANY_MAKERS_BLOCKS = 0x3C
    };
    if (follow_command(self)->kind == NSI_CMD_CONTROL) {
        return nsi_phrase("check %s", follow_lock_text(self).text);
    }
    if (status &
        (self->approximate ? ANY_MAKERS_BLOCKS : self->layout->roles[NSI_BIT_BLOCKS].mask)) {
        return nsi_phrase("its protection bits are set, so clear them first");
    }
    return follow_knows_status(self, NSI_WEL) || (status & NSI_WEL)
               ? nsi_phrase("check the protection, and CS# for glitches")
               : nsi_phrase("send %s first, and check the protection",
                            follow_opcode(self, NSI_DOES_WRITE_ENABLE).text);
}

static void report_ignored(struct follower *self, const struct outlook *outlook)
{
    nsi_refuse(self->chip, NSI_RULE_WRITE_IGNORED, "%s later the status is %02Xh, %s; %s",
               nsi_duration_text(outlook->time_ns - self->state->now.ns).text, outlook->status,
               outlook->status & NSI_WEL ? "ready with WEL still 1" : "ready already",
               likely_cause(self, outlook->status).text);
    self->state->frame.lost = true;
}

/* Other register writes may end too soon for a poll to see them. */
static bool stores_status(const struct follower *self, const struct nsi_command *command)
{
    return command->role == NSI_DOES_WRITE_REGISTERS && !command->address &&
           nsi_slot_of_byte(self->layout, command, 0, 0) == NSI_STATUS;
}

/* Goes by the next poll where the model and the chip could differ on a write. Returns false if the
 * model must not refuse it for protection. */
static bool weigh_write(struct follower *self, const struct nsi_command *command)
{
    const norsim_chip *chip = self->chip;
    const struct nsi_frame *frame = &self->state->frame;
    bool cells = command->role == NSI_DOES_WRITE_ARRAY;
    bool erase = command->kind == NSI_CMD_ERASE;
    enum nsi_timer timer = erase ? (enum nsi_timer)command->timer : NSI_T_PP;
    uint32_t size = erase ? nsi_erase_size(chip->part, command) : NSI_PAGE;
    uint32_t address = nsi_target(chip) & ~(size - 1);
    uint32_t length = erase || frame->count > NSI_PAGE ? size : (uint32_t)frame->count;
    const char *protection = cells ? nsi_protection(chip, address, size) : NULL;
    if (!cells && !(stores_status(self, command) && !frame->armed && self->known.armed &&
                    !nsi_registers_locked(chip))) {
        return true;
    }
    struct outlook outlook = follow_look_ahead(self);
    bool latches = nsi_has_trait(chip->part, NSI_FAILURE_HOLDS_WIP);
    bool busy = outlook.found && (outlook.status & NSI_WIP);
    uint64_t least_ns = cells ? follow_least_ns(self, timer, length) : 0;
    bool ignored = outlook.found && !busy && !self->verdict.shaky &&
                   (((outlook.status & NSI_WEL) && !outlook.wel_changed) ||
                    outlook.time_ns + self->sample_ns < self->state->now.ns + least_ns);
    if (ignored && (!protection || latches) && !nsi_touches_suspended(chip, address, size)) {
        report_ignored(self, &outlook);
        return true;
    }
    bool settled = protection ? protection_is_known(self, address, size)
                              : !self->approximate && follow_knows_blocks(self);
    if (cells && !ignored && !outlook.error && !self->silence.active) {
        follow_weigh_suspect(self, &outlook, address, size, settled);
    }
    if (!protection || ignored || outlook.error) {
        return true;
    }
    if (outlook.found && (latches ? !busy : busy)) {
        return false;
    }
    if (protection_is_known(self, address, size)) {
        return true;
    }
    nsi_remark(self->chip, NSI_RULE_UNPROVEN,
               "may be protected by %s, but not all that decides it was read; norsim assumes that "
               "it took",
               protection);
    return false;
}

static bool may_be(const struct follower *self, enum nsi_bit role)
{
    return !follow_knows(self, role) || nsi_bit(self->chip, role);
}

static bool may_be_suspended(const struct follower *self)
{
    if (nsi_has_bit(self->chip, NSI_BIT_SUSPENDED)) {
        return may_be(self, NSI_BIT_SUSPENDED);
    }
    return !nsi_has_bit(self->chip, NSI_BIT_ERASE_SUSPENDED) ||
           may_be(self, NSI_BIT_ERASE_SUSPENDED) || may_be(self, NSI_BIT_PROGRAM_SUSPENDED);
}

void follow_end_command(struct follower *self)
{
    norsim_chip *chip = self->chip;
    struct nsi_state *state = self->state;
    const struct nsi_command *command = follow_command(self);
    bool heard = command && nsi_frame_heard(&state->frame);
    bool blind_resume = heard && follow_role(self) == NSI_DOES_RESUME && !state->suspended.kind &&
                        may_be_suspended(self);
    if (heard && (command->needs & (NSI_NEEDS_WEL | NSI_NEEDS_ANY_ENABLE)) && follow_fits(self) &&
        !weigh_write(self, command)) {
        state->frame.unguarded = true;
    }
    nsi_end_frame(chip);
    self->running.tentative |= self->verdict.suspect && !self->approximate;
    if (command && !nsi_is_read(command)) {
        self->enable_lost = false;
    }
    if (self->verdict.lent_wel && !(state->condition & NSI_BUSY)) {
        follow_set_status(self, NSI_WEL, 0);
    }
    if (self->verdict.lent_quad) {
        bool answered = self->data.varied && follow_is_read(command);
        nsi_set_bit(chip, NSI_BIT_QUAD_ENABLE, answered);
        if (answered) {
            follow_set_known(self, NSI_BIT_QUAD_ENABLE, true);
        }
    }
    if (state->frame.known || state->frame.clocks >= 8) {
        follow_learn_from_frame(self, heard);
    }
    if (blind_resume) {
        follow_forget_write_state(self);
        contents_doubt(self->contents);
    }
}
