/* The same test through a plain SPI port. In firmware, these three functions call the HAL. */
#include <string.h>

#include <nordrv.h>
#include <norsim/norsim.h>

static void select_chip(void *chip, bool selected)
{
    if (selected) {
        norsim_select(chip);
    } else {
        norsim_deselect(chip);
    }
}

static int transfer(void *chip, const void *tx, void *rx, size_t length)
{
    return norsim_transfer(chip, NORSIM_X1, tx, rx, length);
}

static void delay_us(void *chip, uint32_t us)
{
    norsim_wait(chip, us * 1000ULL);
}

int main(void)
{
    norsim_chip *chip = norsim_new("S25FL116K", NULL);
    struct nordrv_spi spi = {.select = select_chip,
                             .transfer = transfer,
                             .delay_us = delay_us,
                             .context = chip,
                             .clock_hz = 25000000};
    struct nordrv_port port = nordrv_spi_port(&spi);
    struct nordrv flash;
    char text[6];
    int failed = nordrv_init(&flash, &port, 0) || nordrv_erase(&flash, 0x1000, 4096) ||
                 nordrv_program(&flash, 0x10FE, "hello", 6) ||
                 nordrv_read(&flash, 0x10FE, text, 6) || strcmp(text, "hello") != 0 ||
                 norsim_count(chip, NORSIM_WARNING) != 0;
    norsim_free(chip);
    return failed;
}
