/* The shortcuts of the operation way in give what the same operations give clock by clock. */
#include "test.h"

#include "chip/chip.h"

#include <string.h>

enum {
    MOST_BYTES = 300,
    AREA = 3 * 4096, /* all traffic stays near it, so that reads meet what was written */
};

static void ignore_clock(struct nsi_observer *self, norsim_chip *chip,
                         const struct nsi_clock_event *event)
{
    (void)self;
    (void)chip;
    (void)event;
}

#define AT      .address_bytes = 3
#define DUAL_IO .address_lanes = NORSIM_X2, .data_lanes = NORSIM_X2, .has_mode = true
#define QUAD_IO .address_lanes = NORSIM_X4, .data_lanes = NORSIM_X4, .has_mode = true

/* Right for one family at least, and for some of its settings. */
static const norsim_op reads[] = {
    {0x03, AT},
    {0x13, .address_bytes = 4},
    {0x0B, AT, .dummy_clocks = 8},
    {0x3B, AT, .dummy_clocks = 8, .data_lanes = NORSIM_X2},
    {0x6B, AT, .dummy_clocks = 8, .data_lanes = NORSIM_X4},
    {0x6B, AT, .dummy_clocks = 8},
    {0xBB, AT, DUAL_IO},
    {0xEB, AT, QUAD_IO, .dummy_clocks = 4},
    {0xEB, AT, QUAD_IO, .dummy_clocks = 8},
    {0xEB, AT, QUAD_IO, .dummy_clocks = 8, .mode = 0xA5},
    {0x48, AT, .dummy_clocks = 8},
    {0x05},
};

/* Each is sent after 06h, or after 50h if it is a status write. */
static const norsim_op changes[] = {
    {0x02, AT, .tx = "\x12\x34\x56\x78", .length = 4},
    {0x20, AT},
    {0x01, .tx = "\x00\x02", .length = 2},
    {0x01, .tx = "\x00\x00", .length = 2},
    {0x77, .tx = "\x00\x00\x00\x00", .length = 4, .data_lanes = NORSIM_X4},
    {0x77, .tx = "\x00\x00\x00\x10", .length = 4, .data_lanes = NORSIM_X4},
    {0xFF, .tx = "\xFF", .length = 1},
    {0x75},
    {0x7A},
};

#define PICK(array, random) (array)[test_random(random) % (sizeof(array) / sizeof *(array))]

static void change(norsim_chip *chip, uint64_t random)
{
    static const uint32_t clocks_hz[] = {1000000, 25000000, 33333333, 60000000};
    uint32_t address = (uint32_t)(test_random(&random) % AREA);
    norsim_op op = PICK(changes, &random);
    op.address = address;
    switch (test_random(&random) % 12) {
    case 0:
        norsim_set_clock(chip, PICK(clocks_hz, &random));
        break;
    case 1:
        norsim_power_cycle(chip);
        break;
    case 2:
        norsim_inject(chip, NORSIM_FLIP, address, 0x10);
        break;
    case 3:
    case 4:
        norsim_wait_ready(chip);
        break;
    default:
        norsim_execute(chip, &(norsim_op){op.opcode == 0x01 ? 0x50 : 0x06});
        norsim_execute(chip, &op);
        norsim_wait(chip, test_random(&random) % 30000);
        break;
    }
}

static void read_both(norsim_chip *const chips[2], norsim_op op)
{
    uint8_t data[2][MOST_BYTES];
    for (unsigned i = 0; i < 2; i++) {
        op.rx = data[i];
        CHECK_EQ(norsim_execute(chips[i], &op), NORSIM_OK);
    }
    CHECK_BYTES(data[0], data[1], op.length);
    CHECK_EQ(norsim_now_ns(chips[0]), norsim_now_ns(chips[1]));
    CHECK_BYTES(&chips[0]->state->traffic, &chips[1]->state->traffic, sizeof(struct nsi_traffic));
    CHECK_BYTES(&chips[0]->store->tally, &chips[1]->store->tally, sizeof(struct nsi_tally));
}

/* Returns how many reads came where the one before could be repeated. */
static unsigned compare(const char *part, uint64_t seed)
{
    const norsim_config config = {.seed = seed, .busy_ppm = 10000, .quiet = true};
    norsim_chip *const chips[] = {norsim_new(part, &config), norsim_new(part, &config)};
    struct nsi_observer slow = {.clock = ignore_clock};
    nsi_observe(chips[1], &slow);
    uint64_t random = seed;
    unsigned repeats = 0;
    norsim_op op = reads[0];
    for (unsigned step = 0; step < 2000; step++) {
        uint64_t choice = test_random(&random);
        test_context("%s, seed %u, step %u", part, (unsigned)seed, step);
        if (choice % 4 == 0) {
            change(chips[0], choice);
            change(chips[1], choice);
        }
        op = choice % 5 == 0 ? PICK(reads, &random) : op;
        op.address = (uint32_t)(test_random(&random) % AREA) + (choice % 37 ? 0 : 1U << 23);
        op.length = test_random(&random) % (choice % 3 ? 12 : MOST_BYTES);
        repeats += chips[0]->state->repeat.byte_clocks != 0;
        read_both(chips, op);
    }
    norsim_free(chips[0]);
    norsim_free(chips[1]);
    return repeats;
}

TEST(runs_of_like_reads_agree_with_clock_by_clock_on_data_time_and_findings)
{
    for (size_t index = 0; norsim_part_at(index); index++) {
        CHECK(compare(norsim_part_at(index)->name, index + 1) > 100);
    }
}

TEST(a_chip_that_goes_missing_stops_answering_a_run_of_like_reads)
{
    for (size_t index = 0; norsim_part_at(index); index++) {
        norsim_chip *chip =
            norsim_new(norsim_part_at(index)->name, &(norsim_config){.quiet = true});
        uint8_t byte = 0;
        const norsim_op read = {0x03, AT, .rx = &byte, .length = 1};
        test_context("%s", norsim_part_at(index)->name);
        norsim_poke(chip, 0, "\x5A", 1);
        for (unsigned round = 0; round < 6; round++) {
            if (round == 3) {
                CHECK(chip->state->repeat.byte_clocks);
                norsim_inject(chip, NORSIM_MISSING, 0, 0);
            }
            CHECK_EQ(norsim_execute(chip, &read), NORSIM_OK);
            CHECK_EQ(byte, round < 3 ? 0x5A : 0xFF);
        }
        CHECK_EQ(norsim_count_rule(chip, "injected-fault"), 3);
        norsim_free(chip);
    }
}

/* ---- Write enable and polls ---- */

static void upset(norsim_chip *chip, uint64_t random)
{
    static const uint32_t clocks_hz[] = {1000000, 25000000, 50000000, 108000000, 120000000};
    static const uint8_t opcodes[] = {0x04, 0x30, 0x38, 0x50, 0x66, 0x75, 0x7A, 0xAB, 0xB9, 0xF5};
    uint8_t lanes = nsi_in_qpi(chip->state) ? NORSIM_X4 : NORSIM_X1;
    norsim_op op = {.opcode_lanes = lanes, .address_lanes = lanes, .data_lanes = lanes};
    switch (test_random(&random) % 16) {
    case 0:
        norsim_set_clock(chip, PICK(clocks_hz, &random));
        return;
    case 1:
        norsim_set_supply(chip, 0);
        norsim_wait(chip, 100000);
        norsim_set_supply(chip, 3300);
        norsim_wait(chip, test_random(&random) % 2000000);
        return;
    case 2:
        norsim_wait_ready(chip);
        return;
    case 3:
        norsim_inject(chip, NORSIM_FAIL_PROGRAM, 0, 0);
        return;
    case 4:
        norsim_execute(chip, &(norsim_op){0x50});
        norsim_execute(chip, &(norsim_op){0x01, .tx = "\x00\x02", .length = 2});
        return;
    case 5:
        norsim_execute(chip, &(norsim_op){0xBB, AT, DUAL_IO, .mode = 0xA5, .dummy_clocks = 8});
        return;
    case 6:
    case 7:
    case 8:
    case 9:
        op.opcode = PICK(opcodes, &random);
        break;
    default:
        op.opcode = 0x02;
        op.address_bytes = 3;
        op.tx = "\x00";
        op.length = 1;
        break;
    }
    norsim_execute(chip, &op);
}

/* Mostly right for the mode that the chip is in, and otherwise wrong in one thing. */
static norsim_op enable_or_poll(const norsim_chip *chip, uint64_t random)
{
    uint8_t lanes = nsi_in_qpi(chip->state) ? NORSIM_X4 : 0;
    bool polls = test_random(&random) % 3;
    static const uint8_t reads[] = {0x05, 0x05, 0x05, 0x05, 0x07, 0x15, 0x33, 0x35, 0x41, 0xA7};
    norsim_op op = {polls ? PICK(reads, &random) : 0x06, .opcode_lanes = lanes, .data_lanes = lanes,
                    .length = polls};
    unsigned flaw = (unsigned)(test_random(&random) % 40);
    op.no_opcode = flaw == 0;
    op.has_mode = flaw == 1;
    op.dummy_clocks = flaw == 2;
    op.length += flaw == 3;
    op.opcode_lanes = flaw == 4 ? NORSIM_X2 : lanes;
    op.data_lanes = flaw == 5 ? NORSIM_X2 : lanes;
    op.address_lanes = flaw == 6 ? 3 : lanes;
    op.tx = flaw == 7 ? "\x00\x00" : NULL;
    return op;
}

/* All but what describes the last frame. */
static void check_same_state(norsim_chip *const chips[2])
{
    static struct nsi_state states[2];
    for (unsigned i = 0; i < 2; i++) {
        memcpy(&states[i], chips[i]->state, sizeof states[i]);
        memset(&states[i].frame, 0, sizeof states[i].frame);
        memset(&states[i].repeat, 0, sizeof states[i].repeat);
        memset(states[i].data, 0, sizeof states[i].data);
    }
    CHECK_BYTES(&states[0], &states[1], sizeof states[0]);
    CHECK_BYTES(&chips[0]->store->tally, &chips[1]->store->tally, sizeof(struct nsi_tally));
}

/* Returns how many frames went past the decoder. */
static unsigned compare_polls(const char *part, uint64_t seed)
{
    const norsim_config config = {.seed = seed, .busy_ppm = 20000, .quiet = true};
    norsim_chip *const chips[] = {norsim_new(part, &config), norsim_new(part, &config)};
    struct nsi_observer slow = {.clock = ignore_clock};
    nsi_observe(chips[1], &slow);
    uint64_t random = seed;
    unsigned skipped = 0;
    for (unsigned step = 0; step < 20000; step++) {
        uint64_t choice = test_random(&random);
        test_context("%s, seed %u, step %u", part, (unsigned)seed, step);
        norsim_op op = enable_or_poll(chips[0], test_random(&random));
        uint8_t data[2][2] = {{0}};
        int results[2];
        for (unsigned i = 0; i < 2; i++) {
            if (choice % 5 == 0) {
                upset(chips[i], choice);
            }
            norsim_wait(chips[i], choice % 700);
            op.rx = choice % 41 ? data[i] : NULL;
            results[i] = norsim_execute(chips[i], &op);
        }
        CHECK_EQ(results[0], results[1]);
        CHECK_BYTES(data[0], data[1], sizeof data[0]);
        check_same_state(chips);
        skipped += chips[0]->state->frame.start_ns != chips[1]->state->frame.start_ns;
    }
    norsim_free(chips[0]);
    norsim_free(chips[1]);
    return skipped;
}

TEST(write_enables_and_polls_agree_with_clock_by_clock_in_every_state)
{
    for (size_t index = 0; norsim_part_at(index); index++) {
        CHECK(compare_polls(norsim_part_at(index)->name, index + 1) > 1000);
    }
}

TEST(a_poll_inside_another_frame_is_refused)
{
    norsim_chip *chip = norsim_new("S25FL116K", NULL);
    uint8_t status;
    norsim_select(chip);
    CHECK_EQ(norsim_execute(chip, &(norsim_op){0x05, .rx = &status, .length = 1}), NORSIM_E_STATE);
    norsim_free(chip);
}
