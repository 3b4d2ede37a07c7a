#include "cli.h"

#include "lib/image/image.h"
#include "tool/image/firmware/formats.h"
#include "tool/image/info/inspect.h"
#include "util/file.h"
#include "util/json.h"
#include "util/numbers.h"
#include "util/print.h"

#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

/* The files of one command. */
struct job {
    const char *image;
    const char *file; /* the last one named */
    enum nsi_firmware_format format;
    struct nsi_placement placement;
    uint64_t skipped; /* bytes outside the range, or blank ones */
};

/* ---- Options ---- */

static void name_files(const struct cli_args *args, struct job *job)
{
    int operands = args->command->max_operands - (args->session.image != NULL);
    if (args->operand_count != operands) {
        cli_usage(args, "expected %s, where --image can stand in for IMAGE",
                  args->command->operands);
    }
    job->image = args->session.image ? args->session.image : args->operands[0];
    job->file = operands > 0 ? args->operands[operands - 1] : job->image;
}

/* START:END or START+LENGTH */
static void read_range(const struct cli_args *args, struct nsi_placement *placement)
{
    const char *text = cli_text(args, "range");
    size_t length = strcspn(text, ":+");
    char first[64];
    uint64_t start;
    uint64_t second;
    struct nsi_error error;
    if (!text[length] || length >= sizeof first) {
        cli_usage(args, "--range takes START+LENGTH, or START:END with END left out, such as "
                        "0x10000+64K or 0x10000:0x20000");
    }
    (void)snprintf(first, sizeof first, "%.*s", (int)length, text);
    if (!nsi_parse_size(first, UINT32_MAX, &start, &error) ||
        !nsi_parse_size(text + length + 1, UINT32_MAX, &second, &error)) {
        cli_usage(args, "--range: %s", error.text);
    }
    uint64_t end = text[length] == '+' ? start + second : second;
    if (end <= start) {
        cli_usage(args, "--range %s is empty", text);
    }
    placement->start = (uint32_t)start;
    placement->end = end < UINT32_MAX ? (uint32_t)end : UINT32_MAX;
    placement->crop = true;
}

static struct job read_job(const struct cli_args *args)
{
    struct job job = {.format = cli_choice(args, "format", NSI_FORMAT_UNKNOWN)};
    name_files(args, &job);
    job.placement.base = (uint32_t)cli_size(args, "base", UINT32_MAX, 0);
    job.placement.offset = (uint32_t)cli_size(args, "offset", UINT32_MAX, 0);
    if (cli_has(args, "range")) {
        read_range(args, &job.placement);
    }
    return job;
}

static bool fit_placement(struct nsi_placement *placement, const norsim_part *part,
                          struct nsi_error *error)
{
    if (!placement->crop) {
        placement->end = part->size;
    }
    if (placement->offset >= part->size || placement->end > part->size) {
        return nsi_fail(error,
                        "%s reaches past the %s, whose last address is 0x%06X; it takes the chip's "
                        "own addresses, and --base is for where the chip is mapped",
                        placement->offset >= part->size ? "--offset" : "--range", part->name,
                        part->size - 1);
    }
    return true;
}

static bool is_part_of_image(const struct job *job)
{
    char state[PATH_MAX + sizeof NSI_STATE_SUFFIX];
    (void)snprintf(state, sizeof state, "%s%s", job->image, NSI_STATE_SUFFIX);
    return nsi_same_file(job->file, job->image) || nsi_same_file(job->file, state);
}

/* ---- What the commands share ---- */

static norsim_chip *open_image(const struct cli_args *args, const struct job *job, unsigned flags,
                               struct nsi_image_facts *facts)
{
    norsim_image_error error;
    norsim_chip *chip =
        nsi_open_image(job->image, args->session.part, &args->session.config, flags, facts, &error);
    if (!chip) {
        nsi_say("%s", error.message);
    }
    return chip;
}

static int report_transfer(const struct cli_args *args, const struct job *job, const char *verb,
                           uint32_t bytes, uint32_t first, uint32_t last)
{
    if (args->json) {
        return nsi_print_result(json_pack("{ss sI sI sI so}", "format",
                                          nsi_format_name(job->format), "bytes", (json_int_t)bytes,
                                          "first", (json_int_t)first, "last", (json_int_t)last,
                                          "skipped", nsi_json_number(job->skipped)),
                                NSI_EXIT_OK);
    }
    (void)printf("%s %s (%s) at 0x%06X-0x%06X", verb, nsi_format_count(bytes, "byte").text,
                 nsi_format_name(job->format), first, last);
    if (job->skipped) {
        (void)printf("; skipped %s", nsi_format_count(job->skipped, "byte").text);
    }
    (void)putchar('\n');
    return NSI_EXIT_OK;
}

/* ---- info ---- */

static int show_info(const struct cli_args *args)
{
    struct job job = {0};
    struct nsi_image_facts facts;
    name_files(args, &job);
    norsim_chip *chip = open_image(args, &job, NORSIM_IMAGE_COPY, &facts);
    if (!chip) {
        return NSI_EXIT_BAD_INPUT;
    }
    nsi_note_image_facts(job.image, &facts);
    json_t *inspection = nsi_inspect_chip(chip);
    norsim_free(chip);
    json_object_set_new(inspection, "state_file", json_boolean(facts.had_state));
    if (args->json || !inspection) {
        return nsi_print_result(inspection, NSI_EXIT_OK);
    }
    nsi_print_inspection(stdout, inspection);
    if (!facts.had_state) {
        (void)puts("There is no state file, so all but the array is as shipped.");
    }
    json_decref(inspection);
    return NSI_EXIT_OK;
}

/* ---- load ---- */

static bool read_firmware(struct job *job, const norsim_part *part, struct nsi_firmware *firmware,
                          struct nsi_error *error)
{
    const char *name = strcmp(job->file, "-") == 0 ? "<stdin>" : job->file;
    uint8_t *data = NULL;
    size_t length;
    bool ok = fit_placement(&job->placement, part, error) &&
              nsi_read_file(job->file, NSI_FIRMWARE_FILE_LIMIT, &data, &length, error) &&
              (job->format != NSI_FORMAT_UNKNOWN ||
               nsi_detect_format(name, data, length, &job->format, error)) &&
              nsi_parse_firmware(firmware, name, data, length, job->format, &job->placement, error);
    free(data);
    return ok;
}

/* The image is opened for writing only once the whole file is known to be good. */
static int stage(const struct cli_args *args, struct job *job, struct nsi_firmware *firmware)
{
    const norsim_part *part = args->session.part;
    norsim_chip *copy = part ? NULL : open_image(args, job, NORSIM_IMAGE_COPY, NULL);
    if (!part && !copy) {
        return NSI_EXIT_BAD_INPUT;
    }
    struct nsi_error error;
    bool ok = read_firmware(job, part ? part : copy->part, firmware, &error);
    norsim_free(copy);
    return ok ? NSI_EXIT_OK : nsi_say_error(&error);
}

static int store(const struct cli_args *args, const struct job *job,
                 const struct nsi_firmware *firmware)
{
    struct nsi_image_facts facts;
    norsim_image_error error;
    norsim_chip *chip = open_image(args, job, 0, &facts);
    if (!chip) {
        return NSI_EXIT_BAD_INPUT;
    }
    nsi_note_image_facts(job->image, &facts);
    nsi_load_firmware(firmware, chip);
    if (norsim_close_image(chip, &error) != NORSIM_OK) {
        nsi_say("%s", error.message);
        return NSI_EXIT_BAD_INPUT;
    }
    return report_transfer(args, job, "loaded", firmware->length, firmware->lowest,
                           firmware->highest);
}

static int load(const struct cli_args *args)
{
    struct job job = read_job(args);
    if (is_part_of_image(&job)) {
        cli_usage(args, "%s is the image itself; give the image another name", job.file);
    }
    if (nsi_format_from_name(job.image) == NSI_FORMAT_IHEX ||
        nsi_format_from_name(job.image) == NSI_FORMAT_SREC) {
        cli_usage(args, "an image is a raw file, unlike %s; the image comes first", job.image);
    }
    if (!args->session.part && access(job.image, F_OK) != 0 && errno == ENOENT) {
        cli_usage(args, "%s: there is no such image; create it by naming its --part", job.image);
    }
    struct nsi_firmware firmware = {0};
    int status = stage(args, &job, &firmware);
    if (status == NSI_EXIT_OK) {
        job.skipped = firmware.skipped;
        status = store(args, &job, &firmware);
    }
    nsi_free_firmware(&firmware);
    return status;
}

/* ---- save ---- */

static bool write_file(struct job *job, const norsim_chip *chip, bool skip_blank,
                       struct nsi_error *error)
{
    struct nsi_placement *placement = &job->placement;
    if (!fit_placement(placement, chip->part, error)) {
        return false;
    }
    if (!placement->crop) {
        placement->start = placement->offset;
    }
    int64_t shift = (int64_t)placement->base - placement->offset;
    if (placement->start + shift < 0 || placement->end - 1 + shift > UINT32_MAX) {
        return nsi_fail(error, "with this --base and --offset the range would lie outside the "
                               "file's addresses, 0 to 0xFFFFFFFF");
    }
    struct nsi_output_file output;
    if (!nsi_create_output(&output, job->file, error)) {
        return false;
    }
    job->skipped = nsi_write_firmware(output.file, chip, job->format, placement, skip_blank);
    return nsi_commit_output(&output, error);
}

static void check_output(const struct cli_args *args, struct job *job)
{
    if (job->format == NSI_FORMAT_UNKNOWN) {
        job->format = nsi_format_from_name(job->file);
    }
    if (job->format == NSI_FORMAT_UNKNOWN) {
        job->format = NSI_FORMAT_RAW;
    }
    if (is_part_of_image(job) || nsi_same_file(job->file, cli_text(args, "sfdp"))) {
        cli_usage(args, "%s would overwrite an input; choose another name", job->file);
    }
    if (args->json && strcmp(job->file, "-") == 0) {
        cli_usage(args, "--json and the file cannot share standard output");
    }
    if (job->format == NSI_FORMAT_RAW && cli_has(args, "skip-blank")) {
        cli_usage(args, "a raw file cannot have gaps; --skip-blank needs --format ihex or srec");
    }
}

static int save(const struct cli_args *args)
{
    struct job job = read_job(args);
    struct nsi_image_facts facts;
    struct nsi_error error;
    check_output(args, &job);
    norsim_chip *chip = open_image(args, &job, NORSIM_IMAGE_COPY, &facts);
    if (!chip) {
        return NSI_EXIT_BAD_INPUT;
    }
    bool ok = write_file(&job, chip, cli_has(args, "skip-blank"), &error);
    uint32_t start = job.placement.start;
    uint32_t end = job.placement.end;
    uint64_t weak = ok ? nsi_count_weak_cells(chip, start, end) : 0;
    norsim_free(chip);
    if (!ok) {
        return nsi_say_error(&error);
    }
    if (weak) {
        nsi_say("note: the range has %s, saved with their nominal values",
                nsi_format_count(weak, "weak cell").text);
    }
    return strcmp(job.file, "-") == 0
               ? NSI_EXIT_OK
               : report_transfer(args, &job, "saved", end - start - (uint32_t)job.skipped, start,
                                 end - 1);
}

/* ---- The commands ---- */

#define PLACEMENT_OPTIONS                                                                          \
    {"offset", "ADDRESS", "the chip's address of the file's address 0, or of --base", 0},          \
        {"base", "ADDRESS", "what is subtracted from the file's addresses, such as 0x90000000",    \
         0},                                                                                       \
    {                                                                                              \
        "range", "START+LENGTH",                                                                   \
            "only these of the chip's addresses; also START:END, without END", 0                   \
    }

static const struct cli_option load_options[] = {
    {"format", "raw|ihex|srec", "the file's format (default: by its contents)", 0},
    PLACEMENT_OPTIONS,
    {0},
};

static const struct cli_option save_options[] = {
    {"format", "raw|ihex|srec", "the file's format (default: by its extension, or else raw)", 0},
    PLACEMENT_OPTIONS,
    {"skip-blank", NULL, "leave out the records that hold only FFh", 0},
    {0},
};

static const struct cli_command actions[] = {
    {
        .name = "info",
        .summary = "show registers, protection, locks, wear and weak cells",
        .operands = "IMAGE",
        .description = "Shows what the chip in IMAGE holds just after power-up: its registers by "
                       "field, protected ranges, locks, security regions, wear and weak cells. It "
                       "changes nothing. A raw file without a state file needs --part.",
        .example = "norsim image info flash.bin",
        .shared = CLI_PART | CLI_IMAGE | CLI_JSON,
        .max_operands = 1,
        .run = show_info,
    },
    {
        .name = "load",
        .summary = "put a raw, Intel HEX or S-record file into an image",
        .operands = "IMAGE FILE",
        .description = "Stores the data of FILE (- for standard input) in IMAGE as it is, whatever "
                       "was there and whatever is protected. Other bytes stay. With --part, a "
                       "missing image is created erased.\n"
                       "A bad checksum, an overlap or data that does not fit changes nothing.",
        .example = "norsim image load --part S25FL128L --base 0x90000000 flash.bin app.hex",
        .options = load_options,
        .shared = CLI_PART | CLI_IMAGE | CLI_SEED | CLI_JSON,
        .min_operands = 1,
        .max_operands = 2,
        .run = load,
    },
    {
        .name = "save",
        .summary = "write an image's array as a raw, Intel HEX or S-record file",
        .operands = "IMAGE FILE",
        .description = "Writes the array of IMAGE from --offset on, or the --range, to FILE (- for "
                       "standard output). The image stays unchanged.",
        .example = "norsim image save --range 0+64K flash.bin boot.srec",
        .options = save_options,
        .shared = CLI_PART | CLI_IMAGE | CLI_JSON,
        .min_operands = 1,
        .max_operands = 2,
        .run = save,
    },
    {0},
};

const struct cli_command cli_command_image = {
    .name = "image",
    .summary = "inspect an image, or move firmware files in and out of it",
    .description = "An image keeps a chip in two files. IMAGE is the raw array, as dd, flashrom "
                   "and QEMU use it, and IMAGE.state holds the rest that outlives power.",
    .actions = actions,
};
