/* What a finding says: the right values, a fix that works, and the section that has the rule. */
#include "script_test.h"

#include "chip/findings.h"

#include <stdio.h>
#include <string.h>

/* The script's last finding, as it is printed, has to hold `words`. */
static void says(const char *part, const char *script, const char *words)
{
    char text[400] = "";
    const norsim_finding *finding;
    norsim_chip *chip = norsim_new(part, &(norsim_config){.quiet = true});
    test_context("%s", script);
    CHECK_SCRIPT_ON(chip, "%s ?\n", script);
    for (size_t i = 0; (finding = norsim_finding_at(chip, i)); i++) {
        snprintf(text, sizeof text, "%s [%s] (%s %s)", finding->message, finding->rule,
                 finding->document, finding->section);
    }
    norsim_free(chip);
    if (!strstr(text, words)) {
        test_fail(__FILE__, __LINE__, "`%s` lacks `%s`", text, words);
    }
}

#define K     "S25FL116K"
#define K2013 "S25FL116K-2013"
#define L     "S25FL256L"

TEST(the_fix_for_a_fast_clock_is_one_that_reaches_it)
{
    says(K, "50\n01 00 02\nclock 100MHz\nEB x4 000000 00 dummy 4 read 1",
         "SCK is 100 MHz, and the limit is 78 MHz at latency code 0; use code 7 or slow the clock "
         "[clock-too-fast] (002-00497 4.8, 6.5.12)");
    says(K, "clock 94MHz\nBB x2 000000 00 read 1", "use code 1 or slow");
    says(K, "clock 94001kHz\nBB x2 000000 00 read 1", "use code 2 or slow");
    says(K, "clock 109MHz\n0B 000000 00 read 1", "108 MHz at latency code 0; slow the clock");
    says(K, "clock 108MHz\n03 000000 read 1", "50 MHz; use 0Bh or slow the clock");
    says(K, "clock 109MHz\n03 000000 read 1", "50 MHz; slow the clock");
    says(K, "clock 109MHz\n06", "108 MHz; slow the clock");
    says(L, "38\nwait 1us\nclock 100MHz\nx4 5A 000000 dummy 8 read 1",
         "85 MHz at latency code 8; use code 10 or");
}

TEST(a_wrong_length_is_told_in_the_commands_own_bytes)
{
    says(K, "06 00", "it takes 0 bytes after the opcode, not 1");
    says(K, "06\n01", "it takes at least 1 byte after the opcode, not 0");
    says(K, "06\n01 00*4", "it takes at most 3 bytes after the opcode, not 4");
    says(K, "06\n20 0000", "sector erase (20h) ignored: it takes 3 bytes after the opcode, not 2");
    says(K, "50\n01 00 02\n77 000000 10", "4 bytes on four lanes after the opcode, not 16");
    says(K, "06 bits 101",
         "after 3 of a byte's 8 bits, at clock 11; send whole bytes [partial-byte] "
         "(002-00497 3.2)");
    says(L, "06\n21 001000", "21h takes 4 address bytes, and 3 came [address-length]");
    says(L, "B7\n06\n20 001000", "4 address bytes while ADS is 1, and 3 came; send 4, or E9h");
    says(L, "06\n20 00001000", "3 address bytes while ADS is 0, and 4 came");
    says(L, "06\n21 0010", "it takes 4 bytes after the opcode, not 2");
    says(L, "B7\n06\n20 0000100000", "it takes 4 bytes after the opcode, not 5");
    says(L, "50\n01 00 02\nwait 1us\n06\n32 000000", "at least 4 bytes after the opcode, not 3");
}

TEST(a_malformed_frame_is_an_error_even_for_a_command_that_is_sent_blind)
{
    says(K, "06\n20 000000\n75\nwait ready\n7A 00", "[frame-length]");
    says(K, "06\n20 000000\n75\nwait ready\n7A bits 0", "[partial-byte]");
    says(L, "B7\nE9 00", "[frame-length]");
    says(K, "FF bits 11", "[not-heard]");
}

TEST(a_suspend_that_does_nothing_says_why)
{
    says(K, "06\n20 000000\n75\nwait ready\n06\n02 001000 00*256\n75",
         "the sector erase at 0x000000 is suspended already, and only one operation can be");
    says(K, "fault hang\n06\n20 000000\n75", "ignored: the sector erase at 0x000000 hangs");
    says(L, "06\n20 000000\nwait 49970us\n75", "the sector erase at 0x0000000 ends within tSL");
    says(K, "06\n44 002000\n75", "the security register erase at 0x002000 cannot be suspended");
    says(K, "06\n20 000000\n75\nwait ready\n66", "the datasheet is unclear");
    says(K, "06\n20 000000\n75\nwait ready\n99", "the datasheet is unclear");
}

TEST(a_busy_chip_says_with_what_and_for_how_long)
{
    says(K, "06\nC7\n06", "the chip erase runs for 11.199 s more; poll 05h until BUSY is 0");
    says(K, "06\n20 000000\n75\n06", "takes 18.68 us more to suspend");
    says("S25FL004D", "fault hang\n06\n01 04\n06",
         "the write status is still running; poll 05h until WIP is 0 [busy] (S25FL004D rev. A "
         "RDSR)");
    says(L, "fault fail-program\n06\n02 000000 00\nwait 1ms\n06", "P_ERR is set and holds WIP");
    says(L, "fault fail-erase\n06\n20 000000\nwait 1s\n06", "E_ERR is set and holds WIP");
}

TEST(a_register_lock_says_what_ends_it)
{
#define LOCKED(bytes) "06\n01 " bytes " ?\nwait ready\npin wp 0\n06\n01 00 00"
    says(K, LOCKED("80 00"), "raise WP#");
    says(K, LOCKED("00 01"), "until a power cycle or software reset [");
    says(K2013, LOCKED("00 01"), "until a power cycle [");
    says(K, LOCKED("80 01"), "SRP1 and SRP0 are 1, which locks the registers for ever");
}

TEST(a_one_byte_status_write_names_what_it_clears)
{
    says(K, "50\n01 00 02\n50\n01 00", "clears QE;");
    says(K, "50\n01 00 40\n50\n01 00", "clears CMP;");
    says(K, "50\n01 00 42\n06\n01 04", "clears QE and CMP;");
}

TEST(protection_names_its_scheme_and_bits)
{
    says(K, "50\n01 20 40\n06\nC7", "the block protection bits (SR1 = 20h, CMP = 1)");
    says("S25FL132K", "06\n39 000800\nwait ready\n06\nC7", "the pointer of 39h (SR1 = 00h)");
}

TEST(contention_names_the_lines)
{
    says(K, "3B 000000 00 read 1", "driving IO0 while the chip did");
    says(K, "03 000000 x2 00", "driving IO1 while the chip did");
    says(K, "50\n01 00 02\n6B 000000 00 x4 00", "driving IO0 IO1 IO2 IO3 while the chip did");
}

TEST(undefined_data_is_blamed_on_a_password_only_where_one_hides_it)
{
    says(K, "48 004000 00 read 1", "from data byte 1 on: nothing is there");
    says(L, "48 0003FF 00 read 2", "from data byte 2 on: nothing is there");
    norsim_config secure = {.options = NORSIM_HIGH_SECURITY, .quiet = true};
    norsim_chip *chip = norsim_new(L, &secure);
    CHECK_SCRIPT_ON(chip, "06\n2F FB FF ?\nwait ready\nE7 dummy 1 read 1 !undefined-data\n");
    CHECK(strstr(norsim_finding_at(chip, 1)->message, "password mode hides it"));
    norsim_free(chip);
}

TEST(a_brown_out_during_an_operation_is_noted_once)
{
    says(K, "06\n20 000000\nsupply 2.6V", "under the minimum of 2700 mV during the sector erase");
    CHECK_SCRIPT_WITH(&(struct script_setup){.no_notes = true},
                      "part " K "\nsupply 2.6V\nsupply 3V\n06\n20 000000\nsupply 2.6V !power-cut\n"
                      "supply 2.5V\nwait 50ms\nsupply 3V\n05 read 1 = 00\n");
}

TEST(the_2013_part_cites_its_own_datasheet)
{
    says(K2013, "06\n66", "[unknown-opcode] (S25FL116K rev. 06 9)");
    says(K2013, "02 000000 00", "(S25FL116K rev. 06 9.2.1)");
    says(K2013, "B9\nwait 2us\n06", "(S25FL116K rev. 06 9.4.1)");
    says(K2013, "06\nC7\n06", "(S25FL116K rev. 06 7.4.1)");

    const norsim_part *part = norsim_find_part(K2013, NULL);
    for (unsigned opcode = 0; opcode < 256; opcode++) {
        const struct nsi_command *row = nsi_find_command(part, (uint8_t)opcode);
        test_context("%02Xh", opcode);
        CHECK(!row || nsi_part_section(part, row->section) != row->section);
    }
    for (unsigned rule = 0; rule < NSI_RULES; rule++) {
        const char *section = part->family->sections[rule];
        test_context("%s", nsi_rules[rule].name);
        bool can_fire = rule != NSI_RULE_RESET_CUT && rule != NSI_RULE_UNLISTED_PROTECTION;
        CHECK(!section || !can_fire || nsi_part_section(part, section) != section);
    }
}
