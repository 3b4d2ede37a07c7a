/* A chip, the driver, and a port between them that holds the driver to the port's contract. */
#ifndef NORDRV_TEST_RIG_H
#define NORDRV_TEST_RIG_H

#include <norsim/nordrv_port.h>

#include "test.h"

#define KIB          1024U
#define MIB          (1024U * KIB)
#define COUNT(array) (sizeof(array) / sizeof *(array))

/* What a controller can do. */
struct controller {
    const char *name;
    uint32_t mhz;
    uint32_t lanes;
    uint32_t abilities;
    uint32_t max_length;
    bool plain_spi; /* through nordrv_spi_port() */
    bool no_clock;
    bool no_delay;
};

extern const struct controller SINGLE, PLAIN_SPI, DUAL, QUAD, QPI, DDR, QPI_DDR;

struct rig {
    norsim_chip *chip;
    struct nordrv flash;
    struct controller controller;
    struct nordrv_spi spi;
    uint32_t sent[256]; /* operations, by opcode */
    uint32_t operations;
    struct nordrv_op last;
    uint32_t fail_at;    /* the port fails the operation with this number, counted from 1 */
    uint32_t vanish_at;  /* the chip goes missing before this one */
    uint32_t cycle_at;   /* the chip alone is power-cycled before this one */
    uint8_t lost_opcode; /* never reaches the chip; 0 for none */
    uint8_t floating;    /* unless 0, what four-lane answers read as when nobody drives them */
};

/* Each ends the rig before it. `config` may be NULL. */
struct rig *rig_new(const char *part, const norsim_config *config);
struct rig *rig_of(norsim_chip *chip);
struct nordrv_port rig_port(struct rig *rig, struct controller controller);
int rig_init(struct rig *rig, struct controller controller, unsigned options);
/* A new rig whose driver has started, with the findings and counts of start-up cleared. */
struct rig *rig_start(const char *part, const norsim_config *config, struct controller controller);
void rig_forget(struct rig *rig);

/* Fails the test if the chip has had a finding of this severity or worse. */
void check_no_finding(const struct rig *rig, enum norsim_severity severity);
void fill_random(uint8_t *bytes, size_t length, uint64_t seed);
/* Programs and reads back a page at `address`, and fails the test on any error. */
void check_round_trip(struct rig *rig, uint32_t address);
int finish(struct rig *rig);

/* Traffic behind the driver's back, at 25 MHz. `hex` is such as "06" or "20 00 10 00". */
void send_on(norsim_chip *chip, unsigned lanes, const char *hex);
void send(norsim_chip *chip, const char *hex);
uint8_t ask(norsim_chip *chip, uint8_t opcode);

#endif
