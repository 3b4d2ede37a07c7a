/* The operation way in. */
#include "script_test.h"

static uint8_t rx[8];

static norsim_chip *chip_with_data(const char *part)
{
    norsim_chip *chip = norsim_new(part, &(norsim_config){.quiet = true});
    norsim_poke(chip, 0x100, "\x12\x34\x56\x78\x9A\xBC\xDE\xF0", 8);
    CHECK_SCRIPT_ON(chip, "50\n01 00 02\nwait 2us\n");
    return chip;
}

/* Runs it, and expects this rule alone, or with NULL no warning or error. */
static void expect(norsim_chip *chip, norsim_op op, const char *rule)
{
    norsim_clear_findings(chip);
    CHECK_EQ(norsim_execute(chip, &op), NORSIM_OK);
    CHECK_EQ(norsim_count(chip, NORSIM_WARNING), rule != NULL);
    CHECK(!rule || norsim_count_rule(chip, rule) == 1);
}

#define READ_AT_100 .address_bytes = 3, .address = 0x100, .rx = rx, .length = 2
#define QUAD_IO     .address_lanes = NORSIM_X4, .data_lanes = NORSIM_X4

TEST(wrong_dummy_clocks_shift_the_data_and_are_named)
{
    norsim_chip *chip = chip_with_data("S25FL116K");
    expect(chip, (norsim_op){0x0B, READ_AT_100, .dummy_clocks = 8}, NULL);
    CHECK_BYTES(rx, "\x12\x34", 2);
    expect(chip, (norsim_op){0x0B, READ_AT_100, .dummy_clocks = 4}, "declared-dummy");
    CHECK_BYTES(rx, "\xF1\x23", 2);
    expect(chip, (norsim_op){0xEB, READ_AT_100, QUAD_IO, .has_mode = true, .dummy_clocks = 6},
           "declared-dummy");
    CHECK_BYTES(rx, "\x34\x56", 2);
    expect(chip, (norsim_op){0x06}, NULL);
    expect(chip,
           (norsim_op){0x02, .address_bytes = 3, .dummy_clocks = 8, .tx = "\x55", .length = 1},
           "declared-dummy");
    norsim_wait_ready(chip);
    CHECK_SCRIPT_ON(chip, "03 000000 read 2 = FF 55\n");
    norsim_free(chip);
}

TEST(the_same_clocks_under_other_names_raise_nothing)
{
    norsim_chip *chip = chip_with_data("S25FL116K");
    expect(chip, (norsim_op){0xEB, READ_AT_100, QUAD_IO, .dummy_clocks = 6}, NULL);
    CHECK_BYTES(rx, "\x12\x34", 2);
    expect(chip, (norsim_op){0x0B, READ_AT_100, .has_mode = true}, NULL);
    CHECK_BYTES(rx, "\x12\x34", 2);
    expect(chip, (norsim_op){0xAB, READ_AT_100}, NULL);
    CHECK_BYTES(rx, "\x14\x14", 2);
    expect(chip, (norsim_op){0xAB}, NULL);
    expect(chip, (norsim_op){0x77, .address_bytes = 3, QUAD_IO, .tx = "\x10", .length = 1}, NULL);
    expect(chip, (norsim_op){0x77, .dummy_clocks = 6, QUAD_IO, .tx = "\x20", .length = 1}, NULL);
    CHECK_SCRIPT_ON(chip, "33 read 1 = 20\n");
    expect(chip, (norsim_op){0x06}, NULL);
    expect(chip, (norsim_op){0x20, .tx = "\x00\x01\x00", .length = 3}, NULL);
    CHECK(norsim_busy(chip));
    norsim_free(chip);
}

TEST(a_wrong_address_length_is_named)
{
    norsim_chip *chip = chip_with_data("S25FL256L");
    expect(chip, (norsim_op){0x03, .address_bytes = 4, .address = 0x10000, .rx = rx, .length = 2},
           "declared-address");
    CHECK_BYTES(rx, "\x34\x56", 2);
    expect(chip, (norsim_op){0x13, .address_bytes = 3, .address = 0x1, .rx = rx, .length = 2},
           "declared-address");
    CHECK_BYTES(rx, "\xFF\x12", 2);
    expect(chip, (norsim_op){0x03, .rx = rx, .length = 4}, "declared-address");
    norsim_free(chip);
}

TEST(wrong_lanes_are_named)
{
    norsim_chip *chip = chip_with_data("S25FL256L");
    expect(chip, (norsim_op){0x0B, READ_AT_100, .dummy_clocks = 8, .data_lanes = NORSIM_X2},
           "declared-lanes");
    CHECK_BYTES(rx, "\x57\x5D", 2); /* 12h on IO1, with IO0 floating */
    expect(chip, (norsim_op){0xED, READ_AT_100, QUAD_IO, .has_mode = true, .dummy_clocks = 8},
           "declared-lanes");
    expect(chip, (norsim_op){0x9F, .opcode_lanes = NORSIM_X2, .dummy_clocks = 4}, "declared-lanes");
    expect(chip, (norsim_op){0x9F, .opcode_lanes = NORSIM_X4}, NULL);
    expect(chip, (norsim_op){0xFF, .opcode_lanes = NORSIM_X4, .dummy_clocks = 6}, NULL);
    expect(chip,
           (norsim_op){0xFF, .tx = "\xFF", .length = 1, .data_lanes = NORSIM_X4 | NORSIM_DDR,
                       .dummy_clocks = 7},
           NULL);
    expect(chip, (norsim_op){.no_opcode = true, READ_AT_100}, "declared-lanes");
    norsim_free(chip);
}

TEST(continuous_read_takes_operations_without_an_opcode)
{
    norsim_chip *chip = chip_with_data("S25FL116K");
    norsim_op op = {0xEB, READ_AT_100, QUAD_IO, .has_mode = true, .mode = 0x20, .dummy_clocks = 4};
    expect(chip, op, NULL);
    op.no_opcode = true;
    op.address = 0x104;
    expect(chip, op, NULL);
    CHECK_BYTES(rx, "\x9A\xBC", 2);
    expect(chip,
           (norsim_op){0x00, .opcode_lanes = NORSIM_X4, QUAD_IO, .address_bytes = 2,
                       .has_mode = true, .mode = 0x20},
           "declared-lanes");
    expect(chip, (norsim_op){.no_opcode = true, .tx = "\xFF\xFF", .length = 2}, NULL);
    expect(chip, (norsim_op){.no_opcode = true, .tx = "\xFF\xFF", .length = 2}, NULL);
    op.no_opcode = false;
    expect(chip, op, NULL);
    expect(chip, (norsim_op){0x9F, .rx = rx, .length = 3}, "continuous-read");
    norsim_free(chip);
}

TEST(an_impossible_operation_is_refused_and_sends_nothing)
{
    static const norsim_op bad[] = {
        {.opcode_lanes = 3},  {.address_lanes = 16}, {.data_lanes = 7},
        {.address_bytes = 5}, {.tx = rx, .rx = rx},
    };
    norsim_chip *chip = norsim_new("S25FL116K", &(norsim_config){.quiet = true});
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        CHECK_EQ(norsim_execute(chip, &bad[i]), NORSIM_E_ARGUMENT);
    }
    norsim_select(chip);
    CHECK_EQ(norsim_execute(chip, &(norsim_op){0x06}), NORSIM_E_STATE);
    CHECK_EQ(norsim_frame(chip, "\x06", 1, NULL, 0), NORSIM_E_STATE);
    CHECK_EQ(norsim_now_ns(chip), 0);
    norsim_free(chip);
}

TEST(a_repeated_read_sees_whatever_has_changed)
{
    static const char *const changes[][2] = {
        {"06\nC7\n", "busy"},          {"B9\nwait 3us\n", "asleep"},
        {"power off\n", "no-power"},   {"supply 2.5V\n", "no-power"},
        {"pin reset 0\n", "in-reset"}, {"clock 60MHz\n", "clock-too-fast"},
        {"B7\n", "declared-address"},  {"38\nwait 2us\n", "qpi-one-lane"},
    };
    for (size_t i = 0; i < sizeof changes / sizeof *changes; i++) {
        norsim_chip *chip = chip_with_data("S25FL256L");
        test_context("%s", changes[i][0]);
        expect(chip, (norsim_op){0x03, READ_AT_100}, NULL);
        uint64_t before_ns = norsim_now_ns(chip);
        norsim_poke(chip, 0x100, "\x00", 1);
        expect(chip, (norsim_op){0x03, READ_AT_100}, NULL);
        CHECK_BYTES(rx, "\x00\x34", 2);
        CHECK_EQ(norsim_now_ns(chip) - before_ns, 48 * 40);
        CHECK_SCRIPT_ON(chip, "%s", changes[i][0]);
        expect(chip, (norsim_op){0x03, READ_AT_100}, changes[i][1]);
        norsim_free(chip);
    }
}

TEST(a_repeated_read_keeps_the_address_rules)
{
    norsim_chip *chip = chip_with_data("S25FL256L");
    norsim_op op = {0x03, READ_AT_100};
    expect(chip, op, NULL);
    op.address = 0x1000102; /* three bytes cannot carry A24 */
    expect(chip, op, NULL);
    CHECK_BYTES(rx, "\x56\x78", 2);
    op.address = 0x5000;
    expect(chip, op, NULL);
    CHECK_BYTES(rx, "\xFF\xFF", 2);
    norsim_poke(chip, 0x5000, "\x11", 1);
    op.address = 0x4FFF;
    expect(chip, op, NULL);
    CHECK_BYTES(rx, "\xFF\x11", 2);

    CHECK_SCRIPT_ON(chip, "77 x4 000000 00\n");
    op = (norsim_op){0xEB, READ_AT_100, QUAD_IO, .has_mode = true, .dummy_clocks = 8};
    op.address = 0x107;
    for (unsigned i = 0; i < 2; i++) {
        expect(chip, op, NULL);
        CHECK_BYTES(rx, "\xF0\x12", 2);
    }
    norsim_free(chip);
}

TEST(a_repeated_read_with_other_buffers_is_judged_anew)
{
    norsim_chip *chip = chip_with_data("S25FL116K");
    norsim_op op = {0x3B, READ_AT_100, .dummy_clocks = 8, .data_lanes = NORSIM_X2};
    expect(chip, op, NULL);
    op.tx = rx;
    CHECK_EQ(norsim_execute(chip, &op), NORSIM_E_ARGUMENT);
    op.rx = NULL;
    expect(chip, op, "contention");
    norsim_free(chip);
}

TEST(ones_end_a_continuous_read_however_the_operation_names_them)
{
    static const norsim_op exits[] = {
        {.no_opcode = true, .tx = "\xFF\xFF\xFF\xFF", .length = 4, .data_lanes = NORSIM_X4},
        {.no_opcode = true, .address_bytes = 4, .address = UINT32_MAX, QUAD_IO},
        {0xFF, .opcode_lanes = NORSIM_X4, .address_bytes = 3, .address = UINT32_MAX, QUAD_IO},
    };
    for (size_t i = 0; i < sizeof exits / sizeof *exits; i++) {
        norsim_chip *chip = chip_with_data("S25FL116K");
        test_context("exit %zu", i);
        CHECK_SCRIPT_ON(chip, "EB x4 000100 20 dummy 4 read 1\n");
        expect(chip, exits[i], NULL);
        CHECK_SCRIPT_ON(chip, "9F read 1 = 01\n");
        norsim_free(chip);
    }
}
