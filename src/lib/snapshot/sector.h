/* All that a chip holds for one sector, as a flat copy. */
#ifndef NSI_SNAPSHOT_SECTOR_H
#define NSI_SNAPSHOT_SECTOR_H

#include "chip/cells.h"

/* Followed by the values if it is NSI_SECTOR_FILLED, then the weak mask if NSI_SECTOR_WEAK. */
struct nsi_sector_copy {
    uint32_t sector;
    uint32_t wear;
    uint8_t flags; /* enum nsi_sector_flag */
};

/* Of a copy made now, with what follows it. */
size_t nsi_sector_copy_size(const norsim_chip *chip, uint32_t sector);
void nsi_copy_sector(const norsim_chip *chip, uint32_t sector, struct nsi_sector_copy *copy);
/* Writes it back, and tells the observers. */
void nsi_put_sector(norsim_chip *chip, const struct nsi_sector_copy *copy);

#endif
