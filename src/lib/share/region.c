#include "lib/share/region.h"

#include "chip/cells.h"
#include "lib/os/clock.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>

struct nsi_region_stamp nsi_region_stamp(void)
{
    return (struct nsi_region_stamp){"norsim", NORSIM_VERSION, sizeof(struct nsi_region_header),
                                     sizeof(struct nsi_store)};
}

struct offsets {
    size_t ring, stale, store, array, weak, end;
};

static size_t after(size_t offset, size_t size)
{
    return (offset + size + NSI_SECTOR - 1) / NSI_SECTOR * NSI_SECTOR;
}

static struct offsets lay_out(const norsim_part *part)
{
    struct offsets at;
    at.ring = after(0, sizeof(struct nsi_region_header));
    at.stale = after(at.ring, NSI_RING_SIZE);
    at.store = after(at.stale, nsi_sector_count(part));
    at.array = after(at.store, nsi_store_size(part));
    at.weak = after(at.array, part->size);
    at.end = after(at.weak, part->size);
    return at;
}

size_t nsi_region_size(const norsim_part *part)
{
    return lay_out(part).end;
}

bool nsi_map_region(struct nsi_region *region, int fd, const norsim_part *part)
{
    struct offsets at = lay_out(part);
    void *memory = mmap(NULL, at.end, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (memory == MAP_FAILED) {
        return false;
    }
    uint8_t *base = memory;
    *region = (struct nsi_region){
        .header = memory,
        .ring = base + at.ring,
        .stale = base + at.stale,
        .pieces = {base + at.store, base + at.array, base + at.weak},
        .size = at.end,
    };
    return true;
}

void nsi_unmap_region(struct nsi_region *region)
{
    if (region->header) {
        munmap(region->header, region->size);
        region->header = NULL;
    }
}

int nsi_bus_locked(struct nsi_region_header *header, int result, bool *orphaned)
{
    *orphaned = result == EOWNERDEAD;
    return *orphaned ? pthread_mutex_consistent(&header->bus) : result;
}

bool nsi_await_post(sem_t *semaphore, int timeout_ms)
{
    /* On another processor the other side is quicker than a sleep and a wake-up. */
    enum {
        SPIN_NS = 10000
    };
    uint64_t start_ns = nsi_real_ns();
    while (nsi_real_ns() - start_ns < SPIN_NS) {
        if (sem_trywait(semaphore) == 0) {
            return true;
        }
    }
    uint64_t end_ns = start_ns + (uint64_t)timeout_ms * 1000000;
    struct timespec end = {(time_t)(end_ns / 1000000000), (long)(end_ns % 1000000000)};
    return sem_clockwait(semaphore, CLOCK_MONOTONIC, &end) == 0;
}

struct nsi_sector_view nsi_view_sector(const norsim_chip *chip, uint32_t sector)
{
    uint8_t flags = chip->flags[sector];
    return (struct nsi_sector_view){
        .cells = flags & NSI_SECTOR_FILLED ? nsi_cell(chip, sector * NSI_SECTOR) : NULL,
        .weak = flags & NSI_SECTOR_WEAK ? nsi_weak_mask(chip, sector * NSI_SECTOR) : NULL,
        .wear = chip->wear[sector],
        .flags = flags,
    };
}

void nsi_write_sector(norsim_chip *chip, uint32_t sector, const struct nsi_sector_view *view)
{
    uint32_t address = sector * NSI_SECTOR;
    size_t length = nsi_sector_length(chip, sector);
    uint8_t *cells = nsi_cell(chip, address);
    unsigned flags = view->flags | NSI_SECTOR_FILLED;

    NSI_NOTIFY(chip, before_change, sector);
    if (view->cells && !nsi_is_blank(view->cells, length)) {
        memcpy(cells, view->cells, length);
    } else if (chip->eager || (view->weak && view->cells)) {
        memset(cells, 0xFF, length);
    } else {
        flags &= ~(unsigned)NSI_SECTOR_FILLED;
    }
    if (view->weak) {
        memcpy(nsi_weak_mask(chip, address), view->weak, length);
    }
    chip->wear[sector] = view->wear;
    chip->flags[sector] = (uint8_t)flags;
}
