/* Resets, as the rest of the engine starts them. */
#ifndef NSI_POWER_H
#define NSI_POWER_H

#include "chip/chip.h"

void nsi_software_reset(norsim_chip *chip);

/* A reset input has been low for tRP. */
void nsi_hardware_reset(norsim_chip *chip);

#endif
