/* The driver's rates in virtual time, as a share of the datasheets'. They do not vary. */
#include <stdio.h>
#include <stdlib.h>

#include "bench.h"
#include "driver_bench.h"

enum {
    SPAN = 1 << 20,
    SECTOR = 4096,
};

struct sheet {
    const char *part;
    const char *mode;
    uint32_t mhz;
    uint32_t abilities;
    double read_rate; /* in bytes a second, from the typical times */
    double program_rate;
    double block_rate;
    double sector_rate;
};

static void report_rate(const struct sheet *sheet, const char *work, double bytes, uint64_t ns,
                        double rate)
{
    char title[128];
    char detail[64];
    double ours = bytes / (double)ns * 1e9;
    double share = ours / rate;
    snprintf(title, sizeof title, "nordrv %s, %s, %s / the datasheet's rate, in virtual time", work,
             sheet->part, sheet->mode);
    snprintf(detail, sizeof detail, "%.1f kB/s beside %.1f kB/s", ours / 1e3, rate / 1e3);
    bench_report(title, &share, 1, BENCH_AT_LEAST, 0.95, detail);
}

static uint64_t lap_ns(const norsim_chip *chip, uint64_t *since)
{
    uint64_t before = *since;
    *since = norsim_now_ns(chip);
    return *since - before;
}

/* Back-to-back reads are the worst case: each must first let the erase run for a while. */
static void report_read_wait(const struct sheet *sheet, norsim_chip *chip, struct nordrv *flash)
{
    uint64_t start = norsim_now_ns(chip);
    uint64_t longest = 0;
    int status = nordrv_start_erase(flash, SPAN, 65536);
    while (status >= 0 && (status = nordrv_poll(flash)) == NORDRV_RUNNING) {
        uint8_t line[32];
        uint64_t since = norsim_now_ns(chip);
        require(nordrv_read(flash, 0, line, sizeof line) == NORDRV_OK, "a read during an erase");
        uint64_t ns = lap_ns(chip, &since);
        longest = ns > longest ? ns : longest;
    }
    require(status == NORDRV_OK, "an erase in the background");
    char title[128];
    char detail[96];
    double share = (double)longest / 200000;
    snprintf(title, sizeof title, "nordrv longest read during an erase, %s, %s / 200 us",
             sheet->part, sheet->mode);
    snprintf(detail, sizeof detail, "%.1f us, and the erase takes %.2f times as long",
             (double)longest / 1e3, (double)lap_ns(chip, &start) / 1e9 * sheet->block_rate / 65536);
    bench_report(title, &share, 1, BENCH_AT_MOST, 1, detail);
}

static void measure(const struct sheet *sheet, const uint8_t *data, uint8_t *found)
{
    struct nordrv flash;
    norsim_chip *chip = start_chip(&flash, sheet->part, sheet->mhz, sheet->abilities);
    uint64_t since = norsim_now_ns(chip);
    require(nordrv_program(&flash, 0, data, SPAN) == NORDRV_OK, "program");
    report_rate(sheet, "program", SPAN, lap_ns(chip, &since), sheet->program_rate);
    require(nordrv_read(&flash, 0, found, SPAN) == NORDRV_OK && memcmp(found, data, SPAN) == 0,
            "read");
    report_rate(sheet, "read", SPAN, lap_ns(chip, &since), sheet->read_rate);
    require(nordrv_erase(&flash, 0, SECTOR) == NORDRV_OK, "erase");
    report_rate(sheet, "sector erase", SECTOR, lap_ns(chip, &since), sheet->sector_rate);
    require(nordrv_erase(&flash, 0, SPAN) == NORDRV_OK, "erase");
    report_rate(sheet, "block erase", SPAN, lap_ns(chip, &since), sheet->block_rate);
    report_read_wait(sheet, chip, &flash);
    end_chip(chip);
}

void bench_rates(void)
{
    static const struct sheet sheets[] = {
        {"S25FL164K", "quad", 108, 0, 54e6, 365e3, 65536 / 0.5, 4096 / 0.05},
        {"S25FL256L", "quad", 133, 0, 66e6, 854e3, 65536 / 0.27, 4096 / 0.05},
        {"S25FL256L", "QPI DDR", 66, NORDRV_QPI | NORDRV_DDR, 66e6, 854e3, 65536 / 0.27,
         4096 / 0.05},
    };
    uint8_t *data = make_data(SPAN);
    uint8_t *found = make_data(SPAN);
    for (size_t i = 0; i < sizeof sheets / sizeof *sheets; i++) {
        memset(found, 0, SPAN);
        measure(&sheets[i], data, found);
    }
    free(found);
    free(data);
}
