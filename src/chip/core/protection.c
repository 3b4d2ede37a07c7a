/* The protection schemes that the families share. */
#include "chip/bus/commands.h"
#include "chip/findings.h"

enum {
    BP0 = 0x04,
    MOST_SEC_BYTES = 32768,
    POINTER_OFF = 0x04, /* A10, in the pointer's first slot */
    POINTER_ALL = 0x08, /* A11 */
};

static uint32_t block_range_size(const norsim_chip *chip)
{
    const struct nsi_block_map *map = &chip->part->blocks;
    unsigned sr1 = chip->state->reg[NSI_SR1];
    unsigned n = (sr1 & map->bp_mask) / BP0;
    if (n == 0 || n >= map->all) {
        return n ? chip->size : 0;
    }
    if (sr1 & map->sec_mask) {
        uint32_t size = (uint32_t)NSI_SECTOR << (n - 1);
        return size < MOST_SEC_BYTES ? size : MOST_SEC_BYTES;
    }
    return map->first << (n - 1);
}

bool nsi_blocks_protect(const norsim_chip *chip, uint32_t address, uint32_t length)
{
    const uint8_t *reg = chip->state->reg;
    uint32_t size = block_range_size(chip);
    bool bottom = reg[NSI_SR1] & chip->part->blocks.tb_mask;
    if (reg[NSI_CR1] & CR1_CMP) {
        size = chip->size - size;
        bottom = !bottom;
    }
    return bottom ? address < size : address + length > chip->size - size;
}

bool nsi_pointer_enabled(const norsim_chip *chip)
{
    return !(chip->state->persistent.nv[NSI_POINTER] & POINTER_OFF);
}

bool nsi_pointer_protects(const norsim_chip *chip, bool below, uint32_t address, uint32_t length)
{
    const uint8_t *bytes = &chip->state->persistent.nv[NSI_POINTER];
    uint32_t pointer =
        (uint32_t)bytes[2] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[0] << 8;
    uint32_t sector = (pointer & (chip->size - 1)) / NSI_SECTOR * NSI_SECTOR;
    return (bytes[0] & POINTER_ALL) ||
           (below ? address < sector : address + length > sector + NSI_SECTOR);
}

const char *nsi_register_lock(const norsim_chip *chip)
{
    const struct nsi_state *state = chip->state;
    if (state->reg[NSI_CR1] & CR1_SRP1) {
        return "SRP1 is 1, which locks the registers until a power cycle or for ever";
    }
    bool wp_is_data = (state->reg[NSI_CR1] & CR1_QUAD) || (state->reg[NSI_CR2] & CR2_QPI);
    if ((state->reg[NSI_SR1] & SR1_SRP0) && (state->low_pins & 1U << NORSIM_WP) && !wp_is_data) {
        return "WP# is low while bit 7 of SR1 is 1; raise WP#";
    }
    return NULL;
}

void nsi_warn_of_region_locks(norsim_chip *chip, uint8_t cr1)
{
    unsigned added = cr1 & ~(unsigned)chip->state->persistent.nv[NSI_CR1];
    for (unsigned region = 0; region < NSI_REGIONS; region++) {
        if (added & (unsigned)CR1_LB0 << region) {
            nsi_remark(chip, NSI_RULE_PERMANENT_LOCK,
                       "sets LB%u, which locks security region %u for ever", region, region);
        }
    }
}
