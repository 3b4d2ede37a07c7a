/* An approximate part for another maker's chip. */
#ifndef NSI_GENERIC_H
#define NSI_GENERIC_H

#include "chip/part.h"

enum {
    NSI_GENERIC_SFDP_BYTES = 4096,
    NSI_GENERIC_MIN_SIZE = 1 << 16,
    NSI_GENERIC_MAX_SIZE = 1 << 28,
};

/* All that defines one. It holds no pointers. */
struct nsi_generic_spec {
    uint32_t jedec_id;
    uint32_t size;
    uint32_t sfdp_length; /* 0 for none */
    uint8_t sfdp[NSI_GENERIC_SFDP_BYTES];
};

struct nsi_generic {
    norsim_part part;
    struct nsi_family family;
    struct nsi_command commands[256];
    struct nsi_generic_spec spec;
    char name[40];
};

/* Builds the part inside `generic`, which must then stay where it is. NULL if `spec` is invalid. */
const norsim_part *nsi_build_generic(struct nsi_generic *generic,
                                     const struct nsi_generic_spec *spec);

/* What a generic part was built from; NULL for a real part. */
static inline const struct nsi_generic_spec *nsi_generic_spec_of(const norsim_part *part)
{
    return nsi_has_trait(part, NSI_APPROXIMATE) ? &((const struct nsi_generic *)part)->spec : NULL;
}

#endif
