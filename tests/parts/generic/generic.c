/* The approximate part for other makers' chips. */
#include "script_test.h"

#include <stdio.h>
#include <string.h>

static const norsim_config quiet = {.quiet = true};

static size_t load(const char *name, uint8_t sfdp[1024])
{
    FILE *file = fopen(test_shared_path(name), "rb");
    size_t length = fread(sfdp, 1, 1024, file);
    fclose(file);
    return length;
}

static norsim_chip *from_dump(const char *name, uint32_t id, uint32_t size)
{
    uint8_t sfdp[1024];
    size_t length = load(name, sfdp);
    return norsim_new_generic(id, size, sfdp, length, &quiet);
}

TEST(a_generic_part_says_that_it_is_approximate)
{
    norsim_chip *chip = norsim_new_generic(0xEF4014, 1 << 20, NULL, 0, &quiet);
    CHECK(strstr(norsim_part_name(norsim_part_of(chip)), "approximate"));
    norsim_frame(chip, "\xC7", 1, NULL, 0);
    CHECK(strstr(norsim_finding_at(chip, 0)->document, "approximate"));
    norsim_free(chip);
}

TEST(it_has_the_common_commands)
{
    norsim_chip *chip = norsim_new_generic(0xEF4014, 1 << 20, NULL, 0, &quiet);
    CHECK_SCRIPT_ON(
        chip,
        "9F read 3 = EF 40 14\n90 FFFF00 read 2 = EF 13\n5A 000000 00 read 1 = FF\n"
        "06\n02 008000 12 34\nwait ready\nBB x2 008000 20 read 1 = 12\nx2 008001 00 read 1 = 34\n"
        "EB x4 008000 00 dummy 4 read 2 = 12 34\n06\n52 00FFFF\nwait ready\n03 008000 read 1 = FF\n"
        "06\n01 1C 02\nwait ready\n06\n11 60\nwait ready\n50\n31 40\n35 read 1 = 40\n"
        "power cycle\n05 read 1 = 1C\n35 read 1 = 02\n15 read 1 = 60\nB7 !probe\n");
    norsim_free(chip);
}

TEST(above_16_mib_it_has_4_byte_addresses)
{
    norsim_chip *chip = norsim_new_generic(0xC22019, 32 << 20, NULL, 0, &quiet);
    CHECK_SCRIPT_ON(chip,
                    "06\n12 01000000 5A\nwait ready\nB7\n03 01000000 read 1 = 5A\nE9\n"
                    "03 000000 read 1 = FF\nBC x2 01000000 dummy 4 read 1 = 5A\n"
                    "EC x4 01000000 5A dummy 4 read 1 = 5A\nx4 01000000 20 dummy 4 read 1 = 5A\n"
                    "06\n21 01000000\nwait ready\n13 01000000 read 1 = FF\n");
    norsim_free(chip);
}

TEST(an_impossible_generic_part_is_refused)
{
    static const uint8_t huge[5000];
    CHECK(!norsim_new_generic(0x1EF4014, 1 << 20, NULL, 0, NULL));
    CHECK(!norsim_new_generic(0xEF4014, 3 << 20, NULL, 0, NULL));
    CHECK(!norsim_new_generic(0xEF4014, 1 << 15, NULL, 0, NULL));
    CHECK(!norsim_new_generic(0xEF4014, 1 << 29, NULL, 0, NULL));
    CHECK(!norsim_new_generic(0xEF4014, 1 << 20, huge, sizeof huge, NULL));
}

static void own_table(uint8_t sfdp[0xC0])
{
    norsim_chip *chip = norsim_new("S25FL116K", NULL);
    norsim_frame(chip, "\x5A\x00\x00\x00\x00", 5, sfdp, 0xC0);
    norsim_free(chip);
}

TEST(our_own_sfdp_tables_give_their_erases_reads_and_times)
{
    uint8_t sfdp[0xC0];
    own_table(sfdp);
    /* 002-00497 table 19: no 32 KiB erase, 80 ms a sector, 704 us a page, 12 s for the chip */
    norsim_chip *chip = norsim_new_generic(0x014015, 2 << 20, sfdp, sizeof sfdp, &quiet);
    CHECK_SCRIPT_ON(chip,
                    "5A 000000 00 read 4 = 53464450\n06\n52 000000 !unknown-opcode\n20 000000\n"
                    "wait 79998us\n05 read 1 = 03\n05 read 1 = 00\n"
                    "06\nC7\nwait 11999998us\n05 read 1 = 03\n05 read 1 = 00\n"
                    "06\n02 000000 12\nwait 702us\n05 read 1 = 03\n05 read 1 = 00\n"
                    "EB x4 000000 00 dummy 4 read 1 = 12\nBB x2 000000 00 read 1 = 12\n");
    norsim_free(chip);

    sfdp[0x82] = 0x84; /* no dual or quad reads, and 4-byte addresses only */
    chip = norsim_new_generic(0x014015, 2 << 20, sfdp, sizeof sfdp, &quiet);
    CHECK_SCRIPT_ON(
        chip,
        "06\n3B 000000 !unknown-opcode\n02 00000001 12\nwait ready\n03 00000000 read 2 = FF 12\n");
    norsim_free(chip);

    uint64_t random = 1;
    for (unsigned round = 0; round < 1000; round++) {
        sfdp[4 + test_random(&random) % (sizeof sfdp - 4)] ^= (uint8_t)test_random(&random);
        size_t length = round % 2 ? sizeof sfdp : test_random(&random) % sizeof sfdp;
        chip = norsim_new_generic(0x014015, 1 << 16, sfdp, length, &quiet);
        CHECK_SCRIPT_ON(chip, "9F read 3 = 01 40 15\n06\nD8 000000 ?\nwait ready\n");
        norsim_free(chip);
        if (round % 8 == 7) {
            own_table(sfdp);
        }
    }
}

TEST(real_dumps_give_their_block_size_and_latency)
{
    norsim_chip *chip = from_dump("sfdp/is25wx01g.bin", 0x9D5B1B, 128 << 20);
    CHECK_SCRIPT_ON(
        chip, "06\n02 01FFFF 00\nwait ready\n06\nD8 000000\nwait ready\n03 01FFFF read 1 = FF\n");
    norsim_free(chip);
    /* One mode clock and nine dummy clocks */
    chip = from_dump("sfdp/mt25qu256a.bin", 0x20BB19, 32 << 20);
    CHECK_SCRIPT_ON(chip, "06\n02 000000 5A\nwait ready\nEB x4 000000 dummy 10 read 1 = 5A\n");
    norsim_free(chip);
}

static norsim_chip *with_edited_table(uint8_t offset, const char *bytes, size_t length)
{
    uint8_t sfdp[0xC0];
    own_table(sfdp);
    memcpy(sfdp + offset, bytes, length);
    return norsim_new_generic(0x014015, 2 << 20, sfdp, sizeof sfdp, &quiet);
}

TEST(the_suspend_opcodes_of_a_dump_are_heard_if_it_says_that_the_chip_suspends)
{
    norsim_chip *chip = with_edited_table(0xB0, "\x30\xB0\x30\xB0", 4);
    CHECK_SCRIPT_ON(chip, "06\n20 000000\nB0\nwait 25us\n05 read 1 = 00\n30\n05 read 1 = 01\n");
    norsim_free(chip);
    chip = with_edited_table(0xAF, "\xB3\x30\xB0\x30\xB0", 5);
    CHECK_SCRIPT_ON(chip, "06\n20 000000\nB0 !unknown-opcode\nwait 25us\n05 read 1 = 03\n");
    norsim_free(chip);
}

TEST(a_dump_without_the_signature_is_served_but_decides_nothing)
{
    norsim_chip *chip = with_edited_table(0, "X", 1);
    CHECK_SCRIPT_ON(chip, "5A 000000 00 read 2 = 58 46\n06\n52 000000\n05 read 1 = 03\n");
    norsim_free(chip);
}

TEST(an_erase_opcode_that_is_listed_twice_takes_the_larger_size_and_displaces_no_command)
{
    /* Words 8 and 9: D8h for 4 KiB, for 64 KiB and for 32 KiB, then 06h for 4 KiB */
    norsim_chip *chip = with_edited_table(0x9C, "\x0C\xD8\x10\xD8\x0F\xD8\x0C\x06", 8);
    CHECK_SCRIPT_ON(chip, "06\n02 00FFFF 00\nwait ready\n06\nD8 000000\nwait ready\n"
                          "03 00FFFF read 1 = FF\n");
    norsim_free(chip);
}

TEST(a_4_byte_erase_that_the_dump_lists_takes_four_address_bytes)
{
    norsim_chip *chip = with_edited_table(0xA0, "\x0F\x5C", 2);
    CHECK_SCRIPT_ON(chip, "06\n02 007FFF 00\nwait ready\n06\n5C 00000000\nwait ready\n"
                          "03 007FFF read 1 = FF\n");
    norsim_free(chip);
}

TEST(fewer_clocks_than_a_mode_byte_select_no_continuous_read)
{
    norsim_chip *chip = with_edited_table(0x8E, "\x40", 1); /* BBh: 2 mode clocks, no dummy */
    CHECK_SCRIPT_ON(chip, "BB x2 000000 bits 0010 read 1 = FF\n9F read 1 = 01\n");
    norsim_free(chip);
}

/* 002-00497 table 19: six times the typical erase, and four times the typical program */
TEST(a_dump_gives_the_maximum_times_too)
{
    uint8_t sfdp[0xC0];
    own_table(sfdp);
    norsim_config slow = {.timing = NORSIM_MAX};
    norsim_chip *chip = norsim_new_generic(0x014015, 2 << 20, sfdp, sizeof sfdp, &slow);
    CHECK_SCRIPT_ON(chip, "06\n20 000000\nwait 479998us\n05 read 1 = 03\n05 read 1 = 00\n"
                          "06\nD8 000000\nwait 2975998us\n05 read 1 = 03\n05 read 1 = 00\n"
                          "06\n02 000000 00\nwait 2814us\n05 read 1 = 03\n05 read 1 = 00\n");
    norsim_free(chip);
}
