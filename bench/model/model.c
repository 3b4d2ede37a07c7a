/* The model's reads and construction, beside the plain memory operations that they replace. */
#include "bench.h"

#include <norsim/norsim.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    SIZE = 32 << 20,
    FRAME = 64 << 10,
    PAGE = 256,
    HOT = 16 << 10, /* fits the first-level cache, where memcpy is at its best */
    PAGE_READS = 1 << 20,
    CHIPS = 200,
};

struct setup {
    norsim_chip *chip;
    uint8_t *array;
    uint8_t *buffer;
    uint32_t span; /* the addresses that page reads cover */
    size_t length; /* PAGE, hidden from the compiler as it is from the model */
};

static void stream_frames(void *context)
{
    struct setup *setup = context;
    for (uint32_t at = 0; at < SIZE; at += FRAME) {
        const uint8_t command[] = {0x13, (uint8_t)(at >> 24), (uint8_t)(at >> 16), 0, 0};
        norsim_frame(setup->chip, command, sizeof command, setup->buffer, FRAME);
        bench_keep(setup->buffer);
    }
}

static void copy_frames(void *context)
{
    struct setup *setup = context;
    for (uint32_t at = 0; at < SIZE; at += FRAME) {
        memcpy(setup->buffer, setup->array + at, FRAME);
        bench_keep(setup->buffer);
    }
}

static void read_pages(void *context)
{
    struct setup *setup = context;
    norsim_op op = {
        .opcode = 0x13, .address_bytes = 4, .rx = setup->buffer, .length = setup->length};
    for (uint32_t i = 0; i < PAGE_READS; i++) {
        op.address = i * PAGE & (setup->span - 1);
        norsim_execute(setup->chip, &op);
        bench_keep(setup->buffer);
    }
}

static void copy_pages(void *context)
{
    struct setup *setup = context;
    for (uint32_t i = 0; i < PAGE_READS; i++) {
        memcpy(setup->buffer, setup->array + (i * PAGE & (setup->span - 1)), setup->length);
        bench_keep(setup->buffer);
    }
}

static void make_chips(void *context)
{
    (void)context;
    for (unsigned i = 0; i < CHIPS; i++) {
        norsim_free(norsim_new("S25FL256L", NULL));
    }
}

static void fill_arrays(void *context)
{
    struct setup *setup = context;
    for (unsigned i = 0; i < CHIPS; i++) {
        memset(setup->array, 0xFF, SIZE);
        bench_keep(setup->array);
    }
}

int main(void)
{
    struct setup setup = {
        .chip = norsim_new("S25FL256L", NULL),
        .array = aligned_alloc(4096, SIZE),
        .buffer = aligned_alloc(4096, FRAME),
        .length = PAGE,
    };
    bool ready = setup.chip && setup.array && setup.buffer;
    if (ready) {
        for (uint32_t i = 0; i < SIZE; i++) {
            setup.array[i] = (uint8_t)(i * 2654435761U >> 24);
        }
        norsim_poke(setup.chip, 0, setup.array, SIZE);
#define COMPARE(title, ours, theirs, units, goal, target)                                          \
    bench_compare(title, (struct bench_side){ours, &setup}, (struct bench_side){theirs, &setup},   \
                  units, goal, target)
        COMPARE("64 KiB read frames: speed beside memcpy", stream_frames, copy_frames,
                (double)SIZE / (double)FRAME, BENCH_AT_LEAST, 0.8);
        setup.span = SIZE;
        COMPARE("256-byte reads by operation, over 32 MiB: time beside memcpy", read_pages,
                copy_pages, PAGE_READS, BENCH_AT_MOST, 5);
        setup.span = HOT;
        COMPARE("256-byte reads by operation, within 16 KiB: time beside memcpy", read_pages,
                copy_pages, PAGE_READS, BENCH_AT_MOST, 5);
        COMPARE("Making and freeing a 32 MiB chip: time beside filling 32 MiB", make_chips,
                fill_arrays, CHIPS, BENCH_AT_MOST, 0.01);
    }
    bool clean = ready && norsim_count(setup.chip, NORSIM_NOTE) == 0;
    if (!clean) {
        fputs("out of memory, or the benchmark's traffic raised a finding\n", stderr);
    }
    norsim_free(setup.chip);
    free(setup.array);
    free(setup.buffer);
    return !clean;
}
