/* Steps over whatever a cut has left, and carries on at the first slot that reads blank.
 *
 * It survives any cut between operations, and any torn record that shows. But a program that had
 * only just begun can leave a slot that reads FFh and has a weak cell. The next save goes on top of
 * it, is acknowledged, and then fails its CRC at some boots and not at others. */
#include "store.h"

static bool is_blank(const uint8_t *bytes, size_t length)
{
    while (length > 0 && bytes[length - 1] == 0xFF) {
        length--;
    }
    return length == 0;
}

int store_find_room(struct store *store)
{
    const uint32_t size = store->flash->sector_size;
    for (; store->next < size; store->next += STORE_RECORD_SIZE) {
        uint8_t slot[STORE_RECORD_SIZE];
        int status =
            nordrv_read(store->flash, store->sector * size + store->next, slot, sizeof slot);
        if (status != 0 || is_blank(slot, sizeof slot)) {
            return status;
        }
    }
    return 0;
}
