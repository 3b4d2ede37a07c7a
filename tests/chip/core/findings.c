/* Asking for findings, counting them, and choosing what happens to them. */
#include "test.h"

#include <norsim/norsim.h>

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static norsim_chip *quiet_chip(void)
{
    return norsim_new("S25FL116K", &(norsim_config){.quiet = true});
}

static void program_without_wel(norsim_chip *chip)
{
    norsim_frame(chip, "\x02\x00\x10\x00\xAA", 5, NULL, 0);
}

TEST(a_finding_has_the_rule_values_fix_time_frame_and_section)
{
    norsim_chip *chip = quiet_chip();
    norsim_frame(chip, "\x04", 1, NULL, 0);
    CHECK(!norsim_finding_at(chip, 0));
    program_without_wel(chip);
    const norsim_finding *finding = norsim_finding_at(chip, 0);
    CHECK(finding && strcmp(finding->rule, "no-write-enable") == 0);
    CHECK(strcmp(finding->message,
                 "page program at 0x001000 ignored: WEL is 0; send 06h before each program") == 0);
    CHECK(strcmp(finding->document, "002-00497") == 0 && strcmp(finding->section, "8.2.1") == 0);
    CHECK(finding->severity == NORSIM_ERROR && !finding->fatal);
    CHECK_EQ(finding->frame, 2);
    CHECK_EQ(finding->time_ns, 48 * 40);
    norsim_free(chip);
}

TEST(a_flood_is_counted_and_does_not_push_out_other_rules)
{
    norsim_chip *chip = quiet_chip();
    for (unsigned i = 0; i < 1000; i++) {
        program_without_wel(chip);
    }
    norsim_frame(chip, "\x7A", 1, NULL, 0);
    norsim_frame(chip, "\x03\x20\x00\x00", 4, NULL, 1);
    CHECK_EQ(norsim_count(chip, NORSIM_ERROR), 1000);
    CHECK_EQ(norsim_count(chip, NORSIM_WARNING), 1001);
    CHECK_EQ(norsim_count(chip, NORSIM_NOTE), 1002);
    CHECK_EQ(norsim_count_rule(chip, "No-Write-Enable"), 1000);
    CHECK_EQ(norsim_count_rule(chip, "no-write"), NORSIM_E_ARGUMENT);
    CHECK_EQ(norsim_count_rule(chip, "busybody"), NORSIM_E_ARGUMENT);
    CHECK_EQ(norsim_count_rule(chip, NULL), NORSIM_E_ARGUMENT);
    CHECK(strcmp(norsim_finding_at(chip, 4)->rule, "nothing-to-do") == 0);
    norsim_clear_findings(chip);
    CHECK(norsim_count(chip, NORSIM_NOTE) == 0 && !norsim_finding_at(chip, 0));
    norsim_free(chip);
}

static void keep_last(void *user, const norsim_finding *finding)
{
    *(norsim_finding *)user = *finding;
}

TEST(the_callback_gets_every_finding_unless_its_rule_is_silenced)
{
    norsim_finding last = {0};
    norsim_chip *chip = quiet_chip();
    norsim_on_finding(chip, keep_last, &last);
    for (unsigned i = 0; i < 100; i++) {
        program_without_wel(chip);
    }
    CHECK_EQ(norsim_set_rule(chip, "no-write-enable", NORSIM_SILENCE), NORSIM_OK);
    program_without_wel(chip);
    CHECK(last.occurrence == 100 && norsim_count(chip, NORSIM_NOTE) == 100);

    CHECK_EQ(norsim_set_rule(chip, "nothing-to-do", NORSIM_FATAL), NORSIM_OK);
    norsim_clear_findings(chip);
    norsim_frame(chip, "\x7A", 1, NULL, 0);
    CHECK(last.fatal && last.severity == NORSIM_ERROR && norsim_count(chip, NORSIM_ERROR) == 1);

    CHECK_EQ(norsim_set_rule(chip, "nonsense", NORSIM_FATAL), NORSIM_E_ARGUMENT);
    CHECK_EQ(norsim_set_rule(chip, "busy", (enum norsim_action)3), NORSIM_E_ARGUMENT);
    norsim_free(chip);
}

TEST(the_printer_shows_ten_of_a_rule_and_no_notes)
{
    char *text = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&text, &size);
    norsim_chip *chip = quiet_chip();
    norsim_on_finding(chip, norsim_print_finding, file);
    norsim_frame(chip, "\x7A", 1, NULL, 0);
    for (unsigned i = 0; i < 20; i++) {
        program_without_wel(chip);
    }
    fclose(file);
    unsigned lines = 0;
    for (size_t i = 0; i < size; i++) {
        lines += text[i] == '\n';
    }
    CHECK_EQ(lines, 11);
    CHECK(strstr(text, "norsim: frame 2 at 1.92 us: error: page program at 0x001000") == text);
    CHECK(strstr(text, "[no-write-enable] (002-00497 8.2.1)\n") && strstr(text, "counted"));
    free(text);
    norsim_free(chip);
}

TEST(the_printer_aborts_after_a_fatal_finding)
{
    int status = 0;
    pid_t child = fork();
    if (child == 0) {
        norsim_chip *chip = norsim_new("S25FL116K", NULL);
        signal(SIGABRT, _exit);
        norsim_set_rule(chip, "no-write-enable", NORSIM_FATAL);
        program_without_wel(chip);
        _exit(0);
    }
    waitpid(child, &status, 0);
    CHECK(WIFEXITED(status) && WEXITSTATUS(status) == SIGABRT);
}

TEST(polls_of_a_sleeping_chip_warn_once_for_each_sleep)
{
    norsim_chip *chip = norsim_new("S25FL116K", &(norsim_config){.quiet = true});
    for (int sleeps = 0; sleeps < 2; sleeps++) {
        norsim_frame(chip, "\xB9", 1, NULL, 0);
        norsim_wait_ready(chip);
        for (int polls = 1; polls <= 300; polls++) {
            uint8_t status;
            norsim_frame(chip, "\x05", 1, &status, 1);
            CHECK_EQ(norsim_count_rule(chip, "sleep-polled"), sleeps + (polls >= 100));
        }
        norsim_frame(chip, "\xAB", 1, NULL, 0);
        norsim_wait_ready(chip);
    }
    norsim_free(chip);
}
