/* Seeded random operations on every part, port ability and timing, beside a plain byte array. */
#include "rig.h"

enum {
    WINDOW = 128 * 1024,
    WINDOWS = 3, /* at the start, around the middle, and at the end of the array */
    LONGEST = 1500,
    STEPS = 60,
};

struct run {
    struct rig *rig;
    uint64_t seed;
    uint32_t bases[WINDOWS];
    uint8_t expected[WINDOWS][WINDOW];
};

struct span {
    uint32_t address;
    uint32_t length;
    uint8_t *expected;
};

static uint32_t below(struct run *run, uint32_t limit)
{
    return (uint32_t)(test_random(&run->seed) % limit);
}

static struct span pick(struct run *run, uint32_t unit, uint32_t longest)
{
    uint32_t window = below(run, WINDOWS);
    uint32_t length =
        unit * (1 + below(run, (below(run, 2) ? longest : longest / 8 + unit) / unit));
    uint32_t offset = unit * below(run, (WINDOW - length) / unit + 1);
    return (struct span){run->bases[window] + offset, length, run->expected[window] + offset};
}

/* `busy` is the range of a write in the background, or NULL. */
static void read_some(struct run *run, const struct span *busy)
{
    uint8_t found[LONGEST];
    struct span span = pick(run, 1, LONGEST);
    int status = nordrv_read(&run->rig->flash, span.address, found, span.length);
    if (status == NORDRV_E_BUSY && busy != NULL) {
        CHECK(span.address < busy->address + busy->length &&
              busy->address < span.address + span.length);
        return;
    }
    CHECK_EQ(status, NORDRV_OK);
    CHECK_BYTES(found, span.expected, span.length);
}

static int finish_with_reads(struct run *run, int status, const struct span *busy)
{
    if (status != NORDRV_OK) {
        return status;
    }
    for (int i = 0; i < 6; i++) {
        read_some(run, busy);
        norsim_wait(run->rig->chip, below(run, 400000));
        if (below(run, 2) && (status = nordrv_poll(&run->rig->flash)) != NORDRV_RUNNING) {
            return status;
        }
    }
    return finish(run->rig);
}

static bool any_protected(const struct run *run, struct span span)
{
    for (uint32_t at = span.address & ~0xFFFU; at < span.address + span.length; at += 4096) {
        if (norsim_protected(run->rig->chip, at)) {
            return true;
        }
    }
    return false;
}

static void write_some(struct run *run, bool erase)
{
    struct nordrv *flash = &run->rig->flash;
    struct span span = erase ? pick(run, flash->sector_size, WINDOW) : pick(run, 1, LONGEST);
    int wanted = any_protected(run, span) ? NORDRV_E_PROTECTED : NORDRV_OK;
    uint8_t data[LONGEST];
    for (uint32_t i = 0; i < span.length; i++) {
        uint8_t value = 0xFF;
        if (!erase) {
            value = data[i] = span.expected[i] & (uint8_t)test_random(&run->seed);
        }
        span.expected[i] = wanted == NORDRV_OK ? value : span.expected[i];
    }
    int status;
    if (below(run, 2)) {
        status = erase ? nordrv_erase(flash, span.address, span.length)
                       : nordrv_program(flash, span.address, data, span.length);
    } else {
        status = erase ? nordrv_start_erase(flash, span.address, span.length)
                       : nordrv_start_program(flash, span.address, data, span.length);
        status = finish_with_reads(run, status, &span);
    }
    CHECK_EQ(status, wanted);
}

static void protect_some(struct run *run)
{
    struct nordrv *flash = &run->rig->flash;
    uint32_t length = below(run, 2) ? 0 : 4096U << below(run, 9);
    uint32_t address = below(run, 2) || length > flash->size ? 0 : flash->size - length;
    int status = nordrv_protect(flash, (enum nordrv_scheme)below(run, 4), address, length);
    if (status == NORDRV_OK) {
        CHECK(length == 0 || any_protected(run, (struct span){address, 1, NULL}));
    } else {
        CHECK(status == NORDRV_E_ALIGNMENT || status == NORDRV_E_UNSUPPORTED ||
              status == NORDRV_E_STATE || status == NORDRV_E_RANGE);
    }
}

static void restart(struct run *run)
{
    struct rig *rig = run->rig;
    check_no_finding(rig, NORSIM_WARNING);
    uint32_t how = below(run, 3);
    if (how == 0) {
        CHECK_EQ(nordrv_release(&rig->flash), NORDRV_OK);
        check_no_finding(rig, NORSIM_WARNING);
    } else if (how == 1) {
        norsim_power_off(rig->chip);
        norsim_wait(rig->chip, 1000000);
        norsim_power_on(rig->chip);
    }
    CHECK_EQ(rig_init(rig, rig->controller, below(run, 2) ? NORDRV_VERIFY : 0), NORDRV_OK);
    check_no_finding(rig, NORSIM_ERROR);
    rig_forget(rig);
}

static void step(struct run *run)
{
    struct nordrv *flash = &run->rig->flash;
    struct nordrv_mapping mapping;
    uint32_t choice = below(run, 20);
    if (choice < 5) {
        read_some(run, NULL);
    } else if (choice < 15) {
        write_some(run, choice >= 12);
    } else if (choice < 17) {
        protect_some(run);
    } else if (choice == 17) {
        CHECK_EQ(nordrv_sleep(flash), NORDRV_OK);
        CHECK_EQ(nordrv_wake(flash), NORDRV_OK);
    } else if (choice == 18) {
        CHECK_EQ(nordrv_map(flash, 0, &mapping), NORDRV_OK);
        CHECK_EQ(nordrv_unmap(flash), NORDRV_OK);
    } else {
        restart(run);
    }
}

static void run_one(const char *part, struct controller controller, uint32_t timing, uint64_t seed)
{
    static struct run run;
    static uint8_t found[WINDOW];
    norsim_config config = {.timing = timing, .seed = seed, .pull_down = seed % 5 == 0};
    run.rig = rig_start(part, &config, controller);
    run.seed = seed;
    uint32_t size = run.rig->flash.size;
    CHECK_EQ(size, norsim_part_size(norsim_part_of(run.rig->chip)));
    run.bases[0] = 0;
    run.bases[1] = size / 2 - WINDOW / 2;
    run.bases[2] = size - WINDOW;
    memset(run.expected, 0xFF, sizeof run.expected);
    for (int i = 0; i < STEPS; i++) {
        test_context("%s, %s, timing %u, seed %llu, step %d", part, controller.name, timing,
                     (unsigned long long)seed, i);
        step(&run);
        check_no_finding(run.rig, NORSIM_WARNING);
    }
    for (int i = 0; i < WINDOWS; i++) {
        norsim_peek(run.rig->chip, run.bases[i], found, WINDOW);
        CHECK_BYTES(found, run.expected[i], WINDOW);
    }
}

TEST(random_operations_match_a_byte_array_and_raise_no_finding)
{
    const struct controller controllers[] = {
        SINGLE,
        PLAIN_SPI,
        DUAL,
        QUAD,
        QPI,
        DDR,
        QPI_DDR,
        {.name = "short plain SPI", .mhz = 8, .max_length = 8, .plain_spi = true, .no_clock = true},
        {.name = "short quad", .mhz = 40, .lanes = 4, .max_length = 61, .no_clock = true},
        {.name = "plain SPI with no delay", .mhz = 30, .plain_spi = true, .no_delay = true},
        {.name = "fast single", .mhz = 200, .abilities = NORDRV_VARIABLE_CLOCK},
    };
    uint64_t seed = 1;
    const norsim_part *part;
    for (size_t p = 0; (part = norsim_part_at(p)) != NULL; p++) {
        for (size_t c = 0; c < COUNT(controllers); c++) {
            for (uint32_t timing = NORSIM_TYPICAL; timing <= NORSIM_INSTANT; timing++) {
                run_one(norsim_part_name(part), controllers[c], timing, seed++);
            }
        }
    }
    CHECK(seed > 8 * COUNT(controllers) * 3);
}
