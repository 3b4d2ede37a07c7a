/* Joins the nordrv driver to a norsim chip, for tests on the host. Link both libraries.
 *
 *     struct nordrv_port port = norsim_nordrv_port(chip);
 *     nordrv_init(&flash, &port, 0);
 */
#ifndef NORSIM_NORDRV_PORT_H
#define NORSIM_NORDRV_PORT_H

#include <string.h>

#include <nordrv.h>
#include <norsim/norsim.h>

static inline int norsim_nordrv_execute(void *context, const struct nordrv_op *op)
{
    norsim_chip *chip = (norsim_chip *)context;
    unsigned rate = op->ddr ? (unsigned)NORSIM_DDR : 0U;
    norsim_op frame;
    memset(&frame, 0, sizeof frame);
    frame.opcode = op->opcode;
    frame.opcode_lanes = op->opcode_lanes;
    frame.address_bytes = op->address_bytes;
    frame.address_lanes = (uint8_t)(op->address_lanes | rate);
    frame.address = op->address;
    frame.has_mode = op->has_mode;
    frame.mode = op->mode;
    frame.dummy_clocks = op->dummy_clocks;
    frame.data_lanes = (uint8_t)(op->data_lanes | rate);
    /* Copied as a pair, these would be one wide load that stalls on the driver's two stores. */
    if (op->rx != NULL) {
        frame.rx = op->rx;
    } else {
        frame.tx = op->tx;
    }
    frame.length = op->length;
    int status = norsim_set_clock(chip, op->clock_hz);
    return status != NORSIM_OK ? status : norsim_execute(chip, &frame);
}

static inline void norsim_nordrv_delay_us(void *chip, uint32_t us)
{
    norsim_wait((norsim_chip *)chip, (uint64_t)us * 1000);
}

static inline uint32_t norsim_nordrv_now_us(void *chip)
{
    return (uint32_t)(norsim_now_ns((norsim_chip *)chip) / 1000);
}

/* One lane at 25 MHz. To match another controller, change `lanes`, `abilities`, `clock_hz` or
 * `max_length` before nordrv_init(). The port sets the chip's clock for each operation. */
static inline struct nordrv_port norsim_nordrv_port(norsim_chip *chip)
{
    struct nordrv_port port;
    memset(&port, 0, sizeof port);
    port.execute = norsim_nordrv_execute;
    port.delay_us = norsim_nordrv_delay_us;
    port.now_us = norsim_nordrv_now_us;
    port.context = chip;
    port.clock_hz = 25000000;
    port.lanes = 1;
    return port;
}

#endif
