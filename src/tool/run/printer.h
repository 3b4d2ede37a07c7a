/* What `norsim run` says while a script runs: as text, as JSON, and on the report page. */
#ifndef NSI_RUN_PRINTER_H
#define NSI_RUN_PRINTER_H

#include "tool/run/script/run.h"
#include "tool/session/session.h"

struct run_printer {
    struct nsi_script_run run;
    struct nsi_session *session;
    bool notes; /* unmarked ones are printed */
    char place[256];
    /* NULL without --json. */
    json_t *reads;
    json_t *findings;
    json_t *failures;
    json_t *programmer_warnings;
};

/* Sets the callbacks of `run`; the rest is the caller's. */
void run_printer_init(struct run_printer *printer, struct nsi_session *session, bool json);
/* Hands the lists over to the result. */
json_t *run_printer_json(struct run_printer *printer, bool passed);

#endif
