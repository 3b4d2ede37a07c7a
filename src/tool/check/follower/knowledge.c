/* What commands make known or unknown. */
#include "tool/check/follower/follower.h"

#include <string.h>

void follow_forget_registers(struct follower *self)
{
    struct knowledge *known = &self->known;
    uint8_t write_state = known->reg[NSI_STATUS] & WRITE_STATE;
    memset(known->reg, 0, sizeof known->reg);
    memset(known->nv, 0, sizeof known->nv);
    known->reg[NSI_STATUS] = write_state;
    known->locks = false;
}

void follow_forget_write_state(struct follower *self)
{
    self->known.reg[NSI_STATUS] &= (uint8_t)~WRITE_STATE;
    self->known.armed = false;
    self->state->armed = 0;
    if (!(self->state->condition & NSI_BUSY)) {
        follow_set_status(self, NSI_WEL, 0);
    }
}

void follow_forget(struct follower *self)
{
    struct nsi_state *state = self->state;
    if (!follow_knows_status(self, NSI_WEL) || (state->reg[NSI_STATUS] & NSI_WEL)) {
        contents_doubt(self->contents);
    }
    follow_forget_registers(self);
    follow_forget_write_state(self);
    self->known.awake = self->known.bus_mode = false;
    self->running.tentative = true;
    self->suspended.suspend_shown = false;
    state->ready_ns = 0;
    if (state->condition & NSI_ERROR_HELD) {
        nsi_clear_failure(self->chip);
    }
    state->condition &= (uint16_t)~NSI_ASLEEP;
    nsi_set_bit(self->chip, NSI_BIT_LOCK_DOWN, 0);
}

/* The bits of a working copy that a volatile write sets to its value, whatever they were. */
static uint8_t copied_bits(const struct follower *self, unsigned slot)
{
    const uint8_t *bits = self->layout->slots[slot].bits;
    return (uint8_t)(bits[NSI_IN_COPY] & ~bits[NSI_RISES]);
}

/* The same for a stored write of `value`. A bit that locks is sure only once it is set. */
static uint8_t written_bits(const struct follower *self, unsigned slot, unsigned value)
{
    const uint8_t *bits = self->layout->slots[slot].bits;
    unsigned locking = bits[NSI_ONLY_ON] | nsi_role_mask(self->layout, NSI_BIT_LOCK_DOWN, slot);
    unsigned plain = bits[NSI_IN_STORE] & ~(locking | bits[NSI_UNPROMISED]);
    unsigned fixed = slot == NSI_STATUS ? STATUS_SETTINGS & ~bits[NSI_IN_STORE] : 0;
    return (uint8_t)(plain | fixed | copied_bits(self, slot) |
                     (locking & value & ~(unsigned)bits[NSI_ACTIVE_LOW]));
}

void follow_learn_write(struct follower *self, const struct nsi_operation *operation)
{
    if (self->approximate || (self->running.tentative && (self->lines & 2))) {
        follow_forget_registers(self);
        return;
    }
    for (unsigned slot = 0; slot < NSI_SLOTS; slot++) {
        if (operation->slots >> slot & 1) {
            uint8_t bits = written_bits(self, slot, operation->data[slot]);
            unsigned unstored = nsi_bits_that(self->layout, slot, NSI_IN_COPY) &
                                ~nsi_bits_that(self->layout, slot, NSI_IN_STORE);
            self->known.nv[slot] |= (uint8_t)(bits & ~unstored);
            *follow_known_of(self, slot) |= bits;
        }
    }
}

/* The bits of a working copy that a reset leaves known. */
static uint8_t bits_after_reset(const struct follower *self, unsigned slot,
                                const struct knowledge *before)
{
    const struct nsi_register *row = nsi_register_at(self->layout, slot);
    const uint8_t *bits = self->layout->slots[slot].bits;
    if (!row || row->computed || self->approximate) {
        return 0;
    }
    unsigned final = bits[NSI_ONLY_ON] & ~(unsigned)bits[NSI_IN_COPY];
    return bits[NSI_IN_STORE]
               ? (uint8_t)(before->nv[slot] | bits[NSI_ALONG] | (before->reg[slot] & final))
               : 0xFF;
}

void follow_learn_reset(struct follower *self)
{
    struct knowledge before = self->known;
    follow_forget_registers(self);
    memcpy(self->known.nv, before.nv, sizeof before.nv);
    self->known.reg[NSI_STATUS] |= WRITE_STATE;
    for (unsigned slot = 0; slot < NSI_VOLATILE_SLOTS; slot++) {
        self->known.reg[slot] |= bits_after_reset(self, slot, &before);
    }
    self->known.bus_mode = nsi_has_bit(self->chip, NSI_BIT_QPI) && follow_knows(self, NSI_BIT_QPI);
    if (nsi_has_bit(self->chip, NSI_BIT_WIDE_AT_RESET)) {
        follow_set_known(self, NSI_BIT_WIDE_ADDRESS, follow_knows(self, NSI_BIT_WIDE_AT_RESET));
    }
}

void follow_doubt_places(struct follower *self, unsigned slot)
{
    if (nsi_role_mask(self->layout, NSI_BIT_HIGH_ADDRESS, slot) &&
        !follow_knows(self, NSI_BIT_HIGH_ADDRESS)) {
        contents_doubt(self->contents);
    }
}

static void learn_volatile_write(struct follower *self)
{
    struct nsi_write write = nsi_frame_write(self->chip);
    for (unsigned slot = 0; slot < NSI_VOLATILE_SLOTS && !write.stored; slot++) {
        if (nsi_writes_slot(&write, slot)) {
            follow_doubt_places(self, slot);
            self->known.reg[slot] |= copied_bits(self, slot);
            self->known.reg[slot] &= (uint8_t)~nsi_bits_that(self->layout, slot, NSI_UNPROMISED);
        }
    }
}

static void learn_control(struct follower *self, const struct nsi_command *command)
{
    bool busy = self->state->condition & NSI_BUSY;
    if (self->approximate && (command->needs & (NSI_NEEDS_WEL | NSI_NEEDS_ANY_ENABLE))) {
        follow_forget_registers(self);
        if (!busy) {
            follow_forget_write_state(self);
        }
        return;
    }
    switch (command->role) {
    case NSI_DOES_WRITE_ENABLE:
    case NSI_DOES_WRITE_DISABLE:
        self->known.reg[NSI_STATUS] |= NSI_WEL;
        break;
    case NSI_DOES_SET_WRAP:
        if (!self->approximate) {
            follow_learn_wrap(self);
        }
        break;
    case NSI_DOES_ENTER_WIDE:
    case NSI_DOES_EXIT_WIDE:
        follow_set_known(self, NSI_BIT_WIDE_ADDRESS, true);
        break;
    case NSI_DOES_SET_LOCKS:
        self->known.locks |= command->address == NSI_ADDR_NONE;
        break;
    case NSI_DOES_SUSPEND:
    case NSI_DOES_RESUME:
        follow_set_known(self, NSI_BIT_SUSPENDED, false);
        follow_set_known(self, NSI_BIT_ERASE_SUSPENDED, false);
        follow_set_known(self, NSI_BIT_PROGRAM_SUSPENDED, false);
        self->known.reg[NSI_STATUS] &= (uint8_t)~NSI_WEL;
        break;
    default:
        if (command->registers) {
            learn_volatile_write(self);
        }
        break;
    }
}

void follow_learn_from_frame(struct follower *self, bool heard)
{
    const struct nsi_command *command = follow_command(self);
    const struct nsi_state *state = self->state;
    const struct nsi_frame *frame = &state->frame;
    bool undefined = frame->early || frame->hz > frame->limit_hz || (frame->blocked & NSI_QPI);
    /* Another maker's own command may do anything, unless it is a read or meets a busy chip. */
    bool foreign = !command && self->approximate && !follow_is_answered(self) &&
                   !(state->condition & NSI_BUSY);
    if (self->verdict.doubted || foreign ||
        (command && !nsi_is_read(command) && frame->refused && undefined)) {
        follow_forget(self);
        return;
    }
    self->known.armed = true;
    if (frame->refused && (frame->lost || (heard && self->approximate))) {
        follow_forget_write_state(self);
    } else if (!command || !heard || frame->refused) {
        return;
    } else if (follow_role(self) == NSI_DOES_WAKE && !self->known.awake) {
        /* What it seemed to answer before may have been an undriven line. */
        follow_forget_registers(self);
        follow_forget_write_state(self);
        self->known.awake = self->data.varied;
    } else if (command->kind == NSI_CMD_CONTROL) {
        learn_control(self, command);
    }
}
