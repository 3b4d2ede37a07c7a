/* One run of the workload or the check, and its verdict. */
#ifndef NSI_SWEEP_CALL_H
#define NSI_SWEEP_CALL_H

#include "lib/os/child.h"
#include "lib/sweep/journal.h"

#include <norsim/sweep.h>

struct nsi_call {
    bool is_workload;
    bool foreground; /* a replayed check: its output is not captured, and a debugger may hold it */
    uint64_t mark;
    struct nsi_journal *journal; /* records the run; may be NULL */
};

enum {
    NSI_FINDINGS_TEXT = 1024
};

struct nsi_verdict {
    bool returned;
    bool broken;       /* it could not be run at all, and `failure` says why */
    char failure[600]; /* "the check returned 1"; "" if it passed */
    char output[NSI_OUTPUT_KEPT + NSI_FINDINGS_TEXT + 2];
    char
        findings[NSI_FINDINGS_TEXT]; /* a line for each of the first few; they end up in `output` */
};

/* Runs something other than the config's functions, such as commands. */
struct nsi_launcher {
    void (*launch)(struct nsi_launcher *self, norsim_chip *chip, const struct nsi_call *call,
                   struct nsi_verdict *verdict);
};

/* What a borrowed chip's note holds during a sweep. */
struct nsi_sweep_note {
    uint64_t mark;
};

struct nsi_caller {
    const norsim_sweep_config *config;
    struct nsi_launcher *launcher; /* may be NULL */
    struct nsi_verdict *verdict;   /* of the last call; from nsi_map_shared() */
};

/* Afterwards the chip may be in any state. True if the run passed. */
bool nsi_call(const struct nsi_caller *caller, norsim_chip *chip, const struct nsi_call *call);

/* The time that a run has, where a check has `timeout_ms`. */
static inline uint64_t nsi_time_allowed_ms(const struct nsi_call *call, uint32_t timeout_ms)
{
    return (uint64_t)timeout_ms * (call->is_workload ? 100 : 1);
}

/* Sets `failure` to "the check <what>", or likewise for the workload. */
void nsi_blame(struct nsi_verdict *verdict, const struct nsi_call *call, const char *what);
/* Sets `broken`. */
void nsi_cannot_start(struct nsi_verdict *verdict, const struct nsi_call *call, const char *cause);

#endif
