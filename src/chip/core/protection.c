#include "chip/core/protection.h"

#include "chip/findings.h"

enum {
    MOST_SECTOR_BYTES = 32768,
    SECTORS_IN_BLOCK = NSI_BLOCK / NSI_SECTOR,
};

static uint32_t block_range_size(const norsim_chip *chip)
{
    const struct nsi_block_map *map = &chip->part->blocks;
    unsigned n = nsi_value(chip, NSI_BIT_BLOCKS);
    if (n == 0 || n >= map->all) {
        return n ? chip->size : 0;
    }
    if (nsi_bit(chip, NSI_BIT_SECTORS)) {
        uint32_t size = (uint32_t)NSI_SECTOR << (n - 1);
        return size < MOST_SECTOR_BYTES ? size : MOST_SECTOR_BYTES;
    }
    return map->first << (n - 1);
}

bool nsi_blocks_protect(const norsim_chip *chip, uint32_t address, uint32_t length)
{
    bool complement = nsi_bit(chip, NSI_BIT_COMPLEMENT);
    if (!complement && !nsi_bit(chip, NSI_BIT_BLOCKS)) {
        return false;
    }
    uint32_t size = complement ? chip->size - block_range_size(chip) : block_range_size(chip);
    bool bottom = complement != nsi_bit(chip, NSI_BIT_BOTTOM);
    return bottom ? address < size : address + length > chip->size - size;
}

static unsigned lock_of(const norsim_chip *chip, uint32_t address)
{
    uint32_t top = chip->size - NSI_BLOCK;
    if (address < NSI_BLOCK) {
        return address / NSI_SECTOR;
    }
    return address >= top ? SECTORS_IN_BLOCK + (address - top) / NSI_SECTOR
                          : 2 * SECTORS_IN_BLOCK + address / NSI_BLOCK - 1;
}

bool nsi_is_unlocked(const norsim_chip *chip, uint32_t address)
{
    unsigned lock = lock_of(chip, address);
    return chip->state->unlocked[lock / 8] >> lock % 8 & 1;
}

void nsi_set_lock(norsim_chip *chip, uint32_t address, bool unlocked)
{
    unsigned lock = lock_of(chip, address);
    uint8_t *byte = &chip->state->unlocked[lock / 8];
    *byte = (uint8_t)((*byte & ~(1U << lock % 8)) | (unsigned)unlocked << lock % 8);
}

void nsi_set_all_locks(norsim_chip *chip, bool unlocked)
{
    __builtin_memset(chip->state->unlocked, unlocked ? 0xFF : 0x00, NSI_LOCK_BYTES);
}

const char *nsi_usual_protection(const norsim_chip *chip, uint32_t address, uint32_t length)
{
    if (!(chip->state->modes.grants & NSI_NEEDS_LOCKS_ON)) {
        return nsi_blocks_protect(chip, address, length) ? "the block protection bits" : NULL;
    }
    for (uint32_t done = 0; done < length; done += NSI_SECTOR) {
        if (!nsi_is_unlocked(chip, address + done)) {
            return "an individual block lock";
        }
    }
    return NULL;
}

const char *nsi_protection(const norsim_chip *chip, uint32_t address, uint32_t length)
{
    return chip->family->protection ? chip->family->protection(chip, address, length)
                                    : nsi_usual_protection(chip, address, length);
}

bool nsi_registers_locked(const norsim_chip *chip)
{
    const struct nsi_state *state = chip->state;
    bool wp_is_data = nsi_quad_enabled(state);
    return nsi_bit(chip, NSI_BIT_LOCK_DOWN) ||
           (nsi_bit(chip, NSI_BIT_PIN_LOCK) && (state->low_pins & 1U << NORSIM_WP) && !wp_is_data);
}

void nsi_refuse_locked(norsim_chip *chip, const char *more)
{
    const struct nsi_layout *layout = &chip->layout;
    const struct nsi_role_place *pin_lock = &layout->roles[NSI_BIT_PIN_LOCK];
    if (!nsi_bit(chip, NSI_BIT_LOCK_DOWN)) {
        nsi_refuse(
            chip, NSI_RULE_REGISTERS_LOCKED, "WP# is low while bit %u of %s is %u; raise WP#%s",
            (unsigned)__builtin_ctz(pin_lock->mask),
            nsi_copy_name(nsi_register_at(layout, pin_lock->slot)), (unsigned)!pin_lock->low, more);
    } else if (chip->family->lock_down) {
        nsi_refuse(chip, NSI_RULE_REGISTERS_LOCKED, "%s%s", chip->family->lock_down(chip), more);
    } else {
        nsi_refuse(chip, NSI_RULE_REGISTERS_LOCKED,
                   "%s is 1, which locks the registers until a power cycle or for ever%s",
                   nsi_bit_name(layout, NSI_BIT_LOCK_DOWN), more);
    }
}

struct nsi_lock nsi_region_lock(const norsim_chip *chip, unsigned region)
{
    if (nsi_value(chip, NSI_BIT_REGION_LOCKS) >> region & 1) {
        return (struct nsi_lock){NSI_LOCKED_FOR_GOOD, NULL};
    }
    return chip->family->region_lock ? chip->family->region_lock(chip, region)
                                     : (struct nsi_lock){NSI_UNLOCKED, NULL};
}
