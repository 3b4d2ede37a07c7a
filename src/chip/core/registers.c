/* The working copies of the registers, and the modes that follow from them. */
#include "chip/core/loading.h"

void nsi_refresh_modes(norsim_chip *chip)
{
    bool qpi = nsi_bit(chip, NSI_BIT_QPI);
    bool quad = qpi || nsi_bit(chip, NSI_BIT_QUAD_ENABLE);
    bool wraps = !nsi_has_bit(chip, NSI_BIT_WRAP_ENABLE) || nsi_bit(chip, NSI_BIT_WRAP_ENABLE);
    chip->state->modes = (struct nsi_modes){
        .lanes = qpi ? NORSIM_X4 : NORSIM_X1,
        .address_bytes = nsi_bit(chip, NSI_BIT_WIDE_ADDRESS) ? 4 : 3,
        .high_address = (uint8_t)nsi_value(chip, NSI_BIT_HIGH_ADDRESS),
        .latency = (uint8_t)nsi_value(chip, NSI_BIT_LATENCY),
        .wrap = wraps ? chip->family->wrap_bytes[nsi_value(chip, NSI_BIT_WRAP_LENGTH)] : 0,
        .pattern = (uint8_t)nsi_value(chip, NSI_BIT_PATTERN),
        .grants = (uint8_t)((quad ? NSI_NEEDS_QUAD : 0) |
                            (nsi_bit(chip, NSI_BIT_LOCKS_ON) ? NSI_NEEDS_LOCKS_ON : 0)),
        .io3_resets = nsi_bit(chip, NSI_BIT_IO3_RESETS),
    };
    nsi_state_changed(chip);
}

static void put_bit(norsim_chip *chip, enum nsi_bit role, unsigned value)
{
    const struct nsi_role_place *place = &chip->layout.roles[role];
    unsigned bits = 0;
    for (unsigned mask = place->mask; mask; mask &= mask - 1, value >>= 1) {
        bits |= value & 1 ? mask & (0 - mask) : 0;
    }
    uint8_t *slot = nsi_slot(chip, place->slot);
    *slot = (uint8_t)((*slot & ~place->mask) | (bits ^ place->low));
}

void nsi_set_bit(norsim_chip *chip, enum nsi_bit role, unsigned value)
{
    put_bit(chip, role, value);
    nsi_refresh_modes(chip);
}

void nsi_deliver_registers(norsim_chip *chip)
{
    for (unsigned slot = 0; slot < NSI_SLOTS; slot++) {
        const struct nsi_slot_access *access = &chip->layout.slots[slot];
        chip->state->persistent.nv[slot] =
            access->shipped & (slot < NSI_VOLATILE_SLOTS ? access->bits[NSI_IN_STORE] : 0xFF);
    }
    if (chip->family->deliver) {
        chip->family->deliver(chip);
    }
}

static uint8_t value_at_reset(const norsim_chip *chip, unsigned slot)
{
    const struct nsi_slot_access *access = &chip->layout.slots[slot];
    uint8_t stored = access->bits[NSI_IN_STORE];
    return (uint8_t)((chip->state->persistent.nv[slot] & stored) | (access->shipped & ~stored));
}

void nsi_reset_registers(norsim_chip *chip, enum nsi_reset kind)
{
    uint8_t before[NSI_VOLATILE_SLOTS];
    __builtin_memcpy(before, chip->state->reg, sizeof before);
    for (unsigned slot = 0; slot < NSI_VOLATILE_SLOTS; slot++) {
        chip->state->reg[slot] = value_at_reset(chip, slot);
    }
    if (nsi_bit(chip, NSI_BIT_WIDE_AT_RESET)) {
        put_bit(chip, NSI_BIT_WIDE_ADDRESS, 1);
    }
    if (chip->family->reset) {
        chip->family->reset(chip, kind, before);
    }
    nsi_refresh_modes(chip);
}

void nsi_load_written(norsim_chip *chip, const struct nsi_operation *operation)
{
    for (unsigned slot = 0; slot < NSI_VOLATILE_SLOTS; slot++) {
        if (operation->slots >> slot & 1) {
            const uint8_t *bits = chip->layout.slots[slot].bits;
            unsigned along = bits[NSI_ALONG];
            unsigned kept = (bits[NSI_BY_CHIP] | bits[NSI_IN_COPY]) & ~(bits[NSI_IN_STORE] | along);
            uint8_t *copy = &chip->state->reg[slot];
            *copy = (uint8_t)((*copy & kept) | (operation->data[slot] & along) |
                              (value_at_reset(chip, slot) & ~(kept | along)));
        }
    }
    if (chip->family->written) {
        chip->family->written(chip, operation);
    }
    nsi_refresh_modes(chip);
}
