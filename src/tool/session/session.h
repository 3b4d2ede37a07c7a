/* What every subcommand does around a chip: makes it from the shared options, prints its findings,
 * records the waveform and the report page, and sums up. A session has one chip at a time, and its
 * totals, waveform and page run on from one to the next.
 *
 *     session = nsi_session_open(&options, &error);
 *     chip = nsi_session_start(session, &error);
 *     ...
 *     status = nsi_session_conclude(session, status, summary, json);
 *     nsi_session_free(session);
 */
#ifndef NSI_SESSION_H
#define NSI_SESSION_H

#include "tool/session/summary.h"
#include "util/error.h"

#include <jansson.h>

/* Zero is each field's default. The strings and the part outlive the session. */
struct nsi_session_options {
    const norsim_part *part; /* NULL: the one that the image's state file names */
    norsim_config config;
    uint32_t clock_hz; /* SCK at the start; 0 leaves it as it is */
    bool wp_low;
    const char *image;
    const char *report;
    const char *vcd;
    const char *command;       /* "run", for the page, as is the next */
    const char *subject;       /* what was run or read */
    uint8_t action[NSI_RULES]; /* enum norsim_action */
    bool strict;               /* a warning fails the run too */
    bool notes;                /* notes are printed, not only counted */
    bool quiet;                /* no finding is printed */
};

struct nsi_session;
struct report;

/* Makes no chip yet. Fails if an output cannot be created. */
struct nsi_session *nsi_session_open(const struct nsi_session_options *options,
                                     struct nsi_error *error);

/* Ends the present chip, if any, and makes the one that the options describe. */
norsim_chip *nsi_session_start(struct nsi_session *session, struct nsi_error *error);
/* The same for another part, with these enum norsim_option. */
norsim_chip *nsi_session_start_part(struct nsi_session *session, const norsim_part *part,
                                    unsigned part_options, struct nsi_error *error);
/* The same for a chip that the caller made. The session owns it from now on, even on failure. */
bool nsi_session_adopt(struct nsi_session *session, norsim_chip *chip, struct nsi_error *error);

/* NULL if there is none. */
norsim_chip *nsi_session_chip(const struct nsi_session *session);

/* The page of tool/report/report.h; NULL without --report. */
struct report *nsi_session_report(const struct nsi_session *session);

/* Whether a fatal rule has fired. The caller then stops driving the chip. */
bool nsi_session_stopped(const struct nsi_session *session);

/* Lets a running operation end, closes the chip and its image, and writes the outputs. */
bool nsi_session_finish(struct nsi_session *session, struct nsi_error *error);
/* Finishes a session whose findings are its verdict, and prints any error, the summary on stderr
 * and the JSON, as asked. Returns the exit status: `status`, unless that hides a failure. */
int nsi_session_conclude(struct nsi_session *session, int status, bool summary, bool json);
/* Discards the outputs unless the session was finished. NULL is allowed. */
void nsi_session_free(struct nsi_session *session);

/* These read the chip's own counts, so they include what other processes did to a shared chip.
 * They work before and after nsi_session_finish(). */
void nsi_session_summary(const struct nsi_session *session, struct nsi_summary *summary);
/* Whether there was an error finding, or under `strict` a warning. */
bool nsi_session_failed(const struct nsi_session *session);
void nsi_session_print_summary(const struct nsi_session *session, FILE *file);
/* {part, approximate, time_ns, traffic: {...}, errors, warnings, notes, rules: {name: count},
 *  findings: [the first ten of each rule]} */
json_t *nsi_session_json(const struct nsi_session *session);

/* Keeps and prints a finding, unless its rule has flooded. It is the callback of the session's
 * chips, with the session as `user`; call it for a finding that was raised in another process. */
void nsi_session_on_finding(void *user, const norsim_finding *finding);
/* Findings start with this name, such as a recording's, in place of "norsim". It also labels the
 * next chip on the page. It is not copied. */
void nsi_session_set_source(struct nsi_session *session, const char *name);

#endif
