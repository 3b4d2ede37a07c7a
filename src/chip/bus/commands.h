/* The handlers that the families share, for the rows of their command tables. */
#ifndef NSI_COMMANDS_H
#define NSI_COMMANDS_H

#include "chip/chip.h"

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

uint8_t nsi_read_register(norsim_chip *chip, uint64_t index); /* the row's operand, repeated */
uint8_t nsi_read_jedec_id(norsim_chip *chip, uint64_t index);
uint8_t nsi_read_device_id(norsim_chip *chip, uint64_t index); /* repeated */
uint8_t nsi_read_both_ids(norsim_chip *chip, uint64_t index);  /* 90h, by A7-0 alone */
uint8_t nsi_read_unique_id(norsim_chip *chip, uint64_t index);
uint8_t nsi_read_sfdp(norsim_chip *chip, uint64_t index);

/* Mode bits that select continuous read: M5-4 = 10, Axh, or a nibble and its complement. */
bool nsi_mode_has_10(uint8_t mode);
bool nsi_mode_is_axh(uint8_t mode);
bool nsi_mode_is_complement(uint8_t mode);

/* For a family's own handlers: */

/* The frame's address inside the array, with a finding if bits had to be dropped. */
uint32_t nsi_array_address(norsim_chip *chip);

uint8_t nsi_sfdp_byte(const norsim_part *part, uint64_t address);

/* The frame's address among the security regions. Above the three bytes that any part takes, bits
 * that the array lacks are ignored here too (002-00124 8.4, 8.7.1). */
static inline uint32_t nsi_region_space_address(const norsim_chip *chip)
{
    return chip->state->frame.address & ((chip->size - 1) | 0xFFFFFF);
}

/* Programs or erases, as the row's kind says, the security region at the frame's address. `lock`
 * names what locks a region, or gives NULL. */
void nsi_write_region(norsim_chip *chip, const char *(*lock)(const norsim_chip *, unsigned region));

/* Whether the BP, TB, SEC and CMP bits protect any of the range. */
bool nsi_blocks_protect(const norsim_chip *chip, uint32_t address, uint32_t length);

/* Whether a pointer (002-00497 8.6, 002-00124 7.6.3) does. It protects what lies below its sector
 * if `below`, and otherwise what lies above. */
bool nsi_pointer_protects(const norsim_chip *chip, bool below, uint32_t address, uint32_t length);
bool nsi_pointer_enabled(const norsim_chip *chip);

/* Says why SRP1, or SRP0 with WP#, lock the registers now; NULL if they do not. */
const char *nsi_register_lock(const norsim_chip *chip);

/* Warns if a write takes LB bits of CR1 from 0 to 1. */
void nsi_warn_of_region_locks(norsim_chip *chip, uint8_t cr1);

enum {
    NSI_PATIENCE = 100 /* polls of a chip that will never be ready, before a warning */
};

/* Counts this frame's polls. True once, when `vain_polls` reaches NSI_PATIENCE. */
bool nsi_polled_in_vain(struct nsi_state *state);

#endif
