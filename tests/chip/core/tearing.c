/* The rules of "Power cuts" in the design, over many seeds and instants. */
#include "bus.h"
#include "test.h"

#include "chip/core/tear.h"

#include <norsim/image.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    SEEDS = 48,
    WINDOW = 3 * BLOCK,
    TARGET = BLOCK + 5 * SECTOR + 3 * PAGE,
    TARGET_SECTOR = TARGET / SECTOR * SECTOR,
};

static const char *const two_families[] = {"S25FL116K", "S25FL128L"};
static uint8_t before[WINDOW];
static uint8_t after[WINDOW];
static uint8_t weak[WINDOW];
static uint8_t data[PAGE];

static norsim_chip *used_chip(const char *part, uint64_t seed)
{
    test_context("%s, seed %u", part, (unsigned)seed);
    norsim_chip *chip = bus_chip(part, seed);
    fill_random(before, WINDOW, 1);
    fill_random(data, PAGE, 2);
    norsim_poke(chip, 0, before, WINDOW);
    return chip;
}

static void run_for(norsim_chip *chip, unsigned percent)
{
    norsim_wait(chip, bus_time_left_ns(chip) * percent / 100);
}

static void look(norsim_chip *chip)
{
    norsim_peek(chip, 0, after, WINDOW);
    norsim_weak_cells(chip, 0, weak, WINDOW);
}

static void cut_at(norsim_chip *chip, unsigned percent)
{
    run_for(chip, percent);
    norsim_power_cycle(chip);
    look(chip);
}

static unsigned percent_of(uint64_t seed)
{
    return (unsigned)(seed * 37 % 100);
}

static void check_only_changed(uint32_t address, uint32_t length)
{
    uint32_t end = address + length;
    CHECK_BYTES(after, before, address);
    CHECK_BYTES(after + end, before + end, WINDOW - end);
    CHECK_EQ(count_ones(weak, address) + count_ones(weak + end, WINDOW - end), 0);
}

TEST(nothing_outside_the_target_changes)
{
    static const struct {
        const char *part;
        uint8_t opcode;
        uint32_t length;
    } cases[] = {
        {"S25FL004D", 0x02, PAGE},   {"S25FL004D", 0xD8, BLOCK},     {"S25FL116K", 0x02, PAGE},
        {"S25FL116K", 0x20, SECTOR}, {"S25FL164K", 0xD8, BLOCK},     {"S25FL256L", 0x02, PAGE},
        {"S25FL256L", 0x20, SECTOR}, {"S25FL128L", 0x52, BLOCK / 2}, {"S25FL128L", 0xD8, BLOCK},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        for (uint64_t seed = 0; seed < SEEDS / 4; seed++) {
            norsim_chip *chip = used_chip(cases[i].part, seed);
            uint8_t status = bus_register(chip, 0x05);
            bus_start(chip, cases[i].opcode, TARGET, data, cases[i].opcode == 0x02 ? PAGE : 0);
            cut_at(chip, percent_of(seed));
            check_only_changed(TARGET / cases[i].length * cases[i].length, cases[i].length);
            CHECK_EQ(count_zeros_at(chip, WINDOW, BLOCK), 0);
            CHECK_EQ(bus_register(chip, 0x05), status);
            norsim_free(chip);
        }
    }
}

TEST(a_cut_program_only_clears_bits_that_it_was_to_clear)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        norsim_chip *chip = used_chip(two_families[seed % 2], seed);
        uint32_t length = 1 + (uint32_t)(seed * 53 % 200);
        bus_start(chip, 0x02, TARGET + 9, data, length);
        cut_at(chip, percent_of(seed));
        check_only_changed(TARGET + 9, length);
        uint8_t read[PAGE];
        bus_read(chip, TARGET + 9, read, length);
        for (uint32_t i = 0, at = TARGET + 9; i < length; i++, at++) {
            uint8_t to_clear = before[at] & ~data[i];
            CHECK_EQ((after[at] ^ before[at]) & ~to_clear, 0);
            CHECK_EQ((read[i] ^ before[at]) & ~to_clear, 0);
            CHECK_EQ(weak[at] & ~to_clear, 0);
        }
        norsim_free(chip);
    }
}

TEST(a_later_cut_of_a_program_has_cleared_more)
{
    static const uint8_t zeros[PAGE];
    for (uint64_t seed = 0; seed < SEEDS / 4; seed++) {
        size_t last = 0;
        for (unsigned percent = 10; percent < 100; percent += 25) {
            test_context("seed %u, %u percent", (unsigned)seed, percent);
            norsim_chip *chip = bus_chip("S25FL116K", seed);
            bus_start(chip, 0x02, 0, zeros, PAGE);
            cut_at(chip, percent);
            CHECK(count_zeros_at(chip, 0, PAGE) > last);
            last = count_zeros_at(chip, 0, PAGE);
            norsim_free(chip);
        }
    }
}

TEST(an_erase_goes_down_to_00h_and_then_up_to_ffh)
{
    size_t zeros[100];
    size_t lowest = 0;
    bool only_fell[100];
    for (unsigned percent = 0; percent < 100; percent++) {
        norsim_chip *chip = used_chip("S25FL116K", 7);
        bus_start(chip, 0x20, TARGET, NULL, 0);
        cut_at(chip, percent);
        zeros[percent] = count_zeros_at(chip, TARGET_SECTOR, SECTOR);
        lowest = zeros[percent] > zeros[lowest] ? percent : lowest;
        only_fell[percent] = true;
        for (uint32_t at = TARGET_SECTOR; at < TARGET_SECTOR + SECTOR; at++) {
            only_fell[percent] &= !(after[at] & ~before[at]);
        }
        norsim_free(chip);
    }
    CHECK_EQ(zeros[lowest], 8 * SECTOR);
    CHECK_EQ(zeros[99], 0);
    for (size_t percent = 1; percent < 100; percent++) {
        test_context("%zu percent", percent);
        CHECK(percent > lowest ? zeros[percent] <= zeros[percent - 1]
                               : zeros[percent] >= zeros[percent - 1] && only_fell[percent]);
    }
}

/* The cells of a range that do not read the same 32 times. */
static size_t count_unsteady(norsim_chip *chip, uint32_t address, size_t length)
{
    uint8_t first[SECTOR];
    uint8_t again[SECTOR];
    uint8_t differ[SECTOR] = {0};
    bus_read(chip, address, first, length);
    for (int read = 0; read < 32; read++) {
        bus_read(chip, address, again, length);
        for (size_t i = 0; i < length; i++) {
            differ[i] |= first[i] ^ again[i];
        }
    }
    return count_ones(differ, length);
}

TEST(a_page_that_looks_finished_reads_unsteadily_and_that_is_a_note)
{
    for (uint64_t seed = 0; seed < SEEDS / 4; seed++) {
        norsim_chip *chip = bus_chip(two_families[seed % 2], seed);
        fill_random(data, PAGE, seed);
        bus_start(chip, 0x02, 0, data, PAGE);
        cut_at(chip, 99);
        CHECK_BYTES(after, data, PAGE);
        CHECK(count_weak_at(chip, 0, PAGE) > 0);
        CHECK_EQ(count_unsteady(chip, PAGE, PAGE), 0);
        CHECK_EQ(norsim_count_rule(chip, "weak-cell"), 0);
        CHECK_EQ(count_unsteady(chip, 0, PAGE), count_weak_at(chip, 0, PAGE));
        CHECK(norsim_count_rule(chip, "weak-cell") > 0);
        CHECK_EQ(norsim_count(chip, NORSIM_WARNING), 0);
        norsim_free(chip);
    }
}

TEST(a_sector_that_looks_blank_stays_unsteady_until_a_complete_erase)
{
    for (uint64_t seed = 0; seed < SEEDS / 4; seed++) {
        norsim_chip *chip = used_chip(two_families[seed % 2], seed);
        bus_start(chip, 0x20, TARGET, NULL, 0);
        cut_at(chip, 99);
        CHECK_EQ(count_zeros_at(chip, TARGET_SECTOR, SECTOR), 0);
        norsim_power_cycle(chip);
        norsim_wait(chip, UINT64_C(86400000000000));
        CHECK(count_unsteady(chip, TARGET_SECTOR, SECTOR) > 0);
        bus_erase(chip, TARGET);
        CHECK_EQ(count_unsteady(chip, TARGET_SECTOR, SECTOR), 0);
        norsim_free(chip);
    }
}

TEST(a_full_erase_heals_whatever_cuts_left)
{
    static const uint8_t erases[] = {0x20, 0xD8};
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        norsim_chip *chip = used_chip(two_families[seed % 2], seed);
        bus_start(chip, 0x20, TARGET, NULL, 0);
        cut_at(chip, percent_of(seed));
        bus_start(chip, 0x02, TARGET, data, PAGE);
        cut_at(chip, percent_of(seed + 1));
        bus_start(chip, erases[seed / 2 % 2], TARGET, NULL, 0);
        CHECK(bus_poll(chip));
        norsim_clear_findings(chip);
        CHECK_EQ(count_zeros_at(chip, TARGET_SECTOR, SECTOR), 0);
        bus_program(chip, TARGET, data, PAGE);
        bus_read(chip, TARGET, after, PAGE);
        CHECK_BYTES(after, data, PAGE);
        CHECK_EQ(count_weak_at(chip, 0, WINDOW), 0);
        CHECK_EQ(norsim_count(chip, NORSIM_NOTE), 0);
        norsim_free(chip);
    }
}

TEST(a_program_into_a_sector_whose_erase_was_cut_is_a_warning)
{
    norsim_chip *chip = bus_chip("S25FL116K", 0);
    fill_random(data, PAGE, 2);
    bus_start(chip, 0x20, 0, NULL, 0);
    cut_at(chip, 99);
    bus_program(chip, SECTOR, data, PAGE);
    CHECK_EQ(norsim_count(chip, NORSIM_WARNING), 0);
    bus_program(chip, SECTOR - PAGE, data, PAGE);
    CHECK_EQ(norsim_count_rule(chip, "cut-erase"), 1);
    CHECK_EQ(norsim_count(chip, NORSIM_WARNING), 1);
    CHECK_EQ(norsim_count(chip, NORSIM_ERROR), 0);
    norsim_free(chip);
}

/* What a cut leaves in a sector, and then what four reads of it give. */
static void torn_bits(uint64_t seed, uint8_t opcode, unsigned polls, uint8_t bits[6 * SECTOR])
{
    norsim_chip *chip = used_chip("S25FL128L", seed);
    for (unsigned i = 0; i < polls; i++) {
        bus_register(chip, 0x05);
    }
    bus_start(chip, opcode, TARGET, data, opcode == 0x02 ? PAGE : 0);
    cut_at(chip, 60);
    memcpy(bits, after + TARGET_SECTOR, SECTOR);
    memcpy(bits + SECTOR, weak + TARGET_SECTOR, SECTOR);
    for (size_t read = 2; read < 6; read++) {
        bus_read(chip, TARGET_SECTOR, bits + read * SECTOR, SECTOR);
    }
    norsim_free(chip);
}

TEST(the_same_seed_gives_the_same_bits_and_another_gives_others)
{
    static uint8_t first[6 * SECTOR];
    static uint8_t second[6 * SECTOR];
    for (uint64_t seed = 0; seed < SEEDS / 4; seed++) {
        uint8_t opcode = seed % 2 ? 0x02 : 0x20;
        torn_bits(seed, opcode, 0, first);
        torn_bits(seed, opcode, 17, second);
        CHECK_BYTES(second, first, sizeof first);
        torn_bits(seed + 1, opcode, 0, second);
        CHECK(memcmp(first, second, SECTOR) != 0);
    }
}

TEST(a_cut_register_write_leaves_the_old_value_the_new_or_a_mix)
{
    static const char *const parts[] = {"S25FL116K", "S25FL128L", "S25FL004D"};
    for (size_t part = 0; part < 3; part++) {
        const uint8_t old_value = 0x0C;
        const uint8_t new_value = 0x14;
        bool seen[256] = {false};
        for (uint64_t seed = 0; seed < 2 * SEEDS; seed++) {
            norsim_chip *chip = used_chip(parts[part], seed);
            bus_start_status_write(chip, &old_value, 1);
            CHECK(bus_poll(chip));
            bus_start_status_write(chip, &new_value, 1);
            cut_at(chip, percent_of(seed));
            uint8_t value = bus_register(chip, 0x05);
            CHECK_EQ((value ^ old_value) & ~(old_value ^ new_value), 0);
            seen[value] = true;
            check_only_changed(0, 0);
            norsim_free(chip);
        }
        CHECK(seen[old_value] && seen[new_value] && (seen[0x04] || seen[0x1C]));
    }
}

static void read_region(norsim_chip *chip, uint32_t address, uint8_t bytes[PAGE])
{
    uint8_t head[] = {0x48, 0, (uint8_t)(address >> 8), 0, 0};
    norsim_frame(chip, head, sizeof head, bytes, PAGE);
}

TEST(a_cut_tears_a_security_region_and_spares_its_neighbours)
{
    static const uint32_t strides[] = {0x1000, 0x100};
    static const uint8_t zeros[PAGE];
    uint8_t bytes[PAGE];
    for (uint64_t seed = 0; seed < 8; seed++) {
        norsim_chip *chip = used_chip(two_families[seed % 2], seed);
        uint32_t stride = strides[seed % 2];
        bus_start(chip, 0x42, stride, data, PAGE);
        CHECK(bus_poll(chip));
        bus_start(chip, seed / 2 % 2 ? 0x42 : 0x44, 2 * stride, zeros, seed / 2 % 2 ? PAGE : 0);
        cut_at(chip, 50);
        check_only_changed(0, 0);
        read_region(chip, 2 * stride, bytes);
        CHECK(count_ones(bytes, PAGE) > 0 && count_ones(bytes, PAGE) < 8 * PAGE);
        CHECK(norsim_count_rule(chip, "weak-cell") > 0);
        read_region(chip, stride, bytes);
        CHECK_BYTES(bytes, data, PAGE);
        read_region(chip, 3 * stride, bytes);
        CHECK_EQ(count_ones(bytes, PAGE), 8 * PAGE);

        bus_start(chip, 0x44, 2 * stride, NULL, 0);
        CHECK(bus_poll(chip));
        norsim_clear_findings(chip);
        read_region(chip, 2 * stride, bytes);
        CHECK_EQ(count_ones(bytes, PAGE), 8 * PAGE);
        CHECK_EQ(norsim_count(chip, NORSIM_NOTE), 0);
        norsim_free(chip);
    }
}

TEST(a_cut_tears_a_suspended_erase_and_the_program_inside_it)
{
    static const uint8_t zeros[PAGE];
    for (uint64_t seed = 0; seed < 8; seed++) {
        norsim_chip *chip = used_chip(two_families[seed % 2], seed);
        bus_start(chip, 0x20, TARGET, NULL, 0);
        run_for(chip, 60);
        bus_command(chip, 0x75);
        CHECK(bus_poll(chip));
        norsim_wait(chip, 10000000000); /* a suspended erase makes no progress */
        bus_start(chip, 0x02, WINDOW, zeros, PAGE);
        cut_at(chip, 50);
        check_only_changed(TARGET_SECTOR, SECTOR);
        CHECK(memcmp(after + TARGET_SECTOR, before + TARGET_SECTOR, SECTOR) != 0);
        CHECK(count_zeros_at(chip, TARGET_SECTOR, SECTOR) > 0);
        CHECK(count_zeros_at(chip, WINDOW, PAGE) > 0 && count_zeros_at(chip, WINDOW, PAGE) < 2048);
        bus_command(chip, 0x7A);
        CHECK(!norsim_busy(chip));
        norsim_free(chip);
    }
}

TEST(a_reset_tears_as_a_power_cut_does)
{
    for (int way = 0; way < 3; way++) {
        norsim_chip *chip = used_chip(way == 0 ? "S25FL116K" : "S25FL128L", 3);
        bus_start(chip, 0x20, TARGET, NULL, 0);
        run_for(chip, 60);
        if (way < 2) {
            bus_command(chip, 0x66);
            bus_command(chip, 0x99);
        } else {
            norsim_set_control(chip, NORSIM_RESET, false);
            norsim_wait(chip, 1000);
            norsim_set_control(chip, NORSIM_RESET, true);
        }
        CHECK_EQ(norsim_wait_ready(chip), NORSIM_OK);
        look(chip);
        check_only_changed(TARGET_SECTOR, SECTOR);
        CHECK(memcmp(after + TARGET_SECTOR, before + TARGET_SECTOR, SECTOR) != 0);
        CHECK(count_zeros_at(chip, TARGET_SECTOR, SECTOR) > 0);
        CHECK(count_weak_at(chip, TARGET_SECTOR, SECTOR) > 0);
        CHECK_EQ(norsim_count_rule(chip, "reset-cut"), 1);
        norsim_free(chip);
    }
}

TEST(a_cut_before_cs_rises_or_after_the_end_tears_nothing)
{
    norsim_chip *chip = used_chip("S25FL116K", 0);
    static const uint8_t frame[] = {0x02, 0, 0, 0, 0, 0, 0, 0};
    bus_command(chip, 0x06);
    norsim_select(chip);
    norsim_transfer(chip, NORSIM_X1, frame, NULL, sizeof frame);
    norsim_power_cycle(chip);
    norsim_deselect(chip);
    norsim_wait_ready(chip);
    bus_start(chip, 0x20, TARGET, NULL, 0);
    cut_at(chip, 100);
    memset(before + TARGET_SECTOR, 0xFF, SECTOR);
    check_only_changed(0, 0);
    norsim_free(chip);
}

static size_t bits_between(const uint8_t *one, const uint8_t *other, size_t length)
{
    size_t count = 0;
    for (size_t i = 0; i < length; i++) {
        count += (size_t)__builtin_popcount(one[i] ^ other[i]);
    }
    return count;
}

TEST(the_extreme_outcomes_are_exact)
{
    static const struct {
        enum nsi_tear_shape shape;
        bool near_done;
        size_t bits_off;
        size_t weak;
    } cases[] = {
        {NSI_TEAR_LOOKS_UNTOUCHED, false, 0, 1},
        {NSI_TEAR_ONE_BIT, false, 1, 0},
        {NSI_TEAR_ALL_BUT_ONE, true, 1, 0},
        {NSI_TEAR_LOOKS_DONE, true, 0, 1},
    };
    static uint8_t done[WINDOW];
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        bool erase = seed / 4 % 2;
        norsim_chip *chip = used_chip("S25FL116K", seed);
        memcpy(done, before, WINDOW);
        for (size_t i = 0; i < PAGE; i++) {
            done[TARGET + i] &= data[i];
        }
        memset(done + TARGET_SECTOR, 0xFF, erase ? SECTOR : 0);
        bus_start(chip, erase ? 0x20 : 0x02, TARGET, data, erase ? 0 : PAGE);
        nsi_cut_power(chip, &(struct nsi_tear){.shape = cases[seed % 4].shape});
        look(chip);
        CHECK_EQ(bits_between(after, cases[seed % 4].near_done ? done : before, WINDOW),
                 cases[seed % 4].bits_off);
        CHECK_EQ(count_ones(weak, WINDOW), cases[seed % 4].weak);
        norsim_free(chip);
    }
}

TEST(torn_state_survives_in_an_image)
{
    char folder[] = "/tmp/norsim-torn-XXXXXX";
    char path[64];
    CHECK(mkdtemp(folder));
    snprintf(path, sizeof path, "%s/flash.bin", folder);
    const norsim_config quiet = {.quiet = true};
    static uint8_t reopened[WINDOW];

    norsim_chip *chip = norsim_open_image(path, "S25FL116K", &quiet, 0, NULL);
    CHECK(chip);
    fill_random(data, PAGE, 2);
    bus_start(chip, 0x02, 0, data, PAGE);
    cut_at(chip, 50);
    bus_start(chip, 0x20, TARGET, NULL, 0);
    cut_at(chip, 99);
    CHECK_EQ(norsim_close_image(chip, NULL), NORSIM_OK);

    chip = norsim_open_image(path, NULL, &quiet, 0, NULL);
    CHECK(chip);
    norsim_peek(chip, 0, reopened, WINDOW);
    CHECK_BYTES(reopened, after, WINDOW);
    norsim_weak_cells(chip, 0, reopened, WINDOW);
    CHECK_BYTES(reopened, weak, WINDOW);
    CHECK(count_unsteady(chip, 0, PAGE) > 0 && count_unsteady(chip, TARGET_SECTOR, SECTOR) > 0);
    bus_program(chip, TARGET, data, PAGE);
    CHECK_EQ(norsim_count_rule(chip, "cut-erase"), 1);
    bus_erase(chip, TARGET);
    CHECK_EQ(norsim_close_image(chip, NULL), NORSIM_OK);

    chip = norsim_open_image(path, NULL, &quiet, 0, NULL);
    CHECK(chip);
    CHECK_EQ(count_weak_at(chip, TARGET_SECTOR, SECTOR), 0);
    CHECK_EQ(norsim_wear(chip, TARGET), 2);
    norsim_free(chip);
    CHECK_EQ(unlink(path), 0);
    snprintf(path, sizeof path, "%s/flash.bin.state", folder);
    CHECK_EQ(unlink(path), 0);
    CHECK_EQ(rmdir(folder), 0);
}
