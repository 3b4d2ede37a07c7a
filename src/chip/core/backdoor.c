/* What a test can do to a chip without the bus: look at cells, set them, and inject faults. */
#include "chip/cells.h"
#include "chip/pins/pins.h"
#include "chip/registers.h"

static bool in_array(const norsim_chip *chip, uint32_t address, size_t length)
{
    return address <= chip->size && length <= chip->size - address;
}

/* How much of a range lies in its first sector. */
static uint32_t first_piece(uint32_t address, size_t length)
{
    uint32_t room = NSI_SECTOR - address % NSI_SECTOR;
    return length < room ? (uint32_t)length : room;
}

int norsim_peek(const norsim_chip *chip, uint32_t address, void *data, size_t length)
{
    if (!in_array(chip, address, length)) {
        return NORSIM_E_RANGE;
    }
    nsi_read_cells(chip, address, data, length);
    return NORSIM_OK;
}

int norsim_poke(norsim_chip *chip, uint32_t address, const void *data, size_t length)
{
    nsi_pins_catch_up(chip);
    if (!in_array(chip, address, length)) {
        return NORSIM_E_RANGE;
    }
    enum nsi_change change = NSI_CHANGED_BYTES;
    for (uint32_t done = 0, piece; done < length; done += piece) {
        uint32_t at = address + done;
        uint8_t *flags = &chip->flags[at / NSI_SECTOR];
        piece = first_piece(at, length - done);
        __builtin_memcpy(nsi_edit_cells(chip, at), (const uint8_t *)data + done, piece);
        if (*flags != NSI_SECTOR_FILLED) {
            change = NSI_CHANGED_WEAK;
        }
        if (piece == NSI_SECTOR) {
            *flags = NSI_SECTOR_FILLED;
        } else if (*flags & NSI_SECTOR_WEAK) {
            __builtin_memset(nsi_weak_mask(chip, at), 0, piece);
        }
    }
    nsi_cells_changed(chip, change, address, (uint32_t)length);
    return NORSIM_OK;
}

int norsim_weak_cells(const norsim_chip *chip, uint32_t address, void *mask, size_t length)
{
    if (!in_array(chip, address, length)) {
        return NORSIM_E_RANGE;
    }
    for (uint32_t done = 0, piece; done < length; done += piece) {
        uint32_t at = address + done;
        piece = first_piece(at, length - done);
        if (chip->flags[at / NSI_SECTOR] & NSI_SECTOR_WEAK) {
            __builtin_memcpy((uint8_t *)mask + done, nsi_weak_mask(chip, at), piece);
        } else {
            __builtin_memset((uint8_t *)mask + done, 0, piece);
        }
    }
    return NORSIM_OK;
}

uint32_t norsim_wear(const norsim_chip *chip, uint32_t address)
{
    return address < chip->size ? chip->wear[address / NSI_SECTOR] : 0;
}

int norsim_set_wear(norsim_chip *chip, uint32_t address, size_t length, uint32_t erases)
{
    if (!in_array(chip, address, length)) {
        return NORSIM_E_RANGE;
    }
    for (uint32_t done = 0; done < length; done += first_piece(address + done, length - done)) {
        uint32_t sector = (address + done) / NSI_SECTOR;
        NSI_NOTIFY(chip, before_change, sector);
        chip->wear[sector] = erases;
    }
    nsi_cells_changed(chip, NSI_CHANGED_WEAR, address, (uint32_t)length);
    return NORSIM_OK;
}

uint32_t norsim_register_wear(const norsim_chip *chip)
{
    return chip->state->persistent.register_wear;
}

void norsim_set_register_wear(norsim_chip *chip, uint32_t writes)
{
    chip->state->persistent.register_wear = writes;
    NSI_NOTIFY(chip, after_change, NSI_CHANGED_PERSISTENT, 0, 0);
}

bool norsim_protected(const norsim_chip *chip, uint32_t address)
{
    return address < chip->size && nsi_protection(chip, address, 1);
}

static int stick(norsim_chip *chip, uint32_t address, uint8_t zeros, uint8_t ones)
{
    struct nsi_faults *faults = &chip->state->faults;
    unsigned i = 0;
    while (i < faults->stuck_count && faults->stuck[i].address != address) {
        i++;
    }
    if (i == NSI_STUCK_BYTES) {
        return NORSIM_E_FULL;
    }
    struct nsi_stuck *stuck = &faults->stuck[i];
    if (i == faults->stuck_count) {
        *stuck = (struct nsi_stuck){.address = address};
        faults->stuck_count++;
    }
    stuck->zeros = (uint8_t)((stuck->zeros & ~ones) | zeros);
    stuck->ones = (uint8_t)((stuck->ones & ~zeros) | ones);
    nsi_cells_changed(chip, NSI_CHANGED_WEAK, address, 1);
    return NORSIM_OK;
}

int norsim_inject(norsim_chip *chip, enum norsim_fault fault, uint32_t address, uint8_t mask)
{
    nsi_pins_catch_up(chip);
    struct nsi_state *state = chip->state;
    if ((unsigned)fault <= NORSIM_FLIP && address >= chip->size) {
        return NORSIM_E_RANGE;
    }
    nsi_state_changed(chip);
    switch (fault) {
    case NORSIM_STUCK_AT_0:
        return stick(chip, address, mask, 0);
    case NORSIM_STUCK_AT_1:
        return stick(chip, address, 0, mask);
    case NORSIM_FLIP:
        *nsi_edit_cells(chip, address) ^= mask;
        nsi_cells_changed(chip, NSI_CHANGED_BYTES, address, 1);
        return NORSIM_OK;
    case NORSIM_FAIL_PROGRAM:
    case NORSIM_FAIL_ERASE:
    case NORSIM_FAIL_REGISTER:
    case NORSIM_HANG:
        state->faults.pending |= (uint8_t)(1U << fault);
        return NORSIM_OK;
    case NORSIM_MISSING:
        state->condition |= NSI_MISSING;
        state->frame.blocked |= NSI_MISSING;
        state->frame.drives = false;
        return NORSIM_OK;
    }
    return NORSIM_E_ARGUMENT;
}

void norsim_clear_faults(norsim_chip *chip)
{
    chip->state->faults = (struct nsi_faults){0};
    chip->state->condition &= (uint16_t)~NSI_MISSING;
}
