#include "chip/cells.h"

unsigned nsi_read_cells(const norsim_chip *chip, uint32_t address, uint8_t *data, size_t length)
{
    unsigned seen = 0;
    while (length) {
        /* One copy serves a run of like sectors. */
        const uint8_t *flags = &chip->flags[address / NSI_SECTOR];
        uint8_t first = *flags;
        size_t run = NSI_SECTOR - address % NSI_SECTOR;
        while (run < length && *++flags == first) {
            run += NSI_SECTOR;
        }
        run = run < length ? run : length;
        if (first & NSI_SECTOR_FILLED) {
            __builtin_memcpy(data, nsi_cell(chip, address), run);
        } else {
            __builtin_memset(data, 0xFF, run);
        }
        seen |= first;
        address += (uint32_t)run;
        data += run;
        length -= run;
    }
    return seen;
}

uint8_t *nsi_edit_cells(norsim_chip *chip, uint32_t address)
{
    uint32_t sector = address / NSI_SECTOR;
    NSI_NOTIFY(chip, before_change, sector);
    if (!(chip->flags[sector] & NSI_SECTOR_FILLED)) {
        __builtin_memset(nsi_cell(chip, sector * NSI_SECTOR), 0xFF,
                         nsi_sector_length(chip, sector));
        chip->flags[sector] |= NSI_SECTOR_FILLED;
    }
    return nsi_cell(chip, address);
}

uint8_t *nsi_edit_weak(norsim_chip *chip, uint32_t address)
{
    uint32_t sector = address / NSI_SECTOR;
    NSI_NOTIFY(chip, before_change, sector);
    if (!(chip->flags[sector] & NSI_SECTOR_WEAK)) {
        __builtin_memset(nsi_weak_mask(chip, sector * NSI_SECTOR), 0,
                         nsi_sector_length(chip, sector));
        chip->flags[sector] |= NSI_SECTOR_WEAK;
    }
    return nsi_weak_mask(chip, address);
}

static void hold_stuck_bits(norsim_chip *chip, uint32_t address, uint32_t length)
{
    const struct nsi_faults *faults = &chip->state->faults;
    for (unsigned i = 0; i < faults->stuck_count; i++) {
        const struct nsi_stuck *stuck = &faults->stuck[i];
        if (stuck->address - address >= length) {
            continue;
        }
        uint8_t *cell = nsi_edit_cells(chip, stuck->address);
        *cell = (uint8_t)((*cell & ~stuck->zeros) | stuck->ones);
        if (chip->flags[stuck->address / NSI_SECTOR] & NSI_SECTOR_WEAK) {
            *nsi_weak_mask(chip, stuck->address) &= (uint8_t) ~(stuck->zeros | stuck->ones);
        }
    }
}

void nsi_cells_changed(norsim_chip *chip, enum nsi_change change, uint32_t address, uint32_t length)
{
    if (NSI_UNLIKELY(chip->state->faults.stuck_count)) {
        hold_stuck_bits(chip, address, length);
    }
    NSI_NOTIFY(chip, after_change, change, address, length);
}

static void and_page(uint8_t *restrict cells, const uint8_t *restrict data)
{
    for (unsigned i = 0; i < NSI_PAGE; i++) {
        cells[i] &= data[i];
    }
}

void nsi_program_cells(norsim_chip *chip, uint32_t page, const uint8_t data[NSI_PAGE])
{
    and_page(nsi_edit_cells(chip, page), data);
}

void nsi_erase_cells(norsim_chip *chip, uint32_t address, uint32_t length)
{
    bool written_out = chip->eager && address < chip->size;
    unsigned seen = 0;
    for (uint32_t at = address; at < address + length; at += NSI_SECTOR) {
        uint32_t sector = at / NSI_SECTOR;
        NSI_NOTIFY(chip, before_change, sector);
        seen |= chip->flags[sector];
        if (written_out) {
            __builtin_memset(chip->array + at, 0xFF, NSI_SECTOR);
        }
        chip->flags[sector] = written_out ? NSI_SECTOR_FILLED : 0;
        chip->wear[sector] += chip->wear[sector] != UINT32_MAX;
    }
    bool healed = seen & (NSI_SECTOR_WEAK | NSI_SECTOR_ERASE_CUT);
    nsi_cells_changed(chip, healed ? NSI_CHANGED_WEAK : NSI_CHANGED_WEAR, address, length);
}
