/* Checks the program's pointers, so that a bad one gives EFAULT as it does in the kernel. */
#ifndef NSI_SPIDEV_MEMORY_H
#define NSI_SPIDEV_MEMORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum spidev_access {
    SPIDEV_READABLE,
    SPIDEV_WRITABLE,
};

enum {
    SPIDEV_KNOWN_PAGES = 64
};

/* Pages that passed lately. They are trusted, since a system call for each would cost more than
 * the rest of a message. It starts as zero. */
struct spidev_memory {
    uintptr_t known[2][SPIDEV_KNOWN_PAGES];
};

bool spidev_can_access(struct spidev_memory *memory, uint64_t address, size_t length,
                       enum spidev_access access);

#endif
