/* Writes the pages that are too long or too odd to come from a script.
 * usage: report_scenes long|sweep|generic COUNT FILE; prints its peak memory in KiB. */
#include "tool/report/report.h"

#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#define MARKUP "</script><img src=x onerror=alert(1)><!--&amp;\xFF"

static void read_16(norsim_chip *chip, uint32_t address)
{
    uint8_t data[16];
    norsim_op op = {.opcode = 0x03, .address_bytes = 3, .address = address, .rx = data};
    op.length = sizeof data;
    (void)norsim_execute(chip, &op);
}

/* Frame n reads at 16 n, but for the middle one: an erase without 06h. */
static void long_run(struct report *report, unsigned long frames)
{
    static const uint8_t erase[] = {0x20, 0x12, 0x30, 0x00};
    norsim_chip *chip = norsim_new("S25FL164K", &(norsim_config){.quiet = true});
    report_watch(report, chip, NULL);
    for (unsigned long n = 1; n <= frames; n++) {
        if (n == frames / 2) {
            (void)norsim_frame(chip, erase, sizeof erase, NULL, 0);
        } else {
            read_16(chip, (uint32_t)(n * 16 % 0x800000));
        }
        norsim_wait(chip, 1000 + n % 7 * 100);
    }
    norsim_free(chip);
}

/* Cut n falls at n us, and fails if 10 divides n. They arrive latest first. */
static void sweep(struct report *report, unsigned long cuts)
{
    norsim_chip *chip = norsim_new("S25FL116K", NULL);
    report_watch(report, chip, MARKUP);
    read_16(chip, 0);
    norsim_wait(chip, cuts * 1000);
    norsim_free(chip);
    report_fact(report, "Check", "replaced");
    report_fact(report, "Check", MARKUP);
    report_failure(report, MARKUP);
    for (unsigned long n = cuts; n > 0; n--) {
        char id[32];
        (void)snprintf(id, sizeof id, "cut-%lu", n);
        struct report_cut cut = {
            .time_ns = n * 1000, .id = id, .during = "erase", .output = MARKUP};
        cut.phase = n % 2 ? "odd" : "even";
        cut.failure = n % 10 ? NULL : "exit status 1";
        report_cut(report, &cut);
    }
}

static void generic(struct report *report, unsigned long size)
{
    norsim_chip *chip = norsim_new_generic(0xEF4018, (uint32_t)size, NULL, 0, NULL);
    report_watch(report, chip, NULL);
    read_16(chip, 0);
    report_unwatch(report);
    norsim_free(chip);
}

int main(int argc, char **argv)
{
    FILE *file = argc == 4 ? fopen(argv[3], "w") : NULL;
    if (!file) {
        return 2;
    }
    unsigned long count = strtoul(argv[2], NULL, 0);
    struct report *report = report_new(argv[1]);
    if (strcmp(argv[1], "long") == 0) {
        long_run(report, count);
    } else if (strcmp(argv[1], "sweep") == 0) {
        sweep(report, count);
    } else {
        generic(report, count);
    }
    int status = report_write(report, file);
    report_free(report);
    struct rusage usage;
    (void)getrusage(RUSAGE_SELF, &usage);
    printf("%ld\n", usage.ru_maxrss);
    return fclose(file) != 0 || status != NORSIM_OK;
}
