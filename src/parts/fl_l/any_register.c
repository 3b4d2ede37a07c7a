/* RDAR and WRAR (8.3.14, 8.3.15). */
#include "chip/bus/commands.h"
#include "chip/bus/output.h"
#include "chip/findings.h"
#include "parts/fl_l/fl_l.h"

enum {
    VOLATILE = 0x800000,
    NO_SLOT = NSI_SLOTS,
};

/* Table 42 */
static const struct {
    uint32_t address;
    uint8_t slot;
    uint8_t bytes;
} map[] = {
    {0x000000, NSI_SR1, 1},  {0x000002, NSI_CR1, 4}, /* then CR2, CR3 and DLR */
    {0x000020, NSI_PASS, 8}, {0x000030, NSI_IRP, 2}, {0x000039, NSI_POINTER, 3},
    {0x800000, NSI_SR1, 1},  {0x800001, NSI_SR2, 1}, {0x800002, NSI_CR1, 4},
    {0x800040, NSI_PR, 1},
};

static unsigned addressed_slot(const norsim_chip *chip)
{
    for (size_t i = 0; i < NSI_COUNT(map); i++) {
        uint32_t offset = chip->state->frame.address - map[i].address;
        if (offset < map[i].bytes) {
            return map[i].slot + offset;
        }
    }
    return NO_SLOT;
}

uint8_t nsi_fl_l_read_any(norsim_chip *chip, uint64_t index)
{
    unsigned slot = addressed_slot(chip);
    if (slot == NO_SLOT) {
        return nsi_odd_byte(chip, NSI_ODD_UNDEFINED, index);
    }
    if (slot < NSI_VOLATILE_SLOTS) { /* a non-volatile address reads the volatile twin too */
        return chip->state->reg[slot];
    }
    return slot < NSI_IRP ? nsi_fl_l_password_byte(chip, slot - NSI_PASS, index)
                          : chip->state->persistent.nv[slot];
}

void nsi_fl_l_after_read_any(norsim_chip *chip)
{
    unsigned slot = addressed_slot(chip);
    if (slot == NSI_SR1) {
        nsi_fl_l_polled(chip);
    } else if (slot == NSI_SR2) {
        nsi_fl_l_saw_errors(chip);
    }
}

void nsi_fl_l_write_any(norsim_chip *chip)
{
    const uint8_t *value = chip->state->data;
    unsigned slot = addressed_slot(chip);
    if (slot == NO_SLOT) {
        nsi_refuse(chip, NSI_RULE_BAD_ADDRESS, "no register is there; see table 42");
    } else if (slot >= NSI_POINTER) {
        nsi_fl_l_write_pointer(chip, slot - NSI_POINTER, value, 1);
    } else if (slot >= NSI_IRP) {
        nsi_fl_l_write_irp(chip, slot == NSI_IRP ? *value : 0xFF, slot == NSI_IRP ? 0xFF : *value);
    } else if (slot >= NSI_PASS) {
        nsi_fl_l_write_password(chip, slot - NSI_PASS, value, 1);
    } else if (slot > NSI_DLR) {
        nsi_remark(chip, NSI_RULE_WRITE_DROPPED, "changes nothing: %s is read-only",
                   slot == NSI_SR2 ? "SR2V" : "PR");
        nsi_write_disable(chip);
    } else if (chip->state->frame.address & VOLATILE) {
        nsi_fl_l_write_volatile(chip, slot, value, 1);
    } else if (slot == NSI_DLR) {
        nsi_fl_l_program_dlrnv(chip);
    } else {
        nsi_fl_l_write_non_volatile(chip, slot, value, 1);
    }
}
