/* 002-00497 table 37 and 002-00124 table 45: 100,000 cycles a sector, and 1,000 for a security
 * region or the non-volatile registers. */
#include "bus.h"
#include "test.h"

static void write_status(norsim_chip *chip, uint8_t value)
{
    bus_start_status_write(chip, &value, 1);
    CHECK(bus_poll(chip));
}

TEST(each_erase_counts_for_every_sector_that_it_covers)
{
    norsim_chip *chip = bus_chip("S25FL116K", 0);
    bus_program(chip, BLOCK, "x", 1);
    CHECK_EQ(norsim_wear(chip, BLOCK), 0);
    bus_erase(chip, BLOCK + SECTOR + 7);
    bus_start(chip, 0xD8, BLOCK, NULL, 0);
    norsim_wait_ready(chip);
    bus_command(chip, 0x06);
    bus_command(chip, 0xC7);
    norsim_wait_ready(chip);
    norsim_power_cycle(chip);
    for (uint32_t at = 0; at < 2 << 20; at += SECTOR) {
        test_context("0x%X", (unsigned)at);
        CHECK_EQ(norsim_wear(chip, at), 1 + (at / BLOCK == 1) + (at == BLOCK + SECTOR));
    }
    norsim_free(chip);
}

TEST(an_erase_that_is_ignored_does_not_count)
{
    norsim_chip *chip = bus_chip("S25FL116K", 0);
    norsim_frame(chip, "\x20\x00\x00\x00", 4, NULL, 0);
    write_status(chip, 0x1C);
    bus_erase(chip, 0);
    CHECK_EQ(norsim_wear(chip, 0), 0);
    norsim_free(chip);
}

TEST(the_first_erase_past_the_rating_is_a_warning_and_still_works)
{
    static const char *const parts[] = {"S25FL004D", "S25FL116K", "S25FL116K-2013", "S25FL256L"};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        test_context("%s", parts[i]);
        norsim_chip *chip = norsim_new(parts[i], &(norsim_config){.wear = 99999, .quiet = true});
        for (int erases = 1; erases <= 2; erases++) {
            norsim_poke(chip, 0, "x", 1);
            bus_start(chip, 0xD8, 0, NULL, 0);
            CHECK(bus_poll(chip));
            CHECK_EQ(bus_read_byte(chip, 0), 0xFF);
            CHECK_EQ(norsim_wear(chip, 0), 99999 + erases);
            CHECK_EQ(norsim_count_rule(chip, "worn-out"), erases - 1);
            CHECK_EQ(norsim_count(chip, NORSIM_WARNING), erases - 1);
        }
        CHECK_EQ(norsim_wear(chip, BLOCK), 99999);
        norsim_free(chip);
    }
}

TEST(one_worn_sector_is_found_by_any_erase_that_covers_it)
{
    norsim_chip *chip = bus_chip("S25FL128L", 0);
    CHECK_EQ(norsim_set_wear(chip, 9 * SECTOR + 1, 1, 100000), NORSIM_OK);
    CHECK_EQ(norsim_set_wear(chip, 16 << 20, 1, 1), NORSIM_E_RANGE);
    bus_erase(chip, 8 * SECTOR);
    CHECK_EQ(norsim_count_rule(chip, "worn-out"), 0);
    bus_start(chip, 0xD8, 0, NULL, 0);
    CHECK_EQ(norsim_count_rule(chip, "worn-out"), 1);
    norsim_free(chip);
}

TEST(registers_and_security_regions_are_rated_for_1000_cycles)
{
    static const char *const parts[] = {"S25FL116K", "S25FL128L"};
    static const uint32_t regions[] = {0x1000, 0x100};
    for (size_t i = 0; i < 2; i++) {
        norsim_chip *chip = bus_chip(parts[i], 0);
        for (int cycle = 1; cycle <= 1001; cycle++) {
            test_context("%s, cycle %d", parts[i], cycle);
            write_status(chip, cycle % 2 ? 0x04 : 0x00);
            bus_start(chip, 0x44, regions[i], NULL, 0);
            CHECK(bus_poll(chip));
            CHECK_EQ(norsim_register_wear(chip), cycle);
            CHECK_EQ(norsim_count_rule(chip, "worn-out"), cycle > 1000 ? 2 : 0);
        }
        norsim_free(chip);
    }
}

/* The notes under the two tables differ. */
TEST(rewriting_the_same_value_wears_the_fl_l_but_not_the_fl1_k)
{
    static const char *const parts[] = {"S25FL116K", "S25FL128L"};
    for (size_t i = 0; i < 2; i++) {
        norsim_chip *chip = bus_chip(parts[i], 0);
        write_status(chip, 0x04);
        write_status(chip, 0x04);
        CHECK_EQ(norsim_register_wear(chip), 1 + i);
        norsim_free(chip);
    }
}

TEST(a_volatile_register_write_causes_no_wear)
{
    static const char *const parts[] = {"S25FL116K", "S25FL128L"};
    for (size_t i = 0; i < 2; i++) {
        norsim_chip *chip = bus_chip(parts[i], 0);
        bus_command(chip, 0x50);
        norsim_frame(chip, "\x01\x04", 2, NULL, 0);
        norsim_wait_ready(chip);
        CHECK_EQ(bus_register(chip, 0x05), 0x04);
        CHECK_EQ(norsim_register_wear(chip), 0);
        norsim_free(chip);
    }
}
