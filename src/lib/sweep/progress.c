#include "lib/sweep/progress.h"

#include "lib/os/clock.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define CLEAR_LINE "\r\033[K"

struct nsi_progress nsi_progress_start(size_t total, bool quiet)
{
    const char *terminal = getenv("TERM");
    bool dumb = terminal && strcmp(terminal, "dumb") == 0;
    return (struct nsi_progress){!quiet && !dumb && total > 0 && isatty(STDERR_FILENO), total, 0};
}

void nsi_progress_update(struct nsi_progress *progress, size_t done, size_t failures)
{
    static const char bar[] = "##############################";
    const int width = sizeof bar - 1;
    if (!progress->shown || nsi_real_ms() < progress->next_ms) {
        return;
    }
    progress->next_ms = nsi_real_ms() + NSI_PROGRESS_PERIOD_MS;
    fprintf(stderr, CLEAR_LINE "[%-*.*s] %zu/%zu cuts, %zu failed", width,
            (int)(done * (size_t)width / progress->total), bar, done, progress->total, failures);
    fflush(stderr);
}

void nsi_progress_end(const struct nsi_progress *progress)
{
    if (progress->shown) {
        fputs(CLEAR_LINE, stderr);
        fflush(stderr);
    }
}
