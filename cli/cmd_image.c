#include "cli.h"

#include "tool/image/subcommand.h"
#include "tool/session/images.h"
#include "util/file.h"
#include "util/numbers.h"

#include <unistd.h>

static void name_files(const struct cli_args *args, struct nsi_image_request *request)
{
    int operands = args->command->max_operands - (args->session.image != NULL);
    if (args->operand_count != operands) {
        cli_usage(args, "expected %s, where --image can stand in for IMAGE",
                  args->command->operands);
    }
    request->image = args->session.image ? args->session.image : args->operands[0];
    request->file = operands > 0 ? args->operands[operands - 1] : request->image;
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

static struct nsi_image_request read_request(const struct cli_args *args)
{
    struct nsi_image_request request = {
        .part = args->session.part,
        .config = args->session.config,
        .json = args->json,
        .format = cli_choice(args, "format", NSI_FORMAT_UNKNOWN),
        .skip_blank = cli_has(args, "skip-blank"),
    };
    name_files(args, &request);
    request.placement.base = (uint32_t)cli_size(args, "base", UINT32_MAX, 0);
    request.placement.offset = (uint32_t)cli_size(args, "offset", UINT32_MAX, 0);
    if (cli_has(args, "range")) {
        read_range(args, &request.placement);
    }
    return request;
}

static bool is_part_of_image(const struct nsi_image_request *request)
{
    return nsi_same_file(request->file, request->image) ||
           nsi_is_state_file(request->file, request->image);
}

static int show_info(const struct cli_args *args)
{
    struct nsi_image_request request = read_request(args);
    return nsi_image_info_main(&request);
}

static int load(const struct cli_args *args)
{
    struct nsi_image_request request = read_request(args);
    if (is_part_of_image(&request)) {
        cli_usage(args, "%s is the image itself; give the image another name", request.file);
    }
    if (nsi_format_from_name(request.image) == NSI_FORMAT_IHEX ||
        nsi_format_from_name(request.image) == NSI_FORMAT_SREC) {
        cli_usage(args, "an image is a raw file, unlike %s; the image comes first", request.image);
    }
    if (!args->session.part && access(request.image, F_OK) != 0 && errno == ENOENT) {
        cli_usage(args, "%s: there is no such image; create it by naming its --part",
                  request.image);
    }
    return nsi_image_load_main(&request);
}

static void check_output(const struct cli_args *args, struct nsi_image_request *request)
{
    if (request->format == NSI_FORMAT_UNKNOWN) {
        request->format = nsi_format_from_name(request->file);
    }
    if (request->format == NSI_FORMAT_UNKNOWN) {
        request->format = NSI_FORMAT_RAW;
    }
    if (is_part_of_image(request) || nsi_same_file(request->file, cli_text(args, "sfdp"))) {
        cli_usage(args, "%s would overwrite an input; choose another name", request->file);
    }
    if (args->json && strcmp(request->file, "-") == 0) {
        cli_usage(args, "--json and the file cannot share standard output");
    }
    if (request->format == NSI_FORMAT_RAW && request->skip_blank) {
        cli_usage(args, "a raw file cannot have gaps; --skip-blank needs --format ihex or srec");
    }
}

static int save(const struct cli_args *args)
{
    struct nsi_image_request request = read_request(args);
    check_output(args, &request);
    return nsi_image_save_main(&request);
}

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
