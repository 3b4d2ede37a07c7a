/* Runs of chosen traffic, for the seeded tests and the fuzzer. */
#ifndef NORSIM_TRAFFIC_H
#define NORSIM_TRAFFIC_H

#include "choices.h"
#include "likeness.h"

/* What the runs have reached, so that a test can tell that it is not idle. */
struct reach {
    uint64_t frames;
    uint64_t bytes_read;
    uint64_t operations;
    uint64_t ddr_reads;
    uint64_t qpi_frames;
    uint64_t continuous_frames;
    uint64_t fast_edges; /* that the pins took from their table */
    bool rules[NSI_RULES];
};

static inline void add_reach(struct reach *reach, const norsim_chip *chip)
{
    reach->bytes_read += chip->state->traffic.bytes_read;
    reach->operations += chip->state->operations;
    for (size_t rule = 0; rule < NSI_RULES; rule++) {
        reach->rules[rule] |= chip->store->tally.by_rule[rule] > 0;
    }
}

/* Gives the same traffic to a chip by operation, by stream in bulk, in pieces and clock by clock,
 * and at the pins in modes 0 and 3. */
bool ways_agree(struct choices *choices, struct reach *reach, struct nsi_error *why);

/* Gives two chips the same unruly pins, with jitter, glitches, X and calls from outside, and keeps
 * one of them off the fast path. */
bool paths_agree(struct choices *choices, struct reach *reach, struct nsi_error *why);

#endif
