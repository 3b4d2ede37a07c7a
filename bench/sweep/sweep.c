/* The sweep's own cost, on the example store's workload, and the cost of a snapshot. */
#include "bench.h"
#include "scenario.h"

#include <norsim/snapshot.h>
#include <norsim/sweep.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    ARRAY_SIZE = 2 << 20,
    REPEATS = 10,
    ROUNDS = 11,
    ROUND_TRIPS = 10000,
};

struct sweep {
    norsim_chip *chip;
    uint32_t saves;
    int repeats;
    norsim_sweep_config config;
    uint64_t cuts; /* in all the repeats */
};

static int empty_check(norsim_chip *chip, void *user)
{
    (void)chip, (void)user;
    return 0;
}

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

/* It works for the millisecond, where sleeping would let any number of jobs overlap. */
static int millisecond_check(norsim_chip *chip, void *user)
{
    for (double end = cpu_seconds() + 1e-3; cpu_seconds() < end;) {
    }
    return empty_check(chip, user);
}

/* Returns the number of cuts. */
static uint64_t sweep_or_exit(norsim_chip *chip, const norsim_sweep_config *config)
{
    norsim_sweep_result result;
    if (norsim_sweep(chip, config, &result) != NORSIM_OK) {
        fprintf(stderr, "the sweep failed: %s\n", result.error);
        exit(1);
    }
    return result.cuts;
}

/* A whole sweep is timed, the workload and its recording too. */
static void run_sweep(void *context)
{
    struct sweep *sweep = context;
    sweep->config.workload = scenario_workload;
    sweep->config.user = &sweep->saves;
    sweep->config.quiet = true;
    sweep->cuts = 0;
    for (int i = 0; i < sweep->repeats; i++) {
        sweep->cuts += sweep_or_exit(sweep->chip, &sweep->config);
    }
}

struct copies {
    uint8_t *from;
    uint8_t *to;
    uint64_t count;
};

static void run_copies(void *context)
{
    const struct copies *copies = context;
    for (uint64_t i = 0; i < copies->count; i++) {
        memcpy(copies->to, copies->from, ARRAY_SIZE);
        bench_keep(copies->to);
    }
}

static void run_round_trips(void *chip)
{
    for (uint32_t i = 0; i < ROUND_TRIPS; i++) {
        norsim_snapshot *snapshot = norsim_take_snapshot(chip);
        norsim_poke(chip, i % 256 * 4096, &i, sizeof i);
        norsim_restore(chip, snapshot);
        norsim_free_snapshot(snapshot);
    }
}

static struct bench_side side(struct sweep *sweep)
{
    return (struct bench_side){run_sweep, sweep};
}

static void compare_cuts(norsim_chip *small_chip, struct copies *copies)
{
    const norsim_sweep_config in_process = {.check = empty_check, .in_process = true};
    struct sweep once = {small_chip, SCENARIO_SAVES, 1, in_process, 0};
    run_sweep(&once);
    copies->count = once.cuts;
    bench_compare("sweep: an in-process cut with an empty check, beside one copy of 2 MiB",
                  side(&once), (struct bench_side){run_copies, copies}, (double)once.cuts,
                  BENCH_AT_MOST, 0.1);

    struct sweep small = {small_chip, SCENARIO_SAVES, REPEATS, in_process, 0};
    struct sweep longer = {small_chip, SCENARIO_SAVES * REPEATS, 1, in_process, 0};
    bench_compare("sweep: a workload ten times as long, beside ten sweeps of the usual one",
                  side(&longer), side(&small), (double)(once.cuts * REPEATS), BENCH_AT_MOST, 1.2);
}

struct split {
    double whole_s;
    double workload_s;
};

static int timed_workload(norsim_chip *chip, void *split)
{
    double start = bench_seconds();
    int status = scenario_workload(chip, &(uint32_t){SCENARIO_SAVES});
    ((struct split *)split)->workload_s += bench_seconds() - start;
    return status;
}

static struct split split_sweeps(norsim_chip *chip)
{
    struct split split = {0};
    const norsim_sweep_config config = {.workload = timed_workload,
                                        .check = empty_check,
                                        .user = &split,
                                        .in_process = true,
                                        .quiet = true};
    double start = bench_seconds();
    for (int i = 0; i < REPEATS; i++) {
        sweep_or_exit(chip, &config);
    }
    split.whole_s = bench_seconds() - start;
    return split;
}

/* The workload is left out here: the driver polls an S25FL-L more often than an S25FL1-K, which has
 * nothing to do with a cut or with the chip's size. */
static void compare_sizes(norsim_chip *small_chip, norsim_chip *large_chip)
{
    double ratios[ROUNDS];
    double small_s = 0;
    double large_s = 0;
    for (size_t i = 0; i < ROUNDS; i++) {
        struct split large = split_sweeps(large_chip);
        struct split small = split_sweeps(small_chip);
        ratios[i] = (large.whole_s - large.workload_s) / (small.whole_s - small.workload_s);
        large_s += large.whole_s;
        small_s += small.whole_s;
    }
    char detail[64];
    snprintf(detail, sizeof detail, "%.2f with the workload's own time", large_s / small_s);
    bench_report("sweep: that cut on the 32 MiB part, beside the 2 MiB part", ratios, ROUNDS,
                 BENCH_AT_MOST, 1.2, detail);
}

static void compare_jobs(norsim_chip *chip)
{
    struct sweep one = {chip, SCENARIO_SAVES / 4, 1, {.check = millisecond_check, .jobs = 1}, 0};
    struct sweep two = one;
    two.config.jobs = 2;
    run_sweep(&one);
    bench_compare("sweep: the speed of two jobs on a 1 ms check in its own process, beside one job",
                  side(&two), side(&one), (double)one.cuts, BENCH_AT_LEAST, 1.7);
}

static void compare_snapshots(norsim_chip *small, norsim_chip *large, const uint8_t *contents)
{
    norsim_poke(small, 0, contents, ARRAY_SIZE);
    for (uint32_t at = 0; at < norsim_part_size(norsim_part_of(large)); at += ARRAY_SIZE) {
        norsim_poke(large, at, contents, ARRAY_SIZE);
    }
    bench_compare("snapshot, change and restore a sector of a full 32 MiB part, beside 2 MiB",
                  (struct bench_side){run_round_trips, large},
                  (struct bench_side){run_round_trips, small}, ROUND_TRIPS, BENCH_AT_MOST, 1.5);
}

int main(void)
{
    static uint8_t from[ARRAY_SIZE];
    static uint8_t to[ARRAY_SIZE];
    norsim_chip *small = norsim_new("S25FL116K", NULL);
    norsim_chip *large = norsim_new("S25FL256L", NULL);
    if (!small || !large) {
        return 1;
    }
    /* First, while this process is as small as a test program, since each check forks it. */
    compare_jobs(small);
    memset(from, 0x5A, ARRAY_SIZE);
    compare_cuts(small, &(struct copies){from, to, 0});
    compare_sizes(small, large);
    compare_snapshots(small, large, from);
    norsim_free(small);
    norsim_free(large);
    return 0;
}
