#include "choices.h"

#include "chip/bus/decoder.h"
#include "chip/core/chance.h"

#include <stdlib.h>

static const uint8_t all_lanes[] = {1, 2, 4, 1 | NORSIM_DDR, 2 | NORSIM_DDR, 4 | NORSIM_DDR};

static void fill(uint8_t *data, size_t length, uint64_t key)
{
    for (size_t i = 0; i < length; i++) {
        data[i] = (uint8_t)nsi_chance(key, i);
    }
}

void choose_chips(struct choices *choices, norsim_chip **chips, size_t count)
{
    size_t parts = 0;
    while (norsim_part_at(parts)) {
        parts++;
    }
    /* Past the list is the generic part. Parts with QPI have most states, and come more often.
     */
    const norsim_part *part = norsim_part_at(choose(choices, (uint32_t)parts + 1));
    if (part && !nsi_command_for(part, NSI_DOES_ENTER_QPI) && choose(choices, 2)) {
        part = norsim_part_at(choose(choices, (uint32_t)parts + 1));
    }
    norsim_config config = {.quiet = true};
    config.seed = choose(choices, 256);
    config.timing = choose(choices, 3);
    config.busy_ppm = choose(choices, 2) ? 200 : 0;
    config.pull_down = rarely(choices, 4);
    if (part && rarely(choices, 4)) {
        config.options = part->options;
    }
    uint8_t data[1024];
    fill(data, sizeof data, config.seed);
    for (size_t i = 0; i < count; i++) {
        chips[i] = part ? norsim_new(part->name, &config)
                        : norsim_new_generic(0xEF4016, 4 << 20, NULL, 0, &config);
        if (!chips[i] || norsim_poke(chips[i], 0, data, sizeof data) != NORSIM_OK) {
            abort();
        }
    }
}

static uint8_t choose_opcode(struct choices *choices, const norsim_chip *chip)
{
    static const uint8_t common[] = {0x06, 0x06, 0x06, 0x50, 0x01, 0x05, 0x02, 0x20, 0x03, 0x0B,
                                     0xEB, 0xED, 0xBB, 0x6B, 0x75, 0x7A, 0xAB, 0x30, 0x38, 0x66};
    if (chip->state->armed & NSI_ARMED_RESET && choose(choices, 2)) {
        return 0x99;
    }
    if (chip->state->armed & NSI_ARMED_VOLATILE && choose(choices, 2)) {
        return 0x01;
    }
    if (choose(choices, 2)) {
        return CHOOSE_FROM(choices, common);
    }
    uint8_t opcode = (uint8_t)choose(choices, 256);
    for (bool known = !rarely(choices, 16); known && !nsi_find_command(chip->part, opcode);) {
        opcode = (uint8_t)(opcode * 5 + 1);
    }
    return opcode;
}

static uint32_t choose_address(struct choices *choices, const norsim_chip *chip)
{
    static const uint32_t bases[] = {0, 0, 0, 0, 0x1000, 0x10000, 0x800000, 0xFFFFFF00};
    uint32_t base = rarely(choices, 8) ? chip->size - 256 : CHOOSE_FROM(choices, bases);
    return base + choose(choices, 2) * 256 + choose(choices, choose(choices, 4) ? 256 : 6);
}

static void shape(norsim_op *op, const norsim_chip *chip, const struct nsi_command *command)
{
    const struct nsi_state *state = chip->state;
    op->opcode_lanes = nsi_phase_lanes(state, NORSIM_X1);
    op->address_lanes = nsi_phase_lanes(state, command->address_lanes);
    op->data_lanes = nsi_phase_lanes(state, command->data_lanes);
    op->address_bytes =
        command->address == NSI_ADDR_3OR4 ? state->modes.address_bytes : command->address;
    op->has_mode = command->continues;
    op->dummy_clocks = command->dummy;
    if (command->latency) {
        op->dummy_clocks = nsi_latency_now(state, command)->dummy[state->modes.latency];
    }
}

static void spoil(struct choices *choices, norsim_op *op)
{
    switch (choose(choices, 8)) {
    case 0:
        op->opcode_lanes = CHOOSE_FROM(choices, all_lanes);
        break;
    case 1:
        op->address_lanes = CHOOSE_FROM(choices, all_lanes);
        break;
    case 2:
        op->data_lanes = CHOOSE_FROM(choices, all_lanes);
        break;
    case 3:
        op->address_bytes = (uint8_t)choose(choices, 5);
        break;
    case 4:
        op->dummy_clocks = (uint8_t)choose(choices, 17);
        break;
    case 5:
        op->has_mode = !op->has_mode;
        break;
    case 6:
        op->no_opcode = !op->no_opcode;
        break;
    default:
        op->length = choose(choices, 4);
        break;
    }
}

/* Mostly values that leave the chip usable, and that turn on quad mode and its relatives. */
static void choose_register_data(struct choices *choices, uint8_t *data)
{
    static const uint8_t sr1[] = {0x00, 0x00, 0x80, 0x04, 0x24};
    static const uint8_t cr2[] = {0x60, 0x60, 0xE0, 0x68, 0x61, 0x64, 0x72, 0x0A};
    data[0] = CHOOSE_FROM(choices, sr1);
    data[1] = rarely(choices, 4) ? 0x00 : 0x02;
    data[2] = CHOOSE_FROM(choices, cr2);
}

norsim_op choose_op(struct choices *choices, const norsim_chip *chip, uint8_t data[LONGEST_DATA])
{
    static const uint8_t modes[] = {0xFF, 0x00, 0xA5, 0xA0, 0x20};
    norsim_op op = {.no_opcode = chip->state->continuous};
    op.opcode = op.no_opcode ? chip->state->continuous : choose_opcode(choices, chip);
    const struct nsi_command *command = &chip->family->commands[op.opcode];
    shape(&op, chip, command);
    op.address = op.address_bytes ? choose_address(choices, chip) : 0;
    op.mode = op.has_mode ? CHOOSE_FROM(choices, modes) : 0xFF;

    bool reads = command->read || command->kind == NSI_CMD_READ;
    if (reads || command->kind == NSI_CMD_PROGRAM) {
        op.length = 1 + choose(choices, rarely(choices, 8) ? LONGEST_DATA : 12);
    } else {
        op.length = command->min_data + choose(choices, command->max_data - command->min_data + 1U);
    }
    while (rarely(choices, 6)) {
        spoil(choices, &op);
    }
    if (reads != rarely(choices, 32)) {
        op.rx = data;
    } else {
        fill(data, op.length, choose(choices, 256));
        op.tx = data;
        if (op.opcode == 0x01 && !rarely(choices, 16)) {
            choose_register_data(choices, data);
        }
    }
    return op;
}
