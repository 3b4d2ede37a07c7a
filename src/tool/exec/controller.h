/* The SPI controller: puts messages on the chip's bus. */
#ifndef NSI_SPIDEV_CONTROLLER_H
#define NSI_SPIDEV_CONTROLLER_H

#include "tool/exec/device.h"

#include <string.h>

#define SPIDEV_CONTROLLER_MODES                                                                    \
    (SPI_CPHA | SPI_CPOL | SPI_CS_HIGH | SPI_LSB_FIRST | SPI_LOOP | SPI_NO_CS | SPI_TX_DUAL |      \
     SPI_TX_QUAD | SPI_RX_DUAL | SPI_RX_QUAD)

enum {
    SPIDEV_MAX_BITS_PER_WORD = 32,
    SPIDEV_MAX_HZ = 1000000000,
};

/* The memory that a word takes. */
static inline unsigned spidev_word_bytes(unsigned bits_per_word)
{
    return bits_per_word <= 8 ? 1 : bits_per_word <= 16 ? 2 : 4;
}

/* Words lie in memory in the processor's byte order, with their bits at the low end. */
static inline uint32_t spidev_load_word(const void *at, size_t bytes)
{
    union {
        uint8_t one;
        uint16_t two;
        uint32_t four;
    } word = {.four = 0};
    memcpy(&word, at, bytes);
    return bytes == 1 ? word.one : bytes == 2 ? word.two : word.four;
}

static inline void spidev_store_word(void *at, size_t bytes, uint32_t four)
{
    uint8_t one = (uint8_t)four;
    uint16_t two = (uint16_t)four;
    memcpy(at, bytes == 1 ? (void *)&one : bytes == 2 ? (void *)&two : (void *)&four, bytes);
}

/* The transfers are valid, with their speed and word size filled in, and the lanes in `tx_nbits`
 * whatever the direction. */
void spidev_run_message(struct spidev *device, const struct spi_ioc_transfer *transfers,
                        size_t count);

#endif
