/* Runs a sweep quietly, and keeps every cut that it reports. */
#ifndef TESTS_SWEEP_CUTS_H
#define TESTS_SWEEP_CUTS_H

#include "bus.h"
#include "test.h"

#include <norsim/sweep.h>

#include <string.h>

struct kept_cut {
    char id[96];
    char during[192];
    char phase[96];
    char failure[96];
    char output[256];
    uint64_t operation;
    uint64_t mark;
    uint64_t time_ns;
};

enum {
    MOST_CUTS = 1500
};

struct cuts {
    int status;
    norsim_sweep_result result;
    size_t count;
    struct kept_cut at[MOST_CUTS];
};

void sweep_chip(struct cuts *cuts, norsim_chip *chip, norsim_sweep_config config);
/* On a new chip with seed 0. */
void sweep_part(struct cuts *cuts, const char *part, norsim_sweep_config config);

/* The cut whose ID is `place`, such as "2.half", and any fingerprint; NULL if there is none. */
const struct kept_cut *find_cut(const struct cuts *cuts, const char *place);
/* The places of all cuts, or of the failed ones, with a space after each. */
const char *list_places(const struct cuts *cuts, bool failed_only);

int always_passes(norsim_chip *chip, void *user);

#define CHECK_TEXT(got, want)                                                                      \
    (strcmp(got, want) == 0 ? (void)0 : test_fail(__FILE__, __LINE__, "%s is \"%s\"", #got, got))
#define CHECK_HAS(got, want)                                                                       \
    (strstr(got, want) ? (void)0 : test_fail(__FILE__, __LINE__, "%s is \"%s\"", #got, got))

#endif
