/* Program and erase: what is sent, and that nothing lost is called a success. */
#include "rig.h"

static const uint8_t ZEROS[600];

TEST(bad_ranges_are_refused_before_any_traffic)
{
    struct rig *rig = rig_start("S25FL116K", NULL, SINGLE);
    struct nordrv *flash = &rig->flash;
    uint8_t found[2];
    CHECK_EQ(nordrv_read(flash, 2 * MIB - 1, found, 2), NORDRV_E_RANGE);
    CHECK_EQ(nordrv_read(flash, UINT32_MAX, found, 2), NORDRV_E_RANGE);
    CHECK_EQ(nordrv_read(flash, 1, found, SIZE_MAX), NORDRV_E_RANGE);
    CHECK_EQ(nordrv_program(flash, 2 * MIB, ZEROS, 1), NORDRV_E_RANGE);
    CHECK_EQ(nordrv_program(flash, 0, NULL, 4096), NORDRV_E_ARGUMENT);
    CHECK_EQ(nordrv_start_program(flash, 0, NULL, 4096), NORDRV_E_ARGUMENT);
    CHECK_EQ(nordrv_erase(flash, 2 * MIB - 4096, 8192), NORDRV_E_RANGE);
    CHECK_EQ(nordrv_erase(flash, 256, 4096), NORDRV_E_ALIGNMENT);
    CHECK_EQ(nordrv_start_erase(flash, 0, 4095), NORDRV_E_ALIGNMENT);
    CHECK_EQ(nordrv_read(flash, 2 * MIB, NULL, 0), NORDRV_OK);
    CHECK_EQ(nordrv_program(flash, 7, ZEROS, 0), NORDRV_OK);
    CHECK_EQ(nordrv_start_program(flash, 7, ZEROS, 0), NORDRV_OK);
    CHECK_EQ(nordrv_erase(flash, 0, 0), NORDRV_OK);
    CHECK_EQ(nordrv_poll(flash), NORDRV_OK);
    CHECK_EQ(rig->operations, 0);
}

TEST(an_erase_takes_the_quickest_mix)
{
    /* From 28 KiB to 164 KiB: a sector, a half block, a block, a half block, a sector. */
    struct rig *rig = rig_start("S25FL128L", NULL, SINGLE);
    CHECK_EQ(nordrv_erase(&rig->flash, 28 * KIB, 136 * KIB), NORDRV_OK);
    CHECK(rig->sent[0x20] == 2 && rig->sent[0x52] == 2 && rig->sent[0xD8] == 1);
    for (uint32_t at = 0; at < 192 * KIB; at += 4 * KIB) {
        CHECK_EQ(norsim_wear(rig->chip, at), at >= 28 * KIB && at < 164 * KIB);
    }
    /* 256 blocks take 69 s, and the chip erase 70 s. */
    CHECK_EQ(nordrv_erase(&rig->flash, 0, 16 * MIB), NORDRV_OK);
    CHECK(rig->sent[0xC7] == 0 && rig->sent[0xD8] == 257);

    /* 32 blocks take 16 s, and the chip erase 11.2 s; but that cannot be suspended. */
    const char *parts[] = {"S25FL116K", "S25FL116K-2013"};
    for (size_t i = 0; i < COUNT(parts); i++) {
        rig = rig_start(parts[i], &(norsim_config){.timing = NORSIM_MAX}, SINGLE);
        CHECK_EQ(nordrv_start_erase(&rig->flash, 0, 2 * MIB), NORDRV_OK);
        CHECK_EQ(finish(rig), NORDRV_OK);
        CHECK_EQ(nordrv_erase(&rig->flash, 0, 2 * MIB), NORDRV_OK);
        CHECK(rig->sent[0xC7] == 1 && rig->sent[0xD8] == 32);
    }
}

TEST(the_s25fl256l_gets_53h_for_a_half_block_and_stays_in_3_byte_mode)
{
    struct rig *rig = rig_start("S25FL256L", NULL, SINGLE);
    CHECK_EQ(nordrv_erase(&rig->flash, 24 * MIB, 32 * KIB), NORDRV_OK);
    CHECK_EQ(rig->sent[0x53], 1);
    CHECK_EQ(norsim_wear(rig->chip, 24 * MIB), 1);
    CHECK_EQ(ask(rig->chip, 0x15) & 1, 0);
}

TEST(a_page_at_typical_timing_takes_four_frames)
{
    const char *parts[] = {"S25FL116K", "S25FL256L"};
    for (size_t i = 0; i < COUNT(parts); i++) {
        struct rig *rig = rig_start(parts[i], NULL, QUAD);
        CHECK_EQ(nordrv_program(&rig->flash, 0, ZEROS, 256), NORDRV_OK);
        uint32_t one_page = rig->operations;
        CHECK_EQ(nordrv_program(&rig->flash, 256, ZEROS, 512), NORDRV_OK);
        CHECK_EQ(rig->operations, 2 * one_page + 4);
        CHECK_EQ(rig->sent[i == 0 ? 0x02 : 0x34], 3);
    }
}

TEST(a_write_that_never_reaches_the_chip_is_an_error)
{
    const uint8_t opcodes[] = {0x06, 0x02, 0xD8};
    const char *parts[] = {"S25FL004D", "S25FL116K", "S25FL128L"};
    for (size_t i = 0; i < COUNT(opcodes) * COUNT(parts); i++) {
        struct rig *rig = rig_start(parts[i / 3], NULL, SINGLE);
        norsim_poke(rig->chip, 64 * KIB - 1, ZEROS, 1);
        rig->lost_opcode = opcodes[i % 3];
        if (rig->lost_opcode != 0xD8) {
            CHECK_EQ(nordrv_program(&rig->flash, 0, ZEROS, 300), NORDRV_E_VERIFY);
            CHECK_EQ(nordrv_start_program(&rig->flash, 0, ZEROS, 300), NORDRV_OK);
        } else {
            CHECK_EQ(nordrv_erase(&rig->flash, 0, 64 * KIB), NORDRV_E_VERIFY);
            CHECK_EQ(nordrv_start_erase(&rig->flash, 0, 64 * KIB), NORDRV_OK);
        }
        CHECK_EQ(finish(rig), NORDRV_E_VERIFY);
        CHECK_EQ(ask(rig->chip, 0x05), 0x00);
    }
}

TEST(a_latched_error_is_reported_and_cleared)
{
    const struct controller controllers[] = {SINGLE, QPI};
    for (size_t i = 0; i < COUNT(controllers); i++) {
        struct rig *rig = rig_start("S25FL256L", NULL, controllers[i]);
        norsim_inject(rig->chip, NORSIM_FAIL_PROGRAM, 0, 0);
        CHECK_EQ(nordrv_program(&rig->flash, 0, ZEROS, 512), NORDRV_E_FAILED);
        norsim_inject(rig->chip, NORSIM_FAIL_ERASE, 0, 0);
        CHECK_EQ(nordrv_erase(&rig->flash, 0, 4096), NORDRV_E_FAILED);
        norsim_inject(rig->chip, NORSIM_FAIL_ERASE, 0, 0);
        CHECK_EQ(nordrv_start_erase(&rig->flash, 0, 4096), NORDRV_OK);
        CHECK_EQ(finish(rig), NORDRV_E_FAILED);
        CHECK_EQ(nordrv_poll(&rig->flash), NORDRV_OK);
        check_round_trip(rig, 8192);
    }
}

TEST(verify_catches_what_the_chip_does_not_tell)
{
    struct rig *rig = rig_start("S25FL116K", NULL, QUAD);
    CHECK_EQ(rig_init(rig, QUAD, NORDRV_VERIFY), NORDRV_OK);
    norsim_inject(rig->chip, NORSIM_STUCK_AT_1, 599, 0x10);
    CHECK_EQ(nordrv_program(&rig->flash, 0, ZEROS, 600), NORDRV_E_VERIFY);
    CHECK_EQ(nordrv_program(&rig->flash, 0, "\1", 1), NORDRV_E_VERIFY);
    norsim_inject(rig->chip, NORSIM_STUCK_AT_0, 4095, 0x01);
    CHECK_EQ(nordrv_erase(&rig->flash, 0, 4096), NORDRV_E_VERIFY);
}

TEST(without_verify_a_program_over_old_data_ands_at_any_timing)
{
    for (uint32_t timing = NORSIM_TYPICAL; timing <= NORSIM_INSTANT; timing++) {
        struct rig *rig = rig_start("S25FL116K", &(norsim_config){.timing = timing}, SINGLE);
        uint8_t found;
        CHECK_EQ(nordrv_program(&rig->flash, 0, "\x3C", 1), NORDRV_OK);
        CHECK_EQ(nordrv_program(&rig->flash, 0, "\x0F", 1), NORDRV_OK);
        CHECK_EQ(nordrv_read(&rig->flash, 0, &found, 1), NORDRV_OK);
        CHECK_EQ(found, 0x0C);
    }
}

TEST(a_chip_that_hangs_times_out_and_is_not_read_afterwards)
{
    struct controller no_clock = SINGLE;
    no_clock.no_clock = true;
    for (int i = 0; i < 4; i++) {
        struct rig *rig = rig_start("S25FL128L", NULL, i == 3 ? no_clock : SINGLE);
        uint8_t byte;
        norsim_inject(rig->chip, NORSIM_HANG, 0, 0);
        uint64_t start = norsim_now_ns(rig->chip);
        int status = i == 0   ? nordrv_erase(&rig->flash, 0, 4096)
                     : i == 1 ? nordrv_program(&rig->flash, 0, ZEROS, 1)
                              : nordrv_start_program(&rig->flash, 0, ZEROS, 1);
        while (i >= 2 && (status = nordrv_poll(&rig->flash)) == NORDRV_RUNNING) {
        }
        CHECK_EQ(status, NORDRV_E_TIMEOUT);
        CHECK(norsim_now_ns(rig->chip) - start < (i == 0 ? 2000000000U : 20000000U));
        CHECK_EQ(nordrv_read(&rig->flash, 8192, &byte, 1), NORDRV_E_TIMEOUT);
    }
}

TEST(a_chip_that_someone_else_keeps_busy_is_not_written)
{
    struct rig *rig = rig_start("S25FL116K", NULL, SINGLE);
    send(rig->chip, "06");
    send(rig->chip, "20 00 10 00");
    CHECK_EQ(nordrv_program(&rig->flash, 0, ZEROS, 1), NORDRV_E_NO_CHIP);
}

static int call(struct rig *rig, int which)
{
    static const uint8_t password[8] = "secret!";
    struct nordrv *flash = &rig->flash;
    int status;
    switch (which) {
    case 0:
        return nordrv_program(flash, 200, ZEROS, 100);
    case 1:
        return nordrv_erase(flash, 0, 8192);
    case 2:
        status = nordrv_start_program(flash, 200, ZEROS, 100);
        return status != NORDRV_OK ? status : finish(rig);
    case 3:
        return nordrv_protect(flash, NORDRV_BLOCKS, 0, 64 * KIB);
    case 4:
        return nordrv_protect(flash, NORDRV_BLOCKS_STORED, 0, 64 * KIB);
    case 5:
        return nordrv_protect(flash, NORDRV_POINTER, 0, 4096);
    case 6:
        return nordrv_region_program(flash, 2, 0, ZEROS, 16);
    case 7:
        return nordrv_region_erase(flash, 1);
    case 8:
        return nordrv_region_lock_forever(flash, 1, NORDRV_FOREVER);
    case 9:
        return nordrv_guard_registers(flash, NORDRV_GUARD_POWER_CYCLE);
    case 10:
        return nordrv_password_set_forever(flash, password, true, NORDRV_FOREVER);
    default:
        return nordrv_nvlock(flash);
    }
}

enum {
    CALLS = 12
};

static struct rig *start_secure(bool pull_down, struct controller controller)
{
    norsim_config config = {.options = NORSIM_HIGH_SECURITY, .pull_down = pull_down};
    return rig_start("S25FL256L", &config, controller);
}

TEST(a_port_failure_at_any_point_is_reported_and_ends_the_traffic)
{
    for (int i = 0; i < 2 * CALLS; i++) {
        struct controller controller = i % 2 ? QPI : PLAIN_SPI;
        struct rig *rig = start_secure(false, controller);
        CHECK_EQ(call(rig, i / 2), NORDRV_OK);
        uint32_t operations = rig->operations;
        for (uint32_t at = 1; at <= operations; at++) {
            rig = start_secure(false, controller);
            test_context("call %d, %s, operation %u", i / 2, controller.name, at);
            rig->fail_at = at;
            CHECK_EQ(call(rig, i / 2), NORDRV_E_PORT);
            CHECK_EQ(call(rig, 0), NORDRV_E_PORT);
            CHECK_EQ(rig->operations, at);
        }
    }
}

TEST(a_port_failure_at_any_point_of_start_up_is_reported)
{
    for (uint32_t at = 1;; at++) {
        struct rig *rig = rig_new("S25FL256L", NULL);
        rig->fail_at = at;
        int status = rig_init(rig, QPI, 0);
        if (rig->operations < at) {
            CHECK(status == NORDRV_OK && at > 30);
            break;
        }
        CHECK_EQ(status, NORDRV_E_PORT);
        CHECK_EQ(rig->operations, at);
    }
}

TEST(a_chip_that_vanishes_at_any_point_never_gives_success)
{
    for (int i = 0; i < 2 * CALLS; i++) {
        struct rig *rig = start_secure(i % 2, QUAD);
        CHECK_EQ(call(rig, i / 2), NORDRV_OK);
        uint32_t operations = rig->operations;
        for (uint32_t at = 1; at <= operations; at++) {
            rig = start_secure(i % 2, QUAD);
            test_context("call %d, pull-down %d, operation %u", i / 2, i % 2, at);
            rig->vanish_at = at;
            CHECK(call(rig, i / 2) < 0);
        }
    }
}

/* Returns false if the call ended before operation `at`. */
static bool write_over_a_power_cycle(struct rig *rig, bool erases, bool verifies, uint32_t at)
{
    static uint8_t old[4 * KIB];
    static uint8_t wanted[4 * KIB];
    static uint8_t found[4 * KIB];
    fill_random(erases ? old : wanted, sizeof old, 1);
    memset(erases ? wanted : old, 0xFF, sizeof old);
    norsim_poke(rig->chip, 0, old, sizeof old);
    rig_forget(rig);
    rig->cycle_at = at;
    size_t length = erases ? sizeof wanted : 300;
    int status = erases ? nordrv_erase(&rig->flash, 0, length)
                        : nordrv_program(&rig->flash, 0, wanted, length);
    bool torn = norsim_count_rule(rig->chip, "power-cut") != 0;
    if (status == NORDRV_OK && (verifies || !torn)) {
        norsim_peek(rig->chip, 0, found, length);
        CHECK_BYTES(found, wanted, length);
    }
    return rig->operations >= at;
}

/* A power cycle ends quad mode, QPI and the latency code, which the read-back depends on. */
TEST(a_chip_that_alone_loses_power_at_any_point_gives_no_false_success)
{
    static const char *const parts[] = {"S25FL116K", "S25FL256L"};
    const struct controller controllers[] = {SINGLE, DUAL, QUAD, QPI, DDR};
    for (unsigned i = 0; i < 16 * COUNT(controllers); i++) {
        const norsim_config config = {.pull_down = i & 2, .quiet = true};
        bool going = true;
        for (uint32_t at = 1; going; at++) {
            struct rig *rig = rig_new(parts[i & 1], &config);
            test_context("case %u, operation %u", i, at);
            CHECK_EQ(rig_init(rig, controllers[i / 16], i & 4 ? NORDRV_VERIFY : 0), NORDRV_OK);
            going = write_over_a_power_cycle(rig, i & 8, i & 4, at);
        }
    }
}
