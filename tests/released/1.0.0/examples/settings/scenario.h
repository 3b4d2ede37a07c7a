/* The store's workload and check. */
#ifndef SCENARIO_H
#define SCENARIO_H

#include <norsim/norsim.h>

enum {
    SCENARIO_SAVES = 100 /* once round the ring, and a little more */
};

/* Saves volume 1, 2, 3 and so on. `saves` points to how many, as a uint32_t. */
int scenario_workload(norsim_chip *chip, void *saves);
/* No acknowledged save is lost, and the store still works. */
int scenario_check(norsim_chip *chip, void *unused);

#endif
