/* What commands make known or unknown, and which of the model's findings that leaves proven. */
#include "tool/check/follower/follower.h"

#include "chip/bus/commands.h"
#include "chip/bus/verdict.h"
#include "chip/cells.h"
#include "chip/core/text.h"
#include "chip/operation.h"

#include <string.h>

enum {
    OPCODE_WRITE_ANY = 0x71,
    VOLATILE_ADDRESS = 0x800000, /* of 71h, where the slots from CR1 on are at 2 and up */
    WRITE_STATE = SR1_WIP | SR1_WEL,
};

/* The bits of each slot that a write sets to its value, whatever they were. */
static const uint8_t writable[NSI_SLOTS] = {
    [NSI_SR1] = 0xFC, [NSI_CR1] = CR1_CMP | CR1_QUAD, [NSI_CR2] = 0xEC,         [NSI_CR3] = 0x7F,
    [NSI_DLR] = 0xFF, [NSI_POINTER] = 0xFE,           [NSI_POINTER + 1] = 0xFF,
};

static const struct nsi_register *find_register(const struct follower *self, unsigned slot)
{
    const struct nsi_register *each = self->chip->family->registers;
    while (each->name && (each->slot != slot || (each->feature & ~self->chip->part->features))) {
        each++;
    }
    return each->name ? each : NULL;
}

void follow_forget_registers(struct follower *self)
{
    struct knowledge *known = &self->known;
    uint8_t write_state = known->reg[NSI_SR1] & WRITE_STATE;
    memset(known->reg, 0, sizeof known->reg);
    memset(known->nv, 0, sizeof known->nv);
    known->reg[NSI_SR1] = write_state;
    known->locks = false;
    if (!nsi_find_command(self->chip->part, 0xB7)) {
        known->reg[NSI_CR2] = 0xFF;
    }
    if (!find_register(self, NSI_CR1)) {
        known->reg[NSI_CR1] = 0xFF;
    }
}

static void forget_write_state(struct follower *self)
{
    self->known.reg[NSI_SR1] &= (uint8_t)~WRITE_STATE;
    self->known.armed = false;
    self->state->armed = 0;
    if (!(self->state->condition & NSI_BUSY)) {
        follow_set_bits(self, NSI_SR1, SR1_WEL, 0);
    }
}

void follow_forget(struct follower *self)
{
    struct nsi_state *state = self->state;
    if (!follow_knows(self, NSI_SR1, SR1_WEL) || (state->reg[NSI_SR1] & SR1_WEL)) {
        contents_doubt(self->contents);
    }
    follow_forget_registers(self);
    forget_write_state(self);
    self->known.awake = self->known.bus_mode = false;
    self->running.tentative = true;
    self->suspended.suspend_shown = false;
    state->ready_ns = 0;
    if (state->condition & NSI_ERROR_HELD) {
        follow_set_bits(self, NSI_SR1, SR1_WIP, 0);
        follow_set_bits(self, NSI_SR2, SR2_P_ERR | SR2_E_ERR, 0);
    }
    state->condition &= (uint16_t) ~(NSI_ASLEEP | NSI_ERROR_HELD);
    follow_set_bits(self, NSI_CR1, CR1_SRP1, 0);
}

void follow_learn_write(struct follower *self, const struct nsi_operation *operation)
{
    if (self->approximate || (self->running.tentative && (self->lines & 2))) {
        follow_forget_registers(self);
        return;
    }
    for (unsigned slot = 0; slot < NSI_SLOTS; slot++) {
        if (!(operation->slots >> slot & 1)) {
            continue;
        }
        /* One-way bits are known only once they are set. */
        uint8_t set = slot == NSI_CR1 ? operation->data[slot] & (CR1_LB | CR1_SRP1) : 0;
        uint8_t bits = writable[slot] | set | (slot == NSI_CR2 ? CR2_ADP : 0);
        self->known.nv[slot] |= bits;
        if (slot < NSI_VOLATILE_SLOTS) {
            self->known.reg[slot] |= bits | (slot == NSI_CR2 ? CR2_ADS : 0);
        }
    }
}

void follow_learn_reset(struct follower *self)
{
    struct knowledge before = self->known;
    follow_forget_registers(self);
    memcpy(self->known.nv, before.nv, sizeof before.nv);
    self->known.reg[NSI_SR1] |= WRITE_STATE;
    self->known.bus_mode = before.nv[NSI_CR2] & CR2_QPI;
    for (unsigned slot = 0; slot < NSI_PR && !self->approximate; slot++) {
        const struct nsi_register *described = find_register(self, slot);
        self->known.reg[slot] |= !described ? 0 : described->non_volatile ? before.nv[slot] : 0xFF;
    }
    self->known.reg[NSI_CR1] |= before.reg[NSI_CR1] & CR1_LB;
    self->known.reg[NSI_CR2] |= before.nv[NSI_CR2] & CR2_ADP ? CR2_ADS : 0;
}

static void learn_volatile_write(struct follower *self)
{
    const struct nsi_frame *frame = &self->state->frame;
    uint64_t left = frame->count;
    unsigned slot = NSI_SR1;
    if (frame->opcode == OPCODE_WRITE_ANY) {
        uint32_t offset = frame->address - VOLATILE_ADDRESS;
        slot = offset == 0 ? NSI_SR1 : offset >= 2 && offset <= 5 ? offset - 1 : NSI_SLOTS;
    }
    for (; left && slot <= NSI_DLR; slot++) {
        if (find_register(self, slot)) {
            self->known.reg[slot] |= writable[slot] | (slot == NSI_CR2 ? CR2_ADS : 0);
            left--;
        }
    }
}

static void learn_control(struct follower *self, const struct nsi_command *command)
{
    struct knowledge *known = &self->known;
    const struct nsi_state *state = self->state;
    uint8_t opcode = state->frame.opcode;
    bool writes = command->needs & (NSI_NEEDS_WEL | NSI_NEEDS_WEL_OR_50H);
    if (opcode == OPCODE_WRITE_ENABLE || opcode == OPCODE_WRITE_DISABLE) {
        known->reg[NSI_SR1] |= SR1_WEL;
    } else if (writes && self->approximate) {
        follow_forget_registers(self);
        if (!(state->condition & NSI_BUSY)) {
            forget_write_state(self);
        }
    } else if (opcode == OPCODE_WRITE_STATUS || opcode == OPCODE_WRITE_ANY) {
        if (!(state->condition & NSI_BUSY)) {
            learn_volatile_write(self);
        }
    } else if (command->run == nsi_set_wrap) {
        known->reg[NSI_CR3] |= self->approximate ? 0 : CR3_WRAP;
    } else if (opcode == 0xB7 || opcode == 0xE9) {
        known->reg[NSI_CR2] |= CR2_ADS;
    } else if (command->needs & NSI_NEEDS_WPS) {
        known->locks |= command->address == NSI_ADDR_NONE;
    } else if (opcode == OPCODE_SUSPEND || opcode == OPCODE_RESUME) {
        known->reg[NSI_CR1] &= (uint8_t)~CR1_SUS;
        known->reg[NSI_SR2] &= (uint8_t) ~(SR2_ES | SR2_PS);
        known->reg[NSI_SR1] &= (uint8_t)~SR1_WEL;
    }
}

static bool protection_is_known(const struct follower *self, uint32_t address, uint32_t length)
{
    const norsim_chip *chip = self->chip;
    if (find_register(self, NSI_POINTER) && nsi_pointer_enabled(chip) &&
        !(nsi_blocks_protect(chip, address, length) &&
          (chip->family->traits & NSI_LATCHES_ERRORS))) {
        return true;
    }
    if (self->state->reg[NSI_CR2] & CR2_WPS) {
        return self->known.locks && follow_knows(self, NSI_CR2, CR2_WPS);
    }
    return follow_knows(self, NSI_SR1, 0x7C) && follow_knows(self, NSI_CR1, CR1_CMP);
}

static void report_ignored(struct follower *self, const struct outlook *outlook)
{
    bool enabled = follow_knows(self, NSI_SR1, SR1_WEL);
    bool bp = outlook->status & 0x3C;
    nsi_refuse(self->chip, NSI_RULE_WRITE_IGNORED, "%s later the status is %02Xh, %s; %s",
               nsi_duration_text(outlook->time_ns - self->state->now.ns).text, outlook->status,
               outlook->status & SR1_WEL ? "ready with WEL still 1" : "ready already",
               follow_command(self)->kind == NSI_CMD_CONTROL ? "check SRP and WP#"
               : bp ? "its protection bits are set, so clear them first"
               : enabled || (outlook->status & SR1_WEL)
                   ? "check the protection, and CS# for glitches"
                   : "send 06h first, and check the protection");
    self->state->frame.lost = true;
}

/* Goes by the next poll where the model and the chip could differ on a write. Returns false if the
 * model must not refuse it for protection. */
static bool weigh_write(struct follower *self, const struct nsi_command *command)
{
    const norsim_chip *chip = self->chip;
    const struct nsi_frame *frame = &self->state->frame;
    bool cells = command->run == nsi_program || command->run == nsi_erase;
    bool erase = command->kind == NSI_CMD_ERASE;
    enum nsi_timer timer = erase ? (enum nsi_timer)command->operand : NSI_T_PP;
    uint32_t size = !erase                 ? NSI_PAGE
                    : command->erase_shift ? 1U << command->erase_shift
                                           : nsi_erase_size(chip->part, timer);
    uint32_t address = frame->address & (chip->size - 1) & ~(size - 1);
    uint32_t length = erase || frame->count > NSI_PAGE ? size : (uint32_t)frame->count;
    const char *protection = cells ? chip->family->protection(chip, address, size) : NULL;
    if (!cells && !(frame->opcode == OPCODE_WRITE_STATUS && !frame->armed && self->known.armed &&
                    !nsi_register_lock(chip))) {
        return true;
    }
    struct outlook outlook = follow_look_ahead(self);
    bool latches = chip->family->traits & NSI_LATCHES_ERRORS;
    bool busy = outlook.found && (outlook.status & SR1_WIP);
    uint64_t least_ns = cells ? follow_least_ns(self, timer, length) : 0;
    bool ignored = outlook.found && !busy && !self->verdict.shaky &&
                   (((outlook.status & SR1_WEL) && !outlook.wel_changed) ||
                    outlook.time_ns + self->sample_ns < self->state->now.ns + least_ns);
    if (ignored && (!protection || latches) && !nsi_touches_suspended(chip, address, size)) {
        report_ignored(self, &outlook);
        return true;
    }
    bool settled = protection ? protection_is_known(self, address, size)
                              : !self->approximate && follow_knows(self, NSI_SR1, 0x7C);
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

static void learn_from_frame(struct follower *self, const struct nsi_command *command, bool heard)
{
    const struct nsi_state *state = self->state;
    const struct nsi_frame *frame = &state->frame;
    bool undefined = frame->early || frame->hz > frame->limit_hz || (frame->blocked & NSI_QPI);
    /* Another maker's own command may do anything, unless it is a read or meets a busy chip. */
    bool foreign = !command && self->approximate && !follow_is_answered(self) &&
                   !(state->condition & NSI_BUSY);
    if (self->verdict.doubted || foreign ||
        (command && !follow_is_read(command) && frame->refused && undefined)) {
        follow_forget(self);
        return;
    }
    self->known.armed = true;
    if (frame->refused && (frame->lost || (heard && self->approximate))) {
        forget_write_state(self);
    } else if (!heard || frame->refused) {
        return;
    } else if (frame->opcode == OPCODE_WAKE && !self->known.awake) {
        /* What it seemed to answer before may have been an undriven line. */
        follow_forget_registers(self);
        forget_write_state(self);
        self->known.awake = self->data.varied;
    } else if (command->kind == NSI_CMD_CONTROL) {
        learn_control(self, command);
    }
}

void follow_end_command(struct follower *self)
{
    norsim_chip *chip = self->chip;
    struct nsi_state *state = self->state;
    const struct nsi_family *family = chip->family;
    const struct nsi_command *command = follow_command(self);
    bool heard = command && nsi_frame_heard(&state->frame);
    bool blind_resume = heard && state->frame.opcode == OPCODE_RESUME && !state->suspended.kind &&
                        !(follow_knows(self, NSI_CR1, CR1_SUS) && !(state->reg[NSI_CR1] & CR1_SUS));
    if (heard && (command->needs & (NSI_NEEDS_WEL | NSI_NEEDS_WEL_OR_50H)) && follow_fits(self) &&
        !weigh_write(self, command)) {
        chip->family = &self->unprotected;
    }
    nsi_end_frame(chip);
    chip->family = family;
    self->running.tentative |= self->verdict.suspect && !self->approximate;
    if (command && !follow_is_read(command)) {
        self->enable_lost = false;
    }
    if (self->verdict.lent_wel && !(state->condition & NSI_BUSY)) {
        follow_set_bits(self, NSI_SR1, SR1_WEL, 0);
    }
    if (self->verdict.lent_quad) {
        follow_set_bits(self, NSI_CR1, CR1_QUAD,
                        self->data.varied && follow_is_read(command) ? CR1_QUAD : 0);
        self->known.reg[NSI_CR1] |= state->reg[NSI_CR1] & CR1_QUAD;
    }
    if (state->frame.known || state->frame.clocks >= 8) {
        learn_from_frame(self, command, heard);
    }
    if (blind_resume) {
        forget_write_state(self);
        contents_doubt(self->contents);
    }
}

static bool target_is_known(struct follower *self)
{
    const struct nsi_frame *frame = &self->state->frame;
    uint32_t page = (frame->address & (self->chip->size - 1)) / NSI_PAGE * NSI_PAGE;
    if (follow_command(self)->run != nsi_program) {
        return true;
    }
    for (uint32_t index = 0; index < frame->count && index < NSI_PAGE; index++) {
        uint32_t place = (frame->address + index) % NSI_PAGE;
        if (contents_grade(self->contents, page + place) >= CONTENTS_WRITTEN &&
            (self->state->data[place] & ~*nsi_cell(self->chip, page + place)) &&
            (self->state->data[place] != 0xFF || frame->count == 1)) {
            return true;
        }
    }
    return false;
}

bool follow_proves(struct follower *self, enum nsi_rule rule)
{
    const struct nsi_frame *frame = &self->state->frame;
    bool proven = true;
    switch (rule) {
    case NSI_RULE_POWER_CUT:
    case NSI_RULE_WEAK_CELL:
        return false;
    case NSI_RULE_PAST_ID:
    case NSI_RULE_UNDEFINED_DATA:
        return !self->approximate;
    case NSI_RULE_UNKNOWN_OPCODE:
    case NSI_RULE_PROBE:
        return !self->approximate && !self->verdict.cut_end;
    case NSI_RULE_NO_WRITE_ENABLE:
        return !self->enable_lost;
    case NSI_RULE_NO_CHANGE:
        return self->known.nv[NSI_SR1] && self->known.nv[NSI_CR1];
    case NSI_RULE_QUAD_CLEARED:
        return (self->state->reg[NSI_CR1] | self->state->persistent.nv[NSI_CR1]) &
               (self->known.reg[NSI_CR1] | self->known.nv[NSI_CR1]) & (CR1_QUAD | CR1_CMP);
    case NSI_RULE_WRITE_DROPPED:
        return follow_knows(self, NSI_CR1, CR1_LB) || frame->opcode != OPCODE_WRITE_STATUS;
    case NSI_RULE_NOT_ERASED:
        return frame->phase == NSI_PHASE_OUT || target_is_known(self);
    case NSI_RULE_CANNOT_SUSPEND:
    case NSI_RULE_STARVED:
        return self->running.suspend_shown;
    case NSI_RULE_SUSPENDED_TARGET:
        proven = self->suspended.suspend_shown;
        break;
    case NSI_RULE_SHORT_FRAME:
    case NSI_RULE_MODE_CUT_SHORT:
        self->known.bus_mode &= rule == NSI_RULE_SHORT_FRAME;
        return !self->verdict.cut_end;
    case NSI_RULE_FRAME_LENGTH:
        /* Makers differ in what they make of extra bytes after a command that changes no cell. */
        proven = !self->approximate || follow_command(self)->kind != NSI_CMD_CONTROL ||
                 frame->count < follow_command(self)->min_data;
        break;
    case NSI_RULE_OTP_SPENT:
        proven =
            self->known.nv[NSI_IRP] || self->known.nv[NSI_DLR] || follow_look_ahead(self).error;
        break;
    case NSI_RULE_WRONG_PASSWORD:
        proven = follow_look_ahead(self).error;
        break;
    default:
        break;
    }
    self->verdict.doubted |= !proven;
    return proven;
}
