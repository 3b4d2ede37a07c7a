#include "tool/run/printer.h"

#include "tool/report/report.h"
#include "tool/session/finding.h"
#include "util/json.h"
#include "util/print.h"

#include <inttypes.h>

static struct run_printer *printer_of(struct nsi_script_run *run)
{
    return (struct run_printer *)run;
}

/* Appends `entry`, after the file and line. */
static void record(json_t *list, const struct nsi_script_run *run, json_t *entry)
{
    json_t *placed = json_pack("{so so}", "file", nsi_json_text(run->script->name), "line",
                               nsi_json_number(run->step->line));
    json_object_update_new(placed, entry);
    json_array_append_new(list, placed);
}

/* Standard output goes first, so that both keep their order in one log. */
static void print_place(const struct nsi_script_run *run)
{
    (void)fflush(stdout);
    nsi_print_safe(stderr, run->script->name);
    (void)fprintf(stderr, ":%" PRIu32 ": ", run->step->line);
}

static void before_step(struct nsi_script_run *run)
{
    struct run_printer *printer = printer_of(run);
    const struct nsi_step *step = run->step;
    if (step->kind == NSI_STEP_PART) {
        (void)snprintf(printer->place, sizeof printer->place, "%s:%" PRIu32, run->script->name,
                       step->line);
        nsi_session_set_source(printer->session, printer->place);
    }
    report_place(nsi_session_report(printer->session), run->script->name, step->line,
                 step->marks.count > 0);
}

static void print_read(struct nsi_script_run *run, const uint8_t *data, size_t length)
{
    static const char digits[] = "0123456789ABCDEF";
    if (printer_of(run)->reads) {
        record(printer_of(run)->reads, run, json_pack("{so}", "data", nsi_json_hex(data, length)));
        return;
    }
    char text[3 * 4096];
    size_t used = 0;
    for (size_t i = 0; i < length; i++) {
        text[used++] = digits[data[i] >> 4];
        text[used++] = digits[data[i] & 15];
        text[used++] = i + 1 < length ? ' ' : '\n';
        if (used == sizeof text || i + 1 == length) {
            (void)fwrite(text, 1, used, stdout);
            used = 0;
        }
    }
}

static void print_finding(struct nsi_script_run *run, const norsim_finding *finding,
                          enum nsi_standing standing)
{
    struct run_printer *printer = printer_of(run);
    if (printer->findings) {
        json_t *entry = nsi_finding_json(finding);
        json_object_set_new(entry, "expected", json_boolean(standing == NSI_MARKED));
        record(printer->findings, run, entry);
    }
    /* The page takes every finding of a marked line as expected. */
    if (standing == NSI_FAILING && run->step->marks.count) {
        struct nsi_error message;
        nsi_set_error(&message, "the line raised %s, which its marks do not name", finding->rule);
        report_failure(nsi_session_report(printer->session), message.text);
    }
    if (finding->severity != NORSIM_NOTE || printer->notes || standing == NSI_MARKED) {
        print_place(run);
        nsi_print_finding_text(stderr, finding);
        (void)fputs(standing == NSI_MARKED ? " (expected)\n" : "\n", stderr);
    }
}

static void print_message(const struct nsi_script_run *run, json_t *list, const char *label,
                          const char *message)
{
    if (list) {
        record(list, run, json_pack("{so}", "message", nsi_json_text(message)));
    }
    print_place(run);
    (void)fputs(label, stderr);
    nsi_print_safe(stderr, message);
    (void)fputc('\n', stderr);
}

static void print_unmet(struct nsi_script_run *run, const char *message)
{
    report_failure(nsi_session_report(printer_of(run)->session), message);
    print_message(run, printer_of(run)->failures, "failed: ", message);
}

static void print_warning(struct nsi_script_run *run, const char *message)
{
    print_message(run, printer_of(run)->programmer_warnings, "warning: ", message);
}

void run_printer_init(struct run_printer *printer, struct nsi_session *session, bool json)
{
    *printer = (struct run_printer){
        .run = {.before_step = before_step,
                .read = print_read,
                .finding = print_finding,
                .unmet = print_unmet,
                .warning = print_warning},
        .session = session,
        .reads = json ? json_array() : NULL,
        .findings = json ? json_array() : NULL,
        .failures = json ? json_array() : NULL,
        .programmer_warnings = json ? json_array() : NULL,
    };
}

json_t *run_printer_json(struct run_printer *printer, bool passed)
{
    json_t *result =
        json_pack("{sb so so so}", "passed", passed, "reads", printer->reads, "failures",
                  printer->failures, "programmer_warnings", printer->programmer_warnings);
    json_object_update_new(result, nsi_session_json(printer->session));
    json_object_set_new(result, "findings", printer->findings);
    printer->reads = printer->findings = printer->failures = printer->programmer_warnings = NULL;
    return result;
}
