/* Checking a $readmemh file and loading it must come to the same verdict. */
#include "readmemh.h"

#include <stdlib.h>

/* The real limit makes a buffer that takes ASan 30 ms to set up. */
enum {
    LONGEST_LINE = 2048
};

static bool load(const uint8_t *data, size_t size, norsim_chip *chip, uint32_t chip_size)
{
    struct nsi_error error;
    struct nsi_line_reader *reader =
        nsi_open_lines_in_memory("fuzz", data, size, LONGEST_LINE, &error);
    bool loaded = reader && nsi_readmemh(reader, chip, chip_size, 0x100, &error);
    nsi_close_lines(reader);
    return loaded;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    norsim_chip *chip = norsim_new("S25FL004D", NULL);
    uint32_t chip_size = norsim_part_size(norsim_part_of(chip));
    if (load(data, size, NULL, chip_size) != load(data, size, chip, chip_size)) {
        abort();
    }
    norsim_free(chip);
    return 0;
}
