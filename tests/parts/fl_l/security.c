/* Security regions, and the modes that guard them and the pointer (7.1, 7.7, 8.7, 8.10). */
#include "sheet.h"

#define PASSWORD "01 23 45 67 89 AB CD EF"
#define PR       "A7 dummy 1 read 1 = "

#define SOFT_RESET "66\n99\nwait ready\n"
#define HARD_RESET "pin reset 0\nwait 1us\npin reset 1\nwait ready\n"

/* Bit n of `locked` is region n. A program of FFh is refused too (p.100). */
static void check_regions(norsim_chip *chip, unsigned locked)
{
    for (unsigned region = 0; region < 4; region++) {
        if (locked >> region & 1) {
            CHECK_SCRIPT_ON(chip,
                            "06\n42 000%u00 FF !security-locked\n07 read 1 = 20\n30\n"
                            "06\n44 000%uFF !security-locked\n07 read 1 = 40\n30\n",
                            region, region);
        } else {
            CHECK_SCRIPT_ON(chip,
                            "06\n42 000%uFF 5A\nwait ready\n48 000%uFF dummy 8 read 1 = 5A\n"
                            "06\n44 000%u00\nwait ready\n48 000%uFF dummy 8 read 1 = FF\n",
                            region, region, region, region);
        }
    }
}

/* NVLOCK guards regions 2 and 3 and the pointer, and nothing else. */
static void check_nvlock(norsim_chip *chip, unsigned pr)
{
    CHECK_SCRIPT_ON(chip, PR "%02X\n", pr);
    check_regions(chip, pr & 1 ? 0x0 : 0xC);
    CHECK_SCRIPT_ON(chip, pr & 1
                              ? "06\nE3 00FFFFFF\nwait ready\n"
                              : "06\nE3 00080000 !nvlock\nFB 080000 !nvlock\n71 00003A 00 !nvlock\n"
                                "05 read 1 = 02\n07 read 1 = 00\n65 00003A dummy 8 read 1 = FF\n");
    CHECK_SCRIPT_ON(chip, "06\n20 000000\nwait ready\n06\n01 00\nwait ready\n");
}

static norsim_chip *chip_in_mode(unsigned irp)
{
    norsim_chip *chip = make_chip("S25FL128L", PLAIN, &high_security);
    CHECK_SCRIPT_ON(chip,
                    "06\n42 000300 C3\nwait ready\n"
                    "06\nE8 " PASSWORD " ?permanent-lock\nwait ready\n"
                    "06\n2F %02X FF %s\nwait ready\n",
                    irp, irp == 0xFF ? "" : "!permanent-lock");
    return chip;
}

/* p.43 */
TEST(each_lock_bit_locks_its_region_for_ever)
{
    for (unsigned region = 0; region < 4; region++) {
        norsim_chip *chip = make_chip(both_parts[region % 2], PLAIN, NULL);
        CHECK_SCRIPT_ON(chip, "50\n01 00 3C ?write-dropped\n35 read 1 = 00\n");
        check_regions(chip, 0);
        CHECK_SCRIPT_ON(chip,
                        "06\n01 00 %02X !permanent-lock\nwait ready\n"
                        "06\n01 00 00 ?write-dropped\nwait ready\n07 read 1 = 00\n"
                        "50\n01 00 00 ?write-dropped\n35 read 1 = %02X\npower cycle\n",
                        4 << region, 4 << region);
        check_regions(chip, 1U << region);
    }
}

/* p.56 */
TEST(lock_down_lasts_from_prl_until_power_or_a_hardware_reset)
{
    for (unsigned i = 0; i < 4; i++) {
        norsim_chip *chip = chip_in_mode(i / 2 ? 0xFD : 0xFF);
        check_nvlock(chip, 0x41);
        CHECK_SCRIPT_ON(chip, "06\nA6\nwait ready\n" SOFT_RESET "EA " PASSWORD " ?\n30\n");
        check_nvlock(chip, 0x40);
        CHECK_SCRIPT_ON(chip, i % 2 ? "power cycle\n" : HARD_RESET);
        check_nvlock(chip, 0x41);
    }
}

/* Reading: a new mode clears NVLOCK at the next power-up, hardware reset or PRL. */
TEST(permanent_mode_locks_for_ever_and_leaves_region_3_readable)
{
    norsim_chip *chip = chip_in_mode(0xBE);
    CHECK_SCRIPT_ON(chip, "A7 dummy 1 read 1 = 01/01\npower cycle\nEA " PASSWORD " ?\n30\n");
    check_nvlock(chip, 0x40);
    CHECK_SCRIPT_ON(chip, "06\nA6\nwait ready\n48 000300 dummy 8 read 1 = C3\n");
}

TEST(password_mode_starts_locked_and_opens_with_the_password)
{
    norsim_chip *chip = chip_in_mode(0xFB);
    CHECK_SCRIPT_ON(chip, HARD_RESET "48 000300 dummy 8 read 1 = C3\n");
    check_nvlock(chip, 0x40);
    CHECK_SCRIPT_ON(chip, "EA " PASSWORD "\n05 read 1 = 00\n" SOFT_RESET);
    check_nvlock(chip, 0x41);
    CHECK_SCRIPT_ON(chip, "06\nA6\nwait ready\n");
    check_nvlock(chip, 0x40);
    CHECK_SCRIPT_ON(chip, "EA " PASSWORD "\n" PR "41\npower cycle\n" PR "40\n");
}

/* p.56, 114 */
TEST(any_wrong_bit_of_the_password_holds_p_err)
{
    norsim_chip *chip = chip_in_mode(0xFB);
    CHECK_SCRIPT_ON(chip, "power cycle\n");
    for (unsigned bit = 0; bit < 64; bit++) {
        CHECK_SCRIPT_ON(chip,
                        "EA %016llX !wrong-password\nwait 1ms\n05 read 1 = 01\n07 read 1 = 20\n"
                        "30\n" PR "40\n",
                        0x0123456789ABCDEFULL ^ 1ULL << bit);
    }
}

/* p.57: once in 100 us, give or take 20. */
TEST(a_wrong_password_holds_off_the_next_attempt)
{
    CHECK_SCRIPT_ON(chip_in_mode(0xFB),
                    "power cycle\nEA 00*8 !wrong-password\n30\nwait 70us\nEA " PASSWORD " !\n"
                    "wait 1ms\n30\n" PR "40\nEA 00*8 !wrong-password\n30\nwait 118us\n"
                    "EA " PASSWORD "\n" PR "41\n");
}

TEST(under_max_timing_the_next_attempt_waits_120_us)
{
    norsim_config config = {.options = NORSIM_HIGH_SECURITY, .timing = NORSIM_MAX};
    CHECK_SCRIPT_ON(make_chip("S25FL128L", PLAIN, &config),
                    "06\n2F FB FF !permanent-lock\nwait ready\npower cycle\n"
                    "EA 00*8 !wrong-password\n30\nwait 112us\nEA FF*8 !too-soon\nwait 3us\n"
                    "EA FF*8\n" PR "41\n");
}

/* p.40, 57 */
TEST(the_read_password_hides_region_3_only_while_it_is_locked)
{
    CHECK_SCRIPT_ON(chip_in_mode(0xBB),
                    "power cycle\n" PR "00\n48 0002FF dummy 8 read 1 = FF\n"
                    "48 0002FF dummy 8 read 2 !undefined-data\n"
                    "EA " PASSWORD "\n48 000300 dummy 8 read 1 = C3\n" SOFT_RESET PR "01\n"
                    "48 000300 dummy 8 read 1 = C3\n06\nA6\nwait ready\n" PR "00\n"
                    "48 000300 dummy 8 read 1 !undefined-data\n");
    CHECK_SCRIPT_ON(chip_in_mode(0xBD),
                    "power cycle\n06\nA6\nwait ready\n" PR "00\n48 000300 dummy 8 read 1 = C3\n");
}

/* p.54 */
TEST(a_lock_bit_outranks_the_password)
{
    norsim_chip *chip = chip_in_mode(0xFB);
    CHECK_SCRIPT_ON(chip,
                    "06\n01 00 10 !permanent-lock\nwait ready\npower cycle\nEA " PASSWORD "\n");
    check_regions(chip, 0x4);
}

/* p.56, and table 42 for the order of its bytes */
TEST(the_password_only_loses_bits_and_is_hidden_and_fixed_in_password_mode)
{
    CHECK_SCRIPT_ON(chip_in_mode(0xFF),
                    "65 000020 dummy 8 read 1 = 01\n65 000027 dummy 8 read 1 = EF\n"
                    "06\nE8 FF FF FF FF FF FF FF 0F ?\nwait ready\n07 read 1 = 00\n"
                    "06\n71 000021 F1 ?\nwait ready\n06\nE8 FF*8 ?\nwait ready\n"
                    "E7 dummy 1 read 8 = 01 21 45 67 89 AB CD 0F\n"
                    "06\n71 000030 FB !permanent-lock\nwait ready\n"
                    "E7 dummy 1 read 8 !undefined-data\n65 000020 dummy 8 read 1 !undefined-data\n"
                    "06\nE8 00*8 !otp-spent\n71 000020 00 !otp-spent\n05 read 1 = 02\n"
                    "07 read 1 = 00\npower cycle\nEA 01 21 45 67 89 AB CD 0F\n" PR "41\n");
}

/* p.39, 55 */
TEST(irp_is_fixed_once_any_mode_is_chosen)
{
    static const unsigned modes[] = {0xFE, 0xFD, 0xFB};
    static const char *const writes[] = {"2F EF FF", "71 000030 EF", "71 000031 7F"};
    for (size_t i = 0; i < 9; i++) {
        CHECK_SCRIPT_ON(chip_in_mode(modes[i / 3]),
                        "06\n%s !otp-spent\nwait 2ms\n05 read 1 = 03\n07 read 1 = 20\n30\n"
                        "2B dummy 1 read 2 = %02X FF\n",
                        writes[i % 3], modes[i / 3]);
    }
    CHECK_SCRIPT("part S25FL256L\n06\n2F FB FF !otp-spent\nwait 2ms\n07 read 1 = 20\n");
}

TEST(irp_bits_go_in_one_by_one_and_never_come_back)
{
    CHECK_SCRIPT_ON(chip_in_mode(0xEF),
                    "06\n2F BF FF !permanent-lock ?\nwait ready\n2B dummy 1 read 2 = AF FF\n"
                    "06\n71 000030 FF ?\nwait ready\n07 read 1 = 00\n"
                    "06\n2F AF 7F !reserved-bits ?\nwait ready\n65 000030 dummy 8 read 1 = AF\n");
}

/* Reading: the three mode bits then stay as they are. */
TEST(irp_takes_at_most_one_mode)
{
    static const unsigned conflicts[] = {0xF8, 0xF9, 0xFA, 0xFC};
    for (size_t i = 0; i < COUNT(conflicts); i++) {
        CHECK_SCRIPT("part S25FL128L high-security\n06\n2F %02X FF !mode-conflict\nwait ready\n"
                     "2B dummy 1 read 2 = FF FF\n",
                     conflicts[i]);
    }
}

/* p.51 */
TEST(ibllbb_makes_every_reset_unlock_all_blocks)
{
    static const char *const resets[] = {SOFT_RESET, HARD_RESET, "power cycle\n"};
    for (size_t i = 0; i < COUNT(resets); i++) {
        CHECK_SCRIPT_ON(chip_in_mode(0xEF),
                        "06\n71 000003 64\nwait ready\n7E\n%s3D 000000 read 1 = FF\n"
                        "3D FFF000 read 1 = FF\n06\n60\n",
                        resets[i]);
    }
}
