#include "strict_chip.h"

#include "rig.h"

enum {
    BASIC = 0x10,
    BUSY_US = 500,
};

void strict_chip_set_word(struct strict_chip *chip, unsigned number, uint32_t word)
{
    for (unsigned i = 0; i < 4; i++) {
        chip->sfdp[BASIC + 4 * (number - 1) + i] = (uint8_t)(word >> 8 * i);
    }
}

struct strict_chip strict_chip_new(uint8_t maker, unsigned method, uint32_t word_16)
{
    static const uint32_t words[] = {
        0xFFF120E5, 0x07FFFFFF, 0x6B08EB44, 0xBB803B08, 0xFFFFFFEE, 0xFFFFFFFF, 0xFFFFFFFF,
        0x520F200C, 0xFF00D810, 0xFEC15A21, 0xD1146A81, 0x331663CC, 0xB030B030, 0x5CD5A2F7,
    };
    struct strict_chip chip = {.sfdp = "SFDP\x06\x01\x00\xFF"
                                       "\x00\x06\x01\x10\x10\x00\x00\xFF",
                               .maker = maker,
                               .method = method};
    for (unsigned i = 0; i < COUNT(words); i++) {
        strict_chip_set_word(&chip, i + 1, words[i]);
    }
    strict_chip_set_word(&chip, 15, 0xFF09F600 | method << 20);
    strict_chip_set_word(&chip, 16, 0x80C01000 | word_16);
    return chip;
}

static bool quad_enabled(const struct strict_chip *chip)
{
    switch (chip->method) {
    case 0:
        return true;
    case 2:
        return chip->sr1 & 0x40;
    case 3:
        return chip->sr2 & 0x80;
    default:
        return chip->sr2 & 0x02;
    }
}

static uint8_t answer(struct strict_chip *chip, const struct nordrv_op *op, size_t i)
{
    bool busy = chip->busy_us != 0 && !chip->suspended;
    switch (op->opcode) {
    case 0x05:
        return (uint8_t)(chip->sr1 | (chip->enabled_by == 0x06 ? 2 : 0) | (busy ? 1 : 0));
    case 0x35:
        CHECK(chip->method == 5 || chip->method == 6 || chip->maker == WINBOND);
        return chip->sr2;
    case 0x3F:
        CHECK_EQ(chip->method, 3);
        return chip->sr2;
    case 0x9F:
        return i == 0 ? chip->maker : 0x18;
    case 0x5A:
        return chip->sfdp[(op->address + i) % sizeof chip->sfdp];
    default:
        CHECK(!busy && (op->data_lanes != 4 || quad_enabled(chip)));
        chip->read_lanes = op->data_lanes;
        return 0xFF;
    }
}

static void obey(struct strict_chip *chip, const struct nordrv_op *op)
{
    const uint8_t *data = op->tx;
    if (op->opcode == 0x01) {
        CHECK(chip->enabled_by == 0x50 && op->length == 2 && chip->method != 6);
        chip->sr1 = data[0];
        chip->sr2 = data[1];
    } else if (op->opcode == 0x31) {
        CHECK(chip->enabled_by == 0x50 && op->length == 1 && chip->method == 6);
        chip->sr2 = data[0];
    } else if (op->address_bytes != 0) { /* a program or an erase */
        chip->busy_us = BUSY_US;
    } else if (op->opcode == 0xB0) {
        chip->suspended = true;
        chip->suspensions++;
    } else if (op->opcode == 0x30) {
        chip->suspended = false;
    }
    chip->enabled_by = op->opcode == 0x06 || op->opcode == 0x50 ? op->opcode : 0;
}

static int execute(void *context, const struct nordrv_op *op)
{
    bool heard = op->opcode_lanes == 1;
    for (size_t i = 0; op->rx != NULL && i < op->length; i++) {
        ((uint8_t *)op->rx)[i] = heard ? answer(context, op, i) : 0xFF;
    }
    if (heard && op->rx == NULL) {
        obey(context, op);
    }
    return 0;
}

static void delay_us(void *context, uint32_t us)
{
    struct strict_chip *chip = context;
    if (!chip->suspended) {
        chip->busy_us -= us < chip->busy_us ? us : chip->busy_us;
    }
}

void strict_chip_start(struct nordrv *flash, struct strict_chip *chip, uint32_t lanes)
{
    struct nordrv_port port = {.execute = execute,
                               .delay_us = delay_us,
                               .context = chip,
                               .clock_hz = 50000000,
                               .lanes = lanes};
    CHECK_EQ(nordrv_init(flash, &port, 0), NORDRV_OK);
}

bool strict_chip_suspends(struct strict_chip chip, bool erase, uint32_t address)
{
    struct nordrv flash;
    uint8_t byte;
    strict_chip_start(&flash, &chip, 1);
    CHECK_EQ(erase ? nordrv_start_erase(&flash, 0, 4096)
                   : nordrv_start_program(&flash, 0, "\xFF", 1),
             NORDRV_OK);
    CHECK_EQ(nordrv_read(&flash, address, &byte, 1), NORDRV_OK);
    int status;
    while ((status = nordrv_poll(&flash)) == NORDRV_RUNNING) {
    }
    CHECK_EQ(status, NORDRV_OK);
    CHECK(!chip.suspended);
    return chip.suspensions != 0;
}
