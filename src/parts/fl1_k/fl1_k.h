/* S25FL1-K, from Cypress 002-00497 *H. Its SR2 is in slot NSI_CR1, and its SR3 in NSI_CR3. */
#ifndef NSI_FL1_K_H
#define NSI_FL1_K_H

#include "chip/chip.h"

enum fl1_k_feature {
    FL1_K_SOFTWARE_RESET = 1,
    FL1_K_POINTER = 2,
    FL1_K_SHORT_90H = 4, /* its first two address bytes are dummies (revision 06, table 9.3) */
};

extern const struct nsi_family nsi_fl1_k_family;

void nsi_fl1_k_deliver(norsim_chip *chip);
void nsi_fl1_k_reset(norsim_chip *chip, enum nsi_reset kind);
void nsi_fl1_k_written(norsim_chip *chip, const struct nsi_operation *operation);
const char *nsi_fl1_k_protection(const norsim_chip *chip, uint32_t address, uint32_t length);

void nsi_fl1_k_write_status(norsim_chip *chip);
void nsi_fl1_k_set_pointer(norsim_chip *chip);
uint8_t nsi_fl1_k_read_sr3(norsim_chip *chip, uint64_t index);

#endif
