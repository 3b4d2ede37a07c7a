/* Frames, errors and waiting. */
#include "nordrv_private.h"

int ndi_fail(struct nordrv *flash, int error)
{
    if (flash->own.error == 0) {
        flash->own.error = error;
    }
    return flash->own.error;
}

int ndi_begin(struct nordrv *flash)
{
    struct nordrv_private *own = &flash->own;
    if (own->error > NORDRV_E_PORT) {
        own->error = own->refusal;
    }
    return own->error;
}

void ndi_delay(struct nordrv *flash, uint32_t us)
{
    const struct nordrv_port *port = &flash->own.port;
    if (flash->own.error != 0) {
        return;
    }
    if (port->delay_us != NULL) {
        port->delay_us(port->context, us);
        return;
    }
    /* One tick more, since the first may be nearly over. */
    uint32_t start = port->now_us(port->context);
    while (port->now_us(port->context) - start <= us) {
    }
}

void ndi_transfer(struct nordrv *flash, uint32_t command, uint32_t address, void *data,
                  size_t length)
{
    struct nordrv_private *own = &flash->own;
    struct nordrv_op *op = &own->read;
    uint32_t limit_mhz = own->limit_mhz;
    if (command != ARRAY_READ) {
        op = &own->command;
        op->opcode = (uint8_t)command;
        op->opcode_lanes = own->lanes;
        op->address_bytes = command & WITH_ADDRESS ? own->address_bytes : command >> 8 & 7;
        op->address_lanes = own->lanes;
        op->dummy_clocks = command & WITH_LATENCY ? own->latency : (uint8_t)(command >> 16);
        op->data_lanes = command & WITH_QUAD_DATA ? 4 : own->lanes;
        limit_mhz = lesser(limit_mhz, COMMAND_MHZ);
    }
    op->clock_hz = lesser(own->port.clock_hz, limit_mhz * MHZ);
    uintptr_t at = (uintptr_t)data; /* a number, since it may be NULL */
    do {
        uint32_t piece = lesser((uint32_t)length, own->port.max_length);
        op->address = address;
        op->length = piece;
        op->rx = command & INCOMING ? (void *)at : NULL;
        op->tx = command & INCOMING ? NULL : (void *)at;
        if (own->error == 0 && own->port.execute(own->port.context, op) != 0) {
            own->error = NORDRV_E_PORT;
        }
        address += piece;
        at += piece;
        length -= piece;
    } while (length != 0);
}

void ndi_command(struct nordrv *flash, uint32_t command)
{
    ndi_transfer(flash, command, 0, NULL, 0);
}

void ndi_switch(struct nordrv *flash, uint32_t command)
{
    ndi_command(flash, command);
    ndi_delay(flash, SWITCH_US);
}

void ndi_switch_address_mode(struct nordrv *flash, uint32_t command)
{
    ndi_switch(flash, CMD_WREN);
    ndi_switch(flash, command);
    ndi_switch(flash, CMD_WRDI);
}

uint32_t ndi_get(struct nordrv *flash, uint32_t command, uint32_t address)
{
    uint8_t bytes[4] = {0xFF, 0, 0, 0};
    uint32_t length = (command >> 24) + 1;
    ndi_transfer(flash, command | INCOMING, address, bytes, length);
    uint32_t answer = 0;
    for (uint32_t i = 0; i < length; i++) {
        answer = answer << 8 | bytes[i];
    }
    return answer;
}

uint32_t ndi_status(struct nordrv *flash)
{
    return ndi_get(flash, CMD_RDSR1, 0);
}

uint32_t ndi_register(struct nordrv *flash, const struct ndi_register *which)
{
    if (flash->own.lanes == 4 && which->qpi_address != 0) {
        return ndi_get(flash, CMD_RDAR, RDAR_VOLATILE + which->qpi_address);
    }
    return ndi_get(flash, which->read, 0);
}

bool ndi_busy(struct nordrv *flash)
{
    const struct ndi_family *family = flash->own.family;
    if (!(ndi_status(flash) & SR1_WIP)) {
        return false;
    }
    if (family->error_bits != 0 &&
        (ndi_register(flash, &family->error_register) & family->error_bits)) {
        ndi_command(flash, CMD_CLSR);
        ndi_fail(flash, NORDRV_E_FAILED);
    }
    return flash->own.error == 0;
}

void ndi_wait(struct nordrv *flash, uint32_t typical_us)
{
    for (uint32_t polls = 64 * PATIENCE; ndi_busy(flash); polls--) {
        if (polls == 0) {
            flash->own.error = NORDRV_E_TIMEOUT;
        }
        ndi_delay(flash, typical_us / 64 + 1);
    }
}

uint32_t ndi_short_time_us(uint32_t field)
{
    static const uint8_t units_us[] = {[1] = 1, [2] = 8, [3] = 64};
    uint32_t count = (field & 31) + 1;
    uint32_t unit = field >> 5 & 3;
    /* Unit 0 is 128 ns, a little over an eighth of a microsecond. */
    return unit == 0 ? count / 8 + 2 : count * units_us[unit];
}
