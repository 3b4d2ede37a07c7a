/* What came of each cut, and the three ways to tell it: text, JUnit XML and the caller's callback.
 */
#ifndef NSI_SWEEP_OUTCOMES_H
#define NSI_SWEEP_OUTCOMES_H

#include "lib/sweep/call.h"
#include "lib/sweep/point.h"

#include <stdio.h>

struct nsi_outcome {
    uint64_t order; /* earlier cuts have lower ones */
    struct nsi_path path;
    char failure[]; /* "" if it passed; after its NUL, the output */
};

struct nsi_outcomes {
    const norsim_chip *chip;
    const struct nsi_outcome **all; /* earliest first */
    size_t count;
    size_t failures;
    const struct nsi_outcome *first_failure;
};

void nsi_add_outcome(struct nsi_log *log, uint64_t order, const struct nsi_path *path,
                     const struct nsi_verdict *verdict);

/* False if there is no memory. Free `all` afterwards. */
bool nsi_sort_outcomes(const struct nsi_log *log, const norsim_chip *chip,
                       struct nsi_outcomes *outcomes);

/* The cut's strings are in `words` and the outcome. */
norsim_cut nsi_public_cut(const struct nsi_outcomes *outcomes, const struct nsi_outcome *outcome,
                          struct nsi_cut_words *words);

void nsi_print_failures(FILE *file, const struct nsi_outcomes *outcomes);
/* Each line of a check's output, indented and made safe for a terminal. */
void nsi_print_output(FILE *file, const char *output);

void nsi_write_junit(FILE *file, const struct nsi_outcomes *outcomes, uint64_t ms);
/* For a sweep that did not get as far as its cuts. */
void nsi_write_junit_error(FILE *file, const char *message, const char *output);

#endif
