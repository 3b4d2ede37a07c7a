#include "cli.h"

#include "tool/run/subcommand.h"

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
    struct nsi_run_request request = {
        .scripts = args->operands,
        .script_count = (size_t)args->operand_count,
        .session = args->session,
        .added_options = args->part_options,
        .via = {.target = cli_text(args, "via"),
                .allow_write = cli_has(args, "allow-write"),
                .allow_permanent = cli_has(args, "allow-permanent")},
        .compare = cli_has(args, "compare"),
        .summary = cli_has(args, "summary"),
        .json = args->json,
    };
    return nsi_run_main(&request);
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
