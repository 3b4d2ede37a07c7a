/* State files. Whatever is accepted must make a chip that runs, and that saves and loads alike. */
#include "lib/image/format.h"
#include "lib/image/image.h"

#include <stdlib.h>

enum {
    LARGEST_PART = 32 << 20, /* a larger generic one only makes each run slower */
};

static void require(bool condition)
{
    if (!condition) {
        abort();
    }
}

static norsim_chip *load(const uint8_t *file, size_t size)
{
    static struct nsi_state_file state;
    norsim_image_error error = {0};
    if (!nsi_parse_state(&state, "fuzz", file, size, &error)) {
        require(error.status == NORSIM_E_ARGUMENT && error.message[0]);
        return NULL;
    }
    if (state.part->size > LARGEST_PART) {
        return NULL;
    }
    norsim_config config = {.options = state.options, .quiet = true};
    norsim_chip *chip = nsi_new_chip(state.part, &config, NULL);
    require(chip && nsi_apply_state(&state, chip) >= 0);
    return chip;
}

static struct nsi_records save(const norsim_chip *chip)
{
    struct nsi_records records = {0};
    nsi_encode_state(&records, chip, NSI_WEAK_CHECKED);
    size_t size = NSI_STATE_HEADER + records.length;
    struct nsi_records file = {malloc(size), size, NSI_STATE_HEADER};
    require(file.data);
    nsi_encode_state(&file, chip, NSI_WEAK_CHECKED);
    require(file.length == size);
    nsi_encode_header(file.data, (uint32_t)records.length);
    return file;
}

static void drive(norsim_chip *chip)
{
    static const uint8_t opcodes[] = {0x05, 0x03, 0x0B, 0x48, 0x4B, 0x5A, 0x02, 0x20, 0x44, 0x01};
    nsi_boot(chip);
    for (size_t i = 0; i < sizeof opcodes; i++) {
        uint8_t frame[5] = {opcodes[i]};
        uint8_t answer[16];
        bool writes = i >= 6;
        norsim_frame(chip, "\x06", 1, NULL, 0);
        norsim_frame(chip, frame, opcodes[i] == 0x02 ? 5 : 4, answer, writes ? 0 : sizeof answer);
        norsim_wait_ready(chip);
    }
}

static void try_file(const uint8_t *file, size_t size)
{
    norsim_chip *chip = load(file, size);
    if (chip) {
        struct nsi_records first = save(chip);
        norsim_chip *again = load(first.data, first.length);
        require(again);
        struct nsi_records second = save(again);
        require(first.length == second.length && !memcmp(first.data, second.data, first.length));
        drive(chip);
        free(first.data);
        free(second.data);
        norsim_free(again);
        norsim_free(chip);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    try_file(data, size);
    /* Again under a valid header, since chance would never get past the checksum. */
    if (size >= NSI_STATE_HEADER) {
        uint8_t *file = malloc(size);
        require(file);
        memcpy(file, data, size);
        nsi_encode_header(file, (uint32_t)(size - NSI_STATE_HEADER));
        try_file(file, size);
        free(file);
    }
    return 0;
}
