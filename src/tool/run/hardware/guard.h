/* What a frame could do to a real chip, judged from the bits on the wires.
 *
 * The judgement holds for a chip that has just given the part's ID on one lane, and so is not in
 * QPI. Whatever it cannot prove harmless or reversible counts as one-way, and so does entering QPI.
 */
#ifndef NSI_VIA_GUARD_H
#define NSI_VIA_GUARD_H

#include "tool/run/hardware/wire.h"

enum nsi_risk {
    NSI_READS_ANY_CHIP,
    NSI_READS_THIS_PART,
    NSI_CHANGES,
    NSI_ONE_WAY,
};

/* `part` is NULL if it is not known. From NSI_CHANGES up, `why` says what the frame does. */
enum nsi_risk nsi_judge_frame(const struct nsi_wire *wire, const norsim_part *part,
                              struct nsi_error *why);

#endif
