/* A sweep in progress, and what the tool needs beyond <norsim/sweep.h>. */
#ifndef NSI_SWEEP_H
#define NSI_SWEEP_H

#include "lib/sweep/outcomes.h"
#include "lib/sweep/walk.h"

enum {
    NSI_DEFAULT_RANDOM_CUTS = 2,
    NSI_DEFAULT_TIMEOUT_MS = 10000,
    NSI_MAX_JOBS = 1024,
};

/* Zero is each field's default. */
struct nsi_sweep_extras {
    struct nsi_launcher *launcher; /* in place of the config's workload and check */
    norsim_chip *workload_chip;    /* a twin of the chip, which runs the workload and stays so */
    FILE *results;                 /* for failures and the summary, in place of stderr */
    bool no_results;               /* prints progress and errors only */
    bool fails_uncut;              /* set if the error is that the check fails with no cut */
};

int nsi_sweep(norsim_chip *chip, const norsim_sweep_config *config, struct nsi_sweep_extras *extras,
              norsim_sweep_result *result);

/* What the jobs share. */
struct nsi_sweep_board {
    atomic_size_t tickets; /* the cuts that jobs have claimed */
    atomic_size_t done;
    atomic_size_t failures;
    atomic_int status; /* the first error */
    char error[sizeof((norsim_sweep_result *)0)->error];
    char output[sizeof((struct nsi_verdict *)0)->output]; /* of the run that the error is about */
};

struct nsi_sweep {
    norsim_chip *chip;
    norsim_sweep_config config; /* with the defaults filled in */
    struct nsi_sweep_extras *extras;
    struct nsi_caller caller; /* for the process that called the sweep */
    struct nsi_journal *workload;
    norsim_snapshot *start;
    struct nsi_log *outcomes;
    struct nsi_sweep_board *board;
};

/* Keeps the first error of all the jobs. It gives false, as the functions below do on an error. */
bool nsi_sweep_fail(struct nsi_sweep *sweep, int status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool nsi_sweep_no_memory(struct nsi_sweep *sweep);
/* Whether a run that passed has left a recording that can be cut. */
bool nsi_sweep_recorded(struct nsi_sweep *sweep, const struct nsi_journal *journal,
                        const char *role);
/* Puts the chip back as the sweep found it. */
bool nsi_sweep_rewind(struct nsi_sweep *sweep);
struct nsi_walk nsi_sweep_walk(const struct nsi_sweep *sweep, const struct nsi_journal *journal,
                               nsi_visit_fn *visit, void *user);

/* Makes this shard's cuts, and logs their outcomes. */
bool nsi_run_cuts(struct nsi_sweep *sweep);
/* Makes one cut, and saves its image if the config asks. With `check`, logs its outcome too. */
bool nsi_revisit_cut(struct nsi_sweep *sweep, const struct nsi_path *path, bool check);

#endif
