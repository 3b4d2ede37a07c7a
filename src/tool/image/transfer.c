/* `norsim image load` and `save`: a firmware file into an image, and out of it. */
#include "tool/image/subcommand.h"

#include "tool/image/info/inspect.h"
#include "tool/session/console.h"
#include "tool/session/images.h"
#include "util/file.h"
#include "util/json.h"
#include "util/print.h"

#include <stdlib.h>

/* What went in or out. */
struct transfer {
    enum nsi_firmware_format format;
    uint32_t bytes;
    uint32_t first;
    uint32_t last;
    uint64_t skipped; /* bytes outside the range, or blank ones */
};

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

static int print_transfer(const struct transfer *transfer, const char *verb, bool json)
{
    const char *format = nsi_format_name(transfer->format);
    if (json) {
        return nsi_print_result(
            json_pack("{ss sI sI sI so}", "format", format, "bytes", (json_int_t)transfer->bytes,
                      "first", (json_int_t)transfer->first, "last", (json_int_t)transfer->last,
                      "skipped", nsi_json_number(transfer->skipped)),
            NSI_EXIT_OK);
    }
    (void)printf("%s %s (%s) at 0x%06X-0x%06X", verb,
                 nsi_format_count(transfer->bytes, "byte").text, format, transfer->first,
                 transfer->last);
    if (transfer->skipped) {
        (void)printf("; skipped %s", nsi_format_count(transfer->skipped, "byte").text);
    }
    (void)putchar('\n');
    return NSI_EXIT_OK;
}

/* ---- load ---- */

static bool read_firmware(const struct nsi_image_request *request, const norsim_part *part,
                          struct nsi_firmware *firmware, enum nsi_firmware_format *format,
                          struct nsi_error *error)
{
    const char *name = strcmp(request->file, "-") == 0 ? "<stdin>" : request->file;
    struct nsi_placement placement = request->placement;
    uint8_t *data = NULL;
    size_t length;
    bool ok =
        fit_placement(&placement, part, error) &&
        nsi_read_file(request->file, NSI_FIRMWARE_FILE_LIMIT, &data, &length, error) &&
        (*format != NSI_FORMAT_UNKNOWN || nsi_detect_format(name, data, length, format, error)) &&
        nsi_parse_firmware(firmware, name, data, length, *format, &placement, error);
    free(data);
    return ok;
}

/* The image is opened for writing only once the whole file is known to be good. */
static bool stage(const struct nsi_image_request *request, struct nsi_firmware *firmware,
                  enum nsi_firmware_format *format, struct nsi_error *error)
{
    if (request->part) {
        return read_firmware(request, request->part, firmware, format, error);
    }
    norsim_chip *copy = nsi_copy_image(request->image, NULL, &request->config, NULL, error);
    bool ok = copy && read_firmware(request, copy->part, firmware, format, error);
    norsim_free(copy);
    return ok;
}

static bool store(const struct nsi_image_request *request, const struct nsi_firmware *firmware,
                  struct nsi_error *error)
{
    norsim_chip *chip = nsi_edit_image(request->image, request->part, &request->config, error);
    if (!chip) {
        return false;
    }
    nsi_load_firmware(firmware, chip);
    return nsi_close_chip(chip, error);
}

int nsi_image_load_main(const struct nsi_image_request *request)
{
    struct nsi_error error;
    struct nsi_firmware firmware = {0};
    enum nsi_firmware_format format = request->format;
    bool ok = stage(request, &firmware, &format, &error) && store(request, &firmware, &error);
    struct transfer transfer = {format, firmware.length, firmware.lowest, firmware.highest,
                                firmware.skipped};
    nsi_free_firmware(&firmware);
    return ok ? print_transfer(&transfer, "loaded", request->json) : nsi_say_error(&error);
}

/* ---- save ---- */

static bool write_file(const struct nsi_image_request *request, const norsim_chip *chip,
                       struct transfer *transfer, struct nsi_error *error)
{
    struct nsi_placement placement = request->placement;
    if (!fit_placement(&placement, chip->part, error)) {
        return false;
    }
    if (!placement.crop) {
        placement.start = placement.offset;
    }
    int64_t shift = (int64_t)placement.base - placement.offset;
    if (placement.start + shift < 0 || placement.end - 1 + shift > UINT32_MAX) {
        return nsi_fail(error, "with this --base and --offset the range would lie outside the "
                               "file's addresses, 0 to 0xFFFFFFFF");
    }
    struct nsi_output_file output;
    if (!nsi_create_output(&output, request->file, error)) {
        return false;
    }
    uint32_t skipped =
        nsi_write_firmware(output.file, chip, request->format, &placement, request->skip_blank);
    *transfer = (struct transfer){request->format, placement.end - placement.start - skipped,
                                  placement.start, placement.end - 1, skipped};
    return nsi_commit_output(&output, error);
}

int nsi_image_save_main(const struct nsi_image_request *request)
{
    struct nsi_error error;
    struct transfer transfer;
    norsim_chip *chip =
        nsi_copy_image(request->image, request->part, &request->config, NULL, &error);
    bool ok = chip && write_file(request, chip, &transfer, &error);
    uint64_t weak = ok ? nsi_count_weak_cells(chip, transfer.first, transfer.last + 1) : 0;
    norsim_free(chip);
    if (!ok) {
        return nsi_say_error(&error);
    }
    if (weak) {
        nsi_say("note: the range has %s, saved with their nominal values",
                nsi_format_count(weak, "weak cell").text);
    }
    return strcmp(request->file, "-") == 0 ? NSI_EXIT_OK
                                           : print_transfer(&transfer, "saved", request->json);
}
