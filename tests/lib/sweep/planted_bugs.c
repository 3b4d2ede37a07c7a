/* Small firmware with one bug each. `user` points to whether it is mended. */
#include "cuts.h"

enum {
    RECORD = 32,
    OLD_COPY = 0,
    NEW_COPY = SECTOR,
    FLAG = 2 * SECTOR,
    READS = 12,
};

static const uint8_t old_record[RECORD] = "the settings as they used to be";
static const uint8_t new_record[RECORD] = "the settings that replace those";
static struct cuts cuts;

static bool mended(const void *user)
{
    return *(const bool *)user;
}

static bool reads_as(norsim_chip *chip, uint32_t address, const uint8_t *record)
{
    uint8_t bytes[RECORD];
    bus_read(chip, address, bytes, RECORD);
    return memcmp(bytes, record, RECORD) == 0;
}

static bool always_reads_as(norsim_chip *chip, uint32_t address, const uint8_t *record)
{
    int good = 0;
    while (good < READS && reads_as(chip, address, record)) {
        good++;
    }
    return good == READS;
}

static void set_flag(norsim_chip *chip, uint32_t address)
{
    bus_program(chip, address, "\x00", 1);
}

static bool flag_is_set(norsim_chip *chip, uint32_t address)
{
    return bus_read_byte(chip, address) != 0xFF;
}

static void sweep_version(const char *part, norsim_sweep_config config, bool is_mended)
{
    norsim_chip *chip = bus_chip(part, 0);
    norsim_poke(chip, OLD_COPY, old_record, RECORD);
    /* Quad mode is on as the product leaves the factory. */
    bus_start_status_write(chip, (const uint8_t[]){0x00, 0x02}, 2);
    norsim_wait_ready(chip);
    config.user = &is_mended;
    config.in_process = true;
    sweep_chip(&cuts, chip, config);
    norsim_free(chip);
    test_context("%s: %s", is_mended ? "mended" : "buggy", cuts.result.error);
}

/* Leaves the buggy version's cuts in `cuts`. */
static void catches_only_the_bug(const char *part, norsim_sweep_config config)
{
    sweep_version(part, config, true);
    CHECK_TEXT(list_places(&cuts, true), "");
    CHECK_EQ(cuts.status, NORSIM_OK);
    sweep_version(part, config, false);
    CHECK_EQ(cuts.status, NORSIM_CUTS_FAILED);
}

static void plain_cuts_miss_it(norsim_sweep_config config)
{
    config.mode = config.mode == NORSIM_RESET_HOST ? NORSIM_CUT_ANYWHERE : NORSIM_CUT_BETWEEN;
    sweep_version("S25FL256L", config, false);
    CHECK_EQ(cuts.status, NORSIM_OK);
}

static int commit_record(norsim_chip *chip, void *user)
{
    if (!mended(user)) {
        set_flag(chip, FLAG);
    }
    bus_program(chip, NEW_COPY, new_record, RECORD);
    if (mended(user)) {
        set_flag(chip, FLAG);
    }
    return 0;
}

static int committed_record_is_whole(norsim_chip *chip, void *user)
{
    (void)user;
    return flag_is_set(chip, FLAG) && !always_reads_as(chip, NEW_COPY, new_record);
}

TEST(it_catches_a_commit_flag_written_first)
{
    catches_only_the_bug("S25FL116K", (norsim_sweep_config){.workload = commit_record,
                                                            .check = committed_record_is_whole});
    CHECK_HAS(list_places(&cuts, true), "1.after 2.before ");
}

static int discard_record(norsim_chip *chip, void *user)
{
    (void)user;
    bus_erase(chip, OLD_COPY);
    return 0;
}

static int write_to_a_fresh_sector(norsim_chip *chip, void *user)
{
    uint8_t bytes[SECTOR];
    bus_read(chip, OLD_COPY, bytes, SECTOR);
    if (mended(user) || count_ones(bytes, SECTOR) != 8 * SECTOR) {
        bus_erase(chip, OLD_COPY);
    }
    bus_program(chip, OLD_COPY, new_record, RECORD);
    return !always_reads_as(chip, OLD_COPY, new_record);
}

TEST(it_catches_trusting_a_sector_that_reads_blank)
{
    norsim_sweep_config config = {.workload = discard_record, .check = write_to_a_fresh_sector};
    catches_only_the_bug("S25FL116K", config);
    CHECK_HAS(list_places(&cuts, true), "1.weak ");
    plain_cuts_miss_it(config);
}

static int replace_record(norsim_chip *chip, void *user)
{
    bus_program(chip, NEW_COPY, new_record, RECORD);
    if (mended(user)) {
        set_flag(chip, FLAG);
    }
    return 0;
}

/* Drops the old copy once the new one can be trusted. */
static int settle_on_one_copy(norsim_chip *chip, void *user)
{
    bool trusted = mended(user) ? flag_is_set(chip, FLAG) : reads_as(chip, NEW_COPY, new_record);
    if (!trusted) {
        return !always_reads_as(chip, OLD_COPY, old_record);
    }
    bus_erase(chip, OLD_COPY);
    return !always_reads_as(chip, NEW_COPY, new_record);
}

TEST(it_catches_trusting_a_record_that_read_well_once)
{
    norsim_sweep_config config = {.workload = replace_record, .check = settle_on_one_copy};
    catches_only_the_bug("S25FL116K", config);
    CHECK_HAS(list_places(&cuts, true), "1.weak ");
    plain_cuts_miss_it(config);
}

/* On the S25FL1-K a one-byte status write clears QE (002-00497 8.1.5), so this sets it again. */
static int boot_and_log(norsim_chip *chip, void *user)
{
    if (!mended(user) || bus_register(chip, 0x05) != 0x00) {
        bus_start_status_write(chip, (const uint8_t[]){0x00}, 1);
        bus_poll(chip);
        bus_start_status_write(chip, (const uint8_t[]){0x00, 0x02}, 2);
        bus_poll(chip);
    }
    bus_program(chip, NEW_COPY, new_record, RECORD);
    return 0;
}

static int boot_rom_reads_in_quad(norsim_chip *chip, void *user)
{
    (void)user;
    uint8_t bytes[RECORD];
    norsim_execute(chip, &(norsim_op){.opcode = 0x6B,
                                      .address_bytes = 3,
                                      .dummy_clocks = 8,
                                      .data_lanes = NORSIM_X4,
                                      .rx = bytes,
                                      .length = RECORD});
    return memcmp(bytes, old_record, RECORD) != 0;
}

TEST(it_catches_a_status_write_at_every_boot)
{
    catches_only_the_bug("S25FL116K", (norsim_sweep_config){.workload = boot_and_log,
                                                            .check = boot_rom_reads_in_quad});
    CHECK_HAS(find_cut(&cuts, "1.after")->output, "[quad-disabled]");
}

static int acknowledge_record(norsim_chip *chip, void *user)
{
    bus_start(chip, 0x02, NEW_COPY, new_record, RECORD);
    if (mended(user)) {
        bus_poll(chip);
    }
    norsim_mark(chip, 1);
    return 0;
}

static int acknowledged_record_is_there(norsim_chip *chip, void *user)
{
    (void)user;
    return norsim_last_mark(chip) == 1 && !always_reads_as(chip, NEW_COPY, new_record);
}

TEST(it_catches_an_acknowledgement_before_the_write_has_ended)
{
    norsim_sweep_config config = {.workload = acknowledge_record,
                                  .check = acknowledged_record_is_there};
    catches_only_the_bug("S25FL116K", config);
    plain_cuts_miss_it(config);
}

static int stage_update(norsim_chip *chip, void *user)
{
    (void)user;
    bus_program(chip, NEW_COPY, new_record, RECORD);
    set_flag(chip, FLAG);
    return 0;
}

/* A bootloader installs a staged update, and notes that it has. */
static int install_update(norsim_chip *chip, void *user)
{
    if (flag_is_set(chip, FLAG) && !flag_is_set(chip, FLAG + 1)) {
        set_flag(chip, mended(user) ? FLAG : FLAG + 1);
        bus_erase(chip, OLD_COPY);
        bus_program(chip, OLD_COPY, new_record, RECORD);
        set_flag(chip, FLAG + 1);
    }
    return !always_reads_as(chip, OLD_COPY, old_record) &&
           !always_reads_as(chip, OLD_COPY, new_record);
}

TEST(it_catches_a_recovery_that_cannot_start_again)
{
    norsim_sweep_config config = {.workload = stage_update, .check = install_update};
    sweep_version("S25FL116K", config, false);
    CHECK_EQ(cuts.status, NORSIM_OK);
    config.cut_recovery = true;
    catches_only_the_bug("S25FL116K", config);
    CHECK(strchr(cuts.result.first_failure, '+'));
}

/* The workloads below leave the chip tidy in the end, as does any power cut. */

static int use_4_byte_mode(norsim_chip *chip, void *user)
{
    (void)user;
    bus_command(chip, 0xB7);
    bus_command(chip, 0x06);
    norsim_frame(chip, "\x02\x01\x00\x00\x00\x55", 6, NULL, 0);
    norsim_wait_ready(chip);
    bus_command(chip, 0xE9);
    return 0;
}

static int use_deep_power_down(norsim_chip *chip, void *user)
{
    (void)user;
    bus_program(chip, NEW_COPY, new_record, RECORD);
    bus_command(chip, 0xB9);
    norsim_wait(chip, 1000000);
    bus_command(chip, 0xAB);
    return 0;
}

static int use_qpi(norsim_chip *chip, void *user)
{
    (void)user;
    bus_program(chip, NEW_COPY, new_record, RECORD);
    bus_command(chip, 0x38);
    norsim_wait(chip, 10000);
    norsim_execute(chip, &(norsim_op){.opcode = 0xF5, .opcode_lanes = NORSIM_X4});
    return 0;
}

static int erase_a_log(norsim_chip *chip, void *user)
{
    (void)user;
    bus_erase(chip, NEW_COPY);
    return 0;
}

enum boot_step {
    LEAVE_QPI,
    WAKE_UP,
    AWAIT_READY,
    LEAVE_4_BYTE_MODE,
};

static enum boot_step forgotten;

static int boot_from_any_state(norsim_chip *chip, void *user)
{
    if (mended(user) || forgotten != LEAVE_QPI) {
        norsim_execute(chip, &(norsim_op){.opcode = 0xF5, .opcode_lanes = NORSIM_X4});
        norsim_wait(chip, 10000);
    }
    if (mended(user) || forgotten != WAKE_UP) {
        bus_command(chip, 0xAB);
        norsim_wait(chip, 10000);
    }
    if (mended(user) || forgotten != AWAIT_READY) {
        bus_poll(chip);
    }
    if (mended(user) || forgotten != LEAVE_4_BYTE_MODE) {
        bus_command(chip, 0xE9);
    }
    return !reads_as(chip, OLD_COPY, old_record);
}

static void catches_forgetting(enum boot_step step, norsim_sweep_fn *workload, const char *phase)
{
    norsim_sweep_config config = {
        .workload = workload, .check = boot_from_any_state, .mode = NORSIM_RESET_HOST};
    forgotten = step;
    catches_only_the_bug("S25FL256L", config);
    size_t first = 0;
    while (!cuts.at[first].failure[0]) {
        first++;
    }
    CHECK_TEXT(cuts.at[first].phase, phase);
    plain_cuts_miss_it(config);
}

TEST(it_catches_assuming_3_byte_mode)
{
    catches_forgetting(LEAVE_4_BYTE_MODE, use_4_byte_mode, "chip in 4-byte mode");
}

TEST(it_catches_assuming_that_the_chip_is_awake)
{
    catches_forgetting(WAKE_UP, use_deep_power_down, "chip asleep");
}

TEST(it_catches_assuming_one_lane)
{
    catches_forgetting(LEAVE_QPI, use_qpi, "chip in QPI");
}

TEST(it_catches_assuming_that_the_chip_is_idle)
{
    catches_forgetting(AWAIT_READY, erase_a_log, "chip busy");
}
