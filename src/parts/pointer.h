/* Protection by a stored address, which two of Spansion's families have (002-00497 8.6, 002-00124
 * 7.6.3). */
#ifndef NSI_POINTER_H
#define NSI_POINTER_H

#include "chip/bus/commands.h"

/* Writes the frame's address, from A8 up, to that many slots from `first` on. */
static inline void nsi_write_pointer(norsim_chip *chip, unsigned first, unsigned bytes)
{
    struct nsi_write write = {.stored = true};
    for (unsigned i = 0; i < bytes; i++) {
        nsi_put_slot(&write, first + i, chip->state->frame.address >> 8 * (i + 1));
    }
    nsi_apply_write(chip, &write);
}

/* Whether the pointer in the three slots from `first` on protects any of the range. It protects
 * what lies below its sector if `below`, and otherwise what lies above; with address bit 11,
 * everything. */
static inline bool nsi_pointer_protects(const norsim_chip *chip, unsigned first, bool below,
                                        uint32_t address, uint32_t length)
{
    const uint8_t *bytes = &chip->state->persistent.nv[first];
    uint32_t pointer =
        (uint32_t)bytes[2] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[0] << 8;
    uint32_t sector = (pointer & (chip->size - 1)) / NSI_SECTOR * NSI_SECTOR;
    return (pointer & 1U << 11) ||
           (below ? address < sector : address + length > sector + NSI_SECTOR);
}

#endif
