/* The one reader and the one writer of registers. */
#include "chip/bus/commands.h"
#include "chip/bus/decoder.h"
#include "chip/bus/output.h"
#include "chip/findings.h"
#include "chip/operation.h"

/* ---- Reading ---- */

static unsigned addressed_slot(const norsim_chip *chip, uint64_t index)
{
    return nsi_slot_of_byte(&chip->layout, nsi_frame_command(chip), chip->state->frame.address,
                            index);
}

unsigned nsi_shown_slot(const norsim_chip *chip, uint64_t index)
{
    unsigned slot = nsi_frame_command(chip)->registers ? addressed_slot(chip, index) : NSI_NO_SLOT;
    bool hidden =
        slot >= NSI_VOLATILE_SLOTS && chip->family->hides && chip->family->hides(chip, slot);
    return hidden ? NSI_NO_SLOT : slot;
}

uint8_t nsi_read_registers(norsim_chip *chip, uint64_t index)
{
    unsigned slot = nsi_shown_slot(chip, index);
    if (NSI_UNLIKELY(slot == NSI_NO_SLOT)) {
        bool exists = addressed_slot(chip, index) != NSI_NO_SLOT;
        return nsi_odd_byte(chip, exists ? NSI_ODD_HIDDEN : NSI_ODD_UNDEFINED, index);
    }
    return *nsi_slot(chip, slot);
}

/* ---- Warnings that follow from the access types ---- */

static void warn_of_spent_bits(norsim_chip *chip, unsigned slot, unsigned spent)
{
    const struct nsi_layout *layout = &chip->layout;
    unsigned locks = nsi_role_mask(layout, NSI_BIT_REGION_LOCKS, slot);
    for (unsigned region = 0; region < NSI_REGIONS; region++) {
        if (nsi_gather(spent, locks) >> region & 1) {
            nsi_remark(chip, NSI_RULE_PERMANENT_LOCK,
                       "sets %s%u, which locks security region %u for ever",
                       nsi_bit_name(layout, NSI_BIT_REGION_LOCKS), region, region);
        }
    }
    if (spent & ~locks) {
        nsi_remark(chip, NSI_RULE_PERMANENT_LOCK, "programs %s, which cannot be undone",
                   nsi_bits_name(layout, slot, spent & ~locks));
    }
}

static void vet_slot(norsim_chip *chip, const struct nsi_write *write, unsigned slot)
{
    const struct nsi_register *row = nsi_register_at(&chip->layout, slot);
    const struct nsi_slot_access *access = &chip->layout.slots[slot];
    const uint8_t *bits = access->bits;
    unsigned value = write->values[slot];
    unsigned reserved = bits[NSI_UNPROMISED] | (write->stored ? bits[NSI_IN_COPY] : 0U);
    unsigned wrong = (value ^ access->shipped) & reserved & ~(bits[NSI_IN_STORE] | bits[NSI_ALONG]);
    if (wrong & value) {
        nsi_remark(chip, NSI_RULE_RESERVED_BITS,
                   "sets the reserved bits %02Xh of %s; write them as 0", wrong & value, row->name);
    }
    if (wrong & ~value) {
        nsi_remark(chip, NSI_RULE_RESERVED_BITS,
                   "clears the reserved bits %02Xh of %s; write them as 1", wrong & ~value,
                   row->name);
    }
    if (write->stored) {
        unsigned old = chip->state->persistent.nv[slot];
        warn_of_spent_bits(chip, slot, nsi_spent_bits(&chip->layout, slot, old, value));
        return;
    }
    unsigned dropped = (value ^ *nsi_slot(chip, slot)) & (value ^ bits[NSI_ACTIVE_LOW]) &
                       bits[NSI_IN_STORE] & ~(unsigned)bits[NSI_IN_COPY];
    if (dropped && row->dropped) {
        nsi_remark(chip, NSI_RULE_WRITE_DROPPED, "%s", row->dropped);
    } else if (dropped) {
        nsi_remark(chip, NSI_RULE_WRITE_DROPPED, "cannot set %s; that takes a non-volatile write",
                   nsi_bits_name(&chip->layout, slot, dropped));
    }
}

static uint32_t slots_of(const struct nsi_register *row)
{
    return ((1U << row->bytes) - 1) << row->slot;
}

void nsi_vet_register(norsim_chip *chip, const struct nsi_write *write, unsigned slot)
{
    const struct nsi_register *row = nsi_register_at(&chip->layout, slot);
    for (uint32_t left = write->slots & slots_of(row); left; left &= left - 1) {
        vet_slot(chip, write, (unsigned)__builtin_ctz(left));
    }
}

/* ---- Writing ---- */

static uint8_t new_copy(const norsim_chip *chip, unsigned slot, unsigned value)
{
    const uint8_t *bits = chip->layout.slots[slot].bits;
    unsigned kept = ~(unsigned)bits[NSI_IN_COPY] | bits[NSI_RISES];
    return (uint8_t)((*nsi_slot(chip, slot) & kept) | (value & bits[NSI_IN_COPY]));
}

static uint8_t new_store(const norsim_chip *chip, unsigned slot, unsigned value)
{
    const struct nsi_slot_access *access = &chip->layout.slots[slot];
    const uint8_t *bits = access->bits;
    unsigned old = chip->state->persistent.nv[slot];
    unsigned written = bits[NSI_IN_STORE] | bits[NSI_ALONG];
    unsigned fixed = slot < NSI_VOLATILE_SLOTS ? 0 : access->shipped & ~written;
    unsigned one_way = (old & bits[NSI_ONLY_ON]) ^ nsi_spent_bits(&chip->layout, slot, old, value);
    return (uint8_t)((value & written & ~(unsigned)bits[NSI_ONLY_ON]) | one_way | fixed);
}

static void write_copies(norsim_chip *chip, const struct nsi_write *write)
{
    bool was_quad = nsi_bit(chip, NSI_BIT_QUAD_ENABLE);
    bool was_qpi = nsi_bit(chip, NSI_BIT_QPI);
    for (uint32_t left = write->slots; left; left &= left - 1) {
        unsigned slot = (unsigned)__builtin_ctz(left);
        *nsi_slot(chip, slot) = new_copy(chip, slot, write->values[slot]);
    }
    if (nsi_bit(chip, NSI_BIT_QUAD_ENABLE) != was_quad) {
        nsi_start_quad_delay(chip, !was_quad);
    }
    if (nsi_bit(chip, NSI_BIT_QPI) != was_qpi) {
        nsi_start_quad_delay(chip, !was_qpi);
    }
    nsi_refresh_modes(chip);
    /* A write that did not need WEL leaves it, unless it replaces the register that holds it. */
    if (!(chip->state->frame.armed & NSI_ARMED_VOLATILE) || nsi_writes_slot(write, NSI_STATUS)) {
        nsi_write_disable(chip);
    }
}

static void start_store(norsim_chip *chip, struct nsi_write *write)
{
    const struct nsi_register *first = NULL;
    for (uint32_t left = write->slots; left; left &= left - 1) {
        unsigned slot = (unsigned)__builtin_ctz(left);
        write->values[slot] = new_store(chip, slot, write->values[slot]);
        first = first ? first : nsi_register_at(&chip->layout, slot);
    }
    bool programmed = first && first->programmed;
    nsi_start_register_write(chip, write->values, write->slots, programmed ? NSI_T_PP : NSI_T_W,
                             first && first->outlasts_reset ? NSI_OP_RESET_PROOF : 0);
}

/* Runs each register's check once, lowest slot first. One may add a later slot. */
static bool vet(norsim_chip *chip, struct nsi_write *write)
{
    for (uint32_t done = 0, left; (left = write->slots & ~done);) {
        unsigned slot = (unsigned)__builtin_ctz(left);
        const struct nsi_register *row = nsi_register_at(&chip->layout, slot);
        done |= slots_of(row);
        if (!row->vet) {
            nsi_vet_register(chip, write, slot);
        } else if (!row->vet(chip, write)) {
            return false;
        }
    }
    return true;
}

static void write_unlocked(norsim_chip *chip, struct nsi_write *write)
{
    if (vet(chip, write)) {
        write->stored ? start_store(chip, write) : write_copies(chip, write);
    }
}

/* A volatile write still reaches the registers outside the lock, and is no fault if it would leave
 * the others as they are. */
static void write_locked(norsim_chip *chip, struct nsi_write *write)
{
    const struct nsi_register *exempt = NULL;
    bool denied = false;
    for (uint32_t left = write->slots; left; left &= left - 1) {
        unsigned slot = (unsigned)__builtin_ctz(left);
        const struct nsi_register *row = nsi_register_at(&chip->layout, slot);
        if (row->freedom & (write->stored ? NSI_FREE_STORE : NSI_FREE_COPY)) {
            exempt = row;
        } else {
            denied |=
                write->stored || new_copy(chip, slot, write->values[slot]) != *nsi_slot(chip, slot);
            nsi_drop_slot(write, slot);
        }
    }
    if (exempt && !write->stored) {
        write_unlocked(chip, write);
        if (denied) {
            nsi_refuse_locked(chip,
                              nsi_phrase("; only %s was written", nsi_copy_name(exempt)).text);
        }
        nsi_write_disable(chip);
    } else if (exempt && !denied) {
        write_unlocked(chip, write);
    } else {
        nsi_refuse_locked(chip, "");
        if (nsi_has_trait(chip->part, NSI_LOCK_CLEARS_WEL)) {
            nsi_write_disable(chip);
        }
    }
}

void nsi_apply_write(norsim_chip *chip, struct nsi_write *write)
{
    unsigned first = (unsigned)__builtin_ctz(write->slots);
    const uint8_t *bits = chip->layout.slots[first].bits;
    if (write->slots == 1U << first && bits[NSI_BY_CHIP] &&
        !(bits[NSI_IN_COPY] | bits[NSI_IN_STORE])) {
        nsi_remark(chip, NSI_RULE_WRITE_DROPPED, "changes nothing: %s is read-only",
                   nsi_copy_name(nsi_register_at(&chip->layout, first)));
        nsi_write_disable(chip);
    } else if (nsi_registers_locked(chip)) {
        write_locked(chip, write);
    } else {
        write_unlocked(chip, write);
    }
}

struct nsi_write nsi_frame_write(const norsim_chip *chip)
{
    const struct nsi_state *state = chip->state;
    return nsi_decode_write(&chip->layout, nsi_frame_command(chip), state->frame.address,
                            state->data, (size_t)state->frame.count,
                            state->frame.armed & NSI_ARMED_VOLATILE);
}

void nsi_write_registers(norsim_chip *chip)
{
    struct nsi_write write = nsi_frame_write(chip);
    if (write.slots) {
        nsi_apply_write(chip, &write);
    } else {
        nsi_refuse(chip, NSI_RULE_BAD_ADDRESS, "no register is there; see %s",
                   nsi_frame_command(chip)->registers->map_source);
    }
}
