/* The chip's answers to reads of cells and IDs. */
#include "tool/check/follower/follower.h"

#include "chip/cells.h"

#include <stdio.h>

enum {
    NO_CELL = -1,
    RUN_GAP = 16, /* agreeing bytes that part two findings */
};

enum outcome {
    AGREES,
    UNERASED, /* it has 0s that the program did not bring */
    DISPUTED, /* it differs from an uncertain read, or is one */
    DIFFERS,
};

/* Nearby bytes with the same outcome. */
struct run {
    enum outcome outcome;
    uint32_t address;
    uint32_t last_address;
    uint32_t last_at;
    uint32_t count;
    uint8_t got;
    uint8_t wanted;
    uint8_t risen;  /* bits that are 1 where 0 was known */
    uint8_t fallen; /* and the reverse */
    bool all_ones;
};

/* The cell that byte `at` of the piece comes from. */
static int64_t cell_of(const struct follower *self, uint32_t at)
{
    const norsim_chip *chip = self->chip;
    uint64_t index = self->data.index + at;
    uint32_t address;
    if (nsi_frame_command(chip)->kind == NSI_CMD_READ) {
        address = nsi_read_address(chip, index);
    } else {
        address = nsi_region_target(chip, 0);
        if (address == NSI_NO_CELL || nsi_region_of(chip, address) < chip->family->first_region ||
            address % NSI_PAGE + index >= NSI_PAGE) {
            return NO_CELL;
        }
        address += (uint32_t)index;
    }
    bool halfway = self->state->suspended.kind && nsi_touches_suspended(chip, address, 1);
    return halfway ? NO_CELL : (int64_t)address;
}

static uint8_t value_at(const norsim_chip *chip, uint32_t address)
{
    return chip->flags[address / NSI_SECTOR] & NSI_SECTOR_FILLED ? *nsi_cell(chip, address) : 0xFF;
}

static enum outcome judge(enum contents_grade grade, uint8_t wanted, uint8_t got)
{
    if (got == wanted || grade < CONTENTS_PRESUMED) {
        return AGREES;
    }
    if (grade == CONTENTS_WRITTEN && !(got & ~wanted)) {
        return wanted == 0xFF ? AGREES : UNERASED;
    }
    return grade == CONTENTS_PRESUMED ? DISPUTED : DIFFERS;
}

static bool is_telling(enum contents_grade grade, uint8_t wanted, uint8_t got)
{
    return grade >= CONTENTS_WRITTEN && got == wanted && got != 0x00 && got != 0xFF;
}

struct agreement follow_compare(struct follower *self)
{
    struct agreement agreement = {0};
    for (uint32_t at = 0; self->state->frame.phase == NSI_PHASE_OUT && at < self->data.count;
         at++) {
        int64_t cell = cell_of(self, at);
        if (cell != NO_CELL) {
            enum contents_grade grade = contents_grade(self->contents, (uint32_t)cell);
            uint8_t wanted = value_at(self->chip, (uint32_t)cell);
            uint8_t got = self->data.bytes[at];
            agreement.differing += grade >= CONTENTS_WRITTEN && judge(grade, wanted, got) != AGREES;
            agreement.telling += is_telling(grade, wanted, got);
        }
    }
    return agreement;
}

static const char *likely_cause(const struct follower *self, const struct run *run)
{
    if (run->outcome == UNERASED) {
        return self->known.awake
                   ? "the cells were not blank when they were programmed; erase first"
                   : "the chip has answered only 00h so far; check the MISO line, or erase first";
    }
    if (run->outcome == DISPUTED) {
        return self->verdict.shaky ? "this frame may be sampled wrongly"
                                   : "an earlier read rests on an assumption or a poor sample";
    }
    if (run->all_ones) {
        return self->verdict.lent_quad ? "quad mode may be off, or a program did not take"
                                       : "a program did not take, or the chip did not answer";
    }
    return !run->fallen  ? "bits did not program or hold, or the line is noisy"
           : !run->risen ? "an erase did not take, the cells were disturbed, or the line is noisy"
                         : "check the lanes, the dummy clocks and the signal quality";
}

static struct nsi_phrase cell_text(const norsim_chip *chip, uint32_t cell)
{
    return nsi_address_text(chip, cell < chip->size
                                      ? cell
                                      : nsi_region_of(chip, cell) * chip->family->region_stride +
                                            cell % NSI_PAGE);
}

static void report(struct follower *self, struct run *run)
{
    static const enum nsi_rule rules[] = {
        [UNERASED] = NSI_RULE_NOT_ERASED,
        [DISPUTED] = NSI_RULE_READS_DIFFER,
        [DIFFERS] = NSI_RULE_ANSWER_DIFFERS,
    };
    if (!run->count) {
        return;
    }
    struct nsi_phrase more = nsi_phrase("%s", "");
    if (run->count > 1) {
        more = nsi_phrase(", and %u more byte%s up to %s", run->count - 1,
                          run->count > 2 ? "s differ" : " differs",
                          cell_text(self->chip, run->last_address).text);
    }
    char cause[NSI_MESSAGE_SIZE];
    if (run->outcome != DISPUTED && follow_is_suspect(self, run->address)) {
        (void)snprintf(cause, sizeof cause,
                       "block protection is the likely cause: %s had protection bits set at the "
                       "write, so clear them first",
                       nsi_status_name(self->chip));
    } else {
        (void)snprintf(cause, sizeof cause, "%s", likely_cause(self, run));
    }
    nsi_remark(self->chip, rules[run->outcome], "gives %02Xh at %s where %02Xh was expected%s; %s",
               run->got, cell_text(self->chip, run->address).text, run->wanted, more.text, cause);
    self->totals.differing_bytes += run->count;
    run->count = 0;
}

static void extend(struct follower *self, struct run *run, enum outcome outcome, uint32_t at,
                   uint32_t cell)
{
    uint8_t got = self->data.bytes[at];
    uint8_t wanted = value_at(self->chip, cell);
    /* Bytes that differ throughout include some that only have more 0s. */
    bool alike = outcome == run->outcome || (outcome != DISPUTED && run->outcome != DISPUTED);
    if (run->count && (!alike || at - run->last_at > RUN_GAP)) {
        report(self, run);
    }
    if (!run->count) {
        *run = (struct run){.address = cell, .got = got, .wanted = wanted, .all_ones = true};
    }
    run->outcome = outcome > run->outcome ? outcome : run->outcome;
    run->last_address = cell;
    run->last_at = at;
    run->count++;
    run->risen |= (uint8_t)(got & ~wanted);
    run->fallen |= (uint8_t)(wanted & ~got);
    run->all_ones &= got == 0xFF;
}

static enum contents_grade grade_of_answer(struct follower *self)
{
    bool quad = nsi_width(self->state->frame.lanes) == 4;
    bool presumed = follow_is_presumed(self);
    if (!self->data.varied && (!self->known.awake || self->verdict.lent_quad)) {
        return CONTENTS_SEEN;
    }
    return presumed || self->verdict.shaky || self->verdict.guessed || (quad && self->lanes_guessed)
               ? CONTENTS_PRESUMED
               : CONTENTS_KNOWN;
}

static void take_cells(struct follower *self)
{
    enum contents_grade earned = grade_of_answer(self);
    bool quad = nsi_width(self->state->frame.lanes) == 4;
    struct run run = {0};
    for (uint32_t at = 0; at < self->data.count; at++) {
        int64_t found = cell_of(self, at);
        if (found == NO_CELL) {
            continue;
        }
        uint32_t cell = (uint32_t)found;
        enum contents_grade grade = contents_grade(self->contents, cell);
        uint8_t wanted = value_at(self->chip, cell);
        uint8_t got = self->data.bytes[at];
        enum outcome outcome = judge(grade, wanted, got);
        if (outcome != AGREES) {
            extend(self, &run, self->verdict.shaky ? DISPUTED : outcome, at, cell);
        }
        self->totals.agreeing_bytes += is_telling(grade, wanted, got);
        self->totals.agreeing_quad_bytes += quad && is_telling(grade, wanted, got);
        if (self->suspects.open && grade >= CONTENTS_WRITTEN && follow_is_suspect(self, cell)) {
            follow_read_suspect(self, wanted, got);
        }
        /* An answer that may be none, or be missampled, replaces nothing better. */
        if (grade > earned && (earned == CONTENTS_SEEN || self->verdict.shaky || got == wanted)) {
            continue;
        }
        if (got != wanted) {
            *nsi_edit_cells(self->chip, cell) = got;
        }
        /* The fault may be the read's, so the next one is not judged by it. */
        enum contents_grade kept = outcome == DIFFERS ? CONTENTS_SEEN : earned;
        if (grade != kept) {
            contents_set(self->contents, cell, 1, kept);
        }
    }
    report(self, &run);
}

/* Whether the model's answer is one that the real chip has to give too. */
static bool is_fixed(const struct follower *self, const struct nsi_command *command, uint64_t index)
{
    const norsim_part *part = self->chip->part;
    if (command->role == NSI_DOES_READ_JEDEC_ID) {
        return index < sizeof part->jedec_id && part->jedec_id[0];
    }
    if (self->approximate || command->role == NSI_DOES_READ_UNIQUE_ID) {
        return false;
    }
    if (command->kind == NSI_CMD_SFDP) {
        /* Parts that share an ID differ here, and some keep their unique ID past the tables. */
        uint64_t address = self->state->frame.address + index;
        for (size_t table = 0; table < NSI_COUNT(part->sfdp); table++) {
            if (address - part->sfdp[table].address < part->sfdp[table].length) {
                return self->options.part_is_given;
            }
        }
        return false;
    }
    return follow_role(self) == NSI_DOES_WAKE ? !part->jedec_id[0]
                                              : self->state->frame.address <= 1;
}

static void report_silent_id(struct follower *self)
{
    const struct survey *survey = self->options.survey;
    if (self->approximate && !self->chip->part->jedec_id[0] && survey->answers) {
        return; /* it may have no such command */
    }
    nsi_remark(self->chip, NSI_RULE_NO_ANSWER,
               "gives only %02Xh: the chip may be asleep, busy, in another bus mode or without "
               "power; send FFh FFh and %s first, and check the MISO line",
               self->data.bytes[0], follow_opcode(self, NSI_DOES_WAKE).text);
    follow_begin_silence(self, self->data.bytes[0], true);
}

static void take_identity(struct follower *self, const struct nsi_command *command)
{
    const struct data *data = &self->data;
    if (self->verdict.shaky || self->verdict.guessed ||
        (command->kind == NSI_CMD_SFDP && follow_is_presumed(self))) {
        return;
    }
    if (!data->varied && data->index == 0 &&
        (command->role == NSI_DOES_READ_JEDEC_ID ||
         (command->kind == NSI_CMD_ID && is_fixed(self, command, 0)))) {
        report_silent_id(self);
        return;
    }
    for (uint32_t at = 0; at < data->count; at++) {
        uint64_t index = data->index + at;
        uint8_t wanted =
            is_fixed(self, command, index) ? command->read(self->chip, index) : data->bytes[at];
        bool given = self->options.part_is_given;
        if (wanted != data->bytes[at] && !(given && self->other_part)) {
            nsi_remark(
                self->chip, given ? NSI_RULE_OTHER_PART : NSI_RULE_ANSWER_DIFFERS,
                "gives %02Xh in byte %llu where %s %02Xh; %s", data->bytes[at],
                (unsigned long long)index + 1,
                nsi_phrase(given ? "the %s has" : "the ID of the %s has", self->chip->part->name)
                    .text,
                wanted,
                given && !self->options.survey->invalid_id ? "check --part"
                                                           : "check the signal quality");
            self->other_part = true;
            return;
        }
    }
}

void follow_take_answer(struct follower *self)
{
    const struct nsi_command *command = follow_command(self);
    bool probes = follow_role(self) == NSI_DOES_POLL || command->kind == NSI_CMD_ID;
    if (self->silence.active && (self->silence.told || !probes)) {
        return;
    }
    if (command->kind == NSI_CMD_STATUS || command->kind == NSI_CMD_REGISTER) {
        follow_take_registers(self);
        return;
    }
    self->known.awake |= self->data.varied && follow_role(self) != NSI_DOES_WAKE;
    if (command->kind == NSI_CMD_READ || command->kind == NSI_CMD_READ_SECURITY) {
        take_cells(self);
    } else {
        take_identity(self, command);
    }
}
