/* What `norsim check` prints, as text or as JSON. Frames and ranges are written as they come, since
 * there may be millions. */
#ifndef NSI_CHECK_PRINTER_H
#define NSI_CHECK_PRINTER_H

#include "tool/check/print/polls.h"
#include "tool/check/subcommand.h"
#include "util/print.h"

/* In JSON, a frame that waits for its repeats to be counted. */
struct check_repeat {
    json_t *frame;
    uint64_t count;
    uint64_t end_ns;
    uint64_t pattern; /* a poll's levels at each clock, or 0 */
    bool failed;
    bool any; /* a frame has been printed */
};

struct check_printer {
    struct nsi_observer observer;
    const struct nsi_check_request *request;
    const struct check *check;
    json_t *findings;
    struct check_polls polls;
    struct check_repeat repeat;
};

/* The outcome of a whole recording. */
struct check_result {
    const struct follow_totals *totals;
    struct contents *contents;
    struct nsi_summary summary;
    uint32_t extracted; /* bytes, or 0 without --extract */
};

/* From now on it hears the chip's findings, and the frames of a follower that is made from `check`.
 * It must not move, and is closed once the chip is gone. A zeroed one may be closed too. */
void check_open_printer(struct check_printer *printer, const struct nsi_check_request *request,
                        struct check *check, norsim_chip *chip);
void check_close_printer(struct check_printer *printer);

/* A time of the chip, as the recording counts it. */
int64_t check_time_ns(const struct check_printer *printer, uint64_t ns);
struct nsi_words check_time_text(const struct check_printer *printer, uint64_t ns);

/* ---- text.c ---- */

/* Prints the heading, unless it is JSON, and puts it on the page, which may be NULL. */
void check_print_heading(const struct check_printer *printer, struct report *page);
void check_print_result(const struct check_printer *printer, const struct check_result *result);

/* ---- frames.c ---- */

void check_list_frame(void *user, const struct follow_frame *frame);
void check_end_list(struct check_printer *printer);

/* ---- json.c ---- */

void check_json_frame(void *user, const struct follow_frame *frame);
bool check_json_result(struct check_printer *printer, const struct check_result *result);

#endif
