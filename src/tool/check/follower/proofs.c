/* Which of the model's findings the recording proves, and which rest on a guess. */
#include "tool/check/follower/follower.h"

#include "chip/cells.h"

static bool target_is_known(struct follower *self)
{
    const struct nsi_frame *frame = &self->state->frame;
    uint32_t page = nsi_target(self->chip) / NSI_PAGE * NSI_PAGE;
    if (follow_role(self) != NSI_DOES_WRITE_ARRAY) {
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

/* Whether any of the stored value of a role's slot is known. */
static bool has_seen_stored(const struct follower *self, enum nsi_bit role)
{
    return nsi_has_bit(self->chip, role) && self->known.nv[self->layout->roles[role].slot];
}

/* Whether a role's bit is set, in the working copy or stored, as far as either is known. */
static bool is_seen_set(const struct follower *self, enum nsi_bit role)
{
    unsigned slot = self->layout->roles[role].slot;
    return (self->state->reg[slot] | self->state->persistent.nv[slot]) &
           (self->known.reg[slot] | self->known.nv[slot]) & self->layout->roles[role].mask;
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
        return self->known.nv[NSI_STATUS] && has_seen_stored(self, NSI_BIT_QUAD_ENABLE);
    case NSI_RULE_QUAD_CLEARED:
        return is_seen_set(self, NSI_BIT_QUAD_ENABLE) || is_seen_set(self, NSI_BIT_COMPLEMENT);
    case NSI_RULE_WRITE_DROPPED:
        return follow_knows(self, NSI_BIT_REGION_LOCKS) ||
               follow_role(self) != NSI_DOES_WRITE_REGISTERS || frame->address_bytes;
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
        proven = has_seen_stored(self, NSI_BIT_FINAL_MODE) ||
                 has_seen_stored(self, NSI_BIT_PATTERN) || follow_look_ahead(self).error;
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
