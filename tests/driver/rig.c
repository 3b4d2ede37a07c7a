#include "rig.h"

#include <stdlib.h>

#define VARIABLE NORDRV_VARIABLE_CLOCK

const struct controller SINGLE = {.name = "single", .mhz = 25, .lanes = 1};
const struct controller PLAIN_SPI = {.name = "plain SPI", .mhz = 50, .plain_spi = true};
const struct controller DUAL = {.name = "dual", .mhz = 133, .lanes = 2, .abilities = VARIABLE};
const struct controller QUAD = {.name = "quad", .mhz = 133, .lanes = 4, .abilities = VARIABLE};
const struct controller QPI = {
    .name = "QPI", .mhz = 133, .lanes = 4, .abilities = VARIABLE | NORDRV_QPI};
const struct controller DDR = {
    .name = "DDR", .mhz = 133, .lanes = 4, .abilities = VARIABLE | NORDRV_DDR};
const struct controller QPI_DDR = {
    .name = "QPI DDR", .mhz = 50, .lanes = 4, .abilities = NORDRV_QPI | NORDRV_DDR};

static struct rig *fresh_rig(norsim_chip *chip, bool on_heap)
{
    static struct rig rig;
    static norsim_chip *to_free;
    CHECK(chip != NULL);
    norsim_free(to_free);
    to_free = on_heap ? chip : NULL;
    memset(&rig, 0, sizeof rig);
    memset(&rig.flash, 0xA5, sizeof rig.flash);
    rig.chip = chip;
    norsim_on_finding(chip, NULL, NULL);
    return &rig;
}

struct rig *rig_of(norsim_chip *chip)
{
    return fresh_rig(chip, true);
}

struct rig *rig_new(const char *part, const norsim_config *config)
{
    /* One block serves thousands of chips; under ASan each big malloc() takes milliseconds. */
    static void *memory;
    static size_t size;
    if (memory == NULL) {
        for (size_t i = 0; norsim_part_at(i) != NULL; i++) {
            size_t needed = norsim_memory_size(norsim_part_at(i));
            size = needed > size ? needed : size;
        }
        CHECK(size != 0);
        memory = malloc(size);
    }
    return fresh_rig(norsim_init(memory, size, norsim_find_part(part, NULL), config), false);
}

static void check_contract(const struct controller *controller, const struct nordrv_op *op)
{
    uint32_t lanes = controller->lanes != 0 ? controller->lanes : 1;
    CHECK(op->opcode_lanes <= lanes && op->address_lanes <= lanes && op->data_lanes <= lanes);
    CHECK(op->address_bytes == 0 || op->address_bytes == 3 || op->address_bytes == 4);
    CHECK(!op->ddr || (controller->abilities & NORDRV_DDR));
    CHECK(op->clock_hz != 0 && op->clock_hz <= controller->mhz * 1000000);
    CHECK(controller->max_length == 0 || op->length <= controller->max_length);
    CHECK(op->length == 0 || (op->tx == NULL) != (op->rx == NULL));
}

static int execute(void *context, const struct nordrv_op *op)
{
    struct rig *rig = context;
    check_contract(&rig->controller, op);
    rig->last = *op;
    rig->sent[op->opcode]++;
    if (++rig->operations == rig->fail_at) {
        return -1;
    }
    if (rig->operations == rig->cycle_at) {
        norsim_power_cycle(rig->chip);
    }
    if (rig->operations == rig->vanish_at) {
        norsim_inject(rig->chip, NORSIM_MISSING, 0, 0);
    }
    if (op->opcode == rig->lost_opcode) {
        return 0;
    }
    struct nordrv_op run = *op;
    if (!(rig->controller.abilities & VARIABLE)) {
        run.clock_hz = rig->controller.mhz * 1000000;
    }
    CHECK_EQ(norsim_nordrv_execute(rig->chip, &run), NORSIM_OK);
    if (rig->floating != 0 && op->opcode_lanes == 4 && op->rx != NULL) {
        memset(op->rx, rig->floating, op->length);
    }
    return 0;
}

static void delay_us(void *context, uint32_t us)
{
    norsim_nordrv_delay_us(((struct rig *)context)->chip, us);
}

/* Reading the clock takes time, more so for a driver that has to spin on it. */
static uint32_t now_us(void *context)
{
    struct rig *rig = context;
    norsim_wait(rig->chip, rig->controller.no_delay ? 20300 : 50);
    return norsim_nordrv_now_us(rig->chip) - 30000; /* so that it wraps soon after start-up */
}

static void spi_select(void *context, bool selected)
{
    struct rig *rig = context;
    if (selected) {
        norsim_set_clock(rig->chip, rig->controller.mhz * 1000000);
        norsim_select(rig->chip);
    } else {
        norsim_deselect(rig->chip);
        norsim_wait(rig->chip, 50);
    }
}

static int spi_transfer(void *context, const void *tx, void *rx, size_t length)
{
    struct rig *rig = context;
    CHECK(length != 0 && (tx == NULL) != (rx == NULL));
    return ++rig->operations == rig->fail_at ? -1 : norsim_transfer(rig->chip, 1, tx, rx, length);
}

struct nordrv_port rig_port(struct rig *rig, struct controller controller)
{
    rig->controller = controller;
    struct nordrv_port port = {
        .execute = execute,
        .delay_us = controller.no_delay ? NULL : delay_us,
        .now_us = controller.no_clock ? NULL : now_us,
        .context = rig,
        .clock_hz = controller.mhz * 1000000,
        .max_length = controller.max_length,
        .lanes = controller.lanes,
        .abilities = controller.abilities,
    };
    rig->spi = (struct nordrv_spi){spi_select, spi_transfer,  port.delay_us,  port.now_us,
                                   rig,        port.clock_hz, port.max_length};
    return controller.plain_spi ? nordrv_spi_port(&rig->spi) : port;
}

int rig_init(struct rig *rig, struct controller controller, unsigned options)
{
    struct nordrv_port port = rig_port(rig, controller);
    return nordrv_init(&rig->flash, &port, options);
}

void rig_forget(struct rig *rig)
{
    norsim_clear_findings(rig->chip);
    memset(rig->sent, 0, sizeof rig->sent);
    rig->operations = 0;
}

struct rig *rig_start(const char *part, const norsim_config *config, struct controller controller)
{
    struct rig *rig = rig_new(part, config);
    test_context("%s, %s", part, controller.name);
    CHECK_EQ(rig_init(rig, controller, 0), NORDRV_OK);
    check_no_finding(rig, NORSIM_WARNING);
    rig_forget(rig);
    return rig;
}

void check_no_finding(const struct rig *rig, enum norsim_severity severity)
{
    const norsim_finding *finding;
    for (size_t i = 0; (finding = norsim_finding_at(rig->chip, i)) != NULL; i++) {
        if (finding->severity >= severity) {
            test_fail(__FILE__, __LINE__, "frame %llu: %s [%s]", (unsigned long long)finding->frame,
                      finding->message, finding->rule);
        }
    }
    CHECK_EQ(norsim_count(rig->chip, severity), 0);
}

void fill_random(uint8_t *bytes, size_t length, uint64_t seed)
{
    for (size_t i = 0; i < length; i++) {
        bytes[i] = (uint8_t)test_random(&seed);
    }
}

void check_round_trip(struct rig *rig, uint32_t address)
{
    uint8_t data[256];
    uint8_t found[256];
    fill_random(data, sizeof data, address);
    CHECK_EQ(nordrv_program(&rig->flash, address, data, sizeof data), NORDRV_OK);
    norsim_peek(rig->chip, address, found, sizeof found);
    CHECK_BYTES(found, data, sizeof data);
    memset(found, 0, sizeof found);
    CHECK_EQ(nordrv_read(&rig->flash, address, found, sizeof found), NORDRV_OK);
    CHECK_BYTES(found, data, sizeof data);
}

int finish(struct rig *rig)
{
    int status;
    for (uint64_t ns = 20000; (status = nordrv_poll(&rig->flash)) == NORDRV_RUNNING;) {
        norsim_wait(rig->chip, ns);
        ns += ns < 20000000 ? ns / 4 : 0;
    }
    return status;
}

void send_on(norsim_chip *chip, unsigned lanes, const char *hex)
{
    norsim_set_clock(chip, 25000000);
    norsim_select(chip);
    for (char *end; *hex != '\0'; hex = end) {
        uint8_t byte = (uint8_t)strtoul(hex, &end, 16);
        norsim_transfer(chip, lanes, &byte, NULL, 1);
    }
    norsim_deselect(chip);
    norsim_wait(chip, 5000);
}

void send(norsim_chip *chip, const char *hex)
{
    send_on(chip, 1, hex);
}

uint8_t ask(norsim_chip *chip, uint8_t opcode)
{
    uint8_t answer = 0;
    norsim_set_clock(chip, 25000000);
    norsim_frame(chip, &opcode, 1, &answer, 1);
    return answer;
}
