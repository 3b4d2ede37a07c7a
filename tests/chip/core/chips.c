/* Making chips, time, and the back door. */
#include "script_test.h"

#include <stdlib.h>
#include <string.h>

TEST(names_and_ordering_numbers_match_in_any_case)
{
    static const char *const good[][2] = {
        {"s25fl116k", "S25FL116K"},         {"S25fl116k-2013", "S25FL116K-2013"},
        {"S25FL256LAGMFI001", "S25FL256L"}, {"s25fl128ldpnfv01", "S25FL128L"},
        {"S25FL004D0LMFI013", "S25FL004D"}, {"GM25FL116K0XMFI010", "GM25FL116K"},
    };
    static const char *const bad[] = {"",
                                      "S25FL",
                                      "S25FL116",
                                      "S25FL116KX",
                                      "S25FL256S",
                                      "S25FL256LAG",
                                      "S25FL256LAGMFI0011",
                                      "S25FL256LAGMFI009",
                                      "S25FL256LAG-FI001",
                                      "S25FL256L0XMFI001",
                                      "S25FL256LAGMF_001",
                                      "S25FL256LAGMFI00-",
                                      "S25FL116K-20130"};
    for (size_t i = 0; i < sizeof good / sizeof *good; i++) {
        unsigned options = 99;
        const norsim_part *part = norsim_find_part(good[i][0], &options);
        CHECK(part && strcmp(norsim_part_name(part), good[i][1]) == 0 && options == 0);
    }
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        test_context("%s", bad[i]);
        CHECK(!norsim_new(bad[i], NULL));
    }
    CHECK(!norsim_new(NULL, NULL));
}

TEST(the_list_of_parts_ends_and_each_name_finds_its_own_part)
{
    size_t count = 0;
    for (const norsim_part *part; (part = norsim_part_at(count)); count++) {
        test_context("%s", norsim_part_name(part));
        CHECK(norsim_find_part(norsim_part_name(part), NULL) == part);
    }
    CHECK(count > 0 && !norsim_part_at(count + 1) && !norsim_part_at(SIZE_MAX));
}

TEST(an_option_or_timing_that_does_not_exist_is_refused)
{
    CHECK(!norsim_new("S25FL116K-2013", &(norsim_config){.options = NORSIM_QUAD_FIXED}));
    CHECK(!norsim_new("S25FL116K", &(norsim_config){.options = NORSIM_HIGH_SECURITY}));
    CHECK(!norsim_new("S25FL256L", &(norsim_config){.timing = 3}));
    norsim_free(NULL);
}

TEST(a_chip_lives_in_uninitialised_memory_of_the_callers)
{
    const norsim_part *part = norsim_find_part("S25FL004D", NULL);
    size_t size = norsim_memory_size(part);
    char *memory = malloc(size);
    memset(memory, 0xA5, size);
    CHECK_EQ(norsim_memory_size(NULL), 0);
    CHECK(!norsim_init(memory, size - 1, part, NULL) && !norsim_init(memory + 1, size, part, NULL));
    CHECK(!norsim_init(NULL, size, part, NULL) && !norsim_init(memory, size, NULL, NULL));
    CHECK(!norsim_init(memory, size, part, &(norsim_config){.options = NORSIM_QUAD_FIXED}));
    norsim_chip *chip = norsim_init(memory, size, part, NULL);
    CHECK_SCRIPT_ON(chip, "03 07FFFE read 2 = FF FF\n06\n02 07FFFF 12\nwait ready\n"
                          "03 07FFFE read 2 = FF 12\n");
    norsim_free(chip);
    free(memory);
}

TEST(chips_do_not_share_state)
{
    norsim_chip *a = norsim_new("S25FL116K", NULL);
    norsim_chip *b = norsim_new("S25FL116K", NULL);
    CHECK_SCRIPT_ON(a, "06\n02 000000 12\n");
    CHECK_SCRIPT_ON(b, "05 read 1 = 00\nwait 1ms\n03 000000 read 1 = FF\n");
    CHECK(norsim_busy(a) && !norsim_busy(b));
    norsim_free(a);
    norsim_free(b);
}

TEST(time_follows_the_clock_without_drift)
{
    norsim_chip *chip = norsim_new("S25FL116K", NULL);
    norsim_frame(chip, "\x05", 1, NULL, 1);
    CHECK_EQ(norsim_now_ns(chip), 16 * 40);
    CHECK_EQ(norsim_set_clock(chip, 0), NORSIM_E_ARGUMENT);
    CHECK_EQ(norsim_set_clock(chip, 108000000), NORSIM_OK);
    for (unsigned i = 0; i < 1080; i++) {
        norsim_dummy(chip, 1);
    }
    CHECK_EQ(norsim_now_ns(chip), 640 + 10000);
    norsim_free(chip);
}

TEST(a_chip_works_after_twenty_years_and_time_never_wraps)
{
    const uint64_t twenty_years_ns = UINT64_C(20) * 366 * 86400 * 1000000000;
    norsim_chip *chip = norsim_new("S25FL116K", NULL);
    norsim_wait(chip, twenty_years_ns);
    CHECK_SCRIPT_ON(chip, "06\n20 000000\nwait 49998us\n05 read 1 = 03\n05 read 1 = 00\n06\nC7\n");
    norsim_wait(chip, UINT64_MAX);
    norsim_wait(chip, UINT64_MAX);
    CHECK(norsim_now_ns(chip) > twenty_years_ns);
    CHECK_SCRIPT_ON(chip, "05 read 1 = 00\n06\n02 000000 12\nwait ready\n03 000000 read 1 = 12\n");
    norsim_free(chip);
}

TEST(busy_times_scale_by_option)
{
    CHECK_SCRIPT_WITH(&(struct script_setup){.config.busy_ppm = 1000},
                      "part S25FL164K\n06\nC7\nwait 63998us\n05 read 1 = 03\n05 read 1 = 00\n");
}

TEST(waiting_for_a_chip_that_will_never_be_ready_fails)
{
    norsim_chip *chip = norsim_new("S25FL116K", NULL);
    norsim_power_off(chip);
    CHECK_EQ(norsim_wait_ready(chip), NORSIM_E_NEVER);
    norsim_power_on(chip);
    CHECK_EQ(norsim_wait_ready(chip), NORSIM_OK);
    CHECK_EQ(norsim_now_ns(chip), 10000000);
    norsim_free(chip);
}

TEST(peek_and_poke_reach_the_cells_and_check_their_range)
{
    static uint8_t data[10000];
    static uint8_t back[sizeof data + 2];
    uint64_t random = 1;
    for (size_t i = 0; i < sizeof data; i++) {
        data[i] = (uint8_t)test_random(&random);
    }
    norsim_chip *chip = norsim_new("S25FL116K", NULL);
    CHECK_EQ(norsim_poke(chip, 4000, data, sizeof data), NORSIM_OK);
    CHECK_EQ(norsim_peek(chip, 3999, back, sizeof back), NORSIM_OK);
    CHECK(back[0] == 0xFF && back[sizeof back - 1] == 0xFF);
    CHECK_BYTES(back + 1, data, sizeof data);
    CHECK_EQ(norsim_now_ns(chip), 0);
    CHECK_SCRIPT_ON(chip, "03 000FA0 read 1 = %02X\n", data[0]);

    CHECK_EQ(norsim_peek(chip, 0x1FFFFF, back, 1), NORSIM_OK);
    CHECK_EQ(norsim_peek(chip, 0x1FFFFF, back, 2), NORSIM_E_RANGE);
    CHECK_EQ(norsim_poke(chip, UINT32_MAX, back, 2), NORSIM_E_RANGE);
    CHECK_EQ(norsim_weak_cells(chip, 1, back, SIZE_MAX), NORSIM_E_RANGE);
    CHECK_EQ(norsim_set_wear(chip, 0x200000, 1, 1), NORSIM_E_RANGE);
    CHECK(!norsim_protected(chip, 0x200000) && norsim_wear(chip, 0x200000) == 0);
    norsim_free(chip);
}

TEST(only_the_fl_l_has_reset_inputs)
{
    norsim_chip *chip = norsim_new("S25FL116K", NULL);
    CHECK_EQ(norsim_set_control(chip, NORSIM_RESET, false), NORSIM_E_ARGUMENT);
    CHECK_EQ(norsim_set_control(chip, (enum norsim_control)7, false), NORSIM_E_ARGUMENT);
    CHECK_EQ(norsim_set_control(chip, NORSIM_WP, false), NORSIM_OK);
    norsim_free(chip);
}

TEST(each_status_has_its_own_words)
{
    for (int status = NORSIM_E_IO; status <= NORSIM_OK; status++) {
        CHECK(strcmp(norsim_strerror(status), norsim_strerror(status + 1)) != 0);
    }
    CHECK(strcmp(norsim_strerror(-1000), "unknown status") == 0);
    CHECK(strcmp(norsim_version(), NORSIM_VERSION) == 0);
}

TEST(a_bit_can_stick_the_other_way_later_and_a_stuck_bit_is_not_weak)
{
    static const uint8_t sound[4096];
    uint8_t weak[sizeof sound];
    norsim_chip *chip = norsim_new("S25FL116K", NULL);
    CHECK_SCRIPT_ON(chip, "fault stuck-0 001000 0F\nfault stuck-1 001000 03\n"
                          "03 001000 read 1 = F3\n06\n02 000000 00\npower cycle\n");
    norsim_weak_cells(chip, 0, weak, sizeof weak);
    CHECK(weak[0]);
    CHECK_SCRIPT_ON(chip, "fault stuck-0 000000 FF\n");
    norsim_weak_cells(chip, 0, weak, sizeof weak);
    CHECK_BYTES(weak, sound, sizeof weak);
    norsim_free(chip);
}

TEST(a_supply_that_goes_on_falling_keeps_counting_tpd)
{
    CHECK_SCRIPT("part S25FL116K\nsupply 1V\nwait 6us\nsupply 0.5V\nwait 4us\nsupply 3V\n"
                 "wait ready\n9F read 1 = 01\n");
}
