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
