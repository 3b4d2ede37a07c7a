#include "fl1_k.h"

TEST(a_status_write_needs_06h_or_50h_right_before_it)
{
    CHECK_SCRIPT(K116 "01 04 00 !no-write-enable\n50\n05 read 1 = 00\n01 04 00 !no-write-enable\n"
                      "06\n04\n01 04 00 !no-write-enable\n05 read 1 = 00\n");
}

TEST(a_non_volatile_write_shows_when_it_ends_and_outlives_power)
{
    CHECK_SCRIPT(K116 "06\n01 7F C2\n05 read 1 = 03\nwait ready\n05 read 1 = 7C\n35 read 1 = 46\n"
                      "power cycle\n05 read 2 = 7C 7C\n35 read 2 = 46 46\n");
}

TEST(a_volatile_write_is_at_once_and_ends_with_power_or_reset)
{
    CHECK_SCRIPT(K116 WRITE_STATUS(
        "04 00") "50\n01 7F C2 15\n05 read 1 = 7C\n35 read 1 = 46\n"
                 "33 read 1 = 15\npower cycle\n05 read 1 = 04\n35 read 1 = 04\n33 read 1 = 70\n"
                 "50\n01 7C 42 15\n66\n99\nwait 1us\n05 read 1 = 04\n35 read 1 = 04\n33 read 1 = "
                 "70\n");
}

TEST(one_byte_clears_qe_and_cmp_and_two_leave_sr3)
{
    CHECK_SCRIPT(
        K116 "50\n01 00 42 75\n50\n01 00 42\n33 read 1 = 75\n"
             "50\n01 00 !quad-cleared\n35 read 1 = 04\n33 read 1 = 75\n50\n01 04\n" WRITE_STATUS(
                 "00 40") "06\n01 00 !quad-cleared\nwait ready\npower cycle\n35 read 1 = 04\n");
}

TEST(a_status_write_takes_one_to_three_whole_bytes)
{
    CHECK_SCRIPT(
        K116
        "06\n01 !frame-length\n01 04 00 70 00 !frame-length\n"
        "01 04 bits 0 !partial-byte\n05 read 1 = 02\n01 04 00 70\nwait ready\n05 read 1 = 04\n");
}

TEST(sr3_needs_50h_and_srp1_and_lb_need_06h)
{
    CHECK_SCRIPT(K116 "06\n01 04 00 75 !write-dropped\nwait ready\n33 read 1 = 70\n"
                      "50\n01 00 08 !write-dropped\n50\n01 00 01 !write-dropped\n35 read 1 = 04\n"
                      "50\n01 00 04 F0 !reserved-bits\n33 read 1 = 70\n");
}

TEST(rewriting_the_same_value_is_a_note_and_no_wear)
{
    norsim_chip *chip = quiet_chip("S25FL116K");
    CHECK_SCRIPT_WITH(
        (&(struct script_setup){.chip = chip, .no_notes = true}),
        WRITE_STATUS("04 00") "06\n01 04 00 !no-change\n05 read 1 = 07\nwait ready\n");
    CHECK_EQ(norsim_register_wear(chip), 1);
    norsim_set_register_wear(chip, 999);
    CHECK_SCRIPT_ON(chip, WRITE_STATUS("00 00") "06\n01 04 00 !worn-out\n");
    norsim_free(chip);
}

TEST(srp0_locks_while_wp_is_low_unless_qe_is_set)
{
    CHECK_SCRIPT(K116 "pin wp 0\n" WRITE_STATUS(
        "80 00") "06\n01 00 00 !registers-locked\n"
                 "50\n01 00 00 !registers-locked\n05 read 1 = 80\n"
                 "pin wp 1\n" WRITE_STATUS("84 02") "pin wp 0\n" WRITE_STATUS(
                     "88 02") "05 read 1 = 88\n");
}

TEST(sr3_is_outside_the_lock)
{
    CHECK_SCRIPT(K116 WRITE_STATUS(
        "80 00") "pin wp 0\n50\n01 80 04 75\n33 read 1 = 75\n"
                 "50\n01 00 04 76 !registers-locked\n50\n01 80 06 77 !registers-locked\n"
                 "33 read 1 = 77\n05 read 1 = 80\n35 read 1 = 04\n");
}

TEST(lock_down_lasts_until_power_or_a_software_reset)
{
    static const char *const ends[] = {"power cycle\n", "66\n99\nwait 1us\n"};
    for (unsigned i = 0; i < COUNT(ends); i++) {
        CHECK_SCRIPT(K116 WRITE_STATUS("04 03") "06\n01 00 !registers-locked\n35 read 1 = 07\n%s"
                                                "35 read 1 = 06\n05 read 1 = 04\n" WRITE_STATUS(
                                                    "00 00") "05 read 1 = 00\n",
                     ends[i]);
    }
}

TEST(srp1_with_srp0_locks_for_ever)
{
    CHECK_SCRIPT(K116 "06\n01 80 01 !permanent-lock\nwait ready\npower cycle\n66\n99\nwait 1us\n"
                      "06\n01 00 00 !registers-locked\n05 read 1 = 80\n35 read 1 = 05\n");
}

TEST(model_q1_keeps_qe)
{
    CHECK_SCRIPT("part S25FL116K quad-fixed\n35 read 1 = 06\n" WRITE_STATUS(
        "04") "06\n01 00 00 !write-dropped\nwait ready\n50\n01 00 00 !write-dropped\n"
              "35 read 1 = 06\npower cycle\n6B 000000 dummy 8 x4 read 1 = FF\n"
              "part s25fl164k0xmfiq11\n35 read 1 = 06\npart S25FL164K0XMFI011\n35 read 1 = 04\n");
}

TEST(each_security_register_is_its_own_page_with_its_own_lock)
{
    for (unsigned n = 1; n <= 3; n++) {
        unsigned other = n % 3 + 1;
        CHECK_SCRIPT(K116
                     "06\n42 00%u0FF 12 34 !page-wrap\nwait ready\n"
                     "48 00%u0FF dummy 8 read 3 = 12 34 FF\n48 00%u0FF dummy 8 read 1 = FF\n"
                     "03 00%u0FF read 1 = FF\n06\nC7\nwait ready\n48 00%u000 dummy 8 read 1 = 34\n"
                     "06\n44 00%u080\nwait ready\n48 00%u0FF dummy 8 read 2 = FF FF\n",
                     n, n, other, n, n, n, n);
        CHECK_SCRIPT(
            K116 "06\n01 00 %02X !permanent-lock\nwait ready\n" WRITE_STATUS(
                "00 00") "power cycle\n35 read 1 = %02X\n06\n42 00%u000 00 !security-locked\n"
                         "06\n44 00%u000 !security-locked\n48 00%u000 dummy 8 read 1 = FF\n"
                         "06\n42 00%u000 00\n",
            4 << n, 4 << n | 4, n, n, n, other);
    }
}

TEST(register_0_is_locked_and_other_addresses_are_undefined)
{
    CHECK_SCRIPT(
        K116
        "06\n44 000000 !security-locked\n06\n42 0000C0 00 !security-locked\n"
        "06\n42 001100 00 !bad-address\n44 004000 !bad-address\n"
        "48 011000 dummy 8 read 1 !undefined-data\n48 001100 dummy 8 read 1 !undefined-data\n");
}

TEST(block_protection_spares_the_security_registers)
{
    CHECK_SCRIPT(
        K116 WRITE_STATUS("1C 00") "06\n42 001000 5A\nwait ready\n48 001000 00 read 1 = 5A\n");
}
