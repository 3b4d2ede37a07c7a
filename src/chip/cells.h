/* The one interface to the cells. A cell address below the part's size is in the array; security
 * region n follows as one more sector, at size + n * NSI_SECTOR, of which only a page exists. */
#ifndef NSI_CELLS_H
#define NSI_CELLS_H

#include "chip/chip.h"

enum nsi_sector_flag {
    NSI_SECTOR_FILLED = 1,    /* its bytes are in memory; without this it is blank */
    NSI_SECTOR_WEAK = 2,      /* its weak mask is in memory; without this no cell is weak */
    NSI_SECTOR_ERASE_CUT = 4, /* its last erase did not finish */
};

static inline uint32_t nsi_sector_count(const norsim_part *part)
{
    return part->size / NSI_SECTOR + NSI_REGIONS;
}

static inline uint32_t nsi_sector_length(const norsim_chip *chip, uint32_t sector)
{
    return sector < chip->size / NSI_SECTOR ? NSI_SECTOR : NSI_PAGE;
}

static inline uint32_t nsi_region_address(const norsim_chip *chip, uint32_t region)
{
    return chip->size + region * NSI_SECTOR;
}

static inline uint32_t nsi_region_of(const norsim_chip *chip, uint32_t address)
{
    return (address - chip->size) / NSI_SECTOR;
}

/* Whether all the bytes are FFh; there is at least one. */
static inline bool nsi_is_blank(const uint8_t *data, size_t length)
{
    return data[0] == 0xFF && __builtin_memcmp(data, data + 1, length - 1) == 0;
}

/* Where a cell's value and weak mask are kept, whether or not its sector's flags make them valid.
 */
static inline uint8_t *nsi_cell(const norsim_chip *chip, uint32_t address)
{
    return address < chip->size
               ? chip->array + address
               : &chip->store->regions[nsi_region_of(chip, address)][address % NSI_PAGE];
}

static inline uint8_t *nsi_weak_mask(const norsim_chip *chip, uint32_t address)
{
    return address < chip->size
               ? chip->weak + address
               : &chip->store->weak_regions[nsi_region_of(chip, address)][address % NSI_PAGE];
}

/* Announces a change to the sector at `address`, and returns the place of that cell's value, or of
 * its weak mask, valid for the whole sector. Finish with nsi_cells_changed(). */
uint8_t *nsi_edit_cells(norsim_chip *chip, uint32_t address);
uint8_t *nsi_edit_weak(norsim_chip *chip, uint32_t address);
/* Puts stuck bits back, and tells the observers. */
void nsi_cells_changed(norsim_chip *chip, enum nsi_change change, uint32_t address,
                       uint32_t length);

/* Nominal values. The range lies in the array, or in one region. Returns the flags of its sectors,
 * ORed. */
unsigned nsi_read_cells(const norsim_chip *chip, uint32_t address, uint8_t *data, size_t length);

/* ANDs a page of data in. Finish with nsi_cells_changed(). */
void nsi_program_cells(norsim_chip *chip, uint32_t page, const uint8_t data[NSI_PAGE]);

/* A complete erase of whole sectors or of a region: it heals them, and counts as wear. */
void nsi_erase_cells(norsim_chip *chip, uint32_t address, uint32_t length);

#endif
