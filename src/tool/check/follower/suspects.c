/* Writes that the recorded SR1 protects unless a bit that was not read, such as CMP, says
 * otherwise. They count as taken. The warning waits, since a later frame may settle the matter
 * either way. */
#include "tool/check/follower/follower.h"

#include "chip/bus/commands.h"

enum {
    COMMON_BP = 0x1C, /* BP2 to BP0, which all makers have */
    BLOCK_BITS = 0x7C,
};

static bool protects(struct follower *self, uint8_t sr1, uint32_t address, uint32_t length)
{
    uint8_t *reg = self->state->reg;
    if (self->approximate) {
        return sr1 & COMMON_BP;
    }
    if ((reg[NSI_CR2] & CR2_WPS) || !(sr1 & self->chip->part->blocks.bp_mask)) {
        return false;
    }
    uint8_t before = reg[NSI_SR1];
    reg[NSI_SR1] = sr1;
    bool covered = nsi_blocks_protect(self->chip, address, length);
    reg[NSI_SR1] = before;
    return covered;
}

static bool overlaps(const struct suspects *suspects, uint32_t address, uint32_t length)
{
    return suspects->end && address < suspects->end && address + length > suspects->start;
}

void follow_report_suspects(struct follower *self)
{
    struct nsi_state *state = self->state;
    struct suspects *suspects = &self->suspects;
    if (suspects->open && !self->approximate) {
        uint64_t now_ns = state->now.ns;
        uint64_t frames = state->traffic.frames;
        uint64_t findings = self->shown.findings;
        const char *section = self->chip->family->sections[NSI_RULE_PROTECTED];
        struct nsi_phrase more = nsi_phrase(", like %u later write%s", suspects->open - 1,
                                            suspects->open > 2 ? "s" : "");
        state->now.ns = suspects->time_ns;
        state->traffic.frames = suspects->frame;
        nsi_raise_in(self->chip, NSI_RULE_LIKELY_PROTECTED,
                     section ? nsi_part_section(self->chip->part, section) : "",
                     "%s was probably ignored%s: SR1 = %02Xh protects its target, unless CMP or "
                     "another unread bit is set; unprotect it first, or read it back",
                     suspects->first.text, suspects->open > 1 ? more.text : "", suspects->sr1);
        state->now.ns = now_ns;
        state->traffic.frames = frames;
        self->shown.findings = findings;
    }
    *suspects = (struct suspects){0};
}

void follow_weigh_suspect(struct follower *self, const struct outlook *outlook, uint32_t address,
                          uint32_t length, bool settled)
{
    struct suspects *suspects = &self->suspects;
    bool known = follow_knows(self, NSI_SR1, BLOCK_BITS);
    uint8_t sr1 = (known ? self->state->reg[NSI_SR1] : outlook->status) & 0xFC;
    bool covered = !settled && (known || outlook->found) && protects(self, sr1, address, length);
    if (covered ? sr1 != suspects->sr1 : overlaps(suspects, address, length)) {
        follow_report_suspects(self);
    }
    if (!covered) {
        return;
    }
    /* A chip that latches errors shows a refusal in any poll, and others show it by being ready. */
    bool latches = self->chip->family->traits & NSI_LATCHES_ERRORS;
    if (outlook->found && (latches || (outlook->status & SR1_WIP))) {
        *suspects = (struct suspects){0};
        return;
    }
    const struct nsi_command *command = follow_command(self);
    if (!suspects->open++) {
        uint32_t sent = self->state->frame.address;
        suspects->first =
            command->address == NSI_ADDR_NONE
                ? nsi_phrase("%s", command->name)
                : nsi_phrase("%s at %s", command->name, nsi_address_text(self->chip, sent).text);
        suspects->frame = self->state->traffic.frames;
        suspects->time_ns = self->state->now.ns;
    }
    suspects->start = !suspects->end || address < suspects->start ? address : suspects->start;
    suspects->end = address + length > suspects->end ? address + length : suspects->end;
    suspects->programs |= command->kind == NSI_CMD_PROGRAM;
    suspects->sr1 = sr1;
    self->verdict.suspect = true;
}

bool follow_is_suspect(const struct follower *self, uint32_t cell)
{
    return overlaps(&self->suspects, cell, 1);
}

void follow_read_suspect(struct follower *self, uint8_t wanted, uint8_t got)
{
    if (got != wanted || wanted != 0xFF || !self->suspects.programs) {
        self->suspects.open = 0;
    }
}
