/* Intel HEX or S-records, as FORMAT says. What is accepted must be written and read back alike. */
#include "tool/image/firmware/formats.h"
#include "util/numbers.h"

#include <stdlib.h>

enum {
    CHIP_SIZE = 1 << 17,
    WINDOW = 256,
};

static void require(bool condition)
{
    if (!condition) {
        abort();
    }
}

static void write_and_read_back(const struct nsi_firmware *firmware)
{
    struct nsi_placement window = firmware->placement;
    window.start = firmware->lowest;
    window.end = window.start + WINDOW < window.end ? window.start + WINDOW : window.end;
    norsim_chip *chip = norsim_new("S25FL004D", NULL);
    nsi_load_firmware(firmware, chip);

    char *text = NULL;
    size_t length = 0;
    FILE *file = open_memstream(&text, &length);
    require(file);
    nsi_write_firmware(file, chip, FORMAT, &window, false);
    require(fclose(file) == 0);

    struct nsi_firmware again;
    struct nsi_error error;
    uint8_t stored[WINDOW];
    require(nsi_parse_firmware(&again, "", (uint8_t *)text, length, FORMAT, &window, &error));
    require(again.length == window.end - window.start);
    norsim_peek(chip, window.start, stored, again.length);
    require(memcmp(stored, again.bytes + window.start, again.length) == 0);
    require(stored[0] == firmware->bytes[window.start]);
    nsi_free_firmware(&again);
    free(text);
    norsim_free(chip);
}

static void try_text(const uint8_t *text, size_t length, bool crop)
{
    const struct nsi_placement placement = {.base = crop ? 3 : 0, .end = CHIP_SIZE, .crop = crop};
    struct nsi_firmware firmware;
    struct nsi_error error = {""};
    if (nsi_parse_firmware(&firmware, "fuzz", text, length, FORMAT, &placement, &error)) {
        write_and_read_back(&firmware);
    } else {
        require(strncmp(error.text, "fuzz:", 5) == 0);
    }
    nsi_free_firmware(&firmware);
}

static unsigned pair_at(const uint8_t *text)
{
    return (unsigned)nsi_hex_digit((char)text[0]) << 4 | (unsigned)nsi_hex_digit((char)text[1]);
}

/* Chance would seldom get past a checksum. */
static void mend_checksums(uint8_t *text, size_t length)
{
    static const size_t marks[] = {[NSI_FORMAT_IHEX] = 1, [NSI_FORMAT_SREC] = 2};
    static const unsigned sums[] = {[NSI_FORMAT_IHEX] = 0, [NSI_FORMAT_SREC] = 0xFF};
    size_t mark = marks[FORMAT];
    for (size_t start = 0, end = 0; end < length; end++) {
        if (text[end] != '\n') {
            continue;
        }
        unsigned sum = sums[FORMAT];
        for (size_t at = start + mark; at + 2 < end; at += 2) {
            sum -= pair_at(text + at);
        }
        if (end >= start + mark + 2) {
            text[end - 2] = (uint8_t) "0123456789ABCDEF"[sum >> 4 & 15];
            text[end - 1] = (uint8_t) "0123456789ABCDEF"[sum & 15];
        }
        start = end + 1;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    enum nsi_firmware_format format;
    struct nsi_error error;
    (void)nsi_detect_format("fuzz", data, size, &format, &error);
    try_text(data, size, false);

    uint8_t *mended = malloc(size + 1);
    require(mended);
    memcpy(mended, data, size);
    mend_checksums(mended, size);
    try_text(mended, size, size % 2);
    free(mended);
    return 0;
}
