/* Latency codes, clock limits, busy times, and the delays between commands. */
#include "sheet.h"

#define US UINT64_C(1000)
#define MS UINT64_C(1000000)

/* Tables 20 and 21: MHz for codes 1 to 15. */
/* clang-format off */
static const struct {
    unsigned mode;
    uint8_t codes[4];
    uint8_t mhz[15];
} latencies[] = {
    {QUAD, {0x0B, 0x0C},       {50, 65, 75,  85,  95, 108, 108, 108, 133, 133, 133, 133, 133, 133, 133}},
    {QUAD, {0x3B, 0x3C},       {50, 65, 75,  85,  95, 105, 108, 108, 133, 133, 133, 133, 133, 133, 133}},
    {QUAD, {0xBB, 0xBC},       {75, 85, 95, 108, 108, 108, 133, 133, 133, 133, 133, 133, 133, 133, 133}},
    {QUAD, {0x6B, 0x6C},       {35, 45, 55,  65,  75,  85,  95, 108, 115, 115, 120, 120, 133, 133, 133}},
    {QUAD, {0xEB, 0xEC},       {35, 45, 55,  65,  75,  85,  95, 108, 115, 115, 120, 120, 133, 133, 133}},
    {QPI,  {0xEB, 0xEC},       {35, 45, 55,  65,  75,  85,  95, 108, 115, 115, 120, 120, 133, 133, 133}},
    {QUAD, {0xED, 0xEE},       {20, 25, 35,  45,  55,  60,  66,  66,  66,  66,  66,  66,  66,  66,  66}},
    {QPI,  {0xED, 0xEE},       {20, 25, 35,  45,  55,  60,  66,  66,  66,  66,  66,  66,  66,  66,  66}},
    {QUAD, {0x65, 0x48, 0x5A}, {50, 65, 75,  85,  95, 108, 108, 108, 133, 133, 133, 133, 133, 133, 133}},
    {QPI,  {0x65, 0x48, 0x5A}, {15, 25, 35,  45,  55,  65,  75,  85,  95, 108, 115, 115, 120, 120, 133}},
};
/* clang-format on */

/* Reading: code 0, which has 8 dummy clocks, has the limits of code 8. */
static void check_latency(const struct opcode *op, unsigned mode, const uint8_t mhz[15])
{
    norsim_chip *chip = make_chip("S25FL256L", mode, NULL);
    const char *lanes = mode & QPI ? "x4" : "x1";
    CHECK_EQ(norsim_poke(chip, 0, "\x53\x46", 2), 0);
    CHECK_SCRIPT_ON(chip, "%s 06\n%s 42 000000 53 46\nwait ready\n", lanes, lanes);
    for (unsigned code = 0; code < 16; code++) {
        test_context("%02Xh, mode %u, code %u", op->code, mode, code);
        unsigned dummy = code ? code : 8;
        struct text head = frame_head(op, mode, op->code == 0x65 ? 0x800002 : 0, 0, dummy);
        CHECK_SCRIPT_ON(chip,
                        "clock 10MHz\n%s 06\n%s 71 800004 7%X\nclock %uMHz\n%s read 2 = %s\n"
                        "clock %u.5MHz\n%s read 2 !clock-too-fast\n",
                        lanes, lanes, code, mhz[dummy - 1], head.text,
                        op->code == 0x65 ? "02 02" : "53 46", mhz[dummy - 1], head.text);
    }
}

TEST(each_latency_code_gives_its_dummy_clocks_and_clock_limit)
{
    for (size_t row = 0; row < COUNT(latencies); row++) {
        for (const uint8_t *code = latencies[row].codes; *code; code++) {
            check_latency(find_opcode(*code), latencies[row].mode, latencies[row].mhz);
        }
    }
}

static void check_clock(const struct opcode *op, unsigned mode, bool too_fast)
{
    test_context("%02Xh, mode %u", op->code, mode);
    norsim_chip *chip = make_chip("S25FL128L", QUAD, &high_security);
    CHECK_SCRIPT_ON(chip, "50\n01 00 02 64 71\n98\n06\n%s", mode & QPI ? "38\nwait 1us\n" : "");
    CHECK_SCRIPT_ON(chip, "%s", op->code != 0x99 ? "" : mode & QPI ? "x4 66\n" : "66\n");
    CHECK_SCRIPT_ON(chip, "clock %u.%dMHz\n%s %s\n", op->mhz, too_fast ? 5 : 0,
                    sample_frame(op, mode).text, too_fast ? "!clock-too-fast" : "");
}

TEST(the_other_commands_have_the_limits_of_table_41_at_any_latency_code)
{
    for (const struct opcode *op = opcodes; op < opcodes + COUNT(opcodes); op++) {
        for (unsigned i = 0; i < 4 && op->dummy != BY_CODE; i++) {
            if (i / 2 ? op->properties & IN_QPI : op->code != 0xF5) {
                check_clock(op, i / 2 ? QPI : QUAD, i % 2);
            }
        }
    }
}

/* Table 64 and its notes. Readings: a short program takes at most tPP; a security region takes the
 * times of a page and a sector; the pointer takes tW. */
static const struct {
    const char *part;
    const char *frame;
    uint64_t typical_ns;
    uint64_t max_ns;
} busy_times[] = {
    {NULL, "01 04", 145 * MS, 750 * MS},
    {NULL, "01 04 02 40 18", 145 * MS, 750 * MS},
    {NULL, "71 00000004 18", 145 * MS, 750 * MS},
    {NULL, "71 0000003A 12", 145 * MS, 750 * MS},
    {NULL, "FB 00123000", 145 * MS, 750 * MS},
    {NULL, "E3 00123000", 145 * MS, 750 * MS},
    {NULL, "02 00000000 00*256", 300 * US, 1200 * US},
    {NULL, "12 00000000 00*255", 300 * US, 1200 * US},
    {NULL, "32 00000000 x4 00*256", 300 * US, 1200 * US},
    {NULL, "34 00000000 x4 00", (50 + 6) * US, (60 + 20) * US},
    {NULL, "02 00000000 00*41", (50 + 41 * 6) * US, (60 + 41 * 20) * US},
    {NULL, "02 00000000 00*42", 300 * US, (60 + 42 * 20) * US},
    {NULL, "42 00000000 00*256", 300 * US, 1200 * US},
    {NULL, "2F EF FF", 300 * US, 1200 * US},
    {NULL, "E8 00*8", 300 * US, 1200 * US},
    {NULL, "43 34", 300 * US, 1200 * US},
    {NULL, "20 00000000", 50 * MS, 250 * MS},
    {NULL, "21 00000000", 50 * MS, 250 * MS},
    {NULL, "44 00000000", 50 * MS, 250 * MS},
    {NULL, "52 00000000", 190 * MS, 363 * MS},
    {NULL, "53 00000000", 190 * MS, 363 * MS},
    {NULL, "D8 00000000", 270 * MS, 725 * MS},
    {NULL, "DC 00000000", 270 * MS, 725 * MS},
    {"S25FL128L", "60", 70000 * MS, 180000 * MS},
    {"S25FL128L", "C7", 70000 * MS, 180000 * MS},
    {"S25FL256L", "60", 140000 * MS, 360000 * MS},
    {"S25FL256L", "C7", 140000 * MS, 360000 * MS},
};

static void check_busy_time(const char *part, const char *frame, unsigned timing, uint64_t ns)
{
    test_context("%s, %s, timing %u", part, frame, timing);
    norsim_config config = {.options = NORSIM_HIGH_SECURITY, .timing = timing};
    norsim_chip *chip = make_chip(part, QUAD | FOUR_BYTE, &config);
    CHECK_SCRIPT_ON(chip, "06\n%s ?permanent-lock\n", frame);
    if (ns) {
        norsim_wait(chip, ns - NSI_SCRIPT_GAP_NS - 1);
        CHECK(norsim_busy(chip));
        norsim_wait(chip, 1);
    }
    CHECK(!norsim_busy(chip));
}

TEST(each_operation_is_busy_for_its_time_to_the_nanosecond)
{
    for (size_t i = 0; i < COUNT(busy_times) * 2; i++) {
        const char *part = busy_times[i / 2].part ? busy_times[i / 2].part : both_parts[i % 2];
        const char *frame = busy_times[i / 2].frame;
        check_busy_time(part, frame, NORSIM_TYPICAL, busy_times[i / 2].typical_ns);
        check_busy_time(part, frame, NORSIM_MAX, busy_times[i / 2].max_ns);
        check_busy_time(part, frame, NORSIM_INSTANT, 0);
    }
}

/* Each delay starts when `bytes` have been sent, or else at the end of `script`. */
static const struct delay {
    const char *name;
    const char *script;
    const char *bytes;
    size_t length;
    unsigned lanes;
    uint64_t ns;
    const char *next;
    const char *rule;
} delays[] = {
    {"tQEN", "", "\x38", 1, NORSIM_X1, 1500, "x4 06", "too-soon"},
    {"tQEN by WRR", "50", "\x01\x00\x02", 3, NORSIM_X1, 1500, "06", "too-soon"},
    {"tQEN by WRAR", "06", "\x71\x80\x00\x03\x68", 5, NORSIM_X1, 1500, "x4 06", "too-soon"},
    {"tQEX", "38\nwait 1us", "\xF5", 1, NORSIM_X4, 1000, "06", "too-soon"},
    {"tQEX by WRR", "50\n01 00 02\nwait 1us\n50", "\x01\x00\x00", 3, NORSIM_X1, 1000, "06",
     "too-soon"},
    {"tQEX by WRAR", "38\nwait 1us\nx4 06", "\x71\x80\x00\x03\x60", 5, NORSIM_X4, 1000, "06",
     "too-soon"},
    {"tDP", "", "\xB9", 1, NORSIM_X1, 3 * US, "AB", NULL},
    {"tRES", "B9\nwait 3us", "\xAB", 1, NORSIM_X1, 5 * US, "06", "too-soon"},
    {"tRES with the ID", "B9\nwait 3us", "\xAB\0\0\0", 5, NORSIM_X1, 5 * US, "06", "too-soon"},
    {"tRPH of 99h", "66", "\x99", 1, NORSIM_X1, 100 * US, "06", "too-soon"},
    {"tRPH", "pin reset 0\nwait 200ns\npin reset 1", "", 0, 0, 100 * US - 200, "06", "too-soon"},
    {"tRH", "pin reset 0\nwait 1ms\npin reset 1", "", 0, 0, 150, "06", "too-soon"},
    {"tPU", "power off\npower on", "", 0, 0, 300 * US, "06", "power-up"},
    {"tPU of a reset after a bad dip", "supply 2V\nsupply 3V\nwait 1ms\n66", "\x99", 1, NORSIM_X1,
     300 * US, "06", NULL},
    {"tPU of RESET# after a bad dip",
     "supply 2V\nsupply 3V\nwait 1ms\npin reset 0\nwait 200ns\npin reset 1", "", 0, 0,
     300 * US - 200, "06", NULL},
};

static norsim_chip *after(const struct delay *delay, uint64_t ns)
{
    norsim_chip *chip = make_chip("S25FL128L", PLAIN, NULL);
    CHECK_EQ(norsim_set_rule(chip, "bad-power-cycle", NORSIM_SILENCE), 0);
    CHECK_SCRIPT_ON(chip, "9F read 3\n%s\n", delay->script);
    if (delay->length) {
        norsim_select(chip);
        CHECK_EQ(norsim_transfer(chip, delay->lanes, delay->bytes, NULL, delay->length), 0);
        norsim_deselect(chip);
    }
    norsim_wait(chip, ns);
    norsim_clear_findings(chip);
    return chip;
}

/* Tables 55, 61 and 62; p.115 and 139 for a power-up that failed. */
TEST(no_command_is_heard_until_each_delay_has_passed)
{
    for (const struct delay *delay = delays; delay < delays + COUNT(delays); delay++) {
        test_context("%s", delay->name);
        norsim_chip *chip = after(delay, delay->ns - 1);
        CHECK_SCRIPT_ON(chip, "%s ?\n", delay->next);
        CHECK_EQ(delay->rule ? norsim_count_rule(chip, delay->rule)
                             : (int64_t)norsim_count(chip, NORSIM_NOTE),
                 1);
        chip = after(delay, delay->ns);
        CHECK_SCRIPT_ON(chip, "%s\n", delay->next);
        CHECK_EQ(norsim_count(chip, NORSIM_NOTE), 0);
    }
}

/* Table 45. */
TEST(sectors_last_100k_erases_and_registers_and_regions_1k)
{
    norsim_chip *chip = make_chip("S25FL128L", PLAIN, NULL);
    CHECK_SCRIPT_ON(chip, "wear 99999 at 0\n06\n20 000000\nwait ready\n");
    for (unsigned i = 1; i <= 1000; i++) {
        CHECK_SCRIPT_ON(chip, "06\n01 %02X\nwait ready\n06\n44 000100\nwait ready\n", i % 2 * 4);
    }
    CHECK_EQ(norsim_register_wear(chip), 1000);
    static const char *const frames[] = {"20 000000", "01 04", "44 000100"};
    for (size_t i = 0; i < COUNT(frames); i++) {
        CHECK_SCRIPT_ON(chip, "06\n%s ?worn-out\nwait ready ?worn-out\n", frames[i]);
        CHECK_EQ(norsim_count_rule(chip, "worn-out"), i + 1);
    }
}
