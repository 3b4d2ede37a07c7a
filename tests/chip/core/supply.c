/* 002-00497 table 11 and 002-00124 table 55: VCC(min) 2.7 V, VWI and VCC(cut-off) 2.4 V, VCC(low)
 * 1.0 V for a tPD of 10 us. */
#include "bus.h"
#include "test.h"

static const char *const parts[] = {"S25FL116K", "GM25FL116K", "S25FL128L", "S25FL256L"};
static const uint8_t zeros[PAGE];

static norsim_chip *named_chip(const char *part)
{
    test_context("%s", part);
    return bus_chip(part, 0);
}

/* Frees the chip, and makes one of the next part; NULL starts and ends the round. */
static norsim_chip *next_part(norsim_chip *chip)
{
    static size_t index;
    index = chip ? index + 1 : 0;
    norsim_free(chip);
    return index < sizeof parts / sizeof *parts ? named_chip(parts[index]) : NULL;
}

static void dip(norsim_chip *chip, uint32_t millivolts, uint64_t ns)
{
    norsim_set_supply(chip, millivolts);
    norsim_wait(chip, ns);
    norsim_set_supply(chip, 3300);
}

static bool can_program(norsim_chip *chip, uint32_t address)
{
    bus_start(chip, 0x02, address, zeros, 1);
    norsim_wait(chip, 5000000);
    return count_zeros_at(chip, address, 1) == 8;
}

TEST(the_chip_works_down_to_vcc_min)
{
    for (norsim_chip *chip = next_part(NULL); chip; chip = next_part(chip)) {
        norsim_set_supply(chip, 2700);
        CHECK(can_program(chip, 0));
        CHECK_EQ(norsim_count(chip, NORSIM_NOTE), 0);
        norsim_set_supply(chip, 2699);
        bus_read_byte(chip, 0);
        CHECK_EQ(norsim_count(chip, NORSIM_ERROR), 1);
    }
}

TEST(below_the_inhibit_level_no_write_starts)
{
    for (norsim_chip *chip = next_part(NULL); chip; chip = next_part(chip)) {
        norsim_set_supply(chip, 2399);
        CHECK(!can_program(chip, 0));
        CHECK(norsim_count_rule(chip, "no-power") > 0);
        norsim_power_cycle(chip);
        CHECK(can_program(chip, 0));
    }
}

TEST(a_dip_that_stays_above_the_cut_off_loses_nothing)
{
    for (norsim_chip *chip = next_part(NULL); chip; chip = next_part(chip)) {
        bus_command(chip, 0x06);
        dip(chip, 2401, 1000000);
        CHECK_EQ(bus_register(chip, 0x05), WEL);
        bus_start(chip, 0x02, 0, zeros, PAGE);
        dip(chip, 2401, 100000);
        CHECK(bus_poll(chip));
        CHECK_EQ(count_zeros_at(chip, 0, PAGE), 8 * PAGE);
        CHECK_EQ(count_weak_at(chip, 0, PAGE), 0);
        CHECK_EQ(norsim_count(chip, NORSIM_WARNING), 0);
    }
}

TEST(a_dip_below_the_cut_off_tears_the_operation)
{
    for (norsim_chip *chip = next_part(NULL); chip; chip = next_part(chip)) {
        bus_start(chip, 0x02, 0, zeros, PAGE);
        norsim_wait(chip, 100000);
        dip(chip, 2399, 1000);
        norsim_wait(chip, 5000000);
        CHECK(count_zeros_at(chip, 0, PAGE) < 8 * PAGE);
        CHECK(count_weak_at(chip, 0, PAGE) > 0);
    }
}

TEST(a_dip_to_vcc_low_for_tpd_is_a_clean_power_on_reset)
{
    for (norsim_chip *chip = next_part(NULL); chip; chip = next_part(chip)) {
        bus_command(chip, 0x06);
        dip(chip, 1000, 10000);
        CHECK_EQ(norsim_wait_ready(chip), NORSIM_OK);
        CHECK_EQ(bus_register(chip, 0x05), 0);
        CHECK(can_program(chip, 0));
        CHECK_EQ(norsim_count(chip, NORSIM_WARNING), 0);
    }
}

TEST(a_dip_too_short_or_too_shallow_leaves_the_chip_uninitialised)
{
    static const struct {
        uint32_t millivolts;
        uint64_t ns;
    } dips[] = {{0, 9999}, {1001, 1000000000}, {2399, 1}};
    for (size_t i = 0; i < sizeof dips / sizeof *dips; i++) {
        for (norsim_chip *chip = next_part(NULL); chip; chip = next_part(chip)) {
            dip(chip, dips[i].millivolts, dips[i].ns);
            CHECK_EQ(norsim_count_rule(chip, "bad-power-cycle"), 1);
            norsim_wait(chip, 20000000);
            CHECK(!can_program(chip, 0));
            norsim_power_cycle(chip);
            CHECK(can_program(chip, 0));
        }
    }
}

TEST(two_short_dips_do_not_add_up_to_tpd)
{
    norsim_chip *chip = named_chip("S25FL128L");
    norsim_set_supply(chip, 500);
    norsim_wait(chip, 6000);
    norsim_set_supply(chip, 1500);
    dip(chip, 500, 6000);
    CHECK_EQ(norsim_count_rule(chip, "bad-power-cycle"), 1);
    norsim_free(chip);
}

TEST(a_reset_restarts_a_failed_power_on_reset_of_the_fl_l)
{
    for (int by_pin = 0; by_pin < 2; by_pin++) {
        norsim_chip *chip = named_chip("S25FL256L");
        dip(chip, 2000, 1000);
        norsim_wait(chip, 1000000);
        if (by_pin) {
            norsim_set_control(chip, NORSIM_RESET, false);
            norsim_wait(chip, 1000);
            norsim_set_control(chip, NORSIM_RESET, true);
        } else {
            bus_command(chip, 0x66);
            bus_command(chip, 0x99);
        }
        norsim_wait(chip, 300000);
        CHECK(can_program(chip, 0));
        norsim_free(chip);
    }
}

TEST(the_power_up_delays_hold)
{
    static const struct {
        const char *part;
        uint64_t read_ns;  /* tVSL or tPU */
        uint64_t write_ns; /* tPUW */
    } cases[] = {
        {"S25FL116K", 10000, 10000000},
        {"S25FL128L", 300000, 300000},
        {"S25FL004D", 2000000, 2000000},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        for (uint64_t early_ns = 0; early_ns <= 1000; early_ns += 1000) {
            norsim_chip *chip = named_chip(cases[i].part);
            norsim_poke(chip, PAGE, zeros, 1);
            dip(chip, 0, 1000000);
            norsim_wait(chip, cases[i].read_ns - early_ns);
            CHECK_EQ(bus_read_byte(chip, PAGE), early_ns ? 0xFF : 0x00);
            dip(chip, 0, 1000000);
            norsim_wait(chip, cases[i].write_ns - early_ns);
            CHECK_EQ(can_program(chip, 0), !early_ns);
            CHECK_EQ(norsim_count(chip, NORSIM_ERROR) > 0, early_ns > 0);
            norsim_free(chip);
        }
    }
}

/* Its VWI is 1.0 to 2.0 V. */
TEST(the_preliminary_116k_keeps_its_state_down_to_2_volts)
{
    norsim_chip *chip = named_chip("S25FL116K-2013");
    bus_command(chip, 0x06);
    dip(chip, 2001, 1000000);
    CHECK_EQ(bus_register(chip, 0x05), WEL);
    dip(chip, 999, 10000);
    CHECK_EQ(norsim_wait_ready(chip), NORSIM_OK);
    CHECK_EQ(bus_register(chip, 0x05), 0);
    norsim_free(chip);
}

TEST(the_004d_stops_below_vcc_min)
{
    norsim_chip *chip = named_chip("S25FL004D");
    norsim_set_supply(chip, 2699);
    CHECK(!can_program(chip, 0));
    norsim_power_cycle(chip);
    CHECK(can_program(chip, 0));
    norsim_free(chip);
}
