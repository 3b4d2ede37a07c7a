/* The driver's SFDP parser. The first byte picks an ID and the port's lanes; the table follows. */
#include "../../tests/driver/table_chip.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* With an S25FL's ID, the driver's own knowledge meets a table that contradicts it. */
    static const uint8_t ids[4][3] = {
        {0xC2, 0x20, 0x18}, {0xEF, 0x40, 0x19}, {0x01, 0x40, 0x16}, {0x01, 0x60, 0x19}};
    if (size == 0) {
        return 0;
    }
    const uint8_t *id = ids[data[0] % 4];
    struct table_chip chip = {
        {id[0], id[1], id[2]}, (uint8_t)(1 << data[0] / 4 % 3), data + 1, size - 1, false};
    struct nordrv flash;
    table_chip_exercise(&chip, &flash);
    return 0;
}
