#include "cli.h"

#include "tool/check/readers/names.h"
#include "tool/check/subcommand.h"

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
