/* A bar on stderr, if that is a terminal. */
#ifndef NSI_SWEEP_PROGRESS_H
#define NSI_SWEEP_PROGRESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    NSI_PROGRESS_PERIOD_MS = 100
};

struct nsi_progress {
    bool shown;
    size_t total;
    uint64_t next_ms;
};

struct nsi_progress nsi_progress_start(size_t total, bool quiet);
/* Draws at most once a period. */
void nsi_progress_update(struct nsi_progress *progress, size_t done, size_t failures);
void nsi_progress_end(const struct nsi_progress *progress);

#endif
