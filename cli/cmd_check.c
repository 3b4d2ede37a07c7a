#include "cli.h"
#include "tool/check/print/printer.h"

#include "lib/heap/hosted.h"
#include "tool/check/readers/names.h"
#include "tool/session/finding.h"
#include "util/file.h"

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

static struct check_options read_options(const struct cli_args *args)
{
    struct check_options options = {
        .capture = {.analyser = cli_text(args, "analyser"),
                    .gap_ns = cli_duration_ns(args, "gap", 0)},
        .part = args->session.part,
        .config = args->session.config,
        .address_bytes = (unsigned)cli_number(args, "address-bytes", 3, 4, 0),
        .latency = cli_has(args, "latency") ? (int)cli_number(args, "latency", 0, 15, 0)
                                            : FOLLOW_NO_LATENCY,
    };
    for (unsigned role = 0; role < CAPTURE_ROLES; role++) {
        options.capture.channel[role] = cli_text(args, capture_role_option(role));
    }
    for (int line = 0; line < 2; line++) {
        const char *alias = line ? "miso" : "mosi";
        if (cli_has(args, alias) && options.capture.channel[CAPTURE_IO0 + line]) {
            cli_usage(args, "--%s and --io%d are the same line; give one", alias, line);
        } else if (cli_has(args, alias)) {
            options.capture.channel[CAPTURE_IO0 + line] = cli_text(args, alias);
        }
    }
    if (cli_has(args, "extract") && strcmp(cli_text(args, "extract"), "-") == 0) {
        cli_usage(args, "--extract needs a file: standard output carries the summary");
    }
    return options;
}

/* All that one run holds. */
struct job {
    struct check check;
    struct check_printer printer;
    struct nsi_session *session;
    struct follower *follower;
    struct nsi_output_file image;
};

static bool start(struct job *job, const struct nsi_check_request *request, struct nsi_error *error)
{
    struct nsi_session_options session = request->session;
    if ((request->extract && !nsi_create_output(&job->image, request->extract, error)) ||
        !check_open(&job->check, request->recording, &request->options, error)) {
        return false;
    }
    session.part = job->check.part;
    session.quiet = true;
    job->session = nsi_session_open(&session, error);
    norsim_chip *chip = job->session ? nsi_session_start(job->session, error) : NULL;
    if (!chip) {
        return false;
    }
    job->printer = (struct check_printer){.observer.finding = on_finding,
                                          .request = request,
                                          .check = &job->check,
                                          .findings = json_array()};
    nsi_observe(chip, &job->printer.observer);
    if (request->frames) {
        job->check.follow.on_frame = request->json ? check_json_frame : check_list_frame;
        job->check.follow.user = &job->printer;
    }
    job->follower = follow_new(chip, job->check.capture, &job->check.wiring, &job->check.follow);
    return job->follower || nsi_fail_memory(error);
}

static bool follow(struct job *job, struct nsi_error *error)
{
    struct check_printer *printer = &job->printer;
    check_print_heading(printer, nsi_session_report(job->session));
    if (job->check.follow.on_frame && !printer->request->json) {
        putchar('\n');
    }
    bool ok = follow_run(job->follower, error);
    check_end_list(printer);
    if (!ok) {
        return false;
    }
    struct check_result result = {.totals = follow_totals(job->follower),
                                  .contents = follow_contents(job->follower)};
    nsi_session_summary(job->session, &result.summary);
    if (job->image.file) {
        result.extracted = check_extract(&job->check, nsi_session_chip(job->session),
                                         result.contents, job->image.file);
        if (!nsi_commit_output(&job->image, error)) {
            return false;
        }
    }
    if (printer->request->json) {
        return check_json_result(printer, &result) || nsi_fail_memory(error);
    }
    check_print_result(printer, &result);
    return true;
}

int nsi_check_main(const struct nsi_check_request *request)
{
    struct nsi_error error;
    struct job job = {0};
    bool ok = start(&job, request, &error) && follow(&job, &error);
    follow_free(job.follower);
    ok = ok && nsi_session_finish(job.session, &error);
    (void)fflush(stdout);
    int status = !ok                               ? nsi_say_error(&error)
                 : nsi_session_failed(job.session) ? NSI_EXIT_FAILED
                                                   : NSI_EXIT_OK;
    nsi_session_free(job.session);
    nsi_discard_output(&job.image);
    json_decref(job.printer.findings);
    json_decref(job.printer.repeat.frame);
    check_close(&job.check);
    return status;
}

static int check_recording(const struct cli_args *args)
{
    struct nsi_check_request request = {
        .recording = args->operands[0],
        .options = read_options(args),
        .session = args->session,
        .extract = cli_text(args, "extract"),
        .frames = cli_has(args, "frames"),
        .json = args->json,
    };
    return nsi_check_main(&request);
}

static const struct cli_option options[] = {
    {"frames", NULL, "list the frames, with runs of polls folded into one line", 0},
    {"extract", "FILE",
     "rebuild the flash contents, with FFh for the unknown, and list the known ranges", CLI_OUTPUT},
    {"cs", "CHANNEL", "the channel of CS#, by name or by number from 0", 0},
    {"sck", "CHANNEL", "the channel of SCK", 0},
    {"io0", "CHANNEL", "the channel of IO0", 0},
    {"io1", "CHANNEL", "the channel of IO1, or none", 0},
    {"io2", "CHANNEL", "the channel of IO2 (WP#), or none", 0},
    {"io3", "CHANNEL", "the channel of IO3, or none", 0},
    {"mosi", "CHANNEL", "the same as --io0", 0},
    {"miso", "CHANNEL", "the same as --io1", 0},
    {"reset", "CHANNEL", "the channel of the chip's RESET#, or none", 0},
    {"analyser", "NAME", "the one to read, in a table of several SPI analysers", 0},
    {"gap", "TIME",
     "in a table that marks no frames, the time from one byte to the next that starts a new frame",
     0},
    {"address-bytes", "N", "3 or 4: the address mode in which the recording starts", 0},
    {"latency", "CODE", "the latency code with which it starts", 0},
    {0},
};

const struct cli_command cli_command_check = {
    .name = "check",
    .summary = "find what went wrong in a logic-analyser recording",
    .operands = "RECORDING",
    .description =
        "Follows a recording of a flash chip's bus with the model, and reports each "
        "command that the chip ignored and each answer that differs from what was known. "
        "RECORDING is a sigrok .sr file, a VCD file, or a Saleae CSV export of levels or "
        "of an SPI table.\n"
        "The channels are found by name and by behaviour, and the part by its recorded "
        "ID; another maker's chip gets an approximate model. What came before the "
        "recording counts as unknown, and the unknown is never a fault.",
    .example = "norsim check write-fails.sr --frames --extract flash.bin",
    .options = options,
    .shared = CLI_PART | CLI_RULES | CLI_REPORT | CLI_JSON,
    .min_operands = 1,
    .max_operands = 1,
    .operands_are_inputs = true,
    .run = check_recording,
};
