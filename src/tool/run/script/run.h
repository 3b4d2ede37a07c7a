/* Runs a script on a bus, and judges what comes back against its expectations and marks. */
#ifndef NSI_SCRIPT_RUN_H
#define NSI_SCRIPT_RUN_H

#include "tool/run/script/bus.h"

enum nsi_standing {
    NSI_MARKED,    /* the line says that it must or may be raised */
    NSI_TOLERATED, /* an unmarked note, or a warning without `strict` */
    NSI_FAILING,
};

/* Embed it in your own struct to carry context. Any callback may be NULL. */
struct nsi_script_run {
    struct nsi_bus *bus;
    bool strict; /* an unmarked warning fails the run */
    /* The runner keeps these for the callbacks. */
    const struct nsi_script *script;
    const struct nsi_step *step;
    void (*before_step)(struct nsi_script_run *run);
    void (*read)(struct nsi_script_run *run, const uint8_t *data, size_t length);
    void (*finding)(struct nsi_script_run *run, const norsim_finding *finding,
                    enum nsi_standing standing);
    /* An expectation or a mark was not met. */
    void (*unmet)(struct nsi_script_run *run, const char *message);
    /* The bus's warning; under `strict` it goes to `unmet`. */
    void (*warning)(struct nsi_script_run *run, const char *message);
    bool stopped; /* by a fatal rule */
};

/* It goes on after a failure, and sets `error` for NSI_BROKEN. While it runs, the findings of the
 * bus's chip come here and not to the chip's callback. */
enum nsi_verdict nsi_run_script(struct nsi_script_run *run, const struct nsi_script *script,
                                struct nsi_error *error);

#endif
