/* S25FL1-K, from Cypress 002-00497 *H. */
#ifndef NSI_FL1_K_H
#define NSI_FL1_K_H

#include "parts/rows.h"

enum fl1_k_slot {
    SR1 = NSI_STATUS,
    SR2 = 1,
    SR3 = 3,
    POINTER = 18, /* A15-8, then A23-16 */
};

enum fl1_k_feature {
    FL1_K_SOFTWARE_RESET = 1,
    FL1_K_POINTER = 2,
    FL1_K_SHORT_90H = 4, /* its first two address bytes are dummies (revision 06, table 9.3) */
};

extern const struct nsi_family nsi_fl1_k_family;

/* registers.c */
extern const struct nsi_register nsi_fl1_k_registers[];
void nsi_fl1_k_deliver(norsim_chip *chip);
void nsi_fl1_k_reset(norsim_chip *chip, enum nsi_reset kind, const uint8_t *before);
const char *nsi_fl1_k_protection(const norsim_chip *chip, uint32_t address, uint32_t length);
const char *nsi_fl1_k_lock_down(const norsim_chip *chip);
void nsi_fl1_k_set_pointer(norsim_chip *chip);

/* electrical.c */
extern const struct nsi_ac nsi_fl1_k_ac;
extern const struct nsi_ac nsi_fl1_k_ac_2013;
extern const struct nsi_currents nsi_fl1_k_currents_116k;
extern const struct nsi_currents nsi_fl1_k_currents_132k; /* and the S25FL164K's */
extern const struct nsi_currents nsi_fl1_k_currents_2013;
extern const struct nsi_currents nsi_fl1_k_currents_gm;

#endif
