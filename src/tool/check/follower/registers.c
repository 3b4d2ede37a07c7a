/* The chip's answers to register reads. */
#include "tool/check/follower/follower.h"

#include "chip/bus/commands.h"
#include "chip/bus/output.h"
#include "chip/core/clock.h"
#include "chip/core/text.h"
#include "chip/operation.h"

#include <string.h>

enum {
    NO_SLOT = -1,
    PROBED_BYTES = 8, /* of a command that sends several registers in turn */
    ERRORS = SR2_P_ERR | SR2_E_ERR,
};

static uint8_t *value_of(struct follower *self, int slot)
{
    return slot < NSI_VOLATILE_SLOTS ? &self->state->reg[slot] : &self->state->persistent.nv[slot];
}

static uint8_t *known_of(struct follower *self, int slot)
{
    return slot < NSI_VOLATILE_SLOTS ? &self->known.reg[slot] : &self->known.nv[slot];
}

/* Which slot an output byte shows is found by changing each in turn, so no family is named here. */
static int find_slot(struct follower *self, const struct nsi_command *command, uint64_t index)
{
    if (command->read == nsi_read_register) {
        return command->operand;
    }
    struct nsi_frame saved = self->state->frame;
    int found = NO_SLOT;
    for (int slot = 0; slot < NSI_SLOTS && found == NO_SLOT && index < PROBED_BYTES; slot++) {
        uint8_t *value = value_of(self, slot);
        uint8_t before = *value;
        *value = 0x5A;
        bool follows = command->read(self->chip, index) == 0x5A;
        *value = 0xA5;
        found = follows && command->read(self->chip, index) == 0xA5 ? slot : NO_SLOT;
        *value = before;
    }
    self->state->frame = saved;
    return found;
}

static const struct nsi_register *describe(const struct follower *self, int slot)
{
    const struct nsi_register *each = self->chip->family->registers;
    while (each->name && (unsigned)(slot - each->slot) >= each->bytes) {
        each++;
    }
    return each;
}

/* "WEL is 0, not 1" */
static struct nsi_phrase first_difference(const struct follower *self, int slot, unsigned got,
                                          unsigned wanted)
{
    const struct nsi_register *described = describe(self, slot);
    const struct nsi_field *field =
        described->name && described->bytes == 1 ? described->fields : NULL;
    for (; field && field->name; field++) {
        unsigned mask = (1U << field->width) - 1;
        if ((got ^ wanted) >> field->low_bit & mask) {
            return nsi_phrase(" (%s is %u, not %u)", field->name, got >> field->low_bit & mask,
                              wanted >> field->low_bit & mask);
        }
    }
    return nsi_phrase("%s", "");
}

static const char *likely_cause(int slot, unsigned got, unsigned differing)
{
    if (slot == NSI_SR1 && (differing & got & SR1_WIP)) {
        return "nothing in the recording made the chip busy";
    }
    if (slot == NSI_SR1 && differing == SR1_WEL) {
        return got & SR1_WEL ? "the chip did not take the last command"
                             : "the chip did not take 06h, or has been reset since";
    }
    return "a register write did not take, perhaps for SRP and WP#, or the chip has been reset";
}

/* Judges and then adopts those bits. */
static void take_bits(struct follower *self, int slot, uint8_t got, unsigned bits)
{
    uint8_t *value = value_of(self, slot);
    uint8_t *known = known_of(self, slot);
    unsigned differing = (got ^ *value) & *known & bits;
    if (differing && !self->verdict.shaky && !self->verdict.guessed && !self->verdict.told) {
        nsi_remark(self->chip, NSI_RULE_ANSWER_DIFFERS,
                   "gives %02Xh where %02Xh was expected%s; %s", got, got ^ differing,
                   first_difference(self, slot, got, got ^ differing).text,
                   likely_cause(slot, got, differing));
        self->verdict.told = true;
        self->enable_lost |= slot == NSI_SR1 && (differing & ~(unsigned)got & SR1_WEL);
    }
    if (differing && slot < NSI_VOLATILE_SLOTS) {
        self->known.nv[slot] = 0;
    }
    *value = (uint8_t)((*value & ~bits) | (got & bits));
    *known = (uint8_t)(self->verdict.shaky ? *known & ~differing : *known | bits);
    if (slot == NSI_SR1 || slot == NSI_CR1) {
        /* The working copy is the best guess at the non-volatile bits. */
        unsigned guessed =
            bits & ~(unsigned)self->known.nv[slot] & (slot == NSI_SR1 ? 0xFCU : 0x7EU);
        uint8_t *nv = &self->state->persistent.nv[slot];
        *nv = (uint8_t)((*nv & ~guessed) | (got & guessed));
    }
}

static bool writes_registers(const struct nsi_state *state)
{
    return state->running.kind == NSI_OP_REGISTER ||
           ((state->condition & NSI_BUSY) && state->running.kind == NSI_OP_NONE);
}

static bool is_silence(struct follower *self, uint8_t got)
{
    const struct nsi_state *state = self->state;
    bool could_be =
        (state->condition & (NSI_BUSY | NSI_ERROR_HELD)) &&
        ((state->reg[NSI_SR1] | 3) == 0xFF ||
         (state->running.kind == NSI_OP_REGISTER && (state->running.data[NSI_SR1] | 3) == 0xFF));
    if (got != 0xFF || could_be) {
        return false;
    }
    bool expected = self->known.awake || state->running.kind != NSI_OP_NONE || self->silence.wrote;
    if (!self->verdict.shaky && !self->silence.told && (expected || !self->silence.active)) {
        nsi_remark(self->chip, expected ? NSI_RULE_NO_ANSWER : NSI_RULE_NOT_HEARD,
                   "gives FFh, as an undriven line does; the chip may be asleep, in another bus "
                   "mode or without power");
        follow_begin_silence(self, true, expected);
    }
    return true;
}

static void take_status(struct follower *self, uint8_t got, uint64_t time_ns)
{
    struct nsi_state *state = self->state;
    if (is_silence(self, got)) {
        return;
    }
    self->silence = (struct silence){0};
    self->known.awake |= got != 0 || follow_is_answered(self);
    bool ended = follow_take_wip(self, got & SR1_WIP, time_ns);
    if (state->condition & NSI_BUSY) {
        /* Some chips clear WEL before WIP. */
        if (!writes_registers(state)) {
            take_bits(self, NSI_SR1, got, 0xFC);
        }
        return;
    }
    bool unforeseen = (got & SR1_WIP) && !(state->condition & NSI_ERROR_HELD);
    bool proven = unforeseen && follow_knows(self, NSI_SR1, SR1_WIP);
    /* The bits of one byte need not be from the same instant. */
    bool wel_counts = !ended && !(got & SR1_WIP);
    take_bits(self, NSI_SR1, got, wel_counts ? 0xFF : 0xFF & ~SR1_WEL);
    if (ended && (got & SR1_WEL)) {
        self->known.reg[NSI_SR1] &= (uint8_t)~SR1_WEL;
    }
    if (!(got & SR1_WIP) && (state->condition & NSI_ERROR_HELD)) {
        state->condition &= (uint16_t)~NSI_ERROR_HELD;
        state->reg[NSI_SR2] &= (uint8_t)~ERRORS;
    }
    if (unforeseen) {
        state->condition |= NSI_BUSY;
        self->running = (struct watch){.seen_ns = time_ns, .polled = true};
        follow_forget_registers(self);
        self->known.reg[NSI_SR1] = SR1_WIP;
    }
    if (proven) {
        contents_doubt(self->contents);
    }
}

static void take_errors(struct follower *self, uint8_t got)
{
    struct nsi_state *state = self->state;
    if (!(got & ERRORS) || (state->condition & NSI_ERROR_HELD) || got == 0xFF) {
        return;
    }
    const char *name = got & SR2_P_ERR ? "P_ERR" : "E_ERR";
    if (state->running.kind != NSI_OP_NONE) {
        nsi_remark(self->chip, NSI_RULE_WRITE_FAILED,
                   "shows %s: the %s failed or was refused; check its protection, and send 30h",
                   name, nsi_operation_text(self->chip, &state->running).text);
        state->running.flags |= NSI_OP_FAILS;
        state->suspending = false;
        nsi_finish_operation(self->chip);
    } else {
        nsi_remark(self->chip, NSI_RULE_WRITE_FAILED,
                   "shows %s: an earlier write failed or was refused; send 30h", name);
        nsi_leave_busy(self->chip);
    }
    state->reg[NSI_SR2] &= (uint8_t)~ERRORS;
    nsi_latch_error(self->chip, got & ERRORS);
}

static void take_other(struct follower *self, int slot, uint8_t got)
{
    struct nsi_state *state = self->state;
    unsigned bits = 0xFF;
    if (slot == NSI_SR2) {
        take_errors(self, got);
    }
    if (slot == NSI_SR2 || slot == NSI_CR1) {
        unsigned suspend_bits = slot == NSI_SR2 ? SR2_ES | SR2_PS : CR1_SUS;
        follow_take_suspended(self, got & suspend_bits);
        bits &= state->suspending ? ~suspend_bits : 0xFF;
    }
    if (slot == NSI_CR1 && got != 0xFF && (got & ~*known_of(self, slot) & CR1_CMP)) {
        self->suspects = (struct suspects){0};
    }
    /* An unanswered read gives FFh, which hardly any register holds. */
    bool undriven = got == 0xFF && *value_of(self, slot) != 0xFF && slot <= NSI_CR3;
    if (!writes_registers(state) && (self->known.awake || self->data.varied) &&
        (!undriven || *known_of(self, slot))) {
        take_bits(self, slot, got, slot == NSI_CR2 ? bits & ~(unsigned)CR2_QPI : bits);
    }
}

void follow_take_registers(struct follower *self)
{
    const struct nsi_command *command = follow_command(self);
    const struct data *data = &self->data;
    uint32_t byte_clocks = nsi_byte_clocks(self->state->frame.lanes);
    if (command->kind != NSI_CMD_STATUS && (self->approximate || self->verdict.guessed)) {
        return;
    }
    bool presumed = command->kind != NSI_CMD_STATUS && follow_is_presumed(self);
    self->verdict.shaky |= presumed;
    int slot = NO_SLOT;
    for (uint32_t at = 0; at < data->count; at++) {
        uint64_t index = data->index + at;
        if (index < PROBED_BYTES || command->read == nsi_read_register) {
            slot = find_slot(self, command, index);
        } else if (slot != NSI_SR1) {
            break;
        }
        if (slot == NSI_SR1) {
            uint64_t time_ns = follow_ns(self, self->piece->times[data->from + at * byte_clocks]);
            nsi_reach(self->chip, time_ns > self->state->now.ns ? time_ns : self->state->now.ns);
            take_status(self, data->bytes[at], self->state->now.ns);
        } else if (slot != NO_SLOT) {
            take_other(self, slot, data->bytes[at]);
        }
    }
}
