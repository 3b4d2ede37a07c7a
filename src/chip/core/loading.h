/* How the working copies of the registers get their values. */
#ifndef NSI_LOADING_H
#define NSI_LOADING_H

#include "chip/registers.h"

/* Sets `nv` as shipped. */
void nsi_deliver_registers(norsim_chip *chip);

void nsi_reset_registers(norsim_chip *chip, enum nsi_reset kind);

/* At the end of a stored write. */
void nsi_load_written(norsim_chip *chip, const struct nsi_operation *operation);

/* What a stored write leaves in a slot of `nv`: its data, less the bits that only ride along. */
static inline uint8_t nsi_stored_part(const norsim_chip *chip, const uint8_t *data, unsigned slot)
{
    return (uint8_t)(data[slot] & ~nsi_bits_that(&chip->layout, slot, NSI_ALONG));
}

#endif
