/* nordrv on the AST1030's flash controller in user mode, where each access is one byte on the bus.
 * test_firmware.py checks the flash image that this leaves. */
#include <nordrv.h>

#include "board.h"

#define FMC_CONFIG   (*(volatile uint32_t *)0x7E620000)
#define FMC_CE       (*(volatile uint32_t *)0x7E620004)
#define FMC_CONTROL0 (*(volatile uint32_t *)0x7E620010)
#define FMC_WINDOW   (*(volatile uint8_t *)0x80000000)

enum {
    CE0_WRITABLE = 1 << 16,
    CE0_4_BYTE = 1, /* QEMU needs this to find the dummy byte of a fast read */
    USER_MODE = 3,
    CE_STOP = 1 << 2,
};

static void select_chip(void *context, bool selected)
{
    (void)context;
    FMC_CONTROL0 = selected ? USER_MODE : USER_MODE | CE_STOP;
}

static int transfer(void *context, const void *tx, void *rx, size_t length)
{
    (void)context;
    for (size_t i = 0; i < length; i++) {
        if (tx != NULL) {
            FMC_WINDOW = ((const uint8_t *)tx)[i];
        } else {
            ((uint8_t *)rx)[i] = FMC_WINDOW;
        }
    }
    return 0;
}

/* QEMU's flash takes no time. */
static void delay_us(void *context, uint32_t us)
{
    (void)context;
    (void)us;
}

static void send(const char *bytes, size_t length)
{
    select_chip(NULL, true);
    transfer(NULL, bytes, NULL, length);
    select_chip(NULL, false);
}

/* Erases 104 KiB from `base`, and copies 700 bytes from just below it to 100 bytes into it. */
static void copy_up(struct nordrv *flash, uint32_t base)
{
    uint8_t data[700];
    EXPECT(nordrv_read(flash, base - sizeof data, data, sizeof data) == NORDRV_OK);
    EXPECT(nordrv_erase(flash, base, 104 * 1024) == NORDRV_OK);
    EXPECT(nordrv_program(flash, base + 100, data, sizeof data) == NORDRV_OK);
}

void firmware_main(void)
{
    struct nordrv_spi spi = {select_chip, transfer, delay_us, NULL, NULL, 50000000, 0};
    struct nordrv_port port = nordrv_spi_port(&spi);
    struct nordrv flash;
    uint8_t byte;
    FMC_CONFIG |= CE0_WRITABLE;
    FMC_CE |= CE0_4_BYTE;
    select_chip(NULL, false);

    EXPECT(nordrv_init(&flash, &port, 0) == NORDRV_OK);
    EXPECT(flash.id == 0xEF4020 ? flash.size == 64U << 20
                                : flash.id == 0xC22019 && flash.size == 32U << 20);
    copy_up(&flash, 0x7000);
    copy_up(&flash, 0xFF7000);

    /* A warm start, in whatever mode the first one left. */
    EXPECT(nordrv_init(&flash, &port, NORDRV_VERIFY) == NORDRV_OK);
    copy_up(&flash, flash.size - 104 * 1024);
    EXPECT(nordrv_start_erase(&flash, 0x1800000, 8192) == NORDRV_OK);
    EXPECT(nordrv_read(&flash, 0x7000, &byte, 1) == NORDRV_OK && byte == 0xFF);
    EXPECT(nordrv_poll(&flash) == NORDRV_RUNNING);
    EXPECT(nordrv_poll(&flash) == NORDRV_OK);

    /* With all BP bits set this chip drops a program, and neither BUSY nor WEL shows it. */
    send("\x06", 1);
    send("\x01\x1C", 2);
    EXPECT(nordrv_program(&flash, flash.size - 1, "", 1) == NORDRV_E_VERIFY);
    EXPECT(nordrv_release(&flash) == NORDRV_OK);
}
