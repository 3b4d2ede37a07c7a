#include "bus.h"
#include "test.h"

#include "chip/core/observer.h"

#include <norsim/image.h>
#include <norsim/snapshot.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    WATCHED = 12,
    SLOTS = 9,
};

/* All that the test's steps can change, taken without the code under test. */
struct picture {
    uint8_t cells[WATCHED][SECTOR];
    uint8_t weak[WATCHED][SECTOR];
    uint32_t wear[WATCHED];
    uint32_t register_wear;
    uint32_t busy;
    uint64_t now_ns;
};

/* Spread over the array, some of them side by side. */
static uint32_t watched_address(size_t index)
{
    return (uint32_t)(index * index * index * 3 * SECTOR / 2 / SECTOR * SECTOR);
}

static void take_picture(const norsim_chip *chip, struct picture *picture)
{
    for (size_t i = 0; i < WATCHED; i++) {
        norsim_peek(chip, watched_address(i), picture->cells[i], SECTOR);
        norsim_weak_cells(chip, watched_address(i), picture->weak[i], SECTOR);
        picture->wear[i] = norsim_wear(chip, watched_address(i));
    }
    picture->register_wear = norsim_register_wear(chip);
    picture->busy = norsim_busy(chip);
    picture->now_ns = norsim_now_ns(chip);
}

static void change_something(norsim_chip *chip, uint64_t *random)
{
    uint8_t data[PAGE];
    uint32_t address = watched_address(test_random(random) % WATCHED) +
                       (uint32_t)(test_random(random) % 16) * PAGE;
    fill_random(data, PAGE, test_random(random));
    norsim_wait(chip, test_random(random) % 2 ? 100000 : 30000000);
    switch (test_random(random) % 7) {
    case 0:
        bus_start(chip, 0x20, address, NULL, 0);
        break;
    case 1:
        norsim_poke(chip, address, data, PAGE);
        break;
    case 2:
        norsim_power_cycle(chip);
        break;
    case 3:
        norsim_set_wear(chip, address, 1, data[0]);
        break;
    case 4:
        bus_start_status_write(chip, &(uint8_t){data[0] & 0x40}, 1);
        break;
    default:
        bus_start(chip, 0x02, address, data, PAGE);
    }
}

TEST(any_snapshot_restores_exactly_in_any_order)
{
    static struct picture pictures[SLOTS];
    static struct picture now;
    for (uint64_t seed = 0; seed < 6; seed++) {
        norsim_chip *chip = bus_chip(seed % 2 ? "S25FL256L" : "S25FL164K", seed);
        norsim_snapshot *snapshots[SLOTS] = {NULL};
        uint64_t random = seed;
        for (int step = 0; step < 1500; step++) {
            test_context("seed %u, step %d", (unsigned)seed, step);
            size_t slot = test_random(&random) % (1 + seed * (SLOTS - 1) / 5);
            uint64_t choice = test_random(&random) % 10;
            if (choice < 2) {
                norsim_free_snapshot(snapshots[slot]);
                snapshots[slot] = choice ? norsim_take_snapshot(chip) : NULL;
                take_picture(chip, &pictures[slot]);
            } else if (choice < 4 && snapshots[slot]) {
                CHECK_EQ(norsim_restore(chip, snapshots[slot]), NORSIM_OK);
                take_picture(chip, &now);
                CHECK_BYTES(&now, &pictures[slot], sizeof now);
            } else {
                change_something(chip, &random);
            }
        }
        norsim_free(chip);
        for (size_t slot = 0; slot < SLOTS; slot++) {
            norsim_free_snapshot(snapshots[slot]);
        }
    }
}

TEST(a_snapshot_holds_modes_regions_faults_and_a_frame_in_flight)
{
    norsim_chip *chip = bus_chip("S25FL116K", 0);
    bus_program(chip, 0, "abcd", 4);
    bus_start(chip, 0x42, 0x1000, "r", 1);
    bus_poll(chip);
    norsim_inject(chip, NORSIM_STUCK_AT_0, PAGE, 0x01);
    bus_command(chip, 0x06);
    norsim_select(chip);
    norsim_transfer(chip, NORSIM_X1, "\x03\x00\x00\x00\x00\x00", NULL, 6);
    norsim_snapshot *snapshot = norsim_take_snapshot(chip);

    for (int round = 0; round < 2; round++) {
        uint8_t bytes[2];
        norsim_transfer(chip, NORSIM_X1, NULL, bytes, 2);
        norsim_deselect(chip);
        CHECK_BYTES(bytes, "cd", 2);
        CHECK_EQ(bus_register(chip, 0x05), WEL);
        norsim_frame(chip, "\x48\x00\x10\x00\x00", 5, bytes, 1);
        CHECK_EQ(bytes[0], 'r');
        bus_erase(chip, 0);
        CHECK_EQ(bus_read_byte(chip, PAGE), 0xFE);
        bus_start(chip, 0x44, 0x1000, NULL, 0);
        bus_poll(chip);
        norsim_clear_faults(chip);
        bus_command(chip, 0xB9);
        CHECK_EQ(norsim_restore(chip, snapshot), NORSIM_OK);
    }
    norsim_free_snapshot(snapshot);
    norsim_free(chip);
}

TEST(findings_are_not_taken_back)
{
    norsim_chip *chip = bus_chip("S25FL116K", 0);
    norsim_snapshot *snapshot = norsim_take_snapshot(chip);
    norsim_frame(chip, "\x20\x00\x00\x00", 4, NULL, 0);
    CHECK_EQ(norsim_restore(chip, snapshot), NORSIM_OK);
    CHECK_EQ(norsim_count_rule(chip, "no-write-enable"), 1);
    norsim_free_snapshot(snapshot);
    norsim_free(chip);
}

TEST(another_chips_snapshot_is_refused)
{
    norsim_chip *one = bus_chip("S25FL116K", 0);
    norsim_chip *other = bus_chip("S25FL116K", 0);
    norsim_snapshot *snapshot = norsim_take_snapshot(one);
    norsim_poke(other, 0, "x", 1);
    CHECK_EQ(norsim_restore(other, snapshot), NORSIM_E_ARGUMENT);
    norsim_free(one);
    CHECK_EQ(norsim_restore(other, snapshot), NORSIM_E_ARGUMENT);
    CHECK_EQ(norsim_restore(other, NULL), NORSIM_E_ARGUMENT);
    CHECK_EQ(bus_read_byte(other, 0), 'x');
    norsim_free_snapshot(snapshot);
    norsim_free(other);
}

static size_t sectors_written;

static void count_sector(struct nsi_observer *self, norsim_chip *chip, uint32_t sector)
{
    (void)self, (void)chip, (void)sector;
    sectors_written++;
}

TEST(a_restore_writes_only_the_sectors_that_differ)
{
    norsim_chip *chip = bus_chip("S25FL256L", 0);
    norsim_snapshot *blank = norsim_take_snapshot(chip);
    for (uint32_t i = 0; i < 1000; i++) {
        norsim_poke(chip, i * 8 * SECTOR, "x", 1);
    }
    norsim_snapshot *full = norsim_take_snapshot(chip);
    norsim_poke(chip, 8 * SECTOR, "y", 1);
    norsim_snapshot *next = norsim_take_snapshot(chip);
    norsim_poke(chip, SECTOR, "z", 1);

    struct nsi_observer counter = {.before_change = count_sector};
    nsi_observe(chip, &counter);
    const norsim_snapshot *order[] = {full, full, next, blank};
    const size_t differing[] = {2, 0, 1, 1000};
    for (size_t i = 0; i < 4; i++) {
        sectors_written = 0;
        CHECK_EQ(norsim_restore(chip, order[i]), NORSIM_OK);
        CHECK_EQ(sectors_written, differing[i]);
    }
    norsim_free_snapshot(full);
    norsim_free_snapshot(blank);
    norsim_free_snapshot(next);
    norsim_free(chip);
}

TEST(a_restore_reaches_the_chips_image)
{
    char folder[] = "/tmp/norsim-snapshot-XXXXXX";
    char path[64];
    CHECK(mkdtemp(folder));
    snprintf(path, sizeof path, "%s/flash.bin", folder);
    norsim_chip *chip = norsim_open_image(path, "S25FL116K", &(norsim_config){.quiet = 1}, 0, NULL);
    CHECK(chip);
    bus_program(chip, 0, "old", 3);
    norsim_snapshot *snapshot = norsim_take_snapshot(chip);
    bus_program(chip, SECTOR, "new", 3);
    bus_start_status_write(chip, &(uint8_t){0x04}, 1);
    bus_poll(chip);
    bus_start(chip, 0x20, 0, NULL, 0);
    norsim_power_cycle(chip);
    CHECK_EQ(norsim_restore(chip, snapshot), NORSIM_OK);
    norsim_free_snapshot(snapshot);
    CHECK_EQ(norsim_close_image(chip, NULL), NORSIM_OK);

    chip = norsim_open_image(path, NULL, NULL, NORSIM_IMAGE_COPY, NULL);
    CHECK(chip);
    CHECK_EQ(bus_read_byte(chip, 0), 'o');
    CHECK_EQ(bus_read_byte(chip, SECTOR), 0xFF);
    CHECK_EQ(bus_register(chip, 0x05), 0);
    CHECK_EQ(count_weak_at(chip, 0, SECTOR) + norsim_wear(chip, 0), 0);
    norsim_free(chip);
    CHECK_EQ(unlink(path), 0);
    snprintf(path, sizeof path, "%s/flash.bin.state", folder);
    CHECK_EQ(unlink(path), 0);
    CHECK_EQ(rmdir(folder), 0);
}
