/* The stream way in. */
#include "script_test.h"

#include <string.h>

TEST(one_lane_is_full_duplex_even_in_place)
{
    uint8_t bytes[] = {0x9F, 0x00, 0x00, 0x00};
    norsim_chip *chip = norsim_new("S25FL116K", NULL);
    norsim_select(chip);
    norsim_select(chip);
    CHECK_EQ(norsim_transfer(chip, 0, bytes, bytes, sizeof bytes), NORSIM_OK);
    norsim_deselect(chip);
    norsim_deselect(chip);
    CHECK_BYTES(bytes, "\xFF\x01\x40\x15", 4);
    CHECK_EQ(norsim_count(chip, NORSIM_NOTE), 0);
    norsim_free(chip);
}

TEST(bits_fill_a_byte_from_the_top)
{
    uint8_t rx[2];
    norsim_chip *chip = norsim_new("S25FL116K", NULL);
    norsim_select(chip);
    norsim_transfer_bits(chip, NORSIM_X1, "\x80", NULL, 3);
    norsim_transfer_bits(chip, NORSIM_X1, "\xF8", NULL, 5);
    norsim_transfer_bits(chip, NORSIM_X1, NULL, rx, 12);
    CHECK_BYTES(rx, "\x01\x40", 2);
    norsim_transfer(chip, NORSIM_X1, NULL, rx, 1);
    CHECK_EQ(rx[0], 0x01);
    norsim_deselect(chip);
    norsim_free(chip);
}

TEST(clocks_with_cs_high_only_pass_time)
{
    uint8_t rx = 0;
    norsim_chip *chip = norsim_new("S25FL116K", NULL);
    norsim_transfer(chip, NORSIM_X1, "\x06", &rx, 1);
    CHECK(rx == 0xFF && norsim_now_ns(chip) == 320);
    CHECK_SCRIPT_ON(chip, "05 read 1 = 00\n");
    norsim_free(chip);
}

TEST(impossible_transfers_are_refused)
{
    uint8_t byte = 0;
    norsim_chip *chip = norsim_new("S25FL116K", NULL);
    CHECK_EQ(norsim_transfer(chip, 3, NULL, NULL, 1), NORSIM_E_ARGUMENT);
    CHECK_EQ(norsim_transfer(chip, NORSIM_X4, &byte, &byte, 1), NORSIM_E_ARGUMENT);
    CHECK_EQ(norsim_transfer_bits(chip, NORSIM_X2, &byte, &byte, 2), NORSIM_E_ARGUMENT);
    CHECK_EQ(norsim_transfer_bits(chip, NORSIM_X4, NULL, NULL, 6), NORSIM_E_ARGUMENT);
    CHECK_EQ(norsim_transfer_bits(chip, 5, NULL, NULL, 8), NORSIM_E_ARGUMENT);
    CHECK_EQ(norsim_now_ns(chip), 0);
    norsim_free(chip);
}

TEST(a_wait_between_status_bytes_shows_one_byte_late)
{
    uint8_t rx[2];
    norsim_chip *chip = norsim_new("S25FL116K", NULL);
    CHECK_SCRIPT_ON(chip, "06\n20 000000\n");
    norsim_select(chip);
    norsim_transfer(chip, NORSIM_X1, "\x05", NULL, 1);
    norsim_wait_ready(chip);
    norsim_transfer(chip, NORSIM_X1, NULL, rx, 2);
    norsim_deselect(chip);
    CHECK_BYTES(rx, "\x03\x00", 2);
    norsim_free(chip);
}

TEST(a_frame_that_power_interrupts_does_nothing)
{
    norsim_chip *chip = norsim_new("S25FL116K", NULL);
    norsim_select(chip);
    norsim_power_cycle(chip);
    norsim_transfer(chip, NORSIM_X1, "\x06", NULL, 1);
    norsim_deselect(chip);
    CHECK_EQ(norsim_count_rule(chip, "power-cut"), 1);
    CHECK_SCRIPT_ON(chip, "05 read 1 = 00\n");
    norsim_free(chip);
}

TEST(a_command_that_began_while_busy_stays_unheard)
{
    norsim_chip *chip = norsim_new("S25FL116K", &(norsim_config){.quiet = true});
    CHECK_SCRIPT_ON(chip, "06\n02 000000 00\n03 000000 read 256 = FF*256 !busy\n");
    CHECK(!norsim_busy(chip));
    norsim_free(chip);
}

TEST(speeding_up_inside_a_read_turns_the_rest_to_garbage)
{
    static const uint8_t zeros[32];
    uint8_t rx[2][sizeof zeros / 2];
    norsim_chip *chip = norsim_new("S25FL116K", &(norsim_config){.quiet = true});
    norsim_poke(chip, 0, zeros, sizeof zeros);
    norsim_select(chip);
    norsim_transfer(chip, NORSIM_X1, "\x03\x00\x00\x00", NULL, 4);
    norsim_set_clock(chip, 50000000);
    norsim_transfer(chip, NORSIM_X1, NULL, rx[0], sizeof rx[0]);
    norsim_set_clock(chip, 50000001);
    norsim_transfer(chip, NORSIM_X1, NULL, rx[1], sizeof rx[1]);
    norsim_deselect(chip);
    CHECK(memcmp(rx[0], zeros, sizeof rx[0]) == 0 && memcmp(rx[1], zeros, sizeof rx[1]) != 0);
    CHECK_EQ(norsim_count_rule(chip, "clock-too-fast"), 1);
    norsim_free(chip);
}

TEST(a_read_that_began_before_power_came_back_gets_no_answer)
{
    uint8_t rx[] = {0x9F, 0x00};
    norsim_chip *chip = norsim_new("S25FL116K", NULL);
    norsim_select(chip);
    norsim_power_cycle(chip);
    CHECK_EQ(norsim_transfer_bits(chip, NORSIM_X1, rx, rx, 16), NORSIM_OK);
    norsim_deselect(chip);
    CHECK_EQ(rx[1], 0xFF);
    norsim_free(chip);
}

TEST(a_byte_that_is_fetched_but_never_clocked_raises_nothing)
{
    norsim_chip *chip = norsim_new("S25FL116K", NULL);
    norsim_select(chip);
    norsim_transfer(chip, NORSIM_X1, "\x9F\x00\x00\x00", NULL, 4);
    norsim_wait(chip, 1000);
    norsim_deselect(chip);
    CHECK_EQ(norsim_count(chip, NORSIM_NOTE), 0);
    norsim_free(chip);
}

TEST(a_chip_without_power_does_not_blame_the_bus_mode_that_it_was_in)
{
    CHECK_SCRIPT("part S25FL256L\n38\nwait 1us\npower off\n9F read 3 = FF FF FF !no-power\n");
}

TEST(of_one_long_transfer_a_program_keeps_the_last_256_bytes)
{
    uint8_t frame[4 + 300] = {0x02};
    uint8_t page[256];
    for (unsigned i = 0; i < 300; i++) {
        frame[4 + i] = (uint8_t)(i / 2);
    }
    norsim_chip *chip = norsim_new("S25FL004D", &(norsim_config){.quiet = true});
    norsim_frame(chip, "\x06", 1, NULL, 0);
    norsim_frame(chip, frame, sizeof frame, NULL, 0);
    norsim_wait_ready(chip);
    norsim_peek(chip, 0, page, sizeof page);
    CHECK_BYTES(page, frame + 4 + 256, 44);
    CHECK_BYTES(page + 44, frame + 4 + 44, 256 - 44);
    norsim_free(chip);
}

TEST(a_quad_address_that_moves_only_io0_is_no_command_on_one_lane)
{
    CHECK_SCRIPT("part S25FL128L\n06\n02 FFFFFE 12\nwait ready\n50\n01 00 02\nwait 2us\n"
                 "EB x4 000000 A0 dummy 8 read 1\nx4 FFFFFE FF dummy 8 read 1 = 12\n"
                 "EB x4 000000 A0 dummy 8 read 1\nx4 FEEFFFFF FF*6 !continuous-read\n");
}

TEST(garbage_differs_from_one_read_to_the_next)
{
    uint8_t rx[2][16];
    norsim_config config = {.clock_hz = 60000000, .quiet = true};
    norsim_chip *chip = norsim_new("S25FL116K", &config);
    norsim_frame(chip, "\x03\x00\x00\x00", 4, rx[0], sizeof rx[0]);
    norsim_frame(chip, "\x03\x00\x00\x00", 4, rx[1], sizeof rx[1]);
    CHECK(memcmp(rx[0], rx[1], sizeof rx[0]) != 0);
    norsim_free(chip);
}
