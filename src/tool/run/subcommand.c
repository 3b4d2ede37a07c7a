#include "tool/run/subcommand.h"

#include "tool/run/hardware/compare.h"
#include "tool/run/printer.h"
#include "tool/run/script/session_bus.h"
#include "tool/run/scripts.h"
#include "tool/session/console.h"
#include "util/print.h"

#include <inttypes.h>

static int run_all(const struct nsi_run_request *request, const struct nsi_scripts *scripts,
                   struct nsi_session *session, struct nsi_bus *bus)
{
    struct run_printer printer;
    run_printer_init(&printer, session, request->json);
    printer.run.bus = bus;
    printer.run.strict = request->session.strict;
    printer.notes = request->session.notes;
    struct nsi_error error;
    enum nsi_verdict worst = NSI_PASSED;
    for (size_t i = 0; i < scripts->count && worst != NSI_BROKEN; i++) {
        enum nsi_verdict verdict = nsi_run_script(&printer.run, scripts->list[i], &error);
        worst = verdict > worst ? verdict : worst;
    }
    (void)fflush(stdout);
    if (printer.run.stopped) {
        nsi_say("stopped by a rule that --fatal names");
    }
    int status = worst == NSI_BROKEN  ? nsi_say_error(&error)
                 : worst == NSI_UNMET ? NSI_EXIT_FAILED
                                      : NSI_EXIT_OK;
    if (worst != NSI_BROKEN && !nsi_session_finish(session, &error)) {
        status = nsi_say_error(&error);
    }
    if (request->summary) {
        nsi_session_print_summary(session, stderr);
    }
    return request->json
               ? nsi_print_result(run_printer_json(&printer, status == NSI_EXIT_OK), status)
               : status;
}

static int run_on_model(const struct nsi_run_request *request, const struct nsi_scripts *scripts,
                        struct nsi_session *session)
{
    struct nsi_session_bus model = nsi_session_bus(session);
    return run_all(request, scripts, session, &model.bus);
}

static int run_beside_model(const struct nsi_run_request *request,
                            const struct nsi_scripts *scripts, struct nsi_session *session,
                            struct nsi_bus *real)
{
    struct nsi_session_bus model = nsi_session_bus(session);
    struct nsi_comparison comparison = nsi_begin_comparison(real, &model.bus);
    int status = run_all(request, scripts, session, &comparison.bus);
    if (comparison.reads) {
        nsi_say("chip and model differ in %" PRIu64 " of %s", comparison.differences,
                nsi_format_count(comparison.reads, "read").text);
    }
    nsi_end_comparison(&comparison);
    return status;
}

static int run_on_hardware(const struct nsi_run_request *request, const struct nsi_scripts *scripts,
                           struct nsi_session *session)
{
    struct nsi_error error;
    struct nsi_bus *real = nsi_open_via(&request->via, scripts->list, scripts->count, &error);
    if (!real) {
        return nsi_say_error(&error);
    }
    int status = (request->compare ? run_beside_model : run_all)(request, scripts, session, real);
    nsi_close_via(real);
    return status;
}

int nsi_run_main(const struct nsi_run_request *request)
{
    struct nsi_error error;
    struct nsi_scripts scripts = {0};
    struct nsi_session *session = NULL;
    if (nsi_load_scripts(&scripts, request, &error)) {
        session = nsi_session_open(&request->session, &error);
    }
    int status = !session              ? nsi_say_error(&error)
                 : request->via.target ? run_on_hardware(request, &scripts, session)
                                       : run_on_model(request, &scripts, session);
    nsi_session_free(session);
    nsi_free_scripts(&scripts);
    return status;
}
