/* A port on plain select-and-transfer SPI. */
#include "nordrv.h"

static int execute(void *context, const struct nordrv_op *op)
{
    const struct nordrv_spi *spi = context;
    /* On one lane at a fixed clock the driver asks for no mode byte, and whole dummy bytes. */
    uint8_t header[1 + 4 + UINT8_MAX / 8];
    size_t length = 0;
    header[length++] = op->opcode;
    for (unsigned i = op->address_bytes; i > 0; i--) {
        header[length++] = (uint8_t)(op->address >> 8 * (i - 1));
    }
    for (unsigned i = op->dummy_clocks / 8U; i > 0; i--) {
        header[length++] = 0xFF;
    }
    spi->select(spi->context, true);
    int status = spi->transfer(spi->context, header, NULL, length);
    if (status == 0 && op->length != 0) {
        status = spi->transfer(spi->context, op->tx, op->rx, op->length);
    }
    spi->select(spi->context, false);
    return status;
}

static void delay_us(void *context, uint32_t us)
{
    const struct nordrv_spi *spi = context;
    spi->delay_us(spi->context, us);
}

static uint32_t now_us(void *context)
{
    const struct nordrv_spi *spi = context;
    return spi->now_us(spi->context);
}

struct nordrv_port nordrv_spi_port(struct nordrv_spi *spi)
{
    return (struct nordrv_port){
        .execute = execute,
        .delay_us = spi->delay_us != NULL ? delay_us : NULL,
        .now_us = spi->now_us != NULL ? now_us : NULL,
        .context = spi,
        .clock_hz = spi->clock_hz,
        .max_length = spi->max_length,
        .lanes = 1,
        .abilities = 0,
    };
}
