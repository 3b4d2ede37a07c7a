/* The handlers that the families share, for the rows of their command tables. */
#ifndef NSI_COMMANDS_H
#define NSI_COMMANDS_H

#include "chip/core/protection.h"

void nsi_write_enable(norsim_chip *chip);
void nsi_write_disable(norsim_chip *chip);
void nsi_enable_volatile(norsim_chip *chip);
void nsi_enable_reset(norsim_chip *chip);
void nsi_mode_reset(norsim_chip *chip);
void nsi_set_wrap(norsim_chip *chip);
void nsi_sleep(norsim_chip *chip);
void nsi_wake(norsim_chip *chip);
void nsi_program(norsim_chip *chip);
void nsi_erase(norsim_chip *chip);
void nsi_write_region(norsim_chip *chip); /* a program or an erase, as the row's kind says */
void nsi_write_registers(norsim_chip *chip);
void nsi_switch_mode(norsim_chip *chip); /* QPI or the address length, as the row's role says */
void nsi_clear_errors(norsim_chip *chip);
void nsi_lock(norsim_chip *chip); /* every lock, if the row has no address; as the next */
void nsi_unlock(norsim_chip *chip);

uint8_t nsi_read_registers(norsim_chip *chip, uint64_t index);
uint8_t nsi_read_jedec_id(norsim_chip *chip, uint64_t index);
uint8_t nsi_read_device_id(norsim_chip *chip, uint64_t index); /* repeated */
uint8_t nsi_read_both_ids(norsim_chip *chip, uint64_t index);  /* by A7-0 alone */
uint8_t nsi_read_unique_id(norsim_chip *chip, uint64_t index);
uint8_t nsi_read_sfdp(norsim_chip *chip, uint64_t index);

/* Mode bits that select continuous read: M5-4 = 10, Axh, or a nibble and its complement. */
bool nsi_mode_has_10(uint8_t mode);
bool nsi_mode_is_axh(uint8_t mode);
bool nsi_mode_is_complement(uint8_t mode);

/* For a family's own handlers: */

/* nsi_target(), with a finding if bits had to be dropped. */
uint32_t nsi_array_address(norsim_chip *chip);

uint8_t nsi_sfdp_byte(const norsim_part *part, uint64_t address);

/* The register writer, for a write that names a slot. It applies the lock, each register's checks
 * and the access types, and changes the working copies or starts the stored write. */
void nsi_apply_write(norsim_chip *chip, struct nsi_write *write);

/* Warns of reserved, dropped and one-time bits in what the write has for that slot's register. */
void nsi_vet_register(norsim_chip *chip, const struct nsi_write *write, unsigned slot);

static inline void nsi_put_slot(struct nsi_write *write, unsigned slot, unsigned value)
{
    write->slots |= 1U << slot;
    write->values[slot] = (uint8_t)value;
}

static inline void nsi_drop_slot(struct nsi_write *write, unsigned slot)
{
    write->slots &= ~(1U << slot);
    write->values[slot] = 0;
}

/* On some parts, turning quad or QPI mode on or off takes a moment. */
void nsi_start_quad_delay(norsim_chip *chip, bool on);

/* Whether the chip is already in the mode that nsi_switch_mode() would give it. */
bool nsi_mode_is_as_asked(const norsim_chip *chip);

/* The bits of the last data byte of nsi_set_wrap() that count. They lie as in their slot. */
static inline unsigned nsi_wrap_bits(const norsim_chip *chip)
{
    const struct nsi_role_place *roles = chip->layout.roles;
    return roles[NSI_BIT_WRAP_ENABLE].mask | roles[NSI_BIT_WRAP_LENGTH].mask;
}

enum {
    NSI_PATIENCE = 100 /* polls of a chip that will never be ready, before a warning */
};

/* Counts this frame's polls. True once, when `vain_polls` reaches NSI_PATIENCE. */
bool nsi_polled_in_vain(struct nsi_state *state);

#endif
