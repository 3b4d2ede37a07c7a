/* Where cuts fall, what they leave, and what their IDs depend on. */
#include "cuts.h"

#include <stdio.h>

static const uint8_t zeros[PAGE];
static struct cuts cuts;
static struct cuts others;

/* Polls `*user` more times than it needs to. */
static int three_kinds(norsim_chip *chip, void *user)
{
    for (uint64_t step = 1; step <= 3; step++) {
        if (step == 1) {
            bus_start(chip, 0x02, PAGE, zeros, PAGE);
        } else if (step == 2) {
            bus_start(chip, 0x20, 0, NULL, 0);
        } else {
            bus_start_status_write(chip, &(uint8_t){0x0C}, 1);
        }
        for (int i = 0; user && i < *(int *)user; i++) {
            bus_register(chip, 0x05);
            norsim_wait(chip, 50000);
        }
        bus_poll(chip);
        norsim_mark(chip, step);
    }
    return 0;
}

/* Fails with a digest of all that it can see, but passes the uncut state of three_kinds(). */
static int digest(norsim_chip *chip, void *user)
{
    (void)user;
    uint8_t bytes[SECTOR];
    uint64_t sum = norsim_last_mark(chip);
    if (sum == 3) {
        return 0;
    }
    bus_command(chip, 0x66);
    bus_command(chip, 0x99);
    norsim_wait_ready(chip);
    sum += bus_register(chip, 0x05) << 8;
    for (int read = 0; read < 3; read++) {
        bus_read(chip, 0, bytes, SECTOR);
        for (size_t i = 0; i < SECTOR; i++) {
            sum = sum * 1000003 + bytes[i];
        }
    }
    return 1 + (int)(sum % 1000000007);
}

TEST(cuts_fall_around_and_inside_each_kind_of_operation)
{
    norsim_sweep_config config = {.workload = three_kinds, .check = always_passes};
    sweep_part(&cuts, "S25FL116K", config);
    CHECK_EQ(cuts.status, NORSIM_OK);
    CHECK_EQ(cuts.result.operations, 3);
    CHECK_TEXT(list_places(&cuts, false),
               "1.before 1.begun 1.one 1.early 1.half 1.late 1.most 1.weak 1.r1 1.r2 1.after "
               "2.before 2.begun 2.one 2.zeroing 2.zeroed 2.raising 2.late 2.most 2.weak 2.r1 2.r2 "
               "2.after 3.before 3.one 3.half 3.most 3.r1 3.r2 3.after ");
    CHECK_TEXT(find_cut(&cuts, "1.one")->during, "page program at 0x000100");
    CHECK_TEXT(find_cut(&cuts, "1.one")->phase, "one bit done");
    for (size_t i = 0; i < cuts.count; i++) {
        CHECK_EQ(cuts.at[i].mark, cuts.at[i].operation - 1);
    }
    config.mode = NORSIM_CUT_BETWEEN;
    sweep_part(&cuts, "S25FL116K", config);
    CHECK_TEXT(list_places(&cuts, false), "1.before 1.after 2.before 2.after 3.before 3.after ");
}

TEST(a_random_cut_has_the_time_of_its_own_instant)
{
    sweep_part(&cuts, "S25FL116K",
               (norsim_sweep_config){.workload = three_kinds, .check = always_passes});
    uint64_t first_ns = find_cut(&cuts, "2.r1")->time_ns;
    CHECK(first_ns > find_cut(&cuts, "2.before")->time_ns);
    CHECK(first_ns < find_cut(&cuts, "2.after")->time_ns);
    CHECK(first_ns != find_cut(&cuts, "2.r2")->time_ns);
}

/* Fails with 100000 times the weak cells of the first sector, plus its zeros, plus one. */
static int count_cells(norsim_chip *chip, void *user)
{
    (void)user;
    size_t count = 100000 * count_weak_at(chip, 0, SECTOR) + count_zeros_at(chip, 0, SECTOR) + 1;
    return norsim_last_mark(chip) == 3 ? 0 : (int)count;
}

static void check_cells(const char *place, int weak, int zero_bits)
{
    char want[64];
    test_context("%s", place);
    snprintf(want, sizeof want, "the check returned %d", 100000 * weak + zero_bits + 1);
    CHECK_TEXT(find_cut(&cuts, place)->failure, want);
}

TEST(each_phase_leaves_what_its_name_says)
{
    sweep_part(&cuts, "S25FL128L",
               (norsim_sweep_config){.workload = three_kinds, .check = count_cells});
    check_cells("1.before", 0, 0);
    check_cells("1.begun", 1, 0);
    check_cells("1.one", 0, 1);
    check_cells("1.most", 0, 8 * PAGE - 1);
    check_cells("1.weak", 1, 8 * PAGE);
    check_cells("1.after", 0, 8 * PAGE);
    check_cells("2.begun", 1, 8 * PAGE);
    check_cells("2.most", 0, 1);
    check_cells("2.weak", 1, 0);
    check_cells("2.after", 0, 0);
}

static int program_and_count_weak(norsim_chip *chip, void *user)
{
    (void)user;
    bus_start_status_write(chip, zeros, 1);
    bus_poll(chip);
    bus_start(chip, 0x02, 0, zeros, PAGE);
    bus_poll(chip);
    return count_zeros_at(chip, 0, PAGE) != 8 * PAGE || count_weak_at(chip, 0, SECTOR) != 0;
}

TEST(without_weak_cells_cuts_still_tear_and_have_their_own_ids)
{
    norsim_sweep_config config = {.workload = three_kinds, .check = program_and_count_weak};
    sweep_part(&others, "S25FL128L", config);
    CHECK(find_cut(&others, "1.half")->failure[0] && find_cut(&others, "2.most")->failure[0]);
    config.no_weak_cells = true;
    sweep_part(&cuts, "S25FL128L", config);
    CHECK_EQ(cuts.status, NORSIM_OK);
    CHECK_EQ(cuts.count, others.count - 4);
    CHECK(!find_cut(&cuts, "1.begun") && !find_cut(&cuts, "2.weak"));

    config.check = count_cells;
    sweep_part(&cuts, "S25FL128L", config);
    check_cells("1.one", 0, 1);
    check_cells("2.zeroed", 0, 8 * SECTOR);
    check_cells("2.most", 0, 1);

    config.replay = find_cut(&others, "1.half")->id;
    sweep_part(&cuts, "S25FL128L", config);
    CHECK_EQ(cuts.status, NORSIM_E_ARGUMENT);
}

static int erase_a_block(norsim_chip *chip, void *user)
{
    (void)user;
    bus_start(chip, 0xD8, 0, NULL, 0);
    return 0;
}

static bool block_reads_blank(norsim_chip *chip)
{
    size_t ones = 0;
    for (uint32_t at = 0; at < BLOCK; at += PAGE) {
        uint8_t bytes[PAGE];
        bus_read(chip, at, bytes, PAGE);
        ones += count_ones(bytes, PAGE);
    }
    return ones == 8 * BLOCK;
}

static int blank_stays_blank(norsim_chip *chip, void *user)
{
    (void)user;
    bool at_first = block_reads_blank(chip);
    return at_first && !block_reads_blank(chip);
}

TEST(the_outcomes_that_look_sound_do_so_for_one_whole_pass)
{
    sweep_part(&cuts, "S25FL116K",
               (norsim_sweep_config){.workload = erase_a_block, .check = blank_stays_blank});
    CHECK_TEXT(list_places(&cuts, true), "1.begun 1.weak ");
}

static int leave_things_on(norsim_chip *chip, void *user)
{
    (void)user;
    norsim_set_clock(chip, 1000);
    bus_command(chip, 0x50);
    norsim_frame(chip, "\x01\x04", 2, NULL, 0);
    bus_program(chip, 0, zeros, 1);
    bus_command(chip, 0x06);
    return 0;
}

static int is_a_fresh_boot(norsim_chip *chip, void *user)
{
    (void)user;
    uint64_t start_ns = norsim_now_ns(chip);
    bool idle = bus_register(chip, 0x05) == 0 && norsim_now_ns(chip) - start_ns < 1000;
    bool untouched = bus_read_byte(chip, PAGE) == 0xFF && norsim_wear(chip, SECTOR) == 0;
    bus_program(chip, PAGE, zeros, 1);
    bus_erase(chip, SECTOR);
    bool clean = norsim_count(chip, NORSIM_WARNING) == 0 && bus_read_byte(chip, PAGE) == 0;
    bus_command(chip, 0x02);
    norsim_select(chip);
    return !(idle && untouched && clean);
}

TEST(each_check_finds_a_chip_that_is_powered_up_and_free_of_other_checks)
{
    sweep_part(&cuts, "S25FL116K",
               (norsim_sweep_config){
                   .workload = leave_things_on, .check = is_a_fresh_boot, .in_process = true});
    CHECK_EQ(cuts.status, NORSIM_OK);
}

static void check_same_cuts(const struct cuts *one, const struct cuts *other)
{
    CHECK_EQ(one->status, NORSIM_CUTS_FAILED);
    CHECK_EQ(other->count, one->count);
    for (size_t i = 0; i < one->count; i++) {
        CHECK_TEXT(other->at[i].id, one->at[i].id);
        CHECK_TEXT(other->at[i].failure, one->at[i].failure);
    }
}

TEST(ids_and_outcomes_do_not_depend_on_polls_jobs_or_processes)
{
    for (uint32_t mode = NORSIM_CUT_ANYWHERE; mode <= NORSIM_RESET_HOST; mode++) {
        norsim_sweep_config config = {
            .workload = three_kinds, .check = digest, .mode = mode, .in_process = true};
        sweep_part(&cuts, "S25FL128L", config);
        for (int polls = 1; polls <= 3; polls++) {
            test_context("mode %u, variant %d", (unsigned)mode, polls);
            config.user = &(int){polls * 5};
            config.jobs = (uint32_t)polls;
            config.in_process = polls == 2;
            sweep_part(&others, "S25FL128L", config);
            check_same_cuts(&cuts, &others);
        }
    }
}

TEST(ids_and_outcomes_of_power_cuts_do_not_depend_on_timing_or_clock)
{
    norsim_sweep_config config = {.workload = three_kinds, .check = digest, .in_process = true};
    sweep_part(&cuts, "S25FL128L", config);
    for (uint32_t timing = NORSIM_MAX; timing <= NORSIM_INSTANT; timing++) {
        norsim_chip *chip = norsim_new(
            "S25FL128L", &(norsim_config){.timing = timing, .clock_hz = 1000000, .quiet = true});
        norsim_wait(chip, 12345);
        sweep_chip(&others, chip, config);
        norsim_free(chip);
        check_same_cuts(&cuts, &others);
    }
}

TEST(another_seed_gives_other_ids_and_outcomes)
{
    norsim_sweep_config config = {.workload = three_kinds, .check = digest, .in_process = true};
    sweep_part(&cuts, "S25FL128L", config);
    norsim_chip *chip = bus_chip("S25FL128L", 1);
    sweep_chip(&others, chip, config);
    norsim_free(chip);
    CHECK(strcmp(find_cut(&cuts, "1.half")->id, find_cut(&others, "1.half")->id) != 0);
    CHECK(strcmp(find_cut(&cuts, "1.half")->failure, find_cut(&others, "1.half")->failure) != 0);
}

TEST(shards_split_the_same_cuts_evenly)
{
    norsim_sweep_config config = {.workload = three_kinds, .check = digest, .in_process = true};
    sweep_part(&cuts, "S25FL128L", config);
    int made[MOST_CUTS] = {0};
    for (config.shards = 3, config.shard = 1; config.shard <= 3; config.shard++) {
        sweep_part(&others, "S25FL128L", config);
        CHECK(others.count >= cuts.count / 4);
        for (size_t i = 0; i < others.count; i++) {
            for (size_t j = 0; j < cuts.count; j++) {
                made[j] += strcmp(others.at[i].id, cuts.at[j].id) == 0 &&
                           strcmp(others.at[i].failure, cuts.at[j].failure) == 0;
            }
        }
    }
    for (size_t j = 0; j < cuts.count; j++) {
        CHECK_EQ(made[j], 1);
    }
}

/* Recovery that writes, and a digest only of what follows a cut of that. */
static int recover_or_digest(norsim_chip *chip, void *user)
{
    if (bus_read_byte(chip, BLOCK) != 0xFF || norsim_busy(chip)) {
        return digest(chip, user);
    }
    bus_program(chip, BLOCK, zeros, 1);
    return 0;
}

TEST(every_id_replays_its_own_cut_whatever_the_options)
{
    for (int variant = 0; variant < 4; variant++) {
        norsim_sweep_config config = {.workload = three_kinds,
                                      .check = variant / 2 ? recover_or_digest : digest,
                                      .mode = variant % 2 ? NORSIM_RESET_HOST : NORSIM_CUT_ANYWHERE,
                                      .cut_recovery = variant / 2,
                                      .random_cuts = 3,
                                      .in_process = true};
        norsim_chip *chip = bus_chip("S25FL128L", 0);
        norsim_set_rule(chip, "busy", NORSIM_SILENCE);
        norsim_set_rule(chip, "reset-cut", NORSIM_SILENCE);
        sweep_chip(&cuts, chip, config);
        CHECK_EQ(cuts.status, NORSIM_CUTS_FAILED);
        for (size_t i = 0; i < cuts.count; i += 1 + cuts.count / 40) {
            test_context("%s", cuts.at[i].id);
            sweep_chip(&others, chip,
                       (norsim_sweep_config){.workload = three_kinds,
                                             .check = config.check,
                                             .replay = cuts.at[i].id,
                                             .in_process = i % 8});
            CHECK_EQ(others.count, 1);
            CHECK_TEXT(others.at[0].id, cuts.at[i].id);
            CHECK_TEXT(others.at[0].failure, cuts.at[i].failure);
            CHECK_TEXT(others.at[0].during, cuts.at[i].during);
        }
        norsim_free(chip);
    }
}

static int variable_workload(norsim_chip *chip, void *user)
{
    int change = *(int *)user;
    bus_program(chip, change == 1, change == 2 ? "b" : "a", 1);
    norsim_mark(chip, change == 3);
    if (change == 4) {
        bus_erase(chip, SECTOR);
    }
    return 0;
}

TEST(an_id_is_refused_once_anything_about_the_workload_has_changed)
{
    int change = 0;
    norsim_sweep_config config = {
        .workload = variable_workload, .check = always_passes, .user = &change, .in_process = true};
    sweep_part(&cuts, "S25FL116K", config);
    config.replay = find_cut(&cuts, "1.half")->id;
    for (change = 0; change <= 7; change++) {
        test_context("change %d", change);
        norsim_chip *chip = bus_chip(change == 5 ? "S25FL132K" : "S25FL116K", change == 6);
        norsim_poke(chip, BLOCK, change == 7 ? "x" : "\xFF", 1);
        sweep_chip(&others, chip, config);
        norsim_free(chip);
        CHECK_EQ(others.status, change ? NORSIM_E_ARGUMENT : NORSIM_OK);
        CHECK_HAS(others.result.error, change ? "the workload has changed" : "");
    }
}

static int program_inside_a_suspend(norsim_chip *chip, void *user)
{
    (void)user;
    bus_start(chip, 0x20, 0, NULL, 0);
    norsim_wait(chip, 1000000);
    bus_command(chip, 0x75);
    bus_poll(chip);
    bus_program(chip, SECTOR, zeros, 1);
    norsim_mark(chip, 1);
    bus_command(chip, 0x7A);
    bus_poll(chip);
    return 0;
}

/* 1 if the erase is torn, plus 2 if the program is whole. */
static int look_at_both(norsim_chip *chip, void *user)
{
    (void)user;
    bool torn = count_weak_at(chip, 0, SECTOR) || count_zeros_at(chip, 0, SECTOR);
    return torn ? 1 + 2 * (count_zeros_at(chip, SECTOR, 1) == 8) : 0;
}

TEST(a_cut_during_a_nested_program_tears_the_suspended_erase_too)
{
    sweep_part(&cuts, "S25FL116K",
               (norsim_sweep_config){.workload = program_inside_a_suspend, .check = look_at_both});
    CHECK_TEXT(find_cut(&cuts, "1.before")->failure, "");
    CHECK_TEXT(find_cut(&cuts, "2.before")->failure, "the check returned 1");
    CHECK_TEXT(find_cut(&cuts, "2.most")->failure, "the check returned 1");
    CHECK_TEXT(find_cut(&cuts, "2.after")->failure, "the check returned 3");
    CHECK_TEXT(find_cut(&cuts, "1.weak")->failure, "the check returned 3");
    CHECK_EQ(find_cut(&cuts, "1.weak")->mark, 1);
    CHECK_TEXT(find_cut(&cuts, "1.after")->failure, "");
}

TEST(a_host_reset_follows_each_frame_and_each_change_that_a_poll_sees)
{
    sweep_part(&cuts, "S25FL116K",
               (norsim_sweep_config){.workload = program_inside_a_suspend,
                                     .check = always_passes,
                                     .mode = NORSIM_RESET_HOST});
    CHECK_TEXT(list_places(&cuts, false),
               "0.f1 1.f0 1.f1 1.f1p1 1.f2 2.f0 2.f0p1 2.f1 2.f1p1 2.end ");
    CHECK_TEXT(find_cut(&cuts, "0.f1")->phase, "chip write-enabled");
    CHECK_TEXT(find_cut(&cuts, "1.f0")->during, "sector erase at 0x000000");
    CHECK_TEXT(find_cut(&cuts, "1.f0")->phase, "chip busy");
    CHECK_TEXT(find_cut(&cuts, "1.f1p1")->phase, "chip suspended");
    CHECK_EQ(find_cut(&cuts, "2.f0")->mark, 0);
    CHECK_EQ(find_cut(&cuts, "2.f0p1")->mark, 1);
}

/* All that a workload can do to cells, cuts of its own among it. */
static int do_everything(norsim_chip *chip, void *user)
{
    uint64_t random = *(uint64_t *)user;
    uint8_t data[2 * SECTOR];
    for (uint64_t step = 1; step <= 40; step++) {
        uint32_t address = (uint32_t)(test_random(&random) % (3 * SECTOR));
        fill_random(data, sizeof data, step);
        uint64_t choice = test_random(&random) % 10;
        if (choice == 0) {
            norsim_poke(chip, address, data, address % sizeof data);
        } else if (choice == 1) {
            norsim_inject(chip, (enum norsim_fault)(step % 6), address, data[0]);
        } else if (choice == 2) {
            bus_start_status_write(chip, &(uint8_t){data[0] & 0x60}, 1);
        } else {
            bus_start(chip, choice < 5 ? 0x20 : 0x02, address, data, choice < 5 ? 0 : 100);
        }
        if (test_random(&random) % 4 == 0) {
            norsim_wait(chip, 100000);
            norsim_power_cycle(chip);
        }
        norsim_wait_ready(chip);
    }
    norsim_mark(chip, 1);
    return 0;
}

static norsim_chip *reference;

static int ends_as_the_reference(norsim_chip *chip, void *user)
{
    (void)user;
    bool same = norsim_register_wear(chip) == norsim_register_wear(reference) &&
                bus_register(chip, 0x05) == bus_register(reference, 0x05);
    for (uint32_t at = 0; at < 5 * SECTOR && norsim_last_mark(chip); at += SECTOR) {
        uint8_t ours[2][SECTOR];
        uint8_t theirs[2][SECTOR];
        norsim_peek(chip, at, ours[0], SECTOR);
        norsim_weak_cells(chip, at, ours[1], SECTOR);
        norsim_peek(reference, at, theirs[0], SECTOR);
        norsim_weak_cells(reference, at, theirs[1], SECTOR);
        same &= memcmp(ours, theirs, sizeof ours) == 0 &&
                norsim_wear(chip, at) == norsim_wear(reference, at);
    }
    return norsim_last_mark(chip) && !same;
}

TEST(the_recording_replays_to_the_chip_that_the_workload_left)
{
    for (uint64_t seed = 0; seed < 12; seed++) {
        test_context("seed %u", (unsigned)seed);
        reference = bus_chip("S25FL116K", 0);
        do_everything(reference, &seed);
        norsim_power_cycle(reference);
        sweep_part(&cuts, "S25FL116K",
                   (norsim_sweep_config){.workload = do_everything,
                                         .check = ends_as_the_reference,
                                         .user = &seed,
                                         .mode = seed % 2 ? NORSIM_RESET_HOST : NORSIM_CUT_ANYWHERE,
                                         .in_process = true});
        norsim_free(reference);
        CHECK_TEXT(cuts.result.error, "");
        CHECK_EQ(cuts.status, NORSIM_OK);
    }
}

static int start_what_never_ends(norsim_chip *chip, void *user)
{
    (void)user;
    norsim_inject(chip, NORSIM_HANG, 0, 0);
    bus_start(chip, 0x02, 0, zeros, 1);
    return 0;
}

TEST(an_operation_that_never_ends_is_cut_too)
{
    sweep_part(&cuts, "S25FL116K",
               (norsim_sweep_config){.workload = start_what_never_ends, .check = always_passes});
    CHECK(find_cut(&cuts, "1.half") && !find_cut(&cuts, "1.after"));
}
