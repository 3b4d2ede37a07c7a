/* Which format a file has. */
#include "tool/image/firmware/records.h"

#include <strings.h>

enum {
    SNIFFED_BYTES = 65536,
};

static const char *const names[] = {"raw", "ihex", "srec"};

static const char *const extensions[][10] = {
    [NSI_FORMAT_RAW] = {".bin", ".img", ".raw", ".rom"},
    [NSI_FORMAT_IHEX] = {".hex", ".ihex", ".ihx", ".mcs"},
    [NSI_FORMAT_SREC] = {".srec", ".s19", ".s28", ".s37", ".mot", ".sx", ".sre", ".exo"},
};

const char *nsi_format_name(enum nsi_firmware_format format)
{
    return names[format];
}

enum nsi_firmware_format nsi_format_from_name(const char *path)
{
    const char *dot = strrchr(path, '.');
    for (unsigned format = 0; dot && format < NSI_FORMAT_UNKNOWN; format++) {
        for (const char *const *extension = extensions[format]; *extension; extension++) {
            if (strcasecmp(dot, *extension) == 0) {
                return format;
            }
        }
    }
    return NSI_FORMAT_UNKNOWN;
}

/* By its shape alone: a damaged record must get its error, not be loaded as raw bytes. */
static enum nsi_firmware_format format_of_line(const char *text)
{
    size_t digits = strspn(text + 1, "0123456789ABCDEFabcdef");
    if (text[0] == ':' && digits >= 10) {
        return NSI_FORMAT_IHEX;
    }
    return (text[0] == 'S' || text[0] == 's') && digits >= 9 ? NSI_FORMAT_SREC : NSI_FORMAT_UNKNOWN;
}

/* Looks at the first lines, for as long as they are text. */
static enum nsi_firmware_format sniff(const uint8_t *data, size_t length)
{
    struct nsi_error ignored;
    struct nsi_line line;
    enum nsi_firmware_format format = NSI_FORMAT_UNKNOWN;
    struct nsi_line_reader *lines = nsi_open_lines_in_memory(
        "", data, length < SNIFFED_BYTES ? length : SNIFFED_BYTES, NSI_RECORD_LINE_LIMIT, &ignored);
    while (lines && format == NSI_FORMAT_UNKNOWN && nsi_read_line(lines, &line, &ignored) > 0) {
        const char *text = nsi_record_text(&line);
        format = text ? format_of_line(text) : NSI_FORMAT_UNKNOWN;
    }
    nsi_close_lines(lines);
    return format;
}

bool nsi_detect_format(const char *path, const uint8_t *data, size_t length,
                       enum nsi_firmware_format *format, struct nsi_error *error)
{
    enum nsi_firmware_format named = nsi_format_from_name(path);
    enum nsi_firmware_format seen = sniff(data, length);
    if (named != NSI_FORMAT_RAW && length >= 4 && memcmp(data, "\177ELF", 4) == 0) {
        return nsi_fail(error,
                        "%s: this is an ELF file; convert it with `objcopy -O ihex`, or store it "
                        "as it is with --format raw",
                        path);
    }
    if (named == NSI_FORMAT_RAW && seen != NSI_FORMAT_UNKNOWN) {
        return nsi_fail(error,
                        "%s: the name is that of a raw file, but it holds %s; choose with "
                        "--format %s or --format raw",
                        path, seen == NSI_FORMAT_IHEX ? "Intel HEX" : "S-records", names[seen]);
    }
    *format = seen != NSI_FORMAT_UNKNOWN    ? seen
              : named != NSI_FORMAT_UNKNOWN ? named
                                            : NSI_FORMAT_RAW;
    return true;
}
