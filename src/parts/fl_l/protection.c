/* The pointer region, which adds to the blocks or the individual locks (7.6, 8.8, 8.9). */
#include "chip/bus.h"
#include "chip/findings.h"
#include "parts/fl_l/fl_l.h"
#include "parts/pointer.h"

enum {
    PRPTB = BIT(1),
    THREE_BYTE_REACH = 1 << 24,
};

const char *nsi_fl_l_protection(const norsim_chip *chip, uint32_t address, uint32_t length)
{
    if (nsi_bit(chip, NSI_BIT_POINTER_ON)) {
        bool below = chip->state->persistent.nv[PRPR] & PRPTB;
        /* An enabled pointer stops a chip erase even if it covers nothing (7.6.3). */
        if (length == chip->size || nsi_pointer_protects(chip, PRPR, below, address, length)) {
            return "the pointer region";
        }
    }
    return nsi_usual_protection(chip, address, length);
}

uint8_t nsi_fl_l_read_lock(norsim_chip *chip, uint64_t index)
{
    (void)index;
    return nsi_is_unlocked(chip, nsi_target(chip)) ? 0xFF : 0x00;
}

bool nsi_fl_l_vet_pointer(norsim_chip *chip, struct nsi_write *write)
{
    if (!(chip->state->reg[PR] & PR_NVLOCK)) {
        nsi_refuse(chip, NSI_RULE_POINTER_FROZEN, "NVLOCK is 0, which freezes the pointer region");
        return false;
    }
    if (chip->size > THREE_BYTE_REACH && chip->state->frame.address_bytes < 4) {
        nsi_refuse(chip, NSI_RULE_ADDRESS_LENGTH,
                   "the %s's pointer needs 4-byte addresses; send B7h first, or use E3h",
                   chip->part->name);
        return false;
    }
    /* The bits above the array read as 1 whatever was written (6.6.10). */
    if (nsi_writes_slot(write, PRPR + 2)) {
        write->values[PRPR + 2] |= (uint8_t)(~(chip->size - 1) >> 24);
    }
    return true;
}

void nsi_fl_l_set_pointer(norsim_chip *chip)
{
    nsi_write_pointer(chip, PRPR, 3);
}
