/* A chip's registers by role, so that no caller knows where a family keeps a bit. A role that the
 * part lacks reads as 0 and ignores a change. */
#ifndef NSI_REGISTERS_H
#define NSI_REGISTERS_H

#include "chip/chip.h"

/* ---- The tables ---- */

void nsi_lay_out(struct nsi_layout *layout, const norsim_part *part);

/* The register that a slot belongs to, or NULL. */
static inline const struct nsi_register *nsi_register_at(const struct nsi_layout *layout,
                                                         unsigned slot)
{
    return layout->slots[slot].row ? &layout->registers[layout->slots[slot].row - 1] : NULL;
}

static inline const char *nsi_copy_name(const struct nsi_register *row)
{
    return row->copy_name ? row->copy_name : row->name;
}

/* The bits of a slot that have an access flag. */
static inline unsigned nsi_bits_that(const struct nsi_layout *layout, unsigned slot,
                                     enum nsi_access_flag flag)
{
    return layout->slots[slot].bits[flag];
}

/* The bits of a role that lie in a slot. */
static inline unsigned nsi_role_mask(const struct nsi_layout *layout, enum nsi_bit role,
                                     unsigned slot)
{
    return layout->roles[role].slot == slot ? layout->roles[role].mask : 0;
}

/* The bits of `value` that `mask` picks, moved together. */
static inline uint32_t nsi_gather(uint32_t value, uint32_t mask)
{
    uint32_t gathered = 0;
    if (!(mask & (mask + (mask & (0 - mask))))) { /* they are together already */
        return mask ? (value & mask) >> __builtin_ctz(mask) : 0;
    }
    for (uint32_t place = 1; value & mask; place <<= 1, mask &= mask - 1) {
        gathered |= value & mask & (0 - mask) ? place : 0;
    }
    return gathered;
}

/* The first field of a slot's register that has any of these bits of the slot, or NULL. */
const struct nsi_field *nsi_field_at(const struct nsi_layout *layout, unsigned slot, unsigned bits);

/* The name of that field, or else of the register. */
const char *nsi_bits_name(const struct nsi_layout *layout, unsigned slot, unsigned bits);

/* The datasheet's name for a role's bits; NULL if there is none. */
const char *nsi_bit_name(const struct nsi_layout *layout, enum nsi_bit role);

/* The slot of data byte `index` of a command that has `registers`, or NSI_NO_SLOT. */
unsigned nsi_slot_of_byte(const struct nsi_layout *layout, const struct nsi_command *command,
                          uint32_t address, uint64_t index);

/* The first command without an address that reads a role's slot, or that writes it; NULL if there
 * is none. `*index` receives which of its data bytes that is. */
const struct nsi_command *nsi_command_reaching(const norsim_part *part,
                                               const struct nsi_layout *layout, enum nsi_bit role,
                                               bool reads, unsigned *index);

/* What a command that writes registers asks for. It names no slot if nothing is at its address. */
struct nsi_write nsi_decode_write(const struct nsi_layout *layout,
                                  const struct nsi_command *command, uint32_t address,
                                  const uint8_t *data, size_t length, bool volatile_enabled);

/* The one-time bits of a slot that a stored write of `value` would spend, if it holds `old`. */
static inline unsigned nsi_spent_bits(const struct nsi_layout *layout, unsigned slot, unsigned old,
                                      unsigned value)
{
    unsigned low = nsi_bits_that(layout, slot, NSI_ACTIVE_LOW);
    return (value ^ low) & ~(old ^ low) & nsi_bits_that(layout, slot, NSI_ONLY_ON);
}

/* ---- A chip ---- */

/* The value that acts, and that the host reads. */
static inline uint8_t *nsi_slot(const norsim_chip *chip, unsigned slot)
{
    return slot < NSI_VOLATILE_SLOTS ? &chip->state->reg[slot] : &chip->state->persistent.nv[slot];
}

static inline bool nsi_has_bit(const norsim_chip *chip, enum nsi_bit role)
{
    return chip->layout.roles[role].mask;
}

/* Whether any of a role's bits is active. */
static inline bool nsi_bit(const norsim_chip *chip, enum nsi_bit role)
{
    const struct nsi_role_place *place = &chip->layout.roles[role];
    return (*nsi_slot(chip, place->slot) ^ place->low) & place->mask;
}

/* A role's value, with 1 for each bit that is active. */
static inline unsigned nsi_value(const norsim_chip *chip, enum nsi_bit role)
{
    const struct nsi_role_place *place = &chip->layout.roles[role];
    return nsi_gather(*nsi_slot(chip, place->slot) ^ place->low, place->mask);
}

/* By its own bit, or by QPI. */
static inline bool nsi_quad_enabled(const struct nsi_state *state)
{
    return state->modes.grants & NSI_NEEDS_QUAD;
}

/* Changes the working copy whatever its access type, and the modes with it. */
void nsi_set_bit(norsim_chip *chip, enum nsi_bit role, unsigned value);

/* Call it after any other change to the working copies than of WIP or WEL. */
void nsi_refresh_modes(norsim_chip *chip);

/* The slot that output byte `index` of this frame shows, or NSI_NO_SLOT. */
unsigned nsi_shown_slot(const norsim_chip *chip, uint64_t index);

/* What this frame asks of the registers; its command has `registers` and is no read. */
struct nsi_write nsi_frame_write(const norsim_chip *chip);

/* ---- What they protect ---- */

/* Names what protects any of this range of the array; NULL if nothing does. */
const char *nsi_protection(const norsim_chip *chip, uint32_t address, uint32_t length);

/* Whether NSI_BIT_BLOCKS and its companions would. */
bool nsi_blocks_protect(const norsim_chip *chip, uint32_t address, uint32_t length);

bool nsi_registers_locked(const norsim_chip *chip);

struct nsi_lock nsi_region_lock(const norsim_chip *chip, unsigned region);

#endif
