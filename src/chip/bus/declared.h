/* An operation says what the host meant, which the wires do not. */
#ifndef NSI_DECLARED_H
#define NSI_DECLARED_H

#include "chip/chip.h"

/* Before CS# rises: raises a finding for the first phase that the chip took otherwise. */
void nsi_check_declared(norsim_chip *chip, const norsim_op *op);

#endif
