/* Cuts the power at every point of a workload, and checks each time that the firmware recovers.
 *
 *     norsim_sweep_config config = {.workload = save_settings, .check = boot_and_verify};
 *     assert(norsim_sweep(chip, &config, NULL) == 0);
 *
 * The workload runs once and is recorded. For each cut the chip is put in the state that the cut
 * would leave and powered up, and the check runs on it. docs/sweep.md has the details.
 */
#ifndef NORSIM_SWEEP_H
#define NORSIM_SWEEP_H

#include <norsim/norsim.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A workload or a check. It returns 0 if all is well. */
typedef int norsim_sweep_fn(norsim_chip *chip, void *user);

/* Records how far the workload has come, such as the number of writes that were acknowledged. It
 * does nothing outside a sweep. */
NORSIM_API void norsim_mark(norsim_chip *chip, uint64_t mark);
/* The last mark before the cut, or 0 if there was none. */
NORSIM_API uint64_t norsim_last_mark(const norsim_chip *chip);

enum norsim_sweep_mode {
    NORSIM_CUT_ANYWHERE, /* before, inside and after each program, erase and register write */
    NORSIM_CUT_BETWEEN,  /* only before and after them */
    NORSIM_RESET_HOST,   /* after each frame the host restarts, and the chip stays as it is */
};

/* The findings that fail a cut, beside those of rules that are set to NORSIM_FATAL. */
enum norsim_sweep_findings {
    NORSIM_FAIL_ON_NONE,
    NORSIM_FAIL_ON_ERROR,
    NORSIM_FAIL_ON_WARNING, /* or error */
};

/* The library owns it, and may add fields at the end. */
typedef struct norsim_cut {
    const char *id;      /* replays it */
    const char *during;  /* "page program at 0x001000" */
    const char *phase;   /* "one bit done" */
    const char *failure; /* "the check returned 1"; NULL if the cut passed */
    const char *output;  /* the end of what a failed check printed; may be "" */
    uint64_t operation;  /* counts the workload's programs, erases and register writes from 1 */
    uint64_t mark;
    uint64_t time_ns; /* of the workload's chip */
} norsim_cut;

/* `cut` is valid during the call only. */
typedef void norsim_cut_fn(void *user, const norsim_cut *cut);

typedef struct norsim_sweep_config {
    norsim_sweep_fn *workload;
    norsim_sweep_fn *check;
    norsim_cut_fn *on_cut;  /* gets every cut, earliest first, in the caller's process at the end */
    void *user;             /* for those three */
    const char *replay;     /* an ID: only that cut, with its check in the caller's process */
    const char *save_image; /* a file for the chip as the earliest failed or replayed cut left it */
    const char *junit;      /* a file for JUnit XML */
    uint32_t mode;          /* enum norsim_sweep_mode */
    uint32_t fail_on;       /* enum norsim_sweep_findings */
    uint32_t random_cuts;   /* inside each operation, beside the fixed ones; 0 is 2 */
    uint32_t timeout_ms;    /* real time for a check, 0 for 10 s; the workload has 100 times it */
    uint32_t jobs;          /* 0 is one for each core, or 1 with `in_process` */
    uint32_t shard;         /* only share `shard`, from 1, of `shards`; both 0 for all */
    uint32_t shards;
    bool cut_recovery; /* also cut each check that passes, as if it were a workload */
    /* Calls the workload and the checks directly, not each in a process of its own. It is much
     * faster, but they share their globals, and a crash or hang is the sweep's. */
    bool in_process;
    bool quiet;         /* prints no progress, failures, summary or error */
    bool no_weak_cells; /* cuts tear the data, but each cell then reads the same every time */
    uint64_t reserved[8];
} norsim_sweep_config;

typedef struct norsim_sweep_result {
    uint64_t operations;
    uint64_t cuts;
    uint64_t failures;
    char first_failure[96]; /* the ID of the earliest cut that failed, or "" */
    char error[1024];       /* why the sweep could not be done, or "" */
    uint64_t reserved[8];
} norsim_sweep_result;

#define NORSIM_CUTS_FAILED 1

/* Sweeps from the chip's present state, and puts that state back. The chip must be idle, and not
 * write to an image. `result` may be NULL. Returns 0 if every cut passed, NORSIM_CUTS_FAILED, or:
 *   NORSIM_E_ARGUMENT  a bad option, or an ID that does not belong to this workload
 *   NORSIM_E_STATE     the workload fails or changes nothing, or the check fails with no cut
 *   NORSIM_E_FULL, NORSIM_E_IO */
NORSIM_API int norsim_sweep(norsim_chip *chip, const norsim_sweep_config *config,
                            norsim_sweep_result *result);

#ifdef __cplusplus
}
#endif

#endif
