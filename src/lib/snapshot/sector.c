#include "lib/snapshot/sector.h"

#include <string.h>

size_t nsi_sector_copy_size(const norsim_chip *chip, uint32_t sector)
{
    size_t length = nsi_sector_length(chip, sector);
    unsigned flags = chip->flags[sector];
    return sizeof(struct nsi_sector_copy) + (flags & NSI_SECTOR_FILLED ? length : 0) +
           (flags & NSI_SECTOR_WEAK ? length : 0);
}

void nsi_copy_sector(const norsim_chip *chip, uint32_t sector, struct nsi_sector_copy *copy)
{
    uint32_t length = nsi_sector_length(chip, sector);
    uint8_t *bytes = (uint8_t *)(copy + 1);
    *copy = (struct nsi_sector_copy){sector, chip->wear[sector], chip->flags[sector]};
    if (copy->flags & NSI_SECTOR_FILLED) {
        memcpy(bytes, nsi_cell(chip, sector * NSI_SECTOR), length);
        bytes += length;
    }
    if (copy->flags & NSI_SECTOR_WEAK) {
        memcpy(bytes, nsi_weak_mask(chip, sector * NSI_SECTOR), length);
    }
}

void nsi_put_sector(norsim_chip *chip, const struct nsi_sector_copy *copy)
{
    uint32_t address = copy->sector * NSI_SECTOR;
    uint32_t length = nsi_sector_length(chip, copy->sector);
    const uint8_t *bytes = (const uint8_t *)(copy + 1);
    NSI_NOTIFY(chip, before_change, copy->sector);
    if (copy->flags & NSI_SECTOR_FILLED) {
        memcpy(nsi_cell(chip, address), bytes, length);
        bytes += length;
    }
    if (copy->flags & NSI_SECTOR_WEAK) {
        memcpy(nsi_weak_mask(chip, address), bytes, length);
    }
    chip->wear[copy->sector] = copy->wear;
    chip->flags[copy->sector] = copy->flags;
    NSI_NOTIFY(chip, after_change, NSI_CHANGED_WEAK, address, length);
}
