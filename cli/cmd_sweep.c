#include "cli.h"

#include "tool/sweep/subcommand.h"
#include "util/numbers.h"

static const char *read_command(const struct cli_args *args, const char *name)
{
    const char *command = cli_text(args, name);
    if (!command || !command[strspn(command, " \t\r\n")]) {
        cli_usage(args, "--%s needs a command, such as --%s './firmware_test %s'", name, name,
                  name);
    }
    return command;
}

static void read_shard(const struct cli_args *args, norsim_sweep_config *config)
{
    const char *text = cli_text(args, "shard");
    if (!text) {
        return;
    }
    char first[32];
    size_t length = strcspn(text, "/");
    uint64_t shard;
    uint64_t shards;
    struct nsi_error error;
    (void)snprintf(first, sizeof first, "%.*s", (int)length, text);
    if (!text[length] || length >= sizeof first ||
        !nsi_parse_number(text + length + 1, 1, UINT32_MAX, &shards, &error) ||
        !nsi_parse_number(first, 1, shards, &shard, &error)) {
        cli_usage(args, "--shard takes I/N with I from 1 to N, such as 1/4, not \"%s\"", text);
    }
    config->shard = (uint32_t)shard;
    config->shards = (uint32_t)shards;
}

static uint32_t read_timeout_ms(const struct cli_args *args)
{
    uint64_t ms = cli_duration_ns(args, "timeout", NSI_DEFAULT_TIMEOUT_MS * NSI_MS(1)) / 1000000;
    if (ms == 0 || ms > 24 * 3600 * 1000) {
        cli_usage(args, "--timeout is from 1ms to 24h");
    }
    return (uint32_t)ms;
}

static norsim_sweep_config read_config(const struct cli_args *args)
{
    norsim_sweep_config config = {
        .replay = cli_text(args, "replay"),
        .save_image = cli_text(args, "save-image"),
        .junit = cli_text(args, "junit"),
        .mode = cli_choice(args, "mode", NORSIM_CUT_ANYWHERE),
        .fail_on = cli_choice(args, "fail-on", NORSIM_FAIL_ON_NONE),
        .random_cuts = (uint32_t)cli_number(args, "random-cuts", 1, NSI_MAX_RANDOM_CUTS, 0),
        .timeout_ms = read_timeout_ms(args),
        .jobs = (uint32_t)cli_number(args, "jobs", 1, NSI_MAX_JOBS, 0),
        .cut_recovery = cli_has(args, "cut-recovery"),
        .no_weak_cells = cli_has(args, "no-weak-cells"),
    };
    read_shard(args, &config);
    if (args->session.strict) {
        config.fail_on = NORSIM_FAIL_ON_WARNING;
    }
    if (config.replay && !config.replay[0]) {
        cli_usage(args, "--replay needs the ID of a cut, from the sweep's output");
    }
    if (cli_has(args, "debugger") && !config.replay) {
        cli_usage(args, "--debugger is for one cut; add --replay ID");
    }
    if (cli_has(args, "debugger") && (args->json || config.junit || args->session.report)) {
        cli_usage(args,
                  "a debugger hides the check's verdict; leave out --json, --junit and --report");
    }
    if (config.save_image && strcmp(config.save_image, "-") == 0) {
        cli_usage(args, "--save-image needs a file name, since an image is two files");
    }
    return config;
}

static struct nsi_commands read_commands(const struct cli_args *args,
                                         const norsim_sweep_config *config)
{
    return (struct nsi_commands){
        .workload = read_command(args, "workload"),
        .check = read_command(args, "check"),
        .debugger = cli_text(args, "debugger"),
        .timeout_ms = config->timeout_ms,
        .replay_timeout_ms = cli_has(args, "timeout") ? config->timeout_ms : 0,
    };
}

static int run_sweep(const struct cli_args *args)
{
    struct nsi_sweep_request request = {
        .session = args->session,
        .config = read_config(args),
        .stdout_is_taken = cli_writes_to_stdout(args),
        .json = args->json,
    };
    request.commands = read_commands(args, &request.config);
    return nsi_sweep_main(&request);
}

static const struct cli_option options[] = {
    {"workload", "COMMAND", "changes the chip; it runs once, through sh -c", 0},
    {"check", "COMMAND", "boots after each cut, and exits with 0 if all is well", 0},
    {"image", "FILE", "start from this image, which is left unchanged", CLI_INPUT},
    {"mode", "anywhere|between|host-reset",
     "cut the power around and inside each operation (the default), or only around it; or reset "
     "only the host, after each frame",
     0},
    {"random-cuts", "N", "random cuts inside each operation, beside the fixed ones (default: 2)",
     0},
    {"cut-recovery", NULL, "also cut each check that passes, as if it were a workload", 0},
    {"no-weak-cells", NULL, "cuts tear the data, but each cell then reads the same every time", 0},
    {"fail-on", "none|error|warning", "the findings that fail a cut (default: none)", 0},
    {"timeout", "TIME",
     "real time after which a check has hung (default: 10s); the workload has 100 times as long",
     0},
    {"jobs", "N", "checks at a time (default: one for each core)", 0},
    {"shard", "I/N", "make only share I, from 1 to N, of the cuts", 0},
    {"replay", "ID", "make only this cut, with the check on the terminal", 0},
    {"debugger", "COMMAND", "put this in front of the replayed check, such as 'gdb --args'", 0},
    {"save-image", "FILE", "save the chip as the earliest failed cut, or the replayed one, left it",
     CLI_OUTPUT},
    {"junit", "FILE", "write JUnit XML, with a test case for each cut", CLI_OUTPUT},
    {0},
};

const struct cli_command cli_command_sweep = {
    .name = "sweep",
    .summary = "cut the power at every point of a workload, and check each recovery",
    .description =
        "Runs the workload once and records it. Then, for each point where the power could have "
        "gone, it puts the chip in the state that the cut would leave and runs the check on it. A "
        "cut fails if its check fails, crashes or hangs.\n"
        "Both commands reach the chip with norsim_attach(), or at " SPIDEV_PATH ". The workload "
        "can set progress marks, with norsim_mark() or `norsim mark`; the check finds the last one "
        "before its cut in $" NSI_MARK_VARIABLE ". --vcd records the workload.",
    .example = "norsim sweep --part S25FL116K --workload './store fill' --check './store verify'",
    .options = options,
    .shared = (CLI_CHIP & ~CLI_IMAGE) | CLI_REPORT | CLI_VCD | CLI_JSON,
    .run = run_sweep,
};
