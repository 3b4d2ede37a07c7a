/* What a cut leaves of an operation. All chance comes from the seed, the operation's number, the
 * address and `variant`. */
#ifndef NSI_TEAR_H
#define NSI_TEAR_H

#include "chip/chip.h"

enum {
    NSI_PROGRESS_END = 256,
    NSI_PROGRESS_ZEROED = 64, /* an erase programs its target to 0 until here, then raises it */
};

/* For a register write, the two that look untouched or done give the old and the new value, and
 * the others a mix of the bits that differ. */
enum nsi_tear_shape {
    NSI_TEAR_AT_PROGRESS,     /* a share of the bits, with a few weak cells */
    NSI_TEAR_LOOKS_UNTOUCHED, /* one weak cell a page (program) or sector (erase) */
    NSI_TEAR_ONE_BIT,         /* exactly one bit has changed, and none is weak */
    NSI_TEAR_ALL_BUT_ONE,     /* exactly one bit has not, and none is weak */
    NSI_TEAR_LOOKS_DONE,      /* one weak cell a page (program) or sector (erase) */
};

struct nsi_tear {
    uint8_t shape;    /* enum nsi_tear_shape */
    uint8_t progress; /* below NSI_PROGRESS_END; for NSI_TEAR_AT_PROGRESS */
    uint32_t variant; /* another value gives another draw */
    bool stable;      /* leaves no weak cell, now or at the next program */
};

/* Changes cells and `persistent` only. */
void nsi_tear_operation(norsim_chip *chip, const struct nsi_operation *operation,
                        struct nsi_tear tear);

/* A program into a sector whose erase was cut leaves weak cells among its own. */
void nsi_weaken_program(norsim_chip *chip, const struct nsi_operation *operation);

/* norsim_power_off(), with the running and the suspended operation torn as `tear` says, not by how
 * far they have come. It raises no finding. NULL drops both with nothing changed. */
void nsi_cut_power(norsim_chip *chip, const struct nsi_tear *tear);

#endif
