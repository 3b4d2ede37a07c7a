/* Chips on the heap, for the library's own constructors. */
#ifndef NSI_HOSTED_H
#define NSI_HOSTED_H

#include "chip/chip.h"

/* Pieces (chip.h) that the caller supplies, and frees in an observer's `release`. */
struct nsi_pieces {
    void *store; /* taken as it is: call nsi_format() if it is new */
    uint8_t *array;
    uint8_t *weak;
};

/* norsim_new() for any part. A generic part is copied, so the caller's may go. Each piece that is
 * NULL, or all of them if `pieces` is, is allocated. NULL for no memory or an unfit `config`. */
norsim_chip *nsi_new_chip(const norsim_part *part, const norsim_config *config,
                          const struct nsi_pieces *pieces);

#endif
