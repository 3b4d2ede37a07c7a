#include "likeness.h"

#include "chip/cells.h"
#include "chip/core/chance.h"

bool is_pin_rule(enum nsi_rule rule)
{
    return rule >= NSI_RULE_FLOATING_INPUT && rule <= NSI_RULE_ENDED_IN_HOLD;
}

static void note_finding(void *user, const norsim_finding *finding)
{
    struct witness *witness = user;
    if (!witness->all_rules && (is_pin_rule(nsi_find_rule(finding->rule)) ||
                                strncmp(finding->rule, "declared-", 9) == 0)) {
        return;
    }
    nsi_set_error(&witness->last, "frame %llu at %llu ns: %s [%s]",
                  (unsigned long long)finding->frame, (unsigned long long)finding->time_ns,
                  finding->message, finding->rule);
    for (const char *letter = witness->last.text; *letter; letter++) {
        witness->digest = nsi_chance(witness->digest, (uint8_t)*letter);
    }
}

void start_witness(struct witness *witness, norsim_chip *chip, const char *name, bool all_rules)
{
    *witness = (struct witness){.chip = chip, .name = name, .all_rules = all_rules};
    norsim_on_finding(chip, note_finding, witness);
}

#define FIELD(name)                                                                                \
    {                                                                                              \
#name, offsetof(struct nsi_state, name), sizeof((struct nsi_state *)0)->name               \
    }

static const struct {
    const char *name;
    size_t offset;
    size_t size;
} fields[] = {
    FIELD(now.ns),         FIELD(now.fraction),      FIELD(deadline_ns),     FIELD(ready_ns),
    FIELD(writable_ns),    FIELD(condition),         FIELD(armed),           FIELD(reg),
    FIELD(modes),          FIELD(continuous),        FIELD(low_pins),        FIELD(identified),
    FIELD(suspending),     FIELD(vain_polls),        FIELD(traffic),         FIELD(operations),
    FIELD(draws),          FIELD(running.kind),      FIELD(running.address), FIELD(running.left_ns),
    FIELD(suspended.kind), FIELD(suspended.left_ns), FIELD(persistent),      FIELD(unlocked),
};

bool same_state(const struct witness *one, const struct witness *other, struct nsi_error *why)
{
    if (one->digest != other->digest) {
        return nsi_fail(why, "the findings differ; last by %s: %s; last by %s: %s", one->name,
                        one->last.text, other->name, other->last.text);
    }
    for (size_t i = 0; i < NSI_COUNT(fields); i++) {
        if (memcmp((const char *)one->chip->state + fields[i].offset,
                   (const char *)other->chip->state + fields[i].offset, fields[i].size) != 0) {
            return nsi_fail(why, "%s differs between %s and %s", fields[i].name, one->name,
                            other->name);
        }
    }
    return true;
}

static bool same_sector(const norsim_chip *one, const norsim_chip *other, uint32_t sector)
{
    unsigned flags = one->flags[sector];
    uint32_t address = sector * NSI_SECTOR;
    size_t length = nsi_sector_length(one, sector);
    return flags == other->flags[sector] && one->wear[sector] == other->wear[sector] &&
           (!(flags & NSI_SECTOR_FILLED) ||
            memcmp(nsi_cell(one, address), nsi_cell(other, address), length) == 0) &&
           (!(flags & NSI_SECTOR_WEAK) ||
            memcmp(nsi_weak_mask(one, address), nsi_weak_mask(other, address), length) == 0);
}

bool same_cells(const struct witness *one, const struct witness *other, struct nsi_error *why)
{
    for (uint32_t sector = 0; sector < nsi_sector_count(one->chip->part); sector++) {
        if (!same_sector(one->chip, other->chip, sector)) {
            return nsi_fail(why, "sector %u differs between %s and %s", sector, one->name,
                            other->name);
        }
    }
    return true;
}
