/* Each rule of the pins, one picosecond under the datasheet's figure and at it. */
#include "pin_host.h"
#include "test.h"

#include <stdlib.h>
#include <string.h>

enum {
    IO0 = NORSIM_PIN_IO0,
    WP = NORSIM_PIN_IO2,
    IO3 = NORSIM_PIN_IO3,
    SCK = NORSIM_PIN_SCK,
    CS_N = NORSIM_PIN_CS_N,
    RESET_N = NORSIM_PIN_RESET_N,
};

static const char D[] = "S25FL004D", K[] = "S25FL116K", OLD_K[] = "S25FL116K-2013",
                  GM[] = "GM25FL116K", L[] = "S25FL128L";

static struct pin_host host;

static void start(const char *part)
{
    norsim_free(host.chip);
    norsim_chip *chip = norsim_new(part, &(norsim_config){.quiet = true, .timing = NORSIM_INSTANT});
    norsim_poke(chip, 0, "\x12\x34\x56\x78\x9A\xBC\xDE\xF0", 8);
    host = host_on(chip, false);
    host_hold(&host, WP | IO3, '1');
    host_wait(&host, 1000000);
}

static long long found(const char *rule)
{
    return norsim_count_rule(host.chip, rule);
}

static long long complaints(void)
{
    return (long long)norsim_count(host.chip, NORSIM_WARNING);
}

static void set_after(uint64_t ps, unsigned pins, char value)
{
    host.now_ps += ps;
    host_set(&host, pins, value);
}

static void open_frame(const char *hex)
{
    host_select(&host);
    host.now_ps += 5000;
    host_send(&host, hex);
}

static void enable_quad(const char *hex)
{
    host_frame(&host, "50", 0);
    host_frame(&host, hex, 0);
    host_hold(&host, WP | IO3, 'z');
}

static void period(uint64_t ps, const char *hex)
{
    host_set_period(&host, ps);
    host_frame(&host, hex, 8);
}

static void high_time(uint64_t ps, const char *hex)
{
    host.high_ps = ps;
    host.low_ps = 30000;
    host_frame(&host, hex, 8);
}

static void low_time(uint64_t ps, const char *hex)
{
    host.high_ps = 30000;
    host.low_ps = ps;
    host_frame(&host, hex, 8);
}

/* One clock, whose data comes `setup` before it and goes `hold` after. */
static void one_bit(uint64_t setup_ps, uint64_t hold_ps)
{
    host_set(&host, CS_N | IO0, '0');
    set_after(50000, IO0, '1');
    set_after(setup_ps, SCK, '1');
    set_after(hold_ps, IO0, '0');
    set_after(20000, SCK, '0');
    host_end(&host, 0);
}

static void data_setup(uint64_t ps, const char *hex)
{
    (void)hex;
    one_bit(ps, 20000);
}

static void data_hold(uint64_t ps, const char *hex)
{
    (void)hex;
    one_bit(20000, ps);
}

static void select_setup(uint64_t ps, const char *hex)
{
    (void)hex;
    host_set(&host, IO0, '0');
    set_after(20000, CS_N, '0');
    set_after(ps, SCK, '1');
    host_end(&host, 0);
}

static void select_hold(uint64_t ps, const char *hex)
{
    host.mode_3 = true;
    host_frame(&host, strcmp(hex, "99") ? "04" : "66", 0);
    open_frame(hex);
    set_after(ps - host.high_ps, CS_N, '1');
}

static void idle_setup(uint64_t ps, const char *hex)
{
    open_frame(hex);
    host_end(&host, 0);
    set_after(ps, SCK, '1');
}

static void idle_hold(uint64_t ps, const char *hex)
{
    (void)hex;
    host_set(&host, SCK, '1');
    set_after(ps, CS_N, '0');
}

/* "first/second" */
static void gap(uint64_t ps, const char *hex)
{
    char first[32] = "";
    memcpy(first, hex, strcspn(hex, "/"));
    host_frame(&host, strncmp(first, "01", 2) ? "06" : "50", 0);
    open_frame(first);
    host_end(&host, ps);
    host_frame(&host, strchr(hex, '/') + 1, 0);
}

static void pause_setup(uint64_t ps, const char *hex)
{
    open_frame(hex);
    set_after(20000, IO3, '0');
    set_after(ps, SCK, '1');
}

static void pause_hold(uint64_t ps, const char *hex)
{
    open_frame(hex);
    set_after(20000, SCK, '1');
    set_after(ps, IO3, '0');
}

static void set_srp0(void)
{
    host_frame(&host, "06", 0);
    host_frame(&host, "01 80", 0);
    host_frame(&host, "06", 0);
}

static void protect_setup(uint64_t ps, const char *hex)
{
    set_srp0();
    host_hold(&host, WP, '0');
    host.now_ps += 200000;
    host_hold(&host, WP, '1');
    host.now_ps += ps;
    host_frame(&host, hex, 0);
}

static void protect_hold(uint64_t ps, const char *hex)
{
    set_srp0();
    open_frame(hex);
    host_end(&host, ps);
    host_hold(&host, WP, '0');
}

static void reset_pulse(uint64_t ps, const char *hex)
{
    (void)hex;
    host_set(&host, RESET_N, '1');
    host_set(&host, RESET_N, '0');
    set_after(ps / 1000 * 1000, RESET_N, '1');
}

static void reset_setup(uint64_t ps, const char *hex)
{
    reset_pulse(200000000, hex);
    set_after(ps, RESET_N, '0');
}

/* tRPH is 100 us from the fall. `hex` is the pulse's length in ns. */
static void reset_after_trph(uint64_t ps, const char *hex)
{
    uint64_t pulse_ps = strtoull(hex, NULL, 10) * 1000;
    reset_pulse(pulse_ps, hex);
    set_after(100000000 - pulse_ps + ps, RESET_N, '0');
}

static void reset_after_99h(uint64_t ps, const char *hex)
{
    host_frame(&host, "66", 0);
    open_frame(hex);
    host_end(&host, 0);
    set_after(100000000 + ps, RESET_N, '0');
}

static void power_up(void)
{
    norsim_power_off(host.chip);
    norsim_power_on(host.chip);
}

static void reset_after_tpu(uint64_t ps, const char *hex)
{
    (void)hex;
    power_up();
    set_after(300000000 + ps, RESET_N, '0');
}

static const struct {
    const char *part;
    const char *rule;
    void (*play)(uint64_t ps, const char *hex);
    const char *hex;
    uint64_t least_ps;
} limits[] = {
    {D, "clock-too-fast", period, "03 000000", 30300},
    {D, "clock-too-fast", period, "0B 000000 00", 20000},
    {D, "clock-pulse", high_time, "05", 9000},
    {D, "clock-pulse", low_time, "0B 000000 00", 9000},
    {D, "setup-time", data_setup, "", 5000},
    {D, "hold-time", data_hold, "", 5000},
    {D, "cs-setup-time", select_setup, "", 5000},
    {D, "cs-hold-time", select_hold, "06", 5000},
    {D, "cs-high-time", gap, "05 00/05", 100000},
    {D, "setup-time", pause_setup, "05", 5000},
    {D, "hold-time", pause_hold, "05", 5000},
    {D, "setup-time", protect_setup, "01 00", 20000},
    {D, "hold-time", protect_hold, "01 00", 100000},
    {K, "clock-too-fast", period, "03 000000", 20000},
    {K, "clock-too-fast", period, "0B 000000 00", 9250},
    {K, "clock-pulse", high_time, "03 000000", 6000},
    {K, "clock-pulse", high_time, "0B 000000 00", 3300},
    {K, "clock-pulse", low_time, "05", 4300},
    {K, "setup-time", data_setup, "", 2000},
    {K, "hold-time", data_hold, "", 5000},
    {K, "cs-setup-time", select_setup, "", 5000},
    {K, "cs-setup-time", idle_setup, "06", 5000},
    {K, "cs-hold-time", select_hold, "06", 5000},
    {K, "cs-hold-time", select_hold, "99", 40000},
    {K, "cs-hold-time", idle_hold, "", 5000},
    {K, "cs-high-time", gap, "04/05", 10000},
    {K, "cs-high-time", gap, "03 000000 00/03 000000 00", 7000},
    {K, "cs-high-time", gap, "20 000000/05", 40000},
    {K, "cs-high-time", gap, "02 001000 00/75", 130000},
    {K, "cs-high-time", gap, "01 00 00/04", 40000},
    {K, "setup-time", pause_setup, "05", 5000},
    {K, "hold-time", pause_hold, "05", 5000},
    {K, "setup-time", protect_setup, "01 00 00", 20000},
    {K, "hold-time", protect_hold, "01 00 00", 100000},
    {GM, "cs-hold-time", select_hold, "99", 40000},
    {OLD_K, "cs-high-time", gap, "04/05", 7000},
    {OLD_K, "setup-time", data_setup, "", 2000},
    {L, "clock-too-fast", period, "13 00000000", 20000},
    {L, "clock-too-fast", period, "06", 7500},
    {L, "clock-pulse", high_time, "03 000000", 9000},
    {L, "clock-pulse", low_time, "0B 000000 00", 3375},
    {L, "setup-time", data_setup, "", 3000},
    {L, "hold-time", data_hold, "", 2000},
    {L, "cs-setup-time", select_setup, "", 3000},
    {L, "cs-hold-time", select_hold, "06", 5000},
    {L, "cs-high-time", gap, "05 00/05", 20000},
    {L, "cs-high-time", gap, "04/05", 50000},
    {L, "cs-high-time", gap, "AB/05", 50000},
    {L, "cs-high-time", gap, "AB 000000/05", 50000},
    {L, "cs-high-time", gap, "AB 000000 00/05", 20000},
    {L, "setup-time", protect_setup, "01 00", 20000},
    {L, "hold-time", protect_hold, "01 00", 100000},
    {L, "reset-pulse", reset_pulse, "", 200000},
    {L, "setup-time", reset_setup, "", 50000},
    {L, "setup-time", reset_after_trph, "300", 50000},
    {L, "setup-time", reset_after_trph, "99900", 50000},
    {L, "setup-time", reset_after_99h, "99", 50000},
    {L, "setup-time", reset_after_tpu, "", 50000},
};

TEST(each_ac_limit_holds_to_the_picosecond_unless_the_checks_are_off)
{
    for (size_t i = 0; i < sizeof limits / sizeof limits[0]; i++) {
        for (int round = 0; round < 3; round++) {
            test_context("row %zu: %s on the %s, round %d", i, limits[i].rule, limits[i].part,
                         round);
            start(limits[i].part);
            norsim_check_pin_timing(host.chip, round != 2);
            limits[i].play(limits[i].least_ps - (round > 0), limits[i].hex);
            CHECK_EQ(found(limits[i].rule), round == 1);
            CHECK_EQ(complaints() - found("frame-length"), round == 1);
        }
    }
}

TEST(a_reset_pulse_may_come_at_the_start_and_during_tpu_but_not_during_trph)
{
    norsim_free(host.chip);
    host = host_on(norsim_new(L, &(norsim_config){.quiet = true}), false);
    reset_pulse(300000, "");
    CHECK_EQ(complaints(), 0);
    host_wait(&host, 1000000);
    reset_pulse(300000, "");
    CHECK_EQ(found("setup-time"), 1);
    power_up();
    reset_pulse(300000, "");
    reset_pulse(300000, "");
    CHECK_EQ(complaints(), 1);
}

static void keep_message(void *text, const norsim_finding *finding)
{
    strncat(text, finding->message, 200);
}

TEST(a_short_clock_pulse_is_named_as_in_the_parts_table)
{
    const char *const names[][3] = {
        {D, "(tWL)", "(tWH)"}, {K, "(tCL)", "(tCH)"}, {L, "(tCL)", "(tCH)"}};
    for (size_t i = 0; i < 3; i++) {
        char text[1024] = "";
        start(names[i][0]);
        norsim_on_finding(host.chip, keep_message, text);
        low_time(3000, "05");
        CHECK(strstr(text, names[i][1]) && !strstr(text, names[i][2]));
        high_time(3000, "05");
        CHECK(strstr(text, names[i][2]));
    }
}

TEST(data_that_changes_just_before_sck_falls_at_the_same_instant_meets_the_hold_time)
{
    start(K);
    host_set(&host, CS_N | IO0, '0');
    set_after(10000, SCK, '1');
    set_after(4625, IO0, '1');
    host_set(&host, SCK, '0');
    host_end(&host, 1000);
    CHECK_EQ(complaints(), 0);
}

TEST(a_software_reset_without_trch_is_not_executed)
{
    for (uint64_t hold_ps = 39000; hold_ps <= 40000; hold_ps += 1000) {
        start(K);
        host_frame(&host, "06", 0);
        select_hold(hold_ps, "99");
        host_wait(&host, 2000000);
        CHECK_EQ(host_frame(&host, "05", 1), hold_ps < 40000 ? 0x02 : 0x00);
    }
}

TEST(hold_hides_clocks_and_releases_the_output)
{
    uint8_t byte;
    start(K);
    open_frame("03 000000 00");
    CHECK_EQ(host.out.drive, NORSIM_PIN_IO1);
    host_hold(&host, IO3, '0');
    CHECK_EQ(host.out.drive, 0);
    host_dummy(&host, 5);
    host_hold(&host, IO3, '1');
    host_transfer_bits(&host, NORSIM_X1, NULL, &byte, 8);
    host_end(&host, 0);
    CHECK_EQ(byte, 0x34);
    CHECK_EQ(complaints(), 0);
}

TEST(the_set_up_time_of_hold_counts_between_two_bytes_of_a_read)
{
    start(K);
    host_set_period(&host, 9250);
    open_frame("0B 000000 00");
    host_dummy(&host, 7);
    set_after(4625, SCK, '1');
    set_after(4500, IO3, '0');
    set_after(100, IO3, '1');
    set_after(25, SCK, '0');
    CHECK_EQ(found("setup-time"), 0);
    set_after(4625, SCK, '1');
    CHECK_EQ(found("setup-time"), 1);
}

TEST(a_command_that_ends_in_hold_is_lost)
{
    start(D);
    open_frame("06");
    host_hold(&host, IO3, '0');
    host_end(&host, 1000000);
    CHECK_EQ(found("ended-in-hold"), 1);
    CHECK_EQ(host_frame(&host, "05", 1), 0xFF);
    CHECK_EQ(found("ended-in-hold"), 2);
    host_hold(&host, IO3, '1');
    CHECK_EQ(host_frame(&host, "05", 1), 0x00);
}

TEST(wp_locks_the_status_register_with_srp0)
{
    start(K);
    set_srp0();
    host_hold(&host, WP, '0');
    host_wait(&host, 100000);
    host_frame(&host, "01 00 00", 0);
    CHECK_EQ(found("registers-locked"), 1);
}

TEST(io3_resets_in_quad_mode_only_after_tcs_and_trp)
{
    for (uint64_t low_ps = 49000; low_ps <= 250000; low_ps += 201000) {
        start(L);
        enable_quad("01 00 02 E0");
        open_frame("06");
        host_set(&host, IO3, '0');
        set_after(20000, CS_N, '1');
        set_after(low_ps, IO3, '1');
        host_wait(&host, 100000000);
        CHECK_EQ(host_frame(&host, "05", 1), low_ps < 50000 ? 0x02 : 0x00);
        CHECK_EQ(complaints(), 0);
    }
}

TEST(only_the_upper_nibble_of_the_mode_has_to_be_driven)
{
    for (size_t bits = 24; bits <= 28; bits += 4) {
        uint8_t data[2];
        start(K);
        enable_quad("01 00 02");
        open_frame("EB");
        host_transfer_bits(&host, NORSIM_X4, (const uint8_t *)"\0\0\0\xFF", NULL, bits);
        host_dummy(&host, (32 - bits) / 4 + 4);
        host_transfer_bits(&host, NORSIM_X4, NULL, data, 16);
        CHECK_EQ(host.out.drive, 0xF);
        host_end(&host, 0);
        CHECK_BYTES(data, "\x12\x34", 2);
        CHECK_EQ(found("floating-input"), bits == 24);
    }
}

TEST(the_dummy_bits_of_77h_may_float)
{
    start(K);
    enable_quad("01 00 02");
    open_frame("77");
    host_dummy(&host, 6);
    host_transfer_bits(&host, NORSIM_X4, (const uint8_t *)"\x00", NULL, 4);
    host_dummy(&host, 1);
    host_end(&host, 0);
    CHECK_EQ(complaints(), 0);
}

TEST(an_x_is_found_only_where_it_counts)
{
    start(L);
    open_frame("05");
    host_set(&host, IO0, 'x');
    set_after(20000, SCK, '1');
    set_after(20000, SCK, '0');
    host_end(&host, 1000000);
    CHECK_EQ(complaints(), 0);
    host_select(&host);
    host_set(&host, IO0, 'x');
    set_after(20000, SCK, '1');
    CHECK_EQ(found("unknown-input"), 1);
    set_after(20000, CS_N, 'x');
    CHECK_EQ(found("unknown-input"), 2);
}

TEST(only_the_s25fl004d_minds_an_open_hold_pin)
{
    for (int old = 0; old < 2; old++) {
        start(old ? D : K);
        host_hold(&host, WP | IO3, 'z');
        CHECK_EQ(host_frame(&host, "05", 1) + host_frame(&host, "05", 1), 0);
        CHECK_EQ(found("floating-control"), old);
    }
}

TEST(without_a_time_base_polling_ends_and_delays_are_skipped)
{
    norsim_free(host.chip);
    host = host_on(norsim_new(K, NULL), false);
    norsim_check_pin_timing(host.chip, false);
    host_set_period(&host, 0);
    norsim_power_off(host.chip);
    norsim_power_on(host.chip);
    host_frame(&host, "06", 0);
    open_frame("02 000000 A5");
    host_end(&host, 0);
    open_frame("05");
    unsigned polls = 0;
    for (uint8_t status = 1; status & 1 && polls < 1000; polls++) {
        host_transfer_bits(&host, NORSIM_X1, NULL, &status, 8);
    }
    host_end(&host, 0);
    CHECK(polls > 200 && polls < 250); /* tBP1 + tBP2 is 17.5 us, and a poll 74 ns */
    CHECK_EQ(host_frame(&host, "03 000000", 1), 0xA5);
    CHECK_EQ(complaints(), 0);
}
