/* Start-up from every state that an earlier program can leave. */
#include <stdio.h>

#include "rig.h"

enum {
    QE = 1,
    IN_QPI = 2,
    FOUR_BYTE = 4,
    WRAP = 8,
    LATENCY = 16,
    MODES = 32,
};

enum work {
    IDLE,
    WRITE_ENABLED,
    ASLEEP,
    ERASING,
    PROGRAMMING,
    WRITING_REGISTERS,
    ERASE_SUSPENDED,
    PROGRAM_SUSPENDED,
    PROGRAMMING_IN_SUSPEND,
    ERROR_HELD,
    ERROR_IN_SUSPEND,
    WORKS,
};

enum continuous {
    NOT_CONTINUOUS,
    DUAL_READ,
    QUAD_READ,
    DDR_READ,
    READS,
};

struct leftover {
    const char *part;
    char family; /* D, K or L */
    unsigned modes;
    enum work work;
    enum continuous read;
};

enum {
    DATA = 0x30000,
    ERASED = 0x10000,
    PROGRAMMED = 0x20000,
};

static bool is_possible(const struct leftover *state)
{
    bool can_read = state->work == IDLE || state->work == WRITE_ENABLED ||
                    state->work == ERASE_SUSPENDED || state->work == PROGRAM_SUSPENDED;
    if (state->read != NOT_CONTINUOUS && !can_read) {
        return false;
    }
    if (state->read == DUAL_READ
            ? state->modes & IN_QPI
            : state->read != NOT_CONTINUOUS && !(state->modes & (QE | IN_QPI))) {
        return false;
    }
    if (state->family == 'D') {
        return state->modes == 0 && state->work < ERASE_SUSPENDED && state->read == NOT_CONTINUOUS;
    }
    return state->family == 'L' || (!(state->modes & (IN_QPI | FOUR_BYTE)) &&
                                    state->work < ERROR_HELD && state->read != DDR_READ);
}

static void command(norsim_chip *chip, const struct leftover *state, const char *hex)
{
    send_on(chip, state->modes & IN_QPI ? 4 : 1, hex);
}

static void write_at(norsim_chip *chip, const struct leftover *state, const char *opcode,
                     uint32_t address, const char *data)
{
    char hex[64];
    snprintf(hex, sizeof hex, "%s%s %02X 00 00%s", opcode, state->modes & FOUR_BYTE ? " 00" : "",
             address >> 16, data);
    command(chip, state, "06");
    command(chip, state, hex);
}

static void leave_modes(norsim_chip *chip, const struct leftover *state)
{
    if (state->family == 'D') {
        return;
    }
    bool fl_l = state->family == 'L';
    unsigned cr1 = (state->modes & QE ? 2 : 0) | (fl_l ? 0 : 4);
    unsigned cr3 = (state->modes & WRAP ? 0x20 : 0x70) | (state->modes & LATENCY ? 5
                                                          : fl_l                 ? 8
                                                                                 : 0);
    char hex[32];
    snprintf(hex, sizeof hex, "01 00 %02X %s%02X", cr1, fl_l ? "60 " : "", cr3);
    send(chip, "50");
    send(chip, hex);
    if (state->modes & FOUR_BYTE) {
        send(chip, "B7");
    }
    if (state->modes & IN_QPI) {
        send(chip, "38");
    }
}

static void suspend(norsim_chip *chip, const struct leftover *state)
{
    command(chip, state, "75");
    norsim_wait(chip, 50000);
}

static bool erases(enum work work)
{
    return work == ERASING || work == ERASE_SUSPENDED || work == PROGRAMMING_IN_SUSPEND ||
           work == ERROR_IN_SUSPEND;
}

static bool programs(enum work work)
{
    return work == PROGRAMMING || work == PROGRAM_SUSPENDED || work == PROGRAMMING_IN_SUSPEND;
}

static void leave_work(norsim_chip *chip, const struct leftover *state)
{
    enum work work = state->work;
    if (erases(work)) {
        write_at(chip, state, "D8", ERASED, "");
        if (work != ERASING) {
            suspend(chip, state);
        }
    }
    if (programs(work)) {
        write_at(chip, state, "02", PROGRAMMED, " 1 2 3 4 5 6 7 8 9 A B C D E F");
        if (work == PROGRAM_SUSPENDED) {
            suspend(chip, state);
        }
    }
    if (work == ERROR_HELD || work == ERROR_IN_SUSPEND) {
        norsim_inject(chip, NORSIM_FAIL_PROGRAM, 0, 0);
        write_at(chip, state, "02", PROGRAMMED, " 00");
        norsim_wait(chip, 2000000);
    } else if (work == ASLEEP) {
        command(chip, state, "B9");
    } else if (work == WRITE_ENABLED || work == WRITING_REGISTERS) {
        command(chip, state, "06");
    }
    if (work == WRITING_REGISTERS) {
        command(chip, state, state->family == 'D' ? "01 04" : "01 04 00");
    }
}

static void leave_continuous_read(norsim_chip *chip, const struct leftover *state)
{
    static const uint8_t opcodes[] = {0, 0xBB, 0xEB, 0xED};
    static const uint8_t lanes[] = {0, NORSIM_X2, NORSIM_X4, NORSIM_X4 | NORSIM_DDR};
    uint8_t legacy = state->read == DUAL_READ ? 0 : 4;
    uint8_t byte = 0;
    norsim_op op = {
        .opcode = opcodes[state->read],
        .opcode_lanes = state->modes & IN_QPI ? 4 : 1,
        .address_bytes = state->modes & FOUR_BYTE ? 4 : 3,
        .address = DATA,
        .address_lanes = lanes[state->read],
        .has_mode = true,
        .mode = 0xA5,
        .dummy_clocks = state->modes & LATENCY ? 5
                        : state->family == 'L' ? 8
                                               : legacy,
        .data_lanes = lanes[state->read],
        .rx = &byte,
        .length = 1,
    };
    for (int i = 0; i < 2; i++, op.no_opcode = true) {
        norsim_execute(chip, &op);
        CHECK_EQ(byte, 0x5A);
    }
}

static void check_start(const struct leftover *state, struct controller controller, bool pull_down)
{
    test_context("%s, %s, modes %u, work %d, read %d, pull-down %d", state->part, controller.name,
                 state->modes, state->work, state->read, pull_down);
    norsim_config config = {.pull_down = pull_down};
    struct rig *rig = rig_new(state->part, &config);
    uint8_t data[300];
    uint8_t found[300];
    fill_random(data, sizeof data, 1);
    data[0] = 0x5A;
    norsim_poke(rig->chip, DATA, data, sizeof data);
    norsim_poke(rig->chip, ERASED, data, sizeof data);
    leave_modes(rig->chip, state);
    leave_work(rig->chip, state);
    if (state->read != NOT_CONTINUOUS) {
        leave_continuous_read(rig->chip, state);
    }
    if (state->work < ERROR_HELD) {
        check_no_finding(rig, NORSIM_ERROR);
    }
    rig_forget(rig);
    uint32_t register_wear = norsim_register_wear(rig->chip);

    int status = rig_init(rig, controller, NORDRV_POWERED);
    if ((state->modes & IN_QPI) && controller.lanes != 4) {
        CHECK_EQ(status, NORDRV_E_NO_CHIP);
        rig_forget(rig);
        status = rig_init(rig, QUAD, NORDRV_POWERED);
    }
    check_no_finding(rig, NORSIM_ERROR);
    CHECK_EQ(status, NORDRV_OK);
    CHECK(state->work == WRITING_REGISTERS || norsim_register_wear(rig->chip) == register_wear);
    rig_forget(rig);

    CHECK_EQ(nordrv_read(&rig->flash, DATA, found, sizeof found), NORDRV_OK);
    CHECK_BYTES(found, data, sizeof data);
    CHECK_EQ(nordrv_read(&rig->flash, ERASED, found, sizeof found), NORDRV_OK);
    if (erases(state->work)) {
        memset(data, 0xFF, sizeof data);
    }
    CHECK_BYTES(found, data, sizeof data);
    if (programs(state->work)) {
        CHECK_EQ(nordrv_read(&rig->flash, PROGRAMMED, found, 15), NORDRV_OK);
        CHECK_BYTES(found, "\1\2\3\4\5\6\7\10\11\12\13\14\15\16\17", 15);
    }
    CHECK_EQ(nordrv_erase(&rig->flash, 0, rig->flash.sector_size), NORDRV_OK);
    check_round_trip(rig, 0);
    check_no_finding(rig, NORSIM_WARNING);
}

static unsigned check_all_states(const char *part, char family)
{
    const struct controller controllers[] = {DUAL, PLAIN_SPI, QUAD, QPI_DDR};
    unsigned states = 0;
    for (unsigned i = 0; i < MODES * WORKS * READS; i++) {
        struct leftover state = {part, family, i % MODES, (enum work)(i / MODES % WORKS),
                                 (enum continuous)(i / MODES / WORKS)};
        if (!is_possible(&state)) {
            continue;
        }
        states++;
        /* In QPI every narrow port meets the same second of silence, which is slow to simulate. */
        size_t first = !(state.modes & IN_QPI) ? 0 : strcmp(part, "S25FL256L") == 0 ? 1 : 2;
        for (size_t c = first; c < COUNT(controllers); c++) {
            check_start(&state, controllers[c], false);
            check_start(&state, controllers[c], true);
        }
    }
    return states;
}

TEST(the_s25fl004d_starts_from_every_state)
{
    CHECK_EQ(check_all_states("S25FL004D", 'D'), 6);
}

TEST(starting_again_raises_no_warning)
{
    const norsim_part *part;
    for (size_t i = 0; (part = norsim_part_at(i)) != NULL; i++) {
        struct rig *rig = rig_start(norsim_part_name(part), NULL, QUAD);
        CHECK_EQ(rig_init(rig, QUAD, 0), NORDRV_OK);
        check_no_finding(rig, NORSIM_WARNING);
    }
}

TEST(the_s25fl1_k_starts_from_every_state)
{
    CHECK_EQ(check_all_states("S25FL116K-2013", 'K'), 120);
    CHECK_EQ(check_all_states("S25FL164K", 'K'), 120);
}

TEST(the_s25fl_l_starts_from_every_state)
{
    CHECK_EQ(check_all_states("S25FL128L", 'L'), 608);
    CHECK_EQ(check_all_states("S25FL256L", 'L'), 608);
}
