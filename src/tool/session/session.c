#include "tool/session/session.h"

#include "lib/heap/hosted.h"
#include "tool/report/report.h"
#include "tool/session/console.h"
#include "tool/session/finding.h"
#include "tool/session/images.h"
#include "tool/session/names.h"
#include "tool/vcd/vcd.h"
#include "util/file.h"
#include "util/json.h"
#include "util/print.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    SHOWN_PER_RULE = 10
};

struct nsi_session {
    struct nsi_session_options options;
    norsim_chip *chip;
    const char *source;
    char part_name[48]; /* of the latest chip */
    bool approximate;
    bool stopped;
    struct nsi_summary past; /* of the chips that have ended */
    uint64_t seen[NSI_RULES];
    json_t *findings;
    struct nsi_vcd *vcd;
    struct report *report;
    struct nsi_output_file page;
};

static bool open_page(struct nsi_session *session, struct nsi_error *error)
{
    const struct nsi_session_options *options = &session->options;
    if (!options->report) {
        return true;
    }
    session->report = report_new(options->command ? options->command : "");
    if (!session->report) {
        return nsi_fail_memory(error);
    }
    report_subject(session->report, options->subject ? options->subject : "");
    return nsi_create_output(&session->page, options->report, error);
}

struct nsi_session *nsi_session_open(const struct nsi_session_options *options,
                                     struct nsi_error *error)
{
    struct nsi_session *session = calloc(1, sizeof *session);
    if (!session) {
        nsi_fail_memory(error);
        return NULL;
    }
    session->options = *options;
    session->findings = json_array();
    session->vcd = options->vcd ? nsi_open_vcd(options->vcd, error) : NULL;
    if ((options->vcd && !session->vcd) || !open_page(session, error)) {
        nsi_session_free(session);
        return NULL;
    }
    return session;
}

/* ---- Chips ---- */

static bool end_chip(struct nsi_session *session, struct nsi_error *error)
{
    norsim_chip *chip = session->chip;
    if (!chip) {
        return true;
    }
    if (session->vcd) {
        nsi_detach_vcd(session->vcd);
    }
    if (norsim_busy(chip)) {
        (void)norsim_wait_ready(chip);
    }
    nsi_add_to_summary(&session->past, chip);
    report_unwatch(session->report);
    session->chip = NULL;
    return nsi_close_chip(chip, error);
}

bool nsi_session_adopt(struct nsi_session *session, norsim_chip *chip, struct nsi_error *error)
{
    bool ok = end_chip(session, error);
    session->chip = chip;
    session->approximate = nsi_has_trait(chip->part, NSI_APPROXIMATE);
    (void)snprintf(session->part_name, sizeof session->part_name, "%s", chip->part->name);
    for (size_t i = 0; i < NSI_RULES; i++) {
        if (session->options.action[i] != NORSIM_REPORT) {
            (void)norsim_set_rule(chip, nsi_rules[i].name, session->options.action[i]);
        }
    }
    norsim_on_finding(chip, nsi_session_on_finding, session);
    report_watch(session->report, chip, session->source);
    if (session->vcd) {
        nsi_attach_vcd(session->vcd, chip);
    }
    return ok;
}

static norsim_chip *make_chip(const char *image, const norsim_part *part,
                              const norsim_config *config, struct nsi_error *error)
{
    if (part && !nsi_check_part_options(part, config->options, error)) {
        return NULL;
    }
    if (image) {
        return nsi_edit_image(image, part, config, error);
    }
    if (!part) {
        nsi_set_error(error, "no part is chosen; give --part NAME, which `norsim parts` lists");
        return NULL;
    }
    norsim_chip *chip = nsi_new_chip(part, config, NULL);
    if (!chip) {
        nsi_fail_memory(error);
    }
    return chip;
}

norsim_chip *nsi_session_start_part(struct nsi_session *session, const norsim_part *part,
                                    unsigned part_options, struct nsi_error *error)
{
    if (!end_chip(session, error)) {
        return NULL;
    }
    norsim_config config = session->options.config;
    config.options = part_options;
    config.quiet = true;
    norsim_chip *chip = make_chip(session->options.image, part, &config, error);
    if (!chip) {
        return NULL;
    }
    if (nsi_has_trait(chip->part, NSI_APPROXIMATE) && !session->approximate &&
        !session->options.quiet) {
        (void)fprintf(stderr, "norsim: the chip is %s; it follows no datasheet\n",
                      chip->part->name);
    }
    if (!nsi_session_adopt(session, chip, error)) {
        return NULL;
    }
    if (session->options.clock_hz) {
        norsim_set_clock(chip, session->options.clock_hz);
    }
    if (session->options.wp_low) {
        norsim_set_control(chip, NORSIM_WP, false);
    }
    return chip;
}

norsim_chip *nsi_session_start(struct nsi_session *session, struct nsi_error *error)
{
    return nsi_session_start_part(session, session->options.part, session->options.config.options,
                                  error);
}

norsim_chip *nsi_session_chip(const struct nsi_session *session)
{
    return session->chip;
}

struct report *nsi_session_report(const struct nsi_session *session)
{
    return session->report;
}

static bool write_page(struct nsi_session *session, struct nsi_error *error)
{
    if (!session->page.file) {
        return true;
    }
    int status = report_write(session->report, session->page.file);
    if (status != NORSIM_OK) {
        errno = status == NORSIM_E_FULL ? ENOMEM : errno;
        return nsi_fail_errno(error, session->options.report, "write");
    }
    return nsi_commit_output(&session->page, error);
}

bool nsi_session_finish(struct nsi_session *session, struct nsi_error *error)
{
    /* Each is tried whatever becomes of the others, and the image's error comes first. */
    struct nsi_error later;
    bool ok = end_chip(session, error);
    ok &= !session->vcd || nsi_finish_vcd(session->vcd, ok ? error : &later);
    ok &= write_page(session, ok ? error : &later);
    return ok;
}

int nsi_session_conclude(struct nsi_session *session, int status, bool summary, bool json)
{
    struct nsi_error error;
    if (!nsi_session_finish(session, &error)) {
        status = nsi_say_error(&error);
    }
    if (status == NSI_EXIT_OK && nsi_session_failed(session)) {
        status = NSI_EXIT_FAILED;
    }
    if (summary) {
        nsi_session_print_summary(session, stderr);
    }
    return json ? nsi_print_result(nsi_session_json(session), status) : status;
}

void nsi_session_free(struct nsi_session *session)
{
    if (!session) {
        return;
    }
    norsim_free(session->chip);
    nsi_free_vcd(session->vcd);
    report_free(session->report);
    nsi_discard_output(&session->page);
    json_decref(session->findings);
    free(session);
}

/* ---- Findings ---- */

void nsi_session_set_source(struct nsi_session *session, const char *name)
{
    session->source = name;
}

static void print_finding(const struct nsi_session *session, const norsim_finding *finding,
                          uint64_t seen)
{
    nsi_print_safe(stderr, session->source ? session->source : "norsim");
    if (seen > SHOWN_PER_RULE) {
        (void)fprintf(stderr, ": further [%s] findings are only counted\n", finding->rule);
        return;
    }
    (void)fprintf(stderr, ": frame %" PRIu64 " at %s: ", finding->frame,
                  nsi_format_instant(finding->time_ns).text);
    nsi_print_finding_text(stderr, finding);
    (void)fputc('\n', stderr);
}

void nsi_session_on_finding(void *user, const norsim_finding *finding)
{
    struct nsi_session *session = user;
    session->stopped |= finding->fatal;
    enum nsi_rule rule = nsi_find_rule(finding->rule);
    if (rule == NSI_RULES || session->seen[rule] > SHOWN_PER_RULE) {
        return;
    }
    uint64_t seen = ++session->seen[rule];
    if (seen <= SHOWN_PER_RULE) {
        json_array_append_new(session->findings, nsi_finding_json(finding));
    }
    if (!session->options.quiet && (finding->severity != NORSIM_NOTE || session->options.notes)) {
        print_finding(session, finding, seen);
    }
}

bool nsi_session_stopped(const struct nsi_session *session)
{
    return session->stopped;
}

void nsi_session_summary(const struct nsi_session *session, struct nsi_summary *summary)
{
    *summary = session->past;
    if (session->chip) {
        nsi_add_to_summary(summary, session->chip);
    }
}

bool nsi_session_failed(const struct nsi_session *session)
{
    struct nsi_summary summary;
    nsi_session_summary(session, &summary);
    return summary.by_severity[NORSIM_ERROR] ||
           (session->options.strict && summary.by_severity[NORSIM_WARNING]);
}

void nsi_session_print_summary(const struct nsi_session *session, FILE *file)
{
    struct nsi_summary summary;
    nsi_session_summary(session, &summary);
    nsi_print_summary(file, &summary, "virtual");
}

json_t *nsi_session_json(const struct nsi_session *session)
{
    struct nsi_summary summary;
    nsi_session_summary(session, &summary);
    json_t *result =
        json_pack("{so sb}", "part", nsi_json_text(*session->part_name ? session->part_name : NULL),
                  "approximate", session->approximate);
    if (json_object_update_new(result, nsi_summary_json(&summary)) != 0 ||
        json_object_set(result, "findings", session->findings) != 0) {
        json_decref(result);
        return NULL;
    }
    return result;
}
