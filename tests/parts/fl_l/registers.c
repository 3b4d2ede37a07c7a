/* Status and configuration registers, and what locks them (6.6, 7.3 to 7.5, 8.3). */
#include "sheet.h"

#define REGISTERS "05 read 1 = %02X\n35 read 1 = %02X\n15 read 1 = %02X\n33 read 1 = %02X\n"

/* p.69. Reading: a register that gets no byte keeps its volatile value too. */
TEST(wrr_writes_as_many_registers_as_it_has_bytes)
{
    static const unsigned shipped[] = {0x00, 0x00, 0x60, 0x78};
    static const unsigned working[] = {0x10, 0x40, 0x40, 0x55};
    static const unsigned written[] = {0x84, 0x02, 0x24, 0x13};
    for (unsigned i = 0; i < 8; i++) {
        unsigned count = i / 2 + 1;
        bool lasting = i % 2;
        unsigned now[4];
        unsigned later[4];
        for (unsigned r = 0; r < 4; r++) {
            now[r] = r < count ? written[r] : working[r];
            later[r] = r < count && lasting ? written[r] : shipped[r];
        }
        CHECK_SCRIPT("part S25FL256L\n50\n01 10 40 40 55\n%s\n01 %.*s\nwait ready\n" REGISTERS
                     "power cycle\n" REGISTERS,
                     lasting ? "06" : "50", (int)count * 2, "84022413", now[0], now[1], now[2],
                     now[3], later[0], later[1], later[2], later[3]);
    }
}

/* Tables 7 to 22: which bits a write of all ones reaches. One-way bits and QPI are left out. */
TEST(read_only_and_reserved_bits_ignore_a_write)
{
    static const struct {
        const char *address, *value, *read, *gives, *mark;
    } rows[] = {
        {"800000", "FF", "05", "FC", ""},
        {"000000", "FF", "05", "FC", ""},
        {"800001", "FF", "07", "00", "?"},
        {"800002", "FE", "35", "42", "?write-dropped"},
        {"000002", "C2", "35", "42", ""},
        {"800003", "E7", "15", "E5", "?write-dropped"},
        {"800003", "70", "15", "60", "!reserved-bits"},
        {"000003", "E6", "15", "E7", ""},
        {"000003", "61", "15", "60", "?"},
        {"000003", "70", "15", "60", "!reserved-bits"},
        {"800004", "FF", "33", "7F", "!reserved-bits"},
        {"000004", "FF", "33", "7F", "!reserved-bits"},
        {"800040", "00", "A7 dummy 1", "41", "?"},
    };
    for (size_t i = 0; i < COUNT(rows) * 2; i++) {
        CHECK_SCRIPT("part %s\n06\n71 %s %s %s\nwait ready\n%s read 1 = %s\n07 read 1 = 00\n",
                     both_parts[i % 2], rows[i / 2].address, rows[i / 2].value, rows[i / 2].mark,
                     rows[i / 2].read, rows[i / 2].gives);
    }
}

TEST(only_the_addresses_of_table_42_name_a_register)
{
    static const uint64_t named[2][2] = {{0x0E0300FF0000003D, 0}, {0x3F, 1}};
    for (unsigned i = 0; i < 256; i++) {
        unsigned address = (i / 128 ? 0x800000 : 0) + i % 128;
        if (named[i / 128][i % 128 / 64] >> i % 64 & 1) {
            CHECK_SCRIPT("part S25FL128L\n65 %06X dummy 8 read 1\n", address);
        } else {
            CHECK_SCRIPT("part S25FL128L\n65 %06X dummy 8 read 1 !undefined-data\n"
                         "06\n71 %06X 00 !bad-address\n05 read 1 = 00/01\n07 read 1 = 00\n",
                         address, address);
        }
    }
    CHECK_SCRIPT("part S25FL256L\nB7\n65 80000000 dummy 8 read 1 !undefined-data\n");
}

/* p.45 note 19, p.72. Reading: 50h lasts until it is used, or 06h, 04h, 30h or a reset comes. */
TEST(the_volatile_write_enable_serves_one_wrr)
{
    static const char *const enders[] = {"01 00", "04", "30", "66\n99\nwait ready", "power cycle"};
    CHECK_SCRIPT("part S25FL128L\n50\n71 800000 04 !no-write-enable\n4A 34 !no-write-enable\n"
                 "02 000000 00 !no-write-enable\n05 read 1 = 00\n01 04\n05 read 1 = 04\n"
                 "50\n06\n01 08\n05 read 1 = 07\n");
    for (size_t i = 0; i < COUNT(enders); i++) {
        CHECK_SCRIPT("part S25FL128L\n50\n%s\n01 04 !no-write-enable\n05 read 1 = 00\n", enders[i]);
    }
}

/* Every command that would change the set of table 31, and how to see that it has not. Reading: a
 * refused write leaves WEL set, and the four mode commands are refused too (p.26). */
static const char *const lockable[][2] = {
    {"06\n01 84", "05 read 1 = 02/7F"},
    {"50\n01 84", "05 read 1 = 00/7F"},
    {"06\n71 000000 84", "05 read 1 = 02/7F"},
    {"06\n71 800000 84", "05 read 1 = 02/7F"},
    {"06\n71 000002 40", "35 read 1 = 00/40"},
    {"06\n71 800002 40", "35 read 1 = 00/40"},
    {"06\n71 000003 40", "15 read 1 = 60"},
    {"06\n71 800003 40", "15 read 1 = 60"},
    {"06\n71 000004 18", "33 read 1 = 78"},
    {"06\n71 000005 34", "41 dummy 1 read 1 = 00"},
    {"06\n71 800005 34", "41 dummy 1 read 1 = 00"},
    {"06\n43 34", "41 dummy 1 read 1 = 00"},
    {"06\n4A 34", "41 dummy 1 read 1 = 00"},
    {"B7", "15 read 1 = 60"},
    {"38", "15 read 1 = 60"},
};

TEST(each_row_of_table_31_locks_or_frees_the_whole_set)
{
    static const struct {
        const char *script;
        bool locked;
    } rows[] = {
        {"pin wp 0", false},
        {"50\n01 80", false},
        {"50\n01 80\npin wp 0", true},
        {"pin wp 0\n06\n01 80\nwait ready\npower cycle", true},
        {"50\n01 80\npin wp 0\npin wp 1", false},
        {"50\n01 80 02\nwait 1us\npin wp 0", false},
        {"50\n01 00 01", true},
        {"50\n01 80 03\nwait 1us", true},
        {"06\n71 800002 01\n66\n99\nwait ready", true},
        {"50\n01 00 01\npower cycle", false},
        {"50\n01 00 01\npin reset 0\nwait 1us\npin reset 1\nwait ready", false},
        {"06\n01 80 01 !permanent-lock\nwait ready\npower cycle", true},
    };
    for (size_t row = 0; row < COUNT(rows); row++) {
        for (size_t i = 0; i < COUNT(lockable); i++) {
            test_context("row %zu, write %zu", row, i);
            CHECK_SCRIPT(
                "part S25FL128L high-security\n%s\n%s %s\nwait ready\n%s\n%s\n", rows[row].script,
                lockable[i][0], rows[row].locked ? "!registers-locked" : "?permanent-lock",
                rows[row].locked ? "07 read 1 = 00" : "", rows[row].locked ? lockable[i][1] : "");
        }
    }
}

/* p.42. Reading: a second write is ignored, with no error bit. */
TEST(dlrnv_is_programmed_once)
{
    static const char *const writes[] = {"43", "71 000005"};
    for (size_t i = 0; i < 4; i++) {
        CHECK_SCRIPT("part S25FL128L\n06\n%s 34 !permanent-lock\nwait ready\n"
                     "65 000005 dummy 8 read 1 = 34\n06\n%s 35 !otp-spent\nwait ready\n"
                     "07 read 1 = 00\n06\n71 800005 56\n41 dummy 1 read 1 = 56\n"
                     "66\n99\nwait ready\n41 dummy 1 read 1 = 34\n",
                     writes[i / 2], writes[i % 2]);
    }
}

/* p.27, 69, 73 */
TEST(a_failed_operation_holds_wip_until_it_is_cleared)
{
    static const char *const failures[][3] = {
        {"fail-program", "02 000000 00", "20"}, {"fail-program", "42 000000 00", "20"},
        {"fail-erase", "20 000000", "40"},      {"fail-erase", "44 000000", "40"},
        {"fail-register", "01 04", "20"},       {"fail-register", "FB 080000", "20"},
    };
    static const char *const ways_out[] = {"30", "66\n99", "pin reset 0\nwait 1us\npin reset 1",
                                           "power cycle"};
    for (size_t i = 0; i < COUNT(failures) * COUNT(ways_out); i++) {
        const char *const *failure = failures[i / COUNT(ways_out)];
        CHECK_SCRIPT("part S25FL128L\nfault %s\n06\n%s\n07 read 1 = 00\nwait 1000s\n"
                     "05 read 1 = 03\n07 read 1 = %s\n%s\nwait ready\n05 read 1 = 00\n"
                     "07 read 1 = 00\n",
                     failure[0], failure[1], failure[2], ways_out[i % COUNT(ways_out)]);
    }
}
