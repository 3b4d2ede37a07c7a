#include "tool/check/subcommand.h"

#include "tool/check/print/printer.h"
#include "tool/session/console.h"
#include "util/file.h"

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
    check_open_printer(&job->printer, request, &job->check, chip);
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
    check_close_printer(&job.printer);
    check_close(&job.check);
    return status;
}
