/* Writes that the recorded status protects unless a bit that was not read says otherwise. They
 * count as taken. The warning waits, since a later frame may settle the matter either way. */
#include "tool/check/follower/follower.h"

enum {
    COMMON_BLOCKS = 0x1C /* the protection bits that all makers have */
};

static bool protects(struct follower *self, uint8_t status, uint32_t address, uint32_t length)
{
    uint8_t *reg = self->state->reg;
    if (self->approximate) {
        return status & COMMON_BLOCKS;
    }
    if (nsi_bit(self->chip, NSI_BIT_LOCKS_ON) ||
        !(status & self->layout->roles[NSI_BIT_BLOCKS].mask)) {
        return false;
    }
    uint8_t before = reg[NSI_STATUS];
    reg[NSI_STATUS] = status;
    bool covered = nsi_blocks_protect(self->chip, address, length);
    reg[NSI_STATUS] = before;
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
        const char *inverts = nsi_bit_name(self->layout, NSI_BIT_COMPLEMENT);
        state->now.ns = suspects->time_ns;
        state->traffic.frames = suspects->frame;
        nsi_raise_in(self->chip, NSI_RULE_LIKELY_PROTECTED,
                     section ? nsi_part_section(self->chip->part, section) : "",
                     "%s was probably ignored%s: %s = %02Xh protects its target, unless %s%s "
                     "unread bit is set; unprotect it first, or read it back",
                     suspects->first.text, suspects->open > 1 ? more.text : "",
                     nsi_status_name(self->chip), suspects->status, inverts ? inverts : "an",
                     inverts ? " or another" : "");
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
    bool known = follow_knows_blocks(self);
    uint8_t status = (known ? self->state->reg[NSI_STATUS] : outlook->status) & STATUS_SETTINGS;
    bool covered = !settled && (known || outlook->found) && protects(self, status, address, length);
    if (covered ? status != suspects->status : overlaps(suspects, address, length)) {
        follow_report_suspects(self);
    }
    if (!covered) {
        return;
    }
    /* A chip that latches errors shows a refusal in any poll, and others show it by being ready. */
    bool latches = nsi_has_trait(self->chip->part, NSI_FAILURE_HOLDS_WIP);
    if (outlook->found && (latches || (outlook->status & NSI_WIP))) {
        *suspects = (struct suspects){0};
        return;
    }
    const struct nsi_command *command = follow_command(self);
    if (!suspects->open++) {
        uint32_t sent = nsi_full_address(&self->state->frame);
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
    suspects->status = status;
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
