/* A chip that is lent to another process, beside the same chip driven here. */
#include "test.h"

#include "chip/cells.h"
#include "lib/share/region.h"

#include <norsim/attach.h>

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define PART "S25FL116K"

enum {
    USED_BYTES = 2 * NSI_BLOCK
};

/* Sums up every event, with what an observer can see of the chip at that moment. */
struct witness {
    struct nsi_observer observer;
    uint64_t digest;
    uint64_t events;
};

static void mix(struct nsi_observer *self, uint64_t value)
{
    struct witness *witness = (struct witness *)self;
    value ^= witness->digest;
    witness->digest = test_random(&value);
    witness->events++;
}

static void note(struct nsi_observer *self, const norsim_chip *chip, uint64_t value)
{
    mix(self, value + chip->state->now.ns * 31 + chip->state->reg[NSI_STATUS]);
}

static void on_frame(struct nsi_observer *self, norsim_chip *chip,
                     const struct nsi_frame_event *event)
{
    note(self, chip, event->number + event->address + event->bytes + chip->state->traffic.clocks);
}

static void on_operation(struct nsi_observer *self, norsim_chip *chip, enum nsi_stage stage,
                         const struct nsi_operation *operation, uint64_t time_ns)
{
    note(self, chip, stage + operation->address + time_ns + chip->state->running.kind);
}

static void on_signal(struct nsi_observer *self, norsim_chip *chip, enum nsi_signal signal,
                      unsigned value)
{
    note(self, chip, signal * 256U + value);
}

static void on_finding(struct nsi_observer *self, norsim_chip *chip, enum nsi_rule rule,
                       const norsim_finding *finding)
{
    note(self, chip, rule + finding->frame + finding->occurrence + strlen(finding->section));
    for (const char *letter = finding->message; *letter; letter++) {
        mix(self, (uint8_t)*letter);
    }
}

static void on_change(struct nsi_observer *self, norsim_chip *chip, enum nsi_change change,
                      uint32_t address, uint32_t length)
{
    uint8_t cell = 0;
    (void)norsim_peek(chip, address, &cell, 1);
    note(self, chip, change + address + length + cell + norsim_wear(chip, address));
}

static void on_clock(struct nsi_observer *self, norsim_chip *chip,
                     const struct nsi_clock_event *event)
{
    mix(self, chip->state->now.ns * 256 + event->host[0].level * 16U + event->chip[0].level);
}

static norsim_chip *witnessed_chip(struct witness *witness, bool clocks)
{
    norsim_chip *chip = norsim_new(PART, &(norsim_config){.quiet = true, .seed = 5});
    *witness = (struct witness){.observer = {.clock = clocks ? on_clock : NULL,
                                             .frame = on_frame,
                                             .operation = on_operation,
                                             .signal = on_signal,
                                             .finding = on_finding,
                                             .after_change = on_change}};
    nsi_observe(chip, &witness->observer);
    return chip;
}

/* Programs, erases, register writes and reads, some of them refused and some cut short. */
static void random_traffic(norsim_chip *chip, uint64_t seed)
{
    static const uint8_t opcodes[] = {0x02, 0x02, 0x02, 0x20, 0xD8, 0x03, 0x42, 0x01};
    for (int step = 0; step < 1000; step++) {
        uint8_t frame[4 + 64];
        for (size_t i = 0; i < sizeof frame; i++) {
            frame[i] = (uint8_t)test_random(&seed);
        }
        uint8_t opcode = frame[0] = opcodes[frame[0] % sizeof opcodes];
        frame[1] = opcode != 0x42 && opcode != 0x01 && frame[1] % 2;
        frame[2] = opcode == 0x42 ? 0x10 : opcode == 0x01 ? frame[2] & 2 : frame[2];
        if (test_random(&seed) % 8) {
            norsim_frame(chip, "\x06", 1, NULL, 0);
        }
        size_t length = opcode == 0x01 ? 3 : opcode == 0x02 || opcode == 0x42 ? sizeof frame : 4;
        norsim_frame(chip, frame, length, frame + 4, opcode == 0x03 ? 64 : 0);
        if (opcode == 0x01 || test_random(&seed) % 16) {
            norsim_wait_ready(chip);
        } else {
            norsim_wait(chip, test_random(&seed) % 100000);
            norsim_power_cycle(chip);
        }
    }
}

typedef void work_fn(norsim_chip *chip, uint64_t argument);

static pid_t start_borrower(struct nsi_share *share, work_fn *work, uint64_t argument)
{
    pid_t pid = fork();
    if (pid == 0) {
        setenv(NSI_SHARE_VARIABLE, strchr(nsi_share_variable(share), '=') + 1, 1);
        norsim_chip *chip = norsim_attach();
        if (!chip) {
            _exit(errno);
        }
        work(chip, argument);
        _exit(0);
    }
    return pid;
}

static int status_of(pid_t pid)
{
    int status = -1;
    waitpid(pid, &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static int lend_for(struct nsi_share *share, unsigned flags, work_fn *work, uint64_t argument)
{
    nsi_share_lend(share, flags);
    pid_t pid = start_borrower(share, work, argument);
    CHECK_EQ(nsi_share_wait(share, pid, -1), NSI_SHARE_EXITED);
    nsi_share_reclaim(share);
    return status_of(pid);
}

static void check_same(const norsim_chip *got, const norsim_chip *want)
{
    static uint8_t ours[USED_BYTES];
    static uint8_t theirs[USED_BYTES];
    norsim_peek(got, 0, ours, sizeof ours);
    norsim_peek(want, 0, theirs, sizeof theirs);
    CHECK_BYTES(ours, theirs, sizeof ours);
    norsim_weak_cells(got, 0, ours, sizeof ours);
    norsim_weak_cells(want, 0, theirs, sizeof theirs);
    CHECK_BYTES(ours, theirs, sizeof ours);
    nsi_read_cells(got, nsi_region_address(got, 1), ours, NSI_PAGE);
    nsi_read_cells(want, nsi_region_address(want, 1), theirs, NSI_PAGE);
    CHECK_BYTES(ours, theirs, NSI_PAGE);
    CHECK_BYTES(got->wear, want->wear, nsi_sector_count(got->part) * sizeof *got->wear);
    CHECK_BYTES(&got->state->persistent, &want->state->persistent, sizeof got->state->persistent);
    CHECK_BYTES(got->store->tally.by_rule, want->store->tally.by_rule,
                sizeof got->store->tally.by_rule);
    CHECK_EQ(norsim_now_ns(got), norsim_now_ns(want));
}

TEST(observers_see_a_borrowers_traffic_as_if_it_were_local)
{
    for (int clocks = 0; clocks < 2; clocks++) {
        struct witness seen;
        struct witness expected;
        norsim_chip *lent = witnessed_chip(&seen, clocks);
        norsim_chip *local = witnessed_chip(&expected, clocks);
        CHECK_EQ(lend_for(nsi_share_new(lent), 0, random_traffic, 1), 0);
        random_traffic(local, 1);
        CHECK(expected.events > 10000);
        CHECK_EQ(seen.events, expected.events);
        CHECK_EQ(seen.digest, expected.digest);
        check_same(lent, local);
        CHECK(!strcmp(norsim_finding_at(lent, 0)->section, norsim_finding_at(local, 0)->section));
        norsim_free(lent);
        norsim_free(local);
    }
}

TEST(owner_and_borrowers_can_alternate)
{
    norsim_chip *lent = norsim_new(PART, &(norsim_config){.quiet = true});
    norsim_chip *local = norsim_new(PART, &(norsim_config){.quiet = true});
    struct nsi_share *share = nsi_share_new(lent);
    for (uint64_t seed = 0; seed < 8; seed++) {
        if (seed % 3) {
            CHECK_EQ(lend_for(share, 0, random_traffic, seed), 0);
        } else {
            random_traffic(lent, seed);
        }
        random_traffic(local, seed);
        check_same(lent, local);
    }
    norsim_free(lent);
    norsim_free(local);
}

static void replace_a5(norsim_chip *chip, uint64_t value)
{
    uint8_t cell;
    norsim_peek(chip, 0, &cell, 1);
    if (cell != 0xA5) {
        _exit(1);
    }
    norsim_poke(chip, 0, &(uint8_t){(uint8_t)value}, 1);
}

TEST(discarded_cells_reach_neither_the_owner_nor_the_next_borrower)
{
    struct witness witness;
    norsim_chip *chip = witnessed_chip(&witness, false);
    norsim_poke(chip, 0, "\xA5", 1);
    struct nsi_share *share = nsi_share_new(chip);
    CHECK_EQ(lend_for(share, NSI_SHARE_DISCARD_CELLS, replace_a5, 1), 0);
    CHECK_EQ(lend_for(share, 0, replace_a5, 2), 0);
    uint8_t cell;
    norsim_peek(chip, 0, &cell, 1);
    CHECK_EQ(cell, 2);
    norsim_free(chip);
}

static void post_between_frames(norsim_chip *chip, uint64_t count)
{
    for (uint64_t i = 0; i < count; i++) {
        uint64_t frames = *(const uint64_t *)nsi_borrowed_note(chip) + i;
        nsi_borrowed_post(chip, &frames, sizeof frames);
        norsim_frame(chip, "\x04", 1, NULL, 0);
    }
}

struct posts {
    norsim_chip *chip;
    uint64_t in_order;
};

static void on_post(void *user, const void *data, size_t length)
{
    struct posts *posts = user;
    posts->in_order +=
        length == 8 && *(const uint64_t *)data == 1000 + posts->chip->state->traffic.frames;
}

TEST(posts_arrive_in_order_however_often_the_ring_fills)
{
    enum {
        COUNT = 100000
    };
    struct posts posts = {norsim_new(PART, NULL), 0};
    struct nsi_share *share = nsi_share_new(posts.chip);
    *(uint64_t *)nsi_share_note(share) = 1000;
    nsi_share_on_post(share, on_post, &posts);
    CHECK_EQ(lend_for(share, 0, post_between_frames, COUNT), 0);
    CHECK_EQ(posts.in_order, COUNT);
    CHECK(!nsi_borrowed_note(posts.chip) && !nsi_borrowed_post(posts.chip, "", 0));
    norsim_free(posts.chip);
}

static void endless_traffic(norsim_chip *chip, uint64_t seed)
{
    for (;;) {
        random_traffic(chip, seed++);
    }
}

/* This process was forked from the owner, so it has the owner's chip too. */
static void compare_with_owners(norsim_chip *chip, uint64_t owners_chip)
{
    static uint8_t ours[USED_BYTES];
    static uint8_t owners[USED_BYTES];
    norsim_peek((const norsim_chip *)(uintptr_t)owners_chip, 0, owners, sizeof owners);
    norsim_peek(chip, 0, ours, sizeof ours);
    _exit(memcmp(ours, owners, sizeof ours) != 0);
}

TEST(owner_and_copy_agree_after_a_borrower_is_killed)
{
    struct witness witness;
    norsim_chip *chip = witnessed_chip(&witness, false);
    struct nsi_share *share = nsi_share_new(chip);
    for (uint64_t round = 0; round < 30; round++) {
        nsi_share_lend(share, 0);
        pid_t pid = start_borrower(share, endless_traffic, round << 32);
        do {
            CHECK_EQ(nsi_share_wait(share, pid, 1), NSI_SHARE_TIMEOUT);
        } while (!nsi_share_used(share));
        kill(pid, SIGKILL);
        status_of(pid);
        nsi_share_reclaim(share);
        CHECK_EQ(lend_for(share, 0, compare_with_owners, (uintptr_t)chip), 0);
        norsim_power_cycle(chip);
    }
    norsim_free(chip);
}

TEST(a_chip_that_is_not_lent_cannot_be_attached)
{
    norsim_chip *chip = norsim_new(PART, NULL);
    struct nsi_share *share = nsi_share_new(chip);
    nsi_share_lend(share, 0);
    nsi_share_reclaim(share);
    CHECK_EQ(status_of(start_borrower(share, random_traffic, 0)), ESHUTDOWN);
    CHECK(!nsi_share_used(share));
    norsim_free(chip);
}

TEST(another_versions_chip_is_refused)
{
    norsim_chip *chip = norsim_new(PART, NULL);
    struct nsi_share *share = nsi_share_new(chip);
    struct nsi_region_header *header =
        (void *)((uint8_t *)nsi_share_note(share) - offsetof(struct nsi_region_header, note));
    header->stamp.version[0]++;
    CHECK_EQ(lend_for(share, 0, random_traffic, 0), EPROTO);
    norsim_free(chip);
}
