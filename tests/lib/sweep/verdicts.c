/* What fails a cut, what stops a sweep, and what a sweep leaves behind. */
#include "cuts.h"

#include <norsim/image.h>
#include <norsim/snapshot.h>

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static struct cuts cuts;

static int program_a_byte(norsim_chip *chip, void *user)
{
    (void)user;
    bus_program(chip, 0, "\x00", 1);
    return 0;
}

static bool is_one_bit_done(const norsim_chip *chip)
{
    return count_zeros_at(chip, 0, 1) == 1 && count_weak_at(chip, 0, 1) == 0;
}

static int misbehave(norsim_chip *chip, void *user)
{
    if (!is_one_bit_done(chip)) {
        return 0;
    }
    printf("last words");
    switch (*(const char *)user) {
    case 'a':
        abort();
    case 'k':
        raise(SIGKILL);
        break;
    case 'e':
        _exit(3);
    case 'z':
        _exit(0);
    default:
        break;
    }
    return -7;
}

TEST(a_check_that_fails_crashes_or_exits_fails_only_its_own_cut)
{
    static const char *const cases[][2] = {
        {"r", "the check returned -7"},
        {"a", "the check crashed: Aborted (signal 6)"},
        {"k", "the check crashed: Killed (signal 9)"},
        {"e", "the check exited with status 3"},
        {"z", "the check exited instead of returning"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        sweep_part(&cuts, "S25FL116K",
                   (norsim_sweep_config){.workload = program_a_byte,
                                         .check = misbehave,
                                         .user = &(char){cases[i][0][0]},
                                         .jobs = 1 + i % 2});
        CHECK_EQ(cuts.status, NORSIM_CUTS_FAILED);
        CHECK_TEXT(list_places(&cuts, true), "1.one ");
        CHECK_TEXT(cuts.result.first_failure, find_cut(&cuts, "1.one")->id);
        CHECK_TEXT(find_cut(&cuts, "1.one")->failure, cases[i][1]);
        CHECK_HAS(find_cut(&cuts, "1.one")->output, "last words");
    }
}

static int hang_and_chatter(norsim_chip *chip, void *user)
{
    (void)user;
    while (is_one_bit_done(chip)) {
        puts("waiting");
    }
    return 0;
}

TEST(a_check_that_hangs_fails_its_cut)
{
    sweep_part(&cuts, "S25FL116K",
               (norsim_sweep_config){
                   .workload = program_a_byte, .check = hang_and_chatter, .timeout_ms = 2000});
    CHECK_TEXT(list_places(&cuts, true), "1.one ");
    CHECK_TEXT(find_cut(&cuts, "1.one")->failure, "the check hung: no result after 2 s");
    CHECK_HAS(find_cut(&cuts, "1.one")->output, "waiting\nwaiting\n");
}

static int boots;

static int count_and_program(norsim_chip *chip, void *user)
{
    boots++;
    return program_a_byte(chip, user);
}

static int count_boots(norsim_chip *chip, void *user)
{
    (void)chip;
    return boots++ > 0 && user;
}

TEST(globals_of_the_workload_and_of_other_checks_do_not_reach_a_check)
{
    norsim_sweep_config config = {
        .workload = count_and_program, .check = count_boots, .user = &boots};
    boots = 0;
    sweep_part(&cuts, "S25FL116K", config);
    CHECK_EQ(cuts.status, NORSIM_OK);
    CHECK_EQ(boots, 0);

    config.replay = strdup(cuts.at[3].id);
    sweep_part(&cuts, "S25FL116K", config);
    free((void *)(uintptr_t)config.replay);
    CHECK_EQ(cuts.status, NORSIM_OK);
    CHECK_EQ(boots, 1); /* a replayed check is where a debugger can see it */
}

TEST(in_process_runs_the_workload_once_and_a_check_for_each_cut_and_one_for_none)
{
    boots = 0;
    sweep_part(&cuts, "S25FL116K",
               (norsim_sweep_config){
                   .workload = count_and_program, .check = count_boots, .in_process = true});
    CHECK_EQ(boots, 1 + cuts.count + 1);
}

static int raise_findings(norsim_chip *chip, void *user)
{
    (void)user;
    bus_read_byte(chip, 0);
    if (is_one_bit_done(chip)) {
        norsim_frame(chip, "\x20\x00\x00\x00", 4, NULL, 0);
    } else if (count_zeros_at(chip, 0, 1) == 7 && count_weak_at(chip, 0, 1) == 0) {
        bus_program(chip, 2 * PAGE - 1, "ab", 2);
    }
    return 0;
}

TEST(findings_fail_a_cut_only_by_option)
{
    static const char *const failed[] = {"", "1.one ", "1.one 1.most "};
    norsim_sweep_config config = {.workload = program_a_byte, .check = raise_findings};
    for (config.fail_on = 0; config.fail_on <= NORSIM_FAIL_ON_WARNING; config.fail_on++) {
        config.in_process = config.fail_on % 2;
        sweep_part(&cuts, "S25FL116K", config);
        CHECK_TEXT(list_places(&cuts, true), failed[config.fail_on]);
    }
    CHECK_TEXT(find_cut(&cuts, "1.one")->failure, "the check raised the finding [no-write-enable]");
    CHECK_HAS(find_cut(&cuts, "1.one")->output, "WEL is 0");

    norsim_chip *chip = norsim_new("S25FL116K", NULL);
    norsim_set_rule(chip, "page-wrap", NORSIM_FATAL);
    config.fail_on = NORSIM_FAIL_ON_NONE;
    config.in_process = true;
    sweep_chip(&cuts, chip, config);
    norsim_free(chip);
    CHECK_TEXT(list_places(&cuts, true), "1.most ");
}

static int always_fails(norsim_chip *chip, void *user)
{
    program_a_byte(chip, user);
    return 5;
}

static int forget_write_enable(norsim_chip *chip, void *user)
{
    (void)user;
    return norsim_frame(chip, "\x20\x00\x00\x00", 4, NULL, 0);
}

static int crash(norsim_chip *chip, void *user)
{
    program_a_byte(chip, user);
    return raise(SIGKILL);
}

static int hang(norsim_chip *chip, void *user)
{
    program_a_byte(chip, user);
    return pause();
}

static int go_back(norsim_chip *chip, void *user)
{
    norsim_snapshot *snapshot = norsim_take_snapshot(chip);
    program_a_byte(chip, user);
    norsim_restore(chip, snapshot);
    norsim_free_snapshot(snapshot);
    return 0;
}

TEST(a_sweep_that_proves_nothing_is_an_error)
{
    static const struct {
        norsim_sweep_config config;
        const char *error;
    } cases[] = {
        {{.workload = always_fails, .check = always_passes}, "the workload returned 5"},
        {{.workload = crash, .check = always_passes}, "the workload crashed"},
        {{.workload = hang, .check = always_passes, .timeout_ms = 1}, "the workload hung"},
        {{.workload = forget_write_enable, .check = always_passes}, "the workload changed nothing"},
        {{.workload = always_passes, .check = always_passes, .mode = NORSIM_RESET_HOST},
         "sent the chip no command"},
        {{.workload = program_a_byte, .check = always_fails}, "the check fails even with no cut"},
        {{.workload = go_back, .check = always_passes}, "restored a snapshot"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        sweep_part(&cuts, "S25FL116K", cases[i].config);
        CHECK_HAS(cuts.result.error, cases[i].error);
        CHECK_EQ(cuts.status, NORSIM_E_STATE);
    }
}

TEST(a_job_that_dies_is_an_error_and_not_a_pass)
{
    for (const char *how = "kz"; *how; how++) {
        fflush(stdout);
        sweep_part(&cuts, "S25FL116K",
                   (norsim_sweep_config){.workload = program_a_byte,
                                         .check = misbehave,
                                         .user = &(char){*how},
                                         .jobs = 2,
                                         .in_process = true});
        CHECK_EQ(cuts.status, NORSIM_E_IO);
        CHECK_HAS(cuts.result.error, "a job of the sweep");
    }
}

TEST(bad_options_are_refused_before_the_workload_runs)
{
    static const norsim_sweep_config cases[] = {
        {.mode = 3},
        {.fail_on = 3},
        {.jobs = 1025},
        {.random_cuts = 100001},
        {.shard = 1},
        {.shards = 2},
        {.shard = 3, .shards = 2},
        {.reserved = {0, 1}},
        {.replay = "1.half"},
        {.replay = "1.halve-00000000"},
        {.replay = "1.half-00000000+1.f1-00000000"},
        {.replay = "1.half-00000000+1.one-00000000+1.one-00000000"},
        {.junit = "/nonexistent/junit.xml"},
        {.save_image = "/nonexistent/cut.bin"},
    };
    boots = 0;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        test_context("case %zu", i);
        norsim_sweep_config config = cases[i];
        config.workload = count_and_program;
        config.check = always_passes;
        config.in_process = true;
        sweep_part(&cuts, "S25FL116K", config);
        CHECK_EQ(cuts.status, config.junit || config.save_image ? NORSIM_E_IO : NORSIM_E_ARGUMENT);
        CHECK(cuts.result.error[0]);
    }
    sweep_part(&cuts, "S25FL116K", (norsim_sweep_config){.workload = count_and_program});
    CHECK_EQ(cuts.status, NORSIM_E_ARGUMENT);
    CHECK_EQ(boots, 0);
}

TEST(the_chip_and_its_findings_are_as_before_the_sweep)
{
    norsim_chip *chip = bus_chip("S25FL116K", 0);
    norsim_sweep_config config = {
        .workload = program_a_byte, .check = raise_findings, .in_process = true};
    bus_start(chip, 0x02, SECTOR - 1, "ab", 2);
    sweep_chip(&cuts, chip, config);
    CHECK_HAS(cuts.result.error, "in the middle of a frame or an operation");

    norsim_wait_ready(chip);
    uint64_t now_ns = norsim_now_ns(chip);
    sweep_chip(&cuts, chip, config);
    CHECK_EQ(cuts.status, NORSIM_OK);
    CHECK_EQ(norsim_now_ns(chip), now_ns);
    CHECK_EQ(count_zeros_at(chip, 0, SECTOR - PAGE) + count_weak_at(chip, 0, SECTOR), 0);
    CHECK_EQ(bus_read_byte(chip, SECTOR - 1), 'a');
    CHECK_EQ(norsim_count(chip, NORSIM_NOTE), 1);
    CHECK_TEXT(norsim_finding_at(chip, 0)->rule, "page-wrap");
    norsim_mark(chip, 9);
    CHECK_EQ(norsim_last_mark(chip), 0);
    norsim_free(chip);
}

static int fail_if_weak(norsim_chip *chip, void *user)
{
    (void)user;
    bool weak = count_weak_at(chip, 0, 1) > 0;
    bus_erase(chip, 0);
    return weak;
}

TEST(the_saved_image_is_the_first_failed_cut_before_its_check_and_cannot_be_swept_live)
{
    char folder[] = "/tmp/norsim-sweep-XXXXXX";
    char path[64];
    CHECK(mkdtemp(folder));
    snprintf(path, sizeof path, "%s/cut.bin", folder);
    norsim_sweep_config config = {
        .workload = program_a_byte, .check = always_passes, .save_image = path};
    sweep_part(&cuts, "S25FL116K", config);
    CHECK(access(path, F_OK) != 0);
    config.check = fail_if_weak;
    sweep_part(&cuts, "S25FL116K", config);
    CHECK_HAS(cuts.result.first_failure, "1.begun-");

    norsim_chip *chip = norsim_open_image(path, NULL, NULL, 0, NULL);
    CHECK(chip);
    CHECK_EQ(count_weak_at(chip, 0, SECTOR), 1);
    CHECK_EQ(count_zeros_at(chip, 0, SECTOR), 0);
    config.save_image = NULL;
    sweep_chip(&cuts, chip, config);
    CHECK_HAS(cuts.result.error, "NORSIM_IMAGE_COPY");
    norsim_free(chip);
    CHECK_EQ(unlink(path), 0);
    snprintf(path, sizeof path, "%s/cut.bin.state", folder);
    CHECK_EQ(unlink(path), 0);
    CHECK_EQ(rmdir(folder), 0);
}
