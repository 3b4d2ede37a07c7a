/* Read, program and erase. A program or erase is a job, done in steps of one command each. */
#include "nordrv_private.h"

#define CMD_FAST_READ 0x0BU
#define CMD_DDR_READ  0xEDU
#define CMD_PP        0x02U
#define CMD_QPP       (0x32U | WITH_QUAD_DATA)
#define CMD_4PP       0x12U
#define CMD_4QPP      (0x34U | WITH_QUAD_DATA)

void ndi_describe_read(struct nordrv *flash, uint32_t lanes, uint32_t code)
{
    struct nordrv_private *own = &flash->own;
    struct nordrv_op *read = &own->read;
    /* As in the table: the opcode, above three bits of mode clocks and five of dummy clocks. */
    uint32_t field = CMD_FAST_READ << 8 | 8;
    if (lanes == 4 && (own->table[WORD(1)] & HAS_QUAD_IO)) {
        field = own->table[WORD(3)];
    } else if (lanes > 1 && (own->table[WORD(1)] & HAS_DUAL_IO)) {
        field = own->table[WORD(4)] >> 16;
        lanes = 2;
    } else {
        lanes = 1;
    }
    uint32_t clocks = (field >> 5 & 7) + (code != 0 ? code : field & 31);
    /* A whole mode byte of ones keeps every maker's chip out of continuous read. */
    read->has_mode = field & 0xE0;
    read->mode = 0xFF;
    read->dummy_clocks = (uint8_t)(read->has_mode ? clocks - 8 / lanes : clocks);
    /* Each 4-byte opcode follows its 3-byte one. */
    read->opcode = (uint8_t)((read->ddr ? CMD_DDR_READ : field >> 8) + own->opcodes_4b);
    read->opcode_lanes = own->lanes;
    read->address_bytes = own->opcodes_4b ? 4 : own->address_bytes;
    read->address_lanes = (uint8_t)lanes;
    read->data_lanes = (uint8_t)lanes;
}

int nordrv_read(struct nordrv *flash, uint32_t address, void *data, size_t length)
{
    if (flash->own.read_meanwhile != NULL) {
        return flash->own.read_meanwhile(flash, address, data, length);
    }
    ndi_begin(flash);
    if (ndi_check_range(flash, address, length) == 0 && length != 0) {
        ndi_transfer(flash, ARRAY_READ, address, data, length);
    }
    return flash->own.error;
}

void ndi_check_step(struct nordrv *flash, uint32_t read_command)
{
    struct nordrv_private *own = &flash->own;
    uint8_t found[64];
    for (uint32_t i = 0; i < own->step; i++) {
        if (i % sizeof found == 0) {
            ndi_transfer(flash, read_command, own->address + i, found,
                         lesser(own->step - i, sizeof found));
        }
        if (own->error != 0) {
            return;
        }
        uint8_t byte = found[i % sizeof found];
        uint8_t wanted = 0xFF;
        if (own->data != NULL) {
            wanted = own->verify ? own->data[i] : own->data[i] & byte;
        }
        if (byte != wanted) {
            own->error = NORDRV_E_VERIFY;
        }
    }
}

static uint32_t plan_program(struct nordrv *flash)
{
    struct nordrv_private *own = &flash->own;
    uint32_t room = flash->page_size - (own->address & (flash->page_size - 1));
    own->step = lesser(lesser(room, own->left), own->port.max_length);
    own->typical_us = own->page_us;
    /* QPP is for quad reads outside QPI, which has no QPP and needs none. */
    if (own->family == FAMILY_FL_L && own->read.data_lanes > own->lanes + 1) {
        return own->opcodes_4b ? CMD_4QPP : CMD_QPP;
    }
    return own->opcodes_4b ? CMD_4PP : CMD_PP;
}

/* Sizes are nested powers of two, so the best rate at each address makes the quickest mix. */
static uint32_t plan_erase(struct nordrv *flash)
{
    struct nordrv_private *own = &flash->own;
    uint32_t best_cost = UINT32_MAX;
    uint32_t opcode = 0;
    for (const struct nordrv_erase_type *type = own->erase; type < own->erase + 5; type++) {
        uint32_t mask = type->size - 1;
        if (mask < own->left && (own->address & mask) == 0) {
            uint32_t cost = type->typical_us / (type->size / 256);
            if (cost < best_cost) {
                best_cost = cost;
                opcode = type->opcode;
                own->step = type->size;
                own->typical_us = type->typical_us;
            }
        }
    }
    return opcode;
}

void ndi_start_step(struct nordrv *flash)
{
    struct nordrv_private *own = &flash->own;
    uint32_t command = own->data != NULL ? plan_program(flash) : plan_erase(flash);
    if (command != CMD_CHIP_ERASE) {
        command |= ADDRESS(own->read.address_bytes);
    }
    ndi_command(flash, CMD_WREN);
    ndi_send(flash, command, own->address, own->data, own->data != NULL ? own->step : 0);
    own->seen_busy = ndi_register(flash, REG_SR1) & SR1_WIP;
}

void ndi_finish_step(struct nordrv *flash)
{
    struct nordrv_private *own = &flash->own;
    /* A step is taken on trust only if its range was open and it made the chip busy. Of other
     * makers' chips neither the protection nor the error bits are known. */
    if (own->verify || !own->seen_busy || own->family == FAMILY_OTHER) {
        ndi_command(flash, CMD_WRDI); /* an ignored write can leave WEL set */
        ndi_check_step(flash, ARRAY_READ);
    }
    own->address += own->step;
    if (own->data != NULL) {
        own->data += own->step;
    }
    own->left -= own->step;
    if (own->left == 0) {
        ndi_check_present(flash);
    }
}

static int run_job(struct nordrv *flash, uint32_t address, const void *data, size_t length)
{
    struct nordrv_private *own = &flash->own;
    ndi_open_job(flash, address, data, length);
    while (own->error == 0 && own->left != 0) {
        ndi_start_step(flash);
        if (own->seen_busy) {
            /* The tables' erase times are coarse, so polling starts at half of them. */
            ndi_delay(flash,
                      data != NULL ? own->typical_us * own->step / 256 : own->typical_us / 2);
            ndi_wait(flash, own->typical_us);
        }
        ndi_finish_step(flash);
    }
    return own->error;
}

int nordrv_program(struct nordrv *flash, uint32_t address, const void *data, size_t length)
{
    return data == NULL ? NORDRV_E_ARGUMENT : run_job(flash, address, data, length);
}

int nordrv_erase(struct nordrv *flash, uint32_t address, size_t length)
{
    return run_job(flash, address, NULL, length);
}
