/* The printer's life, and the findings and times that text and JSON share. */
#include "tool/check/print/printer.h"

#include "tool/session/finding.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    SHOWN_PER_RULE = 10,
    KEPT_DIFFERENCES = 1000, /* in JSON */
};

int64_t check_time_ns(const struct check_printer *printer, uint64_t ns)
{
    return (int64_t)ns + capture_info(printer->check->capture)->origin_ns;
}

struct nsi_words check_time_text(const struct check_printer *printer, uint64_t ns)
{
    int64_t time_ns = check_time_ns(printer, ns);
    struct nsi_words words = nsi_format_instant((uint64_t)llabs(time_ns));
    if (time_ns < 0) {
        memmove(words.text + 1, words.text, sizeof words.text - 1);
        words.text[0] = '-';
    }
    return words;
}

/* Unlike a session's, it tells the recording's own time, and shows every answer that differs. */
static void on_finding(struct nsi_observer *observer, norsim_chip *chip, enum nsi_rule rule,
                       const norsim_finding *raised)
{
    (void)chip;
    struct check_printer *printer = (struct check_printer *)observer;
    const struct nsi_check_request *request = printer->request;
    norsim_finding shown = *raised;
    const norsim_finding *finding = &shown;
    if (rule == NSI_RULE_GLITCH || rule == NSI_RULE_UNREADABLE_FRAME ||
        rule == NSI_RULE_CUT_FRAME) {
        shown.document = shown.section = ""; /* they are about the recording, not the part */
    }
    bool every = rule == NSI_RULE_ANSWER_DIFFERS;
    if (request->json && finding->occurrence <= (every ? KEPT_DIFFERENCES : SHOWN_PER_RULE)) {
        json_t *entry = nsi_finding_json(finding);
        json_object_set_new(entry, "time_ns",
                            json_integer(check_time_ns(printer, finding->time_ns)));
        json_array_append_new(printer->findings, entry);
    }
    if ((finding->severity == NORSIM_NOTE && !request->session.notes) ||
        (!every && finding->occurrence > SHOWN_PER_RULE + 1)) {
        return;
    }
    check_end_list(printer);
    (void)fflush(stdout);
    nsi_print_safe(stderr, request->recording);
    if (!every && finding->occurrence > SHOWN_PER_RULE) {
        (void)fprintf(stderr, ": further [%s] findings are only counted\n", finding->rule);
        return;
    }
    (void)fprintf(stderr, ": frame %" PRIu64 " at %s: ", finding->frame,
                  check_time_text(printer, finding->time_ns).text);
    nsi_print_finding_text(stderr, finding);
    (void)fputc('\n', stderr);
}

void check_open_printer(struct check_printer *printer, const struct nsi_check_request *request,
                        struct check *check, norsim_chip *chip)
{
    *printer = (struct check_printer){.observer.finding = on_finding,
                                      .request = request,
                                      .check = check,
                                      .findings = json_array()};
    nsi_observe(chip, &printer->observer);
    if (request->frames) {
        check->follow.on_frame = request->json ? check_json_frame : check_list_frame;
        check->follow.user = printer;
    }
}

void check_close_printer(struct check_printer *printer)
{
    json_decref(printer->findings);
    json_decref(printer->repeat.frame);
}
