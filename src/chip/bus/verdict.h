/* What becomes of a frame when CS# rises. */
#ifndef NSI_VERDICT_H
#define NSI_VERDICT_H

#include "chip/chip.h"

/* Runs the command, or says why not. */
void nsi_conclude_frame(norsim_chip *chip);

/* Whether the opcode is known and nothing kept the chip from hearing it. */
static inline bool nsi_frame_heard(const struct nsi_frame *frame)
{
    return frame->known && !frame->blocked && !frame->lacks && !frame->early && !frame->lost &&
           frame->hz <= frame->limit_hz;
}

/* Raises the finding of a frame that has an opcode and was not heard. */
void nsi_explain_refusal(norsim_chip *chip);

#endif
