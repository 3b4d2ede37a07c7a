/* The protection schemes that the families share. */
#ifndef NSI_PROTECTION_H
#define NSI_PROTECTION_H

#include "chip/registers.h"

/* nsi_protection() by the individual locks if they are on, and otherwise by the block bits. */
const char *nsi_usual_protection(const norsim_chip *chip, uint32_t address, uint32_t length);

/* The lowest and the highest block have a lock for each sector, and the others one each. */
bool nsi_is_unlocked(const norsim_chip *chip, uint32_t address);
void nsi_set_lock(norsim_chip *chip, uint32_t address, bool unlocked);
void nsi_set_all_locks(norsim_chip *chip, bool unlocked);

/* Refuses the frame because nsi_registers_locked(). `more` ends the sentence. */
void nsi_refuse_locked(norsim_chip *chip, const char *more);

#endif
