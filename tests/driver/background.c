/* Program and erase without blocking, with reads meanwhile. */
#include "rig.h"

static const uint8_t ZEROS[512];

static uint64_t timed_read(struct rig *rig, uint32_t address, const char *text)
{
    char found[4];
    uint64_t start = norsim_now_ns(rig->chip);
    CHECK_EQ(nordrv_read(&rig->flash, address, found, sizeof found), NORDRV_OK);
    CHECK_BYTES(found, text, sizeof found);
    return norsim_now_ns(rig->chip) - start;
}

TEST(back_to_back_reads_wait_under_200_us_and_do_not_starve_the_erase)
{
    const char *parts[] = {"S25FL116K", "S25FL116K-2013", "S25FL128L", "S25FL256L"};
    struct controller controllers[] = {SINGLE, QPI, QUAD};
    controllers[2].no_clock = true;
    for (size_t i = 0; i < COUNT(parts) * COUNT(controllers); i++) {
        struct rig *rig = rig_start(parts[i / 3], NULL, controllers[i % 3]);
        norsim_poke(rig->chip, 4096, "abc", 4);
        uint64_t start = norsim_now_ns(rig->chip);
        CHECK_EQ(nordrv_start_erase(&rig->flash, 0, 4096), NORDRV_OK);
        int status;
        do {
            CHECK(timed_read(rig, 4096, "abc") < 200000);
        } while ((status = nordrv_poll(&rig->flash)) == NORDRV_RUNNING);
        CHECK_EQ(status, NORDRV_OK);
        CHECK(norsim_now_ns(rig->chip) - start < 110000000); /* it takes 50 or 70 ms alone */
        CHECK_EQ(norsim_wear(rig->chip, 0), 1);
        check_no_finding(rig, NORSIM_WARNING);
    }
}

TEST(starting_and_polling_do_not_wait_for_the_chip)
{
    struct rig *rig = rig_start("S25FL256L", NULL, QUAD);
    uint64_t start = norsim_now_ns(rig->chip);
    CHECK_EQ(nordrv_start_erase(&rig->flash, 0, MIB), NORDRV_OK);
    CHECK_EQ(nordrv_poll(&rig->flash), NORDRV_RUNNING);
    CHECK(norsim_now_ns(rig->chip) - start < 20000);
}

TEST(a_caller_that_polls_late_sees_no_timeout)
{
    struct rig *rig = rig_start("S25FL116K", NULL, SINGLE);
    CHECK_EQ(nordrv_start_program(&rig->flash, 0, ZEROS, 512), NORDRV_OK);
    norsim_wait(rig->chip, 60000000000);
    CHECK_EQ(nordrv_poll(&rig->flash), NORDRV_RUNNING);
    CHECK_EQ(finish(rig), NORDRV_OK);
}

TEST(time_spent_suspended_does_not_count_against_the_limit)
{
    static uint8_t found[64 * KIB];
    struct rig *rig = rig_start("S25FL116K", NULL, SINGLE);
    CHECK_EQ(nordrv_start_program(&rig->flash, 0, ZEROS, 256), NORDRV_OK);
    for (int i = 0; i < 3; i++) {
        CHECK_EQ(nordrv_read(&rig->flash, MIB, found, sizeof found), NORDRV_OK);
        CHECK_EQ(nordrv_poll(&rig->flash), NORDRV_RUNNING);
    }
    CHECK_EQ(finish(rig), NORDRV_OK);
}

TEST(only_reads_outside_the_unfinished_part_are_served)
{
    struct rig *rig = rig_start("S25FL128L", NULL, QUAD);
    struct nordrv *flash = &rig->flash;
    uint8_t found[2];
    CHECK_EQ(nordrv_start_erase(flash, 4096, 8192), NORDRV_OK);
    CHECK_EQ(nordrv_read(flash, 4095, found, 2), NORDRV_E_BUSY);
    CHECK_EQ(nordrv_read(flash, 12287, found, 2), NORDRV_E_BUSY);
    CHECK_EQ(nordrv_read(flash, 16 * MIB, found, 2), NORDRV_E_RANGE);
    CHECK_EQ(nordrv_read(flash, 4096, found, 0), NORDRV_OK);
    CHECK_EQ(nordrv_read(flash, 4094, found, 2), NORDRV_OK);
    CHECK_EQ(nordrv_read(flash, 12288, found, 2), NORDRV_OK);
    CHECK_EQ(nordrv_program(flash, 0, ZEROS, 1), NORDRV_E_BUSY);
    CHECK_EQ(nordrv_start_erase(flash, 0, 4096), NORDRV_E_BUSY);
    CHECK_EQ(nordrv_region_erase(flash, 1), NORDRV_E_BUSY);
    CHECK_EQ(nordrv_region_program(flash, 1, 0, ZEROS, 1), NORDRV_E_BUSY);
    CHECK_EQ(nordrv_check_writable(flash, 0, 1), NORDRV_E_BUSY);
    CHECK_EQ(nordrv_protect(flash, NORDRV_BLOCKS, 0, 0), NORDRV_E_BUSY);
    CHECK_EQ(nordrv_sleep(flash), NORDRV_E_BUSY);
    CHECK_EQ(nordrv_release(flash), NORDRV_E_BUSY);
    norsim_wait(rig->chip, 60000000);
    CHECK_EQ(nordrv_poll(flash), NORDRV_RUNNING);
    CHECK_EQ(nordrv_read(flash, 4096, found, 2), NORDRV_OK);
    CHECK_EQ(finish(rig), NORDRV_OK);
    for (uint32_t sector = 0; sector < 4; sector++) {
        CHECK_EQ(norsim_wear(rig->chip, sector * 4096), sector == 1 || sector == 2);
    }
    check_no_finding(rig, NORSIM_WARNING);
}

TEST(a_read_of_the_page_being_programmed_waits_for_it)
{
    struct rig *rig = rig_start("S25FL116K", NULL, QUAD);
    norsim_poke(rig->chip, 256, "abc", 4);
    CHECK_EQ(nordrv_start_program(&rig->flash, 300, ZEROS, 200), NORDRV_OK);
    timed_read(rig, 256, "abc");
    CHECK_EQ(rig->sent[0x75], 0);
    CHECK_EQ(finish(rig), NORDRV_OK);
    check_no_finding(rig, NORSIM_WARNING);
}

TEST(a_read_that_starts_on_the_last_byte_of_that_page_waits_too)
{
    struct rig *rig = rig_start("S25FL116K", NULL, QUAD);
    norsim_poke(rig->chip, 511, "abc", 4);
    CHECK_EQ(nordrv_start_program(&rig->flash, 300, ZEROS, 200), NORDRV_OK);
    timed_read(rig, 511, "abc");
    CHECK_EQ(finish(rig), NORDRV_OK);
    check_no_finding(rig, NORSIM_WARNING);
}

TEST(a_chip_without_suspend_serves_a_read_between_steps)
{
    struct rig *rig = rig_start("S25FL004D", NULL, SINGLE);
    norsim_poke(rig->chip, 0, "abc", 4);
    CHECK_EQ(nordrv_start_erase(&rig->flash, 64 * KIB, 256 * KIB), NORDRV_OK);
    CHECK(timed_read(rig, 0, "abc") < 520000000);
    CHECK_EQ(finish(rig), NORDRV_OK);
    check_no_finding(rig, NORSIM_WARNING);
}

TEST(an_error_that_a_read_comes_upon_goes_to_the_next_poll)
{
    struct rig *rig = rig_start("S25FL128L", NULL, QPI);
    norsim_poke(rig->chip, MIB, "abc", 4);
    norsim_inject(rig->chip, NORSIM_FAIL_ERASE, 0, 0);
    CHECK_EQ(nordrv_start_erase(&rig->flash, 0, 8192), NORDRV_OK);
    norsim_wait(rig->chip, 300000000);
    timed_read(rig, MIB, "abc");
    timed_read(rig, MIB, "abc");
    CHECK_EQ(nordrv_poll(&rig->flash), NORDRV_E_FAILED);
    CHECK_EQ(nordrv_start_erase(&rig->flash, 0, 4096), NORDRV_OK);
    CHECK_EQ(finish(rig), NORDRV_OK);
}

TEST(a_write_that_ends_around_the_suspend_command_raises_no_finding)
{
    const char *parts[] = {"S25FL116K", "S25FL128L"};
    for (size_t i = 0; i < COUNT(parts); i++) {
        struct rig *rig = rig_start(parts[i], NULL, SINGLE);
        norsim_poke(rig->chip, MIB, "abc", 4);
        uint64_t page_ns = i == 0 ? 700000 : 300000;
        for (uint32_t page = 0; page < 600; page++) {
            CHECK_EQ(nordrv_start_program(&rig->flash, page * 256, ZEROS, 256), NORDRV_OK);
            norsim_wait(rig->chip, page_ns - page * 100);
            timed_read(rig, MIB, "abc");
            CHECK_EQ(finish(rig), NORDRV_OK);
        }
        check_no_finding(rig, NORSIM_WARNING);
    }
}

TEST(a_resume_that_is_lost_does_not_pass_for_a_finished_erase)
{
    const char *parts[] = {"S25FL116K", "S25FL128L"};
    for (size_t i = 0; i < COUNT(parts); i++) {
        struct rig *rig = rig_start(parts[i], NULL, QPI);
        uint8_t byte;
        CHECK_EQ(nordrv_start_erase(&rig->flash, 0, 4096), NORDRV_OK);
        rig->lost_opcode = 0x7A;
        CHECK_EQ(nordrv_read(&rig->flash, MIB, &byte, 1), NORDRV_OK);
        CHECK_EQ(finish(rig), NORDRV_E_TIMEOUT);
    }
}
