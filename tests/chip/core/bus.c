#include "bus.h"

#include "test.h"

#include <norsim/snapshot.h>

norsim_chip *bus_chip(const char *part, uint64_t seed)
{
    norsim_chip *chip = norsim_new(part, &(norsim_config){.seed = seed, .quiet = true});
    CHECK(chip);
    return chip;
}

void bus_command(norsim_chip *chip, uint8_t opcode)
{
    norsim_frame(chip, &opcode, 1, NULL, 0);
}

uint8_t bus_register(norsim_chip *chip, uint8_t opcode)
{
    uint8_t value = 0;
    norsim_frame(chip, &opcode, 1, &value, 1);
    return value;
}

void bus_read(norsim_chip *chip, uint32_t address, void *data, size_t length)
{
    uint8_t head[] = {0x03, (uint8_t)(address >> 16), (uint8_t)(address >> 8), (uint8_t)address};
    norsim_frame(chip, head, sizeof head, data, length);
}

uint8_t bus_read_byte(norsim_chip *chip, uint32_t address)
{
    uint8_t value = 0;
    bus_read(chip, address, &value, 1);
    return value;
}

static void enabled_frame(norsim_chip *chip, const uint8_t *head, size_t head_length,
                          const void *data, size_t length)
{
    bus_command(chip, 0x06);
    norsim_select(chip);
    norsim_transfer(chip, NORSIM_X1, head, NULL, head_length);
    norsim_transfer(chip, NORSIM_X1, data, NULL, length);
    norsim_deselect(chip);
}

void bus_start(norsim_chip *chip, uint8_t opcode, uint32_t address, const void *data, size_t length)
{
    uint8_t head[] = {opcode, (uint8_t)(address >> 16), (uint8_t)(address >> 8), (uint8_t)address};
    enabled_frame(chip, head, sizeof head, data, length);
}

void bus_start_status_write(norsim_chip *chip, const uint8_t *values, size_t count)
{
    enabled_frame(chip, &(uint8_t){0x01}, 1, values, count);
}

bool bus_poll(norsim_chip *chip)
{
    for (uint64_t pause_ns = 10000; pause_ns < 10000000000; pause_ns *= 2) {
        if (!(bus_register(chip, 0x05) & WIP)) {
            return true;
        }
        norsim_wait(chip, pause_ns);
    }
    return false;
}

void bus_program(norsim_chip *chip, uint32_t address, const void *data, size_t length)
{
    bus_start(chip, 0x02, address, data, length);
    bus_poll(chip);
}

void bus_erase(norsim_chip *chip, uint32_t address)
{
    bus_start(chip, 0x20, address, NULL, 0);
    bus_poll(chip);
}

uint64_t bus_time_left_ns(norsim_chip *chip)
{
    norsim_snapshot *now = norsim_take_snapshot(chip);
    uint64_t start_ns = norsim_now_ns(chip);
    norsim_wait_ready(chip);
    uint64_t left_ns = norsim_now_ns(chip) - start_ns;
    CHECK_EQ(norsim_restore(chip, now), NORSIM_OK);
    norsim_free_snapshot(now);
    CHECK(left_ns > 0);
    return left_ns;
}

void fill_random(uint8_t *data, size_t length, uint64_t seed)
{
    for (size_t i = 0; i < length; i++) {
        data[i] = (uint8_t)test_random(&seed);
    }
}

size_t count_ones(const uint8_t *data, size_t length)
{
    size_t count = 0;
    for (size_t i = 0; i < length; i++) {
        count += (size_t)__builtin_popcount(data[i]);
    }
    return count;
}

static size_t count_at(const norsim_chip *chip, uint32_t address, size_t length,
                       int (*read)(const norsim_chip *, uint32_t, void *, size_t))
{
    size_t count = 0;
    for (size_t done = 0; done < length; done += SECTOR) {
        uint8_t bytes[SECTOR];
        size_t piece = length - done < SECTOR ? length - done : SECTOR;
        CHECK_EQ(read(chip, address + (uint32_t)done, bytes, piece), NORSIM_OK);
        count += count_ones(bytes, piece);
    }
    return count;
}

size_t count_zeros_at(const norsim_chip *chip, uint32_t address, size_t length)
{
    return 8 * length - count_at(chip, address, length, norsim_peek);
}

size_t count_weak_at(const norsim_chip *chip, uint32_t address, size_t length)
{
    return count_at(chip, address, length, norsim_weak_cells);
}
