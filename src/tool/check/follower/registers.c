/* The chip's answers to register reads. */
#include "tool/check/follower/follower.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

/* "WEL is 0, not 1" */
static struct nsi_phrase first_difference(const struct follower *self, unsigned slot, unsigned got,
                                          unsigned wanted)
{
    const struct nsi_field *field = nsi_field_at(self->layout, slot, got ^ wanted);
    if (!field || !field->name || nsi_register_at(self->layout, slot)->bytes > 1) {
        return nsi_phrase("%s", "");
    }
    return nsi_phrase(" (%s is %u, not %u)", field->name, (unsigned)nsi_gather(got, field->mask),
                      (unsigned)nsi_gather(wanted, field->mask));
}

struct nsi_phrase follow_lock_text(const struct follower *self)
{
    const char *name = nsi_bit_name(self->layout, NSI_BIT_PIN_LOCK);
    struct nsi_phrase bits = nsi_phrase("%s", name ? name : "the lock bits");
    char *last = bits.text + strlen(bits.text) - 1;
    if (isdigit((unsigned char)*last)) { /* it is one of several */
        *last = '\0';
    }
    return nsi_phrase("%s and WP#", bits.text);
}

static void report_difference(struct follower *self, unsigned slot, unsigned got,
                              unsigned differing)
{
    char cause[NSI_MESSAGE_SIZE];
    if (slot == NSI_STATUS && (differing & got & NSI_WIP)) {
        (void)snprintf(cause, sizeof cause, "nothing in the recording made the chip busy");
    } else if (slot == NSI_STATUS && differing == NSI_WEL && (got & NSI_WEL)) {
        (void)snprintf(cause, sizeof cause, "the chip did not take the last command");
    } else if (slot == NSI_STATUS && differing == NSI_WEL) {
        (void)snprintf(cause, sizeof cause, "the chip did not take %s, or has been reset since",
                       follow_opcode(self, NSI_DOES_WRITE_ENABLE).text);
    } else {
        (void)snprintf(cause, sizeof cause,
                       "a register write did not take, perhaps for %s, or the chip has been reset",
                       follow_lock_text(self).text);
    }
    nsi_remark(self->chip, NSI_RULE_ANSWER_DIFFERS, "gives %02Xh where %02Xh was expected%s; %s",
               got, got ^ differing, first_difference(self, slot, got, got ^ differing).text,
               cause);
}

/* The stored bits for which the working copy is the best guess: those of the status, and of the
 * register that enables quad mode. Hosts mostly set the others anew at each start. */
static unsigned guessable_bits(const struct follower *self, unsigned slot)
{
    if (slot != NSI_STATUS && !nsi_role_mask(self->layout, NSI_BIT_QUAD_ENABLE, slot)) {
        return 0;
    }
    return nsi_bits_that(self->layout, slot, NSI_IN_STORE) &
           ~nsi_role_mask(self->layout, NSI_BIT_LOCK_DOWN, slot);
}

/* Judges and then adopts those bits. */
static void take_bits(struct follower *self, unsigned slot, uint8_t got, unsigned bits)
{
    uint8_t *value = nsi_slot(self->chip, slot);
    uint8_t *known = follow_known_of(self, slot);
    unsigned changed = (got ^ *value) & bits;
    unsigned differing = changed & *known;
    if (differing && !self->verdict.shaky && !self->verdict.guessed && !self->verdict.told) {
        report_difference(self, slot, got, differing);
        self->verdict.told = true;
        self->enable_lost |= slot == NSI_STATUS && (differing & ~(unsigned)got & NSI_WEL);
    }
    if (differing && slot < NSI_VOLATILE_SLOTS) {
        self->known.nv[slot] = 0;
    }
    if (changed) {
        follow_doubt_places(self, slot);
    }
    *value ^= (uint8_t)changed;
    *known = (uint8_t)(self->verdict.shaky ? *known & ~differing : *known | bits);
    unsigned guessed = bits & ~(unsigned)self->known.nv[slot] & guessable_bits(self, slot);
    uint8_t *nv = &self->state->persistent.nv[slot];
    *nv = (uint8_t)((*nv & ~guessed) | (got & guessed));
    if (changed) {
        nsi_refresh_modes(self->chip);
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
    bool could_be = (state->condition & (NSI_BUSY | NSI_ERROR_HELD)) &&
                    ((state->reg[NSI_STATUS] | WRITE_STATE) == 0xFF ||
                     (state->running.kind == NSI_OP_REGISTER &&
                      (state->running.data[NSI_STATUS] | WRITE_STATE) == 0xFF));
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
    bool ended = follow_take_wip(self, got & NSI_WIP, time_ns);
    if (state->condition & NSI_BUSY) {
        /* Some chips clear WEL before WIP. */
        if (!writes_registers(state)) {
            take_bits(self, NSI_STATUS, got, STATUS_SETTINGS);
        }
        return;
    }
    bool unforeseen = (got & NSI_WIP) && !(state->condition & NSI_ERROR_HELD);
    bool proven = unforeseen && follow_knows_status(self, NSI_WIP);
    /* The bits of one byte need not be from the same instant. */
    bool wel_counts = !ended && !(got & NSI_WIP);
    take_bits(self, NSI_STATUS, got, wel_counts ? 0xFF : 0xFF & ~NSI_WEL);
    if (ended && (got & NSI_WEL)) {
        self->known.reg[NSI_STATUS] &= (uint8_t)~NSI_WEL;
    }
    if (!(got & NSI_WIP) && (state->condition & NSI_ERROR_HELD)) {
        nsi_clear_failure(self->chip);
    }
    if (unforeseen) {
        state->condition |= NSI_BUSY;
        self->running = (struct watch){.seen_ns = time_ns, .polled = true};
        follow_forget_registers(self);
        self->known.reg[NSI_STATUS] = NSI_WIP;
    }
    if (proven) {
        contents_doubt(self->contents);
    }
}

static void take_errors(struct follower *self, unsigned slot, uint8_t got)
{
    struct nsi_state *state = self->state;
    unsigned errors = got & follow_failure_bits(self, slot);
    bool holds = nsi_has_trait(self->chip->part, NSI_FAILURE_HOLDS_WIP);
    errors &= holds ? 0xFF : ~(unsigned)state->reg[slot];
    if (!errors || (state->condition & NSI_ERROR_HELD) || got == 0xFF) {
        return;
    }
    bool program = errors & nsi_role_mask(self->layout, NSI_BIT_PROGRAM_FAILED, slot);
    enum nsi_bit flag = program ? NSI_BIT_PROGRAM_FAILED : NSI_BIT_ERASE_FAILED;
    const char *name = nsi_bit_name(self->layout, flag);
    if (!holds) {
        nsi_remark(self->chip, state->operations ? NSI_RULE_WRITE_FAILED : NSI_RULE_UNPROVEN,
                   "shows %s: an earlier write failed or was refused; check its protection", name);
        contents_doubt(self->contents);
        state->reg[slot] |= (uint8_t)errors;
        return;
    }
    struct nsi_phrase clear = follow_opcode(self, NSI_DOES_CLEAR_ERRORS);
    if (state->running.kind != NSI_OP_NONE) {
        nsi_remark(self->chip, NSI_RULE_WRITE_FAILED,
                   "shows %s: the %s failed or was refused; check its protection, and send %s",
                   name, nsi_operation_text(self->chip, &state->running).text, clear.text);
        state->running.flags |= NSI_OP_FAILS;
        state->suspending = false;
        nsi_finish_operation(self->chip);
    } else {
        nsi_remark(self->chip, NSI_RULE_WRITE_FAILED,
                   "shows %s: an earlier write failed or was refused; send %s", name, clear.text);
        nsi_leave_busy(self->chip);
    }
    nsi_clear_failure(self->chip);
    nsi_flag_failure(self->chip, flag);
    state->reg[slot] |= (uint8_t)errors;
}

static void take_other(struct follower *self, unsigned slot, uint8_t got)
{
    const struct nsi_layout *layout = self->layout;
    struct nsi_state *state = self->state;
    unsigned ready = nsi_role_mask(layout, NSI_BIT_READY, slot);
    unsigned bits = 0xFF & ~(nsi_role_mask(layout, NSI_BIT_QPI, slot) | ready);
    unsigned suspend_bits = nsi_role_mask(layout, NSI_BIT_SUSPENDED, slot) |
                            nsi_role_mask(layout, NSI_BIT_ERASE_SUSPENDED, slot) |
                            nsi_role_mask(layout, NSI_BIT_PROGRAM_SUSPENDED, slot);
    if (ready && got != 0xFF) {
        follow_take_wip(self, !(got & ready), state->now.ns);
    }
    take_errors(self, slot, got);
    if (suspend_bits) {
        follow_take_suspended(self, got & suspend_bits);
        bits &= state->suspending ? ~suspend_bits : 0xFF;
    }
    uint8_t known = *follow_known_of(self, slot);
    if (got != 0xFF && (got & ~known & nsi_role_mask(layout, NSI_BIT_COMPLEMENT, slot))) {
        self->suspects = (struct suspects){0};
    }
    /* An unanswered read gives FFh, which hardly any setting is. */
    bool undriven =
        got == 0xFF && *nsi_slot(self->chip, slot) != 0xFF && follow_is_setting(self, slot);
    if (!writes_registers(state) && (self->known.awake || self->data.varied) &&
        (!undriven || known)) {
        take_bits(self, slot, got, bits);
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
    for (uint32_t at = 0; at < data->count; at++) {
        unsigned slot = nsi_shown_slot(self->chip, data->index + at);
        if (slot == NSI_STATUS) {
            uint64_t time_ns = follow_ns(self, self->piece->times[data->from + at * byte_clocks]);
            nsi_reach(self->chip, time_ns > self->state->now.ns ? time_ns : self->state->now.ns);
            take_status(self, data->bytes[at], self->state->now.ns);
        } else if (slot != NSI_NO_SLOT) {
            take_other(self, slot, data->bytes[at]);
        }
    }
}
