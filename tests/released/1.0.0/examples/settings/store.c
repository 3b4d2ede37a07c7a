#include "store.h"

struct record {
    uint32_t generation;
    struct settings settings;
    uint32_t crc;
};

_Static_assert(sizeof(struct record) == STORE_RECORD_SIZE, "records tile a page");

static uint32_t crc_of(const struct record *record)
{
    const uint8_t *bytes = (const uint8_t *)record;
    uint32_t crc = 0xFFFFFFFF;
    for (size_t i = 0; i < offsetof(struct record, crc); i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320 : 0);
        }
    }
    return ~crc;
}

int store_open(struct store *store, struct nordrv *flash)
{
    const uint32_t size = flash->sector_size;
    *store = (struct store){.flash = flash, .sector = STORE_SECTORS - 1, .next = size};
    for (uint32_t end = STORE_SECTORS * size; end > 0; end -= STORE_RECORD_SIZE) {
        uint32_t address = end - STORE_RECORD_SIZE;
        struct record record;
        int status = nordrv_read(flash, address, &record, sizeof record);
        if (status != 0) {
            return status;
        }
        if (record.generation != UINT32_MAX && record.generation > store->generation &&
            record.crc == crc_of(&record)) {
            store->settings = record.settings;
            store->generation = record.generation;
            store->sector = address / size;
            store->next = address % size + STORE_RECORD_SIZE;
        }
    }
    return store_find_room(store);
}

int store_save(struct store *store, const struct settings *settings)
{
    const uint32_t size = store->flash->sector_size;
    if (store->next == size) {
        /* With three sectors, this one holds neither the newest record nor the one before it. */
        uint32_t sector = (store->sector + 1) % STORE_SECTORS;
        int status = nordrv_erase(store->flash, sector * size, size);
        if (status != 0) {
            return status;
        }
        store->generation++;
        store->sector = sector;
        store->next = 0;
    }
    struct record record = {store->generation, *settings, 0};
    record.crc = crc_of(&record);
    uint32_t address = store->sector * size + store->next;
    store->next += STORE_RECORD_SIZE;
    int status = nordrv_program(store->flash, address, &record, sizeof record);
    if (status == 0) {
        store->settings = *settings;
    }
    return status;
}
