/* Read, program and erase. A program or erase is a job, done in steps of one command each. */
#include "nordrv_private.h"

#define CMD_FAST_READ 0x0BU
#define CMD_DDR_READ  0xEDU
#define CMD_PP        0x02U
#define CMD_QPP       (0x32U | WITH_QUAD_DATA)
#define CMD_4PP       0x12U
#define CMD_4QPP      (0x34U | WITH_QUAD_DATA)

static uint32_t read_lanes(const struct nordrv_private *own, bool quad)
{
    uint32_t offered = own->one_lane_only ? 0 : own->table[WORD(1)];
    if (quad && (offered & HAS_QUAD_IO)) {
        return 4;
    }
    return own->port.lanes >= 2 && (offered & HAS_DUAL_IO) ? 2 : 1;
}

void ndi_describe_read(struct nordrv *flash, bool quad, uint32_t code)
{
    struct nordrv_private *own = &flash->own;
    struct nordrv_op *read = &own->read;
    uint32_t lanes = read_lanes(own, quad);
    uint32_t opcode = CMD_FAST_READ;
    uint32_t mode_clocks = 0;
    uint32_t dummy_clocks = 8;
    if (lanes > 1) {
        uint32_t field = lanes == 4 ? own->table[WORD(3)] : own->table[WORD(4)] >> 16;
        opcode = read->ddr ? CMD_DDR_READ : field >> 8;
        mode_clocks = field >> 5 & 7;
        dummy_clocks = field & 31;
    }
    if (own->opcodes_4b) {
        opcode++; /* 0Ch, BCh, ECh and EEh each follow their 3-byte twin */
    }
    read->opcode = (uint8_t)opcode;
    uint32_t clocks = mode_clocks + (code != 0 ? code : dummy_clocks);
    read->has_mode = mode_clocks != 0;
    read->dummy_clocks = (uint8_t)(read->has_mode ? clocks - 8 / lanes : clocks);
    /* A whole mode byte of ones keeps every maker's chip out of continuous read. */
    read->mode = 0xFF;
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
    if ((own->family->traits & HAS_QPP) && own->read.data_lanes == 4 && own->lanes == 1) {
        return own->opcodes_4b ? CMD_4QPP : CMD_QPP;
    }
    return own->opcodes_4b ? CMD_4PP : CMD_PP;
}

/* Sizes are nested powers of two, so the best rate at each address makes the quickest mix. */
static uint32_t plan_erase(struct nordrv *flash, bool may_erase_chip)
{
    struct nordrv_private *own = &flash->own;
    uint32_t best_cost = UINT32_MAX;
    uint32_t opcode = 0;
    size_t count = may_erase_chip ? CHIP_ERASE_TYPE + 1 : CHIP_ERASE_TYPE;
    for (const struct nordrv_erase_type *type = own->erase; type < own->erase + count; type++) {
        if (type->size != 0 && type->size <= own->left && (own->address & (type->size - 1)) == 0) {
            uint32_t cost = type->typical_us / (type->size / PAGE);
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

void ndi_start_step(struct nordrv *flash, bool may_erase_chip)
{
    struct nordrv_private *own = &flash->own;
    uint32_t command = own->data != NULL ? plan_program(flash) : plan_erase(flash, may_erase_chip);
    if (command != CMD_CHIP_ERASE) {
        command |= ADDRESS(own->read.address_bytes);
    }
    ndi_command(flash, CMD_WREN);
    ndi_send(flash, command, own->address, own->data, own->data != NULL ? own->step : 0);
    own->seen_busy = ndi_status(flash) & SR1_WIP;
}

void ndi_finish_step(struct nordrv *flash)
{
    struct nordrv_private *own = &flash->own;
    /* A step is taken on trust only if its range is known to be open and it made the chip busy. */
    if (own->verify || !own->seen_busy || !ndi_knows_protection(flash)) {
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
        ndi_start_step(flash, true);
        if (own->seen_busy) {
            /* The tables' erase times are coarse, so polling starts at half of them. */
            ndi_delay(flash,
                      data != NULL ? own->typical_us * own->step / PAGE : own->typical_us / 2);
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
