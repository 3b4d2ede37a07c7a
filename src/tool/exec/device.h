/* Linux's spidev driver, on a controller that has the chip at its one chip select.
 * The calls return what the kernel's do: a count, or a negative errno. */
#ifndef NSI_SPIDEV_DEVICE_H
#define NSI_SPIDEV_DEVICE_H

#include "lib/share/live.h"
#include "tool/exec/memory.h"

#include <linux/spi/spidev.h>

/* What all processes share. It starts as zero. */
struct spidev_settings {
    struct nsi_live live;
    uint32_t mode;
    uint32_t default_hz;
    uint32_t speed_hz;
    uint8_t bits_per_word;
};

enum {
    SPIDEV_MAX_TRANSFERS = _IOC_SIZEMASK / sizeof(struct spi_ioc_transfer)
};

/* One process's view. The caller lets one thread of one process use the device at a time. */
struct spidev {
    norsim_chip *chip;
    struct spidev_settings *settings;
    uint32_t bufsiz;
    uint8_t *tx_buffer;      /* of `bufsiz` bytes */
    uint64_t sleep_until_ns; /* at real pace: when the last message is over */
    struct spidev_memory memory;
    struct spi_ioc_transfer transfers[SPIDEV_MAX_TRANSFERS];
};

/* Gives the settings their defaults if they have none yet. */
void spidev_prepare(struct spidev *device, bool real_pace);

/* The kernel forgets the speed, and nothing else, once nobody has the device open. */
void spidev_forget_speed(struct spidev *device);

long spidev_ioctl(struct spidev *device, unsigned request, void *argument);
long spidev_read(struct spidev *device, void *data, size_t length);
long spidev_write(struct spidev *device, const void *data, size_t length);

#endif
