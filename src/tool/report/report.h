/* The page of `--report`: watches chips, then writes one self-contained HTML file.
 *
 * Its memory is bounded however long the run. Every string is copied, may hold any bytes, and
 * stays text on the page. Every function takes a NULL report and then does nothing. Running out of
 * memory is remembered, and report_write() returns it.
 */
#ifndef NSI_REPORT_H
#define NSI_REPORT_H

#include <norsim/norsim.h>

#include <stdio.h>

struct report;

/* `command` is the subcommand, such as "run". NULL if there is no memory. */
struct report *report_new(const char *command);
void report_free(struct report *report);

/* What was run or read, for the heading: a file name or a command line. */
void report_subject(struct report *report, const char *subject);
/* A line under the heading, such as "Channels", "CS#=D0 SCK=D1". The same name replaces it. */
void report_fact(struct report *report, const char *name, const char *value);

/* Gives the chip its own tab, from its present time until norsim_free(), report_unwatch(), the
 * next report_watch() or report_write(). `label`, such as "boot.nor:12", may be NULL. */
void report_watch(struct report *report, norsim_chip *chip, const char *label);
void report_unwatch(struct report *report);

/* The script line that later findings come from; NULL for none. `file` is not copied, and must
 * last until the next call. `expected` says that the line is marked as raising findings, which
 * then do not count against the run. */
void report_place(struct report *report, const char *file, unsigned long line, bool expected);
/* A failure that is no finding of the chip, such as an unmet expectation. It is listed with the
 * errors, at the watched chip's present time and latest frame. */
void report_failure(struct report *report, const char *message);

/* One cut of a sweep over the last chip that was watched. Any string may be NULL. */
struct report_cut {
    uint64_t time_ns;    /* where it falls in the watched workload; about right will do */
    const char *id;      /* replays it */
    const char *during;  /* "page program at 0x001000" */
    const char *phase;   /* one of a few fixed names, such as "one bit done" */
    const char *failure; /* "exit status 1"; NULL if the check passed */
    const char *output;  /* what a failed check printed */
};

/* Give it every cut, passed ones too, in any order, once the workload has ended. */
void report_cut(struct report *report, const struct report_cut *cut);

/* Returns 0, NORSIM_E_FULL, or NORSIM_E_IO with errno set. The caller closes `file`. */
int report_write(struct report *report, FILE *file);

#endif
