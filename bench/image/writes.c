/* What keeping a chip in an image adds to each erase and program. */
#include "bench.h"

#include <norsim/image.h>

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    SPAN = 2 << 20,
    SECTOR = 4096,
    PAGE = 256,
};

static void rewrite(void *chip)
{
    static const uint8_t page[PAGE] = {1, 2, 3};
    const norsim_op enable = {.opcode = 0x06};
    for (uint32_t address = 0; address < SPAN; address += PAGE) {
        norsim_op op = {.opcode = 0x20, .address_bytes = 3, .address = address};
        if (address % SECTOR == 0) {
            norsim_execute(chip, &enable);
            norsim_execute(chip, &op);
        }
        op.opcode = 0x02;
        op.tx = page;
        op.length = sizeof page;
        norsim_execute(chip, &enable);
        norsim_execute(chip, &op);
    }
}

int main(void)
{
    char folder[] = "/tmp/norsim-bench-XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) != 0) {
        perror(folder);
        return 1;
    }
    const norsim_config config = {.timing = NORSIM_INSTANT};
    norsim_chip *in_image = norsim_open_image("flash.bin", "S25FL164K", &config, 0, NULL);
    norsim_chip *in_memory = norsim_new("S25FL164K", &config);
    bool ok = in_image && in_memory;
    if (ok) {
        bench_compare("erase and program a sector in an image, beside the same in memory",
                      (struct bench_side){rewrite, in_image},
                      (struct bench_side){rewrite, in_memory}, (double)SPAN / (double)SECTOR,
                      BENCH_AT_MOST, 1.5);
        ok = norsim_count(in_image, NORSIM_WARNING) == 0;
    }
    norsim_free(in_image);
    norsim_free(in_memory);
    unlink("flash.bin");
    unlink("flash.bin.state");
    rmdir(folder);
    return !ok;
}
