#include "bus.h"
#include "test.h"

enum {
    P_ERR = 0x20, /* of SR2V: 002-00124 6.6.2 */
    E_ERR = 0x40,
};

static const uint8_t zeros[PAGE];

TEST(a_stuck_bit_holds_through_programs_erases_and_power_cycles)
{
    norsim_chip *chip = bus_chip("S25FL116K", 0);
    CHECK_EQ(norsim_inject(chip, NORSIM_STUCK_AT_0, 10, 0x81), NORSIM_OK);
    CHECK_EQ(norsim_inject(chip, NORSIM_STUCK_AT_1, 11, 0x18), NORSIM_OK);
    CHECK_EQ(bus_read_byte(chip, 10), 0x7E);
    bus_program(chip, 0, zeros, PAGE);
    CHECK_EQ(bus_read_byte(chip, 11), 0x18);
    CHECK_EQ(count_zeros_at(chip, 0, PAGE), 8 * PAGE - 2);
    norsim_power_cycle(chip);
    bus_erase(chip, 0);
    CHECK_EQ(bus_read_byte(chip, 10), 0x7E);
    CHECK_EQ(count_zeros_at(chip, 0, SECTOR), 2);
    norsim_clear_faults(chip);
    bus_erase(chip, 0);
    CHECK_EQ(count_zeros_at(chip, 0, SECTOR), 0);
    norsim_free(chip);
}

TEST(faults_past_the_limits_are_refused)
{
    norsim_chip *chip = bus_chip("S25FL116K", 0);
    CHECK_EQ(norsim_inject(chip, NORSIM_FLIP, 2 << 20, 1), NORSIM_E_RANGE);
    CHECK_EQ(norsim_inject(chip, (enum norsim_fault)99, 0, 1), NORSIM_E_ARGUMENT);
    for (uint32_t i = 0; i <= 16; i++) {
        CHECK_EQ(norsim_inject(chip, NORSIM_STUCK_AT_0, i, 1), i < 16 ? NORSIM_OK : NORSIM_E_FULL);
    }
    CHECK_EQ(count_zeros_at(chip, 0, SECTOR), 16);
    norsim_free(chip);
}

TEST(a_flipped_bit_changes_once_and_an_erase_mends_it)
{
    norsim_chip *chip = bus_chip("S25FL128L", 0);
    bus_program(chip, 5, "\x0F", 1);
    CHECK_EQ(norsim_inject(chip, NORSIM_FLIP, 5, 0x81), NORSIM_OK);
    CHECK_EQ(bus_read_byte(chip, 5), 0x8E);
    CHECK_EQ(bus_read_byte(chip, 5), 0x8E);
    bus_erase(chip, 0);
    CHECK_EQ(bus_read_byte(chip, 5), 0xFF);
    norsim_free(chip);
}

/* Starts what the fault waits for. */
static void provoke(norsim_chip *chip, enum norsim_fault fault)
{
    if (fault == NORSIM_FAIL_REGISTER) {
        bus_start_status_write(chip, &(uint8_t){0x04}, 1);
    } else if (fault == NORSIM_FAIL_ERASE) {
        norsim_poke(chip, 0, zeros, PAGE);
        bus_start(chip, 0xD8, 0, NULL, 0);
    } else {
        bus_start(chip, 0x02, 0, zeros, PAGE);
    }
    norsim_wait(chip, 5000000000);
}

static bool took_effect(norsim_chip *chip, enum norsim_fault fault)
{
    if (fault == NORSIM_FAIL_REGISTER) {
        return bus_register(chip, 0x05) & 0x04;
    }
    return count_zeros_at(chip, 0, PAGE) == (fault == NORSIM_FAIL_ERASE ? 0 : 8 * PAGE);
}

TEST(a_failed_operation_holds_wip_and_its_error_bit_until_clsr_on_the_fl_l)
{
    for (enum norsim_fault fault = NORSIM_FAIL_PROGRAM; fault <= NORSIM_FAIL_REGISTER; fault++) {
        test_context("fault %d", fault);
        norsim_chip *chip = bus_chip("S25FL256L", 0);
        norsim_inject(chip, fault, 0, 0);
        provoke(chip, fault);
        CHECK(bus_register(chip, 0x05) & WIP);
        CHECK_EQ(bus_register(chip, 0x07), fault == NORSIM_FAIL_ERASE ? E_ERR : P_ERR);
        CHECK_EQ(norsim_wait_ready(chip), NORSIM_E_NEVER);
        bus_command(chip, 0x30);
        CHECK_EQ(bus_register(chip, 0x05) & WIP, 0);
        CHECK_EQ(bus_register(chip, 0x07), 0);
        CHECK(!took_effect(chip, fault));
        provoke(chip, fault);
        CHECK(took_effect(chip, fault));
        norsim_free(chip);
    }
}

TEST(a_failed_operation_is_silent_where_the_part_has_no_error_bits)
{
    static const char *const parts[] = {"S25FL116K", "S25FL004D"};
    for (size_t part = 0; part < 2; part++) {
        for (enum norsim_fault fault = NORSIM_FAIL_PROGRAM; fault <= NORSIM_FAIL_REGISTER;
             fault++) {
            test_context("%s, fault %d", parts[part], fault);
            norsim_chip *chip = bus_chip(parts[part], 0);
            norsim_inject(chip, fault, 0, 0);
            provoke(chip, fault);
            CHECK_EQ(bus_register(chip, 0x05), 0);
            CHECK_EQ(norsim_count(chip, NORSIM_WARNING), 0);
            CHECK(!took_effect(chip, fault));
            provoke(chip, fault);
            CHECK(took_effect(chip, fault));
            norsim_free(chip);
        }
    }
}

TEST(a_fault_waits_for_its_own_kind_of_operation)
{
    norsim_chip *chip = bus_chip("S25FL128L", 0);
    norsim_inject(chip, NORSIM_FAIL_ERASE, 0, 0);
    provoke(chip, NORSIM_FAIL_PROGRAM);
    CHECK(took_effect(chip, NORSIM_FAIL_PROGRAM));
    provoke(chip, NORSIM_FAIL_ERASE);
    CHECK_EQ(bus_register(chip, 0x07), E_ERR);
    norsim_free(chip);
}

TEST(a_hung_operation_ends_only_with_a_reset_or_the_power)
{
    for (int by_reset = 0; by_reset < 2; by_reset++) {
        norsim_chip *chip =
            norsim_new("S25FL128L", &(norsim_config){.timing = NORSIM_INSTANT, .quiet = true});
        norsim_inject(chip, NORSIM_HANG, 0, 0);
        provoke(chip, NORSIM_FAIL_PROGRAM);
        norsim_wait(chip, UINT64_C(365) * 86400 * 1000000000);
        CHECK(bus_register(chip, 0x05) & WIP);
        CHECK_EQ(bus_register(chip, 0x07), 0);
        CHECK_EQ(norsim_wait_ready(chip), NORSIM_E_NEVER);
        if (by_reset) {
            bus_command(chip, 0x66);
            bus_command(chip, 0x99);
        } else {
            norsim_power_cycle(chip);
        }
        CHECK_EQ(norsim_wait_ready(chip), NORSIM_OK);
        CHECK(!took_effect(chip, NORSIM_FAIL_PROGRAM));
        provoke(chip, NORSIM_FAIL_PROGRAM);
        CHECK(took_effect(chip, NORSIM_FAIL_PROGRAM));
        norsim_free(chip);
    }
}

TEST(a_missing_chip_reads_as_the_idle_bus_and_hears_nothing)
{
    for (int pull_down = 0; pull_down < 2; pull_down++) {
        norsim_chip *chip =
            norsim_new("S25FL116K", &(norsim_config){.pull_down = pull_down, .quiet = true});
        uint8_t idle = pull_down ? 0x00 : 0xFF;
        norsim_poke(chip, PAGE, "\x5A", 1);
        CHECK_EQ(bus_read_byte(chip, PAGE), 0x5A);
        norsim_inject(chip, NORSIM_MISSING, 0, 0);
        norsim_power_cycle(chip);
        CHECK_EQ(bus_register(chip, 0x9F), idle);
        CHECK_EQ(bus_register(chip, 0x05), idle);
        CHECK_EQ(bus_read_byte(chip, PAGE), idle);
        provoke(chip, NORSIM_FAIL_PROGRAM);
        norsim_clear_faults(chip);
        CHECK_EQ(bus_register(chip, 0x9F), 0x01);
        CHECK_EQ(count_zeros_at(chip, 0, PAGE), 0);
        norsim_free(chip);
    }
}
