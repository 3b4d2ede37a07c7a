#include "fl1_k.h"

TEST(every_write_needs_wel_and_clears_it)
{
    static const char *const frames[] = {"02 000000 00", "20 000000", "D8 000000",
                                         "C7",           "60",        "01 04 00",
                                         "42 001000 00", "44 001000", "39 000400"};
    for (unsigned i = 0; i < COUNT(frames); i++) {
        CHECK_SCRIPT(K132
                     "%s !no-write-enable\n05 read 1 = 00\n06\n%s\n05 read 1 = 03\nwait ready\n"
                     "05 read 1 = 00/03\n",
                     frames[i], frames[i]);
    }
}

TEST(a_program_ands_and_ffh_is_padding)
{
    CHECK_SCRIPT(K116 PROGRAM("000010 F0 0F") PROGRAM(
        "000010 30 FF 55") "03 000010 read 3 = 30 0F 55\n"
                           "06\n02 000011 F3 !not-erased\nwait ready\n03 000011 read 1 = 03\n"
                           "06\n02 000010 FF !not-erased\nwait ready\n" PROGRAM("000020 FF"));
}

TEST(the_page_buffer_is_circular_and_the_last_byte_wins)
{
    CHECK_SCRIPT(K116 PROGRAM("000100 00*256") PROGRAM(
        "0002FF 00") "06\n02 000380 0F*256 F0 F0 !page-wrap\nwait ready\n"
                     "03 00037F read 4 = 0F F0 F0 0F\n03 0003FF read 2 = 0F FF\n");
}

TEST(an_erase_takes_the_unit_that_holds_its_address)
{
    static const struct {
        const char *frame;
        unsigned first, last;
    } rows[] = {{"20 012345", 0x12000, 0x12FFF}, {"D8 012345", 0x10000, 0x1FFFF}};
    for (unsigned i = 0; i < COUNT(rows); i++) {
        CHECK_SCRIPT(
            K116 PROGRAM("%06X 00") PROGRAM("%06X 00") PROGRAM("%06X 00") PROGRAM(
                "%06X 00") "06\n%s\nwait ready\n03 %06X read 2 = 00 FF\n03 %06X read 2 = FF 00\n",
            rows[i].first - 1, rows[i].first, rows[i].last, rows[i].last + 1, rows[i].frame,
            rows[i].first - 1, rows[i].last);
    }
    CHECK_SCRIPT(K164 PROGRAM("000000 00")
                     PROGRAM("7FFFFF 00") "06\n60\nwait ready\n"
                                          "03 7FFFFF read 2 = FF FF\n" PROGRAM(
                                              "001000 00") "06\n20 801000 !address-range\nwait "
                                                           "ready\n03 001000 read 1 = FF\n");
}

TEST(a_frame_of_the_wrong_length_is_not_executed)
{
    CHECK_SCRIPT(K116
                 "06 00 !frame-length\n06 bits 1 !partial-byte\nbits 0000011 !short-frame\n"
                 "05 read 1 = 00\n06\n02 000000 !frame-length\n20 0000 !frame-length\n"
                 "20 00000000 !frame-length\n20 0000 bits 0 !partial-byte\nC7 00 !frame-length\n"
                 "B9 00 !frame-length\n04 00 !frame-length\n05 read 1 = 02\n");
}

TEST(operations_take_the_times_of_table_12)
{
    static const struct {
        const char *part, *frame;
        unsigned long long us[2];
    } rows[] = {
        {"S25FL116K", "01 04 00", {2000, 30000}},
        {"S25FL116K", "02 000000 00*2", {20, 74}},
        {"S25FL116K", "02 000000 00*100", {265, 1250}},
        {"S25FL116K", "02 000000 00*250", {640, 3000}},
        {"S25FL116K", "02 000000 00*256", {700, 3000}},
        {"S25FL116K", "42 001000 00*256", {700, 3000}},
        {"S25FL116K", "20 000000", {50000, 450000}},
        {"S25FL116K", "44 001000", {50000, 450000}},
        {"S25FL116K", "D8 000000", {500000, 2000000}},
        {"S25FL116K", "C7", {11200000, 64000000}},
        {"GM25FL116K", "01 04 00", {2000, 30000}},
        {"GM25FL116K", "20 000000", {50000, 450000}},
        {"GM25FL116K", "C7", {11200000, 64000000}},
        {"S25FL132K", "C7", {32000000, 128000000}},
        {"S25FL132K", "39 000000", {2000, 30000}},
        {"S25FL164K", "60", {64000000, 256000000}},
        {"S25FL116K-2013", "01 04 00", {50000, 300000}},
        {"S25FL116K-2013", "20 000000", {70000, 450000}},
        {"S25FL116K-2013", "D8 000000", {500000, 2000000}},
        {"S25FL116K-2013", "C7", {11200000, 64000000}},
    };
    for (unsigned i = 0; i < COUNT(rows); i++) {
        for (unsigned timing = NORSIM_TYPICAL; timing <= NORSIM_MAX; timing++) {
            test_context("%s %s, timing %u", rows[i].part, rows[i].frame, timing);
            CHECK_SCRIPT_WITH(&(struct script_setup){.config.timing = timing},
                              "part %s\n06\n%s\nwait %lluus\n05 read 1 = 03\n05 read 1 = 00/03\n",
                              rows[i].part, rows[i].frame, rows[i].us[timing] - 2);
        }
    }
}

TEST(instant_timing_is_never_busy)
{
    CHECK_SCRIPT_WITH(&(struct script_setup){.config.timing = NORSIM_INSTANT},
                      K116 "06\n02 000000 12\n03 000000 read 1 = 12\n06\nC7\n05 read 1 = 00\n"
                           "03 000000 read 1 = FF\n");
}

TEST(one_long_status_read_sees_the_operation_end)
{
    /* 17.5 us for one byte; CS# is high for 1 us, and a byte takes 8 us. */
    CHECK_SCRIPT(K116 "clock 1MHz\n06\n02 000000 00\n05 read 3 = 03 03 00\n");
}
