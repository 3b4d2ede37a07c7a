/* The engine on a family that it was not written for. Expected values follow from family.c's
 * opening comment and tables, which are this chip's datasheet. */
#include "family.h"
#include "script_test.h"

#include <string.h>

static void passes(const char *script)
{
    norsim_chip *chip = made_up_chip();
    CHECK_SCRIPT_ON(chip, "%s", script);
    norsim_free(chip);
}

/* The script's last finding has these words. */
static void says(const char *script, const char *words)
{
    norsim_chip *chip = made_up_chip();
    CHECK_SCRIPT_ON(chip, "%s", script);
    const char *message = "";
    for (size_t index = 0; norsim_finding_at(chip, index); index++) {
        message = norsim_finding_at(chip, index)->message;
    }
    test_context("%s", message);
    CHECK(strstr(message, words));
    norsim_free(chip);
}

#define QUAD_ON "51\n01 20\n"

TEST(quad_mode_and_the_dummy_clocks_come_from_the_family_s_own_bits)
{
    passes(
        "06\n02 000000 12 34\nwait ready\nE7 x4 000000 00 dummy 4 read 2 !quad-disabled\n" QUAD_ON
        "E7 x4 000000 00 dummy 4 read 2 = 12 34\n1B 000000 dummy 8 read 1 = 12\n"
        "51\n01 20 49\nE7 x4 000000 00 dummy 2 read 2 = 12 34\n1B 000000 dummy 6 read 1 = 12\n"
        "clock 71MHz\nE7 x4 000000 00 dummy 2 read 1 !clock-too-fast\n");
}

TEST(a_stored_write_sets_volatile_bits_at_its_end_and_does_not_keep_them)
{
    passes("06\n01 20 C9\n15 read 1 = 09\nwait ready\n15 read 1 = C9\n"
           "06\n01 20 49\nwait ready\n15 read 1 = 49\n06\n01 20 49 !no-change\nwait ready\n"
           "power cycle\n05 read 1 = 20\n15 read 1 = 09\n"
           "06\n01 20 C9\nwait 5ms\npower cycle\n15 read 1 = 09\n");
}

TEST(a_stored_write_leaves_the_bits_that_the_chip_sets)
{
    passes("B8\n06\n01 00 09\nwait ready\n15 read 1 = 29\n29\n06\n01 00 29\nwait ready\n"
           "15 read 1 = 09\n");
}

TEST(a_one_time_bit_takes_only_a_stored_write_and_only_one_way)
{
    passes("51\n01 00 01 !write-dropped\n15 read 1 = 09\n06\n01 00 01 !permanent-lock\nwait ready\n"
           "06\n01 00 09\nwait ready\npower cycle\n15 read 1 = 01\n");
    says("06\n01 00 01 !", "programs TOP, which cannot be undone");
    says("51\n01 00 01 !", "cannot set TOP;");
    says("51\n01 00 08 !", "clears the reserved bits 01h of CR; write them as 1");
}

TEST(a_block_count_may_be_split_and_its_side_lie_in_another_register)
{
    norsim_chip *chip = made_up_chip();
    CHECK_SCRIPT_ON(chip, "51\n01 40\n"); /* BP = 1000: 128 blocks */
    CHECK(norsim_protected(chip, 24 << 20) && !norsim_protected(chip, (24 << 20) - 1));
    CHECK_SCRIPT_ON(chip, "06\n01 04 01 !\nwait ready\n");
    CHECK(norsim_protected(chip, 0xFFFF) && !norsim_protected(chip, 0x10000));
    norsim_free(chip);
}

TEST(a_failure_may_show_without_holding_wip)
{
    passes("51\n01 7C\n06\n20 000000 !protected\n05 read 1 = 7C\n70 read 1 = A0\n50\n50 "
           "!nothing-to-do\n"
           "70 read 1 = 80\n51\n01 00\nfault fail-program\n06\n02 000000 00\nwait ready\n"
           "05 read 1 = 00\n70 read 1 = 90\npower cycle\n70 read 1 = 80\n");
}

TEST(a_write_of_volatile_bits_alone_is_no_idle_write)
{
    norsim_chip *chip = made_up_chip();
    CHECK_SCRIPT_ON(chip, "06\n01 00 49\n");
    CHECK_EQ(norsim_count(chip, NORSIM_NOTE), 0);
    norsim_free(chip);
}

TEST(a_success_may_clear_the_failure_of_its_own_kind)
{
    passes("fault fail-program\n06\n02 000000 00\nwait ready\n06\n20 000000\nwait ready\n"
           "70 read 1 = 90\n06\n02 000000 00\nwait ready\n70 read 1 = 80\n");
}

TEST(the_poll_shortcut_leaves_a_row_with_its_own_handler_to_that_handler)
{
    norsim_chip *chip = made_up_chip();
    uint8_t byte;
    const norsim_op flags = {0x70, .rx = &byte, .length = 1};
    norsim_execute(chip, &flags);
    CHECK_EQ(byte, 0x80);
    CHECK_SCRIPT_ON(chip, "06\n20 000000\n");
    norsim_execute(chip, &flags);
    CHECK_EQ(byte, 0x00);
    norsim_execute(chip, &(norsim_op){0x15, .rx = &byte, .length = 1});
    CHECK_EQ(byte, 0x09);
    norsim_free(chip);
}

TEST(the_traits_of_a_suspend_are_apart)
{
    passes("06\n20 000000\nB0\n70 read 1 = 40\nwait 20us\n70 read 1 = C0\n30\n05 read 1 = 01\n"
           "wait 39990us\nB0 !nothing-to-do\nwait ready\n70 read 1 = 80\n");
}

TEST(the_extended_address_applies_to_three_byte_addresses_alone)
{
    norsim_chip *chip = made_up_chip();
    CHECK_SCRIPT_ON(chip, "06\nC5 01\n05 read 1 = 00\n06\n02 000010 5A\nwait ready\n"
                          "13 01000010 read 1 = 5A\n13 00000010 read 1 = FF\n"
                          "B8\n03 00000010 read 1 = FF\n29\n");
    for (unsigned round = 0; round < 3; round++) {
        uint8_t byte;
        norsim_execute(chip, &(norsim_op){0x03, .address_bytes = 3, .address = 0x10, .rx = &byte,
                                          .length = 1});
        CHECK_EQ(byte, 0x5A);
    }
    CHECK_SCRIPT_ON(chip, "06\n20 000000\nwait ready\n03 000010 read 1 = FF\n");
    CHECK_EQ(norsim_wear(chip, 16 << 20), 1);
    norsim_free(chip);
}

TEST(findings_give_the_extended_address)
{
    says("06\nC5 01\n06\n02 0000FF 11 22 !", "program at 0x10000FF has 2 bytes");
    says("06\nC5 01\n06\n02 0000FF 11 22 !", "wraps to 0x1000000");
    says("06\nC5 01\n06\n02 000000 00\nwait ready\n06\n02 000000 11 !", "11h at 0x1000000");
}

TEST(qpi_may_be_a_bit_that_acts_at_0_and_wrap_a_table)
{
    passes("06\n02 000000 12\nwait ready\n06\n61 00\nx4 05 read 1 = 00\nx4 C0 00\n"
           "x4 E7 00000F 00 dummy 4 read 2 = FF 12\nx4 C0 03\n"
           "x4 E7 00000F 00 dummy 4 read 2 = FF FF\nx4 F6\n05 read 1 = 00\n35\nx4 15 read 1 = 09\n"
           "power cycle\n05 read 1 = 00\n");
}

TEST(the_lock_spares_the_registers_outside_it)
{
    passes("06\n01 80\nwait ready\npin wp 0\n06\n01 00 !registers-locked\nC5 01\nC8 read 1 = 01\n");
}

TEST(the_supply_is_the_part_s)
{
    norsim_chip *chip = made_up_chip();
    norsim_power_cycle(chip);
    CHECK_EQ(chip->state->supply.millivolts, 1800);
    norsim_free(chip);
}

TEST(advice_has_the_family_s_opcodes_and_names)
{
    says("E7 x4 000000 00 dummy 4 read 1 !", "QEN is 0; set bit 5 of the first byte of 01h");
    says("01 00 !", "send 06h, or 51h for a volatile write");
    says("06\n20 000000\n06 !", "poll 05h until BSY is 0");
    says("06\n20 000000\nB0\nwait 20us\n06 !", "resume it with 30h first");
    says("35\nx4 9F read 3 !", "read with E7h, or leave QPI with F6h");
    says("35\n9F !", "send F6h on them");
    says("06\n20 00000000 !", "while 4BYTE is 0, and 4 came; send B8h first");
    says("B8\n06\n20 000000 !", "while 4BYTE is 1, and 3 came; send 4, or 29h first");
    says("clock 60MHz\n03 000000 read 1 !", "use 1Bh or");
    says("51\n01 00 49\nclock 100MHz\n1B 000000 dummy 6 read 1 !", "code 1; use code 2 or");
    says("51\n01 7C\n06\n02 000000 00 !", "(SR = 7Ch), and PFAIL shows it");
    says("51\n01 80\npin wp 0\n51\n01 00 !", "bit 7 of SR is 1");
}

TEST(what_start_up_code_sends_blind_goes_by_role)
{
    passes("06\n20 000000\n29 !not-heard\n30 !not-heard\nF6 !not-heard\nB8 !busy\n");
}
