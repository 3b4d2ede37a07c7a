/* `image info`, the guard of `--via` and `check` on a family that they were not written for. */
#include "family.h"
#include "script_test.h"

#include "tool/check/check.h"
#include "tool/image/info/inspect.h"
#include "tool/run/hardware/guard.h"
#include "tool/vcd/vcd.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

TEST(image_info_shows_the_family_s_registers_and_locks)
{
    norsim_chip *chip = made_up_chip();
    CHECK_SCRIPT_ON(chip, "06\n01 C4 C9\nwait ready\npower cycle\n");
    json_t *info = nsi_inspect_chip(chip);
    int blocks, width;
    const char *cr, *lock;
    CHECK_EQ(json_unpack(info, "{s{s{s{si}s{si}} s{ss}} s{ss}}", "registers", "SR", "fields", "BP",
                         &blocks, "widths", "BP", &width, "CR", "hex", &cr, "locks", "registers",
                         &lock),
             0);
    CHECK(blocks == 9 && width == 4);
    CHECK(strcmp(cr, "09") == 0 && strcmp(lock, "wp-pin") == 0);
    CHECK_EQ(json_object_size(json_object_get(info, "registers")), 5);
    json_decref(info);
    norsim_free(chip);
}

static void judged(const char *bytes, size_t length, enum nsi_risk risk, const char *words)
{
    struct nsi_burst burst = {(const uint8_t *)bytes, NULL, length, NORSIM_X1};
    struct nsi_wire wire = {.bursts = &burst, .count = 1};
    struct nsi_error why = {""};
    enum nsi_risk found = nsi_judge_frame(&wire, &made_up_part, &why);
    test_context("%02Xh: %s", burst.tx[0], why.text);
    CHECK_EQ(found, risk);
    CHECK(strstr(why.text, words));
}

TEST(the_guard_goes_by_what_an_opcode_means_here)
{
    judged("\x70", 1, NSI_READS_THIS_PART, "");
    judged("\x35", 1, NSI_ONE_WAY, "enters QPI");
    judged("\x42\x09", 2, NSI_ONE_WAY, "one-time");
    judged("\xC5\x01", 2, NSI_CHANGES, "changes the chip");
    judged("\x01\xFC\xC9", 3, NSI_CHANGES, "changes the chip");
    judged("\x01\x00\x01", 3, NSI_ONE_WAY, "programs TOP");
    judged("\x61\x80", 2, NSI_CHANGES, "changes the chip");
    judged("\x61\x00", 2, NSI_ONE_WAY, "enters QPI");
}

/* Records `script` on a chip that `unseen` has prepared, and follows the recording. `meddle` runs
 * on the chip off the record, between the script and `rest`. */
static norsim_chip *follow(const char *unseen, const char *script, const char *meddle,
                           const char *rest)
{
    static struct check check;
    char path[] = "/tmp/norsim-made-up-XXXXXX";
    struct nsi_error error;
    close(mkstemp(path));
    norsim_chip *recorded = made_up_chip();
    struct nsi_vcd *vcd = nsi_open_vcd(path, &error);
    const char *const steps[] = {unseen, script, meddle, rest};
    for (unsigned i = 0; i < 4; i++) {
        i % 2 ? nsi_attach_vcd(vcd, recorded) : nsi_detach_vcd(vcd);
        CHECK_SCRIPT_ON(recorded, "wait 1us\n%s", steps[i]);
    }
    CHECK(nsi_finish_vcd(vcd, &error));
    nsi_free_vcd(vcd);
    norsim_free(recorded);

    const struct check_options options = {.part = &made_up_part, .latency = FOLLOW_NO_LATENCY};
    bool opened = check_open(&check, path, &options, &error);
    unlink(path);
    CHECK(opened);
    norsim_chip *chip = made_up_chip();
    struct follower *follower = follow_new(chip, check.capture, &check.wiring, &check.follow);
    CHECK(follow_run(follower, &error));
    follow_free(follower);
    check_close(&check);
    return chip;
}

static void finds(norsim_chip *chip, const char *words)
{
    const norsim_finding *finding;
    size_t index = 0;
    while ((finding = norsim_finding_at(chip, index++)) && finding->severity == NORSIM_NOTE) {
    }
    test_context("%s", finding ? finding->message : "no finding");
    CHECK(words ? finding && strstr(finding->message, words) : !finding);
    norsim_free(chip);
}

#define POLLED   "05 read 1\nwait ready\n05 read 1\n"
#define PROGRAMS "9F read 3\n06\n20 000000\n" POLLED "06\n02 000000 12 34 56 78\n" POLLED

TEST(check_finds_the_family_s_latency_and_quad_enable_from_before_the_recording)
{
    finds(follow("51\n01 20 C9", PROGRAMS "E7 x4 000000 00 dummy 8 read 4\n", "", "15 read 1\n"),
          NULL);
}

TEST(check_learns_the_registers_from_a_write)
{
    const char *write = "9F read 3\n06\n01 20 49\n" POLLED;
    finds(follow("", write, "", "15 read 1\n"), NULL);
    finds(follow("", write, "51\n01 20 09", "15 read 1\n"),
          "(DC is 0, not 1); a register write did not take, perhaps for SRWD and WP#");
    finds(follow("", write, "51\n01 00", "05 read 1\n"), "(QEN is 0, not 1)");
}

TEST(check_follows_the_family_s_suspend_and_extended_address)
{
    finds(follow("", PROGRAMS "06\n20 001000\nB0\nwait 20us\n05 read 1\n03 000000 read 4\n30\n", "",
                 POLLED "06\nC5 01\n03 000000 read 4\n"),
          NULL);
}

TEST(check_does_not_rely_on_an_extended_address_from_before_the_recording)
{
    finds(follow("06\nC5 01", PROGRAMS, "", "06\nC5 00\n03 000000 read 4\n"), NULL);
    finds(follow("", "06\nC5 00\n" PROGRAMS, "06\nC5 01", "03 000000 read 4\n"), "where 12h was");
}

TEST(check_reports_a_failure_bit_that_does_not_hold_wip)
{
    finds(follow("fault fail-program", PROGRAMS, "", "70 read 1\n"), "shows PFAIL");
    finds(follow("fault fail-program\n" PROGRAMS, "9F read 3\n70 read 1\n", "", "70 read 1\n"),
          NULL);
}

TEST(check_does_not_take_a_second_status_for_the_first)
{
    finds(follow("", "9F read 3\n05 read 1\n70 read 1\n06\n20 000000\n70 read 1\n", "",
                 "wait ready\n70 read 1\n06\n02 000000 12\n70 read 1\nwait ready\n70 read 1\n"),
          NULL);
}
