#include "tool/exec/memory.h"

#include <sys/mman.h>
#include <unistd.h>

#ifndef MADV_POPULATE_READ
#define MADV_POPULATE_READ  22
#define MADV_POPULATE_WRITE 23
#endif

enum {
    SMALLEST_PAGE = 4096
};

static bool populates(uintptr_t address, size_t length, enum spidev_access access)
{
    uintptr_t offset = address % (uintptr_t)getpagesize();
    return madvise((void *)(address - offset), offset + length,
                   access == SPIDEV_WRITABLE ? MADV_POPULATE_WRITE : MADV_POPULATE_READ) == 0;
}

/* Before Linux 5.14 every page fails, a sound one too, and then the program is trusted. */
static bool ask_kernel(struct spidev_memory *memory, uintptr_t address, size_t length,
                       enum spidev_access access)
{
    return populates(address, length, access) || !populates((uintptr_t)memory, 1, access);
}

bool spidev_can_access(struct spidev_memory *memory, uint64_t address, size_t length,
                       enum spidev_access access)
{
    if (length == 0) {
        return true;
    }
    if (address < SMALLEST_PAGE || address > UINTPTR_MAX - length) {
        return false;
    }
    uintptr_t *known = memory->known[access];
    uintptr_t page = (uintptr_t)address / SMALLEST_PAGE;
    uintptr_t last = ((uintptr_t)address + length - 1) / SMALLEST_PAGE;
    while (page <= last && known[page % SPIDEV_KNOWN_PAGES] == page) {
        page++;
    }
    if (page <= last && !ask_kernel(memory, (uintptr_t)address, length, access)) {
        return false;
    }
    for (; page <= last; page++) {
        known[page % SPIDEV_KNOWN_PAGES] = page;
    }
    return true;
}
