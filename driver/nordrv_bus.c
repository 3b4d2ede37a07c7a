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

void ndi_switch(struct nordrv *flash, uint32_t opcodes)
{
    for (; opcodes != 0; opcodes >>= 8) {
        ndi_command(flash, opcodes & 0xFF);
        ndi_delay(flash, SWITCH_US);
    }
}

uint32_t ndi_get(struct nordrv *flash, uint32_t command, uint32_t address)
{
    uint8_t bytes[4] = {0xFF, 0, 0, 0};
    ndi_transfer(flash, command | INCOMING, address, bytes, (command >> 24) + 1);
    return ndi_word(bytes);
}

uint32_t ndi_register(struct nordrv *flash, unsigned which)
{
    static const uint8_t opcodes[] = {CMD_RDSR1, 0x07, 0x35, 0x15, CMD_RDCR3};
    /* QPI has only RDSR1 (FL-L 8.1.2). */
    bool by_address = flash->own.lanes == 4 && which != REG_SR1;
    return ndi_get(flash, by_address ? CMD_RDAR : opcodes[which], 0x800000U + which);
}

bool ndi_busy(struct nordrv *flash)
{
    if (!(ndi_register(flash, REG_SR1) & SR1_WIP)) {
        return false;
    }
    /* An error holds WIP until it is cleared (FL-L 8.1.4.1). */
    if (flash->own.family == FAMILY_FL_L && (ndi_register(flash, REG_SR2) & SR2_ERRORS)) {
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
    /* The units are 128 ns, 1 us, 8 us and 64 us. */
    return (((field & 31) + 1) << 3 * (field >> 5 & 3)) / 8 + ((field & 0x60) == 0 ? 2 : 0);
}
