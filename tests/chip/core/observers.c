/* What images, reports, sweeps and recordings learn by watching a chip (chip/observer.h). */
#include "script_test.h"

#include "chip/core/tear.h"
#include "chip/operation.h"

#include <stdio.h>
#include <string.h>

struct diary {
    struct nsi_observer observer;
    struct nsi_observer idle; /* has no callbacks, and must not be in the way */
    norsim_chip *chip;
    char text[1024];
};

#define WRITE(self, ...)                                                                           \
    do {                                                                                           \
        char *text = ((struct diary *)(self))->text;                                               \
        snprintf(text + strlen(text), sizeof((struct diary *)0)->text - strlen(text),              \
                 __VA_ARGS__);                                                                     \
    } while (0)

static void on_frame(struct nsi_observer *self, norsim_chip *chip,
                     const struct nsi_frame_event *event)
{
    (void)chip;
    WRITE(self, "%u:%02X@%X/%u+%u%s%s%s%s ", (unsigned)event->number, event->opcode, event->address,
          event->address_bytes, (unsigned)event->bytes, event->has_opcode ? "" : ",short",
          event->kind == NSI_CMD_UNKNOWN ? ",unknown" : "", event->implied ? ",implied" : "",
          event->refused ? ",refused" : "");
}

static void on_operation(struct nsi_observer *self, norsim_chip *chip, enum nsi_stage stage,
                         const struct nsi_operation *operation, uint64_t time_ns)
{
    static const char *const stages[] = {"started",  "suspended", "resumed",
                                         "finished", "failed",    "torn"};
    (void)chip;
    WRITE(self, "%u:%s@%u ", (unsigned)operation->number, stages[stage],
          (unsigned)(time_ns / 1000));
}

static void on_signal(struct nsi_observer *self, norsim_chip *chip, enum nsi_signal signal,
                      unsigned value)
{
    static const char *const signals[] = {"cs", "power", "asleep", "reset", "pins"};
    (void)chip;
    WRITE(self, "%s=%u ", signals[signal], value);
}

static void before_change(struct nsi_observer *self, norsim_chip *chip, uint32_t sector)
{
    uint8_t first = 0;
    norsim_peek(chip, sector * 4096, &first, 1);
    WRITE(self, "%u=%02X ", sector, first);
}

static void after_change(struct nsi_observer *self, norsim_chip *chip, enum nsi_change change,
                         uint32_t address, uint32_t length)
{
    static const char *const changes[] = {"bytes", "wear", "weak", "registers"};
    (void)chip;
    WRITE(self, "%s@%X+%X ", changes[change], address, length);
}

static bool drop_probes(struct nsi_observer *self, norsim_chip *chip, enum nsi_rule rule)
{
    (void)self;
    (void)chip;
    return rule != NSI_RULE_PROBE;
}

static void on_finding(struct nsi_observer *self, norsim_chip *chip, enum nsi_rule rule,
                       const norsim_finding *finding)
{
    (void)chip;
    WRITE(self, "%s#%u ", nsi_rules[rule].name, (unsigned)finding->occurrence);
}

static void open_diary(struct diary *diary, const char *part, struct nsi_observer observer)
{
    *diary = (struct diary){observer, .chip = norsim_new(part, &(norsim_config){.quiet = true})};
    nsi_observe(diary->chip, &diary->idle);
    nsi_observe(diary->chip, &diary->observer);
}

static void holds(struct diary *diary, const char *entries)
{
    if (strcmp(diary->text, entries) != 0) {
        test_fail(__FILE__, __LINE__, "`%s` is not `%s`", diary->text, entries);
    }
    diary->text[0] = '\0';
}

static void sees(struct diary *diary, const char *script, const char *entries)
{
    CHECK_SCRIPT_ON(diary->chip, "%s\n", script);
    holds(diary, entries);
}

TEST(every_frame_is_told_as_the_chip_took_it)
{
    struct diary diary;
    uint8_t data[4];
    open_diary(&diary, "S25FL116K", (struct nsi_observer){.frame = on_frame});
    sees(&diary, "02 000123 00*2 ?\n15 00\nbits 000\n03 0001",
         "1:02@123/3+2,refused 2:15@0/0+1,unknown,refused 3:00@0/0+0,short,unknown,refused "
         "4:03@0/0+0 ");
    sees(&diary, "BB x2 000010 20 read 1\nx2 000020 00 read 3", "5:BB@10/3+1 6:BB@20/3+3,implied ");
    for (unsigned i = 0; i < 2; i++) {
        norsim_execute(diary.chip, &(norsim_op){0x03, .address_bytes = 3, .address = i, .rx = data,
                                                .length = sizeof data});
    }
    holds(&diary, "7:03@0/3+4 8:03@1/3+4 ");
    nsi_unobserve(diary.chip, &diary.observer);
    nsi_unobserve(diary.chip, &diary.observer);
    sees(&diary, "06", "");
    norsim_free(diary.chip);
}

/* tSE is 50 ms and tSUS 20 us. A byte takes 0.32 us, and CS# is high for 1 us after a frame. */
TEST(each_stage_of_an_operation_is_told_with_the_time_when_it_came)
{
    struct diary diary;
    open_diary(&diary, "S25FL116K", (struct nsi_observer){.operation = on_operation});
    sees(&diary, "06\n20 000000\n75\nwait 100us\n7A\nwait 60ms",
         "1:started@2 1:suspended@23 1:resumed@105 1:finished@50103 ");
    sees(&diary, "fault fail-erase\n06\n20 000000\nwait 60ms", "2:started@60108 2:failed@110108 ");
    sees(&diary, "06\nC7\nwait 1ms\npower off", "3:started@120111 3:torn@121112 ");
    norsim_free(diary.chip);
}

TEST(select_sleep_power_reset_and_control_pins_are_told)
{
    struct diary diary;
    open_diary(&diary, "S25FL256L", (struct nsi_observer){.signal = on_signal});
    sees(&diary, "B9\nwait 3us\nAB\nwait 5us", "cs=1 asleep=1 cs=0 cs=1 asleep=0 cs=0 ");
    sees(&diary, "B9\npower cycle", "cs=1 asleep=1 cs=0 asleep=0 power=0 power=1 ");
    sees(&diary, "66\n99\nwait ready", "cs=1 cs=0 cs=1 reset=2 cs=0 ");
    sees(&diary, "pin wp 0\npin reset 0\nwait 1us\npin reset 1", "pins=1 pins=3 reset=1 pins=1 ");
    norsim_free(diary.chip);
}

TEST(a_sector_is_announced_while_it_is_still_unchanged)
{
    struct diary diary;
    open_diary(&diary, "S25FL116K",
               (struct nsi_observer){.before_change = before_change, .after_change = after_change});
    sees(&diary, "06\n02 001000 5A\nwait ready", "1=FF bytes@1000+100 ");
    sees(&diary, "06\n20 001000\nwait ready", "1=5A wear@1000+1000 ");
    sees(&diary, "wear 7 at 002000", "2=FF wear@2000+1 ");
    CHECK_SCRIPT_ON(diary.chip, "06\n02 003001 00\npower cycle\n");
    CHECK(strstr(diary.text, "3=FF ") == diary.text && strstr(diary.text, "weak@3000+100 "));
    norsim_free(diary.chip);
}

TEST(each_change_of_what_outlives_power_is_told_even_the_end_of_a_lock_down)
{
    struct diary diary;
    open_diary(&diary, "S25FL116K", (struct nsi_observer){.after_change = after_change});
    sees(&diary, "50\n01 04 00\npower cycle", "");
    sees(&diary, "06\n01 00 01\nwait ready", "registers@0+0 ");
    sees(&diary, "power cycle", "registers@0+0 ");
    norsim_set_register_wear(diary.chip, 5);
    holds(&diary, "registers@0+0 ");
    norsim_free(diary.chip);
}

TEST(a_filter_drops_a_finding_before_it_is_counted_and_a_watcher_gets_all_others)
{
    struct diary diary;
    open_diary(&diary, "S25FL116K",
               (struct nsi_observer){.filter = drop_probes, .finding = on_finding});
    for (unsigned i = 0; i < 5; i++) {
        norsim_frame(diary.chip, "\x15", 1, NULL, 0);
        norsim_frame(diary.chip, "\x99", 1, NULL, 0);
    }
    holds(&diary, "reset-not-enabled#1 reset-not-enabled#2 reset-not-enabled#3 "
                  "reset-not-enabled#4 reset-not-enabled#5 ");
    CHECK_EQ(norsim_count(diary.chip, NORSIM_NOTE), 5);
    norsim_free(diary.chip);
}

TEST(under_held_timing_an_operation_and_a_suspend_wait_for_the_watcher)
{
    norsim_chip *chip = norsim_new("S25FL116K", NULL);
    chip->state->timing = NSI_TIMING_HELD;
    nsi_finish_operation(chip);
    CHECK_SCRIPT_ON(chip, "06\n02 000000 5A\nwait 1s\n75\nwait 1s\n05 read 1 = 03\n");
    nsi_finish_operation(chip);
    CHECK_SCRIPT_ON(chip, "35 read 1 = 84\n7A\nwait 1s\n05 read 1 = 03\n");
    nsi_finish_operation(chip);
    CHECK_SCRIPT_ON(chip, "03 000000 read 1 = 5A\n06\n20 000000\n");
    nsi_cut_power(chip, NULL);
    CHECK_SCRIPT_ON(chip, "power cycle\n03 000000 read 2 = 5A FF\n");
    CHECK_EQ(norsim_count(chip, NORSIM_NOTE), 0);
    norsim_free(chip);
}

TEST(the_extreme_tears_of_a_register_write_fall_on_the_bits_that_it_writes)
{
    for (uint32_t variant = 0; variant < 20; variant++) {
        for (unsigned done = 1; done <= 2; done++) {
            uint8_t sr1 = 0;
            norsim_chip *chip = norsim_new("S25FL256L", NULL);
            CHECK_SCRIPT_ON(chip, "06\n01 1C\n");
            nsi_cut_power(chip, &(struct nsi_tear){.shape = done == 1 ? NSI_TEAR_ONE_BIT
                                                                      : NSI_TEAR_ALL_BUT_ONE,
                                                   .variant = variant});
            CHECK_SCRIPT_ON(chip, "power cycle\n05 read 1 = 00/E3\n15 read 1 = 60\n");
            norsim_frame(chip, "\x05", 1, &sr1, 1);
            CHECK_EQ(__builtin_popcount(sr1), done);
            norsim_free(chip);
        }
    }
}
