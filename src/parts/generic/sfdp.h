/* What a generic part takes from its chip's SFDP tables. */
#ifndef NSI_GENERIC_SFDP_H
#define NSI_GENERIC_SFDP_H

#include "parts/generic/generic.h"

enum generic_feature {
    GENERIC_WIDE = 1,        /* it has 4-byte addresses */
    GENERIC_STARTS_WIDE = 2, /* and only those */
};

/* Changes the reads, erases, suspend opcodes and times. Nothing changes without a whole basic
 * table. */
void nsi_apply_sfdp(struct nsi_generic *generic);

#endif
