/* Bare single-lane commands with 3-byte addresses, as the datasheets give them. */
#ifndef TESTS_POWER_BUS_H
#define TESTS_POWER_BUS_H

#include <norsim/norsim.h>

enum {
    PAGE = 256,
    SECTOR = 4096,
    BLOCK = 65536,
    WIP = 0x01,
    WEL = 0x02,
};

/* Prints no findings. */
norsim_chip *bus_chip(const char *part, uint64_t seed);

void bus_command(norsim_chip *chip, uint8_t opcode);
uint8_t bus_register(norsim_chip *chip, uint8_t opcode);
void bus_read(norsim_chip *chip, uint32_t address, void *data, size_t length);
uint8_t bus_read_byte(norsim_chip *chip, uint32_t address);
/* 06h, then a command with an address and any data. It does not wait. */
void bus_start(norsim_chip *chip, uint8_t opcode, uint32_t address, const void *data,
               size_t length);
/* 06h, then 01h. It does not wait. */
void bus_start_status_write(norsim_chip *chip, const uint8_t *values, size_t count);
/* Polls 05h until WIP is 0, for up to ten seconds. False if it never is. */
bool bus_poll(norsim_chip *chip);
void bus_program(norsim_chip *chip, uint32_t address, const void *data, size_t length);
void bus_erase(norsim_chip *chip, uint32_t address);

/* How long the operation in flight still takes. */
uint64_t bus_time_left_ns(norsim_chip *chip);

void fill_random(uint8_t *data, size_t length, uint64_t seed);
size_t count_ones(const uint8_t *data, size_t length);
/* In the array. */
size_t count_zeros_at(const norsim_chip *chip, uint32_t address, size_t length);
size_t count_weak_at(const norsim_chip *chip, uint32_t address, size_t length);

#endif
