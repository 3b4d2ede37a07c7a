/* A sweep's workload and check as shell commands, which borrow the chip. */
#ifndef NSI_SWEEP_COMMANDS_H
#define NSI_SWEEP_COMMANDS_H

#include "lib/sweep/call.h"
#include "tool/exec/preload.h"

#define NSI_MARK_VARIABLE "NORSIM_MARK"

struct nsi_commands {
    struct nsi_launcher launcher;
    const char *workload;
    const char *check;
    const char *debugger; /* goes in front of a replayed check; may be NULL */
    uint32_t timeout_ms;
    uint32_t replay_timeout_ms; /* 0 is none */
    bool keep_stdout;           /* a replayed check's output goes to stderr */
    struct spidev_options spidev;
    bool check_used_chip; /* set if one that this process ran did */

    /* The share in use, and whose it is. */
    struct nsi_share *share;
    struct spidev_preload preload;
    norsim_chip *chip;
    pid_t process;
};

/* Call it with the caller's fields set. From then on, a signal that ends this process also ends
 * the command that is running. */
void nsi_commands_open(struct nsi_commands *commands);
void nsi_commands_close(struct nsi_commands *commands);

#endif
