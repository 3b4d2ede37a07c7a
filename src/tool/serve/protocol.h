/* The Serial Flasher Protocol, version 1, as flashrom's documentation gives it. A command is a
 * byte and its parameters; the answer is NAK, or ACK and the results. Numbers are little-endian. */
#ifndef NSI_SERPROG_PROTOCOL_H
#define NSI_SERPROG_PROTOCOL_H

#include <stdint.h>

enum {
    SERPROG_VERSION = 1,
    SERPROG_ACK = 0x06,
    SERPROG_NAK = 0x15,
    SERPROG_BUS_SPI = 0x08,
    SERPROG_MAP_BYTES = 32,
    SERPROG_NAME_BYTES = 16,
    SERPROG_MAX_LENGTH = 0xFFFFFF,
};

/* The comments give the parameters and, after the arrow, the results, in bytes. */
enum serprog_command {
    SERPROG_NOP = 0x00,
    SERPROG_Q_IFACE = 0x01,     /* -> 2 */
    SERPROG_Q_CMDMAP = 0x02,    /* -> 32; command n is bit n % 8 of byte n / 8 */
    SERPROG_Q_PGMNAME = 0x03,   /* -> 16 */
    SERPROG_Q_SERBUF = 0x04,    /* -> 2 */
    SERPROG_Q_BUSTYPE = 0x05,   /* -> 1 */
    SERPROG_Q_CHIPSIZE = 0x06,  /* -> 1; parallel chips only */
    SERPROG_Q_OPBUF = 0x07,     /* -> 2 */
    SERPROG_Q_WRNMAXLEN = 0x08, /* -> 3; 0 is 2^24 */
    SERPROG_R_BYTE = 0x09,      /* address 3 -> 1; not for SPI */
    SERPROG_R_NBYTES = 0x0A,    /* address 3, length 3 -> data; not for SPI */
    SERPROG_O_INIT = 0x0B,
    SERPROG_O_WRITEB = 0x0C, /* address 3, byte 1; not for SPI */
    SERPROG_O_WRITEN = 0x0D, /* length 3, address 3, data; not for SPI */
    SERPROG_O_DELAY = 0x0E,  /* microseconds 4; waits in the operation buffer for O_EXEC */
    SERPROG_O_EXEC = 0x0F,
    SERPROG_SYNCNOP = 0x10,     /* answered by NAK and then ACK */
    SERPROG_Q_RDNMAXLEN = 0x11, /* -> 3; 0 is 2^24 */
    SERPROG_S_BUSTYPE = 0x12,   /* buses 1 */
    SERPROG_O_SPIOP = 0x13,     /* send length 3, read length 3, data -> data */
    SERPROG_S_SPI_FREQ = 0x14,  /* Hz 4 -> Hz 4 */
    SERPROG_S_PIN_STATE = 0x15, /* drivers on 1 */
    SERPROG_S_SPI_CS = 0x16,    /* which chip select 1 */
    SERPROG_S_SPI_MODE = 0x17,  /* enum serprog_spi_mode 1 */
    SERPROG_S_CS_MODE = 0x18,   /* enum serprog_cs_mode 1 */
    SERPROG_COMMANDS,
};

enum serprog_spi_mode {
    SERPROG_HALF_DUPLEX,
    SERPROG_FULL_DUPLEX,
};

enum serprog_cs_mode {
    SERPROG_CS_AUTO,
    SERPROG_CS_SELECTED,
    SERPROG_CS_DESELECTED,
};

static inline uint32_t serprog_get(const uint8_t *bytes, unsigned count)
{
    uint32_t value = 0;
    for (unsigned i = 0; i < count; i++) {
        value |= (uint32_t)bytes[i] << (8 * i);
    }
    return value;
}

static inline void serprog_put(uint8_t *bytes, unsigned count, uint32_t value)
{
    for (unsigned i = 0; i < count; i++) {
        bytes[i] = (uint8_t)(value >> (8 * i));
    }
}

#endif
