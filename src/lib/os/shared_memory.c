#include "lib/os/shared_memory.h"

#include <sys/mman.h>

void *nsi_map_shared(size_t size)
{
    void *memory =
        mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return memory == MAP_FAILED ? NULL : memory;
}

void nsi_unmap_shared(void *memory, size_t size)
{
    if (memory) {
        munmap(memory, size);
    }
}
