/* A process that does nothing but write to an image is killed at random instants. A chip in memory
 * repeats its steps, and the image must be as that one was just before or after the last. */
#include "scratch.h"

#include "chip/cells.h"
#include "test.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum {
    KILLS = 80,
    SECTORS = 24,
    MOST_STEPS = 6000,
};

/* One operation of any kind; one in `cuts` is cut. Returns the sector that it may change. */
static uint32_t step(norsim_chip *chip, uint64_t *seed, unsigned cuts)
{
    char hex[32];
    unsigned kind = (unsigned)(test_random(seed) % 16);
    unsigned address = (unsigned)(test_random(seed) % (SECTORS * (uint64_t)NSI_SECTOR));
    unsigned data = (unsigned)test_random(seed);
    unsigned region = 0x1000 * (1 + address % 3);
    if (kind < 6) {
        snprintf(hex, sizeof hex, "02 %06X %08X", address, data);
    } else if (kind < 11) {
        snprintf(hex, sizeof hex, "20 %06X", address);
    } else if (kind < 13) {
        snprintf(hex, sizeof hex, "42 %06X %08X", region + (address & 0xFF), data);
    } else if (kind < 14) {
        snprintf(hex, sizeof hex, "44 %06X", region);
    } else {
        snprintf(hex, sizeof hex, "01 %02X %02X", data & 0xC4, 0x04 | (data & 0x02));
    }
    start_write(chip, hex);
    if (test_random(seed) % cuts == 0) {
        norsim_wait(chip, chip->state->running.total_ns / 2);
        norsim_power_cycle(chip);
    }
    norsim_wait_ready(chip);
    return kind < 11   ? address / NSI_SECTOR
           : kind < 14 ? (chip->size + region) / NSI_SECTOR
                       : SECTORS;
}

static _Noreturn void work(uint64_t seed, unsigned cuts, atomic_uint *done)
{
    norsim_chip *chip = norsim_open_image(IMAGE, NULL, &(norsim_config){.quiet = true}, 0, NULL);
    for (unsigned i = 0; chip && i < MOST_STEPS; i++) {
        step(chip, &seed, cuts);
        atomic_store(done, i + 1);
    }
    norsim_free(chip);
    _exit(chip ? 0 : 1);
}

static void kill_during(uint64_t seed, unsigned cuts, atomic_uint *done, unsigned steps)
{
    atomic_store(done, 0);
    pid_t child = fork();
    CHECK(child >= 0);
    if (child == 0) {
        work(seed, cuts, done);
    }
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        nanosleep(&(struct timespec){.tv_nsec = 20000}, NULL);
        if (atomic_load(done) >= steps) {
            kill(child, SIGKILL);
        }
    }
    CHECK(WIFSIGNALED(status) ? WTERMSIG(status) == SIGKILL : WEXITSTATUS(status) == 0);
}

static void check_array(const norsim_chip *found, const norsim_chip *before, uint32_t torn_sector)
{
    for (uint32_t sector = 0; sector < SECTORS; sector++) {
        uint8_t cells[2][NSI_SECTOR];
        norsim_peek(found, sector * NSI_SECTOR, cells[0], NSI_SECTOR);
        norsim_peek(before, sector * NSI_SECTOR, cells[1], NSI_SECTOR);
        CHECK(sector == torn_sector || memcmp(cells[0], cells[1], NSI_SECTOR) == 0);
    }
}

/* The sector that was being written may be torn in any way, but no cell heals before its time. */
static void check_weak(const norsim_chip *found, const norsim_chip *before,
                       const norsim_chip *after, uint32_t sector)
{
    for (uint32_t i = 0; i < nsi_sector_length(found, sector); i++) {
        uint8_t lasting = weak_mask(before, sector)[i] & weak_mask(after, sector)[i];
        CHECK_EQ(weak_mask(found, sector)[i] & lasting, lasting);
    }
}

static void check_image(norsim_chip *before, norsim_chip *after, uint64_t seed, unsigned cuts,
                        unsigned done)
{
    uint64_t same_seed = seed;
    for (unsigned i = 0; i < done; i++) {
        step(before, &seed, cuts);
        step(after, &same_seed, cuts);
    }
    uint32_t torn = step(after, &seed, cuts);
    norsim_chip *found = open_image(NULL, NORSIM_IMAGE_COPY);
    CHECK(same_state_beside(found, before, torn) || same_state_beside(found, after, torn));
    check_weak(found, before, after, torn);
    check_array(found, before, torn);
    norsim_free(found);
}

static void kill_often(uint64_t seeds, unsigned cuts)
{
    atomic_uint *done =
        mmap(NULL, sizeof *done, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    CHECK(done != MAP_FAILED);
    enter_scratch();
    norsim_free(open_image("S25FL116K", 0));
    for (int round = 0; round < KILLS; round++) {
        uint64_t seed = test_random(&seeds);
        norsim_chip *before = open_image(NULL, NORSIM_IMAGE_COPY);
        norsim_chip *after = open_image(NULL, NORSIM_IMAGE_COPY);
        kill_during(seed, cuts, done, round % 8 ? (unsigned)(seed % 2000) : 0);
        test_context("round %d, after %u steps", round, atomic_load(done));
        check_image(before, after, seed, cuts, atomic_load(done));
        norsim_free(before);
        norsim_free(after);
    }
    munmap(done, sizeof *done);
}

TEST(every_finished_write_survives_a_kill)
{
    kill_often(1, UINT32_MAX);
}

TEST(so_does_every_weak_cell)
{
    kill_often(2, 4);
}
