#include "cli.h"
#include "tool/run/printer.h"

#include "tool/run/hardware/compare.h"
#include "tool/run/hardware/via.h"
#include "tool/run/script/session_bus.h"
#include "tool/session/names.h"
#include "util/print.h"

#include <inttypes.h>

struct scripts {
    struct nsi_script **list;
    size_t count;
};

static bool load_scripts(const struct cli_args *args, struct scripts *scripts,
                         struct nsi_error *error)
{
    struct nsi_script_defaults defaults = {
        .part = args->session.part,
        .options = args->session.config.options,
        .part_is_optional =
            cli_has(args, "via") ? !cli_has(args, "compare") : args->session.image != NULL,
    };
    const char *option;
    for (size_t i = 0; (option = cli_text_at(args, "option", i)) != NULL; i++) {
        (void)nsi_parse_part_option(option, &defaults.added_options, error);
    }
    scripts->list = calloc((size_t)args->operand_count, sizeof(struct nsi_script *));
    if (!scripts->list) {
        return nsi_fail_memory(error);
    }
    for (char **path = args->operands; *path; path++) {
        struct nsi_script *script =
            nsi_parse_script(nsi_open_lines(*path, NSI_SCRIPT_LINE_BYTES, error), &defaults, error);
        if (!script) {
            return false;
        }
        scripts->list[scripts->count++] = script;
        if (!script->step_count) {
            nsi_say("%s: there is nothing to run in it", script->name);
        }
    }
    return true;
}

/* Refuses a second part where there is only one chip, which `holder` names, and says so if --part
 * has no effect. */
static bool check_parts(const struct cli_args *args, const struct scripts *scripts,
                        const char *holder, struct nsi_error *error)
{
    const norsim_part *first = NULL;
    bool default_used = false;
    for (size_t i = 0; i < scripts->count; i++) {
        const struct nsi_script *script = scripts->list[i];
        for (size_t j = 0; j < script->step_count; j++) {
            const struct nsi_step *step = &script->steps[j];
            if (step->kind != NSI_STEP_PART || !step->part.part) {
                continue;
            }
            default_used |= step->part.part == args->session.part;
            first = first ? first : step->part.part;
            if (holder && step->part.part != first) {
                nsi_set_error(error, "%s is one chip, and cannot be both an %s and an %s", holder,
                              first->name, step->part.part->name);
                return nsi_fail_at_step(script, step, error);
            }
        }
    }
    if (args->session.part && first && !default_used) {
        nsi_say("the %s of the command line is not used, since `part` lines choose the chip",
                args->session.part->name);
    }
    return true;
}

static int run_all(const struct cli_args *args, const struct scripts *scripts,
                   struct nsi_session *session, struct nsi_bus *bus)
{
    struct run_printer printer;
    run_printer_init(&printer, session, args->json);
    printer.run.bus = bus;
    printer.run.strict = args->session.strict;
    printer.notes = args->session.notes;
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
    if (cli_has(args, "summary")) {
        nsi_session_print_summary(session, stderr);
    }
    return args->json ? nsi_print_result(run_printer_json(&printer, status == NSI_EXIT_OK), status)
                      : status;
}

static int run_on_model(const struct cli_args *args, const struct scripts *scripts,
                        struct nsi_session *session)
{
    struct nsi_session_bus model = nsi_session_bus(session);
    return run_all(args, scripts, session, &model.bus);
}

static int run_beside_model(const struct cli_args *args, const struct scripts *scripts,
                            struct nsi_session *session, struct nsi_bus *real)
{
    struct nsi_session_bus model = nsi_session_bus(session);
    struct nsi_comparison comparison = nsi_begin_comparison(real, &model.bus);
    int status = run_all(args, scripts, session, &comparison.bus);
    if (comparison.reads) {
        nsi_say("chip and model differ in %" PRIu64 " of %s", comparison.differences,
                nsi_format_count(comparison.reads, "read").text);
    }
    nsi_end_comparison(&comparison);
    return status;
}

static int run_on_hardware(const struct cli_args *args, const struct scripts *scripts,
                           struct nsi_session *session)
{
    struct nsi_error error;
    struct nsi_via_options options = {.target = cli_text(args, "via"),
                                      .allow_write = cli_has(args, "allow-write"),
                                      .allow_permanent = cli_has(args, "allow-permanent")};
    struct nsi_bus *real = nsi_open_via(&options, scripts->list, scripts->count, &error);
    if (!real) {
        return nsi_say_error(&error);
    }
    int status =
        (cli_has(args, "compare") ? run_beside_model : run_all)(args, scripts, session, real);
    nsi_close_via(real);
    return status;
}

static void check_options(const struct cli_args *args)
{
    static const char *const of_hardware[] = {"compare", "allow-write", "allow-permanent"};
    static const char *const of_model[] = {"image",  "timing",  "seed",   "pull-down",
                                           "wear",   "silence", "fatal",  "notes",
                                           "report", "vcd",     "summary"};
    bool hardware = cli_has(args, "via");
    for (size_t i = 0; !hardware && i < NSI_COUNT(of_hardware); i++) {
        if (cli_has(args, of_hardware[i])) {
            cli_usage(args, "--%s is for a real chip, and needs --via", of_hardware[i]);
        }
    }
    for (size_t i = 0; hardware && !cli_has(args, "compare") && i < NSI_COUNT(of_model); i++) {
        if (cli_has(args, of_model[i])) {
            cli_usage(args, "--%s is for the model, so with --via it needs --compare", of_model[i]);
        }
    }
}

static int run(const struct cli_args *args)
{
    check_options(args);
    bool hardware = cli_has(args, "via");
    struct nsi_error error;
    struct scripts scripts = {0};
    struct nsi_session *session = NULL;
    if (load_scripts(args, &scripts, &error) &&
        check_parts(args, &scripts, hardware ? cli_text(args, "via") : args->session.image,
                    &error)) {
        session = nsi_session_open(&args->session, &error);
    }
    int status = session ? (hardware ? run_on_hardware : run_on_model)(args, &scripts, session)
                         : nsi_say_error(&error);
    nsi_session_free(session);
    for (size_t i = 0; i < scripts.count; i++) {
        nsi_free_script(scripts.list[i]);
    }
    free(scripts.list);
    return status;
}

static const struct cli_option options[] = {
    {"summary", NULL, "end with the traffic, virtual time and findings by rule", 0},
    {"via", "TARGET",
     "send the scripts to a real chip: serprog:DEVICE[:BAUD], serprog:HOST:PORT or spidev:PATH", 0},
    {"compare", NULL, "run the model beside the real chip, and list where they differ", 0},
    {"allow-write", NULL, "let --via send what changes the real chip", 0},
    {"allow-permanent", NULL, "with --allow-write: also what cannot be undone, or might not be", 0},
    {0},
};

const struct cli_command cli_command_run = {
    .name = "run",
    .summary = "send scripts of frames to a chip, and check its answers",
    .operands = "SCRIPT...",
    .description =
        "Runs each SCRIPT; - is standard input. Each frame that reads prints its bytes on a line. "
        "An error finding or a wrong answer fails the run.\n"
        "A line is one CS# frame or a statement, and # starts a comment. A frame holds hex bytes "
        "to send (02 0000FE AA*256), x1, x2, x4 and ddr for the lanes, `dummy 8`, `bits 0010`, and "
        "`read 4`, which `= 12 3x 80/FD xx` can follow. A last ! or !RULE says that the line must "
        "raise a finding, and ? that it may.\n"
        "The statements are `part NAME [OPTION]`, `clock 108MHz`, `wait 3us`, `wait ready`, `power "
        "off|on|cycle`, `supply 2.7V`, `pin wp|reset|io3 0|1`, `wear N [at ADDRESS]` and `fault "
        "KIND`.",
    .example = "echo '9F read 3 = 01 40 15' | norsim run --part S25FL116K -\n"
               "norsim run boot.nor --image flash.bin --report boot.html\n"
               "norsim run id.nor --via serprog:/dev/ttyACM0 --compare",
    .options = options,
    .shared = CLI_CHIP | CLI_REPORT | CLI_VCD | CLI_JSON,
    .min_operands = 1,
    .max_operands = CLI_ANY_NUMBER,
    .operands_are_inputs = true,
    .run = run,
};
