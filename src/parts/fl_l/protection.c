/* Array protection: legacy blocks or individual locks, and the pointer region (7.6, 8.8, 8.9). */
#include "chip/bus/commands.h"
#include "chip/bus/decoder.h"
#include "chip/findings.h"
#include "chip/operation.h"
#include "parts/fl_l/fl_l.h"

enum {
    SECTORS_IN_BLOCK = NSI_BLOCK / NSI_SECTOR,
    PRPTB = 0x02, /* A9, in the pointer's first slot */
    THREE_BYTE_REACH = 1 << 24,
};

/* The lowest and the highest block have a lock for each sector, and the others one each. */
static unsigned lock_of(const norsim_chip *chip, uint32_t address)
{
    uint32_t top = chip->size - NSI_BLOCK;
    if (address < NSI_BLOCK) {
        return address / NSI_SECTOR;
    }
    return address >= top ? SECTORS_IN_BLOCK + (address - top) / NSI_SECTOR
                          : 2 * SECTORS_IN_BLOCK + address / NSI_BLOCK - 1;
}

static bool is_unlocked(const norsim_chip *chip, uint32_t address)
{
    unsigned lock = lock_of(chip, address);
    return chip->state->unlocked[lock / 8] >> lock % 8 & 1;
}

const char *nsi_fl_l_protection(const norsim_chip *chip, uint32_t address, uint32_t length)
{
    if (nsi_pointer_enabled(chip)) {
        bool below = chip->state->persistent.nv[NSI_POINTER] & PRPTB;
        /* An enabled pointer stops a chip erase even if it covers nothing (7.6.3). */
        if (length == chip->size || nsi_pointer_protects(chip, below, address, length)) {
            return "the pointer region";
        }
    }
    if (!(chip->state->reg[NSI_CR2] & CR2_WPS)) {
        return nsi_blocks_protect(chip, address, length) ? "the block protection bits" : NULL;
    }
    for (uint32_t done = 0; done < length; done += NSI_SECTOR) {
        if (!is_unlocked(chip, address + done)) {
            return "an individual block lock";
        }
    }
    return NULL;
}

uint8_t nsi_fl_l_read_lock(norsim_chip *chip, uint64_t index)
{
    (void)index;
    return is_unlocked(chip, chip->state->frame.address & (chip->size - 1)) ? 0xFF : 0x00;
}

void nsi_fl_l_set_all_locks(norsim_chip *chip, bool unlocked)
{
    __builtin_memset(chip->state->unlocked, unlocked ? 0xFF : 0x00, NSI_LOCK_BYTES);
}

static void set_lock(norsim_chip *chip, bool unlocked)
{
    if (nsi_frame_command(chip)->address == NSI_ADDR_NONE) {
        nsi_fl_l_set_all_locks(chip, unlocked);
        return;
    }
    unsigned lock = lock_of(chip, nsi_array_address(chip));
    uint8_t *byte = &chip->state->unlocked[lock / 8];
    *byte = (uint8_t)((*byte & ~(1U << lock % 8)) | (unsigned)unlocked << lock % 8);
}

void nsi_fl_l_lock(norsim_chip *chip)
{
    set_lock(chip, false);
}

void nsi_fl_l_unlock(norsim_chip *chip)
{
    set_lock(chip, true);
}

void nsi_fl_l_write_pointer(norsim_chip *chip, unsigned first, const uint8_t *values,
                            unsigned count)
{
    /* A8, and the bits above the array, read as 1 whatever was written (6.6.10). */
    const uint8_t reserved[] = {0x01, 0x00, (uint8_t)(~(chip->size - 1) >> 24)};
    uint8_t nv[NSI_SLOTS] = {0};
    if (!(chip->state->reg[NSI_PR] & PR_NVLOCK)) {
        nsi_refuse(chip, NSI_RULE_NVLOCK, "NVLOCK is 0, which freezes the pointer region");
        return;
    }
    if (chip->size > THREE_BYTE_REACH && chip->state->frame.address_bytes < 4) {
        nsi_refuse(chip, NSI_RULE_ADDRESS_LENGTH,
                   "the %s's pointer needs 4-byte addresses; send B7h first, or use E3h",
                   chip->part->name);
        return;
    }
    for (unsigned i = 0; i < count; i++) {
        nv[NSI_POINTER + first + i] = values[i] | reserved[first + i];
    }
    nsi_start_register_write(chip, nv, ((1U << count) - 1) << (NSI_POINTER + first), NSI_T_W, 0);
}

void nsi_fl_l_set_pointer(norsim_chip *chip)
{
    uint32_t address = chip->state->frame.address;
    const uint8_t values[] = {(uint8_t)(address >> 8), (uint8_t)(address >> 16),
                              (uint8_t)(address >> 24)};
    nsi_fl_l_write_pointer(chip, 0, values, sizeof values);
}
