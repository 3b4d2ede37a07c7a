#include "lib/os/reserve.h"

#if defined(__unix__) || defined(__APPLE__)
#include <sys/mman.h>

void *nsi_reserve_memory(size_t size)
{
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return memory == MAP_FAILED ? NULL : memory;
}

void nsi_release_memory(void *memory, size_t size)
{
    munmap(memory, size);
}
#else
#include <stdlib.h>

void *nsi_reserve_memory(size_t size)
{
    return malloc(size);
}

void nsi_release_memory(void *memory, size_t size)
{
    (void)size;
    free(memory);
}
#endif
