/* The bytes that a read command sends. */
#ifndef NSI_OUTPUT_H
#define NSI_OUTPUT_H

#include "chip/chip.h"

/* Output bytes of an array read, from byte `index` on. */
void nsi_array_bytes(norsim_chip *chip, uint64_t index, uint8_t *data, size_t length);

/* Output byte `index` of any command, for a chip that drives. */
uint8_t nsi_output_byte(norsim_chip *chip, uint64_t index);

/* Notes why output byte `index` deserves a finding, and returns garbage for it. */
uint8_t nsi_odd_byte(norsim_chip *chip, enum nsi_oddity oddity, uint64_t index);

/* A cell as it reads this time, for output byte `index`. */
uint8_t nsi_cell_byte(norsim_chip *chip, uint32_t address, uint64_t index);

/* Raises the findings of the odd bytes that the host has clocked. */
void nsi_report_odd_bytes(norsim_chip *chip);

#endif
