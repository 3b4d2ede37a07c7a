/* The options that several commands take. */
#include "framework.h"

#include "tool/session/generic.h"
#include "tool/session/names.h"
#include "tool/sfdp/sfdp.h"

#include <stdlib.h>
#include <strings.h>

static const struct {
    unsigned group; /* enum cli_shared */
    struct cli_option option;
} shared[] = {
    {CLI_PART, {"part", "NAME", "the chip, by name or ordering number; see `norsim parts`", 0}},
    {CLI_PART,
     {"option", "NAME", "a variant of the part: quad-fixed or high-security", CLI_REPEATS}},
    {CLI_PART,
     {"jedec-id", "HEX",
      "in place of --part: an approximate, generic chip with this answer to 9Fh, such as EF4018",
      0}},
    {CLI_PART, {"size", "BYTES", "the generic chip's size, such as 16M (default: from --sfdp)", 0}},
    {CLI_PART, {"sfdp", "FILE", "the generic chip's SFDP dump, binary or as hex text", CLI_INPUT}},
    {CLI_IMAGE,
     {"image", "FILE",
      "keep the array in FILE, made erased if it is missing, and the rest in FILE.state",
      CLI_INPUT}},
    {CLI_TIMING,
     {"timing", "typical|max|instant", "how long operations take (default: typical)", 0}},
    {CLI_SEED, {"seed", "N", "the seed of all chance (default: 0)", 0}},
    {CLI_BOARD, {"pull-down", NULL, "a line that nobody drives reads 0, not 1", 0}},
    {CLI_BOARD, {"wear", "N", "every sector has already had N erases", 0}},
    {CLI_RULES,
     {"silence", "RULE", "neither print nor count this rule; see `norsim explain`", CLI_REPEATS}},
    {CLI_RULES, {"fatal", "RULE", "make this rule an error, and stop when it fires", CLI_REPEATS}},
    {CLI_RULES, {"strict", NULL, "a warning fails the run too", 0}},
    {CLI_RULES, {"notes", NULL, "print notes as well as errors and warnings", 0}},
    {CLI_REPORT, {"report", "FILE", "write the run as one self-contained HTML page", CLI_OUTPUT}},
    {CLI_VCD, {"vcd", "FILE", "write the pin waveforms, for GTKWave or PulseView", CLI_OUTPUT}},
    {CLI_JSON, {"json", NULL, "print the results as JSON", 0}},
};

const struct cli_option *cli_option_at(const struct cli_command *command, size_t index)
{
    for (const struct cli_option *own = command->options; own && own->name; own++) {
        if (index-- == 0) {
            return own;
        }
    }
    for (size_t i = 0; i < NSI_COUNT(shared); i++) {
        if ((command->shared & shared[i].group) && index-- == 0) {
            return &shared[i].option;
        }
    }
    return NULL;
}

/* Returns the size that the dump states, or 0. */
static uint64_t read_sfdp(const char *path, struct nsi_generic_spec *spec)
{
    struct nsi_error error;
    struct nsi_sfdp *sfdp = nsi_load_sfdp(path, &error);
    if (!sfdp) {
        exit(nsi_say_error(&error));
    }
    if (!nsi_set_generic_sfdp(spec, sfdp->bytes, sfdp->length, sfdp->extent, &error)) {
        nsi_say("%s: %s", path, error.text);
        exit(NSI_EXIT_BAD_INPUT);
    }
    uint64_t size = sfdp->size;
    nsi_free_sfdp(sfdp);
    return size;
}

static const norsim_part *read_generic_part(const struct cli_args *args)
{
    static struct nsi_generic generic;
    struct nsi_generic_spec spec = {0};
    struct nsi_error error;
    if (!cli_has(args, "jedec-id")) {
        cli_usage(args, "a generic part needs --jedec-id, its answer to 9Fh, such as EF4018");
    }
    if (!nsi_set_generic_id(&spec, cli_text(args, "jedec-id"), &error)) {
        cli_usage(args, "%s", error.text);
    }
    uint64_t size = cli_has(args, "sfdp") ? read_sfdp(cli_text(args, "sfdp"), &spec) : 0;
    size = cli_size(args, "size", NSI_GENERIC_MAX_SIZE, size);
    const norsim_part *part = nsi_finish_generic(&generic, &spec, size, &error);
    if (!part) {
        cli_usage(args, "%s", error.text);
    }
    return part;
}

static void read_part(struct cli_args *args)
{
    struct nsi_session_options *session = &args->session;
    struct nsi_error error;
    const char *name = cli_text(args, "part");
    bool generic = cli_has(args, "jedec-id") || cli_has(args, "size") || cli_has(args, "sfdp");
    if (name ? strcasecmp(name, "generic") == 0 : generic) {
        session->part = read_generic_part(args);
    } else if (generic) {
        cli_usage(args, "--jedec-id, --size and --sfdp describe a generic part; leave out --part");
    } else if (name && !nsi_parse_part(name, &session->part, &session->config.options, &error)) {
        cli_usage(args, "%s", error.text);
    }
    for (size_t i = 0; (name = cli_text_at(args, "option", i)) != NULL; i++) {
        if (!nsi_parse_part_option(name, &args->part_options, &error)) {
            cli_usage(args, "%s", error.text);
        }
    }
    session->config.options |= args->part_options;
    if (session->part && !nsi_check_part_options(session->part, session->config.options, &error)) {
        cli_usage(args, "%s", error.text);
    }
}

/* Each value is a rule, or several with commas between them. */
static void read_rules(struct cli_args *args, const char *option, enum norsim_action action)
{
    const char *list;
    for (size_t i = 0; (list = cli_text_at(args, option, i)) != NULL; i++) {
        while (*list) {
            char name[64];
            struct nsi_error error;
            enum nsi_rule rule;
            size_t length = strcspn(list, ", ");
            (void)snprintf(name, sizeof name, "%.*s", (int)length, list);
            if (!nsi_parse_rule(name, &rule, &error)) {
                cli_usage(args, "--%s: %s", option, error.text);
            }
            uint8_t *slot = &args->session.action[rule];
            if (*slot != NORSIM_REPORT && *slot != action) {
                cli_usage(args, "%s cannot be both silenced and fatal", nsi_rules[rule].name);
            }
            *slot = (uint8_t)action;
            list += length + strspn(list + length, ", ");
        }
    }
}

static const char *join_operands(const struct cli_args *args)
{
    static char subject[512];
    size_t used = 0;
    for (int i = 0; i < args->operand_count && used < sizeof subject; i++) {
        used += (size_t)snprintf(subject + used, sizeof subject - used, "%s%s", i ? " " : "",
                                 args->operands[i]);
    }
    return subject;
}

void cli_read_shared_options(struct cli_args *args)
{
    struct nsi_session_options *session = &args->session;
    if (args->command->shared & CLI_PART) {
        read_part(args);
    }
    read_rules(args, "silence", NORSIM_SILENCE);
    read_rules(args, "fatal", NORSIM_FATAL);
    session->config.timing = cli_choice(args, "timing", NORSIM_TYPICAL);
    session->config.seed = cli_number(args, "seed", 0, UINT64_MAX, 0);
    session->config.wear = (uint32_t)cli_number(args, "wear", 0, 1000000000, 0);
    session->config.pull_down = cli_has(args, "pull-down");
    session->clock_hz = (uint32_t)cli_frequency_hz(args, "clock", 1000000000, 0);
    session->wp_low = cli_choice(args, "wp", 1) == 0;
    session->image = cli_text(args, "image");
    session->report = cli_text(args, "report");
    session->vcd = cli_text(args, "vcd");
    session->command = args->name;
    session->subject = join_operands(args);
    session->strict = cli_has(args, "strict");
    session->notes = cli_has(args, "notes");
    args->json = cli_has(args, "json");
}
