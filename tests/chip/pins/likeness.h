/* Whether two chips have had the same life. */
#ifndef NORSIM_LIKENESS_H
#define NORSIM_LIKENESS_H

#include "chip/chip.h"
#include "util/error.h"

/* Watches a chip's findings. */
struct witness {
    norsim_chip *chip;
    const char *name;
    bool all_rules; /* else none that only the pins or only an operation can raise */
    uint64_t digest;
    struct nsi_error last;
};

void start_witness(struct witness *witness, norsim_chip *chip, const char *name, bool all_rules);

bool is_pin_rule(enum nsi_rule rule);

/* State, time and findings. */
bool same_state(const struct witness *one, const struct witness *other, struct nsi_error *why);
bool same_cells(const struct witness *one, const struct witness *other, struct nsi_error *why);

#endif
