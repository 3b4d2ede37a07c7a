/* What a chip that has just been powered up holds, for `norsim image info`. */
#ifndef NSI_INSPECT_H
#define NSI_INSPECT_H

#include "chip/chip.h"

#include <jansson.h>

/* docs/images.md lists the members. NULL for no memory. */
json_t *nsi_inspect_chip(const norsim_chip *chip);

/* The same for people, with long lists cut short. */
void nsi_print_inspection(FILE *file, const json_t *inspection);

/* How many bits are weak in the array's range. */
uint64_t nsi_count_weak_cells(const norsim_chip *chip, uint32_t start, uint32_t end);

#endif
