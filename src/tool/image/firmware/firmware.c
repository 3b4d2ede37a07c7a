/* Reading and writing whole files. */
#include "chip/cells.h"
#include "tool/image/firmware/records.h"

#include <stdlib.h>

static const struct nsi_record_format *record_format(enum nsi_firmware_format format)
{
    return format == NSI_FORMAT_IHEX ? &nsi_ihex_format : &nsi_srec_format;
}

static bool parse_records(struct nsi_firmware *firmware, struct nsi_line_reader *lines,
                          const struct nsi_record_format *format, struct nsi_error *error)
{
    struct nsi_record_reader reader = {.firmware = firmware};
    struct nsi_line line;
    int more;
    while ((more = nsi_read_line(lines, &line, error)) > 0) {
        const char *text = nsi_record_text(&line);
        if (text) {
            reader.line = (uint32_t)line.number;
            if (!format->parse(&reader, text, error)) {
                nsi_locate_error(lines, error);
                return false;
            }
        }
    }
    return more == 0 &&
           (reader.ended || reader.line == 0 || nsi_fail_at(lines, error, "%s", format->unended));
}

static bool parse_raw(struct nsi_firmware *firmware, const char *name, const uint8_t *data,
                      size_t length, struct nsi_error *error)
{
    const struct nsi_placement *placement = &firmware->placement;
    if (!placement->crop && (uint64_t)placement->offset + length > placement->end) {
        return nsi_fail(error,
                        "%s: its %zu bytes do not fit at offset 0x%X of a chip of %u bytes; check "
                        "--offset and the part, or leave the rest out with --range",
                        name, length, placement->offset, placement->end);
    }
    return nsi_place_bytes(firmware, placement->base, data, length, 0, error);
}

static bool parse(struct nsi_firmware *firmware, const char *name, const uint8_t *data,
                  size_t length, enum nsi_firmware_format format, struct nsi_error *error)
{
    if (format == NSI_FORMAT_RAW) {
        return parse_raw(firmware, name, data, length, error);
    }
    struct nsi_line_reader *lines =
        nsi_open_lines_in_memory(name, data, length, NSI_RECORD_LINE_LIMIT, error);
    bool ok = lines && parse_records(firmware, lines, record_format(format), error);
    nsi_close_lines(lines);
    return ok;
}

bool nsi_parse_firmware(struct nsi_firmware *firmware, const char *name, const uint8_t *data,
                        size_t length, enum nsi_firmware_format format,
                        const struct nsi_placement *placement, struct nsi_error *error)
{
    *firmware = (struct nsi_firmware){
        .placement = *placement,
        .bytes = malloc(placement->end),
        .taken = calloc(placement->end / 8 + 1, 1),
    };
    if (!firmware->bytes || !firmware->taken) {
        return nsi_fail_memory(error);
    }
    if (!parse(firmware, name, data, length, format, error)) {
        return false;
    }
    return firmware->length > 0 ||
           nsi_fail(error, "%s: %s", name,
                    firmware->skipped ? "none of its data lands in the range, which is in the "
                                        "chip's addresses; check --range, --base and --offset"
                                      : "the file holds no data");
}

void nsi_load_firmware(const struct nsi_firmware *firmware, norsim_chip *chip)
{
    for (size_t i = 0; i < firmware->extent_count;) {
        uint32_t start = firmware->extents[i].address;
        uint32_t end = start;
        while (i < firmware->extent_count && firmware->extents[i].address == end) {
            end += firmware->extents[i++].length;
        }
        (void)norsim_poke(chip, start, firmware->bytes + start, end - start);
    }
}

void nsi_free_firmware(struct nsi_firmware *firmware)
{
    free(firmware->bytes);
    free(firmware->taken);
    free(firmware->extents);
}

static void write_raw(FILE *file, const norsim_chip *chip, uint32_t start, uint32_t end)
{
    uint8_t chunk[65536];
    while (start < end && !ferror(file)) {
        uint32_t length = end - start < sizeof chunk ? end - start : sizeof chunk;
        (void)norsim_peek(chip, start, chunk, length);
        (void)fwrite(chunk, 1, length, file);
        start += length;
    }
}

uint32_t nsi_write_firmware(FILE *file, const norsim_chip *chip, enum nsi_firmware_format format,
                            const struct nsi_placement *placement, bool skip_blank)
{
    if (format == NSI_FORMAT_RAW) {
        write_raw(file, chip, placement->start, placement->end);
        return 0;
    }
    const struct nsi_record_format *records = record_format(format);
    uint32_t shift = placement->base - placement->offset;
    struct nsi_record_writer writer = {.file = file, .last_address = placement->end - 1 + shift};
    uint32_t skipped = 0;
    if (records->begin) {
        records->begin(&writer);
    }
    for (uint32_t at = placement->start; at < placement->end;) {
        uint8_t data[NSI_WRITTEN_RECORD_DATA];
        uint32_t length = NSI_WRITTEN_RECORD_DATA - (at + shift) % NSI_WRITTEN_RECORD_DATA;
        length = length < placement->end - at ? length : placement->end - at;
        (void)norsim_peek(chip, at, data, length);
        if (!skip_blank || !nsi_is_blank(data, length)) {
            records->write(&writer, at + shift, data, length);
        } else {
            skipped += length;
        }
        at += length;
    }
    records->end(&writer);
    return skipped;
}
