/* What becomes of a frame when CS# rises. */
#ifndef NSI_VERDICT_H
#define NSI_VERDICT_H

#include "chip/bus.h"

/* Runs the command, or says why not. */
void nsi_conclude_frame(norsim_chip *chip);

/* Raises the finding of a frame that has an opcode and was not heard. */
void nsi_explain_refusal(norsim_chip *chip);

#endif
