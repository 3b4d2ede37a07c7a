#include "tool/sweep/subcommand.h"

#include "tool/report/report.h"
#include "tool/session/console.h"
#include "tool/session/images.h"
#include "util/json.h"

/* Where the cuts go, beside the text and the JUnit XML that the library writes. */
struct listeners {
    struct report *report;
    json_t *failed; /* NULL without --json */
};

static void hear_cut(void *user, const norsim_cut *cut)
{
    const struct listeners *listeners = user;
    report_cut(listeners->report, &(struct report_cut){cut->time_ns, cut->id, cut->during,
                                                       cut->phase, cut->failure, cut->output});
    if (listeners->failed && cut->failure) {
        json_array_append_new(
            listeners->failed,
            json_pack("{ss so so ss so so so so}", "id", cut->id, "operation",
                      nsi_json_number(cut->operation), "during", nsi_json_text(cut->during),
                      "phase", cut->phase, "mark", nsi_json_number(cut->mark), "time_ns",
                      nsi_json_number(cut->time_ns), "failure", nsi_json_text(cut->failure),
                      "output", nsi_json_text(cut->output)));
    }
}

/* Gives the session a chip for the workload, and returns its twin for the cuts. */
static norsim_chip *make_chips(const struct nsi_session_options *options,
                               struct nsi_session *session, struct nsi_error *error)
{
    norsim_chip *twin = NULL;
    if (options->image) {
        norsim_chip *chip =
            nsi_copy_image(options->image, options->part, &options->config, NULL, error);
        if (chip && nsi_session_adopt(session, chip, error)) {
            twin = nsi_copy_image(options->image, options->part, &options->config, NULL, error);
        }
    } else if (nsi_session_start(session, error)) {
        twin = nsi_new_chip(options->part, &options->config, NULL);
        nsi_fail_memory(error);
    }
    if (twin) {
        norsim_on_finding(twin, NULL, NULL);
        for (size_t i = 0; i < NSI_RULES; i++) {
            (void)norsim_set_rule(twin, nsi_rules[i].name, options->action[i]);
        }
    }
    return twin;
}

static void advise(const norsim_sweep_config *config, const struct nsi_commands *commands,
                   const norsim_sweep_result *result)
{
    if (!commands->check_used_chip && !commands->debugger) {
        nsi_say("warning: the check never used the chip; it has to call norsim_attach(), or be "
                "dynamically linked and open " SPIDEV_PATH);
    }
    if (result->failures && !config->replay) {
        nsi_say("to run the first failure again, add --replay %s", result->first_failure);
    }
    if (config->save_image && (result->failures || config->replay)) {
        nsi_say("%s holds the chip as %s left it", config->save_image,
                config->replay ? "that cut" : result->first_failure);
    }
}

static int sweep(const struct nsi_sweep_request *request, norsim_sweep_config *config,
                 struct nsi_commands *commands, struct nsi_session *session, norsim_chip *twin)
{
    struct listeners listeners = {nsi_session_report(session), request->json ? json_array() : NULL};
    struct nsi_sweep_extras extras = {
        .launcher = &commands->launcher,
        .workload_chip = nsi_session_chip(session),
        .results = request->stdout_is_taken ? stderr : stdout,
        .no_results = request->json || commands->debugger,
    };
    report_subject(listeners.report, commands->workload);
    report_fact(listeners.report, "Check", commands->check);
    config->on_cut = hear_cut;
    config->user = &listeners;

    norsim_sweep_result result;
    nsi_commands_open(commands);
    int outcome = nsi_sweep(twin, config, &extras, &result);
    nsi_commands_close(commands);

    int status = outcome == NORSIM_OK                                  ? NSI_EXIT_OK
                 : outcome == NORSIM_CUTS_FAILED || extras.fails_uncut ? NSI_EXIT_FAILED
                                                                       : NSI_EXIT_BAD_INPUT;
    if (outcome >= 0) {
        advise(config, commands, &result);
    } else {
        report_failure(listeners.report, result.error);
    }
    struct nsi_error error;
    if (outcome != NORSIM_E_ARGUMENT && !nsi_session_finish(session, &error)) {
        status = nsi_say_error(&error);
    }
    if (!request->json || status == NSI_EXIT_BAD_INPUT) {
        json_decref(listeners.failed);
        return status;
    }
    return nsi_print_result(json_pack("{sb so so so so so}", "passed", outcome == NORSIM_OK,
                                      "operations", nsi_json_number(result.operations), "cuts",
                                      nsi_json_number(result.cuts), "failures",
                                      nsi_json_number(result.failures), "failed", listeners.failed,
                                      "error", nsi_json_text(outcome < 0 ? result.error : NULL)),
                            status);
}

int nsi_sweep_main(const struct nsi_sweep_request *request)
{
    norsim_sweep_config config = request->config;
    struct nsi_commands commands = request->commands;
    commands.keep_stdout = request->json || request->stdout_is_taken;
    struct nsi_error error;
    struct nsi_session *session = nsi_session_open(&request->session, &error);
    norsim_chip *twin = session ? make_chips(&request->session, session, &error) : NULL;
    int status = twin ? sweep(request, &config, &commands, session, twin) : nsi_say_error(&error);
    norsim_free(twin);
    nsi_session_free(session);
    return status;
}
